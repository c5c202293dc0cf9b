"""The orbit without an atmosphere: ITU-R SF.765, Annex 1 §3 and §5, and Annex 2.

Angles are in radians. `a` is the Recommendation's azimuth, 0 to π from the equator's side, and
`offset` is its λ, the difference in longitude between the station and a point of the orbit.
"""

from typing import NamedTuple

import numpy as np

from sangle.orbit._arrays import Array, Mask, sin_cos

EARTH_RADIUS_KM = 6370.0
K = 6.63  # radius of the geostationary orbit, in Earth radii


class Direction(NamedTuple):
    """A unit vector at the station."""

    equatorward: Array
    sideways: Array
    up: Array


def direction(a_rad: Array, elevation_rad: Array) -> Direction:
    sin_a, cos_a = sin_cos(a_rad)
    up, level = sin_cos(elevation_rad)
    return Direction(level * cos_a, level * sin_a, up)


def angle_between(one: Direction, other: Direction) -> Array:
    """The exact angle of Note 4, in a form that keeps its digits near 0 and near π."""
    (x, y, z), (u, v, w) = one, other
    apart = (x - u) ** 2 + (y - v) ** 2 + (z - w) ** 2
    together = (x + u) ** 2 + (y + v) ** 2 + (z + w) ** 2
    return 2 * np.arctan2(np.sqrt(apart), np.sqrt(together))


def fold_azimuth(latitude_deg: Array, azimuth_deg: Array) -> tuple[Array, Mask]:
    """A true azimuth as `a`, and whether it lies to the west. Folding in degrees keeps 90° exact."""
    west = azimuth_deg > 180
    from_north_deg = np.where(west, 360 - azimuth_deg, azimuth_deg)
    return np.radians(np.where(latitude_deg < 0, from_north_deg, 180 - from_north_deg)), west


def true_azimuth_deg(latitude_deg: Array, a_rad: Array, west: Mask) -> Array:
    """The inverse of `fold_azimuth`, from 0 up to but not including 360."""
    a_deg = np.degrees(a_rad)
    from_north_deg = np.where(latitude_deg < 0, a_deg, 180 - a_deg)
    azimuth_deg = np.where(west, 360 - from_north_deg, from_north_deg)
    return np.where(azimuth_deg == 360, 0.0, azimuth_deg)


def azimuth_at_offset(sin_lat: Array, sin_offset: Array, cos_offset: Array) -> Array:
    """Equation (1)."""
    return np.arctan2(sin_offset, sin_lat * cos_offset)


def offset_at_azimuth(sin_lat: Array, a_rad: Array) -> Array:
    """Equation (1), solved for λ."""
    sin_a, cos_a = sin_cos(a_rad)
    return np.arctan2(sin_lat * sin_a, cos_a)


def central_angle_at_offset(
    sin_lat: Array, cos_lat: Array, sin_offset: Array, cos_offset: Array
) -> tuple[Array, Array]:
    """Sine and cosine of the angle at the Earth's centre between the station and a point of the orbit."""
    return np.sqrt(sin_offset**2 + (sin_lat * cos_offset) ** 2), cos_lat * cos_offset


def elevation_at_central_angle(sin_central: Array, cos_central: Array, k: Array | float = K) -> Array:
    """Equation (2), as an arctangent so that it keeps its digits at the zenith."""
    return np.arctan2(cos_central - 1 / k, sin_central)


def slant_range(sin_e: Array, cos_e: Array, k: Array | float = K) -> Array:
    """Equation (21): the distance to the orbit's sphere, in Earth radii."""
    return np.sqrt(k * k - cos_e * cos_e) - sin_e


def central_angle_at_elevation(e_rad: Array, k: Array | float = K) -> tuple[Array, Array]:
    """Sine and cosine of F(E) − E, with F from equation (12). Their ratio is the bracket of (3)."""
    sin_e, cos_e = sin_cos(e_rad)
    reach = slant_range(sin_e, cos_e, k)
    return reach * cos_e / k, (1 + reach * sin_e) / k


def orbit_at_elevation(
    sin_lat: Array, cos_lat: Array, e_rad: Array, k: Array | float = K
) -> tuple[Array, Array, Mask]:
    """Equations (3), (8) and (14): `a` and λ where the orbit has this geometric elevation.

    The third result says whether the orbit gets that high. If not, both angles are 0; and both are π
    where all of it is higher, as near a pole.
    """
    sin_central, cos_central = central_angle_at_elevation(e_rad, k)
    ahead, behind = sin_central * cos_lat, cos_central * sin_lat
    across = np.sqrt(np.maximum((ahead - behind) * (ahead + behind), 0))
    return np.arctan2(across, behind), np.arctan2(across, cos_central), ahead >= behind


def beam_on_orbit_sphere(
    sin_lat: Array, cos_lat: Array, a_rad: Array, e_rad: Array, k: Array | float = K
) -> tuple[Array, Array, Array]:
    """Equations (17) to (20): x, y and z, in Earth radii, where a straight beam meets the orbit's sphere."""
    sin_a, cos_a = sin_cos(a_rad)
    sin_e, cos_e = sin_cos(e_rad)
    reach = slant_range(sin_e, cos_e, k)
    return (
        cos_lat + reach * (sin_e * cos_lat + cos_e * sin_lat * cos_a),
        -reach * cos_e * sin_a,
        sin_lat + reach * (sin_e * sin_lat - cos_e * cos_lat * cos_a),
    )
