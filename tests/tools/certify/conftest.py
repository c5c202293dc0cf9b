import pytest

from sangle_tools.candidate import bench
from sangle_tools.certify.claims import evidence
from sangle_tools.harness import landmarks


@pytest.fixture
def quick(monkeypatch):
    """A sixtieth of the exported cases, and of the recorded runs only the fixed ones."""
    stored = landmarks._stored
    monkeypatch.setattr(landmarks, "_stored", lambda name: stored(name)[:: 60 if name == "exported" else 1])
    monkeypatch.setattr(evidence, "sample", lambda runs, _seed: runs[: len(landmarks.landmarks())])
    landmarks.exported_cases.cache_clear()
    bench.exported.cache_clear()
    yield
    landmarks.exported_cases.cache_clear()
    bench.exported.cache_clear()
