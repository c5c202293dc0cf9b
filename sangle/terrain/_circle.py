"""Great circles on the sphere of HCM Annex 10, eq. (9)."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import within
from sangle.pathloss._types import EARTH_RADIUS_KM
from sangle.terrain._grid import Floats, Indices, Some

Position = tuple[float, float]  # latitude and longitude, in degrees

_SAME_PLACE_KM = 1e-6
_ANTIPODE_KM = 1e-3
_DEGREES = 180 / np.pi

# Along all but long or polar arcs, latitude and longitude are polynomials to within this angle: 0.02 mm.
_FIT_RAD = 3e-12
_NODES = np.cos(np.pi * (np.arange(3) + 0.5) / 6)  # with their negatives, Chebyshev's six
_ORDERS = np.arange(6)
# For each order: the longest half arc, in radians and over the cosine of the latitude, that it fits,
_REACHES = 2 * (_FIT_RAD * (_ORDERS + 1) / 2) ** (1 / (_ORDERS + 1))
# and the weight in each coefficient of each node's value plus, or for an odd power minus, its negative's.
_WEIGHTS = np.zeros((_ORDERS.size, _ORDERS.size, _NODES.size))
for _order in _ORDERS:
    _WEIGHTS[_order, : _order + 1] = np.linalg.pinv(
        np.append(_NODES, -_NODES)[:, None] ** _ORDERS[: _order + 1]
    )[:, :3]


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

    def evenly(self, which: Indices, sizes: Indices, past_middle_steps: Floats) -> tuple[Floats, Floats]:
        """As `at`, for `sizes` even points from end to end, and with no trigonometry for each point."""
        orders, coefficients = self._polynomials
        order, step = orders[which], 2 / (sizes - 1)  # in halves of the arc
        is_exact = order == _ORDERS.size
        terms = coefficients[: order[~is_exact].max(initial=0) + 1, :, which]
        for power in range(1, len(terms)):
            terms[power:] *= step
        found = []
        for axis in terms.swapaxes(0, 1):
            total = axis[-1].repeat(sizes)
            for coefficient in axis[-2::-1]:
                total *= past_middle_steps
                total += coefficient.repeat(sizes)
            found.append(total)
        latitude, longitude = found
        if is_exact.any():
            points, which, sizes = is_exact.repeat(sizes), which[is_exact], sizes[is_exact]
            past_middle_km = past_middle_steps[points] * (self.length_km[which] / (sizes - 1)).repeat(sizes)
            latitude[points], longitude[points] = self.at(which, sizes, past_middle_km)
        return latitude, longitude

    @cached_property
    def _polynomials(self) -> tuple[Indices, Floats]:
        """Each arc's order, past the highest if none fits, and the coefficients by power, axis and arc."""
        count, half_rad = self.length_km.size, self.length_km / (2 * EARTH_RADIUS_KM)
        level = np.cos(np.minimum(np.radians(np.abs(self.mid_latitude_deg)) + half_rad, np.pi / 2))
        orders = _REACHES.searchsorted(half_rad / level)
        east, west = np.maximum(self.start[1], self.end[1]), np.minimum(self.start[1], self.end[1])
        orders[(east - west > 90) | (east > 179.99) | (west < -179.99)] = _ORDERS.size
        nodes_km = np.outer(self.length_km / 2, np.append(_NODES, -_NODES)).ravel()
        values = np.reshape(
            self.at(slice(None), np.full(count, 2 * _NODES.size), nodes_km), (2, count, 2, -1)
        )
        ahead, behind = values.transpose(2, 3, 0, 1)
        centre = (ahead[-1] + behind[-1]) / 2
        pairs = (ahead - centre) + (behind - centre), ahead - behind
        coefficients = np.zeros((_ORDERS.size, 2, count))
        for power, node in np.ndindex(min(orders.max(), _ORDERS[-1]) + 1, _NODES.size):
            coefficients[power] += _WEIGHTS[:, power, node].take(orders, mode="clip") * pairs[power % 2][node]
        coefficients[0] += centre
        return orders, coefficients


def _checked(prefix: str, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> tuple[Floats, Floats]:
    """Longitudes may be counted to 360°, and NaN gives NaN."""
    return (
        within(f"{prefix}latitude_deg", latitude_deg, -90, 90, allow_nan=True),
        within(f"{prefix}longitude_deg", longitude_deg, -360, 360, allow_nan=True),
    )


class GreatCircle:
    """The shorter arc between two places, each a latitude and a longitude in degrees."""

    def __init__(self, start: Position, end: Position) -> None:
        for name, (latitude_deg, longitude_deg) in (("start", start), ("end", end)):
            _checked(f"{name}'s ", latitude_deg, longitude_deg)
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
    given = *_checked("", latitude_deg, longitude_deg), *_checked("to_", to_latitude_deg, to_longitude_deg)
    ends = np.array(np.broadcast_arrays(*given), float)
    return Arcs(ends[:2], ends[2:]).length_km
