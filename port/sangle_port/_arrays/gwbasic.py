"""The single precision of genuine GW-BASIC on arrays, step for step as in `sangle_port._gwbasic`."""

from collections.abc import Sequence

import numpy as np

from sangle_port import _gwbasic as scalar
from sangle_port._arrays.arithmetic import Float64, Floats, masked, nearest, on_host, product

Operand = Floats | float


def _add(a: Operand, b: Operand) -> Floats:
    swapped = np.abs(a) < np.abs(b)
    a, b = np.where(swapped, b, a), np.where(swapped, a, b)
    words = np.abs(b).view(np.int64)
    shift = np.minimum((np.abs(a).view(np.int64) >> 52) - (words >> 52), 25)
    bits = (words >> 21 & 0x7FFFFFFF) | 0x80000000
    bits = bits >> shift | (bits | -bits) >> shift & 0x3FE0 >> (shift & 7) & 0x3F
    total = a + np.copysign(bits * np.abs(masked(a, 1)) * 2.0**-31, b)
    return np.where(shift < 25, nearest(masked(total, 27)), a) + 0.0


def _times(a: Operand, b: Floats) -> Floats:
    return product(np.asarray(a), b)


def _polynomial(coefficients: Sequence[float], x: Floats) -> Floats:
    value = _add(_times(coefficients[0], x), coefficients[1])
    for coefficient in coefficients[2:]:
        value = _add(product(value, x), coefficient)
    return value


def _sine(size_rad: Floats, lead_turns: float) -> Floats:
    turns = size_rad * scalar.NEARLY_TURNS_PER_RAD + lead_turns
    fraction = turns - np.floor(turns)
    negative = fraction >= 0.5
    half = fraction - 0.5 * negative
    folded, doubt = np.minimum(half, 0.5 - half), turns * 2.0**-50
    u = nearest(folded - doubt)
    value = product(u, np.where(u < 2.0**-13, scalar.TWO_PI, _polynomial(scalar.SIN, product(u, u))))
    return np.where(u == nearest(folded + doubt), np.where(negative, -value, value), np.nan)


class GwBasic(Float64):
    def rounded(self, x: Floats) -> Floats:
        return nearest(x)

    def add(self, a: Floats, b: Floats) -> Floats:
        return _add(a, b)

    def multiply(self, a: Floats, b: Floats) -> Floats:
        return product(a, b)

    def divide(self, a: Floats, b: Floats) -> Floats:
        return nearest(a / b) + 0.0

    def power(self, a: Floats, b: Floats) -> Floats:
        """A positive power that is no whole number, by EXP and LOG."""
        is_tame = (a > 2.0**-4) & (a < 2.0**4) & (b > 2.0**-40) & (b < 16.0) & (b != np.floor(b))
        y = _times(scalar.LOG2_E, product(b, on_host(scalar.log, np.where(is_tame, a, 1.0))))
        whole = np.floor(y)
        value = np.ldexp(_polynomial(scalar.EXP, _add(y, -whole)), whole.astype(np.int32))
        return np.where(b == 0.0, 1.0, np.where(is_tame & (np.abs(y) >= 2.0**-25), value, np.nan))

    def sin(self, x: Floats) -> Floats:
        size = np.abs(x)
        return np.where(size < 2.0**-10, x, _sine(size, 0.0) * np.sign(x))

    def cos(self, x: Floats) -> Floats:
        return _sine(np.abs(x), 0.25)

    def tan(self, x: Floats) -> Floats:
        return self.divide(self.sin(x), self.cos(x))

    def atn(self, x: Floats) -> Floats:
        size = np.abs(x)
        inverted = size >= 1.0
        t = np.where(inverted, nearest(1.0 / size), size)
        turned = t >= scalar.TAN_15_DEG
        t = np.where(turned, self.divide(_add(_times(scalar.ROOT_3, t), -1.0), _add(t, scalar.ROOT_3)), t)
        value = product(_polynomial(scalar.ATN, product(t, t)), t)
        value = np.where(turned, _add(value, scalar.SIXTH_PI), value)
        value = np.where(inverted, _add(scalar.HALF_PI, -value), value)
        return np.where(x < 0.0, -value, value)
