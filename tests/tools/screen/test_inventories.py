"""Link inventories as operators keep them: the two ends, rival readings, and the hints that settle them."""

import csv
import re
import shlex
from pathlib import Path

import pytest

HERE = Path(__file__).parent
with (HERE / "inventories/answers.csv").open(encoding="utf-8") as stream:
    ANSWERS = list(csv.DictReader(stream))
BEAM = "Latitude,Height (m),Azimuth,Elevation angle,Frequency (MHz)"
NEAR, AWAY = "45.71,240,98.5,0,6175", "45.71,240,20,0,6175"  # 0.049° from the orbit, and far from it


@pytest.fixture
def awkward(screen):
    return lambda name, flags="": screen(HERE / "awkward" / name, *shlex.split(flags))


def figures(result, key):
    return [float(row[key]) for row in result.rows]


@pytest.mark.parametrize("name", sorted({row["file"] for row in ANSWERS}))
def test_a_plain_inventory_needs_no_flag_and_gets_no_warning(screen, name):
    result, answers = (
        screen(HERE / "inventories" / name, "--strict"),
        [r for r in ANSWERS if r["file"] == name],
    )
    assert figures(result, "separation_deg") == pytest.approx(
        [float(r["separation_deg"]) for r in answers], abs=0.02
    )
    powers = [float(row["max_eirp_dbw"]) - float(row["margin_db"]) for row in result.rows if row["margin_db"]]
    judged = [
        float(r["eirp_dbw"]) for r, row in zip(answers, result.rows, strict=True) if row["max_eirp_dbw"]
    ]
    assert powers == pytest.approx(judged, abs=0.02)
    assert [
        row["warning"] for row in result.rows if row["warning"] and "60 seconds" not in row["warning"]
    ] == []
    assert ("Warning:" in result.stderr, result.exit_code) == (False, 1)


@pytest.mark.parametrize(
    ("name", "flags", "angle_deg", "over_db"),
    [
        ("site-amsl.csv", "", 0.921, 0.63),
        ("site-amsl.csv", "--column ground=4 --column mast=5", 0.921, 0.63),
        ("dish-height.csv", '--column mast="Dish height A (m)"', 0.076, 4),
        ("atpc-eirp.csv", "", 0.049, 4),
        ("atpc-power.csv", "", 0.049, 5),
        ("site-0-1.csv", "", 0.049, 4),
        ("amsl-fallback.csv", "", 0.049, None),
    ],
)
def test_read_right(awkward, name, flags, angle_deg, over_db):
    result = awkward(name, flags)
    assert figures(result, "separation_deg") == pytest.approx([angle_deg] * len(result.rows), abs=0.002)
    assert over_db is None or figures(result, "margin_db") == pytest.approx([-over_db], abs=0.01)
    assert "Warning" not in result.stderr


@pytest.mark.parametrize(
    "marks",
    [
        "A Z",
        "NE FE",
        "S1 S2",
        "0 1",
        "Hub Spoke",
        "Start End",
        "From To",
        "East West",
        "Alpha Omega",
        "from to",
    ],
)
@pytest.mark.parametrize("form", ["{name} {mark}", "{mark}_{name}"])
def test_the_ends_are_found_whatever_marks_them(screen, marks, form):
    names = [
        form.format(name=name, mark=mark) for mark in marks.split() for name in ("Lat", "Lon", "Altitude")
    ]
    text = f"{','.join(names)},GHz\n45.454833,-122.550639,345.4,45.389,-123.050389,477.9,6"
    result = screen(text, "--height-unit", "m")
    assert figures(result, "separation_deg") == pytest.approx([1.26], abs=0.02)  # as filed with the FCC
    assert "Warning" not in result.stderr


