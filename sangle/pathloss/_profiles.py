"""Many profiles at once, and laying any of them end to end for the survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss._climate import INLAND, ZONES
from sangle.pathloss._profile import Profile
from sangle.pathloss._types import Codes, Floats, Indices

_LONG_POINTS = 200  # from here, copying each profile whole is quicker than picking its points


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

    @classmethod
    def along(cls, radial: Profile) -> "Profiles":
        """The paths to a receiver at each point of one profile, from the third. All have its latitude."""
        sizes = np.arange(3, radial.distance_km.size + 1)
        points = Listed(np.array([radial], object))._lay()
        return cls(points, np.zeros_like(sizes), sizes, np.full(sizes.size, radial.latitude_deg))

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
        columns: Sequence[NDArray[Any]] = self._points
        if (first == first[0] + ends - sizes).all():
            return Points(*(values[first[0] : first[0] + ends[-1]] for values in columns))
        if ends[-1] < _LONG_POINTS * sizes.size:
            wanted = np.arange(ends[-1]) + (first - (ends - sizes)).repeat(sizes)
            return Points(*(values[wanted] for values in columns))
        parts = list(map(slice, first.tolist(), (first + sizes).tolist()))
        return Points(*(np.concatenate([values[part] for part in parts]) for values in columns))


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
