"""The one vocabulary of column names and units. Its words are in vocabulary.toml."""

import re
import tomllib
from pathlib import Path
from typing import NamedTuple

from sangle_tools.tables.cells.names import fold

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
# The joint in "DistanceKm", and letters that are no symbol: the d of "d'antenne", the m of "a.m.s.l.".
_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?i:\bd['’]|\ba\.m\.s\.l\b)")


class Unit(NamedTuple):
    symbol: str
    kind: str
    size: float  # in m, degrees, Hz, W or wholes; NaN if it is no multiple of that, or is not read


UNITS = {
    spelling: Unit(symbol, kind, size)
    for kind, units in _DATA["units"].items()
    for symbol, (size, spellings) in units.items()
    for spelling in spellings.split()
}
LANGUAGES = {
    language: {spelling: word for word, spellings in groups.items() for spelling in spellings.split()}
    for language, groups in _DATA["words"].items()
}
SYNONYMS = {spelling: word for spellings in LANGUAGES.values() for spelling, word in spellings.items()}


def words(name: str) -> list[str]:
    """The words of a name, each in its standard spelling."""
    return [SYNONYMS.get(word, word) for word in fold(_BREAK.sub(" ", name)).split()]