def test_the_filed_azimuth_tells_which_end_transmits_and_the_length_checks_the_ends(screen):
    header = "Lat P,Lon P,Altitude P (m),Lat Q,Lon Q,Altitude Q (m),GHz,Azimuth,Length (km)\n"
    row = "45.389,-123.050389,477.9,45.454833,-122.550639,345.4,6,259.6"
    right, wrong = screen(f"{header}{row},39.8\n{row},20\n").rows
    assert (float(right["separation_deg"]), right["warning"]) == (pytest.approx(1.26, abs=0.02), "")
    assert "the filed length is 20.0 km, but the ends are 39.8 km apart" in wrong["warning"]


def test_a_longitude_past_180_is_west(screen, awkward):
    text = (HERE / "awkward/lon-360.csv").read_text(encoding="utf-8")
    west = screen(text.replace("209.4", "-150.6").replace("209.7", "-150.3"))
    assert figures(awkward("lon-360.csv"), "separation_deg") == figures(west, "separation_deg")


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("all-receivers.csv", "skipped skipped"),
        ("ised-earth-station.csv", "over_limit skipped over_limit skipped"),
    ],
)
def test_what_is_no_beam_of_a_link_is_skipped(awkward, name, verdicts):
    assert [row["verdict"] for row in awkward(name).rows] == verdicts.split()


def test_other_services_in_any_list(screen):
    rows = screen(f"{BEAM},Service\n{NEAR},Earth station\n{NEAR},Radar\n{NEAR},Mobile\n").rows
    assert ["not a radio-relay link" in row["reason"] for row in rows] == [True, True, False]


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Tx power (dBm),Antenna gain (dBi)", "37,0"),
        ("EIRP", "0 dBW"),
        ("EIRP (dBW)", "0E0"),
        ("EIRP (dBm)", "0.0"),
    ],
)
def test_a_zero_may_mean_unknown(screen, names, cells):
    result = screen(f"{BEAM},{names}\n{NEAR},{cells}\n", "--strict")
    assert ("may mean unknown" in result.rows[0]["warning"], result.exit_code) == (True, 2)


def test_a_zero_gain_of_acma(screen):
    header = "LICENCE_NO,DEVICE_TYPE,FREQUENCY,HEIGHT,TILT,EIRP,EIRP_UNIT,LATITUDE,AZIMUTH,ELEVATION"
    text = (
        f"{header},TRANSMITTER_POWER,TRANSMITTER_POWER_UNIT,GAIN\n1,T,6175000000,40,0,,,-33.9,85,1000,5,W,0\n"
    )
    assert "'GAIN': 0 dBi" in screen(text).rows[0]["warning"]


BUDGET = f"{BEAM},Tx power (dBm),Antenna gain (dBi)"
# A register, the column in doubt, and the margin of its first row under the rival reading.
RIVALS = [
    ("loss-both-ends.csv", "Feeder loss A+B (dB)", -5),
    ("reflector.csv", "Reflector gain (dBi)", -4),
    ("radians.csv", "azimuth", 47 + 8 * (0.616 - 0.5) - 53),
    (f"{BUDGET},Attenuation (dB)\n{NEAR},37,45,8", "Attenuation (dB)", -5),
    (f"{BUDGET},Amplifier gain (dB)\n{NEAR},27,45,10", "Amplifier gain (dB)", -5),
    (f"{BUDGET},Peak power (dBm)\n{NEAR},22,45,37", "Peak power (dBm)", -5),
    (f"{BEAM},EIRP (dBm),Licensed EIRP (dBm)\n{NEAR},66,81", "Licensed EIRP (dBm)", -4),
    (f"{BEAM},EIRP (dBm),Max EIRP (dBW)\n{NEAR},66,51", "Max EIRP (dBW)", -4),
]


