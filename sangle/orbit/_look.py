"""Directions to any circular equatorial orbit, without refraction (ITU-R SF.765, Annex 1 §3 and Note 3).

Arguments broadcast together. Azimuths are true and elevations geometric. `orbit_radius_earths` is the
Recommendation's K, the orbit's radius over the Earth's 6,370 km; by default the geostationary 6.63.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sangle.orbit._arguments import checked
from sangle.orbit._arrays import Array, Values, in_chunks, sin_cos
from sangle.orbit._geometry import (
    K,
    azimuth_at_offset,
    beam_on_orbit_sphere,
    central_angle_at_offset,
    elevation_at_central_angle,
    fold_azimuth,
    orbit_at_elevation,
    true_azimuth_deg,
)


@dataclass(frozen=True)
class LookAngles:
    """The true azimuth and geometric elevation of a satellite."""

    azimuth_deg: Values
    elevation_deg: Values


@dataclass(frozen=True)
class OrbitAzimuths:
    """The two azimuths, and how far east and west of the station those points are. NaN if there are none."""

    east_deg: Values
    west_deg: Values
    longitude_offset_deg: Values


def look_angles(
    *, latitude_deg: ArrayLike, longitude_offset_deg: ArrayLike, orbit_radius_earths: ArrayLike = K
) -> LookAngles:
    """Equations (1) and (2): the direction of a satellite `longitude_offset_deg` east of the station."""

    def chunk(latitude_deg: Array, longitude_offset_deg: Array, orbit_radius_earths: Array) -> list[Array]:
        sin_lat, cos_lat = _sin_cos_of(latitude_deg)
        sin_offset, cos_offset = sin_cos(np.radians(longitude_offset_deg))
        a_rad = azimuth_at_offset(sin_lat, np.abs(sin_offset), cos_offset)
        central = central_angle_at_offset(sin_lat, cos_lat, sin_offset, cos_offset)
        e_rad = elevation_at_central_angle(*central, orbit_radius_earths)
        return [true_azimuth_deg(latitude_deg, a_rad, sin_offset < 0), np.degrees(e_rad)]

    arguments = checked(
        latitude_deg=latitude_deg,
        longitude_offset_deg=longitude_offset_deg,
        orbit_radius_earths=orbit_radius_earths,
    )
    return LookAngles(*in_chunks(chunk, arguments, [float] * 2))


def orbit_azimuths(
    *, latitude_deg: ArrayLike, elevation_deg: ArrayLike, orbit_radius_earths: ArrayLike = K
) -> OrbitAzimuths:
    """Equations (3), (8), (12) and (14): where the orbit has this geometric elevation."""

    def chunk(latitude_deg: Array, elevation_deg: Array, orbit_radius_earths: Array) -> list[Array]:
        a_rad, offset_rad, reaches = orbit_at_elevation(
            *_sin_cos_of(latitude_deg), np.radians(elevation_deg), orbit_radius_earths
        )
        crosses = reaches & (offset_rad < np.pi)
        sides = (true_azimuth_deg(latitude_deg, a_rad, np.full(a_rad.size, west)) for west in (False, True))
        return [np.where(crosses, angle_deg, np.nan) for angle_deg in (*sides, np.degrees(offset_rad))]

    arguments = checked(
        latitude_deg=latitude_deg, elevation_deg=elevation_deg, orbit_radius_earths=orbit_radius_earths
    )
    return OrbitAzimuths(*in_chunks(chunk, arguments, [float] * 3))


def beam_latitude_deg(
    *,
    latitude_deg: ArrayLike,
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    orbit_radius_earths: ArrayLike = K,
) -> Values:
    """The latitude, positive to the north, at which a straight beam meets the orbit's sphere.

    This is ψ in equations (5) to (7). It is also S in (13) and (22) to (24), with the sign reversed
    for a southern station.
    """

    def chunk(
        latitude_deg: Array, azimuth_deg: Array, elevation_deg: Array, orbit_radius_earths: Array
    ) -> list[Array]:
        a_rad, _ = fold_azimuth(latitude_deg, azimuth_deg)
        x, y, z = beam_on_orbit_sphere(
            *_sin_cos_of(latitude_deg), a_rad, np.radians(elevation_deg), orbit_radius_earths
        )
        s_deg = np.degrees(np.arctan2(z, np.hypot(x, y)))
        return [np.where(latitude_deg < 0, -s_deg, s_deg)]

    arguments = checked(
        latitude_deg=latitude_deg,
        azimuth_deg=azimuth_deg,
        elevation_deg=elevation_deg,
        orbit_radius_earths=orbit_radius_earths,
    )
    return in_chunks(chunk, arguments, [float])[0]


def orbit_normal_deg(*, latitude_deg: ArrayLike, orbit_radius_earths: ArrayLike = K) -> Values:
    """The angle between the horizon and the orbit's normal where the two cross, or NaN if they do not.

    Its sine is α in equation (15), and its cosine β in (16).
    """

    def chunk(latitude_deg: Array, orbit_radius_earths: Array) -> list[Array]:
        sin_lat, _ = _sin_cos_of(latitude_deg)
        alpha = sin_lat / np.hypot(1 - orbit_radius_earths**-2, sin_lat / orbit_radius_earths)
        return [np.degrees(np.arcsin(np.where(alpha <= 1, alpha, np.nan)))]

    arguments = checked(latitude_deg=latitude_deg, orbit_radius_earths=orbit_radius_earths)
    return in_chunks(chunk, arguments, [float])[0]


def _sin_cos_of(latitude_deg: Array) -> tuple[Array, Array]:
    return sin_cos(np.radians(np.abs(latitude_deg)))
