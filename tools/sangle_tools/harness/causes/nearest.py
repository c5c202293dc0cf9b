"""The distance to each piece of the band's edge, by sampling and closing in, in either measure."""

import math
from collections.abc import Callable

import numpy as np

from sangle_tools.harness.sky import Angle, Curve

Point = tuple[float, float]  # (A, ε) in radians
Distance = Callable[[Point, Angle, Angle], Angle]

# Denser towards both ends of a curve. At low latitudes the whole azimuth sweeps by at its top, and at its
# foot the bending curls it, so that two minima can lie close together.
_SAMPLES = np.unique(
    np.concatenate([np.linspace(0, 1, 161), np.geomspace(1e-5, 0.2, 64), 1 - np.geomspace(1e-6, 0.1, 128)])
)
_CLOSER = np.linspace(0, 1, 65)
_ROUNDS = 4
_VALLEYS = 3


def flat_distance(beam: Point, azimuth_rad: Angle, elevation_rad: Angle) -> Angle:
    """The program's: Pythagoras on azimuth and elevation."""
    return np.hypot(elevation_rad - beam[1], azimuth_rad - beam[0])


def note_4_angle(beam: Point, azimuth_rad: Angle, elevation_rad: Angle) -> Angle:
    across = np.cos(elevation_rad) * math.cos(beam[1]) * np.sin((azimuth_rad - beam[0]) / 2) ** 2
    return 2 * np.arcsin(np.sqrt(np.clip(np.sin((elevation_rad - beam[1]) / 2) ** 2 + across, 0, 1)))


def _nearest(beam: Point, distance: Distance, piece: Callable[[Angle], tuple[Angle, Angle]]) -> float:
    """`piece` maps 0 to 1 onto the edge."""
    values = distance(beam, *piece(_SAMPLES))
    walled = np.concatenate([[np.inf], values, [np.inf]])
    valleys = np.flatnonzero((values <= walled[:-2]) & (values <= walled[2:]))
    best_rad = math.inf
    for index in valleys[np.argsort(values[valleys])[:_VALLEYS]]:
        places = _SAMPLES
        for _ in range(_ROUNDS):
            low, high = places[max(index - 1, 0)], places[min(index + 1, len(places) - 1)]
            places = low + (high - low) * _CLOSER
            closer = distance(beam, *piece(places))
            index = closer.argmin()
        best_rad = min(best_rad, float(closer[index]))
    return best_rad


def on_curve(beam: Point, distance: Distance, curve: Curve) -> float:
    def piece(place: Angle) -> tuple[Angle, Angle]:
        elevation_rad = curve.top_rad - (curve.top_rad - curve.horizon_rad) * place * place
        return curve.azimuth_rad(elevation_rad), elevation_rad

    return _nearest(beam, distance, piece)


def on_line(beam: Point, distance: Distance, start: Point, end: Point) -> float:
    (a1, e1), (a2, e2) = start, end
    return _nearest(beam, distance, lambda place: (a1 + (a2 - a1) * place, e1 + (e2 - e1) * place))
