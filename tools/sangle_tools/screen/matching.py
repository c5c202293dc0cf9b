"""Giving each role a column. What the header and the flags leave open is asked, with the flag to add."""

from dataclasses import replace

from sangle_tools.screen.accounting import account_for_names
from sangle_tools.screen.choices import Choices, chosen_skips
from sangle_tools.screen.companions import find_companions, find_status
from sangle_tools.screen.doubts import raise_doubts
from sangle_tools.screen.draft import Draft
from sangle_tools.screen.layout import Field, Layout
from sangle_tools.screen.recognising import recognise
from sangle_tools.screen.roles import POWERS, ROLES, UNIT_FLAGS, UNITS, near
from sangle_tools.screen.values import split_unit
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.table import Table

_PLACE = ("lat", "lon", "height", "ground", "mast")
_BUDGET = ("tx_power", "gain", "loss")


def find_layout(table: Table, choices: Choices) -> Layout:
    """The layout of a table, or a ValueError with every question that stands in the way."""
    draft = Draft(table, choices)
    if not table.header and not any(place.columns for place in draft.fields.values()):
        raise ValueError(
            f"{table.name} has no header. Give the columns by position, as in\n"
            "  --column lat=1 --column azimuth=2 --column elevation=3 --column height_m=4 --column freq_ghz=5"
        )
    rivals = recognise(draft)
    _drop_unused(draft)
    for role, columns in rivals.items():
        if role in draft.fields and not draft.fields[role].idle:
            flags = " or ".join(draft.flag(role, column) for column in columns)
            draft.questions.append(f"Several columns could be the {ROLES[role].title}. Add {flags}.")
    account_for_names(draft)
    if not draft.checked:
        find_companions(draft)
    _check_complete(draft)
    _settle_units(draft)
    skips = [*chosen_skips(choices, table.header, table.width), *find_status(draft)]
    if not draft.checked and not draft.questions:
        raise_doubts(draft)
    if draft.questions:
        named = [f"{i} {quoted(cell)}" for i, cell in enumerate((table.header or [])[:40], 1) if cell.strip()]
        lines = [f"{table.name} cannot be screened yet.", *(f"- {question}" for question in draft.questions)]
        raise ValueError("\n".join([*lines, f"Its columns are: {', '.join(named)}."] if named else lines))
    ignored = {"ignore": Field(tuple(sorted(draft.ignored)))} if draft.ignored else {}
    return Layout(
        table.header,
        draft.fields | ignored,
        draft.warnings,
        notes=draft.notes,
        title=choices.layout.title if choices.layout else "",
        skips=skips,
        watches=[watch for watch in draft.watches if watch.column in draft.unused()],
        no_value=choices.layout.no_value if choices.layout else frozenset(),
        letters=draft.letters,
        checked=draft.checked,
    )


def _drop_unused(draft: Draft) -> None:
    """Keep one way of giving each height, the flags' first, and a far end only if it has a position."""
    fields, flagged, choices = draft.fields, draft.flagged, draft.choices
    unused = []
    for end in ("", "far_"):
        height, parts = end + "height", {end + "ground", end + "mast"}
        has_parts = parts <= fields.keys() or (choices.terrain and end + "mast" in flagged)
        if has_parts and parts & flagged and height not in flagged:
            unused.append(height)
        elif height in fields:
            unused += parts
        if end + "tx_power" not in fields:
            unused += [end + "gain", end + "loss"]
        elif end + "gain" not in fields and fields.keys() & {end + "eirp", end + "erp"}:
            unused += [end + role for role in _BUDGET]
    far = {f"far_{role}" for role in _PLACE} & fields.keys()
    aimed = {"azimuth", "elevation"} <= fields.keys() and not choices.both_ways
    if not {"far_lat", "far_lon", "lon"} <= fields.keys() and (not far or aimed) and not far & flagged:
        unused += far
        if "lon" in fields and not (choices.terrain or choices.mapped):
            fields["lon"] = replace(fields["lon"], idle=True)
    if not choices.both_ways:
        back = [role for role in fields if role != near(role) and near(role) not in _PLACE]
        unused += [role for role in back if ROLES[role].kind != "text"]
        _tell_of_far_columns(draft, back, has_far_end=bool(far - set(unused)))
    for role in unused:
        place = fields.pop(role, Field())
        draft.explained.update(place.columns if near(role) not in _PLACE or role != near(role) else ())
    for role in [role for role in fields if ROLES[role].kind == "text" and "_" in role]:
        if role.rpartition("_")[0] not in fields:  # a companion of nothing
            draft.explained.update(fields.pop(role).columns)


