"""A field's unit: from its flag, its name, a column of units, its cells, or the flag for its kind."""

import re
from collections import Counter

from sangle_tools.screen.columns.frequency import evident_unit
from sangle_tools.screen.columns.header import End, Header
from sangle_tools.screen.columns.values import split_unit
from sangle_tools.screen.columns.words import OTHER_THINGS, WORDS, has, is_nameless, unit_of, units_in
from sangle_tools.screen.layouts.layout import ANY_BAND_DEG, Field, Fields
from sangle_tools.screen.layouts.roles import POWERS, ROLES, UNIT_FLAGS, UNITS
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.columns.description import Column


def settle(header: Header) -> None:
    for end in header.ends:
        for role, place in list(end.fields.items()):
            if place.columns and not place.idle and ROLES[role].kind != "text":
                _read_name(end, role, place)
        for kind in ("length", "angle", "frequency", "power", "gain"):
            _find_column(end, kind)
        # The flag is for the power that counts, not for another that was found beside it.
        for role in [role for role in POWERS if role in end.fields][1:]:
            if not _has_unit(end, role) and (role not in end.stated or header.is_checked):
                end.drop(role, *(("gain", "loss") if role == "tx_power" else ()))
    for kind in UNIT_FLAGS:
        _fill_in(header, kind)


def _of_kind(end: End, kind: str) -> Fields:
    return {
        r: place for r, place in end.fields.items() if ROLES[r].kind == kind and place.label != "the terrain"
    }


def _read_name(end: End, role: str, place: Field) -> None:
    column, kind = place.columns[0], ROLES[role].kind
    known, is_given = UNITS[kind].keys(), place.chosen and place.unit is not None
    key = "downtilt" if place.downwards else role
    if kind in ("angle", "coordinate") and {"grad", "gr"} & {*fold(column.name).split()}:
        is_german = end.header.language in ("de", "nl") or "Grad" in column.name or len(place.columns) > 1
        if is_german and not is_given:  # elsewhere, a grad is a gon
            end.change(role, unit="deg")
        elif not is_given:
            deg, gon = (end.flag(key, column, unit=unit) for unit in ("deg", "gon"))
            end.ask(
                f"Column {column.label} may be in degrees or gons. Add {deg}, or {gon} if a circle has 400."
            )
        return
    units = units_in(column) - (UNITS["frequency"].keys() if kind == "power" else set())
    if column.words.isdisjoint(unit.lower() for unit in units):  # the heading's may be that of other columns
        units = units & known if column.heading else units
    if kind == "coordinate" or not units or units == {place.unit}:
        return
    if is_given:
        if not end.header.is_checked:
            wording = "Column {column} was read in {unit}, as given, though its name says otherwise."
            end.doubt(column, wording, reach_deg=ANY_BAND_DEG, unit=place.unit)
    elif units == {"percent"} and role == "elevation":
        flag = end.flag(key, column, unit="percent")
        end.ask(f"Column {column.label} is in per cent. If that is the rise in 100 on the level, add {flag}.")
    elif len(units) == 1 and units <= known - {"percent"}:
        end.change(role, unit=units.pop())
    else:
        end.ask(
            f"Column {column.label} names a unit that the {ROLES[role].title} cannot have. "
            f"Convert it to {' or '.join(list(known)[:3])}, and rename it."
        )
    if kind == "length" and len({frozenset(part.units) for part in place.columns}) > 1:
        end.ask(f"The {place.label} have different units. Convert one.")


def holds_units(column: Column, kind: str) -> bool:
    cells = Counter(cell for cell in column.filled if cell != "-")
    units = sum(count for cell, count in cells.items() if unit_of(cell, kind) in UNITS[kind])
    return units > 0 and (has(column, "unit") or units >= min(0.8 * cells.total(), cells.total() - 1))


