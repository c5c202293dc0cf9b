"""Rule on each row of a program: it agrees, it shows a fault, or it can show nothing."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

from sangle_tools.candidate.judging import excuses
from sangle_tools.candidate.judging.differences import Difference
from sangle_tools.candidate.judging.standard import Standard, exact_answers
from sangle_tools.candidate.questions import PROMPTS, Form, Question
from sangle_tools.candidate.ranges import SIGNED, other_readings, outside
from sangle_tools.candidate.reading.likeness import Sample
from sangle_tools.candidate.reading.reader import Reader
from sangle_tools.candidate.reading.replies import FAR, NO_ORBIT, Figure, Reply
from sangle_tools.candidate.reading.rows import Exchange, Printed
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import Route
from sangle_tools.harness.implementations import port_answers
from sangle_tools.harness.rounding import TOLERANCE_DEG

# A program may refuse input outside the Recommendation's ranges, or reread it as it was meant.
Outcome = Literal["agreeing", "refused", "reread"] | excuses.Blame

_NEAR_THE_ORBIT_DEG = 4
_SOME = 0.05
_MOST_REREAD = 50


@dataclass(slots=True)
class Ruling:
    question: Question
    row: Printed
    reply: Reply
    expected: Answer
    route: Route  # the port's, for this case
    outside: tuple[str, ...]
    differences: list[Difference]
    outcome: Outcome

    @property
    def case(self) -> Case:
        return self.question.case

    @property
    def is_in_range(self) -> bool:
        return self.outside in ((), (SIGNED,))

    @property
    def is_link(self) -> bool:
        """Whether it is an ordinary link near the orbit, and none of the exported cases."""
        angle_deg = self.expected.separation_deg
        return self.question.origin == "link" and angle_deg is not None and angle_deg <= _NEAR_THE_ORBIT_DEG

    def figure(self, quantity: str) -> Figure | None:
        """Of several for one quantity, one that is wrong."""
        wrong = {one.heading for one in self.differences}
        return self.reply.figure(quantity, among=wrong) or self.reply.figure(quantity)

    @property
    def gap_deg(self) -> float | None:
        """The program's angle less the expected one, where both have one."""
        given, expected_deg = self.figure("sa"), self.expected.separation_deg
        if given is None or expected_deg is None or given.is_bound or self.reply.flags == NO_ORBIT:
            return None
        is_only_a_bound = self.reply.flags == FAR and not self.differences and not self.expected.at_least
        return None if is_only_a_bound else given.value - expected_deg

    @property
    def gap_db(self) -> float | None:
        given, expected_dbw = self.figure("eirp"), self.expected.eirp_dbw
        return (
            None if not given or expected_dbw is None or self.expected.kf == 3 else given.value - expected_dbw
        )

    @property
    def changed_verdict(self) -> str:
        """Whether the program has "cleared" or "flagged" a beam that it should not have. Else empty."""
        angle, required_deg = self.reply.figure("sa"), self.case.required_deg
        if angle and not self.reply.verdicts and abs(angle.value - required_deg) < angle.slack:
            return ""  # its digits do not tell
        given, expected = self.reply.is_clear(required_deg), self.expected.is_clear(self.case)
        return "" if None in (given, expected) or given == expected else "cleared" if given else "flagged"


