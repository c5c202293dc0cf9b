"""A command that reads a table of cases, and one that asks for them at the 1992 prompts."""

import csv
import io
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from sangle_tools.candidate.asking.process import NoAnswer, Process
from sangle_tools.candidate.questions import Form, Question
from sangle_tools.candidate.reading.cells import kind_of_word
from sangle_tools.candidate.reading.rows import Printed, as_numbers, echoes_in, in_order
from sangle_tools.candidate.reading.screen import stations_in
from sangle_tools.candidate.reading.tables import output_rows
from sangle_tools.tables.text.decoding import TextSource

_ENOUGH_TO_KNOW_ECHOES = 20
_LINES_FOR_A_RUN, _LINES_FOR_A_CASE = 5_000, 100  # the 1992 screen has about 25
# Enter, and what follows Y and N. The original takes those two without Enter, and PC-BASIC needs DOS's.
_WAYS_OF_TYPING = (("\n", "\n"), ("\n", ""), ("\r\n", ""))
_PLAIN = ("6", "45", "0", "0", "80", "0", "100", "0")


@dataclass
class Command:
    """It is started anew for each table. Its rows need not repeat the inputs, if they keep their order."""

    process: Process
    form: Form
    echoes: dict[str, int] = field(default_factory=dict)
    _is_known: bool = False

    @property
    def source(self) -> str:
        return f"The output of {self.process.name}"

    def ask(self, questions: Sequence[Question]) -> list[Printed]:
        cells = list(map(self.form.cells, questions))
        with self.process.output(self._input(cells), len(cells)) as printed:
            self._check_lines(printed, len(cells))
            try:
                rows = self._rows(printed, len(cells))
            except ValueError as error:
                raise NoAnswer(str(error).replace(str(printed), self.source)) from None
            self._check_count(rows, len(cells), printed)
        asked = as_numbers(cells)
        if not self._is_known:
            self.echoes = echoes_in(rows, self.form.names, asked)
            self._is_known = len(rows) >= _ENOUGH_TO_KNOW_ECHOES
        return in_order(rows, self.echoes, asked, self.source)

    def _input(self, cells: Sequence[Sequence[str]]) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([self.form.names, *cells])
        return text.getvalue()

    def _rows(self, printed: Path, count: int) -> list[Printed]:
        return output_rows(printed, count)

    def _check_lines(self, printed: Path, count: int) -> None:
        """Before they are read as rows, which take far more memory than their text."""
        text, most = printed.read_bytes(), _LINES_FOR_A_RUN + count * _LINES_FOR_A_CASE
        if max(map(text.count, b"\r\n")) > most:
            raise ValueError(
                f"{self.source} is past the limit of {_LINES_FOR_A_CASE} lines for each case. Print anything "
                "but the results on standard error."
            )

    def _check_count(self, rows: Sequence[Printed], count: int, printed: Path) -> None:
        if len(rows) > count:
            raise ValueError(
                f"{self.source}, line {rows[count].line}: there are more rows than the {count:,} cases that "
                f"it was given, and it ends with {_last_line(printed)!r}. Print one row for each, and "
                "anything else on standard error."
            )
        if len(rows) < count:
            last = rows[-1] if rows else Printed({})
            if last.flaw and "refusal" not in map(kind_of_word, last.cells.values()):
                raise ValueError(f"{self.source}, line {last.line}: {last.flaw}, and no more rows follow.")
            raise NoAnswer(
                f"{self.process.name} gave no row for {count - len(rows):,} of {count:,} cases. Its output "
                f"should have a line for each, and ends with {_last_line(printed)!r}."
            )


def _last_line(printed: Path) -> str:
    with printed.open("rb") as stream:
        lines = TextSource(stream, name=str(printed)).lines()
        return "".join(deque(filter(None, map(str.strip, lines)), 1))[:80]


def _keys(cells: Sequence[Sequence[str]], enter: str, after_a_key: str) -> str:
    stations = (enter.join([one[0], ",".join(one[1:4]), *one[4:], ""]) for one in cells)
    return f"N{after_a_key}" + f"Y{after_a_key}".join(stations) + f"N{enter}"


class Dialogue(Command):
    """The answers wait on its standard input: N to the printer, the stations, and Y between them."""

    def _input(self, cells: Sequence[Sequence[str]]) -> str:
        return _keys(cells, *self._typing)

    @cached_property
    def _typing(self) -> tuple[str, str]:
        """The first way of typing with which it answers two plain stations."""
        for way in _WAYS_OF_TYPING:
            with suppress(ValueError), self.process.output(_keys([_PLAIN, _PLAIN], *way), 2) as printed:
                if len(self._rows(printed, 2)) == 2:
                    return way
        return _WAYS_OF_TYPING[0]

    def _rows(self, printed: Path, count: int) -> list[Printed]:
        with printed.open("rb") as stream:
            lines = list(TextSource(stream, name=str(printed)).lines())
        if not (rows := list(stations_in(lines, is_strict=False))):
            raise ValueError(
                f"{printed} has no result as the 1992 screen shows it. It ends with {_last_line(printed)!r}."
            )
        return rows
