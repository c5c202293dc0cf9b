"""The ported program against the recorded runs, and against the form that the listing has."""

import math
import re
from pathlib import Path

import pytest

import sangle_basic
import sangle_port
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import IF_LINES, in_calculation
from sangle_tools.harness.implementations import as_run, run_port, run_ports

SOURCES = sorted(Path(sangle_port.__file__).parent.glob("_lines_*.py"))
STATION = {"f_ghz": 6, "lat_d": 45, "a0_deg": 80, "e0_deg": 0, "h0_m": 100, "h1_m": 0}


def test_every_recorded_run_is_reproduced_bit_for_bit_on_arrays(recording):
    cases = [Case(*run.inputs) for run in recording.runs]
    assert tuple(map(as_run, cases, run_ports(cases, paths=True))) == recording.runs


@pytest.mark.parametrize("stride", [10, pytest.param(1, marks=pytest.mark.campaign)])
def test_recorded_runs_are_reproduced_bit_for_bit_one_by_one(recording, stride):
    cases = {Case(*run.inputs): run for run in (*recording.runs[:200], *recording.runs[::stride])}
    assert [case for case, run in cases.items() if as_run(case, run_port(case)) != run] == []


def test_the_port_names_every_line_of_the_listing_once():
    text = "".join(path.read_text(encoding="utf-8") for path in SOURCES)
    named = [int(line) for line in re.findall(r"v\.at\((\d{4})\)", text)]
    assert sorted(named) == sorted(sangle_basic.certified_lines())


def test_coverage_knows_every_if_of_the_calculation(listing):
    with_if = [line for line in listing.line_digests if re.search(r"\bIF\b", listing.lines[line])]
    assert set(IF_LINES) == set(filter(in_calculation, with_if))


@pytest.mark.parametrize(
    ("station", "separation_deg"),
    [
        ((77.752, 0.13, 3.91, 9, 3), 1.5175),
        ((45, 0, 38.9, 0, 0), 1.1368),
        ((2.041, 83.61, 56.46, 285, 0), 2.6435),
        ((57.989, 80.04, 2.36, 2682, 776), 3.5804),
        ((1.335, 90.92, -1.41, 2973, 0), 1.0705),
    ],
)
def test_single_and_double_keep_the_defects(station, separation_deg):
    inputs = dict(zip(("lat_d", "a0_deg", "e0_deg", "h0_m", "h1_m"), station, strict=True))
    single, double = (sangle_port.run(f_ghz=6, **inputs, arithmetic=kind) for kind in ("single", "float64"))
    assert math.degrees(single.sa_rad) == pytest.approx(separation_deg, abs=5e-5)
    assert math.degrees(double.sa_rad) == pytest.approx(separation_deg, abs=1e-3)
    assert single.sa_rad != double.sa_rad


def test_float64_goes_on_after_a_division_by_zero(recording):
    run = next(run for run in recording.runs if run.inputs[1:4] == ("0", "0", "0") and run.messages)
    double = run_port(Case(*run.inputs), "float64")
    assert (double.messages[0], double.error) == ("Division by zero", "")
    assert double.sa_rad == pytest.approx(run.sa_rad, abs=1e-4)


def test_the_step_limit_is_a_result():
    result = sangle_port.run(**STATION, step_limit=50)
    assert re.fullmatch(r"Step limit in \d{4}", result.error)
    assert len(result.path) == 51


def test_a_trace_has_the_values_and_changes_nothing():
    traced, plain = sangle_port.run(**STATION, trace=True), sangle_port.run(**STATION)
    assert [step.line for step in traced.steps] == list(plain.path)
    assert [step.changed["SA"] for step in traced.steps if "SA" in step.changed][-1] == plain.sa_rad


@pytest.mark.parametrize("text", ["north", "", "1,5", math.nan, math.inf])
def test_a_number_that_is_none(text):
    with pytest.raises(ValueError, match="a0_deg must be a number"):
        sangle_port.run(**STATION | {"a0_deg": text})
