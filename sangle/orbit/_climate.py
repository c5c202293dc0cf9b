"""A local climate (ITU-R SF.765, Annex 1 §5.1.1): two atmospheres, with the bending of equation (10).

A search needs the bending, its derivatives and its inverse at many elevations. So the integral is taken once
for each atmosphere, on a grid of heights and elevations, and held as a Chebyshev series in both. The bending
is infinite for the ray that grazes the top of a duct, and an atmosphere that does not duct would do so some
way under the ground. Both variables are logarithms of the distance from there, so that the series converges
however near that is.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, ArgumentError, numbers, show
from sangle.orbit._arguments import horizon_or_default
from sangle.orbit._arrays import Array, bisect
from sangle.orbit._ray import Level, sea_level, trace
from sangle.orbit._refraction import LEAST_BENDING, MOST_BENDING, horizon_elevation

Atmosphere = tuple[float, float]  # N0 and ΔN

_DUCT_MARGIN = 1e-3  # a gradient within this share of a duct's counts as one
_DEEPEST_KM = 2.0  # under the lowest ground: a duct further down has no effect on the series
_SERIES_ERROR_RAD = 1e-9
_FIRST_TERMS, _MOST_TERMS = (12, 28), 200
_MOST_STEPS = 40
_LAST_STEP = 1e-6  # of the distance from the grazing ray; the error after it is its square
_SHORT_OF_ZENITH_RAD = 1e-8  # at the zenith itself, the orbit over the equator has no azimuth


class Climate(NamedTuple):
    most: Atmosphere
    least: Atmosphere


def local_climate(
    most_bending: Atmosphere | None, least_bending: Atmosphere | None, site: Mapping[str, Array]
) -> Climate | None:
    """The two atmospheres, checked down to the lowest horizon of `site`; None if neither is given."""
    if most_bending is None and least_bending is None:
        return None
    lowest_m = float(np.min(horizon_or_default(site["height_m"], site.get("horizon_m")), initial=0))
    climate = Climate(
        _checked("most_bending", MOST_BENDING if most_bending is None else most_bending, lowest_m),
        _checked("least_bending", LEAST_BENDING if least_bending is None else least_bending, lowest_m),
    )
    most_deg, least_deg = (np.degrees(traced(air, np.zeros(1)).bending(np.zeros(1)))[0] for air in climate)
    if most_deg < least_deg:
        raise ArgumentError(
            f"{{0}} must bend at least as much as {{1}}, but at sea level {_named(climate.most)} bends a "
            f"level ray by {most_deg:.3f}°, and {_named(climate.least)} by {least_deg:.3f}°.",
            "most_bending",
            "least_bending",
        )
    return climate


def _named(air: Atmosphere) -> str:
    return f"N0 = {show(air[0])}, ΔN = {show(air[1])}"


def _checked(name: str, given: Atmosphere, lowest_m: float) -> Atmosphere:
    pair = numbers(name, given)
    if pair.shape != (2,):
        raise ArgumentError("{0} must be two numbers, N0 and ΔN, but it is {given!r}.", name, given=given)
    air = n0, delta_n = float(pair[0]), float(pair[1])
    if not (0 < n0 <= 1000 and -n0 < delta_n <= 0):
        raise ArgumentError(
            "{0} must have an N0 above 0 and up to 1000, and a ΔN that is negative, as in SF.765, and above "
            f"-N0. But it is {_named(air)}.",
            name,
        )
    ground = _level(air, np.array(lowest_m))
    if ground.ducts(_DUCT_MARGIN):
        gradient = ground.excess * ground.decay_per_km * 1e6
        raise ArgumentError(
            f"{{0}} is an atmosphere that ducts: with {_named(air)}, the refractivity falls by "
            f"{gradient:.0f} N units a kilometre at {f'{lowest_m:g} m' if lowest_m else 'sea level'}. From "
            "about 157, a level ray bends as much as the Earth curves, so there is no horizon.",
            name,
        )
    return air


def _level(air: Atmosphere, height_m: Array) -> Level:
    return sea_level(np.array(air[0]), np.array(air[1])).raised(height_m / 1000)


class Traced(NamedTuple):
    """Equation (10) at one height, as a series in ln(ε − `grazing_rad`). It serves as a `Fit` does."""

    grazing_rad: Array
    middle: Array
    half_width: Array
    series: Array  # a row of coefficients for each station
    rate_series: Array  # of its first and second derivatives by the series' own variable
    curve_series: Array

    def _sums(self, elevation_rad: Array, *series: Array) -> list[Array]:
        x = (np.log(elevation_rad - self.grazing_rad) - self.middle) / self.half_width
        basis = np.polynomial.chebyshev.chebvander(x, self.series.shape[1] - 1)
        return [np.einsum("...k,...k", basis[..., : one.shape[1]], one) for one in series]

    def bending(self, elevation_rad: Array) -> Array:
        return self._sums(elevation_rad, self.series)[0]

    def slopes(self, elevation_rad: Array) -> tuple[Array, Array]:
        """The first and second derivatives of τ by ε."""
        rate, second = self._sums(elevation_rad, self.rate_series, self.curve_series)
        per_rad = 1 / (self.half_width * (elevation_rad - self.grazing_rad))
        return rate * per_rad, (second - rate * self.half_width) * per_rad * per_rad

    def geometric(self, elevation_rad: Array) -> Array:
        """Equation (9)."""
        return np.minimum(elevation_rad - self.bending(elevation_rad), np.pi / 2 - _SHORT_OF_ZENITH_RAD)

    def apparent(self, e_rad: Array, horizon_rad: Array) -> Array:
        """Equation (9) solved for ε. It is concave, so Newton's method climbs to the root from below."""
        elevation_rad = np.maximum(e_rad, horizon_rad)
        moving = np.ones(elevation_rad.shape, bool)
        for _ in range(_MOST_STEPS):
            clearance_rad = elevation_rad - self.grazing_rad
            tau, rate = self._sums(elevation_rad, self.series, self.rate_series)
            step_rad = (e_rad - elevation_rad + tau) / (1 - rate / (self.half_width * clearance_rad))
            elevation_rad = np.maximum(elevation_rad + moving * step_rad, horizon_rad)
            moving &= step_rad > _LAST_STEP * clearance_rad
            if not moving.any():
                break
        return elevation_rad


