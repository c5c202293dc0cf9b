"""Rows, results, outputs and exit codes."""

import datetime
import json
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sangle_tools.screen.columns.values import ValueReader
from sangle_tools.screen.layouts.layout import Conventions, Field
from sangle_tools.screen.report.summary import Cloud
from sangle_tools.screen.sources import register
from sangle_tools.tables.cells.numbers import NumberStyle
from sangle_tools.tables.columns.description import Column

HEADER = "name,lat,azimuth,elevation_deg,height_m,freq_ghz,eirp_dbw\n"
NEAR = "near,45,100,0,100,6,50\n"  # 1.13677° from the orbit, so the limit is 52.094 dBW
OVER = "over,45,100,0,100,6,53\n"
BAD = "bad,45,x,0,100,6,50\n"


@pytest.mark.parametrize(("rows", "code"), [("", 2), (NEAR, 0), (NEAR + OVER, 1), (OVER + BAD, 2)])
def test_exit_codes(screen, rows, code):
    result = screen(HEADER + rows)
    assert (result.exit_code, len(result.rows)) == (code, rows.count("\n"))


def test_the_two_rules(screen):
    text = HEADER + NEAR + "a,45,100,0,100,4,50\nb,45,100,0,100,13,50\nc,45,100,0,100,6,\nd,88,180,0,0,6,50\n"
    verdicts = {
        rules: [row["verdict"] for row in screen(text, "--rules", rules).rows] for rules in ("sf406", "fcc")
    }
    assert verdicts == {
        "sf406": ["within_limit", "within_limit", "within_limit", "restricted", "no_orbit"],
        "fcc": ["waiver_needed", "not_applicable", "over_limit", "restricted", "no_orbit"],
    }


@pytest.mark.parametrize(
    "cells",
    [
        "nan,100,0,100,6,50",
        "45,1_0,0,100,6,50",
        "45,-1,0,100,6,50",
        "45,100,0,inf,6,50",
        "45,100,0,9001,6,50",
        "45,100,0,100,6175,50",
        "45,100,0,100,0,50",
        "45,100,0,100,6,999.0",
        "45,100,0,100,6,n/a",
    ],
)
def test_values_that_are_no_values(screen, cells):
    good, bad = screen(f"{HEADER}{NEAR}bad,{cells}\n").rows
    assert (good["error"], bad["verdict"], bad["error"][:14]) == ("", "error", "line 3, column")


@given(
    cells=st.lists(
        st.text("0123456789.,-+ e_", max_size=6) | st.sampled_from(["1.234", "1,234"]), min_size=1, max_size=4
    ),
    meanings=st.tuples(*[st.sampled_from(["decimal", "thousands", "unknown"])] * 2),
)
def test_the_fast_way_with_numbers_agrees_with_the_full_parser(cells, meanings):
    style = NumberStyle(*meanings)

    def slowly(cell):
        try:
            value = style.parse(cell)
        except ValueError:
            return np.nan
        return value if -500 <= value <= 9000 else np.nan

    reader = ValueReader(
        "height", {"height": Field((Column(0, ""),), "m")}, Conventions(lambda _column: style)
    )
    np.testing.assert_array_equal(reader.read([[cell] for cell in cells]).array, list(map(slowly, cells)))


def test_heights_and_horizons(screen):
    header = "lat,azimuth,elevation_deg,height_m,horizon_m,freq_ghz\n"
    raised, sea, above, high, low = screen(
        header + "45,99,0,1000,999.9,6\n45,100,0,100,,6\n45,99,0,10,20,6\n45,99,0,4500,,6\n31,99,0,-400,,6\n"
    ).rows
    assert [float(row["separation_deg"]) for row in (raised, sea)] == pytest.approx(
        [0.45651, 1.13677], abs=1e-5
    )
    assert "above the antenna" in above["error"]
    assert all("0 to 4 km" in row["warning"] and not row["error"] for row in (high, low))


