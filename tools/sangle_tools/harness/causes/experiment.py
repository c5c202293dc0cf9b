"""The method of Annex 2 with a switch on each approximation.

With none mended it must give what `port64` gives, and with all mended the exact separation. It calls neither,
so an audit that checks both ends has tested its own explanation.
"""

import math
from collections.abc import Collection
from enum import StrEnum

import numpy as np

from sangle_tools.harness.answer import Answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.causes import nearest
from sangle_tools.harness.causes.nearest import Distance, Point
from sangle_tools.harness.sky import Curve, Sky

_MOST_STEPS = 20_000
_HUGE = 1.7e38


class Cause(StrEnum):
    RUN_TIME_ERROR = "run-time error"
    PRECISION = "precision"
    STEP_SIZE = "step size"
    FLAT_DISTANCE = "flat distance"
    WRONG_CURVE = "wrong curve searched"
    UNREFINED_ESTIMATE = "unrefined estimate"
    FALSE_BOUND = "false bound"
    VISIBILITY = "visibility"
    LATITUDE_SIGN = "latitude sign"


# From the inside out. A short cut that skips the search hides the search's faults; so those are mended
# first, where they change nothing, and the short cut is blamed for the whole of what it did.
SWITCHES = tuple(Cause)[2:]


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.copysign(_HUGE, top)


