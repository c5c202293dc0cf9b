"""The port against PC-BASIC, and the reference's rate, each on one core."""

import os

import sangle_basic
from benchmarks.timing import cpu_seconds, report
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import reference_answer, run_port
from sangle_tools.harness.strategies import Domain

_ORDINARY = Domain(latitude_deg=(0, 81), height_m=(0, 4000))


def near_orbit_cases(count: int) -> list[Case]:
    """Recorded cases that the program finds within B of the orbit, so that it does all of its work."""
    near = [Case(*run.inputs) for run in sangle_basic.read_recording().runs if run.kf == -2]
    near = [case for case in near if _ORDINARY.contains(case)]
    return near[:: max(len(near) // count, 1)][:count]


def pcbasic_rate(cases: list[Case]) -> float:
    """Cases for each second of the interpreter's processor time, its start-up left out."""
    if "SANGLE_LISTING" not in os.environ:
        raise SystemExit("This benchmark runs the original: set SANGLE_LISTING to the listing.")
    with sangle_basic.Original(
        sangle_basic.read_listing(os.environ["SANGLE_LISTING"]), processes=1
    ) as original:
        original.run(cases[0])
        start_s = original.cpu_s
        for case in cases:
            original.run(case)
        return len(cases) / (original.cpu_s - start_s)


def main() -> bool:
    cases = near_orbit_cases(200)
    original = pcbasic_rate(cases)
    port = len(cases) / cpu_seconds(lambda: [run_port(case) for case in cases])
    reference = len(cases) / cpu_seconds(lambda: [reference_answer(case) for case in cases], repeats=1)
    return all(
        [
            report("PC-BASIC, beams near the orbit", original, "cases/s"),
            report("Port", port, "cases/s"),
            report("Port against PC-BASIC", port / original, "times", least=20),
            report("Reference, 50 digits", reference, "cases/s", least=5),
        ]
    )
