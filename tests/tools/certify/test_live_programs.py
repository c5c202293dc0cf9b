"""Judging a command and a function live."""

import json
import math
import re
import shutil
import subprocess
import sys
import time

import pytest

import sangle_port
from sangle_tools.certify import certify, judge
from sangle_tools.harness.landmarks import exported_cases


@pytest.fixture
def compiled(root, tmp_path):
    def build(old="", new="", real="double"):
        if not shutil.which("cc"):
            pytest.skip("needs a C compiler")
        source = (root / "examples" / "mine.c").read_text(encoding="utf-8")
        assert old in source
        (tmp_path / "mine.c").write_text(source.replace(old, new), encoding="utf-8")
        subprocess.run(
            ["cc", f"-DREAL={real}", "-o", "my program", "mine.c", "-lm"], cwd=tmp_path, check=True
        )
        return f"'{tmp_path}/my program'"

    return build


def test_a_program_in_c_and_single_precision_passes(sangle_cli, compiled):
    result = sangle_cli("certify", "--command", compiled(real="float"), "--examples", 200, "--json")
    claim = json.loads(result.stdout)["claims"][1]
    assert (result.exit_code, claim["status"]) == (0, "pass")
    assert claim["count"] > len(exported_cases()) + 150


def test_a_faulty_program_in_c_fails_with_a_round_input_and_its_line(sangle_cli, compiled):
    result = sangle_cli("certify", "--command", compiled("(smax - s31);", "(smax + s31);"))
    assert result.exit_code == 1
    assert re.search(r"All failures take 2710, 2720, 2730\b", result.stdout)
    assert not re.search(r"\.\d{4}", re.search(r"F=.*", result.stdout)[0])
    assert re.search(r"candidate .*ZONE 3.*\n +original .*ZONE 3", result.stdout)


def faithful(**case):
    return sangle_port.run(**case, arithmetic="float64")


@pytest.mark.parametrize("function", [faithful, lambda **case: vars(faithful(**case))])
def test_a_faithful_function_passes(quick, function):
    assert judge(function, examples=50).document["verdict_text"].startswith("PASS. ")


def test_a_function_that_gives_the_angle_alone(quick):
    certificate = judge(lambda **case: faithful(**case).sa_rad, examples=10)
    assert certificate.claims["candidate"].conditions == ("Not compared: zone, kf, eirp_dbw.",)


def test_the_hunt_finds_what_the_exported_cases_miss(quick):
    heights_m = {float(case.h0_m) for case in exported_cases()}

    def fitted_to_the_cases(**case):
        return faithful(**case).sa_rad + (0 if case["h0_m"] in heights_m else 0.01)

    with pytest.raises(AssertionError, match=r"(?s)FAIL.*case +F=6 "):
        judge(fitted_to_the_cases, examples=50)


@pytest.mark.parametrize(
    ("function", "shown"),
    [
        (lambda **case: 1 / 0, "ZeroDivisionError"),
        (lambda latitude: 0.0, "unexpected keyword argument 'f_ghz'"),
        (lambda **case: math.nan, "sa_rad nan"),
        (lambda **case: None, "sa_rad nan"),
        (lambda **case: sys.exit(3), "SystemExit"),
        (lambda **case: {"kf": faithful(**case).kf}, "INCOMPLETE"),
    ],
)
def test_a_function_that_does_not_pass(quick, function, shown):
    with pytest.raises(AssertionError) as raised:
        judge(function, examples=10)
    assert shown in " ".join(str(raised.value).split())
    assert not certify(function=function, examples=10)


def forever(**_case):
    while True:
        pass


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (forever, "did not finish within 0.2 s, and was stopped in F="),
        (lambda **case: time.sleep(600), "did not finish within 0.2 s"),
        (lambda **case: "far", "gave 'far' as sa_rad for F="),
        (lambda **case: {"angle": 1}, "none of zone, kf"),
    ],
)
def test_a_function_that_cannot_be_judged(quick, function, cause):
    with pytest.raises(ValueError, match=cause):
        judge(function, time_limit_s=0.2)


READS = "import sys; head, *rows = sys.stdin.read().split(); print(head + ',sa_rad')\n"


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("raise KeyError('lat\\x1b')", r"ended with exit code 1.\n(?s:.*)KeyError(?s:.*)this case alone: F="),
        (READS + "assert len(rows) < 40\nfor row in rows: print(row + ',1')", "on neither half"),
        ("", "The output of `.*` is empty"),
        ("print('hello')", "The output of `.*` has no column 'f_ghz'"),
        ("import sys; print(sys.stdin.read())", "no results to judge"),
        (READS + "for row in rows: print(row + ',far')", "line 2, column 'sa_rad': 'far' is not a number"),
        (READS + "for row in rows[1:]: print(row + ',1')", r"gave no row for 1 of \d+ cases"),
        (READS + "for row in rows * 2: print(row + ',1')", "comes twice"),
        (READS + "print('1,2,3,4,5,6,7,6,1')", "was not asked for"),
        ("while True: print('x' * 99999)", "more than the limit of 50 MB"),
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
            ["--command", f"'{sys.executable}' -c 'import time; time.sleep(600)'", "--time-limit-s", 0.3],
            "did not finish within 0.3 s",
        ),
        (["--command", "no-such-program | tee"], "cannot be started"),
        (["--command", "'open"], "no closing quotation"),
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
