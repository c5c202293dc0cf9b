"""What a file declares of its heights, whatever its format: their unit, datum, spacing and voids."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, VOID_MARKERS
from sangle.terrain._grid import Flags, Grid, Indices
from sangle.terrain._notes import Assumption, assumed, doubted
from sangle.terrain.formats._crs import System
from sangle.terrain.formats._gdal import ASCII_GRID, NotHeights

# By name: the size in metres, and the spellings.
_UNITS = {
    "US survey feet": (1200 / 3937, r"(?:us )?survey (?:foot|feet|ft)|us (?:foot|feet|ft)|(?:foot|ft) ?us"),
    "feet": (0.3048, r"(?:international )?(?:foot|feet)|ft(?:a?m?sl)?|pieds?|fuss"),
    "metres": (1.0, r"m(?:asl|amsl|aod|ahd|nap|ngf|nhn|oh|slm|snm|npm)?|met(?:er|re|ro)s?|metri"),
    "decimetres": (0.1, r"dm|decimet(?:er|re)s?"),
    "centimetres": (0.01, r"cm|centimet(?:er|re)s?"),
    "millimetres": (0.001, r"millimet(?:er|re)s?"),
}
_UNIT = "(?:{})\\b".format("|".join(f"({spellings})" for _, spellings in _UNITS.values()))
_HEIGHT_WORD = r"\b(?:elev|elevations?|heights?|altitudes?|z|dem|dtm|dsm|mnt|terrain)\b"
# In prose a unit follows a cue. "10 ft DEM" gives the size of a pixel, and "Foot Hills" nothing.
_UNIT_IN_PROSE = re.compile(rf"(?:{_HEIGHT_WORD}|\bin|\ben|\bunits?|\() {_UNIT}")
_NO_LENGTH = re.compile(r"[/^*²³]|\bper\b|[a-z] ?-\d\b|^m\d", re.IGNORECASE)  # m/s, m s-1, m2
_SEA_LEVEL = re.compile(r"(?<![a-z.])m\. ?s\. ?l\b", re.IGNORECASE)
_NO_UNIT = ("", "msl", "unknown", "unspecified", "none")
_ELLIPSOID = re.compile(
    r"\b(ellipsoidal|(?:above|over) (?:the )?(?:\w+ ){0,2}ellipsoid|ellipsoid heights?|hae)\b"
)
_GEOID = re.compile(r"\b(geoid|orthometric|sea level|a?msl|egm ?\d+)\b")

# The items of a header that say what a band holds, and what they may say.
_TELLING_TAGS = (
    *("datatype", "representationtype", "layer_type", "bandname", "long_name", "standard_name"),
    *("description", "title", "tifftag_imagedescription"),
)
_VERTICAL = r"(?:z|vert|vertical|elev|elevation|height)_?"
_UNIT_TAG = re.compile(rf"({_VERTICAL})?units?(?:_?type|_?name)?")
_DATUM_TAG = re.compile(rf"{_VERTICAL}(?:datum|reference|type)")
_OTHER_WORDS = re.compile(
    r"\b(thematic|land ?cover|land ?use|clutter|class(es|ification)?|categor\w+|mask|quality|hillshade|"
    r"shaded relief|slope|aspect|amplitude|coherence|errors?|uncertainty|canopy|population|geoid)\b"
)
COARSE_M = 250  # a grid of 6″ moves the mean loss by under 2 dB, as the choice of the step does
ABOVE_ELLIPSOID = "{file} gives heights above the ellipsoid, which lies up to 110 m from sea level."
_DEEPEST_SEA_M = -11_000
_SPIKE_M = 1000  # and twice the spacing: no ground stands so far above, or below, all that is beside it
_BESIDE = ((-1, 0), (1, 0), (0, -1), (0, 1))
_INLAND_M = 100
_FEW = 0.01


@dataclass(frozen=True)
class Declared:
    spacing_m: float
    """The longer side of a pixel."""
    unit: str | None = None
    unit_source: str = ""
    other_unit: str | None = None
    """One that a weaker part of the header states."""
    is_ellipsoidal: bool = False
    scale: float = 1
    offset: float = 0
    nodata: float | None = None

    @property
    def unit_m(self) -> float:
        return _UNITS[self.unit or "metres"][0]

    def in_words(self, label: str) -> str:
        unit = f"in {self.unit} by {self.unit_source}" if self.unit else "taken as metres for lack of a unit"
        datum = "above the ellipsoid" if self.is_ellipsoidal else "taken as above sea level"
        return f"{label} on a grid of {float(f'{self.spacing_m:.2g}'):,g} m, {unit}, {datum}."

    def notes(self, file: str) -> Iterator[Assumption]:
        if self.other_unit:
            yield doubted(
                "{file} was read in {unit}, by {source}, but it also states {other}.",
                **{"file": file, "unit": self.unit, "source": self.unit_source, "other": self.other_unit},
            )
        if self.spacing_m > COARSE_M:
            yield doubted(
                "{file} has a grid of {spacing_m:,.0f} m, too coarse for steps of 100 m. It smooths away "
                "ridges and valleys, which can move a loss by tens of decibels.",
                file=file,
                spacing_m=self.spacing_m,
            )
        if self.is_ellipsoidal:
            yield assumed(ABOVE_ELLIPSOID, file=file)


def same_unit(first: str | None, second: str | None) -> bool:
    """The two feet differ by 2 mm in a kilometre."""
    return abs(_UNITS[first or "metres"][0] / _UNITS[second or "metres"][0] - 1) < 1e-5


def _plain(text: str) -> str:
    """In lower case, with spaces for all punctuation but an opening bracket."""
    text = _SEA_LEVEL.sub(" msl ", text).lower().replace("è", "e").replace("ß", "ss")
    return " ".join(re.sub(r"[^\w(]|_", " ", re.sub(r"[(\[]", " ( ", text)).split())


def _named(match: re.Match[str]) -> str:
    return next(name for name, text in zip(_UNITS, match.groups(), strict=True) if text)


def _unit_of(text: str) -> str | None:
    """Of an item that gives a unit, perhaps with its datum: "m NAP", "US_survey_foot", "NAVD88 (ft)"."""
    match = re.search(rf"\b{_UNIT}", _plain(text))
    return _named(match) if match and not _NO_LENGTH.search(text) else None


def _unit_in_prose(text: str) -> str | None:
    units = set(map(_named, _UNIT_IN_PROSE.finditer(text)))
    return units.pop() if len(units) == 1 and not re.search(rf"\b(?:to|into) {_UNIT}", text) else None


def _unit_in_prj(path: Path) -> str | None:
    """Esri's older form has a line such as "Zunits FEET", or the number of units in a metre."""
    for prj in filter(Path.is_file, map(path.with_suffix, (".prj", ".PRJ"))):
        with prj.open(encoding="latin-1") as file:
            if said := re.search(r"(?im)^\s*zunits[ \t]+(\S+)", file.read(10_000)):
                with suppress(ValueError):
                    per_m = float(said[1])
                    return next((name for name, (m, _) in _UNITS.items() if abs(m * per_m - 1) < 1e-3), None)
                return _unit_of(said[1])
    return None


