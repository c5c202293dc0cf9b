"""Finding the terrain files among the paths that the user gave."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from sangle.terrain._grid import GridCache, Layer
from sangle.terrain._hcm import HEIGHTS, MORPHOLOGY
from sangle.terrain._mosaic import Mosaic
from sangle.terrain._srtm import SRTM
from sangle.terrain._tiles import TileFormat, Tiles

_GEOTIFF_SUFFIXES = (".tif", ".tiff", ".gtif", ".gtiff", ".geotiff")
# The masks and quality layers that come beside the heights of ASTER GDEM, ALOS AW3D and Copernicus DEM.
_NOT_HEIGHTS = re.compile(r".*_(num|msk|stk|edm|flm|hem|wbm)\.tiff?", re.IGNORECASE)
_EXPECTED = (
    "SRTM tiles (named like N49E011.hgt or N49E011.hgt.zip), GeoTIFF files (.tif) "
    "or HCM height tiles (named like E011N49.33E)"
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
            if not name.startswith(".") and not _NOT_HEIGHTS.fullmatch(name):
                yield Path(parent, name)


def _is_of(form: TileFormat | None, path: Path) -> bool:
    """None stands for GeoTIFF."""
    return path.suffix.lower() in _GEOTIFF_SUFFIXES if form is None else form.corner(path.name) is not None


def find_layers(paths: Sequence[Path]) -> tuple[list[Layer], Tiles | None]:
    """The layers of heights, in the order in which they are tried, and the morphology if there is any."""
    cache = GridCache()
    found: dict[TileFormat | None, list[list[Path]]] = {}
    for path in paths:
        if not path.exists():
            raise ValueError(f"The terrain path {path} does not exist. It must be a local file or folder.")
        files = list(_walk(path)) if path.is_dir() else [path]
        by_format = {
            form: [file for file in files if _is_of(form, file)] for form in (HEIGHTS, SRTM, None, MORPHOLOGY)
        }
        if not any(by_format.values()):
            raise ValueError(f"Found no terrain in {path}. Give {_EXPECTED}, or a folder of them.")
        for form, matches in by_format.items():
            if matches:
                found.setdefault(form, []).append(matches)

    def tiles(form: TileFormat) -> Tiles:
        return Tiles(form, [file for batch in found[form] for file in batch], cache)

    layers: list[Layer] = [
        Mosaic(found[None], cache) if form is None else tiles(form)
        for form in found
        if form is not MORPHOLOGY
    ]
    if not layers:
        raise ValueError(f"The terrain has no heights. Give {_EXPECTED}.")
    return layers, tiles(MORPHOLOGY) if MORPHOLOGY in found else None
