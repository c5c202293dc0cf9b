"""An open table: its header, its rows, and errors that name the place. `reader` is the guide."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice, product
from operator import itemgetter
from typing import TypeVar

from sangle_tools.tables.cells.kinds import Typed, Unreadable
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.cells.numbers import NumberStyle, evidence, is_number, without_unit
from sangle_tools.tables.columns.vocabulary import UNITS, words
from sangle_tools.tables.header import HEADER_SEARCH_ROWS, UNIT, Top, find_header, guess_header
from sangle_tools.tables.limits import MAX_COLUMNS, MAX_HELD_BYTES, MAX_HELD_CELLS, MAX_LINE_CHARS
from sangle_tools.tables.source import Row, Source
from sangle_tools.tables.text.delimited import SPACES, HeaderTest, Record, Unsplit, usual_width
from sangle_tools.tables.text.grid import Grid

__all__ = ["Row", "Table"]

_SAMPLE_ROWS = 1_000
_SAMPLE_CHARS = 8_000_000
_ERROR_VALUE = re.compile(r"#(?:#+|N/A|[A-ZÉ/0]+[!?])")
_BLOCK_BYTES = 4_000_000
_FEW_ROWS = 8

T = TypeVar("T")


class Table:
    def __init__(
        self,
        source: Source,
        *,
        is_header: HeaderTest | None,
        comments: bool,
        decimal_mark: str | None,
        has_flags: bool,
    ) -> None:
        self.source = source
        self.name = source.name
        self._comments = comments
        self.decimal_mark = decimal_mark
        self._has_flags = has_flags
        self._styles: dict[int | None, NumberStyle] = {}

        if source.header:
            top = Top(_first_rows(source.records), header=source.header, line=1)
        elif head := _first_rows(self._filled(source.records, drop_comments=False)):
            top = (
                find_header(head, is_header, is_spaced=source.delimiter == SPACES) if is_header else Top(head)
            )
        else:
            raise ValueError(f"{self.name} is empty.")
        self._take(top)

    def _take(self, top: Top) -> None:
        self.header: list[str] | None = top.header
        self.header_line, self.preamble = top.line, top.preamble
        self.groups = top.groups
        """The heading over each name, from the row above the header. It runs on to the next heading."""
        self.groups_are_merged = top.groups_are_merged
        """Whether merged cells tell where each heading ends."""
        self._usual_width = usual_width(row.cells for row in top.rows if not row.cells[0].startswith("#"))
        self.width = len(self.header) if self.header else self._usual_width
        self.sample: list[Row] = [row for row in top.rows if not self._is_comment(row.cells)]

    def guess_header(self) -> None:
        """For a table in which no row passed the test."""
        self._take(guess_header(self.sample))

    def _filled(self, records: Iterator[Record], *, drop_comments: bool) -> Iterator[Record]:
        in_sheet = self.source.text is None
        for record in records:
            line, cells = record
            if len(cells) > MAX_COLUMNS:
                raise self.error(Row(*record), None, f"more than the limit of {MAX_COLUMNS:,} columns")
            if in_sheet and max(map(len, cells), default=0) > MAX_LINE_CHARS:
                raise self.error(Row(line, cells), None, "a cell is longer than the limit of 1 MB")
            is_usual = cells and cells[0][:1].isalnum()  # most rows need no closer look
            if not is_usual and (self._is_left_out(cells) if drop_comments else _is_blank(cells)):
                continue
            yield record

    def _is_comment(self, cells: list[str]) -> bool:
        first = cells[0].strip()
        if self.source.header or not first.startswith(("#", "```")):
            return False
        if not "".join(cells[1:]).strip():
            return not (self.source.text is None and _ERROR_VALUE.fullmatch(first))
        if not self._comments or (_ERROR_VALUE.fullmatch(first) and len(cells) == self.width):
            return False
        return first == "#" or first.startswith("# ") or len(cells) != self.width

    def records(self) -> Iterator[Record]:
        """The rows as plain tuples, which is faster."""
        rest = self.source.records
        return chain(self.sample, rest if self.source.header else self._filled(rest, drop_comments=True))

    def blocks(self, most_rows: int) -> Iterator[tuple[list[int], Sequence[list[str]]]]:
        """The same rows as lists of their lines and of their cells, which may be a `Grid`: faster still."""
        source, delimiter = self.source, self.source.delimiter or ""
        is_text = source.unsplit is not None and not source.header and delimiter in ",;|\t"
        pending: Iterator[Unsplit] = source.unsplit if is_text and source.unsplit else source.records
        for start in range(0, len(self.sample), most_rows):
            head = self.sample[start : start + most_rows]
            yield [row.line for row in head], [row.cells for row in head]
        while block := self._next_block(pending, most_rows):
            lines, items = (list(map(itemgetter(part), block)) for part in (0, 1))
            if is_text and (isinstance(items[0], str) or isinstance(items[-1], str)):
                grid = Grid(items, delimiter, self.width)
                if grid.is_regular and not any(map(self._is_left_out, grid.unusual_rows())):
                    yield lines, grid
                    continue
            records = ((line, row.split(delimiter) if isinstance(row, str) else row) for line, row in block)
            if kept := list(records if source.header else self._filled(records, drop_comments=True)):
                yield list(map(itemgetter(0), kept)), list(map(itemgetter(1), kept))

    def batches(self, rows: Iterator[T], most_rows: int) -> Iterator[list[T]]:
        """`rows` are this table's, or are made from them one by one."""
        most_rows = min(most_rows, _BLOCK_BYTES // 4 // max(self.width, 1))
        while batch := self._next_block(rows, most_rows):
            yield batch

    def all_records(self, most_rows: int) -> list[Record]:
        """For a job that cannot stream."""
        records, cells, text = list[Record](), 0, self.source.text
        for record in self.records():
            records.append(record)
            cells += len(record[1])
            if len(records) > most_rows:
                raise ValueError(f"{self.name} has more than the limit of {most_rows:,} rows. Split it.")
            if cells > MAX_HELD_CELLS or (text and text.bytes_read > MAX_HELD_BYTES):
                raise ValueError(
                    f"{self.name} has more than the limit of {MAX_HELD_CELLS:,} cells, or of "
                    f"{MAX_HELD_BYTES // 10**6} MB. Leave out the columns that are not needed, or split it."
                )
        return records

    def _next_block(self, rows: Iterator[T], most_rows: int) -> list[T]:
        """Long rows come in smaller blocks."""
        text = self.source.text
        block: list[T] = []
        last_byte = text.bytes_read + _BLOCK_BYTES if text else 0
        while not (text and text.bytes_read > last_byte) and (
            more := list(islice(rows, min(_FEW_ROWS, most_rows - len(block))))
        ):
            block += more
        return block

    def _is_left_out(self, cells: list[str]) -> bool:
        return _is_blank(cells) or self._is_comment(cells)

    def __iter__(self) -> Iterator[Row]:
        return map(Row._make, self.records())

    @property
    def notes(self) -> list[str]:
        """What was guessed. An encoding may show only at the end of the file, so ask after the last row."""
        text = self.source.text
        if text is None or not text.guessed:
            return []
        advice = "name the encoding with --encoding" if self._has_flags else "save the file as UTF-8"
        return [f"{self.name} is not UTF-8, and was read as {text.encoding}. If that is wrong, {advice}."]

    def find(self, *names: str) -> int | None:
        """The index of the column with the first of these names that is there, or else with a synonym."""
        for plain, name in product((fold, words), names):
            matches = [i for i, cell in enumerate(self.header or ()) if plain(cell) == plain(name)]
            if len(matches) > 1:
                raise ValueError(
                    f"{self.name}, line {self.header_line}: columns {matches[0] + 1} and {matches[1] + 1} "
                    f"are both named {quoted(name)}. Rename or delete one."
                )
            if matches:
                return matches[0]
        return None

    def column(self, *names: str) -> int:
        """As `find`, for a column that must be there."""
        index = self.find(*names)
        if index is not None:
            return index
        first = self.header or (self.sample[0].cells if self.sample else [])
        seen = ", ".join(map(quoted, first[:20])) + (", ..." if len(first) > 20 else "")
        where = (
            f"The header, on line {self.header_line},"
            if self.header
            else "No header was found: the first row"
        )
        raise ValueError(f"{self.name} has no column {quoted(names[0])}. {where} has {seen or 'nothing'}.")

    def label(self, column: int) -> str:
        """A column as messages name it."""
        if self.header and column < len(self.header) and self.header[column].strip():
            return f"column {quoted(self.header[column])}"
        return f"column {column + 1}"

    def error(self, row: Row, column: int | None, cause: str) -> ValueError:
        """An error to raise, which names the file, the line and, if given, the column."""
        place = f"{self.name}, line {row.line}" + ("" if column is None else f", {self.label(column)}")
        return ValueError(f"{place}: {cause.rstrip('.')}.")

    def overflow(self, cells: Sequence[str]) -> str | None:
        """The cause, if a row has too many cells to trust that they stand under the right names."""
        if len(cells) <= self.width:
            return None
        # Empty cells at the end are harmless if most rows have them, or if a shift would have filled one.
        if not "".join(cells[self.width :]).strip(' "') and (
            len(cells) == self._usual_width or self._last_column_is_full
        ):
            return None
        return (
            f"{len(cells)} cells where {'the header has' if self.header else 'most have'} {self.width}, "
            f"so they may have shifted; a cell that holds {self.source.delimiter!r} needs quotes"
        )

    def shortfall(self, cells: Sequence[str]) -> str | None:
        """What to say of a row that ends before the last named column."""
        if len(cells) >= self._named_width:
            return None
        return f"{len(cells)} cells where {'the header has' if self.header else 'most have'} {self.width}"

    @cached_property
    def _named_width(self) -> int:
        return max((i + 1 for i, name in enumerate(self.header or ()) if name.strip()), default=self.width)

    @cached_property
    def often_ends_early(self) -> bool:
        """Whether the last column is empty in several rows, so that a short row need not have shifted."""
        last = self._named_width - 1
        return sum(len(row.cells) <= last or not row.cells[last].strip() for row in self.sample) > 1

    @cached_property
    def footnotes(self) -> list[Row]:
        """The lines of words under a short table, after an empty one."""
        rows = self.sample if len(self.sample) < _SAMPLE_ROWS - HEADER_SEARCH_ROWS and self.width > 2 else []
        filled = ((i, [cell for cell in row.cells if cell.strip()]) for i, row in enumerate(rows))
        end = max(
            (i + 1 for i, cells in filled if sum(map(is_number, cells)) > 1 or len(cells) > 3), default=0
        )
        return rows[end:] if 0 < end < len(rows) and rows[end].line > rows[end - 1].line + 1 else []

    def looks_like_data(self, cells: Sequence[str]) -> bool:
        return len(cells) == self.width and sum(map(is_number, cells)) > 2

    @cached_property
    def _last_column_is_full(self) -> bool:
        return all(len(row.cells) >= self.width and row.cells[self.width - 1].strip() for row in self.sample)

    def number_style(self, column: int | None = None) -> NumberStyle:
        """How a column, or the table as a whole, writes its numbers."""
        if self.decimal_mark:
            return NumberStyle.stated(self.decimal_mark)
        if column not in self._styles:
            cells = (
                row.cells[column] for row in self.sample if column is not None and column < len(row.cells)
            )
            self._styles[column] = NumberStyle.inferred(
                evidence(cells),
                self._evidence,
                semicolons=self.source.delimiter == ";",
                advice="add --decimal point or --decimal comma" if self._has_flags else "",
            )
        return self._styles[column]

    @cached_property
    def _evidence(self) -> set[str]:
        return evidence(cell for row in self.sample for cell in row.cells)

    def text(self, row: Row, column: int) -> str:
        """A cell without its padding."""
        return self.parse(row, column, lambda cell: cell.strip())

    def number(self, row: Row, column: int) -> float:
        """A cell as a finite number, whatever the file's decimal mark. In a column of per cent, 20% is 20."""
        style, unit = self.number_style(column), self._units.get(column)

        def parse(cell: str) -> float:
            label = fold(cell.label) if isinstance(cell, Typed) else ""
            if label in UNITS and unit in UNITS and UNITS[label].symbol != UNITS[unit].symbol:
                raise ValueError(
                    f"{quoted(cell)} is shown in {UNITS[label].symbol}, against the column's name"
                )
            return style.parse(without_unit(cell, unit) if unit else cell)

        return self.parse(row, column, parse)

    @cached_property
    def _units(self) -> dict[int, str]:
        units = {}
        for i, name in enumerate(map(str.split, map(fold, self.header or ()))):
            if any(word in UNITS and UNITS[word].symbol == "%" for word in name):
                units[i] = "percent"
            elif name and UNIT.fullmatch(name[-1]):
                units[i] = name[-1]
        return units

    def parse(self, row: Row, column: int, parser: Callable[[str], T]) -> T:
        """A cell through `parser`, whose ValueError is given its place."""
        if cause := self.overflow(row.cells):
            raise self.error(row, None, cause)
        cell = row.cells[column] if column < len(row.cells) else ""
        if isinstance(cell, Unreadable):
            raise self.error(row, column, cell.cause)
        try:
            return parser(cell)
        except ValueError as error:
            raise self.error(row, column, str(error)) from None


def _is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip(' \t\xa0\0"')


def _first_rows(records: Iterator[Record]) -> list[Row]:
    rows, size = [], 0
    for line, cells in islice(records, _SAMPLE_ROWS):
        rows.append(Row(line, cells))
        size += sum(map(len, cells)) + 8 * len(cells)
        if size > _SAMPLE_CHARS:
            break
    return rows
