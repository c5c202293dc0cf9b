"""A raster's coordinate system, to and from WGS 84."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np

from sangle.terrain._circle import Arcs
from sangle.terrain._grid import Box, Floats

_METRES_PER_RADIAN = 6_371_000


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ fetches datum grids if the user's settings allow it."""
    from pyproj import network

    allowed = network.is_network_enabled()  # type: ignore[attr-defined]
    if allowed:
        network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        if allowed:
            network.set_network_enabled(True)  # type: ignore[attr-defined]


class System:
    def __init__(self, wkt: str) -> None:
        from pyproj import CRS, Transformer

        with _offline():
            whole = CRS.from_wkt(wkt)
            crs = whole.to_2d()
            self._transformer = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
        self._same = self._transformer.name == "noop"
        unit = crs.axis_info[0].unit_conversion_factor
        self.full_turn = round(2 * math.pi / unit, 6) if crs.is_geographic else None
        self.unit_m = unit * _METRES_PER_RADIAN if crs.is_geographic else unit
        upward = [axis.unit_conversion_factor for axis in whole.axis_info if axis.direction == "up"]
        self.height_unit_m: float | None = upward[0] if upward else None
        self.is_ellipsoidal = any("ellipsoidal" in axis.name.lower() for axis in whole.axis_info[2:]) or (
            whole.is_compound and "ellipsoid" in whole.sub_crs_list[-1].name.lower()
        )

    def spacing_m(self, transform: Any, shape: tuple[int, int]) -> float:
        """The longer side, on the ground, of the middle pixel of a grid."""
        a, b, c, d, e, f = tuple(transform)[:6]
        row, column = shape[0] / 2 + np.array([-0.5, 0.5, -0.5]), shape[1] / 2 + np.array([-0.5, -0.5, 0.5])
        x, y = self.convert(a * column + b * row + c, d * column + e * row + f, "INVERSE")
        places = np.array([y, x])
        return 1000 * float(Arcs(places[:, [0, 0]], places[:, 1:]).length_km.max())

    def convert(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        """From longitude and latitude (FORWARD) or back to them (INVERSE); NaN where that has no answer."""
        if self._same:
            return x, y
        with _offline():
            # pyproj takes an array of one element for a scalar, so there is always one more.
            x, y = self._transformer.transform(np.append(x, x[0]), np.append(y, y[0]), direction=direction)
        valid = np.isfinite(x) & np.isfinite(y)
        return np.where(valid, x, np.nan)[:-1], np.where(valid, y, np.nan)[:-1]

    def box(self, left: float, right: float, bottom: float, top: float) -> Box:
        """The latitudes and longitudes around a rectangle of this system; the world, if it has none."""
        from pyproj.exceptions import ProjError

        try:
            with _offline():
                west, south, east, north = self._transformer.transform_bounds(
                    left, bottom, right, top, direction="INVERSE"
                )
        except ProjError:
            west = south = east = north = math.inf
        if not math.isfinite(west + south + east + north):
            return Box(-90, 90, -180, 180)
        return Box(south, north, west, east if east > west else east + 360)


@lru_cache(maxsize=128)
def system_of(wkt: str) -> System | None:
    """None if it cannot be related to latitude and longitude."""
    from pyproj.exceptions import ProjError

    try:
        return System(wkt)
    except ProjError:
        return None
