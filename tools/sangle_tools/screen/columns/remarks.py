"""Text that may say what no name does: a title such as "Bearings are magnetic", or a row's remark."""

import re
from functools import partial

import numpy as np

from sangle_tools.screen.columns.coordinates import sign_of
from sangle_tools.screen.columns.header import Header
from sangle_tools.screen.columns.words import OTHER_THINGS, VALUES, WORDS, has, key_of, unit_of
from sangle_tools.screen.layouts.layout import Field, Rival, Watch
from sangle_tools.screen.layouts.roles import POWERS, UNITS
from sangle_tools.support import notes
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.columns.description import Column

# How a remark speaks of each word that may not have been applied.
_REMARKS = {
    "erp": r"\be\.?r\.?p\b",
    "magnetic": r"\bmagn[eé]t|\bcompass",
    "down": r"\bdown.?tilt|\btilt\w* down",
    "south": r"\blat\w*\W+(?:\w+\W+){0,3}south|southern hemisphere",
    "azimuth": r"\b(?:azimut\w*|bearing|tilt\w*|re-?(?:point|aim|align)\w*|pann?ed)\b\D{0,20}\d{1,3}\b"
    r"(?![-/.]\d+[-/.])",  # which would be a date
    "gain": r"\b(?:boost|ampli|atpc|add|plus|higher|more)\w*\D{0,30}\d[\d.,]{0,5} ?db\b"
    r"|db (?:boost|ampli|higher|more)",
    "freq": r"\b(?:retuned|moved to|also (?:on|at)|now (?:on|at)|second \w+)\D{0,20}[\d.,]+ ?[mg]hz",
    "ft": r"\bin f(?:ee)?t\b",
    "dbd": r"\bdbd\b",
    "dbw": r"\bin dbw\b",
    "density": r"(?:\b(?:per|par|pro) |db[wm] ?/) ?[\d.,]* ?[km]?hz\b",
}
_CONVENTIONS = "south grid zenith relative percent mil mils mrad atpc density per minutes"
_POWER = re.compile(r"(?<![-−\w.,])(\d{1,6}(?:[.,]\d+)?) ?(dBW|dBm|kW|W)\b")


def _unapplied(header: Header) -> list[str]:
    """The words that would change a used column if they were said of it."""
    fields, is_aimed = header.near.fields, header.is_two_ended
    units = {str(place.unit).lower() for place in fields.values()}
    applied = {
        "magnetic": is_aimed or fields["azimuth"].magnetic,
        "down": is_aimed or fields["elevation"].downwards,
        "erp": "eirp" not in fields or "erp" in fields or "eirp_kind" in fields,
        "agl": "mast" in fields,
        "density": all(place.per_hz for role, place in fields.items() if role in POWERS),
        **{unit: unit in units for unit in ("gon", "rad", "ft", "dbd", "dbw")},
    }
    return [word for word, done in applied.items() if not done]


def _marks(header: Header) -> list[str]:
    return ["".join(column.marks) if (column := end.column("lat")) else "" for end in header.ends]


def _pattern(header: Header) -> re.Pattern[str]:
    always = ["azimuth", "gain", "freq", *["south"] * (not (header.near.values("lat") < 0).any())]
    patterns = [_REMARKS[word] for word in (*_unapplied(header), *always) if word in _REMARKS]
    near, far = map(re.escape, _marks(header))
    if near and far and not header.choices.both_ways:  # as in "B to A"
        patterns.append(
            rf"(?<![\w-]){far}(?:\W{{1,4}}|\W?to (?:site )?){near}(?![\w-])|\b{far} (?:transmits|sends)"
        )
    return re.compile("|".join(patterns), re.IGNORECASE)


def in_titles(header: Header) -> list[Rival]:
    """The lines above the header, and the notes under the table or on a sheet of their own."""
    rivals, table, unapplied, pattern = [], header.table, _unapplied(header), _pattern(header)
    lines = [(f"Line {row.line}", row) for row in (*table.preamble, *table.footnotes)]
    lines += [(f"Row {row.line} of the sheet {quoted(sheet)}", row) for sheet, row in table.source.asides]
    for place, row in () if header.is_checked else lines:
        text = " ".join(cell for cell in row.cells if cell.strip() and cell not in table.groups)
        words = {word for part in re.split(r"[;:]|\. ", text) for word in WORDS.words(part)}
        is_of_quantity = words & {"azimuth", "elevation", "tilt", "eirp", "power", "gain"}
        if (
            pattern.search(text)
            or words & {*unapplied}
            or (is_of_quantity and words & {*_CONVENTIONS.split()})
        ):
            wording = "{place} was not applied: {text}. If that holds for a column, put it in its name."
            rivals.append(Rival(notes.doubt(wording, about=place, place=place, text=quoted(text))))
    return rivals


def in_cells(header: Header) -> list[Watch]:
    """The unused columns of text are watched to the end of the file."""
    status = header.near.fields.get("status", Field()).columns if not header.is_checked else ()
    texts = [
        column for column in (*header.spare, *status) if not column.values.size and not has(column, "name")
    ]
    pattern = _pattern(header)
    return [
        Watch(one.index, partial(_doubt_of, header, one, pattern, _contrary(header, one))) for one in texts
    ]


def _contrary(header: Header, column: Column) -> set[str]:
    """The cells by which a column would say that its row has another north, level or transmitter."""
    if column.words & OTHER_THINGS - {"id", "rx"}:
        return set()
    azimuth, reference, keys = header.near.column("azimuth"), VALUES["reference"], set()
    if header.is_two_ended and not header.choices.both_ways:
        far = _marks(header)[1]
        keys = {key for key, role in VALUES["role"].items() if role == ("tx" if column.end else "rx")}
        if far and column.all_words - WORDS.harmless <= {"tx"} <= column.all_words:
            keys |= {far, f"site{far}"}
    against = {
        *_unapplied(header),
        *(["amsl"] if "mast" in header.near.fields and not has(column, "ground") else []),
    }
    is_of_azimuth = has(column, "azimuth north magnetic") or (azimuth and column.index == azimuth.index + 1)
    has_initials = is_of_azimuth and all(key_of(cell) in reference for cell in {*column.filled} - {"-"})
    return keys | {
        key for key, meaning in reference.items() if meaning in against and (len(key) > 2 or has_initials)
    }


def _doubt_of(
    header: Header, column: Column, pattern: re.Pattern[str], contrary: set[str], cell: str
) -> notes.Note | None:
    is_telling = bool(pattern.search(cell[:1_000])) or (
        bool(contrary) and len(cell) < 30 and key_of(cell) in contrary
    )
    if not column.filled and not column.words & OTHER_THINGS and not column.end:  # it could not be judged
        is_south = cell.strip().isalpha() and sign_of(cell, "lat") == -1
        is_unit = any(
            unit_of(cell, kind) in UNITS[kind] for kind in ("length", "angle", "frequency", "power")
        )
        is_telling = is_telling or is_south or is_unit
    # A figure of power is a doubt only where the row has less, so it goes with the note.
    is_prose = len(cell.split()) > 2 and not header.near.fields.keys().isdisjoint(POWERS)
    powers = _POWER.findall(cell[:1_000]) if is_prose and not is_telling else ()
    with np.errstate(divide="ignore"):
        dbw = max(
            (UNITS["power"][unit](np.array(float(text.replace(",", ".")))) for text, unit in powers),
            default=None,
        )
    if not is_telling and dbw is None:
        return None
    wording = "the unused column {column} says {cell}, which was not applied"
    return notes.doubt(wording, about=column.index, column=column.label, cell=quoted(cell), dbw=dbw)
