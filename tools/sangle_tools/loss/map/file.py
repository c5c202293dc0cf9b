"""A map as a GeoTIFF. rasterio is imported only once it is known to be there."""

import errno
import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangle_tools.loss.map.grid import BLOCK, Block, MapGrid
from sangle_tools.support.extras import require_extra
from sangle_tools.support.output import check_writable, whole_file

FORMAT = {"format": "sangle-map", "format_version": 1}
_LAYOUT = {"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK, "compress": "deflate", "predictor": 3}


@contextmanager
def open_map(path: Path, mode: str = "r", **header: Any) -> Iterator[Any]:
    import rasterio

    with (
        rasterio.Env(GDAL_CACHEMAX=16_000_000),
        rasterio.open(path.absolute(), mode, "GTiff", **header) as file,
    ):
        yield file


def _is_map(path: Path) -> bool:
    with suppress(OSError), open_map(path) as file:
        return bool(file.tags().get("format") == FORMAT["format"])
    return False


def check_map_path(output: Path, inputs: Sequence[Path | None]) -> None:
    """Refuse a map that could not be saved, or that would take the place of terrain."""
    if output.suffix.lower() not in (".tif", ".tiff"):
        raise ValueError(f"Cannot write {output}: a map is a GeoTIFF, so its name must end in .tif.")
    check_writable(output, inputs=inputs)
    require_extra("geotiff", "Writing a map")
    among_inputs = any(path and output.resolve().is_relative_to(path.resolve()) for path in inputs)
    if among_inputs and output.is_file() and not _is_map(output):
        raise ValueError(f"Cannot write {output}: it lies among the terrain files. Choose another name.")


def _window(block: Block) -> tuple[tuple[int, int], ...]:
    return tuple((span.start, span.stop) for span in block)


class MapWriter:
    def __init__(self, file: Any) -> None:
        self._file, self.checksum = file, 0

    def write(self, block: Block, loss_db: NDArray[np.float32]) -> None:
        """The blocks must come in the grid's order."""
        self._file.write(loss_db, 1, window=_window(block))
        self.checksum = zlib.crc32(loss_db.tobytes(), self.checksum)

    def describe(self, document: dict[str, Any]) -> None:
        self._file.set_band_description(1, "Basic transmission loss, HCM Annex 10")
        self._file.set_band_unit(1, "dB")
        self._file.update_tags(
            **{key: value if isinstance(value, str) else json.dumps(value) for key, value in document.items()}
        )


def _checksum(path: Path, grid: MapGrid) -> int | None:
    checksum = 0
    with suppress(OSError), open_map(path) as file:
        for block in grid.blocks():
            checksum = zlib.crc32(file.read(1, window=_window(block)).tobytes(), checksum)
        return checksum
    return None


@contextmanager
def writing_map(path: Path, grid: MapGrid) -> Iterator[MapWriter]:
    """The file appears whole or not at all."""
    from rasterio import Affine

    west, _, _, north = grid.edges_deg
    place = {"crs": "EPSG:4326", "transform": Affine(grid.column_deg, 0, west, 0, -grid.row_deg, north)}
    band = {"width": grid.columns, "height": grid.rows, "count": 1, "dtype": "float32", "nodata": np.nan}
    with whole_file(path) as scratch:
        with open_map(scratch, "w", **place, **band, **_LAYOUT) as file:
            yield (writer := MapWriter(file))
        # GDAL writes as it closes the file, and a fault then raises nothing.
        if not _is_map(scratch) or _checksum(scratch, grid) != writer.checksum:
            raise OSError(
                errno.EIO, "The map did not read back as it was written; the disk may be full", str(path)
            )
