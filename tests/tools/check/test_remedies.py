"""Each remedy complies when it is typed in, and nine tenths of its change does not."""

import re

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import sangle
from sangle_tools.check import beam

FLAGS = {
    "eirp_dbw": "eirp-dbw",
    "azimuth_deg": "azimuth",
    "elevation_deg": "elevation",
    "height_m": "height-m",
}


@pytest.fixture
def apply_each(check, answer, monkeypatch):
    """Gives the remedies, or None for a link that needs none."""

    def run(link):
        found = answer(link)
        for key, value in (found["remedies"] or {}).items():
            if value is None:
                continue
            start, fixed = found[key], {}
            change = (value - start + 180) % 360 - 180 if key == "azimuth_deg" else value - start
            almost = start + 0.9 * change
            if key == "azimuth_deg":
                almost %= 360
                fixed = {"far": None, "far-height-m": None, "elevation": found["elevation_deg"]}
            with monkeypatch.context() as patch:  # to spare the search for the remedies of a remedy
                patch.setattr(beam, "_remedies", lambda *_: (None, []))
                codes = [check(link | fixed | {FLAGS[key]: x}).exit_code for x in (value, almost)]
            assert codes == [0, 1], key
        return found["remedies"]

    return run


@st.composite
def links_near_the_orbit(draw):
    latitude, height = draw(st.floats(-80, 80)), draw(st.floats(0, 3000))
    orbit = sangle.orbit_band(latitude_deg=latitude, height_m=height).max_bending
    point = draw(st.sampled_from([0, -1, 20, orbit.azimuth_deg.size // 2]))
    rules, freq, eirp = draw(st.sampled_from([("sf406", 6, 47), ("rr", 2, 47), ("fcc", 13, 45)]))
    link = {
        "lat": latitude,
        "height-m": height,
        "azimuth": float(orbit.azimuth_deg[point] + draw(st.floats(-0.8, 0.8))) % 360,
        "elevation": min(float(orbit.elevation_deg[point]) + draw(st.floats(-0.8, 0.8)), 90),
        "rules": rules,
        "freq-ghz": freq,
        "eirp-dbw": eirp + draw(st.floats(0.01, 5)),
    }
    extras = [{}, {"horizon-m": height / 2}, {"most-bending": "420,-100"}]
    return link | draw(st.sampled_from(extras))


@pytest.mark.parametrize("count", [8, pytest.param(300, marks=pytest.mark.campaign)])
def test_a_remedy_complies_and_nine_tenths_of_it_does_not(apply_each, count):
    @settings(max_examples=count, suppress_health_check=[HealthCheck.filter_too_much, HealthCheck.too_slow])
    @given(links_near_the_orbit())
    def holds(link):
        remedies = apply_each(link)
        assume(remedies)
        assert None not in (remedies["eirp_dbw"], remedies["elevation_deg"])

    holds()


def test_on_the_equator_the_remedies_are_known(answer):
    """There the orbit rises straight up from due east, and 51 dBW needs 1°."""
    found = answer({"lat": 0, "azimuth": 90.6, "elevation": 10, "eirp-dbw": 51})["remedies"]
    turn_deg = np.degrees(np.arcsin(np.sin(np.radians(1)) / np.cos(np.radians(10))))
    assert (found["eirp_dbw"], found["azimuth_deg"]) == pytest.approx((47.727, 90 + turn_deg), abs=1e-3)
    assert found["azimuth_deg"] == pytest.approx(90 + turn_deg, abs=1e-6)
    assert found["height_m"] is None


def test_a_higher_antenna_is_aimed_down_at_the_far_end_unless_it_is_tilted(apply_each, check):
    link = {"lat": 45.4548, "lon": -122.5506, "height-m": 345, "far": "45.389,-123.0504", "far-height-m": 478}
    link |= {"azimuth": None, "elevation": None, "eirp-dbw": 53.53}
    assert 345 < apply_each(link)["height_m"] < 420
    assert not 345 < (apply_each(link | {"elevation": 0.057})["height_m"] or 0) < 420

    shown = " ".join(check(link).stdout.split())
    assert "costs gain, and a lower mast may lose its clearance" in shown
    for flag, pattern in {"height-m": r"to (\S+) m above", "elevation": r"down, to (\S+)°"}.items():
        assert check(link | {flag: re.search(pattern, shown)[1]}).exit_code == 0


def test_a_lower_mast_hides_the_orbit_behind_the_terrain(apply_each, tmp_path):
    heights_m = np.zeros((1201, 1201), dtype=">i2")
    heights_m[:, 624:] = 70  # a step 2.2 km east of the site
    heights_m.tofile(tmp_path / "N00E006.hgt")
    link = {"lat": 0.5, "lon": 6.5, "height-m": 40, "terrain": tmp_path, "terrain-radius-km": 3}
    found = apply_each(link | {"azimuth": 90, "eirp-dbw": 51})
    assert found["height_m"] == pytest.approx(70 - 2226 * np.tan(np.radians(1.008)), abs=0.5)


def test_a_skyline_file_counts(apply_each, root):
    link = {
        "lat": 45,
        "lon": 7,
        "far": "44.994,6.968",
        "far-height-m": 340,
        "azimuth": None,
        "elevation": None,
    }
    assert all(apply_each(link | {"eirp-dbw": 50, "skyline": root / "examples/skyline.csv"}).values())


def test_only_less_power_cures_a_ceiling(answer):
    nothing = dict.fromkeys(FLAGS)
    assert answer({"azimuth": 0, "eirp-dbw": 56})["remedies"] == nothing | {"eirp_dbw": 55}
    over = {"rules": "rr", "eirp-dbw": 50, "antenna-power-dbw": 14}
    assert answer(over)["remedies"] == nothing | {"antenna_power_dbw": 13}
    assert answer({"eirp-dbw": 50})["remedies"] is None
