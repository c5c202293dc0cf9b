"""No output takes the place of a file that its run reads, however that file was reached."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from sangle_tools.audit import audit
from sangle_tools.screen import screen
from sangle_tools.support.inputs import files_read, may_read, one_run, will_read, will_write
from sangle_tools.support.output import whole_file
from sangle_tools.support.shell import command_line, words_of

RADIO = "--freq-ghz 7.5 --tx-height-m 30 --rx-height-m 20"
SITE = "--lat 49.5 --height-m 400"
BEAM = f"{SITE} --freq-ghz 6 --azimuth 100 --elevation 0"


@pytest.fixture(autouse=True)
def folder(root, tmp_path, monkeypatch):
    shutil.copytree(root / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("tiles").mkdir()
    np.full((1201, 1201), 300, ">i2").tofile("tiles/N49E011.hgt")
    Path("mine.toml").write_text("[assume]\nhorizon_m = 0\n", encoding="utf-8")
    with zipfile.ZipFile("register.zip", "w") as archive:
        archive.write("register.csv")


@pytest.mark.parametrize(
    ("command", "source"),
    [
        ("run cases.csv -o out.csv", "cases.csv"),
        ("screen register.csv -o out.csv", "register.csv"),
        ("screen register.zip --report out.html", "register.zip"),
        ("screen register.csv --layout mine.toml --save-layout out.toml", "mine.toml"),
        ("screen register.csv --terrain tiles -o out.csv", "tiles/N49E011.hgt"),
        (f"check {BEAM} --skyline skyline.csv --plot out.png", "skyline.csv"),
        (f"check {BEAM} --lon 11.5 --terrain tiles --report out.html", "tiles/N49E011.hgt"),
        (f"avoid {SITE} --elevation 0 --skyline skyline.csv --plot out.png", "skyline.csv"),
        (f"loss {RADIO} --profile profile.csv --lat 50 --plot out.png", "profile.csv"),
        (f"loss {RADIO} --paths paths.csv -o out.csv", "profile.csv"),
        (f"loss {RADIO} --tx 49.5,11.5 --rx 49.6,11.6 --terrain tiles --plot out.png", "tiles/N49E011.hgt"),
        ("audit cases.csv --report out.html", "cases.csv"),
        ("audit --function mine.py:f --plot out.png", "mine.py"),
        ("certify --candidate cases.csv --report out.html", "cases.csv"),
        ('certify --command "program --settings=mine.toml" --report out.html', "mine.toml"),
        ('certify --command "program @mine.toml" --report out.html', "mine.toml"),
        ("certify --command program --program-file tiles --report out.html", "tiles/N49E011.hgt"),
        ("certify --recording cases.csv --report out.html", "cases.csv"),
        ("record --listing cases.csv -o out.xz", "cases.csv"),
    ],
)
def test_an_output_that_is_an_input_under_another_name(sangle_cli, command, source):
    Path("mine.py").write_text("def f(): pass\n", encoding="utf-8")
    *words, output = words_of(command)
    before = Path(source).read_bytes()
    os.link(source, output)
    result = sangle_cli(*words, output)
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"Cannot write {output}: it is an input of this command" in result.stderr
    assert Path(output).read_bytes() == before


def shell(command):
    sangle = command_line([sys.executable, "-m", "sangle_tools"])
    return subprocess.run(
        f"{sangle} {command}", shell=True, capture_output=True, encoding="utf-8", timeout=300
    )


@pytest.mark.parametrize(
    ("command", "source"),
    [
        ("screen register.csv >> register.csv", "register.csv"),
        pytest.param(
            "run - < cases.csv >> cases.csv",
            "cases.csv",
            marks=pytest.mark.skipif(sys.platform == "win32", reason="cmd.exe itself refuses that"),
        ),
        ("run - -o cases.csv < cases.csv", "cases.csv"),
        ("run cases.csv 2>> cases.csv", "cases.csv"),
        ("legacy --printer cases.csv < cases.csv", "cases.csv"),
        (f"loss {RADIO} --paths paths.csv --json >> paths.csv", "paths.csv"),
    ],
)
def test_a_redirection(command, source):
    before, done = Path(source).read_bytes(), shell(command)
    assert (done.returncode, Path(source).read_bytes()) == (2, before)
    assert "it is an input of this command" in done.stderr + done.stdout


def test_a_file_that_the_shell_has_emptied():
    done = shell("run cases.csv > cases.csv")
    assert (done.returncode, "the shell empties it before sangle starts" in done.stderr) == (2, True)


def test_an_older_output_is_replaced_and_a_redirection_elsewhere_works():
    for name in ("out.csv", "log"):
        Path(name).write_text("old", encoding="utf-8")
    assert shell("run - -o out.csv < cases.csv >> log 2>&1").returncode == 0
    assert Path("out.csv").read_text(encoding="utf-8").startswith("f_ghz")


def test_a_report_keeps_the_inputs_of_its_own_run():
    Path("cases.csv").write_text(
        "f_ghz,lat_d,lat_m,lat_s,a0_deg,e0_deg,h0_m,h1_m\n6,45,0,0,9,0,9,0", encoding="utf-8"
    )
    audited, screened = audit("cases.csv"), screen("register.zip", layout="mine.toml")
    assert (audited.inputs, set(screened.inputs)) == (
        [Path("cases.csv")],
        {Path("register.zip"), Path("mine.toml")},
    )
    for write in (screened.write_json, screened.write_page):
        with pytest.raises(ValueError, match="it is an input"):
            write("mine.toml")
    screened.write_json("cases.csv")


def test_a_refusal_that_a_reader_swallowed_still_stops_the_writer():
    def job():
        with whole_file(Path("cases.csv")) as scratch:
            scratch.write_bytes(b"new")
            with pytest.raises(ValueError, match="it is an input"):
                will_read("cases.csv")

    with one_run(), pytest.raises(ValueError, match="it is an input"):
        job()
    assert Path("cases.csv").read_bytes() != b"new"


def test_a_file_that_has_gone_is_no_input():
    with one_run():
        will_read("cases.csv")
        Path("cases.csv").rename("other.csv")
        will_write(Path("other.csv"))
        assert files_read() == []


def test_a_new_output_needs_no_list_of_the_terrain():
    with one_run():
        may_read(lambda: pytest.fail("It was listed."))
        will_write(Path("new.csv"))
