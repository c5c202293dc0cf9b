"""Points along paths, and what is found out about them on the way from the files to a profile."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sangle.terrain._grid import Box, Floats, Indices
from sangle.terrain.sea._mask import INTERIOR, Places, places

UNKNOWN = -1  # in place of the code of a zone

Marks = NDArray[np.uint16]
VOID = 1 << 0
MISSING = 1 << 1  # no file covers the point
FLOODED = 1 << 2  # missing, and land in the mask
IMPOSSIBLE = 1 << 3  # outside the limits of a height
DEEP = 1 << 4
LEVELLED = 1 << 5  # a sea floor or a void that became 0 m
HIGH_SEA = 1 << 6  # well above 0 m, in the open sea of the mask
LAKE = 1 << 7
DERIVED = 1 << 8  # its zone comes from the mask
NOT_INLAND = 1 << 9
UNZONED = 1 << 10  # taken as inland for lack of data
DISPUTED = 1 << 11  # the raster of zones has land for the open sea, or sea for high land
ZONE_RASTER = 1 << 12
ZERO_LAND = 1 << 13  # at exactly 0 m, on land well away from the mask's sea
COLLAR = 1 << 14  # at exactly 0 m on land, under a cliff
INVENTED = 1 << 15  # a void on a path that has too much of them


@dataclass
class Track:
    """One path, or several end to end, each of which begins at one of `first`. An unknown position is NaN."""

    latitude_deg: Floats
    longitude_deg: Floats
    distance_km: Floats
    first: Indices = field(default_factory=lambda: np.zeros(1, np.intp))

    def __post_init__(self) -> None:
        self.marks: Marks = np.zeros(self.latitude_deg.size, np.uint16)

    @property
    def is_placed(self) -> bool:
        return not np.isnan(self.latitude_deg[0])

    @cached_property
    def box(self) -> Box:
        return Box.around(self.latitude_deg, self.longitude_deg)

    @cached_property
    def places(self) -> Places:
        if not self.is_placed:
            return np.full(self.marks.size, INTERIOR, np.uint8)
        return places(self.latitude_deg, self.longitude_deg, self.box)

    def mark(self, flags: NDArray[np.bool_], mark: int) -> None:
        self.marks |= flags * np.uint16(mark)

    def path_of(self, points: Indices) -> Indices:
        return self.first.searchsorted(points, side="right") - 1

    def ends_of(self, points: Indices) -> tuple[Indices, Indices]:
        """The first and the last point of the path of each."""
        path = self.path_of(points)
        return self.first[path], np.append(self.first[1:], self.marks.size)[path] - 1

    def marked(self, mark: int) -> NDArray[np.bool_]:
        return self.marks & np.uint16(mark) > 0

    def longest_km(self, mark: int) -> float:
        """The most that one path runs over points with this mark."""
        return float(self.lengths_km(np.flatnonzero(self.marked(mark))).max())

    def mark_if_over(self, least_km: float, flags: NDArray[np.bool_], mark: int) -> None:
        """Mark the flagged points on those paths only that run over them for more than this."""
        if (points := np.flatnonzero(flags)).size:
            self.marks[points[self.lengths_km(points)[self.path_of(points)] > least_km]] |= mark

    def lengths_km(self, points: Indices) -> Floats:
        """How far each path runs over these points. One counts for half of each step beside it."""
        first, last = self.ends_of(points)
        spans_km = (
            self.distance_km[np.minimum(points + 1, last)] - self.distance_km[np.maximum(points - 1, first)]
        )
        return np.bincount(self.path_of(points), spans_km / 2, self.first.size).astype(float)
