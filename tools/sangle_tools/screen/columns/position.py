"""Where an end stands: a latitude and a longitude, each in one cell or in several, or both in one."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from sangle_tools.screen.columns import signs
from sangle_tools.screen.columns.header import End, Header
from sangle_tools.screen.columns.words import WORDS, has, is_nameless, units_in
from sangle_tools.screen.layouts.layout import NEAR_ORBIT_DEG, Field
from sangle_tools.screen.layouts.roles import ROLES
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.columns.vocabulary import by_spelling

_PARTS = by_spelling({"degrees": "d dg deg", "minutes": "m min minutes mn mm", "seconds": "seconds sc ss"})
_LETTERS = {
    "lat": by_spelling({"N": "n north", "S": "s south"}),
    "lon": by_spelling({"E": "e east", "W": "w o west"}),
}
NOTATION_WORDS = frozenset([*_PARTS, "s"])
_DEGREES = r"(?:d{1,3}|g{1,3}|deg\w*|grad\w*|°)"
_NOTATIONS = {
    "degminsec": rf"{_DEGREES}[.,](?:mm|min\w*?)[.,]?(?:s+|se[ck]\w*)",
    "degmin": rf"{_DEGREES}[.,](?:m+|min\w*)",
    "ddmmss": r"(?:d{2,3}|g{2,3})mmss(?:[.,]s+)?",
    "ddmm": r"(?:d{2,3}|g{2,3})mm(?:[.,]m+)?",
}
_TWO_ANGLES = re.compile(
    r"\d[.,°º :NS-]\s?\d.{0,30}[ ,;/NS]\W?[EWO]?\d+[.,°º :EWO-]\s?\d|\d ?[NS]\W*\d+ ?[EWO]"
)
_ALSO = f"antenna mast position letter x y northing easting {' '.join(NOTATION_WORDS)}"
_POSITION = Role(
    "position",
    "position",
    [f"lat lon [{_ALSO}]", f"position|gps|site [{_ALSO}]"],
    accepts=lambda column: any(map(_TWO_ANGLES.search, column.filled[:50])),
)
_MOST = 0.8  # of a column's cells, since a clerk's column has a stray one


def _has_digits(column: Column) -> bool:
    return not column.holds_only_words and not {*column.filled} <= {"1", "-1", "+1"}


def _notation(column: Column) -> str | None:
    """As in "Latitude (deg.min)"."""
    title = f"{column.heading} {column.name}"
    found = (key for key, form in _NOTATIONS.items() if re.search(rf"(?i)(?<![^\W_]){form}(?![^\W_])", title))
    return next(found, None)


def _part(column: Column, columns: Sequence[Column]) -> str:
    """ "Latitude (deg min sec)" is one cell. Beside lat_m, lat_s is the seconds, and not the south."""
    parts = {_PARTS[word] for word in column.words & _PARTS.keys()}
    if (
        not parts
        and "s" in column.words
        and any(
            other.words & {"m", "min", "minutes"} == other.words - column.words != set() for other in columns
        )
    ):
        return "seconds"
    return parts.pop() if len(parts) == 1 and not _notation(column) else "degrees"


def _role(axis: str, columns: Sequence[Column]) -> Role:
    def accepts(column: Column) -> bool:
        return (not column.filled or _has_digits(column)) and _part(column, columns) == "degrees"

    names = [f"{axis} [{_ALSO} {' '.join(_LETTERS[axis])}]"]
    return Role(axis, ROLES[axis].title, names, ["deg", "gon", "rad"], accepts)


def may_start(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a column may hold a position, or its degrees of latitude, whatever else its name says."""
    is_latitude = "lat" in column.all_words and not column.holds_only_words
    return (is_latitude and _part(column, columns) == "degrees") or bool(_POSITION.fit(column))


