"""A workbook means what its author sees, and a text file what its author wrote."""

import datetime
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text

from sangle_tools.tables.cells.coordinates import parse_latitude
from sangle_tools.tables.columns.vocabulary import UNITS, words
from sangle_tools.tables.reader import has_column, open_table
from sangle_tools.tables.write.writer import open_writer


def save_xlsx(path, rows, merges=()):
    """A cell is a value or a value and its format. A merge is top, left, bottom and right, from 0."""
    book = openpyxl.Workbook()
    for i, row in enumerate(rows, 1):
        for j, cell in enumerate(row, 1):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            book.active.cell(i, j, value).number_format = code
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def save_prefixed(path, rows, merges=()):
    save_xlsx(plain := path.with_name("plain.xlsx"), rows, merges)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as target:
        for member in source.namelist():
            data = source.read(member)
            if "worksheets/" in member:
                data = data.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"xmlns=", b"xmlns:x=")
            target.writestr(member, data)


def save_xls(path, rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            if value == "#REF!":
                sheet.row(i).set_cell_error(j, value)
            elif value is not None:
                value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
                sheet.write(i, j, value, xlwt.easyxf(num_format_str=code))
    sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in merges)
    book.save(path)


def save_ods(path, rows, merges=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="S")
    spans = {
        (t, left): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - left + 1}
        for t, left, b, r in merges
    }
    for i, values in enumerate(rows):
        sheet.addElement(row := odf_table.TableRow())
        for j, cell in enumerate(values):
            value, code = cell if isinstance(cell, tuple) else (cell, "")
            if isinstance(value, str):
                attributes = {"formula": f"of:{value}"} if value[0] == "=" else {"valuetype": "string"}
            else:
                kind = "percentage" if "%" in code else "float"
                attributes = {} if value is None else {"valuetype": kind, "value": value}
            row.addElement(element := odf_table.TableCell(**attributes, **spans.get((i, j), {})))
            if attributes.get("valuetype") == "string":
                element.addElement(odf_text.P(text=value))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def read(path, name="x"):
    with open_table(path, is_header=has_column(name)) as table:
        return [table.number(row, table.column(name)) for row in table]


every_kind = pytest.mark.parametrize("save", [save_xlsx, save_prefixed, save_xls, save_ods])


@every_kind
def test_per_cent_is_read_only_where_the_name_says_so(tmp_path, save):
    save(
        path := tmp_path / "book",
        [["p (%)", "x"], [(0.2, "0%"), (0.2, "0.0%")], [0.2, 1], [(0.01234, "0.000%"), 1]],
    )
    assert read(path, "p percent") == [20, 0.2, 1.234]
    with pytest.raises(ValueError, match="line 2, column 'x': '20%' is in per cent"):
        read(path)
    assert UNITS[words("Slope [%]")[-1]].symbol == "%"


def test_a_per_cent_cell_is_written_as_it_was(tmp_path):
    save_xlsx(path := tmp_path / "book", [["x"], [(0.205, "0.0%")]])
    with open_table(path, is_header=has_column("x")) as table, open_writer(tmp_path / "o.xlsx", ["x"]) as out:
        out.write_rows(row.cells for row in table)
    cell = openpyxl.load_workbook(tmp_path / "o.xlsx").active["A2"]
    assert (cell.value, cell.number_format) == (0.205, "0.0%")


@every_kind
def test_merged_cells_and_headers(tmp_path, save):
    rows = [["n", "Group", None, "x"], [None, "a", "b", None], ["p", 1, 2, 5], ["q", 3, None, None]]
    save(
        path := tmp_path / "book",
        rows,
        [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 1, 3), (2, 3, 3, 3), (3, 1, 3, 2)],
    )
    assert read(path) == [5, 5]
    for name in "xa":  # whichever of the two rows is taken for the header
        with open_table(path, is_header=has_column(name)) as table:
            assert (table.header, table.groups) == (["n", "a", "b", "x"], ["", "Group", "Group", ""])
    with pytest.raises(ValueError, match="line 4, column 'b': the cell is merged"):
        read(path, "b")


@every_kind
def test_a_formula_with_no_result_is_neither_empty_nor_lost(tmp_path, save):
    save(path := tmp_path / "book", [["x"], [1], ["=40+12"]])
    with pytest.raises(ValueError, match=r"line 3, column 'x': the formula .* has no saved result"):
        read(path)


def test_a_zero_that_stands_in_for_a_result(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["x", "y"])
        sheet.write_formula(1, 0, "=40+12")
        sheet.write_formula(1, 1, "=40+12", None, 52)
    assert read(path, "y") == [52]
    with pytest.raises(ValueError, match="no saved result"):
        read(path)


@pytest.mark.parametrize("save", [save_xlsx, save_prefixed, save_xls])
def test_a_row_of_errors_and_a_time_without_hours(tmp_path, save):
    save(path := tmp_path / "book", [["x"], [(datetime.time(0, 47, 15), "mm:ss.0")], ["#REF!"]])
    with open_table(path, is_header=has_column("x")) as table:
        time, error = table
        assert error.cells == ["#REF!"]
        with pytest.raises(ValueError, match=r"took '47:15\.0' for a time"):
            table.parse(time, 0, parse_latitude)


def test_a_unit_in_the_format_against_the_name(tmp_path):
    save_xlsx(path := tmp_path / "book", [["a (m)", "b (m)"], [(30, '0" m"'), (30, '0" ft"')]])
    assert read(path, "a m") == [30]
    with pytest.raises(ValueError, match="shown in ft"):
        read(path, "b m")


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", "Łódź Białystok Kraków"),
        ("cp1250", "Częstotliwość"),
        ("cp1250", "Třebíč Plzeň Děčín"),
        ("cp1252", "Genève Tromsø Málaga Coruña Crête cœur m³ £5"),
        ("cp1252", "Bodø Næstved São Forlì"),
    ],
)
def test_central_and_western_code_pages(tmp_path, page, names):
    (path := tmp_path / "t.csv").write_bytes(f"n,x\n{names},1\n".encode(page))
    with open_table(path, is_header=has_column("x")) as table:
        assert next(iter(table)).cells[0] == names


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX's file names")
def test_control_characters_in_a_files_name(tmp_path):
    (path := tmp_path / "a\x1b[2J.csv").write_bytes(b"x,y\nz,1\n")
    with pytest.raises(ValueError, match=r"a\\x1b\[2J\.csv, line 2"):
        read(path)


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
@pytest.mark.parametrize(("name", "rows"), [("out.xlsx", 1), ("out.xlsx", 300), ("out.csv", 300)])
def test_a_write_that_fails_names_the_file(tmp_path, name, rows):
    script = (
        "import resource; from sangle_tools.cli.main import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)); main()"
    )
    done = subprocess.run(
        [sys.executable, "-B", "-c", script, "screen", "-", "-o", tmp_path / name],
        input="lat,az,tilt,height_m,GHz\n" + "45,100,0,100,6\n" * rows,
        capture_output=True,
        encoding="utf-8",
    )
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert done.stderr.endswith(f"Cannot write {tmp_path / name}: File too large. The disk may be full.\n")
