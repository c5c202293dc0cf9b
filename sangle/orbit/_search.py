"""The global minimum of the angle from each beam to one edge.

The angle can have several local minima: refraction curls the orbit near the horizon and near the
zenith, and seen from a celestial pole all of it is about equally far. So every minimum is isolated.
The edge is cut into cells that are small beside its own features. Within a cell the slope of the
closeness is matched by a cubic, whose Bernstein coefficients show whether it plainly keeps its sign or
is plainly monotonic. A cell that is neither is halved. Newton's method then refines each sign change.
"""

from typing import NamedTuple

import numpy as np

from sangle.orbit._arrays import CHUNK, Array, Index, Mask, take
from sangle.orbit._edges import Arc, Line
from sangle.orbit._geometry import Direction, angle_between, direction

_MARGIN = 0.25  # a sign is plain if the least coefficient is this much of the greatest
_ROUNDING = 1e-14  # a slope under this is noise: the beam is equally far from the whole cell
_MOST_HALVINGS = 24
_MOST_STEPS = 50
_MOST_NODES = 1 << 16  # at a time, which bounds the memory where every row needs many
_LAST_STEP = 1e-6  # of the cell's width; the error after a Newton step this small is its square


class Nearest(NamedTuple):
    """Points of the band, each with the row of the beam that it is a candidate for."""

    row: Index
    angle_rad: Array
    a_rad: Array
    elevation_rad: Array


class _Nodes(NamedTuple):
    at: Array
    slope: Array
    curve: Array


class _Cells(NamedTuple):
    row: Index
    left: _Nodes
    right: _Nodes


def even_steps(cell_count: Index) -> tuple[Index, Array]:
    """For each row its nodes, ends included: the row, and the part of the way from 0 to 1."""
    row = np.repeat(np.arange(cell_count.size), cell_count + 1)
    first = np.cumsum(cell_count + 1) - (cell_count + 1)
    return row, (np.arange(row.size) - first[row]) / cell_count[row]


def local_minima(edge: Arc | Line, beam: Direction, row: Index, at: Array) -> Nearest:
    """Every local minimum, ends included. `at` holds each row's nodes in turn, two or more and rising."""
    cuts = np.searchsorted(row, row[_MOST_NODES::_MOST_NODES])
    batches = [
        _batch(edge, beam, *part) for part in zip(np.split(row, cuts), np.split(at, cuts), strict=True)
    ]
    return batches[0] if len(batches) == 1 else Nearest(*map(np.concatenate, zip(*batches, strict=True)))


def _batch(edge: Arc | Line, beam: Direction, row: Index, at: Array) -> Nearest:
    nodes = _probe(edge, beam, row, at)
    joined = row[1:] == row[:-1]
    closing_in = nodes.slope >= 0
    ends = np.flatnonzero(np.where(closing_in, np.append(~joined, True), np.append(True, ~joined)))
    found = [(row[ends], at[ends])]

    cells = _Cells(row[:-1], take(nodes, slice(-1)), take(nodes, slice(1, None)))
    wanted = joined
    brackets = []
    for halvings in range(_MOST_HALVINGS + 1):
        plain = _is_plain(cells) | (halvings == _MOST_HALVINGS)
        turns = (cells.left.slope >= 0) & (cells.right.slope < 0)
        brackets.append(take(cells, np.flatnonzero(wanted & plain & turns)))
        unsettled = np.flatnonzero(wanted & ~plain)
        if not unsettled.size:
            break
        cells = _halve(edge, beam, take(cells, unsettled))
        wanted = np.ones(cells.row.size, dtype=bool)

    rows, lefts, rights = zip(*brackets, strict=True)
    cells = _Cells(np.concatenate(rows), _join(*lefts), _join(*rights))
    found.append((cells.row, _refine(edge, beam, cells)))
    row, at = (np.concatenate(column) for column in zip(*found, strict=True))
    a_rad, elevation_rad = take(edge, row).point(at)
    return Nearest(row, angle_between(take(beam, row), direction(a_rad, elevation_rad)), a_rad, elevation_rad)


