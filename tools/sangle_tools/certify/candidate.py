"""Judge another program's table against the original, and measure it against the exact answer."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sangle_basic
import sangle_port
from sangle_tools.certify.candidate_table import CandidateRow
from sangle_tools.certify.claim import Claim, Exhibit
from sangle_tools.certify.coverage import Coverage
from sangle_tools.certify.judged import Judged, changed_verdicts, error_figures, worst_of
from sangle_tools.certify.landmarks import branch_cases
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer, program_answer
from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.hunt import Status
from sangle_tools.harness.implementations import engine_answers, program_answers, run_port
from sangle_tools.support.messages import tracked

TITLES = {
    "candidate": "Candidate against original",
    "candidate-accuracy": "Candidate against the exact answer",
}

_NUDGE_DEG = 1e-4  # about ten units in the last place of a single-precision azimuth
_DB_PER_DEG = 8


def _differences(given: Answer, columns: Sequence[str], expected: Answer, tolerance_deg: float) -> list[str]:
    """Each way in which the row is not the expected one. Only a number within tolerance passes."""
    if expected.error:
        answered = any(x is not None and math.isfinite(x) for x in (given.kf, given.sa_rad, given.eirp_dbw))
        stopped = given.error or not (answered or given.zone)
        return [] if stopped else [f"an answer, where the original stops: {expected.error}"]
    if given.error:
        return [f"an error, where the original has none: {given.error}"]
    found = []
    if "zone" in columns and given.zone != expected.zone:
        found.append(f"zone {given.zone or 'empty'}, not {expected.zone}")
    tolerances = {"kf": 0.0, "sa_rad": math.radians(tolerance_deg), "eirp_dbw": _DB_PER_DEG * tolerance_deg}
    if expected.kf == 3:
        del tolerances["sa_rad"]  # the program does not set it
    for name, tolerance in tolerances.items():
        if name in columns and not abs(getattr(given, name) - getattr(expected, name)) <= tolerance:
            found.append(f"{name} {getattr(given, name):.7g}, not {getattr(expected, name):.7g}")
    return found


def _knife_edge(
    row: CandidateRow, columns: Sequence[str], original: sangle_port.Result, tolerance_deg: float
) -> int | None:
    """The line of an IF, or an error, that rounding alone can turn so as to give the candidate's row."""
    case = row.case
    nudged = (
        case._replace(**{name: typed(float(getattr(case, name)) + nudge_deg)})
        for name in ("a0_deg", "e0_deg", "lat_d")
        for nudge_deg in (_NUDGE_DEG, -_NUDGE_DEG)
    )
    for other_case, arithmetic in ((case, "float64"), *((other, "single") for other in nudged)):
        other = run_port(other_case, arithmetic, step_limit=sangle_port.STEP_LIMIT)
        if not _differences(row.answer, columns, program_answer(other), tolerance_deg):
            for ours, theirs in zip(original.decisions, other.decisions, strict=False):
                if ours != theirs:
                    return ours[0]
            if bool(original.error) != bool(other.error):
                return (original if original.error else other).path[-1]
    return None


def _key(case: Case) -> tuple[str, ...]:
    """The same for a case that a program has echoed in its own format, or in single precision."""
    return tuple(f"{float(text) + 0.0:.6g}" for text in case)


def _against_export(rows: Sequence[CandidateRow]) -> tuple[list[Case], list[CandidateRow]] | None:
    """Missing and extra rows; None for a table of the user's own cases."""
    exported = {_key(case): case for case in branch_cases()}
    missing = dict(exported)
    extra = [row for row in rows if missing.pop(_key(row.case), None) is None]
    present = len(exported) - len(missing)
    return (list(missing.values()), extra) if 2 * present >= min(len(rows), len(exported)) else None


