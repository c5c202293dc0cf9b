"""A candidate's results: cases, with any of the columns that `sangle run` adds."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from sangle_tools.harness.answer import RESULT_COLUMNS, Answer
from sangle_tools.harness.case import Case
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.reader import Row, Table
from sangle_tools.tables.typed import read_typed

# How programs print that they have no number. These are results, which then fail; other text is bad input.
_NO_NUMBER = re.compile(
    r"|[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1\.#\w+)|null|none|#?n/?a|#num!", re.IGNORECASE
)


@dataclass(frozen=True)
class CandidateRow:
    line: int | None  # None where the program ran live
    case: Case
    answer: Answer  # NaN where a column has no number


@dataclass(frozen=True)
class CandidateTable:
    rows: list[CandidateRow]
    columns: list[str]  # those of RESULT_COLUMNS that it has
    notes: list[str] = field(default_factory=list)  # what had to be guessed to read it


@lru_cache(maxsize=64)
def as_word(name: str, text: str) -> str:
    """A zone or an error as the original has it, however another language writes it."""
    if name == "zone":
        return re.sub(r"^(?:ZONE)? ?([1-8])(?: 0)?$", r"ZONE \1", fold(text).upper())
    return "" if _NO_NUMBER.fullmatch(text) or fold(text) in ("0", "false") else text


def _value(table: Table, row: Row, name: str, column: int) -> Any:
    text = table.text(row, column)
    if name in ("zone", "error"):
        return as_word(name, text)
    return math.nan if _NO_NUMBER.fullmatch(text) else table.number(row, column)


def read_candidate(path: Path) -> CandidateTable:
    table = read_typed(path, Case._fields)
    source = table.source
    if bad := list(table.errors.values()):
        raise ValueError(bad[0] + (f" {len(bad) - 1:,} more cannot be read." if bad[1:] else ""))
    columns = {name: column for name in RESULT_COLUMNS if (column := source.find(name)) is not None}
    if not columns.keys() - {"error"}:
        raise ValueError(
            f"{source.name} has no results to judge: add any of the columns zone, kf, sa_rad, eirp_dbw."
        )
    rows = []
    for row, typed in zip(map(Row._make, table.records), table.typed, strict=True):
        values = {name: _value(source, row, name, i) for name, i in columns.items()}
        rows.append(CandidateRow(row.line, Case(*typed), Answer(**values)))
    return CandidateTable(rows, list(columns), source.notes)
