"""Latitudes and longitudes: signed or lettered, decimal or in degrees, minutes and seconds."""

import re
from dataclasses import dataclass

from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import tidy


@dataclass(frozen=True)
class _Axis:
    name: str
    limit_deg: int
    signs: dict[str, int]
    example: str


_LATITUDE = _Axis(
    "latitude", 90, {"n": 1, "north": 1, "nord": 1, "s": -1, "south": -1, "sud": -1}, "-33.5 or 33 30 0 S"
)
_LONGITUDE = _Axis(
    "longitude",
    180,
    {"e": 1, "east": 1, "est": 1, "w": -1, "west": -1, "o": -1, "ouest": -1},
    "-73.5 or 73 30 0 W",
)

_WORD = "|".join(sorted([*_LATITUDE.signs, *_LONGITUDE.signs], key=len, reverse=True))
_PART = r"[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+"
_DECIMAL = re.compile(rf"[+-]?(?:{_PART})(?:e[+-]?[0-9]+)?")
_DEGREE = r"(?:[°º˚]|deg|d)"
_MINUTE = r"(?:['′’‘´]|min|m)"
_SECOND = r"""(?:["″”“]|''|′′|’’|´´|sec)"""
_SEXAGESIMAL = re.compile(
    rf"""(?P<before>{_WORD})?\ ?(?P<sign>[+-])?\ ?
    (?P<d>{_PART})
    (?:(?:\ ?(?:{_DEGREE}|:)\ ?|-|\ -\ |\ )(?P<m>{_PART})
        (?:(?:\ ?(?:{_MINUTE}|:)\ ?|-|\ -\ |\ )(?P<s>{_PART})\ ?{_SECOND}?
        |\ ?{_MINUTE})?
    |\ ?{_DEGREE})?
    [ -]?(?P<after>{_WORD})?""",
    re.VERBOSE,
)
# 45N27 17 and 045N2717, as in the ITU's and the HCM Agreement's files.
_LETTER_INSIDE = re.compile(
    rf"([0-9]{{1,3}}) ?([nsewo]) ?([0-9]{{2}}) ?{_MINUTE}? ?([0-9]{{2}}(?:[.,][0-9]+)?){_SECOND}?"
)
# 452717N and 0733000W.
_PACKED = re.compile(r"([0-9]{2,3})([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?) ?([nsewo])")
# 4527.29N, as satellite receivers write degrees and minutes.
_PACKED_MINUTES = re.compile(r"([0-9]{2,3})([0-5][0-9][.,][0-9]+) ?([nsewo])")
_PADDED = re.compile(r"[nsewo]? ?[+-]?(0[0-9]{3,}(?:[.,][0-9]*)?) ?[nsewo]?")


def parse_latitude(text: str, *, carry: bool = False) -> float:
    """Degrees north. The ValueError names the text and the cause, and leaves the place to the caller.

    With `carry`, exactly 60 seconds are a minute, as careless rounding leaves them.
    """
    return _parse(text, _LATITUDE, carry)


def parse_longitude(text: str, *, carry: bool = False) -> float:
    """Degrees east, from -180 to 180. O stands for the French "ouest"."""
    return _parse(text, _LONGITUDE, carry)


def split_position(text: str) -> tuple[str, str]:
    """Two coordinates that are parted by a comma, semicolon, slash or space."""
    plain = " ".join(tidy(text).strip("()[]").split())
    for separator in (";", "/", ", ", ",", r"(?<=[NSns]) ", " ", r"(?<=[EWO]) ", r" (?=[NSEW])"):
        parts = re.split(separator, plain)
        if len(parts) == 2:
            return parts[0], parts[1]
    raise ValueError(
        f"{quoted(text)} is not a position: write LAT,LON as 45.5,-73.6 or, with decimal commas, 45,5;-73,6"
    )


def parse_position(text: str) -> tuple[float, float]:
    """A latitude and then a longitude."""
    latitude, longitude = split_position(text)
    return parse_latitude(latitude), parse_longitude(longitude)


def _parse(text: str, axis: _Axis, carry: bool) -> float:
    plain = " ".join(tidy(text).lstrip('"').split())
    if not plain:
        raise ValueError("the cell is empty")
    # In 45d30m10s the last letter is a unit. A capital S stays the hemisphere.
    plain = re.sub(r"(?<=m)( ?[0-9.,]+)s(?![a-z])", r"\1", plain).lower()
    try:
        padded = _PADDED.fullmatch(plain)
        if (
            padded
            and 0 < float(padded[1].replace(",", ".")) <= axis.limit_deg
            and not _PACKED.fullmatch(plain)
        ):
            raise ValueError(f"could be degrees, or degrees and minutes packed: write it as {axis.example}")
        if _DECIMAL.fullmatch(bare := plain.rstrip('"')) and not _LETTER_INSIDE.fullmatch(bare):
            value = float(bare.replace(",", "."))
        else:
            value = _sexagesimal(plain, axis, carry)
        if not abs(value) <= axis.limit_deg:
            raise ValueError(
                f"is not a {axis.name}: it must lie between -{axis.limit_deg} and {axis.limit_deg}"
            )
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None
    return value + 0.0  # no negative zero


def _sexagesimal(plain: str, axis: _Axis, carry: bool) -> float:
    if inside := _LETTER_INSIDE.fullmatch(plain):
        plain = "{0} {2} {3} {1}".format(*inside.groups())
    elif packed := _PACKED.fullmatch(plain) or _PACKED_MINUTES.fullmatch(plain):
        plain = " ".join(packed.groups())
    match = _SEXAGESIMAL.fullmatch(plain) or _SEXAGESIMAL.fullmatch(re.sub('(?<=[a-z])"$', "", plain))
    if not match or (match["before"] and match["after"]):
        raise ValueError(f"is not a {axis.name}: write it as {axis.example}")
    parts = [float(part.replace(",", ".")) for part in match.group("d", "m", "s") if part]
    if any(part % 1 and any(parts[i + 1 :]) for i, part in enumerate(parts)):
        raise ValueError("has a fraction before its last part")
    if any(part >= 60 for part in parts[1 : 2 if carry and parts[2:] == [60] else 3]):
        raise ValueError("has minutes or seconds of 60 or more")

    sign = -1 if match["sign"] == "-" else 1
    if letter := match["before"] or match["after"]:
        if letter not in axis.signs:
            raise ValueError(f"is not a {axis.name}: {letter.upper()} belongs to the other coordinate")
        if match["sign"] and sign != axis.signs[letter]:
            raise ValueError(
                f"has a conflict between the sign {match['sign']} and the letter {letter.upper()}"
            )
        sign = axis.signs[letter]
    return sign * sum(part / 60**i for i, part in enumerate(parts))
