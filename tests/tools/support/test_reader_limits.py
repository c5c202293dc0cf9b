"""Every reader streams or has a limit. Each runs here under a cap on memory that its input would break."""

import lzma
import random
import sys
import zipfile

import pytest
import xlsxwriter
import xlwt

from sangle_tools.support.shell import command_line

CASES, CASE = "f_ghz,lat_d,lat_m,lat_s,a0_deg,e0_deg,h0_m,h1_m,sa_deg", "6,45,0,0,80,0,100,0,1.137"
RADIO = ("--freq-ghz", 7.5, "--tx-height-m", 30, "--rx-height-m", 20)
LONG = "x" * 900_000


def table(path, header, row, count):
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines([f"{header}\n", *[f"{row}\n"] * count])
    return path


def assert_refused(result, cause):
    assert (result.returncode, cause in result.stderr) == (2, True), result.stderr


def test_long_rows_of_cases_stream_or_are_refused(capped, tmp_path):
    path = table(tmp_path / "t.csv", f"{CASES},note", f"{CASE},{LONG}", 120)
    assert capped("run", path, "--with", "port64").returncode == 0
    assert_refused(capped("audit", path), "t.csv has more than the limit of 5,000,000 cells, or of 100 MB")
    path.unlink()


def test_long_rows_of_paths_stream(capped, tmp_path):
    table(tmp_path / "p.csv", "distance_km,height_m", "0,100\n5,120\n10,100", 1)
    path = table(tmp_path / "t.csv", "profile,lat,note", f"p.csv,50,{LONG}", 120)
    assert "120 of 120 paths" in capped("loss", *RADIO, "--paths", path, "--jobs", 1).stderr
    path.unlink()


@pytest.mark.parametrize(
    ("command", "more_columns", "rows", "cause"),
    [
        (["audit"], 0, 100_001, "limit of 100,000 rows"),
        (["certify", "--candidate"], 0, 200_001, "limit of 200,000 rows"),
        (["certify", "--candidate"], 900, 6_000, "limit of 5,000,000 cells"),
    ],
)
def test_a_table_that_is_held_whole(capped, tmp_path, command, more_columns, rows, cause):
    header = CASES + "".join(f",n{number}" for number in range(more_columns))
    assert_refused(
        capped(*command, table(tmp_path / "t.csv", header, CASE + ",a" * more_columns, rows)), cause
    )


@pytest.mark.parametrize(
    ("lines", "cause"), [("10**7", "limit of 4 kB for each case"), ("900 * len(cases)", "limit of 100 lines")]
)
def test_a_program_that_prints_far_more_than_it_was_asked_for(capped, lines, cause):
    program = (
        "import sys; header, *cases = sys.stdin.read().split(); print(header + ',sa_deg')\n"
        f"print(*(case + ',1' for case in cases), '1,1\\n' * {lines}, sep='\\n')"
    )
    assert_refused(capped("certify", "--command", command_line([sys.executable, "-ISc", program])), cause)


@pytest.mark.parametrize(("padding", "cause"), [(0, "unpacks past the limit"), (400_000, "is damaged")])
def test_a_small_recording_with_millions_of_lines(capped, tmp_path, padding, cause):
    header = b'{"format": "sangle-recording", "format_version": 1, "runs": 10000000}\n'
    packed = lzma.compress(header + b"[]\n" * 10**7, preset=0)
    (tmp_path / "r.xz").write_bytes(packed + random.Random(0).randbytes(padding))
    assert_refused(capped("certify", "--claim", "port", "--recording", tmp_path / "r.xz"), cause)


def test_a_certificate_of_nothing_but_brackets(capped, tmp_path):
    (tmp_path / "c.json").write_bytes(b"[" + b"[]," * 5_000_000 + b"[]]")
    assert_refused(
        capped("verify", tmp_path / "c.json"), "c.json has more than the limit of 3,000,000 values"
    )


def repeated_in_xlsx(path, text, count):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet().write_column(0, 0, [text] * count)


def repeated_in_xls(path, text, count):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet1")
    for row in range(count):
        sheet.write(row, 0, text)
    book.save(path)


def repeated_in_ods(path, text, count):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<table:table table:name="Sheet1"><table:table-row table:number-rows-repeated="{count}">'
            f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
            "</table:table-row></table:table>",
        )


@pytest.mark.parametrize("write", [repeated_in_xlsx, repeated_in_xls, repeated_in_ods])
def test_a_workbook_that_repeats_one_long_text(capped, tmp_path, write):
    write(tmp_path / "book", "x" * 32_000, 32_000)
    assert_refused(capped("screen", tmp_path / "book"), "sheet 'Sheet1': its texts unpack past the limit")


def test_a_workbook_with_styles_without_end(capped, tmp_path):
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.writestr("xl/styles.xml", b"<s>" + b"<a/>" * 8_000_000 + b"</s>")
    assert_refused(capped("screen", tmp_path / "book.xlsx"), "styles.xml unpacks past the limit of 30 MB")
