"""The single precision of PC-BASIC on arrays, step for step as in `sangle_port._pcbasic`."""

from collections.abc import Sequence

import numpy as np

from sangle_port._arrays.arithmetic import (
    Float64,
    Floats,
    Rows,
    decimals,
    masked,
    nearest,
    product,
    unless_near_a_tie,
)

_FEWEST_QUOTIENTS = 40  # for fewer, the scalar form finds the digits sooner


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


def _scaled_in_24_bits(digits: Floats, places: Rows) -> Floats:
    fraction, exponent = np.frexp(masked(digits, 24))
    mantissa = (fraction * 2.0**32).astype(np.int64)
    for place in range(places.max(initial=0)):
        fives, rest = np.divmod(mantissa - 1, 5)
        tenth = 4 * fives + np.minimum(rest, 3)
        short, due = tenth < 2**31, (places > place) & (digits > 0.0)
        mantissa, exponent = np.where(due, tenth << short, mantissa), exponent - due * (3 + short)
    return nearest(np.ldexp(mantissa.astype(np.float64), (exponent - 32).astype(np.int32)))


def _cut_and_rounded(x: Floats) -> Floats:
    return nearest(masked(x, 32))


class PcBasic(Float64):
    def read(self, texts: Sequence[str]) -> Floats:
        x, count = decimals(texts), len(texts)
        places = np.fromiter((len(text.partition(".")[2]) for text in texts), np.intp, count)
        digits = np.rint(np.abs(x) * 10.0**places)
        is_double = digits >= 1e7
        for row in np.flatnonzero(is_double & (places > 0)).tolist():  # zeros at the end do not count
            is_double[row] = len(texts[row].rstrip("0").replace(".", "").lstrip("-0")) > 7
        is_single = ~is_double & (digits < 1e14)
        single = (
            np.copysign(_scaled_in_24_bits(np.where(is_single, digits, 0.0), places * is_single), x) + 0.0
        )
        double = _cut_and_rounded(unless_near_a_tie(x, _cut_and_rounded))
        return np.where(is_double, double, np.where(is_single, single, np.nan))

    def rounded(self, x: Floats) -> Floats:
        """A function's result keeps 23 bits. Next to a power of two, the host's logarithm decides."""
        mantissa = np.abs(x / masked(x, 1))
        is_plain = (mantissa > 1 + 2.0**-40) & (mantissa < 2 - 2.0**-40) & (np.abs(x) < 2.0**22)
        return np.where(is_plain | (x == 0.0) | (x == 1.0), masked(x, 23) + 0.0, np.nan)

    def add(self, a: Floats, b: Floats) -> Floats:
        size_a, size_b = np.abs(a), np.abs(b)
        larger = np.maximum(size_a, size_b)
        tick = np.maximum(masked(larger, 1), 2.0**-200) * 2.0**-31
        smaller = np.copysign(np.minimum(size_a, size_b), a * b) / tick
        whole = np.trunc(smaller)
        whole *= (smaller > 0.0) | (smaller < -128.0)
        ticks = (larger / tick + whole).astype(np.int64)
        carry, rest, like = ticks >> 32, ticks & 511, smaller > 0.0
        ticks &= ~carry
        ticks |= (like & (whole != smaller)) << carry
        ticks -= (~like & (rest > 128) & (rest < 192) & (rest != 160)) * 128
        return np.copysign(nearest(ticks * tick), a + b) + 0.0

    def multiply(self, a: Floats, b: Floats) -> Floats:
        return product(a, b)

    def divide(self, a: Floats, b: Floats) -> Floats:
        exact = a / b
        result = nearest(exact * (1 - 4 * 2.0**-31)) + 0.0
        near_a_tie = np.flatnonzero((result != nearest(exact * (1 + 18 * 2.0**-31))) & (b != 0.0))
        many = len(near_a_tie) >= _FEWEST_QUOTIENTS
        result[near_a_tie] = _quotient_by_digits(a[near_a_tie], b[near_a_tie]) if many else np.nan
        return result
