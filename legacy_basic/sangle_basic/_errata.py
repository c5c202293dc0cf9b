"""The misprints of the listing in the French text of 1992, and their readings. None changes the logic."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Erratum:
    """A misprint in the printed listing, its right reading, and the reason for that."""

    line: int
    misprint: str
    reading: str
    reason: str
    certain: bool = True  # False where the print does not settle it, and the reading is our choice


_DIGIT = "a letter stands for a digit; BASIC would silently use another variable"
_COLON = "the colon between two statements is lost"
_REMARK = "the apostrophe that starts a remark is lost"
_FLAG = "a bullet, not a minus sign: the program sets this flag as it stands"
_QUOTE = "two apostrophes for seconds, as in line 1490, were set as a quote that ends the string"
_COLUMNS = "tabs are lost; the columns are lined up"

ERRATA = (
    Erratum(1250, "(YIN)", "(Y/N)", "a letter stands for the slash, as line 1760 shows"),
    Erratum(1270, 'A$ "y"', 'A$ = "y"', "the equals sign is lost, as line 1780 shows"),
    Erratum(1280, "LPTI:", "LPT1:", "a letter stands for a digit in the printer's name"),
    Erratum(1280, "#l", "#1", "a letter stands for a digit in the file number that line 1290 uses"),
    Erratum(1300, "Hl(m)", "H1(m)", "a letter stands for a digit"),
    Erratum(1300, 'ZONE " SA', "ZONE    SA", "a stray quote at the line break ends the string"),
    Erratum(1300, " Latitude ", "   Latitude  ", _COLUMNS, certain=False),
    Erratum(1360, "', \")", "', '')", _QUOTE),
    Erratum(1420, "Hl", "H1", _DIGIT),
    Erratum(1430, "Hl", "H1", _DIGIT),
    Erratum(1430, "HO", "H0", _DIGIT),
    Erratum(1480, " ##.#", " " * 11 + "##.#", _COLUMNS, certain=False),
    Erratum(1490, " ####", " " * 10 + "####", _COLUMNS, certain=False),
    Erratum(1500, " ####.#", "   ####.#", _COLUMNS, certain=False),
    Erratum(1510, " ###.#", "  ###.#", _COLUMNS, certain=False),
    Erratum(1520, " ####", " " * 6 + "####", _COLUMNS, certain=False),
    Erratum(1530, " ####", " " * 6 + "####", _COLUMNS, certain=False),
    Erratum(1530, "Hl", "H1", _DIGIT),
    Erratum(1570, 'is"', 'is "', "without a space the next words run on: 'iszero'", certain=False),
    Erratum(1620, '," PRINT', ',": PRINT', _COLON),
    Erratum(1740, "'##\"", "'##''", _QUOTE),
    Erratum(1740, " #### ##, #", "  ####  ####", "H1's field is garbled; it is read as H0's", certain=False),
    Erratum(1740, "Hl", "H1", _DIGIT),
    Erratum(2190, "–3", "3", _FLAG),
    Erratum(2200, "–2", "2", _FLAG),
    Erratum(2210, "–1", "1", _FLAG),
    Erratum(2220, "–0", "0", _FLAG),
    Erratum(2230, "–1", "' -1", _REMARK),
    Erratum(2240, "-2", "' -2", _REMARK),
    Erratum(2250, "---", "'---", _REMARK),
    Erratum(2340, "EEMI", "EEM1", _DIGIT),
    Erratum(2340, "(EMI)", "(EM1)", _DIGIT),
    Erratum(2360, ") DEM", "): DEM", _COLON),
    Erratum(2360, "AMl", "AM1", _DIGIT),
    Erratum(2430, "\N{NO-BREAK SPACE}", " ", "a no-break space is no character of BASIC's"),
    Erratum(2470, "EO", "E0", _DIGIT),
    Erratum(2600, "El", "E1", _DIGIT),
    Erratum(2600, ") S1", "): S1", _COLON),
    Erratum(2610, "Sl", "S1", _DIGIT),
    Erratum(2660, "---", "' ---", _REMARK),
    Erratum(2670, '" IF', '": IF', _COLON),
    Erratum(2690, "SA IF", "SA: IF", _COLON),
    Erratum(2720, "SA (", "SA = (", "the equals sign is lost"),
    Erratum(2720, "–", "-", "a dash stands for the minus sign"),
    Erratum(2750, "---", "' ---", _REMARK),
    Erratum(2820, ") IF", "): IF", _COLON),
    Erratum(2860, "EM2 C$", "EM2: C$", _COLON),
    Erratum(2880, "---", "' ---", _REMARK),
    Erratum(3010, "SAO", "SA0", _DIGIT),
)


def _pattern(erratum: Erratum) -> re.Pattern[str]:
    """Any run of blanks matches a space. A lost apostrophe is looked for at the start of the line only."""
    if erratum.reason == _REMARK:
        return re.compile("^" + re.escape(erratum.misprint))
    return re.compile(r"\s+".join(map(re.escape, erratum.misprint.split(" "))))


def applicable(lines: dict[int, str]) -> tuple[Erratum, ...]:
    """The errata whose misprints stand in these lines."""
    return tuple(erratum for erratum in ERRATA if _pattern(erratum).search(lines.get(erratum.line, "")))


def mend(lines: dict[int, str], errata: tuple[Erratum, ...]) -> dict[int, str]:
    mended = dict(lines)
    for erratum in errata:
        mended[erratum.line] = _pattern(erratum).sub(erratum.reading, mended[erratum.line])
    return mended
