"""One raster file: where it lies, and its pixels, read a window at a time."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sangle.terrain._grid import (
    ON_LINE_CELLS,
    UNPACKED_LIMIT_BYTES,
    Flags,
    Floats,
    Grid,
    GridCache,
    Indices,
    groups,
)
from sangle.terrain.formats._crs import system_of
from sangle.terrain.formats._gdal import (
    ASCII_GRID,
    GEOTIFF,
    VRT,
    Entry,
    NotHeights,
    driver_for,
    local_name,
    opened,
    with_sidecars,
)
from sangle.terrain.formats._vrt import checked_vrt

_WINDOW_PIXELS = 256 * 256
_WIDEST_STRIP = 2048
_LARGEST_WINDOW_PIXELS = 2048 * 2048

Windows = Callable[[int, int], Grid]


def _window_shape(path: Path, dataset: Any) -> tuple[int, int]:
    """Rows and columns to read at once: whole blocks of the file, since GDAL unpacks no less."""
    rows, columns = dataset.block_shapes[0]
    if rows * columns * dataset.count * np.dtype(dataset.dtypes[0]).itemsize > UNPACKED_LIMIT_BYTES:
        raise ValueError(f"One block of {path} unpacks to more than the limit of 1 GB. Save it in tiles.")
    if dataset.driver == ASCII_GRID:  # every opening reads the text from its start
        return max(1, _LARGEST_WINDOW_PIXELS // columns), columns
    if rows * columns > _LARGEST_WINDOW_PIXELS:
        return 2048, 2048
    columns = min(columns * max(1, 256 // columns), _WIDEST_STRIP)
    return rows * max(1, _WINDOW_PIXELS // (rows * columns), 128 // rows), columns


class Raster:
    """The first band of a GeoTIFF, a DTED tile, an ASCII grid or a VRT. It is closed between calls."""

    def __init__(self, entry: Entry, grids: GridCache) -> None:
        path = self.path = entry.path
        self.files, self._grids = with_sidecars(entry.file), grids
        self.driver = driver_for(path) or GEOTIFF
        self._name, self.parts = (
            checked_vrt(path) if self.driver == VRT else (local_name(entry, self.driver), [])
        )
        with opened(path, self._name, self.driver) as dataset:
            if (dataset.count >= 3 and dataset.dtypes[0] == "uint8") or "complex" in dataset.dtypes[0]:
                raise NotHeights(f"{path} is a picture, not a grid of heights or zones.")
            if dataset.crs is None or dataset.transform.is_identity or dataset.transform.is_degenerate:
                lack = f"{path} does not say where it lies: it lacks a coordinate system or a grid."
                if self.driver == ASCII_GRID:
                    raise NotHeights(f"{lack} Put its {path.stem}.prj beside it.")
                raise ValueError(lack)
            system = system_of(dataset.crs.to_wkt(version="WKT2_2019"))
            if system is None:
                raise ValueError(
                    f"The coordinate system of {path} cannot be related to latitude and longitude."
                )
            self.system = system
            self.rows: int = dataset.height
            self.columns: int = dataset.width
            self.window = _window_shape(path, dataset)
            # GDAL's transform is to the corner of a pixel, whether the file says pixel-is-area or -point.
            self._transform: tuple[float, ...] = tuple(dataset.transform)[:6]
            self._inspect(dataset)
        a, b, _, d, e, _ = self._transform
        self._determinant = a * e - b * d
        self.pixel_size: float = abs(self._determinant) ** 0.5
        x, y = self.place(
            np.array([0, 0, self.rows, self.rows]) - 0.5, np.array([0, self.columns, 0, self.columns]) - 0.5
        )
        self.bounds = (float(x.min()), float(x.max()), float(y.min()), float(y.max()))

    def _inspect(self, dataset: Any) -> None:
        """Take what else is needed from the file's header."""

    def _decode(self, grid: Grid, top: int, left: int) -> Grid:
        """What the stored numbers of a window stand for."""
        return grid

    def place(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        """The file's own x and y. Whole indices are the centres of pixels."""
        a, b, c, d, e, f = self._transform
        return a * (column + 0.5) + b * (row + 0.5) + c, d * (column + 0.5) + e * (row + 0.5) + f

    def index(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Row and column: the inverse of `place`."""
        a, b, c, d, e, f = self._transform
        dx, dy = x - c, y - f
        return (a * dy - d * dx) / self._determinant - 0.5, (e * dx - b * dy) / self._determinant - 0.5

    def covers(self, row: Floats, column: Floats) -> Flags:
        inside: Flags = np.abs(row - (self.rows - 1) / 2) <= self.rows / 2 + ON_LINE_CELLS
        inside &= np.abs(column - (self.columns - 1) / 2) <= self.columns / 2 + ON_LINE_CELLS
        return inside

    def locate(self, latitude_deg: Floats, longitude_deg: Floats) -> tuple[Floats, Floats]:
        """Row and column."""
        x, y = self.system.convert(longitude_deg, latitude_deg, "FORWARD")
        if turn := self.system.full_turn:
            x = x - turn * np.floor((x - self.bounds[0]) / turn)
        return self.index(x, y)

    def nearest(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        """The value of the pixel that holds each point; NaN for a void, and outside the file."""
        row, column = self.locate(latitude_deg, longitude_deg)
        inside = self.covers(row, column)
        values = np.full(inside.size, np.nan)
        values[inside] = self.pixels(
            *(np.floor(index[inside] + 0.5).astype(np.intp) for index in (row, column))
        )
        return values

    def pixels(self, rows: Indices, columns: Indices) -> Floats:
        """The values of pixels, NaN for a void. An index past the edge gives the pixel at the edge."""
        window_row, row = np.divmod(np.clip(rows, 0, self.rows - 1), self.window[0])
        window_column, column = np.divmod(np.clip(columns, 0, self.columns - 1), self.window[1])
        values = np.empty(rows.size)
        with self.windows() as window:
            for key, members in groups(window_row * self.columns + window_column):
                values[members] = window(*divmod(key, self.columns))[row[members], column[members]]
        return values

    @contextmanager
    def windows(self) -> Iterator[Windows]:
        """Gives a window by its row and column. The file is opened only if one is not in the cache."""
        with ExitStack() as stack:
            dataset = cache(lambda: stack.enter_context(opened(self.path, self._name, self.driver)))
            yield lambda *at: self._grids.get((self, at), partial(self._read_window, dataset, *at))

    def _read_window(self, dataset: Any, window_row: int, window_column: int) -> Grid:
        rows, columns = self.window
        top, left = window_row * rows, window_column * columns
        window = ((top, min(top + rows, self.rows)), (left, min(left + columns, self.columns)))
        pixels = dataset().read(1, window=window, masked=True)
        grid: Grid = pixels.data.astype(np.result_type(pixels.dtype, np.float32))
        grid[np.ma.getmaskarray(pixels) | ~(np.abs(grid) < 1e30)] = np.nan
        return self._decode(grid, top, left)
