"""Lines 1080 to 1140: the DEF FN functions. Angles are in radians, heights in km."""

from sangle_port._machine import Machine
from sangle_port._number import Number, atn, cos, sin, sqr, square, tan


def fntmax(v: Machine, e: Number) -> Number:
    n, h0, rd = v.n, v.h0, v.rd
    return v.dr / (
        n(".7885809")
        + n(".175963") * h0
        + n(".025162") * square(h0)
        + e * rd * (n(".549056") + n(".0744484") * h0 + n(".010165") * square(h0))
        + square(e * rd) * (n(".0187029") + n(".0143814") * h0)
    )  # 1080


def fntmin(v: Machine, e: Number) -> Number:
    n, h0, rd = v.n, v.h0, v.rd
    return v.dr / (
        n("1.755698")
        + n(".313461") * h0
        + e * rd * (n(".815022") + n(".109154") * h0)
        + square(e * rd) * (n(".0295668") + n(".0185682") * h0)
    )  # 1090


def fnasin(x: Number) -> Number:
    return atn(x / sqr(-x * x + 1))  # 1100


def fnacos(v: Machine, x: Number) -> Number:
    return -atn(x / sqr(-x * x + 1)) + v.pi / 2  # 1110


def fnf(v: Machine, e: Number) -> Number:
    """The listing asks for most values twice. FNF cannot overflow or fail, so they are kept for the run."""
    if e not in v.known_fnf:
        v.known_fnf[e] = fnacos(v, 1 / v.k * cos(e))  # 1120
    return v.known_fnf[e]


def fns(v: Machine, a: Number, e: Number) -> Number:
    return fnasin(v.sinl * cos(fnf(v, e) - e) - v.cosl * sin(fnf(v, e) - e) * cos(a))  # 1130


def fnc(v: Machine, e: Number) -> Number:
    return fnacos(v, v.tanl / tan(fnf(v, e) - e))  # 1140
