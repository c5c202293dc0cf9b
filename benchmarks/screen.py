"""A million-row register against the csv module's own reading and writing of it, in time and in memory.

And the memory for 200 copies of a day's FCC tables, from ../shared.
"""

import csv
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from .timing import cpu_seconds, report

_HEADER = (
    "Link,Latitude,Longitude,Ground (m),Mast (m),Azimuth (deg),Elevation (deg),Frequency (MHz),EIRP (dBW)\n"
)
_FCC = Path(__file__).resolve().parents[2] / "shared/data/links/fcc-daily/l_mw_tue.zip"
_FCC_ROWS = 4_669
# A fresh process, so that the memory is the command's alone. Its time includes starting Python.
_CHILD = """
import json, sys, time
from sangle_tools.cli.main import cli
code = cli(sys.argv[1:], standalone_mode=False)
from benchmarks.screen import peak_bytes
print(json.dumps([time.process_time(), peak_bytes(), code]))
"""


def peak_bytes() -> float:
    """The most memory that this process has held, or NaN where the system does not say."""
    if sys.platform == "linux":  # getrusage would count the parent's memory too
        status = Path("/proc/self/status").read_text(encoding="utf-8")
        return 1024 * float(status.split("VmHWM:")[1].split()[0])
    if sys.platform == "win32":
        return float("nan")
    import resource

    return float(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def write_register(path: Path, rows: int) -> None:
    """Links all over the world, no two alike. One name in ten needs quotes, and one row in 200 is bad."""
    rng = np.random.default_rng(765)
    ranges = [(-70, 70), (-180, 180), (0, 2500), (5, 120), (0, 360), (-2, 3), (2000, 14000), (20, 55)]
    low, high = np.transpose(ranges)
    with path.open("w", encoding="utf-8", newline="") as stream:
        stream.write(_HEADER)
        for start in range(0, rows, 10_000):
            values = rng.uniform(low, high, size=(min(10_000, rows - start), len(ranges))).tolist()
            for i, (lat, lon, ground, mast, azimuth, elevation, freq, eirp) in enumerate(values, start):
                name = f'"Site {i}, north"' if i % 10 == 0 else f"Site {i}"
                tilt = "######" if i % 200 == 7 else f"{elevation:.3f}"
                stream.write(
                    f"{name},{lat:.6f},{lon:.6f},{ground:.0f},{mast:.1f},{azimuth:.1f},{tilt},{freq:.2f},{eirp:.1f}\n"
                )


def _copy(source: Path, target: Path) -> None:
    with (
        source.open(encoding="utf-8", newline="") as rows,
        target.open("w", encoding="utf-8", newline="") as out,
    ):
        csv.writer(out).writerows(csv.reader(rows))


def measure(*arguments: object) -> tuple[float, float, int]:
    """The CPU seconds, the peak megabytes and the exit code of a command in a fresh process."""
    command = [sys.executable, "-c", _CHILD, *map(str, arguments)]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    seconds, peak, code = json.loads(printed.splitlines()[-1])
    return seconds, peak / 1e6, code


def _screen(
    source: Path, target: Path, rows: int, *, exit_code: int = 2, repeats: int = 2
) -> tuple[float, float]:
    """The least CPU seconds of the runs, and the most megabytes."""
    runs = []
    for _ in range(repeats):
        seconds, peak_mb, code = measure("screen", source, "-o", target)
        with target.open("rb") as written:
            if code != exit_code or sum(1 for _ in written) != rows + 1:
                raise RuntimeError(f"Screening {rows:,} rows gave exit code {code}, or lost some.")
        runs.append((seconds, peak_mb))
    return min(run[0] for run in runs), max(run[1] for run in runs)


def write_fcc(path: Path, copies: int) -> None:
    """Each copy has licence numbers of its own."""
    with (
        zipfile.ZipFile(_FCC) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for table in (b"HD", b"LO", b"AN", b"FR", b"PA", b"SG"):
            name = f"{table.decode()}.dat"
            lines = b"\n" + source.read(name)
            with target.open(name, "w") as stream:
                for copy in range(copies):
                    stream.write(lines.replace(b"\n%b|" % table, b"\n%b|%d" % (table, 100 + copy))[1:])


def _fcc() -> bool:
    if not _FCC.is_file():
        print(f"NOT RUN: the FCC's tables need {_FCC}.")
        return False
    with tempfile.TemporaryDirectory() as folder:
        write_fcc(source := Path(folder, "l_micro.zip"), 200)
        seconds, peak_mb = _screen(
            source, Path(folder, "screened.csv"), 200 * _FCC_ROWS, exit_code=0, repeats=1
        )
    report(f"screen: 200 times a day's FCC tables, {200 * _FCC_ROWS:,} rows", seconds, "s")
    return report("screen: peak memory for those", peak_mb, "MB", most=400)


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "register.csv"), Path(folder, "screened.csv")
        write_register(source, 100_000)
        small_s, small_mb = _screen(source, target, 100_000)
        write_register(source, 1_000_000)
        large_s, large_mb = _screen(source, target, 1_000_000)
        csv_s = cpu_seconds(lambda: _copy(source, target))
    return all(
        [
            report("screen: a million rows", large_s, "s"),
            report("screen: the csv module reading and writing them", csv_s, "s"),
            report("screen: time against the csv module's", large_s / csv_s, "times", most=3),
            report("screen: peak memory", large_mb, "MB", most=300),
            report("screen: time for 1,000,000 rows against 100,000", large_s / small_s, "times", most=12),
            report(
                "screen: memory for 1,000,000 rows against 100,000", large_mb / small_mb, "times", most=1.2
            ),
            _fcc(),
        ]
    )
