"""The job of `sangle record`: run the original under PC-BASIC, and keep what it did."""

from pathlib import Path

import sangle_basic
from sangle_tools.harness.case import Case
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT
from sangle_tools.harness.landmarks import landmarks
from sangle_tools.harness.strategies import anything_typed
from sangle_tools.support.messages import tracked
from sangle_tools.support.output import check_writable, whole_file


def record(listing: Path, output: Path, examples: int | None, seed: int) -> str:
    """Record `examples` new cases, or the shipped recording's again, and say what was done."""
    check_writable(output)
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
