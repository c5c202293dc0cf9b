"""Each implementation behind one call: cases in, answers out."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import sangle
import sangle_basic
import sangle_port
import sangle_reference
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case

# The harness gives the original and the port the same number of lines for one case, so that even a run
# that is cut short has to end in the same state.
HARNESS_STEP_LIMIT = 4_000
PORTS = {"port": "single", "port64": "float64"}  # each with its arithmetic
NAMES = ("basic", *PORTS, "reference", "engine")


def run_port(
    case: Case, arithmetic: Any = "single", *, step_limit: int = HARNESS_STEP_LIMIT, trace: bool = False
) -> sangle_port.Result:
    return sangle_port.run(**case._asdict(), arithmetic=arithmetic, step_limit=step_limit, trace=trace)


def as_run(case: Case, result: sangle_port.Result) -> sangle_basic.Run:
    """The port's result in the form of the original's, so that == compares them bit for bit."""
    variables = result.zone, result.kf, result.sa_rad, result.eirp_dbw, result.error, result.messages
    return sangle_basic.Run(tuple(case), *variables, sangle_basic.path_digest(result.path))


def reference_separation(case: Case) -> sangle_reference.Separation:
    return sangle_reference.separation(
        latitude_deg=case.latitude_deg,
        a_deg=case.a_deg,
        elevation_deg=case.e0_deg,
        height_m=case.h0_m,
        horizon_m=case.h1_m,
        required_deg=case.required_deg,
    )


def reference_answer(case: Case, found: sangle_reference.Separation | None = None) -> Answer:
    found = found or reference_separation(case)
    eirp_dbw = sangle_reference.max_eirp_dbw(freq_ghz=case.f_ghz, separation_deg=found.separation_deg)
    separation_deg = None if found.separation_deg is None else float(found.separation_deg)
    return Answer(separation_deg, float(eirp_dbw), zone=found.zone)


def engine_separation(cases: Sequence[Case]) -> sangle.Separation:
    """For sites in the north that look east of south."""
    return sangle.separation(
        latitude_deg=[case.latitude_deg for case in cases],
        azimuth_deg=[180 - case.a_deg for case in cases],
        elevation_deg=[float(case.e0_deg) for case in cases],
        height_m=[float(case.h0_m) for case in cases],
        horizon_m=[float(case.h1_m) for case in cases],
    )


def engine_answers(cases: Sequence[Case], found: sangle.Separation | None = None) -> list[Answer]:
    separation_deg = (found or engine_separation(cases)).separation_deg
    limits = sangle.assess(freq_ghz=[float(case.f_ghz) for case in cases], separation_deg=separation_deg)
    return [
        Answer(None if math.isnan(angle_deg) else angle_deg, eirp_dbw)
        for angle_deg, eirp_dbw in zip(separation_deg.tolist(), limits.max_eirp_dbw.tolist(), strict=True)
    ]


def answers(
    name: str,
    cases: Sequence[Case],
    *,
    listing: sangle_basic.Listing | None = None,
    time_limit_s: float = sangle_basic.TIME_LIMIT_S,
) -> Iterator[Answer]:
    """One answer for each case, in order. Without a listing, "basic" looks the case up in the recording."""
    if name in PORTS:
        for case in cases:
            yield program_answer(run_port(case, PORTS[name], step_limit=sangle_port.STEP_LIMIT))
    elif name != "basic":
        sound = [case for case in cases if not case.fault]
        exact = iter(engine_answers(sound)) if name == "engine" else map(reference_answer, sound)
        for case in cases:
            yield Answer(error=case.fault, bad_input=True) if case.fault else next(exact)
    elif listing is not None:
        with sangle_basic.Original(listing, time_limit_s=time_limit_s) as original:
            yield from map(program_answer, original.run_all(cases))
    else:
        recorded = {run.inputs: run for run in sangle_basic.read_recording().runs}
        absent = Answer(error="not among the recorded runs: give --listing, or use the port", bad_input=True)
        for case in cases:
            yield program_answer(recorded[case]) if case in recorded else absent
