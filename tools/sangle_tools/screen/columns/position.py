"""Where an end stands: a latitude and a longitude, each in one cell or in several, or both in one."""

import re
from collections.abc import Sequence
from functools import partial

from sangle_tools.screen.columns import notation, signs
from sangle_tools.screen.columns.header import End, Header
from sangle_tools.screen.columns.words import WORDS, has
from sangle_tools.screen.layouts.layout import NEAR_ORBIT_DEG, Field
from sangle_tools.screen.layouts.roles import ROLES
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.columns.vocabulary import by_spelling

_LETTERS = {
    "lat": by_spelling({"N": "n north", "S": "s south"}),
    "lon": by_spelling({"E": "e east", "W": "w o west"}),
}
_TWO_ANGLES = re.compile(
    r"\d[.,°º :NS-]\s?\d.{0,30}[ ,;/NS]\W?[EWO]?\d+[.,°º :EWO-]\s?\d|\d ?[NS]\W*\d+ ?[EWO]"
)
_ALSO = f"antenna mast position letter x y northing easting {' '.join(notation.NOTATION_WORDS)}"


def _has_digits(column: Column) -> bool:
    return not column.holds_only_words and not {*column.filled} <= {"1", "-1", "+1"}


def _has_positions(column: Column) -> bool:
    if has(column, "position lat"):
        return not column.values.size and _has_digits(column)
    return any(map(_TWO_ANGLES.search, column.filled[:50]))


_POSITION = Role(
    "position", "position", [f"lat lon [{_ALSO}]", f"position|gps|site [{_ALSO}]"], (), _has_positions
)


def _are_degrees(columns: Sequence[Column]) -> bool:
    """Whether X and Y are the only position, and have the range and the places of degrees."""
    axes = [(column, 90 if has(column, "y") else 180) for column in columns if has(column, "x y")]
    return (
        len(axes) == 2
        and not any(has(column, "lat") for column in columns)
        and all(column.values.size and (abs(column.values) <= most).all() for column, most in axes)
        and all((column.values != column.values.round(3)).any() for column, _ in axes)
    )


def _role(axis: str, columns: Sequence[Column]) -> Role:
    def accepts(column: Column) -> bool:
        if not has(column, axis):
            return _are_degrees(columns)
        return (not column.filled or _has_digits(column)) and notation.part_of(column, columns) == "degrees"

    names = [f"{axis} [{_ALSO} {' '.join(_LETTERS[axis])}]", f"{'y' if axis == 'lat' else 'x'} [position]"]
    return Role(axis, ROLES[axis].title, names, ["deg", "gon", "rad"], accepts)


def may_start(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a column may hold a position, or its degrees of latitude, whatever else its name says."""
    is_latitude = "lat" in column.all_words and not column.holds_only_words
    return (is_latitude and notation.part_of(column, columns) == "degrees") or bool(_POSITION.fit(column))


def find(end: End) -> None:
    lat, lon = (_role(axis, end.header.columns) for axis in ("lat", "lon"))
    if "position" not in end.stated:
        for role in (lat, lon):
            is_needed = role is lat or end.index or any(c.end for c in end.header.columns if has(c, "lon"))
            end.find([role], asks=bool(is_needed), build=partial(notation.with_parts, end, role.key))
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


def _read_name(end: End, axis: str, column: Column) -> None:
    """Apply what the name and the cells say of the notation and the hemisphere."""
    place, language = end.fields[axis], end.header.language
    if len(place.columns) == 1 and place.chosen and place.pair is None and not place.unit:
        end.change(axis, columns=notation.with_parts(end, axis, column).columns)
    letters = {_LETTERS[axis][word] for word in column.words & _LETTERS[axis].keys()}
    is_no_letter = "s" in column.words and (column.words & {"m", "min"} or language == "cs")
    if len(letters) == 1 and place.pair is None and not is_no_letter:
        end.change(axis, letter="E" if "o" in column.words and language in ("de", "nl") else letters.pop())
    end.change(axis, turned=signs.turned_letter(end.header, axis, end.fields[axis]))
    if len(end.fields[axis].columns) == 1 and not place.unit and place.pair is None:
        end.change(axis, unit=notation.evident_unit(axis, column))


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
            notation.ask(end, axis, column)


def doubt(end: End) -> None:
    for axis in ("lat", "lon"):
        if end.column(axis) and not end.fields[axis].idle:
            notation.doubt_parts(end, axis)
            signs.doubt(end, axis)
    if not (column := end.column("lat")):
        return
    if end.fields["lat"].pair == "" and not re.search("[A-Za-z]", "".join(column.filled)):
        end.doubt(
            column,
            "Column {column} was read with the latitude first. Add {confirm} to confirm that, or {flags}.",
            end.flag("position", column, unit="lonlat"),
            is_likely=True,
            confirm=end.flag("position", column, unit="latlon"),
        )
    name = end.header.beside(end.fields["lat"])[0]  # a site's name stands before its position
    is_open = end.header.is_two_ended and not (end.header.choices.both_ways or column.marks & {"tx", "rx"})
    if (
        is_open
        and name.holds_only_words
        and has(name, "site name")
        and has(name, "tx" if end.index else "rx")
    ):
        end.doubt(name, "Column {column} may mean that the second end transmits. If so, add --both-ways.")
    if end.index:
        _doubt_third_place(end)
    else:
        notation.doubt_digits(end.header)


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
