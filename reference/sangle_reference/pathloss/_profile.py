"""Steps 2 and 3 of the annex: radio meteorology, and the analysis of the profile."""

from itertools import groupby, pairwise

from sangle_reference._numbers import D, Real, mp
from sangle_reference.pathloss._link import COAST, INLAND, SEA, Link, at_most, tied_for_most
from sangle_reference.pathloss._terms import Worksheet


def _stretches(link: Link, zones: set[str]) -> list[tuple[Real, Real]]:
    """Where each unbroken stretch of these zones starts and ends. A border lies midway between points."""
    borders = [link.d[0], *((a + b) / 2 for a, b in pairwise(link.d)), link.d[-1]]
    runs = groupby(range(link.n + 1), key=lambda i: link.zone[i] in zones)
    points = [list(run) for inside, run in runs if inside]
    return [(borders[run[0]], borders[run[-1] + 1]) for run in points]


def climate(link: Link, t: Worksheet) -> None:
    """Zones, the incidence of anomalous propagation, and the effective Earth: eqs. (1) to (8)."""
    t.d_km = link.d[-1]
    sea, land, inland = (_stretches(link, zones) for zones in ({SEA}, {COAST, INLAND}, {INLAND}))
    t.dtm_km = max((end - start for start, end in land), default=mp.zero)
    t.dlm_km = max((end - start for start, end in inland), default=mp.zero)
    t.omega = mp.fsum(end - start for start, end in sea) / t.d_km  # (8)
    t.dct_km = sea[0][0] if sea else t.d_km
    t.dcr_km = t.d_km - sea[-1][1] if sea else t.d_km

    t.tau = 1 - mp.exp(D("-4.12e-4") * t.dlm_km ** D("2.41"))  # (3)
    over_land = 10 ** (-t.dtm_km / (16 - D("6.6") * t.tau))
    t.mu1 = min(mp.one, (over_land + (10 ** -(D("0.496") + D("0.354") * t.tau)) ** 5) ** D("0.2"))  # (2)
    if link.phi <= 70:
        t.mu4 = 10 ** ((D("-0.935") + D("0.0176") * link.phi) * mp.log10(t.mu1))  # (4)
        t.beta0_percent = 10 ** (D("1.67") - D("0.015") * link.phi) * t.mu1 * t.mu4  # (1)
    else:
        t.mu4 = 10 ** (D("0.3") * mp.log10(t.mu1))  # (4)
        t.beta0_percent = D("4.17") * t.mu1 * t.mu4  # (1)

    t.k50 = 157 / (157 - link.delta_n)  # (5), whose plus sign is a misprint
    t.ae_km = 6371 * t.k50  # (6)
    t.abeta_km = mp.mpf(6371 * 3)  # (7)

    t.hts_m = link.h[0] + link.htg
    t.hrs_m = link.h[-1] + link.hrg


def horizons(link: Link, t: Worksheet) -> tuple[int, int]:
    """The path's type and horizons, eqs. (10) to (19) and Table 3. Returns the two horizon points."""
    d, inner = t.d_km, range(1, link.n)

    def elevation_mrad(rise_m: Real, distance_km: Real) -> Real:
        return rise_m / distance_km - 1000 * distance_km / (2 * t.ae_km)

    from_t = {i: elevation_mrad(link.h[i] - t.hts_m, link.d[i]) for i in inner}  # (12)
    t.theta_max_mrad = max(from_t.values())  # (11)
    t.theta_td_mrad = elevation_mrad(t.hrs_m - t.hts_m, d)  # (13)
    t.trans_horizon = not at_most(t.theta_max_mrad, t.theta_td_mrad)  # (10)

    if t.trans_horizon:
        from_r = {j: elevation_mrad(link.h[j] - t.hrs_m, d - link.d[j]) for j in inner}  # (17)
        t.theta_t_mrad = t.theta_max_mrad  # (14)
        t.theta_r_mrad = max(from_r.values())  # (16)
        i, j = tied_for_most(from_t)[0], tied_for_most(from_r)[-1]  # each nearest its own station
    else:
        t.theta_t_mrad = t.theta_td_mrad
        t.theta_r_mrad = elevation_mrad(t.hts_m - t.hrs_m, d)
        i = j = t.im50
    t.dlt_km = link.d[i]  # (15)
    t.dlr_km = d - link.d[j]  # (19)
    t.theta_mrad = mp.chop(1000 * d / t.ae_km + t.theta_t_mrad + t.theta_r_mrad, 10**8 * mp.eps)  # (18)
    return i, j


def smooth_earth(link: Link, t: Worksheet, horizon_points: tuple[int, int]) -> None:
    """Effective heights and roughness. Eqs. (84) and (86) need them, and only ITU-R P.452 defines them."""
    d = t.d_km
    steps = list(pairwise(zip(link.d, link.h, strict=True)))
    v1 = mp.fsum((d1 - d0) * (h1 + h0) for (d0, h0), (d1, h1) in steps)
    v2 = mp.fsum((d1 - d0) * (h1 * (2 * d1 + d0) + h0 * (d1 + 2 * d0)) for (d0, h0), (d1, h1) in steps)

    # The least-squares line through the terrain, held at or under the ground at both stations.
    t.hst_m = min((2 * v1 * d - v2) / d**2, link.h[0])
    t.hsr_m = min((v2 - v1 * d) / d**2, link.h[-1])
    slope = (t.hsr_m - t.hst_m) / d

    t.hte_m = t.hts_m - t.hst_m
    t.hre_m = t.hrs_m - t.hsr_m
    between = range(min(horizon_points), max(horizon_points) + 1)
    t.hm_m = max(link.h[i] - (t.hst_m + slope * link.d[i]) for i in between)
