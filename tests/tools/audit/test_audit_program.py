"""The audit of a user's program."""

import json
import math
import sys
from functools import partial
from pathlib import Path

import pytest

from sangle_tools.audit import audit
from sangle_tools.harness.case import Case
from sangle_tools.support.shell import command_line

PROGRAMS = Path(__file__).parents[1] / "candidate" / "programs"


@pytest.fixture
def descendant(monkeypatch):
    monkeypatch.syspath_prepend(PROGRAMS)
    return __import__("descendant")


def groups_of(function, examples=30):
    return audit(function=function, examples=examples).document["groups"]


@pytest.mark.campaign
def test_a_descendant_gives_a_few_groups_led_by_an_unsafe_one(descendant, sangle_cli, tmp_path):
    command = command_line([sys.executable, "-I", "-S", str(PROGRAMS / "descendant.py"), "all"])
    files = "--plot", tmp_path / "a.png", "--report", tmp_path / "a.html"
    result = sangle_cli("audit", "--command", command, "--examples", 300, "--json", *files)
    groups = json.loads(result.stdout)["groups"]
    assert (result.exit_code, 1 < len(groups) <= 10, groups[0]["unsafe"] > 0) == (1, True, True)
    assert any(group["mends"] for group in groups)
    assert "data:image/png" in (tmp_path / "a.html").read_text(encoding="utf-8")
    for group in groups:
        numbers = [float(group["example"][name]) for name in Case._fields]
        ours, theirs = descendant.solve(*numbers), descendant.solve(*numbers, changes=descendant.CHANGES)
        assert ours[:2] != theirs[:2] or abs(ours.sa_rad - theirs.sa_rad) > math.radians(0.005)


@pytest.mark.campaign
@pytest.mark.parametrize(
    ("change", "lines", "region"),
    [
        ("coarse_high", (), "with the beam above 1"),
        ("sphere", (3010, 3040, 3100, 3170, 3260, 3290, 3350, 3420), "with the beam above"),
        ("fine_step", (2980, 3230), None),
        ("zone1_fallback", (2610,), "in zone 1"),
        ("zone3_fallback", (2690, 2720), "in zone 3"),
        ("refine_2b", (2980, 3230), None),
        ("abs_azimuth", (), "on azimuths outside 0° to 180°"),
    ],
)
def test_each_change_alone_is_named_by_its_lines_or_its_region(descendant, change, lines, region):
    groups = groups_of(partial(descendant.solve, changes={change}))
    assert any(
        set(lines) & set(one["lines"]) or (region and region in ", ".join(one["where"])) for one in groups
    )


def test_two_faults_get_two_groups_whose_conditions_hold_on_new_cases(descendant, quick):
    def two_faults(**case):
        found = descendant.solve(**case)
        if case["lat_d"] < -35:
            return found._replace(eirp_dbw=55.0)
        return found._replace(sa_rad=found.sa_rad * 0.9) if found.zone == "ZONE 4" else found

    findings = audit(function=two_faults, examples=240)
    power, angle = findings.document["groups"]
    assert (power["where"][0], power["unsafe"] > 0, power["nearer_to_exact"]) == (
        "south of 35° S",
        True,
        "original",
    )
    assert (angle["where"][0], angle["unsafe"], 2760 in angle["lines"]) == ("in zone 4", 0, True)
    assert power["more_power_db"] == pytest.approx(8)
    assert power["on_new_cases"]["differing"] > 0.9 * power["on_new_cases"]["tried"] > 10
    assert findings.document["new_cases_elsewhere"]["differing"] <= 2
    assert (list(power["example"]), float(power["example"]["lat_d"]) < -35) == (list(Case._fields), True)
    assert findings.exit_code == 1


def test_a_faithful_program_has_no_group(descendant, quick, tmp_path):
    findings = audit(function=descendant.solve, examples=9, plot=tmp_path / "a.svg")
    assert (findings.exit_code, findings.document["groups"], (tmp_path / "a.svg").exists()) == (0, [], True)


def test_a_link_is_audited_as_it_would_be_typed(sangle_cli, tmp_path):
    link = "--lat", "33°30'S", "--azimuth", 275, "--elevation", 0.5, "--height-m", 100
    found = json.loads(sangle_cli("audit", *link, "--json", "--report", tmp_path / "a.html").stdout)
    assert found["prompts"] == {"F": "6", "L": "33,30,0", "A0": "85", "E0": "0.5", "H0": "100", "H1": "0"}
    checked = json.loads(sangle_cli("check", "--freq-ghz", 6, *link, "--json").stdout)
    assert found["exact"]["separation_deg"] == pytest.approx(checked["separation_deg"], abs=1e-6)
    assert "F=6 L=33,30,0 A0=85" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "not both" in sangle_cli("audit", *link, "--a0", 85).stderr


def test_a_condition_keeps_its_cases_when_it_is_rounded(descendant, quick, monkeypatch):
    tiny = [Case("6", "5.786E-32", "0", "0", "90", f"{e0}", "100", "0") for e0 in range(8)]
    monkeypatch.setattr("sangle_tools.candidate.questions.exported_cases", lambda: tiny)
    groups = groups_of(
        lambda **case: {"sa_rad": descendant.solve(**case).sa_rad + (0 < case["lat_d"] < 1e-9)}
    )
    assert sum(group["meeting_conditions"]["differing"] for group in groups) == len(tiny)
