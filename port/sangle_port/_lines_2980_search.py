"""Lines 2980 to 3460: the walk along the orbit in steps of elevation, and the judgment.

The listing has the walk twice, once for each curve, and so has the port. `return f(v)` is a GOTO.
"""

from sangle_port._lines_1080_functions import fnc, fnf, fntmax, fntmin
from sangle_port._machine import Machine
from sangle_port._number import sqr, square


def search_gsomin(v: Machine) -> None:
    """Step 1 for zones 1, 5 and 6: come down to the top of the curve if above it, and try one step up."""
    if v.at(2980).holds(v.sa >= v.n("1.5") * v.b):
        return judgment(v)
    v.de = v.be * v.b / 60
    while True:
        v.at(2990)
        v.ees = v.es - fntmin(v, v.es)
        if not v.at(3000).holds(fnf(v, v.ees) - v.ees < v.l):
            break
        v.es = v.es - v.de
    v.at(3010)
    v.as_ = fnc(v, v.ees)
    v.sa0 = sqr(square(v.es - v.e0) + square(v.as_ - v.a0))
    v.at(3020)
    v.es1 = v.es + v.de
    v.ees = v.es1 - fntmin(v, v.es1)
    if v.at(3030).holds(fnf(v, v.ees) - v.ees < v.l):
        v.es1 = v.es
        v.sa = v.sa0
        return _gsomin_step_3(v)
    v.at(3040)
    v.as_ = fnc(v, v.ees)
    v.sa = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))
    if v.at(3050).holds(v.sa > v.sa0):
        v.es1 = v.es
        v.sa = v.sa0
        return _gsomin_step_3(v)
    return _gsomin_step_2(v)


def _gsomin_step_2(v: Machine) -> None:
    """Climb while the distance falls, as far as the top of the curve."""
    while True:
        v.at(3080)
        v.es1 = v.es1 + v.de
        v.ees = v.es1 - fntmin(v, v.es1)
        if v.at(3090).holds(fnf(v, v.ees) - v.ees < v.l):
            return judgment(v)
        v.at(3100)
        v.as_ = fnc(v, v.ees)
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))
        if v.at(3110).holds(v.sa1 < v.sa):
            v.sa = v.sa1
        else:
            return judgment(v)


def _gsomin_step_3(v: Machine) -> None:
    """Descend while the distance falls, as far as the horizon."""
    while True:
        if v.at(3140).holds(v.es1 <= v.em2):
            return judgment(v)
        v.at(3150)
        v.es1 = v.es1 - v.de
        if v.holds(v.es1 < v.em2):
            v.es1 = v.em2
        v.at(3160)
        v.ees = v.es1 - fntmin(v, v.es1)
        v.as_ = fnc(v, v.ees)
        v.at(3170)
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))
        if v.at(3180).holds(v.sa1 < v.sa):
            v.sa = v.sa1
        else:
            return judgment(v)


def search_gsomax(v: Machine) -> None:
    """Step 1 for zone 3: the same, on the curve of most bending."""
    if v.at(3230).holds(v.sa >= v.n("1.5") * v.b):
        return judgment(v)
    v.de = v.be * v.b / 60
    while True:
        v.at(3240)
        v.ees = v.es - fntmax(v, v.es)
        if not v.at(3250).holds(fnf(v, v.ees) - v.ees < v.l):
            break
        v.es = v.es - v.de
    v.at(3260)
    v.as_ = fnc(v, v.ees)
    v.sa0 = sqr(square(v.es - v.e0) + square(v.as_ - v.a0))
    v.at(3270)
    v.es1 = v.es + v.de
    v.ees = v.es1 - fntmax(v, v.es1)
    if v.at(3280).holds(fnf(v, v.ees) - v.ees < v.l):
        v.es1 = v.es
        v.sa = v.sa0
        return _gsomax_step_3(v)
    v.at(3290)
    v.as_ = fnc(v, v.ees)
    v.sa = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))
    if v.at(3300).holds(v.sa > v.sa0):
        v.es1 = v.es
        v.sa = v.sa0
        return _gsomax_step_3(v)
    return _gsomax_step_2(v)


def _gsomax_step_2(v: Machine) -> None:
    """Climb while the distance falls, as far as the top of the curve."""
    while True:
        v.at(3330)
        v.es1 = v.es1 + v.de
        v.ees = v.es1 - fntmax(v, v.es1)
        if v.at(3340).holds(fnf(v, v.ees) - v.ees < v.l):
            return judgment(v)
        v.at(3350)
        v.as_ = fnc(v, v.ees)
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))
        if v.at(3360).holds(v.sa1 < v.sa):
            v.sa = v.sa1
        else:
            return judgment(v)


def _gsomax_step_3(v: Machine) -> None:
    """Descend while the distance falls, as far as the horizon."""
    while True:
        if v.at(3390).holds(v.es1 <= v.em1):
            return judgment(v)
        v.at(3400)
        v.es1 = v.es1 - v.de
        if v.holds(v.es1 < v.em1):
            v.es1 = v.em1
        v.at(3410)
        v.ees = v.es1 - fntmax(v, v.es1)
        v.as_ = fnc(v, v.ees)
        v.at(3420)
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))
        if v.at(3430).holds(v.sa1 < v.sa):
            v.sa = v.sa1
        else:
            return judgment(v)


def judgment(v: Machine) -> None:
    if v.at(3460).holds(v.sa >= v.b):
        v.kf = 1
    else:
        v.kf = -2
