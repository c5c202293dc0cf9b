"""Many questions to a live program, which may crash on one of them or pass it over."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from sangle_tools.candidate.asking.process import NoAnswer
from sangle_tools.candidate.questions import Form, Question
from sangle_tools.candidate.reading.rows import Exchange, Printed
from sangle_tools.harness.links import is_ordinary
from sangle_tools.support.messages import Advance

BATCH_CASES = 1000
_MOST_REFUSALS = 5  # each costs about ten runs to find


class Program(Protocol):
    form: Form
    echoes: dict[str, int]  # the headings of its output that only repeat an input

    @property
    def source(self) -> str:
        """Its output, as a message names it."""

    def ask(self, questions: Sequence[Question]) -> list[Printed]:
        """A row for each, in their order, or else NoAnswer."""


@dataclass
class Interview:
    program: Program
    _refusals: int = 0

    def ask(self, questions: Sequence[Question], advance: Advance = lambda _amount: None) -> list[Exchange]:
        """A case on which a run fails is refused. After a few of those the others are left unasked."""
        self._refusals, exchanges = 0, []
        for start in range(0, len(questions), BATCH_CASES):
            exchanges += self._halving(batch := questions[start : start + BATCH_CASES])
            advance(len(batch))
        return exchanges

    def _halving(self, questions: Sequence[Question]) -> list[Exchange]:
        if self._refusals >= _MOST_REFUSALS:
            return []
        try:
            return list(zip(questions, self.program.ask(questions), strict=True))
        except NoAnswer as failure:
            if self._plain_failure:
                raise ValueError(f"{self._plain_failure}\nIt does so even on one ordinary case.") from None
            before, half = self._refusals, len(questions) // 2
            if not half:
                self._refusals += 1
                return [(questions[0], Printed({}, refusal=" ".join(str(failure).split())))]
            exchanges = self._halving(questions[:half]) + self._halving(questions[half:])
            if self._refusals == before:
                raise ValueError(
                    f"{failure}\nIt did so on {len(questions):,} cases, but on neither half of them."
                ) from None
            return exchanges

    @cached_property
    def _plain_failure(self) -> NoAnswer | None:
        """What goes wrong whichever ordinary case it is given. That is no finding about its mathematics."""
        failure = None
        plain = [
            one for one in self.program.form.exported() if is_ordinary(one.case) and float(one.case.lat_d) > 0
        ]
        for question in plain[:3]:
            try:
                self.program.ask([question])
            except NoAnswer as error:
                failure = error
            else:
                return None
        return failure
