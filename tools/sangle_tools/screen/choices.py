"""What the user says of a register, by flags or in a layout file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from sangle_tools.screen import headers
from sangle_tools.screen.layout import Field, column_name
from sangle_tools.screen.layout_files import LayoutFile, SkipRule
from sangle_tools.screen.roles import POWERS, ROLES, UNITS, near, parse_role
from sangle_tools.screen.skipping import Skip, among
from sangle_tools.support.output import printable
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.text.delimited import HeaderTest

POSITIONS = re.compile(r"[0-9]+(?:\s*[-,+]\s*[0-9]+)*")
_MOST_COLUMNS = {"lat": 4, "lon": 4, "loss": 9, "status": 9, "ignore": 1_000}
# A flag for one of these takes the place of all that a layout says of them.
_ALTERNATIVES = [{"elevation", "downtilt"}, {*POWERS}]


@dataclass(frozen=True)
class Choices:
    """Each `--column ROLE=COLUMN`, `--assume ROLE=VALUE` and `--where`, the units by kind, and the needs."""

    columns: Sequence[str] = ()
    assumed: Sequence[str] = ()
    units: dict[str, str | None] = field(default_factory=dict)
    where: Sequence[str] = ()
    layout: LayoutFile | None = None
    recognise: bool = True  # the layouts that ship
    both_ways: bool = False
    terrain: bool = False
    mapped: bool = False

    def __post_init__(self) -> None:
        for kind, unit in self.units.items():
            if unit and unit not in UNITS[kind]:
                raise ValueError(
                    f"The unit of {kind} must be one of {', '.join(UNITS[kind])}, but it is {unit!r}."
                )


def _split_flag(flag: str, text: str) -> tuple[str, str | None, str]:
    role, equals, value = text.partition("=")
    if not equals or not value.strip():
        example = 'lat=3 or lat="Site latitude"' if flag == "--column" else "freq_ghz=6"
        raise ValueError(f"{flag} {quoted(text)} must give a role and a value, as in {example}.")
    return *parse_role(role, flag), value.strip()


def header_test(choices: Choices) -> HeaderTest:
    """A header has a name that a flag or the layout gives, or names that are recognised."""
    values = [_split_flag("--column", text)[2] for text in choices.columns]
    values += chain.from_iterable(choices.layout.columns.values()) if choices.layout else ()
    named = {fold(value) for value in values if not POSITIONS.fullmatch(value) and value != "none"} - {""}
    return lambda cells: any(fold(cell) in named for cell in cells) or headers.is_header(cells)


def chosen_fields(choices: Choices, names: list[str] | None, width: int) -> dict[str, Field | None]:
    """The field of each role that a flag or the layout names, or None for one that it turns off."""
    fields: dict[str, Field | None] = {}
    for flag, texts in (("--column", choices.columns), ("--assume", choices.assumed)):
        for text in texts:
            role, unit, value = _split_flag(flag, text)
            if before := fields.get(role) if role == "ignore" else None:
                value = ",".join(str(i + 1) for i in (*before.columns, *columns_in(value, names, width)))
            elif role in fields:
                raise ValueError(f"{flag} {printable(text)}: the {ROLES[role].title} is given twice.")
            try:
                fields[role] = _field(role, unit, value, names, width, assumed=flag == "--assume")
            except ValueError as error:
                raise ValueError(f"{flag} {printable(text)}: {error}.") from None
    if not choices.layout:
        return fields
    flagged = {role for role, place in fields.items() if place}
    replaced = fields.keys() | {role for roles in _ALTERNATIVES if roles & flagged for role in roles}
    for end in ("", "far_"):
        for whole, parts in (("height", ("ground", "mast")), ("position", ("lat", "lon"))):
            replaced |= {end + part for part in parts if end + whole in flagged}
            replaced |= {end + whole for part in parts if end + part in flagged}
    return {
        role: place
        for role, place in _from_layout(choices.layout, names, width, replaced)
        if role not in replaced
    } | fields


def _from_layout(
    layout: LayoutFile, names: list[str] | None, width: int, replaced: set[str]
) -> Iterator[tuple[str, Field | None]]:
    """Of several columns for a role, the first that the file has. A last "none" makes it optional."""
    done = set(replaced)
    for key, candidates in layout.columns.items():
        role, unit = parse_role(key, layout.source)
        for count, value in enumerate(candidates, 1):
            if role in done:
                break
            try:
                place = _field(role, unit, value, names, width)
            except ValueError as error:
                if count == len(candidates):
                    raise ValueError(f"{layout.source} does not fit this register: {key}: {error}.") from None
                continue
            if place or len(candidates) == 1:
                done.add(role)
                yield role, place
    for key, value in layout.assumed.items():
        role, unit = parse_role(key, layout.source)
        yield role, _field(role, unit, value, names, width, assumed=True)


def _field(
    role: str, unit: str | None, value: str, names: list[str] | None, width: int, *, assumed: bool = False
) -> Field | None:
    if assumed:
        if ROLES[role].kind in ("text", "position") and role != "name":
            raise ValueError("only a number can be assumed")
        return Field(unit=unit, assumed=value)
    if value == "none":
        return None
    columns = columns_in(value, names, width)
    if len(columns) > _MOST_COLUMNS.get(near(role), 1):
        raise ValueError(
            "only a coordinate may take several columns, and at most 4; or the losses, which add up"
        )
    return Field(tuple(columns), unit, chosen=True)


def columns_in(value: str, names: list[str] | None, width: int) -> list[int]:
    """The columns that a flag gives by name or by position."""
    if POSITIONS.fullmatch(value):
        spans = [[int(end) for end in span.split("-")] for span in re.split("[,+]", value)]
        if not all(1 <= span[0] <= span[-1] <= width for span in spans):
            raise ValueError(f"the columns are numbered from 1 to {width}")
        return [i for span in spans for i in range(span[0] - 1, span[-1])]
    if not names:
        raise ValueError("no header has that name. Give a position, counted from 1")
    columns = []
    for part in [value] if fold(value) in map(fold, names) else value.split(","):
        matches = [i for i, name in enumerate(names) if name.strip() == part.strip()]
        matches = matches or [i for i, name in enumerate(names) if fold(name) == fold(part)]
        if not matches:
            known = ", ".join(map(quoted, names[:40]))
            raise ValueError(f"no column is named {quoted(part)}. The header has {known}")
        if len(matches) > 1:
            places = " and ".join(str(i + 1) for i in matches)
            raise ValueError(f"columns {places} have that name. Give the position instead")
        columns += matches
    return columns


def where_rules(where: Sequence[str]) -> list[SkipRule]:
    """A row is kept if it has one of the values given for each column, and none of those given with !=."""
    values: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for text in where:
        column, equals, value = text.partition("=")
        if not equals or not column.strip(" !"):
            raise ValueError(f"--where {quoted(text)} must give a column and a value, as in Status=Active.")
        values[column.removesuffix("!").strip(), not column.endswith("!")].append(value.strip())
    return [
        SkipRule(column, tuple(listed), "left out by --where", unless=keeps, skips_empty=True)
        for (column, keeps), listed in values.items()
    ]


def chosen_skips(choices: Choices, names: list[str] | None, width: int) -> list[Skip]:
    layout = choices.layout
    no_value = layout.no_value if layout else frozenset()
    rules: dict[tuple[int, bool], SkipRule] = {}
    for rule in where_rules(choices.where):
        try:
            (column, *_) = columns_in(rule.column, names, width)
        except ValueError as error:
            raise ValueError(f"--where {printable(rule.column)}: {error}.") from None
        before = rules[column, rule.unless].values if (column, rule.unless) in rules else ()
        rules[column, rule.unless] = rule._replace(values=before + rule.values)
    placed = [(column, rule) for (column, _), rule in rules.items()]
    # A layout that ships serves extracts too, which may lack the column. Then every row is screened.
    for rule in layout.skips if layout else ():
        try:
            placed.append((columns_in(rule.column, names, width)[0], rule))
        except ValueError as error:
            if not rule.optional:
                raise ValueError(f"{layout and layout.source} does not fit this register: {error}.") from None
    return [
        Skip(column, f"column {column_name(names, column)}", _test(rule, no_value)) for column, rule in placed
    ]


def _test(rule: SkipRule, no_value: frozenset[str]) -> Callable[[str], str | None]:
    is_listed = among(rule.values)

    def reason_for(cell: str) -> str | None:
        if not rule.skips_empty and (not cell.strip() or cell.strip() in no_value):
            return None
        return rule.reason if is_listed(cell) != rule.unless else None

    return reason_for
