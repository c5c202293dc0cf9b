import csv
import io
import json
import math

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sangle_tools.tables.write import writer
from sangle_tools.tables.write.writer import CsvWriter, open_writer, safe_text

FORMULAS = [
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(A1)",
    " =1",
    "\t=1",
    "-33-30-0",
    "-33:30",
    "-E1",
    "-cmd|' /C calc'!A0",
]
HARMLESS = ["-33.5", "+5", "-1e-05", "-0,5", "-33 30 0", "-33°30'0\" S", "-", "a=b", ""]


@pytest.mark.parametrize("kind", ["csv", "tsv"])
def test_formulas_are_marked_as_text_and_nothing_else_is_touched(tmp_path, kind):
    with open_writer(path := tmp_path / f"t.{kind}", ["=name", "x"]) as table:
        table.write_rows([text, text] for text in FORMULAS + HARMLESS)
    with path.open(encoding="utf-8", newline="") as stream:
        header, *rows = csv.reader(stream, delimiter="," if kind == "csv" else "\t")
    assert header == ["'=name", "x"]
    assert rows == [[text, text] for text in [*(f"'{text}" for text in FORMULAS), *HARMLESS]]


@given(st.lists(st.lists(st.text('a1.,-+=@ \t\r\n"é', max_size=5), min_size=1, max_size=3), max_size=4))
def test_the_fast_way_writes_what_the_careful_way_would(rows):
    stream = io.StringIO(newline="")
    CsvWriter(stream, ["h"]).write_text_rows(rows)
    stream.seek(0)
    assert list(csv.reader(stream))[1:] == [list(map(safe_text, row)) for row in rows]


def test_a_workbook_holds_text_as_text_and_goes_on_to_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_XLSX_ROWS", 3)
    texts = ["=1+1", "{=A1}", "<r>&</r>", "https://example.org"]
    with open_writer(path := tmp_path / "t.xlsx", ["=name", "x"]) as table:
        table.write_rows(zip(texts, [1.5, math.nan, True, None], strict=True))
    book = openpyxl.load_workbook(path)
    assert [list(sheet.values) for sheet in book] == [
        [("=name", "x"), (texts[0], 1.5), (texts[1], None)],
        [("=name", "x"), (texts[2], True), (texts[3], None)],
    ]
    assert {cell.data_type for sheet in book for cell in sheet["A"]} == {"s"}


def test_json_is_strict_and_keeps_columns_of_one_name(tmp_path):
    with open_writer(path := tmp_path / "t.json", ["a", "a", "", "a_2"]) as table:
        table.write_rows([["=1", math.nan, 0.1 + 0.2, None]])
    assert json.loads(path.read_text(encoding="utf-8")) == {
        "format": "sangle-table",
        "format_version": 1,
        "rows": [{"a": "=1", "a_3": None, "column_3": 0.1 + 0.2, "a_2": None}],
    }


@pytest.mark.parametrize("kind", writer.KINDS)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, kind):
    def rows():
        yield ["1"]
        raise KeyboardInterrupt

    (path := tmp_path / f"t.{kind}").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), open_writer(path, ["a"]) as table:
        table.write_rows(rows())
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]
