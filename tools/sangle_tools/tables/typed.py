"""Tables of numbers whose digits matter, and are therefore kept as text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter

from sangle_tools.support.output import StrPath
from sangle_tools.tables.cells.numbers import tidy
from sangle_tools.tables.reader import Row, Table, has_column, open_table
from sangle_tools.tables.text.delimited import Record

_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,25}\.?[0-9]{0,25}|\.[0-9]{1,25})(?:[Ee][+-]?[0-9]{1,3})?")


# Read as it stands, unless the table has points between its thousands.
_READY = re.compile(r"[+-]?(?:[0-9]{1,25}\.?[0-9]{0,25}|\.[0-9]{1,25})(?:[Ee][+-]?[0-9]{1,2})?")
_ALL_READY = re.compile(
    r"(?:-?[0-9]{1,25}+\.?+[0-9]{0,25}+ )*+"
)  # the usual column, with a space after each cell


@dataclass(frozen=True)
class TypedTable:
    source: Table  # for its header, its notes and its errors
    records: list[Record]  # as in the file
    typed: list[tuple[str, ...]]  # for each row, the columns asked for
    errors: dict[int, str]  # by the index of a row, why it cannot be read; its `typed` is then as in the file


def as_typed(cell: str, value: float) -> str:
    """The cell's own digits where it has plain ones, since BASIC's rounding depends on them."""
    text = tidy(cell).replace(",", ".")
    return text if _PLAIN.fullmatch(text) and float(text) == value else repr(value).removesuffix(".0")


def read_typed(path: StrPath, names: Sequence[str], most_rows: int) -> TypedTable:
    with open_table(path, is_header=has_column(*names)) as table:
        places = _places(table, names)
        return _typed(table, table.all_records(most_rows), places)


def typed_batches(path: StrPath, names: Sequence[str], rows: int) -> Iterator[TypedTable]:
    with open_table(path, is_header=has_column(*names)) as table:
        places = _places(table, names)
        for batch in table.batches(table.records(), rows):
            yield _typed(table, batch, places)


def _places(table: Table, names: Sequence[str]) -> list[int]:
    places = [table.column(one) for one in names]
    if not table.sample:
        raise ValueError(f"{table.name} has a header, but no cases.")
    return places


def _typed(table: Table, records: list[Record], places: list[int]) -> TypedTable:
    """Read by columns. Only a cell that is no plain number, or a row of another width, gets a closer look."""
    ragged = {i for i, (_, cells) in enumerate(records) if len(cells) != table.width}
    padded = [cells + [""] * table.width if ragged else cells for _, cells in records]
    columns, errors = [], dict[int, str]()
    for place in places:
        column = list(map(itemgetter(place), padded))
        odd = _odd_cells(column, points_part_decimals=table.number_style(place).point == "decimal")
        for i in ragged | ({i for i, text in enumerate(column) if text in odd} if odd else set()):
            try:
                column[i] = as_typed(column[i], table.number(Row(*records[i]), place))
            except ValueError as error:
                errors.setdefault(i, str(error))
        columns.append(column)
    return TypedTable(table, records, list(zip(*columns, strict=True)), dict(sorted(errors.items())))


def _odd_cells(column: list[str], *, points_part_decimals: bool) -> set[str]:
    cells = set(column)
    joined = " ".join([*cells, ""])
    if points_part_decimals and joined.count(" ") == len(cells) and _ALL_READY.fullmatch(joined):
        return set()
    return {
        text for text in cells if not _READY.fullmatch(text) or ("." in text and not points_part_decimals)
    }
