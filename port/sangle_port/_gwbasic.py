"""The single precision of genuine GW-BASIC, as built from Microsoft's source of 1983.

The functions work on plain floats, and round each step as the interpreter does.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Self

from sangle_port._binary import in_range, nearest, product, to_bits
from sangle_port._gwbasic_operators import add, divide
from sangle_port._number import LARGEST, Number, Stop, saturate


def from_bytes(hexadecimal: str) -> float:
    """The single that MKS$ gives as these four bytes."""
    word = int.from_bytes(bytes.fromhex(hexadecimal), "little")
    size = math.ldexp(word & 0x7FFFFF | 0x800000, (word >> 24) - 152) if word >> 24 else 0.0
    return -size if size and word & 0x800000 else size


def _singles(words: str) -> tuple[float, ...]:
    return tuple(map(from_bytes, words.split()))


# Coefficients, from the highest power down.
SIN = _singles("fbd71e86 65269987 58342387 e15da586 db0f4983")
ATN = _singles("6235837e 50244c7e 79a9aa7f 00000081")
_LOG_ABOVE = _singles("9af71983 24634383 75cd8d84 a97f8382")
_LOG_BELOW = _singles("00000081 e2b04d83 0a721183 f404357f")
EXP = _singles("7c885974 e0972677 c41d1e7a 5e50637c 1afe757e 18723180 00000081")

TWO_PI, HALF_PI, SIXTH_PI = _singles("db0f4983 db0f4981 920a0680")
TAN_15_DEG, ROOT_3, _LN_2, LOG2_E = _singles("a230097f d7b35d81 18723180 3baa3881")
_TURNS_PER_RAD = Fraction(0xA2F9836E4E440B, 2**58)
NEARLY_TURNS_PER_RAD = float(_TURNS_PER_RAD)


def _polynomial(coefficients: Sequence[float], x: float) -> float:
    value = coefficients[0]
    for coefficient in coefficients[1:]:
        value = add(product(value, x), coefficient)
    return value


def _double_to_single(x: Fraction) -> float:
    """Ties go up. A nudge of less than the last of the 56 bits moves nothing else."""
    return float(to_bits(x + x / 2**60, 24))


def reduced_in_56_bits(size_rad: float, lead_turns: float) -> tuple[float, bool]:
    """The turns, at most 1/4, that have the sine of size + lead, and whether that sine is negative.

    The interpreter's sum in 56 bits is not always correctly rounded, but no single brings that out here.
    """
    turns = to_bits(Fraction(size_rad) * _TURNS_PER_RAD, 56) % 1
    turns = to_bits(turns + Fraction(lead_turns), 56) % 1
    half = turns % Fraction(1, 2)
    return _double_to_single(min(half, Fraction(1, 2) - half)), turns != half


def _sine(size_rad: float, lead_turns: float) -> float:
    turns = size_rad * NEARLY_TURNS_PER_RAD + lead_turns
    half = turns % 0.5
    folded = half if half < 0.25 else 0.5 - half
    doubt = turns * 2.0**-50  # float64 and 56 bits are nearer than this to each other
    u, negative = nearest(folded - doubt), turns % 1.0 != half
    if u != nearest(folded + doubt):
        u, negative = reduced_in_56_bits(size_rad, lead_turns)
    value = product(u, TWO_PI if u < 2.0**-13 else _polynomial(SIN, product(u, u)))
    return -value if negative else value


def sin(x: float) -> float:
    if abs(x) < 2.0**-10:
        return x
    return _sine(x, 0.0) if x > 0.0 else -_sine(-x, 0.0)


def cos(x: float) -> float:
    return _sine(abs(x), 0.25)


def atn(x: float) -> float:
    t = abs(x)
    if inverted := t >= 1.0:
        t = divide(1.0, t)
    if turned := t >= TAN_15_DEG:
        t = divide(add(product(ROOT_3, t), -1.0), add(t, ROOT_3))
    value = product(_polynomial(ATN, product(t, t)), t)
    if turned:
        value = add(value, SIXTH_PI)
    if inverted:
        value = add(HALF_PI, -value)
    return -value if x < 0.0 else value


@lru_cache(maxsize=16)  # the program takes two logarithms, always the same
def log(x: float) -> float:
    if x <= 0:
        raise Stop("Illegal function call")
    if x == 1:
        return 0.0
    fraction, exponent = math.frexp(x)
    ratio = divide(_polynomial(_LOG_ABOVE, fraction), _polynomial(_LOG_BELOW, fraction))
    return product(add(ratio, exponent), _LN_2)


def exp(x: float) -> float:
    y = product(x, LOG2_E) if abs(x) < 128 else x  # the size alone decides from there
    if y >= 127:
        return saturate("Overflow", 1)
    if y <= -128:
        return 0.0
    if abs(y) < 2.0**-25:
        return 1.0
    whole = math.floor(y)
    return product(2.0**whole, _polynomial(EXP, add(y, -whole)))


def _positive_power(x: float, y: float) -> float:
    """Both are positive. It ends at the first overflow, so that is printed once."""
    if y % 1 or y >= 32768:
        logarithm = product(y, log(x))
        return LARGEST if logarithm == LARGEST else exp(logarithm)
    result, bits = 1.0, int(y)
    while True:
        if bits & 1:
            result = product(result, x)
        bits >>= 1
        if not bits:
            return result
        x = product(x, x)
        if LARGEST in (x, result):
            return LARGEST


def power(x: float, y: float) -> float:
    if not y:
        return 1.0
    if not x:
        return 0.0 if y > 0 else saturate("Division by zero", 1)
    if x < 0 and (y % 1 or abs(y) >= 2**24):
        raise Stop("Illegal function call")
    size = _positive_power(abs(x), abs(y))
    if y < 0:
        size = divide(1.0, size) if size else saturate("Overflow", 1)
    return -size if x < 0 and y % 2 else size


@lru_cache(maxsize=4096)
def _typed_size(digits: int, power_of_ten: int) -> float:
    """digits × 10^power_of_ten in 24 bits, before its range is checked."""
    if not digits or power_of_ten < -76:
        return 0.0
    if power_of_ten > 38:
        return math.inf
    # A few roundings to 56 bits matter only next to a tie of the 24.
    close = float(f"{digits}e{power_of_ten}")
    if (size := nearest(close * (1 - 2.0**-44))) == nearest(close * (1 + 2.0**-44)):
        return size
    return typed_in_56_bits(digits, power_of_ten)


def typed_in_56_bits(digits: int, power_of_ten: int) -> float:
    value = Fraction(0)
    for digit in str(digits):
        value = to_bits(to_bits(value * 10, 56) + int(digit), 56)
    for step in (power_of_ten,) if power_of_ten >= -38 else (power_of_ten + 38, -38):
        scale = to_bits(Fraction(10 ** abs(step)), 56)
        value = to_bits(value * scale if step > 0 else value / scale, 56)
    return _double_to_single(value)


class GwBasic(Number):
    __slots__ = ()

    def rounded(self, value: float) -> Self:
        """Only SQR comes here, and it is correctly rounded."""
        return type(self)(nearest(value))

    @classmethod
    def from_decimal(cls, digits: int, power_of_ten: int, *, double: bool) -> Self:
        size = _typed_size(abs(digits), power_of_ten)
        return cls(in_range(-size if digits < 0 else size))

    def __add__(self, other: float) -> Self:
        return type(self)(add(self.real, other.real))

    def __sub__(self, other: float) -> Self:
        return type(self)(add(self.real, -other.real))

    def __mul__(self, other: float) -> Self:
        return type(self)(product(self.real, other.real))

    def __truediv__(self, other: float) -> Self:
        return type(self)(divide(self.real, other.real))

    def power(self, exponent: float) -> Self:
        return type(self)(power(self.real, exponent.real))

    def sin(self) -> Self:
        return type(self)(sin(self.real))

    def cos(self) -> Self:
        return type(self)(cos(self.real))

    def tan(self) -> Self:
        return type(self)(divide(sin(self.real), cos(self.real)))

    def atn(self) -> Self:
        return type(self)(atn(self.real))
