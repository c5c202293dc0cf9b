"""What a column's name means.

A name is taken apart into a unit, an end of the link, filler and the words that remain. Only a remainder that
words.toml lists is recognised: "Grid azimuth" is left alone, not half understood.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sangle_tools.screen.roles import ROLES, UNITS
from sangle_tools.screen.words import DATA, ENDS, FILLER, UNIT_WORDS, by_spelling, tokens, units_in, word_set
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns import vocabulary


@dataclass(frozen=True)
class Meaning:
    """`role` is one of `roles.ROLES`, or a vague one that ends in ? and that the other columns may settle."""

    role: str
    far: bool = False
    unit: str | None = None
    part: str = "degrees"  # of a coordinate: also "minutes", "seconds" or "letter"
    letter: str = ""  # the hemisphere, where the name gives it: "Longitude (°W)"


PARTS = by_spelling(
    {
        "degrees": "d dg " + " ".join(word for word, unit in UNIT_WORDS.items() if unit == "deg"),
        "minutes": "m min mins minute minutes mn mm",
        "seconds": "sec secs second seconds seconde secondes sc ss",
        "letter": "letter ns ew eo dir direction hemisphere h ref",
    }
)
LETTERS = {
    "lat": by_spelling({"N": "n north", "S": "s south sud sur sul zuid"}),
    "lon": by_spelling({"E": "e east est ost oost este", "W": "w o west ouest ovest oeste"}),
}
# The kinds of unit that each vague role may have.
VAGUE_KINDS = {
    "magnetic?": ("angle",),
    "azimuth?": ("angle",),
    "elevation?": ("angle", "length"),
    "lower freq?": ("frequency",),
    "power?": ("power",),
}
NAMES = [
    (role, word_set(needed), word_set(f"{needed} {optional}")) for role, needed, optional in DATA["names"]
]

_LABELS = word_set(DATA["labels"])
_DEGREES = r"(?:d{1,3}|g{1,3}|deg\w*|grad\w*|°)"
_NOTATIONS = {
    "degminsec": rf"{_DEGREES}[.,](?:mm|min\w*?)[.,]?(?:s+|se[ck]\w*)",
    "degmin": rf"{_DEGREES}[.,](?:m+|min\w*)",
    "ddmmss": r"(?:d{2,3}|g{2,3})mmss(?:[.,]s+)?",
    "ddmm": r"(?:d{2,3}|g{2,3})mm(?:[.,]m+)?",
}
_PER = re.compile(
    r"(?:/|(?<![a-z])(?:per|pro|par|por|na))[ _]*([0-9]*[.,]?[0-9]+)?[ _]*([kmg]?hz)", re.IGNORECASE
)
_UPWARDS = re.compile(
    r"(?:\+|\bpos\w*)\W*(?:is )?up|(?:[(,/ ][-−]|\bneg\w*)\W*(?:is )?down|up\w*\W*(?:\+|pos)"
)


def notation_in(name: str) -> tuple[str | None, str]:
    """The notation that a coordinate's name states, as in "Latitude (deg.min)", and the rest of the name."""
    for notation, pattern in _NOTATIONS.items():
        rest, found = re.subn(rf"(?<![^\W_]){pattern}(?![^\W_])", " ", name, flags=re.IGNORECASE)
        if found:
            return notation, rest
    return None, name


def density_in(name: str) -> tuple[float | None, str]:
    """The width in Hz of a density such as dBW/4kHz, or NaN if unsaid, and the rest of the name."""
    if per := _PER.search(name):
        width_hz = float((per[1] or "1").replace(",", ".")) * vocabulary.UNITS[per[2].lower()].size
        return width_hz or float("nan"), name.replace(per[0], " ")
    has_width = units_in(name) & UNITS["frequency"].keys() and not re.search(r"\d", name)
    return float("nan") if has_width or "density" in tokens(name) else None, name


def says_upwards(name: str) -> bool:
    """Whether a name that speaks of "down" does so only to explain the minus sign: "Tilt (+up, -down)"."""
    return bool(_UPWARDS.search(name.lower()))


def is_far(name: str) -> bool:
    """A site's own mark counts before Tx and Rx. "Azimuth A to B" belongs to the end that is named first."""
    words = tokens(name)
    for near, far in (("a", "b"), ("1", "2"), ("tx", "rx"), ("near", "far")):
        if near in words and far in words:
            return words.index(far) < words.index(near)
    if {"near", "1"} & set(words):
        return False
    return bool({"b", "2"} & set(words)) or (bool({"far", "rx"} & set(words)) and not _is_towards(name))


def _is_towards(name: str) -> bool:
    """ "Azimuth to receiver" is the near end's."""
    return bool(re.search(r"(?i)^\W*(azimuth|bearing|elevation|tilt)\b.*\bto\b", name.replace("_", " ")))