def test_the_filed_direction_stands_in_for_a_far_end(screen):
    header = "lat,lon,height_m,GHz,azimuth,tilt,far_lat,far_lon,far_height_m\n"
    ends = [",,", "45,7,100", "45,-7.2,100", "x,7,100"]
    rows = screen(
        header + "".join(f"45,7,100,6,100,0,{end}\n" for end in ends) + "45,7,100,6,,0,45,7,9\n"
    ).rows
    assert [float(row["separation_deg"]) for row in rows[:4]] == pytest.approx([1.13677] * 4, abs=1e-5)
    assert rows[0]["warning"] == ""
    for row, cause in zip(rows[1:], ["own position", "km away", "'x' is not a latitude"], strict=False):
        assert cause in row["warning"]
    assert "own position" in rows[4]["error"]


def test_rows_of_the_wrong_length_lose_no_cell_and_are_not_misread(screen):
    good, long, short = screen(f"{HEADER}{NEAR}a,4,5,10,0,100,6,50\nb,45,100,0,6,50\n").rows
    assert good["error"] == ""
    assert "line 3: 8 cells" in long["error"]
    assert (long["eirp_dbw"], long["error"][-5:]) == ("6", "'50')")
    assert "line 4: 6 cells" in short["error"]


def test_rows_that_leave_off_empty_cells_are_screened_with_a_warning(screen):
    rows = screen(HEADER + NEAR + "a,45,100,0,100,6\n" * 2).rows
    assert [(row["verdict"], bool(row["warning"])) for row in rows[1:]] == [("restricted", True)] * 2


def test_rows_keep_their_order_across_batches(screen, monkeypatch):
    monkeypatch.setattr(register, "BATCH_ROWS", 7)
    result = screen(
        HEADER + "".join(f"#{i},45,{'x' if i % 9 == 0 else 130 - i / 4},0,100,6,\n" for i in range(121))
    )
    assert [row["name"] for row in result.rows] == [f"#{i}" for i in range(121)]
    assert [row["error"].split(",")[0] for row in result.rows[::9]] == [
        f"line {i + 2}" for i in range(0, 121, 9)
    ]
    nearest = min(
        (row for row in result.rows if not row["error"]), key=lambda row: float(row["separation_deg"])
    )
    assert (
        f":\n  line {int(nearest['name'][1:]) + 2}, {nearest['name']}:" in result.stderr.split("Nearest")[1]
    )


def test_screening_its_own_output_gives_the_same_answers_and_keeps_the_old(screen):
    first = screen(HEADER + OVER + "=cmd,-33-30-0,86,0,100,6,\n")
    second = screen(first.stdout)
    for before, after in zip(first.rows, second.rows, strict=True):
        assert {name: after[name] for name in before} == before
        assert after["input_verdict"] == before["verdict"]
    assert (first.rows[1]["name"], second.exit_code) == ("'=cmd", 1)


def test_compare_itu_marks_the_programs_defects(screen):
    rows = screen(
        HEADER + NEAR + "a,77.752,179.87,3.91,9,6,\nb,82,180,0,100,6,\nc,45,100,0,100,18,\n" + BAD,
        "--compare-itu",
    ).rows
    assert [row["itu_disagrees"] for row in rows] == ["false", "true", "true", "", ""]
    assert "8.00 dB more" in rows[1]["itu_note"]
    assert "finds the beam clear" in rows[2]["itu_note"]
    assert [row["itu_note"].partition("Main cause: ")[2] for row in rows[:3]] == [
        "",
        "step size.",
        "visibility.",
    ]


def test_json_from_standard_input(sangle_cli):
    result = sangle_cli("screen", "-", "--json", input=(HEADER + NEAR + BAD).encode("utf-16"))
    document = json.loads(result.stdout)
    near, bad = document["rows"]
    assert near["separation_deg"] == pytest.approx(1.13677, abs=1e-5)
    assert (near["lat"], bad["separation_deg"], document["format"]) == ("45", None, "sangle-screen")
    assert (document["summary"]["errors"], document["summary"]["within_2_deg"]) == (1, 1)


