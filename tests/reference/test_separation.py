import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from sangle_reference import max_eirp_dbw, separation

NAMES = ("latitude_deg", "a_deg", "elevation_deg", "height_m", "horizon_m")


def solve(*case, **options):
    return separation(**dict(zip(NAMES, case, strict=True)), **options)


# Stations on which the 1992 program errs, with exact values worked out apart from this package.
PROGRAM_DEFECTS = [
    ((77.752, 0.13, 3.91, 9, 3), 0.00941),
    ((45, 0, 38.9, 0, 0), 0.68768),
    ((2.041, 83.61, 56.46, 285, 0), 1.46749),
    ((1, 100, 85, 0, 0), 2.03971),
    ((57.989, 80.04, 2.36, 2682, 776), 3.25461),
    ((1.335, 90.92, -1.41, 2973, 0), 1.03796),
    ((82, 0, 0, 100, 0), 0),
    ((45, 81, 0, 1000, 999.9), 0.45651),
]

HARD_CASES = {
    "equator": (0, 60, 30, 100, 0),
    "tiny latitude": (1e-300, 100, 45, 100, 0),
    "top just short of the zenith": (0.0045, 179.5, 30, 0, 0),
    "top past the zenith": (0.003, 10, 89.999, 0, 0),
    "zenith": (45, 20, 90, 0, 0),
    "nadir": (45, 20, -90, 500, 0),
    "flat top": (77.752, 0.13, 3.91, 9, 3),
    "a hair off the meridian": (60, 1e-9, 25, 0, 0),
    "meridian, under the orbit": (30, 0, -20, 0, 0),
    "far side": (45, 180, 40, 100, 0),
    "celestial pole": (20, 180, 20, 100, 0),
    "only GSOmax rises": (82.5, 3, -1, 100, 0),
    "85 degrees, from a mountain": (85, 30, -1, 4000, 0),
    "horizon at the antenna": (45, 83, -0.5, 1000, 1000),
    "horizon a hair under the antenna": (45, 82, -0.5, 1000, 999.9999),
    "lowest station": (31.5, 80, 0, -500, -500),
    "curves that cross": (45, 79, 2.6, 8000, 8000),
    "horizon past the pole of the formula": (45, 100, -3.5, 9000, -500),
    "whole orbit in view": (88, 170, 10, 9000, -500),
    "pole": (90, 20, 10, 9000, -500),
}


@pytest.mark.parametrize(("case", "exact_deg"), PROGRAM_DEFECTS)
def test_exact_values_where_the_program_errs(case, exact_deg):
    assert abs(solve(*case).separation_deg - exact_deg) <= 0.5e-5


@pytest.mark.parametrize(
    ("latitude", "true_azimuth", "elevation", "height_m", "expected_deg"),
    [
        (-0.5, 89.5, 0, 100, 0.42868),
        (0.5, 89.5, 0, 100, 0.56515),
        (-33.5, 86, 0, 100, 0.67707),
        (45 + 27 / 60 + 17.3 / 3600, 259.583, 0.057, 345.4, 1.25462),
        (-33.9, 85, 0, 100, 0.01806),
        (33.9, 95, 0, 100, 0.01806),
        (45, 260, 0, 100, 1.13677),
        (45, 100, 0, 100, 1.13677),
        (0, 90, 0, 100, 0),
        (45, 99, -1.5, 0, 1.70595),
        (45, 99, -1.6, 0, 1.79451),
        (45, 97, -1.7, 3000, 0.51183),
        (44.567, 100.2, 0, 100, 1.35915),
    ],
)
def test_field_stations(latitude, true_azimuth, elevation, height_m, expected_deg):
    a = abs(true_azimuth - 180) if latitude >= 0 else min(true_azimuth, 360 - true_azimuth)
    assert abs(solve(latitude, a, elevation, height_m, 0).separation_deg - expected_deg) <= 1e-5


@pytest.mark.parametrize("case", [*HARD_CASES.values(), *(case for case, _ in PROGRAM_DEFECTS)], ids=str)
def test_doubling_the_precision_changes_nothing(case):
    once, twice = solve(*case), solve(*case, digits=100)
    assert once.zone == twice.zone
    for name in ("separation_deg", "nearest_a_deg", "nearest_elevation_deg"):
        assert abs(getattr(once, name) - getattr(twice, name)) <= 1e-40 * abs(getattr(twice, name))


def check_against_sampling(band, case):
    _, a, elevation, _, _ = case
    result = solve(*case, digits=20)
    assert result.visible == band.visible, case
    if band.visible:
        assert abs(result.separation_deg - band.separation(a, elevation)) <= 1e-8, case
    return result


@pytest.mark.parametrize("case", HARD_CASES.values(), ids=HARD_CASES)
def test_hard_cases_against_dense_sampling(sampled_band, case):
    band = sampled_band(case[0], *case[3:])
    result = check_against_sampling(band, case)
    assert result.separation_deg > 0
    assert band.to_border(float(result.nearest_a_deg), float(result.nearest_elevation_deg)) <= 1e-8


@pytest.mark.parametrize("seed", range(20))
def test_the_minimum_is_global(sampled_band, seed):
    draw = random.Random(seed)
    latitude = draw.uniform(*[(0, 81), (81, 85), (0, 0.007), (0, 5)][seed % 4])
    height = draw.uniform(-500, 9000)
    horizon = draw.choice([height, min(height, 0), draw.uniform(-500, height)])
    band = sampled_band(latitude, height, horizon)
    beams = [(draw.uniform(0, 180), draw.uniform(-90, 90))]
    if band.visible:
        for t in (draw.uniform(0.1, 0.9), 1 - 10 ** draw.uniform(-3, -1)):
            beams.append(band.centre_of_curvature(band.most, t, min(t, 1 - t) / 2))
            beams.append(np.ravel(band.most(np.array([t]))) + np.array([draw.gauss(0, 0.3) for _ in "ae"]))
    for a, elevation in beams:
        check_against_sampling(
            band, (latitude, np.clip(a, 0, 180), np.clip(elevation, -90, 90), height, horizon)
        )


