"""Columns that are told by a word in their name, with their unit beside it: "Distance cumulée (km)"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .numbers import is_number
from .table import Row, Table
from .text import fold, quoted

Found = tuple[int, float | None]  # a column, and the size of its unit if the header states one

# The joint in "DistanceKm", and letters that are no symbol: the d of "d'antenne", the m of "a.m.s.l.".
_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?i:\bd['’]|\ba\.m\.s\.l\b)")


def words(name: str) -> list[str]:
    return fold(_BREAK.sub(" ", name)).split()


@dataclass(frozen=True)
class Quantity:
    name: str
    usual_header: str
    keywords: str
    """One of these words must be in the column's name,"""
    other_things: str
    """and none of these."""
    units: Mapping[str, float | None]
    """For each group of spellings, the size of the unit, or None if this quantity cannot have it."""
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

    def find(self, table: Table, header: Row) -> Found:
        columns = self.columns(header.cells)
        if len(columns) != 1:
            which = " and ".join(quoted(header.cells[i]) for i in columns) or "no column"
            raise table.error(
                header, None, f"{which} could be the {self.name}. Keep one, named {self.usual_header}"
            )
        name = set(words(header.cells[columns[0]]))
        sizes = {size for spellings, size in self.units.items() if name & set(spellings.split())}
        if len(sizes) > 1 or None in sizes:
            known = ", ".join(spellings.split()[0] for spellings, size in self.units.items() if size)
            raise table.error(header, columns[0], f"the {self.name} must be in one of these units: {known}")
        return columns[0], sizes.pop() if sizes else None


def is_header_of(cells: Sequence[str], first: Quantity, second: Quantity) -> bool:
    """Whether a row names both quantities, in different cells."""
    firsts = first.columns(cells)
    seconds = second.columns(cells) if firsts else []
    return bool(seconds) and len({*firsts, *seconds}) > 1


def find_pair(table: Table, first: Quantity, second: Quantity) -> tuple[Found, Found]:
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
