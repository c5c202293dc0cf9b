"""How far the 1992 program is from the exact answer: for ordinary links, and where it is hunted."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.evidence import Evidence
from sangle_tools.certify.claims.judged import Judged, changed_verdicts, error_figures, worst_of
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import port_answers, reference_answer
from sangle_tools.harness.landmarks import defect_cases
from sangle_tools.harness.strategies import Domain, cases
from sangle_tools.support.messages import tracked

TITLES = {"accuracy": "Original against reference", "ordinary": "Ordinary links against reference"}
_ORDINARY = Domain(latitude_deg=(5, 70), elevation_deg=(0, 5), height_m=(10, 4000), horizon_m=(0, 0))
_NAMES = ("original", "exact")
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


def _notable(ranked: list[Judged]) -> dict[Case, Answer]:
    """The known defects, and the extremes of each region."""
    defects = defect_cases()
    chosen = [one for one in ranked if one.case in defects]
    for region in _by_region(ranked).values():
        chosen += [
            max(region, key=lambda one: one.gap.deg or 0.0),
            min(region, key=lambda one: one.gap.deg or 0.0),
            max(region, key=lambda one: one.gap.db or 0.0),
        ]
    return {one.case: one.answer for one in chosen}


def _ported(new: Sequence[Case]) -> dict[Case, Answer]:
    return dict(zip(new, port_answers(new), strict=True))


def _against_reference(answers: dict[Case, Answer]) -> list[Judged]:
    """After Ctrl-C, those that were finished."""
    judged = []
    with suppress(KeyboardInterrupt):
        for case in tracked("Original against the reference", answers, len(answers)):
            judged.append(Judged(case, answers[case], reference_answer(case)))
    return judged


def accuracy_claim(evidence: Evidence, examples: int, seed: int) -> Claim:
    ranked = evidence.against_library
    if evidence.source["kind"] == "live":
        chosen, domain = (
            {one.case: one.answer for one in ranked},
            "All of the original's runs that are in range",
        )
    else:
        chosen = dict(list(_notable(ranked).items())[: examples // 2])
        domain = (
            f"The known defects and the worst of {len(ranked):,} recorded runs, then new cases "
            "through the port"
        )
        chosen |= _ported(generate(cases(), examples - len(chosen), seed, known=chosen))
    judged = _against_reference(chosen)
    figures = error_figures(judged)
    summary = (
        "Among {cases:,} cases picked to show its faults, such as steep beams, high latitudes and the "
        "equator, the program allows up to {excess_db:.2f} dB too much power. It clears {wrongly_clear:,} "
        "that are too close to the orbit, and flags {wrongly_flagged:,} that are not. That does not say how "
        "common such cases are."
    ).format(**figures)
    regions = [{"region": name} | error_figures(region) for name, region in _by_region(judged).items()]
    return Claim(
        key="accuracy",
        title=TITLES["accuracy"],
        status="measured" if len(judged) == len(chosen) > 0 and not evidence.interrupted else "incomplete",
        summary=summary if judged else "No run was compared.",
        count=len(judged),
        domain=domain,
        seed=seed,
        worst_case=worst_of(judged, _NAMES),
        figures=figures,
        tables={
            "regions": Exhibit("Worst error by region", regions),
            "changed_verdicts": changed_verdicts(judged, _NAMES),
        },
        headline=f"In hunted extremes the program allows up to {figures['excess_db']:.2f} dB too much power.",
    )


def ordinary_claim(*, examples: int, seed: int) -> Claim:
    """Farther from the orbit the angle is only an estimate, and only the verdict matters."""
    chosen = _ported(generate(cases(_ORDINARY), examples, seed, scores=[None]))
    judged = _against_reference(chosen)
    near = [one for one in judged if False in (one.answer.is_clear(one.case), one.better.is_clear(one.case))]
    figures = error_figures(near) | {"stops": error_figures(judged)["stops"]}
    worst_deg = max(figures["too_far_deg"], figures["too_near_deg"])
    changed = figures["wrongly_clear"] + figures["wrongly_flagged"]
    summary = (
        "At latitudes of 5° to 70°, with a beam 0° to 5° up and an antenna 10 m to 4,000 m above the sea, "
        f"{len(near):,} of {len(judged):,} new links were too close to the orbit. On those the program's "
        f"angle was within {worst_deg:.3f}° of exact, and it allowed at most "
        f"{figures['excess_db']:.2f} dB too much power. "
        + (
            f"That changed the verdict on {changed:,} borderline links."
            if changed
            else "Every verdict was right."
        )
    )
    return Claim(
        key="ordinary",
        title=TITLES["ordinary"],
        status="measured" if len(judged) == len(chosen) else "incomplete",
        summary=summary if near else f"None of the {len(judged):,} new links was near the orbit.",
        count=len(judged),
        domain=f"New cases through the port: {_ORDINARY}",
        seed=seed,
        worst_case=worst_of(near, _NAMES),
        figures=figures,
        tables={"changed_verdicts": changed_verdicts(near, _NAMES)},
        headline=f"On {len(near):,} ordinary links near the orbit, the program is within "
        f"{worst_deg:.3f}° of exact.",
    )
