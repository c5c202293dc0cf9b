"""A ray through an exponential atmosphere: ITU-R SF.765, Annex 1 §5.1.2, equations (9) to (11)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangle.orbit._arguments import horizon_or_default
from sangle.orbit._arrays import Array, bisect, take
from sangle.orbit._geometry import EARTH_RADIUS_KM, K

# The trapezium rule in the logit of the height. It is as accurate for a ray that is level at the
# start, where the integrand is infinite, as for one that is nearly level or steep.
_STEP = 0.3
_PARTS = np.array_split(1 / (1 + np.exp(-np.arange(-80, 34, _STEP))), 12)
_SCALE_HEIGHTS = 40  # above this the air bends nothing that a float can show
_GRAZING = 1e-9  # of the headroom: a ray aimed at the horizon must not be lost to rounding


class Level(NamedTuple):
    """The atmosphere at one height: n = 1 + excess."""

    radius_km: Array
    excess: Array
    decay_per_km: Array

    def raised(self, rise_km: Array) -> "Level":
        return Level(
            self.radius_km + rise_km, self.excess * np.exp(-self.decay_per_km * rise_km), self.decay_per_km
        )

    def gain(self, rise_km: Array) -> Array:
        """How much greater n·r is at `rise_km` above this level, without cancellation."""
        change = self.excess * np.expm1(-self.decay_per_km * rise_km)
        return rise_km * (1 + self.excess + change) + self.radius_km * change

    def ducts(self, margin: float = 0) -> NDArray[np.bool_]:
        """Whether n·r falls with height here, or would with a gradient steeper by the share `margin`."""
        return self.excess * (self.decay_per_km * self.radius_km - 1) > 1 - margin


def sea_level(n0: Array, delta_n: Array) -> Level:
    return Level(np.full_like(n0, EARTH_RADIUS_KM), n0 * 1e-6, -np.log1p(delta_n / n0))


def trace(
    *, elevation_deg: Array, height_m: Array, n0: Array, delta_n: Array, horizon_m: Array | None = None
) -> list[NDArray[Any]]:
    """The fields of `Bending`, for rays whose arguments have been checked."""
    sea = sea_level(n0, delta_n)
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


def _integral(anchor: Level, invariant_km: Array, headroom_km: Array, span_km: Array) -> Array:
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
