"""Each implementation behind one call: cases in, answers out."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

import sangle
import sangle_basic
import sangle_port
import sangle_reference
from sangle_basic.internal import write_listing
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer, program_answer
from sangle_tools.harness.case import LIMITS, Case, columns_of
from sangle_tools.support.extras import has_extra
from sangle_tools.support.messages import tracked

# The harness gives the original and the port the same number of lines for one case, so that even a run
# that is cut short has to end in the same state.
HARNESS_STEP_LIMIT = 4_000
PORTS = {"port": "single", "gwbasic": "gwbasic", "port64": "float64"}  # each with its arithmetic
NAMES = ("basic", *PORTS, "reference", "engine")


def check_time_limit(time_limit_s: float) -> None:
    if not 0 < time_limit_s <= 86_400:
        raise sangle.ArgumentError(
            f"{{0}} must be above 0 and at most 86400, but it is {time_limit_s:g}.", "time_limit_s"
        )


def run_port(
    case: Case,
    arithmetic: str | sangle_port.Perturbed = "single",
    *,
    step_limit: int = HARNESS_STEP_LIMIT,
    trace: bool = False,
) -> sangle_port.Result:
    return sangle_port.run(**case._asdict(), arithmetic=arithmetic, step_limit=step_limit, trace=trace)


def run_ports(
    cases: Sequence[Case],
    arithmetic: str | sangle_port.Perturbed | Sequence[sangle_port.Perturbed] = "single",
    *,
    step_limit: int = HARNESS_STEP_LIMIT,
    paths: bool = False,
) -> sangle_port.Results:
    """`run_port` for many cases, on arrays."""
    return sangle_port.run_many(
        **columns_of(cases), arithmetic=arithmetic, step_limit=step_limit, paths=paths
    )


def port_answers(
    cases: Sequence[Case],
    arithmetic: str | sangle_port.Perturbed | Sequence[sangle_port.Perturbed] = "single",
    *,
    step_limit: int = HARNESS_STEP_LIMIT,
) -> list[Answer]:
    return list(map(program_answer, run_ports(cases, arithmetic, step_limit=step_limit)))


def as_run(case: Case, result: sangle_port.Result) -> sangle_basic.Run:
    """The port's result in the form of the original's, so that == compares them bit for bit."""
    variables = result.zone, result.kf, result.sa_rad, result.eirp_dbw, result.error, result.messages
    return sangle_basic.Run(tuple(case), *variables, sangle_basic.path_digest(result.path))


def is_same_outcome(one: sangle_basic.Run, other: sangle_basic.Run) -> bool:
    """Bit for bit, but for two programs whose lines are not the same. A limit cuts those at other places."""
    errors = {run.error.rpartition(" in ")[0] or run.error for run in (one, other)}
    variables = {(run.zone, run.kf, run.sa_rad, run.eirp_dbw, run.messages) for run in (one, other)}
    return errors == {"Step limit"} or len(errors) == len(variables) == 1


def written_out() -> sangle_basic.Listing:
    """A BASIC program for those who have no listing. Each of its lines has the model of the ITU's."""
    from sangle_port.internal import model  # it loads the tracer, which a single run does not need

    port = model()
    if not port.lines:
        raise ValueError(f"The port cannot be written out as BASIC: {port.unseen[0]}.")
    return write_listing(port.lines)


def reference_separation(case: Case, digits: int = 50) -> sangle_reference.Separation:
    return sangle_reference.separation(
        latitude_deg=case.latitude_deg,
        a_deg=case.a_deg,
        elevation_deg=case.e0_deg,
        height_m=case.h0_m,
        horizon_m=case.h1_m,
        required_deg=case.required_deg,
        digits=digits,
    )


def reference_answer(case: Case, found: sangle_reference.Separation | None = None) -> Answer:
    found = found or reference_separation(case, digits=20)  # more than a float holds
    eirp_dbw = sangle_reference.max_eirp_dbw(freq_ghz=case.f_ghz, separation_deg=found.separation_deg)
    separation_deg = None if found.separation_deg is None else float(found.separation_deg)
    return Answer(separation_deg, float(eirp_dbw), zone=found.zone)


