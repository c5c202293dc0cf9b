"""A group of differences: where it lies, how large it is, which side is nearer the truth, and an example."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any

import numpy as np

from sangle_tools.candidate.groups.sorting import Cluster, clusters_of, plain_conditions, symptom_of
from sangle_tools.candidate.groups.terms import Between, InZones, Mask, Population
from sangle_tools.candidate.judging.examples import Example, Test, examples_of, gravity
from sangle_tools.candidate.judging.rulings import Outcome, Ruling
from sangle_tools.candidate.judging.standard import exact_answers
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.reading.replies import FAR, NO_ORBIT
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.causes.shares import audit_case
from sangle_tools.harness.implementations import port_answers
from sangle_tools.harness.rounding import DB_PER_DEG, TOLERANCE_DEG

_MOST_LINES = 8
_NEARLY_ALL = 0.9
_AUDITED = 7
_NO_ANSWER_DEG = 180.0  # the error of an answer that is missing, or that sees an orbit where there is none


@dataclass
class Group:
    symptom: str
    members: list[Ruling]  # the gravest first
    exact: list[Answer]  # for each of them
    conditions: Sequence[Between | InZones]
    lines: list[int]
    figures: dict[str, Any] = field(default_factory=dict)
    example: Example | None = None

    @property
    def is_reread(self) -> bool:
        return self.members[0].outcome == "reread"

    @property
    def where(self) -> list[str]:
        return [f"on {self.symptom}"] if self.is_reread else list(map(str, self.conditions))

    def covers(self, population: Population) -> Mask:
        if self.is_reread:
            return np.array([self.symptom in one.outside for one in population.rulings], bool)
        return population.meeting(self.conditions)

    def has_its_look(self, one: Ruling) -> bool:
        return symptom_of(one) == symptom_of(self.members[0]) and bool(self.covers(Population([one]))[0])


def groups_of(trial: Trial, outcomes: Sequence[Outcome], *, with_examples: int) -> list[Group]:
    """The unsafe ones first. So many of them get an example."""
    if not trial.with_outcome(*outcomes):
        return []
    population = Population(trial.with_outcome("agreeing", *outcomes))
    agreeing = np.array([not one.differences for one in population.rulings])
    rows = np.flatnonzero(~agreeing).tolist()
    exact = dict(zip(rows, exact_answers([population.rulings[row].case for row in rows]), strict=True))
    is_nearer, is_unsafe = np.zeros((2, len(agreeing)), bool)
    for row, truth in exact.items():
        ours_deg, theirs_deg = _errors_deg(population.rulings[row], truth)
        is_nearer[row], is_unsafe[row] = ours_deg < theirs_deg, _is_unsafe(population.rulings[row], truth)
    clusters = clusters_of(population, is_nearer, is_unsafe)
    groups = sorted((_group(population, one, agreeing, exact) for one in clusters), key=_rank)
    shown = groups[:with_examples]
    tests: list[Test] = [_test_for(group) for group in shown]
    for group, example in zip(shown, examples_of(trial, [one.members for one in shown], tests), strict=True):
        group.example = example
    return groups


def _test_for(group: Group) -> Test:
    """A rounder case must go the same way through the listing, or it might show another group's fault."""
    lines = set(group.lines) & group.members[0].route.lines
    return lambda one: lines <= one.route.lines and group.has_its_look(one)


def _rank(group: Group) -> tuple[bool, bool, int, int]:
    figures = group.figures
    return not figures["unsafe"], group.is_reread, -figures["unsafe"], -figures["cases"]


def _group(population: Population, cluster: Cluster, agreeing: Mask, exact_of: Mapping[int, Answer]) -> Group:
    conditions = plain_conditions(population, cluster.members, agreeing)
    inside = population.meeting([*conditions, *cluster.branches])
    rows = np.flatnonzero(cluster.members).tolist()

    def weight(row: int) -> tuple[object, ...]:
        one = population.rulings[row]
        return inside[row], _is_unsafe(one, exact_of[row]), gravity(one), abs(one.gap_deg or 0.0)

    rows.sort(key=weight, reverse=True)
    members, exact = [population.rulings[row] for row in rows], [exact_of[row] for row in rows]
    group = Group(cluster.symptom, members, exact, conditions, _lines(population, cluster.members, agreeing))
    covered = group.covers(population)
    group.figures = {
        "cases": len(members),
        "columns": _columns(members),
        "meeting_conditions": {
            "differing": int((covered & cluster.members).sum()),
            "agreeing": int((covered & agreeing).sum()),
        },
        **_sizes(members, exact),
        **_nearer(members, exact),
    }
    return group


