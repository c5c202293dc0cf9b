"""The arithmetics that no interpreter has: IEEE double and single, and single with random errors."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Self

from sangle_port._binary import TO_24_BITS
from sangle_port._number import LARGEST, Number, saturate
from sangle_port._pcbasic import PcBasicAngles

_SMALLEST_NORMAL = 2.0**-126
_SUBNORMAL_UNIT = 2.0**-149
_MOST_ULPS = 2**20


class Float64(PcBasicAngles):
    """PC-BASIC with only its rounding taken out, so huge angles still count as zero.

    The commonest operators call `rounded` only when it has work to do.
    """

    __slots__ = ()

    def __add__(self, other: float) -> Self:
        value = self.real + other.real
        return type(self)(value) if abs(value) <= LARGEST else self.rounded(value)

    def __sub__(self, other: float) -> Self:
        value = self.real - other.real
        return type(self)(value) if abs(value) <= LARGEST else self.rounded(value)

    def __mul__(self, other: float) -> Self:
        value = self.real * other.real
        return type(self)(value) if abs(value) <= LARGEST else self.rounded(value)


def _beyond_normal(value: float) -> float:
    """A result whose nearest 24 bits are no normal single within BASIC's range."""
    if abs(value) < 1:
        return math.copysign(round(value / _SUBNORMAL_UNIT) * _SUBNORMAL_UNIT, value)
    return saturate("Overflow", value)


class Float32(Number):
    """Rounding to float64 first changes no sum, product, quotient or root of singles."""

    __slots__ = ()

    def rounded(self, value: float) -> Self:
        c = value * TO_24_BITS
        result = c - (c - value)
        return type(self)(result if _SMALLEST_NORMAL <= abs(result) <= LARGEST else _beyond_normal(value))

    @classmethod
    def from_decimal(cls, digits: int, power_of_ten: int, *, double: bool) -> Self:
        value = float(f"{digits}e{power_of_ten}")
        if abs(value) / math.ulp(value) % 2**29 == 2**28:  # a tie, which float64 may have made
            exact = digits * Fraction(10) ** power_of_ten
            if exact != value:
                value = math.nextafter(value, math.inf if exact > value else -math.inf)
        return cls().rounded(value)


@dataclass(frozen=True, kw_only=True)
class Perturbed:
    """Monte Carlo arithmetic: each seed stands for one single-precision implementation, with its errors.

    The result of each operator and function, and each typed number and literal, is moved by a pseudo-random
    amount of up to `ulps` units in the last place of a single, and then rounded to the nearest single.
    The amount depends only on the seed and the result, so equal operations give equal results. A result
    that is a single as it stands is not moved. With `ulps=0` this is "float32".
    """

    seed: int
    ulps: float

    def __post_init__(self) -> None:
        if not isinstance(self.seed, Integral):
            raise ValueError(f"seed must be a whole number, but is {self.seed!r}.")
        if not (isinstance(self.ulps, Real) and 0 <= self.ulps <= _MOST_ULPS):
            raise ValueError(f"ulps must lie between 0 and {_MOST_ULPS:,}, but is {self.ulps!r}.")


@lru_cache(maxsize=256)
def hash_of(how: Perturbed) -> tuple[float, float, float]:
    """The slope and offset that hash a mantissa, and the width of the moves in units of a float64."""
    draw = random.Random(f"{how.seed:d}").random  # as text, or -1 would be the same seed as 1
    return (1 + draw()) * 2.0**-19, draw(), float(how.ulps) * 2.0**30


@lru_cache(maxsize=256)
def perturbed_kind(how: Perturbed) -> type[Number]:
    if not how.ulps:
        return Float32
    slope, offset, width = hash_of(how)

    class Moved(Float32):
        __slots__ = ()

        def rounded(self, value: float) -> Self:
            c = value * TO_24_BITS
            result = c - (c - value)
            if result != value and abs(value) <= LARGEST:
                unit = math.ulp(value) if value > 0.0 else -math.ulp(value)
                chance = value / unit * slope + offset  # its fraction is a hash of the mantissa
                value += (chance - math.floor(chance) - 0.5) * width * unit
                c = value * TO_24_BITS
                result = c - (c - value)
            return type(self)(result if _SMALLEST_NORMAL <= abs(result) <= LARGEST else _beyond_normal(value))

    return Moved
