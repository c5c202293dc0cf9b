"""Clearance of a fixed link from the geostationary orbit, by the 1992 method of ITU-R SF.765."""

from dataclasses import dataclass
from math import acos, asin, cos, degrees, hypot, radians, sin, sqrt, tan

EARTH_RADIUS_KM = 6370.0
ORBIT_RADII = 6.63


@dataclass(frozen=True)
class Assessment:
    """The result for one link. The angle and the power are None where the orbit cannot be seen."""

    off_orbit_deg: float | None
    required_deg: float
    is_lower_bound: bool
    meets_clearance: bool
    power_cap_dbw: float | None
    sector: int


@dataclass(frozen=True)
class _Atmosphere:
    """A refractivity profile, and its bending fit by power of elevation (rows) and of altitude (columns)."""

    refractivity: float
    gradient: float
    fit: tuple[tuple[float, ...], ...]

    def index(self, km: float) -> float:
        return 1 + self.refractivity * 1e-6 * (1 + self.gradient / self.refractivity) ** km

    def bending(self, tilt: float, km: float) -> float:
        terms = (c * degrees(tilt) ** i * km**j for i, row in enumerate(self.fit) for j, c in enumerate(row))
        return radians(1 / sum(terms))


_HUMID = _Atmosphere(
    400, -68, ((0.7885809, 0.175963, 0.025162), (0.549056, 0.0744484, 0.010165), (0.0187029, 0.0143814))
)
_DRY = _Atmosphere(250, -30, ((1.755698, 0.313461), (0.815022, 0.109154), (0.0295668, 0.0185682)))


class _Track:
    """The apparent orbit in one atmosphere. A direction is azimuth + j elevation, in radians."""

    def __init__(self, air: _Atmosphere, latitude: float, site_km: float, horizon_km: float) -> None:
        self.air, self.latitude, self.site_km = air, latitude, site_km
        grazing, site = ((EARTH_RADIUS_KM + km) * air.index(km) for km in (horizon_km, site_km))
        self.end = self.point(-acos(min(1.0, grazing / site)))

    def span(self, tilt: float) -> float:
        unbent = tilt - self.air.bending(tilt, self.site_km)
        return acos(cos(unbent) / ORBIT_RADII) - unbent

    def rises_to(self, tilt: float) -> bool:
        return self.span(tilt) >= self.latitude

    def point(self, tilt: float) -> complex:
        return complex(acos(tan(self.latitude) / tan(self.span(tilt))), tilt)

    def side(self, ray: complex) -> float:
        """Return a signed measure of the miss: negative under the track, positive over it."""
        span = self.span(ray.imag)
        return asin(sin(self.latitude) * cos(span) - cos(self.latitude) * sin(span) * cos(ray.real))

    def nearest(self, beam: complex, tilt: float, step: float) -> float:
        """Return the least distance met on a walk along the track that starts at this tilt."""
        while not self.rises_to(tilt):
            tilt -= step
        best = abs(self.point(tilt) - beam)
        if self.rises_to(tilt + step) and (gap := abs(self.point(tilt + step) - beam)) <= best:
            while True:
                best, tilt = gap, tilt + step
                if not self.rises_to(tilt + step) or (gap := abs(self.point(tilt + step) - beam)) >= best:
                    return best
        while tilt > self.end.imag:
            tilt = max(tilt - step, self.end.imag)
            if (gap := abs(self.point(tilt) - beam)) >= best:
                break
            best = gap
        return best


