"""Judging another program's table."""

import csv
import io
import math

import pytest

import sangle_basic
from sangle_tools.candidate.judging.differences import differences
from sangle_tools.candidate.reading.replies import Figure, Reply
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import Coverage
from sangle_tools.harness.implementations import run_port, run_ports
from sangle_tools.harness.landmarks import branch_cases, exported_cases
from sangle_tools.tables.write.writer import open_writer

EXPORTED = exported_cases()
ORDINARY = Case("6", "45", "0", "0", "80", "0", "700", "0")


@pytest.fixture
def table(sangle_cli, quick):
    """What a faithful program in double precision makes of the exported cases."""
    results = sangle_cli("run", "-", "--with", "port64", input=sangle_cli("cases").stdout).stdout
    return list(csv.DictReader(io.StringIO(results)))


@pytest.fixture
def judge(certified, quick, tmp_path):
    def run(rows, *args, columns=None):
        path = tmp_path / "results.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns or rows[0], extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
        return certified("--candidate", path, *args)

    return run


def results(sangle_cli, cases, name="port64"):
    text = "".join(",".join(row) + "\n" for row in (Case._fields, *cases))
    return list(csv.DictReader(io.StringIO(sangle_cli("run", "-", "--with", name, input=text).stdout)))


def test_every_arithmetic_agrees_on_the_exported_set_which_takes_every_branch():
    coverage, genuine = Coverage(), {run.inputs: run for run in sangle_basic.read_gwbasic_recording().runs}
    others = (run_ports(EXPORTED, name) for name in ("gwbasic", "float32", "float64"))
    for case, port, gwbasic, *ieee in zip(EXPORTED, run_ports(EXPORTED, paths=True), *others, strict=True):
        coverage.add(port.path, port.decisions)
        for other in (genuine.get(case) or gwbasic, *ieee):
            assert (other.error, other.zone, other.kf) == ("", port.zone, port.kf), case
            assert abs(other.sa_rad - port.sa_rad) <= math.radians(0.01), case
            assert abs(other.eirp_dbw - port.eirp_dbw) <= 0.08, case
    assert (coverage.figures()["branches_missed"], coverage.figures()["lines_missed"]) == ([], [])
    keys = [tuple(f"{float(text):.6g}" for text in case) for case in exported_cases()]
    assert len(keys) == len(set(keys))


def test_a_faithful_candidate_passes(judge, table):
    code, claim = judge(table)
    assert (code, claim["figures"]["agreeing"], claim["exact"]["count"]) == (0, len(table), len(table))
    assert claim["verdict"].startswith("PASS, WITH CONDITIONS. Only the published cases were tried")


def test_live(sangle_cli, judge, table, listing_path):
    code, claim = judge(
        [*table, *results(sangle_cli, [ORDINARY])], "--listing", listing_path, "--examples", 1
    )
    assert (code, claim["figures"]["compared_with"]) == (0, "original")


def test_a_total_under_the_table_is_left_out(judge, table):
    code, claim = judge([*table, {"f_ghz": "Total", "lat_d": len(table)}])
    assert (code, claim["figures"]["agreeing"]) == (0, len(table))
    assert judge([*table, {"f_ghz": 6, "lat_d": 45}])[0] == 2


def test_another_languages_formats(judge, table):
    for row in table:
        row |= {name: f"{float(row[name]):.9E}" for name in (*Case._fields, "sa_rad")}
        row |= {"zone": row["zone"].removeprefix("ZONE ").lower(), "error": "NA"}
    assert judge(table[::-1])[0] == 0


@pytest.mark.parametrize(
    "change",
    [
        {"sa_rad": "nan"},
        {"sa_rad": ""},
        {"sa_rad": "inf"},
        {"eirp_dbw": "46"},
        {"kf": "3"},
        {"zone": "ZONE 4"},
        {"error": "no"},
    ],
)
def test_one_wrong_cell_fails(judge, table, change):
    table[7] |= change
    code, claim = judge(table)
    assert (code, [row["line"] for row in claim["tables"]["mismatches"]["rows"]]) == (1, [9])


def test_a_case_beside_an_exported_one_is_not_taken_for_it(judge, table):
    twin = table[0] | {"h0_m": float(table[0]["h0_m"]) + 1e-9}
    claim = judge([*table, twin])[1]
    assert [row["case"].split()[4] for row in claim["tables"]["extra"]["rows"]] == [f"H0={twin['h0_m']}"]


def test_the_tolerance(judge, table):
    table[7]["sa_rad"] = float(table[7]["sa_rad"]) + math.radians(0.02)
    assert judge(table)[0] == 1
    code, claim = judge(table, "--tolerance-deg", 0.03)
    assert (code, claim["conditions"][0]) == (0, "The tolerance was 0.03°, not the usual 0.01°.")


