import json
import subprocess
import sys

import numpy as np
import pytest

STATION = {"freq-ghz": 6, "lat": 45, "azimuth": 100, "elevation": 0, "height-m": 100}
BY_FAR_END = {"azimuth": None, "elevation": None, "lon": 7, "far": "45,7.3", "far-height-m": 100}
RR = {"rules": "rr"}


def flowed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("change", "expected_deg"),
    [
        ({"lat": "-0 30 0", "azimuth": 89.5}, 0.42868),
        ({"lat": "-33 30 0", "azimuth": 86}, 0.67707),
        ({"lat": "45-27-17.3N", "azimuth": 259.583, "elevation": 0.057, "height-m": 345.4}, 1.25462),
        ({"lat": -33.9, "azimuth": 85}, 0.01806),
        ({"lat": 33.9, "azimuth": 95}, 0.01806),
        ({"azimuth": 260}, 1.13677),
        ({"azimuth": 100}, 1.13677),
        ({"lat": 0, "azimuth": 90}, 0),
        ({"azimuth": 99, "height-m": 0, "elevation": -1.5}, 1.70595),
        ({"azimuth": 99, "height-m": 0, "elevation": -1.6}, 1.79451),
        ({"azimuth": 97, "height-m": 3000, "elevation": -1.7}, 0.51183),
        ({"lat": "44,567", "azimuth": "100,2"}, 1.35915),
    ],
)
def test_stations_that_have_tripped_other_tools(check, change, expected_deg):
    result = check(change, "--json")
    assert json.loads(result.stdout)["separation_deg"] == pytest.approx(expected_deg, abs=1e-5)
    assert (result.exit_code, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("near", "far", "filed_deg"),
    [
        ((45.454833, -122.550639, 345.4), (45.389, -123.050389, 477.9), 1.26),
        ((36.543694, -120.007056, 106.3), (36.500778, -120.369306, 147.5), 1.65),
        ((40.420556, -76.811944, 512.1), (40.404722, -76.683056, 388.5), 1.93),
        ((42.580194, -100.115528, 841.8), (42.549417, -99.862833, 808.6), 1.25),
        ((36.41775, -87.847861, 271.3), (36.3835, -87.430278, 288.4), 0.00),
    ],
)
def test_angles_that_licensees_filed_with_the_fcc(answer, near, far, filed_deg):
    ends = dict(zip(("lat", "lon", "height-m"), near, strict=True))
    found = answer(BY_FAR_END | ends | {"far": f"{far[0]},{far[1]}", "far-height-m": far[2], "rules": "fcc"})
    assert found["separation_deg"] == pytest.approx(filed_deg, abs=0.02)
    assert found["verdict"] == "restricted"