def _separation(
    beam: complex, humid: _Track, dry: _Track, normal: complex, margin: float
) -> tuple[int, float]:
    """Return the sector (0 for a beam dismissed early) and the angle in radians."""

    def settle(track: _Track, guess: float, tilt: float) -> float:
        return guess if guess >= 1.5 * margin else track.nearest(beam, tilt, normal.real * margin / 60)

    def secant(track: _Track, start: complex, sense: int) -> float:
        return margin * track.side(start) / (track.side(start) - track.side(start + sense * margin * normal))

    outer, inner, edge = beam - humid.end, beam - dry.end, humid.end - dry.end
    if outer.real >= margin:
        return 0, outer.real
    if inner.imag <= -margin:
        return 0, -inner.imag

    under_edge = edge.imag * outer.real - outer.imag * edge.real
    in_the_sky = (
        (outer.real >= 0 and outer.imag >= 0)
        or (outer.real < 0 <= inner.real and under_edge <= 0)
        or inner.real < 0 <= inner.imag
    )
    if in_the_sky:
        if dry.side(beam) < 0:
            guess = secant(dry, beam, 1)
            if guess > 1:
                guess = -dry.side(beam)
            return 1, settle(dry, guess, beam.imag + normal.imag * guess)
        if (miss := humid.side(beam)) <= 0:
            return 2, 0.0
        if normal.imag * outer.real >= normal.real * outer.imag:
            return 4, abs(outer)
        if beam.imag - normal.imag * margin >= humid.end.imag:
            guess = secant(humid, beam, -1)
            return 3, settle(humid, guess, max(beam.imag - normal.imag * guess, humid.end.imag))
        reach = outer.imag / normal.imag
        change = miss - humid.side(beam - reach * normal)
        guess = miss if abs(change) <= radians(0.001) else reach * miss / change
        return 3, settle(humid, guess, beam.imag - normal.imag * guess)

    if normal.imag * inner.real < normal.real * inner.imag:
        depth = -inner.imag / normal.imag
        surfaced = beam + depth * normal
        guess = depth + secant(dry, surfaced, 1)
        if guess > 1:
            guess = depth - dry.side(surfaced)
        return 5, settle(dry, guess, beam.imag + normal.imag * guess)
    if (inner * edge.conjugate()).real < 0:
        return 6, settle(dry, abs(inner), dry.end.imag)
    if (outer * edge.conjugate()).real < 0:
        return 7, under_edge / abs(edge)
    return 8, abs(outer)


def _require(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} must be between {low:g} and {high:g}, not {value:g}")


def assess_link(
    frequency_mhz: float,
    site_latitude_deg: float,
    bearing_deg: float,
    tilt_deg: float,
    antenna_altitude_m: float,
    horizon_altitude_m: float,
) -> Assessment:
    """Assess one link. The latitude is signed, the bearing from true north. Bad input raises ValueError."""
    _require("frequency_mhz", frequency_mhz, 1000, 15000)
    _require("site_latitude_deg", site_latitude_deg, -90, 90)
    _require("bearing_deg", bearing_deg, 0, 360)
    _require("tilt_deg", tilt_deg, -90, 90)
    _require("antenna_altitude_m", antenna_altitude_m, -500, 9000)
    _require("horizon_altitude_m", horizon_altitude_m, -500, antenna_altitude_m)

    required = 2.0 if frequency_mhz <= 10000 else 1.5
    latitude = radians(abs(site_latitude_deg))
    slope = sin(latitude) / hypot(1 - ORBIT_RADII**-2, sin(latitude) / ORBIT_RADII)
    if slope > 1:
        return Assessment(
            None, required, is_lower_bound=False, meets_clearance=True, power_cap_dbw=None, sector=0
        )

    from_south = abs(bearing_deg - 180)
    beam = complex(radians(from_south if site_latitude_deg >= 0 else 180 - from_south), radians(tilt_deg))
    try:
        humid, dry = (
            _Track(air, latitude, antenna_altitude_m / 1000, horizon_altitude_m / 1000)
            for air in (_HUMID, _DRY)
        )
        sector, angle = _separation(beam, humid, dry, complex(sqrt(1 - slope**2), slope), radians(required))
    except (ValueError, ZeroDivisionError) as problem:
        raise ValueError("the method has no solution for this geometry") from problem

    clearance = degrees(angle)
    return Assessment(
        off_orbit_deg=clearance,
        required_deg=required,
        is_lower_bound=sector == 0,
        meets_clearance=sector == 0 or clearance >= required,
        power_cap_dbw=55.0 if frequency_mhz > 10000 else min(55.0, max(47.0, 43 + 8 * clearance)),
        sector=sector,
    )
