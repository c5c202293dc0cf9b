"""An old printout: whether each station's result is the 1992 program's, and whether its power is safe.

The inputs were rounded for printing, so a station stands for a small box of cases, which is sampled.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise, product
from pathlib import Path
from random import Random
from typing import Any, Literal

from sangle_tools.candidate.judging.standard import exact_answers
from sangle_tools.candidate.reading.cells import Numeral, numeral
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.candidate.reading.screen import stations_in
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.implementations import port_answers
from sangle_tools.harness.itu import SAME_LIMIT_DB
from sangle_tools.tables.text.decoding import TextSource

MOST_STATIONS = 20_000
_HEADER = re.compile(r"F\(GHz\)\s+Latitude\s+A0\(")  # line 1300
_SNIFFED_LINES = 500
_UNITS = (0.1, 1, 1, 1, 0.1, 0.1, 1, 1)  # of the printed inputs: lines 1480 to 1530 and 1740
_SAMPLES = (30, 600)  # for a first look, and before a station is doubted
_ROUNDING_DEG = 0.002
_NEAREST = 4

Safety = Literal["safe", "unsafe", "uncertain", "unknown"]
Run = tuple[Case, Answer]


@dataclass(frozen=True)
class PrintedStation:
    row: Printed
    case: Case  # of those that print as this station does, the one that comes nearest to its result
    doubt: str  # why the result is not the program's; empty if it is
    needs_fraction: bool  # it is, only if the latitude was typed with a fraction, which is not printed
    excess_db: tuple[float, float] | None  # the least and the most over the exact limit
    is_wrongly_clear: bool

    @property
    def safety(self) -> Safety:
        if self.excess_db is None:
            return "unknown"
        least_db, most_db = self.excess_db
        return "safe" if most_db <= SAME_LIMIT_DB else "unsafe" if least_db > SAME_LIMIT_DB else "uncertain"

    def to_json(self) -> dict[str, Any]:
        return {
            "printed": dict(self.row.cells),
            "is_the_programs": not self.doubt,
            "doubt": self.doubt or None,
            "needs_fraction_of_latitude": self.needs_fraction,
            "power": self.safety,
            "least_excess_db": self.excess_db and self.excess_db[0],
            "most_excess_db": self.excess_db and self.excess_db[1],
            "wrongly_clear": self.is_wrongly_clear,
        }

    def finding(self) -> str:
        result = f"NOT the program's result: {self.doubt}." if self.doubt else "The result is the program's."
        if self.needs_fraction:
            result = "The result is the program's only if its latitude had a fraction, which is not printed."
        least_db, most_db = self.excess_db or (0, 0)
        over = f"{most_db:.2f}" if most_db - least_db < 0.005 else f"{least_db:.2f} to {most_db:.2f}"
        power = {
            "safe": "is safe",
            "unsafe": f"is UNSAFE: {over} dB over the exact limit",
            "uncertain": f"may be up to {most_db:.2f} dB too high, by digits that are not printed",
            "unknown": f"cannot be checked, since {self.case.fault}",
        }[self.safety]
        verdict = " The beam was CLEARED, but it is too close." if self.is_wrongly_clear else ""
        return f"{result} The power of {self.row.cells['eirp_dbw']} dBW {power}.{verdict}"


def read_printout(path: Path) -> list[Printed] | None:
    """None if the file is no printout."""
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        head: list[str] = []
        with suppress(ValueError):  # a workbook
            head = list(islice(TextSource(stream, name=str(path)).lines(), _SNIFFED_LINES))
        has_header = any(_HEADER.search(line) for line in head)
        if not (has_header or any(row.cells for row in stations_in(head))):
            return None
        stream.seek(0)
        rows = list(islice(stations_in(TextSource(stream, name=str(path)).lines()), MOST_STATIONS + 1))
    if not 0 < len(rows) <= MOST_STATIONS:
        raise ValueError(
            f"{path} has {f'more than the limit of {MOST_STATIONS:,}' if rows else 'no'} stations."
        )
    return rows


def examined(rows: Sequence[Printed], arithmetic: str) -> Iterator[PrintedStation]:
    """Old paper came from GW-BASIC and new paper from PC-BASIC, so the rounding of either will do.

    Rows with a flaw are passed over.
    """
    arithmetics = sorted(("single", "gwbasic"), key=lambda name: name != arithmetic)
    whole = [(before, row) for before, row in pairwise([None, *rows]) if row and not row.flaw]
    for start in range(0, len(whole), 200):
        chunk = whole[start : start + 200]
        first_looks = _runs([_box(row, _SAMPLES[0]) for _, row in chunk], arithmetics[:1])
        for (before, row), runs in zip(chunk, first_looks, strict=True):
            needs_fraction = False
            if doubt := _doubt(row, runs, before):
                (runs,) = _runs([_box(row, _SAMPLES[1])], arithmetics)
                doubt = _doubt(row, runs, before)
            if doubt and float(row.cells["lat_s"]) == 0 and not _typed(row):
                (wider,) = _runs([_box(row, _SAMPLES[1], with_fraction=True)], arithmetics)
                if needs_fraction := not _doubt(row, wider, before):
                    runs, doubt = wider, ""
            yield _with_power(row, runs, doubt, needs_fraction)


def _typed(row: Printed) -> Case | None:
    """A capture of the screen may show the very digits that were typed."""
    numbers = [numeral(text) for text in row.cells.get("typed", "").split(",")]
    digits = [repr(one.value) for one in numbers if one and abs(one.value) < 1e30]
    return Case(*digits) if len(digits) == len(numbers) == len(Case._fields) else None


def _box(row: Printed, count: int, *, with_fraction: bool = False) -> list[Case]:
    """The printed case, the corners of its box in beam and heights, and cases at random within it."""
    if case := _typed(row):
        return [case]
    centre, halves = [float(row.cells[name]) for name in Case._fields], [unit / 2 for unit in _UNITS]
    halves[1:3] = 0, 0
    if with_fraction:
        halves[2 if centre[2] else 1], halves[3] = 0.5, 0
    for place in (4, 5):  # PC-BASIC prints 0.07 as 0.0
        halves[place] *= 2 if centre[place] == 0 else 1
    draw = Random(0)
    steps = [
        [0.0] * 8,
        *([0, 0, 0, 0, a0, e0, drop, -drop] for a0, e0, drop in product((-1.0, 1.0), repeat=3)),
    ]
    steps += [[draw.uniform(-1, 1) for _ in centre] for _ in range(count)]
    cases = []
    for step in steps:
        numbers = [middle + half * part for middle, half, part in zip(centre, halves, step, strict=True)]
        numbers[0], numbers[7] = min(max(numbers[0], 1), 15), min(numbers[6:])
        numbers[3] = abs(numbers[3]) if centre[3] == 0 else numbers[3]
        cases.append(Case(*(typed(number, 4) for number in numbers)))
    return cases


def _runs(boxes: Sequence[list[Case]], arithmetics: Sequence[str]) -> list[list[Run]]:
    found: list[list[Run]] = [[] for _ in boxes]
    for arithmetic in arithmetics:
        answers = iter(port_answers([case for box in boxes for case in box], arithmetic))
        for runs, box in zip(found, boxes, strict=True):
            runs += [(case, one) for case, one in zip(box, answers, strict=False) if not one.error]
    return found


def _angle(row: Printed | None) -> Numeral | None:
    return numeral(row.cells["sa_deg"]) if row and not row.flaw else None


def _half_unit(number: Numeral) -> float:
    """A figure that is printed as zero may have been cut, and not rounded."""
    return (0.5 if number.value else 1) * 10.0**-number.decimals + 1e-6


def _alike(row: Printed, runs: Sequence[Run]) -> list[Run]:
    """The runs with the printed zone and, on a screen, its verdict and its angle to keep."""
    zone, cells = "ZONE " + row.cells["zone"][-1] if row.cells["zone"][-1].isdigit() else "PRELIM", row.cells
    return [
        (case, one)
        for case, one in runs
        if one.zone == zone
        and float(cells.get("kf", one.kf or 0)) == one.kf
        and float(cells.get("required_deg", case.required_deg)) == case.required_deg
    ]


def _doubt(row: Printed, runs: Sequence[Run], before: Printed | None) -> str:
    for name, text, unit in zip(Case._fields, _typed(row) or (), _UNITS, strict=False):
        if abs(float(text) - float(row.cells[name])) > (0.51 if float(row.cells[name]) else 1) * unit:
            return f"{name} was typed as {float(text):g}, but is shown as {row.cells[name]}"
    if not runs:
        return "the program stops with an error on these inputs"
    if not (alike := _alike(row, runs)):
        case, one = runs[0]
        verdict = "too close, with its advice on the horizon" if one.kf == -2 else f"flag {one.kf}"
        return (
            f"the zone or the words of the verdict are not its own, which are {one.zone}, {verdict}, and "
            f"{case.required_deg:g}° to keep"
        )
    angle, angles_deg = (
        _angle(row),
        [one.separation_deg for _, one in alike if one.separation_deg is not None],
    )
    if angles_deg and angle:
        room_deg = _half_unit(angle) + _ROUNDING_DEG + 0.1 * (max(angles_deg) - min(angles_deg))
        lowest_deg = -90 if angle.is_bound else min(angles_deg) - room_deg
        if lowest_deg <= angle.value <= max(angles_deg) + room_deg:
            return _power_doubt(row, [angle], alike)
    if len(angles_deg) == len(alike):
        return (
            f"the program gives {min(angles_deg):.3f}° to {max(angles_deg):.3f}°, not {row.cells['sa_deg']}°"
        )
    # With no orbit in sight, SA is left over from the station before, or is 0 in a fresh program.
    left_over = [one for one in (numeral("0.000"), _angle(before)) if one]
    if before is None or _angle(before) is None:
        return _power_doubt(row, [angle], alike) if angle else ""
    if angle and not any(
        abs(angle.value - one.value) <= _half_unit(angle) or one.is_bound for one in left_over
    ):
        return f"with no orbit it would repeat the angle of the station before, not {row.cells['sa_deg']}°"
    return _power_doubt(row, [angle] if angle else left_over, alike)


def _power_doubt(row: Printed, angles: Sequence[Numeral], alike: Sequence[Run]) -> str:
    """The power must follow from the printed angle, by lines 1670 to 1700."""
    power = numeral(row.cells["eirp_dbw"])
    assert power
    limits = [(55.0, 0.0)] if any(float(case.f_ghz) > 10 for case, _ in alike) else []
    if any(float(case.f_ghz) <= 10 for case, _ in alike):
        limits += [(47 + 8 * (one.value - 0.5), 8 * _half_unit(one)) for one in angles]
    for limit_dbw, room_db in limits:
        low_dbw, high_dbw = (min(max(limit_dbw + side * room_db, 47), 55) for side in (-1, 1))
        if low_dbw - _half_unit(power) <= power.value <= high_dbw + _half_unit(power):
            return ""
    return f"its angle gives {min(max(limits[-1][0], 47), 55):.2f} dBW, not {row.cells['eirp_dbw']}"


def _with_power(row: Printed, runs: Sequence[Run], doubt: str, needs_fraction: bool) -> PrintedStation:
    """Of a true result, the runs that come nearest to it show the program's own excess."""
    printed_dbw, angle = float(row.cells["eirp_dbw"]), _angle(row)
    nominal = Case(*(typed(float(row.cells[name])) for name in Case._fields))
    chosen = list(runs[: _SAMPLES[0]]) or [(nominal, Answer())]
    if not doubt and angle and not angle.is_bound:

        def distance(run: Run) -> float:
            gap_deg = abs((run[1].separation_deg or 0.0) - angle.value) if run[1].kf != 3 else 0.0
            gap_db = abs((run[1].eirp_dbw or 0.0) - printed_dbw) if run[1].kf != 3 else 0.0
            return max(gap_deg, gap_db / 8, _half_unit(angle))

        ranked = sorted(_alike(row, runs), key=distance)
        chosen = [run for run in ranked if distance(run) <= distance(ranked[:_NEAREST][-1])][: _SAMPLES[0]]
    pairs = [
        (*run, exact)
        for run, exact in zip(chosen, exact_answers([c for c, _ in chosen]), strict=True)
        if not exact.error
    ]
    excess_db = [
        (printed_dbw if doubt or one.kf == 3 else one.eirp_dbw or 0.0) - (exact.eirp_dbw or 0.0)
        for _, one, exact in pairs
    ]
    is_wrongly_clear = (
        not doubt and bool(pairs) and all(one.is_clear(c) and not e.is_clear(c) for c, one, e in pairs)
    )
    span = (min(excess_db), max(excess_db)) if pairs else None
    return PrintedStation(row, (pairs or chosen)[0][0], doubt, needs_fraction, span, is_wrongly_clear)