@pytest.mark.parametrize(
    ("change", "verdict", "code", "words"),
    [
        ({}, "restricted", 0, "where that is impracticable, it allows 52.09 dBW. This assumes a band shared"),
        ({"eirp-dbw": 35}, "below_threshold", 0, "Allowed at 35 dBW"),
        ({"eirp-dbw": 52.09}, "within_limit", 0, "52.09 dBW is within the limit"),
        ({"eirp-dbw": 53}, "over_limit", 1, "53 dBW is 0.91 dB too much"),
        ({"eirp-dbw": 56, "azimuth": 0}, "over_limit", 1, "55 dBW is the most allowed in any direction"),
        ({"eirp-dbw": 0, "azimuth": 0}, "clear", 0, "Clear: the beam keeps the 2°"),
        ({"lat": 0, "azimuth": 92}, "clear", 0, "2.000° from"),
        ({"lat": 0, "azimuth": 91.9999}, "restricted", 0, "1.999° from"),
        ({"lat": 0, "azimuth": 91, "eirp-dbw": 51}, "within_limit", 0, "Power limit 51 dBW"),
        ({"lat": 86}, "no_orbit", 0, "No part of the orbit is visible"),
        ({"rules": "fcc", "eirp-dbw": 40}, "waiver_needed", 0, "a waiver may allow 52.09 dBW"),
        ({"rules": "fcc", "freq-ghz": 13, "eirp-dbw": 46}, "over_limit", 1, "states no exception"),
        ({"rules": "fcc", "freq-ghz": 11, "eirp-dbw": 60}, "not_applicable", 0, "does not apply at 11 GHz"),
        ({"rules": "fcc", "freq-ghz": 13, "eirp-dbw": 51, "azimuth": 0}, "over_limit", 1, "Parts 74 and 78"),
        ({"rules": "fcc", "freq-ghz": 2.688, "eirp-dbw": 46}, "over_limit", 1, "is that of 47 CFR 101.113"),
        ({"rules": "fcc", "freq-ghz": 7.1, "eirp-dbw": 55}, "clear", 0, "no angle to keep"),
        ({"rules": "fcc", "antenna-power-dbw": 20}, "restricted", 0, "have no limit for it here"),
        (RR | {"eirp-dbw": 53}, "over_limit", 1, "RR No. 21.4 allows 52.09 dBW"),
        (RR | {"eirp-dbw": 50}, "within_limit", 0, "Only the beam's axis is judged"),
        (RR | {"eirp-dbw": 56, "azimuth": 0}, "over_limit", 1, "in any direction, by RR No. 21.3"),
        (RR | {"eirp-dbw": 56, "freq-ghz": 2}, "over_limit", 1, "No. 21.7 lets trans-horizon"),
        (
            RR | {"eirp-dbw": 55, "freq-ghz": 23},
            "clear",
            0,
            "Not checked The limit of 10 dBW into the antenna",
        ),
        (RR | {"freq-ghz": 23}, "clear", 0, "Not checked The limit of 55 dBW e.i.r.p."),
        (RR | {"freq-ghz": 38}, "clear", 0, "seems to end at 29.5 GHz"),
        (RR | {"freq-ghz": 0.9}, "not_applicable", 0, "It starts at 1 GHz"),
        (
            RR | {"freq-ghz": 18.7, "antenna-power-dbw": -2},
            "over_limit",
            1,
            "21.5A (for each carrier) allows -3",
        ),
        (RR | {"freq-ghz": 26, "eirp-dbw": 40}, "restricted", 0, "in any 1 MHz: give --bandwidth-mhz"),
        (
            RR | {"freq-ghz": 26, "eirp-dbw": 40, "bandwidth-mhz": 56},
            "below_threshold",
            0,
            "41.48 dBW in all",
        ),
        (RR | {"freq-ghz": 26, "eirp-dbw": 40, "bandwidth-mhz": 28}, "within_limit", 0, "21.3 allows 55 dBW"),
        ({"freq-ghz": 23}, "not_applicable", 0, "1.137° from the geostationary orbit"),
    ],
)
def test_verdicts(check, answer, change, verdict, code, words):
    result = check(change)
    assert words in flowed(result.stdout)
    assert result.exit_code == check(change, "--json").exit_code == code
    assert answer(change)["verdict"] == verdict


def test_a_receiver_gets_the_angle_and_the_advice(check, answer):
    found = answer({"eirp-dbw": 60}, "--receiver")
    assert (found["verdict"], found["max_eirp_dbw"], found["remedies"]) == ("avoid_advised", None, None)
    assert found["separation_deg"] == answer()["separation_deg"]
    result = check({"eirp-dbw": 60}, "--receiver")
    assert (result.exit_code, "Note 1" in result.stdout, "is not judged" in result.stderr) == (0, True, True)
    assert answer({"azimuth": 0}, "--receiver")["verdict"] == "clear"


