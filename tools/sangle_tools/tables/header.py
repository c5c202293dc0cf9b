"""Finding the header among a table's first rows. It may have titles over it, two rows, and a row of units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat, zip_longest

from sangle_tools.tables.cells.kinds import Covered, Repeated, spanning
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.vocabulary import UNITS
from sangle_tools.tables.source import Row
from sangle_tools.tables.text.delimited import HeaderTest

HEADER_SEARCH_ROWS = 200
_RULE = " -–—=_:"
# What may stand in a row of units, beside the vocabulary's own.
UNIT = re.compile(
    "|".join(UNITS) + r"|dbi|mw|dms|dd|min|sec|(?:m|ft) (?:amsl|asl|agl)|[ds]|minutes?|seconde?s?|n s|e [wo]"
)


@dataclass
class Top:
    """A table's first rows, taken apart."""

    rows: list[Row]
    preamble: list[Row] = field(default_factory=list)
    header: list[str] | None = None
    line: int | None = None
    groups: list[str] = field(default_factory=list)
    groups_are_merged: bool = False

    def put_under(self, upper: list[str], lower: list[str], *, takes_units: bool) -> list[str]:
        """The names of a header in two rows. The upper row's headings become `groups`."""
        self.groups_are_merged = any(isinstance(cell, Covered) for cell in upper)
        names, groups, heading = [], [], ""
        for top, name in zip(chain(upper, repeat("")), lower, strict=False):
            heading = spanning(top) if top.strip() or self.groups_are_merged else heading
            if not name.strip() or isinstance(name, Repeated):
                names.append(name if any(map(is_number, upper)) else top or name)
                heading = ""
            else:
                is_unit = takes_units and heading and UNIT.fullmatch(fold(name))
                names.append(_with_unit(heading, name) if is_unit else name)
            groups.append("" if names[-1] != name else heading)
        self.groups = [" ".join(filter(None, pair)) for pair in zip_longest(self.groups, groups)]
        return names


def find_header(head: list[Row], is_header: HeaderTest, *, is_spaced: bool) -> Top:
    found = [i for i, row in enumerate(head[:HEADER_SEARCH_ROWS]) if is_header(row.cells)]
    if not found:
        return Top(head)
    # A title, a comment, a row of headings or a line such as "Latitude:,45" may pass the test too.
    first = found[0]
    for i in found[1:]:
        if any(row.cells[0][:1] != "#" and is_number(row.cells[0]) for row in head[first:i]):
            break
        upper, lower = head[first], head[i]
        is_fuller = i == first + 1 and _filled_count(upper) < 0.7 * _filled_count(lower)
        has_headings = is_fuller and not (
            _continues_header(upper.cells, lower.cells) or _is_units(lower.cells)
        )
        if _filled_count(upper) <= 2 < _filled_count(lower) or upper.cells[0][:1] == "#" or has_headings:
            first = i
    (line, header), rows = head[first], head[first + 1 :]
    top = Top(rows, head[:first], line=line)
    if is_spaced and header[0] == "#":
        header = header[1:]
    above = head[first - 1] if first and head[first - 1].line + 1 == line else None
    if above and (_filled_count(above) > 1 or 0 < _covered_count(above) < len(header) - 1):
        header = top.put_under(above.cells, header, takes_units=False)
    while rows and _continues_header(header, rows[0].cells) and not _is_units(rows[0].cells):
        header = top.put_under(header, rows.pop(0).cells, takes_units=True)
    if rows and _is_units(rows[0].cells):
        units = ["" if isinstance(cell, Repeated) else cell for cell in rows.pop(0).cells]
        header = [
            _with_unit(spanning(name) if unit else name, unit)
            for name, unit in zip(header, chain(units, repeat("")), strict=False)
        ]
    top.header = header
    return top


def guess_header(rows: list[Row]) -> Top:
    """If no row passed the test: take titles off the top, and then a row of words as the header."""
    titles = next((i for i, row in enumerate(rows) if _filled_count(row) > 2), 0)
    if not rows or any(is_number(row.cells[0]) for row in rows[:titles]):
        return Top(rows)
    cells = [cell.strip() for cell in rows[titles].cells if cell.strip()]
    named = {cell for cell in cells if any(map(str.isalpha, cell)) and cell[0] not in "#+-0123456789"}
    if len(named) > 0.7 * len(cells) and not any(map(is_number, cells)):
        return Top(rows[titles + 1 :], rows[:titles], rows[titles].cells, rows[titles].line)
    return Top(rows[titles:], rows[:titles])


def _filled_count(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)


def _covered_count(row: Row) -> int:
    return sum(isinstance(cell, Covered) for cell in row.cells)


def _continues_header(header: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether names are merged down into this row. Saved as text, each row then fills the other's gaps."""
    if any(isinstance(cell, Repeated) for cell in cells):
        return not any(map(is_number, cells))
    filled = {(bool(name.strip()), bool(cell.strip())) for name, cell in zip(header, cells, strict=False)}
    return {(True, False), (False, True), (True, True)} <= filled and not re.search(r"[\d#=]", "".join(cells))


def _with_unit(name: str, unit: str) -> str:
    """A name with the unit that stands under it, unless it ends in that already, as lat_m does in "min"."""
    unit, ending = unit.strip(), fold(name).rpartition(" ")[2]
    initial = fold(unit)[0] if fold(unit).startswith(("deg", "min", "sec")) else None
    if not unit.strip(_RULE) or (ending and ending in (fold(unit), initial)):
        return name
    return f"{name} {unit if unit[0] in '([' else f'({unit})'}".lstrip()


def _is_units(cells: Sequence[str]) -> bool:
    """Whether a row holds mostly units, and no number; or is a rule of dashes."""
    filled = [cell.strip() for cell in cells if fold(cell) and not isinstance(cell, Repeated)]
    if not filled:
        return not "".join(cells).strip(_RULE)
    units = sum(bool(UNIT.fullmatch(fold(cell))) for cell in filled)
    others = sum(not UNIT.fullmatch(fold(cell)) and cell[0] not in "([" for cell in filled)
    return units > others and not any(map(is_number, filled))
