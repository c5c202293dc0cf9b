"""Find numbered BASIC lines in a file: a saved program, or the Recommendation as text."""

import codecs
import re
from itertools import pairwise

from sangle_basic._tokens import RESERVED

_NUMBERED = re.compile(r"\s*([0-9]{1,5})(?![0-9])(\s*)(.*)", re.DOTALL)
_STATEMENT = re.compile(r"([A-Z][A-Z0-9.]*)[$!#%]? *(=)?", re.IGNORECASE)
_OPENING_WORDS = RESERVED - {"THEN", "ELSE", "AND", "OR", "TO", "NOT", "MOD"}
_OPENING_LINES = range(1000, 1081)
_WIDEST_GAP = 1000  # between line numbers; a number further on is text that wrapped
_LAST_LINE_NUMBER = 65529
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def is_tokenised(data: bytes) -> bool:
    """GW-BASIC starts a tokenised file with FF and a protected one with FE; so do two byte-order marks."""
    return data[:1] in (b"\xff", b"\xfe") and _marked_encoding(data) is None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                if "\0" not in data.decode(encoding):
                    return encoding
            except UnicodeError:
                continue
    return None


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32; failing those, the code page in which the program's degree signs are that."""
    if encoding := _marked_encoding(data):
        return data.decode(encoding)
    if data.count(0) > len(data) // 3:  # UTF-16 with no mark
        return data.decode(
            "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be", "replace"
        )
    text = data.decode("utf-8-sig", "replace")
    if text.count("\N{REPLACEMENT CHARACTER}") <= text.count(
        "°"
    ):  # a stray byte does not make it a code page
        return text
    return data.decode("cp1252" if data.count(b"(\xb0") > data.count(b"(\xf8") else "cp437", "replace")


def stray_lines(text: str, lines: dict[int, str]) -> list[str]:
    """Rows of a document that look like lines of BASIC, but are not among the `lines` found in it."""
    found = list(map(_NUMBERED.fullmatch, _rows(text)))
    return [
        match[0].strip()
        for match in filter(None, () if all(found) else found)
        if (start := _STATEMENT.match(match[3]))
        and (start[2] or start[1].upper() in _OPENING_WORDS)
        and not lines.get(int(match[1]), "").startswith(match[3].replace("\t", " ").strip())
    ]


def _rows(text: str) -> list[str]:
    text = text.partition("\x1a")[0]  # DOS's end of file
    return [row for row in re.split(r"[\r\n\v\f\x85\u2028\u2029]+", text) if row.strip()]


def numbered_lines(text: str) -> dict[int, str]:
    """The program's lines by number, in order, with lines that were wrapped joined by a space."""
    rows = _rows(text)
    found = [_NUMBERED.fullmatch(row) for row in rows]
    if all(found):  # a saved program: as in BASIC, a later line replaces an earlier one of its number
        lines = {int(match[1]): match[3] for match in found if match and int(match[1]) <= _LAST_LINE_NUMBER}
    else:
        lines = _within_text(rows, found)
    return {number: lines[number].replace("\t", " ").strip() for number in sorted(lines)}


def _within_text(rows: list[str], found: list[re.Match[str] | None]) -> dict[int, str]:
    numbers = [int(match[1]) if match else None for match in found]
    opening = (index for index, number in enumerate(numbers) if number in _OPENING_LINES)
    start = next((index for index in opening if _opens_a_listing(numbers, index)), None)
    if start is None:
        return {}
    if None not in numbers[:start]:
        start = 0
    pieces: dict[int, list[str]] = {}
    current = -1
    for row, match in zip(rows[start:], found[start:], strict=True):
        if match and (not pieces or current < int(match[1]) <= current + _WIDEST_GAP):
            current = int(match[1])
            pieces[current] = [match[3]] if match[3] else []
        else:
            pieces[current].append(row)
    del pieces[current][1:]  # what follows the last line is the document again
    return {number: " ".join(piece.strip(" \t") for piece in line) for number, line in pieces.items()}


def _opens_a_listing(numbers: list[int | None], index: int) -> bool:
    """Whether the next few numbered rows follow on as line numbers do."""
    following = [number for number in numbers[index : index + 40] if number is not None][:4]
    return len(following) == 4 and all(0 < b - a <= 200 for a, b in pairwise(following))
