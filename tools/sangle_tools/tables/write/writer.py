"""Writing tables as CSV, TSV, xlsx or JSON, so that text stays text and a file appears whole.

    with open_writer(path, header) as writer:   # a path of None is standard output
        writer.write_rows(rows)

A list in place of the path takes the header and the rows. A cell is text, a number, a truth value or None.
Floats keep their full precision; NaN is left empty.
"""

import datetime
import json
import math
import operator
import re
import shutil
import sys
import tempfile
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import accumulate, compress, count, groupby, repeat
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from sangle_tools.support.output import printable, whole_file
from sangle_tools.tables.cells.kinds import Typed
from sangle_tools.tables.text.grid import Grid, six_decimals

Cell = str | float | int | bool | None
Numbers = NDArray[np.float64]

KINDS = ("csv", "tsv", "xlsx", "json")
_XLSX_ROWS = 1_048_576
_XLSX_CELL_CHARS = 32_767
# A sign may begin a number, or a coordinate such as -33 30 0: no spreadsheet can calculate with those.
# It may not begin -33-30-0, which would turn into -63.
_FORMULA = re.compile(
    r"[ \t\r\n\xa0]*(?:[=@＝＠＋－]|"
    r"""[+-](?![0-9., \xa0\u202f°º'"′″’]*(?:(?<=[0-9])[eE][+-]?[0-9]+|(?<![+-])[NSEWO])? *\Z))"""
)


def _doubtful_starts(delimiter: str, text: str) -> list[str]:
    """Patterns for a cell that may be a formula: it starts with a sign, and is no plain negative number.

    Each starts with plain characters, which are found far faster than a set of them.
    """
    signs = [re.escape(sign) for sign in "+=@＝＠＋－ \r\n\xa0\t" if sign != delimiter and sign in text]
    return [delimiter + start for start in (*signs, rf"-(?![0-9.]+{delimiter})")]


class Writer(Protocol):
    def write_rows(self, rows: Iterable[Sequence[Cell]]) -> None: ...


def safe_text(text: str) -> str:
    """`text`, with an apostrophe before it if a spreadsheet would run it as a formula."""
    return text if text[:1].isalnum() or not _FORMULA.match(text) else "'" + text


def kind_of(path: Path | None, kind: str | None = None) -> str:
    """The format to write: the one given, or that of the file's suffix, or CSV."""
    suffix = path.suffix.lower().lstrip(".") if path else ""
    if kind is None and suffix in ("xls", "ods", "xlsm", "xlsb", "html", "pdf"):
        raise ValueError(
            f"Cannot write {printable(str(path))}: end its name with .csv, .tsv, .xlsx or .json."
        )
    return kind or (suffix if suffix in KINDS else "csv")


def unique_names(names: Iterable[str]) -> list[str]:
    """The names as keys: a blank one becomes column_3, and a repeated one name_2."""
    names = [name if name.strip() else f"column_{i}" for i, name in enumerate(names, 1)]
    keys: dict[str, None] = {}
    for name in names:
        key, number = name, 1
        while key in keys or (number > 1 and key in names):
            number += 1
            key = f"{name}_{number}"
        keys[key] = None
    return list(keys)


@contextmanager
def open_writer(
    path: Path | list[list[Cell]] | None,
    header: Sequence[str],
    *,
    kind: str | None = None,
    byte_order_mark: bool = False,
    json_format: str = "sangle-table",
) -> Iterator[Writer]:
    """Start a table. The file takes its place only if the block succeeds, and never that of an input."""
    if isinstance(path, list):
        path.append(list(header))
        yield SimpleNamespace(write_rows=path.extend)
        return
    kind = kind_of(path, kind)
    with ExitStack() as stack:
        scratch = stack.enter_context(whole_file(path)) if path else None
        if kind == "xlsx":
            if scratch is None:
                raise ValueError("A workbook cannot go to standard output. Name a file with -o.")
            yield stack.enter_context(_xlsx(scratch, header))
            return
        stream: IO[str] = sys.stdout
        if scratch:
            encoding = "utf-8-sig" if byte_order_mark and kind != "json" else "utf-8"
            stream = stack.enter_context(scratch.open("w", encoding=encoding, newline=""))
        if kind == "json":
            as_json = JsonWriter(stream, header, json_format)
            yield as_json
            as_json.close()
        else:
            yield CsvWriter(stream, header, delimiter="\t" if kind == "tsv" else ",")
        stream.flush()


