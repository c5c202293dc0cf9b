"""The claims about another program: whether it is the original, and how far it is from the exact answer."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from sangle_tools.candidate.bench import Bench, Ruling, exported
from sangle_tools.candidate.trial import gravest
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.judged import Judged, changed_verdicts, error_figures, worst_of
from sangle_tools.harness import rounding
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer
from sangle_tools.harness.case import Case, echo_key
from sangle_tools.harness.coverage import Coverage, in_calculation
from sangle_tools.harness.implementations import engine_answers
from sangle_tools.harness.landmarks import branch_cases

TITLES = {"original": "Candidate against original", "exact": "Candidate against the exact answer"}

_WIDEST_TOLERANCE_DEG = 0.1  # 0.8 dB of power
_FOR_EACH_ZONE = 50
_ZONES = [f"ZONE {number}" for number in range(1, 9)]
_MOST_LINES = 12


def _thin_spots(rulings: Sequence[Ruling]) -> Iterator[str]:
    """What a table of the user's own cases lacks. Only distinct rows that could have convicted count."""
    coverage, zones, seen = Coverage(), Counter[str](), set()
    for one in rulings:
        case = one.row.case
        is_wanted = zones[one.zone] < _FOR_EACH_ZONE or not all(coverage.branches[b] for b in one.branches)
        if one.fate == "agreeing" and is_wanted and not case.fault:
            beam = tuple(round(x, 1) for x in (case.latitude_deg, case.a_deg, float(case.e0_deg)))
            if rounding.is_well_conditioned(case, rounding.TOLERANCE_DEG, rounding.FEW):
                coverage.add(one.lines, one.branches)
                zones[one.zone] += beam not in seen
                seen.add(beam)
    if missed := coverage.branches_missed:
        named = ", ".join(missed[:_MOST_LINES]) + (", ..." if missed[_MOST_LINES:] else "")
        yield f"Branches that no well-conditioned row takes: {len(missed)} ({named})."
    if thin := [zone.removeprefix("ZONE ") for zone in _ZONES if zones[zone] < _FOR_EACH_ZONE]:
        yield f"Zones with fewer than {_FOR_EACH_ZONE} distinct, well-conditioned beams: {', '.join(thin)}."


def _lacks(bench: Bench, missing: Sequence[Case], is_own: bool) -> list[str]:
    """Why agreement on these rows would be no pass."""
    lacks = []
    if "sa_rad" not in bench.columns:
        lacks.append("The angle was not compared: add the column sa_rad.")
    if bench.tolerance_deg > _WIDEST_TOLERANCE_DEG:
        lacks.append(
            f"A tolerance above {_WIDEST_TOLERANCE_DEG}° is too wide to tell a right angle from a wrong one."
        )
    if count := bench.fates["unexplained"]:
        lacks.append(f"Rows that rounding decides, but with an answer that no rounding gave: {count:,}.")
    if {echo_key(one.row.case) for one in bench.rulings} == set(map(echo_key, branch_cases())):
        lacks.append(
            "These are the 25 cases of the first release, on which many a wrong program agrees. Run "
            "your program on today's `sangle cases`."
        )
    elif missing:
        lacks.append(f"Missing from the exported set: {len(missing):,}.")
    elif is_own and (spots := list(_thin_spots(bench.rulings))):
        lacks += [*spots, "`sangle cases` exports a set that has them all."]
    return lacks


def _common_lines(rulings: Sequence[Ruling], failures: Sequence[Ruling]) -> list[int]:
    """The lines that all failures take and some other case does not. The fewer others, the earlier."""
    others = [one.lines for one in rulings if one.fate == "agreeing"]
    common = filter(in_calculation, frozenset.intersection(*(one.lines for one in failures)))
    counts = {line: sum(line in lines for lines in others) for line in common}
    return sorted(
        (line for line in counts if counts[line] < len(others)), key=lambda line: (counts[line], line)
    )


