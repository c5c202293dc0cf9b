"""The one object that users hold: a set of terrain files."""

import os
import threading
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, common_shape, one_number, within
from sangle.pathloss._climate import SEA
from sangle.terrain._circle import Arcs, Position, great_circle_km, place
from sangle.terrain._grid import Flags, Floats, GridCache
from sangle.terrain._track import IMPOSSIBLE, MISSING, Track
from sangle.terrain.formats._files import find_layers
from sangle.terrain.formats._vrt import reached_from
from sangle.terrain.sampling._ground import Ground
from sangle.terrain.sampling._profile import TerrainProfile
from sangle.terrain.sampling._profiles import TerrainProfiles
from sangle.terrain.sampling._skyline import (
    LEAST_BENDING,
    NEAREST_KM,
    Air,
    Search,
    Sectors,
    TerrainSkyline,
    ground_at_m,
    take_skyline,
)
from sangle.terrain.sampling._survey import Survey
from sangle.terrain.sea._mask import INSHORE, SHORE
from sangle.terrain.sea._zones import Zoning

_PathLike = str | os.PathLike[str]
_PATHS_SHOWN = 3


def _position(prefix: str, latitude_deg: float, longitude_deg: float) -> Position:
    return (
        one_number(f"{prefix}latitude_deg", latitude_deg, -90, 90),
        one_number(f"{prefix}longitude_deg", longitude_deg, -180, 180),
    )


def _sectors(name: str, sectors_deg: Sectors) -> Sectors:
    if sectors_deg is None:
        return None
    return [(one_number(name, first, 0, 360), one_number(name, last, 0, 360)) for first, last in sectors_deg]


def _columns(**degrees: ArrayLike) -> Floats:
    """Latitudes and longitudes by turns, checked and broadcast, as the rows of one array."""
    checked = {
        name: within(name, value, *((-90, 90) if "latitude" in name else (-180, 180)))
        for name, value in degrees.items()
    }
    common_shape(checked)
    return np.array(np.broadcast_arrays(*checked.values()), float)


