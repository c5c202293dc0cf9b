"""The exact angle between a beam and the geostationary orbit."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sangle.orbit._arguments import checked, horizon_or_default
from sangle.orbit._arrays import Array, Mask, Values, in_chunks
from sangle.orbit._band import band_at
from sangle.orbit._climate import Atmosphere, Climate, local_climate
from sangle.orbit._geometry import fold_azimuth, true_azimuth_deg
from sangle.orbit._nearest import UNCROSSED_UP_TO_M, nearest_on_band
from sangle.orbit._skyline import Skyline
from sangle.orbit._visible import nearest_over_skyline


@dataclass(frozen=True)
class Separation:
    """Floats for one station, arrays for many. The angles are NaN where no orbit is visible.

    Attributes:
        separation_deg: The least angle from the beam to the band of the orbit; 0 inside the band.
        nearest_azimuth_deg: The true azimuth of the nearest point of the band.
        nearest_elevation_deg: Its apparent elevation.
        longitude_offset_deg: Its longitude less the station's, positive to the east.
        visible: Whether any of the band is above the horizon and the skyline.
    """

    separation_deg: Values
    nearest_azimuth_deg: Values
    nearest_elevation_deg: Values
    longitude_offset_deg: Values
    visible: Values


def separation(
    *,
    latitude_deg: ArrayLike,
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    height_m: ArrayLike,
    horizon_m: ArrayLike | None = None,
    skyline: Skyline | None = None,
    most_bending: Atmosphere | None = None,
    least_bending: Atmosphere | None = None,
) -> Separation:
    """The angle from each beam to the geostationary orbit, at any bending between SF.765's extremes.

    Arguments are scalars or arrays that broadcast together.

    Args:
        latitude_deg: Positive to the north.
        azimuth_deg: Of the beam, clockwise from true north, 0 to 360.
        elevation_deg: Of the beam, -90 to 90.
        height_m: Of the antenna above sea level, -500 to 9,000.
        horizon_m: Of the ground that forms the horizon, above sea level and not above the antenna.
            By default sea level, or the antenna's height if that is lower.
        skyline: Hides the parts of the band that lie under it. What is left is worked out once for
            each distinct site, so many beams from one site are fast and many sites are not.
        most_bending: N0 and ΔN (not positive) of the local atmosphere that bends most, one pair for all
            stations. With this or `least_bending`, both bendings come from the integral of equation (10).
        least_bending: The same for the one that bends least. One that is left out is SF.765's own.

    Raises:
        ValueError: A value is out of range or NaN, the shapes do not broadcast, or an atmosphere ducts.
    """
    if skyline is not None and not isinstance(skyline, Skyline):
        raise ValueError(f"skyline must be a sangle.Skyline, but it is a {type(skyline).__name__}.")
    arguments = checked(
        latitude_deg=latitude_deg,
        azimuth_deg=azimuth_deg,
        elevation_deg=elevation_deg,
        height_m=height_m,
        horizon_m=horizon_m,
    )
    chunk = partial(_chunk, skyline, local_climate(most_bending, least_bending, arguments))
    return Separation(*in_chunks(chunk, arguments, [float, float, float, float, bool]))


def _chunk(
    skyline: Skyline | None,
    climate: Climate | None,
    *,
    latitude_deg: Array,
    azimuth_deg: Array,
    elevation_deg: Array,
    height_m: Array,
    horizon_m: Array | None = None,
) -> tuple[Array, Array, Array, Array, Mask]:
    horizon_m = horizon_or_default(height_m, horizon_m)
    band = band_at(latitude_deg, height_m, horizon_m, climate)
    beam_a_rad, west = fold_azimuth(latitude_deg, azimuth_deg)
    beam_elevation_rad = np.radians(elevation_deg)
    if skyline is None:
        crossed = (height_m > UNCROSSED_UP_TO_M) | (climate is not None)
        angle_rad, a_rad, elevation_rad = nearest_on_band(band, crossed, beam_a_rad, beam_elevation_rad)
    else:
        sites = np.column_stack([latitude_deg, height_m, horizon_m])
        angle_rad, a_rad, elevation_rad, west = nearest_over_skyline(
            skyline, climate, sites, beam_a_rad, beam_elevation_rad, west
        )
    offset_deg = np.degrees(band.offset(a_rad, elevation_rad))
    return (
        np.degrees(angle_rad),
        true_azimuth_deg(latitude_deg, a_rad, west),
        np.minimum(np.degrees(elevation_rad), 90),
        np.where(west, 0.0 - offset_deg, offset_deg),
        ~np.isnan(angle_rad),
    )
