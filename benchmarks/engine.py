"""The library's rate against PC-BASIC's, its memory on ten million stations, and how soon `check` answers."""

import subprocess
import sys
import time
from typing import Any

import numpy as np

import sangle

from .port import near_orbit_cases, pcbasic_rate
from .screen import peak_bytes
from .timing import cpu_seconds, report

_STATIONS = 500_000
_MANY_STATIONS = 10_000_000
_CHECK = "-m sangle_tools check --freq-ghz 6 --lat 45 --height-m 100 "
_AIMS = {"by angles": "--azimuth 100 --elevation 0", "by far end": "--lon 7 --far 45,7.3 --far-height-m 50"}


def _anywhere(count: int, elevation_deg: tuple[float, float]) -> dict[str, Any]:
    rng = np.random.default_rng(765)
    return {
        "latitude_deg": rng.uniform(-80, 80, count),
        "azimuth_deg": rng.uniform(0, 360, count),
        "elevation_deg": rng.uniform(*elevation_deg, count),
        "height_m": rng.uniform(0, 4000, count),
    }


def _rate(stations: dict[str, Any]) -> float:
    return len(stations["latitude_deg"]) / cpu_seconds(lambda: sangle.separation(**stations))


def _against_pcbasic() -> bool:
    cases = near_orbit_cases(5000)
    columns = {
        "latitude_deg": [c.latitude_deg for c in cases],
        "azimuth_deg": [180 - c.a_deg for c in cases],
        "elevation_deg": [float(c.e0_deg) for c in cases],
        "height_m": [float(c.h0_m) for c in cases],
        "horizon_m": [float(c.h1_m) for c in cases],
    }
    rate = _rate({name: np.resize(values, _STATIONS) for name, values in columns.items()})
    report("engine: beams near the orbit", rate, "a second")
    original_rate = pcbasic_rate(cases[:: max(len(cases) // 300, 1)])
    report("engine: PC-BASIC on a sample of them", original_rate, "a second")
    return report("engine: against PC-BASIC", rate / original_rate, "times", least=5000)


def spare_megabytes() -> float:
    """The peak memory beyond the arguments and the results. It means something only in a fresh process."""
    stations = _anywhere(_MANY_STATIONS, (-90, 90))
    before = peak_bytes()
    found = sangle.separation(**stations)
    return float(peak_bytes() - before - sum(array.nbytes for array in vars(found).values())) / 1e6


def _python(*arguments: str) -> tuple[float, str]:
    """Seconds on the clock, and the output."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8", check=True)
    return time.perf_counter() - start, done.stdout


def _start_up() -> bool:
    commands = [["-c", "import numpy"], *((_CHECK + aim).split() for aim in _AIMS.values())]
    numpy_s, *checks_s = np.min([[_python(*command)[0] for command in commands] for _ in range(15)], axis=0)
    report("engine: importing numpy", 1000 * numpy_s, "ms")
    met = [
        report(f"engine: sangle check {aim}, against importing numpy", check_s / numpy_s, "times", most=3)
        for aim, check_s in zip(_AIMS, checks_s, strict=True)
    ]
    return all(met)


def main() -> bool:
    report(
        "engine: level beams at any azimuth, as in a register",
        _rate(_anywhere(_STATIONS, (-2, 3))),
        "a second",
    )
    report("engine: beams over the whole sky", _rate(_anywhere(_STATIONS, (-90, 90))), "a second")
    _, megabytes = _python("-c", "from benchmarks.engine import spare_megabytes; print(spare_megabytes())")
    met = [
        report("engine: 10,000,000 stations, memory beyond their arrays", float(megabytes), "MB", most=200),
        _start_up(),
        _against_pcbasic(),
    ]
    return all(met)
