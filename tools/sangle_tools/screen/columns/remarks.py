"""Text that may say what no name does: a title such as "Bearings are magnetic", or a row's remark."""

import re
from functools import partial

from sangle_tools.screen.columns.coordinates import sign_of
from sangle_tools.screen.columns.header import Header
from sangle_tools.screen.columns.words import OTHER_THINGS, VALUES, WORDS, has, key_of, unit_of
from sangle_tools.screen.layouts.layout import Rival, Watch
from sangle_tools.screen.layouts.roles import UNITS
from sangle_tools.support import notes
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.columns.description import Column

_REMARKS = {
    "erp": r"\be\.?r\.?p\b",
    "magnetic": r"\bmagn[eé]t",
    "down": r"\bdown.?tilt",
    "ft": r"\bin f(?:ee)?t\b",
}


def _unapplied(header: Header) -> list[str]:
    """The words that would change a used column if they were said of it."""
    fields, is_aimed = header.near.fields, header.is_two_ended
    units = {place.unit for place in fields.values()}
    applied = {
        "magnetic": is_aimed or fields["azimuth"].magnetic,
        "down": is_aimed or fields["elevation"].downwards,
        "erp": "eirp" not in fields or "erp" in fields or "eirp_kind" in fields,
        "agl": "mast" in fields,
        **{unit: unit in units for unit in ("gon", "rad", "ft")},
    }
    return [word for word, done in applied.items() if not done]


def in_titles(header: Header) -> list[Rival]:
    rivals, table = [], header.table
    for row in table.preamble:
        cells = [cell for cell in row.cells if cell.strip() and cell not in table.groups]
        words = {word for cell in cells for part in re.split(r"[;:]|\. ", cell) for word in WORDS.words(part)}
        if word := next((word for word in _unapplied(header) if word in words), None):
            wording = (
                "Line {line}, above the header, was not applied: {text}. If {word} holds for a column, put"
                " it in that column's name."
            )
            rivals.append(
                Rival(
                    notes.doubt(
                        wording,
                        about=row.line,
                        line=row.line,
                        text=quoted(" ".join(cells)),
                        word=quoted(word),
                    )
                )
            )
    return rivals


def in_cells(header: Header) -> list[Watch]:
    """The unused columns of text are watched to the end of the file."""
    unapplied = _unapplied(header)
    pattern = re.compile(
        "|".join(_REMARKS[word] for word in unapplied if word in _REMARKS) or "(?!)", re.IGNORECASE
    )
    return [
        Watch(column.index, partial(_doubt_of, column, pattern, _references(header, column, unapplied)))
        for column in header.spare
        if not column.values.size and not has(column, "name")
    ]


def _references(header: Header, column: Column, unapplied: list[str]) -> set[str]:
    """The cells by which a column would say that its row is measured from another north or another level."""
    if column.words & OTHER_THINGS - {"id"} or column.end:
        return set()
    azimuth, reference = header.near.column("azimuth"), VALUES["reference"]
    against = {*unapplied, *(["amsl"] if "mast" in header.near.fields and not has(column, "ground") else [])}
    is_of_azimuth = has(column, "azimuth north magnetic") or (azimuth and column.index == azimuth.index + 1)
    has_initials = is_of_azimuth and all(key_of(cell) in reference for cell in {*column.filled} - {"-"})
    return {
        key for key, meaning in reference.items() if meaning in against and (len(key) > 2 or has_initials)
    }


def _doubt_of(column: Column, pattern: re.Pattern[str], references: set[str], cell: str) -> notes.Note | None:
    is_telling = bool(pattern.search(cell)) or (
        len(cell) < 30 and bool(references) and key_of(cell) in references
    )
    if (
        not column.filled and not column.words & OTHER_THINGS and not column.end
    ):  # its values could not be judged
        is_south = cell.strip().isalpha() and sign_of(cell, "lat") == -1
        is_unit = any(
            unit_of(cell, kind) in UNITS[kind] for kind in ("length", "angle", "frequency", "power")
        )
        is_telling = is_telling or is_south or is_unit
    wording = "the unused column {column} says {cell}, which was not applied"
    return (
        notes.doubt(wording, about=column.index, column=column.label, cell=quoted(cell))
        if is_telling
        else None
    )
