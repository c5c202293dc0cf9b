import math

import pytest

from sangle_reference import DuctingError, GroundError, bending_deg

MOST, LEAST = (400, -68), (250, -30)
DUCT = (400, -200)  # n r falls with height up to 820 m


def bend(elevation, height_m, air, digits=12, **options):
    return bending_deg(
        elevation_deg=elevation, height_m=height_m, n0=air[0], delta_n=air[1], digits=digits, **options
    )


def traced_deg(elevation, height_m, air):
    """Follow the ray itself by Runge-Kutta steps along its length. There is no singular point this way."""
    n0, delta_n = air
    b = math.log(n0 / (n0 + delta_n))

    def rates(h, e, _tau):
        excess = n0 * 1e-6 * math.exp(-b * h)
        curvature = b * excess / (1 + excess) * math.cos(e)
        return math.sin(e), math.cos(e) / (6370 + h) - curvature, curvature

    def moved(state, rate, km):
        return [x + km * dx for x, dx in zip(state, rate, strict=True)]

    state, step = [height_m / 1000, math.radians(elevation), 0.0], 0.1
    while state[0] < 25 / b:
        k1 = rates(*state)
        k2 = rates(*moved(state, k1, step / 2))
        k3 = rates(*moved(state, k2, step / 2))
        k4 = rates(*moved(state, k3, step))
        state = moved(
            state, [a + 2 * b + 2 * c + d for a, b, c, d in zip(k1, k2, k3, k4, strict=True)], step / 6
        )
    return math.degrees(state[2])


def sea_horizon_deg(height_km, air):
    n0, delta_n = air
    n = 1 + n0 * 1e-6 * (1 + delta_n / n0) ** height_km
    return -math.degrees(math.acos(6370 * (1 + n0 * 1e-6) / ((6370 + height_km) * n)))


def test_level_ray_at_sea_level():
    assert abs(bend(0, 0, MOST) - 1.2785) <= 0.5e-4
    assert abs(bend(0, 0, LEAST) - 0.5621) <= 0.5e-4


@pytest.mark.parametrize(
    ("elevation", "height_m", "air"),
    [
        (0, 0, MOST),
        (1e-7, 0, LEAST),
        (-1e-7, 10, MOST),
        (5, -400, MOST),
        (60, 9000, LEAST),
        (-1, 2000, MOST),
        (-2.5, 9000, LEAST),
        (0.6, 0, DUCT),
        (-0.3, 2000, DUCT),
        (0, 0, (400, -129)),
    ],
)
def test_against_a_traced_ray(elevation, height_m, air):
    assert abs(bend(elevation, height_m, air) - traced_deg(elevation, height_m, air)) <= 1e-8


@pytest.mark.parametrize("h", [0, 1, 2, 3, 4])
def test_note_1_follows_the_integral(h):
    def most(e):
        return 1 / (
            (0.7885809 + 0.175963 * h + 0.0251620 * h * h)
            + e * (0.549056 + 0.0744484 * h + 0.0101650 * h * h)
            + e * e * (0.0187029 + 0.0143814 * h)
        )

    def least(e):
        return 1 / (
            1.755698 + 0.313461 * h + e * (0.815022 + 0.109154 * h) + e * e * (0.0295668 + 0.0185682 * h)
        )

    for air, formula, bound_deg in ((MOST, most, 0.011), (LEAST, least, 0.009)):
        for elevation in (sea_horizon_deg(h, air) + 1e-9, 0, 1, 3, 8):
            assert abs(bend(elevation, 1000 * h, air) - formula(elevation)) <= bound_deg


@pytest.mark.parametrize(("elevation", "height_m"), [(0, 0), (-1, 2000), (3, 100)])
def test_doubling_the_precision_changes_nothing(elevation, height_m):
    assert (
        abs(bend(elevation, height_m, MOST, digits=30) - bend(elevation, height_m, MOST, digits=60)) <= 1e-29
    )


def test_rays_that_do_not_bend():
    assert bend(90, 0, MOST) == 0
    assert bend(-0.5, 1000, (300, 0)) == 0


def test_the_ground_begins_at_the_horizon():
    horizon = sea_horizon_deg(1, MOST)
    assert bend(horizon + 1e-8, 1000, MOST) > 0
    with pytest.raises(GroundError, match="ground"):
        bend(horizon - 1e-8, 1000, MOST)
    assert bend(horizon - 1e-8, 1000, MOST, ground_m=-100) > 0
    with pytest.raises(GroundError):
        bend(horizon + 1e-8, 1000, MOST, ground_m=100)


@pytest.mark.parametrize(
    ("elevation", "height_m", "air"), [(-0.1, 0, MOST), (-90, 9000, MOST), (-0.01, 500, DUCT)]
)
def test_rays_that_hit_the_ground(elevation, height_m, air):
    with pytest.raises(GroundError):
        bend(elevation, height_m, air)


@pytest.mark.parametrize("elevation", [0, 0.3])
def test_a_duct_is_named(elevation):
    with pytest.raises(DuctingError, match=r"ducting up to 820\.\d+ m"):
        bend(elevation, 0, DUCT)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("delta_n", 40),
        ("delta_n", -400),
        ("n0", -1),
        ("elevation_deg", 91),
        ("height_m", "x"),
        ("ground_m", 1),
    ],
)
def test_bad_input_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must"):
        bending_deg(**{"elevation_deg": 0, "height_m": 0, "n0": 400, "delta_n": -68, name: value})
