"""Article 21, receivers and a local climate, in a register."""

import json

import pytest

import sangle

NEAR, FAR_OFF = "45,100,0,100", "45,20,0,100"  # 1.137° from the orbit, and far from it
BEAM = "lat,azimuth,elevation_deg,height_m"


def column(result, name="verdict"):
    return [row[name] for row in result.rows]


def test_article_21_takes_the_bandwidth_and_the_power_into_the_antenna(screen, tmp_path):
    rows = {
        f"{NEAR},26,40,56,0.5": ("below_threshold", ""),
        f"{NEAR},26,40,28,0.5": ("within_limit", ""),
        f"{NEAR},26,40,,0.5": ("restricted", "e.i.r.p. in 1 MHz"),
        f"{NEAR},23,55,28,10": ("clear", ""),
        f"{NEAR},23,55.1,28,": ("over_limit", "power into the antenna"),
        f"{FAR_OFF},6,,28,13.5": ("over_limit", "e.i.r.p."),
        f"{FAR_OFF},18.7,40,28,-2": ("over_limit", ""),
        f"{FAR_OFF},17.8; 18.7; 23,40,28,-2": ("over_limit", ""),
        f"{FAR_OFF},0.9,60,28,20": ("not_applicable", ""),
        f"{FAR_OFF},6,40,28,high": ("error", ""),
    }
    text = "\n".join([f"{BEAM},GHz,EIRP (dBW),Bandwidth (MHz),Power into antenna (dBW)", *rows])
    result = screen(text, "--rules", "rr", "--report", tmp_path / "page.html")
    assert list(zip(column(result), column(result, "not_checked"), strict=True)) == list(rows.values())
    for shown in (result.stderr, (tmp_path / "page.html").read_text(encoding="utf-8")):
        assert "0.50 dB too much into the antenna" in shown
        assert "In 1 row the limit on the power into the antenna was not checked" in shown
    assert "over_limit" not in column(screen(text))
    assert column(screen(result.stdout, "--rules", "rr")) == column(result)


@pytest.mark.parametrize(
    ("names", "cells", "flags", "antenna_dbw", "margin_db"),
    [
        ("antenna_power_dbw,eirp_dbw", "14,50", (), 14, 5),
        ("Antenna input power (dBm),Gain (dBi)", "44,38", (), 14, 3),
        ("Tx power (dBm),Gain (dBi),Feeder loss (dB)", "44,38,2", (), 12, 5),
        ("eirp_dbw,Gain (dBi)", "50,36", (), 14, 5),
        ("eirp_dbw,Tx power (dBm),Feeder loss (dB)", "50,44,2", (), 12, 5),
        ("eirp_dbw,Tx power (dBm),Gain (dBi)", "50,44,38", (), 12, 5),
        ("eirp_dbw,Gain (dBi)", "50,0", (), None, 5),
        ("eirp_dbw,Bandwidth", "50,28", (), None, 5),
        ("eirp_dbw", "50", ("--assume", "gain_dbi=36"), 14, 5),
        (
            "eirp_dbw,Q,Z",
            "50,44,2",
            ("--column", "tx_power_dbm=Q", "--column", "loss=Z", "--column", "eirp=6"),
            12,
            5,
        ),
        ("eirp_dbw,Q", "50,20", ("--column", "antenna_power_w=Q"), 13.0103, 5),
        ("eirp_dbw", "50", ("--assume", "antenna_power_dbw=9", "--assume", "bandwidth_mhz=28"), 9, 5),
    ],
)
def test_the_ways_to_the_power_into_the_antenna(screen, names, cells, flags, antenna_dbw, margin_db):
    (row,) = screen(f"{BEAM},GHz,{names}\n{FAR_OFF},6,{cells}", "--rules", "rr", *flags).rows
    found = float(row["beam_antenna_power_dbw"]) if row["beam_antenna_power_dbw"] else None
    assert (found, float(row["margin_db"])) == pytest.approx((antenna_dbw, margin_db), abs=1e-3)
    assert row["verdict"] == ("over_limit" if (antenna_dbw or 0) > 13 else "clear")


def test_marked_receivers_get_advice_while_transmitters_keep_their_limits(screen):
    rows = [
        f"RX,Active,{NEAR},6,n.a.?",
        f"RX,Active,{FAR_OFF},6,",
        f"TX,Active,{NEAR},6,54",
        f"RX,Expired,{NEAR},6,",
    ]
    text = "\n".join([f"Tx/Rx,Status,{BEAM},GHz,eirp_dbw", *rows])
    assert column(screen(text)) == ["skipped", "skipped", "over_limit", "skipped"]
    result = screen(text, "--receivers", "--compare-itu")
    assert column(result) == ["avoid_advised", "clear", "over_limit", "skipped"]
    assert (result.rows[0]["separation_deg"][:5], result.rows[0]["max_eirp_dbw"]) in {
        ("1.137", ""),
        ("1.136", ""),
    }
    assert "Note 1" in result.stderr
    assert "No column marks" not in result.stderr


def test_a_national_layout_marks_its_receivers(screen, root):
    result = screen(root / "tests/tools/screen/awkward/ised-tafl.csv", "--receivers")
    assert column(result)[1:] == ["avoid_advised", "restricted"]


def test_where_no_column_marks_them_a_beam_with_no_power_receives(screen):
    assert column(screen(f"{BEAM},GHz\n{NEAR},6", "--receivers")) == ["avoid_advised"]
    powered = f"{BEAM},GHz,eirp_dbw\n{NEAR},6,54"
    result = screen(powered, "--receivers")
    assert (column(result), "--column eirp=none" in result.stderr) == (["over_limit"], True)
    assert column(screen(powered, "--receivers", "--column", "eirp=none")) == ["avoid_advised"]
    link = "lat,lon,height_m,far_lat,far_lon,far_height_m,GHz,eirp_dbw\n44.962,7.3,100,45,7,100,6,56"
    assert column(screen(link, "--receivers", "--both-ways")) == ["over_limit", "avoid_advised"]


def test_a_local_climate(screen):
    text = f"{BEAM},GHz\n45,96,-0.2,100,6\n45,96,0,5000,6\n31,96,0,-400,6"
    found = json.loads(screen(text, "--most-bending", "400,-120", "--json").stdout)
    beam = {"latitude_deg": 45, "azimuth_deg": 96, "elevation_deg": -0.2, "height_m": 100}
    local_deg = sangle.separation(**beam, most_bending=(400, -120)).separation_deg
    assert found["rows"][0]["separation_deg"] == local_deg < sangle.separation(**beam).separation_deg - 0.5
    assert not found["rows"][1]["warning"]
    assert "ducts at -400 m" in found["rows"][2]["error"]
    assert found["summary"]["most_bending"] == [400, -120]
    refused = screen(text, "--most-bending", "400,-150")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "--most-bending is an atmosphere that ducts" in refused.stderr
