"""The audit of a user's program: its differences in groups, whose conditions are tested on new cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

import numpy as np

from sangle_tools.candidate.entrant import Entrant
from sangle_tools.candidate.groups import wording
from sangle_tools.candidate.groups.group import Group, group_json, groups_of
from sangle_tools.candidate.groups.sorting import MOST_GROUPS
from sangle_tools.candidate.groups.terms import Population
from sangle_tools.candidate.judging.standard import Standard
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.questions import Question
from sangle_tools.candidate.reservations import conditions_of, how_read, lacks_of, link_figures
from sangle_tools.harness.case import Case, typed
from sangle_tools.support.display import wrap

_STEP_DEG = 0.3  # how far a new case lies from the one that it was made from


@dataclass(frozen=True)
class ProgramAudit:
    trial: Trial
    groups: list[Group]
    document: dict[str, Any]


def audit_program(entrant: Entrant, standard: Standard, examples: int, seed: int) -> ProgramAudit:
    """The trial is that of a certificate with a third of the `examples`."""
    identity = entrant.identity()
    trial = entrant.stand_trial(standard, examples=max(examples // 3, 1), seed=seed)
    groups = groups_of(trial, ["differing", "reread"], with_examples=MOST_GROUPS)
    described = [group_json(group, trial) for group in groups]
    elsewhere = (
        _test_on_new_cases(trial, groups, described, examples, seed) if trial.program and groups else None
    )
    outcomes = trial.outcomes
    document = {
        "kind": "program",
        "program": identity,
        "against": standard.against,
        "tolerance_deg": standard.tolerance_deg,
        "seed": seed if trial.program else None,
        "cases": len(trial.rulings),
        **{
            key: outcomes[key]
            for key in ("agreeing", "differing", "reread", "refused", "knife_edge", "unexplained")
        },
        "ordinary_links": link_figures(trial),
        "read_as": how_read(trial),
        "reservations": [*([] if groups else lacks_of(trial)), *conditions_of(trial, is_brief=bool(groups))],
        "groups": described,
        "new_cases_elsewhere": elsewhere,
    }
    return ProgramAudit(trial, groups, document)


def _beside(question: Question, draw: Random) -> Question:
    """Another site and beam nearby, whatever the program made of this one."""
    case = question.case
    latitude_deg = min(abs(case.latitude_deg + draw.uniform(-_STEP_DEG, _STEP_DEG)), 90)
    a0_deg, e0_deg = (float(one) + draw.uniform(-_STEP_DEG, _STEP_DEG) for one in (case.a0_deg, case.e0_deg))
    scale = draw.uniform(0.9, 1)
    latitude = typed(-latitude_deg if float(case.lat_d) < 0 else latitude_deg, 4), "0", "0"
    moved = Case(
        case.f_ghz,
        *(case[1:4] if any(map(float, case[2:4])) else latitude),  # a fault may lie in minutes or seconds
        typed(a0_deg if float(case.a0_deg) < 0 else abs(a0_deg), 3),
        typed(min(max(e0_deg, -90), 90), 3),
        *(typed(float(one) * scale, 2) for one in (case.h0_m, case.h1_m)),
    )
    return Question(moved, "other", question.is_west)


def _test_on_new_cases(
    trial: Trial, groups: Sequence[Group], described: Sequence[dict[str, Any]], count: int, seed: int
) -> dict[str, int]:
    """Note in each group how its conditions held, and give the same for the cases that meet none of them.

    Half of the new cases lie beside any case of the trial, and half beside those that meet some conditions.
    """
    draw, population = Random(f"audit {seed}"), Population(trial.rulings)
    sources = [one.question for one in draw.choices(trial.rulings, k=count // 2)]
    for group in groups:
        rows = np.flatnonzero(group.covers(population)).tolist()
        sources += [trial.rulings[row].question for row in draw.choices(rows, k=count // 2 // len(groups))]
    questions = dict.fromkeys(trial.referee.form.settled(_beside(one, draw)) for one in sources)
    rulings = trial.ask(trial.fit_to_ask(list(questions)), "Testing the conditions")
    new = Population([one for one in rulings if one.outcome in ("agreeing", "differing", "reread")])
    differs = np.array([bool(one.differences) for one in new.rulings], bool)
    elsewhere = np.ones_like(differs)
    for group, entry in zip(groups, described, strict=True):
        inside = group.covers(new)
        entry["on_new_cases"] = {"tried": int(inside.sum()), "differing": int((inside & differs).sum())}
        elsewhere &= ~inside
    return {"tried": int(elsewhere.sum()), "differing": int((elsewhere & differs).sum())}


def overview(document: dict[str, Any]) -> list[str]:
    """The sentences that stand before the groups."""
    standard = "the exact answer" if document["against"] == "exact" else "the 1992 program"
    count, links = len(document["groups"]), document["ordinary_links"]
    differing = document["differing"] + document["reread"]
    sentences = [
        f"Your program differs from {standard} on {differing:,} of {document['cases']:,} cases"
        + (f", in {count} group{'s' * (count > 1)}." if count else ".")
    ]
    if links["tried"]:
        gap = (
            " On those that are too close, its angle is within {largest_gap_too_close_deg:.4f}°."
            if links["largest_gap_too_close_deg"] is not None
            else ""
        )
        sentences.append(
            (
                "Of {tried:,} ordinary links near the orbit, {differing:,} differ. "
                "Changed verdicts: {changed_verdicts:,}." + gap
            ).format(**links)
        )
    if aside := document["refused"] + document["knife_edge"] + document["unexplained"]:
        sentences.append(f"Set aside, because rounding decides them or they are out of range: {aside:,}.")
    if elsewhere := document["new_cases_elsewhere"]:
        sentences.append(
            "Of {tried:,} new cases that meet no group's conditions, {differing:,} differ.".format(
                **elsewhere
            )
        )
    return [*sentences, *document["reservations"]]


def program_text(document: dict[str, Any]) -> str:
    lines = [*wrap(f"Audit of {document['program']['run_as']}"), *wrap(" ".join(overview(document)))]
    return "\n".join([*lines, *wording.group_lines(document["groups"], document["against"])])