class CsvWriter:
    def __init__(self, stream: IO[str], header: Sequence[str], *, delimiter: str = ",") -> None:
        self._stream = stream
        self._delimiter = delimiter
        self._needs_quotes = re.compile(rf'[{delimiter}"\r\n]')
        self.write_rows([header])

    def write_rows(self, rows: Iterable[Sequence[Cell]]) -> None:
        for _, alike in groupby(rows, len):
            columns = map(_csv_texts, zip(*alike, strict=True))
            self.write_text_rows(list(zip(*columns, strict=True)))

    def write_text_rows(
        self, rows: Sequence[Sequence[str]], more: Sequence[Sequence[str] | Numbers] = ()
    ) -> None:
        """The fast way, for rows that are all text. `more` has further columns: text, or arrays of numbers.

        Those are written with six decimals.
        """
        parts: list[Sequence[str]] = [self._lines(rows)]
        for is_numbers, columns in groupby(more, lambda column: isinstance(column, np.ndarray)):
            if is_numbers:
                table = np.column_stack([np.asarray(column) for column in columns])
                parts.append(six_decimals(table, self._delimiter))
            else:
                parts += map(self._column, cast("Iterable[Sequence[str]]", columns))
        lines = map(self._delimiter.join, zip(*parts, strict=True))
        self._stream.write("\n".join([*lines, ""]))

    def _lines(self, rows: Sequence[Sequence[str]]) -> list[str]:
        """Searching all the rows at once finds the few that need care."""
        delimiter = self._delimiter
        if isinstance(rows, Grid) and rows.delimiter == delimiter:
            lines, careful = rows.lines.copy(), set(rows.split_rows)
        else:
            lines = list(map(delimiter.join, rows))
            counts = map(str.count, lines, repeat(delimiter))
            careful = set(compress(count(), map(operator.ge, counts, map(len, rows))))
        text = delimiter + delimiter.join(lines) + delimiter
        patterns = [*_doubtful_starts(delimiter, text), *(mark for mark in '"\r\n' if mark in text)]
        starts = [found.start() for pattern in patterns for found in re.finditer(pattern, text)]
        ends = list(accumulate(len(line) + 1 for line in lines)) if starts else []
        doubtful = {bisect_right(ends, start) for start in starts} - {len(rows)}
        for i in careful - doubtful:
            lines[i] = (
                delimiter.join(map(self._cell, rows[i]))
                if "\n" in "".join(rows[i])
                else self._parted(rows[i])
            )
        for i in doubtful:
            lines[i] = delimiter.join(map(self._cell, rows[i]))
        return [line or '""' for line in lines] if "" in lines else lines

    def _parted(self, cells: Sequence[str]) -> str:
        """A row whose only trouble is the delimiter in a cell."""
        return self._delimiter.join([f'"{cell}"' if self._delimiter in cell else cell for cell in cells])

    def _column(self, cells: Sequence[str]) -> Sequence[str]:
        changed = {cell: text for cell in set(cells) if (text := self._cell(cell)) != cell}
        return list(map(changed.get, cells, cells)) if changed else cells

    def _cell(self, text: str) -> str:
        text = safe_text(text)
        return '"' + text.replace('"', '""') + '"' if self._needs_quotes.search(text) else text


def _csv_texts(column: Sequence[Cell]) -> Iterable[str]:
    """Most columns hold one type, and need no look at each cell."""
    types = set(map(type, column))
    if types <= {str, int, float} and not any(map(operator.ne, column, column)):
        return map(str, column)
    return map(_csv_text, column)


def _csv_text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None or cell != cell else str(cell)