@pytest.mark.parametrize(("register", "column", "margin_db"), RIVALS)
def test_a_worse_reading_is_told_and_each_flag_offered_settles_it(screen, register, column, margin_db):
    register = HERE / "awkward" / register if register.endswith(".csv") else register
    doubted = screen(register, "--strict")
    assert (repr(column) in doubted.rows[0]["warning"], doubted.exit_code) == (True, 2)
    hints = re.findall(r'(?:--column \w+=(?:"[^"]*"|[\w-]+) ?)+', doubted.rows[0]["warning"])
    answered = [screen(register, "--strict", *shlex.split(hint)) for hint in hints]
    assert [one.exit_code < 2 and "Warning" not in one.stderr for one in answered] == [True] * len(hints)
    assert min(figures(one, "margin_db")[0] for one in answered) == pytest.approx(margin_db, abs=0.01)


def test_a_doubt_reaches_just_the_rows_that_it_could_change(awkward):
    doubted, right = (
        awkward("radians.csv"),
        awkward("radians.csv", "--column azimuth_rad=4 --column elevation_rad=5"),
    )
    changed = [
        one["verdict"] != other["verdict"] for one, other in zip(doubted.rows, right.rows, strict=True)
    ]
    assert [bool(row["warning"]) for row in doubted.rows] == changed
    assert (0 < sum(changed) < len(changed), doubted.exit_code) == (True, 0)


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Rain attenuation (dB),Fade margin (dB),Free space loss (dB),XPD (dB)", "12,38,138,30"),
        ("Min Tx power (dBm),Rx power (dBm),Rx antenna gain (dBi),Rx feeder loss (dB)", "20,-40,48,3"),
        ("Backup power (dBm),Second frequency (MHz)", "30,6475"),
    ],
)
def test_what_makes_nothing_worse_gets_no_warning(screen, names, cells):
    result = screen(f"{BUDGET},{names}\n{NEAR},37,45,{cells}\n")
    assert (figures(result, "margin_db"), "Warning" in result.stderr) == ([-5], False)


def test_several_rows_settle_what_one_leaves_open(screen):
    header = "Lat,Azimuth,Elevation,Ground (m),Tower height (m),Antenna height (m),Frequency\n"
    result = screen(header + "45.71,98.5,0,200,60,40,6175\n" * 3)
    assert figures(result, "separation_deg") == pytest.approx([0.049] * 3, abs=1e-3)
    assert "Warning" not in result.stderr


def test_a_number_that_stands_for_no_value(screen, tmp_path):
    (layout := tmp_path / "l.toml").write_text('no_value = ["-9.9"]', encoding="utf-8")
    text = f"{BEAM}\n" + f"{AWAY}\n" * 1_100 + "45.71,240,98.5,-9.9,6175\n45.71,240,98.5,-9.90,6175\n"
    assert [row["verdict"] for row in screen(text, "--layout", layout).rows[-3:]] == [
        "clear",
        "error",
        "error",
    ]


def test_a_range_beside_the_top_of_the_band(screen):
    text = (
        "lat,height_m,azimuth,tilt,Frequency min (MHz),Frequency max (MHz)\n45.71,240,98.5,0,5800-5850,6200"
    )
    assert screen(text, "--rules", "fcc").rows[0]["verdict"] == "restricted"


@pytest.mark.parametrize(
    ("remark", "is_told"),
    [
        ("EIRP is now 53 dBW", True),
        ("Radio swapped for a 10 W one", True),
        ("Re-pointed to 97 degrees", True),
        ("Booster adds 6 dB", True),
        ("EIRP cut to 30 dBW", False),
        ("RSL was -45 dBm in May", False),
        ("Realigned 2024-05-01", False),
    ],
)
def test_a_remark_that_gives_a_worse_figure(screen, remark, is_told):
    (row,) = screen(f"{BUDGET},Comments\n{NEAR},27,45,{remark}\n").rows
    assert ("'Comments'" in row["warning"]) == is_told


@pytest.mark.parametrize(
    ("name", "cells"),
    [("Role A", "Transmit Receive"), ("Role B", "RX TX"), ("Direction", "A>B B>A"), ("Tx end", "A B")],
)
def test_a_row_in_which_the_other_end_transmits(screen, name, cells):
    rows = "".join(f"45,7,100,45.03,6.74,60,6,{cell}\n" for cell in cells.split())
    result = screen(f"Lat A,Lon A,Altitude A (m),Lat B,Lon B,Altitude B (m),GHz,{name}\n{rows}")
    assert [name in row["warning"] for row in result.rows] == [False, True]


