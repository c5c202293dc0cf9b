"""Separation from the geostationary orbit (ITU-R SF.765, 1992), with seven optional changes of method.

Usage: python descendant.py [all | CHANGE ...] < stations.csv

With no change it follows the 1992 calculation in double precision. Angles are in radians, heights in km.
"""

import csv
import math
import sys
from collections.abc import Callable
from typing import NamedTuple

CHANGES = frozenset(
    {"coarse_high", "sphere", "fine_step", "zone1_fallback", "zone3_fallback", "refine_2b", "abs_azimuth"}
)
INPUTS = ("f_ghz", "lat_d", "lat_m", "lat_s", "a0_deg", "e0_deg", "h0_m", "h1_m")
DEGREE = math.pi / 180
EARTH_KM = 6370.0
ORBIT_RATIO = 6.63
HIGH_BEAM = 0.3
LARGEST = 1.7e38
MOST_STEPS = 1_000_000


class Solution(NamedTuple):
    """The zone, the decision flag, the separation angle and the power limit."""

    zone: str
    kf: int
    sa_rad: float
    eirp_dbw: float


def divide(top: float, bottom: float) -> float:
    """Divide, giving a very large number where the divisor is zero."""
    return top / bottom if bottom else math.copysign(LARGEST, top)


def strong_bending(deg: float, km: float) -> float:
    """Return the greatest refraction of a ray that leaves at `deg` degrees."""
    constant = 0.7885809 + 0.175963 * km + 0.025162 * km**2
    linear = 0.549056 + 0.0744484 * km + 0.010165 * km**2
    return divide(DEGREE, constant + deg * linear + deg**2 * (0.0187029 + 0.0143814 * km))


def weak_bending(deg: float, km: float) -> float:
    """Return the least refraction of a ray that leaves at `deg` degrees."""
    constant = 1.755698 + 0.313461 * km
    linear = 0.815022 + 0.109154 * km
    return divide(DEGREE, constant + deg * linear + deg**2 * (0.0295668 + 0.0185682 * km))


def horizon_dip(site_km: float, horizon_km: float, surface: float, lapse: float) -> float:
    """Return the elevation of the horizon in an exponential atmosphere."""
    low, high = (
        (EARTH_KM + h) * (1 + surface * 1e-6 * (1 + lapse / surface) ** h) for h in (horizon_km, site_km)
    )
    return -math.acos(low / high)


class Arc(NamedTuple):
    """The orbit as one station sees it through one atmosphere."""

    latitude: float
    km: float
    bending: Callable[[float, float], float]
    dip: float

    def central_angle(self, elevation: float) -> float:
        """Return the angle at the Earth's centre from the station to where a ray meets the orbit shell."""
        geometric = elevation - self.bending(elevation / DEGREE, self.km)
        return math.acos(math.cos(geometric) / ORBIT_RATIO) - geometric

    def reaches(self, elevation: float) -> bool:
        """Say whether the orbit rises this high."""
        return self.central_angle(elevation) >= self.latitude

    def azimuth(self, elevation: float) -> float:
        """Return the orbit's azimuth at this elevation."""
        return math.acos(divide(math.tan(self.latitude), math.tan(self.central_angle(elevation))))

    def offset(self, azimuth: float, elevation: float) -> float:
        """Return the latitude at which a ray meets the orbit shell: negative under the orbit."""
        angle, lat = self.central_angle(elevation), self.latitude
        return math.asin(
            math.sin(lat) * math.cos(angle) - math.cos(lat) * math.sin(angle) * math.cos(azimuth)
        )


