"""Tiles of one degree by one, named after their south-west corner, whose edges repeat in their neighbours."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from sangle.terrain._grid import (
    EVERY,
    Box,
    Floats,
    Grid,
    GridCache,
    Indices,
    Mend,
    Origin,
    Piece,
    Some,
    among,
    bilinear,
    groups,
    quick_bilinear,
    snap,
)
from sangle.terrain.formats._declared import Declared, undeclared_voids
from sangle.terrain.formats._gdal import Entry

Corner = tuple[int, int]  # latitude and longitude of the south-west corner

LATITUDE_PATTERN = r"(?P<ns>[NS])(?P<lat>\d\d)"
LONGITUDE_PATTERN = r"(?P<ew>[EW])(?P<lon>\d\d\d)"

_ON_EDGE_DEG = 1e-10
_METRES_PER_DEGREE = 111_195
_KEY_ROW = 1000  # more than the degrees round the Earth


@dataclass(frozen=True)
class TileFormat:
    label: str
    pattern: re.Pattern[str]  # for the whole file name, built on the two patterns above
    file_name: Callable[[Corner], str]
    read: Callable[[Entry], Grid]  # rows from south to north, columns from west to east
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


def squares_of(box: Box) -> list[int]:
    """The degrees of the squares that hold a box's southern, northern, western and eastern edge."""
    return [math.floor(edge + _ON_EDGE_DEG) for edge in box]


def by_square(
    latitude_deg: Floats, longitude_deg: Floats, box: Box | None = None
) -> Iterator[tuple[Corner, Some]]:
    """The points in each square of one degree. One on the south or west edge counts as inside."""
    if not latitude_deg.size:
        return
    south, north, west, east = squares_of(box or Box.around(latitude_deg, longitude_deg))
    if south == north and west == east:
        yield (south, (west + 180) % 360 - 180), EVERY
        return
    if north - south + east - west == 1:  # two squares, as most often
        axis, edge = (latitude_deg, north) if north > south else (longitude_deg, east)
        beyond = axis + _ON_EDGE_DEG >= edge
        yield (south, (west + 180) % 360 - 180), ~beyond
        yield (north, (east + 180) % 360 - 180), beyond
        return
    keys = np.zeros(latitude_deg.size, np.int32)
    for axis, first, last, step in ((latitude_deg, south, north, _KEY_ROW), (longitude_deg, west, east, 1)):
        if last > first:
            keys += (np.floor(axis + _ON_EDGE_DEG).astype(np.int32) - first) * step
    for key, members in groups(keys):
        row, column = divmod(key, _KEY_ROW)
        yield (south + row, (west + column + 180) % 360 - 180), members


def east_of(west_deg: int, longitude_deg: Floats) -> Floats:
    """How far into a square each point lies. Only beside the antimeridian has a longitude two names."""
    east = longitude_deg - west_deg
    return east - 360 * np.rint(east / 360) if west_deg in (-180, 179) else east


