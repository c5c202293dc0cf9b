"""Each operation of the arithmetic "single", fuzzed against PC-BASIC itself. No listing is needed.

SANGLE_FUZZ_ROUNDS=25 makes a campaign of it, and pytest -s shows its size.
"""

import math
import operator
import os
import random

import pytest

from sangle_basic._child import Child
from sangle_basic._operations import spelled
from sangle_port import _number
from sangle_port._pcbasic import PcBasic
from sangle_port._text import print_using, read_number

ROUNDS = range(int(os.environ.get("SANGLE_FUZZ_ROUNDS", "1")))
PER_PROGRAM = 400
EDGES = [0.0, 2.0**-25, 3723.0, 3724.0, 3950.0, 4000.0]  # the large ones take .83^x to the end of float64


@pytest.fixture(scope="module")
def basic():
    """Runs statements, a line each, and gives the screen and the singles V0, V1..."""
    sizes = []

    def run(statements, count=0, keys=""):
        sizes.append(len(statements))
        program = "".join(f"{number} {text}\r\n" for number, text in enumerate(statements, 1))
        request = {"do": "run", "program": program.encode("cp437").hex(), "keys": keys, "keep": False}
        request |= {"code_lines": [], "once_only": [], "step_limit": None, "time_limit_s": 600}
        reply = child.ask(request | {"variables": [f"V{i}!" for i in range(count)]}, time_limit_s=600)
        assert not reply["halt"]
        return reply["screen"].splitlines(), list(reply["variables"].values())

    with Child() as child:
        yield run
    print(f"\n{sum(sizes):,} statements were compared with PC-BASIC.")


def single(rng, exponents):
    """Random bits, or runs of ones and zeros, which are what lands on ties."""
    bits = rng.getrandbits(23)
    match rng.randrange(6):
        case 0:
            bits &= -1 << rng.randrange(24)
        case 1:
            bits |= (1 << rng.randrange(24)) - 1
        case 2:
            bits = rng.choice([0, 2**23 - 1]) ^ rng.getrandbits(rng.randrange(1, 10))
    return rng.choice([1, -1]) * math.ldexp(2**23 + bits, max(-127, min(rng.choice(exponents), 127)) - 24)


def operands(rng):
    if rng.random() < 0.1:
        ends = [*range(-127, -120), *range(-66, -60), *range(-2, 3), *range(61, 67), *range(124, 128)]
        return [rng.choice([0.0, single(rng, ends), single(rng, ends), single(rng, ends)]) for _ in "ab"]
    first = single(rng, range(-20, 20))
    apart = rng.choice([0, 1, 8, 24, 25, rng.randrange(36), rng.randrange(12)]) * rng.choice([1, -1])
    return [first, single(rng, [math.frexp(first)[1] + apart])]


def with_messages(function, *arguments):
    messages = []
    token = _number.notify.set(messages.append)
    try:
        return function(*arguments), messages
    finally:
        _number.notify.reset(token)


def compare(basic, template, function, inputs):
    statements = [f"V{i}=" + template.format(*map(spelled, values)) for i, values in enumerate(inputs)]
    screen, results = basic(statements, len(inputs))
    ours = [with_messages(function, *map(PcBasic, values)) for values in inputs]
    wrong = [(values, a, b) for values, (a, _), b in zip(inputs, ours, results, strict=True) if a != b]
    assert wrong == []
    assert [message for _, messages in ours for message in messages] == screen


@pytest.mark.parametrize(
    ("symbol", "function"),
    [("+", operator.add), ("-", operator.sub), ("*", operator.mul), ("/", operator.truediv)],
)
def test_operators(basic, symbol, function):
    for seed in range(4 * len(ROUNDS)):
        rng = random.Random(f"{symbol}{seed}")
        compare(basic, f"{{}}{symbol}{{}}", function, [operands(rng) for _ in range(PER_PROGRAM)])


def test_comparisons(basic):
    def relations(a, b):
        return -((a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a >= b) + 16 * (a > b))

    for seed in ROUNDS:
        rng = random.Random(seed)
        pairs = [operands(rng) for _ in range(150)]
        pairs += [[a, sign * a] for a, _ in pairs[:40] for sign in (1, -1)]
        template = "A={}:B={}:V=(A<B)+2*(A<=B)+4*(A=B)+8*(A>=B)+16*(A>B)"
        statements = [f"{template.format(*map(spelled, pair))}:V{i}=V" for i, pair in enumerate(pairs)]
        assert basic(statements, len(pairs))[1] == [relations(*map(PcBasic, pair)) for pair in pairs]