def _columns(members: Sequence[Ruling]) -> list[str]:
    """The headings of the results that differ, the commonest first."""
    headings = Counter(one.heading for ruling in members for one in ruling.differences if one.heading)
    return [heading for heading, _ in headings.most_common()]


def _lines(population: Population, members: Mask, agreeing: Mask) -> list[int]:
    """The listing has a search for each side of the orbit, so a group may have its lines in each of them."""
    sides = (members & (population.zones == "ZONE 3"), members & (population.zones != "ZONE 3"))
    if min(side.sum() for side in sides) <= (1 - _NEARLY_ALL) * members.sum():
        return _rarest_lines(population, members, agreeing)[:_MOST_LINES]
    each = (_rarest_lines(population, side, agreeing)[: _MOST_LINES - 2] for side in sides)
    return list(dict.fromkeys(line for lines in each for line in lines))


def _rarest_lines(population: Population, members: Mask, agreeing: Mask) -> list[int]:
    """Those that nearly all members take, and the IFs that send them one way. The rarest come first."""
    others: dict[int, int] = {}
    ways = [(line, mask) for (line, _), mask in population.branches.items()]
    for line, mask in [*population.lines.items(), *ways]:
        count = int((mask & agreeing).sum())
        if mask[members].mean() >= _NEARLY_ALL and count <= 0.7 * agreeing.sum() and count < agreeing.sum():
            others[line] = min(count, others.get(line, count))
    return sorted(others, key=lambda line: (others[line], line))


def _is_unsafe(one: Ruling, exact: Answer) -> bool:
    """Whether it goes beyond both the standard and the exact answer, in its verdict or its power."""
    if one.changed_verdict == "cleared" and exact.is_clear(one.case) is not True:
        return True
    gap_db = one.gap_db or 0.0
    beyond_db = gap_db + (one.expected.eirp_dbw or 0.0) - (exact.eirp_dbw or 0.0)
    return min(gap_db, beyond_db) > DB_PER_DEG * TOLERANCE_DEG


def _sizes(members: Sequence[Ruling], exact: Sequence[Answer]) -> dict[str, Any]:
    gaps_deg = [abs(one.gap_deg) for one in members if one.gap_deg is not None]
    gaps_db = [one.gap_db for one in members if one.gap_db is not None]
    verdicts = Counter(one.changed_verdict for one in members)
    return {
        "ordinary_links": sum(one.is_link for one in members),
        "unsafe": sum(map(_is_unsafe, members, exact)),
        "median_gap_deg": median(gaps_deg) if gaps_deg else None,
        "largest_gap_deg": max(gaps_deg, default=None),
        "more_power_db": max(0.0, *gaps_db) if gaps_db else None,
        "less_power_db": -min(0.0, *gaps_db) + 0.0 if gaps_db else None,
        "cleared": verdicts["cleared"],
        "flagged": verdicts["flagged"],
    }


def _error_deg(angle_deg: float | None, is_bound: bool, power_dbw: float | None, exact: Answer) -> float:
    """A bound that holds is no error, and a decibel is an eighth of a degree, as in the power rule."""
    if angle_deg is None or exact.separation_deg is None:
        return 0.0 if angle_deg is exact.separation_deg else _NO_ANSWER_DEG
    gap_deg = angle_deg - exact.separation_deg
    power_deg = 0.0 if power_dbw is None else abs(power_dbw - (exact.eirp_dbw or 0.0)) / DB_PER_DEG
    return max(0.0 if is_bound and gap_deg < 0 else abs(gap_deg), power_deg)


