"""Let Hypothesis hunt for the program's worst errors in a domain, and shrink them to round numbers."""

import math
from collections.abc import Callable
from functools import partial

from sangle_tools.harness.case import Case
from sangle_tools.harness.causes.experiment import Cause
from sangle_tools.harness.causes.shares import TOLERANCE_DEG, Audit, audit_case
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT, engine_answers
from sangle_tools.harness.shrink import shrink
from sangle_tools.harness.strategies import Domain, cases_and_corners
from sangle_tools.support.interruption import Interruption
from sangle_tools.support.messages import tracked

Goal = Callable[[Audit], float]  # positive where the case shows what is sought; the larger the better

_KEPT_BY_SHRINKING = 0.95


def _depth_deg(one: Audit) -> float:
    """How far inside the angle to keep the beam really is."""
    exact_deg = one.exact.separation_deg
    return 0.0 if exact_deg is None else max(one.case.required_deg - exact_deg, 0.0)


def _by(cause: Cause, one: Audit) -> float:
    """The cause's unsafe share; where it takes the answer away, the nearer the orbit the worse."""
    if one.main_cause is not cause:
        return 0.0
    share_deg = one.shares[cause].deg
    return 1 + _depth_deg(one) if share_deg is None else max(share_deg, 0.0)


GOALS: dict[str, Goal] = {
    "largest unsafe error": lambda one: max(one.gap.deg or 0.0, 0.0),
    "unsafe error within B": lambda one: max(one.gap.deg or 0.0, 0.0) if one.is_within_b else 0.0,
    "wrongly clear": lambda one: _depth_deg(one) if one.gap.verdict == "wrongly clear" else 0.0,
    "wrongly flagged": lambda one: abs(one.gap.deg or 0.0) if one.gap.verdict == "wrongly flagged" else 0.0,
    "excess power": lambda one: max(one.gap.db or 0.0, 0.0),
    **{cause.value: partial(_by, cause) for cause in Cause},
    "unexplained": lambda one: 0.0 if one.explained else min(one.unexplained.size_deg, 180.0),
}


def _audit(case: Case, arithmetic: str) -> Audit:
    return audit_case(case, engine_answers([case])[0], arithmetic, step_limit=HARNESS_STEP_LIMIT)


def _shrunk(best: Audit, goal: Goal, domain: Domain, arithmetic: str) -> Audit:
    def still_shows(case: Case) -> bool:
        if not domain.contains(case):
            return False
        other = _audit(case, arithmetic)
        same = (other.main_cause, other.gap.verdict) == (best.main_cause, best.gap.verdict)
        return same and goal(other) >= _KEPT_BY_SHRINKING * goal(best)

    return _audit(shrink(best.case, still_shows), arithmetic)


def search(
    domain: Domain, examples: int, seed: int, arithmetic: str, interruption: Interruption
) -> tuple[list[Audit], dict[str, Audit]]:
    """The audits of all generated cases, and the best of each goal that was met, shrunk.

    Each goal has its turn as Hypothesis's target, and every case counts towards all of them.
    """
    audits: dict[Case, Audit] = {}
    finds: dict[str, Audit] = {}

    def score(goal: Goal, case: Case) -> float:
        if case not in audits:
            if len(audits) == examples:
                return 0.0
            audits[case] = _audit(case, arithmetic)
        return goal(audits[case])

    scores = [partial(score, goal) for goal in GOALS.values()]
    round_size = min(math.ceil(examples / len(GOALS)), 500)
    with interruption:
        generate(
            cases_and_corners(domain), examples, seed, scores=scores, round_size=round_size, label="Searching"
        )
    for name, goal in GOALS.items():
        best = max(audits.values(), key=goal, default=None)
        if best is not None and goal(best) > (0 if name.startswith("wrongly") else TOLERANCE_DEG):
            finds[name] = best
    if not interruption.happened:
        with interruption:
            for name, best in tracked("Shrinking", finds.items(), len(finds)):
                finds[name] = _shrunk(best, GOALS[name], domain, arithmetic)
    return list(audits.values()), finds
