"""`sangle loss --paths`."""

import csv
import io
import json
import operator
import os
import subprocess
import sys

import pytest

from sangle_tools.support.workers import map_in_order

HEADER = "name,profile,lat,freq_ghz,tx_height_m,rx_height_m\n"
CLEAR_DB = pytest.approx(129.299, abs=5e-4)  # 10 km of level ground, 50 m masts, 7.5 GHz, latitude 50°


@pytest.fixture
def table(tmp_path):
    (tmp_path / "ground").mkdir()
    points = "".join(f"{i / 10},0\n" for i in range(101))
    (tmp_path / "ground/flat.csv").write_text("distance_km,height_m\n" + points, encoding="utf-8")
    (tmp_path / "ground/back.csv").write_text("distance_km,height_m\n0,0\n2,0\n1,0\n", encoding="utf-8")

    def write(text, encoding="utf-8"):
        (tmp_path / "paths.csv").write_text(text, encoding=encoding)
        return tmp_path / "paths.csv"

    return write


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_every_row_comes_out_in_order_with_its_loss_or_its_error(sangle_cli, table):
    bad = {
        "ground/flat.csv,50,75,50,50": "freq_ghz must lie between 0.7 and 50, but it is 75.",
        "ground/flat.csv,50,7.5,0,50": "at or below the ground",
        "ground/flat.csv,50,,50,50": "column 'freq_ghz'",
        "ground/flat.csv,,7.5,50,50": "does not state its latitude",
        "ground/flat.csv,95,7.5,50,50": "column 'lat'",
        "ground/flat.csv,50,7,5,50,50": "may have shifted",
        "ground/back.csv,50,7.5,50,50": "must rise",
        "ground/none.csv,50,7.5,50,50": "there is no file",
        "-,50,7.5,50,50": "there is no file",
        ",50,7.5,50,50": "neither a profile nor coordinates",
    }
    text = HEADER + "".join(f"bad,{row}\n=good,ground\\flat.csv,50,7.5,50,50\n" for row in bad)
    result = sangle_cli("loss", "--paths", table(text))
    rows = rows_of(result.stdout)
    assert result.exit_code == 2
    assert "10 of 20 paths" in result.stderr
    for k, (row, words) in enumerate(zip(rows[::2], bad.values(), strict=True)):
        assert words in row["error"]
        assert f"paths.csv, line {2 + 2 * k}" in row["error"]
        assert row["lb_db"] == ""
    for row in rows[1::2]:
        assert (row["name"], float(row["lb_db"]), row["error"]) == ("'=good", CLEAR_DB, "")
        assert "101 points" in row["sampling"]
        assert "inland" in row["assumptions"]


def test_json_rows_hold_what_one_path_gives(sangle_cli, table, tmp_path):
    path = table(HEADER + "a,ground/flat.csv,50,7.5,5,9\nb,ground/flat.csv,50,7.5,50,50\nc,,,,,\n")
    first, second, third = json.loads(sangle_cli("loss", "--paths", path, "--json").stdout)["rows"]
    link = ("--lat", 50, "--freq-ghz", 7.5, "--tx-height-m", 5, "--rx-height-m", 9, "--json")
    one = json.loads(sangle_cli("loss", "--profile", tmp_path / "ground/flat.csv", *link).stdout)
    del one["format"], one["format_version"]
    for key, value in one.items():
        assert first[key] == (pytest.approx(value, abs=1e-10) if isinstance(value, float) else value), key
    assert (second["lb_db"], second["line"], second["cells"]["name"]) == (CLEAR_DB, 3, "b")
    assert third["lb_db"] is None
    assert third["error"]


def test_flags_stand_in_for_absent_columns_and_empty_cells(sangle_cli, table):
    path = table("profile,freq_ghz\nground/flat.csv,\nground/flat.csv,15\n")
    masts = ("--lat", 50, "--tx-height-m", 50, "--rx-height-m", 50)
    result = sangle_cli("loss", "--paths", path, *masts, "--freq-ghz", 7.5)
    low, high = (float(row["lb_db"]) for row in rows_of(result.stdout))
    assert (result.exit_code, low) == (0, CLEAR_DB)
    assert high > low + 6
    assert "--freq-ghz only fills the empty cells" in result.stderr


def test_an_empty_cell_is_not_a_default_and_a_misnamed_column_is_pointed_out(sangle_cli, table):
    path = table(HEADER.strip() + ",tx_gain_dbi,time share\na,ground/flat.csv,50,7.5,50,50,,1\n")
    result = sangle_cli("loss", "--paths", path)
    assert "tx_gain_dbi" in rows_of(result.stdout)[0]["error"]
    assert "'time share' is not used" in result.stderr


