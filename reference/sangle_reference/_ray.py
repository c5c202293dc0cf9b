"""The bending of a ray on its way to the orbit: SF.765 Annex 1, integral (10) under Snell's law (11)."""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from mpmath import fp

from sangle_reference._atmosphere import EARTH_RADIUS_KM, HIGHEST_M, LOWEST_M, Atmosphere, orbit_ratio
from sangle_reference._numbers import Number, Real, cos, mp, number, precision, rounded, sin
from sangle_reference._roots import root_between

MOST_N0 = 10_000
DOUBLES = SimpleNamespace(mpf=float, exp=math.exp, expm1=math.expm1, sqrt=math.sqrt, quad=fp.quad, eps=fp.eps)


class DuctingError(ValueError):
    """The atmosphere forms a duct, and the ray never leaves it."""


class GroundError(ValueError):
    """The ray hits the ground before it can turn upwards."""


def bending_deg(
    *,
    elevation_deg: Number,
    height_m: Number,
    n0: Number,
    delta_n: Number,
    ground_m: Number | None = None,
    digits: int = 30,
) -> Real:
    """τ for a ray that leaves at an apparent elevation, in the atmosphere of N0 and ΔN (negative).

    The ground is at sea level, or at the antenna if that is lower, unless `ground_m` is given.
    A ray that never reaches the orbit raises `GroundError` or `DuctingError`.
    """
    with precision(digits):
        elevation = number("elevation_deg", elevation_deg, -90, 90)
        height = number("height_m", height_m, LOWEST_M, HIGHEST_M)
        ground = min(0, height) if ground_m is None else number("ground_m", ground_m, LOWEST_M, HIGHEST_M)
        if ground > height:
            raise ValueError(f"ground_m must not be above height_m ({height_m}), but is {ground_m}.")
        ray = Ray(atmosphere(n0, delta_n), height / 1000, elevation)
        return rounded(mp.degrees(ray.bending_rad(mp.mpf(ground) / 1000)), digits)


def atmosphere(n0: Number, delta_n: Number) -> Atmosphere:
    air = Atmosphere(number("n0", n0, 0, MOST_N0), number("delta_n", delta_n))
    if not -air.n0 < air.delta_n <= 0:
        raise ValueError(f"delta_n must be above -n0 (n0 is {n0}) and at most 0, but is {delta_n}.")
    return air


class Ray:
    """Heights are counted from the station, in km, so that none is lost beside the Earth's radius."""

    def __init__(self, air: Atmosphere, station_km: Real, elevation_deg: Real, context: Any = mp) -> None:
        """`context` is the arithmetic of the integral: `mp`, or the far quicker `DOUBLES`."""
        self.context = context
        self.air, self.station_km, self.elevation_deg = air, station_km, elevation_deg
        self.b = air.decay_per_km
        self.orbit_km = (orbit_ratio() - 1) * EARTH_RADIUS_KM - station_km
        start = air.optical_radius_km(station_km)
        self.invariant = start * cos(elevation_deg)  # (11)
        self.first_slack = 2 * start * sin(elevation_deg / 2) ** 2

    def above(self, base_km: Real, context: Any = mp) -> Callable[[Real], tuple[Real, Real]]:
        """For a rise from a base: n − 1, and the growth of n r, without subtracting two large numbers."""
        base = self.station_km + base_km
        b, excess, radius = map(context.mpf, (self.b, self.air.excess(base), EARTH_RADIUS_KM + base))

        def at(rise_km: Real) -> tuple[Real, Real]:
            change = excess * context.expm1(-b * rise_km)
            return excess * context.exp(-b * rise_km), rise_km * (1 + excess + change) + radius * change

        return at

    def slack(self, height_km: Real) -> Real:
        """n r − n r cos ε. The ray is level where this is 0, and cannot go where it is negative."""
        return self.first_slack + self.above(mp.zero)(height_km)[1]

    def duct_top_km(self, ground_km: Real) -> Real:
        """Where n r is least. It falls with height inside a duct, and grows everywhere above."""

        def growth(height_km: Real) -> Real:
            return self.air.growth(self.station_km + height_km)

        return ground_km if growth(ground_km) >= 0 else root_between(growth, ground_km, self.orbit_km)

    def bending_rad(self, ground_above_sea_km: Real) -> Real:
        ground = ground_above_sea_km - self.station_km
        duct_top = self.duct_top_km(ground)
        ray = f"a ray at elevation {mp.nstr(self.elevation_deg, 8)}°"

        if self.elevation_deg >= 0:
            if duct_top > 0 and self.slack(duct_top) <= 0:
                top_m = mp.nstr(1000 * (self.station_km + duct_top), 5)
                raise DuctingError(f"The atmosphere is ducting up to {top_m} m, and traps {ray}.")
            return self.climb_rad(mp.zero, self.first_slack, self.orbit_km, duct_top)

        if duct_top >= 0 or self.slack(duct_top) > 0:
            raise GroundError(f"The ground stops {ray}: it points below the horizon.")
        # The ray goes down to its lowest point, comes back the same way to the station's height, and goes on.
        lowest = root_between(self.slack, duct_top, mp.zero)
        down = self.climb_rad(lowest, mp.zero, mp.zero, duct_top)
        return down + self.climb_rad(lowest, mp.zero, self.orbit_km, duct_top)

    def climb_rad(self, base_km: Real, base_slack: Real, end_km: Real, duct_top_km: Real) -> Real:
        """Integral (10) from one height up to another.

        With dn = −b (n − 1) dh it is ∫ b (n − 1) cot ε / n dh. Where the ray is level, cot ε is infinite
        like 1/√(h − base); putting h = base + u² takes that singularity away.
        """
        context = self.context
        air_at = self.above(base_km, context)
        b, invariant, least_slack = map(context.mpf, (self.b, self.invariant, base_slack))

        def integrand(u: Real) -> Real:
            excess, gain = air_at(u**2)
            slack = least_slack + gain
            cot = invariant / context.sqrt(slack * (slack + 2 * invariant))
            return b * excess / (1 + excess) * cot * 2 * u

        # Cut where the integrand changes its scale: as the air thins, and at the top of a duct.
        rises = [duct_top_km - base_km, *(4**power / self.b for power in range(4) if self.b)]
        whole = end_km - base_km
        cuts = [context.mpf(mp.sqrt(rise)) for rise in (0, *sorted(r for r in rises if 0 < r < whole), whole)]
        value, error = context.quad(integrand, cuts, error=True, maxdegree=10 + mp.dps // 100)
        if not error <= 10**8 * context.eps:
            raise DuctingError(
                "The ray skims the top of a duct so closely that the integral does not settle."
            )
        return mp.mpf(value)
