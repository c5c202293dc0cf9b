"""A raster as terrain: its values in metres, by what it and the sources of a VRT declare."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sangle.terrain._grid import (
    Box,
    Floats,
    Grid,
    GridCache,
    Indices,
    Origin,
    Some,
    among,
    groups,
    quick_bilinear,
)
from sangle.terrain._notes import Assumption, doubted
from sangle.terrain.formats._crs import system_of
from sangle.terrain.formats._declared import Declared, declared_by, same_unit, undeclared_voids
from sangle.terrain.formats._gdal import LABELS, Entry, opened
from sangle.terrain.formats._raster import Raster
from sangle.terrain.formats._vrt import Part

_MOST_CLASSES = 50
_FEWEST_PIXELS_FOR_CLASSES = 1000


def _of_part(part: Part) -> Declared:
    """What a source of a VRT declares of the numbers that it hands on."""
    with opened(part.path, part.name, part.driver) as dataset:
        is_placed = dataset.crs is not None and not dataset.transform.is_identity
        system = system_of(dataset.crs.to_wkt(version="WKT2_2019")) if is_placed else None
        declared = declared_by(part.path, dataset, system)
    first = declared
    for index, inner in enumerate(part.parts):
        beneath = _of_part(inner)
        first = _over(declared, beneath, inner) if index == 0 else first
        _check_alike(part.path, first, _over(declared, beneath, inner), inner)
        first = _over(first, beneath, inner)
    return Declared(first.spacing_m, is_ellipsoidal=first.is_ellipsoidal) if part.is_rescaled else first


def _over(own: Declared, beneath: Declared, part: Part) -> Declared:
    """What a VRT leaves unsaid, its source says."""
    if own.unit is None and beneath.unit:
        source = f"{beneath.unit_source} in {part.path.name}" if not part.parts else beneath.unit_source
        own = replace(own, unit=beneath.unit, unit_source=source, other_unit=beneath.other_unit)
    elif beneath.unit and not same_unit(own.unit, beneath.unit):
        own = replace(own, other_unit=beneath.unit)
    if (own.scale, own.offset) == (1, 0):
        own = replace(own, scale=beneath.scale, offset=beneath.offset)
    return replace(
        own,
        spacing_m=max(own.spacing_m, beneath.spacing_m),
        is_ellipsoidal=own.is_ellipsoidal or beneath.is_ellipsoidal,
    )


def _check_alike(path: Path, first: Declared, other: Declared, part: Part) -> None:
    if not same_unit(first.unit, other.unit) or (first.scale, first.offset) != (other.scale, other.offset):
        raise ValueError(
            f"{path} joins files whose heights differ in their unit or scale, such as its first and "
            f"{part.path.name}. Give the files themselves, so that each is read as it declares."
        )


def _looks_like_classes(grid: Grid) -> bool:
    """Ground passes through the values between two heights. Codes jump from one to another."""
    values = np.unique(grid[~np.isnan(grid)])
    if 1 in values and np.isin(values, (0, 1, 255)).all():  # a mask
        return True
    if not 3 <= values.size <= _MOST_CLASSES or grid.size < _FEWEST_PIXELS_FOR_CLASSES or (values % 1).any():
        return False
    ranks = np.where(np.isnan(grid), np.nan, values.searchsorted(grid))
    jumps = np.abs(np.concatenate([np.diff(ranks, axis=axis).ravel() for axis in (0, 1)]))
    return bool(np.count_nonzero(jumps > 1) > 0.3 * np.count_nonzero(jumps > 0))


class Heights(Raster):
    """Raises `NotHeights` for a file that says that it holds something else."""

    def __init__(self, entry: Entry, rank: int, grids: GridCache) -> None:
        super().__init__(entry, grids)
        self.rank = rank
        self.spacing_m: float = self.pixel_size * self.system.unit_m
        self.box: Box = self.system.box(*self.bounds)
        self._edges = np.array([part.edges for part in self.parts]).reshape(-1, 4).T
        self._of_parts: dict[int, Declared] = {}
        self._origins: dict[int | None, Origin] = {}
        self._declared = _over(self._own, self._beneath(0), self.parts[0]) if self.parts else self._own

    def _inspect(self, dataset: Any) -> None:
        self._own = declared_by(self.path, dataset, self.system)
        self._in_bytes = dataset.dtypes[0] in ("uint8", "int8")

    def _beneath(self, index: int) -> Declared:
        """A VRT may have thousands of sources, so each is opened only once it is needed."""
        if index not in self._of_parts:
            self._of_parts[index] = _of_part(self.parts[index])
        return self._of_parts[index]

    def _parts_in(self, top: float, bottom: float, left: float, right: float) -> list[int]:
        tops, bottoms, lefts, rights = self._edges
        return list(
            np.flatnonzero((tops < bottom) & (bottoms > top) & (lefts < right) & (rights > left)).tolist()
        )

    def _decode(self, grid: Grid, top: int, left: int) -> Grid:
        declared = self._declared
        for index in self._parts_in(top, top + grid.shape[0], left, left + grid.shape[1]):
            part, beneath = self.parts[index], self._beneath(index)
            _check_alike(self.path, declared, _over(self._own, beneath, part), part)
            if beneath.nodata is not None:
                edges = np.clip(np.subtract(part.edges, (top, top, left, left)), 0, max(grid.shape)).round()
                own = grid[int(edges[0]) : int(edges[1]), int(edges[2]) : int(edges[3])]
                own[own == beneath.nodata] = np.nan
        height_m = grid
        if (declared.unit_m, declared.scale, declared.offset) != (1, 1, 0):
            height_m = grid.astype(np.float64) * (declared.scale * declared.unit_m)
            height_m += declared.offset * declared.unit_m
        if (void := undeclared_voids(grid, height_m, declared.spacing_m)) is not None:
            height_m[void] = np.nan
        return height_m

    def origins(
        self, latitude_deg: Floats, longitude_deg: Floats, points: Some
    ) -> Iterator[tuple[Some, Origin]]:
        yield points, self._origin(None)
        if self.parts:
            row, column = (index + 0.5 for index in self.locate(latitude_deg[points], longitude_deg[points]))
            for index in self._parts_in(row.min() - 1, row.max() + 1, column.min() - 1, column.max() + 1):
                top, bottom, left, right = self.parts[index].edges
                inside = np.flatnonzero((row >= top) & (row <= bottom) & (column >= left) & (column <= right))
                if inside.size:
                    yield among(points, inside), self._origin(index)

    def _origin(self, index: int | None) -> Origin:
        """Of the file as a whole, or of one source of a VRT, through whose voids those under it may show."""
        if index not in self._origins:
            declared, files = self._declared, list(self.files)
            if index is not None:
                declared = _over(self._own, self._beneath(index), self.parts[index])
                under = self._parts_in(*np.add(self.parts[index].edges, (1.5, -1.5, 1.5, -1.5)))
                files += [
                    file for k in sorted({*under, index}) if k <= index for file in self.parts[k].files()
                ]
            notes = (*filter(None, [self.doubt]), *declared.notes(self.path.name))
            label = LABELS[self.driver]
            self._origins[index] = Origin(self.path, label, tuple(files), declared.in_words(label), notes)
        return self._origins[index]

    @cached_property
    def doubt(self) -> Assumption | None:
        declared, file = self._declared, self.path.name
        if declared.unit:
            return None
        if self._in_bytes and (declared.scale, declared.offset) == (1, 0):
            return doubted("{file} has 8 bits to a pixel, like a mask, but was taken as heights.", file=file)
        rows, columns = self.window
        middles = {(self.rows * part // 4 // rows, self.columns * part // 4 // columns) for part in (1, 2, 3)}
        with self.windows() as window:
            if any(_looks_like_classes(window(*at)[:512, :512]) for at in middles):
                return doubted("{file} has few values, like land cover, but was taken as heights.", file=file)
        if self.system.full_turn is None and self.system.unit_m != 1:
            return doubted(
                "{file} has a grid in other units, but its heights were taken as metres.", file=file
            )
        return None

    def heights_at(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        return self.nearest(latitude_deg, longitude_deg)

    def quickly(self, row: Floats, column: Floats) -> tuple[Floats, Indices]:
        """As `quick_bilinear`, which here also leaves the points between two windows and at the edges."""
        rows, columns = self.window
        window_row = np.floor(np.clip(row, 0, self.rows - 1) / rows)
        window_column = np.floor(np.clip(column, 0, self.columns - 1) / columns)
        row_in, column_in = row - window_row * rows, column - window_column * columns
        left = (row_in < 0) | (row_in >= rows - 1) | (row >= self.rows - 1)
        left |= (column_in < 0) | (column_in >= columns - 1) | (column >= self.columns - 1)
        values = np.empty(row.size)
        with self.windows() as window:
            for key, members in groups(window_row * self.columns + window_column):
                grid = window(*divmod(key, self.columns))
                values[members], odd = quick_bilinear(grid, row_in[members], column_in[members])
                left[among(members, odd)] = True
        return values, np.flatnonzero(left)