def test_a_bare_p_is_asked_about_since_it_may_be_a_power(sangle_cli, table):
    result = sangle_cli("loss", "--paths", table(HEADER.strip() + ",P\na,ground/flat.csv,50,7.5,50,50,1\n"))
    assert float(rows_of(result.stdout)[0]["lb_db"]) == CLEAR_DB
    assert "'P' is not used. Should it be time_percent?" in result.stderr


def test_a_table_saved_in_french(sangle_cli, table):
    text = "Liaisons\n\nProfile;Lat;Freq (GHz);Tx height (m);Rx height (m)\nground/flat.csv;50°N;7,5;50;50\n"
    (row,) = rows_of(sangle_cli("loss", "--paths", table(text, "utf-16")).stdout)
    assert float(row["lb_db"]) == CLEAR_DB


def test_a_row_of_units_under_the_header(sangle_cli, table):
    text = HEADER + ",,deg,GHz,m,m\na,ground/flat.csv,50,7.5,50,50\n"
    (row,) = rows_of(sangle_cli("loss", "--paths", table(text)).stdout)
    assert float(row["lb_db"]) == CLEAR_DB


def test_results_can_be_fed_in_again(sangle_cli, table):
    first = sangle_cli("loss", "--paths", table(HEADER + "a,ground/flat.csv,50,7.5,50,50\n")).stdout
    (row,) = rows_of(sangle_cli("loss", "--paths", table(first)).stdout)
    assert float(row["lb_db"]) == float(row["input_lb_db"]) == CLEAR_DB


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("a,b\n1,2\n", (), "has no header with the column 'profile'"),
        ("profile,lat\nx,1\n", (), "no column 'freq_ghz'"),
        ("tx_lat,tx_lon,rx_lat\n1,2,3\n", (), "no column 'rx_lon'"),
        ("tx_lat,tx_lon,rx_lat,rx_lon,freq_ghz,htg_m,hrg_m\n1,2,3,4,5,6,7\n", (), "needs --terrain"),
        (HEADER, (), "no paths under it"),
        (HEADER, ("--n0", 5), "--n0 must lie"),
        (HEADER, ("--plot", "p.png"), "cannot be used with --plot"),
        (HEADER, ("--json", "-o", "out.csv"), "--json cannot be used"),
    ],
)
def test_a_table_that_cannot_work_is_refused_before_any_output(sangle_cli, table, text, more, words):
    result = sangle_cli("loss", "--paths", table(text), *more)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


@pytest.mark.parametrize("name", ["paths.csv", "ground/flat.csv"])
def test_the_output_never_replaces_an_input(sangle_cli, table, tmp_path, name):
    path = table(HEADER + "a,ground/flat.csv,50,7.5,50,50\n")
    before = (tmp_path / name).read_bytes()
    result = sangle_cli("loss", "--paths", path, "-o", tmp_path / name)
    assert (result.exit_code, (tmp_path / name).read_bytes()) == (2, before)
    assert "Cannot write" in result.stderr


def test_several_cores_give_the_file_that_one_gives(table, tmp_path):
    (tmp_path / "N50E011.hgt").write_bytes(bytes(2 * 1201 * 1201))
    north = 50.2 + 10 / 6371 * 180 / 3.141592653589793
    rows = [f",,50.2,11.5,{north if k % 7 else 51.5},11.5,{7.5 + k / 100}\n" for k in range(1050)]
    path = table(
        "profile,lat,tx_lat,tx_lon,rx_lat,rx_lon,freq_ghz\nground/flat.csv,50,,,,,7.5\n" + "".join(rows)
    )
    for jobs in "12":
        command = [
            sys.executable,
            "-m",
            "sangle_tools",
            "loss",
            "--paths",
            path,
            "--terrain",
            tmp_path,
            "--jobs",
            jobs,
        ]
        command += ["--tx-height-m", "50", "--rx-height-m", "50", "-o", tmp_path / f"{jobs}.csv"]
        assert subprocess.run(command, capture_output=True, check=False).returncode == 2
    one, two = ((tmp_path / f"{jobs}.csv").read_text(encoding="utf-8") for jobs in "12")
    assert one == two
    first, *rest = rows_of(two)
    assert float(first["lb_db"]) == CLEAR_DB
    assert ["N51E011" in row["error"] for row in rest] == [k % 7 == 0 for k in range(1050)]
    assert float(rest[1]["d_km"]) == pytest.approx(10)
    assert "100 equal steps" in rest[1]["sampling"]


def test_chunks_go_to_other_processes_and_are_read_only_a_little_ahead():
    taken = []
    chunks = (taken.append(k) or os.getpid for k in range(1000))
    results = map_in_order(operator.call, chunks, jobs=2)
    assert next(results) != os.getpid()
    results.close()
    assert len(taken) < 10
