"""The main job on real input: Canada's 6 GHz stations near the orbit, through all three implementations."""

import importlib

import sangle_basic
from sangle_tools.harness.answer import gap, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import as_run, engine_answers, reference_answer, run_port


def test_a_tenth_of_the_stations_live(root, shared, original, monkeypatch):
    monkeypatch.syspath_prepend(root)
    cases = importlib.import_module("scripts.real_stations").near_orbit(
        shared / "data" / "links" / "ised-6ghz.csv"
    )
    assert len(cases) > 252
    for case in cases[::10]:
        run = original.run(case)
        assert run == as_run(case, run_port(case))
        found = gap(case, program_answer(run), reference_answer(case))
        assert found.verdict == ""
        assert abs(found.deg) <= 0.01 or run.kf != -2


def test_the_readmes_figure_on_all_the_stations():
    """The genuine runs of those stations ship with the package, and the port stands for PC-BASIC."""
    runs = [run for run in sangle_basic.read_gwbasic_recording().runs if run.group == "stations"]
    cases = [Case(*run.inputs) for run in runs]
    exacts = engine_answers(cases)
    assert (len(runs), sum(exact.separation_deg < 2 for exact in exacts)) == (353, 252)
    for case, run, exact in zip(cases, runs, exacts, strict=True):
        for answer in map(program_answer, (run, run_port(case))):
            found = gap(case, answer, exact)
            assert (found.verdict, abs(found.deg) <= 0.0041) == ("", True), case
