"""What a column's name means, in English or French.

A name is taken apart into a unit, an end of the link, filler and the words that remain. Only a remainder in
the vocabulary is recognised: "Tx power (dBm)" and "Magnetic azimuth" are left alone, not half understood.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sangle_tools.tables.names import fold
from sangle_tools.tables.numbers import is_number
from sangle_tools.tables.vocabulary import SYNONYMS, UNITS


@dataclass(frozen=True)
class Meaning:
    """`role` is one of `roles.ROLES`, or one of the vague ones that the other columns may settle:
    "elevation?" (angle or ground), "altitude?" and "height amsl?" (antenna or ground), "height?" and
    "antenna height?" (above sea or above ground) and "power?" (perhaps the e.i.r.p.).
    """

    role: str
    far: bool = False
    unit: str | None = None
    part: str = "degrees"  # of a coordinate: also "minutes", "seconds" or "letter"
    letter: str = ""  # the hemisphere, where the name gives it: "Longitude (°W)"


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _by_word(**groups: str) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in words.split()}


_UNITS = {spelling: unit.symbol for spelling, unit in UNITS.items()}
_FAR = _words(
    "far rx receiver receive receiving rcv remote distant distante recepteur receptrice reception to b 2 "
    "destination dest arrivee correspondant opposite oppose opposee target other"
)
_NEAR = _words(
    "tx transmitter transmit transmitting emetteur emettrice emission near local from a 1 origin depart"
)
_FILLER = _words("de du des d l la le en in of the at par rapport au end extremite value valeur")
_SYNONYMS = SYNONYMS | _by_word(
    eirp="pire",
    power="puissance erp pwr",
    beam="faisceau pointing pointage main principal lobe path link boresight",
)
# Phrases that become one word before the rest is looked at.
_PHRASES = [
    (re.compile(rf"\b(?:{pattern})\b"), word)
    for pattern, word in (
        (r"e i r p|p i r e|puissance isotrope rayonnee equivalente", "eirp"),
        (r"(?:equivalent|effective) isotropic(?:ally)? radiated power", "eirp"),
        (r"above (?:mean )?sea(?: level)?|a ?m ?s ?l|a ?s ?l|msl|ngf", "amsl"),
        (r"(?:au dessus |par rapport )?(?:du |au )?(?:niveau (?:moyen )?)?(?:de |a )?(?:la )?mer", "amsl"),
        (r"(?:masl|mamsl)", "m amsl"),
        (r"above (?:the )?ground(?: level)?|a ?g ?l|(?:au dessus du|par rapport au|hors) sol", "agl"),
        (r"wgs ?84|nad ?83|decimal(?:es?)?|decimaux|dec|dd|dms", ""),
        (r"d b ?w|db w", "dbw"),
        (r"d b ?m|db m", "dbm"),
        *((rf"{prefix} hz", f"{prefix}hz") for prefix in "kmg"),
        (r"call ?sign|indicatif(?: d appel)?", "callsign"),
        (r"n s|e w|e o", "letter"),
    )
]
_PARTS = _by_word(
    degrees="d deg degs degree degrees degre degres",
    minutes="m min mins minute minutes mn",
    seconds="sec secs second seconds seconde secondes",
    letter="letter ns ew eo dir direction hemisphere hem hemi h ref",
)
_LETTERS = {
    "lat": _by_word(N="n north nord", S="s south sud"),
    "lon": _by_word(E="e east est", W="w o west ouest"),
}
_LENGTHS, _ANGLES = _words("m km ft"), _words("deg")
_FREQUENCIES, _POWERS = _words("Hz kHz MHz GHz"), _words("dBW dBm W kW mW")

# The role, the words it needs, the words it may also have, and its units. The first that fits is taken.
_VOCABULARY = [
    (role, _words(needed), _words(needed + " " + optional), units)
    for role, needed, optional, units in (
        ("azimuth", "azimuth", "antenna beam angle true vrai north nord geographique tn site", _ANGLES),
        ("elevation", "elevation angle", "antenna beam vertical site", _ANGLES),
        ("elevation", "elevation beam", "antenna", _ANGLES),
        ("elevation", "angle site", "antenna beam", _ANGLES),
        ("elevation", "angle vertical", "antenna beam", _ANGLES),
        ("elevation", "tilt", "antenna beam angle", _ANGLES),
        ("horizon", "horizon", "height altitude amsl", _LENGTHS),
        ("ground", "ground", "elevation altitude height level amsl site", _LENGTHS),
        ("ground", "site elevation", "amsl", _LENGTHS),
        ("ground", "site altitude", "amsl", _LENGTHS),
        ("mast", "agl", "antenna height mast", _LENGTHS),
        ("mast", "mast", "antenna height", _LENGTHS),
        ("mast", "antenna height ground", "", _LENGTHS),
        ("height", "antenna amsl", "height altitude elevation", _LENGTHS),
        ("height", "antenna altitude", "", _LENGTHS),
        ("altitude?", "altitude", "amsl", _LENGTHS),
        ("altitude?", "elevation amsl", "", _LENGTHS),
        ("height amsl?", "amsl", "height site", _LENGTHS),
        ("antenna height?", "antenna height", "", _LENGTHS),
        ("height?", "height", "", _LENGTHS),
        ("elevation?", "elevation", "antenna", _LENGTHS | _ANGLES),
        (
            "freq",
            "freq",
            "center centre central centrale carrier porteuse assigned assignee operating channel canal",
            _FREQUENCIES,
        ),
        ("eirp", "eirp", "power max maximum maximale antenna", _POWERS),
        ("power?", "power", "max maximum maximale output radiated rayonnee", _POWERS),
        ("name", "name", "site beam liaison", frozenset[str]()),
        ("name", "callsign", "", frozenset[str]()),
    )
]
_NAME_WORDS = _words(
    "site beam liaison id licence license authorisation authorization autorisation number no"
)


def _tokens(name: str) -> list[str]:
    name = re.sub(r"(?<![A-Za-z])mW(?![A-Za-z])", "milliwatt", name)
    name = re.sub(r"[kKMG]Hz|dB[Wm]|kW", lambda unit: f" {unit[0].lower()} ", name)
    name = re.sub(r"""[(\[ ](?:"|″|'')[)\]]?\s*$""", " sec", name)
    name = re.sub(r"[(\[ ]['′][)\]]?\s*$", " min", name)
    text = fold(re.sub(r"(?<=[a-zé])(?=[A-Z12])", " ", name))
    for phrase, word in _PHRASES:
        text = phrase.sub(word, text)
    return [_SYNONYMS.get(word, word) for word in text.split()]


def unit_in(name: str) -> str | None:
    """The unit that a name states, whether or not the name is recognised."""
    units = {_UNITS[word] for word in _tokens(name) if word in _UNITS}
    return units.pop() if len(units) == 1 else None


@lru_cache(maxsize=4_096)
def meaning_of(name: str) -> Meaning | None:
    if len(name) > 200:
        return None
    tokens = set(_tokens(name))
    far = bool(tokens & _FAR) and not tokens & (_NEAR - {"a"})
    if {"tx", "rx"} <= tokens or {"a", "b"} <= tokens:
        # "Azimuth A to B" belongs to the end that is named first.
        far = next(word for word in _tokens(name) if word in ("tx", "rx", "a", "b")) in ("rx", "b")
    tokens -= _FAR | _NEAR
    maybe_power = Meaning("power?", far) if tokens & {"eirp", "dbw"} else None
    for axis in ("lat", "lon"):
        if axis in tokens:
            return _coordinate(axis, tokens - {axis, "site", "antenna", "gps"}, far)
    units = {_UNITS[word] for word in tokens if word in _UNITS}
    words = tokens - _UNITS.keys() - _FILLER
    if len(units) > 1:
        return maybe_power
    unit = units.pop() if units else None
    if not words and unit in _FREQUENCIES:
        return Meaning("freq", far, unit)
    if words == {"site"} and unit == "deg":  # the French for an elevation angle
        return Meaning("elevation", far, unit)
    for role, needed, allowed, allowed_units in _VOCABULARY:
        if needed <= words <= allowed and (unit is None or unit in allowed_units):
            if role == "elevation?" and unit:
                role = "elevation" if unit == "deg" else "height" if "antenna" in words else "ground"
            return Meaning(role, far, unit)
    return Meaning("name", far) if words and words <= _NAME_WORDS and not unit else maybe_power


def _coordinate(axis: str, words: set[str], far: bool) -> Meaning | None:
    words = words - (_FILLER - {"d"})
    letters = {_LETTERS[axis][word] for word in words if word in _LETTERS[axis]}
    parts = {_PARTS.get(word) for word in words - _LETTERS[axis].keys()}
    if axis == "lon" and "s" in words:
        parts = {_PARTS.get(word) for word in words - {"s"}} | {"seconds"}
    if None in parts or len(letters) > 1:
        return None
    part = parts.pop() if len(parts) == 1 else None  # "Latitude (deg min sec)" is one cell
    return Meaning(axis, far, None, part or "degrees", letters.pop() if letters else "")


def meanings_of(header: Sequence[str], groups: Sequence[str] = ()) -> list[Meaning | None]:
    """The meaning of each name, helped by its neighbours and by any row of group names above."""
    meanings: list[Meaning | None] = []
    group = ""
    for i, name in enumerate(header):
        group = groups[i] if i < len(groups) and groups[i].strip() else group
        meaning = meaning_of(f"{group} {name}") if group and name.strip() else None
        if meaning is None or meaning.role == "power?":
            meaning = meaning_of(name) or meaning
        group_words = set(_tokens(group)) - _FILLER - {"site", "antenna"}
        if meaning and group_words and group_words <= _FAR:
            meaning = replace(meaning, far=True)
        before = meanings[-1] if meanings else None
        if before and before.role in ("lat", "lon"):
            bare = "".join(_tokens(name))
            if before.part == "minutes" and bare == "s":
                meaning = replace(before, part="seconds")
            elif meaning is None and _PARTS.get(bare, "degrees") != "degrees" and _follows(before, bare):
                meaning = replace(before, part=_PARTS[bare], letter="")
        meanings.append(meaning)
    # Beside lat_m, lat_s is the seconds and not "south".
    with_minutes = {m.far for m in meanings if m and (m.role, m.part) == ("lat", "minutes")}
    return [
        replace(m, part="seconds", letter="")
        if m and m.far in with_minutes and set(_tokens(name)) - _FAR - _NEAR == {"lat", "s"}
        else m
        for name, m in zip(header, meanings, strict=True)
    ]


def _follows(before: Meaning, word: str) -> bool:
    """Whether a column named only "Min", "Sec" or "N/S" continues the coordinate on its left."""
    if word in ("h", "ref", "dir", "direction"):  # these mean other things too
        return before.part == "seconds"
    return before.part != "letter" and before.part != _PARTS[word]


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names at least two things of a register, and is not data such as "AZ,F,33.4,112"."""
    roles = {meaning.role for cell in cells if any(map(str.isalpha, cell)) and (meaning := meaning_of(cell))}
    named = len(roles - {"name"})
    return named >= 2 and named > sum(map(is_number, cells))
