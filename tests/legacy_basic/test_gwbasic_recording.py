"""The shipped runs of genuine GW-BASIC, and their file."""

import importlib
import lzma
import math
from collections import Counter
from dataclasses import replace

import pytest

import sangle_basic
from sangle_basic import read_gwbasic_recording, read_recording


@pytest.fixture(scope="module")
def genuine():
    return read_gwbasic_recording()


def test_it_says_what_was_run_and_what_was_not_kept(genuine):
    assert "1983 source" in genuine.interpreter
    assert "not version 3.23" in genuine.interpreter
    assert {"messages", "the sequence of lines"} <= set(genuine.not_recorded)
    assert genuine.listing_digest == sangle_basic.certified_digest()
    assert Counter(run.group for run in genuine.runs) == {"recording": 20_075, "defects": 22, "stations": 353}
    assert all((run.sa_rad is None) == bool(run.error) for run in genuine.runs)


def test_it_is_what_was_measured(genuine, shared, root, monkeypatch):
    monkeypatch.syspath_prepend(root)
    assert importlib.import_module("scripts.pack_gwbasic").recording(shared / "data" / "gwbasic") == genuine


def test_a_match_needs_every_recorded_field(genuine):
    run = genuine.runs[0]
    same = sangle_basic.Run(run.inputs, run.zone, run.kf, run.sa_rad, run.eirp_dbw, "", ("Overflow",), "")
    assert run.matches(same)
    changes = [("zone", "ZONE 9"), ("kf", 9), ("eirp_dbw", math.nan), ("error", "Step limit in 3000")]
    for name, value in [*changes, ("sa_rad", math.nextafter(run.sa_rad, 9))]:
        assert not run.matches(replace(same, **{name: value}))
    stopped = next(run for run in genuine.runs if run.error)
    assert stopped.matches(replace(same, error=stopped.error))
    assert not stopped.matches(same)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-20], "damaged"),
        (lambda text: text.replace(b',"recording"]', b"]"), "damaged"),
        (lambda text: text[: text.rindex(b'[["')], "not a whole recording"),
        (
            lambda text: text.replace(b'"format_version":1', b'"format_version":2'),
            "version 2, from a later release",
        ),
    ],
)
def test_a_damaged_file(genuine, tmp_path, damage, cause):
    path, short = tmp_path / "runs.xz", replace(genuine, runs=genuine.runs[:5])
    path.write_bytes(short.to_bytes())
    assert read_gwbasic_recording(path) == short
    path.write_bytes(lzma.compress(damage(lzma.decompress(path.read_bytes()))))
    with pytest.raises(ValueError, match=cause):
        read_gwbasic_recording(path)


def test_one_interpreters_runs_are_never_taken_for_the_others(genuine, short_recording, tmp_path):
    path = tmp_path / "runs.xz"
    path.write_bytes(replace(genuine, runs=genuine.runs[:5]).to_bytes())
    with pytest.raises(ValueError, match="has the format 'sangle-gwbasic-recording'"):
        read_recording(path)
    with pytest.raises(ValueError, match="has the format 'sangle-recording'"):
        read_gwbasic_recording(short_recording)
