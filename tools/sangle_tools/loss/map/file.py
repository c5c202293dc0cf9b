"""A map as a GeoTIFF. rasterio is imported only once it is known to be there."""

import io
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangle_tools.loss.map.grid import BLOCK, Block, MapGrid
from sangle_tools.support.extras import require_extra
from sangle_tools.support.inputs import will_read
from sangle_tools.support.output import check_writable, whole_file

FORMAT = {"format": "sangle-map", "format_version": 1}
# What a GIS keeps beside a map. It would show those of an old map in place of the new one.
_SIDECARS = (".ovr", ".aux.xml", ".ovr.aux.xml", ".msk", ".msk.ovr", ".aux")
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


def check_map_path(output: Path, *, named: Sequence[Path], reached: Sequence[Path]) -> None:
    """Refuse a map that could not be saved, or that would take the place of terrain.

    An earlier map may lie among the files that are `reached` from those `named`. It is never read as heights.
    """
    if output.suffix.lower() not in (".tif", ".tiff"):
        raise ValueError(f"Cannot write {output}: a map is a GeoTIFF, so its name must end in .tif.")
    will_read(*named)
    check_writable(output)
    require_extra("geotiff", "Writing a map")
    if output.is_file() and _is_map(output):
        reached = [path for path in reached if not path.samefile(output)]
    elif output.is_file() and any(output.resolve().is_relative_to(path.resolve()) for path in named):
        raise ValueError(f"Cannot write {output}: it lies among the terrain files. Choose another name.")
    will_read(*reached)


def _window(block: Block) -> tuple[tuple[int, int], ...]:
    return tuple((span.start, span.stop) for span in block)


class MapWriter:
    def __init__(self, file: Any, faults: list[OSError]) -> None:
        self._file, self._faults = file, faults

    def write(self, block: Block, loss_db: NDArray[np.float32]) -> None:
        self._file.write(loss_db, 1, window=_window(block))
        if self._faults:
            raise self._faults[0]

    def describe(self, document: dict[str, Any]) -> None:
        self._file.set_band_description(1, "Basic transmission loss, HCM Annex 10")
        self._file.set_band_unit(1, "dB")
        self._file.update_tags(
            **{key: value if isinstance(value, str) else json.dumps(value) for key, value in document.items()}
        )


class _Disk(io.FileIO):
    """GDAL prints its own words for a write that fails, or raises nothing. So we keep the fault from it."""

    def __init__(self, faults: list[OSError], name: str, mode: str = "r") -> None:
        super().__init__(name, mode.replace("b", ""))
        self._faults = faults

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        try:
            while rest and not self._faults:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._faults.append(error)
        return memoryview(data).nbytes


@contextmanager
def writing_map(path: Path, grid: MapGrid) -> Iterator[MapWriter]:
    """The file appears whole or not at all."""
    from rasterio import Affine

    west, _, _, north = grid.edges_deg
    place = {"crs": "EPSG:4326", "transform": Affine(grid.column_deg, 0, west, 0, -grid.row_deg, north)}
    band = {"width": grid.columns, "height": grid.rows, "count": 1, "dtype": "float32", "nodata": np.nan}
    faults: list[OSError] = []
    with whole_file(path) as scratch:
        try:
            with open_map(scratch, "w", **place, **band, **_LAYOUT, opener=partial(_Disk, faults)) as file:
                yield MapWriter(file, faults)
        finally:
            if faults:
                raise OSError(faults[0].errno, f"{faults[0].strerror}; the disk may be full", str(path))
    for name in {path, path.resolve()}:
        for suffix in _SIDECARS:
            name.with_name(name.name + suffix).unlink(missing_ok=True)
