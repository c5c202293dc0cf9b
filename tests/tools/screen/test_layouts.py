"""Layout files, zip archives, and the rows to screen."""

import json
import zipfile
from pathlib import Path

import pytest

from sangle_tools.screen import screen as screen_function

AWKWARD = Path(__file__).with_name("awkward")
LINKS = "lat,azimuth,tilt,height_m,GHz,eirp_dbw,Owner,Status\n" + "".join(
    f"45,100,0,100,6,53,{cells}\n" for cells in ("Ann,Active", "Bob,Expired", "Cy,", "ann ,Granted")
)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def verdicts(result):
    return " ".join(row["verdict"] for row in result.rows)


@pytest.mark.parametrize("name", ["ised-tafl.csv", "ofcom-wtr.csv", "uke.xlsx"])
def test_a_national_register_zipped_and_through_its_saved_layout(screen, tmp_path, name):
    path = zipped(tmp_path / "r.zip", {f"data/{name}": (AWKWARD / name).read_bytes(), "readme.txt": "Hello"})
    plain = screen(AWKWARD / name, "--save-layout", tmp_path / "l.toml").stdout
    assert screen(path).stdout == plain == screen(path, "--layout", tmp_path / "l.toml").stdout != ""


def test_acmas_tables_are_joined(screen, tmp_path):
    devices = (
        "LICENCE_NO,FREQUENCY,DEVICE_TYPE,TRANSMITTER_POWER,TRANSMITTER_POWER_UNIT,SITE_ID,ANTENNA_ID,AZIMUTH,"
        "HEIGHT,TILT,FEEDER_LOSS,EIRP,EIRP_UNIT\n"
        "1,6175000000,T,1,W,5,9,85,40,0,0,79.4,kW\n1,6175000000,T,10,W,5,9,85,40,0,1,0,W\n"
        "2,6175000000,T,,,5,,85,40,0,,79,dBm\n1,6175000000,T,,,6,,85,40,0,,79,dBm\n"
        "1,150000000,T,,,5,,,40,,,50,W\n1,6175000000,T,5,85,40,0,,79,dBm\n"
    )
    members = {
        "device_details.csv": devices,
        "site.csv": "SITE_ID,LATITUDE,LONGITUDE,NAME,ELEVATION\n4,10,10,X,0\n5,-33.9,150.1,Alpha,1000\n",
        "licence.csv": "LICENCE_NO,STATUS_TEXT\n1,Granted\n2,Expired\n",
        "antenna.csv": "ANTENNA_ID,GAIN\n9,40\n",
    }
    result = screen(zipped(tmp_path / "spectra_rrl.zip", members))
    assert verdicts(result) == "over_limit over_limit skipped error not_applicable error"
    for row in result.rows[:2]:
        assert [float(row[key]) for key in ("separation_deg", "beam_eirp_dbw")] == pytest.approx(
            [0.127, 49], abs=3e-3
        )
    del members["site.csv"]
    assert "lacks 'site.csv'" in screen(zipped(tmp_path / "spectra_rrl.zip", members)).stderr


def test_an_older_file_of_ofcom(screen):
    (row,) = screen(
        "Licence Number,SID_LAT_N_S,SID_LAT_DEG,SID_LAT_MIN,SID_LAT_SEC,Frequency,Frequency Type,"
        "Station Type,Height above sea level,Antenna ERP,Antenna ERP type,Antenna AZIMUTH,Antenna Height,"
        "Antenna Elevation\n"
        "1/1,N,52,30,0,6.175,GHz,T,200,49,dBW,101,40,0.3\n"
    ).rows
    assert (float(row["separation_deg"]), float(row["margin_db"])) == (0, -4.15)


def test_zip_archives_that_cannot_be_screened(screen, tmp_path):
    path = zipped(tmp_path / "r.zip", {"a.csv": LINKS, "b.csv": LINKS})
    assert 'Add --sheet "a.csv"' in screen(path).stderr
    assert len(screen(path, "--sheet", "b.csv").rows) == 4
    data = bytearray(zipped(path, {"a.csv": LINKS}).read_bytes())
    data[50] ^= 0xFF
    for damaged in (data, data[:60]):
        path.write_bytes(damaged)
        assert "r.zip is damaged" in screen(path).stderr


