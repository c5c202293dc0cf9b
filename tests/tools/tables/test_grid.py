"""The fast way through a large file gives what the plain way does."""

import csv
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sangle_tools.tables import table as table_module
from sangle_tools.tables.cells.numbers import NumberStyle
from sangle_tools.tables.reader import has_column, open_table
from sangle_tools.tables.text.grid import Grid, six_decimals
from sangle_tools.tables.write.writer import CsvWriter, safe_text

NUMBERS = st.from_regex(r"-?[0-9]{0,9}[.,]?[0-9]{0,9}", fullmatch=True) | st.text(
    "0123456789.,-+ eé", max_size=6
)


@given(
    cells=st.lists(NUMBERS | st.sampled_from(["1.234", "1,234"]), min_size=1, max_size=6),
    meanings=st.tuples(*[st.sampled_from(["decimal", "thousands", "unknown"])] * 2),
)
def test_a_number_from_the_bytes_is_the_parsers_to_the_last_bit(cells, meanings):
    style = NumberStyle(*meanings)
    grid = Grid([f"x;{cell}" for cell in cells], ";", 2)
    for cell, value in zip(cells, grid.numbers(1, style), strict=True):
        assert np.isnan(value) or value == style.parse(cell)


@given(st.lists(st.floats(-3e3, 3e3) | st.floats(width=32) | st.just(0.0000005), min_size=2, max_size=2))
def test_six_decimals_are_pythons_own(pair):
    assert six_decimals(np.array([pair] * 2), ",") == ["{:.6f},{:.6f}".format(*pair).replace("nan", "")] * 2


def test_plain_numbers_take_the_fast_way():
    grid = Grid(["a,-12.5", ["b,c", "0.125"], "d,0045.00", "e,"], ",", 2)
    np.testing.assert_array_equal(grid.numbers(1, NumberStyle()), [-12.5, 0.125, np.nan, np.nan])


def test_blocks_have_the_rows_of_records_and_are_written_safely(tmp_path, monkeypatch):
    monkeypatch.setattr(table_module, "_SAMPLE_ROWS", 3)
    odd = [
        ",",
        "# note,",
        "",
        "a",
        "a,b,c",
        '"a,b",1',
        '"a\nb",2',
        '"a""b",3',
        "=1+1,-2",
        "é,-1-2",
        ",5",
        '"=a,",1',
    ]
    lines = ["n,x", *(line for one in odd for line in ("p,1", "q,2", one, "r,3", "s,4"))]
    (path := tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    with open_table(path, is_header=has_column("x")) as table:
        plainly = [(line, cells) for line, cells in table.records()]
    with open_table(path, is_header=has_column("x")) as table:
        blocks = list(table.blocks(4))
    assert [pair for block in blocks for pair in zip(*block, strict=True)] == plainly
    assert sum(isinstance(rows, Grid) for _, rows in blocks) > 5
    writer = CsvWriter(stream := io.StringIO(newline=""), ["n", "x"])
    for _, rows in blocks:
        writer.write_text_rows(rows, [np.full(len(rows), np.nan), ["@,"] * len(rows)])
    written = list(csv.reader(io.StringIO(stream.getvalue(), newline="")))[1:]
    assert written == [[*map(safe_text, cells), "", "'@,"] for _, cells in plainly]
