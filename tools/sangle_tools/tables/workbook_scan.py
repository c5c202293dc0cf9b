"""A pass over a zipped workbook before it is loaded, for its size and its error cells.

The loader holds a sheet as a full rectangle, so two cells far apart would exhaust the memory; and it gives
an error such as #N/A as an empty cell.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from sangle_tools.tables.limits import MAX_COLUMNS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES
from sangle_tools.tables.names import quoted

ErrorCells = dict[int, dict[int, str]]  # by row number, then by column index

_BLOCK_BYTES = 1 << 20
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)([0-9]+)["'][^>]*(?<!/)>(?!</)""")
_ERROR_CELL = re.compile(rb"""<c\s([^>]*\bt="e"[^>]*)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)""")
_ADDRESS = re.compile(rb'\br="([A-Z]+)([0-9]+)"')


def scan(stream: IO[bytes], *, name: str) -> dict[str, ErrorCells]:
    """Refuse a workbook that is past the limits, and give the error cells of each sheet."""
    stream.seek(0)
    if stream.read(2) != b"PK":  # an xls sheet is at most 65,536 by 256, and is not compressed
        return {}
    try:
        with zipfile.ZipFile(stream) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ValueError(
                    f"{name} unpacks past the limit of 1 GB. Save it as CSV, which has no limit."
                )
            members = set(archive.namelist())
            if "content.xml" in members:
                return _scan_ods(archive, name)
            if "xl/workbook.xml" not in members:
                raise ValueError(f"{name} is a zip archive, not an xlsx or ods workbook. Unpack it first.")
            return {
                sheet: _scan_xlsx_sheet(archive, member, f"{name}, sheet {quoted(sheet)}")
                for sheet, member in _xlsx_sheets(archive)
                if member in members
            }
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        ElementTree.ParseError,
        expat.ExpatError,
    ) as error:
        raise ValueError(f"{name} is damaged or cut short ({error}).") from None


def _check_extent(rows: int, columns: int, place: str) -> None:
    if columns > MAX_COLUMNS:
        raise ValueError(
            f"{place}: a cell in column {columns:,} is past the limit of {MAX_COLUMNS:,} columns."
        )
    if rows * columns > MAX_SHEET_CELLS:
        raise ValueError(
            f"{place}: {rows:,} rows by {columns:,} columns unpack past the limit of 1 GB. "
            "Delete any stray cell far from the table, or save it as CSV."
        )


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the member of the archive that holds it."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link_id = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        member = posixpath.join("/xl", targets.get(link_id, ""))
        yield sheet.get("name", ""), posixpath.normpath(member).lstrip("/")


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


def _scan_xlsx_sheet(archive: zipfile.ZipFile, member: str, place: str) -> ErrorCells:
    errors: ErrorCells = {}
    rows = columns = 0
    overlap = b""
    with archive.open(member) as xml:
        while block := xml.read(_BLOCK_BYTES):
            data = overlap + block
            overlap = data[-16_384:]  # longer than any formula
            if addresses := _FILLED_CELL.findall(data.removesuffix(b"<").removesuffix(b">")):
                letters, numbers = zip(*addresses, strict=True)
                columns = max(columns, *map(_column_number, set(letters)))
                rows = max(rows, *map(int, set(numbers)))
                _check_extent(rows, columns, place)
            if b't="e"' in data:
                for attributes, error in _ERROR_CELL.findall(data):
                    if address := _ADDRESS.search(attributes):
                        row = errors.setdefault(int(address[2]), {})
                        row[_column_number(address[1]) - 1] = error.decode("utf-8", "replace")
    return errors


def _scan_ods(archive: zipfile.ZipFile, name: str) -> dict[str, ErrorCells]:
    """Follow the repeat counts, by which a few bytes can stand for any number of cells."""
    errors: dict[str, ErrorCells] = {}
    sheet, row, column, columns, in_error = "", 0, 0, 0, False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, column, columns, in_error
        if tag == "table:table":
            sheet, row, columns = attributes.get("table:name", ""), 0, 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            in_error = attributes.get("calcext:value-type") == "error"
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                columns = max(columns, column)
                _check_extent(row, columns, f"{name}, sheet {quoted(sheet)}")

    def text(data: str) -> None:
        if in_error and data.strip():
            errors.setdefault(sheet, {}).setdefault(row, {})[column - 1] = data

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    with archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    return errors
