"""The one reader for every table: CSV, TSV, white-space columns, xlsx, xls, ods, or "-" for standard input.

    with open_table(path, is_header=has_column("f_ghz", "frequency")) as table:
        freq = table.column("f_ghz", "frequency")  # an index; `find` gives None instead of an error
        for row in table:
            value = table.number(row, freq)        # or `text`, or `parse(row, freq, parse_latitude)`
            if value <= 0:
                raise table.error(row, freq, "the frequency must be positive")

Every error is a ValueError that reads "FILE, line 7, column 'f_ghz': 'abc' is not a number."

- Case, accents and punctuation do not count in names, and `vocabulary` has synonyms: "d_km" finds "D (km)".
- `is_header` is any test of a row's cells. The first row that passes is `table.header`, with a row of units
  under it merged in. The rows above it are `table.preamble`, where key/value lines are to be found. If no
  row passes, or there is no test, the header is None, every row is data, and columns go by their index.
- Blank rows and `#` comments are left out. Rows stream, and can be gone through once; `table.sample` holds
  the first thousand, for a look ahead.
- A cell that a short row lacks is empty. A row with too many cells may have shifted, so `text`, `number` and
  `parse` refuse it; `row.cells` is never checked.
- A workbook's cells are what its author sees. One shown as 20% is the text "20%", which `number` reads as 20
  in a column whose name says per cent, and refuses elsewhere. `cells` has those that are more than text.
- `table.notes` says what had to be guessed, such as a code page.
"""

import os
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, Protocol

from sangle_tools.support.inputs import will_read
from sangle_tools.support.output import StrPath, printable
from sangle_tools.tables.archive import Member, size_of
from sangle_tools.tables.cells.kinds import Typed
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.columns.vocabulary import words
from sangle_tools.tables.header import HEADER_SEARCH_ROWS
from sangle_tools.tables.source import Row, Source
from sangle_tools.tables.table import Table
from sangle_tools.tables.text.decoding import TextSource
from sangle_tools.tables.text.delimited import HeaderTest, choose_splitter

__all__ = ["Columns", "ReadOptions", "Row", "Table", "has_column", "open_table"]

_SNIFFED_CHARS = 200_000
_CELLS_OF_A_NOTE = 3
_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


class Columns(Protocol):
    """Columns by name: a dictionary of lists or arrays, or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Iterable[Any]]]: ...


@dataclass(frozen=True)
class ReadOptions:
    """The values of --sheet, --encoding and --decimal. A command that passes these has its flags advised."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise ValueError(f"decimal must be 'point' or 'comma', but it is {self.decimal!r}.")


def has_column(*names: str) -> HeaderTest:
    """A test for `open_table`: the header is the first row with a cell that has one of these names."""
    wanted = [words(name) for name in names]
    return lambda cells: any(words(cell) in wanted for cell in cells)


@contextmanager
def open_table(
    path: StrPath | Member | Columns,
    *,
    is_header: HeaderTest | None = None,
    options: ReadOptions | None = None,
    delimiter: str | None = None,
    spaces: bool = True,
    comments: bool = True,
    has_flags: bool = True,
) -> Iterator[Table]:
    """Open a table; its kind is told by its content, not its name.

    Without `spaces`, white space parts the columns only if nothing else does. Without `comments`, a line that
    starts with # is a row like any other unless it has only one cell. Without `has_flags`, the command has
    no --encoding or --decimal to advise.
    """
    with ExitStack() as stack:
        if isinstance(path, str | os.PathLike | zipfile.Path):
            file = path if isinstance(path, zipfile.Path) else Path(path)
            source = _file(file, stack, is_header, options, delimiter, spaces)
        else:
            source = _in_memory(path)
        mark = {"point": ".", "comma": ","}[options.decimal] if options and options.decimal else None
        yield Table(
            source,
            is_header=is_header,
            comments=comments,
            decimal_mark=mark,
            has_flags=has_flags and bool(options),
        )


def _in_memory(columns: Columns) -> Source:
    named = [(str(name), list(map(_cell, values))) for name, values in columns.items()]
    lengths = {len(cells) for _, cells in named}
    if len(lengths) != 1:
        raise ValueError(f"A table needs columns of one length, but these have {sorted(lengths) or 'none'}.")
    rows = map(list, zip(*(cells for _, cells in named), strict=True))
    return Source("the table", enumerate(rows, 2), lengths.pop(), header=[name for name, _ in named])


