"""How much of the program's answer is decided by rounding, measured as Monte Carlo arithmetic does.

The port runs in its four arithmetics, and then in many that move each result by a unit or two in its last
place. Each of them is a faithful implementation of the listing.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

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
_NARROW_DEG = 0.5


@lru_cache(maxsize=4 * MANY)
def _answer(case: Case, number: int) -> Answer:
    return program_answer(run_port(case, _FAITHFUL[number]))


def faithful_answers(case: Case, count: int) -> Iterator[Answer]:
    """The first is the port's own, as under PC-BASIC."""
    return (_answer(case, number) for number in range(count))


def faithful_table(cases: Sequence[Case], count: int) -> list[list[Answer]]:
    """The `faithful_answers` of each case, on arrays."""
    named = [port_answers(cases, name) for name in sangle_port.ARITHMETICS[:count]]
    ways = _PERTURBED[: count - len(named)]
    moved = (
        port_answers(list(cases) * len(ways), [how for how in ways for _ in cases]) if cases and ways else []
    )
    return [[*(own[row] for own in named), *moved[row :: len(cases)]] for row in range(len(cases))]


def differences(given: Answer, columns: Collection[str], expected: Answer, tolerance_deg: float) -> list[str]:
    """Each way in which an answer is not the expected one. Only a number within tolerance passes."""
    if expected.error:
        return (
            [] if has_stopped(given, columns) else [f"an answer, where the original stops: {expected.error}"]
        )
    if given.error:
        return [f"an error, where the original has none: {given.error}"]
    found = []
    if "zone" in columns and given.zone != expected.zone:
        found.append(f"zone {given.zone or 'empty'}, not {expected.zone}")
    for name, tolerance in _tolerances(columns, expected, tolerance_deg).items():
        if not abs(getattr(given, name) - getattr(expected, name)) <= tolerance:
            found.append(f"{name} {getattr(given, name):.7g}, not {getattr(expected, name):.7g}")
    return found


def _tolerances(columns: Collection[str], expected: Answer, tolerance_deg: float) -> dict[str, float]:
    tolerances = {"kf": 0.0, "sa_rad": math.radians(tolerance_deg), "eirp_dbw": DB_PER_DEG * tolerance_deg}
    if expected.kf == 3:
        del tolerances["sa_rad"]  # the program does not set it
    return {name: tolerance for name, tolerance in tolerances.items() if name in columns}


def has_stopped(given: Answer, columns: Collection[str]) -> bool:
    """A language that has no run-time errors goes on with NaN where BASIC stops."""
    numbers = [given.sa_rad] if "sa_rad" in columns else [given.kf, given.eirp_dbw]
    answered = any(number is not None and math.isfinite(number) for number in numbers)
    return bool(given.error) or not (answered or (given.zone and "sa_rad" not in columns))


def is_open(answer: Answer) -> bool:
    """Whether the run overflowed, divided by zero or did not end. Languages differ in what follows."""
    return bool(answer.messages) or answer.error.startswith("Step limit")


def is_well_conditioned(
    case: Case, tolerance_deg: float, count: int = MANY, *, faithful: Sequence[Answer] = ()
) -> bool:
    """Whether every faithful arithmetic answers, and within the tolerance of the port.

    `faithful` is the case's row of a `faithful_table`, if that has been made.
    """
    port, every = faithful[0] if faithful else _answer(case, 0), ("zone", "kf", "sa_rad", "eirp_dbw")
    return not any(
        one.error or is_open(one) or differences(one, every, port, tolerance_deg)
        for one in faithful or faithful_answers(case, count)
    )


def blame(
    case: Case,
    given: Answer,
    columns: Collection[str],
    tolerance_deg: float,
    count: int = MANY,
    *,
    faithful: Sequence[Answer] = (),
) -> str:
    """What explains an answer that is not the port's: "fault", "rounding", or "unknown".

    Where the arithmetics scatter, the answer must still lie among theirs. If it does not, it is a fault where
    they lie close together, and unknown where they do not.
    """
    count = len(faithful) or count
    if is_well_conditioned(case, tolerance_deg, count, faithful=faithful):
        return "fault"
    if is_open(faithful[0] if faithful else _answer(case, 0)):
        return "rounding"
    finished = []
    for one in faithful or faithful_answers(case, count):
        if not differences(given, columns, one, tolerance_deg) or (
            is_open(one) and has_stopped(given, columns)
        ):
            return "rounding"
        finished += [] if one.error or is_open(one) else [one]
    if not finished:
        return "fault"  # they all stop
    if len({(one.zone, one.kf) for one in finished}) > 1 and "sa_rad" in columns:
        columns = set(columns) - {"zone", "kf"}  # where borders meet, rounding may reach one more zone
    angles_deg = [math.degrees(one.sa_rad or 0.0) for one in finished]
    scatter_deg = max(angles_deg) - min(angles_deg)
    if case.fault or any(
        not differences(given, columns, one, tolerance_deg + scatter_deg) for one in finished
    ):
        return "rounding"
    return "fault" if scatter_deg <= _NARROW_DEG and 2 * len(finished) >= count else "unknown"


def parting_line(case: Case) -> int | None:
    """The line at which a faithful arithmetic first stops, or takes another way than the port."""
    port, *others = (run_port(case, arithmetic) for arithmetic in _FAITHFUL[:FEW])
    if stopped := next((run for run in (port, *others) if run.error), None):
        return stopped.path[-1]
    pairs = (pair for other in others for pair in zip(port.decisions, other.decisions, strict=False))
    return next((ours[0] for ours, theirs in pairs if ours != theirs), None)
