"""A column, described once: its words, its unit, the end of the link that it is of, and its first values."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.cells.numbers import NO_THOUSANDS
from sangle_tools.tables.columns.vocabulary import PLAIN, UNITS, Vocabulary
from sangle_tools.tables.table import Table

POSITIONS = re.compile(r"[0-9]{1,9}(?:\s*[-,+]\s*[0-9]{1,9})*")
_PLACEHOLDERS = ("", "n/a", "na", "null", "none", "nan", "?")
_UNIT_AFTER = re.compile(rf"(?i)(?<=[0-9]) ?(?:[°º'′’″%]+|min|sec|{'|'.join(UNITS)})$")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    heading: str = ""  # over the name, in a header of two rows
    cells: Sequence[str] = field(default=(), repr=False)  # of the first rows. A placeholder is empty
    vocabulary: Vocabulary = field(default=PLAIN, repr=False)
    has_namesake: bool = False
    end: int | None = None  # 0 or 1, if its name marks it as of one end
    marks: frozenset[str] = frozenset()  # the words that do so

    @cached_property
    def words(self) -> frozenset[str]:
        """Of its own name, less the marks of an end."""
        return frozenset(self.vocabulary.words(self.name)) - self.marks

    @cached_property
    def all_words(self) -> frozenset[str]:
        """Those, with the marks and the heading's."""
        return frozenset(self.vocabulary.words(self.name) + self.vocabulary.words(self.heading))

    @cached_property
    def units(self) -> frozenset[str]:
        """The symbols of those in its name, or else in its heading."""
        own, every = (
            frozenset(UNITS[word].symbol for word in words if word in UNITS)
            for words in (self.words, self.all_words - self.marks)
        )
        return own or every

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def holds_only_words(self) -> bool:
        return bool(self.filled) and not re.search("[0-9#=]", "".join(self.filled))

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """One for each of the first rows, or NaN. All are NaN unless most cells are numbers."""
        known = {}
        for cell in set(self.filled):
            with suppress(ValueError):
                known[cell] = NO_THOUSANDS.parse(_UNIT_AFTER.sub("", cell))
        numbers = np.array([known.get(cell, np.nan) for cell in self.cells], float)
        return numbers if 2 * np.isfinite(numbers).sum() >= len(self.filled) else numbers * np.nan

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The `numbers` that are not NaN."""
        return self.numbers[np.isfinite(self.numbers)]

    @property
    def label(self) -> str:
        """As messages name it, after the word "column"."""
        return quoted(self.name) if self.name.strip() else str(self.index + 1)


def describe(source: Table | Sequence[str], vocabulary: Vocabulary = PLAIN) -> list[Column]:
    """The columns of a table, or of names that have no values."""
    names = source.header or [""] * source.width if isinstance(source, Table) else source
    headings, rows = (source.groups, source.sample) if isinstance(source, Table) else ([], [])
    counts = Counter(map(fold, names))
    columns = []
    for i, name in enumerate(names):
        texts = (row.cells[i].strip(' "\xa0') if i < len(row.cells) else "" for row in rows)
        cells = ["" if text.lower() in _PLACEHOLDERS else text for text in texts]
        heading = headings[i] if i < len(headings) else ""
        columns.append(Column(i, name, heading, cells, vocabulary, counts[fold(name)] > 1))
    return columns


def columns_named(text: str, columns: Sequence[Column]) -> list[Column]:
    """The columns that a flag gives, by name or by position. The ValueError leaves the flag to the caller."""
    if POSITIONS.fullmatch(text):
        spans = [[int(end) for end in span.split("-")] for span in re.split("[,+]", text)]
        if not all(1 <= span[0] <= span[-1] <= len(columns) for span in spans):
            raise ValueError(f"the columns are numbered from 1 to {len(columns)}")
        if len(spans) > len(columns):
            raise ValueError("it names columns more than once")
        return [column for span in spans for column in columns[span[0] - 1 : span[-1]]]
    if not any(column.name for column in columns):
        raise ValueError("no header has that name. Give a position, counted from 1")
    named = []
    for part in [text] if any(fold(column.name) == fold(text) for column in columns) else text.split(","):
        matches = [column for column in columns if column.name.strip() == part.strip()]
        matches = matches or [column for column in columns if fold(column.name) == fold(part)]
        if not matches:
            known = ", ".join(quoted(column.name) for column in columns[:40])
            raise ValueError(f"no column is named {quoted(part)}. The header has {known}")
        if len(matches) > 1:
            places = " and ".join(str(column.index + 1) for column in matches)
            raise ValueError(f"columns {places} have that name. Give the position instead")
        named += matches
    return named


def reference(*columns: Column) -> str:
    """Columns as a flag gives them: by a name that any shell passes, or else by position."""
    name, first = columns[0].name.strip(), columns[0].index
    if len(columns) == 1 and not columns[0].has_namesake and re.fullmatch(r"[^\W\d][\w ()\[\]./°-]*", name):
        return name if re.fullmatch(r"\w+", name) else f'"{name}"'
    if len(columns) > 1 and all(column.index == first + i for i, column in enumerate(columns)):
        return f"{first + 1}-{first + len(columns)}"
    return ",".join(str(column.index + 1) for column in columns)