def _other_content(dataset: Any, phrases: list[str]) -> str:
    """What the header gives as a sign that the values are not heights."""
    kinds = [(re.search(_HEIGHT_WORD, phrase), _OTHER_WORDS.search(phrase)) for phrase in phrases]
    # Some programs mark any grid of whole numbers as thematic, so a sign of heights counts for more.
    if any(heights and not other for heights, other in kinds):
        return ""
    if words := [other[0] for heights, other in kinds if other and not heights]:
        return f"describes itself as {words[0]!r}"
    if int(dataset.tags(1, "IMAGE_STRUCTURE").get("NBITS", 8)) < 8:
        return "has fewer than 8 bits to a pixel"
    with suppress(ValueError):
        if dataset.colormap(1) and dataset.dtypes[0] == "uint8":
            return "has a table of colours"
    return ""


def declared_by(path: Path, dataset: Any, system: System | None) -> Declared:
    """From a raster's header. Raises `NotHeights` if that says that it holds something else."""
    tags = {key.lower().rpartition("#")[2]: text for key, text in (dataset.tags() | dataset.tags(1)).items()}
    band = dataset.units[0] or ""
    if _unit_of(band) is None and _plain(band) not in _NO_UNIT:
        raise NotHeights(f"{path} gives its values in {band.strip()!r}, not in metres or feet.")
    phrases = [_plain(text) for text in (dataset.descriptions[0], *map(tags.get, _TELLING_TAGS)) if text]
    unit_tags = sorted((not match[1], key) for key in tags if (match := _UNIT_TAG.fullmatch(key)))
    axis_m = system.height_unit_m if system else None
    stated = [
        (_unit_of(band), "its band"),
        *((_unit_of(tags[key]), f"its tag {key}") for _, key in unit_tags),
        *(
            (name, "its coordinate system")
            for name, (m, _) in _UNITS.items()
            if abs(m - (axis_m or 0)) < 1e-9
        ),
        (_unit_in_prj(path) if dataset.driver == ASCII_GRID else None, "its .prj file"),
    ]
    if not any(unit for unit, _ in stated) and (sign := _other_content(dataset, phrases)):
        raise NotHeights(f"{path} {sign}, so it does not hold heights.")
    stated += [(_unit_in_prose(phrase), "its description") for phrase in phrases]
    (unit, source), *weaker = [pair for pair in stated if pair[0]] or [(None, "")]
    datums = [_plain(text) for key, text in tags.items() if _DATUM_TAG.fullmatch(key)]
    return Declared(
        spacing_m=system.spacing_m(dataset.transform, dataset.shape) if system else 0,
        unit=unit,
        unit_source=source,
        other_unit=next((other for other, _ in weaker if not same_unit(unit, other)), None),
        is_ellipsoidal=bool(system and system.is_ellipsoidal)
        or any("ellipsoid" in text for text in (*datums, _plain(band)))
        or any(_ELLIPSOID.search(text) and not _GEOID.search(text) for text in phrases),
        scale=dataset.scales[0],
        offset=dataset.offsets[0],
        nodata=dataset.nodata,
    )


