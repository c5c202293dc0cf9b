import numpy as np
import pytest

import sangle
import sangle_reference

SITE = {"latitude_deg": 45, "height_m": 100}


def skyline(*points):
    azimuths, elevations = zip(*points, strict=True)
    return sangle.Skyline(azimuth_deg=azimuths, elevation_deg=elevations)


def rugged(seed):
    """A site and a skyline that cuts its band in many places, with walls and sometimes a gap."""
    rng = np.random.default_rng(seed)
    latitude = rng.choice(
        [rng.uniform(-80, 80), rng.uniform(76, 83), rng.uniform(-83, -76), rng.choice([0, 0.01])]
    )
    height = rng.choice([0, rng.uniform(0, 3000), rng.uniform(6000, 9000)])
    count = rng.choice([3, 12, 100, 1500])
    azimuths = np.sort(rng.uniform(0, rng.choice([360, 360, 150]), count))
    azimuths = np.sort(np.append(azimuths, azimuths[:: rng.integers(2, 9)]))
    elevations = rng.uniform(-1.5, 2, azimuths.size) * rng.choice([0.3, 1, 4, 25])
    return {"latitude_deg": latitude, "height_m": height}, sangle.Skyline(
        azimuth_deg=azimuths, elevation_deg=elevations
    )


def points_seen(site, sky):
    """Points of the band on or over the skyline: along both curves, and along the skyline itself."""
    band = sangle.orbit_band(**site)
    corners = sky.azimuth_deg % 360
    around = np.concatenate([np.linspace(0, 360, 7200), corners])
    walls = np.linspace(-3, 6, 50)
    azimuths = np.concatenate(
        [band.max_bending.azimuth_deg, band.min_bending.azimuth_deg, around, np.repeat(corners, 50)]
    )
    elevations = np.concatenate(
        [
            band.max_bending.elevation_deg,
            band.min_bending.elevation_deg,
            sky.elevation_at(azimuth_deg=around),
            np.tile(walls, corners.size),
        ]
    )
    in_band = sangle.separation(**site, azimuth_deg=azimuths, elevation_deg=elevations).separation_deg < 1e-10
    seen = in_band & (elevations >= sky.elevation_at(azimuth_deg=azimuths))
    return azimuths[seen], elevations[seen]


@pytest.mark.parametrize("seed", range(16))
def test_the_nearest_point_is_seen_and_no_seen_point_is_nearer(seed, note4_deg):
    site, sky = rugged(seed)
    rng = np.random.default_rng(seed)
    beams = {
        "azimuth_deg": rng.uniform(0, 360, 150),
        "elevation_deg": rng.uniform(-3, 5, 150) * rng.choice([1, 1, 18], 150),
    }
    flat = sangle.separation(**site, **beams)
    if flat.visible.all():
        beams["azimuth_deg"][:75] = (flat.nearest_azimuth_deg[:75] + rng.normal(0, 1, 75)) % 360
        flat = sangle.separation(**site, **beams)
    found = sangle.separation(**site, **beams, skyline=sky)
    azimuths, elevations = points_seen(site, sky)
    assert found.visible.all() or not azimuths.size
    if not found.visible.any():
        return

    nearest = {"azimuth_deg": found.nearest_azimuth_deg, "elevation_deg": found.nearest_elevation_deg}
    assert np.all(found.separation_deg >= flat.separation_deg - 1e-9)
    assert np.all(np.abs(note4_deg(*beams.values(), *nearest.values()) - found.separation_deg) < 1e-8)
    assert np.all(sangle.separation(**site, **nearest).separation_deg < 1e-8)
    beside = (found.nearest_azimuth_deg + np.array([[-1e-9], [0], [1e-9]])) % 360
    assert np.all(found.nearest_elevation_deg >= sky.elevation_at(azimuth_deg=beside).min(axis=0) - 1e-8)
    assert np.all(
        found.separation_deg <= note4_deg(*beams.values(), azimuths[:, None], elevations[:, None]) + 1e-8
    )


def test_a_level_skyline_at_zero_is_a_horizon_as_high_as_the_antenna():
    for a_deg, elevation_deg in [(81, -1), (85, 0), (82.3, -0.4), (78, 0)]:
        exact = sangle_reference.separation(
            latitude_deg=45, a_deg=a_deg, elevation_deg=elevation_deg, height_m=900, horizon_m=900, digits=25
        )
        found = sangle.separation(
            latitude_deg=45,
            azimuth_deg=180 - a_deg,
            elevation_deg=elevation_deg,
            height_m=900,
            skyline=skyline((0, 0), (360, 0)),
        )
        assert found.separation_deg == pytest.approx(float(exact.separation_deg), abs=1e-9)


