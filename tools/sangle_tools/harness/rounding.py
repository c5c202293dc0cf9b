"""How much of the program's answer is decided by rounding, measured as Monte Carlo arithmetic does.

The port runs in its four arithmetics, and then in many that move each result by a unit or two in its last
place. Each of them is a faithful implementation of the listing.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import sangle_port
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import port_answers, run_port

TOLERANCE_DEG = 0.01  # for another program's angle, unless the user gives one
DB_PER_DEG = 8  # line 1700
FEW, MANY = 12, 100  # arithmetics: for a first look, and before a row may convict

_PERTURBED = [
    sangle_port.Perturbed(seed=seed, ulps=1 + seed % 2) for seed in range(MANY - len(sangle_port.ARITHMETICS))
]
_FAITHFUL: tuple[str | sangle_port.Perturbed, ...] = (*sangle_port.ARITHMETICS, *_PERTURBED)


def faithful_answers(case: Case, count: int) -> Iterator[Answer]:
    """The first is the port's own, as under PC-BASIC."""
    return (program_answer(run_port(case, arithmetic)) for arithmetic in _FAITHFUL[:count])


def faithful_table(cases: Sequence[Case], count: int) -> list[list[Answer]]:
    """The `faithful_answers` of each case, on arrays."""
    named = [port_answers(cases, name) for name in sangle_port.ARITHMETICS[:count]]
    ways = _PERTURBED[: count - len(named)]
    moved = (
        port_answers(list(cases) * len(ways), [how for how in ways for _ in cases]) if cases and ways else []
    )
    return [[*(own[row] for own in named), *moved[row :: len(cases)]] for row in range(len(cases))]


def is_near(one: Answer, other: Answer, tolerance_deg: float) -> bool:
    """Whether two runs of the program agree. Where it sees no orbit, it sets no angle or power."""
    if one.error or other.error or (one.zone, one.kf) != (other.zone, other.kf):
        return False
    gap_deg = (one.separation_deg or 0.0) - (other.separation_deg or 0.0)
    gap_db = (one.eirp_dbw or 0.0) - (other.eirp_dbw or 0.0)
    return one.kf == 3 or (abs(gap_deg) <= tolerance_deg and abs(gap_db) <= DB_PER_DEG * tolerance_deg)


def is_open(answer: Answer) -> bool:
    """Whether the run overflowed, divided by zero or did not end. Languages differ in what follows."""
    return bool(answer.messages) or answer.error.startswith("Step limit")


def is_well_conditioned(faithful: Iterable[Answer], tolerance_deg: float) -> bool:
    """Whether all these answers to one case are there, and within the tolerance of the first."""
    first = next(others := iter(faithful))
    return all(not is_open(one) and is_near(one, first, tolerance_deg) for one in chain([first], others))


def parting_line(case: Case) -> int | None:
    """The line at which a faithful arithmetic first stops, or takes another way than the port."""
    port, *others = (run_port(case, arithmetic) for arithmetic in _FAITHFUL[:FEW])
    if stopped := next((run for run in (port, *others) if run.error), None):
        return stopped.path[-1]
    pairs = (pair for other in others for pair in zip(port.decisions, other.decisions, strict=False))
    return next((ours[0] for ours, theirs in pairs if ours != theirs), None)
