"""GW-BASIC's single precision (Microsoft Binary Format), rounding as PC-BASIC 2.0.8 does.

There are 24 bits of mantissa, no infinities and no subnormals. It is not IEEE float32: each operator
below says how its rounding departs from "nearest, ties to even". Every value is exact as a float.
"""

from math import frexp, ldexp, log
from typing import Self, final

from sangle_port._number import LARGEST, Number, saturate
from sangle_port._register import DOUBLE_BITS, SINGLE_BITS, Register, long_division

_SMALLEST = 2.0**-128
_times = float.__mul__


def _in_range(value: float) -> float:
    if abs(value) < _SMALLEST:
        return 0.0
    return value if abs(value) <= LARGEST else saturate("Overflow", value)


def _nearest(value: float) -> float:
    fraction, exponent = frexp(value)
    return _in_range(ldexp(round(fraction * 16777216.0), exponent - 24))


def _sum(large: float, small: float) -> float:
    """Add in a 32-bit register that is lined up on the larger operand."""
    if abs(large) < abs(small):
        large, small = small, large
    if not small:
        return large or 0.0
    fraction, exponent = frexp(large)
    unit = ldexp(1.0 if fraction > 0 else -1.0, exponent - 32)
    lined_up = small / unit
    total = int(large / unit) + int(lined_up)
    if lined_up > 0:
        # Bits lost in lining up break a tie; the bit lost in a carry does not.
        if total >= 1 << 32:
            total >>= 1
            unit *= 2
        if not lined_up.is_integer():
            total |= 1
    elif lined_up >= -128:
        return large  # up to half a unit in the last place is not taken off at all
    elif total & 0b1_1100_0000 == 0b0_1000_0000 and total & 0b1_1111:
        total -= 128  # an even difference that is a little over the half loses that half
    return _nearest(total * unit)


@final
class Single(Number):
    __slots__ = ()

    @classmethod
    def from_decimal(cls, digits: int, power_of_ten: int, *, double: bool) -> Self:
        """Scale the digits by ten, one step at a time; a double is then rounded again, from 32 bits."""
        bits = DOUBLE_BITS if double else SINGLE_BITS
        # A zero is not recognised here, and scales as the value of its bit pattern: 0E9 is not 0.
        register = Register.load(abs(digits), 0, bits) if digits else Register.load(1, -129, bits)
        for _ in range(abs(power_of_ten)):
            register = register.tenfold() if power_of_ten > 0 else register.tenth()
        sign = -1 if digits < 0 else 1
        if register.exponent + register.mantissa.bit_length() < -127:
            return cls(0)
        mantissa, exponent = register.rounded()
        if exponent + mantissa.bit_length() > 127:
            if double:
                saturate("Overflow", sign)  # once as a double, and once more as a single
            return cls(saturate("Overflow", sign))
        extra = bits - SINGLE_BITS
        return cls(_nearest(sign * ldexp(mantissa >> extra, exponent + extra)))

    @classmethod
    def from_function(cls, value: float) -> Self:
        """Cut towards zero, at a place that is found by a logarithm: below 2^23 that keeps only 23 bits."""
        if not value:
            return cls(0)
        place = int(log(abs(value), 2) - 23)
        whole = int(value * 2.0**-place)
        if abs(whole) >= 1 << 24:
            whole, place = int(whole / 2), place + 1
        return cls(_in_range(ldexp(whole, place)))

    def __add__(self, other: float) -> "Single":
        return Single(_sum(float(self), float(other)))

    def __sub__(self, other: float) -> "Single":
        return Single(_sum(float(self), -float(other)))

    def __mul__(self, other: float) -> "Single":
        """Only three bits beyond the mantissa are looked at, so up to 5/8 of a unit counts as a tie."""
        fraction, exponent = frexp(_times(self, other))
        product = ldexp(round(int(fraction * 134217728.0) * 0.125), exponent - 24)
        return Single(product if -120 < exponent < 120 else _in_range(product))

    def __truediv__(self, other: float) -> "Single":
        if not other:
            return Single(saturate("Division by zero", self))
        if not self:
            return self
        (top, top_exponent), (bottom, bottom_exponent) = frexp(self), frexp(other)
        if top_exponent - bottom_exponent < -128:
            return Single(0)
        quotient = long_division(int(abs(top) * 4294967296.0), int(abs(bottom) * 4294967296.0))
        signed = quotient if top * bottom > 0 else -quotient
        return Single(_nearest(ldexp(signed, top_exponent - bottom_exponent - 31)))
