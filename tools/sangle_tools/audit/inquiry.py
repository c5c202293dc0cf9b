"""Everything that can be said about one case: all implementations, the trace, and the causes."""

from dataclasses import dataclass
from typing import Any

import sangle_basic
import sangle_port
from sangle_tools.audit import trace
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.causes.shares import Audit, explain
from sangle_tools.harness.implementations import (
    as_run,
    engine_separation,
    is_same_outcome,
    reference_answer,
    reference_separation,
    run_port,
)


@dataclass(frozen=True)
class Inquiry:
    audit: Audit
    answers: dict[str, Answer]  # by implementation; the original only with a listing
    points: dict[str, tuple[float, float] | None]  # (A, ε) in degrees
    steps: list[sangle_port.Step]
    parting: trace.Parting | None
    original_is_port: bool | None  # None without a listing

    def to_json(self) -> dict[str, Any]:
        implementations = {}
        for name, answer in self.answers.items():
            a_deg, elevation_deg = self.points[name] or (None, None)
            implementations[name] = answer.to_json() | {
                "nearest_a_deg": a_deg,
                "nearest_elevation_deg": elevation_deg,
            }
        return self.audit.to_json() | {
            "implementations": implementations,
            "original_is_port": self.original_is_port,
            "messages": self.audit.program.messages,
            "precisions_part": self.parting and vars(self.parting),
            "trace": [
                {"line": step.line, "decision": step.decision, "basic_variables": step.changed}
                for step in self.steps
            ],
        }


def inquire(case: Case, listing: sangle_basic.Listing | None, arithmetic: str) -> Inquiry:
    single, double = (
        run_port(case, name, step_limit=sangle_port.STEP_LIMIT, trace=True)
        for name in (arithmetic, "float64")
    )
    answers, points, original_is_port = {}, {}, None
    if listing:
        with sangle_basic.Original(listing, processes=1, step_limit=sangle_port.STEP_LIMIT) as original:
            run = original.run(case)
        # The listing runs under PC-BASIC, whichever arithmetic is audited.
        emulated = (
            single
            if arithmetic == "single"
            else run_port(case, step_limit=sangle_port.STEP_LIMIT, trace=True)
        )
        original_is_port = is_same_outcome(run, as_run(case, emulated))
        answers["original"] = program_answer(run)
        points["original"] = trace.nearest_point_deg(emulated) if original_is_port else None
    port = "port" if arithmetic == "single" else arithmetic
    for name, result in ((port, single), ("port64", double)):
        answers[name], points[name] = program_answer(result), trace.nearest_point_deg(result)
    exact, (fast, (engine,)) = reference_separation(case), engine_separation([case])
    answers |= {"reference": reference_answer(case, exact), "engine": engine}
    a_deg, elevation_deg = exact.nearest_a_deg, exact.nearest_elevation_deg
    points["reference"] = (
        None if a_deg is None or elevation_deg is None else (float(a_deg), float(elevation_deg))
    )
    points["engine"] = (
        (abs(180 - float(fast.nearest_azimuth_deg[0])), float(fast.nearest_elevation_deg[0]))
        if fast.visible[0]
        else None
    )
    return Inquiry(
        explain(case, answers[port], answers["port64"], answers["reference"]),
        answers,
        points,
        trace.calculation(single),
        trace.first_parting(single, double),
        original_is_port,
    )