class Beam(NamedTuple):
    """A beam, the margin it must keep, and the unit normal (up, across) to the orbit where it sets."""

    azimuth: float
    elevation: float
    margin: float
    up: float
    across: float
    changes: frozenset[str]

    def distance(self, arc: Arc, elevation: float) -> float:
        """Return the distance to the point of the orbit at this elevation."""
        rise, turn = elevation - self.elevation, arc.azimuth(elevation) - self.azimuth
        if "sphere" not in self.changes:
            return math.hypot(rise, turn)
        shrink = math.cos(elevation) * math.cos(self.elevation)
        return 2 * math.asin(math.sqrt(math.sin(rise / 2) ** 2 + shrink * math.sin(turn / 2) ** 2))

    def refine(self, arc: Arc, estimate: float, elevation: float) -> float:
        """Improve a small estimate. A large one stands as it is."""
        limit = (2 if "refine_2b" in self.changes else 1.5) * self.margin
        return estimate if estimate >= limit else self.walk(arc, elevation)

    def walk(self, arc: Arc, elevation: float) -> float:
        """Walk along the orbit from this elevation while the distance falls."""
        step = self.across * self.margin / (200 if "fine_step" in self.changes else 60)
        for _ in range(MOST_STEPS):
            if arc.reaches(elevation):
                break
            elevation -= step
        else:
            raise ValueError("the search does not end")
        best = self.distance(arc, elevation)
        if arc.reaches(elevation + step) and (trial := self.distance(arc, elevation + step)) <= best:
            while True:
                best, elevation = trial, elevation + step
                if (
                    not arc.reaches(elevation + step)
                    or (trial := self.distance(arc, elevation + step)) >= best
                ):
                    return best
        while elevation > arc.dip:
            elevation = max(elevation - step, arc.dip)
            if (trial := self.distance(arc, elevation)) >= best:
                break
            best = trial
        return best

    def wants_scan(self, arc: Arc) -> bool:
        """Say whether the first estimate comes from a scan of the whole orbit."""
        return "coarse_high" in self.changes and self.elevation > HIGH_BEAM and arc.reaches(arc.dip)

    def scan(self, arc: Arc) -> float:
        """Try the orbit at each degree above the horizon, and walk from the nearest unless it is far."""
        elevations = (arc.dip + n * DEGREE for n in range(95))
        gap, start = min((self.distance(arc, e), e) for e in elevations if arc.reaches(e))
        return gap if gap > 15 * DEGREE else self.walk(arc, start)

    def from_below(self, arc: Arc) -> float:
        """Return the separation in zone 1."""
        if self.wants_scan(arc):
            return self.scan(arc)
        here = arc.offset(self.azimuth, self.elevation)
        probe = arc.offset(self.azimuth + self.across * self.margin, self.elevation + self.up * self.margin)
        guess = divide(self.margin * here, here - probe)
        if "zone1_fallback" in self.changes:
            if not 0 <= guess <= 0.5:
                guess = arc.azimuth(arc.dip) - self.azimuth
        elif guess > 1:
            guess = -here
        return self.refine(arc, guess, self.elevation + self.up * guess)

    def from_above(self, arc: Arc) -> float:
        """Return the separation in zone 3."""
        if self.wants_scan(arc):
            return self.scan(arc)
        here = arc.offset(self.azimuth, self.elevation)
        low = self.elevation - self.up * self.margin
        if low >= arc.dip:
            guess = divide(
                self.margin * here, here - arc.offset(self.azimuth - self.across * self.margin, low)
            )
            if "zone3_fallback" in self.changes and not 0 <= guess <= 0.1:
                guess = here
            return self.refine(arc, guess, max(self.elevation - self.up * guess, arc.dip))
        reach = divide(self.elevation - arc.dip, self.up)
        change = here - arc.offset(self.azimuth - reach * self.across, arc.dip)
        if "zone3_fallback" in self.changes and abs(change) <= DEGREE:
            guess = math.hypot(self.azimuth - arc.azimuth(arc.dip), self.elevation - arc.dip)
            return self.refine(arc, guess, arc.dip)
        guess = here if abs(change) <= 0.001 * DEGREE else reach * here / change
        return self.refine(arc, guess, self.elevation - self.up * guess)

    def from_ground(self, arc: Arc) -> float:
        """Return the separation in zone 5."""
        depth = divide(arc.dip - self.elevation, self.up)
        azimuth = self.azimuth + depth * self.across
        edge = arc.offset(azimuth, arc.dip)
        probe = arc.offset(azimuth + self.across * self.margin, arc.dip + self.up * self.margin)
        guess = depth + divide(self.margin * edge, edge - probe)
        if guess > 1:
            guess = depth - edge
        return self.refine(arc, guess, self.elevation + self.up * guess)

    def separation(self, strong: Arc, weak: Arc) -> tuple[int, float]:
        """Return the zone and the angle. Zone 0 is a beam dismissed early, whose angle is a lower bound."""
        strong_end, weak_end = strong.azimuth(strong.dip), weak.azimuth(weak.dip)
        x1, y1 = self.azimuth - strong_end, self.elevation - strong.dip
        x2, y2 = self.azimuth - weak_end, self.elevation - weak.dip
        dx, dy = strong_end - weak_end, strong.dip - weak.dip
        if self.azimuth >= strong_end + self.margin:
            return 0, x1
        if self.elevation <= weak.dip - self.margin:
            return 0, -y2
        if (x1 >= 0 and y1 >= 0) or (x1 < 0 <= x2 and dy * x1 <= y1 * dx) or x2 < 0 <= y2:
            if weak.offset(self.azimuth, self.elevation) < 0:
                return 1, self.from_below(weak)
            if strong.offset(self.azimuth, self.elevation) <= 0:
                return 2, 0.0
            if self.up * x1 < self.across * y1:
                return 3, self.from_above(strong)
            return 4, math.hypot(x1, y1)
        if self.up * x2 < self.across * y2:
            return 5, self.from_ground(weak)
        if dy * y2 + dx * x2 < 0:
            return 6, self.refine(weak, math.hypot(x2, y2), weak.dip)
        if dy * y1 + dx * x1 < 0:
            return 7, divide(dy * x1 - y1 * dx, math.hypot(dx, dy))
        return 8, math.hypot(x1, y1)


