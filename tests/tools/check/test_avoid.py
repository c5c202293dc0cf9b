import json

import pytest


@pytest.mark.parametrize(
    ("site", "sides"),
    [
        ("--lat 45 --elevation 0 --height-m 100", ["east", "west"]),
        ("--lat -33.9 --elevation -1 --height-m 2000 --horizon-m 500", ["east", "west"]),
        ("--lat 80 --elevation 0 --height-m 100", ["through south"]),
        ("--lat -80 --elevation 0 --height-m 100", ["through north"]),
        ("--lat 45 --elevation 5.5 --height-m 100 --skyline examples/skyline.csv", ["east", "west"]),
    ],
)
def test_check_gives_the_asked_angle_at_every_edge(sangle_cli, site, sides, root, monkeypatch):
    monkeypatch.chdir(root)
    tables = json.loads(sangle_cli("avoid", *site.split(), "--json").stdout)["avoid"]
    assert [table["separation_deg"] for table in tables] == [2, 1.5, 0.5]
    assert [found["side"] for found in tables[0]["ranges"]] == sides
    for table in tables:
        for edge in (found[end] for found in table["ranges"] for end in ("start_deg", "end_deg")):
            checked = json.loads(
                sangle_cli("check", *site.split(), "--freq-ghz", 6, "--azimuth", edge, "--json").stdout
            )
            assert checked["separation_deg"] == pytest.approx(table["separation_deg"], abs=1e-6)
            assert checked["too_close"] == (table["separation_deg"] < 2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--lat 0 --elevation 0 --angle 1", "Avoid 89.000° to 91.000° (east), 269.000° to 271.000° (west)"),
        ("--lat 0 --elevation 0 --angle 1.0001", "Avoid 88.999° to 91.001° (east)"),
        ("--lat 0 --elevation 89", "Avoid every azimuth"),
        ("--lat 45 --elevation 60", "Any azimuth will do"),
        ("--lat 87 --elevation 0", "No part of it is visible"),
    ],
)
def test_words(sangle_cli, options, words):
    result = sangle_cli("avoid", "--height-m", 0, *options.split())
    assert result.exit_code == 0
    assert words in result.stdout


def test_an_angle_out_of_range_is_named(sangle_cli):
    result = sangle_cli("avoid", "--lat", 45, "--elevation", 0, "--height-m", 0, "--angle", -2)
    assert result.exit_code == 2
    assert "--angle must lie between 0.01 and 180, but it is -2." in result.stderr


@pytest.mark.parametrize(
    ("options", "angles_deg", "words"),
    [
        ("--rules rr", [2, 1.5, 0.5], "1.5° at 25.25 to 27.5 GHz"),
        ("--rules rr --freq-ghz 11", [1.5], "above an e.i.r.p. of 45 dBW"),
        ("--rules rr --freq-ghz 6 --eirp-dbw 51", [2, 1], "Within 1°, 51 dBW is over the limit"),
        ("--rules rr --freq-ghz 6 --eirp-dbw 35", [], "Allowed at 35 dBW"),
        ("--rules rr --freq-ghz 23", [], "no angle to keep"),
        ("--rules rr --freq-ghz 26 --eirp-dbw 40 --bandwidth-mhz 28", [1.5], "in any 1 MHz"),
        ("--rules rr --freq-ghz 26 --eirp-dbw 40 --bandwidth-mhz 56", [], "Allowed"),
        ("--freq-ghz 6 --eirp-dbw 56", [2, 1.5, 0.5], "Over the limit"),
        ("--freq-ghz 23", [2, 1.5, 0.5], "Not judged"),
        ("--freq-ghz 23 --angle 3", [3], "Not judged"),
    ],
)
def test_the_rules_choose_the_angles(sangle_cli, options, angles_deg, words):
    result = sangle_cli(*f"avoid --lat 45 --elevation 0 --height-m 100 --json {options}".split())
    found = json.loads(result.stdout)
    assert [one["separation_deg"] for one in found["avoid"]] == angles_deg
    assert words in found["rule_text"]
    assert result.exit_code == (words == "Over the limit")


def test_a_local_climate_moves_the_edges(sangle_cli, check):
    site = ["--lat", 45, "--elevation", 0, "--height-m", 100, "--most-bending", "420,-110"]
    east = json.loads(sangle_cli("avoid", *site, "--json").stdout)["avoid"][0]["ranges"][0]
    assert east["start_deg"] < 94.5
    assert "2.000° from" in check({"azimuth": east["start_deg"], "most-bending": "420,-110"}).stdout
