import subprocess
import sys
from functools import cache

import pytest

from sangle_tools.certify import certificate
from sangle_tools.certify.claims import evidence
from sangle_tools.harness import landmarks

_recorded_evidence = cache(evidence.recorded_evidence)

# The cap is on what the command takes once it has started.
_CAPPED = """
import importlib, resource, sys
import numpy, python_calamine
from sangle_tools.cli.main import main
importlib.import_module(f"sangle_tools.cli.{sys.argv[1]}")
if "--terrain" in sys.argv:
    import pyproj, rasterio
most = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 250_000_000
resource.setrlimit(resource.RLIMIT_AS, (most, most))
main()
"""


@pytest.fixture
def capped():
    """Run a command with 250 MB to spare."""
    if sys.platform != "linux":
        pytest.skip("needs Linux's cap on memory")

    def run(*arguments):
        command = [sys.executable, "-c", _CAPPED, *map(str, arguments)]
        return subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8")

    return run


@pytest.fixture
def quick(monkeypatch):
    """A sixtieth of the exported cases, and of the recorded runs only the fixed ones, replayed once."""
    stored = landmarks._stored
    monkeypatch.setattr(landmarks, "_stored", lambda name: stored(name)[:: 60 if name == "exported" else 1])
    monkeypatch.setattr(evidence, "sample", lambda runs, _seed: runs[: len(landmarks.landmarks())])
    monkeypatch.setattr(
        certificate,
        "recorded_evidence",
        lambda path, all_runs, seed: _recorded_evidence(path, all_runs=all_runs, seed=0),
    )
    landmarks.exported_cases.cache_clear()
    yield
    landmarks.exported_cases.cache_clear()