def power_limit(f_ghz: float, angle: float) -> float:
    """Return the greatest e.i.r.p. in dBW."""
    return 55.0 if f_ghz > 10 else min(55.0, max(47.0, 47 + 8 * (angle / DEGREE - 0.5)))


def solve(
    f_ghz: float,
    lat_d: float,
    lat_m: float,
    lat_s: float,
    a0_deg: float,
    e0_deg: float,
    h0_m: float,
    h1_m: float,
    changes: frozenset[str] = frozenset(),
) -> Solution:
    """Solve one station. Raise ValueError for input that is refused or has no solution."""
    if not 1 <= f_ghz <= 15:
        raise ValueError("frequency outside 1 to 15 GHz")
    if h1_m > h0_m:
        raise ValueError("horizon above the station")
    margin = (2 if f_ghz <= 10 else 1.5) * DEGREE
    latitude = abs(lat_d + lat_m / 60 + lat_s / 3600) * DEGREE
    azimuth = (abs(a0_deg) if "abs_azimuth" in changes else a0_deg) * DEGREE
    km = h0_m / 1000
    strong = Arc(latitude, km, strong_bending, horizon_dip(km, h1_m / 1000, 400, -68))
    weak = Arc(latitude, km, weak_bending, horizon_dip(km, h1_m / 1000, 250, -30))
    up = math.sin(latitude) / math.hypot(1 - 1 / ORBIT_RATIO**2, math.sin(latitude) / ORBIT_RATIO)
    if up > 1:
        return Solution("PRELIM", 3, 0.0, power_limit(f_ghz, 0.0))
    zone, angle = Beam(azimuth, e0_deg * DEGREE, margin, up, math.sqrt(1 - up**2), changes).separation(
        strong, weak
    )
    flag = {0: 2, 2: 0}.get(zone, 1 if angle >= margin else -2)
    return Solution(f"ZONE {zone}" if zone else "PRELIM", flag, angle, power_limit(f_ghz, angle))


def main(words: list[str]) -> None:
    """Solve each station on standard input."""
    if unknown := set(words) - CHANGES - {"all"}:
        sys.exit(f"unknown change: {', '.join(sorted(unknown))}")
    changes = CHANGES if "all" in words else frozenset(words)
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow([*INPUTS, *Solution._fields, "error"])
    for row in csv.DictReader(sys.stdin, restval=""):
        typed = [row[name] for name in INPUTS]
        try:
            table.writerow([*typed, *solve(*map(float, typed), changes=changes), ""])
        except (ValueError, ArithmeticError) as problem:
            table.writerow([*typed, "", "", "", "", problem])


if __name__ == "__main__":
    main(sys.argv[1:])
