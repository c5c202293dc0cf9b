"""The port on arrays, held to the scalar port: each operation, and whole runs."""

import math
import os
import random
from dataclasses import replace

import numpy as np
import pytest

import sangle_port
from sangle_port import Perturbed, _arrays
from sangle_port._arrays.arithmetic import is_out_of_range, nearest
from sangle_port._arrays.batch import ROUNDED
from sangle_port._number import LARGEST, notify
from sangle_port._operations import OPERATIONS
from sangle_port._run import kind_of
from sangle_port._text import read_number
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import run_port, run_ports
from sangle_tools.harness.rounding import faithful_answers, faithful_table

ROUNDS = int(os.environ.get("SANGLE_FUZZ_ROUNDS", "1"))
EVERY = [*sangle_port.ARITHMETICS, Perturbed(seed=1, ulps=2)]
STATION = {"f_ghz": 6, "lat_d": 45, "a0_deg": 80, "e0_deg": 0, "h0_m": 100, "h1_m": 0}


@pytest.fixture
def always_on_arrays(monkeypatch):
    monkeypatch.setattr(_arrays, "_FEWEST_IN_ALL", 0)
    monkeypatch.setattr(_arrays, "_FEWEST", 0)


def singles(rng, count):
    """Ordinary sizes, few-bit values that make ties, neighbours of powers of two, zeros and extremes."""
    mantissas = np.select(
        [(kind := rng.integers(0, 6, count)) == 0, kind == 1],
        [rng.integers(8, 16, count) * 2.0**20, 2.0**24 - rng.integers(0, 3, count)],
        rng.integers(2**23, 2**24, count),
    )
    exponents = np.where(rng.random(count) < 0.9, rng.integers(-14, 6, count), rng.integers(-124, 127, count))
    signs = rng.choice([1.0, -1.0, 0.0], count, p=[0.6, 0.39, 0.01])
    return nearest(signs * np.ldexp(mantissas, exponents - 24))


