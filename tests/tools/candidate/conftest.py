"""Programs that were written from the listing alone, by a model that had no sight of the port."""

import importlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAMS = Path(__file__).with_name("programs")

# A faithful command. A test gives it one habit, by replacing `before`, `solve`, `after` or `show`.
SCRIPT = """
import csv, math, sys
sys.path.insert(0, {folder!r})
from descendant import solve
def before(case): return case
def after(case, found): return found
def show(typed, found): return typed | found
{habit}
table = None
for typed in csv.DictReader(sys.stdin):
    case = {{name: float(text) for name, text in typed.items()}}
    try:
        found = after(case, solve(**before(dict(case)))._asdict() | {{"error": ""}})
    except ValueError as error:
        found = dict.fromkeys(["zone", "kf", "sa_rad", "eirp_dbw"], "") | {{"error": error}}
    row = show(typed, found)
    if not table:
        table = csv.DictWriter(sys.stdout, row, lineterminator="\\n")
        table.writeheader()
    table.writerow(row)
"""


@pytest.fixture
def stranger(monkeypatch):
    monkeypatch.syspath_prepend(PROGRAMS)
    return importlib.import_module


@pytest.fixture
def solve(stranger):
    return stranger("descendant").solve


@pytest.fixture
def script(tmp_path):
    """The words of a command with this habit."""

    def write(habit=""):
        path = tmp_path / "mine.py"
        path.write_text(SCRIPT.format(folder=str(PROGRAMS), habit=habit), encoding="utf-8")
        return [sys.executable, "-I", "-S", str(path)]

    return write


@pytest.fixture
def compiled(root, tmp_path):
    def build(source="examples/mine.c", old="", new="", real="double"):
        if not shutil.which("cc"):
            pytest.skip("needs a C compiler")
        text = (root / source).read_text(encoding="utf-8")
        assert old in text
        (tmp_path / "mine.c").write_text(text.replace(old, new), encoding="utf-8")
        subprocess.run(
            ["cc", f"-DREAL={real}", "-o", "my program", "mine.c", "-lm"], cwd=tmp_path, check=True
        )
        return f'"{tmp_path}/my program"'

    return build


@pytest.fixture
def certified(sangle_cli):
    """The exit code, and the candidate's claim with the verdict, or else the error."""

    def run(*args):
        result = sangle_cli("certify", "--json", *args)
        if result.exit_code == 2:
            return 2, result.stderr
        document = json.loads(result.stdout)
        claims = {claim["key"]: claim for claim in document["claims"]}
        more = {
            "exact": claims.get("candidate-accuracy"),
            "verdict": document["verdict_text"],
            "whole": document,
        }
        return result.exit_code, claims["candidate"] | more

    return run
