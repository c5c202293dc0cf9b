"""The claim that the Annex 10 library agrees with the mpmath reference on every term."""

import math
from dataclasses import asdict, fields
from typing import Any

import sangle.pathloss
import sangle_reference.pathloss
from sangle_tools.certify.claim import Claim, Exhibit
from sangle_tools.certify.pathloss_profiles import KINDS, PathCase, path_cases
from sangle_tools.harness.hunt import hunt_each

TITLE = "Annex 10 library against reference"
TOLERANCE = 1e-8
DIGITS = 30
_STEEPEST_MRAD = 100_000
_REFUSAL = "refusing a slope over 100 to 1"

# The library's name for the mechanism that dominates is no term of the annex. Any other field that only
# one side has is a failure.
_NOT_TERMS = {"mechanism"}
_EDGES = {"it50", "ir50"}


def _terms(result: Any) -> dict[str, Any]:
    return {
        field.name: getattr(result, field.name) for field in fields(result) if field.name not in _NOT_TERMS
    }


def _gap(name: str, library: dict[str, Any], reference: dict[str, Any]) -> float:
    if name not in library or name not in reference:
        return math.inf
    if reference[name] is None:  # an edge that plays no part
        absent = library[name] == -1 if name in _EDGES else math.isnan(library[name])
        return 0.0 if absent else math.inf
    gap = float(abs(reference[name] - float(library[name])))
    return math.inf if math.isnan(gap) else gap


def term_gaps(case: PathCase) -> dict[str, float]:
    """How far the library is from the reference on each term, in that term's own unit.

    A path that the reference finds too steep for the annex has no terms, if the library refuses it.
    """
    ground, radio = asdict(case.ground), asdict(case.radio)
    reference = _terms(sangle_reference.pathloss.path_loss(**ground, **radio, digits=DIGITS))
    excess_mrad = max(abs(reference["theta_t_mrad"]), abs(reference["theta_r_mrad"])) - _STEEPEST_MRAD
    try:
        library = _terms(sangle.pathloss.path_loss(profile=sangle.pathloss.Profile(**ground), **radio))
    except ValueError:
        if excess_mrad >= -TOLERANCE:
            return {_REFUSAL: 0.0}
        raise
    if excess_mrad > TOLERANCE:
        return {_REFUSAL: math.inf}
    return {name: _gap(name, library, reference) for name in reference | library}


def _gaps_or_refusal(case: PathCase) -> dict[str, float]:
    """Every generated path is valid, so an error from either side counts against the claim."""
    try:
        return term_gaps(case)
    except (ValueError, ArithmeticError) as error:
        return {f"an error ({error})": math.inf}


def _evidence(case: PathCase) -> dict[str, Any]:
    gaps = _gaps_or_refusal(case)
    term = max(gaps, key=gaps.__getitem__)
    inputs = asdict(case.radio) | asdict(case.ground)
    return {"kind": case.kind, "term": term, "gap": gaps[term], **inputs}


def pathloss_claim(*, examples: int, seed: int) -> Claim:
    lb_gaps_db: list[float] = []
    refused: list[PathCase] = []

    def gap_of(case: PathCase) -> float:
        gaps = _gaps_or_refusal(case)
        if _REFUSAL in gaps:
            refused.append(case)
        else:
            lb_gaps_db.append(gaps.get("lb_db", math.inf))
        return max(gaps.values())

    kinds = {kind: path_cases(kind) for kind in KINDS}
    found, hunts = hunt_each(kinds, gap_of, tolerance=TOLERANCE, examples=examples, seed=seed, label=TITLE)
    shown = found.shrunk_failure or found.worst
    evidence = None if shown is None else _evidence(shown)
    terms = len(fields(sangle_reference.pathloss.PathLoss))

    if evidence is None:
        summary = "No path was compared."
    elif found.status == "fail":
        size = "" if math.isinf(evidence["gap"]) else f" by {evidence['gap']:.1e}"
        summary = f"They differ on {evidence['term']}{size}, where {TOLERANCE:g} is allowed."
    else:
        summary = (
            f"All {terms} terms agree within {TOLERANCE:g} on {found.count - len(refused):,} paths. "
            f"The largest gap is {found.worst_gap:.1e}, on {evidence['term']}."
        )
        if refused:
            summary += f" Rightly refused, for a slope over 100 to 1: {len(refused):,} more."

    rows = [{"kind": kind, "paths": one.count, "worst_gap": one.worst_gap} for kind, one in hunts.items()]
    return Claim(
        key="pathloss",
        title=TITLE,
        status=found.status,
        summary=summary,
        count=found.count,
        domain="3 to 1,001 points, up to 1,000 km, all zones, tied edges; 0.7 to 50 GHz, 0.001 to 50 % of "
        "the time, every accepted ΔN, N0, pressure and temperature",
        seed=seed,
        worst_case=evidence,
        figures={
            "tolerance": TOLERANCE,
            "terms": terms,
            "refused_as_too_steep": len(refused),
            "worst_gap": found.worst_gap,
            "worst_lb_gap_db": max(lb_gaps_db, default=math.nan),
        },
        tables={"kinds": Exhibit("Paths by kind of profile", rows)},
    )
