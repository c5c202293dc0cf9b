"""Lines 1080 to 1140: the DEF FN functions. Angles are in radians, heights in km."""

from sangle_port._machine import Machine
from sangle_port._number import Number, atn, cos, sin, sqr, square, tan


def define_functions(v: Machine) -> None:
    v.at(1080).define(fntmax)
    v.at(1090).define(fntmin)
    v.at(1100).define(fnasin)
    v.at(1110).define(fnacos)
    v.at(1120).define(fnf)
    v.at(1130).define(fns)
    v.at(1140).define(fnc)


def fntmax(v: Machine, e: Number) -> Number:
    return v.dr / (
        v.n(".7885809")
        + v.n(".175963") * v.h0
        + v.n(".025162") * square(v.h0)
        + e * v.rd * (v.n(".549056") + v.n(".0744484") * v.h0 + v.n(".010165") * square(v.h0))
        + square(e * v.rd) * (v.n(".0187029") + v.n(".0143814") * v.h0)
    )


def fntmin(v: Machine, e: Number) -> Number:
    return v.dr / (
        v.n("1.755698")
        + v.n(".313461") * v.h0
        + e * v.rd * (v.n(".815022") + v.n(".109154") * v.h0)
        + square(e * v.rd) * (v.n(".0295668") + v.n(".0185682") * v.h0)
    )


def fnasin(x: Number) -> Number:
    return atn(x / sqr(-x * x + 1))


def fnacos(v: Machine, x: Number) -> Number:
    return -atn(x / sqr(-x * x + 1)) + v.pi / 2


def fnf(v: Machine, e: Number) -> Number:
    return fnacos(v, 1 / v.k * cos(e))


def fns(v: Machine, a: Number, e: Number) -> Number:
    return fnasin(v.sinl * cos(fnf(v, e) - e) - v.cosl * sin(fnf(v, e) - e) * cos(a))


def fnc(v: Machine, e: Number) -> Number:
    return fnacos(v, v.tanl / tan(fnf(v, e) - e))
