"""Atmospheric bending: the integral of ITU-R SF.765, Annex 1 §5.1.2, and the formulas of Note 1."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import ArgumentError, common_shape, first_and_count, show, within
from sangle.orbit._arguments import checked, horizon_or_default
from sangle.orbit._arrays import Array, Values, bisect, in_chunks, take
from sangle.orbit._band import band_at
from sangle.orbit._geometry import EARTH_RADIUS_KM, K

# The trapezium rule in the logit of the height. It is as accurate for a ray that is level at the
# start, where the integrand is infinite, as for one that is nearly level or steep.
_STEP = 0.3
_PARTS = np.array_split(1 / (1 + np.exp(-np.arange(-80, 34, _STEP))), 12)
_SCALE_HEIGHTS = 40  # above this the air bends nothing that a float can show
_GRAZING = 1e-9  # of the headroom: a ray aimed at the horizon must not be lost to rounding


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
    """τmax and τmin of Note 1, each NaN under its horizon, and those horizons, εm1 and εm2 of Note 2."""

    max_bending_deg: Values
    min_bending_deg: Values
    max_bending_horizon_deg: Values
    min_bending_horizon_deg: Values


def bending_limits(
    *, elevation_deg: ArrayLike, height_m: ArrayLike, horizon_m: ArrayLike | None = None
) -> BendingLimits:
    """The formulas that `separation` uses. They were fitted for heights to 4 km and elevations to 8°."""

    def chunk(elevation_deg: Array, height_m: Array, horizon_m: Array | None = None) -> list[Array]:
        band = band_at(np.zeros_like(height_m), height_m, horizon_or_default(height_m, horizon_m))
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

    arguments = checked(elevation_deg=elevation_deg, height_m=height_m, horizon_m=horizon_m)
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
    return Bending(*in_chunks(_chunk, arguments | air, [float, float, float, "U7", bool]))


class _Level(NamedTuple):
    """The atmosphere at one height: n = 1 + excess."""

    radius_km: Array
    excess: Array
    decay_per_km: Array

    def raised(self, rise_km: Array) -> "_Level":
        return _Level(
            self.radius_km + rise_km, self.excess * np.exp(-self.decay_per_km * rise_km), self.decay_per_km
        )

    def gain(self, rise_km: Array) -> Array:
        """How much greater n·r is at `rise_km` above this level, without cancellation."""
        change = self.excess * np.expm1(-self.decay_per_km * rise_km)
        return rise_km * (1 + self.excess + change) + self.radius_km * change

    def ducts(self) -> NDArray[np.bool_]:
        """Whether n·r falls with height here."""
        return self.excess * (self.decay_per_km * self.radius_km - 1) > 1


def _chunk(
    *, elevation_deg: Array, height_m: Array, n0: Array, delta_n: Array, horizon_m: Array | None = None
) -> list[NDArray[Any]]:
    sea = _Level(np.full_like(n0, EARTH_RADIUS_KM), n0 * 1e-6, -np.log1p(delta_n / n0))
    station = sea.raised(height_m / 1000)
    # From here on heights are in km above the station. By equation (11) n·r·cos ε is the same all along
    # the ray, and the ray can only be where n·r is at least that; the difference is its headroom.
    ground_km = (horizon_or_default(height_m, horizon_m) - height_m) / 1000
    elevation_rad = np.radians(elevation_deg)
    optical_km = station.radius_km * (1 + station.excess)
    invariant_km = optical_km * np.cos(elevation_rad)
    headroom_km = 2 * optical_km * np.sin(elevation_rad / 2) ** 2

    ducting = station.raised(ground_km).ducts()
    duct_top_km = bisect(lambda rise: ~station.raised(rise).ducts(), ground_km, np.full_like(n0, 20))
    tightest_km = np.where(ducting, duct_top_km, ground_km)  # where n·r is least
    tightest_headroom_km = headroom_km + station.gain(tightest_km)
    in_duct, downward = tightest_km > 0, elevation_deg < 0
    fate = np.select(
        [
            downward & (in_duct | (tightest_headroom_km > _GRAZING * headroom_km)),
            in_duct & (tightest_headroom_km <= 0),
        ],
        ["ground", "trapped"],
        "escapes",
    )

    # The integral runs both ways from where the ray has least headroom: its lowest point, the top of
    # the duct, or the station. Bisecting the root of the depth keeps a shallow dip's digits.
    root_depth = bisect(
        lambda root: headroom_km + station.gain(-(root**2)) <= 0,
        np.zeros_like(n0),
        np.sqrt(np.maximum(-tightest_km, 0)),
    )
    lowest_km = np.where(downward, -(root_depth**2), 0)
    anchor_km = np.where(in_duct, tightest_km, lowest_km)
    anchor_headroom_km = np.select([in_duct, downward], [tightest_headroom_km, 0], headroom_km)
    anchor = station.raised(anchor_km)
    sky_km = np.minimum(
        K * EARTH_RADIUS_KM - anchor.radius_km, _SCALE_HEIGHTS / np.maximum(sea.decay_per_km, 1e-9)
    )

    rows = np.flatnonzero(fate == "escapes")
    bending_deg = np.full_like(n0, np.nan)
    ray = take(anchor, rows), invariant_km[rows], anchor_headroom_km[rows]
    bending_deg[rows] = np.degrees(_integral(*ray, -anchor_km[rows]) + _integral(*ray, sky_km[rows]))
    lowest_m = np.where(fate == "escapes", height_m + 1000 * lowest_km, np.nan)
    return [bending_deg, elevation_deg - bending_deg, lowest_m, fate, ducting]


def _integral(anchor: _Level, invariant_km: Array, headroom_km: Array, span_km: Array) -> Array:
    """Equation (10) in radians, from the anchor to `span_km` above it, or below if that is negative."""
    total = np.zeros_like(span_km)
    for parts in _PARTS:
        part = parts[:, None]
        rise_km = part * span_km
        excess = anchor.raised(rise_km).excess
        spare_km = np.maximum(headroom_km + anchor.gain(rise_km), np.maximum(headroom_km, 1e-200))
        cot_elevation = invariant_km / np.sqrt(spare_km * (spare_km + 2 * invariant_km))
        total += sum(cot_elevation * excess / (1 + excess) * part * (1 - part))
    return total * anchor.decay_per_km * np.abs(span_km) * _STEP
