"""The band of the orbit as points, for drawing it."""

from dataclasses import dataclass

import numpy as np

from sangle.orbit._arguments import checked_scalars, horizon_or_default
from sangle.orbit._arrays import Array
from sangle.orbit._band import Curve, band_at
from sangle.orbit._climate import Atmosphere, local_climate
from sangle.orbit._geometry import true_azimuth_deg

_FINENESS = 150


@dataclass(frozen=True, eq=False)
class ApparentOrbit:
    """The orbit at one extreme of bending, and the horizon's elevation at that bending.

    The points run from the eastern horizon over the top to the western. There are none if it never rises.
    """

    azimuth_deg: Array
    elevation_deg: Array
    longitude_offset_deg: Array
    horizon_deg: float


@dataclass(frozen=True, eq=False)
class OrbitBand:
    """GSOmax and GSOmin, between which lies the band that `separation` measures to."""

    max_bending: ApparentOrbit
    min_bending: ApparentOrbit


def orbit_band(
    *,
    latitude_deg: float,
    height_m: float,
    horizon_m: float | None = None,
    most_bending: Atmosphere | None = None,
    least_bending: Atmosphere | None = None,
) -> OrbitBand:
    """The geostationary orbit as one site sees it: ITU-R SF.765, Annex 2, figure 3."""
    site = checked_scalars(latitude_deg=latitude_deg, height_m=height_m, horizon_m=horizon_m)
    ground_m = horizon_or_default(site["height_m"], site.get("horizon_m"))
    climate = local_climate(most_bending, least_bending, site)
    band = band_at(site["latitude_deg"], site["height_m"], ground_m, climate)
    return OrbitBand(*(_points(curve, site["latitude_deg"]) for curve in band))


def _points(curve: Curve, latitude_deg: Array) -> ApparentOrbit:
    _, half_rad = curve.nodes(curve.top_offset(), curve.foot_offset_rad, fineness=_FINENESS)
    offset_rad = np.concatenate([half_rad[::-1], -half_rad]) if curve.rises[0] else np.empty(0)
    a_rad, elevation_rad = curve.arc.point(np.abs(offset_rad))
    return ApparentOrbit(
        true_azimuth_deg(latitude_deg, a_rad, offset_rad < 0),
        np.minimum(np.degrees(elevation_rad), 90),
        np.degrees(offset_rad),
        float(np.degrees(curve.arc.horizon_rad[0])),
    )
