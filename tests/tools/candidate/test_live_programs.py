"""Judging a command and a function live."""

import json
import math
import re
import sys
import time
from types import SimpleNamespace

import pytest

import sangle_port
from sangle_tools.certify import certify, judge
from sangle_tools.harness.landmarks import exported_cases


def test_a_program_in_c_and_single_precision_passes(sangle_cli, compiled):
    result = sangle_cli(
        "certify", "--command", compiled(real="float"), "--examples", 100, "--seed", 0, "--json"
    )
    claim = json.loads(result.stdout)["claims"][1]
    assert (result.exit_code, claim["status"]) == (0, "pass")
    assert claim["count"] > len(exported_cases()) + 1075


def test_a_faulty_program_in_c_fails_with_a_round_input_and_its_line(sangle_cli, compiled):
    command = compiled(old="(smax - s31);", new="(smax + s31);")
    result = sangle_cli("certify", "--command", command, "--examples", 50, "--seed", 0)
    assert result.exit_code == 1
    assert re.search(r"BASIC lines +2720, 2670, 2710, 2730\b", result.stdout)
    assert not re.search(r"\.\d{4}", re.search(r"F=.*", result.stdout)[0])
    assert re.search(r"candidate .*ZONE 3.*\n +original .*ZONE 3", result.stdout)


@pytest.mark.parametrize("shape", [lambda found: found, lambda found: SimpleNamespace(**found._asdict())])
def test_a_faithful_function_passes(quick, solve, shape):
    (condition,) = judge(lambda **case: shape(solve(**case)), examples=5).claims["candidate"].conditions
    assert re.match(r"Only \d+ new ordinary links were tried", condition)


def test_a_function_that_gives_the_angle_alone(quick, solve):
    certificate = judge(lambda **case: solve(**case).sa_rad, examples=10)
    assert certificate.claims["candidate"].conditions[1:] == ("Not compared: zone, kf, eirp_dbw.",)


def test_the_hunt_finds_what_the_exported_cases_and_the_links_miss(quick, solve):
    heights_m = {float(case.h0_m) for case in exported_cases()}

    def fitted_to_the_cases(**case):
        return solve(**case).sa_rad + (0 if case["h0_m"] in heights_m or case["e0_deg"] <= 5 else 0.01)

    with pytest.raises(AssertionError, match=r"(?s)FAIL.*case +F=6 "):
        judge(fitted_to_the_cases, examples=50)


@pytest.mark.parametrize(
    ("function", "shown"),
    [
        (lambda **case: 1 / 0, "ZeroDivisionError"),
        (lambda **case: math.nan, "angle nan"),
        (lambda **case: None, "no result"),
        (lambda **case: {"angle": 1}, "angle 1"),
        (lambda **case: sys.exit(3), "SystemExit"),
        (lambda **case: {"kf": sangle_port.run(**case, arithmetic="float64").kf}, "INCOMPLETE"),
    ],
)
def test_a_function_that_does_not_pass(quick, function, shown):
    with pytest.raises(AssertionError) as raised:
        judge(function, examples=1)
    assert shown in " ".join(str(raised.value).split())
    assert not certify(function=function, examples=1)


def forever(**_case):
    while True:
        pass


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (forever, "did not finish within 0.2 s, and was stopped in f_ghz="),
        (lambda **case: time.sleep(600), "did not finish within 0.2 s"),
        (lambda **case: "far", "'far' is not a number"),
        (lambda **case: {"colour": 1}, "no results to judge. It has 'colour'"),
        (lambda latitude: 0.0, "takes latitude, and none is known for the frequency"),
    ],
)
def test_a_function_that_cannot_be_judged(quick, function, cause):
    with pytest.raises(ValueError, match=cause):
        judge(function, time_limit_s=0.2)


READS = "import sys; head, *rows = sys.stdin.read().split(); print(head + ',sa_rad')\n"


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (
            "raise KeyError('lat\\x1b')",
            r"ended with exit code 1.\n(?s:.*)KeyError(?s:.*)even on one ordinary case",
        ),
        (
            READS + "print(rows[0][:9], end='')",
            r"line 2: the row has \d cells where the header has 9",
        ),
        (READS + "assert len(rows) < 40\nfor row in rows: print(row + ',1')", "on neither half"),
        ("", "The output of `.*` is empty"),
        ("print('hello')", "gave no row for 1 of 1 cases"),
        ("import sys; print(sys.stdin.read())", "no results to judge"),
        (READS + "for row in rows: print(row + ',far')", "line 2, column 'sa_rad': 'far' is not a number"),
        (READS + "for row in rows[1:]: print(row + ',1')", "gave no row for 1 of 1 cases"),
        (READS + "for row in rows * 2: print(row + ',1')", "more rows than the"),
        (READS + "for row in rows: print(rows[0] + ',1')", "was not asked for, or comes twice"),
        (READS + "print('1,2,3,4,5,6,7,6,1')", "was not asked for"),
        ("while True: print('x' * 99999)", "more than the limit of 4 kB for each case"),
    ],
)
def test_a_command_that_cannot_be_judged(quick, script, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        certify(command=[sys.executable, "-I", "-S", "-c", script])
    assert "\x1b" not in str(raised.value)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (
            ["--command", f'"{sys.executable}" -c "import time; time.sleep(600)"', "--time-limit-s", 0.3],
            "did not finish within 0.3 s",
        ),
        (["--command", "no-such-program"], "cannot be started"),
        (["--command", "python mine.py > out.csv"], "without a shell, so > would be passed"),
        (["--function", "no_such_module:f"], "cannot be loaded. ModuleNotFoundError"),
        (["--function", "math"], "MODULE:NAME"),
        (["--dialogue"], "--dialogue is for --command"),
        (["--command", "x", "--column", "colour=A"], "there is no role 'colour'"),
        (["--command", '"open'], "no closing quotation"),
        (["--command", ""], "The command is empty"),
        (["--command", "x", "--time-limit-s", "-1"], "--time-limit-s must be above 0"),
        (["--against", "exact"], "--against and --tolerance-deg are for --candidate or --command"),
        (["--command", "x", "--candidate", __file__], "Give --candidate or --command, not both"),
    ],
)
def test_bad_commands(sangle_cli, args, cause):
    result = sangle_cli("certify", *args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
