"""The whole trial of a program: the exported cases, new ordinary links, and a hunt among hard cases."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sangle_tools.candidate.asking.interview import Interview, Program
from sangle_tools.candidate.judging.rulings import Outcome, Referee, Ruling
from sangle_tools.candidate.questions import PROMPTS, Question
from sangle_tools.candidate.ranges import SIGNED, outside
from sangle_tools.harness.case import Case
from sangle_tools.harness.generate import generate
from sangle_tools.harness.rounding import faithful_table, is_open
from sangle_tools.harness.strategies import Domain, cases
from sangle_tools.support.messages import progress
from sangle_tools.support.output import printable

LINKS_FOR_AN_EXAMPLE = 10
_FIRST_LOOK = 6  # arithmetics
_BOTH_HEMISPHERES = Domain(latitude_deg=(-90, 90))


@dataclass
class Trial:
    referee: Referee
    program: Program | None  # None for a saved table
    rulings: list[Ruling] = field(default_factory=list)
    missing: list[Question] = field(
        default_factory=list
    )  # exported cases of a table, or any that went unasked
    warnings: Sequence[str] = ()

    @property
    def outcomes(self) -> Counter[Outcome]:
        return Counter(one.outcome for one in self.rulings)

    @cached_property
    def is_own(self) -> bool:
        """Whether it is a table of mostly the user's own cases."""
        exported = sum(one.question.origin == "exported" for one in self.rulings)
        return not (self.program or self.missing) and exported < len(self.referee.form.exported())

    def with_outcome(self, *outcomes: Outcome) -> list[Ruling]:
        return [one for one in self.rulings if one.outcome in outcomes]

    def run(self, examples: int, seed: int, *, hunts: bool = True) -> None:
        form = self.referee.form
        exported = form.exported()
        self._try([one for one in exported if not outside(one.case, form)], "Running the exported cases")
        self._check_the_asking()
        others = [one for one in exported if outside(one.case, form)]
        self._try(form.links(examples * LINKS_FOR_AN_EXAMPLE, seed) + others, "Running ordinary links")
        if hunts and not self.outcomes["differing"]:
            known = self.referee.standard.recorded
            hunted = generate(
                cases(_BOTH_HEMISPHERES), examples, seed, scores=[None], known=known, label="Hunting"
            )
            self._try(self.fit_to_ask(form.questions(hunted, "other")), "Running hard cases")

    def _check_the_asking(self) -> None:
        """If it answers nothing, and we may have called it wrongly, that is no finding."""
        if self.referee.reader.meanings or not self.rulings:
            return
        form, first = self.referee.form, self.rulings[0]
        if form != PROMPTS or first.reply.refusal.startswith(("TypeError", "AttributeError", "KeyError")):
            given, said = form.by_name(first.question), printable(first.reply.refusal)
            raise ValueError(f"The program answers no case at all. Given {given}, it says: {said}")

    def fit_to_ask(self, questions: Sequence[Question], arithmetics: int = _FIRST_LOOK) -> list[Question]:
        """A faithful program may crash where the original stops, and hang where it does not end."""
        sound: list[Case] = [one.case for one in questions if not one.case.fault]
        tables = faithful_table(sound, arithmetics if self.referee.standard.against == "original" else 0)
        fit = {
            case
            for case, table in zip(sound, tables, strict=True)
            if not any(a.error or is_open(a) for a in table)
        }
        return [one for one in questions if one.case in fit]

    def ask(
        self, questions: Sequence[Question], label: str, *, learns: bool = False, is_glance: bool = False
    ) -> list[Ruling]:
        """Input outside the ranges goes in runs of its own, since a program may end at the first of it."""
        assert self.program
        by_kind = defaultdict(list)
        for one in questions:
            by_kind[outside(one.case, self.referee.form)[:1]].append(one)
        interview = Interview(self.program)
        with progress(label, len(questions)) as advance:
            exchanges = [one for kind in sorted(by_kind) for one in interview.ask(by_kind[kind], advance)]
            return self.referee.rule(exchanges, self.program.echoes if learns else None, is_glance=is_glance)

    def _try(self, questions: Sequence[Question], label: str) -> None:
        rulings = self.ask(questions, label, learns=True)
        self.rulings += rulings
        answered = {one.question for one in rulings}
        refuses_signs = any(one.outcome == "refused" and one.outside == (SIGNED,) for one in self.rulings)
        needed = [()] if refuses_signs else [(), (SIGNED,)]
        self.missing += [
            one for one in questions if one not in answered and outside(one.case, self.referee.form) in needed
        ]
