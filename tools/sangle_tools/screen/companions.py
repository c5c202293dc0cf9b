"""Unused columns that say how to read a used one: its minutes, hemisphere, sign, unit or kind.

Their values tell them, so the language of their names does not matter.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from sangle_tools.screen import headers
from sangle_tools.screen.draft import Draft
from sangle_tools.screen.layout import Field, Watch
from sangle_tools.screen.positions import sign_of
from sangle_tools.screen.roles import ROLES, UNITS, near
from sangle_tools.screen.skipping import Skip, status_reason
from sangle_tools.screen.words import (
    ENDS,
    FILLER,
    HARMLESS,
    KNOWN,
    OTHER_THINGS,
    UNIT_WORDS,
    VALUES,
    key_of,
    unit_of,
)
from sangle_tools.tables.cells.names import quoted

_MOST = 0.8  # of a column's cells, since a clerk's column has a stray one
_SIGN_WORDS = {"hemisphere", "sign", "letter", "ns", "ew"}
_VAGUE_NAMES = {"x", "y", "region", "zone"}  # of something else, or of a hemisphere
_PARTS = headers.PARTS | {"s": "seconds"}
_TOPICS = {"lat": {"lat"}, "lon": {"lon"}, "elevation": {"elevation", "tilt"}}


def find_companions(draft: Draft) -> None:
    for role in draft.placed("coordinate"):
        _find_minutes(draft, role)
    _settle_letters(draft)
    for role in ("lat", "far_lat", "lon", "far_lon", "elevation", "far_elevation"):
        if role in draft.placed("coordinate", "angle") and f"{role}_sign" not in draft.off:
            _find_sign(draft, role)
    for kind in ("length", "angle", "frequency", "power", "gain"):
        _find_units(draft, kind)
    for column in draft.unused():
        if says_kind_of_power(draft, column):
            for role in {"eirp", "erp"} & draft.fields.keys():
                _attach(draft, f"{role}_kind", column)


def _attach(draft: Draft, role: str, column: int) -> None:
    if role not in draft.off:
        draft.fields.setdefault(role, Field((column,)))


def _is_beside(place: Field, column: int) -> bool:
    return min(place.columns) - 1 <= column <= max(place.columns) + 1


def _is_of_end(draft: Draft, column: int, role: str) -> bool:
    """Whether a column's name puts it at the same end of the link as a field's own."""
    own = draft.fields[role].columns[0]
    marks = [draft.words(one) & ENDS for one in (column, own)]
    return draft.heading(column) == draft.heading(own) and (
        marks[0] == marks[1] or (not marks[0] and role == near(role))
    )


def _find_minutes(draft: Draft, role: str) -> None:
    """Whole degrees may have their minutes and seconds in other columns."""
    place = draft.fields[role]
    first = place.columns[0]
    degrees = draft.numbers(first)
    if place.pair is not None or not degrees.size or (degrees % 1 == 0).mean() < _MOST:
        return
    if np.median(abs(degrees)) > 180:  # they are packed, or no degrees
        return
    numeric = [column for column in place.columns if draft.numbers(column).size]
    sixty = [
        c for c in draft.unused() if (n := draft.numbers(c)).size and (abs(n - 30) <= 30).mean() >= _MOST
    ]
    for part in ("minutes", "seconds")[len(numeric) - 1 :]:
        named = [
            column
            for column in draft.unused()
            if part in {_PARTS.get(word) for word in draft.words(column)}
            and near(role) in draft.words(column)
            and draft.numbers(column).size
            and _is_of_end(draft, column, role)
        ]
        if len(named) != 1:
            break
        numeric += named
        letters = [column for column in place.columns if column not in numeric]
        draft.fields[role] = replace(place, columns=(*numeric, *letters))
    following = []
    for column in range(numeric[-1] + 1, numeric[-1] + 4 - len(numeric)):
        is_other = (
            column not in sixty
            or draft.meanings[column]
            or draft.words(column) & {*OTHER_THINGS, "channel"} - {"min", "lat", "lon"}
        )
        if is_other or column in numeric:
            break
        following.append(column)
    if following and not place.idle:
        is_nameless = bool(draft.names) and not draft.name(following[0]).strip()
        last = following[-1] + 1
        has_letter = last in draft.unused() and _signs(draft, last, near(role))
        span = f"{first + 1}-{last + bool(has_letter)}"
        draft.doubt(
            following[0],
            f"is not used, but may hold the {'minutes' if len(numeric) == 1 else 'seconds'} of column "
            f"{draft.label(first)}, which has whole degrees only. If so, add --column {role}={span}.",
            refuse=bool(is_nameless or has_letter) and not place.chosen,
        )


def _settle_letters(draft: Draft) -> None:
    """O is east or west by the language, and S is north in Czech."""
    for axis, letter, opposite, meaning, languages in (
        ("lat", "s", "j", "N", "cs"),
        ("lon", "o", "w", "E", "de nl"),
    ):
        places = [place for role, place in draft.placed("coordinate").items() if near(role) == axis]
        columns = {c for place in places for c in range(min(place.columns) - 1, max(place.columns) + 2)}
        cells = (
            cell for column in columns if 0 <= column < draft.table.width for cell in draft.cells(column)
        )
        found = {word.lower() for cell in cells for word in re.findall(r"(?<![^\W\d])[A-Z](?![^\W\d])", cell)}
        if letter not in found or meaning.lower() in found or all(place.idle for place in places):
            continue
        if opposite in found or draft.language in languages.split():
            draft.letters[letter] = meaning
        if axis == "lat" and letter in draft.letters and opposite not in found:
            draft.warnings.append(
                "S in a latitude was read as the Czech sever, north. For south, write J or a minus."
            )
        elif axis == "lon" and not draft.language and opposite not in found:
            draft.warnings.append("O in a longitude was read as west, as in French. If it is east, write E.")


def _signs(draft: Draft, column: int, axis: str) -> Counter[int]:
    """How often each sign occurs, if that is what the column holds."""
    cells = Counter(draft.cells(column))
    signs: Counter[int] = Counter()
    for cell, count in cells.items():
        signs[sign_of(cell, axis, draft.letters) or 0] += count
    if signs.pop(0, 0) > (1 - _MOST) * cells.total():
        return Counter()
    is_named = bool(draft.words(column) & {*_SIGN_WORDS, *_TOPICS[axis]})
    # A lone "-" is the usual mark for no value, and 1 is any number.
    if cells.keys() == {"-"}:
        return signs if "sign" in draft.words(column) else Counter()
    return signs if is_named or cells.keys() - {"-", "1"} else Counter()


def _find_sign(draft: Draft, role: str) -> None:
    axis, place = near(role), draft.fields[role]
    if f"{role}_sign" in draft.fields:
        _settle_empty_sign(draft, role)
        return
    texts = [cell for column in place.columns for cell in draft.cells(column)]
    has_letters = bool(place.letter) or any(_has_letter(text, axis) for text in texts)
    if has_letters or place.idle or place.downwards:
        return
    for column in draft.unused():
        words, signs = draft.words(column), _signs(draft, column, axis)
        is_beside, on_topic = _is_beside(place, column), bool(words & _TOPICS[axis])
        if words & {*OTHER_THINGS, "tilt", "elevation"} - _TOPICS[axis] - {"id", "flag"}:
            if role == "lat" and signs and is_beside and words <= _VAGUE_NAMES:
                _watch_sign(draft, role, column)
            continue
        if (axis == "elevation" and "type" in words) or (set(draft.cells(column)) == {"-"} and not signs):
            continue
        if not signs and draft.cells(column):
            if role == "lat" and not any(text.startswith("-") for text in texts):
                _doubt_unknown_hemisphere(draft, column)
            continue
        is_word = any(cell.isalpha() for cell in draft.cells(column))
        says_sign = bool(words & _SIGN_WORDS) and (is_beside or (is_word and axis != "elevation"))
        if (on_topic or says_sign) and _is_of_end(draft, column, role):
            if signs and (is_word or words & _SIGN_WORDS or not draft.numbers(column).size):
                _attach(draft, f"{role}_sign", column)
                _settle_empty_sign(draft, role)
                return
        elif (
            draft.meanings[column]
            or any(text.startswith("-") for text in texts)
            or (not is_beside and (role != "lat" or not (is_word or (signs[1] and signs[-1]))))
        ):
            continue
        is_yes_or_no = "J" in draft.cells(column) and draft.language in ("de", "nl")
        if signs[-1] and is_beside and (axis != "elevation" or signs[1]):
            draft.doubt(column, f"is not used, but {_sign_doubt(draft, role, column)}.", refuse=True)
        elif is_beside or on_topic or (signs and not is_yes_or_no):
            _watch_sign(draft, role, column)


def _sign_doubt(draft: Draft, role: str, column: int) -> str:
    return (
        f"may give the sign of the {ROLES[role].title}. If it does, add {draft.flag(f'{role}_sign', column)}"
    )


def _watch_sign(draft: Draft, role: str, column: int) -> None:
    label, letters, doubt = draft.label(column), draft.letters, _sign_doubt(draft, role, column)

    def warning_for(cell: str) -> str | None:
        if cell.strip() == "-" or sign_of(cell, near(role), letters) != -1:
            return None
        return f"{quoted(cell)} in the unused column {label} {doubt}"

    draft.watches.append(Watch(column, warning_for))


def _has_letter(cell: str, axis: str) -> bool:
    return any(key_of(word) in VALUES[axis] and word != "s" for word in re.findall(r"[^\W\d_º]+", cell))


def _doubt_unknown_hemisphere(draft: Draft, column: int) -> None:
    """Its name, or its place and its one or two letters, may tell a hemisphere in words that we lack."""
    words, cells = draft.words(column), set(draft.cells(column))
    is_letter = all(len(cell) == 1 and cell.isalpha() for cell in cells) and not words & KNOWN - {"lat"}
    is_next = column == max(draft.fields["lat"].columns) + 1
    is_named = bool(words & {"hemisphere", "south", "ns"}) and "lon" not in words
    if len(cells) <= 2 and (is_named or (is_letter and is_next)) and not _signs(draft, column, "lon"):
        draft.doubt(
            column,
            "is not used, but may give the hemisphere in words that are not known. Every latitude was read "
            "as north. For south, write S in it.",
        )


def _settle_empty_sign(draft: Draft, role: str) -> None:
    """Where only south or down is ever marked, an empty cell is the other."""
    if (place := draft.fields.get(f"{role}_sign")) and not _signs(draft, place.columns[0], near(role))[1]:
        draft.fields[f"{role}_sign"] = replace(place, letter="+")


def _find_units(draft: Draft, kind: str) -> None:
    fields = draft.placed(kind)
    columns = [column for column in draft.unused() if holds_units(draft, column, kind)] if fields else []
    for column in columns:
        bare = [role for role, place in fields.items() if place.unit is None]
        topic = draft.words(column) - {"unit", "type", "code", *FILLER}
        left = [role for role, place in fields.items() if place.columns[-1] == column - 1]
        named = [role for role, place in fields.items() if topic and topic <= draft.words(place.columns[0])]
        others = [c for c in range(draft.table.width) if c != column and draft.numbers(c).size]
        if named:
            owners = [role for role in named if role in left] or named
        elif topic and any(topic <= draft.words(other) for other in others):
            continue  # the unit of something else
        elif left:
            owners = left
        elif (
            (column - 1 in others and not _may_share_unit(draft, column - 1, kind))
            or topic & OTHER_THINGS
            or not ("unit" in draft.words(column) or _has_long_units(draft, column))
        ):
            continue
        else:
            owners = bare
        if len(columns) == 1 and kind in ("length", "angle") and topic <= {"height", "angle"}:
            owners = [*owners, *bare]
        if {"freq", "upper_freq"} & {*owners}:  # the two edges of a band
            owners = [*owners, *({"freq", "upper_freq"} & {*bare})]
        for role in owners:
            _attach(draft, f"{role}_unit", column)
        units = {unit_of(cell, kind) for cell in draft.cells(column)}
        if not owners and units - {place.unit for place in fields.values()}:
            role = next(iter(fields))
            draft.doubt(
                column,
                f"holds units, but column {draft.label(fields[role].columns[0])} was read in "
                f"{fields[role].unit}. If they are its units, add {draft.flag(role + '_unit', column)}.",
            )


def _may_share_unit(draft: Draft, column: int, kind: str) -> bool:
    """Whether the numbers just before a column of units leave it free to be a used column's too."""
    words = draft.words(column)
    if column not in draft.unused() and column not in draft.explained:
        return True  # they are of another kind
    return "freq" in words if kind == "frequency" else not words & {*KNOWN, *OTHER_THINGS} - HARMLESS


