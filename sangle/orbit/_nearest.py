"""The nearest point of the band to each beam, over a flat horizon."""

import numpy as np

from sangle.orbit._arrays import Array, Index, Mask, sin_cos, take
from sangle.orbit._band import Band, Curve
from sangle.orbit._edges import Line
from sangle.orbit._geometry import Direction, K, angle_between, direction, offset_at_azimuth
from sangle.orbit._search import Nearest, even_steps, least, local_minima

# Up to this height Note 1's τmax exceeds τmin at every elevation, so GSOmax is the outer edge all along.
UNCROSSED_UP_TO_M = 6000.0
_LINE_CELL_RAD = 0.5
_SLACK_RAD = 1e-6


def nearest_on_band(
    band: Band, crossed: Mask, a_rad: Array, elevation_rad: Array
) -> tuple[Array, Array, Array]:
    """The angle to the band, and A and ε of its nearest point. All are NaN where no orbit is visible.

    At a given elevation the angle grows with the difference in azimuth. So a beam under GSOmin is
    nearest to GSOmin, and any other is nearest to GSOmax or to the line between the horizons. That holds
    only where the curves keep their order: in the rows that may be `crossed`, every edge is searched.
    """
    beam = direction(a_rad, elevation_rad)
    inside, under = band.locate(a_rad, elevation_rad)
    outside = band.rises() & ~inside

    rows = np.flatnonzero(inside)
    found = [Nearest(rows, np.zeros(rows.size), a_rad[rows], elevation_rad[rows])]
    for curve, faces in ((band.least, under), (band.most, ~under)):
        rows = np.flatnonzero(outside & curve.rises & (faces | crossed))
        if rows.size:
            part, beams = take(curve, rows), take(beam, rows)
            found.append(_of_rows(on_curve(part, beams, *_window(part, beams, a_rad[rows])), rows))

    # From over the horizons and within a right angle of the line, H1 or GSOmax is nearer than the line.
    floor = band.floor()
    over = (elevation_rad >= np.maximum(band.most.arc.horizon_rad, 0)) & (a_rad - floor.a_rad < np.pi / 2)
    rows = np.flatnonzero(outside & (crossed | (~under & ~(over & (band.most.foot_a_rad < np.pi)))))
    if rows.size:
        found.append(_of_rows(on_line(take(floor, rows), take(beam, rows)), rows))
    return least(found, a_rad.size)


def on_curve(curve: Curve, beam: Direction, start_rad: Array, stop_rad: Array) -> Nearest:
    """The local minima on the stretch of the curve between two values of λ."""
    return local_minima(curve.arc, beam, *curve.nodes(start_rad, stop_rad))


def on_line(line: Line, beam: Direction) -> Nearest:
    length_rad = np.abs(line.run_rad) + np.abs(line.rise_rad)
    return local_minima(line, beam, *even_steps((length_rad / _LINE_CELL_RAD).astype(np.intp) + 1))


def _of_rows(found: Nearest, rows: Index) -> Nearest:
    return found._replace(row=rows[found.row])


def _window(curve: Curve, beam: Direction, a_rad: Array) -> tuple[Array, Array]:
    """A range of λ that holds the nearest point, to save searching the rest of the curve.

    Any point of the curve bounds the angle. The circle of that radius about the beam then bounds
    the nearest point's elevation and azimuth, and each of those bounds λ.
    """
    arc, foot_rad = curve.arc, curve.foot_offset_rad
    top_rad = curve.top_offset()
    # The longitude that the beam points at, without refraction and with the parallax of the horizon.
    outward = beam.up * arc.cos_lat + beam.equatorward * arc.sin_lat
    guess_rad = np.clip(np.arctan2(beam.sideways, outward + arc.cos_lat / K), top_rad, foot_rad)
    radius_rad = angle_between(beam, direction(*arc.point(guess_rad)))
    sin_radius, cos_radius = sin_cos(np.minimum(radius_rad + _SLACK_RAD, np.pi))

    # No point lies beyond the foot's azimuth, which for a beam beyond it leaves a small part of the circle.
    level = np.sqrt(beam.equatorward**2 + beam.sideways**2)
    forward = level * sin_cos(np.clip(a_rad - curve.foot_a_rad, 0, np.pi / 2))[1]
    centre_rad = np.arctan2(beam.up, forward)
    reach = np.maximum(np.sqrt(beam.up**2 + forward**2), 1e-300)
    half_height_rad = np.arccos(np.clip(cos_radius / reach, -1, 1)) + _SLACK_RAD
    start_rad = arc.at_elevation(np.minimum(centre_rad + half_height_rad, np.pi / 2))[1]
    stop_rad = arc.at_elevation(np.minimum(centre_rad - half_height_rad, np.pi / 2))[1]

    clear_of_poles = cos_radius > np.abs(beam.up) + _SLACK_RAD
    half_width_rad = np.where(clear_of_poles, np.arcsin(sin_radius / np.maximum(level, sin_radius)), np.pi)
    start_rad = np.maximum(start_rad, offset_at_azimuth(arc.sin_lat, np.maximum(a_rad - half_width_rad, 0)))
    stop_rad = np.minimum(stop_rad, offset_at_azimuth(arc.sin_lat, np.minimum(a_rad + half_width_rad, np.pi)))
    return np.minimum(start_rad, guess_rad), np.maximum(stop_rad, guess_rad)
