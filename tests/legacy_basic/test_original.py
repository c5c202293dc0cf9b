"""Running programs under PC-BASIC, and the recording."""

import lzma
import random
from dataclasses import replace

import pytest

import sangle_basic
from sangle_basic import Listing, Original

STATION = ("6", "45", "0", "0", "80", "0", "100", "0")
ASKS = "A$=INKEY$: INPUT F: INPUT A,B,C: INPUT D: INPUT E: INPUT G: INPUT H"


def run(*statements, **options):
    with Original(Listing(dict(enumerate(statements, 1))), processes=1, **options) as original:
        return original.run(STATION)


def test_results_come_from_the_variables():
    found = run(ASKS, 'C$="Z": KF=-2: SA=D/256: PT=G: X=1/0')
    assert (found.zone, found.kf, found.sa_rad, found.eirp_dbw) == ("Z", -2, 0.3125, 100)
    assert (found.error, found.messages) == ("", ("Division by zero",))
    assert found.path_digest == sangle_basic.path_digest([1, 2])


@pytest.mark.parametrize(
    ("program", "options", "error"),
    [
        (["GOTO 1"], {"time_limit_s": 0.2}, "Time limit in 1"),
        (["WHILE 1: WEND"], {"time_limit_s": 0.2}, "Time limit"),
        (["GOTO 1"], {"step_limit": 10}, "Step limit in 1"),
        ([ASKS, "INPUT X: INPUT Y"], {}, "Waits for more input"),
        (["SYSTEM"], {}, "The interpreter quit"),
    ],
)
def test_a_program_that_does_not_end_gives_a_result(program, options, error):
    assert run(*program, **options).error == error


def test_results_of_other_types_are_read_too():
    found = run("DEFDBL S: DEFINT K", ASKS, "KF=-2: SA=1#/3: PT=G")
    assert (found.kf, found.sa_rad, found.eirp_dbw) == (-2, pytest.approx(1 / 3, abs=1e-15), 100)


def test_the_pool_goes_on_after_a_run_that_had_to_be_killed():
    listing = Listing({1: ASKS, 2: "WHILE D=1: WEND: SA=D"})
    with Original(listing, processes=1, time_limit_s=1) as original:
        runs = list(original.run_all((*STATION[:4], azimuth, *STATION[5:]) for azimuth in "213"))
    assert [(one.error, one.sa_rad) for one in runs] == [("", 2), ("Time limit", 0), ("", 3)]


@pytest.mark.parametrize(
    "statement",
    [
        'OPEN "mine.txt" FOR INPUT AS 1',
        'OPEN "Z:mine.txt" FOR OUTPUT AS 1',
        'OPEN "{folder}/mine.txt" FOR OUTPUT AS 1',
        'OPEN "@:{folder}/new.txt" FOR OUTPUT AS 1',
        'KILL "mine.txt"',
        'KILL "{folder}/mine.txt"',
        'NAME "{folder}/mine.txt" AS "{folder}/new.txt"',
        'MKDIR "new"',
        'SHELL "touch new"',
    ],
)
def test_a_listing_cannot_reach_the_users_files(tmp_path, monkeypatch, statement):
    (tmp_path / "mine.txt").write_text("mine", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert run(statement.format(folder=tmp_path)).error
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == {
        "mine.txt": "mine"
    }


def test_a_listing_cannot_read_the_users_environment(monkeypatch):
    monkeypatch.setenv("SANGLE_PROBE", "mine")
    assert run('C$="["+ENVIRON$("SANGLE_PROBE")+"]"').zone == "[]"


@pytest.mark.parametrize("text", ["6\rSYSTEM", "6:END", "", "nan", "1" * 300, "٦"])
def test_only_numbers_are_typed(text):
    with Original(Listing({1: ASKS})) as original, pytest.raises(ValueError, match="f_ghz must be a number"):
        original.run((text, *STATION[1:]))


def test_the_shipped_recording(recording):
    assert len({run.inputs for run in recording.runs}) == len(recording.runs) >= 20_000
    assert (recording.interpreter, recording.listing_digest) == (
        "PC-BASIC 2.0.8",
        sangle_basic.certified_digest(),
    )
    errors = {run.error.rpartition(" in ")[0] for run in recording.runs}
    assert errors == {"", "Illegal function call", "Input refused", "Step limit"}


def test_recorded_runs_are_what_the_original_does(recording, original):
    runs = random.Random(0).sample(recording.runs, 60)
    assert list(original.run_all(run.inputs for run in runs)) == runs


def test_a_recording_opens_whole_or_not_at_all(recording, tmp_path):
    short, path = replace(recording, runs=recording.runs[:50]), tmp_path / "runs.xz"
    path.write_bytes(short.to_bytes())
    assert sangle_basic.read_recording(path) == short
    text = lzma.decompress(short.to_bytes())
    cut, newer = text[: text.rindex(b"[[")], text.replace(b'"format_version":1', b'"format_version":9')
    odd_runs = (replace(short.runs[0], inputs=("6",)), replace(short.runs[0], sa_rad="x"))
    odd = [replace(short, step_limit="x"), *(replace(short, runs=(run,)) for run in odd_runs)]
    for damaged in (short.to_bytes()[:-9], lzma.compress(cut), b"text", *(one.to_bytes() for one in odd)):
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match=r"runs\.xz is not a"):
            sangle_basic.read_recording(path)
    path.write_bytes(lzma.compress(newer))
    with pytest.raises(ValueError, match=r"runs\.xz has format version 9"):
        sangle_basic.read_recording(path)


def test_a_killed_interpreter_is_no_answer(original, monkeypatch):
    case = ("6", "45", "0", "0", "80", "0", "100", "0")
    sound = original.run(case)
    (child,) = original._children
    child._process.kill()
    assert (original.run(case), sound.error) == (sound, "")

    def die(_time_limit_s):
        raise ChildProcessError

    monkeypatch.setattr(child, "ask", lambda request, time_limit_s: die(time_limit_s))
    with pytest.raises(ChildProcessError, match="ended 3 times"):
        original.run(case)


@pytest.mark.parametrize("read", [sangle_basic.read_recording, sangle_basic.read_gwbasic_recording])
def test_a_small_recording_that_unpacks_to_a_huge_one_is_refused(read, tmp_path):
    (path := tmp_path / "runs.xz").write_bytes(lzma.compress(b"\n" * 5_000_000, preset=0))
    with pytest.raises(ValueError, match=r"runs\.xz unpacks past the limit"):
        read(path)