def _has_long_units(draft: Draft, column: int) -> bool:
    return any(len(cell) > 1 for cell in draft.cells(column))


def holds_units(draft: Draft, column: int, kind: str) -> bool:
    cells = Counter(draft.cells(column))
    del cells["-"]
    units = sum(count for cell, count in cells.items() if unit_of(cell, kind) in UNITS[kind])
    if "unit" in draft.words(column):
        return units > 0
    if not _has_long_units(draft, column) and (
        draft.words(column) & {*KNOWN, *OTHER_THINGS} - {*UNIT_WORDS, "type", "freq", "power", "eirp", "erp"}
        or not any(
            place.unit is None and place.columns[-1] == column - 1 for place in draft.placed(kind).values()
        )
    ):
        return False  # a lone M or W is many things
    return units > 0 and units >= min(_MOST * cells.total(), cells.total() - 1)


def says_kind_of_power(draft: Draft, column: int) -> bool:
    """Whether a column says of each row's power if it is e.i.r.p. or e.r.p."""
    keys = [key_of(cell) for cell in draft.cells(column) if cell != "-"]
    least = 1 if draft.words(column) & {"power", "eirp", "erp"} else 3
    known = sum(key in VALUES["power"] and len(key) >= least for key in keys)
    return known > 0 and known >= _MOST * len(keys)


