"""Numbers as INPUT reads them and as PRINT USING writes them, after docs/arithmetic.md."""

import math
import re
from functools import lru_cache

from sangle_port._binary import nearest, split
from sangle_port._number import Number
from sangle_port._pcbasic import Wide

_DECIMAL = re.compile(
    r"(?P<sign>[+-]?)(?P<whole>[0-9]*)(?P<decimals>\.[0-9.]*)?"
    r"(?:(?P<letter>[ED])(?P<power_sign>[+-]?)(?P<power>[0-9]*)|(?P<mark>[!#]).*)?",
    re.DOTALL,
)
_HEXADECIMAL_OR_OCTAL = re.compile(r"&(?:H([0-9A-F]*)|O?([0-7]*))")
_FIELD = re.compile(r"\\ *\\|#+(?:\.#+)?")


@lru_cache(maxsize=4096)
def _parse(text: str) -> tuple[int, int, bool] | None:
    """The signed digits, the power of ten, and whether the text calls for double precision."""
    text = text.replace(" ", "").replace("\t", "").upper()
    if based := _HEXADECIMAL_OR_OCTAL.fullmatch(text):
        word = int(based[1], 16) if based[1] else int(based[2] or "0", 8)
        return ((word ^ 0x8000) - 0x8000, 0, False) if word <= 0xFFFF else None
    if not (match := _DECIMAL.fullmatch(text)):
        return None
    part = match.groupdict("")
    decimals = part["decimals"].replace(".", "")
    significant = (part["whole"] + decimals.rstrip("0")).lstrip("0")
    double = part["letter"] == "D" or part["mark"] == "#" or (len(significant) > 7 and part["mark"] != "!")
    digits = int(f"{part['sign']}0{part['whole']}{decimals}")
    return digits, int(f"{part['power_sign']}0{part['power']}") - len(decimals), double


def read_number(text: str, kind: type[Number]) -> Number | None:
    """One entry of an INPUT line, or None where BASIC would ask to redo it."""
    if (parsed := _parse(text)) is None:
        return None
    digits, power_of_ten, double = parsed
    return kind.from_decimal(digits, power_of_ten, double=double)


def _single_below(power_of_ten: int) -> float:
    return nearest(10.0**power_of_ten * (1 - 2.0**-24))


def _ties_up(wide: Wide) -> Wide:
    return Wide(*split(math.ldexp((wide.mantissa + 128) >> 8, wide.exponent + 8), 32))


def _decimal_digits(size: float, count: int) -> tuple[int, int]:
    """About `count` digits of a positive size as a whole number, and the power of ten that goes with it."""
    wide, power_of_ten = Wide(*split(size, 32)), 0
    while float(wide) > _single_below(max(count, 0)):
        wide, power_of_ten = wide.tenth(), power_of_ten + 1
    wide = _ties_up(wide)
    while count > 0 and float(wide) < _single_below(count - 1):
        wide, power_of_ten = wide.tenfold(), power_of_ten - 1
    return math.floor(float(_ties_up(wide)) + 0.5), power_of_ten


def _number_field(field: str, value: float) -> str:
    places = len(field.partition(".")[2])
    digits = power_of_ten = 0
    if size := nearest(abs(float(value))):
        digits, power_of_ten = _decimal_digits(size, 7)
        if (excess := -power_of_ten - places) > 0:
            digits, power_of_ten = _decimal_digits(size, 7 - excess)
    text = str(digits) if digits or not places else ""
    if power_of_ten < 0:
        whole, decimals = text[:power_of_ten], text[power_of_ten:].zfill(-power_of_ten)
    else:
        whole, decimals = text + "0" * power_of_ten, ""
    sign = "-" if value < 0 else ""
    tail = "." + decimals.ljust(places, "0") if places or decimals else ""
    if not whole and len(sign + tail) < len(field):
        whole = "0"
    text = sign + whole + tail
    return text.rjust(len(field)) if len(text) <= len(field) else "%" + text


def print_using(template: str, *values: float | str) -> str:
    """Fill the two kinds of field that the program uses: ##.# for a number, and \\\\  \\\\ for text."""
    remaining = iter(values)

    def fill(match: re.Match[str]) -> str:
        field, value = match[0], next(remaining)
        return (
            value[: len(field)].ljust(len(field)) if isinstance(value, str) else _number_field(field, value)
        )

    return _FIELD.sub(fill, template)
