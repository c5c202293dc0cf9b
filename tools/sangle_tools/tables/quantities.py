"""Columns that are told by a word in their name, with their unit beside it: "Distance cumulée (km)"."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .table import Row, Table
from .text import fold, quoted

_CAMEL_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


def words(name: str) -> list[str]:
    return fold(_CAMEL_JOINT.sub(" ", name)).split()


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

    def columns(self, cells: Sequence[str]) -> list[int]:
        keywords, other_things = set(self.keywords.split()), set(self.other_things.split())
        names = (set(words(cell)) for cell in cells)
        return [i for i, name in enumerate(names) if name & keywords and not name & other_things]

    def find(self, table: Table) -> tuple[int, float | None]:
        """The column in a table with a header, and the size of its unit if the header states one."""
        assert table.header is not None
        assert table.header_line is not None
        header = Row(table.header_line, table.header)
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
