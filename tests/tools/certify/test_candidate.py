"""Judging another program's table."""

import csv
import io
import json
import math

import pytest

from sangle_tools.certify.coverage import Coverage
from sangle_tools.certify.landmarks import branch_cases
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import run_port


@pytest.fixture
def table(sangle_cli):
    """What a faithful program in double precision makes of the exported cases."""
    results = sangle_cli("run", "-", "--with", "port64", input=sangle_cli("cases").stdout).stdout
    return list(csv.DictReader(io.StringIO(results)))


@pytest.fixture
def judge(sangle_cli, short_recording, tmp_path):
    def run(rows, *args, columns=None):
        path = tmp_path / "results.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns or rows[0], extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
        source = () if "--listing" in args else ("--recording", short_recording)
        result = sangle_cli("certify", "--candidate", path, "--json", *source, *args)
        if result.exit_code == 2:
            return 2, result.stderr
        claims = {claim["key"]: claim for claim in json.loads(result.stdout)["claims"]}
        return result.exit_code, claims["candidate"] | {"exact": claims["candidate-accuracy"]}

    return run


def test_the_exported_set_is_compact_and_takes_every_branch():
    coverage = Coverage()
    for result in map(run_port, branch_cases()):
        coverage.add(result.path, result.decisions)
    assert (coverage.figures()["branches_missed"], coverage.figures()["lines_missed"]) == ([], [])
    assert len(branch_cases()) < 40


def test_a_faithful_candidate_passes(judge, table):
    code, claim = judge(table)
    assert (code, claim["figures"]["agreeing"], claim["exact"]["count"]) == (0, len(table), len(table))
    assert "through the certified port" in claim["summary"]


def test_live(judge, table, listing_path):
    code, claim = judge(table, "--listing", listing_path, "--examples", 1)
    assert (code, claim["figures"]["compared_with"]) == (0, "original")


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


def test_the_tolerance(judge, table):
    table[7]["sa_rad"] = float(table[7]["sa_rad"]) + math.radians(0.02)
    assert [judge(table, *flags)[0] for flags in ((), ("--tolerance-deg", 0.03))] == [1, 0]


def test_missing_and_extra_rows_are_named(judge, table):
    code, claim = judge([*table[1:], table[3]])
    assert (code, claim["status"]) == (1, "incomplete")
    assert claim["tables"]["missing"]["rows"] == [{"case": str(branch_cases()[0])}]
    assert claim["tables"]["extra"]["rows"] == [{"line": len(table) + 1, "case": str(branch_cases()[3])}]


def test_columns_that_it_lacks(judge, table):
    code, claim = judge(table, columns=[*Case._fields, "sa_rad"])
    assert (code, claim["figures"]["not_compared"]) == (0, ["zone", "kf", "eirp_dbw", "error"])
    assert "no results to judge" in judge(table, columns=Case._fields)[1]


def test_a_number_that_is_none(judge, table):
    table[2]["sa_rad"] = "small"
    assert "line 4, column 'sa_rad': 'small' is not a number" in judge(table)[1]


def test_a_knife_edge_is_no_failure_but_no_excuse_either(judge, sangle_cli, root):
    results = sangle_cli("run", root / "examples" / "cases.csv", "--with", "port64").stdout
    rows = list(csv.DictReader(io.StringIO(results)))
    code, claim = judge(rows)
    assert (code, [(row["line"], row["basic_line"]) for row in claim["tables"]["knife_edges"]["rows"]]) == (
        0,
        [(6, 2300)],
    )
    assert claim["exact"]["figures"]["excess_db"] == 8
    rows[4]["sa_rad"] = 0.5
    assert judge(rows)[0] == 1


def test_an_exact_candidate_is_not_the_program(judge, sangle_cli):
    results = sangle_cli("run", "-", "--with", "reference", input=sangle_cli("cases").stdout).stdout
    code, claim = judge(list(csv.DictReader(io.StringIO(results))))
    assert code == 1
    assert claim["exact"]["figures"]["too_far_deg"] < 1e-7