@dataclass
class Referee:
    """It gets to know one program: its columns and words, its precision, and whether it takes a sign."""

    standard: Standard
    form: Form
    reader: Reader
    is_double: bool | None = None
    _takes_signs: bool = field(default=False, init=False)
    _is_settled: bool = field(default=False, init=False)
    _taken: list[Ruling] = field(default_factory=list, init=False)  # out of range, and as the original does

    def rule(
        self, exchanges: Sequence[Exchange], echoes: Collection[str] | None = None, *, is_glance: bool = False
    ) -> list[Ruling]:
        """Given the headings that only repeat the inputs, it also learns from these rows.

        At a glance, rounding is not asked about, so such a ruling must not convict.
        """
        if not exchanges:
            return []
        cases, rows = [question.case for question, _ in exchanges], [row for _, row in exchanges]
        answers, kinds = self.standard.answers(cases), [outside(case, self.form) for case in cases]
        is_plain = [not (kind or answer.error) for kind, (answer, _) in zip(kinds, answers, strict=True)]
        if echoes is not None:
            plain = (i for i, one in enumerate(is_plain) if one)
            self.reader.learn(
                rows, [Sample(rows[i], answers[i][0], cases[i].required_deg) for i in plain], echoes
            )
        rulings = []
        for i, (question, row) in enumerate(exchanges):
            reply, (expected, route) = self.reader.reply(row, may_refuse=not is_plain[i]), answers[i]
            found = self.standard.differences(reply, cases[i], expected)
            outcome: Outcome = "differing" if found else "agreeing"
            rulings.append(Ruling(question, row, reply, expected, route, kinds[i], found, outcome))
        if echoes is not None and not is_glance:
            self._get_to_know(rulings)
        self._allow_for_ranges(failures := [one for one in rulings if one.differences])
        if not is_glance:
            self._refute_readings(rulings)
            self._allow_for_rounding(failures)
        if self.standard.against == "original":
            self._keep_to_the_fault([one for one in failures if one.outcome == "differing"])
        if echoes is not None:
            self._refuse_broken_rows([one for one in rulings if one.outcome == "differing"])
        return rulings

    def _get_to_know(self, rulings: Sequence[Ruling]) -> None:
        if signed := [one for one in rulings if one.outside == (SIGNED,)]:
            angles = (one.reply.figure("sa") for one in signed)
            answers = sum(
                not one.reply.declines or bool(angle and angle.value > 0)
                for one, angle in zip(signed, angles, strict=True)
            )
            self._takes_signs |= answers > _SOME * len(signed)
        if self.is_double is None and self.standard.against == "original":
            known = [one for one in rulings if one.question.origin == "exported"] or rulings[:3000]
            self.is_double = excuses.follows_double_precision(
                [one.case for one in known], [one.reply for one in known], [one.expected for one in known]
            )

    def _allow_for_ranges(self, rulings: Sequence[Ruling]) -> None:
        """A program that takes some southern latitudes has no reason to refuse others."""
        for one in rulings:
            if one.reply.declines and one.outside and not (one.outside == (SIGNED,) and self._takes_signs):
                one.outcome = "refused"
        self._allow_for_readings([one for one in rulings if not one.reply.declines])

    def _allow_for_rounding(self, rulings: Sequence[Ruling]) -> None:
        """It comes before another reading, which is then not named without need."""
        reread = [one for one in rulings if one.outcome == "reread"]
        for one, blame in zip(reread, self._blames(reread, is_settled=True), strict=True):
            one.outcome = "knife_edge" if blame == "knife_edge" else "reread"
        left = [one for one in rulings if one.outcome == "differing"]
        self._is_settled |= any(map(self._is_firm, left))
        for one, blame in zip(left, self._blames(left, self._is_settled and len(left) > 1), strict=True):
            one.outcome = blame
            self._is_settled |= blame == "differing"

    def _allow_for_readings(self, rulings: Sequence[Ruling]) -> None:
        readings = [(one, case) for one in rulings for case in other_readings(one.case, self.form)]
        cases = [case for _, case in readings]
        for name in ["exact"] if self.standard.against == "exact" else ["single", "float64"]:
            answers = exact_answers(cases) if name == "exact" else port_answers(cases, name)
            for (one, case), answer in zip(readings, answers, strict=True):
                if not self.standard.differences(one.reply, case, answer):
                    one.outcome = "reread" if one.outside else "knife_edge"  # the equator has two sides

    def _refute_readings(self, rulings: Sequence[Ruling]) -> None:
        """A row fits another reading by chance, if more rows of its kind fit only the original's."""
        self._taken += [one for one in rulings if one.outside and one.outcome == "agreeing"]
        reread = [one for one in rulings if one.outcome == "reread"]
        for kinds, count in Counter(one.outside for one in reread).items():
            alike = (
                one for one in self._taken if one.outside == kinds and other_readings(one.case, self.form)
            )
            copies = [replace(one) for one in islice(alike, _MOST_REREAD)]
            self._allow_for_readings(copies)
            if sum(one.outcome == "agreeing" for one in copies) > count:
                for one in (one for one in reread if one.outside == kinds):
                    one.outcome = "differing"

    def _keep_to_the_fault(self, failures: Sequence[Ruling]) -> None:
        """A wrong verdict may come with an angle that differs only by rounding, which is no part of it."""
        mixed = [one for one in failures if one.differences[1:]]
        for one, double in zip(mixed, port_answers([one.case for one in mixed], "float64"), strict=True):
            wrong = {found.heading for found in self.standard.differences(one.reply, one.case, double)}
            one.differences = [x for x in one.differences if x.heading in wrong] or one.differences

    def _is_firm(self, one: Ruling) -> bool:
        """Whether it is known that no rounding decides this case."""
        is_usual = self.form == PROMPTS and self.standard.tolerance_deg >= TOLERANCE_DEG
        return is_usual and one.case in self.standard.recorded

    def _blames(self, rulings: Sequence[Ruling], is_settled: bool) -> list[excuses.Blame]:
        if self.standard.against == "exact":
            return [excuses.blame_inexact(one.case) for one in rulings]
        suspects = [(one.case, one.reply) for one in rulings if not self._is_firm(one)]
        tolerance_deg, is_double = self.standard.tolerance_deg, bool(self.is_double)
        blames = iter(excuses.blame(suspects, tolerance_deg, is_double=is_double, is_settled=is_settled))
        return ["differing" if self._is_firm(one) else next(blames) for one in rulings]

    def _refuse_broken_rows(self, failures: Sequence[Ruling]) -> None:
        """A row that was cut short is bad input, and no finding."""
        if failures and all(one.row.flaw and not one.reply.refusal for one in failures):
            raise ValueError(f"{self.reader.place(failures[0].row)}: {failures[0].row.flaw}.")
