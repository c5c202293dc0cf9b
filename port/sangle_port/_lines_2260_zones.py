"""Lines 2260 to 2930: the horizons, the classification of the beam, and a first estimate for each zone."""

from sangle_port._lines_1080_functions import fnacos, fnc, fns, fntmax, fntmin
from sangle_port._lines_2980_search import judgment, search_gsomax, search_gsomin
from sangle_port._machine import Machine
from sangle_port._number import power, sqr, square


def separation_angle(v: Machine) -> None:
    """The subroutine at 2000. It sets SA, C$ and KF."""
    _horizons(v)
    v.at(2310)
    v.al = v.sinl / sqr(square(1 - 1 / square(v.k)) + square(v.sinl / v.k))
    v.at(2340)
    v.eem1 = v.em1 - fntmax(v, v.em1)
    v.eem2 = v.em2 - fntmin(v, v.em2)
    if v.at(2350).holds(v.al > 1):
        v.c = "PRELIM"
        v.kf = 3
        return
    v.be = sqr(1 - square(v.al))
    v.at(2360)
    v.am1 = fnc(v, v.eem1)
    v.am2 = fnc(v, v.eem2)
    v.dem = v.em1 - v.em2
    v.dam = v.am1 - v.am2
    if v.at(2390).holds(v.a0 >= v.am1 + v.b):
        v.sa = v.a0 - v.am1
        v.c = "PRELIM"
        v.kf = 2
    elif v.at(2400).holds(v.e0 <= v.em2 - v.b):
        v.sa = v.em2 - v.e0
        v.c = "PRELIM"
        v.kf = 2
    elif v.at(2430).holds(
        (v.am1 <= v.a0) & (v.em1 <= v.e0)
        | (v.am2 <= v.a0) & (v.a0 < v.am1) & (v.dem * (v.a0 - v.am1) <= (v.e0 - v.em1) * v.dam)
        | (v.a0 < v.am2) & (v.em2 <= v.e0)
    ):
        _on_or_above_horizon(v)
    else:
        _below_horizon(v)


def _horizons(v: Machine) -> None:
    v.at(2260)
    v.r = v.n("6370")
    v.k = v.n("6.63")
    v.t6 = v.n(".000001")
    v.at(2270)
    v.n0 = v.n("400")
    v.dn = -v.n("68")
    v.gosub(_horizon)
    v.em1 = v.em
    v.at(2280)
    v.n0 = v.n("250")
    v.dn = -v.n("30")
    v.gosub(_horizon)
    v.em2 = v.em


def _horizon(v: Machine) -> None:
    v.at(2290)
    v.emh = (
        (v.r + v.h1)
        / (v.r + v.h0)
        * (1 + v.n0 * v.t6 * power(1 + v.dn / v.n0, v.h1))
        / (1 + v.n0 * v.t6 * power(1 + v.dn / v.n0, v.h0))
    )
    if v.at(2300).holds(v.emh == v.n("1")):
        v.em = v.n("0")
    else:
        v.em = -fnacos(v, v.emh)


def _on_or_above_horizon(v: Machine) -> None:
    v.at(2460)
    v.emax = v.e0 - fntmax(v, v.e0)
    v.smax = fns(v, v.a0, v.emax)
    v.at(2470)
    v.emin = v.e0 - fntmin(v, v.e0)
    v.smin = fns(v, v.a0, v.emin)
    if v.at(2480).holds(v.smin < 0):
        _zone_1(v)
    elif v.at(2490).holds(v.smax <= 0):
        _zone_2(v)
    elif v.at(2500).holds(v.al * (v.a0 - v.am1) < v.be * (v.e0 - v.em1)):
        _zone_3(v)
    else:
        _zone_4(v)


def _below_horizon(v: Machine) -> None:
    if v.at(2530).holds(v.al * (v.a0 - v.am2) < v.be * (v.e0 - v.em2)):
        _zone_5(v)
    elif v.at(2540).holds(v.dem * (v.e0 - v.em2) + v.dam * (v.a0 - v.am2) < 0):
        _zone_6(v)
    elif v.at(2550).holds(v.dem * (v.e0 - v.em1) + v.dam * (v.a0 - v.am1) < 0):
        _zone_7(v)
    else:
        _zone_8(v)


