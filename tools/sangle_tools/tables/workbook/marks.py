"""What a sheet's author sees and the loader does not tell: errors, formats, unsaved formulas, merges."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from sangle_tools.tables.cells.kinds import Unreadable
from sangle_tools.tables.cells.names import quoted

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_UNSHOWN = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].", re.IGNORECASE)  # colours, locales and padding


class Look(NamedTuple):
    """How a number format changes the meaning of a number."""

    percent: bool = False
    hides_hours: bool = False
    label: str = ""


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Marks:
    """Rows are counted from 1, and columns from 0."""

    texts: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    looks: dict[int, dict[int, Look]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[Merge] = field(default_factory=list)


def look_of(number_format: str) -> Look | None:
    """None for a format that only rounds or pads."""
    shown = _UNSHOWN.sub("", number_format)
    code, *others = _LITERAL.sub("", shown).lower().split(";")
    sections = shown.split(";")[:2] if others else [shown]
    # Where negative numbers have a label of their own, as in 0.0"N";0.0"S", the sign says it all.
    labels = {"".join(map("".join, _LITERAL.findall(section))).strip(" °-()") for section in sections}
    label = labels.pop() if len(labels) == 1 and re.search("[0#]|general", code) else ""
    look = Look("%" in code, "m:s" in code and "h" not in code, label if label.isalpha() else "")
    return look if any(look) else None


def unsaved(formula: str) -> Unreadable:
    text = "=" + formula.removeprefix("=")
    return Unreadable.of(
        text,
        f"the formula {quoted(text)} has no saved result to trust. "
        "Open the file in a spreadsheet, recalculate it and save it",
    )
