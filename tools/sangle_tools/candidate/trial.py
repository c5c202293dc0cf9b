"""Put a candidate's rows before the bench: from its table, or live, with a hunt for a difference."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from sangle_tools.candidate.bench import Bench, Ruling, exported
from sangle_tools.candidate.programs import Crash, Program
from sangle_tools.candidate.table import CandidateRow, CandidateTable
from sangle_tools.harness import rounding
from sangle_tools.harness.case import Case, echo_key, echo_keys
from sangle_tools.harness.generate import generate
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.harness.shrink import shrink
from sangle_tools.harness.strategies import cases
from sangle_tools.support.messages import progress, tracked

BATCH_CASES = 1000
_FIRST_LOOK = 6  # arithmetics


def try_table(bench: Bench, table: CandidateTable) -> list[Case]:
    """Give the exported cases that it lacks: none for a table of mostly the user's own cases."""
    rows, missing = _with_our_digits(table.rows), []
    present = exported().intersection(row.case for row in rows)
    if 2 * len(present) >= len({row.case for row in rows}):
        missing = [case for case in exported_cases() if case not in present]
    bench.columns = table.columns
    for ruling in tracked("Judging the candidate", bench.rule(rows), len(rows)):
        bench.add(ruling)
    return missing


def _with_our_digits(rows: list[CandidateRow]) -> list[CandidateRow]:
    """A program that was given the exported cases read our digits, whichever it printed back.

    Two cases that differ only after six digits are the user's own, and stay as they are.
    """
    known = {key: case for case in exported_cases() for key in echo_keys(case)}
    found = {row.case: known.get(echo_key(row.case)) for row in rows}
    claimants = Counter(found.values())
    if 2 * len(claimants.keys() - {None}) < min(len(found), len(exported_cases())):
        return rows
    return [
        replace(row, case=ours) if (ours := found[row.case]) and claimants[ours] == 1 else row for row in rows
    ]


def try_program(bench: Bench, program: Program, examples: int, seed: int) -> Ruling | None:
    """The exported cases, then new ones until one differs. Give that one, shrunk to round numbers."""
    _try(bench, program, exported_cases(), "Running the exported cases")
    if not bench.fates["differing"]:
        hunted = generate(cases(), examples, seed, scores=[None], known=exported(), label="Hunting")
        _try(bench, program, _fit_to_ask(bench, hunted), "Running new cases")
    if failures := [ruling for ruling in bench.rulings if ruling.fate == "differing"]:
        return _shrunk(replace(bench, listing=None), program, gravest(failures))
    return None


def gravest(failures: Sequence[Ruling]) -> Ruling:
    """The first with a wrong power or flag, if there is one."""
    return max(failures, key=lambda one: any(text.startswith(("eirp", "kf")) for text in one.differences))


def _fit_to_ask(bench: Bench, candidates: Iterable[Case]) -> list[Case]:
    """A faithful program may crash where the original stops, and hang where it does not end."""
    fit, keys = [], set[tuple[str, ...]]()
    for case in candidates:
        faithful = rounding.faithful_answers(case, _FIRST_LOOK if bench.against == "original" else 0)
        if (
            not case.fault
            and keys.isdisjoint(echo_keys(case))
            and not any(one.error or one.messages for one in faithful)
        ):
            fit.append(case)
            keys |= echo_keys(case)
    return fit


def _try(bench: Bench, program: Program, asked: Sequence[Case], label: str) -> None:
    with progress(label, len(asked)) as advance:
        for start in range(0, len(asked), BATCH_CASES):
            for ruling in bench.rule(_ask(bench, program, asked[start : start + BATCH_CASES])):
                bench.add(ruling)
                advance(1)


def _ask(bench: Bench, program: Program, asked: Sequence[Case]) -> list[CandidateRow]:
    """After a crash, halve the table down to the case. That is excused if the original can stop there too."""
    try:
        table = program(asked)
    except Crash as crash:
        if half := len(asked) // 2:
            rows = _ask(bench, program, asked[:half]) + _ask(bench, program, asked[half:])
            if len(rows) == len(asked):
                raise ValueError(
                    f"{crash}\nIt did so on {len(asked):,} cases, but on neither half of them."
                ) from None
            return rows
        if bench.against == "original" and any(
            one.error for one in rounding.faithful_answers(asked[0], rounding.MANY)
        ):
            return []
        raise ValueError(f"{crash}\nIt does so on this case alone: {asked[0]}") from None
    if bench.rulings and (changed := set(table.columns) ^ set(bench.columns)):
        raise ValueError(f"The program gave the column {min(changed)} for some cases, and not for others.")
    bench.columns = table.columns
    return table.rows


def _shrunk(bench: Bench, program: Program, first: Ruling) -> Ruling:
    bench.fates = Counter()  # so that each new case gets the full look
    rows: dict[Case, CandidateRow] = {}
    best = first

    def ask_at_once(candidates: Sequence[Case]) -> None:
        if new := _fit_to_ask(bench, (case for case in candidates if case not in rows)):
            rows.update((row.case, row) for row in _ask(bench, program, new))

    def still_differs(case: Case) -> bool:
        nonlocal best
        ruling = next(bench.rule([rows[case]])) if case in rows else None
        if ruling and ruling.fate == "differing" and gravest([ruling, best]) is ruling:
            best = ruling
        return best is ruling

    # The program has failed already, so a crash or a hang only ends the shrinking.
    with progress("Shrinking the difference"), suppress(ValueError):
        shrink(first.row.case, still_differs, ask_at_once)
    return best
