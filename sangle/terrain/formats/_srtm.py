"""SRTM tiles: a square of big-endian 16-bit heights, north row first, bare, gzipped or in a zip."""

import gzip
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

import numpy as np

from sangle.terrain._grid import UNPACKED_LIMIT_BYTES, Grid
from sangle.terrain.formats._gdal import Entry
from sangle.terrain.formats._tiles import LATITUDE_PATTERN, LONGITUDE_PATTERN, TileFormat, corner_names

_SIDE_BY_BYTES = {2 * side * side: side for side in (1201, 3601)}

# N49E011.hgt, N49E011.hgt.gz, N49E011.SRTMGL1.hgt.zip, NASADEM_HGT_n49e011.zip or N49E011.zip;
# not N49E011.SRTMGL1N.num.zip.
_NAME = re.compile(
    rf"(?=.*\.hgt(?:\.gz)?$|.*hgt.*\.zip$|.{{7}}\.zip$).*?{LATITUDE_PATTERN}{LONGITUDE_PATTERN}(?!\d).*",
    re.IGNORECASE,
)


def _check_size(path: Path, size: int) -> None:
    if size not in _SIDE_BY_BYTES:
        sizes = " or ".join(f"{count:,} ({side} × {side})" for count, side in _SIDE_BY_BYTES.items())
        raise ValueError(
            f"{path} holds {size:,} bytes of heights, but an SRTM tile has {sizes}. "
            "It is cut short, or is not an SRTM tile."
        )


def _member(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """The tile in a zip: its only file, its only .hgt file, or the one for the same square as the zip."""
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_LIMIT_BYTES:
        raise ValueError(f"{path} unpacks to more than the limit of 1 GB.")
    named = [(PurePosixPath(member.filename).name, member) for member in archive.infolist()]
    files = [(name, member) for name, member in named if not member.is_dir() and not name.startswith(".")]
    tiles = [(name, member) for name, member in files if name.lower().endswith(".hgt")]
    same_square = [(name, member) for name, member in tiles if SRTM.corner(name) == SRTM.corner(path.name)]
    for choice in (files, tiles, same_square):
        if len(choice) == 1:
            return choice[0][1]
    raise ValueError(f"{path} should hold one .hgt file, but holds {len(tiles) or 'none'}.")


def _unzip(path: Path, name: str) -> bytes:
    with path.open("rb") as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                member = archive.getinfo(name) if name else _member(path, archive)
                _check_size(Entry(path, name).path, member.file_size)
                # Under the other methods, zipfile unpacks without regard to the size that the zip declares.
                usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                if member.flag_bits & 1 or not usual:
                    raise ValueError(f"{path} has a password or an unusual compression. Unpack it first.")
                with archive.open(member) as tile:
                    return tile.read(member.file_size)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            NotImplementedError,
            OSError,
            UnicodeError,
        ) as error:
            cause = str(error) or "it ends too soon"
            raise ValueError(f"{path} is damaged, or is not a zip file ({cause}).") from error


def _gunzip(path: Path) -> bytes:
    largest = max(_SIDE_BY_BYTES)
    with path.open("rb") as stream:
        try:
            data = gzip.GzipFile(fileobj=stream).read(largest + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is damaged, or is not a gzip file ({error}).") from error
    if len(data) > largest:
        raise ValueError(f"{path} unpacks to more than the {largest:,} bytes of the largest SRTM tile.")
    return data


def _read(entry: Entry) -> Grid:
    path = entry.file
    if path.suffix.lower() == ".zip":
        data = _unzip(path, entry.member)
    elif path.suffix.lower() == ".gz":
        data = _gunzip(path)
    else:
        _check_size(path, path.stat().st_size)
        data = path.read_bytes()
    _check_size(path, len(data))
    side = _SIDE_BY_BYTES[len(data)]
    return np.frombuffer(data, dtype=">i2").reshape(side, side)[::-1].astype(np.int16)


SRTM: TileFormat = TileFormat(
    label="SRTM tiles",
    pattern=_NAME,
    file_name=lambda corner: "{}{}.hgt".format(*corner_names(corner)),
    read=_read,
    void=-32768,
)
