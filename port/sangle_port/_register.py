"""The interpreter's working register: a mantissa with eight guard bits, and a power of two.

Division and decimal conversion happen here, and lose bits in ways that show in the rounded result.
"""

from typing import NamedTuple

GUARD_BITS = 8
SINGLE_BITS = 24
DOUBLE_BITS = 56


def long_division(dividend: int, divisor: int) -> int:
    """The quotient × 2^(width − 1) of two mantissas of one width, a few units off.

    The divisor is halved at each step and drops its low bits, and it goes only into a greater remainder.
    """
    quotient = 0
    while divisor:
        quotient += quotient
        if dividend > divisor:
            dividend -= divisor
            quotient += 1
        divisor >>= 1
    return quotient


class Register(NamedTuple):
    """mantissa × 2^exponent, the mantissa's top bit set."""

    mantissa: int
    exponent: int

    @classmethod
    def load(cls, whole: int, exponent: int = 0, bits: int = SINGLE_BITS) -> "Register":
        """Hold whole × 2^exponent. Bits beyond the precision are cut off, not rounded."""
        excess = whole.bit_length() - bits
        kept = whole >> excess if excess > 0 else whole << -excess
        return cls(kept << GUARD_BITS, exponent + excess - GUARD_BITS)

    @property
    def value(self) -> float:
        """Exact for a single-precision register."""
        return float(self.mantissa * 2.0**self.exponent)

    def tenth(self) -> "Register":
        width = self.mantissa.bit_length()
        quotient = long_division(self.mantissa, 10 << (width - 4))
        short = width - quotient.bit_length()
        return Register(quotient << short, self.exponent - 3 - short)

    def tenfold(self) -> "Register":
        """8x + 2x, with the lowest bit set if lining up 2x lost anything."""
        total = self.mantissa + (self.mantissa >> 2)
        carry = total.bit_length() - self.mantissa.bit_length()
        return Register(total >> carry | bool(self.mantissa & 3), self.exponent + 3 + carry)

    def rounded(self, *, ties_up: bool = False) -> "Register":
        """Clear the guard bits, rounding to nearest; a tie goes to even unless `ties_up`."""
        kept, guard = divmod(self.mantissa, 1 << GUARD_BITS)
        half = 1 << (GUARD_BITS - 1)
        up = guard > half or (guard == half and (ties_up or kept % 2 == 1))
        return Register.load(kept + up, self.exponent + GUARD_BITS, kept.bit_length())
