"""The azimuths to avoid at a site: ITU-R SF.765, Annex 1 §5.2, computed rather than drawn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sangle._checks import one_number
from sangle.orbit._arguments import checked_scalars
from sangle.orbit._arrays import Array, Mask
from sangle.orbit._climate import Atmosphere
from sangle.orbit._separation import separation
from sangle.orbit._skyline import Skyline

_FIRST_STEP_DEG = 0.5
_FINEST_STEP_DEG = 0.001
_EDGE_WIDTH_DEG = 1e-11
_PARTS = 8
# A beam can keep exactly the asked angle along a level edge. Rounding must not cut that into ranges.
_ROUNDING_DEG = 1e-10


@dataclass(frozen=True)
class AzimuthRange:
    """True azimuths, clockwise from `start_deg` to `end_deg`.

    A range through north has its end below its start. The whole circle is 0 to 360.
    """

    start_deg: float
    end_deg: float

    @property
    def width_deg(self) -> float:
        """The angle that the range spans."""
        return self.end_deg - self.start_deg + (360 if self.end_deg < self.start_deg else 0)


def azimuths_to_avoid(
    *,
    latitude_deg: float,
    elevation_deg: float,
    height_m: float,
    separation_deg: float = 2.0,
    horizon_m: float | None = None,
    skyline: Skyline | None = None,
    most_bending: Atmosphere | None = None,
    least_bending: Atmosphere | None = None,
) -> tuple[AzimuthRange, ...]:
    """The azimuths at which a beam of this elevation comes within `separation_deg` of the orbit.

    The arguments are scalars, and mean what they do in `separation`; `separation_deg` is from 0.01
    to 180. The ranges are in order of their starts, and there may be none. At each edge the
    separation is `separation_deg`. A range or a gap under 0.001° wide may be missed.
    """
    site = checked_scalars(
        latitude_deg=latitude_deg, elevation_deg=elevation_deg, height_m=height_m, horizon_m=horizon_m
    )
    asked_deg = one_number("separation_deg", separation_deg, 0.01, 180)

    def spare_deg(azimuth_deg: Array) -> Array:
        found = separation(
            azimuth_deg=azimuth_deg % 360,
            skyline=skyline,
            most_bending=most_bending,
            least_bending=least_bending,
            **site,
        )
        return np.where(found.visible, found.separation_deg - asked_deg + _ROUNDING_DEG, np.inf)

    edges_deg, entering = _sign_changes(spare_deg, float(np.cos(np.radians(site["elevation_deg"][0]))))
    if not edges_deg.size:
        return (AzimuthRange(0.0, 360.0),) if spare_deg(np.zeros(1))[0] < 0 else ()
    starts_deg, ends_deg = edges_deg[entering], np.roll(edges_deg, -1)[entering]
    return tuple(map(AzimuthRange, (starts_deg % 360).tolist(), ends_deg.tolist()))


def _sign_changes(spare_deg: Callable[[Array], Array], steepest: float) -> tuple[Array, Mask]:
    """The azimuths where the spare angle changes sign, in order, and whether it turns negative there.

    Turning the beam changes the separation by no more than the turn. So a cell whose ends have more to
    spare than that holds no edge, and any other is cut into parts.
    """
    at = np.linspace(0, 360, round(360 / _FIRST_STEP_DEG) + 1)[None, :]
    width_deg = _FIRST_STEP_DEG
    while True:
        spare = spare_deg(at)
        before, after = spare[:, :-1], spare[:, 1:]
        keep = (before < 0) != (after < 0)
        if width_deg > _FINEST_STEP_DEG:
            keep |= np.abs(before) + np.abs(after) < steepest * width_deg
        left, right = at[:, :-1][keep], at[:, 1:][keep]
        if width_deg < _EDGE_WIDTH_DEG or not left.size:
            entering = after[keep] < 0
            return np.where(entering, left, right), entering
        at = np.linspace(left, right, _PARTS + 1, axis=1)
        width_deg /= _PARTS
