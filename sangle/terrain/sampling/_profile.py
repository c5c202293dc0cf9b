"""The ground between two stations, and the fixed rule by which it is sampled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle.terrain._grid import Floats, Indices
from sangle.terrain.sampling._survey import count

_PREFERRED_STEP_KM = 0.1


@dataclass(frozen=True, kw_only=True, eq=False)
class TerrainProfile:
    """The ground from the transmitter (first point) to the receiver (last)."""

    distance_km: Floats
    height_m: Floats
    """Above sea level."""
    zone: NDArray[np.str_]
    """At each point "A1" (coastal land), "A2" (inland) or "B" (sea)."""
    latitude_deg: float | None
    """Of the middle of the path. None only for a profile file that does not state it."""
    step_km: float | None
    """None only for a profile file whose steps are uneven."""
    assumptions: tuple[str, ...] = ()
    """A sentence for each thing that was assumed for lack of data."""
    files: tuple[str, ...] = ()
    """The files that were read."""
    warnings: tuple[str, ...] = ()
    """Those of the assumptions that may well make the loss wrong."""


def steps_for(length_km: Floats) -> Indices:
    """The number of equal steps on paths of these lengths."""
    return np.maximum(2, np.rint(length_km / _PREFERRED_STEP_KM)).astype(np.intp)


def bridge_voids(distance_km: Floats, height_m: Floats) -> tuple[Floats, str]:
    """Replace NaN by straight lines along the path, level at its ends, and say what was done."""
    void = np.isnan(height_m)
    if void.all():
        raise ValueError("Every point of the profile is void, so there is nothing to fill the voids from.")
    filled_m = np.where(void, np.interp(distance_km, distance_km[~void], height_m[~void]), height_m)
    anchors_km = np.concatenate((distance_km[:1], distance_km[~void], distance_km[-1:]))
    gap = np.unique(np.cumsum(~void)[void])
    widest_km = (anchors_km[gap + 1] - anchors_km[gap]).max()
    note = (
        f"Voids at {count(int(void.sum()), void.size)} were filled by straight lines along the path; "
        f"the widest gap is {widest_km:.2f} km."
    )
    if void[0] or void[-1]:
        note += " A station stands on a void, and was given the nearest known height."
    return filled_m, note
