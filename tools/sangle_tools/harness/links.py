"""Ordinary links near the orbit, each drawn by itself. They know nothing of the listing's branches.

Since they are independent, a count of them says how rare a fault must be to have been missed.
"""

import math
from random import Random, SystemRandom

from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.sky import Sky

DOMAIN = (
    "within about 3° of the orbit, at latitudes to 70° north and south, elevations of -3° to 5°, heights to "
    "4,000 m, and 1 to 15 GHz"
)
_HIGHEST_LATITUDE_DEG = 70
_ELEVATIONS_DEG = (-3, 5)
_HEIGHTS_M = (5, 4000)  # with less than 5 m between the two heights, rounding can stop the original
_OFFSETS_DEG = (-0.2, 3)


def new_seed() -> int:
    """One that nobody can have prepared for."""
    return SystemRandom().randrange(10**9)


def ordinary_links(count: int, seed: int) -> list[Case]:
    """No number has over six digits, so that a spreadsheet or single precision keeps them all."""
    draw, links = Random(f"links {seed}"), list[Case]()
    while len(links) < count:
        if is_ordinary(link := _link(draw)):
            links.append(link)
    return links


def is_ordinary(case: Case) -> bool:
    """Whether the inputs are those of an ordinary link, wherever it points."""
    return (
        case.latitude_deg <= _HIGHEST_LATITUDE_DEG
        and _ELEVATIONS_DEG[0] <= float(case.e0_deg) <= _ELEVATIONS_DEG[1]
        and 0 <= float(case.h1_m) <= float(case.h0_m) <= _HEIGHTS_M[1]
        and 0 <= float(case.a0_deg) <= 180
        and 1 <= float(case.f_ghz) <= 15
    )


def _spread(draw: Random, low: float, high: float) -> float:
    """Half of the values are even on a linear scale, and half on a logarithmic one."""
    return draw.uniform(low, high) if draw.random() < 0.5 else low * (high / low) ** draw.random()


def _latitude(draw: Random) -> tuple[str, str, str]:
    """Only a northern one has minutes, because line 1370 would add them to negative degrees."""
    degrees = draw.uniform(-_HIGHEST_LATITUDE_DEG, _HIGHEST_LATITUDE_DEG)
    if degrees < 0 or draw.random() < 0.5:
        return typed(degrees, 4), "0", "0"
    minutes, tenths = divmod(round(degrees * 36_000), 600)
    return str(minutes // 60), str(minutes % 60), typed(tenths / 10, 1)


def _link(draw: Random) -> Case:
    height_m = _spread(draw, *_HEIGHTS_M)
    horizon_m = 0 if draw.random() < 0.4 else height_m - _spread(draw, _HEIGHTS_M[0], height_m)
    freq_ghz = typed(_spread(draw, 1, 15), 4)
    site = Case(freq_ghz, *_latitude(draw), "0", "0", typed(height_m, 2), typed(horizon_m, 2))
    a0_deg, e0_deg = _beam(draw, Sky.at(site.latitude_deg, height_m, horizon_m))
    return site._replace(a0_deg=typed(a0_deg, 3), e0_deg=typed(e0_deg, 3))


def _beam(draw: Random, sky: Sky) -> tuple[float, float]:
    """Square to the orbit from one edge of its band, or in any direction from where that edge sets."""
    curve, outward = draw.choice([(sky.gso_max, 1), (sky.gso_min, -1)])
    elevation_rad, offset_deg = curve.horizon_rad, outward * draw.uniform(*_OFFSETS_DEG)
    if draw.random() < 0.3:
        turn_rad = draw.uniform(0, 2 * math.pi)
        across, up = math.cos(turn_rad), math.sin(turn_rad)
    else:
        elevation_rad += (math.radians(_ELEVATIONS_DEG[1]) - elevation_rad) * draw.random() ** 2
        across, up = sky.beta, sky.alpha
    azimuth_deg = math.degrees(curve.azimuth_rad(elevation_rad))
    return azimuth_deg + across * offset_deg, math.degrees(elevation_rad) + up * offset_deg
