"""The claim that the Annex 10 library agrees with the mpmath reference on every term."""

import math
import sys
from dataclasses import asdict, fields
from itertools import pairwise
from typing import Any

import sangle.pathloss
import sangle_reference.pathloss
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.pathloss_profiles import KINDS, PathCase, PathGround, path_cases
from sangle_tools.certify.claims.thin import thin_evidence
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


def relative_tolerance(ground: PathGround) -> float:
    """The share of its own size by which float64 may move a term, on top of TOLERANCE.

    Slopes, and ν through them, divide a difference of heights or distances by a step of the profile. Each of
    those is stored within ε of its size, so the quotient is only good to ε × size / step. Four such roundings
    meet in one term. TOLERANCE covers terms near zero: ε × 10 km of height over a step of 1 m is 2e-9 mrad.
    """
    size_km = ground.distance_km[-1] + max(map(abs, ground.height_m)) / 1000
    return 4 * sys.float_info.epsilon * size_km / min(b - a for a, b in pairwise(ground.distance_km))


def term_gaps(case: PathCase) -> dict[str, tuple[float, float]]:
    """How far the library is from the reference on each term, and how far it may be, in the term's own unit.

    A path that the reference finds too steep for the annex has no terms, if the library refuses it.
    """
    ground, radio = asdict(case.ground), asdict(case.radio)
    reference = _terms(sangle_reference.pathloss.path_loss(**ground, **radio, digits=DIGITS))
    excess_mrad = max(abs(reference["theta_t_mrad"]), abs(reference["theta_r_mrad"])) - _STEEPEST_MRAD
    try:
        library = _terms(sangle.pathloss.path_loss(profile=sangle.pathloss.Profile(**ground), **radio))
    except ValueError:
        if excess_mrad >= -TOLERANCE:
            return {_REFUSAL: (0.0, TOLERANCE)}
        raise
    if excess_mrad > TOLERANCE:
        return {_REFUSAL: (math.inf, TOLERANCE)}
    share = relative_tolerance(case.ground)
    return {
        name: (_gap(name, library, reference), TOLERANCE + share * abs(float(reference.get(name) or 0)))
        for name in reference | library
    }


def _gaps_or_refusal(case: PathCase) -> dict[str, tuple[float, float]]:
    """Every generated path is valid, so an error from either side counts against the claim."""
    try:
        return term_gaps(case)
    except (ValueError, ArithmeticError) as error:
        return {f"an error ({error})": (math.inf, TOLERANCE)}


def _evidence(case: PathCase) -> dict[str, Any]:
    gaps = _gaps_or_refusal(case)
    term = max(gaps, key=lambda name: gaps[name][0] / gaps[name][1])
    inputs = asdict(case.radio) | asdict(case.ground)
    return {"kind": case.kind, "term": term, "gap": gaps[term][0], "tolerance": gaps[term][1], **inputs}


def pathloss_claim(*, examples: int, seed: int) -> Claim:
    lb_gaps_db: list[float] = []
    refused: list[PathCase] = []
    largest: dict[str, float] = {}  # gap, by kind

    def gap_of(case: PathCase) -> float:
        gaps = _gaps_or_refusal(case)
        if _REFUSAL in gaps:
            refused.append(case)
        else:
            lb_gaps_db.append(gaps["lb_db"][0] if "lb_db" in gaps else math.inf)
        largest[case.kind] = max(largest.get(case.kind, 0.0), *(gap for gap, _ in gaps.values()))
        return max(gap / tolerance for gap, tolerance in gaps.values())

    kinds = {kind: path_cases(kind) for kind in KINDS}
    found, hunts = hunt_each(kinds, gap_of, tolerance=1, examples=examples, seed=seed, label=TITLE)
    shown = found.shrunk_failure or found.worst
    evidence = None if shown is None else _evidence(shown)
    terms = len(fields(sangle_reference.pathloss.PathLoss))

    if evidence is None:
        summary = "No path was compared."
    elif found.status == "fail":
        size = "" if math.isinf(evidence["gap"]) else f" by {evidence['gap']:.1e}"
        summary = f"They differ on {evidence['term']}{size}, where {evidence['tolerance']:.1e} is allowed."
    else:
        summary = (
            f"All {terms} terms agree within rounding on {found.count - len(refused):,} paths, "
            f"and the loss within {max(lb_gaps_db, default=0):.0e} dB."
        )
        if refused:
            summary += f" Rightly refused, for a slope over 100 to 1: {len(refused):,} more."

    rows = [{"kind": kind, "paths": one.count, "worst_gap": largest.get(kind)} for kind, one in hunts.items()]
    return Claim(
        key="pathloss",
        title=TITLE,
        status=found.status,
        summary=summary,
        headline="The library's path loss equals the reference's on "
        f"{found.count - len(refused):,} new paths.",
        count=found.count,
        domain="3 to 1,001 points, up to 1,000 km, all zones, tied edges; 0.7 to 50 GHz, 0.001 to 50 % of "
        "the time, every accepted ΔN, N0, pressure and temperature",
        seed=seed,
        worst_case=evidence,
        figures={
            "tolerance": TOLERANCE,
            "terms": terms,
            "refused_as_too_steep": len(refused),
            "worst_gap": max(largest.values(), default=None),
            "worst_share_of_tolerance": found.worst_gap,
            "worst_lb_gap_db": max(lb_gaps_db, default=math.nan),
        },
        conditions=thin_evidence(found, "The path loss", "path", len(KINDS) - len(hunts), "kinds of profile"),
        tables={"kinds": Exhibit("Paths by kind of profile", rows)},
    )
