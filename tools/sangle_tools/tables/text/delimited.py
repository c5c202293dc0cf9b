"""From lines of text to rows of cells: which separator, and which quotes are real.

The csv module lets one stray quote swallow the lines that follow it, so it is only given lines that are
whole. A quote that stays open joins lines only if it closes properly and they are not rows themselves.
"""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence

from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.limits import MAX_COLUMNS, MAX_LINE_CHARS

Record = tuple[int, list[str]]  # the line on which a row starts, and its cells
Unsplit = tuple[int, str | list[str]]  # the same, but a line without quotes is left whole
HeaderTest = Callable[[Sequence[str]], bool]

SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",")
_QUOTED = r' *"([^"]*(?:""[^"]*)*)'
_OPEN_QUOTE = re.compile(_QUOTED)
_EMPTY_OR_QUOTED = re.compile(r'(?:^|\t) *(?:\t|")|\t *$')
_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|(\S+(?:\s+[(\[][^)\]]*[)\]])?)')


class Splitter:
    """Splits lines at one delimiter. `SPACES` stands for any run of white space."""

    def __init__(self, delimiter: str) -> None:
        self.delimiter = delimiter
        escaped = re.escape(delimiter)
        self._closed_quote = re.compile(rf'{_QUOTED}" *(?={escaped}|\Z)')
        cell = rf'(?:{_QUOTED}(?:" *(?={escaped}|\Z)|\Z)|(?! *")[^{escaped}\n]*)'
        self._quoted_breaks = re.compile(rf"{cell}(?:{escaped}{cell})*")
        self._padded_quote = re.compile(rf'{escaped} +"')
        self._dialect = csv.reader((), delimiter=delimiter, strict=True).dialect

    def split(self, text: str) -> tuple[list[str], bool]:
        """The cells, with every stray quote kept as text, and whether a quote is open at the end."""
        if self.delimiter == SPACES:  # a unit in brackets stays with its name
            return [in_quotes or bare for in_quotes, bare in _SPACED_CELL.findall(text)], False
        if '"' not in text:
            return text.split(self.delimiter), False
        if text[0] != " " and not self._padded_quote.search(text):
            try:
                return next(csv.reader((text,), self._dialect)), False
            except csv.Error:
                pass
        cells, start, is_open = [], 0, False
        while start <= len(text):
            if closed := self._closed_quote.match(text, start):
                cells.append(closed[1].replace('""', '"'))
                end = closed.end()
            else:
                is_open = is_open or bool(_OPEN_QUOTE.fullmatch(text, start))
                end = text.find(self.delimiter, start)
                end = len(text) if end < 0 else end
                cells.append(text[start:end])
            start = end + 1
        return cells, is_open

    def records(self, rows: Iterable[Unsplit]) -> Iterator[Record]:
        delimiter = self.delimiter
        return ((line, row.split(delimiter) if isinstance(row, str) else row) for line, row in rows)

    def unsplit(
        self, lines: Iterable[str], *, width: int, name: str, first_line: int = 1
    ) -> Iterator[Unsplit]:
        """Every row, blank ones too. `width` is the usual number of cells, or 0 if it is not known yet."""
        source, ahead = iter(lines), deque[str]()
        delimiter, simple = self.delimiter, self.delimiter != SPACES
        number = first_line
        while (line := ahead.popleft() if ahead else next(source, None)) is not None:
            if simple and '"' not in line:
                yield number, line
                number += 1
                continue
            (cells, is_open), joined = self.split(line), 0
            if is_open and (whole := self._join(line, ahead, source, width, f"{name}, line {number}")):
                cells, joined = whole
            elif simple and len(cells) < width == line.count(delimiter) + 1 and self._has_swallowed(cells):
                cells = line.split(delimiter)
            yield number, cells
            number += 1 + joined

    def _join(
        self, line: str, ahead: deque[str], source: Iterator[str], width: int, place: str
    ) -> tuple[list[str], int] | None:
        """The cells of a row with breaks inside quotes and the lines it adds; None for a stray quote."""
        parts, size = [line], len(line)
        widths = [len(self.split(line)[0])]
        numbers = self._count_numbers(line.rpartition('"')[2])
        while True:
            if len(parts) > len(ahead):
                if (following := next(source, None)) is None:
                    return None
                ahead.append(following)
            parts.append(last := ahead[len(parts) - 1])
            if len(parts) == 2 and (cells := self._two_lines(line, last, width)):
                ahead.popleft()
                return cells, 1
            # Had the quote swallowed rows, two lines would be as wide as a row, and it would hold numbers.
            own = width if last.count(self.delimiter) + 1 == width else len(self.split(last)[0])
            widths = sorted([*widths, own])[-2:]
            numbers += self._count_numbers(last.replace('""', "").partition('"')[0])
            if (widths[0] >= width > 1 and numbers) or (widths[0] > width * 2 / 3 and numbers > 3):
                return None
            size += len(last) + 1
            if size > MAX_LINE_CHARS:
                raise ValueError(
                    f"{place}: the quoted cell that starts here is longer than the limit of 1 MB."
                )
            if '"' not in last.replace('""', ""):
                continue
            text = "\n".join(parts)
            if not self._quoted_breaks.fullmatch(text):
                return None
            cells, is_open = self.split(text)
            if is_open and len(cells) <= MAX_COLUMNS:
                continue
            if widths[0] >= width > 1 and len(cells) > width:
                return None
            for _ in parts[1:]:
                ahead.popleft()
            return cells, len(parts) - 1

    def _two_lines(self, first: str, second: str, width: int) -> list[str] | None:
        """The cells of two lines that make exactly one row, where the second is no row by itself."""
        text = f"{first}\n{second}"
        if width in (second.count(self.delimiter) + 1, len(self.split(second)[0])):
            return None
        cells, is_open = self.split(text)
        return cells if len(cells) == width and not is_open and self._quoted_breaks.fullmatch(text) else None

    def _count_numbers(self, text: str) -> int:
        return sum(map(is_number, text.split(self.delimiter))) if self.delimiter in text else 0

    def _has_swallowed(self, cells: list[str]) -> bool:
        """Whether two stray quotes on one line have closed round other cells, as their numbers show."""
        return any(self._count_numbers(cell) > 1 for cell in cells if not is_number(cell))


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """The commonest number of cells among the rows that have several; the earliest on a tie."""
    widths = Counter(len(cells) for cells in rows if len(cells) > 1 and any(cells))
    return widths.most_common(1)[0][0] if widths else 1


