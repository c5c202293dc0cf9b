"""Stations that have tripped other tools, and two real registers."""

import csv
from collections import Counter
from pathlib import Path

import pytest

HEADER = "lat,azimuth,elevation_deg,height_m,freq_ghz\n"


def separation_is(row, expected_deg, tolerance_deg=1e-5):
    return abs(float(row["separation_deg"]) - expected_deg) <= tolerance_deg


@pytest.mark.parametrize(
    ("station", "expected_deg"),
    [
        ("-0 30 0,89.5,0,100", 0.42868),
        ("-33 30 0,86,0,100", 0.67707),
        ("45-27-17.3N,259.583,0.057,345.4", 1.25462),
        ("−33.9,85,0,100", 0.01806),
        ("33.9,95,0,100", 0.01806),
        ("45,260,0,100", 1.13677),
        ("45,100,0,100", 1.13677),
        ("0,90,0,100", 0),
        ("45,99,-1.5,0", 1.70595),
        ("45,99,-1.6,0", 1.79451),
        ("45,97,-1.7,3000", 0.51183),
    ],
)
def test_stations(screen, station, expected_deg):
    result = screen(f"{HEADER}{station},6\n")
    (row,) = result.rows
    assert separation_is(row, expected_deg)
    assert (row["lat"], row["warning"], row["error"], result.exit_code) == (station.split(",")[0], "", "", 0)
    assert "Warning" not in result.stderr


@pytest.mark.parametrize(
    ("station", "cause"),
    [
        (
            "-33 30 0 N,86,0,100",
            "column 'lat': '-33 30 0 N' has a conflict between the sign - and the letter N",
        ),
        ("45,999.0,0,100", "column 'azimuth': '999.0' is not between 0 and 360°"),
        ("45,100,######,100", "column 'elevation_deg': '######' is not a number"),
        ("45,100,,100", "column 'elevation_deg': the cell is empty"),
        ("######,100,0,100", "column 'lat': '######' is not a latitude"),
    ],
)
def test_a_bad_row_carries_its_line_and_cause_and_stops_nothing(screen, station, cause):
    result = screen(f"{HEADER}{station},6\n45,100,0,100,6\n")
    bad, good = result.rows
    assert bad["error"].startswith(f"line 2, {cause}")
    assert (bad["separation_deg"], bad["max_eirp_dbw"], bad["verdict"]) == ("", "", "error")
    assert separation_is(good, 1.13677)
    assert result.exit_code == 2


def test_a_filed_azimuth_against_the_coordinates(screen):
    header = "lat,lon,height_m,far_lat,far_lon,far_height_m,freq_ghz,azimuth\n"
    wrong, right = screen(header + "45,7,100,45.2,7.0811,100,6,0.0\n45,7,100,45.2,7.0811,100,6,16\n").rows
    assert "the filed azimuth is 0°, but the far end lies at 16.0°" in wrong["warning"]
    assert (right["warning"], right["separation_deg"]) == ("", wrong["separation_deg"])


def test_ground_and_mast_add_up(screen):
    (parts,) = screen("lat,azimuth,elevation_deg,ground_m,mast_m,freq_ghz\n45,90,-1,2000,30,6\n").rows
    whole, ground, mast = screen(HEADER + "".join(f"45,90,-1,{h},6\n" for h in (2030, 2000, 30))).rows
    assert parts["separation_deg"] == whole["separation_deg"]
    assert parts["separation_deg"] not in (ground["separation_deg"], mast["separation_deg"])


def test_a_spreadsheet_saved_in_french(screen):
    text = (
        "\ufeffLatitude;Azimut (°);Angle de site;Altitude (m);Fréquence (MHz)\r\n44,567;100,2;0;100;6000\r\n"
    )
    (row,) = screen(text).rows
    assert separation_is(row, 1.35915)
    assert row["Latitude"] == "44,567"


@pytest.mark.parametrize(
    ("link", "filed_deg"),
    [
        ("45.454833,-122.550639,345.4,45.389,-123.050389,477.9", 1.26),
        ("36.543694,-120.007056,106.3,36.500778,-120.369306,147.5", 1.65),
        ("40.420556,-76.811944,512.1,40.404722,-76.683056,388.5", 1.93),
        ("42.580194,-100.115528,841.8,42.549417,-99.862833,808.6", 1.25),
        ("36.41775,-87.847861,271.3,36.3835,-87.430278,288.4", 0.0),
    ],
)
def test_angles_filed_with_the_fcc(screen, link, filed_deg):
    (row,) = screen(f"Tx lat,Tx lon,Tx height (m),Rx lat,Rx lon,Rx height (m),GHz\n{link},6\n").rows
    assert separation_is(row, filed_deg, 0.02)


