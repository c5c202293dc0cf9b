"""The `gwbasic` arithmetic against measurements of the genuine interpreter."""

import csv
import json
import lzma
import math
import operator
import random
from pathlib import Path

import pytest

import sangle_port
from sangle_basic import INPUTS
from sangle_port import _gwbasic, _gwbasic_operators, _number
from sangle_port._binary import nearest
from sangle_port._gwbasic import GwBasic, from_bytes
from sangle_port._text import read_number

OPERATIONS = {
    **{"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv},
    **{name: getattr(_number, name) for name in ("sin", "cos", "tan", "atn", "sqr")},
    **{"pow": _number.power, "log": _gwbasic.log, "exp": _gwbasic.exp},
}


def outcome(function, *operands):
    """The value, or else all that was printed."""
    messages = []
    token = _number.notify.set(messages.append)
    try:
        value = function(*operands)
    finally:
        _number.notify.reset(token)
    return ", ".join(messages) or value


def is_reproduced(name, row):
    if name in OPERATIONS:
        kind = float if name in ("log", "exp") else GwBasic
        ours = outcome(OPERATIONS[name], *(kind(from_bytes(row[key])) for key in "ab" if key in row))
        return ours == (row["error"] or from_bytes(row["result"]))
    measured = {from_bytes(row[key]) for key in ("result", "input_file", "val") if key in row}
    return measured == {outcome(read_number, row["text"], GwBasic)}


def check(vectors, count):
    assert [
        (name, row) for name, rows in vectors.items() for row in rows if not is_reproduced(name, row)
    ] == []
    assert (sum(map(len, vectors.values())), len(vectors)) == (count, 14)


def test_the_committed_vectors():
    check(
        json.loads(lzma.decompress(Path(__file__).with_name("gwbasic_vectors.json.xz").read_bytes())), 6_399
    )


def test_all_the_vectors(shared):
    texts = {
        path.stem: path.read_text("ascii") for path in (shared / "data" / "gwbasic").glob("vectors_*.csv")
    }
    check({name[8:]: list(csv.DictReader(text.splitlines())) for name, text in texts.items()}, 63_041)


def test_every_genuine_run_is_reproduced_bit_for_bit_on_arrays(genuine):
    columns = dict(zip(INPUTS, zip(*(run.inputs for run in genuine.runs), strict=True), strict=True))
    pairs = zip(genuine.runs, sangle_port.run_many(**columns, arithmetic="gwbasic"), strict=True)
    assert [run for run, ported in pairs if not run.matches(ported)] == []


@pytest.mark.parametrize("stride", [10, pytest.param(1, marks=pytest.mark.campaign)])
def test_genuine_runs_are_reproduced_bit_for_bit_one_by_one(genuine, stride):
    def ported(run):
        return sangle_port.run(**dict(zip(INPUTS, run.inputs, strict=True)), arithmetic="gwbasic")

    assert [run for run in genuine.runs[::stride] if not run.matches(ported(run))] == []


def test_the_short_cut_of_a_sum_changes_nothing():
    rng = random.Random(0)

    def single(exponent):
        bits = rng.choice([0, 2**23 - 1, rng.getrandbits(23)]) ^ rng.getrandbits(rng.randrange(24))
        return rng.choice([1, -1]) * math.ldexp(
            2**23 + (bits & -1 << rng.choice([0, rng.randrange(24)])), exponent
        )

    pairs = [(single(0), single(rng.randint(-27, 27))) for _ in range(20_000)]
    assert [
        p for p in pairs if _gwbasic_operators.add(*p) != _gwbasic_operators.add_with_guard_byte(*p)
    ] == []


def test_no_single_shows_how_the_quarter_turn_of_cos_is_rounded():
    """The sum in 56 bits can be a unit off only under 2^-9 turns, which shows only beside a tie."""
    top, bottom = _gwbasic._TURNS_PER_RAD.as_integer_ratio()
    for tie in range(1, 2**18, 2):  # in 2^-27 turns
        x, scale = nearest(tie * bottom / top / 2**27).as_integer_ratio()
        assert abs(x * top * 2**27 - tie * scale * bottom) * 2**56 > scale * bottom * 2**27


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("16777217", 16777218),  # a tie goes away from zero
        ("-16777217", -16777218),
        ("16777216.999999", 16777216),
        ("8388608.5", 8388609),
        ("0E9", 0),
        ("1E-999999999", 0),
        ("1E999999999", "Overflow"),
    ],
)
def test_typed_ties_and_extremes(text, value):
    assert outcome(read_number, text, GwBasic) == value


def test_a_power_prints_one_overflow():
    assert [outcome(_gwbasic.power, 1e10, y) for y in (31.0, 30.5, 2.0**126)] == ["Overflow"] * 3
