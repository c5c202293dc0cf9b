import datetime
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text

from sangle_tools.tables.cells.coordinates import parse_latitude
from sangle_tools.tables.reader import ReadOptions, has_column, open_table
from sangle_tools.tables.workbook import scan as workbook_scan


def save_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def save_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if value is not None:
                    sheet.write(i, j, value)
    book.save(path)


def save_ods(path, sheets, last_row_repeats=1):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = odf_table.Table(name=name)
        for values in rows:
            row = odf_table.TableRow(numberrowsrepeated=last_row_repeats if values is rows[-1] else 1)
            for value in values or [None]:
                if isinstance(value, str):
                    cell = odf_table.TableCell(valuetype="string")
                    cell.addElement(odf_text.P(text=value))
                else:
                    cell = odf_table.TableCell(
                        **({} if value is None else {"valuetype": "float", "value": value})
                    )
                row.addElement(cell)
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def read(path, **options):
    with open_table(path, is_header=has_column("x"), **options) as table:
        return [(row.line, table.number(row, table.column("x"))) for row in table]


every_kind = pytest.mark.parametrize("save", [save_xlsx, save_xls, save_ods])


@every_kind
def test_a_table_away_from_the_corner_with_numbers_stored_as_text(tmp_path, save):
    rows = [
        [],
        [None, "Title"],
        [None, "n", "x"],
        [None, "a", 1.234],
        [],
        [None, "b", " 2,5"],
        [None, "c", 7],
    ]
    save(tmp_path / "misnamed.csv", {"Notes": [["Read me"]], "Links": rows})
    assert read(tmp_path / "misnamed.csv") == [(4, 1.234), (6, 2.5), (7, 7)]
    with open_table(tmp_path / "misnamed.csv", is_header=has_column("x")) as table:
        assert table.column("x") == 2


@every_kind
def test_several_sheets_are_asked_about(tmp_path, save):
    save(path := tmp_path / "book", {"North": [["x"], [1]], "South": [["x"], [2]]})
    with pytest.raises(ValueError, match=r"'North', 'South'\. Add --sheet"):
        read(path, options=ReadOptions())
    assert read(path, options=ReadOptions(sheet="south")) == [(2, 2)]
    with pytest.raises(ValueError, match="no sheet 'West'"):
        read(path, options=ReadOptions(sheet="West"))


@pytest.mark.parametrize(
    ("value", "text"), [("#DIV/0!", "#DIV/0!"), (datetime.date(2024, 5, 6), "2024-05-06"), (True, "TRUE")]
)
def test_errors_dates_and_truth_values_are_not_numbers(tmp_path, value, text):
    save_xlsx(path := tmp_path / "book.xlsx", {"S": [["n", "x"], ["a", value]]})
    with pytest.raises(ValueError, match=f"line 2, column 'x': '{text}' is not a number"):
        read(path)


def test_an_error_cell_in_an_ods(tmp_path):
    save_ods(plain := tmp_path / "plain.ods", {"S": [["n", "x"], ["a", "#DIV/0!"]]})
    cell = b'office:value-type="string"><text:p>#DIV'
    as_libreoffice = b'xmlns:calcext="urn:calcext" office:string-value="" calcext:value-type="error" ' + cell
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "book.ods", "w") as target:
        assert cell in source.read("content.xml")
        for member in source.namelist():
            target.writestr(member, source.read(member).replace(cell, as_libreoffice))
    with pytest.raises(ValueError, match="'#DIV/0!' is not a number"):
        read(tmp_path / "book.ods")


def test_a_coordinate_that_the_spreadsheet_took_for_a_time(tmp_path):
    values = [datetime.timedelta(hours=45, minutes=30, seconds=36), datetime.time(5, 30)]
    save_xlsx(path := tmp_path / "book.xlsx", {"S": [["x"], *([value] for value in values)]})
    with open_table(path, is_header=has_column("x")) as table:
        assert [table.parse(row, 0, parse_latitude) for row in table] == pytest.approx([45.51, 5.5])


@pytest.mark.parametrize(("address", "cause"), [("XFD1048576", "1,000 columns"), ("ZZ1048576", "1 GB")])
def test_a_sparse_sheet_with_a_huge_extent(tmp_path, address, cause):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[address] = "x", 1
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(ValueError, match=f"limit of {cause}"):
        read(tmp_path / "book.xlsx")


def test_a_far_cell_that_only_has_a_style_does_not_count(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = "x", 1
    book.active["XFD9"].font = openpyxl.styles.Font(bold=True)
    book.save(tmp_path / "book.xlsx")
    assert read(tmp_path / "book.xlsx") == [(2, 1)]


def test_repeats_in_an_ods_count_only_where_they_hold_something(tmp_path):
    save_ods(path := tmp_path / "book.ods", {"S": [["x"], [1], [None] * 50]}, last_row_repeats=1_048_000)
    assert read(path) == [(2, 1)]
    save_ods(path, {"S": [["x"], [1] * 50]}, last_row_repeats=1_048_000)
    with pytest.raises(ValueError, match="limit of 1 GB"):
        read(path)


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    save_xlsx(path := tmp_path / "book.xlsx", {"S": [["x"], [1]]})
    monkeypatch.setattr(workbook_scan, "MAX_UNPACKED_BYTES", 1_000_000)
    assert read(path) == [(2, 1)]
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(1_000_000))
    with pytest.raises(ValueError, match="unpacks past the limit"):
        read(path)


@every_kind
@pytest.mark.parametrize("share", [0.01, 0.3, 0.6, 0.9])
def test_a_workbook_that_is_cut_short(tmp_path, save, share):
    save(path := tmp_path / "book", {"S": [["x"], *([i] for i in range(300))]})
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(ValueError, match="damaged"):
        read(path)
