"""Layouts as TOML files: those that ship here, and the user's own. docs/screen.md has the format."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from sangle_tools.screen.layouts.roles import parse_role
from sangle_tools.support.inputs import will_read
from sangle_tools.support.output import printable
from sangle_tools.tables.cells.names import fold, quoted

FORMAT, FORMAT_VERSION = "sangle-layout", 1
_MOST_BYTES = 1_000_000
# A key of many dotted parts would exhaust the parser's memory, and Python prints no very long number.
_TOO_LONG = re.compile(
    r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){20}|[0-9a-fA-F_]{100}"""
)
# The keys of each table, and the type of each one's value.
_TOP: dict[str, type] = {
    "format": str,
    "format_version": int,
    "title": str,
    "checked": bool,
    "no_value": list,
    "notes": list,
    "columns": dict,
    "assume": dict,
    "read": dict,
    "skip": list,
    "recognise": dict,
    "archive": dict,
}
_READ: dict[str, type] = dict.fromkeys(("sheet", "encoding", "decimal"), str)
_SKIP: dict[str, type] = {
    "column": object,
    "is": list,
    "is_not": list,
    "reason": str,
    "empty_too": bool,
    "optional": bool,
}
_RECOGNISE: dict[str, type] = {"names": list, "width": int, "first_cell": list}
_ARCHIVE: dict[str, type] = {"table": str, "join": list}
_JOIN: dict[str, type] = {"table": str, "on": str, "take": list, "optional": bool}


class SkipRule(NamedTuple):
    column: str
    values: tuple[str, ...]
    reason: str
    unless: bool = False  # the rows to skip are those without one of the values
    skips_empty: bool = False
    optional: bool = False


class Join(NamedTuple):
    table: str
    on: str
    take: tuple[str, ...]
    optional: bool


@dataclass(frozen=True)
class LayoutFile:
    source: str  # as messages name it
    title: str
    checked: bool
    no_value: frozenset[str]
    notes: tuple[str, ...]
    columns: dict[str, tuple[str, ...]]
    assumed: dict[str, str]
    read: dict[str, str]
    skips: tuple[SkipRule, ...]
    recognise: dict[str, Any]
    main_table: str
    joins: tuple[Join, ...]
    path: Path
    document: dict[str, Any]

    def fits(self, header: Sequence[str] | None, rows: Sequence[Sequence[str]]) -> bool:
        if names := self.recognise.get("names"):
            return {fold(str(name)) for name in names} <= set(map(fold, header or ()))
        firsts = self.recognise.get("first_cell", ())
        fitting = sum(len(row) == self.recognise.get("width") and row[0].strip() in firsts for row in rows)
        return header is None and fitting > len(rows) / 2


@cache
def shipped() -> dict[str, LayoutFile]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    return {path.stem: _read(path, f"The layout {path.stem}") for path in paths}


def load_layout(name: str) -> LayoutFile:
    """The layout in a file, or else the one of that name that ships."""
    if not Path(name).is_file() and name.lower() in shipped():
        return shipped()[name.lower()]
    if not Path(name).exists():
        raise ValueError(f"--layout {printable(name)} is no file, nor one of {', '.join(shipped())} or none.")
    will_read(name)
    return _read(Path(name), printable(name))


