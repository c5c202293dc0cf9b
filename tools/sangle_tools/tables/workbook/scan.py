"""A pass over a workbook before it is loaded, for its size and its `Marks`.

The loader holds a sheet as a full rectangle, so two cells far apart would exhaust the memory. It gives an
error such as #N/A as an empty cell, and knows neither formats nor formulas.
"""

import html
import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from sangle_tools.tables.archive import ZIP_FAULTS
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.limits import (
    LEAST_FILLED_SHARE,
    MAX_COLUMNS,
    MAX_SHEET_CELLS,
    MAX_UNPACKED_BYTES,
    SMALL_SHEET_CELLS,
)
from sangle_tools.tables.workbook.marks import Look, Marks, Merge, look_of, unsaved

_BLOCK_BYTES = 1 << 20
_MOST_TREE_BYTES = 30_000_000  # of a part that is parsed whole
_LONG_TEXT = 200
_TEXT_START, _TEXT_END = re.compile(rb"<(?:\w+:)?si\b"), re.compile(rb".*</(?:\w+:)?si>", re.DOTALL)
_TEXT_NUMBER = re.compile(rb"""\bt=["']s["'][^>]*>\s*<(?:\w+:)?v>([0-9]+)""")
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)([0-9]+)["'][^>]*(?<!/)>(?!</)""")
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(?:row\b([^>]*)>|c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))", re.DOTALL)
_ROW_END = re.compile(rb".*</(?:\w+:)?row>", re.DOTALL)
_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|[<:]f[\s>/]""")
_NO_ADDRESS = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?![^>]*\br=)")
_ATTRIBUTE = re.compile(rb"""\b([rst])=["']([^"']*)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*?(?:/>|>([^<]*))")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^>]*?(?:/>|>([^<]*))")
_MERGE = re.compile(rb"""mergeCell\s[^>]*?ref=["']([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)""")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "45": "mm:ss", "47": "mm:ss.0"}
_XLWT = b"\x5c\x00\x70\x00None"  # the record of who saved the file, as xlwt writes it
_TRUE, _FALSE = ("1", "true"), ("0", "false")


class _RefusedWorkbookError(ValueError):
    """Our own refusal, as against a parser's."""


def scan(stream: IO[bytes], *, name: str) -> dict[str, Marks]:
    """Refuse a workbook that is past the limits, and give the marks of each sheet."""
    stream.seek(0)
    if stream.read(2) != b"PK":  # an xls sheet is at most 65,536 by 256, and is not compressed
        return _scan_xls(stream, name)
    try:
        with zipfile.ZipFile(stream) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _RefusedWorkbookError(
                    f"{name} unpacks past the limit of 1 GB. Save it as CSV, which has no limit."
                )
            members = set(archive.namelist())
            if "content.xml" in members:
                return _scan_ods(archive, name)
            if "xl/workbook.xml" not in members:
                raise _RefusedWorkbookError(
                    f"{name} is a zip archive, not an xlsx or ods workbook. Unpack it first."
                )
            book = _Xlsx(archive, name)
            return {
                sheet: book.scan_sheet(member, _Extent(name, sheet))
                for sheet, member in book.sheets()
                if member in members
            }
    except _RefusedWorkbookError:
        raise
    except (*ZIP_FAULTS, KeyError, ElementTree.ParseError, expat.ExpatError) as error:
        raise ValueError(f"{name} is damaged or cut short ({error}).") from None
    except (LookupError, ValueError):
        raise ValueError(f"{name} is damaged: its XML has an unknown encoding or a bad number.") from None


class _Extent:
    """The rectangle that a sheet's filled cells span, from A1."""

    def __init__(self, name: str, sheet: str) -> None:
        self._place, self._rows, self._columns, self._filled = f"{name}, sheet {quoted(sheet)}", 0, 0, 0
        self._text_bytes = 0

    def add_text(self, size: int) -> None:
        """A workbook holds a repeated text once, but each cell gets its own copy when the sheet is read."""
        self._text_bytes += size
        if self._text_bytes > MAX_UNPACKED_BYTES:
            raise _RefusedWorkbookError(f"{self._place}: its texts unpack past the limit of 1 GB.")

    def add(self, row: int, column: int, cells: int = 1) -> None:
        self._rows, self._columns = max(self._rows, row), max(self._columns, column)
        self._filled += cells
        if column > MAX_COLUMNS:
            raise _RefusedWorkbookError(
                f"{self._place}: a cell in column {column:,} is past the limit of {MAX_COLUMNS:,} columns."
            )
        if self._rows * self._columns > MAX_SHEET_CELLS:
            raise self._error("unpack past the limit of 1 GB")

    def close(self) -> None:
        if self._rows * self._columns > max(SMALL_SHEET_CELLS, self._filled / LEAST_FILLED_SHARE):
            raise self._error(
                f"have only {self._filled:,} filled cells, under the limit of {LEAST_FILLED_SHARE:.0%}"
            )

    def _error(self, cause: str) -> ValueError:
        return _RefusedWorkbookError(
            f"{self._place}: {self._rows:,} rows by {self._columns:,} columns {cause}. "
            "Delete any stray cell far from the table, or save it as CSV."
        )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


