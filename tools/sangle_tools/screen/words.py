"""A name or a cell as standard words, whatever its language. The words are in words.toml."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.columns import vocabulary

DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def by_spelling(groups: dict[str, str]) -> dict[str, str]:
    return {spelling: key for key, spellings in groups.items() for spelling in spellings.split()}


FILLER, HARMLESS, OTHER_THINGS = (word_set(DATA[key]) for key in ("filler", "harmless", "other_things"))
ENDS = word_set("near far tx rx a b 1 2")
VALUES = {kind: by_spelling(groups) for kind, groups in DATA["values"].items()}
UNIT_WORDS = {
    spelling: "percent" if unit.symbol == "%" else unit.symbol for spelling, unit in vocabulary.UNITS.items()
} | by_spelling(DATA["units"])

_LANGUAGES = {
    language: by_spelling(vocabulary._DATA["words"].get(language, {})) | by_spelling(groups)
    for language, groups in DATA["words"].items()
}
_SYNONYMS = vocabulary.PLAIN._synonyms | {
    key: word for one in _LANGUAGES.values() for key, word in one.items()
}
KNOWN = {
    *" ".join(_SYNONYMS.values()).split(),
    *" ".join(word for _, *words in DATA["names"] for word in words).split(),
    *word_set("grid south zenith relative mechanical electrical offset correction"),
}
_PHRASES = [(re.compile(rf"\b(?:{pattern})\b"), word) for pattern, word in DATA["phrases"].items()]
_STEMS = {word: _SYNONYMS.get(word, word) for word in (*KNOWN, *_SYNONYMS) if len(word) > 3}
_LONGEST_NAME = 200


@lru_cache(maxsize=4_096)
def tokens(name: str) -> tuple[str, ...]:
    return tuple(" ".join(map(_standard, _spellings(name))).split())


def _spellings(name: str) -> list[str]:
    if len(name) > _LONGEST_NAME:
        return ["..."]
    name = re.sub(r"(?<![A-Za-z])mW(?![A-Za-z])", "milliwatt", name)
    name = re.sub(r"[kKMG]Hz|dB[Wmid]?(?![a-zμµ])|kW", lambda unit: f" {unit[0].lower()} ", name)
    name = re.sub(r"""[(\[ ](?:"|″|'')[)\]]?\s*$""", " sec", name)
    name = re.sub(r"[(\[ ]['′][)\]]?\s*$", " min", name)
    text = fold(re.sub(r"(?<=[a-zé])(?=[A-Z12])|(?<=[A-Z]{2})(?=[12]\b)|(?<=\d)(?=(?i:[kmg]?hz))", " ", name))
    text = re.sub(r"\b([xy])(?=start|end)", r"\1 ", text)
    for phrase, word in _PHRASES:
        text = phrase.sub(word, text)
    return text.split()


def _standard(word: str) -> str:
    if word in _SYNONYMS:
        return _SYNONYMS[word]
    if word in KNOWN or word in UNIT_WORDS or word in OTHER_THINGS:
        return word
    if re.match("ma[gk]n(?!it)", word):  # the same root in most languages
        return "magnetic"
    return " ".join(_STEMS[stem] for stem in _stems(word)) or word


@lru_cache(maxsize=4_096)
def _stems(word: str) -> tuple[str, ...]:
    """The known words that make up a compound such as "antennenhohe", or none."""
    if word in _STEMS:
        return (word,)
    for cut in range(len(word) - 4, 3, -1):
        if word[:cut] in _STEMS:
            for joint in ("", "n", "s", "en"):
                if word.startswith(joint, cut) and (rest := _stems(word[cut + len(joint) :])):
                    return word[:cut], *rest
    return ()


def language_of(names: Iterable[str]) -> str:
    """The language, other than English, that most words of a header are in. Empty if there is none."""
    spellings = [part for name in names for word in _spellings(name) for part in _stems(word) or (word,)]
    counts = Counter(
        language
        for word in spellings
        for language, words in _LANGUAGES.items()
        if word in words and language != "en" and len(word) > 2 and word != "grad"
    )
    return counts.most_common(1)[0][0] if counts else ""


def units_in(name: str) -> set[str]:
    return {UNIT_WORDS[word] for word in tokens(name) if word in UNIT_WORDS}


@lru_cache(maxsize=4_096)
def unit_of(cell: str, kind: str) -> str | None:
    """The unit that a cell names. K, M and G alone are units of frequency."""
    if kind == "frequency" and (prefix := cell.strip().upper()) in ("K", "M", "G"):
        return {"K": "kHz", "M": "MHz", "G": "GHz"}[prefix]
    if cell.strip() == "mw":
        return "mW"
    words = tokens(cell)
    return UNIT_WORDS.get(words[0]) if len(words) == 1 else None


def key_of(cell: str) -> str:
    """A cell as `VALUES` spells it: "E.R.P." gives "erp"."""
    return fold(cell[:_LONGEST_NAME]).replace(" ", "")
