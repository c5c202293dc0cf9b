"""What one would type at the 1992 prompts."""

import pytest

from sangle_tools.station.prompts import as_typed


@pytest.mark.parametrize(
    ("latitude_deg", "azimuth_deg", "latitude", "a0"),
    [
        (45, 100, "45,0,0", "80"),
        (45.4548, 259.589, "45,27,17.28", "79.589"),
        (-33.5, 86, "33,30,0", "86"),
        (-0.5, 280, "0,30,0", "80"),
        (0, 360, "0,0,0", "180"),
        (44.99999999, 180, "45,0,0", "0"),
    ],
)
def test_the_latitude_loses_its_sign_and_the_azimuth_starts_at_the_equator(
    latitude_deg, azimuth_deg, latitude, a0
):
    typed = as_typed(
        freq_ghz=6.175,
        latitude_deg=latitude_deg,
        azimuth_deg=azimuth_deg,
        elevation_deg=-1e-9,
        height_m=100,
        horizon_m=-0.25,
    )
    assert typed.prompts() == {"F": "6.175", "L": latitude, "A0": a0, "E0": "0", "H0": "100", "H1": "-0.25"}
