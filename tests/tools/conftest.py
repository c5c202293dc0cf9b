from functools import cache

import pytest

from sangle_tools.certify import certificate
from sangle_tools.certify.claims import evidence
from sangle_tools.harness import landmarks

_recorded_evidence = cache(evidence.recorded_evidence)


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