@pytest.mark.parametrize("arithmetic", EVERY, ids=str)
def test_each_operation_is_the_scalar_one_or_leaves_the_case_to_it(arithmetic):
    count = 3_000 * min(ROUNDS, 100)
    rng, kind, messages = np.random.default_rng(765), kind_of(arithmetic), []
    form = _arrays._form([arithmetic], np.zeros(count, np.intp))
    token = notify.set(messages.append)
    for name, method in ROUNDED.items():
        operands = [singles(rng, count) for _ in range(2 if name in "+-*/^" else 1)]
        if name in "+-":  # some that nearly cancel
            operands[1][::5] = nearest(operands[0][::5] * (rng.normal(0, 1e-5, count // 5) - 1))
        with np.errstate(all="ignore"):
            found = getattr(form, method)(*operands)
        done = ~is_out_of_range(found, LARGEST)
        rows = zip(*(one[done].tolist() for one in operands), strict=True)
        expected = [OPERATIONS[name](*map(kind, row)).hex() for row in rows]
        assert list(map(float.hex, found[done].tolist())) == expected, name
        assert done.mean() > (0.1 if name == "^" else 0.45), name
    notify.reset(token)
    assert messages == []


@pytest.mark.parametrize("arithmetic", EVERY, ids=str)
def test_typed_numbers_are_read_as_in_the_scalar_port(arithmetic):
    count = 4_000 * min(ROUNDS, 100)
    rng, kind = random.Random(765), kind_of(arithmetic)

    def text():
        tie = math.ldexp(rng.randrange(2**24, 2**25) | 1, rng.randint(-30, 2))
        value = rng.choice([tie, rng.uniform(-10, 10) * 10 ** rng.randint(-6, 9), rng.randint(-99, 99) / 8])
        return f"{value:.{rng.randint(0, 14)}f}" + "0" * rng.choice([0, 0, 0, 1, 6])

    texts = ["-0", "0.0", "5.", "007", "1,5", "1e3", "&H10", "1_0", "٦", *(text() for _ in range(count))]
    with np.errstate(all="ignore"):
        found = _arrays._form([arithmetic], np.zeros(len(texts), np.intp)).read(texts)
    read = {text: x.hex() for text, x in zip(texts, found.tolist(), strict=True) if not math.isnan(x)}
    assert read == {text: read_number(text, kind).hex() for text in read}
    assert np.isnan(found).mean() < 0.35


def new_cases(recording, count, seed):
    """Recorded cases, which lie on every border, with their numbers moved by amounts of all sizes."""
    rng = random.Random(seed)

    def moved(text):
        value = float(text) + rng.gauss(0, 10 ** rng.uniform(-7, 0))
        return text if rng.random() < 0.5 or not math.isfinite(value) else f"{value:.{rng.randint(3, 17)}g}"

    known, cases = {run.inputs for run in recording.runs}, {}
    while len(cases) < count:
        if (case := Case(*map(moved, rng.choice(recording.runs).inputs))) not in known:
            cases[case] = None
    return list(cases)


def bits(result):
    return replace(result, sa_rad=result.sa_rad.hex(), eirp_dbw=result.eirp_dbw.hex())


@pytest.mark.parametrize("arithmetic", EVERY, ids=str)
def test_whole_runs_are_those_of_the_scalar_port(recording, arithmetic):
    cases = [Case(*run.inputs) for run in recording.runs[:90]] + new_cases(recording, 220, 0)
    found = run_ports(cases, arithmetic, paths=True)
    expected = [run_port(case, arithmetic) for case in cases]
    assert list(map(bits, found)) == list(map(bits, expected))
    assert any(one.error for one in expected)
    for place, reached in (found.lines | found.branches).items():
        assert reached.tolist() == [place in (*one.path, *one.decisions) for one in expected]


@pytest.mark.parametrize("arithmetic", ["single", "gwbasic"])
def test_new_cases_are_those_of_the_scalar_port(recording, arithmetic):
    cases = new_cases(recording, 400 * ROUNDS, 1)
    for start in range(0, len(cases), 10_000):
        part = cases[start : start + 10_000]
        pairs = zip(part, run_ports(part, arithmetic, paths=True), strict=True)
        assert [case for case, found in pairs if bits(found) != bits(run_port(case, arithmetic))] == []


@pytest.mark.parametrize("step_limit", [1, 30, 34, 50, 90])
def test_errors_messages_and_step_limits_are_each_cases_own(always_on_arrays, step_limit):
    changes = [{}, {"f_ghz": 20}, {"h1_m": 200}, {"lat_d": 0}, {"a0_deg": "1E39"}, {"h0_m": "1E20"}]
    cases = [
        Case(**{name: str(x) for name, x in (STATION | {"lat_m": 0, "lat_s": 0} | one).items()})
        for one in changes
    ]
    found = run_ports(cases, step_limit=step_limit, paths=True)
    assert (
        list(found)
        == [found[row] for row in range(len(cases))]
        == [run_port(case, step_limit=step_limit) for case in cases]
    )


def test_each_case_may_have_its_own_perturbed_arithmetic(recording, always_on_arrays):
    cases = [Case(*run.inputs) for run in recording.runs[20:23]]
    assert faithful_table(cases, 7) == [list(faithful_answers(case, 7)) for case in cases]
    assert faithful_table([], 7) == []


def test_one_value_serves_all_cases():
    found = sangle_port.run_many(**STATION | {"a0_deg": np.array([80.0, 70.5])})
    assert found.sa_rad.tolist() == [sangle_port.run(**STATION | {"a0_deg": a}).sa_rad for a in (80, 70.5)]
    assert len(sangle_port.run_many(**STATION | {"a0_deg": []})) == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a0_deg": [1, 2], "e0_deg": [1, 2, 3]}, "a0_deg has 2, e0_deg has 3"),
        ({"a0_deg": np.zeros((2, 2))}, "a0_deg must have one dimension"),
        ({"a0_deg": [1] * 400 + ["north"]}, "a0_deg must be a number, but is 'north'"),
        ({"arithmetic": ["single", "float64"]}, "Only Perturbed"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sangle_port.run_many(**STATION | change)
