"""Three claims about the 1992 program: the port is it, what its precision costs, and how far off it is."""

import random
import statistics
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from sangle_basic import Run
from sangle_tools.certify.claim import Claim, Exhibit
from sangle_tools.certify.evidence import Compared, Evidence
from sangle_tools.certify.judged import Judged, changed_verdicts, error_figures, worst_of
from sangle_tools.certify.landmarks import defect_cases
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.implementations import engine_answers, reference_answer
from sangle_tools.harness.strategies import EVERYWHERE
from sangle_tools.support.messages import tracked

TITLES = {
    "port": "Port against original",
    "precision": "Port64 against original",
    "accuracy": "Original against reference",
}


def _variables(run: Run) -> str:
    ending = "".join(f", {text}" for text in (*dict.fromkeys(run.messages), run.error) if text)
    return (
        f"C$={run.zone!r} KF={run.kf} SA={run.sa_rad!r} PT={run.eirp_dbw!r}{ending} (path {run.path_digest})"
    )


def _mismatch(compared: Compared) -> dict[str, Any]:
    return {
        "case": str(compared.case),
        "original": _variables(compared.original),
        "port": _variables(compared.port),
    }


def port_claim(evidence: Evidence) -> Claim:
    count, source, mismatches = len(evidence.runs), evidence.source, evidence.mismatches
    altered = source["listing_digest"] != source["certified_digest"]
    errors = sum(bool(compared.original.error) for compared in evidence.runs)
    if mismatches:
        summary = f"The port differs from this program on {len(mismatches):,} of the {count:,} runs made."
    elif altered:
        summary = f"No input was found that shows a difference in {count:,} runs, but that proves nothing."
    else:
        summary = (
            f"Zone, flag, SA, power, messages and the lines taken are identical, bit for bit, on {count:,} "
            f"{source['kind']} runs under {source['interpreter']}; {errors:,} of them end in an error."
        )
    tables = {}
    if altered:
        summary = f"The listing is not the certified one. {summary}"
        tables["differences"] = Exhibit("Lines that differ from the certified listing", source["differences"])
    tables["mismatches"] = Exhibit("Mismatches", [_mismatch(compared) for compared in mismatches[:100]])
    finished = count and not evidence.interrupted
    shown = evidence.shrunk or next(iter(mismatches), None)
    return Claim(
        key="port",
        title=TITLES["port"],
        status="fail" if mismatches or altered else "pass" if finished else "incomplete",
        summary=summary,
        count=count,
        domain=evidence.domain,
        seed=evidence.seed,
        worst_case=shown and _mismatch(shown),
        figures={
            "mismatches": len(mismatches),
            "ending_in_error": errors,
            "coverage": evidence.coverage.figures(),
        },
        tables=tables,
    )


def _in_range(evidence: Evidence) -> list[Compared]:
    return [compared for compared in evidence.runs if EVERYWHERE.contains(compared.case)]


def against_engine(evidence: Evidence) -> list[Judged]:
    """Every run that has an exact answer, beside the library's: fast enough to rank and to map them all."""
    runs = _in_range(evidence)
    return [
        Judged(compared.case, program_answer(compared.original), exact)
        for compared, exact in zip(runs, engine_answers([compared.case for compared in runs]), strict=True)
    ]


def precision_claim(evidence: Evidence) -> Claim:
    runs = _in_range(evidence)
    judged = [Judged(one.case, program_answer(one.original), program_answer(one.port64)) for one in runs]
    sizes_deg = sorted(one.size_deg for one in judged if one.gap.deg is not None) or [0.0]
    changed = changed_verdicts(judged, ("original", "port64"))
    figures = {
        "median_gap_deg": statistics.median(sizes_deg),
        "percentile_99_gap_deg": sizes_deg[int(0.99 * (len(sizes_deg) - 1))],
        "worst_gap_deg": sizes_deg[-1],
        "worst_gap_db": max((abs(one.gap.db or 0.0) for one in judged), default=0.0),
        "changed_zones": sum(one.answer.zone != one.better.zone for one in judged if one.gap.db is not None),
        "changed_verdicts": len(changed.rows),
        "only_one_stops": sum(bool(one.answer.error) != bool(one.better.error) for one in judged),
    }
    summary = (
        "Double precision moves SA by {median_gap_deg:.1e}° at the median, {percentile_99_gap_deg:.3f}° at "
        "the 99th percentile and {worst_gap_deg:.3f}° at worst. Zones changed: {changed_zones:,}. "
        "Verdicts changed: {changed_verdicts:,}. "
        "Runs in which only one of the two stops: {only_one_stops:,}."
    ).format(**figures)
    return Claim(
        key="precision",
        title=TITLES["precision"],
        status="incomplete" if evidence.interrupted or not runs else "measured",
        summary=summary if runs else "No run was compared.",
        count=len(runs),
        domain=f"Of the original's runs, those in range: {EVERYWHERE}",
        seed=evidence.seed,
        worst_case=worst_of(judged, ("original", "port64")),
        figures=figures,
        tables={"changed_verdicts": changed},
    )


