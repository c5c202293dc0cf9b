"""Gather distinct cases from Hypothesis, with `target()` leading it towards large scores."""

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, TypeVar

from hypothesis.strategies import SearchStrategy

from sangle_tools.harness.answer import gap, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.hunt import hunt
from sangle_tools.harness.implementations import engine_answers, run_port
from sangle_tools.support.messages import progress

T = TypeVar("T", bound=Hashable)
Score = Callable[[Any], float]


def error_deg(case: Case) -> float:
    """How far the program is from the exact answer. The port and the library stand in, for speed."""
    if case.fault:
        return 0.0
    return abs(gap(case, program_answer(run_port(case)), engine_answers([case])[0]).deg or 0.0)


def generate(
    strategy: SearchStrategy[T],
    count: int,
    seed: int,
    *,
    scores: Sequence[Score | None] = (error_deg, None, None, None),
    round_size: int = 500,
    known: Collection[T] = (),
    label: str = "Generating cases",
) -> list[T]:
    """`count` distinct cases that are not `known`, or fewer if there are no more.

    They come in rounds, which aim at each of the scores in turn; None is a round without aim. One long hunt
    would spend half of its cases beside a single peak.
    """
    found: dict[T, None] = {}
    score: Score | None = None

    def note(case: T) -> float:
        if case not in found and case not in known and len(found) < count:
            found[case] = None
            advance(1)
        return score(case) if score else 0.0

    round_number, barren = 0, 0
    with progress(label, count) as advance:
        while len(found) < count and barren < 3:
            before, score = len(found), scores[round_number % len(scores)]
            examples, round_seed = max(min(round_size, count - before), 10), seed * 1_000_003 + round_number
            if hunt(
                strategy, note, tolerance=math.inf, examples=examples, seed=round_seed, aim=bool(score)
            ).interrupted:
                raise KeyboardInterrupt
            round_number, barren = round_number + 1, barren + 1 if len(found) == before else 0
    return list(found)
