"""Tiles of one degree by one, named after their south-west corner, whose edges repeat in their neighbours."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from sangle.terrain._grid import Floats, Grid, GridCache, Indices, Piece, bilinear, groups, snap

Corner = tuple[int, int]  # latitude and longitude of the south-west corner

LATITUDE_PATTERN = r"(?P<ns>[NS])(?P<lat>\d\d)"
LONGITUDE_PATTERN = r"(?P<ew>[EW])(?P<lon>\d\d\d)"

_ON_EDGE_DEG = 1e-10


@dataclass(frozen=True)
class TileFormat:
    label: str
    pattern: re.Pattern[str]  # for the whole file name, built on the two patterns above
    file_name: Callable[[Corner], str]
    read: Callable[[Path], Grid]  # rows from south to north, columns from west to east
    void: int
    interpolate: bool = True

    def corner(self, name: str) -> Corner | None:
        """Where a file of this name lies, or None if it is not of this format."""
        match = self.pattern.fullmatch(name)
        if match is None:
            return None
        south = int(match["lat"]) * (-1 if match["ns"] in "Ss" else 1)
        west = int(match["lon"]) * (-1 if match["ew"] in "Ww" else 1)
        return (south, west) if -90 <= south < 90 and -180 <= west < 180 else None


def corner_names(corner: Corner) -> tuple[str, str]:
    """As in ("N49", "E011")."""
    south, west = corner
    return f"{'S' if south < 0 else 'N'}{abs(south):02}", f"{'W' if west < 0 else 'E'}{abs(west):03}"


def _by_tile(south: Floats, west: Floats) -> Iterator[tuple[Corner, Indices]]:
    for key, members in groups(south.astype(np.intp) * 360 + (west.astype(np.intp) + 180) % 360):
        yield (key // 360, key % 360 - 180), members


class Tiles:
    """The tiles of one format. Of two files for the same square, the first is used."""

    def __init__(self, form: TileFormat, paths: list[Path], cache: GridCache) -> None:
        self.label = form.label
        self._form = form
        self._cache = cache
        self._paths = {form.corner(path.name): path for path in reversed(paths)}

    def sample(self, latitude_deg: Floats, longitude_deg: Floats) -> Iterator[Piece]:
        latitude, longitude = snap(latitude_deg, _ON_EDGE_DEG), snap(longitude_deg, _ON_EDGE_DEG)
        south, west = np.floor(latitude), np.floor(longitude)
        north_part, east_part = latitude - south, longitude - west
        wanted = np.ones(latitude.size, dtype=bool)
        # A point on a tile's south or west edge is also in the tile beyond that edge.
        for down, left in ((0, 0), (1, 0), (0, 1), (1, 1)):
            if not wanted.any():
                return
            points = np.flatnonzero(wanted & (north_part + down <= 1) & (east_part + left <= 1))
            for corner, members in _by_tile(south[points] - down, west[points] - left):
                if path := self._paths.get(corner):
                    inside = points[members]
                    values = self._values(path, north_part[inside] + down, east_part[inside] + left)
                    wanted[inside] = np.isnan(values)
                    yield Piece(path, inside, values)

    def file_names(self, latitude_deg: Floats, longitude_deg: Floats) -> set[str]:
        latitude, longitude = snap(latitude_deg, _ON_EDGE_DEG), snap(longitude_deg, _ON_EDGE_DEG)
        south, west = np.minimum(np.floor(latitude), 89), np.floor(longitude)
        within = (latitude != south) & (longitude != west)
        if within.any():  # their tiles will serve the points on their edges too
            south, west = south[within], west[within]
        return {self._form.file_name(corner) for corner, _ in _by_tile(south, west)}

    def _values(self, path: Path, north_part: Floats, east_part: Floats) -> Floats:
        grid = self._cache.get(path, partial(self._form.read, path))

        def values_at(rows: Indices, columns: Indices) -> Floats:
            stored = grid[rows, columns]
            return np.where(stored == self._form.void, np.nan, stored.astype(np.float64))

        row, column = north_part * (grid.shape[0] - 1), east_part * (grid.shape[1] - 1)
        if self._form.interpolate:
            return bilinear(row, column, values_at)
        return values_at(np.rint(row).astype(np.intp), np.rint(column).astype(np.intp))
