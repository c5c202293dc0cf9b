import re

import numpy as np
import pytest

import sangle
import sangle_reference

MOST, LEAST, DUCT = ({"n0": n0, "delta_n": delta_n} for n0, delta_n in [(400, -68), (250, -30), (400, -200)])


def assert_agrees(**ray):
    found = sangle.bending(**ray)
    try:
        exact = float(sangle_reference.bending_deg(**ray, digits=15))
    except sangle_reference.GroundError:
        assert found.fate == "ground"
    except sangle_reference.DuctingError:
        assert found.fate != "escapes"
        assert found.ducting
    else:
        assert found.bending_deg == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize("air", [MOST, DUCT])
@pytest.mark.parametrize(
    ("elevation", "height"),
    [(0, 0), (1e-7, 0), (-1e-7, 2000), (-0.7, 1000), (-1, 4000), (0.6, 0), (90, 0), (0, -400), (-1, 100)],
)
def test_the_integral_agrees_with_the_reference(air, elevation, height):
    assert_agrees(elevation_deg=elevation, height_m=height, **air)


@pytest.mark.parametrize("seed", range(20))
def test_random_atmospheres_agree_with_the_reference(seed):
    rng = np.random.default_rng(seed)
    n0 = rng.uniform(100, 1000)
    assert_agrees(
        elevation_deg=rng.uniform(-2, 2) * rng.choice([1, 1, 1e-3, 40]),
        height_m=rng.uniform(-500, 9000),
        n0=n0,
        delta_n=-n0 * rng.choice([rng.uniform(0, 0.99), 10 ** rng.uniform(-5, -0.5)]),
    )


def test_a_level_ray_at_sea_level():
    found = sangle.bending(elevation_deg=0, height_m=0, n0=[400, 250], delta_n=[-68, -30])
    assert found.bending_deg == pytest.approx([1.2785, 0.5621], abs=5e-5)
    assert found.geometric_elevation_deg.tolist() == (-found.bending_deg).tolist()


@pytest.mark.parametrize(("name", "air", "within"), [("max", MOST, 0.012), ("min", LEAST, 0.0091)])
def test_note_1_follows_the_integral_from_the_horizon_up(name, air, within):
    height_m = np.linspace(0, 4000, 81)
    horizon = getattr(
        sangle.bending_limits(elevation_deg=0, height_m=height_m), f"{name}_bending_horizon_deg"
    )
    rays = {"elevation_deg": np.linspace(horizon, 8, 60), "height_m": height_m}
    found = sangle.bending(**rays, **air)
    assert np.all(
        np.abs(found.bending_deg - getattr(sangle.bending_limits(**rays), f"{name}_bending_deg")) < within
    )
    assert found.lowest_height_m[0] == pytest.approx(0, abs=1e-5)

    under = rays | {"elevation_deg": horizon - 0.001}
    assert set(sangle.bending(**under, **air).fate) == {"ground"}
    assert np.isnan(getattr(sangle.bending_limits(**under), f"{name}_bending_deg")).all()


@pytest.mark.parametrize(
    ("label", "height_m"),
    [
        ("0 to 4,000 m", np.linspace(0, 4000, 81)),
        ("−500 m", -500),
        ("6,000 m", 6000),
        ("8,000 m", 8000),
        ("9,000 m", 9000),
    ],
)
def test_the_manuals_table_of_note_1(root, label, height_m):
    page = (root / "docs" / "evidence.md").read_text(encoding="utf-8")
    stated = re.search(rf"\| {label} \| ([\d.]+)° \| ([\d.]+)° \|", page).groups()
    horizons = sangle.bending_limits(elevation_deg=0, height_m=height_m)
    for name, air, text in zip(("max", "min"), (MOST, LEAST), stated, strict=True):
        horizon = getattr(horizons, f"{name}_bending_horizon_deg")
        rays = {"elevation_deg": np.linspace(horizon, 8, 120), "height_m": height_m}
        fitted = getattr(sangle.bending_limits(**rays), f"{name}_bending_deg")
        gap = np.abs(sangle.bending(**rays, **air).bending_deg - fitted).max()
        assert f"{gap:.{len(text.split('.')[1])}f}" == text


def test_a_duct_traps_low_rays_and_lets_steep_ones_out():
    found = sangle.bending(elevation_deg=[-0.1, 0, 0.2, 1], height_m=50, **DUCT)
    assert found.fate.tolist() == ["ground", "trapped", "trapped", "escapes"]
    assert found.ducting.all()
    assert np.isnan(found.bending_deg).tolist() == [True, True, True, False]


def test_ducting_starts_at_a_surface_gradient_of_157():
    delta_n = 400 * np.expm1(-np.array([156.9, 157.2]) / 400)
    assert sangle.bending(elevation_deg=1, height_m=0, n0=400, delta_n=delta_n).ducting.tolist() == [
        False,
        True,
    ]


def test_uniform_air_bends_nothing():
    assert sangle.bending(
        elevation_deg=[0, -0.1, 5], height_m=100, n0=300, delta_n=0
    ).bending_deg.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("air", "message"),
    [
        ({"n0": 300, "delta_n": 40}, "delta_n must lie between -1000 and 0, but it is 40"),
        ({"n0": 300, "delta_n": -300}, "but it is -300 where n0 is 300"),
        ({"n0": 0, "delta_n": 0}, "n0 must be above 0"),
    ],
)
def test_bad_atmospheres(air, message):
    with pytest.raises(ValueError, match=message):
        sangle.bending(elevation_deg=0, height_m=0, **air)
