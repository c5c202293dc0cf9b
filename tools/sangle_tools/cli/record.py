"""`sangle record`: run the original under PC-BASIC and keep what it did."""

from pathlib import Path

import click

import sangle_basic
from sangle_tools.cases import HARNESS_STEP_LIMIT, Case
from sangle_tools.certify.generate import generate
from sangle_tools.certify.landmarks import landmarks
from sangle_tools.certify.strategies import anything_typed
from sangle_tools.cli.harness_options import OUTPUT_FILE, listing_option
from sangle_tools.output import check_writable, progress, whole_file


@click.command()
@listing_option
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The recording to write (.jsonl.xz).")
@click.option("--examples", type=click.IntRange(min=1), help="Generate this many new cases.")
@click.option("--seed", type=click.IntRange(min=0), help="The seed of the new cases.  [default: 0]")
def command(listing_path: Path | None, output: Path, examples: int | None, seed: int | None) -> None:
    """Record runs of the original under PC-BASIC, for `sangle certify --recording`.

    Without --examples it runs the inputs of the recording that ships with sangle again.
    """
    if listing_path is None:
        raise click.UsageError("Recording needs the program: give --listing FILE.")
    if seed is not None and examples is None:
        raise click.UsageError("--seed is for new cases: give --examples too.")
    check_writable(output, inputs=[listing_path])
    interpreter = sangle_basic.interpreter_version()
    listing = sangle_basic.read_listing(listing_path)
    if examples is None:
        shipped = sangle_basic.read_recording()
        seed, cases = shipped.seed, [Case(*run.inputs) for run in shipped.runs]
    else:
        with progress("Generating cases", examples) as advance:
            cases = generate(anything_typed(), examples, seed or 0, advance=advance)
    cases = list(dict.fromkeys(landmarks() + cases))
    runs = []
    with (
        sangle_basic.Original(listing, step_limit=HARNESS_STEP_LIMIT) as original,
        progress("Running the original", len(cases)) as advance,
    ):
        for run in original.run_all(cases):
            runs.append(run)
            advance(1)
    recording = sangle_basic.Recording(
        interpreter, listing.digest, seed or 0, HARNESS_STEP_LIMIT, tuple(runs)
    )
    with whole_file(output) as scratch:
        scratch.write_bytes(recording.to_bytes())
    stopped = sum(bool(run.error) for run in runs)
    click.echo(f"Recorded {len(runs):,} runs under {interpreter} in {output}; {stopped:,} ended in an error.")
