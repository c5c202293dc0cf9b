"""Where the sea is, by the 30″ mask of NOAA's GLOBE project in the package global-land-mask.

Importing that package unpacks the whole world, 933 MB. Its file is read here instead, a band of rows at a
time. The mask knows the ocean and the seas joined to it; the Caspian and all lakes are land in it.
"""

import struct
import zipfile
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from zlib_ng import zlib_ng  # thirty times as quick as zlib on this file, which has to be read from its start

from sangle.pathloss._types import EARTH_RADIUS_KM
from sangle.terrain._grid import Box, Flags, Floats
from sangle.terrain.formats._tiles import by_square, east_of, squares_of

Places = NDArray[np.uint8]
INTERIOR = 0
NEAR_SEA = 1  # land within the 50 km of HCM Annex 10, Table 2
SHORE = 2  # land so near the sea that the mask may be wrong
INSHORE = 3  # sea so near the land that the mask may be wrong
OPEN_SEA = 4

_COASTAL_KM = 50
_DOUBTFUL_CELLS = 2
PER_DEGREE = 120
_ROWS, _COLUMNS = 180 * PER_DEGREE, 360 * PER_DEGREE
_CELL_RAD = np.radians(1 / PER_DEGREE)
_MARGIN_ROWS = int(_COASTAL_KM / EARTH_RADIUS_KM / _CELL_RAD)
_NPY_HEADER_BYTES = 128
_ZIP_HEADER = struct.Struct("<26xHH")
_ROWS_AT_ONCE = 60


def _rows(count: int) -> Iterator[bytes]:
    """The mask from the north pole down, `count` rows at a time, with a byte of 1 for each cell of sea."""
    spec = find_spec("global_land_mask")
    if spec is None or spec.origin is None:
        raise ValueError("The land mask is not installed. Run: pip install global-land-mask==1.0.0")
    path = Path(spec.origin).with_name("globe_combined_mask_compressed.npz")
    with path.open("rb") as file:
        member = zipfile.ZipFile(file).getinfo("mask.npy")
        if member.file_size != _NPY_HEADER_BYTES + _ROWS * _COLUMNS:
            raise ValueError(f"{path} is not the mask of global-land-mask 1.0.0. Install that version.")
        file.seek(member.header_offset)
        file.seek(sum(_ZIP_HEADER.unpack(file.read(_ZIP_HEADER.size))), 1)
        stream = zlib_ng.decompressobj(-zlib_ng.MAX_WBITS)
        stream.decompress(file.read(member.compress_size), _NPY_HEADER_BYTES)
    while True:
        yield stream.decompress(stream.unconsumed_tail, count * _COLUMNS)


@cache
def _band(south: int) -> bytes:
    """The rows of one degree and a margin on both sides, north first, eight cells a byte, and deflated."""
    top = (89 - south) * PER_DEGREE
    wanted = np.clip(np.arange(top - _MARGIN_ROWS, top + PER_DEGREE + _MARGIN_ROWS), 0, _ROWS - 1)
    first, last = wanted[[0, -1]] // _ROWS_AT_ONCE
    kept = [
        np.packbits(np.frombuffer(rows, np.uint8)).reshape(_ROWS_AT_ONCE, -1)
        for index, rows in zip(range(last + 1), _rows(_ROWS_AT_ONCE), strict=False)
        if index >= first
    ]
    return zlib_ng.compress(np.concatenate(kept)[wanted - first * _ROWS_AT_ONCE].tobytes(), 1)


def _cells_to_nearest(flags: Flags) -> NDArray[np.int32]:
    """How far each cell is from the nearest flagged one in its row."""
    column, far = np.arange(flags.shape[1], dtype=np.int32), np.int32(10 * _COLUMNS)
    before = np.maximum.accumulate(np.where(flags, column, -far), axis=1)
    after = np.minimum.accumulate(np.where(flags, column, far)[:, ::-1], axis=1)[:, ::-1]
    nearest: NDArray[np.int32] = np.minimum(column - before, after - column)
    return nearest


