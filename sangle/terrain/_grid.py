"""What all the terrain formats have in common: a grid of heights, read bilinearly and cached."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from sangle.terrain._notes import Assumption

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Grid = NDArray[Any]
Some = Indices | Flags | slice
"""Some of the points in an array. `EVERY` picks them all without a copy, and flags pick long runs fastest."""
EVERY = slice(None)
Mend = Callable[[Floats], Floats]
"""What to make of a grid's samples before they are blended."""

UNPACKED_LIMIT_BYTES = 1_000_000_000
CACHE_BYTES = 256_000_000

# A point this near a grid line, in cells, is on it: rounding must not bring in the samples beyond the line.
ON_LINE_CELLS = 1e-6
_CACHED_POINTS = 4096  # the samples around so many points stay in the processor's cache for all four corners
_FEW_KEYS = 12  # up to here, a pass for each key is quicker than a sort


class Box(NamedTuple):
    """A part of the Earth, in degrees. Across the antimeridian, `east` runs on past 180."""

    south: float
    north: float
    west: float
    east: float

    @classmethod
    def around(cls, latitude_deg: Floats, longitude_deg: Floats) -> "Box":
        return cls(latitude_deg.min(), latitude_deg.max(), longitude_deg.min(), longitude_deg.max())

    def holds(self, latitude_deg: Floats, longitude_deg: Floats) -> Flags:
        within = (latitude_deg > self.south) & (latitude_deg < self.north)
        return within & ((longitude_deg - self.west) % 360 < self.east - self.west)


class Origin(NamedTuple):
    """Where some heights came from, how they were taken, and what their user should be told."""

    path: Path
    label: str
    files: tuple[Path, ...]
    """On disk: the file, and those that it draws on."""
    taken: str = ""
    notes: tuple[Assumption, ...] = ()


