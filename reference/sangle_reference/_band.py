"""The band of sky in which refraction can show the orbit: SF.765 Annex 2, §2 and Fig. 3."""

from sangle_reference._atmosphere import Bending, orbit_ratio
from sangle_reference._numbers import Real, arccos, arctan2, cos, mp, sin
from sangle_reference._sky import Direction, Heading, Path, Segment, angle_deg, closest_approaches


class ApparentOrbit:
    """GSOmax or GSOmin: the curve (C(ε − τ(ε)), ε), from its top down to its horizon."""

    def __init__(self, latitude_deg: Real, bending: Bending) -> None:
        self.bending = bending
        self.k = k = orbit_ratio()
        self.sin_l, self.cos_l = sin(latitude_deg), cos(latitude_deg)

        # The geometric orbit is highest at A = 0 and lowest at A = 180°: eq. (2) with λ = 0 and 180°.
        self.highest_deg = arctan2(k * self.cos_l - 1, k * self.sin_l)
        self.lowest_deg = arctan2(-k * self.cos_l - 1, k * self.sin_l)
        self.rises = self.highest_deg >= bending.geometric_deg(bending.horizon_deg)

        # The top is the zenith within 0.005° of the equator. The foot is the horizon, but for a
        # station so high and so near the pole that it sees the whole orbit.
        self.top_deg = bending.apparent_deg(self.highest_deg)
        self.foot_deg = bending.apparent_deg(self.lowest_deg)
        self.horizon_point = Direction(self.a_deg(bending.horizon_deg), bending.horizon_deg)

    def a_deg(self, elevation_deg: Real) -> Real:
        """The curve's azimuth at an apparent elevation: 0 over its top, 180° under the whole orbit."""
        e = self.bending.geometric_deg(elevation_deg)
        if e >= self.highest_deg:
            return mp.zero
        if e <= self.lowest_deg:
            return mp.mpf(180)
        return self._crossing(elevation_deg)[0].a_deg

    def _crossing(self, elevation_deg: Real) -> tuple[Direction, Heading]:
        """The curve's point at an apparent elevation, and its heading downwards."""
        e = self.bending.geometric_deg(elevation_deg)
        f = arccos(cos(e) / self.k)  # (12)
        tan_l, sin_arc = self.sin_l / self.cos_l, sin(f - e)
        a = arccos(tan_l * cos(f - e) / sin_arc)  # (14)

        # From (12), dF/dE = sin E / (K sin F). From (14), −sin A dA/dE = tan L (1 − dF/dE) / sin²(F − E).
        # Keeping sin A on the side of dε leaves the heading finite on the flat top, where dA/dε is not.
        a_rate = tan_l * (1 - sin(e) / (self.k * sin(f))) / sin_arc**2
        way = Heading(a_rate * self.bending.geometric_rate(elevation_deg), -sin(a))
        return Direction(a, elevation_deg), way

    def at(self, t: Real) -> tuple[Direction, Heading]:
        """A goes as the square root of the drop from the top; with sin², it is smooth in t."""
        return self._crossing(self.top_deg - (self.top_deg - self.foot_deg) * sin(90 * t) ** 2)

    def path(self) -> Path:
        if self.cos_l == 0:  # from the pole the orbit is level, so ε cannot trace it
            return Segment(Direction(mp.zero, self.top_deg), Direction(mp.mpf(180), self.top_deg))
        return self


class Band:
    """The region between GSOmax and GSOmin, closed below by the line from H1 to H2."""

    def __init__(self, latitude_deg: Real, most: Bending, least: Bending) -> None:
        self.latitude_deg = latitude_deg
        self.gso_max = ApparentOrbit(latitude_deg, most)
        self.gso_min = ApparentOrbit(latitude_deg, least)
        self.h1, self.h2 = self.gso_max.horizon_point, self.gso_min.horizon_point
        self.risen = [curve for curve in (self.gso_max, self.gso_min) if curve.rises]

    @property
    def visible(self) -> bool:
        return bool(self.risen)

    def contains(self, beam: Direction) -> bool:
        """Whether the beam lies in the band's slice at its own elevation."""
        a, elevation = beam
        h1, h2 = self.h1, self.h2
        lowest = min(h1.elevation_deg, h2.elevation_deg)
        if not lowest <= elevation <= max(curve.top_deg for curve in self.risen):
            return False

        def side(curve: ApparentOrbit) -> Real:
            """Under its own horizon, a curve gives way to the line."""
            if elevation >= curve.bending.horizon_deg:
                return curve.a_deg(elevation)
            share = (elevation - h2.elevation_deg) / (h1.elevation_deg - h2.elevation_deg)
            return h2.a_deg + share * (h1.a_deg - h2.a_deg)

        sides = side(self.gso_min), side(self.gso_max)
        return bool(min(sides) <= a <= max(sides))

    def nearest(self, beam: Direction) -> Direction:
        """The point of the band nearest to the beam.

        From outside, it is on one of the two curves or on the line. The stretch of meridian that closes
        the band needs no search: a step from it into the band, at the same elevation, nears any beam.
        Nor does the band's mirror image across the meridian, which is never the nearer of the two.
        """
        if self.contains(beam):
            return beam
        border = [*(curve.path() for curve in self.risen), Segment(self.h1, self.h2)]
        noise = self.gso_max.bending.rate_noise
        candidates = [point for path in border for point in closest_approaches(path, beam, noise)]
        return min(candidates, key=lambda point: angle_deg(point, beam))
