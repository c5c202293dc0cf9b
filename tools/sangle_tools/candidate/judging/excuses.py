"""Whether rounding explains a difference. Two faithful programs differ where the last bit decides."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Literal

from sangle_tools.candidate.judging.differences import differences
from sangle_tools.candidate.reading.replies import Reply
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.implementations import engine_answers, port_answers
from sangle_tools.harness.rounding import FEW, MANY, faithful_table, is_open, is_well_conditioned

# Rounding decides a row on a knife edge. An unexplained row is one too, with an answer that no rounding gave.
Blame = Literal["differing", "knife_edge", "unexplained"]
Suspect = tuple[Case, Reply]

_ENOUGH_FAULTS = 3  # the verdict is settled by then, and the other rows keep their first look
_NARROW_DEG = 0.5
_NUDGES_DEG = (1e-5, 2e-5, 1e-6)  # of the latitude, A0 and E0: what single precision may do to an input
_HIGHEST_DEFINED_M = 8000  # higher up, the exact separation rests on our own reading: docs/reference.md
_SINKING_DEG = 1e-4


def follows_double_precision(
    cases: Sequence[Case], replies: Sequence[Reply], single: Sequence[Answer]
) -> bool:
    """Whether the angles keep far closer to double precision than the original's own rounding would let them.

    Single precision is then no excuse for this program. It would hide a fault such as heights that are cut
    to whole metres, since the original's own horizon is that uncertain.
    """
    near, by_chance = [], 0.0
    for reply, one, double in zip(replies, single, port_answers(cases, "float64"), strict=True):
        if (angle := reply.figure("sa")) and one.separation_deg and double.separation_deg:
            gap_deg = abs(one.separation_deg - double.separation_deg)
            if gap_deg > max(6 * angle.slack, 1e-5):
                near.append(abs(angle.value - double.separation_deg) <= angle.slack + gap_deg / 200)
                by_chance += 2 * angle.slack / gap_deg  # few digits may hide another rounding
    return len(near) >= 20 and sum(near) > by_chance + len(near) / 4


def blame(
    suspects: Sequence[Suspect], tolerance_deg: float, *, is_double: bool, is_settled: bool
) -> list[Blame]:
    """Each gets a first look. Until the verdict is settled, a row needs the full one to convict."""
    blames: list[Blame] = ["knife_edge"] * len(suspects)
    doubles = port_answers([case for case, _ in suspects], "float64")
    rows = [row for row, one in enumerate(suspects) if not _is_among(*one, [doubles[row]], tolerance_deg)]

    cases = [suspects[row][0] for row in rows]
    if is_double:
        tables = [[doubles[row], *nudged] for row, nudged in zip(rows, _nudged(cases), strict=True)]
    else:
        tables = faithful_table(cases, FEW)
    for row, faithful in zip(rows, tables, strict=True):
        blames[row] = _blame(*suspects[row], faithful, tolerance_deg)

    rows = [] if is_settled else [row for row in rows if blames[row] != "knife_edge"]
    for start in range(0, len(rows), _ENOUGH_FAULTS):
        if sum(blames[row] == "differing" for row in rows[:start]) >= _ENOUGH_FAULTS:
            break
        some = rows[start : start + _ENOUGH_FAULTS]
        cases = [suspects[row][0] for row in some]
        for row, table, nudged in zip(some, faithful_table(cases, MANY), _nudged(cases), strict=True):
            found = _blame(*suspects[row], table if is_double else table + nudged, tolerance_deg)
            blames[row] = blames[row] if is_double and found == "knife_edge" else found
    return blames


def _nudged(cases: Sequence[Case]) -> list[list[Answer]]:
    """Double precision, on inputs that have moved a hair."""
    steps = list(product(*((size, -size) for size in _NUDGES_DEG)))
    moved = [
        Case(
            case.f_ghz,
            typed(case.typed_latitude_deg + north),
            "0",
            "0",
            typed(float(case.a0_deg) + across),
            typed(float(case.e0_deg) + up),
            *case[6:],
        )
        for case in cases
        for north, across, up in steps
    ]
    answers = port_answers(moved, "float64")
    return [answers[start : start + len(steps)] for start in range(0, len(answers), len(steps))]


def _is_among(case: Case, reply: Reply, faithful: Sequence[Answer], tolerance_deg: float) -> bool:
    return is_open(faithful[0]) or any(
        (is_open(one) and reply.declines) or not differences(reply, case, one, tolerance_deg)
        for one in faithful
    )


def _blame(case: Case, reply: Reply, faithful: Sequence[Answer], tolerance_deg: float) -> Blame:
    """Where the faithful answers scatter, the reply must still lie among them."""
    if _is_among(case, reply, faithful, tolerance_deg):
        return "knife_edge"
    finished = [one for one in faithful if not (one.error or is_open(one))]
    if not finished or is_well_conditioned(faithful, tolerance_deg):
        return "differing"
    if len({(one.zone, one.kf) for one in finished}) > 1 and reply.figure("sa"):
        reply = replace(reply, zone=None, verdicts=())  # where borders meet, rounding may reach one more zone
    angles_deg = [one.separation_deg or 0.0 for one in finished]
    scatter_deg = max(angles_deg) - min(angles_deg)
    if case.fault or _is_among(case, reply, finished, tolerance_deg + scatter_deg):
        return "knife_edge"
    return "differing" if scatter_deg <= _NARROW_DEG and 2 * len(finished) >= len(faithful) else "unexplained"


def blame_inexact(case: Case) -> Blame:
    """The exact answer jumps only where the orbit sinks out of sight."""
    if case.fault or float(case.h0_m) > _HIGHEST_DEFINED_M:
        return "knife_edge"
    if case.latitude_deg < 75:
        return "differing"
    latitudes = (typed(min(case.latitude_deg + nudge, 90)) for nudge in (_SINKING_DEG, -_SINKING_DEG))
    one, other = engine_answers([case._replace(lat_d=one, lat_m="0", lat_s="0") for one in latitudes])
    return "knife_edge" if (one.separation_deg is None) != (other.separation_deg is None) else "differing"