def test_the_canadian_register(screen, shared):
    path = shared / "data/links/ised-6ghz.csv"
    columns = ["lat=10", "ground_m=12", "mast_m=14", "azimuth=15", "elevation=16", "freq_mhz=20"]
    result = screen(path, *(f"--column={column}" for column in columns))
    angles = [float(row["separation_deg"]) for row in result.rows if not row["error"]]
    assert (len(result.rows), len(result.rows) - len(angles)) == (5533, 29)
    assert "Warning" not in result.stderr
    assert (sum(angle < 2 for angle in angles), angles.count(0), result.exit_code) == (252, 38, 2)
    lines = path.read_text(encoding="utf-8").splitlines()
    # The stray quote that ends each line is the last cell's last character.
    cells = [list(row.values())[:28] for row in result.rows]
    assert [[*row[:27], row[27][:-1]] for row in cells] == [next(csv.reader([line[:-1]])) for line in lines]


def test_the_fcc_folder_and_the_table_of_it_in_the_manual(screen, shared, root):
    folder = shared / "data/links/fcc-uls"
    rows = screen(folder, "--rules", "fcc").rows
    records = {
        table: [
            line.split("|") for line in (folder / f"{table}.dat").read_text(encoding="ascii").splitlines()
        ]
        for table in ("FR", "PA", "SG")
    }
    sources = Counter(source for row in rows for source in row["source_lines"].split())
    assert all(sources[f"FR:{i + 1}"] == 1 for i in range(len(records["FR"])))
    assert all(sources[f"SG:{i + 1}"] for i in range(len(records["SG"])))
    ours = {(row["call_sign"], row["path"]): row for row in rows}
    assert all((path[4], path[6]) in ours for path in records["PA"])

    manual = (root / "docs/evidence.md").read_text(encoding="utf-8")
    filed = {(path[4], path[6]): path[17] for path in records["PA"] if path[17]}
    for (call_sign, path), filed_deg in filed.items():
        angle_deg = float(ours[call_sign, path]["separation_deg"])
        assert f"| {call_sign} | {path} | {filed_deg} | {angle_deg:.3f} |" in manual
    agreeing = [key for key, angle in filed.items() if separation_is(ours[key], float(angle), 0.02)]
    assert (len(filed), len(agreeing)) == (12, 7)
    assert f"{len(rows):,} rows" in manual
    assert not any(row["error"] for row in rows)


@pytest.fixture
def awkward(screen):
    return lambda name, flags="": screen(Path(__file__).with_name("awkward") / name, *flags.split())


SPACES = (
    "--column lon=XStart --column lat=YStart --column far_lon=XEnd --column far_lat=YEnd --freq-unit GHz "
    "--assume height_m=100 --assume far_height_m=100"
)


@pytest.mark.parametrize(
    ("name", "flags", "angles_deg", "over_db"),
    [
        ("hemisphere-column.csv", "", [0.018], [3]),
        ("degrees-column-only.csv", "--column lat=COR_NB_DG_LAT", [0.738], []),
        ("unit-column.csv", "", [], [2, 3]),
        ("erp.csv", "", [], [1.15]),
        ("erp-watts.csv", "", [], [8.16]),
        ("power-gain-loss.csv", "", [], [6]),
        ("downtilt.csv", "", [0.260], [5]),
        ("downtilt.csv", "--column elevation=Downtilt", [0.260], [5]),
        ("degrees-dot-minutes.csv", "", [0], []),
        ("degrees-dot-minutes.csv", "--column lat=1", [0], []),
        ("tower-and-centreline.csv", "--column mast=6", [0.384], []),
        ("site-a-site-b.csv", "--both-ways", [16.345, 0.556], []),
        ("merged-header.xlsx", "", [], [5.5]),
        ("merged-cells.xlsx", "", [], [5.5, 5.5]),
        ("merged-group.xlsx", "", [1.251], [0.99]),
        ("spaces.dat", SPACES, [0.705], []),
        ("position-in-one-cell.csv", "", [0.018], []),
        ("frequency-list.csv", "", [0.343], []),
        ("ised-tafl.csv", "", [0.343], [1.15]),
        ("ofcom-wtr.csv", "", [0], [4.15]),
        ("uke.xlsx", "", [0.640, 0.640], []),
        ("acma-joined.csv", "", [0.127], [2, 2]),
    ],
)
def test_awkward_registers_that_need_no_warning(awkward, name, flags, angles_deg, over_db):
    result = awkward(name, flags)
    angles = [float(row["separation_deg"]) for row in result.rows[: len(angles_deg)]]
    assert angles == pytest.approx(angles_deg, abs=1e-3)
    over = [-float(row["margin_db"]) for row in result.rows[: len(over_db)]]
    assert over == pytest.approx(over_db, abs=0.01)
    assert ("Warning" in result.stderr, result.exit_code == 2) == (False, False)


