"""A table that a program printed or that its owner saved, as rows under their headings."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import takewhile
from pathlib import Path

from sangle_tools.candidate.reading.cells import numeral
from sangle_tools.candidate.reading.labelled import labelled_rows
from sangle_tools.candidate.reading.roles import INPUTS, RESULTS, VOCABULARY
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.tables.columns.description import describe
from sangle_tools.tables.columns.vocabulary import UNITS, words
from sangle_tools.tables.reader import Row, Table, open_table
from sangle_tools.tables.text.decoding import TextSource
from sangle_tools.tables.text.delimited import SPACES

_WORD = re.compile(r"(?i)(?:zone |at least )?\S+(?: [(\[][^)\]]*[)\]])?")
_WORDS = re.compile(r"(?i)zone \S+|[^\W\d]\S*(?: [^\W\d]\S*)*|\S+")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_FRACTION = re.compile(r"[0-9][.,][0-9]")
_RULE = re.compile(r"[-=+_:*~ ─═┼│]{4,}")
_PHRASE = re.compile(r"\S+(?: \S+)*")


def headings_of(table: Table) -> list[str]:
    return _distinct([name.strip() for name in table.header or [""] * table.width])


def _distinct(names: Sequence[str]) -> list[str]:
    """A column with no name, or with another's, is known by its place."""
    counts = Counter(names)
    return [name if name and counts[name] == 1 else f"{name} {i}".strip() for i, name in enumerate(names, 1)]


def printed_rows(table: Table, rows: Iterable[Row]) -> list[Printed]:
    headings, found = headings_of(table), []
    for line, cells in rows:
        named = dict(zip(headings, (_COLOUR.sub("", cell).strip() for cell in cells), strict=False))
        flaw = table.shortfall(cells) or table.overflow(cells) or ""
        found.append(Printed(named, line, flaw=f"the row has {flaw}" if flaw else ""))
    return found


def output_rows(path: Path, count: int) -> list[Printed]:
    """What a command printed for so many cases, less any banner, rules and closing words."""
    with path.open("rb") as stream:
        lines = [_COLOUR.sub("", line) for line in TextSource(stream, name=str(path)).lines()]
    rows = labelled_rows(lines, count) or _table_rows(path, lines)
    if len(rows) > count and _are_units(rows[0].cells.values()):
        del rows[0]
    if len(rows) > count:  # otherwise its dashes stand for results that a case does not have
        rows = [row for row in rows if not _is_rule(row)]
    are_fractions = any(map(_has_fraction, rows[:count]))  # closing words such as "12 too close" have none
    while len(rows) > count and (rows[-1].flaw or (are_fractions and not _has_fraction(rows[-1]))):
        rows.pop()
    is_whole = path.read_bytes().rstrip(b"\0\x1a ").endswith((b"\n", b"\r", b"]", b"}"))
    if rows and not (rows[-1].flaw or is_whole):
        rows[-1] = rows[-1]._replace(flaw="the output ends in the middle of this row")
    return rows


def _has_fraction(row: Printed) -> bool:
    return bool(_FRACTION.search(" ".join(row.cells.values())))


def _is_rule(row: Printed) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells.values())))


def _table_rows(path: Path, lines: Sequence[str]) -> list[Printed]:
    delimiter = _delimiter(lines)
    with open_table(path, delimiter=delimiter) as table:
        header_line, header = _header(table) or (0, None)
        is_aligned = header is not None and table.source.delimiter == SPACES
    if is_aligned:
        return _aligned_rows([line.expandtabs() for line in lines], header_line)
    with open_table(path, is_header=lambda cells: list(cells) == header, delimiter=delimiter) as table:
        return printed_rows(table, table)


def _header(table: Table) -> Row | None:
    """Among the lines of words above the numbers are a banner, the units, and cases that were refused."""
    above = list(takewhile(lambda row: not _is_data(row.cells, table.width), table.sample))
    worded = [row for row in above if any(map(str.isalpha, "".join(row.cells))) and not _are_units(row.cells)]
    if table.source.delimiter != SPACES:
        return min(worded, key=lambda row: abs(len(row.cells) - table.width), default=None)
    # White space also parts the words of one cell, so a header is known by its words and not by its width.
    first = table.sample[len(above)].cells if table.sample[len(above) :] else []
    least, roles = sum(map(bool, map(numeral, first))), [*INPUTS.values(), *RESULTS.values()]

    def rank(row: Row) -> tuple[int, bool, int, int]:
        known = sum(any(one.fit(column) for one in roles) for column in describe(row.cells, VOCABULARY))
        return max(least - len(row.cells), 0), any(map(numeral, row.cells)), -known, -row.line

    return min(worded, key=rank, default=None)


def _are_units(cells: Iterable[str]) -> bool:
    found = words(" ".join(cells))
    return bool(found) and all(word in UNITS for word in found)


def _delimiter(lines: Sequence[str]) -> str | None:
    """One that parts a line of words as often as it parts most lines. The numbers alone may not tell."""
    head = [line for line in lines[:100] if line.strip()]
    for mark in "\t;|,":
        usual = Counter(line.count(mark) for line in reversed(head)).most_common(1)
        alike = [line.split(mark) for line in head if line.count(mark) == usual[0][0] > 0]
        if alike[1:] and not any(re.match(r"\W*[0-9]", cell) for cell in alike[0]):
            return mark
    return None


def _is_data(cells: Sequence[str], width: int) -> bool:
    return len(cells) >= width - 1 and 3 * sum(numeral(cell) is not None for cell in cells) >= len(cells)


def _aligned_rows(lines: Sequence[str], header_line: int) -> list[Printed]:
    """Where white space parts the cells, words that have no number between them may be one cell."""
    header = re.sub(r"^( *)#", r"\1 ", lines[header_line - 1])
    body = {number: line for number, line in enumerate(lines, 1) if number > header_line and line.strip()}
    numbers = max((sum(map(bool, map(numeral, _WORD.findall(line)))) for line in body.values()), default=0)
    spans = list(_PHRASE.finditer(header))
    widths = Counter(len(_WORDS.findall(line)) for line in body.values())
    is_word_for_word = 2 * widths[len(_WORD.findall(header))] > len(body)
    is_padded = len(spans) >= max(numbers, 2) and not is_word_for_word
    spans = spans if is_padded else list(_WORD.finditer(header))
    headings, rows = _distinct([one[0] for one in spans]), []
    for number, line in body.items():
        splits = (list(pattern.finditer(line)) for pattern in (_PHRASE, _WORDS, _WORD))
        fitting = next((split for split in splits if len(split) == len(spans)), None)
        cells: dict[str, str] = {}
        for place, one in enumerate(fitting or _WORDS.finditer(line)):
            if is_padded and not fitting:
                place = max(range(len(spans)), key=lambda i: _overlap(one, spans[i]))
            heading = headings[min(place, len(spans) - 1)]
            cells[heading] = f"{cells.get(heading, '')} {one[0]}".strip()
        rows.append(Printed(cells, number, flaw="" if headings[-1] in cells else "the row ends early"))
    return rows


def _overlap(one: re.Match[str], other: re.Match[str]) -> int:
    return min(one.end(), other.end()) - max(one.start(), other.start())
