"""Rows as a file has them, before any is taken for the header."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sangle_tools.tables.text.decoding import TextSource
from sangle_tools.tables.text.delimited import Record, Unsplit


class Row(NamedTuple):
    line: int  # in a workbook, the number of the row
    cells: list[str]


@dataclass(frozen=True)
class Source:
    """`size` is in bytes for text and in rows for a sheet, if it is known."""

    name: str
    records: Iterator[Record]
    size: int | None
    text: TextSource | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header: list[str] | None = None  # if it is known, every record is a row, blank or not
    unsplit: Iterator[Unsplit] | None = None  # what `records` is made from
    asides: Sequence[tuple[str, Row]] = ()  # the notes on a workbook's other sheets, each with its sheet
