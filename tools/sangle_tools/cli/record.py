"""`sangle record`: run the original under PC-BASIC and keep what it did."""

from pathlib import Path

import click

from sangle_tools.cli.options import OUTPUT_FILE, listing_option
from sangle_tools.original.recording import record
from sangle_tools.support.output import printable


@click.command()
@listing_option
@click.option("-o", "--output", type=OUTPUT_FILE, required=True, help="The recording to write (.jsonl.xz).")
@click.option("--examples", type=click.IntRange(min=1), help="Generate this many new cases.")
@click.option("--seed", type=click.IntRange(min=0), help="The seed of the new cases.  [default: 0]")
def command(listing: Path | None, output: Path, examples: int | None, seed: int | None) -> None:
    """Record runs of the original under PC-BASIC, for `sangle certify --recording`.

    Without --examples it runs the inputs of the recording that ships with sangle again.
    """
    if listing is None:
        raise click.UsageError("Recording needs the program: give --listing FILE.")
    if seed is not None and examples is None:
        raise click.UsageError("--seed is for new cases: give --examples too.")
    click.echo(printable(record(listing, output, examples, seed or 0)))