def are_markers(stored: Grid, height_m: Grid) -> Flags:
    """Files often use these numbers for a void without saying so. In some units one may be a height."""
    return np.isin(stored, VOID_MARKERS) & ((height_m < LOWEST_HEIGHT_M) | (height_m > HIGHEST_HEIGHT_M))


def undeclared_voids(stored: Grid, height_m: Grid, spacing_m: float) -> Flags | None:
    """The samples that cannot be ground: markers, a few that are past all limits, and lone spikes.

    Blended with their neighbours they would pass for hills. None if there can be none.
    """
    least_m, most_m = (float(end.reduce(height_m, axis=None)) for end in (np.fmin, np.fmax))
    spike_m = _SPIKE_M + 2 * spacing_m
    if not (most_m - least_m > spike_m or least_m < LOWEST_HEIGHT_M or most_m > HIGHEST_HEIGHT_M):
        return None
    void = (height_m < LOWEST_HEIGHT_M) | (height_m > HIGHEST_HEIGHT_M)
    odd = np.flatnonzero(void)
    odd_m = height_m.flat[odd]
    marker = are_markers(stored.flat[odd], odd_m)
    wild = ~marker & ((odd_m < _DEEPEST_SEA_M) | (odd_m > HIGHEST_HEIGHT_M))
    # Many of them show a file that does not hold metres, which is refused where a path meets one.
    void.flat[odd] = marker | (wild & (wild.sum() <= _FEW * void.size))
    if min(void.shape) > 1:
        void[_spikes(height_m, spike_m)] = True
    return void


def _spikes(height_m: Grid, spike_m: float) -> tuple[Indices, Indices]:
    """The rows and columns of samples that stand so far above, or below, all four of their neighbours."""
    rise_m = np.subtract(height_m[:, 1:], height_m[:, :-1], dtype=np.float32)
    steep = np.abs(rise_m, out=rise_m) > spike_m
    row, column = np.divmod(np.flatnonzero(steep), steep.shape[1])
    row, column = np.append(row, row[column == 0]), np.append(column + 1, column[column == 0])
    last = np.array(height_m.shape)[:, None] - 1
    # At an edge, the neighbour on the other side stands in.
    beside = (last - np.abs(last - np.abs([row + down, column + across])) for down, across in _BESIDE)
    middle_m, beside_m = height_m[row, column], np.array([height_m[tuple(at)] for at in beside], float)
    spike = middle_m > np.maximum(beside_m.max(axis=0), 0) + spike_m  # an islet may stand over a deep sea
    spike |= (middle_m < beside_m.min(axis=0) - spike_m) & (beside_m.min(axis=0) > _INLAND_M)
    return row[spike], column[spike]
