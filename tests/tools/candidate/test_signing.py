"""A certificate that names its program, and `sangle verify`."""

import hashlib
import json
import re
from pathlib import Path

import pytest

from sangle_tools.candidate.entrant import Entrant
from sangle_tools.support.shell import command_line, words_of


@pytest.fixture
def signed(sangle_cli, script, quick, tmp_path):
    """A command, and the file of its certificate."""
    command = command_line(script())
    labels = "--program-name", "<b>Mine</b>", "--program-version", "2.1", "--program-owner", "A & B"
    result = sangle_cli(
        "certify", "--command", command, "--examples", 2, *labels, "--json", "--report", tmp_path / "c.html"
    )
    (tmp_path / "c.json").write_text(result.stdout, encoding="utf-8")
    return command, tmp_path / "c.json"


def edited(path, change):
    document = json.loads(path.read_text(encoding="utf-8"))
    change(document)
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


def test_the_first_page_can_be_signed_and_the_program_is_verified(sangle_cli, signed, tmp_path):
    first_page = (tmp_path / "c.html").read_text(encoding="utf-8").partition("break-before: page")[0]
    digest = hashlib.sha256((tmp_path / "mine.py").read_bytes()).hexdigest()
    for text in (
        "&lt;b&gt;Mine",
        "2.1",
        "A &amp; B",
        digest,
        "PASS, WITH",
        "19 times in 20",
        "Signature",
        "drawn",
    ):
        assert text in first_page
    signed[1].write_text(signed[1].read_text(encoding="utf-8"), encoding="utf-16")  # as PowerShell's > does
    result = sangle_cli("verify", signed[1], "--command", signed[0])
    assert (result.exit_code, result.stdout[:9]) == (0, "VERIFIED.")


def test_a_changed_program_or_figure_is_not_verified(sangle_cli, signed, script):
    def boast(document):
        document["claims"][1]["figures"]["ordinary_links"]["agreeing"] = 10_000

    def hide(document):
        document["claims"][2]["summary"] = re.sub(
            r"cleared: \d+", "cleared: 0", document["claims"][2]["summary"]
        )
        document["versions"]["sangle"] = "0.2.1"

    whole = signed[1].read_text(encoding="utf-8")
    for forge in (boast, hide, lambda document: document["original"].update(kind="live")):
        result = sangle_cli("verify", edited(signed[1], forge), "--command", signed[0])
        assert (result.exit_code, "does not give the figures" in " ".join(result.stdout.split())) == (1, True)
        signed[1].write_text(whole, encoding="utf-8")
    result = sangle_cli("verify", signed[1], "--command", command_line(script("# only a comment")))
    assert (result.exit_code, "files have changed" in result.stdout) == (1, True)


def test_a_forged_verdict_is_not_verified(sangle_cli, script, quick, tmp_path):
    command = command_line(script("def after(c, f): return f | {'eirp_dbw': 55}"))
    path = tmp_path / "c.json"
    path.write_text(
        sangle_cli("certify", "--command", command, "--examples", 1, "--json").stdout, encoding="utf-8"
    )
    edited(path, lambda document: document.update(verdict="pass", verdict_text="PASS."))
    result = sangle_cli("verify", path, "--command", command)
    assert (result.exit_code, "The verdict is now FAIL" in result.stdout) == (1, True)


def test_it_runs_nothing_from_the_file_and_refuses_a_damaged_one(sangle_cli, signed, tmp_path):
    trap = f"touch {tmp_path / 'ran'}"
    edited(
        signed[1],
        lambda one: (
            one.update(command=trap),
            one["program"].update(run_as=trap),
            one["trial"].update(command=trap),
        ),
    )
    result = sangle_cli("verify", signed[1])
    assert (result.exit_code, "Give it with --command" in result.stderr) == (2, True)
    assert sangle_cli("verify", signed[1], "--command", signed[0]).exit_code == 0
    assert not (tmp_path / "ran").exists()
    whole = signed[1].read_text(encoding="utf-8")
    for change, cause in [
        (lambda one: one["trial"].update(examples=10**9), "limit of 100,000 examples"),
        (lambda one: one.update(seed="1; ls"), "not a whole certificate"),
        (lambda one: one.pop("claims"), "it lacks 'claims'"),
        (lambda one: one.update(format_version=3), "Upgrade sangle"),
        (lambda one: one.update(format_version="2"), "has the wrong form"),
        (dict.clear, "is not a certificate"),
    ]:
        signed[1].write_text(whole, encoding="utf-8")
        result = sangle_cli("verify", edited(signed[1], change), "--command", signed[0])
        assert (result.exit_code, cause in result.stderr) == (2, True)


def test_the_report_never_replaces_the_program(sangle_cli, script, tmp_path):
    words = script()
    before = Path(words[-1]).read_bytes()
    for name in ("certify", "audit"):
        result = sangle_cli(name, "--command", command_line(words), "--report", words[-1])
        assert (result.exit_code, "it is an input" in result.stderr, result.stdout) == (2, True, "")
    assert Path(words[-1]).read_bytes() == before


def test_a_python_program_brings_the_files_that_it_imports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sky").mkdir()
    sources = {
        "main.py": "import json, sky.arc, numpy, far",
        "sky/__init__.py": "",
        "sky/arc.py": "from . import bend",
        "sky/bend.py": "",
        "sky/far.py": "",
    }
    for name, text in (sources | {"other.py": "", "k.txt": "6.63"}).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    identity = Entrant(command="python -m main --constants=k.txt -v").identity()
    assert {one["name"] for one in identity["files"] if not one["is_runner"]} == {*sources, "k.txt"}
    assert identity["arguments"] == ["-m", "-v"]
    assert identity["unrecorded_imports"] == ["numpy"]
    (tmp_path / "stub").write_text("#!/usr/bin/env python3\nimport numpy", encoding="utf-8")
    assert Entrant(command="python stub").identity()["unrecorded_imports"] == ["numpy"]


def test_a_failed_certificate_names_an_audit_that_works(sangle_cli, script, quick):
    command = command_line(script("def after(c, f): return f | {'eirp_dbw': 55} if c['lat_d'] < 0 else f"))
    text = sangle_cli("certify", "--command", command, "--examples", 10, "--seed", 3).stdout
    title = re.search(r"1\. UNSAFE\. The power differs.*", text)[0]
    result = sangle_cli(*words_of(re.search(r"sangle (audit .*)", text)[1]))
    assert (result.exit_code, title in result.stdout) == (1, True)
