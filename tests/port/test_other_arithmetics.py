"""IEEE single against NumPy, Monte Carlo arithmetic against its promises, and the choice of an arithmetic."""

import math
import operator
import random
from dataclasses import FrozenInstanceError

import numpy as np
import pytest

import sangle_port
from sangle_port import Perturbed, _number
from sangle_port._ieee import Float32, Float64, perturbed_kind
from sangle_port._text import read_number

STATION = {"f_ghz": 6, "lat_d": 45, "a0_deg": 80, "e0_deg": 0, "h0_m": 100, "h1_m": 0}
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv]
FUNCTIONS = [
    (_number.sin, math.sin),
    (_number.cos, math.cos),
    (_number.tan, math.tan),
    (_number.atn, math.atan),
]
EVERY = [*sangle_port.ARITHMETICS, Perturbed(seed=1, ulps=2)]


def pairs(lowest, highest):
    """Singles near enough in size, and often with few enough bits, to make ties."""
    rng = random.Random(0)

    def single(exponent):
        mantissa = 2**23 + (rng.getrandbits(23) & -1 << rng.choice([0, rng.randrange(24)]))
        return float(np.float32(rng.choice([1, -1]) * math.ldexp(mantissa, exponent - 23)))

    exponents = (rng.randint(lowest, highest) for _ in range(3000))
    return [(single(exponent), single(exponent + rng.randint(0, 25))) for exponent in exponents]


@pytest.mark.parametrize("function", OPERATORS)
def test_float32_is_numpys(function):
    cases = pairs(-149, 25)
    with np.errstate(under="ignore"):
        expected = [float(function(np.float32(a), np.float32(b))) for a, b in cases]
    assert [function(Float32(a), Float32(b)) for a, b in cases] == expected


@pytest.mark.parametrize(
    ("text", "value"),
    [("16777217", 16777216), ("16777217.0000000001", 16777218), ("-16777218.9999999999", -16777218)],
)
def test_float32_rounds_a_typed_number_once(text, value):
    assert read_number(text, Float32) == value


@pytest.mark.parametrize("arithmetic", EVERY, ids=str)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a0_deg": "1E39"}, "Overflow"),
        ({"a0_deg": "-1E999"}, "Overflow"),
        ({"lat_d": 0, "a0_deg": 90.624, "e0_deg": -0.961, "h0_m": 2885, "h1_m": 1828.95}, "Division by zero"),
    ],
)
def test_every_arithmetic_has_basics_messages(arithmetic, change, message):
    result = sangle_port.run(**STATION | change, arithmetic=arithmetic)
    assert message in result.messages
    assert abs(result.sa_rad) <= _number.LARGEST


def test_only_float64_has_pc_basics_largest_angle():
    assert (_number.sin(Float64(2.0**60)), _number.sin(Float32(2.0**60))) == (
        0,
        np.float32(math.sin(2.0**60)),
    )


@pytest.mark.parametrize("ulps", [0.5, 1, 4])
def test_moves_fill_their_range_and_stay_in_it(ulps):
    kind = perturbed_kind(Perturbed(seed=7, ulps=ulps))
    cases = pairs(-20, -5)
    series = [[(f(kind(a), kind(b)), f(a, b)) for a, b in cases] for f in OPERATORS]
    series += [[(ours(kind(b)), exact(b)) for _, b in cases] for ours, exact in FUNCTIONS]
    series += [[(_number.sqr(kind(abs(a))), math.sqrt(abs(a))) for a, _ in cases]]
    series += [[(_number.power(kind(0.75), kind(a)), 0.75**a) for a, _ in cases]]
    series += [[(read_number(f"{a:.6E}", kind), float(f"{a:.6E}")) for a, _ in cases]]
    for results in series:
        ours, exact = np.array(results).T
        assert (ours == ours.astype(np.float32)).all()
        moves = (abs(ours) - abs(exact)) / np.spacing(np.maximum(abs(ours), abs(exact)).astype(np.float32))
        assert ulps < moves.max() <= ulps + 0.5
        assert ulps < -moves.min() <= ulps + 0.5
        assert abs(moves.mean()) < 0.1 * ulps


@pytest.mark.parametrize("seed", range(-2, 8))
def test_what_is_exact_is_not_moved(seed):
    kind = perturbed_kind(Perturbed(seed=seed, ulps=8))
    x, again = (_number.sin(read_number(".3", kind)) / 7 for _ in range(2))
    assert [read_number(text, kind) for text in ("10", "1.5", "0", "6370")] == [10, 1.5, 0, 6370]
    assert (x / again, x - again, 0 * x, 1 * x, -x * x + x * x, _number.sin(kind(0))) == (1, 0, 0, x, 0, 0)
    level = STATION | {"h0_m": 123.4, "h1_m": 123.4}
    assert (
        sangle_port.run(**level, arithmetic=Perturbed(seed=seed, ulps=8)).decisions.count((2300, True)) == 2
    )


def test_a_seed_is_one_implementation():
    def angles(ulps):
        perturbed_kind.cache_clear()
        return [
            sangle_port.run(**STATION, arithmetic=Perturbed(seed=s, ulps=ulps)).sa_rad for s in range(-10, 10)
        ]

    assert angles(2) == angles(2)
    assert len(set(angles(2))) > 15  # two may meet by chance
    assert angles(2) == pytest.approx(
        [sangle_port.run(**STATION, arithmetic="float64").sa_rad] * 20, abs=2e-4
    )
    assert set(angles(0)) == {sangle_port.run(**STATION, arithmetic="float32").sa_rad}


@pytest.mark.parametrize(
    ("seed", "ulps"), [(1, -1), (1, math.nan), (1, math.inf), (1, "2"), (1.5, 1), (None, 1)]
)
def test_a_bad_perturbation(seed, ulps):
    with pytest.raises(ValueError, match="ulps must" if seed == 1 else "seed must"):
        Perturbed(seed=seed, ulps=ulps)


def test_a_perturbation_is_frozen():
    with pytest.raises(FrozenInstanceError):
        Perturbed(seed=1, ulps=1).seed = 2


def test_an_unknown_arithmetic():
    with pytest.raises(ValueError, match="must be 'single', 'gwbasic', 'float32', 'float64' or a Perturbed"):
        sangle_port.run(**STATION, arithmetic="double")


class Typist:
    def __init__(self, lines):
        self.lines, self.screen = iter(lines), ""

    def clear(self):
        pass

    def write(self, text):
        self.screen += text

    def read_key(self):
        return "N"

    def read_line(self, prompt):
        return next(self.lines)


@pytest.mark.parametrize("arithmetic", EVERY, ids=str)
def test_the_dialogue_in_every_arithmetic(arithmetic):
    console = Typist(["6", "45,0,1E-300", "80", "0", "100", "0"])
    assert sangle_port.converse(console, arithmetic=arithmetic) == ""
    assert "45° 0' 0''" in console.screen
    assert "estimated as  1.13" in console.screen


@pytest.mark.parametrize(
    ("arithmetic", "error"), [("single", ""), ("gwbasic", "Illegal function call in 3260")]
)
def test_the_dialogue_computes_in_its_arithmetic(arithmetic, error):
    console = Typist(["6", "42,0,0", "0", "41.53", "500", "0"])
    assert sangle_port.converse(console, arithmetic=arithmetic) == error