class _Xlsx:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name = archive, name
        self._book = self._tree("xl/workbook.xml")
        calculation = next((node.attrib for node in self._book.iterfind("{*}calcPr")), {})
        # A program that cannot calculate saves 0 for each formula, and asks the spreadsheet to do the work.
        self._zeros_stand_in = calculation.get("fullCalcOnLoad") in _TRUE
        self._stale = calculation.get("calcCompleted") in _FALSE or (
            calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in _FALSE
        )
        self._looks = dict(self._styles()) if "xl/styles.xml" in archive.namelist() else {}
        self._long_texts = {b"%d" % i: size for i, size in enumerate(self._text_sizes()) if size > _LONG_TEXT}

    def _tree(self, member: str) -> ElementTree.Element:
        if self._archive.getinfo(member).file_size > _MOST_TREE_BYTES:
            raise _RefusedWorkbookError(
                f"{self._name}: its part {member} unpacks past the limit of {_MOST_TREE_BYTES // 10**6} MB. "
                "Save it as CSV."
            )
        return ElementTree.fromstring(self._archive.read(member))

    def _text_sizes(self) -> Iterator[int]:
        """Of the texts that cells name by their number, with their markup."""
        for member in self._archive.namelist():
            if member.lower() == "xl/sharedstrings.xml":
                for data in self._whole(member, _TEXT_END):
                    yield from map(len, _TEXT_START.split(data)[1:])

    def _styles(self) -> Iterator[tuple[bytes, Look]]:
        styles = self._tree("xl/styles.xml")
        own = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
            key = style.get("numFmtId", "")
            if look := look_of(own.get(key) or _BUILT_IN_FORMATS.get(key, "")):
                yield b"%d" % number, look

    def sheets(self) -> Iterator[tuple[str, str]]:
        """Each sheet's name, and the member of the archive that holds it."""
        links = self._tree("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in self._book.iterfind(".//{*}sheet"):
            link_id = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            member = posixpath.join("/xl", targets.get(link_id, ""))
            yield sheet.get("name", ""), posixpath.normpath(member).lstrip("/")

    def _whole(self, member: str, to_last_end: re.Pattern[bytes]) -> Iterator[bytes]:
        """Blocks of XML that cut no row or text in two."""
        parts: list[bytes] = []
        with self._archive.open(member) as xml:
            while block := xml.read(_BLOCK_BYTES):
                if rows := to_last_end.match(block):
                    yield b"".join([*parts, rows[0]])
                    parts, block = [], block[rows.end() :]
                parts.append(block)
        yield b"".join(parts)

    def scan_sheet(self, member: str, extent: _Extent) -> Marks:
        marks, row = Marks(), 0
        for data in self._whole(member, _ROW_END):
            if self._long_texts:
                extent.add_text(sum(self._long_texts.get(one, 0) for one in _TEXT_NUMBER.findall(data)))
            if addresses := _FILLED_CELL.findall(data):
                letters, numbers = zip(*addresses, strict=True)
                extent.add(
                    max(map(int, set(numbers))), max(map(_column_number, set(letters))), len(addresses)
                )
            if self._looks or not addresses or _ERROR_OR_FORMULA.search(data) or _NO_ADDRESS.search(data):
                row = self._mark_cells(data, row, marks, extent)
            for left, top, right, bottom in _MERGE.findall(data):
                marks.merges.append(
                    Merge(int(top), _column_number(left) - 1, int(bottom), _column_number(right) - 1)
                )
        extent.close()
        return marks

    def _mark_cells(self, data: bytes, row: int, marks: Marks, extent: _Extent) -> int:
        """A row or cell with no address follows the one before. Gives the number of the last row."""
        column = -1
        for found in _ROW_OR_CELL.finditer(data):
            attributes = dict(_ATTRIBUTE.findall(found[1] or found[2] or b""))
            address, kind, content = attributes.get(b"r", b""), attributes.get(b"t"), found[3] or b""
            letters = address.rstrip(b"0123456789")
            if found[1] is not None:
                row, column = int(address) if address.isdigit() else row + 1, -1
                continue
            column = _column_number(letters) - 1 if letters else column + 1
            row = int(address[len(letters) :] or row)
            if content and not letters:
                extent.add(row, column + 1)
            value = (saved[1] or b"") if (saved := _VALUE.search(content)) else None
            if kind == b"e" and value:
                marks.texts[row][column] = value.decode("utf-8", "replace")
            elif (formula := _FORMULA.search(content)) and not self._is_result(value, kind):
                marks.texts[row][column] = unsaved(
                    html.unescape((formula[1] or b"").decode("utf-8", "replace"))
                )
            elif value and (look := self._looks.get(attributes.get(b"s", b"0"))):
                marks.looks[row][column] = look
        return row

    def _is_result(self, value: bytes | None, kind: bytes | None) -> bool:
        if value is None or self._stale or (self._zeros_stand_in and value in (b"", b"0", b"0.0")):
            return False
        return bool(value) or kind == b"str"


def _scan_ods(archive: zipfile.ZipFile, name: str) -> dict[str, Marks]:
    """Follow the repeat counts, by which a few bytes can stand for any number of cells."""
    sheets: dict[str, Marks] = defaultdict(Marks)
    sheet, extent, rows, cells, shown = "", _Extent(name, ""), range(1, 1), range(0), ""
    cell: dict[str, str] = {}
    has_paragraph = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, extent, rows, cells, cell, shown, has_paragraph
        if tag == "table:table":
            sheet, rows = attributes.get("table:name", ""), range(1, 1)
            extent = _Extent(name, sheet)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            rows, cells = range(rows.stop, rows.stop + repeats), range(0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            cells = range(cells.stop, cells.stop + int(attributes.get("table:number-columns-repeated", 1)))
            cell, shown, has_paragraph = attributes, "", False
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                extent.add(rows.stop - 1, cells.stop, len(rows) * len(cells))
        has_paragraph = has_paragraph or tag == "text:p"

    def text(data: str) -> None:
        nonlocal shown
        shown += data

    def end(tag: str) -> None:
        if tag == "table:table":
            extent.close()
        if tag != "table:table-cell" or not cell:
            return
        marks, kind = sheets[sheet], cell.get("office:value-type")
        extent.add_text(len(rows) * len(cells) * (len(shown) + len(cell.get("office:string-value", ""))))
        down, across = (int(cell.get(f"table:number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
        if down or across:
            marks.merges.append(Merge(rows.start, cells.start, rows.start + down, cells.start + across))
        has_value = has_paragraph or any(re.fullmatch(r"office:(\w+-)?value", key) for key in cell)
        replacement, look = None, None
        if kind and cell.get("calcext:value-type") == "error":
            replacement = shown.strip()
        elif "table:formula" in cell and not has_value:
            replacement = unsaved(cell["table:formula"].partition("=")[2])
        elif kind == "percentage" or (
            kind == "time" and shown.count(":") < 2 and "." in shown.replace(",", ".")
        ):
            look = Look(percent=kind == "percentage", hides_hours=kind == "time")
        elif kind == "float" and (label := re.fullmatch(r"[-0-9.,\s°]+([^\W\d]+)", shown)):
            look = Look(label=label[1]) if not cell.get("office:value", "").startswith("-") else None
        for row in rows if replacement or look else ():
            if replacement:
                marks.texts[row].update(dict.fromkeys(cells, replacement))
            elif look:
                marks.looks[row].update(dict.fromkeys(cells, look))

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler, parser.EndElementHandler = start, text, end
    with archive.open("content.xml") as xml:
        parser.ParseFile(xml)
    return sheets


def _scan_xls(stream: IO[bytes], name: str) -> dict[str, Marks]:
    import xlrd

    stream.seek(0)
    data = stream.read()
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # of any class, for a damaged file; `Workbook` refuses a sheet that has no marks
        return {}
    formats = {key: look_of(one.format_str or "") for key, one in book.format_map.items()}
    looks = [formats.get(style.format_key) for style in book.xf_list]
    uncalculated = _XLWT in data  # that library saves empty text for each formula
    sheets: dict[str, Marks] = {}
    for sheet in book.sheets():
        extent = _Extent(name, sheet.name)
        extent.add(sheet.nrows, sheet.ncols, sum(map(sheet.row_len, range(sheet.nrows))))
        extent.close()
        merges = [Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells]
        marks = sheets[sheet.name] = Marks(merges=merges)
        for row, cells in enumerate(sheet.get_rows(), 1):
            extent.add_text(sum(len(cell.value) for cell in cells if cell.ctype == xlrd.XL_CELL_TEXT))
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.texts[row][column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif uncalculated and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    marks.texts[row][column] = unsaved("")
                elif cell.xf_index < len(looks) and (look := looks[cell.xf_index]):
                    marks.looks[row][column] = look
    return sheets