def _shown(answer: Answer, columns: Sequence[str]) -> str:
    values = {name: getattr(answer, name) for name in columns if getattr(answer, name) not in (None, "")}
    parts = [value if isinstance(value, str) else f"{name} {value:.7g}" for name, value in values.items()]
    angle = f"{math.degrees(values['sa_rad']):.5f}°" if "sa_rad" in values else ""
    return answer.error or (f"{angle}: " if angle else "") + ", ".join(parts)


def _example(bench: Bench, shown: Ruling, lines: Sequence[int]) -> dict[str, Any]:
    example = {
        "line": shown.row.line,
        "case": str(shown.row.case),
        "candidate": _shown(shown.row.answer, bench.columns),
        bench.against: str(shown.expected)
        if bench.against == "exact"
        else _shown(shown.expected, RESULT_COLUMNS),
        "gap_deg": _gap_deg(shown),
    }
    if bench.against == "original" and shown.fate == "differing":
        more = f" and {len(lines) - _MOST_LINES} more" if lines[_MOST_LINES:] else ""
        named = ", ".join(map(str, lines[:_MOST_LINES])) + more
        example["BASIC lines"] = (
            f"All failures take {named}. The likeliest come first."
            if lines
            else "The failures share only the lines that every case takes."
        )
    return example


def _gap_deg(one: Ruling) -> float | None:
    given, expected_deg = one.row.answer, one.expected.separation_deg
    if given.sa_rad is None or expected_deg is None or (one.expected.kf is None and given.kf == 2):
        return None
    return math.inf if math.isnan(given.sa_rad) else abs(math.degrees(given.sa_rad) - expected_deg)


def _entries(rulings: Sequence[Ruling], fate: str) -> list[dict[str, Any]]:
    return [
        {"line": one.row.line, "case": str(one.row.case), "candidate_has": "; ".join(one.differences)}
        | ({} if fate == "differing" else {"basic_line": rounding.parting_line(one.row.case)})
        for one in rulings
        if one.fate == fate
    ]


def candidate_claim(
    bench: Bench, *, missing: Sequence[Case] = (), shrunk: Ruling | None = None, seed: int | None = None
) -> Claim:
    """`seed` is that of the hunt, for a program that ran live."""
    rulings, fates, count = bench.rulings, bench.fates, len(bench.rulings)
    unseen, coverage = set(exported()), Coverage()
    extra = []
    for one in rulings:
        coverage.add(one.lines, one.branches)
        extra += [] if one.row.case in unseen else [one.row]
        unseen.discard(one.row.case)
    is_own = bool(unseen) and not missing
    failures = [one for one in rulings if one.fate == "differing"]
    lacks = [] if failures else _lacks(bench, missing, is_own)
    lines = _common_lines(rulings, failures) if failures else []
    standard = "exact answer" if bench.against == "exact" else "1992 program"
    agreement = (
        f"Your program agrees with the {standard} within {bench.tolerance_deg:g}° on "
        f"{fates['agreeing']:,} of {count:,} cases."
    )
    sentences = [agreement, *([f"It differs on {len(failures):,}."] if failures else []), *lacks]
    if fates["knife_edge"]:
        reason = "have no single exact answer" if bench.against == "exact" else "rounding decides"
        sentences.append(f"Set aside, as cases that {reason}: {fates['knife_edge']:,}.")

    wanted = RESULT_COLUMNS[1:-1] if bench.against == "exact" else RESULT_COLUMNS[:-1]
    conditions = (
        ["It is a verdict against the exact answer, not the 1992 program."]
        if bench.against == "exact"
        else []
    )
    if bench.tolerance_deg != rounding.TOLERANCE_DEG:
        conditions.append(
            f"The tolerance was {bench.tolerance_deg:g}°, not the usual {rounding.TOLERANCE_DEG}°."
        )
    if absent := [name for name in wanted if name not in bench.columns]:
        conditions.append(f"Not compared: {', '.join(absent)}.")
    if is_own:
        conditions.append("The cases are your own, not the exported set.")

    odd = failures or [one for one in rulings if one.fate == "unexplained"]
    worst = max(
        (one for one in rulings if one.fate == "agreeing"), key=lambda one: _gap_deg(one) or 0, default=None
    )
    widest = (
        {"line": worst.row.line, "case": str(worst.row.case), "gap_deg": _gap_deg(worst)} if worst else None
    )
    named_extra = [] if is_own or seed is not None else extra
    return Claim(
        key="candidate",
        title=TITLES[bench.against],
        status="fail" if failures else "incomplete" if lacks else "pass",
        summary=" ".join(sentences),
        count=count,
        domain="The rows of the candidate's table"
        if seed is None
        else f"The exported cases, then {len(extra):,} new ones",
        seed=seed,
        worst_case=_example(bench, shrunk or gravest(odd), lines) if odd else widest,
        figures={
            "compared_with": "exact" if bench.against == "exact" else "original" if bench.listing else "port",
            "tolerance_deg": bench.tolerance_deg,
            **{fate: fates[fate] for fate in ("agreeing", "differing", "knife_edge", "unexplained")},
            "not_compared": [name for name in RESULT_COLUMNS if name not in bench.columns],
            "lacks": lacks,
            "common_lines": lines,
            "coverage": coverage.figures(),
        },
        tables={
            "mismatches": Exhibit("Rows that differ", _entries(rulings, "differing")),
            "unexplained": Exhibit(
                "Rows with an answer that no rounding gave", _entries(rulings, "unexplained")
            ),
            "knife_edges": Exhibit("Rows set aside", _entries(rulings, "knife_edge")),
            "missing": Exhibit("Missing rows of the exported set", [{"case": str(case)} for case in missing]),
            "extra": Exhibit(
                "Extra rows", [{"line": row.line, "case": str(row.case)} for row in named_extra]
            ),
        },
        headline=" ".join(sentences),
        conditions=tuple(conditions),
    )


