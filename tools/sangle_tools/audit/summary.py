"""Many audits, summed up by cause."""

from collections.abc import Sequence
from typing import Any

from sangle_tools.harness.causes.experiment import Cause
from sangle_tools.harness.causes.shares import TOLERANCE_DEG, Audit


def by_cause(audits: Sequence[Audit]) -> list[dict[str, Any]]:
    """For each cause: where it has a share, where it is the main one, and its worst on the unsafe side."""
    rows = []
    for cause in Cause:
        shares = [one.shares[cause] for one in audits if one.shares[cause].size_deg > TOLERANCE_DEG]
        led = [one for one in audits if one.main_cause is cause]
        rows.append(
            {
                "cause": cause,
                "cases": len(shares),
                "main_cause_of": len(led),
                "too_far_deg": max([0.0, *(share.deg or 0.0 for share in shares)]),
                "excess_db": max([0.0, *(share.db or 0.0 for share in shares)]),
                "wrongly_clear": sum(one.gap.verdict == "wrongly clear" for one in led),
                "wrongly_flagged": sum(one.gap.verdict == "wrongly flagged" for one in led),
            }
        )
    return rows


def summary(audits: Sequence[Audit]) -> dict[str, Any]:
    return {
        "cases": len(audits),
        "tolerance_deg": TOLERANCE_DEG,
        "with_a_gap": sum(one.main_cause is not None for one in audits),
        "worst_gap_within_b_deg": max(
            (abs(one.gap.deg or 0.0) for one in audits if one.is_within_b), default=0.0
        ),
        "worst_excess_db": max([0.0, *(one.gap.db or 0.0 for one in audits)]),
        "changed_verdicts": sum(bool(one.gap.verdict) for one in audits),
        "unexplained": sum(not one.explained for one in audits),
        "largest_unexplained_deg": max((one.unexplained.size_deg for one in audits), default=0.0),
        "by_cause": by_cause(audits),
    }
