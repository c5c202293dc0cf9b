"""The ground between two stations, and the fixed rule by which it is sampled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle.terrain._grid import Floats, Indices
from sangle.terrain._notes import Assumption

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
    assumptions: tuple[Assumption, ...] = ()
    """A sentence for each thing that was assumed for lack of data."""
    files: tuple[str, ...] = ()
    """The files that were read."""
    warnings: tuple[Assumption, ...] = ()
    """Those of the assumptions that may well make the loss wrong."""
    heights: str = ""
    """How the heights were taken: their format or column, grid, unit and datum."""


def steps_for(length_km: Floats) -> Indices:
    """The number of equal steps on paths of these lengths."""
    return np.maximum(2, np.rint(length_km / _PREFERRED_STEP_KM)).astype(np.intp)
