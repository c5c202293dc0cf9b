"""Many paths in one call, the limits of size, and refusals."""

import dataclasses
import pickle

import numpy as np
import pytest

from sangle.pathloss import Profile, _geometry, path_loss

LINK = {"freq_ghz": 7.5, "tx_height_m": 30, "rx_height_m": 20}


def hills(rng, points):
    return Profile(
        distance_km=np.r_[0, rng.uniform(0.02, 0.2, points - 1).cumsum()],
        height_m=np.abs(rng.normal(0, 3, points).cumsum()),
        zone=rng.choice(["A1", "A2", "B"], 4).repeat(points)[::4],
        latitude_deg=rng.uniform(-80, 80),
    )


def assert_same(many, index, one):
    for name, value in dataclasses.asdict(one).items():
        assert getattr(many, name)[index] == pytest.approx(value, abs=1e-10, nan_ok=True), name


def test_paths_of_any_length_in_one_call_equal_separate_calls():
    rng = np.random.default_rng(1)
    profiles = [hills(rng, points) for points in (3, 4, 900, 60_000, 3, 5, *rng.integers(3, 3000, 40))]
    masts, delta_n = rng.uniform(1, 80, len(profiles)), rng.uniform(20, 80, len(profiles))
    many = path_loss(profile=iter(profiles), freq_ghz=13, tx_height_m=masts, rx_height_m=9, delta_n=delta_n)
    for k, profile in enumerate(profiles):
        one = path_loss(profile=profile, freq_ghz=13, tx_height_m=masts[k], rx_height_m=9, delta_n=delta_n[k])
        assert_same(many, k, one)


def test_a_grid_of_paths_frequencies_and_percentages_surveys_each_profile_once(monkeypatch):
    rng = np.random.default_rng(2)
    near, far = hills(rng, 50), hills(rng, 700)
    profiles, freq_ghz, percent = [near, far, near], np.array([0.7, 6, 23, 50]), np.array([0.001, 50])
    surveyed, survey = [], _geometry.survey
    monkeypatch.setattr(_geometry, "survey", lambda paths: surveyed.extend(paths.profiles) or survey(paths))
    masts = {"tx_height_m": 30, "rx_height_m": 20}
    grid = path_loss(
        profile=profiles, freq_ghz=freq_ghz[:, None], time_percent=percent[:, None, None], **masts
    )
    assert len(surveyed) == 2
    assert grid.lb_db.shape == grid.d_km.shape == (2, 4, 3)
    for p, f, k in np.ndindex(2, 4, 3):
        one = path_loss(profile=profiles[k], freq_ghz=freq_ghz[f], time_percent=percent[p], **masts)
        assert_same(grid, (p, f, k), one)


def test_scalars_give_plain_values_and_no_paths_give_empty_arrays(flat):
    kinds = {type(value) for value in dataclasses.astuple(path_loss(profile=flat(5), **LINK))}
    assert kinds == {float, int, bool, str}
    assert path_loss(profile=[], **LINK).lb_db.shape == (0,)


def test_losses_of_thousands_of_decibels_do_not_overflow():
    wall = Profile(distance_km=[0, 0.1, 10_000], height_m=[0, 9000, 0], latitude_deg=0)
    result = path_loss(profile=wall, freq_ghz=50, tx_height_m=1e-300, rx_height_m=1e-300)
    assert min(result.lba_db, result.lbs_db, result.lbam_db) > 2000
    assert result.lminbap_db == pytest.approx(result.lba_db)
    assert result.lb_db == pytest.approx(min(result.lbs_db, result.lbam_db))


def test_a_million_points_are_taken_and_one_more_is_not():
    distance_km, height_m = np.linspace(0, 40, 1_000_000), np.zeros(1_000_000)
    height_m[654_321] = 200
    profile = Profile(distance_km=distance_km, height_m=height_m, latitude_deg=50)
    assert path_loss(profile=profile, **LINK).im50 == 654_321
    with pytest.raises(ValueError, match="3 to 1,000,000 points"):
        Profile(distance_km=np.r_[distance_km, 41], height_m=np.r_[height_m, 0], latitude_deg=50)


