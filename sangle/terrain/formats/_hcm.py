"""The height and morphology tiles of the HCM Agreement.

A tile is 12 by 12 records of 5' by 5', west to east and then south to north. A record is 101 rows, south
first, of 101 (.33x) or 51 (.63x) little-endian 16-bit values, west first. Its edges repeat in the next.
"""

import re
from functools import partial

import numpy as np

from sangle.pathloss._climate import COASTAL, INLAND, SEA
from sangle.terrain._grid import Floats, Grid, Indices
from sangle.terrain.formats._gdal import Entry
from sangle.terrain.formats._tiles import (
    LATITUDE_PATTERN,
    LONGITUDE_PATTERN,
    Corner,
    TileFormat,
    corner_names,
)

_RECORDS = 12
_ROWS = 101
_COLUMNS_BY_DIGIT = {"3": 101, "6": 51}
_SEA_BIT = 1 << 0
_COASTAL_BIT = 1 << 2


def _places(per_record: int) -> tuple[Indices, Indices]:
    """For each grid line across a tile, its record and its place in that record."""
    line = np.arange(_RECORDS * (per_record - 1) + 1)
    record = np.minimum(line // (per_record - 1), _RECORDS - 1)
    return record, line - record * (per_record - 1)


def _read(entry: Entry) -> Grid:
    path = entry.file
    columns = _COLUMNS_BY_DIGIT[path.suffix[1]]
    size, expected = path.stat().st_size, 2 * _RECORDS**2 * _ROWS * columns
    if size != expected:
        raise ValueError(
            f"{path} has {size:,} bytes, but an HCM {path.suffix} tile has {expected:,}. "
            "It is cut short, or is not an HCM tile."
        )
    records = np.frombuffer(path.read_bytes(), dtype="<i2").reshape(_RECORDS, _RECORDS, _ROWS, columns)
    (record_row, row), (record_column, column) = _places(_ROWS), _places(columns)
    return np.ascontiguousarray(records[record_row[:, None], record_column, row[:, None], column])


def _file_name(letter: str, corner: Corner) -> str:
    latitude, longitude = corner_names(corner)
    return f"{longitude}{latitude}.{33 if abs(corner[0]) < 50 else 63}{letter}"


def _format(label: str, letter: str, *, interpolate: bool) -> TileFormat:
    return TileFormat(
        label=label,
        pattern=re.compile(rf"{LONGITUDE_PATTERN}{LATITUDE_PATTERN}\.[36]3{letter}", re.IGNORECASE),
        file_name=partial(_file_name, letter),
        read=_read,
        void=-9999,
        interpolate=interpolate,
    )


HEIGHTS = _format("HCM tiles", "E", interpolate=True)
MORPHOLOGY = _format("HCM morphology tiles", "M", interpolate=False)


def zones(morphology: Floats) -> Indices:
    """The radio-climatic zones for morphology codes."""
    code = morphology.astype(np.intp)
    return np.where(code & _SEA_BIT, SEA, np.where(code & _COASTAL_BIT, COASTAL, INLAND))
