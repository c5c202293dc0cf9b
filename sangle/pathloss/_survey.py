"""The only work that touches every point: finding the horizons, the edges and the roughness.

Profiles are laid end to end, whatever their lengths, in blocks that fit the processor's cache. With θi and θj
the elevations of a point from the two antennas, (12) and (17), its height over a ray from an antenna is its
distance times the difference of two elevations. So the three searches for edges reuse those two arrays:

    (31), (32)   ν ∝ (θi − θtd) √(di / (d − di))
    (35), (36)   ν ∝ (θi − θi at im50) √(di / (dm − di))
    (39), (40)   ν ∝ (θj − θj at im50) √((d − di) / (di − dm))

These only rank the points. The values of ν come from the annex's own forms, in `_diffraction`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss._climate import measure_zones
from sangle.pathloss._profiles import Listed, Points, Profiles
from sangle.pathloss._ties import principal_among
from sangle.pathloss._types import TIE, Floats, Indices, Mask, Terms

_BLOCK_POINTS = 64_000
_CLEAR_NU = -0.8  # (29) gives no loss below -0.78

Scalar = TypeVar("Scalar", bound=np.generic)


@dataclass(frozen=True)
class Paths:
    """Paths to survey, with the band of frequencies for which each survey should hold."""

    profiles: Profiles | Listed
    htg_m: Floats
    hrg_m: Floats
    ae_km: Floats
    lowest_ghz: Floats
    highest_ghz: Floats

    def __getitem__(self, part: slice) -> "Paths":
        return Paths(**{name: values[part] for name, values in vars(self).items()})


def survey(paths: Paths) -> Terms:
    """Survey at least one path.

    Ties are judged in ν, which grows with frequency, so a near tie may hold in only a part of the band.
    Such a path is marked `unsettled`, and its edges are those of the lowest frequency.
    """
    sizes = paths.profiles.sizes
    # Scores at the ends of a stretch are 0/0 or x/0, and are overwritten before they are read.
    with np.errstate(divide="ignore", invalid="ignore"):
        found = [_Block(paths[part], sizes[part]).survey() for part in blocks(sizes, _BLOCK_POINTS)]
    return {name: np.concatenate([block[name] for block in found]) for name in found[0]}


def blocks(sizes: Indices, points: int) -> Iterator[slice]:
    """Cut a row of paths with these numbers of points into parts of about so many `points`."""
    cuts = (np.flatnonzero(np.diff(sizes.cumsum() // points)) + 1).tolist()
    return map(slice, [0, *cuts], [*cuts, sizes.size])


class _Peaks:
    """The points of each stretch whose score is within that stretch's `margin` of its best."""

    def __init__(
        self,
        score: Floats,
        starts: Indices,
        sizes: Indices,
        margin: Floats | float,
        best: Floats | None = None,
    ) -> None:
        self._score, self._margin = score, margin
        self.best: Floats = np.maximum.reduceat(score, starts) if best is None else best
        (self.points,) = (score >= (self.best - margin).repeat(sizes)).nonzero()
        self.begin: Indices = self.points.searchsorted(starts)
        self.end: Indices = self.points.searchsorted(starts + sizes)

    def first(self) -> Indices:
        return self.points[self.begin]

    def last(self) -> Indices:
        return self.points[self.end - 1]

    def lost_by_narrowing(self, factor: Floats) -> Mask:
        """Which stretches would have fewer tied points if the margin shrank by this factor."""
        worst: Floats = np.minimum.reduceat(self._score[self.points], self.begin)
        return worst < self.best - self._margin * factor


