"""The library against the reference, and the claim that reports it."""

import json
import math
from dataclasses import asdict, make_dataclass, replace

import pytest
from hypothesis import Phase, find, settings

import sangle.pathloss
import sangle_reference.pathloss
from sangle_tools.certify.claims.pathloss import pathloss_claim, term_gaps
from sangle_tools.certify.claims.pathloss_profiles import KINDS, PathCase, PathGround, Radio, path_cases
from sangle_tools.loss.profile.reader import read_profile
from sangle_tools.support.output import strict

RADIOS = [
    Radio(7.5, 40, 25, 20, 5, 20, 45, 325, 1013, 15),
    Radio(0.7, 10, 10, 0, 0, 0.01, 53, 328, 950, -5),
    Radio(38, 300, 150, 45, 45, 50, 30, 301, 1030, 35),
]


def test_every_shared_profile(shared):
    files = [path for path in (shared / "data" / "profiles").iterdir() if path.suffix in (".csv", ".dat")]
    assert len(files) >= 12
    for path in files:
        profile = read_profile(path)
        ground = PathGround(list(profile.distance_km), list(profile.height_m), list(profile.zone), 50.0)
        for radio in RADIOS:
            gaps = term_gaps(PathCase(path.name, ground, radio))
            assert {term: gap for term, (gap, _) in gaps.items() if not gap <= 1e-8} == {}, (path.name, radio)


def test_the_claim_holds_on_every_kind_of_profile():
    claim = pathloss_claim(examples=100, seed=10)
    assert claim.status == "pass", claim.worst_case
    assert claim.count == 100
    assert 0 < claim.worst_case["gap"] <= claim.figures["worst_gap"] <= 1e-8
    assert {row["kind"] for row in claim.tables["kinds"].rows if row["paths"] >= 12} == set(KINDS)
    json.dumps(strict(asdict(claim)), allow_nan=False)


def test_a_huge_term_gets_the_tolerance_of_its_rounding():
    pit = PathGround([0, 0.001, 0.002], [9000, 0, 9000], ["A2"] * 3, 50)
    gaps = term_gaps(PathCase("pit", pit, Radio(7.5, 0.5, 1.9355396265811946, 0, 0, 20, 45, 325, 1013, 15)))
    assert [term for term, (gap, tolerance) in gaps.items() if not gap <= tolerance] == []
    assert gaps["nu_m50"][1] == pytest.approx(1e-8 + 4 * 2**-52 * 9002 * 73125, rel=1e-3)
    assert gaps["lb_db"][1] < 1.1e-8


def test_a_seed_gives_the_same_paths_again():
    assert pathloss_claim(examples=16, seed=3) == pathloss_claim(examples=16, seed=3)


def with_fields(values):
    return make_dataclass("Changed", values)(**values)


def refuse(_result):
    raise ValueError("no")


@pytest.mark.parametrize(
    ("spoil", "term"),
    [
        (lambda r: replace(r, lb_db=r.lb_db + 2e-8), "lb_db"),
        (lambda r: replace(r, mu4=r.mu4 - 2e-8), "mu4"),
        (lambda r: replace(r, lba_db=math.nan), "lba_db"),
        (lambda r: replace(r, nu_t50=0.0), "nu_t50"),
        (lambda r: replace(r, ir50=1), "ir50"),
        (lambda r: replace(r, trans_horizon=not r.trans_horizon), "trans_horizon"),
        (lambda r: with_fields(vars(r) | {"new_db": 0.0}), "new_db"),
        (lambda r: with_fields({name: x for name, x in vars(r).items() if name != "fk"}), "fk"),
        (refuse, "an error (no)"),
    ],
)
def test_the_claim_fails_when_the_library_is_wrong(monkeypatch, spoil, term):
    real = sangle.pathloss.path_loss
    monkeypatch.setattr(sangle.pathloss, "path_loss", lambda **inputs: spoil(real(**inputs)))
    claim = pathloss_claim(examples=8, seed=1)
    assert (claim.status, claim.worst_case["term"]) == ("fail", term)
    assert term in claim.summary
    json.dumps(strict(asdict(claim)), allow_nan=False)


CLIFF = PathCase("cliff", PathGround([0, 0.001, 0.002], [0, 0, 8154], ["A2"] * 3, 50), RADIOS[0])


def test_a_cliff_is_refused():
    with pytest.raises(ValueError, match="transmitter sees its horizon at a slope of 4,0"):
        sangle.pathloss.path_loss(
            profile=sangle.pathloss.Profile(**asdict(CLIFF.ground)), **asdict(CLIFF.radio)
        )
    assert list(term_gaps(CLIFF).values()) == [(0, 1e-8)]


def test_answering_for_a_cliff_fails_the_claim(monkeypatch):
    monkeypatch.setattr("sangle.pathloss._model._STEEPEST_MRAD", math.inf)
    assert list(term_gaps(CLIFF).values()) == [(math.inf, 1e-8)]


def test_an_interrupted_claim_is_incomplete(monkeypatch):
    calls = []

    def interrupt_the_sixth(case):
        calls.append(case)
        if len(calls) == 6:
            raise KeyboardInterrupt
        return term_gaps(case)

    monkeypatch.setattr("sangle_tools.certify.claims.pathloss.term_gaps", interrupt_the_sixth)
    claim = pathloss_claim(examples=16, seed=1)
    assert (claim.status, claim.count) == ("incomplete", 5)


def test_no_examples_prove_nothing():
    assert pathloss_claim(examples=0, seed=1).status == "incomplete"


@pytest.mark.parametrize(
    ("kind", "reached"),
    [
        ("sea and coast", lambda case, r: r.act_db < 0 and abs(r.omega - 0.75) < 1e-12),
        ("ridges", lambda case, r: r.lt50_db > 0 and r.lr50_db > 0 and r.hm_m > 10),
        ("symmetric ties", lambda case, r: r.lm50_db > 0 and 2 * r.im50 > len(case.ground.zone)),
        ("points in line", lambda case, r: abs(r.theta_max_mrad - r.theta_td_mrad) < 1e-9),
        ("1,000 km", lambda case, r: r.alpha < -3.39),
    ],
)
def test_the_profiles_reach_the_awkward_branches(kind, reached):
    def awkward(case):
        return reached(case, sangle_reference.pathloss.path_loss(**asdict(case.ground), **asdict(case.radio)))

    case = find(path_cases(kind), awkward, settings=settings(max_examples=300, phases=[Phase.generate]))
    assert max(gap for gap, _ in term_gaps(case).values()) <= 1e-8