def test_a_profile_keeps_its_own_copy_and_survives_pickling():
    height_m = np.array([0.0, 80, 0])
    profile = Profile(distance_km=[0, 1, 2], height_m=height_m, zone="A1", latitude_deg=50)
    height_m[1] = np.nan
    assert profile.height_m[1] == 80
    with pytest.raises(ValueError, match="read-only"):
        profile.height_m[1] = 0
    copy = pickle.loads(pickle.dumps(profile))
    assert path_loss(profile=copy, **LINK).lb_db == path_loss(profile=profile, **LINK).lb_db
    assert dataclasses.replace(profile, latitude_deg=10).zone.tolist() == ["A1"] * 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"distance_km": [0, 0, 0]}, "two ends of the path are at the same place"),
        ({"distance_km": [0, 2, 2]}, "must rise.*point 2 has 2 km after 2 km"),
        ({"distance_km": [0, 2, 1]}, "must rise.*point 2"),
        ({"distance_km": [0, np.nan, 2]}, "point 1 has nan"),
        ({"distance_km": [0, 1, np.inf]}, "point 2 has inf"),
        ({"distance_km": [1, 2, 3]}, "must start at 0"),
        ({"distance_km": [0, 20_000, 40_000]}, "in metres"),
        ({"distance_km": [0, 1], "height_m": [0, 0]}, "3 to 1,000,000 points"),
        ({"distance_km": [0, 1, 2, 3]}, "4 points but height_m has 3"),
        ({"height_m": [0, 9001, 0]}, "between -500 and 9000.*point 1"),
        ({"height_m": [0, None, 0]}, "void"),
        ({"height_m": [0, "hill", 0]}, "height_m must be a list of numbers"),
        ({"height_m": np.ma.masked_equal([0, 5, 0], 5)}, "masked at point 1"),
        ({"height_m": np.zeros((2, 3))}, "one Profile each"),
        ({"zone": ["A1", "A22", "B"]}, "point 1 has 'A22'"),
        ({"zone": ["A1", "B"]}, "each of the 3 points"),
        ({"latitude_deg": 91}, "latitude_deg"),
        ({"latitude_deg": np.nan}, "latitude_deg"),
        ({"latitude_deg": None}, "latitude_deg"),
    ],
)
def test_a_bad_profile_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        Profile(**{"distance_km": [0, 1, 2], "height_m": [0, 0, 0], "latitude_deg": 50} | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"freq_ghz": 0.69}, r"freq_ghz.*0\.7 and 50"),
        ({"freq_ghz": [7.5, 7500]}, r"freq_ghz.*0\.7 and 50.*7500"),
        ({"freq_ghz": np.nan}, "freq_ghz"),
        ({"tx_height_m": 0}, "tx_height_m.*at or below the ground"),
        ({"rx_height_m": [5, -1]}, r"rx_height_m.*-1 at index 1.*at or below the ground"),
        ({"rx_height_m": np.nan}, "rx_height_m"),
        ({"time_percent": 80}, "time_percent"),
        ({"delta_n": 157}, "delta_n"),
        ({"temperature_c": 288}, "temperature_c"),
        ({"pressure_hpa": 101_300}, "pressure_hpa"),
        ({"freq_ghz": [1, 2], "n0": [300, 310, 320]}, r"freq_ghz \(2,\), n0 \(3,\)"),
        ({"profile": "profile.csv"}, "must be a sangle.pathloss.Profile"),
    ],
)
def test_a_bad_argument_is_refused(flat, change, message):
    with pytest.raises(ValueError, match=message):
        path_loss(**{"profile": flat(1)} | LINK | change)
