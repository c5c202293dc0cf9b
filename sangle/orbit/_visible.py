"""What a skyline leaves of the band, and the nearest point of that."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sangle.orbit._arrays import Array, Index, Mask, multisect, take
from sangle.orbit._band import Band, Curve, band_at
from sangle.orbit._climate import Climate
from sangle.orbit._edges import Line
from sangle.orbit._geometry import Direction, angle_between, direction, offset_at_azimuth
from sangle.orbit._nearest import on_curve, on_line
from sangle.orbit._search import Nearest, least
from sangle.orbit._skyline import Skyline, half_of

_FINENESS = 100  # of the cells in which crossings are sought, against those of the search for a minimum
_MOST_PAIRS = 1 << 17  # of a beam and a piece of edge, at a time


@dataclass(frozen=True)
class _Half:
    """The edges of the visible band on one side of the meridian."""

    sky_a_rad: Array
    sky_elevation_rad: Array
    stretches: list[
        tuple[Curve, Array, Array]
    ]  # a curve, and the λ at which its visible parts start and stop
    lines: Line


def nearest_over_skyline(
    skyline: Skyline, climate: Climate | None, sites: Array, a_rad: Array, elevation_rad: Array, west: Mask
) -> tuple[Array, Array, Array, Mask]:
    """The angle, and A, ε and side of the nearest visible point. A site is latitude, height and horizon."""
    angle_rad, nearest_a_rad, nearest_elevation_rad = (np.empty(a_rad.size) for _ in range(3))
    distinct, site_of = np.unique(sites, axis=0, return_inverse=True)
    for number, site in enumerate(distinct):
        rows = np.flatnonzero(site_of.reshape(-1) == number)
        angle_rad[rows], nearest_a_rad[rows], nearest_elevation_rad[rows] = _from_one_site(
            *_view(skyline, climate, *site.tolist()), a_rad[rows], elevation_rad[rows], west[rows]
        )
    return angle_rad, np.abs(nearest_a_rad), nearest_elevation_rad, np.signbit(nearest_a_rad)


def _from_one_site(
    band: Band, halves: tuple[_Half, _Half], a_rad: Array, elevation_rad: Array, west: Mask
) -> tuple[Array, Array, Array]:
    """Here the nearest point's A is negative to the west, since a beam may be nearest to the other half."""
    inside = band.locate(a_rad, elevation_rad)[0]
    unfolded = direction(a_rad, elevation_rad)
    found = []
    for half, to_west in zip(halves, (False, True), strict=True):
        own = west == to_west
        clear = elevation_rad >= np.interp(a_rad, half.sky_a_rad, half.sky_elevation_rad)
        rows = np.flatnonzero(own & inside & clear)
        parts = [Nearest(rows, np.zeros(rows.size), a_rad[rows], elevation_rad[rows])]
        beam = unfolded._replace(sideways=np.where(own, unfolded.sideways, -unfolded.sideways))
        parts += _on_edges(half, beam)
        found += [part._replace(a_rad=np.copysign(part.a_rad, -1 if to_west else 1)) for part in parts]
    return least(found, a_rad.size)