def _meant(cases: Sequence[Case]) -> NDArray[np.float64]:
    """A row for each of LIMITS, with a column for each case. The latitude is `Case.latitude_deg`."""
    numbers = np.fromiter(map(float, chain.from_iterable(cases)), float).reshape(-1, len(Case._fields))
    f_ghz, degrees, minutes, seconds, *others = numbers.T
    degrees = np.where((minutes < 0) | (seconds < 0), degrees, abs(degrees))
    return np.array([f_ghz, abs(degrees + minutes / 60 + seconds / 3600), *others])


def _engine(meant: NDArray[np.float64]) -> tuple[sangle.Separation, list[float]]:
    """The separations and the power limits, for sites in the north that look east of south."""
    f_ghz, latitude_deg, a0_deg, e0_deg, h0_m, h1_m = meant
    a_deg = np.where((a0_deg >= 0) & (a0_deg <= 180), a0_deg, abs((a0_deg + 180) % 360 - 180))
    found = sangle.separation(
        latitude_deg=latitude_deg,
        azimuth_deg=180 - a_deg,
        elevation_deg=e0_deg,
        height_m=h0_m,
        horizon_m=h1_m,
    )
    return found, sangle.assess(freq_ghz=f_ghz, separation_deg=found.separation_deg).max_eirp_dbw.tolist()


def engine_separation(cases: Sequence[Case]) -> tuple[sangle.Separation, list[Answer]]:
    found, limits_dbw = _engine(_meant(cases))
    angles_deg = [None if math.isnan(one) else one for one in found.separation_deg.tolist()]
    return found, list(map(Answer, angles_deg, limits_dbw))


def engine_answers(cases: Sequence[Case]) -> list[Answer]:
    return engine_separation(cases)[1]


def exact_columns(name: str, cases: Sequence[Case]) -> list[list[Any]]:
    """The RESULT_COLUMNS of "engine" or "reference". The flag is the one that the exact angle deserves."""
    meant, (low, high) = _meant(cases), np.array([*LIMITS.values()]).T[:, :, None]
    sound = ((low <= meant) & (meant <= high)).all(axis=0) & (meant[-1] <= meant[-2])
    columns = np.full((len(RESULT_COLUMNS), len(cases)), [[""], [None], [None], [None], [""]])
    if name == "engine":
        found, columns[3, sound] = _engine(meant[:, sound])
        angle_deg = found.separation_deg
    else:
        exact = [reference_answer(case) for case in tracked("Reference", compress(cases, sound), sum(sound))]
        angle_deg = np.array([one.separation_deg for one in exact], float)
        columns[0, sound], columns[3, sound] = [one.zone for one in exact], [one.eirp_dbw for one in exact]
    required_deg = np.where(meant[0, sound] <= 10, 2.0, 1.5)
    columns[1, sound] = np.select(
        [np.isnan(angle_deg), angle_deg >= required_deg, angle_deg > 0], [3, 1, -2], 0
    )
    columns[2, sound] = np.radians(angle_deg)
    columns[4, ~sound] = [case.fault for case in compress(cases, ~sound)]
    return list(columns.tolist())


def program_answers(
    name: str,
    cases: Sequence[Case],
    *,
    listing: sangle_basic.Listing | None = None,
    time_limit_s: float = sangle_basic.TIME_LIMIT_S,
) -> Iterator[Answer]:
    """One answer for each case, in order. Without a listing, "basic" gives the case's recorded run,
    or else runs the program that is `written_out`.
    """
    if name in PORTS:
        yield from port_answers(cases, PORTS[name], step_limit=sangle_port.STEP_LIMIT)
    elif listing is not None:
        with sangle_basic.Original(listing, time_limit_s=time_limit_s) as original:
            yield from map(program_answer, original.run_all(cases))
    else:
        recorded = {run.inputs: run for run in sangle_basic.read_recording().runs}
        absent = Answer(
            error='not among the recorded runs: install the extra "basic", or use the port', bad_input=True
        )
        new = [case for case in cases if case not in recorded]
        can_run = bool(new) and has_extra("basic")
        live = (
            program_answers(name, new, listing=written_out(), time_limit_s=time_limit_s)
            if can_run
            else iter(())
        )
        for case in cases:
            yield program_answer(recorded[case]) if case in recorded else next(live, absent)
        yield from live  # nothing, but it closes the interpreters
