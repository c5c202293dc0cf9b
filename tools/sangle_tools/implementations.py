"""Each implementation behind one call: cases in, the columns of `sangle run` out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sangle_basic
import sangle_port
from sangle_tools.answers import Answer, engine_answers, reference_answer
from sangle_tools.cases import Case, run_port

NAMES = ("basic", "port", "port64", "reference", "engine")


@dataclass(frozen=True)
class Outcome:
    zone: str = ""
    kf: int | None = None
    sa_rad: float | None = None
    eirp_dbw: float | None = None
    error: str = ""
    messages: tuple[str, ...] = ()
    bad_input: bool = False  # the error is the case's fault, not a result of the program

    @classmethod
    def of_program(cls, run: sangle_basic.Run | sangle_port.Result) -> "Outcome":
        if run.error:
            return cls(
                error=run.error, messages=run.messages, bad_input=run.error.startswith("Input refused")
            )
        return cls(run.zone, run.kf, run.sa_rad, run.eirp_dbw, messages=run.messages)

    @classmethod
    def of_exact(cls, case: Case, answer: Answer) -> "Outcome":
        """The flag is the one that the exact angle deserves; never 2, since nothing is only a bound."""
        if answer.separation_deg is None:
            return cls(answer.zone, 3, None, answer.eirp_dbw)
        kf = 1 if answer.is_clear(case) else -2 if answer.separation_deg > 0 else 0
        return cls(answer.zone, kf, math.radians(answer.separation_deg), answer.eirp_dbw)


def outcomes(
    name: str,
    cases: Sequence[Case],
    *,
    listing: sangle_basic.Listing | None = None,
    time_limit_s: float = sangle_basic.TIME_LIMIT_S,
) -> Iterator[Outcome]:
    """One outcome for each case, in order. Without a listing, "basic" looks the case up in the recording."""
    if name in ("port", "port64"):
        for case in cases:
            yield Outcome.of_program(
                run_port(case, double=name == "port64", step_limit=sangle_port.STEP_LIMIT)
            )
    elif name != "basic":
        sound = [case for case in cases if not case.fault]
        answers = iter(engine_answers(sound)) if name == "engine" else map(reference_answer, sound)
        for case in cases:
            fault = case.fault
            yield Outcome(error=fault, bad_input=True) if fault else Outcome.of_exact(case, next(answers))
    elif listing is not None:
        with sangle_basic.Original(listing, time_limit_s=time_limit_s) as original:
            yield from map(Outcome.of_program, original.run_all(cases))
    else:
        recorded = {run.inputs: run for run in sangle_basic.read_recording().runs}
        absent = Outcome(error="not among the recorded runs: give --listing, or use the port", bad_input=True)
        for case in cases:
            yield Outcome.of_program(recorded[case]) if case in recorded else absent
