"""Finding the terrain files among the paths that the user gave."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from sangle.terrain._grid import GridCache, Layer
from sangle.terrain.formats._gdal import ASCII_GRID, driver_for, starts_as
from sangle.terrain.formats._hcm import HEIGHTS, MORPHOLOGY
from sangle.terrain.formats._mosaic import Mosaic
from sangle.terrain.formats._srtm import SRTM
from sangle.terrain.formats._tiles import TileFormat, Tiles

# The masks, quality layers and previews that come with ASTER GDEM, ALOS AW3D, Copernicus DEM and TanDEM-X.
# Their headers do not say what they are. This only spares a question: `_heights` and `_rivals` are the guard.
_COMPANIONS = re.compile(
    r".*_(num|msk|stk|edm|flm|hem|wbm|wam|amp|am2|cov|com|lsm|ql(_\w+)?)\.tiff?", re.IGNORECASE
)
_EXPECTED = (
    "SRTM tiles (named like N49E011.hgt, N49E011.hgt.zip or N49E011.hgt.gz), GeoTIFF (.tif), DTED (.dt0 to "
    ".dt2), ASCII grids (.asc), VRT (.vrt) or HCM height tiles (named like E011N49.33E)"
)


def _walk(folder: Path) -> Iterator[Path]:
    """The files in and under a folder, by name, hidden ones apart. Links are followed, once."""

    def refuse(error: OSError) -> None:
        # A drive's own system folders are closed to users; the folder that was asked for must not be.
        if Path(error.filename) == folder:
            raise error

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        real = os.path.realpath(parent)
        if real in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if not name.startswith(".") and not _COMPANIONS.fullmatch(name):
                yield Path(parent, name)


def _is_of(form: TileFormat | None, path: Path) -> bool:
    """None stands for the rasters that rasterio reads."""
    if form is not None:
        return form.corner(path.name) is not None
    driver = driver_for(path)
    return driver is not None and (
        driver != ASCII_GRID or starts_as(path, driver)
    )  # .asc is also a signature


def find_layers(
    paths: Sequence[Path], cache: GridCache, apart: Path | None
) -> tuple[list[Layer], Tiles | None]:
    """The layers of heights, in the order in which they are tried, and the morphology if there is any.

    `apart` is a file that has another use, and may lie among them.
    """
    found: dict[TileFormat | None, list[tuple[int, Path]]] = {}
    only_rasters, seen = set(), {os.path.realpath(apart)} if apart else set()
    for rank, path in enumerate(paths):
        if not path.exists():
            raise ValueError(f"The terrain path {path} does not exist. It must be a local file or folder.")
        files = list(_walk(path)) if path.is_dir() else [path]
        by_format = {
            form: [file for file in files if _is_of(form, file)] for form in (HEIGHTS, SRTM, None, MORPHOLOGY)
        }
        if not any(by_format.values()):
            raise ValueError(f"Found no terrain in {path}. Give {_EXPECTED}, or a folder of them.")
        if not (by_format[HEIGHTS] or by_format[SRTM] or by_format[MORPHOLOGY]):
            only_rasters.add(rank)
        for form, matches in by_format.items():
            for file in matches:
                if (real := os.path.realpath(file)) not in seen:
                    seen.add(real)
                    found.setdefault(form, []).append((rank, file))

    layers: list[Layer] = [
        Mosaic(files, only_rasters, cache) if form is None else Tiles(form, files, cache)
        for form, files in found.items()
        if form is not MORPHOLOGY
    ]
    if not layers:
        raise ValueError(f"The terrain has no heights. Give {_EXPECTED}.")
    return layers, Tiles(MORPHOLOGY, found[MORPHOLOGY], cache) if MORPHOLOGY in found else None