def test_a_skyline_under_the_horizon_changes_nothing(random_stations):
    beams = random_stations(500) | SITE | {"horizon_m": 0}
    found = sangle.separation(**beams, skyline=skyline((0, -5), (360, -5)))
    np.testing.assert_allclose(
        found.separation_deg, sangle.separation(**beams).separation_deg, rtol=0, atol=1e-10
    )


def test_a_hidden_east_leaves_the_nearest_point_in_the_west():
    found = sangle.separation(**SITE, azimuth_deg=100, elevation_deg=0, skyline=skyline((60, 80), (200, 80)))
    assert found.nearest_azimuth_deg == pytest.approx(200, abs=1e-8)
    assert found.longitude_offset_deg < 0


def test_a_skyline_can_hide_everything():
    found = sangle.separation(**SITE, azimuth_deg=100, elevation_deg=0, skyline=skyline((0, 40), (360, 40)))
    assert not found.visible
    assert np.isnan(found.separation_deg)


def test_an_orbit_that_only_just_clears_a_slope_is_seen():
    orbit = sangle.orbit_band(**SITE).max_bending
    east = orbit.azimuth_deg < 180
    # A parabola through the orbit's highest points over the slope gives the height at which they touch.
    over = orbit.elevation_deg[east] - 0.1 * orbit.azimuth_deg[east]
    top = np.argmax(over)
    a, b, c = np.polyfit(orbit.azimuth_deg[east][top - 1 : top + 2] - 170, over[top - 1 : top + 2], 2)
    touching = c - b * b / (4 * a)
    for lift, visible in [(-1e-6, True), (1e-6, False)]:
        sky = skyline((0, touching + lift), (360, touching + lift + 36))
        assert sangle.separation(**SITE, azimuth_deg=100, elevation_deg=0, skyline=sky).visible == visible


def test_several_sites_in_one_call():
    sky = skyline((0, 3), (120, 6), (240, 1))
    beam = {"azimuth_deg": 100, "elevation_deg": 1, "height_m": 100, "skyline": sky}
    latitudes = [45, -20, 88, 45]
    alone = [sangle.separation(latitude_deg=latitude, **beam).separation_deg for latitude in latitudes]
    np.testing.assert_array_equal(sangle.separation(latitude_deg=latitudes, **beam).separation_deg, alone)


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(0, 0), (90, 2), (180, 4), (270, 6)], {45: 1, 315: 3, 360: 0}),
        ([(270, 6), (180, 4), (90, 2), (0, 0)], {45: 1, 315: 3}),
        ([(180, 4), (0, 0), (90, 2), (270, 6), (360, 0)], {45: 1, 315: 3}),
        ([(0, 1), (360, 3)], {180: 2}),
        ([(90, 1), (130, 3)], {110: 2, 89: -90, 260: -90}),
        ([(130, 3), (110, 2), (90, 1)], {120: 2.5, 260: -90}),
        ([(350, 1), (0, 2), (10, 3)], {355: 1.5, 5: 2.5, 180: -90}),
        ([(0, 0), (100, 0), (100, 5), (110, 5), (110, 0), (200, 0)], {99.999: 0, 100.001: 5, 110.001: 0}),
    ],
)
def test_how_points_are_joined(points, expected):
    assert skyline(*points).elevation_at(azimuth_deg=list(expected)) == pytest.approx(list(expected.values()))


@pytest.mark.parametrize(
    ("azimuths", "elevations", "message"),
    [
        ([10], [1], "two or more azimuths"),
        ([10, 20], [1], "as many elevations"),
        ([10, 10], [1, 2], "two different azimuths"),
        ([10, 400], [1, 2], "azimuth_deg must lie between 0 and 360, but it is 400 at index 1"),
        ([10, 20], [1, np.nan], "elevation_deg must lie between"),
        ([10, 200, 100, 10, 300], [1, 2, 3, 4, 5], "two elevations at azimuth_deg 10"),
    ],
)
def test_bad_skylines(azimuths, elevations, message):
    with pytest.raises(ValueError, match=message):
        sangle.Skyline(azimuth_deg=azimuths, elevation_deg=elevations)
