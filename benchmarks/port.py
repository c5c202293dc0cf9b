"""The port in each arithmetic against PC-BASIC, and the reference's rate, each on one core."""

import os

import sangle_basic
import sangle_port
from benchmarks.timing import cpu_seconds, report
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import reference_separation, run_ports, written_out
from sangle_tools.harness.strategies import Domain

_ORDINARY = Domain(latitude_deg=(0, 81), height_m=(0, 4000))


def near_orbit_cases(count: int) -> list[Case]:
    """Recorded cases that the program finds within B of the orbit, so that it does all of its work."""
    near = [Case(*run.inputs) for run in sangle_basic.read_recording().runs if run.kf == -2]
    near = [case for case in near if _ORDINARY.contains(case)]
    return near[:: max(len(near) // count, 1)][:count]


def pcbasic_rate(cases: list[Case]) -> float:
    """Cases for each second of the interpreter's processor time, its start-up left out."""
    path = os.environ.get("SANGLE_LISTING")
    with sangle_basic.Original(
        sangle_basic.read_listing(path) if path else written_out(), processes=1
    ) as original:
        original.run(cases[0])
        start_s = original.cpu_s
        for case in cases:
            original.run(case)
        return len(cases) / (original.cpu_s - start_s)


def port_rate(cases: list[Case], arithmetic: str | sangle_port.Perturbed) -> float:
    def work() -> None:
        for case in cases:
            sangle_port.run(**case._asdict(), arithmetic=arithmetic)

    return len(cases) / cpu_seconds(work)


def array_rate(cases: list[Case], arithmetic: str) -> float:
    return len(cases) / cpu_seconds(lambda: run_ports(cases, arithmetic, step_limit=sangle_port.STEP_LIMIT))


def main() -> bool:
    many, cases = near_orbit_cases(10_000), near_orbit_cases(200)
    # They take turns, so that a busy machine slows them alike.
    original, on_arrays = 0.0, dict.fromkeys(sangle_port.ARITHMETICS, 0.0)
    for _ in range(3):
        original = max(original, pcbasic_rate(cases))
        on_arrays = {name: max(best, array_rate(many, name)) for name, best in on_arrays.items()}
    rates = {name: port_rate(cases, name) for name in sangle_port.ARITHMETICS}
    rates["perturbed"] = port_rate(cases, sangle_port.Perturbed(seed=0, ulps=2))
    reference = len(cases) / cpu_seconds(lambda: [reference_separation(case) for case in cases], repeats=1)
    return all(
        [
            report("PC-BASIC, beams near the orbit", original, "cases/s"),
            *(report(f"Port, {name}", rate, "cases/s") for name, rate in rates.items()),
            *(report(f"Port on arrays, {name}", rate, "cases/s") for name, rate in on_arrays.items()),
            *(
                report(f"Port{how}, {name}, against PC-BASIC", own[name] / original, "times", least=least)
                for how, own, least in (("", rates, 20), (" on arrays", on_arrays, 1000))
                for name in ("single", "gwbasic")
            ),
            report("Reference, 50 digits", reference, "cases/s", least=5),
        ]
    )
