"""An answer beside a better one, and what the claims say about many such pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sangle_tools.certify.claims.claim import Exhibit
from sangle_tools.harness.answer import Answer, Gap, gap
from sangle_tools.harness.case import Case

Names = tuple[str, str]  # of the two sides


@dataclass(frozen=True)
class Judged:
    case: Case
    answer: Answer
    better: Answer

    @cached_property
    def gap(self) -> Gap:
        return gap(self.case, self.answer, self.better)

    @property
    def size_deg(self) -> float:
        return abs(self.gap.deg or 0.0)

    def row(self, names: Names) -> dict[str, Any]:
        return {"case": str(self.case), names[0]: str(self.answer), names[1]: str(self.better)}


def changed_verdicts(judged: Sequence[Judged], names: Names) -> Exhibit:
    changed = sorted(
        (one for one in judged if one.gap.verdict), key=lambda one: (one.gap.verdict, -one.size_deg)
    )
    rows = [one.row(names) | {"cleared_by": names[one.gap.verdict != "wrongly clear"]} for one in changed]
    return Exhibit("Changed verdicts", rows)


def worst_of(judged: Sequence[Judged], names: Names) -> dict[str, Any] | None:
    if not judged:
        return None
    worst = max(judged, key=lambda one: one.size_deg)
    return worst.row(names) | {"gap_deg": worst.gap.deg, "gap_db": worst.gap.db}


def error_figures(judged: Sequence[Judged]) -> dict[str, Any]:
    return {
        "cases": len(judged),
        "too_far_deg": max([0.0, *(one.gap.deg or 0.0 for one in judged)]),
        "too_near_deg": max([0.0, *(-(one.gap.deg or 0.0) for one in judged)]),
        "excess_db": max([0.0, *(one.gap.db or 0.0 for one in judged)]),
        "wrongly_clear": sum(one.gap.verdict == "wrongly clear" for one in judged),
        "wrongly_flagged": sum(one.gap.verdict == "wrongly flagged" for one in judged),
        "stops": sum(bool(one.answer.error) for one in judged),
    }