class _Domain(NamedTuple):
    """The heights and elevations that an atmosphere's series covers."""

    air: Atmosphere
    ground_m: float  # the lowest that is clear of a duct
    duct_m: float  # the top of the duct under that

    def log_height(self, height_m: Array) -> Array:
        """A root comes first, because the horizon dips as the root of the height."""
        depths = np.maximum(height_m - self.ground_m, 0) / (self.ground_m - self.duct_m)
        logarithm: Array = np.arcsinh(np.sqrt(depths))
        return logarithm

    def height_m(self, log_height: Array) -> Array:
        depths: Array = np.sinh(log_height) ** 2
        return self.ground_m + (self.ground_m - self.duct_m) * depths

    def elevations(self, height_m: Array) -> tuple[Array, Array, Array]:
        """The grazing ray, and the middle and half width of the logarithm from the horizon to the zenith."""
        grazing_rad, horizon_rad = (
            horizon_elevation(height_m, np.array(level_m), *self.air)
            for level_m in (self.duct_m, self.ground_m)
        )
        low, high = np.log(horizon_rad - grazing_rad), np.log(np.pi / 2 - grazing_rad)
        return grazing_rad, (high + low) / 2, (high - low) / 2


def traced(air: Atmosphere, height_m: Array) -> Traced:
    domain, table = _table(air)
    x = 2 * domain.log_height(height_m) / domain.log_height(np.array(HIGHEST_HEIGHT_M)) - 1
    chebyshev = np.polynomial.chebyshev
    basis = chebyshev.chebvander(x, len(table) - 1)
    series = (np.einsum("nj,jk->nk", basis, chebyshev.chebder(table, order, axis=1)) for order in range(3))
    return Traced(*domain.elevations(height_m), *series)


@lru_cache(maxsize=16)
def _table(air: Atmosphere) -> tuple[_Domain, Array]:
    """The coefficients by height and elevation, with as many of each as it takes for the last to vanish."""

    def top_of_duct_m(margin: float, lowest_m: float) -> float:
        return float(bisect(lambda at_m: ~_level(air, at_m).ducts(margin), np.array(lowest_m), np.array(0.0)))

    ground_m = top_of_duct_m(_DUCT_MARGIN, LOWEST_HEIGHT_M)
    domain = _Domain(air, ground_m, top_of_duct_m(0, ground_m - 1000 * _DEEPEST_KM))
    counts = np.array(_FIRST_TERMS)
    while counts.max() <= _MOST_TERMS:
        table = _interpolate(domain, *counts.tolist())
        short = ~(np.array([np.abs(table[-2:]).max(), np.abs(table[:, -2:]).max()]) < _SERIES_ERROR_RAD)
        if not short.any():
            return domain, table
        counts += short * counts // 2
    raise ValueError(f"With {_named(air)}, the bending changes too fast with height to be followed.")


def _interpolate(domain: _Domain, height_count: int, elevation_count: int) -> Array:
    chebyshev = np.polynomial.chebyshev
    x, y = chebyshev.chebpts1(height_count), chebyshev.chebpts1(elevation_count)
    height_m = domain.height_m((x[:, None] + 1) / 2 * domain.log_height(np.array(HIGHEST_HEIGHT_M)))
    grazing_rad, middle, half_width = domain.elevations(height_m)
    elevation_deg = np.degrees(grazing_rad + np.exp(middle + half_width * y)).ravel()
    each = np.ones_like(elevation_deg)
    bending_deg, *_ = trace(
        elevation_deg=elevation_deg,
        height_m=np.repeat(height_m, elevation_count),
        n0=domain.air[0] * each,
        delta_n=domain.air[1] * each,
        horizon_m=domain.duct_m * each,
    )
    values_rad = np.radians(bending_deg).reshape(height_count, elevation_count)
    by_height = np.linalg.solve(chebyshev.chebvander(x, height_count - 1), values_rad)
    return np.linalg.solve(chebyshev.chebvander(y, elevation_count - 1), by_height.T).T.astype(np.float64)