def _zone_1(v: Machine) -> None:
    v.at(2600)
    v.e1 = v.e0 + v.al * v.b
    v.a1 = v.a0 + v.be * v.b
    v.ee1 = v.e1 - fntmin(v, v.e1)
    v.s1 = fns(v, v.a1, v.ee1)
    v.at(2610)
    v.sa = v.b * v.smin / (v.smin - v.s1)
    if v.holds(v.sa > 1):
        v.sa = -v.smin
    v.at(2615)
    v.c = "ZONE 1"
    v.es = v.e0 + v.al * v.sa
    search_gsomin(v)


def _zone_2(v: Machine) -> None:
    v.at(2640)
    v.sa = v.n("0")
    v.c = "ZONE 2"
    v.kf = 0


def _zone_3(v: Machine) -> None:
    v.at(2670)
    v.e3 = v.e0 - v.al * v.b
    v.a3 = v.a0 - v.be * v.b
    v.c = "ZONE 3"
    if v.holds(v.e3 < v.em1):
        _zone_3_near_horizon(v)
        return
    v.at(2680)
    v.ee3 = v.e3 - fntmax(v, v.e3)
    v.s3 = fns(v, v.a3, v.ee3)
    v.at(2690)
    v.sa = v.b * v.smax / (v.smax - v.s3)
    v.es = v.e0 - v.al * v.sa
    if v.holds(v.es < v.em1):
        v.es = v.em1
    v.at(2700)
    search_gsomax(v)


def _zone_3_near_horizon(v: Machine) -> None:
    v.at(2710)
    v.a31 = v.a0 - (v.e0 - v.em1) * v.be / v.al
    v.s31 = fns(v, v.a31, v.eem1)
    if v.at(2720).holds(abs(v.smax - v.s31) <= v.n(".001") * v.dr):
        v.sa = v.smax
    else:
        v.sa = (v.e0 - v.em1) / v.al * v.smax / (v.smax - v.s31)
    v.at(2730)
    v.es = v.e0 - v.al * v.sa
    search_gsomax(v)


def _zone_4(v: Machine) -> None:
    v.at(2760)
    v.sa = sqr(square(v.em1 - v.e0) + square(v.am1 - v.a0))
    v.c = "ZONE 4"
    judgment(v)


def _zone_5(v: Machine) -> None:
    v.at(2790)
    v.a5 = v.a0 + (v.em2 - v.e0) * v.be / v.al
    v.s5 = fns(v, v.a5, v.eem2)
    v.at(2800)
    v.e51 = v.em2 + v.al * v.b
    v.a51 = v.a5 + v.be * v.b
    v.at(2810)
    v.ee51 = v.e51 - fntmin(v, v.e51)
    v.s51 = fns(v, v.a51, v.ee51)
    v.at(2820)
    v.sa = (v.em2 - v.e0) / v.al + v.b * v.s5 / (v.s5 - v.s51)
    if v.holds(v.sa > 1):
        v.sa = (v.em2 - v.e0) / v.al - v.s5
    v.at(2830)
    v.es = v.e0 + v.al * v.sa
    v.c = "ZONE 5"
    search_gsomin(v)


def _zone_6(v: Machine) -> None:
    v.at(2860)
    v.sa = sqr(square(v.e0 - v.em2) + square(v.a0 - v.am2))
    v.es = v.em2
    v.c = "ZONE 6"
    search_gsomin(v)


def _zone_7(v: Machine) -> None:
    v.at(2890)
    v.sa = (v.dem * (v.a0 - v.am1) - (v.e0 - v.em1) * v.dam) / sqr(square(v.dem) + square(v.dam))
    v.at(2900)
    v.c = "ZONE 7"
    judgment(v)


def _zone_8(v: Machine) -> None:
    v.at(2930)
    v.sa = sqr(square(v.e0 - v.em1) + square(v.a0 - v.am1))
    v.c = "ZONE 8"
    judgment(v)