def test_garbage_under_a_huge_tolerance_is_no_pass(judge, table):
    code, claim = judge([row | {"sa_rad": 1} for row in table], "--tolerance-deg", 1000)
    assert (code, claim["status"]) == (1, "incomplete")
    assert "too wide" in claim["summary"]


def test_missing_and_extra_rows_are_named(judge, table):
    code, claim = judge([*table[1:], table[3]])
    assert (code, claim["status"]) == (1, "incomplete")
    assert claim["tables"]["missing"]["rows"] == [{"case": str(exported_cases()[0])}]
    assert claim["tables"]["extra"]["rows"] == [{"line": len(table) + 1, "case": str(exported_cases()[3])}]


def test_columns_that_it_lacks(judge, table):
    code, claim = judge(table, columns=[*Case._fields, "sa_rad"])
    assert (code, claim["figures"]["not_compared"]) == (0, ["zone", "kf", "eirp_dbw", "error"])
    assert "Not compared: zone, kf, eirp_dbw" in claim["verdict"]
    code, claim = judge(table, columns=[*Case._fields, "zone", "kf", "eirp_dbw"])
    assert (code, claim["figures"]["lacks"]) == (
        1,
        ["The angle was not compared: add a column sa_rad or sa_deg, or name yours with --column."],
    )
    assert "no results to judge" in judge(table, columns=Case._fields)[1]


def test_a_number_that_is_none(judge, table):
    table[2]["sa_rad"] = "small"
    assert "line 4, column 'sa_rad': 'small' is not a number" in judge(table)[1]


@pytest.mark.parametrize(
    "cases",
    [
        [ORDINARY],
        [ORDINARY._replace(f_ghz=str(f_ghz)) for f_ghz in range(16, 99)],
        branch_cases(),
        [
            case._replace(f_ghz=f"{case.f_ghz}.{n:05}")
            for case in branch_cases()
            if case.f_ghz == "6"
            for n in range(1, 4)
        ]
        * 9,
    ],
    ids=["one row", "all refused", "the first release's", "the same beams again"],
)
def test_thin_evidence_is_incomplete(judge, sangle_cli, cases):
    code, claim = judge(results(sangle_cli, cases))
    assert (code, claim["status"], claim["figures"]["differing"]) == (1, "incomplete", 0)
    assert "sangle cases" in claim["summary"]


def test_a_fault_shows_on_the_first_releases_cases_too(judge, sangle_cli):
    rows = results(sangle_cli, branch_cases())
    rows[7]["sa_rad"] = 0.5
    assert judge(rows)[1]["status"] == "fail"


def test_genuine_gw_basic_passes_on_cases_of_its_own(judge):
    rare = {(2720, True), (2820, True), (3000, True), (3340, True)}
    more = {case for case in EXPORTED if rare & set(run_port(case, "float64").decisions)}
    every = sangle_basic.read_gwbasic_recording().runs
    runs = [*every[:2500], *(run for run in every[2500:] if run.inputs in more or run.zone == "ZONE 4")]
    code, claim = judge(
        [
            dict(zip(Case._fields, run.inputs, strict=True))
            | {name: getattr(run, name) for name in RESULT_COLUMNS}
            for run in runs
        ]
    )
    assert (code, claim["verdict"]) == (
        0,
        "PASS, WITH CONDITIONS. The cases are your own, not the exported set.",
    )
    assert claim["figures"]["knife_edge"] > 10


@pytest.mark.parametrize(
    ("inputs", "change", "status", "fate"),
    [
        ("45,0,0,81,0,1000,999.9", {}, "pass", "knife_edge"),  # PC-BASIC stops, and double precision does not
        ("45,0,0,81,0,1000,999.9", {"sa_rad": 0.5}, "incomplete", "unexplained"),
        ("2.862,0,0,0,86.633,1252,773.77", {"sa_rad": 1}, "incomplete", "unexplained"),
        (
            "70,0,0,70.9,0,10.99,0",
            {},
            "pass",
            "knife_edge",
        ),  # single precision misplaces the horizon by 0.04°
        ("70,0,0,70.9,0,10.99,0", {"sa_rad": math.radians(1.9)}, "fail", "differing"),
    ],
)
def test_a_knife_edge_is_no_failure_but_no_excuse_either(
    judge, sangle_cli, table, inputs, change, status, fate
):
    (row,) = results(sangle_cli, [Case("6", *inputs.split(","))])
    claim = judge([*table, row | change])[1]
    assert (claim["status"], claim["figures"][fate]) == (status, 1)
    if "999.9" in inputs and not change:
        assert [(row["line"], row["basic_line"]) for row in claim["tables"]["knife_edges"]["rows"]] == [
            (len(table) + 2, 2300)
        ]


