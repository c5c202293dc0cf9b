"""Directions in the sky, and the point of a path that is nearest to a beam."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from sangle_reference._numbers import Real, arcsin, cos, mp, sin
from sangle_reference._roots import falling_roots

# Where the search along a path starts, in 256ths. The knots crowd at the ends, where the orbit turns
# fastest: within a degree of the horizon, and within 0.005° of the zenith.
KNOTS = (0, 1, 4, 16, 64, 128, 192, 224, 240, 256)


class Direction(NamedTuple):
    """(A, ε): azimuth from the equator's side, and apparent elevation."""

    a_deg: Real
    elevation_deg: Real


class Heading(NamedTuple):
    """(dA, dε) along a path, up to a positive factor."""

    a: Real
    elevation: Real


class Path(Protocol):
    def at(self, t: Real) -> tuple[Direction, Heading]:
        """The point reached as t runs from 0 to 1, and the way on from it."""


@dataclass(frozen=True)
class Segment:
    """A line that is straight in (A, ε)."""

    start: Direction
    end: Direction

    def at(self, t: Real) -> tuple[Direction, Heading]:
        (a, elevation), (end_a, end_elevation) = self.start, self.end
        way = Heading(end_a - a, end_elevation - elevation)
        return Direction(a + t * way.a, elevation + t * way.elevation), way


def angle_deg(one: Direction, other: Direction) -> Real:
    """The exact formula of Annex 2, Note 4."""
    up = sin((one.elevation_deg - other.elevation_deg) / 2)
    across = sin((one.a_deg - other.a_deg) / 2)
    return 2 * arcsin(mp.sqrt(up**2 + cos(one.elevation_deg) * cos(other.elevation_deg) * across**2))


def closest_approaches(path: Path, beam: Direction, noise: float) -> list[Direction]:
    """Both ends of the path, and every point between them where the angle to the beam is least locally."""
    sin_beam, cos_beam = sin(beam.elevation_deg), cos(beam.elevation_deg)

    def beam_ahead(t: Real) -> Real:
        """The beam's unit vector along the path's unit tangent: positive while the angle shrinks."""
        (a, elevation), way = path.at(t)
        sin_here, cos_here = sin(elevation), cos(elevation)
        beam_across = cos_beam * sin(beam.a_deg - a)
        beam_up = sin_beam * cos_here - cos_beam * sin_here * cos(beam.a_deg - a)
        across, up = way.a * cos_here, way.elevation
        length = mp.hypot(across, up)
        return (beam_across * across + beam_up * up) / length if length else mp.zero

    knots = [mp.mpf(knot) / KNOTS[-1] for knot in KNOTS]
    return [path.at(t)[0] for t in (mp.zero, mp.one, *falling_roots(beam_ahead, knots, noise))]
