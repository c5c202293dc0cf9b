"""The records of the FCC's tables, whose text fields may hold a line break or the separator itself."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from sangle_tools.support.inputs import will_read
from sangle_tools.support.output import printable
from sangle_tools.tables.archive import Member
from sangle_tools.tables.limits import MAX_LINE_CHARS
from sangle_tools.tables.text.decoding import TextSource


class _Kind(NamedTuple):
    """Fields are counted from 1. Field 2 is always the licence, and field 5 its call sign."""

    fields: dict[str, int | tuple[int, int]]
    least: int  # of the fields that a record has
    texts: tuple[int, ...] = ()  # free text that stands before a field in use
    shape: str = ""  # a pattern for the fields in use, by which to tell where a stray separator is


_NUMBER, _ANGLE = r"-?[0-9]*\.?[0-9]*", r"[0-9]+ [0-9]+ [0-9.]+"
_LINK: dict[str, int | tuple[int, int]] = {
    "path": 7,
    "location": 8,
    "antenna": 9,
    "far_location": 10,
    "far_antenna": 11,
}
_WIDTHS_OF_2015 = {"HD": 50, "LO": 51, "AN": 36, "FR": 29, "PA": 22, "SG": 15}
KINDS = {
    "HD": _Kind({"status": 6}, 7),
    "LO": _Kind(
        {"type": 7, "location": 9, "ground": 19, "lat": (20, 23), "lon": (24, 27)},
        27,
        (12, 43),
        rf".?\|[0-9]+\|{_NUMBER}\|{_ANGLE} [NS]\|{_ANGLE} [EW]",
    ),
    "AN": _Kind(
        {
            "antenna": 7,
            "location": 8,
            "type": 10,
            "mast": 12,
            "tilt": 15,
            "polarisation": 16,
            "azimuth": 19,
            "path": 33,
        },
        19,
        (13, 30),
        rf"[0-9]+\|[0-9]+\|.?\|{_NUMBER}\|{_NUMBER}\|([A-Z][A-Z0-9]*)?\|{_NUMBER}\|[0-9]*",
    ),
    "FR": _Kind({"location": 7, "antenna": 8, "class": 9, "mhz": 11, "upper_mhz": 12, "eirp": 21}, 21),
    "PA": _Kind(_LINK | {"passive": 14, "filed": 18}, 11),
    "SG": _Kind(_LINK | {"segment": 12}, 12),
}


def records(table: str, member: Member, encoding: str | None) -> Iterator[tuple[int, str, list[str] | None]]:
    """Each record's line and text, and its licence, call sign and fields in use, or None if it is broken."""
    with member.open("rb") as stream:
        will_read(member if isinstance(member, Path) else None)
        lines = TextSource(stream, name=printable(str(member)), encoding=encoding).lines()
        head = list(islice(lines, 1_000))
        widths = Counter(line.count("|") + 1 for line in head if line.startswith(f"{table}|"))
        # Later files have more fields than those of 2015, so the commonest width counts, if it is common.
        common = [
            width for width, count in widths.most_common(1) if count > 2 and width >= KINDS[table].least
        ]
        width = common[0] if common else _WIDTHS_OF_2015[table]
        for number, text in _rejoined(chain(head, lines), table, width):
            yield number, text, _fields(table, text.split("|"), width)


def _rejoined(lines: Iterator[str], table: str, width: int) -> Iterator[tuple[int, str]]:
    """A line that starts no record goes on from one that is still short of separators."""
    first, text = 0, ""
    for number, line in enumerate(lines, 1):
        starts = line.startswith(f"{table}|")
        is_short = text.startswith(f"{table}|") and text.count("|") + 1 < width
        if is_short and not starts and len(text) < MAX_LINE_CHARS:
            text += " " + line
        elif line.strip():
            if text:
                yield first, text
            first, text = number, line
    if text:
        yield first, text


def _fields(table: str, cells: list[str], width: int) -> list[str] | None:
    kind, surplus = KINDS[table], len(cells) - width
    if cells[0].strip() != table or len(cells) < kind.least:
        return None
    if surplus <= 0 or not kind.texts:
        is_two = surplus >= kind.least - 1 and any(cell.endswith(table) for cell in cells[width - 1 :])
        return None if is_two else [cells[1].strip(), cells[4].strip(), *_values(cells, kind)]
    # Take the surplus out after each text in turn. A wrong shift spoils the shape, or loses values.
    readings = {tuple(_values(cells[:text] + cells[text + surplus :], kind)) for text in kind.texts}
    sound = [reading for reading in readings if re.fullmatch(kind.shape, "|".join(reading))]
    best = [reading for reading in sound if reading.count("") == min(one.count("") for one in sound)]
    return [cells[1].strip(), cells[4].strip(), *best[0]] if len(best) == 1 else None


def _values(cells: list[str], kind: _Kind) -> list[str]:
    cells = cells + [""] * (max(kind.least, 33) - len(cells))
    return [
        cells[place - 1].strip() if isinstance(place, int) else _angle(cells[place[0] - 1 : place[1]])
        for place in kind.fields.values()
    ]


def _angle(cells: list[str]) -> str:
    """A part that is missing must not let the next one take its place."""
    parts = [cell.strip() for cell in cells]
    return " ".join(part or "?" for part in parts) if any(parts) else ""
