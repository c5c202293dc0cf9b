"""The audit: right causes, nothing unexplained, and that a gap with no cause does fail it."""

import json
import math
from dataclasses import replace

import pytest

from sangle_tools.audit import inquiry
from sangle_tools.audit.trace import nearest_point_deg
from sangle_tools.harness.answer import Answer, gap, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.causes.shares import audit_case
from sangle_tools.harness.implementations import (
    HARNESS_STEP_LIMIT,
    engine_answers,
    reference_answer,
    run_port,
)

DEFECTS = [
    ("77.752 0.13 3.91 9 3", "step size", 0.00941),
    ("45 0 38.9 0 0", "step size", 0.68768),
    ("2.041 83.61 56.46 285 0", "flat distance", 1.46749),
    ("1 100 85 0 0", "false bound", 2.03971),
    ("57.989 80.04 2.36 2682 776", "unrefined estimate", 3.25461),
    ("1.335 90.92 -1.41 2973 0", "wrong curve searched", 1.03796),
    ("82 0 0 100 0", "visibility", 0),
    ("45 81 0 1000 999.9", "run-time error", 0.45651),
    ("-33,30,0 86 0 100 0", "latitude sign", 0.67707),
    ("45 260 0 100 0", "false bound", None),
]


def flags(station):
    names = ("--lat", "--a0", "--e0", "--h0", "--h1")
    return [word for pair in zip(names, station.split(), strict=True) for word in pair]


def audited(sangle_cli, *args):
    result = sangle_cli("audit", "--json", *args)
    return result.exit_code, json.loads(result.stdout)


@pytest.mark.parametrize(("station", "cause", "exact_deg"), DEFECTS)
def test_each_defect_has_its_cause(sangle_cli, station, cause, exact_deg):
    code, found = audited(sangle_cli, *flags(station))
    assert (code, found["main_cause"], found["explained"]) == (0, cause, True)
    if exact_deg is not None:
        assert found["exact"]["separation_deg"] == pytest.approx(exact_deg, abs=1e-5)
    if found["gap_deg"] is not None:
        shares = found["shares"].values()
        assert sum(share["share_deg"] for share in shares) == pytest.approx(found["gap_deg"], abs=1e-6)
        assert sum(share["share_db"] for share in shares) == pytest.approx(found["gap_db"], abs=1e-5)
        assert found["shares"][cause]["share_deg"] == pytest.approx(found["gap_deg"], rel=0.02)
    assert f"Main cause: {cause}" in " ".join(sangle_cli("audit", *flags(station)).stdout.split())


def test_a_bound_that_holds_is_no_gap():
    case = Case("6", "45", "0", "0", "30", "-20", "0", "0")
    assert gap(case, Answer(20, 55, at_least=True), Answer(50, 55)).deg == 0
    assert gap(case, Answer(20, 55), Answer(50, 55)).deg == -30
    assert audit_case(case, engine_answers([case])[0]).main_cause is None


def test_the_flag_is_the_verdict_where_sa_rounds_under_b():
    case = Case("6", "55", "42", "38", "78.851189", "-2", "0", "0")
    answer = program_answer(run_port(case))
    assert (answer.separation_deg < 2, answer.kf, answer.is_clear(case)) == (True, 2, True)


def test_where_the_precisions_part(sangle_cli):
    assert audited(sangle_cli, *flags("45 81 0 1000 999.9"))[1]["precisions_part"]["line"] == 2300
    assert audited(sangle_cli, *flags("45 78 1 0 0"))[1]["precisions_part"] is None


def test_the_programs_nearest_point_is_as_far_as_it_says(recording):
    zones = set()
    for run in recording.runs[:600]:
        case = Case(*run.inputs)
        if not case.fault and (point := nearest_point_deg(run_port(case, trace=True))):
            flat_deg = math.hypot(point[0] - float(case.a0_deg), point[1] - float(case.e0_deg))
            assert flat_deg == pytest.approx(abs(math.degrees(run.sa_rad)), abs=1e-4)
            zones.add(run.zone)
    assert len(zones) == 8


def test_two_minima_close_together_at_the_foot_of_the_orbit():
    case = Case("6", "25.979", "0", "0", "89.261", "1.645", "3716.8", "0")
    assert audit_case(case, reference_answer(case)).unexplained.size_deg < 1e-6


def test_nothing_is_unexplained_in_recorded_cases(recording):
    cases = [case for case in (Case(*run.inputs) for run in recording.runs[::25]) if not case.fault]
    audits = [
        audit_case(case, exact, step_limit=HARNESS_STEP_LIMIT)
        for case, exact in zip(cases, engine_answers(cases), strict=True)
    ]
    assert [one.case for one in audits if not one.explained] == []


@pytest.mark.parametrize("exact_deg", [1.139, math.nan, None])
def test_a_wrong_exact_answer_is_unexplained(exact_deg):
    case = Case("6", "45", "0", "0", "80", "0", "100", "0")
    assert audit_case(case, Answer(1.13677, 52.0942)).explained
    assert not audit_case(case, Answer(exact_deg, 52.0942)).explained


