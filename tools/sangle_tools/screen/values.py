"""From a batch's cells to arrays in the library's units, with a cause for every cell that cannot be read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from sangle_tools.screen.layout import Field, Layout
from sangle_tools.screen.roles import BASE_UNITS, ROLES, UNITS, Floats
from sangle_tools.tables.coordinates import parse_latitude, parse_longitude
from sangle_tools.tables.names import quoted
from sangle_tools.tables.numbers import NO_THOUSANDS, NumberStyle, without_unit

_EMPTY = "the cell is empty"
# float() also takes nan, inf and 1_0, and a coordinate's 45E2717, so it is given only these characters.
_NOT_PLAIN = re.compile(r"[^0-9.,+\- \0]")
_COULD_BE_THOUSANDS = {
    mark: re.compile(rf"\0 *[+-]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}} *\0") for mark in ".,"
}


@dataclass(frozen=True)
class Values:
    """A role's value in each row. Where it is NaN, `faults` has the cause, or `blank` the row's index."""

    array: Floats
    faults: dict[int, str]
    blank: set[int]

    def cause(self, index: int) -> str:
        return self.faults.get(index, _EMPTY)


class ValueReader:
    """Reads one role."""

    def __init__(self, role: str, layout: Layout, number_style: Callable[[int | None], NumberStyle]) -> None:
        self._role = ROLES[role]
        self._field: Field = layout.fields[role]
        columns = self._field.columns
        self._style = number_style(columns[0]) if columns else NumberStyle()
        if self._role.kind in ("coordinate", "angle") or self._field.unit in ("GHz", "dBW", "dBm", "km"):
            self._style = NO_THOUSANDS
        self._parse: Callable[[str], float] = self._parse_with_unit
        if self._role.kind == "coordinate":
            self._coordinate = parse_latitude if role.endswith("lat") else parse_longitude
            self._parse = self._parse_coordinate
        self._assumed: float | None = None
        if self._field.assumed is not None:
            values = self._convert([self._field.assumed])
            if np.isnan(values.array[0]):
                raise ValueError(f"--assume {role}: {values.cause(0)}.")
            self._assumed = values.array[0]

    def read(self, rows: Sequence[list[str]]) -> Values:
        if self._assumed is not None:
            return Values(np.full(len(rows), self._assumed), {}, set())
        cells = list(map(itemgetter(*self._field.columns), rows))
        return self._convert(cells if len(self._field.columns) == 1 else list(map(_join_parts, cells)))

    def _convert(self, cells: list[str]) -> Values:
        faults: dict[int, str] = {}
        blank: set[int] = set()
        array = self._plain_numbers(cells)
        for i in np.flatnonzero(np.isnan(array)).tolist():
            if not cells[i].strip(' "\xa0'):
                blank.add(i)
                continue
            try:
                array[i] = self._parse(cells[i])
            except ValueError as error:
                faults[i] = str(error)
        if self._field.unit:
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                converted = UNITS[self._role.kind][self._field.unit](array)
        else:
            converted = array
        low, high = self._role.low, self._role.high
        outside = ~np.isnan(array) & ~((converted >= low) & (converted <= high))
        unit = BASE_UNITS[self._role.kind]
        stated = f" {self._field.unit}" if self._field.unit not in (None, "deg") else ""
        for i in np.flatnonzero(outside).tolist():
            faults[i] = f"{quoted(cells[i])}{stated} is not between {low:g} and {high:g}{unit}"
        return Values(np.where(outside, np.nan, converted), faults, blank)

    def _plain_numbers(self, cells: list[str]) -> Floats:
        """The cells that float() reads as the full parser would, and NaN for the others."""
        joined = "\0".join(cells)
        if self._field.letter or len(self._field.columns) > 1 or joined.count("\0") >= len(cells):
            return np.full(len(cells), np.nan)
        for mark, meaning in ((".", self._style.point), (",", self._style.comma)):
            if meaning != "decimal" and mark in joined and _COULD_BE_THOUSANDS[mark].search(f"\0{joined}\0"):
                return np.full(len(cells), np.nan)
        texts = joined.replace(",", ".").split("\0") if "," in joined else cells
        if _NOT_PLAIN.search(joined):
            texts = ["" if _NOT_PLAIN.search(text) else text for text in texts]
        try:
            return np.fromiter(map(float, texts), float, len(texts))
        except ValueError:
            return np.fromiter(map(_float_or_nan, texts), float, len(texts))

    def _parse_coordinate(self, text: str) -> float:
        if "\0\0" in text:
            raise ValueError("one of its cells is empty")
        if self._field.letter and not any(map(str.isalpha, text)):
            return self._coordinate(f"{text} {self._field.letter}")
        return self._coordinate(text)

    def _parse_with_unit(self, text: str) -> float:
        return self._style.parse(without_unit(text, self._field.unit or "deg"))


def _float_or_nan(text: str) -> float:
    try:
        return float(text) if text else np.nan
    except ValueError:
        return np.nan


def _join_parts(parts: Sequence[str]) -> str:
    """A coordinate's cells as one. A gap is marked, lest the seconds be taken for minutes."""
    filled = [part.strip() for part in parts if part.strip()]
    return " ".join(filled) + ("\0\0" if 0 < len(filled) < len(parts) else "")
