"""The two kinds of edge that the band has: an apparent orbit, and a line that is straight in (A, ε).

Each has one parameter, and gives the first two derivatives of the cosine of its angle to a beam.
That cosine is called the closeness: it is smooth everywhere, while the angle has a corner at 0.
"""

from typing import NamedTuple

import numpy as np

from sangle.orbit._arrays import Array, Mask, sin_cos
from sangle.orbit._climate import Traced
from sangle.orbit._geometry import (
    Direction,
    K,
    azimuth_at_offset,
    central_angle_at_offset,
    elevation_at_central_angle,
    orbit_at_elevation,
)
from sangle.orbit._refraction import Fit


class Arc(NamedTuple):
    """GSOmax or GSOmin. The parameter is λ, in which the curve is smooth even at its flat top."""

    sin_lat: Array
    cos_lat: Array
    fit: Fit | Traced
    horizon_rad: Array

    def at_elevation(self, elevation_rad: Array) -> tuple[Array, Array, Mask]:
        """`orbit_at_elevation` for an apparent elevation, which is raised to the horizon if below it."""
        geometric = self.fit.geometric(np.maximum(elevation_rad, self.horizon_rad))
        return orbit_at_elevation(self.sin_lat, self.cos_lat, geometric)

    def point(self, offset_rad: Array) -> tuple[Array, Array]:
        """A and ε."""
        sin_offset, cos_offset = sin_cos(offset_rad)
        central = central_angle_at_offset(self.sin_lat, self.cos_lat, sin_offset, cos_offset)
        return (
            azimuth_at_offset(self.sin_lat, sin_offset, cos_offset),
            self.fit.apparent(elevation_at_central_angle(*central), self.horizon_rad),
        )

    def closeness_slopes(self, beam: Direction, offset_rad: Array) -> tuple[Array, Array]:
        sin_lat, cos_lat, fit, horizon_rad = self
        sin_offset, cos_offset = sin_cos(offset_rad)
        sin_g, cos_g = central_angle_at_offset(sin_lat, cos_lat, sin_offset, cos_offset)
        elevation = fit.apparent(elevation_at_central_angle(sin_g, cos_g), horizon_rad)

        # The chain runs from λ to the central angle g, to the geometric elevation e, to ε.
        # A suffix 1 or 2 marks a first or second derivative, by λ unless a variable is named.
        per_sin_g = 1 / sin_g
        sin_a, cos_a = sin_offset * per_sin_g, sin_lat * cos_offset * per_sin_g
        a1 = sin_lat * per_sin_g * per_sin_g
        g1 = cos_lat * sin_a
        a2 = -2 * a1 * g1 * cos_g * per_sin_g
        g2 = cos_lat * cos_a * a1

        per_range_squared = 1 / (K + 1 / K - 2 * cos_g)
        e_g1 = (cos_g - K) * per_range_squared
        e_g2 = (K - 1 / K) * sin_g * per_range_squared * per_range_squared

        tau1, tau2 = fit.slopes(elevation)  # by ε
        per_stretch = 1 / (1 - tau1)
        elevation1 = e_g1 * g1 * per_stretch
        elevation2 = (e_g2 * g1 * g1 + e_g1 * g2 + tau2 * elevation1 * elevation1) * per_stretch

        by_a, by_elevation, second = _partials(beam, sin_a, cos_a, elevation, a1, elevation1)
        return by_a * a1 + by_elevation * elevation1, second + by_a * a2 + by_elevation * elevation2


class Line(NamedTuple):
    """The line from H2 to H1, or a stretch of skyline. The parameter runs from 0 to 1."""

    a_rad: Array
    elevation_rad: Array
    run_rad: Array
    rise_rad: Array

    def point(self, part: Array) -> tuple[Array, Array]:
        """A and ε."""
        return self.a_rad + part * self.run_rad, self.elevation_rad + part * self.rise_rad

    def closeness_slopes(self, beam: Direction, part: Array) -> tuple[Array, Array]:
        a_rad, elevation = self.point(part)
        by_a, by_elevation, second = _partials(beam, *sin_cos(a_rad), elevation, self.run_rad, self.rise_rad)
        return by_a * self.run_rad + by_elevation * self.rise_rad, second


def _partials(
    beam: Direction, sin_a: Array, cos_a: Array, elevation: Array, a1: Array, elevation1: Array
) -> tuple[Array, Array, Array]:
    """The closeness's derivatives by A and by ε, and its second derivative along (a1, elevation1)."""
    sin_el, cos_el = sin_cos(elevation)
    along = beam.equatorward * cos_a + beam.sideways * sin_a
    across = beam.sideways * cos_a - beam.equatorward * sin_a
    level = cos_el * along
    closeness = beam.up * sin_el + level
    second = -(elevation1 * (closeness * elevation1 + 2 * sin_el * across * a1) + level * a1 * a1)
    return cos_el * across, beam.up * cos_el - sin_el * along, second
