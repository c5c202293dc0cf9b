"""The harness is itself tested: every fault planted in the port must be caught."""

import importlib

import pytest

from sangle_tools.harness.case import Case
from sangle_tools.harness.landmarks import exported_cases, landmarks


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


def test_the_proof_fails_on_a_sample_of_the_faults_and_on_those_that_no_run_shows(planter):
    faults = planter.faults()
    sample = [*faults[::60], *(fault for fault in faults if fault.name in planter.HARMLESS)]
    assert [fault.name for fault in sample if planter.seen_by_proof(fault) != "changed"] == []


def test_the_exported_cases_catch_a_sample_of_the_faults(planter, recording):
    """scripts/choose_cases.py tries them all, and on every recorded run."""
    chooser = importlib.import_module("scripts.choose_cases")
    faults = planter.faults(slips=True)
    assert {"variable", "digits", "statement"} < {fault.kind for fault in faults}
    sample = [faults[number] for number in sorted(chooser.held_out(faults))[::30]]
    sample += [fault for fault in faults if fault.name == "2720: smax - s31 -> smax + s31"]
    uncaught = [fault for fault in sample if not any(chooser.witnesses(fault, exported_cases()))]
    others = [Case(*run.inputs) for run in recording.runs[::40]]
    assert [one.name for one in uncaught if any(map(chooser.is_firm, chooser.witnesses(one, others)))] == []
    assert len(uncaught) < len(sample) / 3