class JsonWriter:
    """One object, with a list of rows that streams. `extra` holds keys to add after the rows."""

    _OPENING = '{{"format": {}, "format_version": 1, "rows": ['

    def __init__(self, stream: IO[str], header: Sequence[str], json_format: str) -> None:
        self.extra: dict[str, object] = {}
        self._stream = stream
        self._keys = unique_names(header)
        self._encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
        self._separator = "\n"
        stream.write(self._OPENING.format(self._encode(json_format)))

    def write_rows(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row in rows:
            self._write(self._named(row))

    def _named(self, row: Sequence[Cell]) -> dict[str, Cell]:
        values = [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in row]
        return dict(zip(self._keys, values, strict=True))

    def _write(self, item: object) -> None:
        self._stream.write(self._separator + self._encode(item))
        self._separator = ",\n"

    def close(self) -> None:
        extra = "".join(f",\n{self._encode(key)}: {self._encode(value)}" for key, value in self.extra.items())
        self._stream.write(f"\n]{extra}}}\n")


@contextmanager
def _xlsx(path: Path, header: Sequence[str]) -> Iterator[Writer]:
    import xlsxwriter

    # The library packs the workbook in the temporary folder. Left with a file that fails under it, it would
    # raise errors of its own, and again when it is collected.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, path.open("wb") as stream:
        packed = Path(folder, "packed.xlsx")
        book = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        try:
            yield _XlsxWriter(book, header)
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in book.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
        with packed.open("rb") as whole:
            shutil.copyfileobj(whole, stream)


class _XlsxWriter:
    """Rows past the end of a sheet go on to the next, under the same header."""

    def __init__(self, book: Any, header: Sequence[str]) -> None:
        self._book = book
        self._header = header
        self._decimals: dict[str, object] = {}
        self._bold = book.add_format({"bold": True})
        self._dates: dict[type, object] = {
            kind: book.add_format({"num_format": pattern})
            for kind, pattern in (
                (datetime.datetime, "yyyy-mm-dd hh:mm:ss"),
                (datetime.date, "yyyy-mm-dd"),
                (datetime.time, "hh:mm:ss"),
                (datetime.timedelta, "[h]:mm:ss.0"),
            )
        }
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._sheet = self._book.add_worksheet()
        self._sheet.freeze_panes(1, 0)
        for column, name in enumerate(self._header):
            self._sheet.set_column(column, column, min(max(len(name) + 2, 12), 40))
            self._write_text(0, column, name, self._bold)
        self._row = 1

    def _write_text(self, row: int, column: int, text: str, style: object = None) -> None:
        if len(text) > _XLSX_CELL_CHARS:
            raise ValueError(
                f"Row {row + 1}, column {column + 1} of the output has {len(text):,} characters; "
                f"a workbook's cell holds {_XLSX_CELL_CHARS:,}. Write CSV or JSON instead."
            )
        if text.startswith("<r>") and text.endswith("</r>"):  # the library would take it for its own markup
            self._sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            self._sheet.write_string(row, column, text, style)

    def _zeros(self, cell: Cell) -> object:
        """The format that shows a number's trailing zeros or per cent sign, if its text has any."""
        if not isinstance(cell, str) or "e" in cell:
            return None
        digits, percent, _ = cell.partition("%")
        if not (percent or (digits.endswith("0") and "." in digits)):
            return None
        pattern = ("0." + "0" * len(digits.partition(".")[2])).rstrip(".") + percent
        if pattern not in self._decimals:
            self._decimals[pattern] = self._book.add_format({"num_format": pattern})
        return self._decimals[pattern]

    def write_rows(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row in rows:
            if self._row == _XLSX_ROWS:
                self._start_sheet()
            for column, cell in enumerate(row):
                value = cell.value if isinstance(cell, Typed) else cell
                if isinstance(value, bool):
                    self._sheet.write_boolean(self._row, column, value)
                elif isinstance(value, int | float):
                    if math.isfinite(value):
                        self._sheet.write_number(self._row, column, value, self._zeros(cell))
                elif type(value) in self._dates:
                    self._sheet.write_datetime(self._row, column, value, self._dates[type(value)])
                elif value:
                    self._write_text(self._row, column, str(value))
            self._row += 1
