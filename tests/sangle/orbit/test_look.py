import numpy as np
import pytest

import sangle

RNG = np.random.default_rng(0)
LATITUDE, OFFSET, K = RNG.uniform(-89, 89, 2000), RNG.uniform(-179, 179, 2000), RNG.uniform(1.05, 10, 2000)
PHI, LAMBDA = np.radians(LATITUDE), np.radians(OFFSET)
ORBIT = {"latitude_deg": LATITUDE, "orbit_radius_earths": K}


def assert_same(found, expected, within=1e-8):
    np.testing.assert_allclose(found, expected, rtol=0, atol=within, equal_nan=False)


def test_look_angles_are_those_of_the_vector_to_the_satellite():
    east, north, up = (
        K * np.sin(LAMBDA),
        -K * np.cos(LAMBDA) * np.sin(PHI),
        K * np.cos(LAMBDA) * np.cos(PHI) - 1,
    )
    found = sangle.look_angles(**ORBIT, longitude_offset_deg=OFFSET)
    assert_same(found.azimuth_deg, np.degrees(np.arctan2(east, north)) % 360)
    assert_same(found.elevation_deg, np.degrees(np.arcsin(up / np.sqrt(K**2 + 1 - 2 * (up + 1)))))  # (2)


def test_equations_3_and_8_agree_with_each_other_and_with_1_and_2():
    look = sangle.look_angles(**ORBIT, longitude_offset_deg=OFFSET)
    found = sangle.orbit_azimuths(**ORBIT, elevation_deg=look.elevation_deg)
    assert_same(np.where(OFFSET > 0, found.east_deg, found.west_deg), look.azimuth_deg, 1e-6)
    assert_same(found.longitude_offset_deg, np.abs(OFFSET), 1e-6)

    e = np.radians(look.elevation_deg)
    by_3 = (np.tan(e) + np.sqrt(np.tan(e) ** 2 + 1 - K**-2) / K) / (1 - K**-2) * np.tan(PHI)
    by_8 = np.tan(PHI) / np.tan(np.arccos(np.cos(e) / K) - e)
    assert_same(-np.cos(np.radians(found.east_deg)), by_3)
    assert_same(-np.cos(np.radians(found.east_deg)), by_8)


def test_an_elevation_that_the_orbit_never_has_gives_nan():
    found = sangle.orbit_azimuths(latitude_deg=45, elevation_deg=[38, 39, -50, -52])
    assert np.isnan(found.east_deg).tolist() == [False, True, False, True]


def test_beam_latitude_is_s_of_equation_13():
    azimuth, elevation = RNG.uniform(0, 360, 2000), RNG.uniform(-5, 90, 2000)
    e = np.radians(elevation)
    central = np.arccos(np.cos(e) / K) - e
    sin_s = np.sin(PHI) * np.cos(central) + np.cos(PHI) * np.sin(central) * np.cos(np.radians(azimuth))
    assert_same(
        sangle.beam_latitude_deg(**ORBIT, azimuth_deg=azimuth, elevation_deg=elevation),
        np.degrees(np.arcsin(sin_s)),
    )


@pytest.mark.parametrize("latitude", [10, 45, -70])
def test_the_normal_is_square_to_the_orbit_at_the_horizon(latitude):
    below, above = sangle.orbit_azimuths(latitude_deg=latitude, elevation_deg=[-1e-4, 1e-4]).east_deg
    expected = np.degrees(np.arctan(abs(above - below) / 2e-4))
    assert sangle.orbit_normal_deg(latitude_deg=latitude) == pytest.approx(expected, abs=1e-6)
    assert np.isnan(sangle.orbit_normal_deg(latitude_deg=81.4))