REGIONS = (
    "heights outside 0 to 4 km",
    "latitude above 81°",
    "1.5 B or more from the orbit",
    "latitude 70° to 81°",
    "beam above 5°",
    "horizon under 100 m below",
    "other low beams",
)


def _region(one: Judged) -> str:
    """The first that fits."""
    case, exact_deg = one.case, one.better.separation_deg
    fits = (
        float(case.h0_m) > 4000 or float(case.h1_m) < 0,
        case.latitude_deg > 81,
        exact_deg is None or exact_deg >= 1.5 * case.required_deg,
        case.latitude_deg > 70,
        float(case.e0_deg) > 5,
        0 < float(case.h0_m) - float(case.h1_m) < 100,
        True,
    )
    return REGIONS[fits.index(True)]


def _by_region(judged: Iterable[Judged]) -> dict[str, list[Judged]]:
    regions = defaultdict(list)
    for one in judged:
        regions[_region(one)].append(one)
    return {name: regions[name] for name in reversed(REGIONS) if name in regions}


def _chosen(ranked: list[Judged], count: int | None, seed: int) -> list[Judged]:
    """The known defects, the extremes of each region, and then a seeded sample."""
    defects = defect_cases()
    chosen = [one for one in ranked if one.case in defects]
    for region in _by_region(ranked).values():
        chosen += [
            max(region, key=lambda one: one.gap.deg or 0.0),
            min(region, key=lambda one: one.gap.deg or 0.0),
            max(region, key=lambda one: one.gap.db or 0.0),
        ]
    chosen += random.Random(seed).sample(ranked, len(ranked))
    return list({one.case: one for one in chosen}.values())[:count]


def accuracy_claim(evidence: Evidence, examples: int | None, seed: int) -> Claim:
    ranked = against_engine(evidence)
    chosen = _chosen(ranked, examples, seed)
    judged: list[Judged] = []
    with suppress(KeyboardInterrupt):
        for one in tracked("Original against the reference", chosen, len(chosen)):
            judged.append(Judged(one.case, one.answer, reference_answer(one.case)))
    figures = error_figures(judged)
    summary = (
        "The program puts the orbit up to {too_far_deg:.3f}° too far and allows up to {excess_db:.2f} dB "
        "too much. Wrongly cleared: {wrongly_clear:,}. Wrongly flagged: {wrongly_flagged:,}. "
        "An 'at least' counts only where it is untrue. "
        "The cases seek out its faults, and say nothing of how common those are."
    ).format(**figures)
    regions = [{"region": name} | error_figures(region) for name, region in _by_region(judged).items()]
    domain = f"Of the original's {len(ranked):,} runs in range, " + (
        "all" if len(chosen) == len(ranked) else "the known defects, the worst of each region, and a sample"
    )
    return Claim(
        key="accuracy",
        title=TITLES["accuracy"],
        status="measured"
        if chosen and len(judged) == len(chosen) and not evidence.interrupted
        else "incomplete",
        summary=summary if judged else "No run was compared.",
        count=len(judged),
        domain=domain,
        seed=seed,
        worst_case=worst_of(judged, ("original", "exact")),
        figures=figures,
        tables={
            "regions": Exhibit("Worst error by region", regions),
            "changed_verdicts": changed_verdicts(judged, ("original", "exact")),
        },
    )
