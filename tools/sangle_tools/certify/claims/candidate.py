"""The claim about another program: that it is the original, or that it is exact."""

from collections.abc import Sequence
from typing import Any

from sangle_tools.candidate.groups.group import example_json, group_json, groups_of
from sangle_tools.candidate.judging.examples import Example
from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.reservations import conditions_of, guessed_words, how_read, lacks_of, link_figures
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.harness import rounding
from sangle_tools.harness.coverage import Coverage, in_calculation

TITLES = {"original": "Candidate against original", "exact": "Candidate against the exact answer"}
SHOWN_GROUPS = 3

_MOST_ROWS = 10_000
_MOST_EXPLAINED = 20
_RESULTS = {"zone": "zone", "kf": "kf", "sa_rad": "sa", "eirp_dbw": "eirp", "error": "error"}


def _common_lines(trial: Trial) -> list[int]:
    """The lines that all failures take and some other case does not. The fewer others, the earlier."""
    if not (failures := {one.route.lines for one in trial.with_outcome("differing")}):
        return []
    others = [one.route.lines for one in trial.with_outcome("agreeing")]
    common = filter(in_calculation, frozenset.intersection(*failures))
    counts = {line: sum(line in lines for lines in others) for line in common}
    return sorted(
        (line for line in counts if counts[line] < len(others)), key=lambda line: (counts[line], line)
    )


def _place(trial: Trial, one: Ruling) -> dict[str, Any]:
    return {"line": None if trial.program else one.row.line, "case": trial.referee.form.shown(one.question)}


def _exhibit(title: str, trial: Trial, rulings: Sequence[Ruling], *, with_line: bool = False) -> Exhibit:
    """`with_line` finds the BASIC line at which rounding decides, for the first rows."""
    rows = []
    for place, one in enumerate(rulings[:_MOST_ROWS]):
        rows.append(_place(trial, one) | {"candidate_has": "; ".join(map(str, one.differences))})
        if with_line:
            rows[-1]["basic_line"] = rounding.parting_line(one.case) if place < _MOST_EXPLAINED else None
    return Exhibit(title, rows)


def _worst_case(trial: Trial) -> dict[str, Any] | None:
    if unexplained := trial.with_outcome("unexplained"):
        return example_json(Example(unexplained[0]), trial)
    worst = max(trial.with_outcome("agreeing"), key=lambda one: abs(one.gap_deg or 0), default=None)
    return _place(trial, worst) | {"gap_deg": worst.gap_deg and abs(worst.gap_deg)} if worst else None


def _summary(trial: Trial, lacks: Sequence[str]) -> str:
    standard, outcomes = trial.referee.standard, trial.outcomes
    how = f"within {standard.tolerance_deg:g}°" if trial.referee.reader.has("sa") else "in what was compared"
    sentences = [
        f"Your program agrees with {standard.name} {how} on "
        f"{outcomes['agreeing']:,} of {len(trial.rulings):,} cases."
    ]
    sentences += (
        [f"It differs on {outcomes['differing']:,}.", *guessed_words(trial)] if outcomes["differing"] else []
    )
    sentences += lacks
    if count := outcomes["knife_edge"]:
        reason = "have no single exact answer" if standard.against == "exact" else "rounding decides"
        sentences.append(f"Set aside, as cases that {reason}: {count:,}.")
    if outcomes["differing"] and (count := outcomes["unexplained"]):
        sentences.append(f"Set aside, with an answer that no rounding gave: {count:,}.")
    if count := outcomes["refused"] + outcomes["reread"]:
        sentences.append(f"Set aside, as input outside the Recommendation's ranges: {count:,}.")
    return " ".join(sentences)


def _domain(trial: Trial) -> str:
    if trial.program is None:
        return "The rows of the candidate's table"
    origins: list[str] = [one.question.origin for one in trial.rulings]
    return "{:,} exported cases, {:,} new ordinary links and {:,} new hard cases".format(
        *map(origins.count, ("exported", "link", "other"))
    )


def candidate_claim(trial: Trial, seed: int) -> Claim:
    standard, reader, outcomes = trial.referee.standard, trial.referee.reader, trial.outcomes
    coverage = Coverage()
    for one in trial.rulings:
        coverage.add(*one.route)
    groups = [group_json(one, trial) for one in groups_of(trial, ["differing"], with_examples=SHOWN_GROUPS)]
    lacks = [] if groups else lacks_of(trial)
    extra = [one for one in trial.rulings if one.question.origin != "exported"]
    compared = {one.quantity for one in reader.meanings.values()}
    summary = _summary(trial, lacks)
    return Claim(
        key="candidate",
        title=TITLES[standard.against],
        status="fail" if groups else "incomplete" if lacks else "pass",
        summary=summary,
        count=len(trial.rulings),
        domain=_domain(trial),
        seed=seed if trial.program else None,
        worst_case=groups[0]["shown"] if groups else _worst_case(trial),
        figures={
            "compared_with": "exact"
            if standard.against == "exact"
            else "original"
            if standard.listing
            else "port",
            "ran_under_pcbasic": standard.ran_live,
            "tolerance_deg": standard.tolerance_deg,
            **{key: outcomes[key] for key in ("agreeing", "differing", "knife_edge", "unexplained")},
            **{key: outcomes[key] for key in ("refused", "reread")},
            "ordinary_links": link_figures(trial),
            "read_as": how_read(trial),
            "not_compared": [name for name, quantity in _RESULTS.items() if quantity not in compared],
            "columns_left_out": reader.unread,
            "lacks": lacks,
            "common_lines": _common_lines(trial),
            "groups": groups,
            "coverage": coverage.figures(),
        },
        tables={
            "mismatches": _exhibit("Rows that differ", trial, trial.with_outcome("differing")),
            "unexplained": _exhibit(
                "Rows with an answer that no rounding gave",
                trial,
                trial.with_outcome("unexplained"),
                with_line=True,
            ),
            "knife_edges": _exhibit(
                "Rows that rounding decides", trial, trial.with_outcome("knife_edge"), with_line=True
            ),
            "out_of_range": _exhibit(
                "Rows outside the ranges", trial, trial.with_outcome("refused", "reread")
            ),
            "missing": Exhibit(
                "Cases that have no row", [{"case": trial.referee.form.shown(one)} for one in trial.missing]
            ),
            "extra": Exhibit(
                "Extra rows",
                [_place(trial, one) for one in extra if not (trial.program or trial.is_own or one.is_link)],
            ),
        },
        headline=summary,
        conditions=tuple(conditions_of(trial, is_brief=bool(groups))),
    )