class Source(Protocol):
    """One file of heights."""

    path: Path
    rank: int
    """Which of the user's paths led to it."""
    box: Box
    spacing_m: float

    @property
    def doubt(self) -> Assumption | None:
        """Why its values may not be heights in metres, if there is a reason."""

    def origins(
        self, latitude_deg: Floats, longitude_deg: Floats, points: Some
    ) -> Iterator[tuple[Some, Origin]]:
        """The origin of each of these `points`. A later one takes the place of an earlier."""

    def heights_at(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        """From this file alone; NaN where it has none."""


class Piece(NamedTuple):
    """What one file holds for some of the points asked for. A void is NaN."""

    source: Source
    points: Some
    values: Floats
    mendable: Indices
    """The places in `values` that a `Mend` could change, with perhaps a few others."""


class Layer(Protocol):
    """All the files of one format."""

    @property
    def sources(self) -> Sequence[Source]: ...

    def sample(
        self, latitude_deg: Floats, longitude_deg: Floats, mend: Mend | None = None, box: Box | None = None
    ) -> Iterator[Piece]:
        """Give the heights of the points that the files cover. A void may be given again by another file.

        `box` is the one around the points, if it is known.
        """

    def file_names(self, latitude_deg: Floats, longitude_deg: Floats) -> set[str]:
        """The files that would cover these points, if the format has a rule for their names."""


class GridCache:
    """The grids used last, up to a total size."""

    def __init__(self, most_bytes: float | None = None) -> None:
        self._most_bytes = CACHE_BYTES if most_bytes is None else most_bytes
        self._grids: OrderedDict[Hashable, Grid] = OrderedDict()
        self._bytes = 0

    def get(self, key: Hashable, load: Callable[[], Grid]) -> Grid:
        if key in self._grids:
            self._grids.move_to_end(key)
            return self._grids[key]
        grid = self._grids[key] = load()
        self._bytes += grid.nbytes
        while self._bytes > self._most_bytes:
            self._bytes -= self._grids.popitem(last=False)[1].nbytes
        return grid


def snap(value: Floats, tolerance: float) -> Floats:
    """Make whole the values that are nearly whole."""
    whole = np.rint(value)
    return np.where(np.abs(value - whole) <= tolerance, whole, value)


def bilinear(
    row: Floats, column: Floats, values_at: Callable[[Indices, Indices], Floats], mend: Mend | None = None
) -> Floats:
    """Interpolate at fractional indices. Only samples with a weight are read, and a NaN in them spreads."""
    row, column = snap(row, ON_LINE_CELLS), snap(column, ON_LINE_CELLS)
    r0, r1, c0, c1 = (edge(index).astype(np.intp) for index in (row, column) for edge in (np.floor, np.ceil))
    corners = values_at(np.concatenate((r0, r0, r1, r1)), np.concatenate((c0, c1, c0, c1))).reshape(4, -1)
    if mend:
        corners = mend(corners)
    across = column - c0
    first = corners[0] + across * (corners[1] - corners[0])
    second = corners[2] + across * (corners[3] - corners[2])
    result: Floats = first + (row - r0) * (second - first)
    return result


def _split(index: Floats) -> Floats:
    """The grid line at or before each index, which becomes the way on from it, as `snap` would leave them."""
    line = index + ON_LINE_CELLS
    index -= np.floor(line, out=line)
    if index.min() <= ON_LINE_CELLS:
        index[index <= ON_LINE_CELLS] = 0
    return line


def quick_bilinear(grid: Grid, row: Floats, column: Floats) -> tuple[Floats, Indices]:
    """The same values as `bilinear`, several times sooner, and the points that this leaves to `bilinear`.

    Those are the points beside a sample that is NaN or below 0, as the marks for a void are. A point must lie
    within the grid, or its value means nothing. `row` and `column` are used up.
    """
    width, samples = grid.shape[1], grid.reshape(-1)
    first, second = _split(row), _split(column)  # their memory serves again below
    first *= width
    first += second
    index = first.astype(np.int32)  # far quicker than to 64 bits, and no grid is that large
    corners = np.empty((4, index.size), grid.dtype)
    shifted = [samples[min(shift, samples.size - 1) :] for shift in (0, 1, width, width + 1)]
    for begin in range(0, index.size, _CACHED_POINTS):
        some = slice(begin, begin + _CACHED_POINTS)
        part = index[some].astype(np.intp)
        for corner, values in zip(corners[:, some], shifted, strict=True):
            values.take(part, mode="clip", out=corner)
    for blend, (start, end) in ((first, corners[:2]), (second, corners[2:])):
        # Whole numbers subtract exactly, or overflow beside a void, where the value is not used.
        np.copyto(blend, end - start if grid.dtype.kind == "i" else np.subtract(end, start, dtype=float))
        blend *= column
        blend += start
    second -= first
    second *= row
    first += second
    if corners.min() >= 0:
        return first, np.empty(0, np.intp)
    return first, np.flatnonzero(~(corners.min(axis=0) >= 0))


def among(points: Some, some: Some) -> Some:
    """Where `some` of these points stand in the whole array."""
    if isinstance(points, slice) or isinstance(some, slice):
        return some if isinstance(points, slice) else points
    if not some.size:
        return some
    found: Some = (np.flatnonzero(points) if points.dtype == bool else points)[some]
    return found


def groups(keys: Grid) -> Iterator[tuple[int, Some]]:
    """Each distinct whole-numbered key, with the positions that hold it. Along paths, keys come in runs."""
    if not keys.size:
        return
    distinct = sorted({keys.item(0), *keys[1:][keys[1:] != keys[:-1]].tolist()})
    if len(distinct) == 1:
        yield int(keys[0]), EVERY
    elif len(distinct) <= _FEW_KEYS:
        yield from ((int(key), keys == key) for key in distinct)
    else:
        order = np.argsort(keys, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            yield int(keys[members[0]]), members


def runs(flags: Flags, first: Indices) -> tuple[Indices, Indices]:
    """Where each run of flagged points begins, and the point after it. A path begins at each of `first`."""
    joined = np.zeros(flags.size + 1, bool)
    np.logical_and(flags[1:], flags[:-1], out=joined[1:-1])
    joined[first] = False
    return np.flatnonzero(flags & ~joined[:-1]), np.flatnonzero(flags & ~joined[1:]) + 1


def points_of(begin: Indices, end: Indices) -> Indices:
    """All the points of some runs."""
    sizes = end - begin
    points: Indices = np.arange(sizes.sum()) + (end - sizes.cumsum()).repeat(sizes)
    return points
