"""Which tiles of Copernicus GLO-90 some places need.

A tile is named for the south-west corner of its square degree, and has 1,200 rows. Its outer samples lie on
the northern and western edges, so a place just inside the other two is blended with the next tile's.
"""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import within
from sangle.pathloss._types import EARTH_RADIUS_KM
from sangle.terrain._grid import Floats
from sangle.terrain.formats._srtm import SRTM
from sangle.terrain.formats._tiles import by_square, corner_names
from sangle.terrain.sea._mask import INSHORE, PER_DEGREE, places

_ROWS = 1200
_BANDS_DEG = (50, 60, 70, 80, 85)  # from each of these latitudes a tile has fewer columns
_COLUMNS = np.array([1200, 800, 600, 400, 240, 120])


@dataclass(frozen=True)
class Square:
    """A square of one degree, by its south-west corner."""

    south_deg: int
    west_deg: int

    @classmethod
    def named(cls, name: str) -> "Square":
        """From a name such as "N49E011"."""
        if not re.fullmatch(r"[NS]\d\d[EW]\d{3}", name.upper()) or not (corner := SRTM.corner(f"{name}.hgt")):
            raise ValueError(f"{name!r} is not the name of a tile, such as N49E011 or S34W071.")
        return cls(*corner)

    @property
    def name(self) -> str:
        """As in "N49E011"."""
        return "".join(corner_names((self.south_deg, self.west_deg)))

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of its tile in Copernicus GLO-90."""
        return _ROWS, int(_COLUMNS[np.searchsorted(_BANDS_DEG, abs(self.south_deg + 0.5))])

    @property
    def land_km2(self) -> float:
        """How much of it is land in the land mask."""
        cells = (np.arange(PER_DEGREE) + 0.5) / PER_DEGREE
        longitude, latitude = (
            axis.ravel() for axis in np.meshgrid(self.west_deg + cells, self.south_deg + cells)
        )
        land = np.cos(np.radians(latitude[places(latitude, longitude) < INSHORE])).sum()
        return float(land * np.radians(EARTH_RADIUS_KM / PER_DEGREE) ** 2)


def tiles_at(*, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> list[str]:
    """The squares of one degree, as in "N49E011", whose Copernicus tiles give the heights at these places."""
    latitude, longitude = np.array(
        np.broadcast_arrays(
            within("latitude_deg", latitude_deg, -90, 90), within("longitude_deg", longitude_deg, -180, 180)
        ),
        float,
    ).reshape(2, -1)
    north, east = latitude - np.floor(latitude), longitude - np.floor(longitude)
    by_edge = (north < 1 / _ROWS) | (east > 1 - 1 / _COLUMNS[-1]) | (north > 1 - 1 / _ROWS)
    corners = {corner for corner, _ in by_square(latitude[~by_edge], longitude[~by_edge])}
    latitude, longitude = latitude[by_edge], longitude[by_edge]
    for row in _lines_beside(latitude * _ROWS):
        row_deg = np.maximum(row - 0.5, -90 * _ROWS) / _ROWS
        columns = _COLUMNS[np.searchsorted(_BANDS_DEG, np.abs(row_deg))]
        for column in _lines_beside(longitude * columns):
            corners.update(corner for corner, _ in by_square(row_deg, (column + 0.5) / columns))
    return sorted("".join(corner_names(corner)) for corner in corners)


def _lines_beside(index: Floats) -> tuple[Floats, Floats]:
    return np.floor(index + 1e-6), np.ceil(index - 1e-6)
