"""Writing the layout that a screening came to, so that the next file of its kind needs no flags."""

from pathlib import Path
from typing import Any

from sangle_tools.screen.choices import POSITIONS, where_rules
from sangle_tools.screen.layout import Layout
from sangle_tools.screen.layout_files import layout_text
from sangle_tools.screen.register import Register
from sangle_tools.screen.roles import ROLES, near, parse_role
from sangle_tools.support.output import whole_file
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.reader import ReadOptions


def write_layout(path: Path, register: Register, options: ReadOptions) -> None:
    choices = register.choices
    base = choices.layout.document if choices.layout else {}
    columns, assumed = _fields(register.layout)
    # Keep too what was said of a role that is empty, or that serves only with --both-ways.
    taken = {parse_role(key, "")[0] for key in (*columns, *assumed)}
    for saved, flags, earlier in (
        (columns, choices.columns, "columns"),
        (assumed, choices.assumed, "assume"),
    ):
        for key, value in (*(text.split("=", 1) for text in flags), *base.get(earlier, {}).items()):
            role, unit = parse_role(key, "")
            if role not in taken and (value == "none" or role.startswith("far_") or role in ("gain", "loss")):
                saved[f"{role}_{unit.lower()}" if unit else role] = value
                taken.add(role)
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
    with whole_file(path, inputs=register.inputs) as scratch:
        scratch.write_text(layout_text(document), encoding="utf-8", errors="replace", newline="\n")


def _fields(layout: Layout) -> tuple[dict[str, Any], dict[str, Any]]:
    columns: dict[str, Any] = {}
    assumed: dict[str, Any] = {}
    for role, place in ((role, layout.fields[role]) for role in ROLES if role in layout.fields):
        key, unit = role, place.unit
        if place.pair is not None:
            key, unit = role.removesuffix(near(role)) + "position", place.pair
        elif place.downwards:
            key = role.replace("elevation", "downtilt")
        # A unit in the key holds for every row, and a row that states another would be an error.
        if unit and not (place.unit_is_default and f"{role}_unit" in layout.fields):
            key += f"_{unit.lower()}"
        if place.assumed is not None:
            assumed[key] = place.assumed
        elif place.columns:
            columns[key] = _reference(layout.names, place.columns)
    return columns, assumed


def _reference(names: list[str] | None, columns: tuple[int, ...]) -> str | int:
    """By name if that is safe, since a later file may have its columns in another order."""
    folded = list(map(fold, names or ()))
    own = [names[column].strip() for column in columns] if names else []
    is_safe = all(
        folded.count(fold(name)) == 1 and fold(name) not in ("", "none") and not POSITIONS.fullmatch(name)
        for name in own
    )
    if own and is_safe and (len(own) == 1 or "," not in "".join(own)):
        return ",".join(own)
    return ",".join(str(column + 1) for column in columns) if len(columns) > 1 else columns[0] + 1