def _answer(given: Answer, exact: Answer) -> Answer:
    sa_rad, eirp_dbw = (
        given.sa_rad or 0.0,
        exact.eirp_dbw or 0.0 if given.eirp_dbw is None else given.eirp_dbw,
    )
    kf = int(given.kf) if given.kf is not None and math.isfinite(given.kf) else None
    if given.error or not math.isfinite(eirp_dbw) or not (kf == 3 or math.isfinite(sa_rad)):
        return Answer(error=given.error or "no number")
    return Answer(None if kf == 3 else math.degrees(sa_rad), eirp_dbw, kf == 2, kf=kf)


def candidate_accuracy_claim(bench: Bench) -> Claim:
    columns = bench.columns
    sound = [one.row for one in bench.rulings if "sa_rad" in columns and not one.row.case.fault]
    exacts = engine_answers([row.case for row in sound])
    judged = [
        Judged(row.case, _answer(row.answer, exact), exact) for row, exact in zip(sound, exacts, strict=True)
    ]
    figures, power = error_figures(judged), "and allows up to {excess_db:.2f} dB too much"
    if "eirp_dbw" not in columns:
        figures["excess_db"], power = None, "(power not compared)"
    summary = (
        f"It puts the orbit up to {{too_far_deg:.3f}}° too far {power}. "
        "Wrongly cleared: {wrongly_clear:,}. "
        "Wrongly flagged: {wrongly_flagged:,}. A faithful candidate has the original's defects."
    ).format(**figures)
    return Claim(
        key="candidate-accuracy",
        title=TITLES["exact"],
        status="measured",
        summary=summary if judged else "Not compared: no row in range has sa_rad.",
        count=len(judged),
        domain="The rows whose inputs are in range; exact answers from the library",
        seed=None,
        worst_case=worst_of(judged, ("candidate", "exact")),
        figures=figures,
        tables={"changed_verdicts": changed_verdicts(judged, ("candidate", "exact"))},
        headline=f"Against the exact answer it wrongly clears {figures['wrongly_clear']:,} of these "
        f"{len(judged):,} hard cases.",
    )
