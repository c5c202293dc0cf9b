"""Choosing among equal principal edges, so that a path and its reverse get the same loss."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from sangle.pathloss._profiles import Points
from sangle.pathloss._types import TIE, Indices


def principal_among(tied: Indices, profile: Points, htg_m: float, hrg_m: float) -> int:
    """The tied point nearest mid-path; of two, the one on the side from which the path reads smaller."""
    off_centre_km = np.abs(profile.distance_km[tied] - profile.distance_km[-1] / 2)
    nearest = tied[off_centre_km <= off_centre_km.min() + TIE]
    if nearest.size == 1 or _reads_smaller_from_transmitter(profile, htg_m, hrg_m):
        return int(nearest[0])
    return int(nearest[-1])


def _reads_smaller_from_transmitter(profile: Points, htg_m: float, hrg_m: float) -> bool:
    for feature in _features(profile, htg_m, hrg_m):
        forwards = np.asarray(feature)
        excess = forwards - forwards[::-1]
        (differing,) = (np.abs(excess) >= TIE).nonzero()
        if differing.size:
            return bool(excess[differing[0]] < 0)
    return True


def _features(profile: Points, htg_m: float, hrg_m: float) -> Iterator[ArrayLike]:
    yield htg_m, hrg_m
    yield profile.height_m
    yield np.diff(profile.distance_km)
    yield profile.zone_codes
