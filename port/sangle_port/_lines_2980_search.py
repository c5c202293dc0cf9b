"""Lines 2980 to 3460: the walk along the orbit in steps of elevation, and the judgment.

The listing has the walk twice, once for each curve, and so has the port.
"""

from sangle_port._lines_1080_functions import fnc, fnf, fntmax, fntmin
from sangle_port._machine import Machine
from sangle_port._number import sqr, square


def search_gsomin(v: Machine) -> None:
    """Zones 1, 5 and 6."""
    if not v.at(2980).holds(v.sa >= v.n("1.5") * v.b):  # 2980
        v.de = v.be * v.b / 60  # 2980
        if _gsomin_step_1_rises(v):
            _gsomin_step_2(v)
        else:
            _gsomin_step_3(v)
    judgment(v)


def _gsomin_step_1_rises(v: Machine) -> bool:
    """Come down to the curve, then try one step up. True goes on to step 2, False to step 3."""
    while True:
        v.at(2990)
        v.ees = v.es - fntmin(v, v.es)  # 2990
        if not v.at(3000).holds(fnf(v, v.ees) - v.ees < v.l):  # 3000
            break
        v.es = v.es - v.de  # 3000
    v.at(3010)
    v.as_ = fnc(v, v.ees)  # 3010
    v.sa0 = sqr(square(v.es - v.e0) + square(v.as_ - v.a0))  # 3010
    v.at(3020)
    v.es1 = v.es + v.de  # 3020
    v.ees = v.es1 - fntmin(v, v.es1)  # 3020
    if v.at(3030).holds(fnf(v, v.ees) - v.ees < v.l):  # 3030
        v.es1 = v.es  # 3030
        v.sa = v.sa0  # 3030
        return False
    v.at(3040)
    v.as_ = fnc(v, v.ees)  # 3040
    v.sa = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))  # 3040
    if v.at(3050).holds(v.sa > v.sa0):  # 3050
        v.es1 = v.es  # 3050
        v.sa = v.sa0  # 3050
        return False
    return True


def _gsomin_step_2(v: Machine) -> None:
    """Climb while the distance falls."""
    while True:
        v.at(3080)
        v.es1 = v.es1 + v.de  # 3080
        v.ees = v.es1 - fntmin(v, v.es1)  # 3080
        if v.at(3090).holds(fnf(v, v.ees) - v.ees < v.l):  # 3090
            return
        v.at(3100)
        v.as_ = fnc(v, v.ees)  # 3100
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))  # 3100
        if not v.at(3110).holds(v.sa1 < v.sa):  # 3110
            return
        v.sa = v.sa1  # 3110


def _gsomin_step_3(v: Machine) -> None:
    """Descend while the distance falls, as far as the horizon."""
    while not v.at(3140).holds(v.es1 <= v.em2):  # 3140
        v.at(3150)
        v.es1 = v.es1 - v.de  # 3150
        if v.holds(v.es1 < v.em2):  # 3150
            v.es1 = v.em2  # 3150
        v.at(3160)
        v.ees = v.es1 - fntmin(v, v.es1)  # 3160
        v.as_ = fnc(v, v.ees)  # 3160
        v.at(3170)
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))  # 3170
        if not v.at(3180).holds(v.sa1 < v.sa):  # 3180
            return
        v.sa = v.sa1  # 3180


def search_gsomax(v: Machine) -> None:
    """Zone 3."""
    if not v.at(3230).holds(v.sa >= v.n("1.5") * v.b):  # 3230
        v.de = v.be * v.b / 60  # 3230
        if _gsomax_step_1_rises(v):
            _gsomax_step_2(v)
        else:
            _gsomax_step_3(v)
    judgment(v)


def _gsomax_step_1_rises(v: Machine) -> bool:
    while True:
        v.at(3240)
        v.ees = v.es - fntmax(v, v.es)  # 3240
        if not v.at(3250).holds(fnf(v, v.ees) - v.ees < v.l):  # 3250
            break
        v.es = v.es - v.de  # 3250
    v.at(3260)
    v.as_ = fnc(v, v.ees)  # 3260
    v.sa0 = sqr(square(v.es - v.e0) + square(v.as_ - v.a0))  # 3260
    v.at(3270)
    v.es1 = v.es + v.de  # 3270
    v.ees = v.es1 - fntmax(v, v.es1)  # 3270
    if v.at(3280).holds(fnf(v, v.ees) - v.ees < v.l):  # 3280
        v.es1 = v.es  # 3280
        v.sa = v.sa0  # 3280
        return False
    v.at(3290)
    v.as_ = fnc(v, v.ees)  # 3290
    v.sa = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))  # 3290
    if v.at(3300).holds(v.sa > v.sa0):  # 3300
        v.es1 = v.es  # 3300
        v.sa = v.sa0  # 3300
        return False
    return True


def _gsomax_step_2(v: Machine) -> None:
    while True:
        v.at(3330)
        v.es1 = v.es1 + v.de  # 3330
        v.ees = v.es1 - fntmax(v, v.es1)  # 3330
        if v.at(3340).holds(fnf(v, v.ees) - v.ees < v.l):  # 3340
            return
        v.at(3350)
        v.as_ = fnc(v, v.ees)  # 3350
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))  # 3350
        if not v.at(3360).holds(v.sa1 < v.sa):  # 3360
            return
        v.sa = v.sa1  # 3360


def _gsomax_step_3(v: Machine) -> None:
    while not v.at(3390).holds(v.es1 <= v.em1):  # 3390
        v.at(3400)
        v.es1 = v.es1 - v.de  # 3400
        if v.holds(v.es1 < v.em1):  # 3400
            v.es1 = v.em1  # 3400
        v.at(3410)
        v.ees = v.es1 - fntmax(v, v.es1)  # 3410
        v.as_ = fnc(v, v.ees)  # 3410
        v.at(3420)
        v.sa1 = sqr(square(v.es1 - v.e0) + square(v.as_ - v.a0))  # 3420
        if not v.at(3430).holds(v.sa1 < v.sa):  # 3430
            return
        v.sa = v.sa1  # 3430


def judgment(v: Machine) -> None:
    v.kf = 1 if v.at(3460).holds(v.sa >= v.b) else -2  # 3460
