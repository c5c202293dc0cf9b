"""The claim that the library's separation agrees with the mpmath reference over the whole sky."""

import math
from collections import defaultdict
from dataclasses import asdict
from typing import Any

import sangle
import sangle_reference
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.engine_stations import REGIONS, Station, stations
from sangle_tools.certify.claims.thin import thin_evidence
from sangle_tools.harness.hunt import hunt_each

TITLE = "Library against reference"
TOLERANCE_DEG = 1e-7


def _answers(station: Station) -> tuple[float | None, float | None]:
    """The engine's separation and the reference's. None means that no orbit is visible."""
    arguments = asdict(station)
    engine = sangle.separation(**arguments)
    from_north_deg = min(station.azimuth_deg, 360 - arguments.pop("azimuth_deg"))
    a_deg = from_north_deg if station.latitude_deg < 0 else 180 - from_north_deg
    exact_deg = sangle_reference.separation(**arguments, a_deg=a_deg).separation_deg
    return engine.separation_deg if engine.visible else None, None if exact_deg is None else float(exact_deg)


def compare(station: Station) -> dict[str, Any]:
    """Both answers and their gap. It is infinite for NaN, an error, or a difference in what is visible."""
    try:
        engine_deg, reference_deg = _answers(station)
    except (ValueError, ArithmeticError) as error:
        return {"error": str(error), "gap_deg": math.inf}
    if engine_deg is None or reference_deg is None:
        gap_deg = 0.0 if engine_deg is reference_deg else math.inf
    else:
        gap_deg = math.inf if math.isnan(engine_deg - reference_deg) else abs(engine_deg - reference_deg)
    return {"engine_deg": engine_deg, "reference_deg": reference_deg, "gap_deg": gap_deg}


def engine_claim(*, examples: int, seed: int) -> Claim:
    gaps_deg: dict[str, list[float]] = defaultdict(list)
    results: dict[Station, dict[str, Any]] = {}

    def gap_of(case: tuple[str, Station]) -> float:
        region, station = case
        if station not in results:
            results[station] = compare(station)
        gaps_deg[region].append(results[station]["gap_deg"])
        return gaps_deg[region][-1]

    regions = {region: stations(region) for region in REGIONS}
    found, _ = hunt_each(regions, gap_of, tolerance=TOLERANCE_DEG, examples=examples, seed=seed, label=TITLE)
    shown = found.shrunk_failure or found.worst
    if shown is None:
        summary = "No station was compared."
    elif found.status == "fail":
        gap_deg = results[shown[1]]["gap_deg"]
        size = f"by {gap_deg:.1e}°" if math.isfinite(gap_deg) else "on whether there is an answer"
        summary = f"They differ {size}, where {TOLERANCE_DEG:g}° is allowed."
    else:
        summary = (
            f"They agree within {TOLERANCE_DEG:g}° on {found.count:,} stations. "
            f"The largest gap is {found.worst_gap:.1e}°."
        )
    rows = [
        {
            "region": region,
            "stations": len(gaps_deg[region]),
            "worst_gap_deg": max(gaps_deg[region], default=None),
        }
        for region in REGIONS
    ]
    untried = sum(not row["stations"] for row in rows)
    return Claim(
        key="engine",
        title=TITLE,
        status=found.status,
        summary=summary,
        headline=f"The library's angle is within {TOLERANCE_DEG:g}° of the reference on "
        f"{len(results):,} new stations.",
        count=found.count,
        domain="Every latitude, azimuth and elevation; antennas and horizons from -500 to 9,000 m",
        seed=seed,
        worst_case=None if shown is None else asdict(shown[1]) | results[shown[1]],
        figures={
            "tolerance_deg": TOLERANCE_DEG,
            "worst_gap_deg": found.worst_gap if shown else None,
            "distinct_stations": len(results),
            "without_orbit": sum(result.get("reference_deg", 0) is None for result in results.values()),
        },
        conditions=thin_evidence(found, "The library's angle", "station", untried, "regions of the sky"),
        tables={"regions": Exhibit("Stations by region of the sky", rows)},
    )
