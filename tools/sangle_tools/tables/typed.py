"""Tables of numbers whose digits matter, and are therefore kept as text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.tables.numbers import tidy
from sangle_tools.tables.reader import Table, has_column, open_table

_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,25}\.?[0-9]{0,25}|\.[0-9]{1,25})(?:[Ee][+-]?[0-9]{1,3})?")


@dataclass(frozen=True)
class TypedRow:
    line: int
    cells: list[str]  # as in the file
    typed: tuple[str, ...]  # of the columns asked for; empty if one cannot be read
    error: str  # the cause of that, with its place


def as_typed(cell: str, value: float) -> str:
    """The cell's own digits where it has plain ones, since BASIC's rounding depends on them."""
    text = tidy(cell).replace(",", ".")
    return text if _PLAIN.fullmatch(text) and float(text) == value else repr(value).removesuffix(".0")


def read_typed(path: Path, names: Sequence[str]) -> tuple[Table, list[TypedRow]]:
    """The table, for its header, its notes and its errors, and all of its rows."""
    with open_table(path, is_header=has_column(*names)) as table:
        columns = [table.column(name) for name in names]
        rows = []
        for row in table:
            try:
                values = {column: table.number(row, column) for column in columns}
                typed = tuple(as_typed(row.cells[column], value) for column, value in values.items())
                rows.append(TypedRow(row.line, row.cells, typed, ""))
            except ValueError as error:
                rows.append(TypedRow(row.line, row.cells, (), str(error)))
    if not rows:
        raise ValueError(f"{table.name} has a header, but no cases.")
    return table, rows
