"""The real horizon of a site (ITU-R SF.765, Annex 1 §5.2.4)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import show
from sangle.orbit._arguments import checked
from sangle.orbit._arrays import Array, Values

_WIDEST_CLOSING_GAP_DEG = 180.0
_WALL_DEG = 1e-10  # a vertical step leans by this much, so that elevation stays a function of azimuth


@dataclass(frozen=True, init=False, eq=False)
class Skyline:
    """Apparent elevations of the horizon at true azimuths, joined by straight lines.

    List the points clockwise, starting anywhere. Two in a row at one azimuth make a vertical step.
    The last is joined to the first if they are at most 180° apart. A wider gap counts as not
    surveyed, and hides nothing. Points in no order are sorted, and their widest gap is the last.
    """

    azimuth_deg: Array
    elevation_deg: Array
    _knots: tuple[Array, Array] = field(repr=False)

    def __init__(self, *, azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> None:
        azimuths, elevations = (
            array.astype(np.float64)
            for array in checked(azimuth_deg=azimuth_deg, elevation_deg=elevation_deg).values()
        )
        if azimuths.ndim != 1 or azimuths.shape != elevations.shape or azimuths.size < 2:
            raise ValueError(
                "A skyline needs two or more azimuths and as many elevations, but the shapes are "
                f"{azimuths.shape} and {elevations.shape}."
            )
        azimuths.flags.writeable = elevations.flags.writeable = False
        object.__setattr__(self, "azimuth_deg", azimuths)
        object.__setattr__(self, "elevation_deg", elevations)
        object.__setattr__(self, "_knots", _knots(*_clockwise(azimuths, elevations)))

    def elevation_at(self, *, azimuth_deg: ArrayLike) -> Values:
        """The skyline's elevation in degrees at any true azimuth, or -90 where it was not surveyed."""
        elevation_deg = np.interp(checked(azimuth_deg=azimuth_deg)["azimuth_deg"], *self._knots)
        return elevation_deg if elevation_deg.ndim else float(elevation_deg)


def half_of(skyline: Skyline, *, southern: bool, west: bool) -> tuple[Array, Array]:
    """The points on one side of the meridian, as A from 0 to π and ε, in radians."""
    azimuth_deg, elevation_deg = skyline._knots
    low = 180.0 if west else 0.0
    within = azimuth_deg[(azimuth_deg > low) & (azimuth_deg < low + 180)]
    half_deg = np.concatenate([[low], within, [low + 180]])
    from_north_deg = 360 - half_deg if west else half_deg
    a_deg = from_north_deg if southern else 180 - from_north_deg
    order = np.argsort(a_deg)
    return np.radians(a_deg[order]), np.radians(np.interp(half_deg[order], azimuth_deg, elevation_deg))


def _clockwise(azimuth_deg: Array, elevation_deg: Array) -> tuple[Array, Array]:
    """The points in clockwise order, with 360 added to the azimuths once they have passed north."""
    orders = [np.arange(azimuth_deg.size), np.arange(azimuth_deg.size)[::-1]]
    if azimuth_deg.size > 2 and np.all(np.diff(azimuth_deg) <= 0):
        orders.reverse()
    for order in orders:
        turns = np.concatenate([[0], np.cumsum(np.diff(azimuth_deg[order]) < 0)])
        unwrapped_deg = azimuth_deg[order] + 360 * turns
        if unwrapped_deg[-1] - unwrapped_deg[0] <= 360 + _WALL_DEG:
            return unwrapped_deg, elevation_deg[order]

    order = np.argsort(azimuth_deg % 360, kind="stable")
    azimuth_deg, elevation_deg = azimuth_deg[order] % 360, elevation_deg[order]
    clash = np.flatnonzero((np.diff(azimuth_deg) == 0) & (np.diff(elevation_deg) != 0))
    if clash.size:
        raise ValueError(
            f"The skyline has two elevations at azimuth_deg {show(azimuth_deg[clash[0]])}. "
            "To make that a vertical step, list all the points clockwise."
        )
    first = int(np.argmax(np.diff(azimuth_deg, prepend=azimuth_deg[-1] - 360)))
    return np.concatenate([azimuth_deg[first:], azimuth_deg[:first] + 360]), np.roll(elevation_deg, -first)


def _knots(azimuth_deg: Array, elevation_deg: Array) -> tuple[Array, Array]:
    """Rising azimuths, from under 0 to over 360, and their elevations."""
    start_deg, span_deg = azimuth_deg[0], azimuth_deg[-1] - azimuth_deg[0]
    if span_deg == 0:
        raise ValueError(f"A skyline needs two different azimuths, but all of them are {show(start_deg)}.")
    if 360 - span_deg > _WIDEST_CLOSING_GAP_DEG:
        azimuth_deg = np.concatenate([azimuth_deg[:1], azimuth_deg, azimuth_deg[-1:]])
        elevation_deg = np.concatenate([[-90.0], elevation_deg, [-90.0]])
    azimuth_deg = np.concatenate([azimuth_deg + turn for turn in (-720, -360, 0, 360)])
    elevation_deg = np.tile(elevation_deg, 4)

    # Of the points at one azimuth, the first and last make the step. Its top leans over the higher side.
    stepped = np.diff(azimuth_deg) < 4 * _WALL_DEG
    first, last = np.flatnonzero(np.append(True, ~stepped)), np.flatnonzero(np.append(~stepped, True))
    at_deg, before, after = azimuth_deg[first], elevation_deg[first], elevation_deg[last]
    knots_deg = np.column_stack(
        [at_deg - _WALL_DEG * (before > after), at_deg + _WALL_DEG * (after > before)]
    )
    keep = np.column_stack([np.ones(first.size, dtype=bool), before != after])
    return knots_deg[keep], np.column_stack([before, after])[keep]