def _reach_cells(south: int) -> Floats:
    """For each row of a square (second axis), how many columns 50 km spans in each row around it."""
    here = np.radians(south + 1) - (np.arange(PER_DEGREE) + 0.5) * _CELL_RAD
    down = np.arange(-_MARGIN_ROWS, _MARGIN_ROWS + 1)[:, None] * _CELL_RAD
    spare = np.sin(_COASTAL_KM / EARTH_RADIUS_KM / 2) ** 2 - np.sin(down / 2) ** 2  # the haversine formula
    reach: Floats = (
        2 / _CELL_RAD * np.arcsin(np.sqrt(np.minimum(spare / np.abs(np.cos(here) * np.cos(here - down)), 1)))
    )
    return reach


@lru_cache(maxsize=2048)
def _square(south: int, west: int) -> Places | int:
    """The places of one square degree, south row first; a single number if they are all the same."""
    reach = _reach_cells(south)
    margin = int(reach.max()) + 1
    column = (np.arange(-margin, PER_DEGREE + margin) + (west + 180) * PER_DEGREE) % _COLUMNS
    band = np.frombuffer(zlib_ng.decompress(_band(south)), np.uint8).reshape(-1, _COLUMNS // 8)
    sea = (band[:, column // 8] & (128 >> column % 8).astype(np.uint8)) > 0
    if sea.all() or not sea.any():
        return OPEN_SEA if sea.any() else INTERIOR
    to_sea, to_land = (_cells_to_nearest(flags)[:, margin:-margin] for flags in (sea, ~sea))

    def within(cells: NDArray[np.int32], spans: Floats) -> Flags:
        tops = _MARGIN_ROWS - len(spans) // 2 + np.arange(len(spans))
        found = np.zeros((PER_DEGREE, PER_DEGREE), bool)
        for top, span in zip(tops, spans, strict=True):
            found |= cells[top : top + PER_DEGREE] <= span[:, None]
        return found

    beside = np.full((2 * _DOUBTFUL_CELLS + 1, 1), float(_DOUBTFUL_CELLS))
    tests = [
        ~within(to_land, beside),
        within(to_sea, np.zeros((1, 1))),
        within(to_sea, beside),
        within(to_sea, reach),
    ]
    found = np.select(tests, [OPEN_SEA, INSHORE, SHORE, NEAR_SEA], INTERIOR)[::-1].astype(np.uint8)
    return int(found[0, 0]) if (found == found[0, 0]).all() else found


def _only_place(box: Box) -> int | None:
    """That of all of a small box, if it has but one, which spares looking up each point in it."""
    south, north, west, east = squares_of(box)
    if north - south > 2 or east - west > 2 or north == 90:
        return None
    found = set()
    for row, column in product(range(south, north + 1), range(west, east + 1)):
        square = _square(row, column)
        if not isinstance(square, int):
            low, high, left, right = (np.subtract(box, (row, row, column, column)) * PER_DEGREE).astype(int)
            square = square[max(low, 0) : high + 1, max(left, 0) : right + 1]
        found |= {int(np.min(square)), int(np.max(square))}
    return found.pop() if len(found) == 1 else None


def places(latitude_deg: Floats, longitude_deg: Floats, box: Box | None = None) -> Places:
    """For each point one of INTERIOR, NEAR_SEA, SHORE, INSHORE and OPEN_SEA. `box` is the points' own."""
    if box and (everywhere := _only_place(box)) is not None:
        return np.full(latitude_deg.size, everywhere, np.uint8)
    found = np.empty(latitude_deg.size, np.uint8)
    for (south, west), members in by_square(latitude_deg, longitude_deg, box):
        south = min(south, 89)
        square = _square(south, west)
        if isinstance(square, int):
            found[members] = square
            continue
        row, column = (
            (part * PER_DEGREE).astype(np.int32)
            for part in (latitude_deg[members] - south, east_of(west, longitude_deg[members]))
        )
        row *= PER_DEGREE
        row += column
        found[members] = square.take(row, mode="clip")  # only the north pole lies past the end
    return found