def test_a_fault_in_the_port_is_unexplained_and_fails_the_audit(sangle_cli, monkeypatch):
    def faulty(*arguments, **options):
        result = run_port(*arguments, **options)
        return replace(result, sa_rad=result.sa_rad + 1e-4)

    monkeypatch.setattr(inquiry, "run_port", faulty)
    code, found = audited(sangle_cli, *flags("45 80 0 100 0"))
    assert (code, found["explained"]) == (1, False)
    assert found["unexplained_deg"] == pytest.approx(math.degrees(1e-4), rel=1e-3)


def test_a_table_with_a_bad_row(sangle_cli, root, tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text(
        (root / "examples" / "cases.csv").read_text(encoding="utf-8") + "6,95,0,0,0,0,0,0\n", encoding="utf-8"
    )
    code, found = audited(sangle_cli, path)
    assert (code, [bool(row["error"]) for row in found["rows"]]) == (2, [False] * 5 + [True])
    led = {row["cause"]: row["main_cause_of"] for row in found["summary"]["by_cause"] if row["main_cause_of"]}
    assert led == {"run-time error": 1, "precision": 1, "step size": 1}


@pytest.mark.campaign
def test_the_search_finds_every_defect_unaided(sangle_cli):
    code, found = audited(sangle_cli, "--search")
    assert (code, found["summary"]["cases"], found["summary"]["unexplained"]) == (0, 3000, 0)
    for cause in {cause for _, cause, _ in DEFECTS} - {"latitude sign"}:
        assert found["finds"][cause]["main_cause"] == cause
    assert found["finds"]["excess power"]["gap_db"] > 7.5
    assert found["finds"]["wrongly clear"]["changed_verdict"] == "wrongly clear"
    assert max(len(text) for find in found["finds"].values() for text in find["case"].values()) <= 8


def test_the_search_keeps_to_its_domain(sangle_cli):
    domain = ("--lat", "-50:-40", "--e0", "-1:3", "--h0", "100:500", "--freq-ghz", "12", "--a0", "0:360")
    _, found = audited(sangle_cli, "--search", "--examples", 400, *domain)
    assert {"latitude sign", "false bound"} <= set(found["finds"])
    for find in found["finds"].values():
        case = Case(**find["case"])
        assert (case.f_ghz, case.lat_d[0]) == ("12", "-")
        assert 40 <= case.latitude_deg <= 50
        assert -1 <= float(case.e0_deg) <= 3
        assert 100 <= float(case.h0_m) <= 500


@pytest.mark.parametrize(
    "station", ["77.752 0.13 3.91 9 3", "88 0 0 0 0", "0 170 80 0 0", "45 81 0 1000 999.9"]
)
def test_the_picture(sangle_cli, tmp_path, station):
    assert sangle_cli("audit", *flags(station), "--plot", tmp_path / "audit.png").exit_code == 0
    assert (tmp_path / "audit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["--lat", "45"], "needs --a0, --e0, --h0"),
        (flags("45 x 0 0 0"), "--a0: 'x' is not a number"),
        (flags("45,30 80 0 0 0"), "degrees,minutes,seconds"),
        (flags("45 80 0 10 20"), "h1_m must lie between -500 and 10"),
        (["--search", "--lat", "60:40"], "--lat must be one value, or LOW:HIGH"),
        (["--search", "--plot", "x.png"], "--plot draws one case"),
        ([*flags("45 80 0 0 0"), "--seed", "1"], "are for --search"),
    ],
)
def test_bad_input(sangle_cli, args, cause):
    result = sangle_cli("audit", *args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_the_arithmetic_of_gw_basic(sangle_cli, listing_path, tmp_path):
    """A recorded genuine run gives 1.89013° where PC-BASIC stops."""
    top = [*flags("70 0 11.59 500 0"), "--arithmetic", "gwbasic"]
    code, found = audited(sangle_cli, *top, "--listing", listing_path, "--plot", tmp_path / "audit.png")
    assert (code, found["arithmetic"], found["original_is_port"]) == (0, "gwbasic", True)
    assert found["program"]["separation_deg"] == pytest.approx(1.89013, abs=1e-5)
    assert found["implementations"]["original"]["error"] == "Illegal function call in 3260"
    (tmp_path / "top.csv").write_text(",".join(Case._fields) + "\n6,70,0,0,0,11.59,500,0\n", encoding="utf-8")
    assert audited(sangle_cli, tmp_path / "top.csv", *top[-2:])[1]["rows"][0]["program"] == found["program"]
    searched = audited(sangle_cli, "--search", "--examples", 1, *top)[1]
    assert [row["cause"] for row in searched["summary"]["by_cause"] if row["main_cause_of"]] == [
        found["main_cause"]
    ]