def test_a_quadrant_gives_the_hemisphere(screen):
    (row,) = screen("Lat,Lon,Quadrant,Height (m),Azimuth,Tilt,GHz\n33.9,70.6,SW,100,85,0,6").rows
    assert (float(row["separation_deg"]), row["warning"]) == (pytest.approx(0.018, abs=1e-3), "")


@pytest.mark.parametrize(("note", "code"), [("Exported 12/11/2026", 0), ("All bearings are magnetic", 2)])
def test_a_note_under_the_table(screen, note, code):
    result = screen(f"{BEAM}\n{NEAR}\n\n{note}\n", "--strict")
    assert ([row["verdict"] for row in result.rows], result.exit_code) == (["restricted", "skipped"], code)


@pytest.mark.parametrize(("dbw", "is_told"), [(50, True), (45, False)])
def test_a_beam_back_that_is_over_its_limit(screen, dbw, is_told):
    header = "Lat A,Lon A,Altitude A (m),Lat B,Lon B,Altitude B (m),GHz,EIRP (dBW),Return EIRP (dBW)"
    (row,) = screen(f"{header}\n45,7,100,45.03,6.74,60,6,30,{dbw}").rows  # 0.556° on the way back
    assert ("--both-ways" in row["warning"]) == is_told


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        (
            "Lat,Lon,Ground (m),Mast (m),Far lat,Far lon,Far ground (m),Far mast (m),GHz",
            "45,7,1200,30,44.99,7.1,0,30,6",
            "Far ground (m)",
        ),
        (
            "Receiving site,Lat,Lon,Altitude (m),Far lat,Far lon,Far altitude (m),GHz",
            "Hill,45,7,100,45.03,6.74,60,6",
            "Receiving site",
        ),
        (f"{BUDGET},Feeder loss (dB),Vahvistin (dB)", f"{NEAR},27,45,1,10", "Vahvistin (dB)"),
        (f"{BUDGET},Feeder loss (dB/100 m)", f"{NEAR},27,45,4.7", "Feeder loss (dB/100 m)"),
        (f"{BUDGET},ATPC range above Tx power (dB)", f"{NEAR},27,45,12", "ATPC range above Tx power (dB)"),
        (f"{BEAM},EIRP per carrier (dBW),Carriers", f"{NEAR},45,4", "Carriers"),
        (
            "Lat A,Lon A,Altitude A (m),Lat B,Lon B,Altitude B (m),GHz,Use",
            "45,7,100,45.03,6.74,60,6,B to A only",
            "Use",
        ),
        (
            "Lat A,Lon A,Altitude A (m),Lat B,Lon B,Altitude B (m),GHz,Reflector lat,Reflector lon",
            "45.03,6.74,60,45.2,6.8,100,6,45,7",
            "Reflector lat",
        ),
        (f"{BEAM},EIRP (dBW),ATPC boost (dB)", f"{NEAR},40,10", "ATPC boost (dB)"),
    ],
)
def test_what_may_change_a_row_is_named_in_it(screen, header, row, column):
    assert repr(column) in screen(f"{header}\n{row}").rows[0]["warning"]


def test_a_chosen_site_keeps_its_filed_direction_if_the_other_lies_behind_it(awkward):
    (row,) = awkward("site-0-1.csv", "--column lat=site_1_lat").rows
    assert (row["verdict"], row["warning"]) == ("over_limit", "")


def test_a_hint_says_which_flag_it_replaces(screen):
    text = f"{BUDGET},Radiated (dBW),Peak power (dBm)\n{NEAR},22,45,37,37"
    (row,) = screen(text, "--column", "eirp=8").rows
    assert '--column tx_power="Peak power (dBm)" in place of your flag for eirp' in row["warning"]
