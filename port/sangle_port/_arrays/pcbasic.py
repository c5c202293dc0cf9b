"""The single precision of PC-BASIC on arrays, step for step as in `sangle_port._pcbasic`."""

import numpy as np

from sangle_port._arrays.arithmetic import Float64, Floats, masked, nearest, product

_FEWEST_QUOTIENTS = 24  # for fewer, the scalar form finds the digits sooner


def _quotient_by_digits(a: Floats, b: Floats) -> Floats:
    (top, top_exponent), (bottom, bottom_exponent) = np.frexp(np.abs(a)), np.frexp(np.abs(b))
    left, cost = (top * 2.0**32).astype(np.int64), (bottom * 2.0**32).astype(np.int64)
    digits = np.zeros_like(left)
    for _ in range(32):
        digit = left > cost
        left -= cost * digit
        digits += digits + digit
        cost >>= 1
    return nearest(
        np.copysign(np.ldexp(digits.astype(np.float64), top_exponent - bottom_exponent - 31), a * b)
    )


class PcBasic(Float64):
    def rounded(self, x: Floats) -> Floats:
        """A function's result keeps 23 bits. Next to a power of two, the host's logarithm decides."""
        mantissa = np.abs(x / masked(x, 1))
        is_plain = (mantissa > 1 + 2.0**-40) & (mantissa < 2 - 2.0**-40) & (np.abs(x) < 2.0**22)
        return np.where(is_plain | (x == 0.0) | (x == 1.0), masked(x, 23) + 0.0, np.nan)

    def add(self, a: Floats, b: Floats) -> Floats:
        swapped = np.abs(a) < np.abs(b)
        a, b = np.where(swapped, b, a), np.where(swapped, a, b)
        tick = masked(a, 1) * 2.0**-31
        smaller = b / tick
        whole = np.trunc(smaller)
        ticks = (a / tick + whole).astype(np.int64)
        carry, rest, like = ticks >> 32, ticks & 511, smaller > 0.0
        ticks &= ~carry
        ticks |= (like & (whole != smaller)) << carry
        ticks -= (~like & (rest > 128) & (rest < 192) & (rest != 160)) * 128
        return np.where(like | (smaller < -128.0), nearest(ticks * tick) + 0.0, a)

    def multiply(self, a: Floats, b: Floats) -> Floats:
        return product(a, b)

    def divide(self, a: Floats, b: Floats) -> Floats:
        exact = a / b
        result = nearest(exact * (1 - 4 * 2.0**-31)) + 0.0
        near_a_tie = np.flatnonzero((result != nearest(exact * (1 + 18 * 2.0**-31))) & (b != 0.0))
        many = len(near_a_tie) >= _FEWEST_QUOTIENTS
        result[near_a_tie] = _quotient_by_digits(a[near_a_tie], b[near_a_tie]) if many else np.nan
        return result
