import subprocess
import sys
import tracemalloc
from dataclasses import FrozenInstanceError, astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sangle
import sangle_reference
from sangle.orbit import _arrays, _nearest, _refraction
from sangle_tools.certify.claims.engine_stations import stations

STATION = {"latitude_deg": 45, "azimuth_deg": 100, "elevation_deg": 0, "height_m": 100}


def from_a(latitude, a, elevation, height, horizon):
    return sangle.separation(
        latitude_deg=latitude,
        azimuth_deg=180 - a,
        elevation_deg=elevation,
        height_m=height,
        horizon_m=horizon,
    )


@pytest.mark.parametrize(
    ("station", "expected_deg"),
    [
        ((77.752, 0.13, 3.91, 9, 3), 0.00941),
        ((45, 0, 38.9, 0, 0), 0.68768),
        ((2.041, 83.61, 56.46, 285, 0), 1.46749),
        ((1, 100, 85, 0, 0), 2.03971),
        ((57.989, 80.04, 2.36, 2682, 776), 3.25461),
        ((1.335, 90.92, -1.41, 2973, 0), 1.03796),
        ((82, 0, 0, 100, 0), 0),
        ((45, 81, 0, 1000, 999.9), 0.45651),
    ],
)
def test_stations_that_the_1992_program_gets_wrong(station, expected_deg):
    assert from_a(*station).separation_deg == pytest.approx(expected_deg, abs=1e-5)


@pytest.mark.parametrize(
    "station",
    [
        # Two minima side by side, on the flank of the bump that bending makes near the zenith.
        (0.035380510718044995, 177.38205468125227, 87.57952060406915, 800.3657682748905, 800.2332272750346),
        (0.11556786808577847, 179.5084876786446, 52.3900874936649, 2168.179436559844, 1990.8852812793198),
        (0.04383868320379329, 177.70613723982774, 86.597435471749, 616.8330931573493, 561.7580984314462),
        (0.712409862693482, 179.9696396832456, 1.473526393867474, 7948.807422226281, 4526.48552658134),
        (0, 0, 0, 0, 0),  # equally far from the whole orbit
        (0.003, 30, 89.999, 0, 0),  # the curves end at the zenith
        (45, 180, 45, 100, 0),  # the celestial poles
        (45, 0, -45, 100, 0),
        (45, 10, -90, 100, 0),
        (82.5, 180, 0.2, 100, 0),  # almost opposite a short arc
        (82.5, 3, -0.27, 100, 0),  # GSOmin never rises
        (30, 40, 40, 9000, 9000),  # the curves have crossed
        (30, 100, -2, 9000, -500),  # the horizon is raised off the pole of τmax
        (90, 120, -1, 9000, 0),  # the orbit never sets
        (89, 170, -3, 9000, 0),
        (45, 81, 0, 1000, 1000 - 1e-9),
        (45, 81, -1, -400, -500),
    ],
)
def test_awkward_stations_agree_with_the_reference(station):
    names = ("latitude_deg", "a_deg", "elevation_deg", "height_m", "horizon_m")
    exact = sangle_reference.separation(**dict(zip(names, station, strict=True)), digits=30)
    assert from_a(*station).separation_deg == pytest.approx(float(exact.separation_deg), abs=1e-9)


def test_no_point_of_either_curve_is_nearer(random_stations, note4_deg):
    beams = random_stations(300, seed=1)
    sites = random_stations(40, seed=2)
    aims = {name: beams[name] for name in ("azimuth_deg", "elevation_deg")}
    for row in range(40):
        site = {name: sites[name][row] for name in ("latitude_deg", "height_m", "horizon_m")}
        found, band = sangle.separation(**site, **aims), sangle.orbit_band(**site)
        assert np.all(found.visible == bool(band.max_bending.azimuth_deg.size))
        for orbit in (band.max_bending, band.min_bending):
            angles = note4_deg(*aims.values(), orbit.azimuth_deg[::7, None], orbit.elevation_deg[::7, None])
            assert np.all(found.separation_deg <= angles + 1e-8)


