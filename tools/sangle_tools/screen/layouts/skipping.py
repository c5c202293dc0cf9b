"""Rows that are no beam to screen. They stay in the output, with the reason."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from sangle_tools.support.notes import Note, assumption
from sangle_tools.tables.cells.kinds import Unreadable
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import NO_THOUSANDS, is_number
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.text.grid import cells_of


@dataclass(frozen=True)
class Skip:
    """A column, and the reason that a cell of it may give to skip its row."""

    column: Column
    reason_for: Callable[[str], str | None]


def _comparable(text: str) -> object:
    is_plain = (
        is_number(text) and not text.strip().startswith("00") and len(text) < 16 and "e" not in text.lower()
    )
    return NO_THOUSANDS.parse(text) if is_plain else " ".join(text.casefold().split())


def among(values: Collection[str]) -> Callable[[str], bool]:
    """A test of a cell, in which case, padding and the form of a number do not count."""
    wanted = set(map(_comparable, values))
    return lambda cell: _comparable(cell) in wanted


def reasons(skips: Sequence[Skip], rows: Sequence[list[str]]) -> dict[int, Note]:
    """The first reason for each row that has one, by the row's index. Each has the figure `reason`."""
    found: dict[int, Note] = {}
    for skip in reversed(skips):
        cells = cells_of(rows, skip.column.index)
        texts = {
            cell: assumption(
                "{reason} (column {column} is {cell})",
                reason=reason,
                column=skip.column.label,
                cell=quoted(cell),
            )
            for cell in set(cells)
            if (reason := skip.reason_for(cell))
        }
        if texts:
            found |= {
                i: texts[cell]
                for i, cell in enumerate(cells)
                if cell in texts and not isinstance(cell, Unreadable)
            }
    return found
