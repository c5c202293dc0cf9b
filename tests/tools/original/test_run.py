"""`sangle run`, `cases`, `restore` and `record`."""

import csv
import io
import json
import math

import pytest

import sangle_basic
from sangle_tools.harness.case import Case

HEADER = ",".join(Case._fields)
FLAT_TOP = "6,77.752,0,0,0.13,3.91,9,3"


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def run(sangle_cli, name, *lines, header=HEADER):
    return sangle_cli("run", "-", "--with", name, input="\n".join([header, *lines]) + "\n")


@pytest.mark.parametrize(
    ("name", "separation_deg", "eirp_dbw"),
    [
        ("basic", 1.5175, 55),
        ("port", 1.5175, 55),
        ("gwbasic", 1.5165, 55),
        ("port64", 1.517, 55),
        ("reference", 0.0094, 47),
        ("engine", 0.0094, 47),
    ],
)
def test_each_implementation(sangle_cli, name, separation_deg, eirp_dbw):
    result = run(sangle_cli, name, FLAT_TOP)
    (row,) = rows(result)
    assert list(row) == [*Case._fields, "zone", "kf", "sa_rad", "eirp_dbw", "error"]
    assert round(math.degrees(float(row["sa_rad"])), 4) == separation_deg
    assert (row["kf"], float(row["eirp_dbw"]), result.exit_code) == ("-2", eirp_dbw, 0)
    assert ("No listing was given" in result.stderr) == (name == "basic")


def test_live_and_recorded_and_ported_tables_are_the_same(sangle_cli, root, listing_path):
    cases = root / "examples" / "cases.csv"
    live = sangle_cli("run", cases, "--with", "basic", "--listing", listing_path).stdout
    assert "Illegal function call in 2300" in live
    assert live == sangle_cli("run", cases, "--with", "basic").stdout == sangle_cli("run", cases).stdout


def test_each_row_starts_from_a_fresh_program(sangle_cli):
    _, beyond = rows(run(sangle_cli, "port", "6,45,0,0,80,0,100,0", "6,85,0,0,0,0,0,0"))
    assert (beyond["kf"], beyond["eirp_dbw"]) == ("3", "47.0")


def test_a_case_that_was_not_recorded_runs_live(sangle_cli, monkeypatch):
    cases = "6,12.3456,0,0,80,0,101,0", FLAT_TOP
    assert rows(run(sangle_cli, "basic", *cases)) == rows(run(sangle_cli, "port", *cases))
    monkeypatch.setattr("sangle_tools.harness.implementations.has_extra", lambda _name: False)
    result = run(sangle_cli, "basic", *cases)
    assert (result.exit_code, "not among the recorded runs" in rows(result)[0]["error"]) == (2, True)


@pytest.mark.parametrize("name", ["port", "reference", "engine"])
def test_a_bad_row_keeps_its_place(sangle_cli, name):
    result = run(
        sangle_cli, name, "6,45,0,0,=1+1,0,0,0", "20,45,0,0,80,0,0,0", "6,45,0,0,80,0,0,9", "6,45", FLAT_TOP
    )
    assert [bool(row["error"]) for row in rows(result)] == [True, True, True, True, False]
    assert rows(result)[0]["a0_deg"] == "'=1+1"
    assert result.exit_code == 2
    for cause in (
        "line 2, column 'a0_deg': '=1+1' is not a number",
        "line 3: ",
        "f_ghz must lie",
        "h1_m must lie",
    ):
        assert cause in result.stderr


def test_a_missing_column_is_named(sangle_cli):
    result = run(sangle_cli, "port", FLAT_TOP, header=HEADER.replace("lat_s", "secs"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "no column 'lat_s'" in result.stderr


def test_a_french_spreadsheet_with_more_columns(sangle_cli):
    header = "name;" + HEADER.upper().replace(",", ";")
    (row,) = rows(run(sangle_cli, "port", "Alert;6;77,752;0;0;0,13;3,91;9;3", header=header))
    assert row == rows(run(sangle_cli, "port", FLAT_TOP))[0] | {"name": "Alert"}


def test_json(sangle_cli, root):
    document = json.loads(sangle_cli("run", root / "examples" / "cases.csv", "--json").stdout)
    assert (document["format"], document["format_version"]) == ("sangle-run", 1)
    assert [row["sa_rad"] is None for row in document["rows"]] == [False] * 4 + [True]


def test_restore(sangle_cli, listing, listing_path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert sangle_cli("restore", listing_path, "--errata").exit_code == 0
    written = tmp_path / "SANGLE-A.BAS"
    assert written.read_bytes() == listing.to_bytes()

    mine = listing.to_bytes().replace(b"6370", b"6378").replace(b"\r\n", b"\n")
    written.write_bytes(mine)
    result = sangle_cli("restore", written)
    assert (result.exit_code, written.read_bytes()) == (1, mine)
    assert "2260  changed" in result.stdout
    assert json.loads(sangle_cli("restore", written, "--json").stdout)["differences"][0]["line"] == 2260


def test_restore_of_a_text_with_no_listing(sangle_cli, root):
    result = sangle_cli("restore", root / "README.md")
    assert result.exit_code == 2
    assert "README.md holds no listing" in result.stderr


def test_a_new_recording_serves_a_certificate(sangle_cli, listing_path, recording, tmp_path):
    path = tmp_path / "mine.jsonl.xz"
    assert (
        sangle_cli("record", "--listing", listing_path, "--examples", 20, "--seed", 5, "-o", path).exit_code
        == 0
    )
    made = sangle_basic.read_recording(path)
    assert made.seed == 5
    assert made.runs[:-20] == recording.runs[: len(made.runs) - 20]
    assert sangle_cli("certify", "--recording", path, "--claim", "port").exit_code == 0


@pytest.mark.parametrize("seconds", ["0", "-1", "1e9"])
def test_a_time_limit_out_of_range(sangle_cli, root, seconds):
    result = sangle_cli("run", root / "examples" / "cases.csv", "--time-limit-s", seconds)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--time-limit-s must be above 0 and at most 86400" in result.stderr
