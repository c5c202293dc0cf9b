import json
import math

import pytest


@pytest.fixture
def exposure(sangle_cli):
    return lambda options: sangle_cli("exposure", "--beamwidth-deg", 2, "--satellites", 12, *options.split())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "6.667 % of the time, or 96 minutes a day Equation (4)"),
        ("--inclination 60 --beam-lat 58", "-3.20 % from (5)"),
        ("--inclination 90 --beam-lat 30S", "Equation (7)"),
        ("--inclination 60 --beam-lat 60", "None of (4) to (7) applies"),
        ("--inclination 60 --beam-lat 70", "Exposure 0 % of the time"),
        ("--orbits 30", "on average 2 satellites"),
    ],
)
def test_it_says_which_equation_applies(exposure, options, words):
    assert words in " ".join(exposure(options).stdout.split())


def test_the_beams_latitude_from_a_station(exposure):
    found = json.loads(
        exposure("--inclination 80 --lat 10 --azimuth 0 --elevation 0 --orbit-height-km 6370 --json").stdout
    )
    assert found["beam_latitude_deg"] == pytest.approx(10 + math.degrees(math.acos(1 / 2)))


def test_the_geostationary_orbit_is_sent_to_check(exposure):
    assert "sangle check" in exposure("--lat 0 --azimuth 90 --elevation 0 --orbit-height-km 35786").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--inclination 50", "it matters where the beam points"),
        ("--beam-lat 3 --lat 4", "--beam-lat conflicts with --lat."),
        ("--lat 4 --azimuth 3", "Missing --elevation and --orbit-height-km."),
        ("--orbits 0", "--orbits must lie between 1 and 1000000, but it is 0."),
        ("--lat 4 --azimuth 3 --elevation 0 --orbit-height-km 5", "--orbit-height-km must lie between"),
    ],
)
def test_bad_input_is_named(exposure, options, message):
    result = exposure(options)
    assert result.exit_code == 2
    assert message in result.stderr
