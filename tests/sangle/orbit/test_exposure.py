import math

import numpy as np
import pytest

import sangle


def exposure(inclination, latitude, width=2, satellites=1, orbits=1):
    return sangle.exposure(
        beamwidth_deg=width,
        satellites_per_orbit=satellites,
        orbits=orbits,
        inclination_deg=inclination,
        beam_latitude_deg=latitude,
    )


@pytest.mark.parametrize(
    ("inclination", "latitude", "equation"),
    [
        (0, 0, "4"),
        (50, 20, "5"),
        (130, -20, "5"),
        (90, 40, "7"),
        (50, 50, "edge"),
        (2, 0, "edge"),
        (90, 90, "edge"),
        (50, 55, "none"),
        (0, 5, "none"),
    ],
)
def test_against_satellites_spread_over_their_orbits(inclination, latitude, equation):
    phase, node = np.meshgrid(*[(np.arange(count) + 0.5) * 2 * np.pi / count for count in (1801, 1499)])
    i, psi = np.radians([inclination, latitude])
    x = np.cos(phase) * np.cos(node) - np.sin(phase) * np.cos(i) * np.sin(node)
    inside = x * np.cos(psi) + np.sin(phase) * np.sin(i) * np.sin(psi) > np.cos(np.radians(4))
    found = exposure(inclination, latitude, width=8)
    assert found.equation == equation
    assert found.probability == pytest.approx(inside.mean(), rel=0.01)


def test_the_equations_as_printed():
    theta, i, psi = np.radians([2, 60, 58])
    bracket = math.acos(math.sin(psi - theta / 2) / math.sin(i)) - math.acos(
        math.sin(psi + theta / 2) / math.sin(i)
    )
    found = exposure(60, 58, satellites=8, orbits=6)
    assert found.probability == pytest.approx(48 * theta / (8 * math.pi * math.cos(psi)) * bracket, rel=1e-12)
    assert found.approximation == pytest.approx(
        48 * theta**2 / (8 * math.pi * math.sqrt(math.sin(i) ** 2 - math.sin(psi) ** 2))
    )
    assert 1 - found.approximation / found.probability == pytest.approx(0.032, abs=0.0005)
    assert exposure(90, 58).probability == pytest.approx(theta**2 / (8 * math.pi * math.cos(psi)))
    assert exposure(0, 0, satellites=12).probability == pytest.approx(12 * 2 / 360)


def test_a_probability_stops_at_one():
    found = exposure(0, 0, satellites=[90, 360])
    assert found.probability == pytest.approx([0.5, 1])
    assert found.mean_satellites == pytest.approx([0.5, 2])


def test_satellites_come_whole():
    with pytest.raises(ValueError, match=r"satellites_per_orbit must be a whole number, but it is 1\.5"):
        exposure(0, 0, satellites=1.5)