def _errors_deg(one: Ruling, exact: Answer) -> tuple[float, float]:
    """The program's and the standard's."""
    angle, power, theirs = one.figure("sa"), one.figure("eirp"), one.expected
    angle_deg = angle.value if angle and one.reply.flags != NO_ORBIT else None
    is_bound = one.reply.flags == FAR or (theirs.at_least and one.reply.flags >= FAR)
    ours = _error_deg(angle_deg, is_bound, power.value if power else None, exact)
    if one.reply.declines or (one.changed_verdict and theirs.is_clear(one.case) == exact.is_clear(one.case)):
        ours = _NO_ANSWER_DEG
    power_dbw = theirs.eirp_dbw if power else None
    return ours, _NO_ANSWER_DEG if theirs.error else _error_deg(
        theirs.separation_deg, theirs.at_least, power_dbw, exact
    )


def _nearer(members: Sequence[Ruling], exact: Sequence[Answer]) -> dict[str, Any]:
    """A defect is mended if the program is mostly nearer, and has mostly halved the original's error."""
    errors = [
        (*_errors_deg(one, truth), one, truth)
        for one, truth in zip(members, exact, strict=True)
        if not truth.error
    ]
    better = [one for one in errors if one[0] < one[1] - TOLERANCE_DEG / 10]
    worse = sum(ours > theirs + TOLERANCE_DEG / 10 for ours, theirs, *_ in errors)
    nearer = "program" if len(better) > 3 * worse else "original" if worse > 3 * len(better) else "neither"
    halved = [(one.case, truth) for ours, theirs, one, truth in better if 2 * ours <= theirs]
    sample = (
        halved[:: max(len(halved) // _AUDITED, 1)]
        if nearer == "program" and 2 * len(halved) > len(errors)
        else []
    )
    causes = Counter(audit_case(case, truth).main_cause for case, truth in sample)
    mended = next((str(cause) for cause, _ in causes.most_common() if cause), None)
    return {
        "nearer_to_exact": nearer,
        "program_nearer": len(better),
        "original_nearer": worse,
        "mends": mended,
    }


def group_json(group: Group, trial: Trial) -> dict[str, Any]:
    conditions = [
        {"measure": one.measure, "low": one.low, "high": one.high}
        if isinstance(one, Between)
        else {"zones": sorted(one.zones)}
        for one in group.conditions
        if not group.is_reread
    ]
    symptom = "reading" if group.is_reread else group.symptom
    found = {"symptom": symptom, "where": group.where, "conditions": conditions, **group.figures}
    found |= {"lines": group.lines, "on_new_cases": None, "example": None, "shown": None}
    if group.example:
        found |= {"example": group.example.ruling.case._asdict(), "shown": example_json(group.example, trial)}
    return found


def example_json(example: Example, trial: Trial) -> dict[str, Any]:
    one, referee = example.ruling, trial.referee
    shown: dict[str, Any] = {
        "line": None if trial.program else one.row.line,
        "after": "; ".join(map(referee.form.shown, example.after)) or None,
        "case": referee.form.shown(one.question),
        "at the prompts": None if referee.form.shown(one.question) == str(one.case) else str(one.case),
        "candidate": str(one.reply),
        referee.standard.against: _in_words(one.expected, referee.standard.against == "original"),
    }
    if referee.standard.against == "original":
        (double,), (exact,) = port_answers([one.case], "float64"), exact_answers([one.case])
        if (
            referee.is_double
            and abs((double.separation_deg or 0) - (one.expected.separation_deg or 0)) > 0.001
        ):
            shown["in double precision"] = _in_words(double, True)
        shown["exact"] = _in_words(exact, False)
    shown["gap_deg"] = None if one.gap_deg is None else abs(one.gap_deg)
    if example.after:
        shown["order"] = "The order of the cases matters: it fails only after those, in the same run."
    elif not example.is_repeatable:
        shown["order"] = "It did not fail when it was run again, so its answers depend on more than the case."
    return shown


def _in_words(answer: Answer, with_flag: bool) -> str:
    if answer.error or not with_flag:
        return str(answer)
    return "no orbit, kf 3" if answer.kf == 3 else f"{answer}, {answer.zone}, kf {answer.kf}"