@pytest.mark.parametrize(
    ("name", "flags", "said", "angle_deg"),
    [
        ("magnetic.csv", "", "'Azimuth (magnetic)' is magnetic", None),
        ("magnetic.csv", "--column azimuth=2", "'Azimuth (magnetic)' is magnetic", None),
        ("tilt-percent.csv", "", "'Tilt (%)' is in per cent", None),
        ("tilt-percent.csv", "--column elevation=4", "'Tilt (%)' is in per cent", None),
        ("packed-minutes.csv", "", "column 'lat': '0045.00N' could be degrees, or degrees and minutes", None),
        ("packed-minutes.csv", "--column lat_ddmm=lat", "in ddmm", 0.103),
        ("tower-and-centreline.csv", "", '--column mast="Centerline (m)"', None),
        ("formula-unsaved.xlsx", "", "column 'EIRP (dBW)': the formula", None),
        ("formula-zero.xlsx", "", "column 'EIRP (dBW)': the formula", None),
        ("unknown-compression.xlsx", "", "is damaged", None),
        ("altitude-and-mast.csv", "", "Warning: Column 'Hauteur support (m)'", 0.206),
        ("sixty-seconds.csv", "", "60 seconds", 0.343),
        ("polish-cp1250.csv", "", "read as cp1250", 0.201),
        ("site-a-site-b.csv", "", "add --both-ways", 16.345),
        ("ised-tafl.csv", "--column eirp_dbw=15", "Column 15 is e.r.p.", 0.343),
    ],
)
def test_awkward_registers_that_are_asked_about(awkward, name, flags, said, angle_deg):
    result = awkward(name, flags)
    assert said in result.stderr
    if angle_deg is None:
        assert (result.exit_code, {row["verdict"] for row in result.rows} - {"error"}) == (2, set())
    else:
        assert separation_is(result.rows[0], angle_deg, 1e-3)


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("error-cells-prefixed.xlsx", "within_limit error error"),
        ("times.xlsx", "over_limit error clear error error over_limit"),
        ("stray-quotes.csv", "clear over_limit clear"),
        ("ditto-and-inches.csv", "clear over_limit"),
        ("two-line-cell.csv", "clear clear"),
        ("ised-tafl.csv", "over_limit skipped restricted"),
        ("ofcom-wtr.csv", "over_limit below_threshold skipped"),
        ("acma-joined.csv", "over_limit over_limit skipped"),
    ],
)
def test_each_row_of_an_awkward_register(awkward, name, verdicts):
    assert [row["verdict"] for row in awkward(name).rows] == verdicts.split()


def test_an_unknown_position_and_polish_names(awkward):
    result = awkward("zero-position.csv")
    assert "unknown position" in result.rows[0]["warning"]
    assert "unknown position" in result.stderr
    assert awkward("names-cp1250.csv").rows[0]["Name"] == "Łódź"


def test_the_strictest_of_several_frequencies(screen):
    header = HEADER.replace("\n", ",eirp_dbw\n")
    cells = ["18;11.2;3.95", "18 / 11.2", "18-23", "5.9-5.95", "6;x"]
    text = header + "".join(f"45,99,0.2,100,{cell},50\n" for cell in cells)
    assert [row["verdict"] for row in screen(text).rows] == [
        "over_limit",
        "within_limit",
        "not_applicable",
        "over_limit",
        "error",
    ]
    assert screen(text, "--rules", "fcc").rows[3]["verdict"] == "over_limit"


def test_the_fccs_daily_zips(screen, shared):
    rows = [
        row
        for day in ("tue", "wed", "fri")
        for row in screen(shared / f"data/links/fcc-daily/l_mw_{day}.zip", "--rules", "fcc").rows
    ]
    assert len(rows) == 16_514
    cancelled = {(row["verdict"], row["reason"]) for row in rows if row["call_sign"] == "WML686"}
    assert cancelled == {("skipped", "the licence is cancelled (its status is C)")}
    errors = [row for row in rows if row["verdict"] == "error"]
    assert len(errors) == 4
    for row in errors:
        assert (row["licence_status"], row["station_class"]) == ("A", "FXO")
        assert 5925 <= float(row["freq_mhz"]) <= 7075 or 12700 <= float(row["freq_mhz"]) <= 13250
