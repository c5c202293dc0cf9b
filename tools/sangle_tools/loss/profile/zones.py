"""The radio-climatic zones in a profile file.

Numbers mean a zone only where the header says how: 1 is coastal land in one ITU-R layout and sea in another.
"""

import re
from collections.abc import Mapping
from functools import lru_cache, partial

from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.vocabulary import words
from sangle_tools.tables.table import Row, Table

_NAMES = {
    "A1": "a1, coast, coastal, coastal land, cote, cotier, cotiere, region cotiere, littoral",
    "A2": "a2, inland, land, terre, terres, interieur, interieur des terres",
    "B": "b, sea, mer",
}
_ZONE_BY_NAME = {name: zone for zone, names in _NAMES.items() for name in names.split(", ")}
DATA_BANK_CODES = {"1": "B", "3": "A1", "4": "A2"}
_LEGEND_ENTRY = re.compile(r"(?<!\w)(\d)\s*[=:-]\s*([^\W\d](?:[^\W\d]| |(?<=[Aa])[12])*)")
_WHOLE_NUMBER = re.compile(r"(\d)(?:[.,]0*)?")


@lru_cache(maxsize=64)
def _plain(cell: str) -> str:
    name = cell.strip().lstrip("'")
    whole = _WHOLE_NUMBER.fullmatch(name)
    return whole[1] if whole else name if is_number(name) else fold(name).removeprefix("zone ")


def _codes(header: str) -> Mapping[str, str]:
    legend = {code: _ZONE_BY_NAME.get(fold(name)) for code, name in _LEGEND_ENTRY.findall(header)}
    stated = {code: zone for code, zone in legend.items() if zone}
    return stated or (DATA_BANK_CODES if fold(header).startswith("radio met") else {})


def _zone(codes: Mapping[str, str], cell: str) -> str:
    """The zone that a cell names; "" if it is empty."""
    name = _plain(cell)
    if not cell.strip():
        return ""
    if zone := _ZONE_BY_NAME.get(name) or codes.get(name):
        return zone
    cause = "is not a zone"
    if is_number(name) and not codes:
        cause = "is ambiguous, since layouts number the zones differently"
    raise ValueError(
        f"{quoted(cell)} {cause}. Write A1 (coastal land), A2 (inland) or B (sea), or say what the columns "
        "hold with --profile-columns"
    )


class ZoneColumns:
    """The columns of a table that give the zone, of which there may be none, or several that must agree."""

    def __init__(self, table: Table, codes: Mapping[int, Mapping[str, str]] | None = None) -> None:
        """`codes` has the columns, each with what its numbers mean, if they are known."""
        self._table = table
        if codes is None:
            codes = self._named(table.header) if table.header else self._unnamed(table)
        self._parsers = {column: partial(_zone, legend) for column, legend in codes.items()}

    def _named(self, header: list[str]) -> dict[int, Mapping[str, str]]:
        found = {}
        for column, name in enumerate(header):
            said = set(words(name))
            if (said & {"zone", "zones"} and not said & {"utm", "time", "rain"}) or {"radio", "met"} <= said:
                found[column] = _codes(name)
        return found or {column: {} for column in self._by_content()}

    def _unnamed(self, table: Table) -> dict[int, Mapping[str, str]]:
        others = [column for column in range(2, table.width) if self._cells(column)]
        columns = self._by_content() or others
        if len(columns) > 1:
            raise ValueError(
                f"{table.name} has {table.width} columns and no header that says which is which. "
                "Add one that names distance_km, height_m and, if there is one, zone."
            )
        return {column: {} for column in columns}

    def _cells(self, column: int) -> set[str]:
        return {row.cells[column].strip() for row in self._table.sample if column < len(row.cells)} - {""}

    def _by_content(self) -> list[int]:
        """The columns that hold nothing but the names of zones."""
        names = [{_plain(cell) for cell in self._cells(column)} for column in range(self._table.width)]
        return [column for column, held in enumerate(names) if held and held <= _ZONE_BY_NAME.keys()]

    def read(self, row: Row) -> str:
        """The row's zone; "" if it states none."""
        if not self._parsers:
            return ""
        zones = {self._table.parse(row, column, parser) for column, parser in self._parsers.items()} - {""}
        if len(zones) > 1:
            raise self._table.error(row, None, f"the zone columns disagree: {' and '.join(sorted(zones))}")
        return zones.pop() if zones else ""