def test_a_workbook_keeps_its_types(sangle_cli, tmp_path):
    book = openpyxl.Workbook()
    cells = ["007", 45, "100", 0, 100.5, 6, None, datetime.datetime(2024, 5, 6), "#N/A"]
    book.active.append([*HEADER.strip().split(","), "granted", "fee"])
    book.active.append(cells)
    book.save(tmp_path / "in.xlsx")
    sangle_cli("screen", "-", "-o", tmp_path / "out.xlsx", input=(tmp_path / "in.xlsx").read_bytes())
    _, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert list(row[:9]) == cells
    assert row[9] == pytest.approx(1.137, abs=0.001)


def test_text_to_a_workbook(screen, tmp_path):
    screen(HEADER + "007,-33.50,100,0,100,6,\n=1+1,45,100,0,100,6,\n", "-o", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (sheet["A2"].value, sheet["B2"].value, sheet["B2"].number_format) == ("007", -33.5, "0.00")
    assert (sheet["A3"].value, sheet["A3"].data_type) == ("=1+1", "s")


@pytest.mark.parametrize("flag", ["-o", "--report"])
def test_the_input_is_never_replaced(screen, tmp_path, flag):
    path = tmp_path / "register.csv"
    assert "it is an input" in screen(HEADER + NEAR, flag, path).stderr
    with path.open("rb") as stream:
        command = [sys.executable, "-m", "sangle_tools", "screen", "-", flag, path]
        assert subprocess.run(command, stdin=stream, capture_output=True).returncode == 2
    assert path.read_text(encoding="utf-8") == HEADER + NEAR


def test_a_refusal_late_in_the_file_leaves_no_output(screen, tmp_path):
    result = screen(HEADER + f"{'n' * 99}{NEAR}" * 9_000 + "x" * 1_100_000, "-o", tmp_path / "out.csv")
    assert "line 9002: longer than the limit of 1 MB" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["register.csv"]


def test_names_stay_text_in_the_report_and_on_the_terminal(screen, tmp_path):
    result = screen(
        HEADER + "<script>\x1b[2J" + OVER + BAD.replace("x", "<b>"), "--report", tmp_path / "r.html"
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert not any(text in page for text in ("<script>", "<b>", "://"))
    assert all(
        text in page for text in ("1 over the power limit", "1.137", "data:image/png", "line 3, column")
    )
    assert "<script>\\x1b[2Jover" in result.stderr


def test_a_report_with_nothing_to_plot(screen, tmp_path):
    screen(HEADER + BAD, "--report", tmp_path / "r.html")
    assert "1 that could not be screened" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_plot_keeps_a_bounded_number_of_points_and_loses_no_outlier():
    cloud, rng = Cloud(), np.random.default_rng(1)
    cloud.add(np.array([300.0]), np.array([-60.0]))
    cloud.add(rng.uniform(0, 180, 100_000), rng.uniform(40, 50, 100_000))
    azimuth_deg, latitude_deg = cloud.points()
    assert 5_000 < len(azimuth_deg) <= 40_000
    assert np.hypot(azimuth_deg - 300, latitude_deg + 60).min() < 0.3


def test_the_report_rounds_a_limit_down_as_the_summary_does(screen, tmp_path):
    # 1.25462° from the orbit, so 47 + 8 × 0.75462 = 53.037 dBW.
    text = "lat,azimuth,elevation_deg,height_m,freq_ghz\n45.454806,259.583,0.057,345.4,6\n"
    assert "53.03 dBW" in screen(text, "--report", tmp_path / "r.html").stderr
    assert ">53.03<" in (tmp_path / "r.html").read_text(encoding="utf-8")
