"""What the program needs of a number, in any arithmetic.

A number is a float whose operators round in their own way, so the program is written once, with + - * /.
`x.real` is the same value as a plain float, on which the operators are Python's.
"""

import math
from collections.abc import Callable
from contextvars import ContextVar
from typing import Self

LARGEST = math.ldexp(2**24 - 1, 103)  # BASIC has no infinity: this stands in for it

# Where "Division by zero" and "Overflow" go. They are printed, and the program carries on.
notify: ContextVar[Callable[[str], None]] = ContextVar("notify", default=lambda _message: None)


class Stop(Exception):
    """A run-time error that ends the program."""


def saturate(message: str, sign: float) -> float:
    notify.get()(message)
    return math.copysign(LARGEST, sign)


class Number(float):
    """Each operation is done in float64, and `rounded` makes the result a number of the arithmetic."""

    __slots__ = ()

    def rounded(self, value: float) -> Self:
        """`value` in the arithmetic of this number. Here it only gets BASIC's range."""
        return type(self)(value if abs(value) <= LARGEST else saturate("Overflow", value))

    @classmethod
    def from_decimal(cls, digits: int, power_of_ten: int, *, double: bool) -> Self:
        """digits × 10^power_of_ten. `double` tells whether BASIC takes the text for double precision."""
        return cls().rounded(float(f"{digits}e{power_of_ten}"))

    def __add__(self, other: float) -> Self:
        return self.rounded(self.real + other.real)

    def __sub__(self, other: float) -> Self:
        return self.rounded(self.real - other.real)

    def __mul__(self, other: float) -> Self:
        return self.rounded(self.real * other.real)

    def __truediv__(self, other: float) -> Self:
        if not other:
            return type(self)(saturate("Division by zero", self))
        return self.rounded(self.real / other.real)

    # The left operand of these four is one of the listing's whole numbers, exact in every arithmetic.
    def __radd__(self, other: float) -> Self:
        return type(self)(other) + self

    def __rsub__(self, other: float) -> Self:
        return type(self)(other) - self

    def __rmul__(self, other: float) -> Self:
        return type(self)(other) * self

    def __rtruediv__(self, other: float) -> Self:
        return type(self)(other) / self

    def __neg__(self) -> Self:
        return type(self)(-self.real)

    def __abs__(self) -> Self:
        return type(self)(abs(self.real))

    def power(self, exponent: float) -> Self:
        try:
            return self.rounded(math.pow(self, exponent))
        except OverflowError:
            return type(self)(saturate("Overflow", 1))

    def sqr(self) -> Self:
        if self < 0.0:
            raise Stop("Illegal function call")
        return self.rounded(math.sqrt(self))

    def sin(self) -> Self:
        return self.rounded(math.sin(self))

    def cos(self) -> Self:
        return self.rounded(math.cos(self))

    def tan(self) -> Self:
        return self.rounded(math.tan(self))

    def atn(self) -> Self:
        return self.rounded(math.atan(self))


def square(x: Number) -> Number:
    """A power of 2 is a multiplication."""
    return x * x


def power(base: Number, exponent: Number) -> Number:
    """A positive base to a power that is not a whole-number literal."""
    return base.power(exponent)


def sqr(x: Number) -> Number:
    return x.sqr()


def sin(x: Number) -> Number:
    return x.sin()


def cos(x: Number) -> Number:
    return x.cos()


def tan(x: Number) -> Number:
    return x.tan()


def atn(x: Number) -> Number:
    return x.atn()
