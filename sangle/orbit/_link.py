"""Where an antenna points, from the two ends of its link."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import first_and_count
from sangle.orbit._arguments import checked
from sangle.orbit._arrays import Array, Values, in_chunks
from sangle.orbit._geometry import EARTH_RADIUS_KM

_EFFECTIVE_RADIUS_M = 4 / 3 * EARTH_RADIUS_KM * 1000
_SAME_PLACE_KM = 1e-6


@dataclass(frozen=True)
class Beam:
    """True azimuth, elevation and the distance along the ground. Floats for one link, arrays for many."""

    azimuth_deg: Values
    elevation_deg: Values
    distance_km: Values


def beam_towards(
    *,
    latitude_deg: ArrayLike,
    longitude_deg: ArrayLike,
    height_m: ArrayLike,
    far_latitude_deg: ArrayLike,
    far_longitude_deg: ArrayLike,
    far_height_m: ArrayLike,
) -> Beam:
    """The beam that points at the far end: the WGS 84 bearing, and the elevation for k = 4/3.

    Heights are the antennas', above sea level. Longitudes are positive to the east, -180 to 360.
    Arguments broadcast together. Two ends at one position have no bearing, and raise ValueError.
    """
    arguments = checked(
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        height_m=height_m,
        far_latitude_deg=far_latitude_deg,
        far_longitude_deg=far_longitude_deg,
        far_height_m=far_height_m,
    )
    has_many_paths = any(array.ndim for name, array in arguments.items() if name.endswith("_deg"))
    geodesics = _many_geodesics if has_many_paths else _one_geodesic
    beam = Beam(*in_chunks(partial(_chunk, geodesics), arguments, [float] * 3))
    same_place = np.asarray(beam.distance_km < _SAME_PLACE_KM)
    if same_place.any():
        _, place, count = first_and_count(same_place)
        raise ValueError(f"The far end is at the station's own position{place}, so it has no bearing{count}.")
    return beam


def _one_geodesic(*ends_deg: Array) -> tuple[Array, Array]:
    """Bearing and metres, without the wait for pyproj to load. That runs the same algorithm, Karney's."""
    from geographiclib.geodesic import Geodesic

    line = Geodesic.WGS84.Inverse(*(angle_deg.item(0) for angle_deg in ends_deg))
    return np.array([line["azi1"]]), np.array([line["s12"]])


def _many_geodesics(*ends_deg: Array) -> tuple[Array, Array]:
    from pyproj import Geod

    # pyproj takes an array of one element for a scalar, which NumPy warns about.
    lat1, lon1, lat2, lon2 = (angles if angles.size > 1 else angles.item() for angles in ends_deg)
    bearing_deg, _, distance_m = Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)
    return np.atleast_1d(bearing_deg), np.atleast_1d(distance_m)


def _chunk(
    geodesics: Callable[..., tuple[Array, Array]],
    *,
    latitude_deg: Array,
    longitude_deg: Array,
    height_m: Array,
    far_latitude_deg: Array,
    far_longitude_deg: Array,
    far_height_m: Array,
) -> tuple[Array, Array, Array]:
    bearing_deg, distance_m = geodesics(latitude_deg, longitude_deg, far_latitude_deg, far_longitude_deg)
    azimuth_deg = np.mod(bearing_deg, 360)
    arc_rad = distance_m / _EFFECTIVE_RADIUS_M
    far_radius_m = _EFFECTIVE_RADIUS_M + far_height_m
    rise_m = far_height_m - height_m - 2 * far_radius_m * np.sin(arc_rad / 2) ** 2
    elevation_rad = np.arctan2(rise_m, far_radius_m * np.sin(arc_rad))
    return (
        np.where(azimuth_deg == 360, 0.0, azimuth_deg),
        np.degrees(elevation_rad),
        distance_m / 1000,
    )
