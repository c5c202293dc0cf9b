"""The words of a register's names and cells, whatever their language. They are listed in words.toml."""

import tomllib
from functools import lru_cache
from pathlib import Path

from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.columns.vocabulary import UNITS, Vocabulary, by_spelling

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))

OTHER_THINGS = frozenset(_DATA["other_things"].split())
VALUES = {kind: by_spelling(groups) for kind, groups in _DATA["values"].items()}
WORDS = Vocabulary(
    words=_DATA["words"],
    symbols=_DATA["symbols"],
    phrases=_DATA["phrases"],
    harmless=_DATA["harmless"],
    other_things=f"{_DATA['other_things']} {_DATA['telling']}",
)


def has(column: Column, words: str) -> bool:
    """Whether its name or its heading has any of the words."""
    return not column.all_words.isdisjoint(words.split())


def unknown_words(column: Column) -> frozenset[str]:
    return column.words - WORDS.known - WORDS.harmless - UNITS.keys()


def is_nameless(column: Column) -> bool:
    """Whether its name says nothing that we know, but perhaps a unit."""
    return not column.words & WORDS.known - WORDS.harmless - UNITS.keys() - {"antenna"}


def units_in(column: Column) -> set[str]:
    """As flags spell them. Beside another unit, dB is only the start of one such as "dB W"."""
    units = {"percent" if unit == "%" else unit for unit in column.units}
    return units - {"dB"} or units


@lru_cache(maxsize=4_096)
def unit_of(cell: str, kind: str) -> str | None:
    """The unit that a cell names. K, M and G alone are units of frequency."""
    if kind == "frequency" and (prefix := cell.strip().upper()) in ("K", "M", "G"):
        return {"K": "kHz", "M": "MHz", "G": "GHz"}[prefix]
    if len(cell) > 30 or any(map(str.isdigit, cell)):
        return None
    words = ("milliwatt",) if cell.strip() == "mw" else WORDS.words(cell)
    return UNITS[words[0]].symbol.replace("%", "percent") if len(words) == 1 and words[0] in UNITS else None


def key_of(cell: str) -> str:
    """A cell as `VALUES` spells it: "E.R.P." gives "erp"."""
    return fold(cell[:200]).replace(" ", "")
