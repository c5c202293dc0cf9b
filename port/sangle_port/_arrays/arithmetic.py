"""What an arithmetic on arrays is, and the three that no interpreter has.

An array form does the common cases only. Where it gives NaN, or a size outside the range of every
arithmetic, the scalar form is asked. So each message, error and rare rounding is written once.
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sangle_port._binary import TO_24_BITS
from sangle_port._ieee import Perturbed, hash_of

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]

_LARGEST_ANGLE = 1e16
_SMALLEST = 2.0**-125
_PLAIN = re.compile(r"-?[0-9]{1,20}+(?:\.[0-9]{0,20}+)?+")
_ALL_PLAIN = re.compile(f"(?:{_PLAIN.pattern},)*+")


def nearest(x: Floats) -> Floats:
    c = x * TO_24_BITS
    c -= c - x
    return c


def masked(x: Floats, bits: int) -> Floats:
    """x cut towards zero to that many bits."""
    return (x.view(np.int64) & -(1 << 53 - bits)).view(np.float64)


def product(a: Floats, b: Floats) -> Floats:
    """The product of both interpreters: three bits past the 24 are looked at."""
    return nearest(masked(a * b, 27)) + 0.0


def on_host(function: Callable[..., float], *operands: Floats) -> Floats:
    """NumPy's own functions differ from the host's in the last bit on some processors."""
    return np.fromiter(map(function, *(one.tolist() for one in operands)), np.float64, len(operands[0]))


def decimals(texts: Sequence[str]) -> Floats:
    """The value of each text that is a plain decimal, and NaN for any other."""
    joined = ",".join([*texts, ""])
    if not (joined.count(",") == len(texts) and _ALL_PLAIN.fullmatch(joined)):
        texts = [text if _PLAIN.fullmatch(text) else "nan" for text in texts]
    return np.fromiter(map(float, texts), np.float64, len(texts)) + 0.0


def unless_near_a_tie(x: Floats, rounding: Callable[[Floats], Floats] = nearest) -> Floats:
    """Elsewhere it does not matter that a typed number has been rounded to float64 first."""
    return np.where(rounding(x * (1 - 2.0**-44)) == rounding(x * (1 + 2.0**-44)), x, np.nan)


def is_out_of_range(x: Floats, largest: float) -> NDArray[np.bool_]:
    size = np.abs(x)
    is_ordinary = (size <= largest) & (size >= _SMALLEST)
    return np.asarray(is_ordinary == (size == 0.0))  # they are equal only where both are false


class Float64:
    """Each operation is done in float64, and then `rounded`."""

    def of(self, rows: Rows) -> Self:
        """The arithmetic of those cases."""
        return self

    def rounded(self, x: Floats) -> Floats:
        return x

    def read(self, texts: Sequence[str]) -> Floats:
        return decimals(texts)

    def add(self, a: Floats, b: Floats) -> Floats:
        return self.rounded(a + b)

    def subtract(self, a: Floats, b: Floats) -> Floats:
        return self.add(a, -b)

    def multiply(self, a: Floats, b: Floats) -> Floats:
        return self.rounded(a * b)

    def divide(self, a: Floats, b: Floats) -> Floats:
        return self.rounded(a / b)

    def power(self, a: Floats, b: Floats) -> Floats:
        is_tame = (a > 2.0**-10) & (a < 2.0**10) & (np.abs(b) < 64.0)
        value = on_host(math.pow, np.where(is_tame, a, 1.0), b)
        return self.rounded(np.where(is_tame, value, np.nan))

    def sqr(self, x: Floats) -> Floats:
        return self.rounded(np.sqrt(x))

    def _of_angle(self, function: Callable[[float], float], x: Floats) -> Floats:
        return self.rounded(on_host(function, np.where(np.abs(x) < _LARGEST_ANGLE, x, np.nan)))

    def sin(self, x: Floats) -> Floats:
        return self._of_angle(math.sin, x)

    def cos(self, x: Floats) -> Floats:
        return self._of_angle(math.cos, x)

    def tan(self, x: Floats) -> Floats:
        return self._of_angle(math.tan, x)

    def atn(self, x: Floats) -> Floats:
        return self.rounded(on_host(math.atan, x))


class Float32(Float64):
    def rounded(self, x: Floats) -> Floats:
        return nearest(x)

    def read(self, texts: Sequence[str]) -> Floats:
        return self.rounded(unless_near_a_tie(decimals(texts)))


class Moved(Float32):
    """A `Perturbed` arithmetic for each case."""

    def __init__(self, hashes: Floats) -> None:
        self._hashes = hashes  # the slopes, the offsets and the widths

    @classmethod
    def by(cls, ways: Sequence[Perturbed], chosen: Rows) -> Self:
        return cls(np.array([hash_of(how) for how in ways]).T[:, chosen])

    def of(self, rows: Rows) -> Self:
        return type(self)(self._hashes[:, rows])

    def rounded(self, x: Floats) -> Floats:
        slope, offset, width = self._hashes
        unit = masked(x, 1) * 2.0**-52
        chance = x / unit * slope + offset
        moved = nearest(x + (chance - np.floor(chance) - 0.5) * width * unit)
        result = nearest(x)
        return np.where(result == x, result, moved)