class Experiment:
    """One case. Searches are remembered, so that a switch which changes nothing costs nothing."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._b = math.radians(case.required_deg)
        self._beam = (math.radians(float(case.a0_deg)), math.radians(float(case.e0_deg)))
        self._sites: dict[Sky, Sky] = {}
        self._found: dict[tuple[object, ...], float] = {}

    def answer(self, mended: Collection[Cause]) -> Answer:
        with np.errstate(all="ignore"):  # past the pole of τmax the program's own numbers are wild
            separation_rad, at_least = self._separation(mended)
        separation_deg = None if separation_rad is None else math.degrees(separation_rad)
        if float(self._case.f_ghz) > 10:
            eirp_dbw = 55.0
        elif separation_deg is None:  # the program reads an SA that it has not set
            eirp_dbw = 55.0 if Cause.VISIBILITY in mended else 47.0
        else:
            eirp_dbw = min(max(47 + 8 * (separation_deg - 0.5), 47.0), 55.0)
        return Answer(separation_deg, eirp_dbw, at_least)

    def _separation(self, mended: Collection[Cause]) -> tuple[float | None, bool]:
        case, (a0, e0), b = self._case, self._beam, self._b
        latitude_deg = case.latitude_deg if Cause.LATITUDE_SIGN in mended else case.typed_latitude_deg
        site = Sky.at(
            latitude_deg, float(case.h0_m), float(case.h1_m), off_the_pole=Cause.VISIBILITY in mended
        )
        site = self._sites.setdefault(site, site)
        if not site.gso_max.rises if Cause.VISIBILITY in mended else site.alpha > 1:
            return None, False
        if Cause.FALSE_BOUND not in mended:  # §2.1
            if a0 >= site.gso_max.foot[0] + b:
                return a0 - site.gso_max.foot[0], True
            if e0 <= site.gso_min.horizon_rad - b:
                return site.gso_min.horizon_rad - e0, True
        distance = nearest.note_4_angle if Cause.FLAT_DISTANCE in mended else nearest.flat_distance
        zone = self._zone(site)
        if zone in (1, 3, 5, 6):
            estimate_rad, start_rad = self._estimate(site, zone)
            if estimate_rad >= 1.5 * b and Cause.UNREFINED_ESTIMATE not in mended:
                return estimate_rad, False
        if Cause.WRONG_CURVE in mended:
            return self._to_band(site, distance), False
        if zone == 2:
            return 0.0, False
        if zone in (4, 8):
            return float(distance(self._beam, *site.gso_max.foot)), False
        if zone == 7:
            return nearest.on_line(self._beam, distance, site.gso_max.foot, site.gso_min.foot), False
        curve = site.gso_max if zone == 3 else site.gso_min
        if Cause.STEP_SIZE in mended:
            return self._to_curve(self._beam, distance, curve), False
        return self._walk(curve, distance, start_rad, site.beta * b / 60), False

    def _zone(self, site: Sky) -> int:
        """§2.2."""
        (a0, e0), (a1, e1), (a2, e2) = self._beam, site.gso_max.foot, site.gso_min.foot
        over_line = (e1 - e2) * (a0 - a1) <= (e0 - e1) * (a1 - a2)
        if (a1 <= a0 and e1 <= e0) or (a2 <= a0 < a1 and over_line) or (a0 < a2 and e2 <= e0):
            if site.gso_min.offset_rad(a0, e0) < 0:
                return 1
            if site.gso_max.offset_rad(a0, e0) <= 0:
                return 2
            return 3 if site.alpha * (a0 - a1) < site.beta * (e0 - e1) else 4
        if site.alpha * (a0 - a2) < site.beta * (e0 - e2):
            return 5
        if (e1 - e2) * (e0 - e2) + (a1 - a2) * (a0 - a2) < 0:
            return 6
        return 7 if (e1 - e2) * (e0 - e1) + (a1 - a2) * (a0 - a1) < 0 else 8

    def _estimate(self, site: Sky, zone: int) -> tuple[float, float]:
        """§3: a first separation, and the elevation at which the search starts."""
        (a0, e0), b, alpha, beta = self._beam, self._b, site.alpha, site.beta
        curve = site.gso_max if zone == 3 else site.gso_min
        horizon = curve.horizon_rad
        if zone == 6:
            return float(nearest.flat_distance(self._beam, *curve.foot)), horizon
        if zone == 3:
            here = curve.offset_rad(a0, e0)
            if e0 - alpha * b >= horizon:
                estimate = _ratio(b * here, here - curve.offset_rad(a0 - beta * b, e0 - alpha * b))
                return estimate, max(e0 - alpha * estimate, horizon)
            fall = here - curve.offset_rad(a0 - _ratio((e0 - horizon) * beta, alpha), horizon)
            estimate = here if abs(fall) <= math.radians(0.001) else _ratio(e0 - horizon, alpha) * here / fall
            return estimate, e0 - alpha * estimate
        climb, a, e = 0.0, a0, e0
        if zone == 5:  # first up to the horizon, along the normal to the orbit
            climb, a, e = _ratio(horizon - e0, alpha), a0 + _ratio((horizon - e0) * beta, alpha), horizon
        here = curve.offset_rad(a, e)
        estimate = climb + _ratio(b * here, here - curve.offset_rad(a + beta * b, e + alpha * b))
        estimate = climb - here if estimate > 1 else estimate
        return estimate, e0 + alpha * estimate

    def _walk(self, curve: Curve, distance: Distance, start_rad: float, step_rad: float) -> float:
        """§4 as the program does it: equal steps of elevation, for as long as the distance falls."""

        def at(elevation_rad: float) -> float:
            return float(distance(self._beam, curve.azimuth_rad(elevation_rad), elevation_rad))

        place, steps = start_rad, iter(range(_MOST_STEPS))
        while curve.is_over_top(place) and next(steps, None) is not None:
            place -= step_rad
        best = at(place)
        if curve.is_over_top(place + step_rad) or at(place + step_rad) > best:
            step_rad = -step_rad
        for _ in steps:
            if curve.is_over_top(place + step_rad) if step_rad > 0 else place <= curve.horizon_rad:
                break
            place = place + step_rad if step_rad > 0 else max(place + step_rad, curve.horizon_rad)
            if not at(place) < best:
                break
            best = at(place)
        return best

    def _to_curve(self, beam: Point, distance: Distance, curve: Curve) -> float:
        if (beam, distance, curve) not in self._found:
            self._found[beam, distance, curve] = nearest.on_curve(beam, distance, curve)
        return self._found[beam, distance, curve]

    def _to_band(self, site: Sky, distance: Distance) -> float:
        """Every edge: both curves, the line from H1 to H2, and the meridian between the tops."""
        beam = (math.radians(self._case.a_deg), self._beam[1])
        if site.contains(*beam):
            return 0.0
        curves = (site.gso_max, site.gso_min)
        if (distance, site) not in self._found:
            lines = ([curve.foot for curve in curves], [(0.0, curve.top_rad) for curve in curves])
            self._found[distance, site] = min(nearest.on_line(beam, distance, *ends) for ends in lines)
        to_curves = [self._to_curve(beam, distance, curve) for curve in curves if curve.rises]
        return min([self._found[distance, site], *to_curves])
