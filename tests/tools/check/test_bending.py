import json

import pytest


def test_the_integral_stands_beside_note_1(sangle_cli):
    most, least = json.loads(sangle_cli("bending", "--elevation", 0, "--json").stdout)["atmospheres"]
    assert [air["rays"][0]["bending_deg"] for air in (most, least)] == pytest.approx(
        [1.2785, 0.5621], abs=5e-5
    )
    assert [air["rays"][0]["note1_bending_deg"] for air in (most, least)] == pytest.approx(
        [1 / 0.7885809, 1 / 1.755698]
    )


def test_the_usual_table_starts_at_the_horizon(sangle_cli):
    for air in json.loads(sangle_cli("bending", "--height-m", 1234, "--json").stdout)["atmospheres"]:
        ray = air["rays"][0]
        assert ray["elevation_deg"] == air["horizon_deg"] < 0
        assert ray["bending_deg"] == pytest.approx(ray["note1_bending_deg"], abs=0.012)


def test_a_duct_is_named_and_so_is_the_fate_of_each_ray(sangle_cli):
    result = sangle_cli("bending", "--n0", 400, "--delta-n", -200, "--elevation", 0.1, "--elevation", -1)
    assert result.exit_code == 0
    assert result.stdout.count("a ducting atmosphere") == result.stdout.count("trapped in the duct") == 1
    assert result.stdout.count("meets the ground") == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--n0 300", "both --n0 and --delta-n"),
        ("--n0 300 --delta-n 40", "--delta-n must lie between -1000 and 0, but it is 40."),
        ("--n0 300 --delta-n -400", "--delta-n must leave --n0 positive, but it is -400 where --n0 is 300."),
        ("--elevation 91", "--elevation must lie between -90 and 90, but it is 91."),
    ],
)
def test_bad_input_is_named(sangle_cli, options, message):
    result = sangle_cli("bending", *options.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
