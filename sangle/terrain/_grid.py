"""What all the terrain formats have in common: a grid of heights, read bilinearly and cached."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Grid = NDArray[Any]

UNPACKED_LIMIT_BYTES = 1_000_000_000
CACHE_BYTES = 256_000_000

# A point this near a grid line, in cells, is on it: rounding must not bring in the samples beyond the line.
ON_LINE_CELLS = 1e-6


class Piece(NamedTuple):
    """What one file holds for some of the points asked for. A void is NaN."""

    path: Path
    points: Indices
    values: Floats
    caveat: str = ""


class Layer(Protocol):
    """All the files of one format."""

    label: str

    def sample(self, latitude_deg: Floats, longitude_deg: Floats) -> Iterator[Piece]:
        """Give the heights of the points that the files cover. A void may be given again by another file."""

    def file_names(self, latitude_deg: Floats, longitude_deg: Floats) -> set[str]:
        """The files that would cover these points, if the format has a rule for their names."""


class GridCache:
    """The grids used last, up to a total size."""

    def __init__(self) -> None:
        self._grids: OrderedDict[Hashable, Grid] = OrderedDict()
        self._bytes = 0

    def get(self, key: Hashable, load: Callable[[], Grid]) -> Grid:
        if key in self._grids:
            self._grids.move_to_end(key)
            return self._grids[key]
        grid = self._grids[key] = load()
        self._bytes += grid.nbytes
        while self._bytes > CACHE_BYTES:
            self._bytes -= self._grids.popitem(last=False)[1].nbytes
        return grid


def snap(value: Floats, tolerance: float) -> Floats:
    """Make whole the values that are nearly whole."""
    whole = np.rint(value)
    return np.where(np.abs(value - whole) <= tolerance, whole, value)


def bilinear(row: Floats, column: Floats, values_at: Callable[[Indices, Indices], Floats]) -> Floats:
    """Interpolate at fractional indices. Only samples with a weight are read, and a NaN in them spreads."""
    row, column = snap(row, ON_LINE_CELLS), snap(column, ON_LINE_CELLS)
    r0, r1, c0, c1 = (edge(index).astype(np.intp) for index in (row, column) for edge in (np.floor, np.ceil))
    corners = values_at(np.concatenate((r0, r0, r1, r1)), np.concatenate((c0, c1, c0, c1))).reshape(4, -1)
    across = column - c0
    first = corners[0] + across * (corners[1] - corners[0])
    second = corners[2] + across * (corners[3] - corners[2])
    result: Floats = first + (row - r0) * (second - first)
    return result


def groups(keys: Indices) -> Iterator[tuple[int, Indices]]:
    """Each distinct key, with the positions that hold it."""
    if keys.size:
        order = np.argsort(keys, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            yield int(keys[members[0]]), members
