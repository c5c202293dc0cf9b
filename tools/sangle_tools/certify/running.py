"""The jobs of `sangle run` and `sangle record`: the program's answers, for a table or to keep."""

from pathlib import Path

import sangle_basic
from sangle_tools.certify.landmarks import landmarks
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT, answers
from sangle_tools.harness.strategies import anything_typed
from sangle_tools.support.messages import tell, tracked, warn
from sangle_tools.support.output import check_writable, whole_file
from sangle_tools.tables.typed import read_typed
from sangle_tools.tables.writer import Cell, open_writer


def run(
    path: Path, name: str, listing: Path | None, time_limit_s: float, output: Path | None, as_json: bool
) -> int:
    """Write the table with one implementation's answers, and give the number of bad rows."""
    if not 0 < time_limit_s <= 86_400:
        raise ValueError(f"--time-limit-s must be above 0 and at most 86400, but it is {time_limit_s:g}.")
    source, table = read_typed(path, Case._fields)
    for note in source.notes:
        warn(note)
    program = _listing(listing) if name == "basic" else None
    inputs, titles = [source.column(column) for column in Case._fields], source.header or []
    replaced = [source.find(column) for column in RESULT_COLUMNS]
    others = [index for index in range(len(titles)) if index not in inputs + replaced]
    header = [*Case._fields, *RESULT_COLUMNS, *(titles[index] for index in others)]
    results = answers(
        name, [Case(*row.typed) for row in table if row.typed], listing=program, time_limit_s=time_limit_s
    )
    rows: list[list[Cell]] = []
    bad_rows, kind = 0, "json" if as_json else None
    with open_writer(output, header, kind=kind, inputs=[path, listing], json_format="sangle-run") as writer:
        for row in tracked(f"Running {name}", table, len(table)):
            case, cells = Case(*row.typed) if row.typed else None, row.cells + [""] * len(titles)
            found = next(results) if case else Answer(error=row.error, bad_input=True)
            _tell(f"{source.name}, line {row.line}", case, found)
            bad_rows += found.bad_input
            rows.append(
                [*(case or (cells[i] for i in inputs)), *found.columns(case), *(cells[i] for i in others)]
            )
        writer.write_rows(rows)
    return bad_rows


def _listing(path: Path | None) -> sangle_basic.Listing | None:
    if path is None:
        tell("No listing was given, so the recorded runs stand in for the original.")
        return None
    sangle_basic.interpreter_version()
    listing = sangle_basic.read_listing(path)
    if lines := [str(difference.line) for difference in listing.differences]:
        warn(f"{path} differs from the certified listing in line {', '.join(lines)}.")
    return listing


def _tell(place: str, case: Case | None, found: Answer) -> None:
    if case is None:
        tell(f"Error: {found.error}")
    elif found.bad_input:
        tell(f"Error: {place}: {found.error}{'' if case.fault in ('', found.error) else f': {case.fault}'}.")
    for message in dict.fromkeys(found.messages):
        warn(f"{place}: the program prints '{message}' and goes on.")


def record(listing: Path, output: Path, examples: int | None, seed: int) -> str:
    """Record `examples` new cases, or the shipped recording's again, and say what was done."""
    check_writable(output, inputs=[listing])
    interpreter, program = sangle_basic.interpreter_version(), sangle_basic.read_listing(listing)
    if examples is None:
        shipped = sangle_basic.read_recording()
        seed, cases = shipped.seed, [Case(*run.inputs) for run in shipped.runs]
    else:
        cases = generate(anything_typed(), examples, seed)
    cases = list(dict.fromkeys(landmarks() + cases))
    with sangle_basic.Original(program, step_limit=HARNESS_STEP_LIMIT) as original:
        runs = tuple(tracked("Running the original", original.run_all(cases), len(cases)))
    recording = sangle_basic.Recording(interpreter, program.digest, seed, HARNESS_STEP_LIMIT, runs)
    with whole_file(output) as scratch:
        scratch.write_bytes(recording.to_bytes())
    stopped = sum(bool(run.error) for run in runs)
    return f"Recorded {len(runs):,} runs under {interpreter} in {output}; {stopped:,} ended in an error."
