"""The main job on real input: Canada's 6 GHz stations near the orbit, through all three implementations."""

import importlib

from sangle_tools.harness.answer import gap, program_answer
from sangle_tools.harness.implementations import as_run, reference_answer, run_port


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