@lru_cache(maxsize=4_096)
def meaning_of(name: str) -> Meaning | None:
    every, far = set(tokens(name)), is_far(name) and not _is_towards(name)
    words = every - ENDS
    if {"lat", "lon"} <= words:
        order = "".join(word for word in tokens(name) if word in ("lat", "lon"))
        plain = words <= {"lat", "lon", "position", "site", "gps", "deg", *FILLER}
        return Meaning("position", far, order) if plain and order in UNITS["position"] else None
    if axes := words & {"lat", "lon"}:
        notation, rest = notation_in(name)
        return _coordinate(axes.pop(), set(tokens(rest)) - ENDS, far, notation)
    units = units_in(name)
    words -= {*UNIT_WORDS, *FILLER}
    if "rx" in every and (units & UNITS["power"].keys() or "power" in words) and not words & {"eirp", "erp"}:
        return None  # a received level
    if "rx" in every and every & {"a", "b", "far", "near"} and "freq" in words:
        return None
    is_power = bool(words & {"eirp", "erp"} or "dBW" in units)
    if (is_power or units & UNITS["power"].keys()) and density_in(name)[0] is not None:
        return Meaning("density?", far)
    maybe_power = Meaning("maybe power?", far) if is_power else None
    if len(units) > 1:
        return maybe_power
    unit = units.pop() if units else None
    if not words and unit in UNITS["frequency"]:
        return Meaning("freq", far, unit)
    if words == {"site"} and unit == "deg":  # the French for an elevation angle
        return Meaning("elevation", far, unit)
    if says_upwards(name):
        words -= {"up", "down", "positive", "negative", "pos", "neg", "is"}
    for role, needed, allowed in NAMES:
        kinds = (ROLES[role].kind,) if role in ROLES else VAGUE_KINDS.get(role, ("length",))
        if needed <= words <= allowed and (unit is None or any(unit in UNITS[kind] for kind in kinds)):
            if not unit and words <= {"antenna", "centre", "direction", "support"}:
                break  # each of these words is other things too
            if role == "elevation?" and unit:
                role = "elevation" if unit in UNITS["angle"] else "height" if "antenna" in words else "ground"
            return Meaning("tx_power" if role == "power?" and _is_transmitter(every) else role, far, unit)
    return Meaning("name", far) if words and words <= _LABELS and not unit else maybe_power


def _is_transmitter(words: set[str]) -> bool:
    return "tx" in words and "radiated" not in words


def _coordinate(axis: str, words: set[str], far: bool, unit: str | None) -> Meaning | None:
    words = words - (FILLER - {"d"}) - {axis, "site", "antenna", "gps", "geographic", "position"}
    if angles := {word for word in words if UNIT_WORDS.get(word) in ("gon", "rad")}:
        unit, words = UNIT_WORDS[min(angles)], words - angles
    letters = {LETTERS[axis][word] for word in words if word in LETTERS[axis]}
    parts = {PARTS.get(word) for word in words - LETTERS[axis].keys()}
    if axis == "lon" and "s" in words:
        parts = {PARTS.get(word) for word in words - {"s"}} | {"seconds"}
    if None in parts or len(letters) > 1:
        return None
    part = parts.pop() if len(parts) == 1 else None  # "Latitude (deg min sec)" is one cell
    return Meaning(axis, far, unit, part or "degrees", letters.pop() if letters else "")


def meanings_of(header: Sequence[str], groups: Sequence[str] = ()) -> list[Meaning | None]:
    """The meaning of each name, helped by its neighbours and by the heading over it."""
    meanings: list[Meaning | None] = []
    has_initials = any(re.search(r"(?i)[(\[][ds][)\]]", name) for name in header)
    for i, name in enumerate(header):
        group = groups[i] if i < len(groups) else ""
        meaning = meaning_of(f"{group} {name}") if group and name.strip() else None
        if meaning is None or meaning.role == "maybe power?":
            meaning = meaning_of(name) or meaning
        if meaning and group and set(tokens(group)) - FILLER - {"site", "antenna"} <= ENDS and is_far(group):
            meaning = replace(meaning, far=True)
        if meaning and meaning.part == "minutes" and re.search(r"[(\[]m[)\]]", name) and not has_initials:
            meaning = None  # "Länge (m)" is a length
        before = meanings[-1] if meanings else None
        if before and before.role in ("lat", "lon"):
            bare = "".join(tokens(name))
            if before.part == "minutes" and bare == "s":
                meaning = replace(before, part="seconds")
            elif meaning is None and PARTS.get(bare, "degrees") != "degrees" and _follows(before, bare):
                meaning = replace(before, part=PARTS[bare], letter="")
        meanings.append(meaning)
    # Beside lat_m, lat_s is the seconds and not "south".
    with_minutes = {m.far for m in meanings if m and (m.role, m.part) == ("lat", "minutes")}
    return [
        replace(m, part="seconds", letter="")
        if m and m.far in with_minutes and set(tokens(name)) - ENDS == {"lat", "s"}
        else m
        for name, m in zip(header, meanings, strict=True)
    ]


def _follows(before: Meaning, word: str) -> bool:
    """Whether a column named only "Min", "Sec" or "N/S" continues the coordinate on its left."""
    if word in ("h", "ref", "dir", "direction"):  # these mean other things too
        return before.part == "seconds"
    return before.part != "letter" and before.part != PARTS[word]


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names at least two things of a register, and is not data such as "AZ,F,33.4,112"."""
    texts = [cell for cell in cells if any(map(str.isalpha, cell)) and not cell.lstrip("+- ")[:1].isdigit()]
    # A unit alone may head a column, but it may also fill one.
    roles = {meaning.role for cell in texts if (meaning := meaning_of(cell))} - {"name", "maybe power?"}
    return len(roles) >= 2 and len(roles) > sum(map(is_number, cells))
