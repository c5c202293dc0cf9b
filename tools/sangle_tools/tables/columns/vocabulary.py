"""The words and units of column names. Those of every table are in vocabulary.toml; a reader adds its own."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sangle_tools.tables.cells.names import fold

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_LONGEST_NAME = 200
_SHORTEST_CUT = 5  # letters
_JOINT = re.compile(r"(?<=[a-zé])(?=[A-Z])|(?<=[A-Za-z]{2})(?=[0-9])|(?<=[0-9])(?=[A-Za-z]{2})")


class Unit(NamedTuple):
    symbol: str
    kind: str
    size: float  # in m, degrees, Hz, W or wholes; NaN if it is no multiple of that, or is not read


def by_spelling(groups: Mapping[str, str]) -> dict[str, str]:
    return {spelling: key for key, spellings in groups.items() for spelling in spellings.split()}


UNITS = {
    spelling: Unit(symbol, kind, size)
    for kind, units in _DATA["units"].items()
    for symbol, (size, spellings) in units.items()
    for spelling in spellings.split()
}
_FIRST_SPELLINGS: dict[str, str] = {unit.symbol: spelling for spelling, unit in reversed(UNITS.items())}


class Vocabulary:
    """Turns a name into standard words, whatever its language.

    `words` maps a language to each standard word's other spellings. `symbols` and `phrases` map regular
    expressions to what replaces them: in the name as it is written, and after `fold`. A name may hold the
    `harmless` words with no change of meaning, while one of the `other_things` makes it no name of ours.
    """

    def __init__(
        self,
        *,
        words: Mapping[str, Mapping[str, str]] | None = None,
        symbols: Mapping[str, str] | None = None,
        phrases: Mapping[str, str] | None = None,
        harmless: str = "",
        other_things: str = "",
    ) -> None:
        own = words or {}
        self._languages = {
            language: by_spelling(_DATA["words"].get(language, {})) | by_spelling(own.get(language, {}))
            for language in _DATA["words"] | own
        }
        self._synonyms = {key: word for one in self._languages.values() for key, word in one.items()}
        self._symbols = [
            (re.compile(key), text) for key, text in ({**(symbols or {})} | _DATA["symbols"]).items()
        ]
        self._phrases = [(re.compile(rf"\b(?:{key})\b"), text) for key, text in (phrases or {}).items()]
        self.harmless = frozenset(f"{_DATA['harmless']} {harmless}".split())
        self.other_things = frozenset(other_things.split())
        self.known = frozenset(" ".join(self._synonyms.values()).split()) | self.other_things
        self._stems = {word for word in (*self.known, *self._synonyms) if len(word) > 3}
        self.words = lru_cache(maxsize=4_096)(self._words)
        self._parts = lru_cache(maxsize=4_096)(lambda word: self._compound(word) or self._in_full(word))

    def _words(self, name: str) -> tuple[str, ...]:
        return tuple(" ".join(map(self.standard, self._spellings(name))).split())

    def standard(self, word: str) -> str:
        if word in UNITS and word not in self._synonyms and UNITS[word].symbol != "other":
            return _FIRST_SPELLINGS[UNITS[word].symbol]
        return self._synonyms.get(word, word)

    def _spellings(self, name: str) -> list[str]:
        if len(name) > _LONGEST_NAME:
            return ["..."]
        for symbol, text in self._symbols:
            name = symbol.sub(text, name)
        name = fold(_JOINT.sub(" ", name))
        for phrase, text in self._phrases:
            name = phrase.sub(text, name)
        return [part for word in name.split() for part in (word not in UNITS and self._parts(word)) or [word]]

    def _compound(self, word: str) -> tuple[str, ...]:
        """The known words that make up one such as "antennenhohe", or none."""
        if word in self._stems:
            return (word,)
        for cut in range(len(word) - 4, 3, -1):
            for joint in ("", "n", "s", "en") if word[:cut] in self._stems else ():
                if word.startswith(joint, cut) and (rest := self._parts(word[cut + len(joint) :])):
                    return word[:cut], *rest
        return ()

    def _in_full(self, word: str) -> tuple[str, ...]:
        """The known word that one such as "puiss" is cut short from, if all that begin so mean the same."""
        if len(word) < _SHORTEST_CUT or word in self.harmless:
            return ()
        whole = sorted(stem for stem in self._stems if stem.startswith(word))
        return tuple(whole[:1]) if len({*map(self.standard, whole)}) == 1 else ()

    def language_of(self, names: Iterable[str]) -> str:
        """The language, other than English, that most words of a header are in. Empty if there is none."""
        counts = Counter(
            language
            for name in names
            for word in self._spellings(name)
            for language, spellings in self._languages.items()
            if word in spellings and language != "en" and len(word) > 2 and word != "grad"
        )
        return counts.most_common(1)[0][0] if counts else ""


PLAIN = Vocabulary()


def words(name: str) -> list[str]:
    """The words of a name, each in its standard spelling."""
    return list(PLAIN.words(name))
