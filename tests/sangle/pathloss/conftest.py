import numpy as np
import pytest

from sangle.pathloss import Profile


@pytest.fixture(scope="session")
def flat():
    """A level inland profile in 100 m steps at latitude 50°, with the heights in `peaks` at their indices."""

    def make(length_km, peaks=None, zone=None):
        points = round(length_km * 10) + 1
        height_m = np.zeros(points)
        for index, value in (peaks or {}).items():
            height_m[index] = value
        return Profile(distance_km=np.arange(points) / 10, height_m=height_m, zone=zone, latitude_deg=50)

    return make


@pytest.fixture(scope="session")
def reverse():
    def turn(profile):
        return Profile(
            distance_km=profile.distance_km[-1] - profile.distance_km[::-1],
            height_m=profile.height_m[::-1],
            zone=None if profile.zone is None else profile.zone[::-1],
            latitude_deg=profile.latitude_deg,
        )

    return turn
