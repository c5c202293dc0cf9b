"""A local climate. `make test-long` runs the comparison with the reference on many more stations."""

import numpy as np
import pytest

import sangle
import sangle_reference

OWN = {"most_bending": sangle.MOST_BENDING, "least_bending": sangle.LEAST_BENDING}
TROPICS = {"most_bending": (420, -110), "least_bending": (330, -45)}
STATION = {"latitude_deg": 45, "azimuth_deg": 100, "elevation_deg": 0, "height_m": 100}


def station_in_a_climate(rng):
    """At any latitude and height, and mostly aimed near the orbit."""
    height_m = rng.choice([rng.uniform(0, 500), rng.uniform(0, 4000), rng.uniform(-400, 9000)])
    site = {
        "latitude_deg": rng.choice([*rng.uniform(0, 84, 3), rng.uniform(0, 2), 0, rng.uniform(78, 90)]),
        "height_m": height_m,
        "horizon_m": rng.choice([min(height_m, 0), height_m, rng.uniform(min(height_m, 0), height_m)]),
        "most_bending": (rng.uniform(300, 450), -rng.uniform(45, 105)),
        "least_bending": (rng.uniform(200, 300), -rng.uniform(0, 40)),
    }
    orbit = sangle.orbit_band(**site).max_bending
    aim = rng.uniform([0, -90], [180, 90])
    if orbit.azimuth_deg.size and rng.random() < 0.8:
        point = rng.choice([0, rng.integers(orbit.azimuth_deg.size // 2)])
        aim = rng.uniform(-3, 3, 2) + np.array([orbit.azimuth_deg[point], orbit.elevation_deg[point]])
    return site, *np.clip(aim, [0, -90], [180, 90])


@pytest.mark.parametrize("count", [4, pytest.param(400, marks=pytest.mark.campaign)])
def test_the_library_agrees_with_the_reference(count):
    rng, gaps_deg = np.random.default_rng(count), []
    for _ in range(count):
        site, azimuth_deg, elevation_deg = station_in_a_climate(rng)
        ours = sangle.separation(**site, azimuth_deg=azimuth_deg, elevation_deg=elevation_deg)
        exact = sangle_reference.separation(**site, a_deg=180 - azimuth_deg, elevation_deg=elevation_deg)
        assert ours.visible == exact.visible
        gaps_deg += [abs(ours.separation_deg - float(exact.separation_deg))] if exact.visible else []
    print(f"{len(gaps_deg)} see the orbit, and the largest gap is {np.max(gaps_deg):.1e}°")
    assert np.max(gaps_deg) <= 1e-6


def test_the_bending_is_the_integral():
    level = sangle.bending_limits(elevation_deg=0, height_m=0, **OWN)
    assert (level.max_bending_deg, level.min_bending_deg) == pytest.approx((1.2785, 0.5621), abs=5e-5)
    rays = {"elevation_deg": np.array([-0.3, 0, 0.5, 3, 40]), "height_m": 800}
    limits = sangle.bending_limits(**rays, **TROPICS)
    for found, (n0, delta_n) in zip(
        (limits.max_bending_deg, limits.min_bending_deg), TROPICS.values(), strict=True
    ):
        assert found == pytest.approx(sangle.bending(**rays, n0=n0, delta_n=delta_n).bending_deg, abs=1e-6)


def test_the_recommendations_own_atmospheres_differ_only_as_the_fit_does():
    rng, count = np.random.default_rng(0), 10_000
    height_m = rng.uniform(0, 4000, count)
    beams = {
        "latitude_deg": rng.uniform(-75, 75, count),
        "azimuth_deg": rng.uniform(0, 360, count),
        "elevation_deg": rng.uniform(-2, 8, count),
        "height_m": height_m,
    }
    gaps_deg = np.abs(
        sangle.separation(**beams, **OWN).separation_deg - sangle.separation(**beams).separation_deg
    )
    print(f"The largest gap is {gaps_deg.max():.4f}°")
    assert gaps_deg.max() > 0.005
    rays = {"elevation_deg": np.linspace(-2, 30, 400), "height_m": np.linspace(0, 4000, 9)[:, None]}
    fit, integral = (sangle.bending_limits(**rays, **air).max_bending_deg for air in ({}, OWN))
    # The orbit meets the horizon at about the co-latitude, so bending slides its foot by that much more.
    assert np.all(gaps_deg <= np.nanmax(np.abs(fit - integral)) / np.cos(np.radians(beams["latitude_deg"])))


def test_an_atmosphere_that_is_left_out_is_the_recommendations():
    most = {"most_bending": TROPICS["most_bending"]}
    under = STATION | {"azimuth_deg": 102}
    assert sangle.separation(**under, **most) == sangle.separation(**under, **OWN | most)


def test_the_azimuths_to_avoid_and_a_skyline_follow_the_climate():
    site = {"latitude_deg": 45, "elevation_deg": 0, "height_m": 100}
    east = sangle.azimuths_to_avoid(**site, **TROPICS)[0]
    assert east.start_deg < sangle.azimuths_to_avoid(**site)[0].start_deg - 0.5
    low = sangle.Skyline(azimuth_deg=[0, 120, 240], elevation_deg=[-5, -5, -5])
    edges = sangle.separation(**site, **TROPICS, skyline=low, azimuth_deg=[east.start_deg, east.end_deg])
    assert edges.separation_deg == pytest.approx([2, 2], abs=1e-7)


@pytest.mark.parametrize(
    ("climate", "message"),
    [
        ({"most_bending": (400, -135)}, "most_bending is an atmosphere that ducts: .* falls by 165 N units"),
        ({"most_bending": (400, -120), "height_m": -400}, "ducts: .* at -400 m"),
        ({"most_bending": (400, 68)}, "ΔN that is negative"),
        ({"least_bending": (250, -250)}, "least_bending must have"),
        ({"least_bending": (np.nan, -30)}, "least_bending must have"),
        ({"most_bending": (400,)}, "must be two numbers"),
        ({"most_bending": (250, -30), "least_bending": (400, -68)}, "must bend at least as much"),
    ],
)
def test_a_bad_atmosphere_is_refused(climate, message):
    with pytest.raises(sangle.ArgumentError, match=message):
        sangle.separation(**STATION | climate)


def test_the_reference_refuses_a_duct():
    with pytest.raises(sangle_reference.DuctingError, match="most_bending"):
        sangle_reference.separation(
            latitude_deg=45, a_deg=80, elevation_deg=0, height_m=100, horizon_m=0, most_bending=(400, -135)
        )
