"""A local climate: the bending by integral (10) in place of Note 1's formulas. SF.765 Annex 1, §5.1.1."""

from functools import cache

from sangle_reference._atmosphere import LEAST_BENDING, MOST_BENDING, Bending
from sangle_reference._numbers import D, Number, Real, mp
from sangle_reference._ray import DOUBLES, DuctingError, Ray, atmosphere

Pair = tuple[Number, Number]  # N0 and ΔN

CLIMATE_DIGITS = 10  # a station takes hundreds of integrals, which are therefore in double precision


class IntegratedBending(Bending):
    """τ(ε) by integral (10), from the horizon of Note 2 upwards."""

    rate_noise = 1e-9

    def __init__(self, name: str, pair: Pair, height_km: Real, horizon_km: Real) -> None:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"{name} must be two numbers, N0 and ΔN, but is {pair!r}.")
        air = atmosphere(*pair)
        # The ray to the horizon only grazes the ground, and must not be lost to rounding.
        ground_km = min(0, horizon_km) - D("1e-9")
        if air.growth(ground_km) <= 0:
            raise DuctingError(f"{name} is an atmosphere that ducts, so it has no horizon.")
        self.horizon_deg = air.horizon_deg(height_km, horizon_km)
        self._tau_rad = cache(
            lambda apparent_deg: Ray(air, height_km, apparent_deg, DOUBLES).bending_rad(ground_km)
        )

    def tau_deg(self, apparent_deg: Real) -> Real:
        return mp.degrees(self._tau_rad(max(apparent_deg, self.horizon_deg)))

    def geometric_deg(self, apparent_deg: Real) -> Real:
        """It stops just short of the zenith, where the orbit over the equator has no azimuth."""
        return min(super().geometric_deg(apparent_deg), 90 - D("1e-7"))

    def geometric_rate(self, apparent_deg: Real) -> Real:
        step_deg = D("1e-6")
        return 1 - (self.tau_deg(apparent_deg + step_deg) - self.tau_deg(apparent_deg)) / step_deg


def local_bendings(
    most: Pair | None, least: Pair | None, height_km: Real, horizon_km: Real
) -> tuple[Bending, Bending]:
    """τmax and τmin. An atmosphere that is not given is the Recommendation's."""
    return (
        IntegratedBending("most_bending", MOST_BENDING if most is None else most, height_km, horizon_km),
        IntegratedBending("least_bending", LEAST_BENDING if least is None else least, height_km, horizon_km),
    )
