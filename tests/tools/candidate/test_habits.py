"""Programs that are faithful but for one habit, each with the verdict that it deserves."""

import csv
import io
import math
import subprocess

import pytest

from sangle_tools.candidate.entrant import Entrant
from sangle_tools.candidate.judging.excuses import follows_double_precision
from sangle_tools.candidate.judging.standard import Standard
from sangle_tools.candidate.questions import Question
from sangle_tools.candidate.reading.replies import Figure, Reply
from sangle_tools.certify import certify
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import port_answers
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.harness.links import ordinary_links

FEW_LINKS = "new ordinary links were tried"


@pytest.fixture(autouse=True)
def examples_as_found(monkeypatch):
    """Rounding an example starts the program sixteen more times. test_live_programs.py holds it."""
    monkeypatch.setattr("sangle_tools.candidate.judging.examples._PASSES", 0)


def conditions(certificate):
    return [one for one in certificate.claims["candidate"].conditions if FEW_LINKS not in one]


def blind_in_the_south(solve, case):
    return ("PRELIM", 3, 0.0, 55.0) if case["lat_d"] < -35 else solve(**case)


def other_pole(solve, case):
    return solve(**case | {"a0_deg": 180 - case["a0_deg"]} if case["lat_d"] < -40 else case)


def free_in_one_band(solve, case):
    found = solve(**case)
    return found._replace(eirp_dbw=55.0) if 2.655 <= case["f_ghz"] <= 2.69 else found


def narrow_in_one_band(solve, case):
    found = solve(**case)
    is_cleared = 2.655 <= case["f_ghz"] <= 2.69 and found.kf == -2 and found.sa_rad >= math.radians(1.5)
    return found._replace(kf=1) if is_cleared else found


def rounded_frequency(solve, case):
    return solve(**case | {"f_ghz": round(case["f_ghz"], 1)})


def whole_metres(solve, case):
    return solve(**case | {name: math.trunc(case[name]) for name in ("h0_m", "h1_m")})


def no_answer_in_the_far_south(solve, case):
    return solve(**case) if case["lat_d"] > -60 else 1 / 0


@pytest.mark.parametrize(
    ("habit", "examples", "where"),
    [
        (blind_in_the_south, 30, lambda case: float(case.lat_d) < -35),
        (other_pole, 30, lambda case: float(case.lat_d) < -40),
        (no_answer_in_the_far_south, 30, lambda case: float(case.lat_d) <= -60),
        (free_in_one_band, 300, lambda case: 2.655 <= float(case.f_ghz) <= 2.69),
        (narrow_in_one_band, 1000, lambda case: 2.655 <= float(case.f_ghz) <= 2.69),
        (rounded_frequency, 300, lambda case: 10 < float(case.f_ghz) <= 10.05),
        (whole_metres, 300, lambda case: "." in case.h0_m + case.h1_m),
    ],
    ids=lambda one: getattr(one, "__name__", ""),
)
def test_a_fault_that_only_a_stranger_can_have_fails(solve, quick, habit, examples, where):
    def program(**case):
        return dict(zip(("zone", "kf", "sa_rad", "eirp_dbw"), habit(solve, case), strict=True))

    trial = Entrant(function=program).stand_trial(
        Standard("original", 0.01), examples=examples, seed=0, hunts=False
    )
    failures = trial.with_outcome("differing")
    assert any(one.is_link for one in failures)
    assert all(where(one.case) for one in failures)


@pytest.mark.parametrize(("real", "is_double"), [("float64", True), ("float32", False), ("gwbasic", False)])
def test_four_decimals_show_the_precision(real, is_double):
    cases = exported_cases()
    replies = [
        Reply((Figure("sa", "sa", round(one.separation_deg or 0, 4), 5e-5),))
        for one in port_answers(cases, real)
    ]
    assert follows_double_precision(cases, replies, port_answers(cases, "single")) == is_double


def test_one_row_that_fits_another_reading_is_a_difference(solve):
    def program(**case):
        return solve(**case | {"h0_m": 4000} if case["h0_m"] == 4999 else case)

    trial = Entrant(function=program).stand_trial(Standard("original", 0.01), examples=1, seed=0, hunts=False)
    (odd,) = trial.ask([Question(Case("6", "45", "0", "0", "90", "-2", "4999", "0"))], "")
    assert (odd.outcome, trial.outcomes["differing"]) == ("differing", 0)


def test_a_group_gives_the_size_in_the_column_that_is_wrong(solve, quick):
    def program(**case):
        found = solve(**case)
        return found._asdict() | {"eirp_w": 10 ** (found.eirp_dbw / 10 + (found.kf == 0))}

    (group,) = certify(function=program, examples=1).claims["candidate"].figures["groups"]
    assert (group["columns"], group["more_power_db"]) == (["eirp_w"], pytest.approx(10))


