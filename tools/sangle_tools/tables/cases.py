"""Tables of cases, and of results in the form that `sangle run` prints."""

import re
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.cases import Case
from sangle_tools.output import warn

from .numbers import tidy
from .reader import Table, has_column, open_table

RESULT_COLUMNS = ("zone", "kf", "sa_rad", "eirp_dbw", "error")
_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,25}\.?[0-9]{0,25}|\.[0-9]{1,25})(?:[Ee][+-]?[0-9]{1,3})?")


@dataclass(frozen=True)
class CaseRow:
    line: int
    cells: list[str]  # as in the file
    case: Case | None
    error: str  # with its place, where `case` is None


@dataclass(frozen=True)
class CaseTable:
    source: Table  # for its header, its numbers and its errors; its rows are spent
    rows: list[CaseRow]

    def cases(self) -> list[Case]:
        """For commands that cannot go on past a bad row: stops at the first, with the count."""
        if bad := [row for row in self.rows if row.case is None]:
            raise ValueError(bad[0].error + (f" {len(bad) - 1:,} more cannot be read." if bad[1:] else ""))
        return [row.case for row in self.rows if row.case is not None]


def as_typed(cell: str, value: float) -> str:
    """The cell's own digits where it has plain ones, since BASIC's rounding depends on them."""
    text = tidy(cell).replace(",", ".")
    return text if _PLAIN.fullmatch(text) and float(text) == value else repr(value).removesuffix(".0")


def read_cases(path: Path) -> CaseTable:
    with open_table(path, is_header=has_column(*Case._fields)) as table:
        columns = [table.column(name) for name in Case._fields]
        rows = []
        for row in table:
            try:
                values = {column: table.number(row, column) for column in columns}
                case = Case(*(as_typed(row.cells[column], value) for column, value in values.items()))
                rows.append(CaseRow(row.line, row.cells, case, ""))
            except ValueError as error:
                rows.append(CaseRow(row.line, row.cells, None, str(error)))
        for note in table.notes:
            warn(note)
    if not rows:
        raise ValueError(f"{table.name} has a header, but no cases.")
    return CaseTable(table, rows)
