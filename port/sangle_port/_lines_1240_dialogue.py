"""Lines 1060 to 1780: the main program, which asks, calls the subroutine and prints."""

from sangle_port._lines_1080_functions import define_functions
from sangle_port._lines_2260_zones import separation_angle
from sangle_port._machine import Machine
from sangle_port._number import atn, cos, sin
from sangle_port._statements import Statements

_RULE = "-" * 70


def main(v: Machine, io: Statements) -> None:
    _start(v, io)
    while True:
        _input_station(v, io)
        v.at(1450).gosub(separation_angle)
        _print_station(v, io)
        _print_judgment(v, io)
        _determine_eirp(v)
        _print_eirp(v, io)
        v.at(1760)
        io.print("Do you continue? (Y/N)")
        v.at(1770)
        v.a = io.inkey()
        if v.at(1780).holds((v.a == "N") | (v.a == "n")):
            io.device("CLOSE #1")
            return


def _start(v: Machine, io: Statements) -> None:
    v.at(1060)
    io.device("SCREEN 0")
    io.device("WIDTH 80")
    io.cls()
    define_functions(v)
    v.at(1240)
    v.pi = 4 * atn(v.n("1"))
    v.rd = 180 / v.pi
    v.dr = v.pi / 180
    v.at(1250)
    io.print("Do you want print output on printer ?(Y/N)")
    v.at(1260)
    v.a = io.inkey()
    if not v.at(1270).holds((v.a == "Y") | (v.a == "y")):
        v.iprt = 0
        return
    v.iprt = 1
    v.at(1280)
    io.device('OPEN "LPT1:" FOR OUTPUT AS #1')
    v.at(1290)
    io.lprint(_RULE)
    v.at(1300)
    io.lprint("F(GHz)   Latitude  A0(°) E0(°) H0(m) H1(m) ZONE    SA(°) EIRP(dBW)")
    v.at(1310)
    io.lprint(_RULE)


def _input_station(v: Machine, io: Statements) -> None:
    while True:
        v.at(1320)
        io.cls()
        (v.f,) = io.input("F : frequency     (GHz) ")
        if not v.at(1330).holds((v.f < 1) | (v.f > 15)):
            break
        io.print("1<=F<=15")
    if v.at(1340).holds(v.f <= 10):
        v.bd = v.n("2")
    else:
        v.bd = v.n("1.5")
    v.at(1350)
    v.b = v.bd * v.dr
    v.at(1360)
    v.ld, v.lm, v.ls = io.input("L : latitude (°, ', '') ", 3)
    v.at(1370)
    v.l = abs((v.ld + v.lm / 60 + v.ls / 3600) * v.dr)
    v.at(1380)
    v.sinl = sin(v.l)
    v.cosl = cos(v.l)
    v.tanl = v.sinl / v.cosl
    v.at(1390)
    (v.a0d,) = io.input("A0: antenna azimuth (°) ")
    v.a0 = v.a0d * v.dr
    v.at(1400)
    (v.e0d,) = io.input("E0: antenna elevation (°) ")
    v.e0 = v.e0d * v.dr
    v.at(1410)
    (v.h0,) = io.input("H0: station height (m) ")
    v.h0 = v.h0 / 1000
    while True:
        v.at(1420)
        (v.h1,) = io.input("H1: horizon height (m) ")
        v.h1 = v.h1 / 1000
        if not v.at(1430).holds(v.h1 > v.h0):
            break
        io.print("H1<=H0")


def _print_station(v: Machine, io: Statements) -> None:
    v.at(1470)
    io.cls()
    io.print(_RULE)
    v.at(1480)
    io.print_using("F : frequency           ##.# (GHz) ", v.f)
    v.at(1490)
    io.print_using("L : latitude          ####°##'##''", v.ld, v.lm, v.ls)
    v.at(1500)
    io.print_using("A0: antenna azimuth   ####.# (°) ", v.a0d)
    v.at(1510)
    io.print_using("E0: antenna elevation  ###.# (°) ", v.e0d)
    v.at(1520)
    io.print_using("H0: station height      #### (m) ", v.h0 * 1000)
    v.at(1530)
    io.print_using("H1: horizon height      #### (m) ", v.h1 * 1000)
    v.at(1540)
    io.print("Separation angle should be at least", v.bd, "degrees.")
    v.at(1550)
    io.print(_RULE)


def _print_judgment(v: Machine, io: Statements) -> None:
    v.at(1560)
    io.print(" The main beam is in ", v.c, ".")
    if v.at(1570).holds(v.kf != 3):
        io.print("The separation angle is ", end="")
    if v.at(1580).holds(v.kf == 2):
        io.print_using("at least##.## degrees.", v.sa * v.rd)
    if v.at(1590).holds(v.kf == 1):
        io.print("at least", v.bd, "degrees.")
    if v.at(1600).holds(v.kf == 0):
        io.print("zero.")
    if v.at(1610).holds(v.kf < 0):
        io.print("less than", v.bd, "degrees.")
    if v.at(1620).holds(v.kf == -2):
        io.print("If the local horizon is not flat,")
        io.print("further investigation should be carried out.")
    if v.at(1630).holds(v.kf == 3):
        io.print("You can't see orbit from your latitude.")
    if v.at(1640).holds((v.sa > 90 * v.dr) | (v.kf == 3) | (v.kf == 2)):
        return
    v.at(1650)
    io.print_using("Actual separation angle can be estimated as ##.### degrees.", v.sa * v.rd)


def _determine_eirp(v: Machine) -> None:
    """After flag 3 the subroutine has not set SA, so this reads the previous station's."""
    if v.at(1670).holds(v.n("10") < v.f):
        v.pt = v.n("55")
    elif v.at(1680).holds(v.sa <= v.n(".5") * v.dr):
        v.pt = v.n("47")
    elif v.at(1690).holds(v.sa >= v.n("1.5") * v.dr):
        v.pt = v.n("55")
    else:
        v.at(1700)
        v.pt = 47 + 8 * (v.sa * v.rd - v.n(".5"))


def _print_eirp(v: Machine, io: Statements) -> None:
    v.at(1710)
    io.print_using("Maximum e.i.r.p shall not exceed ##.### dBW.", v.pt)
    v.at(1720)
    io.print(_RULE)
    if v.at(1730).holds(v.iprt == 0):
        return
    v.at(1740)
    io.lprint_using(
        r"##.# ####°##'##'' ####.# ###.#  ####  #### \     \###.## ##.##",
        v.f, v.ld, v.lm, v.ls, v.a0d, v.e0d, v.h0 * 1000, v.h1 * 1000, v.c, v.sa * v.rd, v.pt,
    )  # fmt: skip
