"""The exponential atmosphere of SF.765, its horizon, and the bending formulas of Annex 2, Note 1."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from sangle_reference._numbers import D, Real, arccos, mp
from sangle_reference._roots import root_between

EARTH_RADIUS_KM = 6370
LOWEST_M, HIGHEST_M = -500, 9000
MOST_BENDING, LEAST_BENDING = (400, -68), (250, -30)  # N0 and ΔN: Annex 1, §5.1.2


def orbit_ratio() -> Real:
    """K, the radius of the orbit over that of the Earth."""
    return D("6.63")


@dataclass(frozen=True)
class Atmosphere:
    """n(h) = 1 + a exp(−b h): Annex 1, under eq. (11)."""

    n0: Real
    delta_n: Real

    @cached_property
    def decay_per_km(self) -> Real:
        """b = ln[N0 / (N0 + ΔN)]."""
        return -mp.log1p(mp.mpf(self.delta_n) / self.n0)

    def excess(self, height_km: Real) -> Real:
        """n − 1."""
        return self.n0 * mp.exp(-self.decay_per_km * height_km) / 10**6

    def optical_radius_km(self, height_km: Real) -> Real:
        """n r. Along a ray, n r cos ε is constant: eq. (11)."""
        return (1 + self.excess(height_km)) * (EARTH_RADIUS_KM + height_km)

    def growth(self, height_km: Real) -> Real:
        """d(n r)/dh. It is negative inside a duct."""
        return 1 + self.excess(height_km) * (1 - self.decay_per_km * (EARTH_RADIUS_KM + height_km))

    def horizon_deg(self, height_km: Real, horizon_km: Real) -> Real:
        """εm, the elevation of the ray that grazes a level horizon: Annex 2, Note 2."""
        return -arccos(self.optical_radius_km(horizon_km) / self.optical_radius_km(height_km))


class Bending(ABC):
    """τ(ε) at one station, from its horizon εm upwards."""

    horizon_deg: Real
    rate_noise = 0.0  # in dE/dε, beyond the rounding of the working precision

    @abstractmethod
    def tau_deg(self, apparent_deg: Real) -> Real: ...

    @abstractmethod
    def geometric_rate(self, apparent_deg: Real) -> Real:
        """dE/dε."""

    def geometric_deg(self, apparent_deg: Real) -> Real:
        """E = ε − τ(ε): eq. (9). It rises with ε."""
        return apparent_deg - self.tau_deg(apparent_deg)

    def apparent_deg(self, geometric_deg: Real) -> Real:
        """The ε at which E is seen, held between the horizon and the zenith."""
        low, high = self.horizon_deg, mp.mpf(90)
        if geometric_deg <= self.geometric_deg(low):
            return low
        if geometric_deg >= self.geometric_deg(high):
            return high
        return root_between(lambda apparent: self.geometric_deg(apparent) - geometric_deg, low, high)


@dataclass(frozen=True)
class FittedBending(Bending):
    """τ(ε) = 1 / (c0 + c1 ε + c2 ε²) degrees: Annex 2, Note 1."""

    c0: Real
    c1: Real
    c2: Real
    horizon_deg: Real

    def tau_deg(self, apparent_deg: Real) -> Real:
        return 1 / (self.c0 + (self.c1 + self.c2 * apparent_deg) * apparent_deg)

    def geometric_rate(self, apparent_deg: Real) -> Real:
        return 1 + (self.c1 + 2 * self.c2 * apparent_deg) * self.tau_deg(apparent_deg) ** 2


def fitted_most_bending(height_km: Real, horizon_km: Real) -> Bending:
    """τmax and εm1."""
    h = height_km
    c0 = D("0.7885809") + D("0.175963") * h + D("0.0251620") * h**2
    c1 = D("0.549056") + D("0.0744484") * h + D("0.0101650") * h**2
    c2 = D("0.0187029") + D("0.0143814") * h
    # From about 8,450 m the horizon nears the pole of the formula. It is held where τmax = 10°.
    ten_degrees_at = (mp.sqrt(c1**2 - 4 * c2 * (c0 - D("0.1"))) - c1) / (2 * c2)
    return FittedBending(
        c0, c1, c2, max(Atmosphere(*MOST_BENDING).horizon_deg(h, horizon_km), ten_degrees_at)
    )


def fitted_least_bending(height_km: Real, horizon_km: Real) -> Bending:
    """τmin and εm2."""
    h = height_km
    c0 = D("1.755698") + D("0.313461") * h
    c1 = D("0.815022") + D("0.109154") * h
    c2 = D("0.0295668") + D("0.0185682") * h
    return FittedBending(c0, c1, c2, Atmosphere(*LEAST_BENDING).horizon_deg(h, horizon_km))
