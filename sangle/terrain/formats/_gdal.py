"""Opening a raster through rasterio, so that GDAL reads nothing but local files of the kinds that we name."""

import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from sangle.terrain._grid import UNPACKED_LIMIT_BYTES

GEOTIFF, ASCII_GRID, VRT = "GTiff", "AAIGrid", "VRT"
LABELS = {GEOTIFF: "GeoTIFF", "DTED": "DTED", ASCII_GRID: "ASCII grids", VRT: "VRT"}
_DRIVERS = {
    **dict.fromkeys((".tif", ".tiff", ".gtif", ".gtiff", ".geotiff"), GEOTIFF),
    **dict.fromkeys((".dt0", ".dt1", ".dt2"), "DTED"),
    ".asc": ASCII_GRID,
    ".vrt": VRT,
}
# GDAL picks the format of a mask or a VRT's source by its first bytes, and some formats fetch from a network.
_STARTS = {
    GEOTIFF: ("a TIFF file", rb"II[*+]\0|MM\0[*+]"),
    "DTED": ("a DTED file", rb"(UHL|VOL|HDR)[^<{]*\Z"),
    ASCII_GRID: ("an ASCII grid", rb"(?i)(ncols|nrows|[xy]llc|cellsize|d[xy])[\w\s.,+-]*\Z"),
    "SRTMHGT": ("an SRTM tile", rb"(?s)([\0-\x23\x80-\xff].)*\Z"),
}
_START_BYTES = 1024
_GDAL_CACHE_BYTES = 16_000_000  # we keep what we read, so GDAL need not


class NotHeights(ValueError):
    """A file that is sound, but of no use as terrain. In a folder, it is passed over."""


class Entry(NamedTuple):
    """A file, or a member of a zip."""

    file: Path
    member: str = ""

    @property
    def path(self) -> Path:
        return self.file / self.member.lstrip("/")


def driver_for(path: PurePath) -> str | None:
    """GDAL's name for the format that a file's name shows. A DTED tile may be zipped."""
    if path.suffix.lower() == ".zip":
        return "DTED" if _DRIVERS.get(PurePath(path.stem).suffix.lower()) == "DTED" else None
    return _DRIVERS.get(path.suffix.lower())


def starts_as(path: Path, driver: str) -> bool:
    with path.open("rb") as stream:
        return re.match(_STARTS[driver][1], stream.read(_START_BYTES)) is not None


@lru_cache(maxsize=64)
def _masks(folder: Path, _changed_ns: int) -> list[Path]:
    """GDAL finds a file's mask, and what belongs to that, whatever the case of the name."""
    return [folder / name for name in os.listdir(folder) if ".msk" in name.lower()]


def check_format(path: Path, driver: str) -> None:
    beside = _masks(path.parent.absolute(), path.parent.stat().st_mtime_ns)
    masks = [mask for mask in beside if mask.name.lower().startswith(f"{path.name.lower()}.msk")]
    for file, expected in [(path, driver), *((mask, GEOTIFF) for mask in masks)]:
        if not starts_as(file, expected):
            raise ValueError(f"{file} is not {_STARTS[expected][0]}.")


def with_sidecars(path: Path) -> tuple[Path, ...]:
    """A raster, and the files beside it from which GDAL may take its place, its unit or its mask."""
    beside = [path.with_suffix(suffix) for suffix in (".prj", ".PRJ", ".tfw", ".TFW", ".tifw", ".wld")]
    beside += [path.with_name(path.name + suffix) for suffix in (".aux.xml", ".msk")]
    found = {(file.stat().st_ino, file.name.lower()): file for file in reversed(beside) if file.is_file()}
    return path, *sorted(found.values())


def local_name(entry: Entry, driver: str) -> str | Path:
    """What to have GDAL open for a file that is not a VRT."""
    path = entry.file
    if path.suffix.lower() != ".zip":
        check_format(path, driver)
        return path.absolute()
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError) as error:
        raise ValueError(f"{path} is damaged, or is not a zip file ({error}).") from error
    if sum(member.file_size for member in members) > UNPACKED_LIMIT_BYTES:
        raise ValueError(f"{path} unpacks to more than the limit of 1 GB.")
    names = [PurePath(member.filename) for member in members]
    tiles = [name for name in names if driver_for(name) == driver and not name.name.startswith(".")]
    tiles = [PurePath(entry.member)] if entry.member else tiles
    if len(tiles) != 1 or any(".msk" in name.name.lower() for name in names):
        raise ValueError(f"{path} should hold one {LABELS[driver]} file and no mask. Unpack it first.")
    return f"/vsizip/{{{path.absolute()}}}/{tiles[0].as_posix()}"


@contextmanager
def opened(path: Path, name: str | Path, driver: str) -> Iterator[Any]:
    """The dataset. `name` is from `local_name`, or is the text of a VRT that has been checked."""
    try:
        import rasterio
    except ImportError as error:
        raise ValueError(
            f'Reading {path} needs rasterio. In your copy of sangle, run: pip install ".[geotiff]"'
        ) from error
    try:
        with rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                dataset = rasterio.open(name, driver=driver)
            with dataset:
                yield dataset
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
        raise ValueError(f"{path} is damaged or cut short ({error.__cause__ or error}).") from error