class Tile:
    """One file. Its name and size leave no doubt that it holds what its format says."""

    doubt = None
    spacing_m = 90.0

    def __init__(self, form: TileFormat, entry: Entry, rank: int, cache: GridCache) -> None:
        corner = form.corner(entry.path.name)
        assert corner is not None
        self.corner, self.path, self.rank = corner, entry.path, rank
        self.box = Box(corner[0], corner[0] + 1, corner[1], corner[1] + 1)
        self._form, self._entry, self._cache = form, entry, cache
        self._origin = Origin(self.path, "", (entry.file,))

    def _read(self) -> Grid:
        grid, form = self._form.read(self._entry), self._form
        if form.interpolate:
            level = math.cos(math.radians(self.corner[0] + 0.5))
            spacing_m = _METRES_PER_DEGREE * max(1 / (grid.shape[0] - 1), level / (grid.shape[1] - 1))
            taken = Declared(spacing_m, "metres", "their format").in_words(form.label)
            self._origin = self._origin._replace(label=form.label, taken=taken)
            if (void := undeclared_voids(grid, grid, spacing_m)) is not None:
                np.copyto(grid, form.void, where=void)
        return grid

    def origins(
        self, latitude_deg: Floats, longitude_deg: Floats, points: Some
    ) -> Iterator[tuple[Some, Origin]]:
        yield points, self._origin

    def _level_in(self, grid: Grid, box: Box) -> float | None:
        """The one height in all of a box within the tile, as over the sea, unless it could be mended."""
        south, north, west, east = np.subtract(box, np.repeat(self.corner, 2)) * np.repeat(
            np.subtract(grid.shape, 1), 2
        )
        if min(south, west) < 0 or north >= grid.shape[0] or east >= grid.shape[1]:
            return None
        part = grid[int(south) : int(north) + 2, int(west) : int(east) + 2]
        return float(part[0, 0]) if 0 <= part[0, 0] == part[-1, -1] and part.min() == part.max() else None

    def heights_at(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        return self.sample(latitude_deg, longitude_deg, None)[0]

    def sample(
        self, latitude_deg: Floats, longitude_deg: Floats, mend: Mend | None, box: Box | None = None
    ) -> tuple[Floats, Indices]:
        """The values of points in the tile or on its edge, and which of them are mendable."""
        grid = self._cache.get(self.path, self._read)
        if box and (level_m := self._level_in(grid, box)) is not None:
            return np.full(latitude_deg.size, level_m), np.empty(0, np.intp)

        def values_at(rows: Indices, columns: Indices) -> Floats:
            stored = grid[rows, columns]
            return np.where(stored == self._form.void, np.nan, stored.astype(np.float64))

        def indices(points: Some) -> tuple[Floats, Floats]:
            row, column = (
                latitude_deg[points] - self.corner[0],
                east_of(self.corner[1], longitude_deg[points]),
            )
            row *= grid.shape[0] - 1
            column *= grid.shape[1] - 1
            return row, column

        if not self._form.interpolate:
            return values_at(*np.rint(indices(EVERY)).astype(np.intp)), np.empty(0, np.intp)
        values, left = quick_bilinear(grid, *indices(EVERY))
        if left.size:
            values[left] = bilinear(*indices(left), values_at, mend)
        return values, left


class Tiles:
    """The tiles of one format. Of two files for the same square, the first is used."""

    def __init__(self, form: TileFormat, files: list[tuple[int, Entry]], cache: GridCache) -> None:
        self._form = form
        self.sources = [Tile(form, entry, rank, cache) for rank, entry in files]
        self._tiles = {tile.corner: tile for tile in reversed(self.sources)}

    def sample(
        self, latitude_deg: Floats, longitude_deg: Floats, mend: Mend | None = None, box: Box | None = None
    ) -> Iterator[Piece]:
        wanted = np.ones(latitude_deg.size, dtype=bool)
        # A point on a tile's south or west edge is also in the tile beyond that edge.
        for down, left in ((0, 0), (1, 0), (0, 1), (1, 1)):
            points: Some = EVERY
            if down or left:
                points = np.flatnonzero(wanted)
                for axis in compress((latitude_deg, longitude_deg), (down, left)):
                    points = points[snap(axis[points], _ON_EDGE_DEG) % 1 == 0]
            latitude, longitude = latitude_deg[points], longitude_deg[points]
            for (south, west), members in by_square(latitude, longitude, None if down or left else box):
                if tile := self._tiles.get((south - down, (west - left + 180) % 360 - 180)):
                    values, mendable = tile.sample(latitude[members], longitude[members], mend, box)
                    inside = among(points, members)
                    wanted[inside] = (
                        np.isnan(values) if mendable.size or not self._form.interpolate else False
                    )
                    yield Piece(tile, inside, values, mendable)
            if not wanted.any():
                return

    def file_names(self, latitude_deg: Floats, longitude_deg: Floats) -> set[str]:
        latitude, longitude = snap(latitude_deg, _ON_EDGE_DEG), snap(longitude_deg, _ON_EDGE_DEG)
        south, west = np.minimum(np.floor(latitude), 89), np.floor(longitude)
        within = (latitude != south) & (longitude != west)
        if within.any():  # their tiles will serve the points on their edges too
            south, west = south[within], west[within]
        return {self._form.file_name(corner) for corner, _ in by_square(south, west)}
