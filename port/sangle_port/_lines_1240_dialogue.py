"""Lines 1060 to 1780: the main program, which asks, calls the subroutine and prints."""

from sangle_port._lines_2260_zones import separation_angle
from sangle_port._machine import Machine
from sangle_port._number import atn, cos, sin
from sangle_port._statements import Statements

_RULE = "-" * 70


def main(v: Machine, io: Statements) -> None:
    _start(v, io)
    while True:
        _input_station(v, io)
        v.at(1450)
        separation_angle(v)  # 1450
        _print_station(v, io)
        _print_judgment(v, io)
        _determine_eirp(v)
        _print_eirp(v, io)
        v.at(1760)
        io.print("Do you continue? (Y/N)")  # 1760
        v.at(1770)
        a = io.inkey()  # 1770
        if v.at(1780).holds(a == "N" or a == "n"):  # 1780
            return


def _start(v: Machine, io: Statements) -> None:
    v.at(1060)
    io.cls()  # 1060
    for definition in (1080, 1090, 1100, 1110, 1120, 1130, 1140):
        v.at(definition)
    v.at(1240)
    v.pi = 4 * atn(v.n("1"))  # 1240
    v.rd = 180 / v.pi  # 1240
    v.dr = v.pi / 180  # 1240
    v.at(1250)
    io.print("Do you want print output on printer ?(Y/N)")  # 1250
    v.at(1260)
    a = io.inkey()  # 1260
    if not v.at(1270).holds(a == "Y" or a == "y"):  # 1270
        v.iprt = 0  # 1270
        return
    v.iprt = 1  # 1270
    v.at(1280)  # opens the printer, which the console does at its first line
    v.at(1290)
    io.lprint(_RULE)  # 1290
    v.at(1300)
    io.lprint("F(GHz)   Latitude  A0(°) E0(°) H0(m) H1(m) ZONE    SA(°) EIRP(dBW)")  # 1300
    v.at(1310)
    io.lprint(_RULE)  # 1310


def _input_station(v: Machine, io: Statements) -> None:
    while True:
        v.at(1320)
        io.cls()  # 1320
        (v.f,) = io.input("F : frequency     (GHz) ")  # 1320
        if not v.at(1330).holds(v.f < 1 or v.f > 15):  # 1330
            break
        io.print("1<=F<=15")  # 1330
    v.bd = v.n("2") if v.at(1340).holds(v.f <= 10) else v.n("1.5")  # 1340
    v.at(1350)
    v.b = v.bd * v.dr  # 1350
    v.at(1360)
    v.ld, v.lm, v.ls = io.input("L : latitude (°, ', '') ", 3)  # 1360
    v.at(1370)
    v.l = abs((v.ld + v.lm / 60 + v.ls / 3600) * v.dr)  # 1370
    v.at(1380)
    v.sinl = sin(v.l)  # 1380
    v.cosl = cos(v.l)  # 1380
    v.tanl = v.sinl / v.cosl  # 1380
    v.at(1390)
    (v.a0d,) = io.input("A0: antenna azimuth (°) ")  # 1390
    v.a0 = v.a0d * v.dr  # 1390
    v.at(1400)
    (v.e0d,) = io.input("E0: antenna elevation (°) ")  # 1400
    v.e0 = v.e0d * v.dr  # 1400
    v.at(1410)
    (v.h0,) = io.input("H0: station height (m) ")  # 1410
    v.h0 = v.h0 / 1000  # 1410
    while True:
        v.at(1420)
        (v.h1,) = io.input("H1: horizon height (m) ")  # 1420
        v.h1 = v.h1 / 1000  # 1420
        if not v.at(1430).holds(v.h1 > v.h0):  # 1430
            break
        io.print("H1<=H0")  # 1430


def _print_station(v: Machine, io: Statements) -> None:
    v.at(1470)
    io.cls()  # 1470
    io.print(_RULE)  # 1470
    v.at(1480)
    io.print_using("F : frequency           ##.# (GHz) ", v.f)  # 1480
    v.at(1490)
    io.print_using("L : latitude          ####°##'##''", v.ld, v.lm, v.ls)  # 1490
    v.at(1500)
    io.print_using("A0: antenna azimuth   ####.# (°) ", v.a0d)  # 1500
    v.at(1510)
    io.print_using("E0: antenna elevation  ###.# (°) ", v.e0d)  # 1510
    v.at(1520)
    io.print_using("H0: station height      #### (m) ", v.h0 * 1000)  # 1520
    v.at(1530)
    io.print_using("H1: horizon height      #### (m) ", v.h1 * 1000)  # 1530
    v.at(1540)
    io.print(f"Separation angle should be at least {v.bd:g} degrees.")  # 1540
    v.at(1550)
    io.print(_RULE)  # 1550


def _print_judgment(v: Machine, io: Statements) -> None:
    v.at(1560)
    io.print(f" The main beam is in {v.c}.")  # 1560
    if v.at(1570).holds(v.kf != 3):  # 1570
        io.print("The separation angle is ", end="")  # 1570
    if v.at(1580).holds(v.kf == 2):  # 1580
        io.print_using("at least##.## degrees.", v.sa * v.rd)  # 1580
    if v.at(1590).holds(v.kf == 1):  # 1590
        io.print(f"at least {v.bd:g} degrees.")  # 1590
    if v.at(1600).holds(v.kf == 0):  # 1600
        io.print("zero.")  # 1600
    if v.at(1610).holds(v.kf < 0):  # 1610
        io.print(f"less than {v.bd:g} degrees.")  # 1610
    if v.at(1620).holds(v.kf == -2):  # 1620
        io.print("If the local horizon is not flat,")  # 1620
        io.print("further investigation should be carried out.")  # 1620
    if v.at(1630).holds(v.kf == 3):  # 1630
        io.print("You can't see orbit from your latitude.")  # 1630
    if v.at(1640).holds(v.sa > 90 * v.dr or v.kf == 3 or v.kf == 2):  # 1640
        return
    v.at(1650)
    io.print_using("Actual separation angle can be estimated as ##.### degrees.", v.sa * v.rd)  # 1650


def _determine_eirp(v: Machine) -> None:
    """After flag 3 the subroutine has not set SA, so this reads the previous station's."""
    if v.at(1670).holds(10 < v.f):  # 1670
        v.pt = v.n("55")  # 1670
    elif v.at(1680).holds(v.sa <= v.n(".5") * v.dr):  # 1680
        v.pt = v.n("47")  # 1680
    elif v.at(1690).holds(v.sa >= v.n("1.5") * v.dr):  # 1690
        v.pt = v.n("55")  # 1690
    else:
        v.at(1700)
        v.pt = 47 + 8 * (v.sa * v.rd - v.n(".5"))  # 1700


def _print_eirp(v: Machine, io: Statements) -> None:
    v.at(1710)
    io.print_using("Maximum e.i.r.p shall not exceed ##.### dBW.", v.pt)  # 1710
    v.at(1720)
    io.print(_RULE)  # 1720
    if v.at(1730).holds(v.iprt == 0):  # 1730
        return
    v.at(1740)
    io.lprint(
        r"##.# ####°##'##'' ####.# ###.#  ####  #### \     \###.## ##.##",
        *(v.f, v.ld, v.lm, v.ls, v.a0d, v.e0d, v.h0 * 1000, v.h1 * 1000, v.c, v.sa * v.rd, v.pt),
    )  # 1740
