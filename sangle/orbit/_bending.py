"""Atmospheric bending: the integral of ITU-R SF.765, Annex 1 §5.1.2, and the formulas of Note 1."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import ArgumentError, common_shape, first_and_count, show, within
from sangle.orbit._arguments import checked, horizon_or_default
from sangle.orbit._arrays import Array, Values, in_chunks
from sangle.orbit._band import band_at
from sangle.orbit._climate import Atmosphere, local_climate
from sangle.orbit._ray import trace


@dataclass(frozen=True)
class Bending:
    """Plain values for one ray, arrays for many. The numbers are NaN unless the ray escapes.

    Attributes:
        bending_deg: τ, by equations (10) and (11).
        geometric_elevation_deg: The elevation at which the ray leaves the atmosphere, equation (9).
        lowest_height_m: Of the ray above sea level; the station's own unless the ray starts downward.
        fate: "escapes"; "ground" if it descends to the ground; "trapped" if a duct turns it back.
        ducting: Whether the atmosphere has a duct: a layer on the ground that bends a level ray
            more than the Earth curves, at a gradient beyond about -157 N units a kilometre.
    """

    bending_deg: Values
    geometric_elevation_deg: Values
    lowest_height_m: Values
    fate: Values
    ducting: Values


@dataclass(frozen=True)
class BendingLimits:
    """τmax and τmin, each NaN under its horizon, and those horizons, εm1 and εm2 of Note 2."""

    max_bending_deg: Values
    min_bending_deg: Values
    max_bending_horizon_deg: Values
    min_bending_horizon_deg: Values


def bending_limits(
    *,
    elevation_deg: ArrayLike,
    height_m: ArrayLike,
    horizon_m: ArrayLike | None = None,
    most_bending: Atmosphere | None = None,
    least_bending: Atmosphere | None = None,
) -> BendingLimits:
    """The bending that `separation` uses. Note 1 was fitted for heights to 4 km and elevations to 8°."""
    arguments = checked(elevation_deg=elevation_deg, height_m=height_m, horizon_m=horizon_m)
    climate = local_climate(most_bending, least_bending, arguments)

    def chunk(elevation_deg: Array, height_m: Array, horizon_m: Array | None = None) -> list[Array]:
        band = band_at(np.zeros_like(height_m), height_m, horizon_or_default(height_m, horizon_m), climate)
        horizons_deg = [np.degrees(curve.arc.horizon_rad) for curve in band]
        bendings_deg = [
            np.degrees(
                curve.arc.fit.bending(
                    np.radians(np.where(elevation_deg >= horizon_deg, elevation_deg, np.nan))
                )
            )
            for curve, horizon_deg in zip(band, horizons_deg, strict=True)
        ]
        return bendings_deg + horizons_deg

    return BendingLimits(*in_chunks(chunk, arguments, [float] * 4))


def bending(
    *,
    elevation_deg: ArrayLike,
    height_m: ArrayLike,
    n0: ArrayLike,
    delta_n: ArrayLike,
    horizon_m: ArrayLike | None = None,
) -> Bending:
    """Follow each ray through an exponential atmosphere out to the orbit. Arguments broadcast together.

    Args:
        elevation_deg: Of the ray at the station; it may be negative.
        height_m: Of the station above sea level.
        n0: The refractivity at sea level in N units, above 0 and up to 1,000.
        delta_n: Its change over the first kilometre: not positive, and above -n0.
        horizon_m: The height of the ground that stops a downward ray, by default as in `separation`.
    """
    arguments = checked(elevation_deg=elevation_deg, height_m=height_m, horizon_m=horizon_m)
    air = {"n0": within("n0", n0, 0, 1000, above_low=True), "delta_n": within("delta_n", delta_n, -1000, 0)}
    common_shape(air)
    airless = np.asarray(np.add(*air.values(), dtype=np.float64) <= 0)
    if airless.any():
        index, place, count = first_and_count(airless)
        n0_text, delta_text = (show(np.broadcast_to(array, airless.shape)[index]) for array in air.values())
        raise ArgumentError(
            f"{{0}} must leave {{1}} positive, but it is {delta_text} where {{1}} "
            f"is {n0_text}{place}{count}.",
            "delta_n",
            "n0",
        )
    return Bending(*in_chunks(trace, arguments | air, [float, float, float, "U7", bool]))
