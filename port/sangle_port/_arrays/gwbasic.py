"""The single precision of genuine GW-BASIC on arrays, step for step as in `sangle_port._gwbasic`."""

from collections.abc import Sequence

import numpy as np

from sangle_port import _gwbasic as scalar
from sangle_port._arrays.arithmetic import Float32, Floats, masked, nearest, on_host, product

Operand = Floats | float


# By the shift: bit 5 of the guard byte and its copies. A shift of 25 stands for any that loses the operand.
_GUARD_BITS = np.array([0x3FE0 >> shift % 8 & 0x3F for shift in range(25)] + [0])
_KEPT = np.array([2.0**-31] * 25 + [0.0])


def _add(a: Operand, b: Operand) -> Floats:
    size_a, size_b = np.abs(a), np.abs(b)
    larger, bits = np.maximum(size_a, size_b), np.minimum(size_a, size_b).view(np.int64)
    unit = masked(larger, 1)
    shift = unit.view(np.int64) - bits
    shift += 2**52 - 1
    shift >>= 52
    bits >>= 21
    bits &= 0x7FFFFFFF
    bits |= 0x80000000
    guard = -bits
    guard |= bits
    guard >>= shift
    guard &= _GUARD_BITS.take(shift, mode="clip")
    bits >>= shift
    bits |= guard
    unit *= _KEPT.take(shift, mode="clip")
    unit *= bits
    larger += np.copysign(unit, a * b, out=unit)
    return np.copysign(nearest(masked(larger, 27)), a + b) + 0.0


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


class GwBasic(Float32):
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
