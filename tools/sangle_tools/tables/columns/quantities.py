"""Columns that are told by a word in their name, with their unit beside it: "Distance cumulée (km)"."""

from collections.abc import Sequence
from dataclasses import dataclass

from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.vocabulary import UNITS, words
from sangle_tools.tables.table import Row, Table

Located = tuple[int, float | None]  # a column, and the size of its unit if the header states one


@dataclass(frozen=True)
class Quantity:
    name: str
    usual_header: str
    keywords: str
    """One of these words must be in the column's name,"""
    other_things: str
    """and none of these."""
    units: str
    """The symbols of the units that it may have."""
    weak_keywords: str = ""
    """Words that count only if no column has a keyword."""

    def columns(self, cells: Sequence[str]) -> list[int]:
        names = [set(words(cell)) for cell in cells]
        possible = [i for i, name in enumerate(names) if name.isdisjoint(self.other_things.split())]
        strong, weak = (
            [i for i in possible if not names[i].isdisjoint(keywords.split())]
            for keywords in (self.keywords, self.weak_keywords)
        )
        return strong or weak

    def find(self, table: Table, header: Row) -> Located:
        columns = self.columns(header.cells)
        if len(columns) != 1:
            which = " and ".join(quoted(header.cells[i]) for i in columns) or "no column"
            raise table.error(
                header, None, f"{which} could be the {self.name}. Keep one, named {self.usual_header}"
            )
        units = {UNITS[word] for word in words(header.cells[columns[0]]) if word in UNITS}
        units = {unit for unit in units if unit.kind in ("length", "angle", "ratio")}
        if len(units) > 1 or any(unit.symbol not in self.units.split(", ") for unit in units):
            raise table.error(
                header, columns[0], f"the {self.name} must be in one of these units: {self.units}"
            )
        return columns[0], units.pop().size if units else None


def is_header_of(cells: Sequence[str], first: Quantity, second: Quantity) -> bool:
    """Whether a row names both quantities, in different cells."""
    firsts = first.columns(cells)
    seconds = second.columns(cells) if firsts else []
    return bool(seconds) and len({*firsts, *seconds}) > 1


def find_pair(table: Table, first: Quantity, second: Quantity) -> tuple[Located, Located]:
    """The columns of two quantities: by the header or, if there is none, the first and the second."""
    if table.header is not None and table.header_line is not None:
        header = Row(table.header_line, table.header)
        return first.find(table, header), second.find(table, header)
    if table.sample and not is_number((row := table.sample[0]).cells[0]):
        raise table.error(
            row,
            None,
            f"{quoted(row.cells[0])} is not a number, and no header names the {first.name} and the "
            f"{second.name}. Name the columns {first.usual_header} and {second.usual_header}",
        )
    if table.width < 2:
        raise ValueError(f"{table.name} needs two columns: the {first.name} and the {second.name}.")
    return (0, None), (1, None)