def find(end: End) -> None:
    lat, lon = (_role(axis, end.header.columns) for axis in ("lat", "lon"))
    if "position" not in end.stated:
        for role in (lat, lon):
            is_needed = role is lat or end.index or any(c.end for c in end.header.columns if has(c, "lon"))
            end.find([role], asks=bool(is_needed), build=partial(_with_parts, end, role.key))
    if "lat" not in end.fields and end.readings([_POSITION]):
        end.fields.setdefault("position", Field((end.readings([_POSITION])[0].columns["position"],)))
    if place := end.fields.pop("position", None):
        if "position" in end.stated and end.stated & {"lat", "lon"}:
            raise ValueError("--column position gives the latitude or the longitude a second time.")
        order = "".join(word for word in WORDS.words(place.columns[0].name) if word in ("lat", "lon"))
        pair = place.unit or (order if len(order) == 6 else "")
        end.fields |= dict.fromkeys(("lat", "lon"), Field(place.columns, chosen=place.chosen, pair=pair))
    for axis in ("lat", "lon"):
        if column := end.column(axis):
            _read_name(end, axis, column)


def _with_parts(end: End, axis: str, degrees: Column) -> Field:
    """Whole degrees, with the minutes and seconds that have their name or that follow them."""
    columns = [degrees]
    for part in ("minutes", "seconds") if _is_whole(degrees) else ():
        named = [
            column
            for column in (*end.spare, *end.header.columns[columns[-1].index + 1 :][:1])
            if _part(column, end.header.columns) == part and not column.holds_only_words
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


def _read_name(end: End, axis: str, column: Column) -> None:
    """Apply what the name and the cells say of the notation and the hemisphere."""
    place, language = end.fields[axis], end.header.language
    if len(place.columns) == 1 and place.chosen and place.pair is None and not place.unit:
        end.change(axis, columns=_with_parts(end, axis, column).columns)
    letters = {_LETTERS[axis][word] for word in column.words & _LETTERS[axis].keys()}
    is_no_letter = "s" in column.words and (column.words & {"m", "min"} or language == "cs")
    if len(letters) == 1 and place.pair is None and not is_no_letter:
        end.change(axis, letter="E" if "o" in column.words and language in ("de", "nl") else letters.pop())
    end.change(axis, turned=signs.turned_letter(end.header, axis, end.fields[axis]))
    if len(end.fields[axis].columns) > 1 or place.unit or place.pair is not None:
        return
    size = np.median(abs(column.values)) if column.values.size else 0
    is_notice = any(re.fullmatch(rf"\+[0-9]{{{6 + (axis == 'lon')}}}", cell) for cell in column.filled)
    if unit := _notation(column) or min(units_in(column) & {"gon", "rad"}, default=None):
        end.change(axis, unit=unit)
    elif is_notice or (size >= 10_000 and _speaks_of_minutes(column)):
        end.change(axis, unit="ddmmss")
    elif axis == "lon" and size and column.values.min() >= 0 and 180 < column.values.max() <= 360:
        end.change(axis, unit="deg360")


def _speaks_of_minutes(column: Column) -> bool:
    title = f"{column.heading} {column.name}"
    is_spelled = bool({"dms", "gms", "dm"} & {*fold(title).split()} or re.search(r"°\s*['′]", title))
    return is_spelled or has(column, "min minutes") or {"d", "m", "s"} <= column.words


def settle(header: Header, *, is_aimed: bool) -> None:
    """Keep a far end if it has a position or is needed, and ask for what is lacking."""
    near, far, choices = header.near, header.far, header.choices
    found = far.fields.keys() & {"lat", "lon"}
    is_whole = len(found) == 2 and "lon" in near.fields
    if is_whole or choices.both_ways or found & far.stated or (found and not is_aimed):
        needed = [(end, axis) for end in header.ends for axis in ("lat", "lon")]
    else:
        far.drop(*far.fields)
        needed = [(near, "lat"), *[(near, "lon")] * (choices.terrain or choices.mapped)]
        if "lon" in near.fields and len(needed) == 1:
            near.change("lon", idle=True)
    for end, axis in needed:
        end.need(axis)
        if column := end.column(axis):
            signs.find(end, axis)
            _ask_of_notation(end, axis, column)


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


def _ask_of_notation(end: End, axis: str, column: Column) -> None:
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


def doubt(end: End) -> None:
    places = {
        axis: end.fields[axis] for axis in ("lat", "lon") if end.column(axis) and not end.fields[axis].idle
    }
    for axis, place in places.items():
        _doubt_parts(end, axis, place)
        signs.doubt(end, axis)
    every = [(one, axis) for one in end.header.ends for axis in ("lat", "lon") if one.column(axis)]
    bare = [one.flag(axis, *one.fields[axis].columns) for one, axis in every if _is_bare(one.fields[axis])]
    if not end.index and bare and (unit := _likely_notation(*(flag.columns[0] for flag in bare))):
        end.doubt(
            bare[0].columns[0],
            "Column {column} has no fraction over .59. If 49.59 means 49°59', add {flags}. "
            "If it is decimal, add {decimal}.",
            *(flag._replace(unit=unit) for flag in bare),
            is_likely=True,
            decimal=" ".join(str(flag._replace(unit="deg")) for flag in bare),
        )
    if (
        "lat" in places
        and places["lat"].pair == ""
        and not re.search("[A-Za-z]", "".join(places["lat"].columns[0].filled))
    ):
        end.doubt(
            column := places["lat"].columns[0],
            "Column {column} was read with the latitude first. Add {confirm} to confirm that, or {flags}.",
            end.flag("position", column, unit="lonlat"),
            is_likely=True,
            confirm=end.flag("position", column, unit="latlon"),
        )
    # The name of a site stands before its position.
    for name in (
        end.header.beside(end.fields["lat"])[:1] if end.header.is_two_ended and "lat" in places else ()
    ):
        if (
            name.holds_only_words
            and has(name, "site name")
            and not end.fields["lat"].columns[0].marks & {"tx", "rx"}
            and has(name, "tx" if end.index else "rx")
            and not end.header.choices.both_ways
        ):
            end.doubt(name, "Column {column} may mean that the second end transmits. If so, add --both-ways.")
    if end.index:
        _doubt_third_place(end)


def _doubt_parts(end: End, axis: str, place: Field) -> None:
    """Whole degrees may have their minutes and seconds in the next columns, under any name."""
    if place.pair is not None or len(place.columns) > 2 or not _is_whole(place.columns[0]):
        return
    parts, numbers = list(place.columns), end.header.spare
    for column in end.header.columns[parts[-1].index + 1 :][: 3 - len(parts)]:
        if (
            column not in numbers
            or not (is_nameless(column) or column.words - NOTATION_WORDS <= parts[0].words)
            or column.units - {"deg"}
            or not column.values.size
        ):
            break
        if (abs(column.values - 30) <= 30).mean() < _MOST:
            break
        parts.append(column)
    if len(parts) > len(place.columns):
        letter = [
            c
            for c in end.header.columns[parts[-1].index + 1 :][:1]
            if c in numbers and signs.are_in(c, axis, place)
        ]
        what = f"may hold the minutes or seconds of {place.label}, which has whole degrees"
        end.doubt_unused(parts[len(place.columns)], what, end.flag(axis, *parts, *letter), is_likely=True)


def _doubt_third_place(far: End) -> None:
    """The beam may go to a passive repeater."""
    spare = far.header.spare
    lons = {column.all_words - {"lon"}: column for column in spare if has(column, "lon")}
    for column in spare:
        lon = lons.get(column.all_words - {"lat"})
        if lon and column.end is None and column.filled and may_start(column, spare):
            flags = far.flag("lat", column), far.flag("lon", lon)
            far.doubt_unused(
                column, "may be where the beam goes", *flags, is_likely=True, reach_deg=NEAR_ORBIT_DEG
            )