def _find_column(end: End, kind: str) -> None:
    """A column of units belongs to the field that it names or follows, or else to those that have none."""
    header, fields = end.header, {role: place for role, place in _of_kind(end, kind).items() if place.columns}
    bare = [role for role, place in fields.items() if place.unit is None]
    kinds = {place.indices[-1] + 1: ROLES[role].kind for role, place in end.fields.items() if place.columns}
    shared = [header.near.column(f"{role}_unit") for role in fields if end.index]
    columns = [
        column
        for column in dict.fromkeys([*header.spare, *filter(None, shared)])
        if fields and not column.values.size and holds_units(column, kind)
        if kinds.get(column.index) == kind
        or (column.end in (None, end.index) and not holds_units(column, kinds.get(column.index, "text")))
    ]
    for column in columns:
        topic = column.words - WORDS.harmless - {"unit", "type", "id"}
        left = [role for role, place in fields.items() if place.indices[-1] == column.index - 1]
        named = [role for role, place in fields.items() if topic and topic <= place.columns[0].words]
        before = header.columns[column.index - 1]
        follows_other = (
            column.index and before in header.spare and before.values.size and not has(before, "freq")
        )
        is_others = topic and any(topic <= other.words and other.values.size for other in header.columns)
        if not has(column, "unit") and max(map(len, column.filled)) == 1:  # a lone M or W is many things
            owners = [role for role in left if role in bare and (is_nameless(column) or named)]
        elif named or (left and not is_others):
            owners = [role for role in named if role in left] or named or left
        else:
            owners = [] if follows_other or is_others or topic & OTHER_THINGS else bare
        if owners and (
            kind == "frequency" or (len(columns) == 1 and topic <= {"height", "angle"} and kind != "power")
        ):
            owners = [*owners, *(role for role in bare if role != "bandwidth")]
        for role in {f"{role}_unit" for role in owners} - end.off:
            end.fields.setdefault(role, Field((column,)))


def _has_unit(end: End, role: str) -> bool:
    """Whether its name, a column of units or most of its own cells give one."""
    place = end.fields[role]
    if place.unit or f"{role}_unit" in end.fields:
        return True
    rows = [row.cells for row in end.header.table.sample]
    cells = [row[i] for i in place.indices for row in rows if i < len(row) and row[i].strip()] or [
        place.assumed or ""
    ]
    return 2 * sum(split_unit(cell, ROLES[role].kind)[1] is not None for cell in cells) > len(cells)


def _fill_in(header: Header, kind: str) -> None:
    given, flag = header.choices.units.get(kind), UNIT_FLAGS[kind]
    fields = [(end, role, place) for end in header.ends for role, place in _of_kind(end, kind).items()]
    if given and fields and all(place.unit not in (None, given) for *_, place in fields):
        end, role, place = fields[0]
        advice = f", or add {end.flag(role, *place.columns, unit=given)}" if place.columns else ""
        end.ask(f"The {ROLES[role].title} is stated in {place.unit}. Leave out {flag} {given}{advice}.")
    lacking = []
    for end, role, place in fields:
        if given and not place.unit:
            end.change(role, unit=given, unit_is_default=True)
        elif _has_unit(end, role):
            continue
        elif role in ("freq", "upper_freq") and (unit := evident_unit(place)):
            end.change(role, unit=unit, unit_is_default=True)
        else:
            lacking.append(place.label)
    if lacking:
        flags = " or ".join(f"{flag} {unit}" for unit in list(UNITS[kind])[:3] if unit != "km")
        header.questions.append(f"No unit is stated for {' or '.join(lacking)}. Add {flags}.")


def doubt(end: End) -> None:
    """A point that was taken as decimal, for want of anything in the file against it."""
    table = end.header.table
    for place in end.fields.values() if not table.decimal_mark else ():
        for column in place.columns if place.unit in ("m", "ft", "W", "kW", "mW", "kHz", "MHz") else ():
            style, cell = (
                table.number_style(column.index),
                next(filter(re.compile("[.,]").search, column.filled), ""),
            )
            if style.comma == style.point == "decimal" and "." in cell:
                end.doubt(
                    column,
                    "{cell} in column {column} was read with a decimal point. Add --decimal point if so, or "
                    "else --decimal comma.",
                    reach_deg=ANY_BAND_DEG,
                    cell=quoted(cell),
                )
