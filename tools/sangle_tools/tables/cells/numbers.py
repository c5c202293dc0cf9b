"""Numbers as people write them. What could be read in two ways is refused."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from sangle_tools.tables.cells.kinds import Typed
from sangle_tools.tables.cells.names import fold, quoted

_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000\t\n", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff\0", "")
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
)
_SIMPLE = re.compile(r"[+-]?(?:[0-9]+(?:([.,])[0-9]*)?|([.,])[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([A-Za-z°º%]+)\s*")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]*)?")


def tidy(text: str) -> str:
    """`text` with ASCII signs and digits, less padding and the apostrophe that marks text in a sheet."""
    return text.translate(_PLAIN_SIGNS).strip().removeprefix("'")


def _bare(text: str) -> str:
    return tidy(text).strip('" ')


def without_unit(text: str, unit: str) -> str:
    """A cell less its column's unit, if it repeats that, as in 95.5° or 30 m."""
    match = _WITH_UNIT.fullmatch(text)
    if not match or fold(match[2]) != fold(unit):
        return text
    return Typed.of(match[1], text.value) if isinstance(text, Typed) else match[1]


def is_number(text: str) -> bool:
    """Whether `text` is a number under either decimal mark."""
    bare = _bare(text)
    return bool(_SIMPLE.fullmatch(bare) or _GROUPED.fullmatch(bare))


def evidence(cells: Iterable[str]) -> set[str]:
    """What these cells prove: "." or "," for a decimal mark in use, and "grouped" for thousands points."""
    found = set()
    for cell in set(cells):
        if isinstance(cell, Typed) or not ("." in cell or "," in cell):
            continue
        bare = _bare(cell)
        if _TWO_WAYS.fullmatch(bare):
            continue
        if simple := _SIMPLE.fullmatch(bare):
            found.add(simple[1] or simple[2])
        elif (grouped := _GROUPED.fullmatch(bare)) and grouped[2]:
            found |= {grouped[2], "grouped"} if grouped[1] == "." else {grouped[2]}
    return found


@dataclass(frozen=True)
class NumberStyle:
    """How to read 1.234 and 1,234, the only forms that do not speak for themselves.

    Each mark is "decimal", "thousands" or "unknown".
    """

    point: str = "decimal"
    comma: str = "unknown"
    advice: str = ""

    @classmethod
    def stated(cls, decimal_mark: str) -> "NumberStyle":
        return cls("decimal", "thousands") if decimal_mark == "." else cls("thousands", "decimal")

    @classmethod
    def inferred(cls, column: set[str], table: set[str], *, semicolons: bool, advice: str) -> "NumberStyle":
        """From the `evidence` of the column or, if it has none, of the whole table."""
        marks = (column or table) - {"grouped"}
        if marks == {","}:
            return cls("thousands" if "grouped" in table else "unknown", "decimal", advice)
        if marks == {"."}:
            return cls("decimal", "unknown" if semicolons or "," in table else "thousands", advice)
        if not marks:  # semicolons part the cells precisely where the comma is the decimal mark
            return cls("decimal", "decimal" if semicolons else "unknown", advice)
        return cls("unknown" if column or semicolons else "decimal", "unknown", advice)

    def parse(self, text: str) -> float:
        """The finite number in `text`. The ValueError gives the cause, and leaves the place to the caller."""
        bare = _bare(text)
        if not bare:
            raise ValueError("the cell is empty")
        if (two_ways := _TWO_WAYS.fullmatch(bare)) and not isinstance(text, Typed):
            mark = two_ways[1]
            meaning = self.point if mark == "." else self.comma
            if meaning == "unknown":
                whole, decimal = bare.replace(mark, ""), bare.replace(",", ".")
                advice = self.advice or f"write {whole} or {bare}0"
                raise ValueError(f"{quoted(text)} could mean {whole} or {decimal}: {advice}")
            if meaning == "thousands":
                bare = bare.replace(mark, "")
        elif not _SIMPLE.fullmatch(bare):
            grouped = _GROUPED.fullmatch(bare)
            if not grouped and bare.endswith("%"):
                raise ValueError(f"{quoted(text)} is in per cent, but the column's name does not say so")
            if not grouped:
                raise ValueError(f"{quoted(text)} is not a number")
            bare = bare.replace(grouped[1], "")
        value = float(bare.replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(f"{quoted(text)} is too large")
        return value


# For quantities that never reach 1,000, such as angles: a lone mark can only be the decimal one.
NO_THOUSANDS = NumberStyle("decimal", "decimal")