def _read(path: Path, source: str) -> LayoutFile:
    with path.open("rb") as stream:
        data = stream.read(_MOST_BYTES + 1)
    if len(data) > _MOST_BYTES:
        raise ValueError(f"{source} is past the limit of 1 MB for a layout.")
    try:
        is_wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")  # as Notepad saves "Unicode"
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
        if long := _TOO_LONG.search(text):
            line = text.count("\n", 0, long.start()) + 1
            raise ValueError(
                f"{source}, line {line}: past the limit of 20 parts for a key, or 99 digits for a number."
            )
        document = tomllib.loads(text)
    except UnicodeError:
        raise ValueError(f"{source} is not UTF-8. Save it as that.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"{source} is not TOML: {printable(str(error))}.") from None
    version = document.get("format_version", FORMAT_VERSION)
    if document.get("format", FORMAT) != FORMAT or type(version) is not int or version < 1:
        raise ValueError(
            f'{source} is no layout: one starts with format = "{FORMAT}" and format_version = 1.'
        )
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{source} has format version {version}, but this sangle reads only up to {FORMAT_VERSION}. "
            "Upgrade sangle."
        )
    _check(document, _TOP, source)
    if not any(value for key, value in document.items() if not key.startswith("format")):
        raise ValueError(f"{source} is an empty layout. Write one with --save-layout, or leave out --layout.")
    for key in (*document.get("columns", ()), *document.get("assume", ())):
        parse_role(key, source)
    archive = _check(document.get("archive", {}), _ARCHIVE, f"{source}, [archive]")
    joins = [
        _check(one, _JOIN, f"{source}, a join", "table", "on", "take") for one in archive.get("join", ())
    ]
    return LayoutFile(
        source=source,
        title=printable(document.get("title", path.name)),
        checked=document.get("checked", False),
        no_value=frozenset(_texts(document.get("no_value", []))),
        notes=tuple(map(printable, _texts(document.get("notes", [])))),
        columns={key: _texts(value) for key, value in document.get("columns", {}).items()},
        assumed={key: str(value) for key, value in document.get("assume", {}).items()},
        read=_check(document.get("read", {}), _READ, f"{source}, [read]"),
        skips=tuple(_skip(one, f"{source}, [[skip]]") for one in document.get("skip", ())),
        recognise=_check(document.get("recognise", {}), _RECOGNISE, f"{source}, [recognise]"),
        main_table=archive.get("table", "").lower(),
        joins=tuple(
            Join(one["table"].lower(), one["on"], _texts(one["take"]), one.get("optional", False))
            for one in joins
        ),
        path=path,
        document=document,
    )


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(str, value if isinstance(value, list) else [value]))


def _check(table: object, types: dict[str, type], place: str, *needed: str) -> dict[str, Any]:
    """A mistyped key would be ignored, and the register misread."""
    if not isinstance(table, dict):
        raise ValueError(f"{place} must be a table of keys.")
    for key, value in table.items():
        if key not in types:
            raise ValueError(f"{place}: {quoted(key)} is not a key. The keys are {', '.join(types)}.")
        if not isinstance(value, types[key]):
            wanted = {str: "text", int: "a whole number", bool: "true or false", list: "a list"}
            raise ValueError(f"{place}: {key} must be {wanted.get(types[key], 'a table')}.")
    if missing := [key for key in needed if key not in table]:
        raise ValueError(f"{place} needs {' and '.join(missing)}.")
    return table


def _skip(table: object, place: str) -> SkipRule:
    rule = _check(table, _SKIP, place, "column")
    if ("is" in rule) == ("is_not" in rule):
        raise ValueError(f"{place} needs either is or is_not.")
    return SkipRule(
        str(rule["column"]),
        _texts(rule.get("is", rule.get("is_not"))),
        printable(rule.get("reason", "left out by the layout")),
        "is_not" in rule,
        rule.get("empty_too", False),
        rule.get("optional", False),
    )


def layout_text(document: Mapping[str, Any]) -> str:
    """A layout as TOML, whose strings, numbers and truth values are written as JSON's are."""

    def value(item: object) -> str:
        if isinstance(item, dict):
            return "{ " + ", ".join(pairs(item)) + " }"
        if isinstance(item, list):
            return f"[{', '.join(map(value, item))}]"
        return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")

    def pairs(table: Mapping[str, object]) -> Iterable[str]:
        return (f"{key} = {value(item)}" for key, item in table.items())

    given = {"format": FORMAT, "format_version": FORMAT_VERSION} | {k: v for k, v in document.items() if v}
    lines = [
        *pairs({key: item for key, item in given.items() if key != "skip" and not isinstance(item, dict)})
    ]
    for key, table in given.items():
        lines += ["", f"[{key}]", *pairs(table)] if isinstance(table, dict) else []
    for rule in document.get("skip", ()):
        lines += ["", "[[skip]]", *pairs(rule)]
    return "\n".join([*lines, ""])
