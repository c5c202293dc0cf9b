"""The tiles that paths, a map or a skyline need, by the points at which they will read heights."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Geod

from sangle.terrain import GreatCircle
from sangle.terrain.internal import skyline_tiles, tiles_at
from sangle_tools.loss.paths.columns import PathColumns, is_header
from sangle_tools.loss.paths.table import Routes
from sangle_tools.loss.request import FromTerrain, Position
from sangle_tools.station.terrain import REACH_DEG, needed_by_beam, rough_beam_deg
from sangle_tools.support.messages import warn
from sangle_tools.tables.reader import open_table

_STEP_KM = 0.1  # the sampling rule of `Terrain.profile`
_RADIUS_M = 6_371_000  # the sphere of Annex 10
_RINGS_KM, _POINTS_PER_KM = 50, 200  # of radius: points on the rim are 30 m apart


def for_path(tx: Position, rx: Position) -> list[str]:
    circle = GreatCircle(tx, rx)
    latitude_deg, longitude_deg = circle.at(np.linspace(0, 1, max(2, round(circle.length_km / _STEP_KM)) + 1))
    return tiles_at(latitude_deg=latitude_deg, longitude_deg=longitude_deg)


def for_table(path: Path) -> Iterable[str]:
    """A row that names a profile needs none."""
    names: set[str] = set()
    bad = []
    with open_table(path, is_header=is_header) as table:
        routes = Routes(table, PathColumns(table), folder=path.parent, latitude_deg=None)
        for row in table:
            try:
                if isinstance(route := routes.of(row), FromTerrain):
                    names.update(for_path(route.tx, route.rx))
            except ValueError:
                bad.append(row.line)
    if bad:
        warn(f"{len(bad):,} of the rows of {table.name} give no path, first on line {bad[0]}.")
    return names


def for_map(tx: Position, radius_km: float) -> Iterable[str]:
    """Those on the rim of its circle, and on rings inside that."""
    sphere, names = Geod(a=_RADIUS_M, f=0), set(tiles_at(latitude_deg=tx[0], longitude_deg=tx[1]))
    for ring_km in np.arange(radius_km, 0, -_RINGS_KM):
        azimuth_deg = np.linspace(0, 360, 361 + int(ring_km * _POINTS_PER_KM))
        east, north, away_m = np.outer((tx[1], tx[0], 1000 * ring_km), np.ones(azimuth_deg.size))
        longitude_deg, latitude_deg, _ = sphere.fwd(east, north, azimuth_deg, away_m)
        names.update(tiles_at(latitude_deg=latitude_deg, longitude_deg=longitude_deg))
    return names


def for_skyline(
    site: Position,
    *,
    azimuth_deg: float | None,
    elevation_deg: float | None,
    far: Position | None,
    angles_deg: Sequence[float],
    radius_km: float,
    sectors_deg: Sequence[tuple[float, float]] | None,
) -> Iterable[str]:
    """With no beam, the ground all round. With no elevation, that for any."""
    place: dict[str, Any] = {"latitude_deg": site[0], "longitude_deg": site[1]}
    names = (
        tiles_at(latitude_deg=far[0], longitude_deg=far[1]) if far else []
    )  # for the ground under its mast
    beam_deg = rough_beam_deg(*site, far) or (azimuth_deg, elevation_deg)
    needed = needed_by_beam(site[0], *beam_deg, max([REACH_DEG, *angles_deg]))
    return names + skyline_tiles(**place, radius_km=radius_km, sectors_deg=sectors_deg, **needed)
