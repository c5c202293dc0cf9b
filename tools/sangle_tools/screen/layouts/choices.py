"""What the user says of a register, by flags or in a layout file."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.layouts.files import LayoutFile, SkipRule
from sangle_tools.screen.layouts.layout import Field
from sangle_tools.screen.layouts.roles import (
    FAR,
    NEAR,
    POWERS,
    ROLES,
    UNITS,
    is_of_either_end,
    key_for,
    parse_role,
    title_of,
)
from sangle_tools.screen.layouts.skipping import Skip, among
from sangle_tools.support.output import printable
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.columns.description import POSITIONS, Column, columns_named, reference
from sangle_tools.tables.columns.ends import twins

Stated = dict[tuple[int, str], Field | None]  # by end and role. None turns a role off

_MOST_COLUMNS = {"lat": 4, "lon": 4, "mast": 2, "gain": 3, "loss": 9, "status": 9, "ignore": 1_000}
# A flag for a role takes the place of what a layout says of these.
_REPLACES = {
    **dict.fromkeys(("elevation", "downtilt"), ("elevation", "downtilt")),
    **dict.fromkeys(POWERS, POWERS),
    **dict.fromkeys(("ground", "mast"), ("height",)),
    **dict.fromkeys(("lat", "lon"), ("position",)),
    "height": ("ground", "mast"),
    "position": ("lat", "lon"),
}


class Flag(NamedTuple):
    """A --column flag that is offered to the user."""

    end: int
    role: str
    unit: str | None
    columns: tuple[Column, ...]

    def __str__(self) -> str:
        given = reference(*self.columns) if self.columns else "none"
        return f"--column {key_for(self.end, self.role, self.unit)}={given}"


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
    basis: Basis = field(default_factory=Basis)

    def __post_init__(self) -> None:
        for kind, unit in self.units.items():
            if unit and unit not in UNITS[kind]:
                raise ValueError(
                    f"The unit of {kind} must be one of {', '.join(UNITS[kind])}, but it is {unit!r}."
                )


def _split_flag(flag: str, text: str) -> tuple[int, str, str | None, str]:
    role, equals, value = text.partition("=")
    if not equals or not value.strip():
        example = 'lat=3 or lat="Site latitude"' if flag == "--column" else "freq_ghz=6"
        raise ValueError(f"{flag} {quoted(text)} must give a role and a value, as in {example}.")
    return *parse_role(role, flag), value.strip()


def named_columns(choices: Choices) -> list[str]:
    """The names that the flags and the layout give."""
    values = [_split_flag("--column", text)[-1] for text in choices.columns]
    values += chain.from_iterable(choices.layout.columns.values()) if choices.layout else ()
    return [value for value in values if not POSITIONS.fullmatch(value) and value != "none"]


def stated_fields(
    choices: Choices, columns: Sequence[Column], offered: Sequence[Flag] = ()
) -> list[dict[str, Field | None]]:
    """For each end, the field of each role that the flags or the layout name, or None if they turn it off."""
    stated = from_flags(choices, columns)
    stated = {key: place for key, place in stated.items() if not is_displaced(key, place, offered)}
    stated |= {
        (one.end, one.role): Field(one.columns, one.unit, chosen=True) if one.columns else None
        for one in offered
    }
    stated = dict(_for_other_end(stated, columns)) | stated
    if layout := choices.layout:
        replaced = {
            (end, other)
            for (end, role), place in stated.items()
            if place
            for other in _REPLACES.get(role, ())
        }
        stated = dict(_from_layout(layout, columns, replaced | stated.keys())) | stated
    return [{role: place for (of, role), place in stated.items() if of == end} for end in (NEAR, FAR)]


def is_displaced(key: tuple[int, str], place: Field | None, offered: Sequence[Flag]) -> bool:
    """Whether a flag that was given must make way for those that are offered."""
    return any(
        (key[0] == flag.end and key[1] in (flag.role, *_REPLACES.get(flag.role, ())))
        or not {*flag.columns}.isdisjoint(place.columns if place else ())
        for flag in offered
    )


def from_flags(choices: Choices, columns: Sequence[Column]) -> Stated:
    stated: Stated = {}
    for flag, texts in (("--column", choices.columns), ("--assume", choices.assumed)):
        for text in texts:
            end, role, unit, value = _split_flag(flag, text)
            try:
                place = _field(role, unit, value, columns, assumed=flag == "--assume")
                if (end, role) in stated and role != "ignore":
                    raise ValueError(f"the {title_of(end, role)} is given twice")
            except ValueError as error:
                raise ValueError(f"{flag} {printable(text)}: {error}.") from None
            before = stated.get((end, role))
            stated[end, role] = Field(before.columns + place.columns) if before and place else place
    return stated


def _for_other_end(stated: Stated, columns: Sequence[Column]) -> Iterator[tuple[tuple[int, str], Field]]:
    """What a flag says of one end holds for the other, unless a flag speaks of that end's column too."""
    taken, paired = {column for place in stated.values() if place for column in place.columns}, twins(columns)
    for (end, role), place in stated.items():
        if not place or not is_of_either_end(role):
            continue
        others = tuple(paired[c] for c in place.columns if c in paired and (c.end or NEAR) == end)
        is_received = role in POWERS and any("rx" in column.marks for column in others)
        has_twin = len(others) == len(place.columns) > 0 and taken.isdisjoint(others) and not is_received
        if has_twin or (place.assumed and end == NEAR and role in ("mast", "gain", "loss")):
            yield (1 - end, role), replace(place, columns=others)