def test_the_nearest_point_is_in_the_band_and_that_far_away(random_stations, note4_deg):
    given = random_stations(50_000)
    given = {name: values[sangle.separation(**given).visible] for name, values in given.items()}
    found = sangle.separation(**given)
    nearest = {"azimuth_deg": found.nearest_azimuth_deg, "elevation_deg": found.nearest_elevation_deg}
    angle = note4_deg(given["azimuth_deg"], given["elevation_deg"], *nearest.values())
    np.testing.assert_allclose(found.separation_deg, angle, rtol=0, atol=1e-9, equal_nan=False)
    assert np.all(sangle.separation(**given | nearest).separation_deg < 1e-9)


def test_a_satellite_at_the_longitude_offset_appears_at_the_nearest_point(random_stations):
    given = random_stations(5000) | {"height_m": 100, "horizon_m": 0}
    given["latitude_deg"] *= 0.85
    found = sangle.separation(**given)
    look = sangle.look_angles(
        latitude_deg=given["latitude_deg"], longitude_offset_deg=found.longitude_offset_deg
    )
    overhead = found.nearest_elevation_deg > 89.9
    turn = (look.azimuth_deg - found.nearest_azimuth_deg + 180) % 360 - 180
    assert np.all(np.abs(turn[~overhead]) < 1e-7)
    bent = found.nearest_elevation_deg - look.elevation_deg
    assert np.all((bent > 0) & (bent < 1.5))


@given(stations())
def test_east_mirrors_west_and_north_mirrors_south(case):
    station = vars(case[1])
    azimuth = station["azimuth_deg"]
    found = sangle.separation(**station).separation_deg
    west = station | {"azimuth_deg": 360 - azimuth}
    south = station | {"latitude_deg": -station["latitude_deg"], "azimuth_deg": (180 - azimuth) % 360}
    for mirrored in (west, south):
        assert sangle.separation(**mirrored).separation_deg == pytest.approx(found, abs=1e-9, nan_ok=True)


@given(case=stations(), turn=st.floats(-1, 1), tilt=st.floats(-1, 1), power=st.integers(-6, 1))
def test_turning_the_beam_changes_the_separation_by_no_more(note4_deg, case, turn, tilt, power):
    station = vars(case[1])
    azimuth = np.array([0, turn]) * 10.0**power + station["azimuth_deg"]
    elevation = np.clip(np.array([0, tilt]) * 10.0**power + station["elevation_deg"], -90, 90)
    found = sangle.separation(**station | {"azimuth_deg": azimuth % 360, "elevation_deg": elevation})
    assert found.visible[0] == found.visible[1]
    if found.visible[0]:
        assert (
            np.ptp(found.separation_deg)
            <= note4_deg(azimuth[0], elevation[0], azimuth[1], elevation[1]) + 1e-9
        )


def test_a_result_does_not_depend_on_chunks_or_neighbours(random_stations, monkeypatch):
    given = random_stations(20_000)
    whole = np.array(astuple(sangle.separation(**given)))
    order = np.random.default_rng(0).permutation(20_000)[:3000]
    monkeypatch.setattr(_arrays, "CHUNK", 37)
    shuffled = sangle.separation(**{name: values[order] for name, values in given.items()})
    np.testing.assert_array_equal(astuple(shuffled), whole[:, order])
    for row in range(50):
        alone = sangle.separation(**{name: values[row] for name, values in given.items()})
        np.testing.assert_array_equal(astuple(alone), whole[:, row])


def test_arguments_broadcast_whatever_their_type_and_layout():
    latitudes = np.array([[-30], [45]], dtype=np.int8)
    azimuths = np.array([[80.5, 100, 260]] * 2, dtype=np.float32, order="F")
    found = sangle.separation(**STATION | {"latitude_deg": latitudes, "azimuth_deg": azimuths})
    expected = [
        [
            sangle.separation(**STATION | {"latitude_deg": latitude, "azimuth_deg": azimuth}).separation_deg
            for azimuth in (80.5, 100, 260)
        ]
        for latitude in (-30, 45)
    ]
    assert found.separation_deg.tolist() == expected
    assert sangle.separation(**STATION | {"azimuth_deg": []}).visible.shape == (0,)


