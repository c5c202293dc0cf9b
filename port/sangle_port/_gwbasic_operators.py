"""The sum and the quotient of genuine GW-BASIC, on plain floats. Its product is in `_binary`."""

import math

from sangle_port._binary import SMALLEST, TO_23_BITS, TO_24_BITS, in_range
from sangle_port._number import LARGEST, saturate


def add(a: float, b: float) -> float:
    """The nearest single, except where the guard byte may give its even neighbour.

    That happens in two ways: more than half a unit is taken for a tie, or a small operand is ignored.
    """
    exact = a + b
    c = exact * TO_24_BITS
    result = c - (c - exact)
    if result != exact:
        c = exact * TO_23_BITS
        even = c - (c - exact)
        if even != result and (abs(even) < abs(result) or even in (a, b)):
            result = add_with_guard_byte(a, b)
    return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)


def add_with_guard_byte(a: float, b: float) -> float:
    """The sum as the interpreter forms it, in 32 bits, before its range is checked."""
    if abs(a) < abs(b):
        a, b = b, a
    (larger, exponent), (smaller, other_exponent) = math.frexp(a), math.frexp(b)
    shift = exponent - other_exponent
    if shift >= 25 or not b:
        return a
    # Bit 5 of the guard byte is set if any bit from there down is. Whole bytes are shifted first. Each
    # shift by one bit after that leaves a copy of bit 5 among the bits under it.
    bits = math.trunc(abs(smaller) * 2.0**32)
    bits = bits >> shift | (bits | -bits) >> shift & 0x3FE0 >> shift % 8 & 0x3F
    total = math.trunc(abs(larger) * 2.0**32) + (bits if a * b > 0.0 else -bits)
    dropped = total.bit_length() - 27
    if dropped > 0:  # three guard bits are looked at
        total = total >> dropped << dropped
    unrounded = math.ldexp(total if a > 0.0 else -total, exponent - 32)
    c = unrounded * TO_24_BITS
    return c - (c - unrounded)


def divide(a: float, b: float) -> float:
    """Correctly rounded."""
    if not b:
        return saturate("Division by zero", a or 1.0)
    exact = a / b
    c = exact * TO_24_BITS
    result = c - (c - exact)
    return result if SMALLEST <= abs(result) <= LARGEST else in_range(result)