def _tell_of_far_columns(draft: Draft, roles: list[str], *, has_far_end: bool) -> None:
    if "far_azimuth" in roles and draft.fields["far_azimuth"].columns and not has_far_end:
        column = draft.fields["far_azimuth"].columns[0]
        draft.warnings.append(
            f"The beam back was not screened: column {draft.label(column)} gives its azimuth, but "
            "--both-ways needs the far end's position."
        )
    has_power = bool(draft.fields.keys() & {*POWERS})
    for role in roles:
        for column in draft.fields[role].columns if near(role) in ("freq", *POWERS) else ():
            is_received = role == "far_freq" and "rx" in draft.words(column)
            if not is_received and not (has_far_end and (has_power or role == "far_freq")):
                draft.warnings.append(
                    f"Not screened, because it belongs to the far end: column {draft.label(column)}."
                )


def _check_complete(draft: Draft) -> None:
    fields, choices = draft.fields, draft.choices
    for end in ("", "far_") if choices.terrain else ():
        if end + "mast" in fields and end + "height" not in fields:
            fields.setdefault(end + "ground", Field(unit="m"))
    have = fields.keys() | draft.asked
    has_far = choices.both_ways or bool(have & {"far_lat", "far_lon"})
    needed = ["lat", "freq", *(["lon"] if choices.terrain or choices.mapped else [])]
    for end in ("", "far_"):
        if end + "height" not in have and {end + "ground", end + "mast"} & have:
            needed += [end + "ground", end + "mast"]
        elif not end or (has_far and ("elevation" not in have or choices.both_ways)):
            needed.append(end + "height")
        needed += [end + "gain"] if end + "tx_power" in fields else []
    needed += ["lon", "far_lat", "far_lon"] if has_far else ["azimuth", "elevation"]
    for role in (role for role in ROLES if role in needed and role not in have):
        draft.questions.append(f"No column gives the {ROLES[role].title}. Add {_ways_to_give(draft, role)}.")


def _ways_to_give(draft: Draft, role: str) -> str:
    ways = f"--column {role}=NAME (or a position)"
    if role.endswith("height"):
        return f"{ways}, or --column {role[:-6]}ground=NAME --column {role[:-6]}mast=NAME"
    if role.endswith("mast") and (columns := draft.fields.get(role[:-4] + "ground", Field()).columns):
        return f"{ways}, or {draft.flag(role[:-4] + 'height', *columns)} if that column includes the mast"
    if role.endswith("ground"):
        return f"{ways}, or --terrain with a folder of terrain heights"
    if role == "azimuth":
        return f"{ways}, or the far end with --column far_lat=NAME --column far_lon=NAME"
    example = {"freq": "freq_ghz=6", "elevation": "elevation=0", "gain": "gain_dbi=VALUE"}.get(role)
    return f"{ways}, or one value for every row, as in --assume {example}" if example else ways


def _settle_units(draft: Draft) -> None:
    fields = draft.fields
    for kind, flag in UNIT_FLAGS.items():
        given = draft.choices.units.get(kind)
        of_kind = {
            role: place
            for role, place in fields.items()
            if ROLES[role].kind == kind and (place.columns or place.assumed is not None)
        }
        # The flag is for the power that counts, not for another that was found beside it.
        for role in [role for role in of_kind if _is_spare(draft, role) and not _has_unit(draft, role)]:
            draft.explained.update(of_kind.pop(role).columns)
            for part in _BUDGET if near(role) == "tx_power" else (near(role),):
                draft.explained.update(fields.pop(role.removesuffix(near(role)) + part, Field()).columns)
        bare = {role: place for role, place in of_kind.items() if place.unit is None}
        lacking = [role for role in bare if not _has_unit(draft, role)]
        if given and of_kind and not bare and all(place.unit != given for place in of_kind.values()):
            role, place = next(iter(of_kind.items()))
            advice = (
                f", or add {draft.flag(f'{role}_{given.lower()}', *place.columns)}" if place.columns else ""
            )
            draft.questions.append(
                f"The {ROLES[role].title} is stated in {place.unit}. Leave out {flag} {given}{advice}."
            )
        elif given:
            fields |= {role: replace(place, unit=given, unit_is_default=True) for role, place in bare.items()}
        elif lacking:
            layout = Layout(draft.names, fields, [])
            flags = " or ".join(f"{flag} {unit}" for unit in list(UNITS[kind])[:3] if unit != "km")
            draft.questions.append(
                f"No unit is stated for {' or '.join(map(layout.label, lacking))}. Add {flags}."
            )


def _is_spare(draft: Draft, role: str) -> bool:
    end = role.removesuffix(near(role))
    better = POWERS[: POWERS.index(near(role))] if near(role) in POWERS else ()
    is_own = role in draft.flagged and not draft.checked
    return not is_own and any(end + other in draft.fields for other in better)


def _has_unit(draft: Draft, role: str) -> bool:
    """Whether its name, a column of units or most of its own cells give one."""
    place = draft.fields[role]
    if place.unit or f"{role}_unit" in draft.fields:
        return True
    rows = [row.cells for row in draft.table.sample]
    cells = [
        row[column] for column in place.columns for row in rows if column < len(row) and row[column].strip()
    ]
    cells = cells or [place.assumed or ""]
    return 2 * sum(split_unit(cell, ROLES[role].kind)[1] is not None for cell in cells) > len(cells)
