"""The machine's faults get a plain message, and leave nothing half done."""

import lzma
import os
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest

import sangle
from sangle_tools.support.workers import map_in_order

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and permission bits")

CHECK = ("check", "--freq-ghz", 6, "--lat", 45, "--azimuth", 100, "--elevation", 0, "--height-m", 100)
COMMAND = (sys.executable, "-m", "sangle_tools")


def test_a_replaced_file_keeps_its_permissions_and_a_read_only_one_stays(sangle_cli, root, tmp_path):
    path, run = tmp_path / "out.csv", ("run", root / "examples" / "cases.csv", "-o")
    path.write_bytes(b"old")
    path.chmod(0o444)
    result = sangle_cli(*run, path)
    assert (result.exit_code, path.read_bytes(), "it is read-only" in result.stderr) == (2, b"old", True)
    path.chmod(0o640)
    assert sangle_cli(*run, path).exit_code == 0
    assert (path.stat().st_mode & 0o777, path.read_bytes()[:5], os.listdir(tmp_path)) == (
        0o640,
        b"f_ghz",
        ["out.csv"],
    )


@pytest.mark.skipif(not os.path.isdir("/proc"), reason="needs a folder that takes no new file")
def test_an_output_that_cannot_be_made_is_refused_before_the_work(sangle_cli):
    result = sangle_cli("certify", "--report", "/proc/certificate.html")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Cannot write /proc/certificate.html" in result.stderr


def on_a_full_disk(arguments, folder, room_bytes=4096, **streams):
    def limit():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, room_bytes))

    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, preexec_fn=limit, encoding="utf-8", **streams)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_a_full_disk_names_the_file(tmp_path, name):
    done = on_a_full_disk(["cases", "-o", name], tmp_path)
    assert (done.returncode, os.listdir(tmp_path), done.stderr.count("\n")) == (2, [], 1), done.stderr
    assert f"Cannot write {name}" in done.stderr


@pytest.mark.parametrize("arguments", [["cases"], CHECK, ["--help"]], ids=["rows", "report", "help"])
def test_a_full_disk_under_standard_output(tmp_path, arguments):
    with (tmp_path / "out").open("wb") as stream:
        done = on_a_full_disk(arguments, tmp_path, 100, stdout=stream)
    assert (done.returncode, done.stderr) == (
        2,
        "Error: Cannot write standard output: File too large. The disk may be full.\n",
    )


def test_a_full_disk_under_the_printer(tmp_path):
    done = on_a_full_disk(["legacy"], tmp_path, 10, input="Y\n6\n45,0,0\n80\n0\n100\n0\nN\n")
    assert (done.returncode, "Cannot write sangle-printer.txt" in done.stderr) == (2, True)


def test_a_full_disk_under_both_streams_is_no_finding(tmp_path):
    with (tmp_path / "out").open("wb") as stream:
        assert on_a_full_disk(CHECK, tmp_path, 100, stdout=stream, stderr=stream).returncode == 2


@pytest.mark.parametrize(
    ("room_bytes", "cause"),
    [(0, "Cannot write in the temporary folder"), (100, "Cannot write the cases for")],
)
def test_a_full_temporary_folder(tmp_path, room_bytes, cause):
    done = on_a_full_disk(["certify", "--command", "cat"], tmp_path, room_bytes)
    assert (done.returncode, done.stderr.startswith(f"Error: {cause}")) == (2, True), done.stderr


def test_lack_of_memory(sangle_cli, monkeypatch):
    monkeypatch.setattr(sangle, "separation", lambda **_: bytearray(2**62))
    result = sangle_cli(*CHECK)
    assert (result.exit_code, "ran out of memory" in result.stderr) == (2, True)


def test_a_killed_worker():
    with pytest.raises(ChildProcessError, match="worker process was killed"):
        list(map_in_order(signal.raise_signal, [signal.SIGKILL] * 2, jobs=2))


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_sigterm_leaves_nothing_behind(tmp_path, name):
    with subprocess.Popen(
        [*COMMAND, "run", "-", "--with", "reference", "-o", name],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stdin=subprocess.PIPE,
    ) as process:
        process.stdin.write(
            b"f_ghz,lat_d,lat_m,lat_s,a0_deg,e0_deg,h0_m,h1_m\n" + b"6,45,0,0,80,0,9,0\n" * 2000
        )
        process.stdin.close()
        while not os.listdir(tmp_path) and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.3)
        process.terminate()
    assert (process.returncode, os.listdir(tmp_path)) == (143, [])


@pytest.mark.parametrize("name", ["sky\x1b]0;x\x07\x9b.csv", "cr\udceate.csv"])
def test_a_files_name_stays_text(sangle_cli, root, tmp_path, name):
    (tmp_path / name).write_bytes((root / "examples" / "skyline.csv").read_bytes())
    result = sangle_cli(*CHECK, "--skyline", tmp_path / name, "--plot", tmp_path / "sky.svg")
    assert result.exit_code == 0
    ElementTree.parse(tmp_path / "sky.svg")
    (tmp_path / name).write_bytes(b"")
    shown = result.output + sangle_cli(*CHECK, "--skyline", tmp_path / name).output
    assert "is empty" in shown
    assert shown.replace("\n", "").isprintable()


def test_a_recording_of_a_later_version_says_so(sangle_cli, tmp_path):
    path = tmp_path / "later.xz"
    path.write_bytes(lzma.compress(b'{"format": "sangle-recording", "format_version": 2}\nno JSON'))
    assert "format version 2, from a later release" in sangle_cli("certify", "--recording", path).stderr
