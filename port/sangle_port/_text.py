"""Numbers as INPUT reads them and as PRINT USING writes them."""

import math
import re

from sangle_port._number import Number
from sangle_port._register import Register

# Every part may be missing, further points are passed over, and nothing after ! or # is looked at.
_DECIMAL = re.compile(r"([+-]?)([0-9.]*)(?:([ED])([+-]?)([0-9]*)|([!#]).*)?")
_HEXADECIMAL = re.compile(r"&H([0-9A-F]*)")
_OCTAL = re.compile(r"&O?([0-7]*)")
_FIELD = re.compile(r"(#+(?:\.#+)?|\\ *\\)")
_SHOWN_DIGITS = 7
_POWER_OUT_OF_RANGE = 400  # for any digits that fit on a line


def read_number(text: str, kind: type[Number]) -> Number | None:
    """One entry of an INPUT line, or None where BASIC would ask to redo it. Blanks do not count."""
    text = text.upper().replace(" ", "").replace("\t", "")
    for pattern, base in ((_HEXADECIMAL, 16), (_OCTAL, 8)):
        if found := pattern.fullmatch(text):
            word = int(found[1] or "0", base)
            return kind(word - 2 * (word & 0x8000)) if word <= 0xFFFF else None
    found = _DECIMAL.fullmatch(text)
    if not found:
        return None
    sign, figures, letter, power_sign, power, suffix = found.groups(default="")
    whole, _, decimals = figures.partition(".")
    decimals = decimals.replace(".", "")
    significant = len((whole + decimals.rstrip("0")).lstrip("0"))
    double = letter == "D" or suffix == "#" or (significant > _SHOWN_DIGITS and suffix != "!")
    power_of_ten = int(f"{power_sign}0{power}") - len(decimals)
    power_of_ten = max(-_POWER_OUT_OF_RANGE, min(power_of_ten, _POWER_OUT_OF_RANGE))
    return kind.from_decimal(int(f"{sign}0{whole}{decimals}"), power_of_ten, double=double)


def _leading_digits(size: float, count: int) -> tuple[int, int]:
    """`size` as a whole number of about `count` digits, and how many of those are decimals.

    Asked for no digits, it scales nothing up, so anything under a half gives 0: that is why .07 shows as 0.0.
    """
    fraction, exponent = math.frexp(size)
    register = Register.load(int(fraction * 2**24), exponent - 24)
    decimals = 0
    while register.value > (9999999 if count == _SHOWN_DIGITS else _just_under(10 ** max(count, 0))):
        register, decimals = register.tenth(), decimals - 1
    register = register.rounded(ties_up=True)
    while count > 0 and register.value < _just_under(10 ** (count - 1)):
        register, decimals = register.tenfold(), decimals + 1
    return int(register.rounded(ties_up=True).value + 0.5), decimals


def _just_under(whole: int) -> float:
    """The single next below a power of ten."""
    return whole - 2.0 ** (whole.bit_length() - 24)


def _fixed_point(value: float, field: str) -> str:
    places = len(field.partition(".")[2])
    whole, decimals = (0, 0) if value == 0 else _leading_digits(abs(value), _SHOWN_DIGITS)
    if decimals > places:
        whole, decimals = _leading_digits(abs(value), _SHOWN_DIGITS - (decimals - places))
    digits = (str(whole) + "0" * (places - decimals) if value else "0" * (places or 1)).zfill(decimals)
    point = len(digits) - max(places, decimals)
    sign = "-" if value < 0 else ""
    before, after = digits[:point], digits[point:]
    text = sign + before + ("." + after if after else "")
    if not before and len(text) < len(field):
        text = f"{sign}0.{after}"
    return text.rjust(len(field)) if len(text) <= len(field) else "%" + text


def print_using(template: str, *values: float | str) -> str:
    """Fill the two kinds of field that the program uses: ##.# for a number, and \\  \\ for text."""
    parts = _FIELD.split(template)
    for index, value in zip(range(1, len(parts), 2), values, strict=True):
        field = parts[index]
        parts[index] = (
            value[: len(field)].ljust(len(field)) if isinstance(value, str) else _fixed_point(value, field)
        )
    return "".join(parts)