def _cell(value: object) -> str:
    """None, NaN and pandas's own marks of a missing value are empty."""
    if isinstance(value, str):
        return str(value)
    return (
        "" if str(value) in ("None", "nan", "<NA>", "NaT") else Typed.of(str(value).removesuffix(".0"), value)
    )


def _file(
    path: Member,
    stack: ExitStack,
    is_header: HeaderTest | None,
    options: ReadOptions | None,
    delimiter: str | None,
    spaces: bool,
) -> Source:
    piped = str(path) == "-"
    name = "standard input" if piped else printable(str(path))
    if not piped and path.is_dir():
        raise ValueError(f"{name} is a folder, not a table.")
    if not isinstance(path, zipfile.Path):
        will_read(sys.stdin if piped else path)
    stream: IO[bytes] = sys.stdin.buffer if piped else stack.enter_context(path.open("rb"))
    start = stream.read(4)
    if start in _WORKBOOK_MAGIC:
        if piped or isinstance(path, zipfile.Path) or not stream.seekable():
            stream, pipe = stack.enter_context(tempfile.TemporaryFile()), stream  # noqa: SIM115
            stream.write(start)
            shutil.copyfileobj(pipe, stream)
        return _sheet(stream, name, is_header, options)
    text = TextSource(stream, name=name, encoding=options.encoding if options else None, start=start)
    if options and options.sheet:
        raise ValueError(f"{name} is text, and has no sheets. Leave out --sheet.")
    size = size_of(path) if not piped and path.is_file() else None
    return _delimited(text, name, size, is_header, delimiter, spaces)


def _delimited(
    text: TextSource,
    name: str,
    size: int | None,
    is_header: HeaderTest | None,
    stated: str | None,
    spaces: bool,
) -> Source:
    lines = text.lines()
    head: list[str] = []
    while (
        len(head) < HEADER_SEARCH_ROWS
        and sum(map(len, head)) < _SNIFFED_CHARS
        and (more := list(islice(lines, 1)))
    ):
        head += more
    first_line = 1
    if head and (separator := _SEPARATOR_LINE.fullmatch(head[0])):
        stated, head, first_line = separator[1], head[1:], 2
    if head and _MARKUP.match(head[0]):
        raise ValueError(f"{name} is HTML or XML. Open it in a spreadsheet and save it as xlsx or CSV.")
    splitter, width = choose_splitter(head, is_header=is_header, spaces=spaces, stated=stated)
    rows = splitter.unsplit(chain(head, lines), width=width, name=name, first_line=first_line)
    return Source(name, splitter.records(rows), size, text=text, delimiter=splitter.delimiter, unsplit=rows)


def _sheet(stream: IO[bytes], name: str, is_header: HeaderTest | None, options: ReadOptions | None) -> Source:
    """The sheet that was asked for, or else the only visible one that holds such a table."""
    from sangle_tools.tables.workbook.sheets import Workbook

    book = Workbook(stream, name=name)
    candidates = book.visible_sheets
    if options and (wanted := options.sheet):
        candidates = [sheet for sheet in book.sheets if sheet == wanted]
        candidates = candidates or [sheet for sheet in book.sheets if fold(sheet) == fold(wanted)]
        if not candidates:
            raise ValueError(
                f"{name} has no sheet {quoted(wanted)}, only {', '.join(map(quoted, book.sheets))}."
            )
    filled: list[Source] = []
    headed: list[Source] = []
    asides: list[tuple[str, Row]] = []
    for sheet in candidates:
        records, height = book.read(sheet)
        head = list(islice((record for record in records if any(record[1])), HEADER_SEARCH_ROWS))
        label = name if len(book.sheets) == 1 else f"{name}, sheet {quoted(sheet)}"
        source = Source(label, chain(head, records), height, sheet=sheet, asides=asides)
        if head:
            filled.append(source)
        if is_header and any(is_header(cells) for _, cells in head):
            headed.append(source)
        elif all(sum(map(bool, cells)) <= _CELLS_OF_A_NOTE for _, cells in head):
            asides += [(sheet, Row(*record)) for record in head]
    sources = headed or filled or [Source(name, iter(()), 0)]
    if len(sources) > 1:
        sheets = [source.sheet or "" for source in sources]
        advice = (
            f'Add --sheet "{printable(sheets[0])}", or another of them'
            if options
            else "Save the one you want by itself"
        )
        raise ValueError(f"{name} has tables on several sheets: {', '.join(map(quoted, sheets))}. {advice}.")
    return sources[0]
