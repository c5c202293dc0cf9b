"""Stations for the engine's claim: the whole sky, and each region where a search could go wrong."""

import math
from dataclasses import dataclass

from hypothesis import strategies as st

import sangle


@dataclass(frozen=True)
class Station:
    latitude_deg: float
    azimuth_deg: float
    elevation_deg: float
    height_m: float
    horizon_m: float


def _spread(low: float, high: float) -> st.SearchStrategy[float]:
    """Hypothesis's floats crowd towards 0 and the ends. Two draws in three are spread evenly instead."""
    steps = 2**20
    # An odd multiplier shuffles the steps, since its integers crowd towards 0 too.
    even = st.integers(0, steps - 1).map(lambda step: low + (high - low) * (step * 648_055 % steps) / steps)
    return st.one_of(even, even.map(float), st.floats(low, high))


def _small(least_power: float, most_power: float) -> st.SearchStrategy[float]:
    """Of either sign, and of any order of magnitude between the two powers of ten."""
    return st.builds(
        lambda sign, power: sign * 10**power, st.sampled_from([1, -1]), _spread(least_power, most_power)
    )


_ANY_LATITUDE = _spread(0, 90)
_EQUATORIAL = st.one_of(_small(-4, 0.5).map(abs), _spread(0, 0.012), _small(-12, -4).map(abs), st.just(0.0))

# Each region's latitudes, and what its beams are aimed at.
REGIONS = {
    "anywhere": (_ANY_LATITUDE, "sky"),
    "along the orbit": (_spread(0, 83), "orbit"),
    "where the orbit sets": (_spread(0, 83), "foot"),
    "around the horizon": (_ANY_LATITUDE, "horizon"),
    "flat top of the orbit": (_spread(0, 83), "top"),
    "near the equator": (_EQUATORIAL, "sky"),
    "zenith, near the equator": (_EQUATORIAL, "zenith"),
    "zenith and nadir": (_ANY_LATITUDE, "vertical"),
    "celestial poles": (_ANY_LATITUDE, "pole"),
    "latitudes 80° to 86°": (_spread(80, 86), "orbit"),
    "beyond 86°": (_spread(86, 90), "horizon"),
}


@st.composite
def _heights(draw: st.DrawFn) -> tuple[float, float]:
    height_m = draw(st.one_of(_spread(0, 4000), _spread(-500, 9000), _spread(7500, 9000)))
    just_under = _small(-9, 2).map(lambda drop_m: max(height_m - abs(drop_m), -500.0))
    horizons = st.one_of(st.just(min(height_m, 0.0)), _spread(-500, height_m), st.just(height_m), just_under)
    return height_m, min(draw(horizons), height_m)


@st.composite
def _aim(
    draw: st.DrawFn, aim: str, latitude_deg: float, height_m: float, horizon_m: float
) -> tuple[float, float]:
    """Azimuth and elevation for a northern station, perhaps a little out of range."""
    if aim in ("orbit", "foot", "top"):
        band = sangle.orbit_band(latitude_deg=latitude_deg, height_m=height_m, horizon_m=horizon_m)
        orbit = draw(st.sampled_from([band.max_bending, band.min_bending]))
        if size := orbit.azimuth_deg.size:
            part = draw(_spread(0, 1)) if aim == "orbit" else {"foot": 0, "top": 0.5}[aim]
            point = int(part * (size - 1))
            centre = float(orbit.azimuth_deg[point]), float(orbit.elevation_deg[point])
        else:
            centre = 180.0, orbit.horizon_deg
        offsets = st.one_of(_spread(-3, 3), _small(-8, 1.5))
        return centre[0] + draw(offsets), centre[1] + draw(offsets)
    if aim == "pole":
        centre = draw(st.sampled_from([(0.0, latitude_deg), (180.0, -latitude_deg)]))
        return centre[0] + draw(_small(-3, 1.3)), centre[1] + draw(_small(-3, 1.3))
    elevations = {
        "sky": _spread(-90, 90),
        "horizon": _spread(-5, 5),
        "zenith": _small(-4, 1).map(lambda away_deg: 90 - abs(away_deg)),
        "vertical": _small(-15, 1).map(lambda away_deg: math.copysign(90, away_deg) - away_deg),
    }
    return draw(_spread(0, 360)), draw(elevations[aim])


@st.composite
def stations(draw: st.DrawFn, region: str | None = None) -> tuple[str, Station]:
    """A station in either hemisphere, with the name of the region that it was drawn for."""
    region = region or draw(st.sampled_from(list(REGIONS)))
    latitudes, aim = REGIONS[region]
    latitude_deg, heights = draw(latitudes), draw(_heights())
    azimuth_deg, elevation_deg = draw(_aim(aim, latitude_deg, *heights))
    if draw(st.booleans()):
        azimuth_deg = -azimuth_deg
    if draw(st.booleans()):
        latitude_deg, azimuth_deg = -latitude_deg, 180 - azimuth_deg
    return region, Station(latitude_deg, azimuth_deg % 360, min(max(elevation_deg, -90.0), 90.0), *heights)
