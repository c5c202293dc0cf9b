"""The last step for every profile, from terrain or from a file: judge its heights, bridge it, and say so."""

from collections.abc import Iterator

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M
from sangle.pathloss._climate import SEA
from sangle.pathloss._types import Codes
from sangle.terrain._circle import place
from sangle.terrain._grid import Flags, Floats, points_of, runs
from sangle.terrain._notes import Assumption, assumed, doubted
from sangle.terrain._track import (
    COLLAR,
    DEEP,
    IMPOSSIBLE,
    INVENTED,
    LEVELLED,
    MISSING,
    VOID,
    ZERO_LAND,
    Track,
)
from sangle.terrain.sea._mask import INTERIOR, SHORE
from sangle.terrain.sea._zones import Zoning, zone_notes

ALL_VOID = "Every point of the profile is void, so there is nothing to fill the voids from."
_DEEP_M = -20  # polders and the noise of SRTM along coasts stay above this
_DEEP_UNPLACED_M = -35  # and with no positions to tell by, so does the Caspian
# The voids that radar leaves in mountains are narrower than this, and a smaller share of any but short paths.
_WIDE_GAP_KM, _LARGE_SHARE, _LEAST_INVENTED_KM = 2, 1 / 3, 1.5
# A cliff rises by this much within two steps, far from the sea and near it, and the ground stays up there.
_INLAND_CLIFF_M, _COASTAL_CLIFF_M, _CLIFF_KM = 30, 100, 0.5
_PLATEAU = np.array([2, 3, 4])[:, None]


def mark_heights(track: Track, height_m: Floats) -> None:
    deep_m = _DEEP_M if track.is_placed else _DEEP_UNPLACED_M
    if not (height_m.min() >= deep_m and height_m.max() <= HIGHEST_HEIGHT_M):
        points = np.flatnonzero(~((height_m >= deep_m) & (height_m <= HIGHEST_HEIGHT_M)))
        odd_m = height_m[points]
        track.marks[points[np.isnan(odd_m)]] |= VOID
        track.marks[points[odd_m < deep_m]] |= DEEP
        track.marks[points[(odd_m < LOWEST_HEIGHT_M) | (odd_m > HIGHEST_HEIGHT_M)]] |= IMPOSSIBLE


def bridge(track: Track, height_m: Floats, void: Flags, *, is_even: bool = False) -> None:
    """Fill voids with straight lines, level at the ends of a path, which must have a height somewhere.

    Even steps are counted, not measured, so that a reversed path is the same to the last bit.
    """
    begin, end = runs(void, track.first)
    (first, last), points, sizes = track.ends_of(begin), points_of(begin, end), end - begin
    left, right = np.where(begin > first, begin - 1, end), np.where(end <= last, end, begin - 1)
    along = [left.repeat(sizes), points, right.repeat(sizes)]
    before_m, after_m = height_m[along[0]], height_m[along[2]]
    behind, ahead = np.abs(np.diff(along if is_even else track.distance_km[np.array(along)], axis=0))
    line_m = (before_m * ahead + after_m * behind) / (ahead + behind)
    height_m[points] = np.where(before_m == after_m, before_m, line_m)

    path, distance_km = track.path_of(begin), track.distance_km
    gap_km = distance_km[np.minimum(end, last)] - distance_km[np.maximum(begin - 1, first)]
    invented_km = track.lengths_km(points)[path]
    much = invented_km > np.maximum(
        _LARGE_SHARE * (distance_km[last] - distance_km[first]), _LEAST_INVENTED_KM
    )
    much |= gap_km > _WIDE_GAP_KM
    track.marks[points_of(begin[much], end[much])] |= INVENTED


def _mark_collars(track: Track, height_m: Floats, codes: Codes) -> None:
    """A file that was clipped or reprojected is often padded with zeros that it does not declare as voids."""
    zero = (height_m == 0) & (codes != SEA)
    if not zero.any():
        return
    begin, end = runs(zero & (track.places < SHORE) & ~track.marked(MISSING | VOID | ZERO_LAND), track.first)
    first, last = track.ends_of(begin)
    under_cliff = np.zeros(begin.size, bool)
    for edge, outwards in ((begin, -1), (end - 1, 1)):
        beyond = np.clip(edge + outwards * _PLATEAU, first, last)
        is_inland = (track.places[edge] == INTERIOR) & track.is_placed
        is_high = height_m[beyond].min(axis=0) > np.where(is_inland, _INLAND_CLIFF_M, _COASTAL_CLIFF_M)
        under_cliff |= is_high & (np.abs(track.distance_km[beyond[0]] - track.distance_km[edge]) <= _CLIFF_KM)
    track.marks[points_of(begin[under_cliff], end[under_cliff])] |= COLLAR


def finish(track: Track, height_m: Floats, zoning: Zoning, stated: Codes | None) -> Codes:
    """The zones of some profiles whose voids are bridged. What is doubtful is marked."""
    codes = zoning.codes(track, height_m, stated)
    _mark_collars(track, height_m, codes)
    return codes


def levelled_note(count: int, points: int) -> Assumption:
    return assumed(
        "The sea was put at 0 m at {count:,} of {points:,} points, for a sea floor or a void in the heights.",
        count=count,
        points=points,
    )


def deep_note(lowest_m: float) -> Assumption:
    return doubted(
        "The ground goes down to {lowest_m:.0f} m, which was taken as the surface, not the floor of a sea or "
        "a lake.",
        lowest_m=lowest_m,
    )


def void_note(track: Track, void: Flags) -> Assumption:
    begin, end = runs(void, track.first)
    gaps_km = track.distance_km[np.minimum(end, void.size - 1)] - track.distance_km[np.maximum(begin - 1, 0)]
    figures = {"count": int(void.sum()), "points": void.size, "gap_km": float(gaps_km.max())}
    is_much = bool(track.marked(INVENTED).any())
    wording = (
        "Voids at {count:,} of {points:,} points were filled by straight lines along the path; the widest "
        "gap is {gap_km:.2f} km."
    )
    wording += " A station stands on a void, and was given the nearest known height." * bool(
        void[0] | void[-1]
    )
    wording += " So much invented ground may hide a ridge: add terrain that covers it." * is_much
    if track.is_placed:
        where = place(track.latitude_deg[begin[0]], track.longitude_deg[begin[0]])
        return Assumption(wording + " The first is at {where}.", figures | {"where": where}, is_much)
    return Assumption(wording, figures, is_much)


def finish_notes(track: Track, height_m: Floats, zoning: Zoning) -> Iterator[Assumption]:
    """What the marks of one finished profile mean."""
    present = np.bitwise_or.reduce(track.marks)
    if present & LEVELLED:
        yield levelled_note(int(track.marked(LEVELLED).sum()), height_m.size)
    if present & VOID:
        yield void_note(track, track.marked(VOID))
    if present & DEEP:
        yield deep_note(float(height_m.min()))
    if present & COLLAR:
        yield doubted(
            "The ground drops by a cliff to exactly 0 m on {km:,.1f} km, from {start_km:,.1f} km along the "
            "path, and was taken as it stands. The zeros may be padding beyond the edge of a survey: if so, "
            "declare 0 as nodata, or give other heights.",
            km=track.longest_km(COLLAR),
            start_km=float(track.distance_km[track.marked(COLLAR).argmax()]),
        )
    yield from zone_notes(track, height_m, zoning.path)
