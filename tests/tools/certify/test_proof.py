"""The proof that the port is the listing, and ports that try to get past it."""

import json
import linecache
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sangle_port
from sangle_basic.internal import uncertified_lines
from sangle_port import _lines_2260_zones, _lines_2980_search, _machine, _number, _pcbasic, _run
from sangle_port.internal import model
from sangle_tools.certify.claims import live
from sangle_tools.certify.claims.proof import proof_claim
from sangle_tools.harness.implementations import run_port, written_out


def prove():
    return proof_claim(None, None)


def test_the_proof_passes_without_a_listing(sangle_cli):
    result = sangle_cli("certify", "--claim", "proof", "--json")
    (claim,) = json.loads(result.stdout)["claims"]
    assert (result.exit_code, claim["status"], claim["count"]) == (0, "pass", 135), (
        f"{claim['summary']} If that change is meant, run: python -m scripts.seal_proof"
    )


def test_the_listing_has_the_ports_model_and_the_shipped_digests(listing):
    assert listing.model == model().lines
    assert uncertified_lines(listing.model) == []
    assert proof_claim(listing, None).status == "pass"
    assert written_out().digest != listing.digest


def test_the_trace_credits_the_horizons_to_the_lines_that_set_them():
    steps = sangle_port.run(f_ghz=6, lat_d=45, a0_deg=80, e0_deg=0, h0_m=100, h1_m=0, trace=True).steps
    assert [(step.line, name) for step in steps for name in ("EM1", "EM2") if name in step.changed] == [
        (2270, "EM1"),
        (2280, "EM2"),
    ]


JUDGMENT = """def judgment(v):
    if v.at(3460).holds(v.sa >= v.b):
        v.kf = 1
    else:
        v.kf = -2
"""


@pytest.fixture
def replace_judgment(monkeypatch):
    def replace(source, **names):
        monkeypatch.setitem(linecache.cache, "<mine>", (0, None, source.splitlines(keepends=True), "<mine>"))
        scope = dict(names)
        exec(compile(source, "<mine>", "exec"), scope)
        for module in (_lines_2260_zones, _lines_2980_search):
            monkeypatch.setattr(module, "judgment", scope["judgment"])

    return replace


def test_the_same_function_from_elsewhere_passes(replace_judgment):
    replace_judgment(JUDGMENT)
    assert prove().status == "pass"


@pytest.mark.parametrize(
    "addition",
    [
        "if v.ld == 33: v.kf = 1",
        "if float(v.ld) == 33.0: v.kf = 1",
        "if isinstance(v.sa, float) and v.ld == 33: v.kf = 1",
        "if len(v.path) > 5000: v.kf = 1",
        "calls.append(1)",
        "v.hidden = v.sa",
        "v.kf = v.kf if not calls else 1",
        "try: v.sa.real\n    except Exception: pass",
        "for _ in calls: v.kf = 1",
        "1 / v.sa",
        "unused = v.b / v.sa",
        "v.sa = v.sa * 1",
        "v.sa = v.sa + 0.0",
        "v.at(3470)",
        "v.holds(v.sa > 1)",
        "slip(v)",
        "v.gosub(slip)",
        "v.define(slip)",
        "import os",
    ],
)
def test_a_port_with_anything_more_fails(replace_judgment, addition):
    def slip(v):
        if isinstance(v.sa, float):
            v.kf = 1

    replace_judgment(f"{JUDGMENT}    {addition}\n", calls=[], slip=slip)
    assert prove().status == "fail"


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (">=", ">", "line 3460"),
        ("v.kf = 1", "v.kf = True", "cannot see"),
        ("v.sa >= v.b", "v.sa >= v.b and v.ld < 80", "cannot see"),
        ("(v):", "(v, calls=[]):", "cannot see"),
        ("def ", "@wrap\ndef ", "cannot see"),
    ],
)
def test_a_changed_port_fails(replace_judgment, old, new, named):
    replace_judgment(JUDGMENT.replace(old, new), wrap=lambda function: lambda v: function(v))
    claim = prove()
    assert (claim.status, named in claim.summary) == ("fail", True)


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (_machine.Machine, "holds"),
        (_machine.Machine, "sa"),
        (_number.Number, "__lt__"),
        (_number, "sqr"),
        (_pcbasic.PcBasic, "__add__"),
        (_pcbasic, "_sum"),
        (_run, "main"),
        (_run, "_execute"),
        (sangle_port, "run"),
    ],
)
def test_a_part_of_the_machine_that_is_replaced_fails(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, lambda *_: None, raising=False)
    assert prove().status == "fail"


def test_changed_files_fail(tmp_path):
    copy = Path(shutil.copytree(Path(sangle_port.__file__).parent, tmp_path / "sangle_port"))
    for name, more in (
        ("_run.py", "STEP_LIMIT = 9"),
        ("_lines_2980_search.py", "Machine.x = 1"),
        ("_text.py", "# a remark"),
    ):
        with (copy / name).open("a", encoding="utf-8") as file:
            file.write(f"{more}\n")
    script = "from sangle_port.internal import model; print(model().unseen)"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert re.findall(r"sangle_port\.(\w+)", printed) == ["_run", "_lines_2980_search"]


def test_only_the_certified_program_is_written_out(replace_judgment):
    replace_judgment(JUDGMENT.replace(">=", ">"))
    claim = live.live_claim(examples=1, seed=0)
    assert (claim.status, claim.count, "line 3460" in claim.summary) == ("fail", 0, True)


def test_the_live_comparison_can_fail(monkeypatch):
    monkeypatch.setattr(live, "run_port", lambda case: run_port(case, "float32"))
    claim = live.live_claim(examples=4, seed=0)
    assert (claim.status, "not the ITU's text" in claim.summary) == ("fail", True)
