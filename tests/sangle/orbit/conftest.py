import numpy as np
import pytest


@pytest.fixture(scope="session")
def note4_deg():
    """The angle between two directions, as Note 4 writes it."""

    def angle(azimuth, elevation, other_azimuth, other_elevation):
        turn, first, second = (np.radians(x) for x in (azimuth - other_azimuth, elevation, other_elevation))
        haversine = np.sin((first - second) / 2) ** 2 + np.cos(first) * np.cos(second) * np.sin(turn / 2) ** 2
        return np.degrees(2 * np.arcsin(np.sqrt(np.minimum(haversine, 1))))

    return angle


@pytest.fixture(scope="session")
def random_stations():
    """Seeded stations at every latitude and height, half of them aimed near the horizon."""

    def make(count, seed=0):
        rng = np.random.default_rng(seed)
        height_m = rng.uniform(-500, 9000, count)
        return {
            "latitude_deg": rng.uniform(-90, 90, count) * rng.choice([1, 1, 1, 0.01, 1e-4, 0], count),
            "azimuth_deg": rng.uniform(0, 360, count),
            "elevation_deg": rng.uniform(-90, 90, count) * rng.choice([1, 0.04], count),
            "height_m": height_m,
            "horizon_m": np.minimum(rng.uniform(-500, 9000, count), height_m),
        }

    return make
