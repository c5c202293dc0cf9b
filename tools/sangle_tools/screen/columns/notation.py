"""How a coordinate is written: in parts, or with minutes that pass for decimal digits."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from sangle_tools.screen.columns import signs
from sangle_tools.screen.columns.header import End, Header
from sangle_tools.screen.columns.words import has, is_nameless, units_in
from sangle_tools.screen.layouts.layout import Field
from sangle_tools.screen.layouts.roles import ROLES
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.columns.vocabulary import by_spelling

_PARTS = by_spelling({"degrees": "d dg deg", "minutes": "m min minutes mn mm", "seconds": "seconds sc ss"})
NOTATION_WORDS = frozenset([*_PARTS, "s"])
_DEGREES = r"(?:d{1,3}|g{1,3}|deg\w*|grad\w*|°)"
_NOTATIONS = {
    "degminsec": rf"{_DEGREES}[.,](?:mm|min\w*?)[.,]?(?:s+|se[ck]\w*)",
    "degmin": rf"{_DEGREES}[.,](?:m+|min\w*)",
    "ddmmss": r"(?:d{2,3}|g{2,3})mmss(?:[.,]s+)?",
    "ddmm": r"(?:d{2,3}|g{2,3})mm(?:[.,]m+)?",
}
_MOST = 0.8  # of a column's cells, since a clerk's column has a stray one


def _notation(column: Column) -> str | None:
    """As in "Latitude (deg.min)"."""
    title = f"{column.heading} {column.name}"
    found = (key for key, form in _NOTATIONS.items() if re.search(rf"(?i)(?<![^\W_]){form}(?![^\W_])", title))
    return next(found, None)


def part_of(column: Column, columns: Sequence[Column]) -> str:
    """Degrees, minutes or seconds. Beside lat_m, lat_s is the seconds, and not the south."""
    parts = {_PARTS[word] for word in column.words & _PARTS.keys()}
    differences = ([_PARTS.get(word) for word in other.words - column.words] for other in columns)
    if not parts and "s" in column.words and any(one == ["minutes"] for one in differences):
        return "seconds"
    return parts.pop() if len(parts) == 1 and not _notation(column) else "degrees"


def with_parts(end: End, axis: str, degrees: Column) -> Field:
    """Whole degrees, with the minutes and seconds that have their name or that follow them."""
    columns = [degrees]
    for part in ("minutes", "seconds") if _is_whole(degrees) else ():
        named = [
            column
            for column in (*end.spare, *end.header.columns[columns[-1].index + 1 :][:1])
            if part_of(column, end.header.columns) == part and not column.holds_only_words
            if has(column, axis) or (column.index == columns[-1].index + 1 and column.words <= NOTATION_WORDS)
        ]
        if not named:
            break
        columns.append(min(named, key=lambda column: abs(column.index - columns[-1].index - 0.6)))
    return Field(tuple(columns))


def _is_whole(column: Column) -> bool:
    values = abs(column.values)
    return not column.filled or bool(
        values.size and (values % 1 == 0).mean() >= _MOST and np.median(values) <= 180
    )


def evident_unit(axis: str, column: Column) -> str | None:
    """The unit or notation of a single column, if its name or its cells leave no doubt of it."""
    size = np.median(abs(column.values)) if column.values.size else 0
    is_notice = any(re.fullmatch(rf"\+[0-9]{{{6 + (axis == 'lon')}}}", cell) for cell in column.filled)
    if unit := _notation(column) or min(units_in(column) & {"gon", "rad"}, default=None):
        return unit
    if is_notice or (size >= 10_000 and _speaks_of_minutes(column)):
        return "ddmmss"
    runs_east = size and column.values.min() >= 0 and 180 < column.values.max() <= 360
    return "deg360" if axis == "lon" and runs_east else None


def _speaks_of_minutes(column: Column) -> bool:
    title = f"{column.heading} {column.name}"
    is_spelled = bool({"dms", "gms", "dm"} & {*fold(title).split()} or re.search(r"°\s*['′]", title))
    return is_spelled or has(column, "min minutes") or {"d", "m", "s"} <= column.words


def _is_bare(place: Field) -> bool:
    """Whether it is one column of numbers that nothing says how to read."""
    is_plain = len(place.columns) == 1 and not place.unit and place.pair is None
    return is_plain and bool(place.columns[0].values.size)


def _hundredths(*columns: Column) -> np.ndarray:
    return np.unique(np.round(abs(np.concatenate([column.values for column in columns])) % 1 * 100, 6))


def _likely_notation(*columns: Column) -> str | None:
    """By chance, 12 pairs of digits are all under 60 once in 450 times. Sites nearby share their minutes."""
    degrees, hundredths = {int(value) for column in columns for value in column.values}, _hundredths(*columns)
    seconds = np.unique(np.round(hundredths % 1 * 100, 3))
    if hundredths.max() < 60 and seconds.max() < 60 and len(seconds) >= 8 and (seconds % 10).any():
        return "degminsec"
    return (
        "degmin"
        if hundredths.max() < 60 and len(hundredths) >= 12 and len(degrees) >= 3 + len(columns)
        else None
    )


def ask(end: End, axis: str, column: Column) -> None:
    if end.header.is_checked or not _is_bare(end.fields[axis]):
        return
    flag = partial(end.flag, axis, column)
    if np.median(abs(column.values)) > ROLES[axis].high:
        works = [
            f"If {example} means 45°30', add {flag(unit=unit)}."
            for unit, example in (("ddmmss", "453000"), ("ddmm", "4530.0"))
            if np.isfinite(end.values(axis, Field((column,), unit))).sum() >= _MOST * column.values.size
        ]
        end.ask(" ".join([f"Column {column.label} is not in degrees.", *works, "A grid must be converted."]))
    elif _speaks_of_minutes(column) and 0 < _hundredths(column).max() < 60:
        end.ask(
            f"Column {column.label} speaks of minutes, but holds decimal numbers. If 49.59 means 49°59', add "
            f"{flag(unit='degmin')}, or {flag(unit='degminsec')} if seconds follow. If it is decimal, add "
            f"{flag(unit='deg')}."
        )


def doubt_digits(header: Header) -> None:
    every = [(end, axis) for end in header.ends for axis in ("lat", "lon") if end.column(axis)]
    bare = [end.flag(axis, *end.fields[axis].columns) for end, axis in every if _is_bare(end.fields[axis])]
    if bare and (unit := _likely_notation(*(flag.columns[0] for flag in bare))):
        header.near.doubt(
            bare[0].columns[0],
            "Column {column} has no fraction over .59. If 49.59 means 49°59', add {flags}. "
            "If it is decimal, add {decimal}.",
            *(flag._replace(unit=unit) for flag in bare),
            is_likely=True,
            decimal=" ".join(str(flag._replace(unit="deg")) for flag in bare),
        )


def doubt_parts(end: End, axis: str) -> None:
    """Whole degrees may have their minutes and seconds in the next columns, under any name."""
    place, spare = end.fields[axis], end.header.spare
    if place.pair is not None or len(place.columns) > 2 or not _is_whole(place.columns[0]):
        return
    parts = list(place.columns)
    for column in end.header.columns[parts[-1].index + 1 :][: 4 - len(parts)]:
        is_unnamed = is_nameless(column) or column.words - NOTATION_WORDS <= parts[0].words
        are_sixtieths = column.values.size and (abs(column.values - 30) <= 30).mean() >= _MOST
        is_part = len(parts) < 3 and is_unnamed and are_sixtieths and column.units <= {"deg"}
        if column in spare and (
            is_part or (len(parts) > len(place.columns) and signs.are_in(column, axis, place))
        ):
            parts.append(column)
        if not (is_part and column in spare):
            break
    if len(parts) > len(place.columns):
        what = f"may hold the minutes or seconds of {place.label}, which has whole degrees"
        end.doubt_unused(parts[len(place.columns)], what, end.flag(axis, *parts), is_likely=True)
