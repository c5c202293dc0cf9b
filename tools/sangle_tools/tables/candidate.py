"""A candidate's results: a table of cases with any of the columns that `sangle run` adds."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.cases import Case

from .cases import RESULT_COLUMNS, read_cases
from .reader import Row, Table
from .text import fold

# How programs print that they have no number. These are results, which then fail; other text is bad input.
_NO_NUMBER = re.compile(
    r"|[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1\.#\w+)|null|none|#?n/?a|#num!", re.IGNORECASE
)


@dataclass(frozen=True)
class CandidateRow:
    line: int
    case: Case
    values: dict[str, str | float]  # by column; NaN where there is no number


def _value(table: Table, row: Row, name: str, column: int) -> str | float:
    text = table.text(row, column)
    if name == "zone":
        return re.sub(r"^(?:ZONE)? ?([1-8])(?: 0)?$", r"ZONE \1", fold(text).upper())
    if name == "error":
        return "" if _NO_NUMBER.fullmatch(text) or fold(text) in ("0", "false") else text
    return math.nan if _NO_NUMBER.fullmatch(text) else table.number(row, column)


def read_candidate(path: Path) -> list[CandidateRow]:
    table = read_cases(path)
    source, cases = table.source, table.cases()
    columns = {name: column for name in RESULT_COLUMNS if (column := source.find(name)) is not None}
    if not columns.keys() - {"error"}:
        raise ValueError(
            f"{source.name} has no results to judge: add any of the columns zone, kf, sa_rad, eirp_dbw."
        )
    return [
        CandidateRow(
            row.line,
            case,
            {
                name: _value(source, Row(row.line, row.cells), name, column)
                for name, column in columns.items()
            },
        )
        for row, case in zip(table.rows, cases, strict=True)
    ]
