"""Numbers in and out, and the precision in between.

All arithmetic runs in a private mpmath context, so the caller's `mpmath.mp` is never touched.
"""

import contextlib
import numbers
import threading
from collections.abc import Iterator
from typing import Any, TypeAlias

import mpmath

Real: TypeAlias = Any  # an mpf; mpmath has no type annotations
Number: TypeAlias = int | float | str | Real

mp = mpmath.MPContext()
_one_caller_at_a_time = threading.RLock()

FEWEST_DIGITS, MOST_DIGITS = 10, 1000


def D(decimal: str) -> Real:
    """A decimal constant at the working precision. A float literal would be right to 16 digits only."""
    return mp.mpf(decimal)


@contextlib.contextmanager
def precision(digits: int, *, factor: int = 1) -> Iterator[None]:
    """Work with `factor` times the digits that the caller asked for, and ten more."""
    if not isinstance(digits, numbers.Integral) or not FEWEST_DIGITS <= digits <= MOST_DIGITS:
        raise ValueError(
            f"digits must be a whole number from {FEWEST_DIGITS} to {MOST_DIGITS}, but is {digits!r}."
        )
    with _one_caller_at_a_time, mp.workdps(factor * int(digits) + 10):
        yield


def number(name: str, value: Number, low: Number = "-inf", high: Number = "inf") -> Real:
    """A finite input from `low` to `high`. A string is read as a decimal, a float as the binary it is."""
    try:
        if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational | mpmath.mpf):
            value = value if hasattr(value, "_mpf_") else float(value)  # NumPy's narrower floats
        result = mp.nan if isinstance(value, bool | tuple) else +mp.convert(value)
    except (TypeError, ValueError, AttributeError, ZeroDivisionError):
        result = mp.nan
    if not isinstance(result, mp.mpf) or not mp.isfinite(result):
        raise ValueError(f"{name} must be a finite number, but is {value!r}.")
    if not mp.mpf(low) <= result <= mp.mpf(high):
        raise ValueError(f"{name} must lie between {low} and {high}, but is {value}.")
    return result


def positive(name: str, value: Number, high: Number) -> Real:
    """A finite input above zero, up to `high`."""
    result = number(name, value)
    if not 0 < result <= high:
        raise ValueError(f"{name} must be above 0 and at most {high}, but is {value}.")
    return result


def rounded(value: Real, digits: int) -> Real:
    """A result as an ordinary `mpmath.mpf` that holds `digits` digits."""
    return mpmath.mpf(value, dps=int(digits))


# Trigonometry in degrees, exact at right angles.


def sin(angle_deg: Real) -> Real:
    return mp.sinpi(mp.mpf(angle_deg) / 180)


def cos(angle_deg: Real) -> Real:
    return mp.cospi(mp.mpf(angle_deg) / 180)


def arcsin(sine: Real) -> Real:
    """Rounding may carry the argument just past ±1."""
    return mp.asin(max(-1, min(1, sine))) / mp.pi * 180


def arccos(cosine: Real) -> Real:
    return 90 - arcsin(cosine)


def arctan2(y: Real, x: Real) -> Real:
    return mp.atan2(y, x) / mp.pi * 180