def test_a_program_that_recites_an_earlier_run_fails(solve, quick):
    earlier = {}

    def recorder(**case):
        return earlier.setdefault(tuple(case.values()), solve(**case))

    def reciter(**case):
        return earlier.get(tuple(case.values()), {"zone": "PRELIM", "kf": 2, "sa_rad": 1.0, "eirp_dbw": 55})

    assert certify(function=recorder, examples=5, seed=None).verdict == "pass"
    assert certify(function=reciter, examples=5, seed=None).verdict == "fail"


REFUSES = """
def before(case):
    if not 0 <= case["a0_deg"] <= 180 or min(case["h0_m"], case["h1_m"]) < 0 or case["lat_m"] > 59: {}
    return case
"""
ALL_REFUSED = "It refuses azimuths outside 0° to 180°"


@pytest.mark.parametrize(
    ("habit", "condition"),
    [
        (REFUSES.format("raise ValueError('no')"), ALL_REFUSED),
        (REFUSES.format("sys.exit('bad input')"), ALL_REFUSED),
        (REFUSES.format("sys.exit(0)"), ALL_REFUSED),
        (
            "def before(c): return c if c['lat_d'] >= 0 else solve(0, *[0] * 7)",
            "It refuses latitudes with a sign",
        ),
        (
            "def before(c): return c | {'lat_d': abs(c['lat_d']), 'a0_deg': abs(c['a0_deg'])}",
            "it reads azimuths",
        ),
    ],
    ids=["says so", "crashes", "stops quietly", "no sign", "as it is meant"],
)
def test_input_outside_the_ranges_is_a_condition(script, quick, monkeypatch, habit, condition):
    odd = [
        Case("6", "-33", "30", "0", "84", "0", "100", "0"),
        Case("6", "78", "0", "0", "-2", "2.5", "100", "0"),
    ]
    monkeypatch.setattr("sangle_tools.candidate.questions.exported_cases", lambda: [*exported_cases(), *odd])
    certificate = certify(command=script(habit), examples=3)
    assert (certificate.verdict, condition in " ".join(conditions(certificate))) == ("pass", True)


@pytest.mark.parametrize(("kf", "outcome"), [(1, "differing"), (0, "refused")])
def test_an_absurd_angle_that_clears_the_beam_is_no_refusal(solve, quick, kf, outcome):
    def program(**case):
        return solve(**case)._asdict() | ({"sa_rad": 1e38, "kf": kf} if case["a0_deg"] == -150 else {})

    trial = Entrant(function=program).stand_trial(Standard("original", 0.01), examples=1, seed=0, hunts=False)
    (odd,) = trial.ask([Question(Case("6", "50", "0", "0", "-150", "0", "0", "0"))], "")
    assert odd.outcome == outcome


@pytest.mark.parametrize("how", ["raise ValueError('too steep')", "sys.exit('too steep')"])
def test_to_refuse_input_inside_the_ranges_is_a_difference(script, quick, how):
    certificate = certify(
        command=script(f"def before(c):\n if c['e0_deg'] > 60: {how}\n return c"), examples=1
    )
    shown = certificate.claims["candidate"].worst_case
    assert (certificate.verdict, "too steep" in shown["candidate"]) == ("fail", True)


@pytest.mark.parametrize(
    "habit",
    [
        "import array\ndef show(t, f): return "
        "{k: '%.7g' % array.array('f', [float(x)])[0] for k, x in t.items()} | f",
        "def show(t, f): return "
        "{k: ('%.9E' % float(x)).replace('E', 'D') if k not in ('zone', 'error') else x "
        "for k, x in (t | f).items()}",
        "def after(c, f): return f | {'eirp_dbw': 55, 'sa_rad': 'not visible'} if f['kf'] == 3 else f",
        "def show(t, f): return {'Sep (deg)': '%.2f' % math.degrees(f['sa_rad']), 'Zone': f['zone'][-1], "
        "'Max EIRP (dBm)': '%.1f' % (f['eirp_dbw'] + 30), 'Clear?': 'yes' if f['kf'] > 0 else 'no'}",
        "def show(t, f): return "
        "{'n': len(t), 'a': f['zone'], 'b': f['kf'], 'c': f['sa_rad'], 'd': f['eirp_dbw']}",
        "def show(t, f): return {'Zone': f['zone'], 'Angle': '%.4f deg' % math.degrees(f['sa_rad']), "
        "'EIRP': '%.3f dBW' % f['eirp_dbw'], 'Verdict': 'clear' if f['kf'] > 0 else 'too close'}",
    ],
    ids=[
        "seven digits",
        "Fortran",
        "55 dBW with no orbit",
        "its own headings",
        "headings that say nothing",
        "units in cells",
    ],
)
def test_a_way_of_printing_passes(script, quick, habit):
    certificate = certify(command=script(habit), examples=3)
    assert (certificate.verdict, [one for one in conditions(certificate) if "'n'" not in one]) == ("pass", [])


