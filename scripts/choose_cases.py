"""Choose the cases that `sangle cases` exports by the faults that they catch, and measure the choice.

    python -m scripts.choose_cases --write    # choose them again, and then measure
    python -m scripts.choose_cases            # measure the shipped set

A random third of the planted faults takes no part in a new choice. Exits 1 if a fault would get PASS although
it moves a well-conditioned recorded run beyond the tolerance.
"""

import random
import sys
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache
from itertools import chain, islice, repeat
from pathlib import Path

import sangle_basic
import sangle_port
from sangle_tools.harness import landmarks
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import port_answers, run_port
from sangle_tools.harness.rounding import (
    FEW,
    MANY,
    TOLERANCE_DEG,
    faithful_answers,
    faithful_table,
    is_near,
    is_well_conditioned,
)
from scripts.plant_faults import Fault, faults, planted

_SEED = 1
_FOR_EACH_ROUTE = 4
_FOR_EACH_FAULT = 8
_FIRST_BATCHES, _LATER_BATCHES = (5, 20, 50, 150), 5_000  # most faults show at once


@cache
def sound(case: Case) -> sangle_port.Result:
    return run_port(case)


@cache
def is_firm(case: Case) -> bool:
    return is_well_conditioned(faithful_answers(case, MANY), TOLERANCE_DEG)


def echo_keys(case: Case) -> set[tuple[str, ...]]:
    """The case to six digits, as a program may print it back: also from single precision or six decimals."""
    exact = [float(text) for text in case]
    held = (
        one for numbers in (exact, array("f", exact)) for one in (numbers, [round(x, 6) for x in numbers])
    )
    return {tuple(f"{number + 0.0:.6g}" for number in one) for one in held}


def held_out(every: list[Fault]) -> set[int]:
    return set(random.Random(_SEED).sample(range(len(every)), len(every) // 3))


def answers_with(chosen: Sequence[Fault], cases: Sequence[Case]) -> list[Answer]:
    """Those of the port in double precision, with these faults in it."""
    with ExitStack() as stack:
        for fault in chosen:
            stack.enter_context(planted(fault))
        try:
            return port_answers(cases, "float64")
        except ValueError as error:  # a power of a negative number, which the sound program never takes
            return [Answer(error=str(error))] * len(cases)


def witnesses(fault: Fault, cases: Iterable[Case]) -> Iterator[Case]:
    """The cases on which a program in double precision with this fault is not within the tolerance."""
    through = (case for case in cases if fault.line in sound(case).path)
    for size in chain(_FIRST_BATCHES, repeat(_LATER_BATCHES)):
        if not (batch := list(islice(through, size))):
            break
        for case, answer in zip(batch, answers_with([fault], batch), strict=True):
            if not is_near(answer, program_answer(sound(case)), TOLERANCE_DEG):
                yield case


def _varied(pool: list[Case]) -> Iterator[Case]:
    """With no fault in mind: for each route through the IFs, the extremes of each input and a few more."""
    routes = defaultdict(list)
    for case in pool:
        routes[frozenset(sound(case).decisions)].append(case)
    for cases in routes.values():
        yield from cases[:_FOR_EACH_ROUTE]
        numbers = {case: (*map(float, case), sound(case).sa_rad) for case in cases}
        for place in range(len(Case._fields) + 1):
            ranked = sorted((values[place], case) for case, values in numbers.items())
            yield from (ranked[0][1], ranked[-1][1])


def choose(pool: list[Case], training: list[Fault]) -> tuple[list[Case], set[int]]:
    """The set, and the `id` of each training fault that no case of the pool shows."""
    chosen: dict[Case, None] = {}
    taken: set[tuple[str, ...]] = set()

    def take(case: Case) -> bool:
        if case not in chosen and not case.fault and taken.isdisjoint(echo_keys(case)) and is_firm(case):
            chosen[case] = None
            taken.update(echo_keys(case))
        return case in chosen

    for case in [*filter(set(pool).__contains__, landmarks.landmarks()), *_varied(pool)]:
        take(case)
    silent = set()
    for number, fault in enumerate(training):
        print(f"Fault {number} of {len(training)}, {len(chosen)} cases", end="\r", file=sys.stderr)
        found = list(islice(witnesses(fault, list(chosen)), _FOR_EACH_FAULT))
        others = witnesses(fault, [case for case in pool if case not in chosen])
        while len(found) < _FOR_EACH_FAULT and (more := next(others, None)):
            found += [more] if take(more) or is_firm(more) else []
        if not found:
            silent.add(id(fault))
    return list(chosen), silent


def main() -> int:
    recorded = [Case(*run.inputs) for run in sangle_basic.read_recording().runs]
    tables = zip(recorded, faithful_table(recorded, FEW), strict=True)
    pool = [case for case, table in tables if is_well_conditioned(table, TOLERANCE_DEG)]
    random.Random(_SEED).shuffle(pool)
    every = faults(slips=True)
    # The list of faults changes with the port, so only a new choice knows which were held out.
    apart, silent = held_out(every) if "--write" in sys.argv else set(), set[int]()
    if apart:
        cases, silent = choose(pool, [fault for number, fault in enumerate(every) if number not in apart])
        lines = [",".join(row) + "\n" for row in (Case._fields, *cases)]
        Path(landmarks.__file__).with_name("data").joinpath("exported_cases.csv").write_bytes(
            "".join(lines).encode()
        )
    else:
        cases = landmarks.exported_cases()
    rest = sorted(set(pool) - set(cases))
    counts: Counter[tuple[str, str]] = Counter()
    for number, fault in enumerate(every):
        part = "held out" if number in apart else "not held out"
        if id(fault) in silent:
            fate = "silent"
        elif any(witnesses(fault, cases)):
            fate = "caught"
        elif shown := next(filter(is_firm, witnesses(fault, rest)), None):
            fate = "MISSED"
            print(f"MISSED  {part}  {fault.name}  {shown}", flush=True)
        else:
            fate = "silent"
        counts.update([(part, fate), (fault.kind, fate), ("all", fate)])
    print(f"{len(cases):,} cases, of {len(pool):,} recorded ones that look well conditioned")
    for row in sorted({row for row, _ in counts}):
        print(f"{row:<12}", *(f"{counts[row, fate]:>5} {fate}" for fate in ("caught", "silent", "MISSED")))
    return 1 if counts["all", "MISSED"] else 0


if __name__ == "__main__":
    sys.exit(main())
