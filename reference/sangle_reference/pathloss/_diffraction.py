"""Deygout diffraction over at most three edges: eqs. (29) to (67)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from sangle_reference._numbers import D, Real, mp
from sangle_reference.pathloss._link import ZONES, Link, at_most, tied_for_most
from sangle_reference.pathloss._terms import Worksheet


@dataclass(frozen=True)
class _Span:
    """A straight ray between two points of the profile, from one height to another."""

    link: Link
    first: int
    first_m: Real
    last: int
    last_m: Real

    @cached_property
    def length_km(self) -> Real:
        return self.link.d[self.last] - self.link.d[self.first]

    @cached_property
    def zeta(self) -> Real:
        """The correction for the ray's slope: eqs. (30), (34) and (38)."""
        return mp.cos(mp.atan((self.last_m - self.first_m) / (1000 * self.length_km)))

    @cached_property
    def wavelength_m(self) -> Real:
        return D("0.3") / self.link.f

    def nu(self, i: int, radius_km: Real) -> Real:
        """ν of point i: eqs. (31), (35) and (39), and on the larger Earth (43), (46) and (49)."""
        before, after = self.link.d[i] - self.link.d[self.first], self.link.d[self.last] - self.link.d[i]
        bulge = 1000 * before * after / (2 * radius_km)
        ray = (self.first_m * after + self.last_m * before) / self.length_km
        clearance = self.link.h[i] + bulge - ray  # (32), (36), (40), (44), (47), and (50) mended
        return (
            self.zeta * clearance * mp.sqrt(2 * self.length_km / (1000 * self.wavelength_m * before * after))
        )

    def edges(self, radius_km: Real) -> list[int]:
        """The points that are tied for the greatest ν. There are none between neighbours."""
        inner = range(self.first + 1, self.last)
        return tied_for_most({i: self.nu(i, radius_km) for i in inner}) if inner else []


def knife_edge_db(nu: Real | None) -> Real:
    """J(ν): eq. (29). Where there is no edge there is no loss."""
    if nu is None or nu < D("-0.78"):
        return mp.zero
    return D("6.9") + 20 * mp.log10(mp.sqrt((nu - D("0.1")) ** 2 + 1) + nu - D("0.1"))


def inverse_normal(x: Real) -> Real:
    """I(x): eqs. (59) to (67)."""
    t = mp.sqrt(-2 * mp.log(max(x, D("1e-6"))))
    above = (D("0.010328") * t + D("0.802853")) * t + D("2.515516698")
    below = ((D("0.001308") * t + D("0.189269")) * t + D("1.432788")) * t + 1
    return above / below - t


def _reads_smaller_from_transmitter(link: Link) -> bool:
    """Order the path against its reverse: by mast, then by heights, steps and zones from the ends in."""
    steps = [b - a for a, b in pairwise(link.d)]
    for values in ([link.htg, link.hrg], link.h, steps, [ZONES.index(zone) for zone in link.zone]):
        for forwards, backwards in zip(values, reversed(values), strict=True):
            if not at_most(abs(forwards - backwards), 0):
                return bool(forwards < backwards)
    return True


def _principal_edge(link: Link, tied: list[int]) -> int:
    """The annex does not say which of tied edges to take. This choice survives reversing the path."""
    central = tied_for_most({i: -abs(link.d[i] - link.d[-1] / 2) for i in tied})
    return central[0] if len(central) == 1 or _reads_smaller_from_transmitter(link) else central[-1]


def _combined_db(principal: Real, before: Real, after: Real, d_km: Real) -> Real:
    """Eqs. (42) and (52)."""
    return principal + (1 - mp.exp(-principal / 6)) * (before + after + 10 + D("0.04") * d_km)


def diffraction(link: Link, t: Worksheet) -> None:
    whole = _Span(link, 0, t.hts_m, link.n, t.hrs_m)
    t.im50 = _principal_edge(link, whole.edges(t.ae_km))
    t.wavelength_m, t.zeta_m = whole.wavelength_m, whole.zeta
    t.nu_m50 = whole.nu(t.im50, t.ae_km)  # (31)
    t.lm50_db = knife_edge_db(t.nu_m50)  # (33)

    # A principal edge that costs nothing ends the search, and the terms below stay undefined.
    t.it50 = t.ir50 = t.zeta_t = t.zeta_r = t.nu_t50 = t.nu_r50 = t.nu_mb = t.nu_tb = t.nu_rb = None
    if t.lm50_db > 0:
        t.nu_mb = whole.nu(t.im50, t.abeta_km)  # (43)
        before = _Span(link, 0, t.hts_m, t.im50, link.h[t.im50])
        after = _Span(link, t.im50, link.h[t.im50], link.n, t.hrs_m)
        # Of tied secondary edges, the one nearest the principal edge is taken.
        if tied := before.edges(t.ae_km):
            t.it50, t.zeta_t = tied[-1], before.zeta
            t.nu_t50 = before.nu(t.it50, t.ae_km)  # (35)
            t.nu_tb = before.nu(t.it50, t.abeta_km)  # (46)
        if tied := after.edges(t.ae_km):
            t.ir50, t.zeta_r = tied[0], after.zeta
            t.nu_r50 = after.nu(t.ir50, t.ae_km)  # (39)
            t.nu_rb = after.nu(t.ir50, t.abeta_km)  # (49)

    t.lt50_db = knife_edge_db(t.nu_t50)  # (37)
    t.lr50_db = knife_edge_db(t.nu_r50)  # (41)
    t.ld50_db = _combined_db(t.lm50_db, t.lt50_db, t.lr50_db, t.d_km)  # (42)

    t.lmb_db = knife_edge_db(t.nu_mb)  # (45)
    t.ltb_db = knife_edge_db(t.nu_tb) if t.lt50_db else mp.zero  # (48)
    t.lrb_db = knife_edge_db(t.nu_rb) if t.lr50_db else mp.zero  # (51)
    t.ldb_db = _combined_db(t.lmb_db, t.ltb_db, t.lrb_db, t.d_km)  # (52)

    if link.p == 50:
        t.fi = mp.zero  # (53)
    elif link.p > t.beta0_percent:
        t.fi = inverse_normal(link.p / 100) / inverse_normal(t.beta0_percent / 100)  # (54)
    else:
        t.fi = mp.one  # (55)
    t.ldp_db = t.ld50_db + t.fi * (t.ldb_db - t.ld50_db)  # (56)