@pytest.mark.parametrize(
    ("row", "verdict", "said"),
    [
        ("{'sa_deg': 999}", "fail", "sa_deg 999"),
        ("{'sa_rad': f['sa_rad'], 'Max EIRP (dBW)': 99}", "fail", "Max EIRP (dBW) 99"),
        ("{'sa_rad': f['sa_rad'], 'Ceiling': 99}", "pass", "It also gives 'Ceiling', which was left out"),
        ("f | {'sa_deg': 999}", "fail", "sa_deg 999"),
        (
            "{'sa_rad': f['sa_rad'], 'result': 'OK' if f['kf'] <= 0 else 'TOO CLOSE'}",
            "fail",
            "verdict differs",
        ),
        ("{'sa_rad': f['sa_rad'], 'verdict': 'fine'}", "fail", "verdict differs"),
        ("{'sa_rad': f['sa_rad'], 'meets_rule': f['kf'] <= 0}", "fail", "verdict differs"),
        ("{'sa_rad': f['sa_rad'], 'x': 'libre' if f['kf'] > 0 else 'gene'}", "pass", "'libre' to mean clear"),
        ("{'sa_deg': '>0'}", "fail", "sa_deg >0"),
        ("{'sa_deg': '%.0f' % math.degrees(f['sa_rad'])}", "incomplete", "too few digits"),
        ("f | {'sa_rad': 'far' if f['kf'] == 2 else f['sa_rad']}", "pass", "has no number to compare"),
        ("f | {'sa_rad': 'nan' if f['kf'] == 0 else f['sa_rad']}", "fail", "sa_rad nan"),
        (
            "f | {'side': t['lat_d'][0] == '-', 'eirp_dbw': 55 if t['lat_d'][0] == '-' else f['eirp_dbw']}",
            "fail",
            "The power differs",
        ),
        ("{'angle': '%.6f deg' % f['sa_rad']}", "fail", "angle"),
        (
            "{'x': '%.4f deg' % math.degrees(f['sa_rad']), 'y': '%.3f dBm' % (f['eirp_dbw'] + 30)}",
            "pass",
            "y as eirp_dbm",
        ),
        ("f | {'sa_rad': '<0.001' if f['kf'] > 0 else f['sa_rad']}", "fail", "sa_rad <0.001"),
        ("f | {'sa_rad': '<0.0001' if f['kf'] == 0 else f['sa_rad']}", "pass", "PASS"),
        ("f | {'link': 'L-%x' % hash(tuple(t.values()))}", "pass", "Raise --examples. PASS"),
        ("f | {'sa_rad': ''}", "fail", "sa_rad empty"),
        ("f | {'zone': chr(27) + '[1;32m' + f['zone'] + chr(27) + '[0m'}", "pass", "Raise --examples. PASS"),
        ("{'sa_rad': f['sa_rad'], 'x': 'allowed' if f['kf'] > 0 else 'rejected'}", "pass", "x as verdict"),
        ("{'sa_rad': f['sa_rad'], 'x': 'rejected' if f['kf'] > 0 else 'allowed'}", "fail", "UNSAFE"),
        ("{'sa_rad': f['sa_rad'], 'x': 'too close' if f['kf'] > 0 else 'libre'}", "fail", "UNSAFE"),
        ("{'sa_rad': f['sa_rad'], 'limits.eirp': 55}", "fail", "limits.eirp as eirp_dbw"),
        ("{'x': math.degrees(f['sa_rad']) * 60, 'y': 55 - f['eirp_dbw']}", "pass", "y as eirp_reduction"),
        ("{'sa_rad': f['sa_rad'], 'y': 10 ** (f['eirp_dbw'] / 10 - 3)}", "pass", "y as eirp_kw"),
    ],
)
def test_no_column_can_hide(script, quick, row, verdict, said):
    certificate = certify(command=script(f"def show(t, f): return t | {row}"), examples=1)
    assert (certificate.verdict, said in " ".join(certificate.text.split())) == (verdict, True)


