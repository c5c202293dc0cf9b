import math
from dataclasses import replace

import pytest

import sangle
from sangle_tools.certify.claims import engine
from sangle_tools.certify.claims.thin import thin_evidence
from sangle_tools.harness.hunt import Hunt


def test_the_engine_agrees_with_the_reference():
    claim = engine.engine_claim(examples=60, seed=1)
    assert (claim.status, claim.count) == ("pass", 60)
    assert claim.figures["worst_gap_deg"] == claim.worst_case["gap_deg"] <= 1e-7
    assert min(row["stations"] for row in claim.tables["regions"].rows) >= 5
    assert sum(row["stations"] for row in claim.tables["regions"].rows) == 60


@pytest.mark.parametrize(("claim", "case"), [("engine", "1 station"), ("pathloss", "1 path")])
def test_one_example_is_no_plain_pass(sangle_cli, claim, case):
    shown = sangle_cli("certify", "--claim", claim, "--examples", 1).stdout
    assert "PASS, WITH CONDITIONS" in shown
    assert f"was tried on only {case}, and in " in shown


def test_the_usual_number_of_examples_needs_no_condition():
    assert thin_evidence(Hunt(count=99), "It", "case", 0, "kinds")
    assert not thin_evidence(Hunt(count=100), "It", "case", 0, "kinds")


@pytest.mark.parametrize(
    "fault",
    [
        lambda found: replace(found, separation_deg=found.separation_deg + 2e-7),
        lambda found: replace(found, separation_deg=math.nan),
        lambda found: replace(found, visible=False),
        lambda found: math.sqrt(-1),
    ],
    ids=["off", "nan", "hidden", "error"],
)
def test_a_faulty_engine_fails(monkeypatch, fault):
    sound = sangle.separation
    monkeypatch.setattr(sangle, "separation", lambda **station: fault(sound(**station)))
    claim = engine.engine_claim(examples=10, seed=1)
    assert claim.status == "fail"
    assert claim.worst_case["gap_deg"] > 1e-7