@pytest.mark.parametrize(("a", "elevation"), [(0, 0), (35, 20), (90, 50), (170, 89), (12, 90)])
def test_at_the_equator_the_orbit_is_a_great_circle(a, elevation):
    with mpmath.workdps(60):
        off_plane = mpmath.cos(mpmath.radians(elevation)) * mpmath.cos(mpmath.radians(a))
        expected = mpmath.degrees(mpmath.asin(abs(off_plane)))
    assert abs(solve(0, a, elevation, 0, 0).separation_deg - expected) <= 1e-48


def test_a_tiny_latitude_still_chooses_the_nearest_point():
    # From the equator every point is 90° from this beam. Just off it, the orbit leans by L cos λ.
    result = solve("1e-20", 0, 0, 0, 0)
    assert 0 < 90 - result.separation_deg < 1.2e-20
    assert 85 < result.nearest_elevation_deg < 89.99  # refraction lifts the very top back to the zenith


def test_inside_the_band_the_beam_is_its_own_nearest_point():
    result = solve(45, 82, 0.25, 100, 0)
    assert (result.separation_deg, result.nearest_a_deg, result.nearest_elevation_deg) == (0, 82, 0.25)


def test_no_orbit():
    result = solve(85, 0, 0, 0, 0)
    assert not result.visible
    assert result.separation_deg is result.nearest_a_deg is result.nearest_elevation_deg is None
    assert result.zone == "PRELIM"


# At 45° and 1,000 m over the sea, H1 is near (83.97°, −0.76°) and H2 near (82.98°, −0.91°).
@pytest.mark.parametrize(
    ("a", "elevation", "zone"),
    [
        (87, 0, "PRELIM"),
        (80, -3, "PRELIM"),
        (78, 1, "ZONE 1"),
        (83, -0.5, "ZONE 2"),
        (83.2, -0.82, "ZONE 2"),
        (84, 1, "ZONE 3"),
        (85.5, -0.5, "ZONE 4"),
        (80, -1.5, "ZONE 5"),
        (82.6, -1.8, "ZONE 6"),
        (83.7, -1.5, "ZONE 7"),
        (85.5, -1.5, "ZONE 8"),
    ],
)
def test_zones(a, elevation, zone):
    assert solve(45, a, elevation, 1000, 0).zone == zone


def test_the_required_angle_moves_only_the_first_elimination():
    wide, narrow = solve(45, 85.6, -0.5, 1000, 0), solve(45, 85.6, -0.5, 1000, 0, required_deg=1.5)
    assert (wide.zone, narrow.zone) == ("ZONE 4", "PRELIM")
    assert wide.separation_deg == narrow.separation_deg


@pytest.mark.parametrize(
    ("freq_ghz", "separation_deg", "limit_dbw"),
    [
        (6, 0, 47),
        (6, 0.5, 47),
        (1, 1, 51),
        (10, 1.25, 53),
        (6, 1.5, 55),
        (6, 90, 55),
        (6, None, 55),
        (10.1, 0, 55),
    ],
)
def test_power_limit(freq_ghz, separation_deg, limit_dbw):
    assert max_eirp_dbw(freq_ghz=freq_ghz, separation_deg=separation_deg) == limit_dbw


@pytest.mark.parametrize(("freq_ghz", "separation_deg"), [(0.9, 1), (15.1, 1), (6, -1), (6, float("nan"))])
def test_power_limit_refuses(freq_ghz, separation_deg):
    with pytest.raises(ValueError, match=r"^(freq_ghz|separation_deg) must"):
        max_eirp_dbw(freq_ghz=freq_ghz, separation_deg=separation_deg)


def test_every_kind_of_number_is_taken():
    expected = solve(45.5, 70, 1, 100, 0)
    for latitude in ("45.5", mpmath.mpf("45.5"), Fraction(91, 2), np.float32(45.5), np.float64(45.5), -45.5):
        assert solve(latitude, np.int64(70), 1, 100, 0) == expected


def test_a_string_is_a_decimal_and_a_float_is_binary():
    gap = solve("45.1", 70, 1, 0, 0).separation_deg - solve(45.1, 70, 1, 0, 0).separation_deg
    assert 0 < abs(gap) < 1e-14


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("latitude_deg", 116.4, "between -90 and 90, but is 116.4"),
        ("a_deg", 279, "between 0 and 180"),
        ("a_deg", -1, "between 0 and 180"),
        ("elevation_deg", 90.1, "between -90 and 90"),
        ("height_m", 9001, "between -500 and 9000"),
        ("horizon_m", 101, "not be above height_m"),
        ("digits", 3, "from 10 to 1000"),
        ("digits", 50.0, "whole number"),
        *(
            ("a_deg", bad, "finite number")
            for bad in (float("nan"), "inf", "east", "", None, 1j, True, [1], "1/0")
        ),
    ],
)
def test_bad_input_is_named(name, value, message):
    with pytest.raises(ValueError, match=f"^{name} must .*{message}"):
        separation(**dict(zip(NAMES, (45, 70, 1, 100, 0), strict=True)) | {name: value})


def test_the_callers_precision_is_neither_used_nor_changed():
    expected = solve("45.1", 70, 1, 100, 0)
    with mpmath.workdps(5):
        result = solve("45.1", 70, 1, 100, 0)
        assert mpmath.mp.dps == 5
    assert result == expected
    assert isinstance(result.separation_deg, mpmath.mpf)