class Terrain:
    """Heights from SRTM and HCM tiles, GeoTIFF, DTED, ASCII grids and VRT on disk. Nothing is downloaded.

    `paths` is a file or a folder, searched with its subfolders, or several of them. A place that the files do
    not cover is a ValueError unless `missing_as_sea` is set, and so is a void unless `fill_voids` is.

    Zones come from HCM morphology tiles among the files, and elsewhere as `zones` says: "auto" for a land
    mask together with the heights, or a raster file with 1 for sea, 3 for coastal land and 4 for inland. With
    either, a sea floor or a void at sea is 0 m. "inland" uses no mask, and leaves the heights as they are.

    Keep one object for many paths: it holds the heights that it read last, up to `cache_mb` or 256 MB. It can
    be shared between threads, and pickled for a worker process, which starts with an empty cache.
    """

    def __init__(
        self,
        paths: _PathLike | Iterable[_PathLike],
        *,
        fill_voids: bool = False,
        missing_as_sea: bool = False,
        zones: _PathLike = "auto",
        cache_mb: float | None = None,
    ) -> None:
        given = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
        cache = GridCache(None if cache_mb is None else 1e6 * one_number("cache_mb", cache_mb, 0, np.inf))
        self._zoning = Zoning(zones, cache)
        where = ", ".join(map(str, given[:_PATHS_SHOWN])) + (", ..." if len(given) > _PATHS_SHOWN else "")
        self._found = find_layers(given, cache, self._zoning.path)
        self._ground = Ground(
            self._found.layers,
            self._found.morphology,
            where,
            fill_voids=fill_voids,
            missing_as_sea=missing_as_sea,
            level_sea=self._zoning.derives,
        )
        self._again = partial(
            type(self),
            given,
            fill_voids=fill_voids,
            missing_as_sea=missing_as_sea,
            zones=zones,
            cache_mb=cache_mb,
        )
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return self._again, ()

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that it may read, however reached: in a folder, through a VRT, or beside a raster."""
        rasters = [*self._found.rasters, *filter(None, [self._zoning.path])]
        return tuple(dict.fromkeys([*self._found.tiles, *reached_from(rasters)]))

    @property
    def files_read(self) -> tuple[Path, ...]:
        """The files that have given it a height or a morphology so far, with those that they draw on."""
        return tuple(
            dict.fromkeys(file for _, origin in sorted(self._ground.origins) for file in origin.files)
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
        return self.profiles(
            tx_latitude_deg=tx[0], tx_longitude_deg=tx[1], rx_latitude_deg=rx[0], rx_longitude_deg=rx[1]
        )[0]

    def profiles(
        self,
        *,
        tx_latitude_deg: ArrayLike,
        tx_longitude_deg: ArrayLike,
        rx_latitude_deg: ArrayLike,
        rx_longitude_deg: ArrayLike,
    ) -> TerrainProfiles:
        """The same ground as `profile` gives, to the last bit, for many paths at once and much sooner.

        The arguments are lists or single numbers, which broadcast together. A path that has no profile, for a
        void or a missing tile, does not stop the others. A damaged file does, and so do files that disagree.
        The result holds 23 bytes for each point, and at most 100,000,000 points.
        """
        ends = _columns(
            tx_latitude_deg=tx_latitude_deg,
            tx_longitude_deg=tx_longitude_deg,
            rx_latitude_deg=rx_latitude_deg,
            rx_longitude_deg=rx_longitude_deg,
        )
        if ends.ndim > 2:
            raise ValueError(f"The paths must be one list, but have the shape {ends.shape[1:]}. Use ravel().")
        ends = ends.reshape(4, -1)
        with self._lock:
            return TerrainProfiles(self._ground, self._zoning, Arcs(ends[:2], ends[2:]))

    def ground_m(self, *, latitude_deg: float, longitude_deg: float) -> float:
        """The height of the ground at one site, above sea level. A void there is always a ValueError."""
        site, survey = _position("", latitude_deg, longitude_deg), Survey(self._ground)
        with self._lock:
            height_m = ground_at_m(survey, site)
        if np.isnan(height_m):
            raise ValueError(f"The terrain has a void at {place(*site)}, so the ground there is not known.")
        survey.check(start="the site")
        return height_m

    def relief(self, *, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> tuple[Floats, Flags]:
        """For a picture: the heights at a row or a grid of places, NaN where unknown, and which are sea."""
        places = _columns(latitude_deg=latitude_deg, longitude_deg=longitude_deg)
        shape = places.shape[1:]
        if not places.size:
            return np.empty(shape), np.empty(shape, bool)
        rows = np.atleast_2d(places[0]), np.atleast_2d(places[1])
        along_km = np.cumsum(great_circle_km(*rows, *np.roll(rows, 1, axis=-1)), axis=-1).ravel()
        track = Track(
            rows[0].ravel(), rows[1].ravel(), along_km, np.arange(0, along_km.size, rows[0].shape[-1])
        )
        with self._lock:
            height_m, _ = self._ground.read(track)
            sea = self._zoning.codes(track, height_m, self._ground.read_morphology(track)[0]) == SEA
        sea |= sea.any() & (track.places == SHORE) & (height_m == 0)  # a row may not lead to the open sea
        unknown = track.marked(IMPOSSIBLE | (0 if self._ground.missing_as_sea else MISSING))
        height_m[unknown], sea[unknown] = np.nan, track.places[unknown] >= INSHORE
        return height_m.reshape(shape), sea.reshape(shape)

    def skyline(
        self,
        *,
        latitude_deg: float,
        longitude_deg: float,
        height_m: float,
        radius_km: float = 100.0,
        azimuth_step_deg: float = 0.25,
        sectors_deg: Sequence[tuple[float, float]] | None = None,
        needed_radius_km: float = 500.0,
        needed_sectors_deg: Sequence[tuple[float, float]] | None = None,
        least_bending: tuple[float, float] | None = None,
    ) -> TerrainSkyline:
        """The apparent elevation of the terrain from an antenna at `height_m` above sea level.

        The terrain is searched from 0.1 km to `radius_km`, all round or in `sectors_deg`, each (from, to)
        clockwise in true azimuth. The result always goes all round: what was not searched is taken to hide no
        more than the sea would. Rays have SF.765's minimum bending, which hides least of the orbit.

        A void or a missing tile is an error only within `needed_radius_km` and `needed_sectors_deg`, which
        may be empty. Elsewhere it hides nothing. `least_bending` is N0 and ΔN, in place of 250 and -30.
        """
        if sectors_deg is not None and not len(sectors_deg):
            raise ValueError("sectors_deg is empty. Give at least one sector, or None to search all round.")
        search = Search(
            site=_position("", latitude_deg, longitude_deg),
            radius_km=one_number("radius_km", radius_km, NEAREST_KM, 500),
            step_deg=one_number("azimuth_step_deg", azimuth_step_deg, 0.05, 10),
            sectors_deg=_sectors("sectors_deg", sectors_deg),
            needed_radius_km=one_number("needed_radius_km", needed_radius_km, 0, np.inf),
            needed_sectors_deg=_sectors("needed_sectors_deg", needed_sectors_deg),
        )
        height_m = one_number("height_m", height_m, LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M)
        n0, delta_n = least_bending or LEAST_BENDING
        n0 = one_number("least_bending", n0, 0, 1000, above_low=True)
        air = Air(n0, one_number("least_bending", delta_n, -n0, 0, above_low=True))
        with self._lock:
            return take_skyline(self._ground, search, height_m, air)


def skyline_tiles(
    *,
    latitude_deg: float,
    longitude_deg: float,
    radius_km: float = 100.0,
    sectors_deg: Sequence[tuple[float, float]] | None = None,
    needed_radius_km: float = 500.0,
    needed_sectors_deg: Sequence[tuple[float, float]] | None = None,
) -> list[str]:
    """As `tiles_at`, for the ground that `Terrain.skyline` needs with these arguments."""
    return Search(
        site=_position("", latitude_deg, longitude_deg),
        radius_km=one_number("radius_km", radius_km, NEAREST_KM, 500),
        step_deg=0.25,
        sectors_deg=_sectors("sectors_deg", sectors_deg),
        needed_radius_km=needed_radius_km,
        needed_sectors_deg=_sectors("needed_sectors_deg", needed_sectors_deg),
    ).tiles()
