"""A column that gives another its sign: a hemisphere, or up and down. Its values tell it, in any language."""

import re
from collections import Counter

from sangle_tools.screen.columns.coordinates import sign_of
from sangle_tools.screen.columns.header import End, Header
from sangle_tools.screen.columns.words import OTHER_THINGS, VALUES, has, is_nameless, key_of
from sangle_tools.screen.layouts.layout import Field, Watch
from sangle_tools.screen.layouts.roles import ROLES
from sangle_tools.support import notes
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.columns.description import Column

_SIGN_WORDS = "hemisphere sign letter ns ew"
_TOPICS = {"lat": "lat", "lon": "lon", "elevation": "elevation tilt"}
_VAGUE_NAMES = {"x", "y", "region", "zone"}  # of something else, or of a hemisphere
# A letter, the one that confirms its usual sense, the one that betrays the other, and who uses it so.
_TWO_WAYS = {"lat": ("s", "n", "j", ("cs",)), "lon": ("o", "e", "w", ("de", "nl"))}


def _letters(header: Header, place: Field) -> set[str]:
    text = " ".join(cell for column in header.beside(place) for cell in column.filled)
    return {letter.lower() for letter in re.findall(r"(?<![^\W\d])[A-Z](?![^\W\d])", text)}


def turned_letter(header: Header, axis: str, place: Field) -> str:
    """O is east in German and Dutch, and S is north in Czech."""
    (letter, usual, other, languages), found = _TWO_WAYS[axis], _letters(header, place)
    is_turned = letter in found and usual not in found and (other in found or header.language in languages)
    return letter if is_turned else ""


def are_in(column: Column, role: str, place: Field) -> Counter[int]:
    """How often each sign occurs, if that is what the column holds."""
    cells, signs = Counter(column.filled), Counter[int]()
    for cell, count in cells.items():
        signs[sign_of(cell, role, place.turned) or 0] += count
    # A lone "-" is the usual mark for no value, and 1 is any number.
    is_named = has(column, "sign" if cells.keys() == {"-"} else f"{_SIGN_WORDS} {_TOPICS[role]}")
    if signs.pop(0, 0) > 0.2 * cells.total() or not (is_named or cells.keys() - {"-", "1"}):
        return Counter()
    return signs


def _is_unsigned(end: End, role: str) -> bool:
    place = end.fields[role]
    if place.letter or place.downwards or f"{role}_sign" in end.fields.keys() | end.off:
        return False
    words = re.findall(r"[^\W\d_º]+", " ".join(cell for column in place.columns for cell in column.filled))
    return not any(key_of(word) in VALUES[role] and word != "s" for word in set(words))


def _is_of_something_else(column: Column, role: str) -> bool:
    others = {*OTHER_THINGS, "lat", "lon", "tilt", "elevation", "type", "status"} - {"id", "flag"}
    return bool(column.words & others - {*_TOPICS[role].split()})


def find(end: End, role: str) -> None:
    place = end.fields[role]
    beside = end.header.beside(place)
    shared = end.fields.get("lat_sign", Field()).columns  # a quadrant gives both hemispheres
    for column in sorted(
        {*end.spare, *beside} & {*end.header.spare} | {*shared}, key=lambda c: (c not in beside, c.index)
    ):
        is_word = any(map(str.isalpha, column.filled))
        says_sign = has(column, _SIGN_WORDS) and (column in beside or (is_word and role != "elevation"))
        is_named = says_sign or (has(column, _TOPICS[role]) and not column.values.size)
        if (
            is_named
            and not _is_of_something_else(column, role)
            and are_in(column, role, place)
            and _is_unsigned(end, role)
        ):
            end.fields[f"{role}_sign"] = Field((column,))
    # Where only south or down is ever marked, an empty cell is the other.
    if (signs := end.column(f"{role}_sign")) and not are_in(signs, role, place)[1]:
        end.change(f"{role}_sign", letter="+")


def doubt(end: End, role: str) -> None:
    header, place = end.header, end.fields[role]
    if role == "lat" and place.turned and "j" not in _letters(header, place):
        wording = "S in column {column} was read as the Czech sever, north. For south, write J or a minus."
        end.doubt(place.columns[0], wording)
    if not _is_unsigned(end, role) or any(cell.startswith("-") for cell in place.columns[0].filled):
        return
    for column in end.spare:
        is_beside, signs, cells = (
            column in header.beside(place),
            are_in(column, role, place),
            {*column.filled},
        )
        are_letters = all(map(str.isalpha, cells)) and {*map(len, cells)} in ({1}, {2})
        if _is_of_something_else(column, role) and not (
            column.words <= _VAGUE_NAMES and is_beside and are_letters
        ):
            continue
        is_yes_or_no = "J" in cells and header.language in ("de", "nl")
        is_telling = role == "lat" and (are_letters or (signs[1] and signs[-1])) and not is_yes_or_no
        if (signs and (is_beside or is_telling)) or (is_beside and not cells):
            _watch(end, role, column)
        elif role == "lat" and 0 < len(cells) <= 2 and not are_in(column, "lon", place):
            is_next = (
                column.index == max(place.indices) + 1
                and {*map(len, cells)} == {1}
                and are_letters
                and is_nameless(column)
            )
            if is_next or has(column, "hemisphere south ns"):
                end.doubt_unused(column, "may give the hemisphere in unknown words. For south, write S in it")


def _watch(end: End, role: str, column: Column) -> None:
    turned, flag = end.fields[role].turned, end.flag(f"{role}_sign", column)

    def doubt_of(cell: str) -> notes.Note | None:
        if cell.strip() == "-" or sign_of(cell, role, turned) != -1:
            return None
        wording = "{cell} in the unused column {column} may give the sign of the {title}. If so, add {flag}"
        figures = {"cell": quoted(cell), "column": column.label, "title": ROLES[role].title, "flag": flag}
        return notes.doubt(wording, about=column.index, **figures)

    end.header.watches.append(Watch(column.index, doubt_of))
