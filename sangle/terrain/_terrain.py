"""The one object that users hold: a set of terrain files."""

import os
import threading
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, one_number
from sangle.terrain._files import find_layers
from sangle.terrain._profile import Position, TerrainProfile, take_profile
from sangle.terrain._skyline import NEAREST_KM, TerrainSkyline, take_skyline
from sangle.terrain._survey import Ground

_PathLike = str | os.PathLike[str]
_PATHS_SHOWN = 3


def _position(prefix: str, latitude_deg: float, longitude_deg: float) -> Position:
    return (
        one_number(f"{prefix}latitude_deg", latitude_deg, -90, 90),
        one_number(f"{prefix}longitude_deg", longitude_deg, -180, 180),
    )


class Terrain:
    """Heights from SRTM tiles, GeoTIFF files and HCM tiles on disk. Nothing is ever downloaded.

    `paths` is a file or a folder, searched with its subfolders, or several of them. A place that the files do
    not cover is a ValueError unless `missing_as_sea` is set, and so is a void unless `fill_voids` is.

    Keep one object for many paths: it holds up to 256 MB of the heights it read last. It can be shared
    between threads, and pickled for a worker process, which starts with an empty cache.
    """

    def __init__(
        self,
        paths: _PathLike | Iterable[_PathLike],
        *,
        fill_voids: bool = False,
        missing_as_sea: bool = False,
    ) -> None:
        given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
        layers, self._morphology = find_layers(given)
        where = ", ".join(map(str, given[:_PATHS_SHOWN])) + (", ..." if len(given) > _PATHS_SHOWN else "")
        self._ground = Ground(layers, where, fill_voids, missing_as_sea)
        self._paths = given
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        ground = self._ground
        return partial(type(self), fill_voids=ground.fill_voids, missing_as_sea=ground.missing_as_sea), (
            self._paths,
        )

    def profile(
        self,
        *,
        tx_latitude_deg: float,
        tx_longitude_deg: float,
        rx_latitude_deg: float,
        rx_longitude_deg: float,
    ) -> TerrainProfile:
        """The ground between two stations.

        A path of length d has max(2, round(d / 0.1 km)) equal steps along the great circle of a 6,371 km
        sphere. Heights are bilinear and not smoothed. Swapping the ends gives the same points in reverse.
        """
        tx = _position("tx_", tx_latitude_deg, tx_longitude_deg)
        rx = _position("rx_", rx_latitude_deg, rx_longitude_deg)
        with self._lock:
            return take_profile(self._ground, self._morphology, tx, rx)

    def skyline(
        self,
        *,
        latitude_deg: float,
        longitude_deg: float,
        height_m: float,
        radius_km: float = 100.0,
        azimuth_step_deg: float = 0.25,
        sectors_deg: Sequence[tuple[float, float]] | None = None,
    ) -> TerrainSkyline:
        """The apparent elevation of the terrain from an antenna at `height_m` above sea level.

        The terrain is searched from 0.1 km to `radius_km`, all round or in `sectors_deg`, each (from, to)
        clockwise in true azimuth. The result always goes all round: what was not searched is taken to hide no
        more than the sea would. Rays have SF.765's minimum bending, which hides least of the orbit.
        """
        site = _position("", latitude_deg, longitude_deg)
        sectors = None
        if sectors_deg is not None:
            sectors = [
                (one_number("sectors_deg", first, 0, 360), one_number("sectors_deg", last, 0, 360))
                for first, last in sectors_deg
            ]
            if not sectors:
                raise ValueError(
                    "sectors_deg is empty. Give at least one sector, or None to search all round."
                )
        with self._lock:
            return take_skyline(
                self._ground,
                site,
                height_m=one_number("height_m", height_m, LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M),
                radius_km=one_number("radius_km", radius_km, NEAREST_KM, 500),
                azimuth_step_deg=one_number("azimuth_step_deg", azimuth_step_deg, 0.05, 10),
                sectors_deg=sectors,
            )
