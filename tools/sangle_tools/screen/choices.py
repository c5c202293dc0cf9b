"""What the user says of the columns: --column, --assume and the units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from sangle_tools.screen import headers
from sangle_tools.screen.layout import Field
from sangle_tools.screen.roles import ROLES, UNITS, parse_role
from sangle_tools.tables.delimited import HeaderTest
from sangle_tools.tables.names import fold, quoted

_POSITIONS = re.compile(r"[0-9]+(?:\s*[-,+]\s*[0-9]+)*")


@dataclass(frozen=True)
class Choices:
    """The user's flags: each `--column ROLE=COLUMN` and `--assume ROLE=VALUE`, and the units by kind."""

    columns: Sequence[str] = ()
    assumed: Sequence[str] = ()
    units: dict[str, str | None] = field(default_factory=dict)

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
    """A header has the names given to --column or, if there are none, names that are recognised."""
    values = (_split_flag("--column", text)[2] for text in choices.columns)
    named = {fold(value) for value in values if not _POSITIONS.fullmatch(value) and value != "none"}
    return lambda cells: any(fold(cell) in named for cell in cells) or headers.is_header(cells)


def chosen_fields(choices: Choices, names: list[str] | None, width: int) -> dict[str, Field | None]:
    """The field of each role that a flag names, or None for one that it turns off."""
    fields: dict[str, Field | None] = {}
    for flag, texts in (("--column", choices.columns), ("--assume", choices.assumed)):
        for text in texts:
            role, unit, value = _split_flag(flag, text)
            if role in fields:
                raise ValueError(f"{flag} {text}: the {ROLES[role].title} is given twice.")
            if flag == "--assume":
                fields[role] = Field(unit=unit, assumed=value)
            elif value == "none":
                fields[role] = None
            else:
                try:
                    fields[role] = _field(role, unit, _columns(value, names, width), names)
                except ValueError as error:
                    raise ValueError(f"{flag} {text}: {error}.") from None
    return fields


def _field(role: str, unit: str | None, columns: list[int], names: list[str] | None) -> Field:
    kind = ROLES[role].kind
    if len(columns) > (4 if kind == "coordinate" else 1):
        raise ValueError("only a coordinate may take several columns, and at most 4")
    name = names[columns[0]] if names else ""
    stated = unit or headers.unit_in(name)
    meaning = headers.meaning_of(name)
    letter = meaning.letter if meaning and role.endswith(meaning.role) else ""
    return Field(tuple(columns), stated if stated in UNITS[kind] else None, letter, chosen=True)


def _columns(value: str, names: list[str] | None, width: int) -> list[int]:
    if _POSITIONS.fullmatch(value):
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
