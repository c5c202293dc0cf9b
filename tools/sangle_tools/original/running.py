"""The job of `sangle run`: one implementation's answers for a table of cases."""

from itertools import chain
from operator import add, attrgetter
from pathlib import Path

import sangle_basic
import sangle_port
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import (
    PORTS,
    check_time_limit,
    exact_columns,
    program_answers,
    run_ports,
)
from sangle_tools.support.messages import tell, tracked, warn
from sangle_tools.tables.typed import TypedTable, typed_batches
from sangle_tools.tables.write.writer import Cell, open_writer

_BATCH_ROWS = 12_000
_PORT_BATCH_ROWS = 24_000  # the few long searches of a batch cost as much as many short ones


def run(
    path: Path, name: str, listing: Path | None, time_limit_s: float, output: Path | None, as_json: bool
) -> int:
    """Write the table with one implementation's answers, and give the number of bad rows."""
    check_time_limit(time_limit_s)
    batches = typed_batches(path, Case._fields, _PORT_BATCH_ROWS if name in PORTS else _BATCH_ROWS)
    first = next(batches)
    source, program = first.source, _listing(listing) if name == "basic" else None
    known = [*map(source.column, Case._fields), *map(source.find, RESULT_COLUMNS)]
    others = {place: title for place, title in enumerate(source.header or ()) if place not in known}
    header, kind, bad_rows = (
        [*Case._fields, *RESULT_COLUMNS, *others.values()],
        "json" if as_json else None,
        0,
    )
    with open_writer(output, header, kind=kind, json_format="sangle-run") as writer:
        for batch in chain([first], batches):
            results, bad = _results(name, batch, program, time_limit_s)
            rows: list[tuple[Cell, ...]] = list(map(add, batch.typed, results))
            if others:
                padded = (cells + [""] * source.width for _, cells in batch.records)
                rows = [(*row, *(cells[i] for i in others)) for row, cells in zip(rows, padded, strict=True)]
            writer.write_rows(rows)
            bad_rows += bad
    for note in source.notes:
        warn(note)
    return bad_rows


def _results(
    name: str, batch: TypedTable, listing: sangle_basic.Listing | None, time_limit_s: float
) -> tuple[list[tuple[Cell, ...]], int]:
    """The RESULT_COLUMNS of each row, and the number of bad rows, each of which is told."""
    places = [i for i in range(len(batch.typed)) if i not in batch.errors]
    cases = list(map(Case._make, map(batch.typed.__getitem__, places)))
    results: list[tuple[Cell, ...]]
    if name in ("engine", "reference"):
        columns = exact_columns(name, cases)
        results = list(zip(*columns, strict=True))
        notable = {
            i: Answer(error=error, bad_input=True)
            for i, error in zip(places, columns[-1], strict=True)
            if error
        }
    elif name in PORTS:
        results, remarkable = _ported(cases, PORTS[name])
        notable = {places[row]: answer for row, answer in remarkable.items()}
    else:
        answers = program_answers(name, cases, listing=listing, time_limit_s=time_limit_s)
        notable = dict(zip(places, tracked(f"Running {name}", answers, len(cases)), strict=True))
        results = list(map(attrgetter(*RESULT_COLUMNS), notable.values()))
    for i in sorted(notable | batch.errors):
        if i in batch.errors:
            results.insert(i, ("", None, None, None, batch.errors[i]))
            tell(f"Error: {batch.errors[i]}")
        else:
            _tell(f"{batch.source.name}, line {batch.records[i][0]}", Case(*batch.typed[i]), notable[i])
    return results, len(batch.errors) + sum(answer.bad_input for answer in notable.values())


def _ported(cases: list[Case], arithmetic: str) -> tuple[list[tuple[Cell, ...]], dict[int, Answer]]:
    """The RESULT_COLUMNS of each case, and by their places the answers that have an error or a message."""
    found = run_ports(cases, arithmetic, step_limit=sangle_port.STEP_LIMIT)
    results: list[tuple[Cell, ...]] = list(
        zip(*(getattr(found, column).tolist() for column in RESULT_COLUMNS), strict=True)
    )
    odd = [
        row
        for row, (result, printed) in enumerate(zip(results, found.messages, strict=True))
        if result[-1] or printed
    ]
    answers = {row: program_answer(found[row]) for row in odd}
    for row, answer in answers.items():
        results[row] = attrgetter(*RESULT_COLUMNS)(answer)
    return results, answers


def _listing(path: Path | None) -> sangle_basic.Listing | None:
    if path is None:
        tell(
            "No listing was given, so recorded runs and a program written out from the port stand in for it."
        )
        return None
    sangle_basic.interpreter_version()
    listing = sangle_basic.read_listing(path)
    if lines := [str(difference.line) for difference in listing.differences]:
        warn(f"{path} differs from the certified listing in line {', '.join(lines)}.")
    return listing


def _tell(place: str, case: Case, found: Answer) -> None:
    if found.bad_input:
        tell(f"Error: {place}: {found.error}{'' if case.fault in ('', found.error) else f': {case.fault}'}.")
    for message in dict.fromkeys(found.messages):
        warn(f"{place}: the program prints '{message}' and goes on.")