def test_a_saved_layout_serves_a_file_with_its_columns_in_another_order(screen, tmp_path):
    flags = [
        "--column=lat=Y",
        "--column=azimuth=Suunta",
        "--column=height_ft=Korkeus",
        "--assume=elevation=0",
    ]
    flags += ["--assume=freq_ghz=6", "--where=Laji=A", "--save-layout", tmp_path / "l.toml"]
    screen("Y,Suunta,Korkeus,Laji\n1,2,3,A\n", *flags)
    kept, other = screen(
        "Laji,Korkeus,Suunta,Y\nA,328.084,100,45\n,1,2,3\n", "--layout", tmp_path / "l.toml"
    ).rows
    assert (float(kept["separation_deg"]), other["verdict"]) == (pytest.approx(1.13677, abs=1e-5), "skipped")
    assert "does not fit" in screen(LINKS, "--layout", tmp_path / "l.toml").stderr
    assert (
        "it is an input"
        in screen("Y,Suunta,Korkeus,Laji\n1,2,3,A\n", "--layout", flags[-1], *flags[-2:]).stderr
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format_version = 2\nnew = 1", "format version 2, but this sangle reads only up to 1"),
        ("[colums]\nlat = 1", "'colums' is not a key"),
        ("[columns]\ncolour = 1", "not a role"),
        ("columns = 3", "columns must be a table"),
        ("[[skip]]\ncolumn = 1", "needs either is or is_not"),
        ('[[skip]]\ncolumn = "Kind"\nis = ["R"]', "no column is named 'Kind'"),
        ("lat: 1", "is not TOML"),
    ],
)
def test_bad_layout_files(screen, tmp_path, text, cause):
    (tmp_path / "l.toml").write_text(text, encoding="utf-8")
    result = screen(LINKS, "--layout", tmp_path / "l.toml")
    assert (result.exit_code, cause in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", "over_limit skipped over_limit over_limit"),
        ("--column status=none", "over_limit over_limit over_limit over_limit"),
        ("--where owner=Ann", "over_limit skipped skipped over_limit"),
        ("--where Owner=Ann --where 7=Cy --where Status!=Granted", "over_limit skipped over_limit skipped"),
        ("--where GHz=6.0 --where Status=", "skipped skipped over_limit skipped"),
    ],
)
def test_skipped_rows_stay_with_their_reason(screen, flags, expected):
    result = screen(LINKS, *flags.split())
    assert verdicts(result) == expected
    assert all(bool(row.get("reason")) == (row["verdict"] == "skipped") for row in result.rows)


def test_a_where_that_leaves_nothing_is_a_doubt(tmp_path):
    (tmp_path / "r.csv").write_text(LINKS, encoding="utf-8")
    found = screen_function(tmp_path / "r.csv", where={"Owner": ["Di", "Ed"]})
    assert found.warnings == found.summary["doubts"] == ["Every row was skipped, so nothing was screened."]


def test_both_ways_with_each_ends_own_power_and_frequency(screen):
    text = (
        "Lat A,Lon A,Altitude A (m),Tx frequency A (GHz),EIRP A (dBW),"
        "Lat B,Lon B,Altitude B (m),Tx frequency B (GHz),EIRP B (dBW),Azimuth,Tilt\n"
        "45,7,100,11,30,45.03,6.74,60,6,50,,\n45,7,100,6,30,,,,,,100,0\n"
    )
    result = screen(text, "--both-ways")
    assert verdicts(result) == "clear over_limit below_threshold skipped"
    assert [row["beam"] for row in result.rows] == ["out", "back"] * 2
    assert "line 2 back: 0.556°" in result.stderr
    assert "far end's latitude" in screen(LINKS, "--both-ways").stderr


def test_a_saved_layout_keeps_the_far_ends_power_for_later(screen, tmp_path):
    path = AWKWARD / "site-a-site-b.csv"
    screen(path, "--column=far_eirp=eirp_dbw", "--column=eirp=10", "--save-layout", tmp_path / "l.toml")
    assert verdicts(screen(path, "--layout", tmp_path / "l.toml", "--both-ways")) == "clear over_limit"


def test_doubts_come_first_and_warnings_are_counted_by_kind(screen, tmp_path):
    header = "lat,lon,azimuth,tilt,height_m,GHz,Teho\x1b[2J (dBW)\n"
    text = header + "".join(f"45,7,100,0,{4100 + i},6,50\n" for i in range(60)) + "0,0,9,0,10,6,50\n"
    result = screen(text, "--report", tmp_path / "r.html", "-o", tmp_path / "o.json")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    for shown in (result.stderr, page):
        assert (
            shown.index("No power is checked")
            < shown.index("59 more like it")
            < shown.index("unknown position")
        )
        assert "\x1b" not in shown
    assert "Teho" in json.loads((tmp_path / "o.json").read_text(encoding="utf-8"))["summary"]["doubts"][0]


def test_no_limit_is_given_that_we_have_not_seen(screen, sangle_cli):
    (row,) = screen("lat,az,tilt,height_m,GHz,eirp_dbw\n45,20,0,100,12.9,52", "--rules", "fcc").rows
    assert (float(row["max_eirp_dbw"]), row["verdict"]) == (50, "over_limit")
    station = ["check", "--lat=45", "--azimuth=20", "--elevation=0", "--height-m=100", "--json"]
    fcc = json.loads(sangle_cli(*station, "--freq-ghz=6.5", "--rules=fcc").stdout)
    assert (fcc["max_eirp_dbw"], "55" in fcc["verdict_text"]) == (None, False)
    assert json.loads(sangle_cli(*station, "--freq-ghz=18").stdout)["verdict_text"].startswith("Not judged")
