import numpy as np
import pytest

import sangle

HILLS = sangle.Skyline(azimuth_deg=np.arange(360), elevation_deg=2 + 2.5 * np.sin(np.arange(360) / 3))


def assert_right(ranges, angle, **site):
    """The edges keep the angle, and the azimuths inside the ranges are just those that do not."""
    around = np.arange(0.013, 360, 0.07)
    close = sangle.separation(**site, azimuth_deg=around).separation_deg < angle - 1e-9
    listed = sum(
        ((around - found.start_deg) % 360 < found.width_deg for found in ranges), np.zeros(around.size)
    )
    np.testing.assert_array_equal(listed, close)
    edges = [edge for found in ranges if found.width_deg < 360 for edge in (found.start_deg, found.end_deg)]
    assert np.all(np.abs(sangle.separation(**site, azimuth_deg=edges).separation_deg - angle) < 1e-9)
    assert [found.start_deg for found in ranges] == sorted(found.start_deg for found in ranges)


@pytest.mark.parametrize(
    ("latitude", "elevation", "angle", "skyline", "count"),
    [
        (45, 0, 2, None, 2),
        (-33.9, 0, 0.5, None, 2),
        (0, 0, 0.01, None, 2),
        (80, 0, 2, None, 1),
        (-80, 0, 2, None, 1),
        (45, 38, 2, None, 1),
        (45, 60, 2, None, 0),
        (45, -3, 2, None, 0),
        (87, 0, 2, None, 0),
        (0.5, 89.5, 2, None, 1),
        (45, 0, 85, None, 1),
        (45, 90, 2, None, 0),
        (79, 1, 2, HILLS, 5),
    ],
)
def test_ranges(latitude, elevation, angle, skyline, count):
    site = {"latitude_deg": latitude, "elevation_deg": elevation, "height_m": 100, "skyline": skyline}
    ranges = sangle.azimuths_to_avoid(**site, separation_deg=angle)
    assert_right(ranges, angle, **site)
    assert len(ranges) == count


@pytest.mark.parametrize("seed", range(20))
def test_random_sites(seed):
    rng = np.random.default_rng(seed)
    site = {
        "latitude_deg": rng.choice([rng.uniform(-85, 85), rng.uniform(-84, -76), rng.uniform(-2, 2)]),
        "elevation_deg": rng.choice([rng.uniform(-3, 5), rng.uniform(-3, 5), rng.uniform(-90, 90)]),
        "height_m": rng.choice([0, rng.uniform(-500, 9000)]),
        "skyline": HILLS if seed % 4 == 0 else None,
    }
    angle = 10 ** rng.uniform(-1, 1.5)
    assert_right(sangle.azimuths_to_avoid(**site, separation_deg=angle), angle, **site)


def test_on_the_equator_the_ranges_are_the_angle_either_side_of_east_and_west():
    east, west = sangle.azimuths_to_avoid(latitude_deg=0, elevation_deg=0, height_m=0)
    assert [east.start_deg, east.end_deg, west.start_deg, west.end_deg] == pytest.approx(
        [88, 92, 268, 272], abs=1e-9
    )


def test_a_range_through_north_and_the_whole_circle():
    (found,) = sangle.azimuths_to_avoid(latitude_deg=-80, elevation_deg=0, height_m=100)
    assert found.start_deg == pytest.approx(360 - found.end_deg)
    assert found.width_deg == pytest.approx(2 * found.end_deg)
    assert sangle.azimuths_to_avoid(latitude_deg=0, elevation_deg=89, height_m=0) == (
        sangle.AzimuthRange(0, 360),
    )


def test_a_range_much_narrower_than_the_first_step_is_found():
    site = {"latitude_deg": 3, "height_m": 0, "elevation_deg": -1.99999}
    ranges = sangle.azimuths_to_avoid(**site)
    assert len(ranges) == 2
    assert all(found.width_deg < 0.1 for found in ranges)


def test_a_beam_at_just_the_angle_from_a_level_edge_keeps_it():
    assert sangle.azimuths_to_avoid(latitude_deg=60, elevation_deg=-2, height_m=0) == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"separation_deg": 0}, "separation_deg must lie between 0.01 and 180, but it is 0"),
        ({"latitude_deg": [1, 2]}, "latitude_deg must be one number"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sangle.azimuths_to_avoid(**{"latitude_deg": 45, "elevation_deg": 0, "height_m": 0} | change)
