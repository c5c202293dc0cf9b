"""The single precision of PC-BASIC 2.0.8, written from its description in docs/arithmetic.md."""

import math
from functools import lru_cache
from typing import NamedTuple, Self

from sangle_port._binary import SMALLEST, TO_24_BITS, in_range, nearest, product, split
from sangle_port._number import LARGEST, Number, saturate

_LARGEST_ANGLE = 5e16
_LN_2 = math.log(2)


def _sum(a: float, b: float) -> float:
    if abs(a) < abs(b):
        a, b = b, a
    if not b:
        return a
    tick = math.ulp(a) * (2.0**21 if a > 0.0 else -(2.0**21))  # signed, so that `a` counts as positive
    smaller = b / tick
    whole = math.trunc(smaller)
    ticks = math.trunc(a / tick) + whole
    if smaller > 0.0:
        if ticks < 2**32:
            ticks |= whole != smaller
        else:
            ticks = ticks & ~1 | (whole != smaller) << 1
    elif smaller >= -128.0:
        return a
    elif 128 < (rest := ticks & 511) < 192 and rest != 160:  # under 256, the units are even
        ticks -= 128
    unrounded = ticks * tick
    c = unrounded * TO_24_BITS
    result = c - (c - unrounded)
    return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)


@lru_cache(maxsize=256)  # the program divides 1 by K over and over
def _quotient_digits(a: int, b: int) -> int:
    """As many binary digits of a / b as b has bits. Each costs half of the one before, cut to a whole."""
    digits = 0
    while b:
        digits += digits
        if a > b:
            a -= b
            digits += 1
        b >>= 1
    return digits


def _quotient(a: float, b: float) -> float:
    if not b:
        return saturate("Division by zero", a)
    # The cuts make the digits down to the rounding point cheaper by less than 17 parts in 2^31, and the
    # digits fall short by at most 2 such parts. So they are needed only if a tie lies that near.
    exact = a / b
    low, high = exact * (1 - 4 * 2.0**-31), exact * (1 + 18 * 2.0**-31)
    c, d = low * TO_24_BITS, high * TO_24_BITS
    result = c - (c - low)
    if result != d - (d - high):
        (top, top_exponent), (bottom, bottom_exponent) = split(a, 32), split(b, 32)
        size = math.ldexp(_quotient_digits(top, bottom), top_exponent - bottom_exponent - 31)
        result = nearest(math.copysign(size, exact))
    return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)


class Wide(NamedTuple):
    """A size of mantissa × 2^exponent with eight bits to spare, as it is scaled for reading and printing."""

    mantissa: int
    exponent: int

    def __float__(self) -> float:
        return math.ldexp(self.mantissa, self.exponent)

    def tenth(self) -> "Wide":
        bits = self.mantissa.bit_length()
        fives, rest = divmod(self.mantissa - 1, 5)  # the last two digits cost 2 and 1, the others 5 or more
        digits = 4 * fives + min(rest, 3)
        short = bits - digits.bit_length()
        return Wide(digits << short, self.exponent - 3 - short)

    def tenfold(self) -> "Wide":
        total = self.mantissa + self.mantissa // 4
        carry = total.bit_length() - self.mantissa.bit_length()
        return Wide(total >> carry | (self.mantissa % 4 != 0), self.exponent + 3 + carry)


@lru_cache(maxsize=4096)
def _scaled(digits: int, power_of_ten: int, bits: int) -> tuple[float, bool]:
    """A typed size, rounded to 24 bits, and whether it was already too large in `bits` bits."""
    if not digits and power_of_ten <= 0:
        return 0.0, False
    length = digits.bit_length()
    wide = (
        Wide(digits << bits >> length << 8, length - bits - 8) if digits else Wide(1 << bits + 7, -136 - bits)
    )
    for _ in range(abs(power_of_ten)):
        wide = wide.tenfold() if power_of_ten > 0 else wide.tenth()
        top = wide.exponent + bits + 8  # the size is under 2^top, and at least half of that
        if power_of_ten < 0 and top <= -128:
            return 0.0, False
        if power_of_ten > 0 and top > 128:
            break
    units, rest = divmod(wide.mantissa, 256)
    units += rest + units % 2 > 128
    cut = max(units.bit_length() - 32, 0)
    size = math.ldexp(units >> cut, min(wide.exponent + 8 + cut, 200))
    return nearest(size), size >= 2.0**127


class PcBasicAngles(Number):
    """An angle of 5 × 10^16 or more counts as zero."""

    __slots__ = ()

    def sin(self) -> Self:
        return self.rounded(math.sin(self) if abs(self.real) < _LARGEST_ANGLE else 0.0)

    def cos(self) -> Self:
        return self.rounded(math.cos(self) if abs(self.real) < _LARGEST_ANGLE else 1.0)

    def tan(self) -> Self:
        return self.rounded(math.tan(self) if abs(self.real) < _LARGEST_ANGLE else 0.0)


class PcBasic(PcBasicAngles):
    __slots__ = ()

    def rounded(self, value: float) -> Self:
        """The result of a function, which is cut and not rounded."""
        if value:
            place = math.trunc(math.log(abs(value)) / _LN_2 - 23.0)
            if place <= -1024:
                return type(self)(saturate("Overflow", value))
            step = 2.0**place
            steps = math.trunc(value / step)
            if abs(steps) >= 2**24:
                steps = 2 * math.trunc(steps / 2)
            value = steps * step
        return type(self)(value if SMALLEST <= abs(value) <= LARGEST else in_range(value))

    @classmethod
    def from_decimal(cls, digits: int, power_of_ten: int, *, double: bool) -> Self:
        size, too_large = _scaled(abs(digits), power_of_ten, 56 if double else 24)
        if double and too_large:
            saturate("Overflow", digits)
        return cls(in_range(-size if digits < 0 else size))

    def __add__(self, other: float) -> Self:
        return type(self)(_sum(self.real, other.real))

    def __sub__(self, other: float) -> Self:
        return type(self)(_sum(self.real, -other.real))

    def __mul__(self, other: float) -> Self:
        return type(self)(product(self.real, other.real))

    def __truediv__(self, other: float) -> Self:
        return type(self)(_quotient(self.real, other.real))
