"""From a batch's cells to arrays in the library's units, with a cause for every cell that cannot be read."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sangle_tools.screen.columns.coordinates import CoordinateReader, join_parts, sign_of
from sangle_tools.screen.columns.words import unit_of
from sangle_tools.screen.layouts.layout import Conventions, Fields
from sangle_tools.screen.layouts.roles import (
    BASE_UNITS,
    DIPOLE_DB,
    NOTATIONS,
    ROLES,
    UNITS,
    USUAL_UNITS,
    Floats,
)
from sangle_tools.support.notes import Note, assumption, doubt, fault
from sangle_tools.tables.cells.kinds import Typed, Unreadable
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import NO_THOUSANDS, NumberStyle, is_number, tidy
from sangle_tools.tables.text.grid import ColumnView, Grid, cells_of

Band = tuple[float, float]  # its lowest and highest frequency, in GHz

_EMPTY = "the cell is empty"
# float() also takes nan, inf and 1_0, and a coordinate's 45E2717, so it is given only these characters.
_PLAIN = b"0123456789.,+- \0"
_NOT_PLAIN = re.compile(r"[^0-9.,+\- \0][^\0]*")
_COULD_BE_THOUSANDS = {
    mark: re.compile(rf"\0 *[+-]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}} *\0") for mark in ".,"
}
_PADDED = re.compile(r"\0 *[+-]?0[0-9]{3}")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d_]+|[°%])\s*", re.DOTALL)
_LIST = re.compile(r"\s*(?:[;|/&\n]|,\s|\s(?:and|et|und)\s)\s*|(?<=[0-9z])\s+(?=[0-9])")
_RANGE = re.compile(r"(?<=[0-9z])\s*(?:-|\.\.\.?|to|bis)\s*(?=[0-9])")
_NEVER_THOUSANDS = ("GHz", "dBW", "dBm", "km", "dBi", "dBd", "dB", "deg", "gon", "rad", "percent")


@dataclass(frozen=True)
class Values:
    """A role's value in each row. Where it is NaN, `faults` has the cause, or else the cell is empty."""

    label: str
    array: Floats
    faults: dict[int, str] = field(default_factory=dict)
    warnings: dict[int, Note] = field(default_factory=dict)
    bands: dict[int, list[Band]] = field(default_factory=dict)  # where a cell has more than one frequency

    def cause(self, index: int) -> Note:
        about = self.label, index in self.faults
        return fault(
            "{column}: {cause}", about=about, column=self.label, cause=self.faults.get(index, _EMPTY)
        )

    def copy(self) -> "Values":
        return Values(self.label, self.array.copy(), dict(self.faults), self.warnings, dict(self.bands))

    def is_blank(self, index: int) -> bool:
        return index not in self.faults and bool(np.isnan(self.array[index]))

    def fail(self, index: int, cause: str) -> None:
        self.array[index], self.faults[index] = np.nan, cause


def split_unit(cell: str, kind: str) -> tuple[str, str | None]:
    """A cell's number, and the unit of this kind that follows it or that its format shows."""
    if isinstance(cell, Typed) and cell.label:
        number, text = str(cell), cell.label
    elif match := _WITH_UNIT.fullmatch(cell):
        number, text = match.groups()
    else:
        return cell, None
    unit = unit_of(text, kind)
    if unit not in UNITS[kind]:
        return cell, None
    return Typed.of(number, cell.value) if isinstance(cell, Typed) else number, unit


