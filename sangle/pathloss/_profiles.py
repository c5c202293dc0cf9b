"""Many profiles at once, and laying any of them end to end for the survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss._climate import INLAND, ZONES
from sangle.pathloss._profile import Profile
from sangle.pathloss._types import Codes, Floats, Indices


class Points(NamedTuple):
    """The points of one profile, or of several end to end."""

    distance_km: Floats
    height_m: Floats
    zone_codes: Codes


@dataclass(frozen=True, eq=False, repr=False)
class Profiles:
    """Many profiles that share their arrays, as `sangle.terrain.Terrain.profiles` makes them.

    It stands wherever a list of `Profile` can, and `path_loss` takes it without making an object for each
    path. An index gives one `Profile`. A slice, or an array of indices or flags, gives a `Profiles`.
    """

    _points: Points
    _first: Indices
    sizes: Indices
    """The number of points in each profile."""
    latitude_deg: Floats
    """Of the middle of each path."""

    @property
    def length_km(self) -> Floats:
        """The length of each path."""
        return self._points.distance_km[self._first + self.sizes - 1]

    @property
    def tx_ground_m(self) -> Floats:
        """The ground under each transmitter, above sea level."""
        return self._points.height_m[self._first]

    @property
    def rx_ground_m(self) -> Floats:
        """The ground under each receiver, above sea level."""
        return self._points.height_m[self._first + self.sizes - 1]

    def __len__(self) -> int:
        return self.sizes.size

    def __iter__(self) -> Iterator[Profile]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<{len(self):,} Profiles>"

    @overload
    def __getitem__(self, which: int) -> Profile: ...
    @overload
    def __getitem__(self, which: slice | Sequence[int] | NDArray[Any]) -> "Profiles": ...
    def __getitem__(self, which: Any) -> "Profile | Profiles":
        first, sizes, latitude_deg = self._first[which], self.sizes[which], self.latitude_deg[which]
        if first.ndim:
            return replace(self, _first=first, sizes=sizes, latitude_deg=latitude_deg)
        distance_km, height_m, codes = self[[which]]._lay()
        zone = np.array(ZONES)[codes]
        return Profile(distance_km=distance_km, height_m=height_m, zone=zone, latitude_deg=latitude_deg)

    def _lay(self) -> Points:
        first, sizes = self._first, self.sizes
        ends = sizes.cumsum()
        shift = first - (ends - sizes)
        wanted: slice | Indices = slice(first[0], first[0] + ends[-1])
        if (shift != shift[0]).any():
            wanted = np.arange(ends[-1]) + shift.repeat(sizes)
        distance_km, height_m, codes = self._points
        return Points(distance_km[wanted], height_m[wanted], codes[wanted])


class Listed:
    """Separate `Profile` objects, with as much of `Profiles` as the survey uses."""

    def __init__(self, profiles: NDArray[Any]) -> None:
        self._profiles = profiles

    @property
    def sizes(self) -> Indices:
        return np.array([profile.distance_km.size for profile in self._profiles], np.intp)

    @property
    def latitude_deg(self) -> Floats:
        return np.array([profile.latitude_deg for profile in self._profiles])

    def __len__(self) -> int:
        return self._profiles.size

    def __getitem__(self, which: slice | Indices) -> "Listed":
        return Listed(self._profiles[which])

    def _lay(self) -> Points:
        distance_km = np.concatenate([profile.distance_km for profile in self._profiles])
        codes, first = np.full(distance_km.size, INLAND, np.int8), 0
        for profile in self._profiles:
            if profile._zone_codes is not None:
                codes[first : first + profile.distance_km.size] = profile._zone_codes
            first += profile.distance_km.size
        return Points(distance_km, np.concatenate([profile.height_m for profile in self._profiles]), codes)