def find_status(draft: Draft) -> list[Skip]:
    """The columns that may call a row a receiver, a mobile station or a licence no longer in force."""
    if "status" not in draft.fields.keys() | draft.off and not draft.checked:
        columns = tuple(column for column in draft.unused() if _is_status(draft, column))
        if columns:
            draft.fields["status"] = Field(columns)
    return [
        Skip(
            column,
            f"column {draft.label(column)}",
            _receiver if _is_tx_or_rx(draft, column) else status_reason,
        )
        for column in draft.fields.get("status", Field()).columns
    ]


def _is_tx_or_rx(draft: Draft, column: int) -> bool:
    """A lone R could be a repeater, unless the name says otherwise."""
    return {"tx", "rx"} <= draft.words(column) or draft.words(column) == {"t", "r"}


def _receiver(cell: str) -> str | None:
    return status_reason("rx" if key_of(cell) == "r" else cell)


def _is_status(draft: Draft, column: int) -> bool:
    words, keys = draft.words(column) - FILLER, set(map(key_of, draft.cells(column))) - {""}
    if _is_tx_or_rx(draft, column):
        return not draft.numbers(column).size
    if words & ENDS - {"a", "1", "near", "tx"} or ("far_lat" in draft.fields and keys & {"rx"}):
        return False  # it may speak of the far end
    if {"tx", "rx"} <= keys and len(keys) < 5:
        return True
    about = {"status", "type", "direction", "site", "licence", "device", "record", "code"}
    if not words & {"status", "type", "direction"} or not words <= about:
        return False
    # "MO" under "State" is Missouri.
    return draft.name(column).strip().lower() != "state" or any(
        len(key) > 2 and status_reason(key) for key in keys
    )