def _from_layout(
    layout: LayoutFile, columns: Sequence[Column], replaced: set[tuple[int, str]]
) -> Iterator[tuple[tuple[int, str], Field | None]]:
    """Of several columns for a role, the first that the file has. A last "none" makes it optional."""
    done = set(replaced)
    for key, candidates in layout.columns.items():
        end, role, unit = parse_role(key, layout.source)
        for count, value in enumerate(candidates, 1):
            if (end, role) in done:
                break
            try:
                place = _field(role, unit, value, columns)
            except ValueError as error:
                if count == len(candidates):
                    raise ValueError(f"{layout.source} does not fit this register: {key}: {error}.") from None
                continue
            if place or len(candidates) == 1:
                done.add((end, role))
                yield (end, role), place
    for key, value in layout.assumed.items():
        end, role, unit = parse_role(key, layout.source)
        if (end, role) not in replaced:
            yield (end, role), _field(role, unit, value, columns, assumed=True)


def _field(
    role: str, unit: str | None, value: str, columns: Sequence[Column], *, assumed: bool = False
) -> Field | None:
    if assumed:
        if ROLES[role].kind in ("text", "position") and role != "name":
            raise ValueError("only a number can be assumed")
        return Field(unit=unit, assumed=value)
    if value == "none":
        return None
    named = columns_named(value, columns)
    if len(named) > _MOST_COLUMNS.get(role, 1):
        raise ValueError(
            "only a coordinate may take several columns, and at most 4; or masts, gains or losses, which "
            "add up"
        )
    return Field(tuple(named), unit, chosen=True)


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


def chosen_skips(choices: Choices, columns: Sequence[Column]) -> list[Skip]:
    layout = choices.layout
    no_value = layout.no_value if layout else frozenset()
    rules: dict[tuple[Column, bool], SkipRule] = {}
    for rule in where_rules(choices.where):
        try:
            (column, *_) = columns_named(rule.column, columns)
        except ValueError as error:
            raise ValueError(f"--where {printable(rule.column)}: {error}.") from None
        before = rules[column, rule.unless].values if (column, rule.unless) in rules else ()
        rules[column, rule.unless] = rule._replace(values=before + rule.values)
    placed = [(column, rule) for (column, _), rule in rules.items()]
    # A layout that ships serves extracts too, which may lack the column. Then every row is screened.
    for rule in layout.skips if layout else ():
        try:
            placed.append((columns_named(rule.column, columns)[0], rule))
        except ValueError as error:
            if not rule.optional:
                raise ValueError(f"{layout and layout.source} does not fit this register: {error}.") from None
    return [Skip(column, _test(rule, no_value)) for column, rule in placed]


def _test(rule: SkipRule, no_value: frozenset[str]) -> Callable[[str], str | None]:
    is_listed = among(rule.values)

    def reason_for(cell: str) -> str | None:
        if not rule.skips_empty and (not cell.strip() or cell.strip() in no_value):
            return None
        return rule.reason if is_listed(cell) != rule.unless else None

    return reason_for
