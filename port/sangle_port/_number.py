"""What the program needs of a number, and the arithmetic of `port64`.

A number is a float whose operators round in their own way, so the program is written once, with + - * /.
"""

import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import Self

LARGEST = math.ldexp(2**24 - 1, 103)  # GW-BASIC has no infinity: this stands in for it

# Where "Division by zero" and "Overflow" go. They are printed, and the program carries on.
notify: ContextVar[Callable[[str], None]] = ContextVar("notify", default=lambda _message: None)


class Stop(Exception):
    """A run-time error that ends the program."""


def saturate(message: str, sign: float) -> float:
    notify.get()(message)
    return math.copysign(LARGEST, sign)


class Number(float):
    """Plain float64 rounding, with BASIC's range and errors."""

    __slots__ = ()

    @classmethod
    def from_decimal(cls, digits: int, power_of_ten: int, *, double: bool) -> Self:
        """digits × 10^power_of_ten. `double` tells whether BASIC would first read it in double precision."""
        return cls.from_function(float(f"{digits}e{power_of_ten}"))

    @classmethod
    def from_function(cls, value: float) -> Self:
        """Take in a result that was computed in float64."""
        return cls(value if abs(value) <= LARGEST else saturate("Overflow", value))

    def __add__(self, other: float) -> Self:
        return self.from_function(float.__add__(self, other))

    def __sub__(self, other: float) -> Self:
        return self.from_function(float.__sub__(self, other))

    def __mul__(self, other: float) -> Self:
        return self.from_function(float.__mul__(self, other))

    def __truediv__(self, other: float) -> Self:
        if not other:
            return type(self)(saturate("Division by zero", self))
        return self.from_function(float.__truediv__(self, other))

    # The left operand of these four is one of the listing's whole numbers, exact in either arithmetic.
    def __radd__(self, other: float) -> Self:
        return self + other

    def __rsub__(self, other: float) -> Self:
        return type(self)(other) - self

    def __rmul__(self, other: float) -> Self:
        return self * other

    def __rtruediv__(self, other: float) -> Self:
        return type(self)(other) / self

    def __neg__(self) -> Self:
        return type(self)(float.__neg__(self))

    def __abs__(self) -> Self:
        return type(self)(float.__abs__(self))


def square(x: Number) -> Number:
    """A power of 2 is a multiplication."""
    return x * x


def power(base: Number, exponent: Number) -> Number:
    """A positive base to a power that is not a whole-number literal."""
    try:
        return base.from_function(math.pow(base, exponent))
    except OverflowError:
        return type(base)(saturate("Overflow", 1))


def sqr(x: Number) -> Number:
    if x < 0:
        raise Stop("Illegal function call")
    return x.from_function(math.sqrt(x))


_LARGEST_ANGLE = 5e16  # from here on the interpreter takes an angle as zero


def sin(x: Number) -> Number:
    return x.from_function(math.sin(x if -_LARGEST_ANGLE < x < _LARGEST_ANGLE else 0))


def cos(x: Number) -> Number:
    return x.from_function(math.cos(x if -_LARGEST_ANGLE < x < _LARGEST_ANGLE else 0))


def tan(x: Number) -> Number:
    return x.from_function(math.tan(x if -_LARGEST_ANGLE < x < _LARGEST_ANGLE else 0))


def atn(x: Number) -> Number:
    return x.from_function(math.atan(x))
