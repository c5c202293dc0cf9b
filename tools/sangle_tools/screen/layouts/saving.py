"""Writing the layout that a screening came to, so that the next file of its kind needs no flags."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sangle_tools.screen.layouts.choices import Choices, where_rules
from sangle_tools.screen.layouts.files import layout_text
from sangle_tools.screen.layouts.layout import Layout
from sangle_tools.screen.layouts.roles import FAR, key_for, parse_role
from sangle_tools.support.output import whole_file
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.columns.description import POSITIONS, Column
from sangle_tools.tables.reader import ReadOptions


def write_layout(path: Path, layout: Layout, choices: Choices, options: ReadOptions) -> None:
    base = choices.layout.document if choices.layout else {}
    columns, assumed = _fields(layout)
    # Keep too what was said of a role that is empty, or that serves only with --both-ways.
    taken = {parse_role(key, "")[:2] for key in (*columns, *assumed)}
    for saved, flags, earlier in (
        (columns, choices.columns, "columns"),
        (assumed, choices.assumed, "assume"),
    ):
        for key, value in (*(text.split("=", 1) for text in flags), *base.get(earlier, {}).items()):
            end, role, unit = parse_role(key, "")
            if (end, role) not in taken and (value == "none" or end == FAR or role in ("gain", "loss")):
                saved[key_for(end, role, unit)] = value
                taken.add((end, role))
    skips = [
        {
            "column": rule.column,
            "is_not" if rule.unless else "is": list(rule.values),
            "reason": rule.reason,
            "empty_too": True,
        }
        for rule in where_rules(choices.where)
    ]
    document = {key: value for key, value in base.items() if key != "recognise"} | {
        "columns": columns,
        "assume": assumed,
        "read": {key: value for key, value in vars(options).items() if value},
        "skip": [*skips, *base.get("skip", ())],
    }
    with whole_file(path) as scratch:
        scratch.write_text(layout_text(document), encoding="utf-8", errors="replace", newline="\n")


def _fields(layout: Layout) -> tuple[dict[str, Any], dict[str, Any]]:
    columns: dict[str, Any] = {}
    assumed: dict[str, Any] = {}
    for end, role, place in layout.fields():
        # A unit in the key holds for every row, and a row that states another would be an error.
        unit = None if place.unit_is_default and f"{role}_unit" in layout.ends[end] else place.unit
        key = key_for(end, "downtilt" if place.downwards else role, unit)
        if place.assumed is not None:
            assumed[key] = place.assumed
        elif place.columns:
            columns[key if place.pair is None else key_for(end, "position", place.pair)] = _reference(
                place.columns
            )
    return columns, assumed


def _reference(columns: Sequence[Column]) -> str | int:
    """By name if that is safe, since a later file may have its columns in another order."""
    names = [column.name.strip() for column in columns]
    is_safe = not any(column.has_namesake for column in columns) and (
        len(names) == 1 or "," not in "".join(names)
    )
    if is_safe and not any(fold(name) in ("", "none") or POSITIONS.fullmatch(name) for name in names):
        return ",".join(names)
    return ",".join(str(column.index + 1) for column in columns) if len(columns) > 1 else columns[0].index + 1
