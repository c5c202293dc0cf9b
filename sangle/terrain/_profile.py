"""The terrain along a great circle, by the fixed sampling rule."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle.terrain._grid import Flags, Floats
from sangle.terrain._hcm import zones
from sangle.terrain._survey import Ground, Survey, count, place
from sangle.terrain._tiles import Tiles

EARTH_RADIUS_KM = 6371.0  # HCM Annex 10, eq. (9)
_PREFERRED_STEP_KM = 0.1
_SAME_PLACE_KM = 1e-6
_ANTIPODE_KM = 1e-3

Position = tuple[float, float]  # latitude and longitude, in degrees


@dataclass(frozen=True, kw_only=True, eq=False)
class TerrainProfile:
    """The ground from the transmitter (first point) to the receiver (last)."""

    distance_km: Floats
    height_m: Floats
    """Above sea level."""
    zone: NDArray[np.str_]
    """At each point "A1" (coastal land), "A2" (inland) or "B" (sea)."""
    latitude_deg: float | None
    """Of the middle of the path. None only for a profile file that does not state it."""
    step_km: float | None
    """None only for a profile file whose steps are uneven."""
    assumptions: tuple[str, ...] = ()
    """A sentence for each thing that was assumed for lack of data."""
    files: tuple[str, ...] = ()
    """The files that were read."""


def _direction(position: Position) -> Floats:
    latitude, longitude = map(math.radians, position)
    level = math.cos(latitude)
    return np.array([level * math.cos(longitude), level * math.sin(longitude), math.sin(latitude)])


class GreatCircle:
    """The shorter arc between two places."""

    def __init__(self, start: Position, end: Position) -> None:
        self._start, self._end = _direction(start), _direction(end)
        # Eq. (9), in a form that keeps its digits on short paths.
        self._angle = 2 * math.atan2(math.dist(self._start, self._end), math.dist(self._start, -self._end))
        self.length_km = EARTH_RADIUS_KM * self._angle
        if self.length_km < _SAME_PLACE_KM:
            raise ValueError(f"The two ends of the path are the same place, {place(*start)}.")
        if math.pi * EARTH_RADIUS_KM - self.length_km < _ANTIPODE_KM:
            raise ValueError(
                f"The ends of the path, {place(*start)} and {place(*end)}, are antipodal: "
                "every great circle through one passes through the other."
            )

    def at(self, fraction: Floats) -> tuple[Floats, Floats]:
        """Latitudes and longitudes at fractions of the way."""
        x, y, z = np.outer(self._start, np.sin((1 - fraction) * self._angle)) + np.outer(
            self._end, np.sin(fraction * self._angle)
        )
        return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))

    @property
    def mid_latitude_deg(self) -> float:
        x, y, z = self._start + self._end
        return math.degrees(math.atan2(z, math.hypot(x, y)))


def bridge_voids(distance_km: Floats, height_m: Floats) -> tuple[Floats, str]:
    """Replace NaN by straight lines along the path, level at its ends, and say what was done."""
    void = np.isnan(height_m)
    if void.all():
        raise ValueError("Every point of the profile is void, so there is nothing to fill the voids from.")
    filled_m = np.where(void, np.interp(distance_km, distance_km[~void], height_m[~void]), height_m)
    anchors_km = np.concatenate((distance_km[:1], distance_km[~void], distance_km[-1:]))
    gap = np.unique(np.cumsum(~void)[void])
    widest_km = (anchors_km[gap + 1] - anchors_km[gap]).max()
    note = (
        f"Voids at {count(int(void.sum()), void.size)} were filled by straight lines along the path; "
        f"the widest gap is {widest_km:.2f} km."
    )
    if void[0] or void[-1]:
        note += " A station stands on a void, and was given the nearest known height."
    return filled_m, note


def _zones(
    morphology: Tiles | None, survey: Survey, latitude_deg: Floats, longitude_deg: Floats, sea: Flags
) -> tuple[NDArray[np.str_], Flags]:
    """The zones, and which of them are only assumed to be inland."""
    zone = np.full(sea.size, "A2")
    unknown = ~sea
    for piece in morphology.sample(latitude_deg, longitude_deg) if morphology else ():
        known = ~np.isnan(piece.values)
        zone[piece.points[known]] = zones(piece.values[known])
        unknown[piece.points[known]] = False
        survey.files[str(piece.path)] = None
    zone[sea] = "B"
    return zone, unknown


def inland_note(unknown: Flags, height_m: Floats) -> str:
    which = "Every point was" if unknown.all() else f"{count(int(unknown.sum()), unknown.size)} were"
    note = f"{which} taken as inland (zone A2), for lack of zone data."
    if at_sea_level := int((unknown & (height_m == 0)).sum()):
        note += f" That includes {at_sea_level:,} at 0 m, which may be sea."
    return note


def take_profile(ground: Ground, morphology: Tiles | None, tx: Position, rx: Position) -> TerrainProfile:
    # Working from the same end whichever transmits makes the reversed path the same to the last bit.
    start, end = sorted((tx, rx))
    from_tx = slice(None, None, 1 if start == tx else -1)
    circle = GreatCircle(start, end)
    steps = max(2, round(circle.length_km / _PREFERRED_STEP_KM))
    fraction = np.arange(steps + 1) / steps
    distance_km = fraction * circle.length_km
    latitude_deg, longitude_deg = circle.at(fraction)
    (latitude_deg[0], longitude_deg[0]), (latitude_deg[-1], longitude_deg[-1]) = start, end

    survey = Survey(ground)
    height_m, sea = survey.read(latitude_deg, longitude_deg, distance_km[from_tx])
    survey.check(start="the transmitter")
    notes = survey.assumptions()
    zone, unknown = _zones(morphology, survey, latitude_deg, longitude_deg, sea)
    zone_notes = [inland_note(unknown, height_m)] if unknown.any() else []
    if survey.void.points:
        height_m, note = bridge_voids(distance_km, height_m)
        notes.append(f"{note} The first is at {survey.void.place}.")
    return TerrainProfile(
        distance_km=distance_km,
        height_m=height_m[from_tx].copy(),
        zone=zone[from_tx].copy(),
        latitude_deg=circle.mid_latitude_deg,
        step_km=circle.length_km / steps,
        assumptions=(*notes, *zone_notes),
        files=tuple(survey.files),
    )