def test_broadcast_arguments_are_not_expanded(monkeypatch):
    monkeypatch.setattr(_arrays, "CHUNK", 500)
    grid = STATION | {
        "latitude_deg": np.linspace(86, 90, 400)[:, None],
        "azimuth_deg": np.linspace(0, 360, 500),
    }
    tracemalloc.start()
    found = sangle.separation(**grid)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - sum(array.nbytes for array in vars(found).values()) < found.separation_deg.nbytes / 2


def test_one_station_gives_plain_values():
    found = sangle.separation(**STATION)
    assert [type(value) for value in astuple(found)] == [float, float, float, float, bool]
    with pytest.raises(FrozenInstanceError):
        found.visible = False


def test_no_orbit_is_nan_and_not_an_error():
    *angles, visible = astuple(sangle.separation(**STATION | {"latitude_deg": -86}))
    assert np.isnan(angles).all()
    assert visible is False


def test_the_horizon_defaults_to_sea_level_or_a_lower_antenna():
    low = STATION | {"azimuth_deg": 90}
    assert (
        sangle.separation(**low)
        == sangle.separation(**low, horizon_m=0)
        != sangle.separation(**low, horizon_m=50)
    )
    low["height_m"] = -300
    assert sangle.separation(**low) == sangle.separation(**low, horizon_m=-300)


def test_what_the_search_assumes_about_the_two_curves():
    height_m, part = np.meshgrid(np.linspace(-500, 9000, 191), np.append(0, np.geomspace(1e-12, 1, 100)))
    horizon_m = height_m - part * (height_m + 500)
    most, least = _refraction.max_bending_fit(height_m), _refraction.min_bending_fit(height_m)
    upper = _refraction.max_bending_horizon(most, height_m, horizon_m)
    lower = _refraction.min_bending_horizon(height_m, horizon_m)
    assert np.all(upper >= lower)
    assert np.all(most.geometric(upper) < least.geometric(lower))
    for rise in np.radians(np.append(0, np.geomspace(1e-3, 93, 60))):
        uncrossed = most.bending(upper + rise) > least.bending(upper + rise)
        assert uncrossed[height_m <= _nearest.UNCROSSED_UP_TO_M].all()
        for fit, horizon in ((most, upper), (least, lower)):
            assert np.abs(fit.apparent(fit.geometric(horizon + rise), horizon) - horizon - rise).max() < 1e-13


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"latitude_deg": 116.4}, "latitude_deg must lie between -90 and 90, but it is 116.4."),
        ({"azimuth_deg": -1}, "azimuth_deg must lie between 0 and 360, but it is -1."),
        ({"elevation_deg": np.nan}, "elevation_deg must lie between -90 and 90, but it is nan."),
        ({"height_m": np.inf}, "height_m must lie between -500 and 9000, but it is inf."),
        ({"azimuth_deg": [1, 999, 2, np.nan]}, "it is 999 at index 1 (2 of 4 values are out of range)."),
        ({"azimuth_deg": [[1, 2], [3, 361]]}, "it is 361 at index (1, 1) (1 of 4 values is out of range)."),
        (
            {"horizon_m": [0, 101]},
            "horizon_m must not exceed height_m, but it is 101 where height_m is 100 at index 1",
        ),
        ({"azimuth_deg": [1, 2], "height_m": [1, 2, 3]}, "azimuth_deg (2,), height_m (3,)"),
        ({"latitude_deg": "45"}, "latitude_deg must be a number or an array of numbers, but it is '45'."),
        ({"latitude_deg": None}, "latitude_deg must be a number or an array of numbers, but it is None."),
        ({"latitude_deg": [45, None]}, "it is nan at index 1"),
        ({"latitude_deg": [45, [1, 2]]}, "latitude_deg must be a number"),
        ({"latitude_deg": True}, "latitude_deg must be a number"),
        ({"latitude_deg": np.ma.masked_equal([45, 0], 0)}, "latitude_deg has masked values"),
        ({"skyline": [(0, 1)]}, "skyline must be a sangle.Skyline"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError) as raised:  # noqa: PT011
        sangle.separation(**STATION | change)
    assert message in str(raised.value)


def test_importing_the_library_is_light():
    heavy = "{'pyproj', 'sangle.pathloss', 'sangle.terrain', 'mpmath', 'matplotlib'}"
    code = f"import sys, sangle; assert not {heavy} & set(sys.modules); sangle.pathloss; sangle.terrain"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
