"""One GeoTIFF file: where it lies, and its pixels, read a window at a time."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from sangle.terrain._grid import UNPACKED_LIMIT_BYTES, Floats, Grid, GridCache, Indices, groups

_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WINDOW_PIXELS = 256 * 256
_LARGEST_WINDOW_PIXELS = 2048 * 2048
# Files often use these for a void without saying so.
_USUAL_VOIDS = (-32768, -32767, -9999)
_METRES_PER_UNIT = {
    **dict.fromkeys(("", "m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "international foot"), 0.3048),
    **dict.fromkeys(("us survey foot", "us survey feet", "us-ft", "ftus", "foot_us"), 1200 / 3937),
    **dict.fromkeys(("dm", "decimetre", "decimeter"), 0.1),
    **dict.fromkeys(("cm", "centimetre", "centimeter"), 0.01),
}


def _check_tiff(path: Path) -> None:
    with path.open("rb") as stream:
        if stream.read(4) not in _TIFF_STARTS:
            raise ValueError(f"{path} is not a TIFF file.")


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    try:
        import rasterio
    except ImportError as error:
        raise ValueError(
            f'Reading {path} needs rasterio. In your copy of sangle, run: pip install ".[geotiff]"'
        ) from error

    # GDAL's other formats can point to files on a network, and it would open a mask in any of them.
    _check_tiff(path)
    for mask in (Path(f"{path}.msk"), Path(f"{path}.MSK")):
        if mask.exists():
            _check_tiff(mask)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            dataset = rasterio.open(path.absolute(), driver="GTiff")
        with rasterio.Env(), dataset:
            yield dataset
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
        raise ValueError(f"{path} is damaged or cut short ({error.__cause__ or error}).") from error


def _window_shape(path: Path, dataset: Any) -> tuple[int, int]:
    """Rows and columns to read at once: whole blocks of the file, since GDAL unpacks no less."""
    rows, columns = dataset.block_shapes[0]
    if rows * columns * dataset.count * np.dtype(dataset.dtypes[0]).itemsize > UNPACKED_LIMIT_BYTES:
        raise ValueError(f"One block of {path} unpacks to more than the limit of 1 GB. Save it in tiles.")
    if rows * columns > _LARGEST_WINDOW_PIXELS:
        return 2048, 2048
    columns *= max(1, 256 // columns)
    return rows * max(1, _WINDOW_PIXELS // (rows * columns)), columns


class GeoTiff:
    """No file is held open between calls."""

    def __init__(self, path: Path, grids: GridCache) -> None:
        self.path = path
        self._grids = grids
        with _open(path) as dataset:
            if dataset.crs is None or dataset.transform.is_identity or dataset.transform.is_degenerate:
                raise ValueError(
                    f"{path} does not say where it lies: it lacks a coordinate system or a grid."
                )
            if (dataset.count >= 3 and dataset.dtypes[0] == "uint8") or "complex" in dataset.dtypes[0]:
                raise ValueError(f"{path} is a picture, not a grid of heights.")
            self.stated_unit: str = (dataset.units[0] or "").strip().lower()
            if self.stated_unit not in _METRES_PER_UNIT:
                raise ValueError(f"{path} gives its values in {dataset.units[0]!r}, not in metres or feet.")
            self._scale_m: float = dataset.scales[0] * _METRES_PER_UNIT[self.stated_unit]
            self._offset_m: float = dataset.offsets[0] * _METRES_PER_UNIT[self.stated_unit]
            self.crs_wkt: str = dataset.crs.to_wkt(version="WKT2_2019")
            self.rows: int = dataset.height
            self.columns: int = dataset.width
            self._window = _window_shape(path, dataset)
            # GDAL's transform is to the corner of a pixel, whether the file says pixel-is-area or -point.
            self._transform: tuple[float, ...] = tuple(dataset.transform)[:6]
        a, b, _, d, e, _ = self._transform
        self._determinant = a * e - b * d
        self.pixel_size: float = abs(self._determinant) ** 0.5
        x, y = self.place(
            np.array([0, 0, self.rows, self.rows]) - 0.5, np.array([0, self.columns, 0, self.columns]) - 0.5
        )
        self.bounds = (float(x.min()), float(x.max()), float(y.min()), float(y.max()))

    def place(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        """The file's own x and y. Whole indices are the centres of pixels."""
        a, b, c, d, e, f = self._transform
        return a * (column + 0.5) + b * (row + 0.5) + c, d * (column + 0.5) + e * (row + 0.5) + f

    def index(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Row and column: the inverse of `place`."""
        a, b, c, d, e, f = self._transform
        dx, dy = x - c, y - f
        return (a * dy - d * dx) / self._determinant - 0.5, (e * dx - b * dy) / self._determinant - 0.5

    def heights_m(self, rows: Indices, columns: Indices) -> Floats:
        """The heights of pixels, NaN for a void. An index past the edge gives the pixel at the edge."""
        window_row, row = np.divmod(np.clip(rows, 0, self.rows - 1), self._window[0])
        window_column, column = np.divmod(np.clip(columns, 0, self.columns - 1), self._window[1])
        stored = np.empty(rows.size)
        with ExitStack() as stack:
            dataset = cache(lambda: stack.enter_context(_open(self.path)))
            for key, members in groups(window_row * self.columns + window_column):
                load = partial(self._read_window, dataset, *divmod(key, self.columns))
                stored[members] = self._grids.get((self.path, key), load)[row[members], column[members]]
        return stored * self._scale_m + self._offset_m

    def _read_window(self, dataset: Any, window_row: int, window_column: int) -> Grid:
        rows, columns = self._window
        top, left = window_row * rows, window_column * columns
        window = ((top, min(top + rows, self.rows)), (left, min(left + columns, self.columns)))
        pixels = dataset().read(1, window=window, masked=True)
        grid: Grid = pixels.data.astype(np.result_type(pixels.dtype, np.float32))
        void = np.ma.getmaskarray(pixels) | ~(np.abs(grid) < 1e30)
        if self._scale_m > 0.3:  # in finer units they could be heights
            void |= np.isin(grid, _USUAL_VOIDS)
        grid[void] = np.nan
        return grid