class _Block:
    """Some profiles end to end. `x` and `y` are each point's distances from its two stations, in km."""

    def __init__(self, paths: Paths, sizes: Indices) -> None:
        self.paths, self.sizes = paths, sizes
        self.last = sizes.cumsum() - 1
        self.first = self.last - sizes + 1
        self.ends = np.concatenate([self.first, self.last])
        # One allocation, reused step after step: fresh memory costs more than the arithmetic done in it.
        rows: list[Floats] = list(np.empty((4, self.last[-1] + 1)))
        self.y, self.theta_i, self.theta_j, self.spare = rows
        self.x, self.h, self.codes = paths.profiles._lay()
        self.d = self.x[self.last]
        np.subtract(self.d.repeat(sizes), self.x, out=self.y)
        self.hts = self.h[self.first] + paths.htg_m
        self.hrs = self.h[self.last] + paths.hrg_m
        self.narrowing = np.sqrt(paths.lowest_ghz / paths.highest_ghz)
        self.unsettled = np.zeros(sizes.size, bool)

    def survey(self) -> Terms:
        x, h, first = self.x, self.h, self.first
        bulge = 500 / self.paths.ae_km
        theta_td = (self.hrs - self.hts) / self.d - bulge * self.d  # (13)
        self._find_elevations(self._each(bulge))
        theta_max, theta_j_max = (
            np.maximum.reduceat(theta, first) for theta in (self.theta_i, self.theta_j)
        )  # (11), (16)
        trans_horizon = theta_max > theta_td + TIE  # (10): a ray that only grazes is in line of sight

        im, is_clear = self._principal_edge(theta_td)
        ilt = ilr = im  # Table 3
        if trans_horizon.any():
            ilt = np.where(
                trans_horizon, _Peaks(self.theta_i, first, self.sizes, TIE, theta_max).first(), im
            )  # (15)
            ilr = np.where(
                trans_horizon, _Peaks(self.theta_j, first, self.sizes, TIE, theta_j_max).last(), im
            )  # (19)
        it, ir = (im, im) if is_clear.all() else self._secondary_edges(im)
        hst, hsr = self._smooth_earth()
        return measure_zones(x, self.codes, first, self.d) | {
            "d_km": self.d,
            "h0_m": h[first],
            "hn_m": h[self.last],
            "trans_horizon": trans_horizon,
            "theta_td_mrad": theta_td,
            "theta_max_mrad": theta_max,
            "theta_j_max_mrad": theta_j_max,
            "dlt_km": x[ilt],
            "dlr_km": self.d - x[ilr],
            "hst_m": hst,
            "hsr_m": hsr,
            "hm_m": self._roughness(hst, hsr, ilt, ilr),
            "im50": im - first,
            "it50": it - first,
            "ir50": ir - first,
            "has_tx_edge": im > first + 1,
            "has_rx_edge": im < self.last - 1,
            "dm_km": x[im],
            "hp_m": h[im],
            "dt_km": x[it],
            "ht_m": h[it],
            "dr_km": x[ir],
            "hr_m": h[ir],
            "unsettled": self.unsettled,
        }

    def _each(self, values: Floats) -> Floats:
        """One value for each path, spread over its points. Often all are the same, and one serves."""
        return values[0, ...] if (values == values[0]).all() else values.repeat(self.sizes)

    def _find_elevations(self, bulge: Floats) -> None:
        """(12) and (17), in mrad."""
        for theta, antenna_m, range_km in (
            (self.theta_i, self.hts, self.x),
            (self.theta_j, self.hrs, self.y),
        ):
            np.subtract(self.h, self._each(antenna_m), out=theta)
            theta /= range_km
            theta -= np.multiply(bulge, range_km, out=self.spare)
            theta[self.ends] = -np.inf

    def _margin(self, span_km: Floats, rise_m: Floats) -> Floats:
        """The tie in ν as a difference of scores: ν = ζ √(2e-3 span / λ) × score."""
        per_score = np.sqrt(span_km * self.paths.lowest_ghz / 150) / np.hypot(1, 1e-3 * rise_m / span_km)
        margin: Floats = TIE / per_score
        return margin

    def _principal_edge(self, theta_td: Floats) -> tuple[Indices, Mask]:
        """im50 of (31), and whether it costs nothing at any frequency, so that no other edge counts."""
        score = theta_td.repeat(self.sizes)
        np.subtract(self.theta_i, score, out=score)
        score *= np.sqrt(np.divide(self.x, self.y, out=self.spare), out=self.spare)
        score[self.ends] = -np.inf
        margin = self._margin(self.d, self.hrs - self.hts)
        peaks = _Peaks(score, self.first, self.sizes, margin)
        edges = peaks.first()
        if peaks.points.size > edges.size:
            self.unsettled |= peaks.lost_by_narrowing(self.narrowing)
            paths = self.paths
            for k in np.flatnonzero(peaks.end - peaks.begin > 1).tolist():
                tied = peaks.points[peaks.begin[k] : peaks.end[k]] - self.first[k]
                own = slice(self.first[k], self.last[k] + 1)
                profile = Points(self.x[own], self.h[own], self.codes[own])
                edges[k] = self.first[k] + principal_among(tied, profile, paths.htg_m[k], paths.hrg_m[k])
        return edges, peaks.best * TIE < _CLEAR_NU * margin

    def _secondary_edges(self, im: Indices) -> tuple[Indices, Indices]:
        """it50 of (35) and ir50 of (39), in one pass that uses up `theta_j` and `y`.

        Each is the tied point nearest the principal edge. A side with no point gives a place to be ignored.
        """
        dm, hp = self.x[im], self.h[im]
        starts = _interleave(self.first, im)
        sizes = _interleave(im - self.first, self.last - im + 1)
        ray = _interleave(self.theta_i[im], self.theta_j[im])
        margin = _interleave(self._margin(dm, hp - self.hts), self._margin(self.d - dm, self.hrs - hp))

        weight = np.subtract(self.x, dm.repeat(self.sizes), out=self.spare)
        tx_side = weight < 0
        score, range_km = self.theta_j, self.y
        np.copyto(score, self.theta_i, where=tx_side)
        np.copyto(range_km, self.x, where=tx_side)
        np.divide(range_km, np.abs(weight, out=weight), out=weight)
        score -= ray.repeat(sizes)
        score *= np.sqrt(weight, out=weight)
        score[self.ends] = score[im] = -np.inf
        peaks = _Peaks(score, starts, sizes, margin)
        if peaks.points.size > starts.size:
            lost = peaks.lost_by_narrowing(self.narrowing.repeat(2))
            self.unsettled |= lost[::2] | lost[1::2]
        return peaks.last()[::2], peaks.first()[1::2]

    def _smooth_earth(self) -> tuple[Floats, Floats]:
        """hst and hsr: the least-squares line through the ground, kept at or below the ground at each end.

        With the ground linear between points, v1 = 2 ∫ h dx and v2 = 6 ∫ h x dx. Gathered point by point,
        with an end as its own neighbour, they are Σ h (x₊ − x₋) and Σ h (x₊ − x₋)(x₋ + x + x₊).
        """
        x, first, last, d = self.x, self.first, self.last, self.d
        area, arm = self.spare, self.y
        np.subtract(x[2:], x[:-2], out=area[1:-1])
        np.add(x[2:], x[:-2], out=arm[1:-1])
        area[first] = arm[first] = x[first + 1]
        area[last], arm[last] = d - x[last - 1], d + x[last - 1]
        area *= self.h
        arm += x
        arm *= area
        v1, v2 = np.add.reduceat(area, first), np.add.reduceat(arm, first)
        return np.minimum((2 * v1 * d - v2) / d**2, self.h[first]), np.minimum(
            (v2 - v1 * d) / d**2, self.h[last]
        )

    def _roughness(self, hst: Floats, hsr: Floats, ilt: Indices, ilr: Indices) -> Floats:
        """hm: the greatest height over the smooth Earth between the horizons, both included."""
        if np.array_equal(ilt, ilr):
            return np.array(self.h[ilt] - (hsr - hst) / self.d * self.x[ilt] - hst)
        over = ((hsr - hst) / self.d).repeat(self.sizes)
        over *= self.x
        np.subtract(self.h, over, out=over)
        bounds = _interleave(np.minimum(ilt, ilr), np.maximum(ilt, ilr) + 1)
        hm: Floats = np.maximum.reduceat(over, bounds)[::2] - hst
        return hm


def _interleave(even: NDArray[Scalar], odd: NDArray[Scalar]) -> NDArray[Scalar]:
    both = even.repeat(2)
    both[1::2] = odd
    return both