def test_a_local_climate_moves_the_band_but_not_the_1992_answer(check, answer):
    beam = {"azimuth": 96.5, "elevation": -0.2}
    usual, local = answer(beam), answer(beam | {"most-bending": "420,-110"})
    assert local["separation_deg"] < usual["separation_deg"] - 0.3
    assert (local["most_bending"], local["itu"]["separation_deg"]) == (
        [420, -110],
        usual["itu"]["separation_deg"],
    )
    assert "It knows no local climate" in check(beam | {"most-bending": "420,-110"}).stderr
    assert "extrapolated" not in check({"height-m": 5000, "least-bending": "250,-30"}).stderr


def test_a_tilted_dish_keeps_the_bearing_of_the_far_end(answer):
    aimed, tilted = answer(BY_FAR_END), answer(BY_FAR_END | {"elevation": 0.4})
    assert (tilted["azimuth_deg"], tilted["elevation_deg"]) == (aimed["azimuth_deg"], 0.4)
    assert answer(BY_FAR_END | {"elevation": 0.4, "far-height-m": None}) == tilted


def test_the_prompts_give_the_answer_that_is_shown(check, answer, sangle_cli):
    southern = {"lat": -33.5, "azimuth": 274}
    assert "F=6; L=33,30,0; A0=86; E0=0; H0=100; H1=0" in check(southern).stdout
    itu = answer(southern)["itu"]
    screen = sangle_cli("legacy", input="\n".join(["N", *itu["typed"].values(), "N", "N", ""])).stdout
    assert f"{itu['max_eirp_dbw']:.3f}" in screen


def test_json_has_null_for_what_does_not_exist(answer):
    assert answer({"lat": 86})["separation_deg"] is None
    outside = answer({"freq-ghz": 23})
    assert outside["max_eirp_dbw"] is outside["itu"]["separation_deg"] is None
    assert outside["itu"]["error"]


@pytest.mark.parametrize(
    ("change", "itu_deg", "warnings"),
    [
        (
            {"lat": 77.752, "azimuth": 179.87, "elevation": 3.91, "height-m": 9, "horizon-m": 3},
            1.5175,
            ["8.00 dB more"],
        ),
        (
            {"lat": 2.041, "azimuth": 96.39, "elevation": 56.46, "height-m": 285},
            2.6435,
            ["finds the beam clear", "0.26 dB more"],
        ),
        ({"lat": 82, "azimuth": 180}, None, ["finds the beam clear"]),
        ({"lat": -45, "azimuth": 280}, 1.1368, []),
    ],
)
def test_a_warning_where_the_1992_program_differs(check, change, itu_deg, warnings):
    result = check(change, "--json")
    itu = json.loads(result.stdout)["itu"]
    assert itu["separation_deg"] == pytest.approx(itu_deg, abs=1e-3)
    assert itu["differs"] == bool(warnings)
    assert all(words in line for words, line in zip(warnings, result.stderr.splitlines(), strict=True))