def test_an_exact_candidate_is_not_the_program_nor_the_program_exact(judge, sangle_cli, table):
    exact = results(sangle_cli, exported_cases(), "reference")
    code, claim = judge(exact)
    assert (code, claim["exact"]["figures"]["too_far_deg"] < 1e-7) == (1, True)
    code, claim = judge(exact, "--against", "exact", "--examples", 2)
    assert (code, "against the exact answer" in claim["verdict"]) == (0, True)
    assert judge(table, "--against", "exact", "--examples", 2)[1]["status"] == "fail"


@pytest.mark.parametrize(
    ("exact_deg", "kf", "given_deg", "eirp_dbw", "holds"),
    [
        (5.0, 1, 5.0, 55, True),
        (5.0, 2, 3.0, 55, True),
        (5.0, 2, 6.0, 55, False),
        (5.0, 2, 0.0, 55, False),
        (1.6, 2, 1.6, 55, False),
        (1.6, 1, 1.6, 55, False),
        (1.999, 1, 2.001, 55, True),
        (5.0, 3, 5.0, 55, False),
        (5.0, 1, math.nan, 55, False),
        (5.0, math.nan, 5.0, 55, False),
        (5.0, 1, 5.0, 54, False),
        (None, 3, math.nan, 55, True),
        (None, 1, 5.0, 55, False),
    ],
)
def test_what_counts_as_exact(exact_deg, kf, given_deg, eirp_dbw, holds):
    figures = Figure("sa", "sa", given_deg), Figure("eirp", "eirp", eirp_dbw)
    given = Reply(figures, (("kf", frozenset({kf})),), cells={"kf": str(kf)})
    assert (not differences(given, ORDINARY, Answer(exact_deg, 55), 0.01, is_exact=True)) == holds


def test_new_links_lift_the_condition_of_a_table(sangle_cli, certified, quick, tmp_path, solve):
    cases = sangle_cli("cases", "--new", 3100, "--seed", 1).stdout
    rows = [row | solve(*map(float, row.values()))._asdict() for row in csv.DictReader(io.StringIO(cases))]
    lines = [",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows), ""]
    (tmp_path / "all.csv").write_text("\n".join(lines), encoding="utf-8")
    code, claim = certified("--candidate", tmp_path / "all.csv")
    assert (code, claim["conditions"], claim["tables"]["extra"]["rows"][20:]) == (0, [], [])
    assert sangle_cli("cases", "--new", 5).stdout != sangle_cli("cases", "--new", 5).stdout


def test_a_spreadsheet_may_cut_the_digits_of_a_tiny_number(sangle_cli, judge, monkeypatch):
    tiny = [case for case in EXPORTED if "E" in "".join(case)]
    monkeypatch.setattr("sangle_tools.candidate.questions.exported_cases", lambda: tiny)
    rows = results(sangle_cli, tiny)
    code, claim = judge(
        [row | {k: f"{float(row[k]):.2E}" for k in Case._fields if "E" in row[k]} for row in rows]
    )
    assert (code, claim["figures"]["agreeing"]) == (0, len(tiny))


def test_a_workbook_of_links_with_its_own_headings_and_words(
    sangle_cli, certified, quick, tmp_path, stranger
):
    header = ["Frequency (MHz)", "Latitude", "Bearing", "Tilt", "Antenna height (m)", "Horizon (m)"]
    with open_writer(tmp_path / "mine.xlsx", [*header, "Separation", "Result"]) as writer:
        for row in list(csv.reader(io.StringIO(sangle_cli("cases", "--as-links").stdout)))[1:]:
            try:
                found = stranger("orbit_clearance").assess_link(*map(float, row))
            except ValueError:
                answer = ["#VALUE!", ""]
            else:
                angle = "not visible" if found.off_orbit_deg is None else found.off_orbit_deg
                answer = [angle, "OK" if found.meets_clearance else "TOO CLOSE"]
            writer.write_rows([[*map(float, row), *answer]])
    code, claim = certified("--candidate", tmp_path / "mine.xlsx")
    assert (code, claim["figures"]["read_as"]["results"]) == (
        0,
        {"Separation": "sa_deg", "Result": "verdict"},
    )


def test_a_table_that_was_cut_short_is_bad_input(sangle_cli, certified, quick, tmp_path):
    whole = sangle_cli("run", "-", "--with", "port64", input=sangle_cli("cases").stdout).stdout
    (tmp_path / "cut.csv").write_text(whole.rpartition(",0.")[0], encoding="utf-8")
    code, error = certified("--candidate", tmp_path / "cut.csv")
    assert (code, "cells where the header has 13" in error) == (2, True)


def test_one_beam_that_is_filled_down_counts_once(sangle_cli, judge, table):
    filled = [ORDINARY._replace(f_ghz=f"{1 + n / 10:.1f}", lat_d=f"{'-' * (n % 2)}45") for n in range(40)]
    assert judge([*table, *results(sangle_cli, filled)])[1]["figures"]["ordinary_links"]["tried"] == 1
