"""One cell as a program printed it: a number with so many digits, or a word."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from sangle_tools.candidate.reading.roles import WORDS
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.cells.numbers import tidy

_NUMBER = re.compile(
    r"(?P<bound>[<>]=?|[≤≥]|at least)? *(?P<sign>[+-]?)(?=[.,]?[0-9])(?P<whole>[0-9]{0,400})"
    r"(?:[.,](?P<fraction>[0-9]{0,400}))?(?:[ed](?P<exponent>[+-]?[0-9]{1,3}))?"
    r" *(?P<unit>°|deg(?:rees?)?|m?rad|db[wm]|[mg]hz|m|k?w|arcmin)?",
    re.IGNORECASE,
)
# How programs print that they have no number.
_NO_NUMBER = re.compile(
    r"[-–—*?]*|[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1\.#\w+)|null|none|nil|undefined|#?n[/.]?a\.?|#num!",
    re.IGNORECASE,
)
_KINDS = {kind: re.compile(pattern) for kind, pattern in WORDS["cells"].items()}


class Numeral(NamedTuple):
    value: float
    decimals: int  # the place of its last digit
    digits: int  # that are significant
    is_scientific: bool
    is_bound: bool  # as in "at least 2"
    is_ceiling: bool  # as in "<0.001"
    unit: str


@lru_cache(maxsize=65_536)
def numeral(text: str) -> Numeral | None:
    """With either decimal mark, and with Fortran's D as well as E. No result needs a mark for thousands."""
    if not (match := _NUMBER.fullmatch(tidy(text))):
        return None
    bound, sign, whole, fraction, exponent, unit = match.groups("")
    value = float(f"{sign}{whole or 0}.{fraction or 0}e{exponent or 0}")
    digits = len((whole + fraction).lstrip("0"))
    is_ceiling, unit = bound.startswith(("<", "≤")), re.sub("°|deg.*", "deg", unit.lower())
    return Numeral(
        value,
        len(fraction) - int(exponent or 0),
        digits,
        bool(exponent),
        bool(bound) and not is_ceiling,
        is_ceiling,
        unit,
    )


def number(text: str) -> float:
    return found.value if (found := numeral(text)) else math.nan


@lru_cache(maxsize=4_096)
def word(text: str) -> str:
    """What a cell is known by among its like. Whatever only says that there is no number is empty."""
    if _NO_NUMBER.fullmatch(text.strip()):
        return ""
    return (
        f"{found.value:g}" if (found := numeral(text)) else re.sub(r"\b[0-9]+(?: [0-9]+)*\b", "#", fold(text))
    )


@lru_cache(maxsize=4_096)
def kind_of_word(text: str) -> str:
    """One of the keys of `cells` in the vocabulary, or empty."""
    return next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(fold(text[:200]))), "")


class Resolution(NamedTuple):
    """The most that a column shows. A single cell cannot tell, since it may have lost zeros at its end."""

    decimals: int = 0
    digits: int = 1

    def including(self, cells: Iterable[str]) -> "Resolution":
        found = [one for one in map(numeral, cells) if one and one.value]
        decimals = max([self.decimals, *(one.decimals for one in found)])
        return Resolution(decimals, max([self.digits, *(one.digits for one in found)]))

    def half_unit(self, value: float) -> float:
        """How far printing may have moved a number."""
        first_place = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else -math.inf
        return 0.5 * 10.0 ** max(-self.decimals, first_place + 1 - self.digits, -300)