class ValueReader:
    """Reads one role, with the columns that give its unit and its sign."""

    def __init__(self, role: str, fields: Fields, conventions: Conventions) -> None:
        self._key, self._role, self._fields, self._field = role, ROLES[role], fields, fields[role]
        self._label = self._field.label if self._field.assumed is None else f"--assume {role}"
        self._no_value, self._is_national = conventions.no_value, conventions.is_national
        self._no_numbers = [
            NO_THOUSANDS.parse(text)
            for text in self._no_value
            if is_number(text) and len(text) < 20 and "e" not in text.lower()
        ]
        columns = self._field.indices
        self._style = conventions.number_style(columns[0]) if columns else NumberStyle()
        self._unit = self._field.unit or USUAL_UNITS.get(self._role.kind)
        self._coordinates = CoordinateReader(role, self._field) if self._role.kind == "coordinate" else None
        self._assumed = Values("", np.full(1, np.nan))
        if self._field.assumed is not None:
            self._assumed = self._convert([self._field.assumed], self._unit)
            if np.isnan(self._assumed.array[0]):
                raise ValueError(f"{self._assumed.cause(0)}.")

    def read(self, rows: Sequence[list[str]], *, typed: bool = False) -> Values:
        """`typed`: the cells are a workbook's, and may be more than their text."""
        columns = self._field.indices
        if not columns:
            values = Values(self._label, np.full(len(rows), self._assumed.array[0]))
            values.bands.update(
                dict.fromkeys(range(len(rows)), self._assumed.bands[0]) if self._assumed.bands else {}
            )
        elif self._role.kind == "loss" or (len(columns) > 1 and not self._coordinates):
            values = self._sum([self._convert(cells_of(rows, i), self._unit, typed) for i in columns])
        elif isinstance(rows, Grid) and (numbers := self._from_bytes(rows)) is not None:
            values = self._convert(ColumnView(rows, columns[0]), self._unit, numbers=numbers)
        else:
            cells = cells_of(rows, *columns)
            cells = cells if len(columns) == 1 else [join_parts(self._filled(parts)) for parts in cells]
            units = self._companion("unit", rows)
            values = self._by_unit(cells, units, typed) if units else self._convert(cells, self._unit, typed)
        if signs := self._companion("sign", rows):
            self._apply_signs(values, signs)
        if self._field.downwards:
            values.array[:] = 0.0 - values.array
        return values

    def _from_bytes(self, rows: Grid) -> Floats | None:
        """The fastest way, if the column is mostly plain numbers in one unit."""
        if not self._unit or self._is_special() or f"{self._key}_unit" in self._fields:
            return None
        numbers = rows.numbers(self._field.indices[0], self._style_for(self._unit))
        return numbers if np.isnan(numbers).mean() < 0.2 else None

    def _is_special(self) -> bool:
        """Whether a plain number in a coordinate's cell is not simply its value."""
        place = self._field
        is_plain = len(place.columns) < 2 and not place.letter and place.pair is None
        return bool(self._coordinates) and (not is_plain or place.unit in NOTATIONS)

    def _filled(self, parts: Sequence[str]) -> Sequence[str]:
        return ["" if part.strip() in self._no_value else part for part in parts] if self._no_value else parts

    def _companion(self, what: str, rows: Sequence[list[str]]) -> list[str]:
        place = self._fields.get(f"{self._key}_{what}")
        return cells_of(rows, *place.indices) if place else []

    def _sum(self, parts: list[Values]) -> Values:
        total = Values(self._label, np.nansum([part.array for part in parts], axis=0))
        for part in parts:
            for i, cause in part.faults.items():
                total.fail(i, cause)
        if self._role.kind != "loss":  # the first column is the main one
            total.array[np.isnan(parts[0].array)] = np.nan
        return total

    def _by_unit(self, cells: list[str], units: list[str], typed: bool) -> Values:
        values, kind = Values(self._label, np.full(len(cells), np.nan)), self._role.kind
        groups: dict[str, list[int]] = defaultdict(list)
        for i, text in enumerate(units):
            groups[text.strip()].append(i)
        for text, indices in groups.items():
            is_empty = text in ("", "-") or text in self._no_value
            unit = self._unit if is_empty else unit_of(text, kind)
            cause = ""
            if not is_empty and unit not in UNITS[kind]:
                cause = f"its unit, {quoted(text)}, is none of {', '.join(UNITS[kind])}"
            elif self._field.unit not in (None, unit) and not self._field.unit_is_default:
                cause = f"it is stated in {self._field.unit}, but this row's unit is {quoted(text)}"
            part = self._convert([cells[i] for i in indices], None if cause else unit, typed)
            values.array[indices] = part.array
            values.faults.update({indices[i]: cause or own for i, own in part.faults.items()})
            values.warnings.update({indices[i]: warning for i, warning in part.warnings.items()})
            values.bands.update({indices[i]: bands for i, bands in part.bands.items()})
        return values

    def _apply_signs(self, values: Values, cells: list[str]) -> None:
        role = f"{self._key}_sign"
        empty = self._fields[role].letter
        known = {c: sign_of(c.strip() or empty, self._key, self._field.turned) or 0 for c in set(cells)}
        if any(cell.strip().isalpha() for cell in known):  # among letters, a dash is no value
            known |= {cell: 0 for cell in known if cell.strip() == "-"}
        signs, array = np.array([known[cell] for cell in cells]), values.array
        for i in np.flatnonzero(((signs == 0) & (abs(array) > 0)) | ((signs > 0) & (array < 0))).tolist():
            if cells[i].strip() or array[i] > 0:
                cause = "is against its minus sign" if signs[i] else "gives it no sign"
                values.fail(i, f"{quoted(cells[i])} in {self._fields[role].label} {cause}")
        array[signs < 0] = -abs(array[signs < 0])

    def _convert(
        self, cells: Sequence[str], unit: str | None, typed: bool = False, numbers: Floats | None = None
    ) -> Values:
        if numbers is None:
            numbers = (
                self._plain_numbers(cells, self._style_for(unit)) if unit else np.full(len(cells), np.nan)
            )
        if typed:
            numbers[[i for i, cell in enumerate(cells) if isinstance(cell, Typed) and cell.label]] = np.nan
        values = Values(self._label, self._in_base_unit(numbers, unit) if unit else numbers.copy())
        is_blank = np.isin(numbers, self._no_numbers)
        is_read, array = ~np.isnan(numbers) & ~is_blank, values.array
        array[is_blank] = np.nan
        for i in np.flatnonzero(np.isnan(numbers)).tolist():
            cell = cells[i]
            if isinstance(cell, Unreadable):
                values.faults[i] = cell.cause
            elif (text := cell.strip(' "\xa0')) and text not in self._no_value:
                try:
                    array[i], is_read[i] = self._parse(cell, unit, values, i), True
                except ValueError as error:
                    values.faults[i] = str(error)
        is_national = self._is_national
        # A national register has long-wave stations, and writes 0 W for a power that it does not know.
        low = 1e-9 if is_national and self._role.kind == "frequency" else self._role.low
        stated = f" {unit}" if unit not in (None, "deg", *NOTATIONS) else ""
        for i in np.flatnonzero(is_read & ~((array >= low) & (array <= self._role.high))).tolist():
            if is_national and array[i] == -np.inf:
                array[i] = np.nan
                continue
            limits = f"{self._role.low:g} and {self._role.high:g}{BASE_UNITS[self._role.kind]}"
            values.fail(i, f"{quoted(cells[i])}{stated} is not between {limits}")
        if self._role.kind in ("power", "gain"):
            self._doubt_zeros(values, cells, unit)
        return values

    def _doubt_zeros(self, values: Values, cells: Sequence[str], unit: str | None) -> None:
        """A transmitter may well give 0 dBW, which is 1 W."""
        zeros = {"power": (-30,) if self._key == "tx_power" else (0, -30), "gain": (0, DIPOLE_DB)}[
            self._role.kind
        ]
        for i in np.flatnonzero(np.isin(values.array, zeros)).tolist():
            text, own = split_unit(cells[i], self._role.kind)
            if is_number(text) and NO_THOUSANDS.parse(text) == 0 and self._field.assumed is None:
                wording = "{column}: 0 {unit} was taken as it stands, but may mean unknown"
                values.warnings[i] = doubt(wording, about=self._label, column=self._label, unit=own or unit)

    def _style_for(self, unit: str | None) -> NumberStyle:
        return NO_THOUSANDS if unit in _NEVER_THOUSANDS else self._style

    def _in_base_unit(self, numbers: Floats, unit: str) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return UNITS[self._role.kind][unit](numbers)

    def _plain_numbers(self, cells: Sequence[str], style: NumberStyle) -> Floats:
        """The cells that float() reads as the full parser would, and NaN for the others."""
        joined = "\0".join(cells)
        if self._is_special() or (self._coordinates and _PADDED.search("\0" + joined)):
            return np.full(len(cells), np.nan)
        if joined.count("\0") >= len(cells):
            return np.full(len(cells), np.nan)
        for mark, meaning in ((".", style.point), (",", style.comma)):
            if meaning != "decimal" and mark in joined and _COULD_BE_THOUSANDS[mark].search(f"\0{joined}\0"):
                return np.full(len(cells), np.nan)
        texts = joined.replace(",", ".").split("\0") if "," in joined else list(cells)
        if joined.encode("utf-8", "replace").translate(None, _PLAIN):
            index = start = 0
            for found in _NOT_PLAIN.finditer(joined):
                index, start = index + joined.count("\0", start, found.start()), found.start()
                texts[index] = "nan"
        try:
            return np.fromiter(map(float, texts), float, len(texts))
        except ValueError:
            return np.fromiter(map(_float_or_nan, texts), float, len(texts))

    def _parse(self, cell: str, unit: str | None, values: Values, index: int) -> float:
        if self._coordinates:
            angle, is_carried = self._coordinates.read(cell)
            if is_carried:
                wording = "{column}: {cell} has 60 seconds, which were read as a minute"
                values.warnings[index] = assumption(wording, column=self._label, cell=quoted(cell))
            return angle if unit == "deg" else float(self._in_base_unit(np.array(angle), unit or "deg"))
        try:
            return self._number(cell, unit)
        except ValueError:
            if self._key != "freq" or not (bands := self._bands(cell, unit)):
                raise
        values.bands[index] = bands
        return bands[0][0]

    def _number(self, cell: str, unit: str | None) -> float:
        text, own = split_unit(cell, self._role.kind)
        if own and own != unit and (own == "percent" or (self._field.unit and unit)):
            raise ValueError(f"{quoted(cell)} is in {own}, but the column is in {unit}")
        number = self._style_for(own or unit).parse(text)
        if not (unit := own or unit):
            raise ValueError(f"{quoted(cell)} has no unit")
        return float(self._in_base_unit(np.array(number), unit))

    def _bands(self, cell: str, unit: str | None) -> list[Band] | None:
        """A list of frequencies or of ranges: "[3950, 6175]", "5925-6425". A unit at the end is for all."""
        text = tidy(cell.replace("\n", ";")).strip('[](){}"; ')
        unit = unit or split_unit(text, "frequency")[1]
        items = _LIST.split(text)
        if len(items) == 1 and not is_number(text) and not _RANGE.search(text):
            items = text.split(",")
        try:
            edges = [[self._number(edge, unit) for edge in _RANGE.split(item)] for item in items]
        except ValueError:
            return None
        every = [edge for item in edges for edge in item]
        # "6 175,5 6 425,5" and "6175-2" have parts that are no frequencies.
        is_sound = min(every) >= self._role.low and max(every) <= min(self._role.high, 50 * min(every))
        return [(min(item), max(item)) for item in edges] if is_sound and max(map(len, edges)) < 3 else None


def _float_or_nan(text: str) -> float:
    try:
        return float(text) if text else np.nan
    except ValueError:
        return np.nan