def least(candidates: list[Nearest], size: int) -> tuple[Array, Array, Array]:
    """Angle, A and ε of the best candidate of each row, the first if tied; NaN for a row with none."""
    row, angle_rad, a_rad, elevation_rad = (
        np.concatenate(column) for column in zip(*candidates, strict=True)
    )
    best_rad = np.full(size, np.inf)
    np.minimum.at(best_rad, row, angle_rad)
    tied = np.flatnonzero(angle_rad == best_rad[row])
    choice = np.full(size, row.size)
    np.minimum.at(choice, row[tied], tied)
    angle_rad, a_rad, elevation_rad = (
        np.append(c, np.nan)[choice] for c in (angle_rad, a_rad, elevation_rad)
    )
    return angle_rad, a_rad, elevation_rad


def _probe(edge: Arc | Line, beam: Direction, row: Index, at: Array) -> _Nodes:
    slope, curve = np.empty_like(at), np.empty_like(at)
    for start in range(0, row.size, CHUNK):
        block = slice(start, start + CHUNK)
        slope[block], curve[block] = take(edge, row[block]).closeness_slopes(
            take(beam, row[block]), at[block]
        )
    return _Nodes(at, slope, curve)


def _join(*parts: _Nodes) -> _Nodes:
    return _Nodes(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _halve(edge: Arc | Line, beam: Direction, cells: _Cells) -> _Cells:
    middle = _probe(edge, beam, cells.row, 0.5 * (cells.left.at + cells.right.at))
    return _Cells(np.tile(cells.row, 2), _join(cells.left, middle), _join(middle, cells.right))


def _differences(cells: _Cells) -> tuple[Array, Array, Array]:
    """The steps between the four Bernstein coefficients of the cubic that matches the slope."""
    _, left, right = cells
    third = (right.at - left.at) / 3
    first, last = left.curve * third, right.curve * third
    return first, right.slope - left.slope - first - last, last


def _is_plain(cells: _Cells) -> Mask:
    first, middle, last = _differences(cells)
    start, end = cells.left.slope, cells.right.slope
    second, third = start + first, end - last
    low = np.minimum(np.minimum(start, second), np.minimum(third, end))
    high = np.maximum(np.maximum(start, second), np.maximum(third, end))
    low_step = np.minimum(np.minimum(first, middle), last)
    high_step = np.maximum(np.maximum(first, middle), last)
    keeps_sign = (low > _MARGIN * high) | (high < _MARGIN * low)
    monotonic = (low_step > _MARGIN * high_step) | (high_step < _MARGIN * low_step)
    return keeps_sign | monotonic | (high - low < _ROUNDING)


def _refine(edge: Arc | Line, beam: Direction, cells: _Cells) -> Array:
    """The root of the slope in each cell: Newton's method from the cubic's root, kept inside the cell."""
    row, (low, start, _), (high, end, _) = cells
    first, middle, last = _differences(cells)
    linear, square, cubic = 3 * first, 3 * (middle - first), first - 2 * middle + last
    part = start / (start - end)
    for _ in range(2):
        value = start + part * (linear + part * (square + part * cubic))
        falling = np.minimum(linear + part * (2 * square + 3 * part * cubic), -1e-300)
        part = np.clip(part - value / falling, 0, 1)

    tolerance = _LAST_STEP * (high - low)
    at = low + part * (high - low)
    root = at.copy()
    active: Index = np.arange(row.size)
    for _ in range(_MOST_STEPS):
        _, slope, curve = _probe(edge, beam, row, at)
        low, high = np.where(slope >= 0, at, low), np.where(slope >= 0, high, at)
        step = slope / np.maximum(-curve, 1e-300)
        done = np.abs(step) <= tolerance
        newton = np.clip(at + step, low, high)
        at = np.where(done | ((newton > low) & (newton < high)), newton, 0.5 * (low + high))
        root[active] = at
        more = np.flatnonzero(~done & (high - low > 1e-15))
        if not more.size:
            break
        active, row = active[more], row[more]
        at, low, high, tolerance = at[more], low[more], high[more], tolerance[more]
    return root
