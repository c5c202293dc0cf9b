"""A register's coordinates, in the notations and languages that `tables` leaves to its caller."""

import re
from collections.abc import Sequence
from functools import lru_cache

from sangle_tools.screen.columns.words import VALUES, key_of
from sangle_tools.screen.layouts.layout import Field
from sangle_tools.screen.layouts.roles import NOTATIONS
from sangle_tools.tables.cells.coordinates import parse_latitude, parse_longitude, split_position
from sangle_tools.tables.cells.kinds import Typed, Unreadable
from sangle_tools.tables.cells.numbers import NO_THOUSANDS, tidy

_SIGNS = {"+": 1, "-": -1, "1": 1, "+1": 1, "-1": -1}
_WORDS = {"N": 1, "S": -1, "E": 1, "W": -1, "up": 1, "down": -1}
_WORD = re.compile(r"[^\W\d_º]+")
_BARE = re.compile(r"([^0-9]*)([0-9]+)(?:[.,]([0-9]*))?([^0-9]*)")
_POINT = re.compile(r"(?i)(?:srid=4326;)?point\s*\((.*)\)")


def sign_of(cell: str, axis: str, turned: str = "") -> int | None:
    """1 or -1 for a sign, a hemisphere or, if `axis` is the elevation, up or down."""
    if (text := tidy(cell)) in _SIGNS:
        return _SIGNS[text]
    key = key_of(cell)
    return _WORDS[VALUES[axis][key]] * (-1 if key == turned else 1) if key in VALUES[axis] else None


def join_parts(parts: Sequence[str]) -> str:
    """A coordinate's cells as one."""
    if unreadable := [part for part in parts if isinstance(part, Unreadable)]:
        return unreadable[0]
    filled = [part.strip() for part in parts if part.strip()]
    if 0 < len(filled) < len(parts):  # the seconds must not be taken for minutes
        return Unreadable.of(" ".join(filled), "one of its cells is empty")
    if "-" in filled:
        return Unreadable.of(" ".join(filled), "one of its cells has only a dash")
    return " ".join(filled)


class CoordinateReader:
    def __init__(self, axis: str, place: Field) -> None:
        self._axis, self._place = axis, place
        self._parse = parse_latitude if axis == "lat" else parse_longitude
        # A site has a row for each of its frequencies.
        self._remembered = lru_cache(maxsize=4_096)(self._read)
        self._letter = lru_cache(maxsize=256)(self._letter_of)

    def read(self, cell: str) -> tuple[float, bool]:
        """The angle in the field's unit, and whether it has 60 seconds."""
        if isinstance(cell, Typed) and self._letter(cell.label):
            cell = f"{cell} {cell.label}"
        return self._remembered(str(cell))

    def _read(self, cell: str) -> tuple[float, bool]:
        place, text = self._place, cell
        if place.pair is not None:
            text = self._half(text)
        text = _WORD.sub(lambda word: self._letter(word[0]) or word[0], text)
        if place.unit in ("gon", "rad", "deg360"):
            return NO_THOUSANDS.parse(text) * (-1 if place.letter in ("S", "W") else 1), False
        if place.unit in NOTATIONS:
            text = _spelled_out(text, place.unit)
        if place.letter and not any(map(str.isalpha, text)):
            text = f"{text} {place.letter}"
        try:
            return self._parse(text), False
        except ValueError:
            return self._parse(text, carry=True), True

    def _letter_of(self, word: str) -> str | None:
        key = key_of(word)
        if key not in VALUES[self._axis] or word == "s":  # which may be the seconds
            return None
        return {"s": "N", "o": "E"}[key] if key == self._place.turned else VALUES[self._axis][key]

    def _half(self, text: str) -> str:
        lon_first = self._place.pair == "lonlat"
        if point := _POINT.fullmatch(text.strip()):
            text, lon_first = point[1], True
        first, second = split_position(text)
        if re.search("[NS]", first + second):
            lon_first = not re.search("[NS]", first)
        return second if lon_first == (self._axis == "lat") else first


def _spelled_out(text: str, notation: str) -> str:
    """49.5930 or 495930 as 49 59 30. Any other form speaks for itself."""
    if not (bare := _BARE.fullmatch(tidy(text))):
        return text
    before, whole, fraction, after = (part or "" for part in bare.groups())
    count = 2 if notation in ("degmin", "ddmm") else 4
    if notation.startswith("deg"):
        digits = fraction.ljust(count, "0")
        degrees, digits, rest = whole, digits[:count], digits[count:]
    else:
        whole = whole.zfill(count + 1)
        degrees, digits, rest = whole[:-count], whole[-count:], fraction
    return f"{before}{int(degrees)} {digits[:2]} {digits[2:]}".rstrip() + f".{rest or 0}{after.strip('°')}"
