"""Finding the terrain files among the paths that the user gave."""

import os
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sangle.terrain._grid import GridCache, Layer
from sangle.terrain._notes import missing_terrain
from sangle.terrain.formats._gdal import ASCII_GRID, VRT, Entry, driver_for, starts_as
from sangle.terrain.formats._hcm import HEIGHTS, MORPHOLOGY
from sangle.terrain.formats._mosaic import Mosaic
from sangle.terrain.formats._srtm import SRTM
from sangle.terrain.formats._tiles import TileFormat, Tiles

# The masks, quality layers and previews that come with ASTER GDEM, ALOS AW3D, Copernicus DEM and TanDEM-X.
# Their headers do not say what they are. This spares a question: `_heights` and `_overlaps` are the guard.
_COMPANIONS = re.compile(
    r".*_(num|msk|stk|edm|flm|hem|wbm|wam|amp|am2|cov|com|lsm|ql(_\w+)?)\.tiff?", re.IGNORECASE
)
_EXPECTED = (
    "SRTM tiles (named like N49E011.hgt, N49E011.hgt.zip or N49E011.hgt.gz), GeoTIFF (.tif), DTED (.dt0 to "
    ".dt2), ASCII grids (.asc), VRT (.vrt) or HCM height tiles (named like E011N49.33E)"
)


def _is_wanted(name: str) -> bool:
    return not name.startswith(".") and not _COMPANIONS.fullmatch(name)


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
            if _is_wanted(name):
                yield Path(parent, name)


def _format_of(entry: Entry) -> TileFormat | str | None:
    """A format of tiles, or GDAL's name for that of a raster."""
    for form in (HEIGHTS, SRTM, MORPHOLOGY):
        if form.corner(entry.path.name):
            return form if not entry.member or entry.path.suffix.lower() == ".hgt" else None
    driver = driver_for(entry.path)
    if entry.member:
        return None if driver in (ASCII_GRID, VRT) or entry.path.suffix.lower() == ".zip" else driver
    return (
        driver if driver != ASCII_GRID or starts_as(entry.file, driver) else None
    )  # .asc is also a signature


def _members(path: Path) -> list[Entry]:
    """The terrain in a zip, by name. One that cannot be read has none."""
    with (
        suppress(zipfile.BadZipFile, NotImplementedError, UnicodeError, OSError),
        zipfile.ZipFile(path) as zipped,
    ):
        entries = (Entry(path, name) for name in sorted(zipped.namelist()))
        return [entry for entry in entries if _is_wanted(entry.path.name) and _format_of(entry)]
    return []


def _entries(path: Path) -> list[Entry]:
    """A zip that is named for one tile stands for that. Any other stands for the tiles in it."""
    loose = [Entry(file) for file in (_walk(path) if path.is_dir() else [path])]
    named = [entry for entry in loose if _format_of(entry)]
    zips = [entry.file for entry in loose if entry.file.suffix.lower() == ".zip" and not _format_of(entry)]
    if not path.is_dir() and path.suffix.lower() == ".zip" and len(members := _members(path)) > 1:
        return members
    # Beside other terrain, a zip of rasters is likelier to be what that was unpacked from, or something else.
    return named + [
        entry for file in zips for entry in _members(file) if not named or _format_of(entry) is SRTM
    ]


class Found(NamedTuple):
    layers: list[Layer]
    """Of heights, in the order in which they are tried."""
    morphology: Tiles | None
    tiles: list[Path]
    rasters: list[Path]


def find_layers(paths: Sequence[Path], cache: GridCache, apart: Path | None) -> Found:
    """`apart` is a file that has another use, and may lie among the terrain."""
    found: dict[TileFormat | None, list[tuple[int, Entry]]] = {}  # None stands for the rasters
    only_rasters, seen = set(), {(os.path.realpath(apart), "")} if apart else set()
    for rank, path in enumerate(paths):
        if not path.exists():
            raise missing_terrain(
                "The terrain path {path} does not exist. It must be a local file or folder.", path=path
            )
        by_format: dict[TileFormat | None, list[Entry]] = {HEIGHTS: [], SRTM: [], None: [], MORPHOLOGY: []}
        for entry in _entries(path):
            by_format[kind if isinstance(kind := _format_of(entry), TileFormat) else None].append(entry)
        if not any(by_format.values()):
            raise missing_terrain(
                f"Found no terrain in {{path}}. Give {_EXPECTED}, or a folder of them.", path=path
            )
        if not (by_format[HEIGHTS] or by_format[SRTM] or by_format[MORPHOLOGY]):
            only_rasters.add(rank)
        for form, entries in by_format.items():
            for entry in entries:
                if (real := (os.path.realpath(entry.file), entry.member)) not in seen:
                    seen.add(real)
                    found.setdefault(form, []).append((rank, entry))

    layers: list[Layer] = [
        Mosaic(files, only_rasters, cache) if form is None else Tiles(form, files, cache)
        for form, files in found.items()
        if form is not MORPHOLOGY
    ]
    if not layers:
        raise missing_terrain(f"The terrain has no heights. Give {_EXPECTED}.")
    return Found(
        layers,
        Tiles(MORPHOLOGY, found[MORPHOLOGY], cache) if MORPHOLOGY in found else None,
        [entry.file for form, files in found.items() if form for _, entry in files],
        [entry.file for _, entry in found.get(None, [])],
    )
