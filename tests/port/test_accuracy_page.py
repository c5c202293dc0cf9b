"""The tables of docs/accuracy.md under both interpreters, and the figures that compare the two."""

import math
import re
import statistics
from typing import NamedTuple

import pytest

import sangle_port
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import engine_answers, reference_answer

ROW = re.compile(r"\| ([^|]*)\|[^|]*\| `([^`]+)` \| ([^|]+) \| ([^|]+) \((run|port)\) \| ([^|]+) \|")


class Row(NamedTuple):
    label: str
    case: Case
    pc_basic: str
    gw_basic: str
    source: str
    exact: str


def rows_of(text):
    found = [ROW.fullmatch(line) for line in text.splitlines() if line.startswith("|") and "`" in line]
    assert found
    assert all(found)
    return [Row(row[1], Case(*re.split("; |,", row[2])), *row.groups()[2:]) for row in found]


@pytest.fixture(scope="module")
def page(root):
    return (root / "docs" / "accuracy.md").read_text(encoding="utf-8")


def ported(case, arithmetic):
    return program_answer(sangle_port.run(**case._asdict(), arithmetic=arithmetic))


def test_the_figures_of_pc_basic(page, original):
    for row in rows_of(page):
        assert str(program_answer(original.run(row.case))) == row.pc_basic


def test_the_figures_of_gw_basic_and_where_they_are_from(page, genuine):
    recorded = {run.inputs: run for run in genuine.runs}
    for row in rows_of(page):
        assert row.source == ("run" if row.case in recorded else "port")
        answer = program_answer(recorded[row.case]) if row.source == "run" else ported(row.case, "gwbasic")
        assert str(answer) == row.gw_basic


def test_the_exact_figures(page):
    for row in rows_of(page):
        assert str(reference_answer(row.case)) == row.exact


def test_a_defect_shows_in_every_arithmetic(page):
    for row in rows_of(page.partition("## Defects")[2].partition("## Accidents")[0]):
        (exact,) = engine_answers([row.case])
        for arithmetic in sangle_port.ARITHMETICS:
            angle_deg = ported(row.case, arithmetic).separation_deg
            assert angle_deg is None or abs(angle_deg - exact.separation_deg) > 0.03


def test_an_accident_shows_where_the_page_says(page):
    for row in rows_of(page.partition("## Accidents")[2]):
        double = ported(row.case, "float64")
        assert not double.error
        answers = {"PC-BASIC only": ported(row.case, "single"), "GW-BASIC only": ported(row.case, "gwbasic")}
        hit = [
            name for name, one in answers.items() if one.error or abs(one.eirp_dbw - double.eirp_dbw) > 0.5
        ]
        assert ("both" if len(hit) == 2 else hit[0]) in row.label


@pytest.mark.parametrize("arithmetic", ["single", "gwbasic"])
def test_the_real_stations(genuine, arithmetic):
    cases = [Case(*run.inputs) for run in genuine.runs if run.group == "stations"]
    judged = [
        (ported(case, arithmetic), exact) for case, exact in zip(cases, engine_answers(cases), strict=True)
    ]
    for near, figures in ((True, (252, 0.004, 0.009)), (False, (101, 0.002, 0))):
        part = [(one, exact) for one, exact in judged if (exact.separation_deg < 2) == near]
        error_deg = max(
            abs(one.separation_deg - exact.separation_deg) for one, exact in part if not one.at_least
        )
        excess_db = max(one.eirp_dbw - exact.eirp_dbw for one, exact in part)
        assert (len(part), round(error_deg, 3), round(excess_db, 3)) == figures


def test_how_far_the_interpreters_are_apart(recording, genuine):
    """The figures of docs/evidence.md."""
    emulated = {run.inputs: run for run in recording.runs}
    pairs = [(emulated[run.inputs], run) for run in genuine.runs if run.group == "recording"]
    pairs = [(a, b) for a, b in pairs if not (a.error or b.error or Case(*a.inputs).fault)]
    assert len(pairs) == 19_740
    assert math.degrees(statistics.median(abs(a.sa_rad - b.sa_rad) for a, b in pairs)) < 1e-5
    assert sum((a.kf > 0) != (b.kf > 0) for a, b in pairs) == 15
    assert max(abs(a.eirp_dbw - b.eirp_dbw) for a, b in pairs) == 8
