"""What a row is: its name, and whether it is a beam of a radio-relay link at all."""

from sangle_tools.screen.columns.header import End
from sangle_tools.screen.columns.words import VALUES, WORDS, has, key_of, unknown_words
from sangle_tools.screen.layouts.layout import Field
from sangle_tools.screen.layouts.skipping import Skip
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column

_NAME = Role(
    "name",
    "name",
    ["name|callsign|site|beam|id|licence [name id licence]"],
    accepts=lambda c: not unknown_words(c),
)


def find(end: End) -> list[Skip]:
    """The columns that may call a row a receiver, a station of another service, or a lapsed licence."""
    found = {
        "name": sorted(_NAME.candidates(end.spare), key=lambda column: column.index)[:1],
        "status": [
            column for column in end.spare if _is_status(column, is_two_ended=end.header.is_two_ended)
        ],
    }
    for role in found.keys() - end.fields.keys() - end.off:
        end.fields |= {role: Field(tuple(found[role]))} if found[role] else {}
    return [
        Skip(
            column,
            _receiver if _is_tx_or_rx(column) else _service if has(column, "service beam") else _reason,
        )
        for column in end.fields.get("status", Field()).columns
    ]


def _reason(cell: str) -> str | None:
    is_receiver = VALUES["role"].get(key_of(cell)) == "rx"
    return "a receiver" if is_receiver else VALUES["skipped"].get(key_of(cell)) or _service(cell)


def _service(cell: str) -> str | None:
    """Here "mobile" is what a link carries."""
    return VALUES["services"].get(key_of(cell))


def _receiver(cell: str) -> str | None:
    return _reason("rx" if key_of(cell) == "r" else cell)


def _is_tx_or_rx(column: Column) -> bool:
    """A lone R could be a repeater, unless the name says otherwise."""
    return {"tx", "rx"} <= column.all_words or column.words == {"t", "r"}


def _is_status(column: Column, *, is_two_ended: bool) -> bool:
    keys = {VALUES["role"].get(key, key) for key in map(key_of, set(column.filled))} - {""}
    if is_two_ended and "rx" in keys:
        return False  # then the other end transmits, which `remarks` tells of
    if _is_tx_or_rx(column):
        return not column.values.size
    if (
        keys
        and len(keys) < 5
        and (
            {"tx", "rx"} <= keys
            or (keys == {"rx"} and not unknown_words(column) and not has(column, "antenna"))
        )
    ):
        return True
    kinds = {"status", "type", "direction", "service"}
    if not column.words & kinds or not column.words - WORDS.harmless <= {
        *kinds,
        "licence",
        "device",
        "record",
    }:
        return False
    # "MO" under "State" is Missouri.
    return column.name.strip().lower() != "state" or any(len(key) > 2 and _reason(key) for key in keys)
