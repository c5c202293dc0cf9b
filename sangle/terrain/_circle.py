"""Great circles on the sphere of HCM Annex 10, eq. (9)."""

import numpy as np
from numpy.typing import ArrayLike

from sangle.pathloss._types import EARTH_RADIUS_KM
from sangle.terrain._grid import Floats, Indices, Some

Position = tuple[float, float]  # latitude and longitude, in degrees

_SAME_PLACE_KM = 1e-6
_ANTIPODE_KM = 1e-3
_DEGREES = 180 / np.pi


def place(latitude_deg: float, longitude_deg: float) -> str:
    north, east = round(latitude_deg, 6), round(longitude_deg, 6)
    return f"{abs(north):.6f}° {'S' if north < 0 else 'N'}, {abs(east):.6f}° {'W' if east < 0 else 'E'}"


def _directions(positions: Floats) -> Floats:
    latitude, longitude = np.radians(positions)
    level = np.cos(latitude)
    return np.array([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])


class Arcs:
    """The shorter arcs between pairs of places, each given as a row of latitudes over a row of longitudes.

    Points are counted from the middle of an arc, so swapping its ends gives the same points to the last bit.
    """

    def __init__(self, start: Floats, end: Floats) -> None:
        self.start, self.end = start, end
        first, last = _directions(start), _directions(end)
        self._middle, chord = first + last, last - first
        to_middle, across = (np.sqrt((vector**2).sum(axis=0)) for vector in (self._middle, chord))
        angle = 2 * np.arctan2(across, to_middle)  # eq. (9), in a form that keeps its digits
        self._ahead = chord * (to_middle / np.where(across > 0, across, 1))
        self.length_km: Floats = EARTH_RADIUS_KM * angle
        x, y, z = self._middle
        self.mid_latitude_deg: Floats = np.degrees(np.arctan2(z, np.hypot(x, y)))
        self.undefined = (self.length_km < _SAME_PLACE_KM) | (
            np.pi * EARTH_RADIUS_KM - self.length_km < _ANTIPODE_KM
        )

    def why_undefined(self, index: int) -> str:
        start, end = place(*self.start[:, index]), place(*self.end[:, index])
        if self.length_km[index] < _SAME_PLACE_KM:
            return f"The two ends of the path are the same place, {start}."
        return (
            f"The ends of the path, {start} and {end}, are antipodal: "
            "every great circle through one passes through the other."
        )

    def at(self, which: Some, sizes: Indices, past_middle_km: Floats) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of `sizes` points on each arc, at distances past its middle."""
        tangent = past_middle_km * (1 / EARTH_RADIUS_KM)
        np.tan(tangent, out=tangent)
        vector = [ahead.repeat(sizes) for ahead in self._ahead[:, which]]
        for axis, middle in zip(vector, self._middle[:, which], strict=True):
            axis *= tangent
            axis += middle.repeat(sizes)
        x, y, z = vector
        longitude = np.arctan2(y, x)
        x *= x
        y *= y
        x += y
        latitude = np.arctan2(z, np.sqrt(x, out=x), out=tangent)
        latitude *= _DEGREES
        longitude *= _DEGREES
        return latitude, longitude


class GreatCircle:
    """The shorter arc between two places, each a latitude and a longitude in degrees."""

    def __init__(self, start: Position, end: Position) -> None:
        self._arc = Arcs(np.array(start, float)[:, None], np.array(end, float)[:, None])
        if self._arc.undefined[0]:
            raise ValueError(self._arc.why_undefined(0))
        self.length_km = float(self._arc.length_km[0])
        self.mid_latitude_deg = float(self._arc.mid_latitude_deg[0])

    def at(self, fraction: Floats) -> tuple[Floats, Floats]:
        """Latitudes and longitudes at fractions of the way."""
        return self._arc.at(slice(None), np.array([fraction.size]), (fraction - 0.5) * self.length_km)


def great_circle_km(
    latitude_deg: ArrayLike, longitude_deg: ArrayLike, to_latitude_deg: ArrayLike, to_longitude_deg: ArrayLike
) -> Floats:
    """The lengths of great circles on the 6,371 km sphere of Annex 10. The arguments broadcast together."""
    ends = np.array(
        np.broadcast_arrays(latitude_deg, longitude_deg, to_latitude_deg, to_longitude_deg), float
    )
    return Arcs(ends[:2], ends[2:]).length_km
