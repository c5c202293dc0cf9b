"""Round examples of differences, which show again when they are run as they stand."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from sangle_tools.candidate.asking.interview import BATCH_CASES
from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.questions import Question
from sangle_tools.harness.shrink import FIELDS, digits_in, simpler_cases

Test = Callable[[Ruling], bool]  # whether a ruling is still one of its group
_PASSES = 2
_OPTIONS = 12  # for each input
_TRIED_ALONE = 3


@dataclass(frozen=True)
class Example:
    ruling: Ruling
    after: Sequence[Question] = ()  # it shows only when these have gone before it in the same run
    is_repeatable: bool = True


def gravity(one: Ruling) -> tuple[bool, bool, bool, bool]:
    """Too much power or a cleared beam, any wrong verdict or power, and then a case such as people have."""
    is_unsafe = one.changed_verdict == "cleared" or (one.gap_db or 0.0) > 0.5
    matters = any(difference.kind in ("eirp", "verdict") for difference in one.differences)
    return one.is_in_range, is_unsafe, matters, one.is_link


def examples_of(trial: Trial, groups: Sequence[Sequence[Ruling]], tests: Sequence[Test]) -> list[Example]:
    """One for each group of failures, whose best come first."""
    if trial.program is None:
        return [Example(min(group[:20], key=lambda one: _rank(one, group[0]))) for group in groups]
    found = [Example(group[0], is_repeatable=False) for group in groups]
    # The program has failed already, so a crash or a hang only ends the search.
    with suppress(ValueError):
        for place, group in enumerate(groups):
            alone = next(filter(None, (_alone(trial, one) for one in group[:_TRIED_ALONE])), None)
            found[place] = Example(alone) if alone else _in_its_order(trial, group[0])
        free = [place for place, one in enumerate(found) if one.is_repeatable and not one.after]
        rounded = _rounded(trial, [found[place].ruling for place in free], [tests[place] for place in free])
        for place, ruling in zip(free, rounded, strict=True):
            if (alone := _alone(trial, ruling)) and _holds_at_a_full_look(trial, alone):
                found[place] = Example(alone)
    return found


def _holds_at_a_full_look(trial: Trial, one: Ruling) -> bool:
    return trial.referee.rule([(one.question, one.row)])[0].outcome == one.outcome


def _rank(one: Ruling, best: Ruling) -> tuple[bool, int]:
    return gravity(one) < gravity(best), digits_in(one.case)


def _last_of(trial: Trial, questions: Sequence[Question], like: Ruling) -> Ruling | None:
    """The ruling on the last of these cases in one run, if its outcome is the same as before."""
    assert trial.program
    if questions[1:]:
        (ruling,) = trial.referee.rule([(questions[-1], trial.program.ask(questions)[-1])], is_glance=True)
    else:
        (ruling,) = trial.ask(questions, "Confirming", is_glance=True)
    return ruling if ruling.outcome == like.outcome else None


def _alone(trial: Trial, failure: Ruling) -> Ruling | None:
    """Twice, because a function in our own process remembers the call before."""
    first = _last_of(trial, [failure.question], failure)
    second = first and _last_of(trial, [failure.question], failure)
    return second if first and second and first.reply.cells == second.reply.cells else None


def _in_its_order(trial: Trial, failure: Ruling) -> Example:
    """The fewest of the cases before it with which it fails again."""
    place = next(place for place, one in enumerate(trial.rulings) if one is failure)
    earlier = trial.rulings[max(place - BATCH_CASES, 0) : place]
    before = [one.question for one in earlier if not one.row.refusal]

    def shows(questions: Sequence[Question]) -> Ruling | None:
        return _last_of(trial, [*questions, failure.question], failure)

    count = 1
    while not (ruling := shows(before[-count:])) and count < len(before):
        count *= 2
    if ruling is None:
        return Example(failure, is_repeatable=False)
    needed, size = before[-count:], count // 2
    while size:  # drop whatever stretch is not needed
        for start in list(range(0, len(needed), size))[::-1][:16]:
            if (fewer := needed[:start] + needed[start + size :]) and (again := shows(fewer)):
                needed, ruling = fewer, again
        size //= 2
    return Example(ruling, needed)


def _rounded(trial: Trial, rulings: list[Ruling], tests: Sequence[Test]) -> list[Ruling]:
    """Round one input after another, in all the examples at once, for as long as each shows as much."""
    form, firsts = trial.referee.form, list(rulings)
    for field in FIELDS * _PASSES:
        options = [
            [
                form.settled(one.question._replace(case=case))
                for case in islice(simpler_cases(one.case, field), _OPTIONS)
            ]
            for one in rulings
        ]
        asked = trial.fit_to_ask(list(dict.fromkeys(one for some in options for one in some)), 1)
        ruled = {one.question: one for one in trial.ask(asked, "Rounding the examples", is_glance=True)}
        for place, (first, some) in enumerate(zip(firsts, options, strict=True)):
            simpler = (ruled[one] for one in some if one in ruled)
            shows = (one for one in simpler if _shows_as_much(one, first) and tests[place](one))
            rulings[place] = next(shows, rulings[place])
    return rulings


def _shows_as_much(one: Ruling, first: Ruling) -> bool:
    return (
        one.outcome == first.outcome
        and set(one.outside) <= set(first.outside)
        and all(new >= old for new, old in zip(gravity(one)[:3], gravity(first), strict=False))
        and 2 * abs(one.gap_deg or 0.0) >= min(abs(first.gap_deg or 0.0), 2)
    )
