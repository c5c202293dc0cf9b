"""The band of the sky in which the orbit can appear, between its least and its greatest bending."""

from typing import NamedTuple

import numpy as np

from sangle.orbit._arrays import Array, Index, Mask, sin_cos
from sangle.orbit._climate import Climate, traced
from sangle.orbit._edges import Arc, Line
from sangle.orbit._geometry import offset_at_azimuth
from sangle.orbit._refraction import (
    horizon_elevation,
    max_bending_fit,
    max_bending_horizon,
    min_bending_fit,
    min_bending_horizon,
)
from sangle.orbit._search import even_steps

_HORIZON_SCALE_RAD = np.radians(2.0)  # bending changes its character over this much geometric elevation
_SEA_LEVEL_BENDING_RAD = np.radians(1.3)
_ZENITH_SCALE_RAD = 1e-6  # under the central angle at which any curve reaches the zenith
_CELL_WIDTH = 0.5  # of the distance to the nearest feature


class Curve(NamedTuple):
    """An apparent orbit with its foot, H1 or H2. A curve that never rises has its foot at A = 0."""

    arc: Arc
    foot_a_rad: Array
    foot_offset_rad: Array
    rises: Mask

    def top_offset(self) -> Array:
        """λ at the upper end: 0, unless the station is so near the equator that it ends at the zenith."""
        return self.arc.at_elevation(np.full_like(self.foot_a_rad, np.pi / 2))[1]

    def nodes(self, start_rad: Array, stop_rad: Array, *, fineness: float = 1) -> tuple[Index, Array]:
        """Each row's nodes from `start_rad` to `stop_rad`, closer together towards the curve's features.

        As a function of λ the curve has singularities about one latitude from its top, and some two
        degrees of elevation from the horizon. The nodes are even in the log of the ratio of the
        distances to the two. High stations see beyond the second one, and get finer cells.
        """
        arc = self.arc
        top = -np.maximum(arc.sin_lat, _ZENITH_SCALE_RAD)
        foot = self.foot_offset_rad + _HORIZON_SCALE_RAD / np.maximum(arc.cos_lat, _HORIZON_SCALE_RAD)
        beyond = np.maximum(arc.fit.bending(arc.horizon_rad) - _SEA_LEVEL_BENDING_RAD, 0)
        density = fineness / _CELL_WIDTH * (1 + beyond / _HORIZON_SCALE_RAD)
        first = np.log((start_rad - top) / (foot - start_rad))
        span = np.log((stop_rad - top) / (foot - stop_rad)) - first
        row, part = even_steps((span * density).astype(np.intp) + 1)
        at = np.where(part == 0, start_rad[row], stop_rad[row])
        inner = np.flatnonzero((part > 0) & (part < 1))
        of = row[inner]
        ratio = np.exp(first[of] + part[inner] * span[of])
        at[inner] = (ratio * foot[of] + top[of]) / (1 + ratio)
        return row, at


class Band(NamedTuple):
    """The half of the band on one side of the meridian. The other half mirrors it."""

    most: Curve  # GSOmax
    least: Curve  # GSOmin

    def rises(self) -> Mask:
        return self.most.rises | self.least.rises

    def floor(self) -> Line:
        """The line from H2 to H1."""
        a_rad, elevation_rad = self.least.foot_a_rad, self.least.arc.horizon_rad
        return Line(
            a_rad, elevation_rad, self.most.foot_a_rad - a_rad, self.most.arc.horizon_rad - elevation_rad
        )

    def locate(self, a_rad: Array, elevation_rad: Array) -> tuple[Mask, Mask]:
        """Whether each direction is inside the band, and whether it is under GSOmin."""
        floor = self.floor()
        part = (elevation_rad - floor.elevation_rad) / np.where(floor.rise_rad == 0, 1, floor.rise_rad)
        floor_a = floor.point(part)[0]
        # At each elevation the band lies between two sides. Under a curve's horizon the floor stands for it.
        least_a, _, least_reaches = self.least.arc.at_elevation(elevation_rad)
        most_a, _, most_reaches = self.most.arc.at_elevation(elevation_rad)
        over_h1, over_h2 = (elevation_rad >= curve.arc.horizon_rad for curve in self)
        one, other = np.where(over_h1, most_a, floor_a), np.where(over_h2, least_a, floor_a)
        between = (a_rad >= np.minimum(one, other)) & (a_rad <= np.maximum(one, other))
        return between & (over_h1 | over_h2) & (most_reaches | least_reaches), a_rad < least_a

    def offset(self, a_rad: Array, elevation_rad: Array) -> Array:
        """λ of a point of the band. Bending leaves the azimuth alone, so that fixes it but on the equator."""
        sin_lat = self.most.arc.sin_lat
        offset_rad = offset_at_azimuth(sin_lat, a_rad)
        on_equator = sin_lat < 1e-9
        if on_equator.any():
            return np.where(on_equator, self.most.arc.at_elevation(elevation_rad)[1], offset_rad)
        return offset_rad


def band_at(latitude_deg: Array, height_m: Array, horizon_m: Array, climate: Climate | None) -> Band:
    """By the formulas of Note 1, unless there is a local climate."""
    sin_lat, cos_lat = sin_cos(np.radians(np.abs(latitude_deg)))
    if climate:
        arcs = [
            Arc(sin_lat, cos_lat, traced(air, height_m), horizon_elevation(height_m, horizon_m, *air))
            for air in climate
        ]
    else:
        most = max_bending_fit(height_m)
        arcs = [
            Arc(sin_lat, cos_lat, most, max_bending_horizon(most, height_m, horizon_m)),
            Arc(sin_lat, cos_lat, min_bending_fit(height_m), min_bending_horizon(height_m, horizon_m)),
        ]
    return Band(*(Curve(arc, *arc.at_elevation(arc.horizon_rad)) for arc in arcs))
