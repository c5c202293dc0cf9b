"""The rows of xlsx, xls and ods workbooks, as text that remembers its type."""

import datetime
from collections.abc import Iterator
from typing import IO

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from sangle_tools.tables.delimited import Record
from sangle_tools.tables.names import quoted
from sangle_tools.tables.numbers import Typed
from sangle_tools.tables.workbook_scan import scan


class Workbook:
    """An open workbook. The stream must be able to seek."""

    def __init__(self, stream: IO[bytes], *, name: str) -> None:
        self._name = name
        self._errors = scan(stream, name=name)
        stream.seek(0)
        try:
            self._book = CalamineWorkbook.from_filelike(stream)
        except PasswordError:
            raise ValueError(f"{name} is protected by a password. Save a copy without one.") from None
        except CalamineError as error:
            raise ValueError(
                f"{name} is damaged, or is not an xlsx, xls or ods workbook ({error})."
            ) from None
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible_sheets = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def read(self, sheet_name: str) -> tuple[Iterator[Record], int]:
        """The rows of a sheet from its cell A1 on, and how many there are."""
        try:
            sheet = self._book.get_sheet_by_name(sheet_name)
        except CalamineError as error:
            raise ValueError(f"{self._name}: the sheet {quoted(sheet_name)} is damaged ({error}).") from None
        if sheet.end is None:
            return iter(()), 0
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        errors = self._errors.get(sheet_name, {})

        def records() -> Iterator[Record]:
            for number, values in enumerate(sheet.iter_rows(), 1):
                if values.count("") == len(values) and number not in errors:
                    continue
                cells = [""] * (width - len(values)) + [_text(value) for value in values]
                for column, error in errors.get(number, {}).items():
                    if column < width:
                        cells[column] = error
                yield number, cells

        return records(), height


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
