"""What the two interpreters share: numbers of 24 bits, their range, and their product.

These functions take and give plain floats. A float64 holds any single, and the product of two, exactly.
"""

import math
from fractions import Fraction

from sangle_port._number import LARGEST, saturate

SMALLEST = 2.0**-128

# Veltkamp's splitting: with c = x * TO_24_BITS, c - (c - x) is x rounded to 24 bits, ties to even.
# The operators spell that out, since a call would cost more than the rounding.
TO_24_BITS = 2.0**29 + 1
TO_23_BITS = 2.0**30 + 1


def nearest(x: float) -> float:
    """x rounded to 24 bits, ties to even, whatever its size."""
    c = x * TO_24_BITS
    return c - (c - x)


def in_range(x: float) -> float:
    """A rounded result, as it is stored: zero if it is too small, and "Overflow" if it is too large."""
    size = abs(x)
    if size > LARGEST:
        return saturate("Overflow", x)
    return x if size >= SMALLEST else 0.0


def split(x: float, bits: int) -> tuple[int, int]:
    """The whole number m of that many bits, and the e, for which |x| = m × 2^e."""
    fraction, exponent = math.frexp(abs(x))
    return int(math.ldexp(fraction, bits)), exponent - bits


def to_bits(x: Fraction, bits: int) -> Fraction:
    """A positive x or zero, rounded to that many bits, ties to even."""
    exponent = x.numerator.bit_length() - x.denominator.bit_length()
    unit = Fraction(2) ** (exponent + (x >= Fraction(2) ** exponent) - bits)
    return round(x / unit) * unit


def product(a: float, b: float) -> float:
    """Rounded to nearest, except that all from 1/2 to just under 5/8 of a unit counts as a tie."""
    exact = a * b
    c = exact * TO_24_BITS
    result = c - (c - exact)
    c = exact * TO_23_BITS
    even = c - (c - exact)
    if even != result and 0.5 < (exact - even) / (result - even) < 0.625 and abs(even) < abs(result):
        result = even
    return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)
