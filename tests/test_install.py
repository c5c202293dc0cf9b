"""The product works as users install it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest


def pip(*args):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, args)], check=True)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_certifies(root, tmp_path, route):
    if route == "wheel":
        pip("wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, root)
        (source,) = tmp_path.glob("*.whl")
    elif (root / ".git").exists() and shutil.which("git"):
        source = f"git+{root.as_uri()}"
    else:
        pytest.skip("needs git and a checkout")
    target = tmp_path / "installed"
    pip("install", "--no-deps", "--no-build-isolation", "--target", target, source)
    assert {path.name for path in target.iterdir() if not path.name.endswith("-info")} - {
        "bin",
        "Scripts",
    } == {*("sangle", "sangle_basic", "sangle_port", "sangle_reference", "sangle_tools")}
    # With -S the checkout's editable install is not seen; only the dependencies come from this environment.
    paths = [target, sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    done = subprocess.run(
        [
            sys.executable,
            "-S",
            "-m",
            "sangle_tools",
            "certify",
            "--examples",
            "8",
            "--json",
            *([] if route == "wheel" else ["--claim", "port", "--claim", "gwbasic"]),
            "--report",
            "r.html",
        ],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert max(claim["count"] for claim in json.loads(done.stdout)["claims"]) >= 1_000
    assert (tmp_path / "r.html").exists()
    assert not (tmp_path / ".hypothesis").exists()
