"""The sky of Annex 2 at one site, in float64 and radians: what the audit varies and the strategies aim at.

It is neither the port nor an exact implementation, and shares no code with them.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

_K = 6.63
_EARTH_RADIUS_KM = 6370
_MOST_BENDING_DEG = 10  # the exact separation raises H1 to keep τmax off its pole

Angle = Any  # one float or an array of them


def arc_rad(elevation_rad: Angle) -> Angle:
    """F − E, the angle at the Earth's centre between the site and a point of the orbit: eq. (12)."""
    return np.arccos(np.cos(elevation_rad) / _K) - elevation_rad


@dataclass(frozen=True)
class Curve:
    """GSOmax or GSOmin."""

    latitude_rad: float
    terms: tuple[float, float, float]  # 1/τ as a quadratic in ε, both in degrees: Note 1
    horizon_rad: float  # εm

    def geometric_rad(self, apparent_rad: Angle) -> Angle:
        """E = ε − τ(ε): eq. (9)."""
        degrees = apparent_rad * (180 / math.pi)
        return apparent_rad - math.pi / 180 / (
            self.terms[0] + degrees * (self.terms[1] + degrees * self.terms[2])
        )

    def azimuth_rad(self, apparent_rad: Angle) -> Angle:
        """C(E), eq. (14); 0 above the top."""
        tangent = np.tan(arc_rad(self.geometric_rad(apparent_rad)))
        return np.arccos(np.clip(math.tan(self.latitude_rad) / tangent, -1, 1))

    def is_over_top(self, apparent_rad: float) -> bool:
        return bool(arc_rad(self.geometric_rad(apparent_rad)) < self.latitude_rad)

    def offset_rad(self, azimuth_rad: float, apparent_rad: float) -> float:
        """S(A, E), eq. (13): positive above the curve."""
        arc = float(arc_rad(self.geometric_rad(apparent_rad)))
        sine = math.sin(self.latitude_rad) * math.cos(arc)
        sine -= math.cos(self.latitude_rad) * math.sin(arc) * math.cos(azimuth_rad)
        return math.asin(max(-1.0, min(sine, 1.0)))

    @cached_property
    def rises(self) -> bool:
        return not self.is_over_top(self.horizon_rad)

    @cached_property
    def foot(self) -> tuple[float, float]:
        """H1 or H2, as (A, ε)."""
        return float(self.azimuth_rad(self.horizon_rad)) if self.rises else 0.0, self.horizon_rad

    @cached_property
    def top_rad(self) -> float:
        """The apparent elevation on the meridian, at most the zenith; the horizon if it never rises."""
        target = math.atan2(_K * math.cos(self.latitude_rad) - 1, _K * math.sin(self.latitude_rad))  # eq. (2)
        low, high = self.horizon_rad, math.pi / 2
        for _ in range(55):
            middle = (low + high) / 2
            low, high = (middle, high) if self.geometric_rad(middle) < target else (low, middle)
        return low


def _horizon_rad(n0: float, delta_n: float, height_km: float, horizon_km: float) -> float:
    """εm of Note 2."""

    def reach(km: float) -> float:
        return (_EARTH_RADIUS_KM + km) * (1 + n0 * 1e-6 * math.pow(1 + delta_n / n0, km))

    return -math.acos(min(reach(horizon_km) / reach(height_km), 1.0))


@dataclass(frozen=True)
class Sky:
    gso_max: Curve
    gso_min: Curve
    alpha: float  # eq. (15)

    @classmethod
    def at(
        cls, latitude_deg: float, height_m: float, horizon_m: float, *, off_the_pole: bool = True
    ) -> "Sky":
        latitude_rad, h, h1 = math.radians(latitude_deg), height_m / 1000, horizon_m / 1000
        c0, c1, c2 = most = (
            0.7885809 + 0.175963 * h + 0.025162 * h * h,
            0.549056 + 0.0744484 * h + 0.010165 * h * h,
            0.0187029 + 0.0143814 * h,
        )
        least = (1.755698 + 0.313461 * h, 0.815022 + 0.109154 * h, 0.0295668 + 0.0185682 * h)
        horizon_rad = _horizon_rad(400, -68, h, h1)
        if off_the_pole:
            lowest_deg = (math.sqrt(c1 * c1 - 4 * c2 * (c0 - 1 / _MOST_BENDING_DEG)) - c1) / (2 * c2)
            horizon_rad = max(horizon_rad, math.radians(lowest_deg))
        sine = math.sin(latitude_rad)
        return cls(
            Curve(latitude_rad, most, horizon_rad),
            Curve(latitude_rad, least, _horizon_rad(250, -30, h, h1)),
            sine / math.hypot(1 - _K**-2, sine / _K),
        )

    @property
    def beta(self) -> float:
        """Eq. (16); 0 where the program sees no orbit."""
        return math.sqrt(max(1 - self.alpha**2, 0.0))

    def contains(self, azimuth_rad: float, elevation_rad: float) -> bool:
        """Whether a direction lies in the band."""
        (a1, e1), (a2, e2) = self.gso_max.foot, self.gso_min.foot
        if not e2 <= elevation_rad <= max(self.gso_max.top_rad, self.gso_min.top_rad):
            return False
        if elevation_rad < e1:
            one_side = a2 + (a1 - a2) * (elevation_rad - e2) / (e1 - e2)
        else:
            one_side = float(self.gso_max.azimuth_rad(elevation_rad))
        other_side = float(self.gso_min.azimuth_rad(elevation_rad))
        return min(one_side, other_side) <= azimuth_rad <= max(one_side, other_side)