def test_a_warning_for_heights_that_note_1_was_not_fitted_for(check):
    assert "At -20 m they are extrapolated" in check({"height-m": -20}).stderr
    assert "extrapolated" not in check({"height-m": 4000}).stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lat": "-33 30 0 N"}, "--lat"),
        ({"lat": 91}, "90"),
        ({"azimuth": 999.0}, "--azimuth must lie between 0 and 360, but it is 999."),
        ({"elevation": "######"}, "--elevation"),
        ({"elevation": ""}, "--elevation"),
        ({"elevation": "nan"}, "--elevation"),
        ({"height-m": 9001}, "--height-m must lie between -500 and 9000, but it is 9001."),
        (
            {"horizon-m": 200},
            "--horizon-m must not exceed --height-m, but it is 200 where --height-m is 100.",
        ),
        ({"freq-ghz": 6175}, "--freq-ghz must be above 0 and at most 1000, but it is 6175."),
        ({"elevation": None}, "Missing --elevation."),
        ({"far": "45,7"}, "--azimuth conflicts with --far."),
        (BY_FAR_END | {"lon": None}, "Missing --lon."),
        (BY_FAR_END | {"far": "45,7"}, "own position"),
        (BY_FAR_END | {"far-height-m": 1e4}, "--far-height-m must lie between"),
        ({"terrain": "."}, "give --lon"),
        ({"terrain": ".", "skyline": __file__}, "not both"),
        ({"terrain-radius-km": 5}, "--terrain-radius-km has no effect without --terrain."),
        ({"most-bending": "400"}, "'400' is not N0 and ΔN"),
        ({"most-bending": "400,68"}, "--most-bending must have an N0 above 0"),
        ({"least-bending": "400,-150"}, "--least-bending is an atmosphere that ducts"),
        ({"bandwidth-mhz": 0}, "--bandwidth-mhz must be above 0"),
        ({"report": "page.pdf"}, "must end in .html"),
        ({"name": "A to B"}, "--name has no effect without --report"),
        ({"plot": "sky.gif"}, "must end in .png, .svg or .pdf"),
        ({"plot": "absent/sky.png"}, "does not exist"),
    ],
)
def test_bad_input_is_named(check, change, message):
    result = check(change)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_skyline_file_hides_part_of_the_orbit(check, answer, tmp_path):
    path = tmp_path / "wall.csv"
    path.write_text("azimuth_deg,elevation_deg\n80,5\n100,5\n", encoding="utf-8")
    equator = {"lat": 0, "azimuth": 90, "elevation": 1, "skyline": path}
    found = answer(equator)
    assert (found["separation_deg"], found["flat_horizon_separation_deg"]) == pytest.approx((4, 0))
    assert answer(equator | {"azimuth": 270})["separation_deg"] == 0
    assert "It does not go all round" in flowed(check(equator).stdout)
    assert "The beam itself points under the skyline" in check(equator).stderr


def test_terrain_gives_the_skyline(check, answer, sangle_cli, tmp_path):
    heights_m = np.zeros((1201, 1201), dtype=">i2")
    heights_m[:, 720:] = 700  # a plateau from 0.1° east of the site
    heights_m.tofile(tmp_path / "N00E006.hgt")
    site = {"lat": 0.5, "lon": 6.5, "height-m": 30, "terrain": tmp_path, "terrain-radius-km": 20}
    plateau_deg = np.degrees(670 / 11_132 - 11.132 / (2 * 1.25 * 6370))
    found = answer(site | {"azimuth": 90})
    assert found["separation_deg"] == pytest.approx(plateau_deg, abs=0.03)
    assert found["skyline"] == "terrain"
    assert found["assumptions"]
    west = answer(site | {"azimuth": 270})
    assert west["separation_deg"] == pytest.approx(west["flat_horizon_separation_deg"])

    words = [word for name, value in site.items() for word in (f"--{name}", value)]
    avoid = json.loads(sangle_cli("avoid", *words, "--elevation", 0, "--angle", 2, "--json").stdout)
    assert [found["side"] for found in avoid["avoid"][0]["ranges"]] == ["west"]

    beyond = check(site | {"terrain-radius-km": 60, "azimuth": 90})
    assert beyond.exit_code == 2
    assert ".hgt" in beyond.stderr


@pytest.mark.parametrize("station", [STATION, STATION | BY_FAR_END])
def test_check_imports_nothing_heavy(station):
    arguments = ["check", *(f"--{name}={value}" for name, value in station.items() if value is not None)]
    heavy = {"matplotlib", "pyproj", "rich", "mpmath", "hypothesis", "sangle.terrain", "charset_normalizer"}
    heavy |= {"sangle_port._arrays", "sangle_tools.check.remedies", "jinja2"}
    code = (
        f"import sys; from sangle_tools.cli.main import cli; cli({arguments}, standalone_mode=False);"
        f"assert not {heavy} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-X", "utf8", "-c", code], capture_output=True).returncode == 0