def candidate_claim(
    rows: Sequence[CandidateRow],
    columns: Sequence[str],
    listing: sangle_basic.Listing | None,
    tolerance_deg: float,
) -> Claim:
    exported = {_key(case): case for case in branch_cases()}
    rows = [replace(row, case=exported.get(_key(row.case), row.case)) for row in rows]
    coverage, fates, gaps_deg = Coverage(), Counter[str](), dict[int, float]()
    mismatches, edges = [], []
    live = program_answers("basic", [row.case for row in rows], listing=listing) if listing else None
    with suppress(KeyboardInterrupt):
        for index, row in enumerate(tracked("Candidate against the original", rows, len(rows))):
            ported = run_port(row.case, step_limit=sangle_port.STEP_LIMIT)
            outcome = next(live) if live else program_answer(ported)
            coverage.add(ported.path, ported.decisions)
            found = _differences(row.answer, columns, outcome, tolerance_deg)
            entry = {"line": row.line, "case": str(row.case), "candidate_has": "; ".join(found)}
            edge = _knife_edge(row, columns, ported, tolerance_deg) if found else None
            if edge:
                edges.append(entry | {"basic_line": edge})
            elif found:
                mismatches.append(entry)
            if not edge and outcome.sa_rad is not None and outcome.kf != 3 and row.answer.sa_rad is not None:
                gap_deg = math.degrees(abs(row.answer.sa_rad - outcome.sa_rad))
                gaps_deg[index] = math.inf if math.isnan(gap_deg) else gap_deg
            fates["knife_edge" if edge else "differing" if found else "agreeing"] += 1
    export = _against_export(rows)
    missing, extra = export or ([], [])
    not_compared = [name for name in RESULT_COLUMNS if name not in columns]
    through = "the original, run live" if listing else "the original, through the certified port"
    sentences = {
        f"{fates['agreeing']:,} of {len(rows):,} rows agree within {tolerance_deg:g}° with {through}.": True,
        f"Rows that differ: {len(mismatches):,}.": mismatches,
        f"Rows on a knife edge, where rounding decides a branch: {len(edges):,}.": edges,
        f"Missing from the exported set: {len(missing):,}.": missing,
        f"Not in the exported set, and judged too: {len(extra):,}.": extra,
        "These are not the cases of `sangle cases`.": export is None,
        f"Not compared: {', '.join(not_compared)}.": not_compared,
    }
    unfinished = missing or fates.total() < len(rows) or not fates["agreeing"]
    status: Status = "fail" if mismatches else "incomplete" if unfinished else "pass"
    worst = max(gaps_deg, key=gaps_deg.__getitem__, default=None)
    return Claim(
        key="candidate",
        title=TITLES["candidate"],
        status=status,
        summary=" ".join(sentence for sentence, applies in sentences.items() if applies),
        count=fates.total(),
        domain="The rows of the candidate's table",
        seed=None,
        worst_case=None
        if worst is None
        else {"line": rows[worst].line, "case": str(rows[worst].case), "gap_deg": gaps_deg[worst]},
        figures={
            "compared_with": "original" if listing else "port",
            "tolerance_deg": tolerance_deg,
            **{fate: fates[fate] for fate in ("agreeing", "differing", "knife_edge")},
            "not_compared": not_compared,
            "coverage": coverage.figures(),
        },
        tables={
            "mismatches": Exhibit("Rows that differ", mismatches),
            "knife_edges": Exhibit("Rows on a knife edge", edges),
            "missing": Exhibit("Missing rows of the exported set", [{"case": str(case)} for case in missing]),
            "extra": Exhibit("Extra rows", [{"line": row.line, "case": str(row.case)} for row in extra]),
        },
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


def candidate_accuracy_claim(rows: Sequence[CandidateRow], columns: Sequence[str]) -> Claim:
    sound = [row for row in rows if "sa_rad" in columns and not row.case.fault]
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
        title=TITLES["candidate-accuracy"],
        status="measured",
        summary=summary if judged else "Not compared: no row in range has sa_rad.",
        count=len(judged),
        domain="The rows whose inputs are in range; exact answers from the library",
        seed=None,
        worst_case=worst_of(judged, ("candidate", "exact")),
        figures=figures,
        tables={"changed_verdicts": changed_verdicts(judged, ("candidate", "exact"))},
    )
