"""The harness is itself tested: every fault planted in the port must be caught."""

import importlib

import pytest

from sangle_tools.certify.landmarks import landmarks


@pytest.fixture
def planter(root, monkeypatch):
    monkeypatch.syspath_prepend(root)
    return importlib.import_module("scripts.plant_faults")


def test_the_recorded_landmarks_catch_every_fault_that_matters(planter, recording):
    runs = recording.runs[: len(landmarks())]
    assert [run.inputs for run in runs] == landmarks()
    faults = planter.faults()
    assert len(faults) >= 200
    assert {fault.kind for fault in faults} == {"comparison", "constant", "operator", "jump"}
    assert {fault.name for fault in faults if not planter.is_caught(fault, runs)} == set(planter.HARMLESS)
