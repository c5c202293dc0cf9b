import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

import sangle

NAMES = ("latitude_deg", "longitude_deg", "height_m", "far_latitude_deg", "far_longitude_deg", "far_height_m")


def towards(*ends):
    return sangle.beam_towards(**dict(zip(NAMES, ends, strict=True)))


def test_bearing_and_distance_agree_with_geographiclib():
    links = np.array(
        [(45, 7, 45.2, 7.3), (-33, 151, -33.3, 150.8), (10, 179.9, 10.1, -179.8), (50, 359.9, 50.3, 359.9)]
    )
    found = towards(links[:, 0], links[:, 1], 0, links[:, 2], links[:, 3], 0)
    exact = [Geodesic.WGS84.Inverse(*link) for link in links]
    assert found.azimuth_deg == pytest.approx([link["azi1"] % 360 for link in exact], abs=1e-9)
    assert found.distance_km == pytest.approx([link["s12"] / 1000 for link in exact], abs=1e-9)


def test_one_link_gives_the_same_as_an_array_of_one():
    alone, listed = towards(-33, 151, 10, -33.3, 150.8, 90), towards([-33], 151, 10, -33.3, 150.8, 90)
    assert list(vars(alone).values()) == pytest.approx(np.ravel(list(vars(listed).values())), abs=1e-10)


def test_elevation_is_the_slope_less_the_curve_of_an_earth_four_thirds_as_large():
    found = towards(45, 7, 200, 45.3, 7, 500)
    slope, curve = 0.3 / found.distance_km, found.distance_km / (2 * 4 / 3 * 6370)
    assert found.elevation_deg == pytest.approx(np.degrees(slope - curve), abs=1e-4)


def test_two_ends_at_one_place_have_no_bearing():
    with pytest.raises(ValueError, match="own position at index 1"):
        towards(45, -10, 0, 45, [351, 350], 100)