@pytest.mark.parametrize(
    ("cell", "verdicts"),
    [
        ("{'x': 'yes' if f['kf'] > 0 else 'no'}", {"clear=x": "pass", "too_close=x": "fail"}),
        ("{'x': int(f['kf'] <= 0)}", {"clear=x": "fail", "too_close=x": "pass"}),
        ("{'x': 'TF'[f['kf'] < 2 and f['sa_rad'] < 0.0175]}", {"clear=x": "fail", "verdict=none": "pass"}),
        ("{'x': f['eirp_dbw'] + 2.15}", {"eirp_dbw=x": "fail"}),
        ("{'x_kW': 10 ** (f['eirp_dbw'] / 10 - 2)}", {"eirp_kw=x_kW": "fail"}),
        ("{'x': 55}", {"eirp_dbw=x": "fail", "eirp_dbw=none": "pass"}),
        ("{'EIRP_cut_dB': 55.5 - f['eirp_dbw'] + f['kf']}", {"eirp_reduction=EIRP_cut_dB": "fail"}),
    ],
)
def test_what_right_values_cannot_settle_is_asked(script, quick, cell, verdicts):
    command = script(f"def show(t, f): return {{'sa_rad': f['sa_rad']}} | {cell}")
    with pytest.raises(ValueError, match="cannot be judged yet") as raised:
        certify(command=command, examples=1)
    for flag, verdict in verdicts.items():
        assert f"--column {flag}" in str(raised.value)
        assert certify(command=command, examples=1, columns=dict([flag.split("=")])).verdict == verdict


def test_a_flag_for_one_power_does_not_hide_another(script, quick):
    command = script("def show(t, f): return {'sa_rad': f['sa_rad'], 'x': f['eirp_dbw'], 'eirp_w': 1}")
    assert certify(command=command, examples=1, columns={"eirp_dbw": "x"}).verdict == "fail"
    assert certify(command=command, examples=1, columns={"eirp_dbw": "x", "eirp_w": "none"}).verdict == "pass"


def test_rounding_is_no_part_of_another_fault(solve):
    def inverted(**case):
        found = solve(**case)
        return {"sa_rad": found.sa_rad, "clear": found.kf <= 0}

    trial = Entrant(function=inverted).stand_trial(Standard("original", 0.01), examples=100, seed=1)
    failures = trial.with_outcome("differing")
    assert any(abs(one.gap_deg or 0) > 0.01 for one in failures)
    assert {difference.kind for one in failures for difference in one.differences} == {"verdict"}


def test_a_power_that_it_never_gave_is_not_shown(script, quick):
    certificate = certify(command=script("def show(t, f): return t | {'sa_rad': f['sa_rad']}"), examples=1)
    accuracy = certificate.claims["candidate-accuracy"]
    assert accuracy.figures["excess_db"] is None
    assert "dBW" not in accuracy.worst_case["candidate"]


def test_degrees_under_the_name_of_radians_are_asked_about(script, quick):
    command = script("def after(c, f): return f | {'sa_rad': math.degrees(f['sa_rad'])}")
    with pytest.raises(ValueError, match="--column sa_deg=sa_rad"):
        certify(command=command, examples=1)
    assert certify(command=command, examples=1, columns={"sa_deg": "sa_rad"}).verdict == "pass"


KEEPS_A_VALUE = """
last = [0.0]
def after(case, found):
    if found["zone"] != "ZONE 2": last[0] = found["sa_rad"]
    return found | {"sa_rad": last[0]}
"""


def test_a_value_that_is_kept_from_the_case_before_fails_with_both_cases(script, quick):
    command = script(KEEPS_A_VALUE)
    certificate = certify(command=command, examples=5)
    shown = certificate.claims["candidate"].worst_case
    assert (certificate.verdict, "order of the cases matters" in shown["order"]) == ("fail", True)

    def last_angle_rad(*cases):
        rows = [",".join(word.partition("=")[2] for word in case.split()) for case in cases]
        text = "\n".join([",".join(Case._fields), *rows, ""])
        printed = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
        return float(list(csv.DictReader(io.StringIO(printed)))[-1]["sa_rad"])

    assert last_angle_rad(shown["case"]) == 0
    assert last_angle_rad(shown["after"], shown["case"]) > math.radians(0.01)


def test_ordinary_links_are_new_and_spread_over_both_hemispheres_and_all_bands():
    links = ordinary_links(3000, 1)
    assert links == ordinary_links(3000, 1)
    assert not set(links) & {*ordinary_links(3000, 2), *exported_cases()}
    assert 1300 < sum(float(one.lat_d) < 0 for one in links) < 1700
    assert len({int(float(one.f_ghz) * 10) for one in links}) == 140
    assert sum("." in one.h0_m and "." in one.a0_deg for one in links) > 2900


def test_a_result_within_a_result_is_named(solve, quick):
    certificate = certify(
        function=lambda **case: solve(**case)._asdict() | {"caps": {"top": {"ceiling": 55}}}, examples=1
    )
    assert conditions(certificate) == ["It also gives 'caps.top.ceiling', which was left out."]
