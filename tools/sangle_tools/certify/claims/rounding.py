"""What rounding does to the program: single against double precision, and one interpreter against another."""

import statistics
from collections.abc import Sequence
from typing import Any

import sangle_basic
from sangle_tools.certify.claims.claim import Claim
from sangle_tools.certify.claims.evidence import Evidence
from sangle_tools.certify.claims.judged import Judged, Names, changed_verdicts, worst_of
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import port_answers
from sangle_tools.harness.strategies import EVERYWHERE

TITLES = {"precision": "Double precision against the original", "interpreters": "GW-BASIC against PC-BASIC"}


def _claim(key: str, judged: Sequence[Judged], names: Names, subject: str, seed: int) -> Claim:
    sizes_deg = sorted(one.size_deg for one in judged if one.gap.deg is not None) or [0.0]
    changed = changed_verdicts(judged, names)
    figures: dict[str, Any] = {
        "median_gap_deg": statistics.median(sizes_deg),
        "percentile_99_gap_deg": sizes_deg[int(0.99 * (len(sizes_deg) - 1))],
        "worst_gap_deg": sizes_deg[-1],
        "worst_gap_db": max((abs(one.gap.db or 0.0) for one in judged), default=0.0),
        "changed_zones": sum(one.answer.zone != one.better.zone for one in judged if one.gap.db is not None),
        "changed_verdicts": len(changed.rows),
        "only_one_stops": sum(bool(one.answer.error) != bool(one.better.error) for one in judged),
    }
    summary = (
        "{subject} moves the angle by {median_gap_deg:.1e}° at the median, {percentile_99_gap_deg:.3f}° at "
        "the 99th percentile and {worst_gap_deg:.3f}° at worst, and the power by up to "
        "{worst_gap_db:.2f} dB. Zones changed: {changed_zones:,}. Verdicts changed: {changed_verdicts:,}. "
        "Runs in which only one of the two stops: {only_one_stops:,}."
    ).format(subject=subject, **figures)
    return Claim(
        key=key,
        title=TITLES[key],
        status="measured" if judged else "incomplete",
        summary=summary if judged else "No run was compared.",
        count=len(judged),
        domain=f"Of the original's runs, those in range: {EVERYWHERE}",
        seed=seed,
        worst_case=worst_of(judged, names),
        figures=figures,
        tables={"changed_verdicts": changed},
        headline=f"{subject} changes {len(changed.rows):,} of {len(judged):,} verdicts, and the power by "
        f"up to {figures['worst_gap_db']:.1f} dB.",
    )


def precision_claim(evidence: Evidence) -> Claim:
    runs = [one for one in evidence.runs if EVERYWHERE.contains(one.case)]
    doubles = port_answers([one.case for one in runs], "float64", step_limit=evidence.step_limit)
    judged = [
        Judged(one.case, program_answer(one.original), double)
        for one, double in zip(runs, doubles, strict=True)
    ]
    return _claim("precision", judged, ("original", "port64"), "Double precision", evidence.seed)


def interpreters_claim() -> Claim:
    """All cases that were recorded under both, less those that the harness cut short under PC-BASIC."""
    emulated = sangle_basic.read_recording()
    genuine = {run.inputs: run for run in sangle_basic.read_gwbasic_recording().runs}
    judged = [
        Judged(case, program_answer(run), program_answer(genuine[run.inputs]))
        for run in emulated.runs
        if run.inputs in genuine
        and not run.error.startswith("Step limit")
        and EVERYWHERE.contains(case := Case(*run.inputs))
    ]
    return _claim("interpreters", judged, ("pcbasic", "gwbasic"), "The choice of interpreter", emulated.seed)
