"""The rows of xlsx, xls and ods workbooks, as text that remembers its type."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, repeat
from typing import IO

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from sangle_tools.tables.cells.kinds import Covered, Repeated, Typed, Unreadable
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.text.delimited import Record
from sangle_tools.tables.workbook.marks import Look, Marks, Merge
from sangle_tools.tables.workbook.scan import scan

_MOST_MINUTES = 180  # that could have been typed as the degrees of an angle


class Workbook:
    """An open workbook. The stream must be able to seek."""

    def __init__(self, stream: IO[bytes], *, name: str) -> None:
        self._name = name
        self._marks = scan(stream, name=name)
        stream.seek(0)
        try:
            self._book = CalamineWorkbook.from_filelike(stream)
        except PasswordError:
            raise ValueError(f"{name} is protected by a password. Save a copy without one.") from None
        except CalamineError as error:
            raise ValueError(
                f"{name} is damaged, or is not an xlsx, xls or ods workbook ({error})."
            ) from None
        if not self._marks:
            raise ValueError(
                f"{name} is damaged, or has no sheets. Open it in a spreadsheet and save it again."
            )
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible_sheets = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def read(self, sheet_name: str) -> tuple[Iterator[Record], int]:
        """The rows of a sheet from its cell A1 on, and how many there are."""
        try:
            sheet = self._book.get_sheet_by_name(sheet_name)
        except CalamineError as error:
            raise ValueError(f"{self._name}: the sheet {quoted(sheet_name)} is damaged ({error}).") from None
        marks = self._marks.get(sheet_name, Marks())
        last_row, last_column = sheet.end or (-1, -1)
        height = max([last_row + 1, *marks.texts])
        width = max([last_column, *map(max, marks.texts.values())]) + 1
        rows = chain(sheet.iter_rows() if sheet.end else (), repeat([]))

        def records() -> Iterator[Record]:
            merges = _Merges(marks.merges)
            for number, values in zip(range(1, height + 1), rows, strict=False):
                if values.count("") == len(values) and number not in marks.texts:
                    continue
                cells = [""] * (last_column + 1 - len(values)) + [_text(value) for value in values]
                cells += [""] * (width - len(cells))
                for column, look in marks.looks.get(number, {}).items():
                    if column < width and isinstance(cell := cells[column], Typed):
                        cells[column] = _as_shown(cell, look)
                for column, text in marks.texts.get(number, {}).items():
                    cells[column] = text
                merges.fill(number, cells)
                yield number, cells

        return records(), height


class _Merges:
    """A merged cell's value holds for each of its rows. Nothing tells which column it is meant for."""

    def __init__(self, merges: list[Merge]) -> None:
        self._starting: dict[int, list[Merge]] = defaultdict(list)
        for merge in merges:
            self._starting[merge.top].append(merge)
        self._open: list[tuple[Merge, str]] = []

    def fill(self, row: int, cells: list[str]) -> None:
        self._open = [(merge, origin) for merge, origin in self._open if row <= merge.bottom]
        starting = (merge for merge in self._starting.get(row, ()) if merge.left < len(cells))
        self._open += [(merge, cells[merge.left]) for merge in starting if cells[merge.left]]
        for merge, origin in self._open:
            if row > merge.top:
                cells[merge.left] = Repeated(origin) if type(origin) is str else origin
            covered = Covered()
            covered.origin = origin
            for column in range(merge.left + 1, min(merge.right + 1, len(cells))):
                cells[column] = covered


def _as_shown(cell: Typed, look: Look) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        if look.percent:
            return Typed.of(f"{value * 100:.15g}%", value)
        cell.label = look.label
    elif look.hides_hours and isinstance(value, datetime.time | datetime.timedelta):
        hours, minutes, seconds = map(float, cell.split(":"))
        if (minutes := 60 * abs(hours) + minutes) <= _MOST_MINUTES:
            text = f"{minutes:02g}:{seconds:04.1f}"
            return Unreadable.of(text, f"the spreadsheet took {quoted(text)} for a time. Store it as text")
    return cell


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return Typed.of(str(value).upper(), value)
    if isinstance(value, int | float):
        return Typed.of(repr(value).removesuffix(".0"), value)
    if isinstance(value, datetime.timedelta):  # what a spreadsheet makes of a typed 45:27:17.3
        seconds = value.total_seconds()
        minutes, second = divmod(round(abs(seconds), 6), 60)
        hour, minute = divmod(int(minutes), 60)
        sign = "-" if seconds < 0 else ""
        return Typed.of(f"{sign}{hour}:{minute:02}:{f'{second:09.6f}'.rstrip('0').rstrip('.')}", value)
    return Typed.of(str(value), value)
