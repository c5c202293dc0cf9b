"""Small files that would take much memory, long rows, and files with nothing in them."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

AWKWARD = Path(__file__).with_name("awkward")
HEADER, ROW = "Link,lat,azimuth,tilt,height_m,GHz,Note\n", "1.10,45,100,0,100.50,6,"


@pytest.fixture
def links(tmp_path):
    (tmp_path / "links.csv").write_text(HEADER + ROW, encoding="utf-8")
    return tmp_path / "links.csv"


@pytest.mark.parametrize("has_address", [True, False])
def test_a_stray_cell_far_down_a_sheet(capped, tmp_path, has_address):
    path = tmp_path / "stray.xlsx"
    with zipfile.ZipFile(AWKWARD / "stray-cell.xlsx") as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            bare = b"<c/>" * 27 + b"<c"
            copy.writestr(
                name,
                source.read(name).replace(b'<c r="AB1048576"', b'<c r="AB1048576"' if has_address else bare),
            )
    result = capped("screen", path)
    assert (result.returncode, "1,048,576 rows by 28 columns have only" in result.stderr) == (2, True)


def test_a_layout_with_a_key_of_many_parts(capped, links, tmp_path):
    (tmp_path / "l.toml").write_text("\n" + 'a . "b".' * 10_000 + "c = 1", encoding="utf-8")
    result = capped("screen", links, "--layout", tmp_path / "l.toml")
    assert (result.returncode, "l.toml, line 2: past the limit" in result.stderr) == (2, True)


def test_long_rows_stream(capped, links):
    with links.open("w", encoding="utf-8") as stream:
        stream.writelines([HEADER, *(f"{ROW}{i}{'x' * 900_000}\n" for i in range(80))])
    result = capped("screen", links)
    assert (result.returncode, "80 rows" in result.stderr) == (0, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[columns]\nlat = " + "1" * 5_000, "line 2: past the limit"),
        ("[columns]\nlat = 0x" + "f" * 5_000, "line 2: past the limit"),
        ("", "is an empty layout"),
        ('format = "sangle-layout"\n[columns]', "is an empty layout"),
    ],
    ids=["decimal", "hexadecimal", "empty", "bare"],
)
def test_a_layout_that_says_too_much_or_nothing(screen, links, tmp_path, text, cause):
    (tmp_path / "l.toml").write_text(text, encoding="utf-8")
    result = screen(links, "--layout", tmp_path / "l.toml")
    assert (result.exit_code, "l.toml" in result.stderr, cause in result.stderr) == (2, True, True)


@pytest.mark.parametrize("encoding", [b"A0", b"shift_jis"])
def test_a_workbook_in_an_unknown_encoding(screen, tmp_path, encoding):
    path = tmp_path / "odd.xlsx"
    with zipfile.ZipFile(AWKWARD / "unknown-encoding.xlsx") as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b'encoding="A0"', b'encoding="%b"' % encoding))
    result = screen(path)
    assert (result.exit_code, "odd.xlsx is damaged" in result.stderr) == (2, True)


def test_a_header_alone(screen):
    result = screen(HEADER)
    assert (result.exit_code, "a header, but no rows" in result.stderr) == (2, True)


def test_a_name_that_looks_like_a_number_stays_text(screen, tmp_path):
    screen(f"{HEADER}{ROW}2.10\n{ROW.replace('1.10', '7')}2.5", "-o", tmp_path / "out.xlsx")
    _, first, second = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert (first[0], first[4], first[6], second[0], second[6]) == ("1.10", 100.5, "2.10", "7", 2.5)