def _on_edges(half: _Half, beam: Direction) -> list[Nearest]:
    found = []
    lines = half.lines
    pieces = max(lines.a_rad.size, 1, *(start.size for _, start, _ in half.stretches))
    block = max(_MOST_PAIRS // pieces, 1)
    for first in range(0, beam.up.size, block):
        rows = np.arange(first, min(first + block, beam.up.size))
        for curve, start_rad, stop_rad in half.stretches:
            row, piece = _worth_trying(
                take(beam, rows), curve.arc.point(start_rad), curve.arc.point(stop_rad)
            )
            if row.size:
                copies = take(curve, np.zeros_like(piece))
                minima = on_curve(copies, take(beam, rows[row]), start_rad[piece], stop_rad[piece])
                found.append(minima._replace(row=rows[row[minima.row]]))
        row, piece = _worth_trying(take(beam, rows), lines.point(np.zeros(1)), lines.point(np.ones(1)))
        if row.size:
            minima = on_line(take(lines, piece), take(beam, rows[row]))
            found.append(minima._replace(row=rows[row[minima.row]]))
    return found


def _worth_trying(
    beam: Direction, start: tuple[Array, Array], stop: tuple[Array, Array]
) -> tuple[Index, Index]:
    """The pairs of a beam and a piece that might hold its nearest point. A and ε are monotonic on a piece."""
    angle_rad = angle_between(Direction(*(part[:, None] for part in beam)), direction(*start))
    length_rad = np.abs(stop[0] - start[0]) + np.abs(stop[1] - start[1])
    row, piece = np.nonzero(angle_rad - length_rad <= angle_rad.min(axis=1, keepdims=True, initial=np.inf))
    return row, piece


@lru_cache(maxsize=4)
def _view(
    skyline: Skyline, climate: Climate | None, latitude_deg: float, height_m: float, horizon_m: float
) -> tuple[Band, tuple[_Half, _Half]]:
    band = band_at(np.array([latitude_deg]), np.array([height_m]), np.array([horizon_m]), climate)
    east, west = (_half(band, *half_of(skyline, southern=latitude_deg < 0, west=w)) for w in (False, True))
    return band, (east, west)


def _half(band: Band, sky_a_rad: Array, sky_elevation_rad: Array) -> _Half:
    """Cut the band's edges and the skyline where they cross, and keep the pieces that bound what is seen."""
    stretches, crossings = [], [(sky_a_rad, sky_elevation_rad)]
    for curve in band:
        if curve.rises[0]:
            start_rad, stop_rad, cuts_rad = _visible_stretches(curve, sky_a_rad, sky_elevation_rad)
            stretches.append((curve, start_rad, stop_rad))
            crossings.append(curve.arc.point(cuts_rad))

    floor = band.floor()
    start, stop, cuts = _visible_floor(floor, sky_a_rad, sky_elevation_rad)
    crossings.append(floor.point(cuts))
    floors = take(_between(floor.point(start), floor.point(stop)), slice(None if band.rises()[0] else 0))

    a_rad, elevation_rad = (np.concatenate(column) for column in zip(*crossings, strict=True))
    order = np.argsort(a_rad, kind="stable")
    a_rad, elevation_rad = a_rad[order], elevation_rad[order]
    sky = _between((a_rad[:-1], elevation_rad[:-1]), (a_rad[1:], elevation_rad[1:]))
    sky = take(sky, np.flatnonzero(band.locate(*sky.point(np.array([0.5])))[0]))
    lines = Line(*(np.concatenate(pair) for pair in zip(floors, sky, strict=True)))
    return _Half(sky_a_rad, sky_elevation_rad, stretches, lines)


def _between(start: tuple[Array, Array], stop: tuple[Array, Array]) -> Line:
    return Line(*start, stop[0] - start[0], stop[1] - start[1])


def _visible_stretches(
    curve: Curve, sky_a_rad: Array, sky_elevation_rad: Array
) -> tuple[Array, Array, Array]:
    arc = curve.arc

    def clearance(offset_rad: Array) -> Array:
        a_rad, elevation_rad = arc.point(offset_rad)
        return elevation_rad - np.interp(a_rad, sky_a_rad, sky_elevation_rad)

    _, at = curve.nodes(curve.top_offset(), curve.foot_offset_rad, fineness=_FINENESS)
    at = np.union1d(at, np.clip(offset_at_azimuth(arc.sin_lat, sky_a_rad), at[0], at[-1]))

    # The curve may only just clear a stretch of skyline between two nodes, or only just dip under it.
    # So each turning point of the clearance becomes a node too.
    left, right = at[:-1], at[1:]
    nudge = (right - left) * 1e-3
    rising = clearance(left + nudge) > clearance(left)
    turns = np.flatnonzero(rising != (clearance(right) > clearance(right - nudge)))
    if turns.size:
        nudge, rising = nudge[turns] / 2, rising[turns]
        peaks = multisect(
            lambda x: (clearance(x + nudge) > clearance(x - nudge)) != rising,
            left[turns] + nudge,
            right[turns] - nudge,
        )
        at = np.union1d(at, peaks)

    seen = clearance(at) >= 0
    cells = np.flatnonzero(seen[:-1] != seen[1:])
    hidden, shown = at[cells + seen[cells]], at[cells + ~seen[cells]]
    cuts = multisect(lambda x: clearance(x) >= 0, hidden, shown) if cells.size else shown
    return *_runs(at, seen, cuts), cuts


def _visible_floor(floor: Line, sky_a_rad: Array, sky_elevation_rad: Array) -> tuple[Array, Array, Array]:
    parts = (sky_a_rad - floor.a_rad) / np.where(floor.run_rad == 0, np.inf, floor.run_rad)
    at = np.union1d([0.0, 1.0], parts[(parts > 0) & (parts < 1)])
    a_rad, elevation_rad = floor.point(at)
    clearance = elevation_rad - np.interp(a_rad, sky_a_rad, sky_elevation_rad)
    seen = clearance >= 0
    cells = np.flatnonzero(seen[:-1] != seen[1:])
    cuts = at[cells] + np.diff(at)[cells] * clearance[cells] / -np.diff(clearance)[cells]
    return *_runs(at, seen, cuts), cuts


def _runs(at: Array, seen: Mask, cuts: Array) -> tuple[Array, Array]:
    """The starts and stops of the visible runs of an edge, given where it passes in and out of sight."""
    ends = np.concatenate([at[:1][seen[:1]], cuts, at[-1:][seen[-1:]]])
    return ends[::2], ends[1::2]