@pytest.mark.parametrize(
    ("template", "function"),
    [
        ("SIN({})", _number.sin),
        ("COS({})", _number.cos),
        ("TAN({})", _number.tan),
        ("ATN({})", _number.atn),
        ("SQR(ABS({}))", lambda x: _number.sqr(abs(x))),
        ("{}^2", _number.square),
        ("-{}", operator.neg),
        (".83^{}", lambda x: _number.power(read_number(".83", PcBasic), x)),
        ("1-{}", lambda x: 1 - x),
        ("180/{}", lambda x: 180 / x),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_functions(basic, template, function):
    for seed in ROUNDS:
        rng = random.Random(f"{template}{seed}")
        spans = [range(-6, 4), range(-6, 4), range(-30, 14), range(-127, 128)]
        inputs = [[single(rng, rng.choice(spans))] for _ in range(PER_PROGRAM)]
        compare(basic, template, function, [*([x] for x in EDGES), *inputs])


def test_the_root_of_a_negative_stops(basic):
    assert basic(["X=SQR(-1E-30)"])[0] == ["Illegal function call in 1"]
    with pytest.raises(_number.Stop, match="Illegal function call"):
        _number.sqr(PcBasic(-1e-30))


ODD_ENTRIES = [
    *("", " ", "-", "+", ".", "-0", "0E5", "E5", "1E", "1E+", "1 2 3", "1.2.3", "1e2", "1d2", "1.5000000"),
    *("12345678!", "1.1#", "3!x", "7%", "1E5!", "--1", "1-", "abc", "6GHz", '"6"', "32768", "16777217"),
    *("1E38", "1.7E38", "1.8E38", "-1E39", "1D39", "1.70141183D38", "2.9E-39", "3E-39", "1E-60", "1E99"),
    *("&H10", "&HFFFF", "&H10000", "&O17", "&17", "&", "&H", "1;2", "45:30"),
]


def decimal_text(rng):
    digits = "".join(rng.choices("0123456789", k=rng.choice([1, 2, 3, 4, 5, 6, 7, 7, 8, 9, 12, 17, 22])))
    point = rng.randrange(len(digits) + 1)
    text = rng.choice(["", "", "-"]) + digits[:point] + "." + digits[point:] + "0" * rng.choice([0, 0, 0, 3])
    return text + rng.choice(["", "", "", f"E{rng.randint(-45, 40)}", f"D{rng.randint(-9, 9)}"])


def test_input_reads_decimals(basic):
    for seed in ROUNDS:
        rng = random.Random(seed)
        entries = ODD_ENTRIES * (seed == 0) + [decimal_text(rng) for _ in range(PER_PROGRAM)]
        ours = [with_messages(read_number, entry, PcBasic) for entry in entries]
        # After "?Redo from start", 7 is typed.
        keys = "".join(
            f"{entry}\r" + "7\r" * (x is None) for entry, (x, _) in zip(entries, ours, strict=True)
        )
        screen, values = basic([f"INPUT V{i}" for i in range(len(entries))], len(entries), keys)
        assert list(zip(entries, values, strict=True)) == [
            (entry, 7 if x is None else x) for entry, (x, _) in zip(entries, ours, strict=True)
        ]
        assert [line for line in screen if not line.startswith("? ")] == [
            message for x, messages in ours for message in messages + ["?Redo from start"] * (x is None)
        ]


def test_literals_are_read_as_input_is(basic):
    rng = random.Random(0)
    texts = [f"{rng.randrange(10**7) / 10 ** rng.randrange(8):.7f}".strip("0") for _ in range(300)]
    texts = [text for text in texts if text != "."]
    values = basic([f"V{i}={text}" for i, text in enumerate(texts)], len(texts))[1]
    assert values == [read_number(text, PcBasic) for text in texts]


@pytest.mark.parametrize("field", ["##", "####", "##.#", "####.#", "##.##", "###.##", "##.###"])
def test_print_using(basic, field):
    for seed in ROUNDS:
        rng = random.Random(f"{field}{seed}")
        near_ties = [f"{rng.randrange(-999, 9999) * 5}E-{rng.randrange(1, 6)}" for _ in range(100)]
        usual = ["0", ".07", "-.07", ".5", "-.5", ".95", "9.95", "99.95", "9.9995", "9999.5", ".0005", "1E7"]
        values = [read_number(text, PcBasic) for text in near_ties + usual]
        values += [single(rng, rng.choice([range(-14, 16), range(-127, 128)])) for _ in range(150)]
        screen, _ = basic([f'PRINT USING "[{field}]";{spelled(value)}' for value in values])
        assert [print_using(f"[{field}]", value) for value in values] == screen
