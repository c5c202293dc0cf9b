"""The pixels of a map: a grid of latitude and longitude, whose middle pixel is centred on the transmitter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle import ArgumentError
from sangle_tools.loss.request import Position

MAX_RADIUS_KM = 500
MAX_PIXELS = 25_000_000
BLOCK = 64  # pixels along the side of a piece of work, and of a tile in the file
_KM_PER_DEGREE = math.radians(6371)  # on the sphere of Annex 10
_FINEST_M = 1
_FURTHEST_LATITUDE_DEG = 89

Floats = NDArray[np.float64]
Block = tuple[range, range]  # rows and columns


def _step_deg(exact_deg: float) -> float:
    """Six digits, rounded down, so that a pixel's centre can be written out and typed again.

    And were a pixel exactly 250 m, every other one due north would lie where the number of steps changes.
    """
    return round(exact_deg * (1 - 5e-6), 5 - math.floor(math.log10(exact_deg)))


@dataclass(frozen=True)
class MapGrid:
    centre: Position
    radius_km: float
    row_deg: float
    column_deg: float
    rows: int
    columns: int

    @classmethod
    def around(cls, centre: Position, *, radius_km: float, pixel_m: float) -> "MapGrid":
        """Pixels are `pixel_m` square at the centre. A map past a limit is refused."""
        if not 0 < radius_km <= MAX_RADIUS_KM:
            raise ArgumentError(
                f"{{0}} must be above 0 and within the limit of {MAX_RADIUS_KM} km.", "radius_km"
            )
        if not _FINEST_M <= pixel_m <= 1000 * radius_km:
            raise ArgumentError(f"{{0}} must be at least {_FINEST_M} m, and at most the radius.", "pixel_m")
        radius_deg, level = radius_km / _KM_PER_DEGREE, math.cos(math.radians(centre[0]))
        if abs(centre[0]) + radius_deg > _FURTHEST_LATITUDE_DEG:
            raise ValueError(f"The map would reach past the limit of {_FURTHEST_LATITUDE_DEG}° of latitude.")
        row_deg, column_deg = (_step_deg(pixel_m / 1000 / _KM_PER_DEGREE / scale) for scale in (1, level))
        widest_deg = math.degrees(math.asin(math.sin(math.radians(radius_deg)) / level))
        rows, columns = (
            2 * int(reach / step) + 1 for reach, step in ((radius_deg, row_deg), (widest_deg, column_deg))
        )
        if rows * columns > MAX_PIXELS:
            raise ArgumentError(
                f"The map would have {columns:,} × {rows:,} pixels, past the limit of {MAX_PIXELS:,}. "
                "Give a larger {0} or a smaller {1}.",
                "pixel_m",
                "radius_km",
            )
        return cls(centre, radius_km, row_deg, column_deg, rows, columns)

    @property
    def edges_deg(self) -> tuple[float, float, float, float]:
        """West, east, south and north. Across the antimeridian the longitudes run on past 180°."""
        (latitude, longitude), up, across = (
            self.centre,
            self.rows * self.row_deg / 2,
            self.columns * self.column_deg / 2,
        )
        return longitude - across, longitude + across, latitude - up, latitude + up

    def blocks(self) -> Iterator[Block]:
        for top in range(0, self.rows, BLOCK):
            for left in range(0, self.columns, BLOCK):
                yield range(self.rows)[top : top + BLOCK], range(self.columns)[left : left + BLOCK]

    def rim(self, most: int) -> tuple[Floats, Floats]:
        """The centres of pixels all round the edge of the grid, at most this many along each side."""
        rows, columns = (np.linspace(0, count - 1, min(count, most)) for count in (self.rows, self.columns))
        edge = np.ones((rows.size, columns.size), bool)
        edge[1:-1, 1:-1] = False
        latitude_deg, longitude_deg = self.centres(rows, columns)
        return latitude_deg[edge], longitude_deg[edge]

    def centres(self, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
        """The latitudes and longitudes of a grid of places, counted in pixels. Whole numbers are centres."""
        latitude_deg = self.centre[0] - (rows - self.rows // 2) * self.row_deg
        longitude_deg = self.centre[1] + (columns - self.columns // 2) * self.column_deg
        across, down = np.meshgrid(longitude_deg - 360 * np.rint(longitude_deg / 360), latitude_deg)
        return down, across
