"""The bending formulas of Note 1 and the horizon of Note 2 (ITU-R SF.765, Annex 2)."""

from typing import NamedTuple

import numpy as np

from sangle.orbit._arrays import Array
from sangle.orbit._geometry import EARTH_RADIUS_KM

# N0 and ΔN of the two reference atmospheres, Annex 1 §5.1.2.
MOST_BENDING = (400.0, -68.0)
LEAST_BENDING = (250.0, -30.0)

# Above about 8,450 m the horizon nears the pole of τmax, so it is raised to where τmax has this value.
_BENDING_CAP_RAD = np.radians(10.0)
_DEG = 180 / np.pi


class Fit(NamedTuple):
    """A Note 1 formula at one height: τ = 1 / (a + bε + cε²), with τ and ε in radians."""

    a: Array
    b: Array
    c: Array

    def bending(self, elevation_rad: Array) -> Array:
        return 1 / (self.a + elevation_rad * (self.b + elevation_rad * self.c))

    def slopes(self, elevation_rad: Array) -> tuple[Array, Array]:
        """The first and second derivatives of τ by ε."""
        tau = self.bending(elevation_rad)
        falloff = (self.b + 2 * self.c * elevation_rad) * tau
        return -falloff * tau, 2 * tau * (falloff * falloff - self.c * tau)

    def geometric(self, elevation_rad: Array) -> Array:
        """Equation (9)."""
        return elevation_rad - self.bending(elevation_rad)

    def apparent(self, e_rad: Array, horizon_rad: Array) -> Array:
        """Equation (9) solved for ε, on the branch above the horizon.

        It is a cubic in τ. The denominator's tangent line gives a start a few per cent too high,
        from which Newton's method falls to the root.
        """
        a, b, c = self
        touch = np.maximum(e_rad, horizon_rad)
        slope = b + 2 * c * touch
        line = a - c * touch * touch + slope * e_rad
        tau = 2 / (line + np.sqrt(line * line + 4 * slope))
        linear, square = a + e_rad * (b + e_rad * c), b + 2 * c * e_rad
        for _ in range(3):
            cubic = c * tau
            inner = square + cubic
            tau = (1 + tau * tau * (inner + cubic)) / (linear + tau * (2 * inner + cubic))
        return e_rad + tau


def _in_radians(a: Array, b: Array, c: Array) -> Fit:
    return Fit(a * _DEG, b * _DEG**2, c * _DEG**3)


def max_bending_fit(height_m: Array) -> Fit:
    """Note 1, τmax."""
    h = height_m / 1000
    return _in_radians(
        0.7885809 + h * (0.175963 + h * 0.0251620),
        0.549056 + h * (0.0744484 + h * 0.0101650),
        0.0187029 + h * 0.0143814,
    )


def min_bending_fit(height_m: Array) -> Fit:
    """Note 1, τmin."""
    h = height_m / 1000
    return _in_radians(1.755698 + h * 0.313461, 0.815022 + h * 0.109154, 0.0295668 + h * 0.0185682)


def horizon_elevation(height_m: Array, horizon_m: Array, n0: float, delta_n: float) -> Array:
    """Note 2, εm. It is worked from 1 − cos εm, which stays exact as the horizon nears the antenna."""
    decay_per_km = -np.log1p(delta_n / n0)
    height_km, drop_km = height_m / 1000, (height_m - horizon_m) / 1000
    excess = n0 * 1e-6 * np.exp(-decay_per_km * height_km)
    radius_km = EARTH_RADIUS_KM + height_km
    shortfall = drop_km - (radius_km - drop_km) * excess / (1 + excess) * np.expm1(decay_per_km * drop_km)
    dip_rad: Array = 2 * np.arcsin(np.sqrt(shortfall / (2 * radius_km)))
    return 0.0 - dip_rad


def max_bending_horizon(fit: Fit, height_m: Array, horizon_m: Array) -> Array:
    """εm1, kept clear of the pole of τmax."""
    rest = fit.a - 1 / _BENDING_CAP_RAD
    capped: Array = -2 * rest / (fit.b + np.sqrt(fit.b**2 - 4 * fit.c * rest))
    return np.maximum(horizon_elevation(height_m, horizon_m, *MOST_BENDING), capped)


def min_bending_horizon(height_m: Array, horizon_m: Array) -> Array:
    """εm2."""
    return horizon_elevation(height_m, horizon_m, *LEAST_BENDING)