def choose_splitter(
    lines: Sequence[str], *, is_header: HeaderTest | None, spaces: bool, stated: str | None
) -> tuple[Splitter, int]:
    """The splitter for a file that starts with these lines, and the table's usual width.

    The right delimiter brings a header to light. Failing that, or if several do, it leaves the most text in
    cells that are numbers, which tells "0,5;12,5" from "0,5,12,5".
    """
    delimiters = (stated,) if stated else (*_DELIMITERS, SPACES)
    best, best_score = (Splitter(stated or ","), 1), (False, -1)
    for delimiter in delimiters:
        if not any(delimiter in line or (delimiter == SPACES and "\t" in line) for line in lines):
            continue
        if delimiter == SPACES and not (spaces or stated) and (best_score[0] or best_score[1] > 0):
            continue
        # White space would pass over an empty cell between tabs, and cannot join quoted lines.
        if delimiter == SPACES and best_score[0] and any(_EMPTY_OR_QUOTED.search(line) for line in lines):
            continue
        if delimiter == SPACES and best_score[0] and best[1] > 3:  # nor part a number from its unit
            continue
        splitter = Splitter(delimiter)
        rows = [splitter.split(line)[0] for line in lines]
        if delimiter == SPACES:  # the space after a comma is only padding
            rows = [row for row in rows if not any(cell.endswith(_DELIMITERS) for cell in row)]
        header = next((row for row in rows if len(row) > 1 and is_header and is_header(row)), None)
        data = [row for row in rows if row and not row[0].startswith("#")]
        # The halves of a row with a break inside quotes must not outvote the whole rows.
        whole = [
            row for row in data if not any(cell.count('"') % 2 and '"' in (cell[0], cell[-1]) for cell in row)
        ]
        width = usual_width(
            whole if 3 * len(whole) > len(data) and usual_width(whole) > usual_width(data) else data
        )
        if header and delimiter == SPACES and len(header) - (header[0] == "#") != width:
            header = None
        digits = sum(len(c.strip()) for row in data if len(row) == width > 1 for c in row if is_number(c))
        if (score := (header is not None, digits)) > best_score:
            best, best_score = (splitter, len(header) if header else width), score
    return best
