"""`sangle restore`: the runnable listing, and how it differs from the certified one."""

from dataclasses import asdict
from pathlib import Path

import click

import sangle_basic
from sangle_tools.cli.harness_options import EXISTING_FILE, OUTPUT_FILE
from sangle_tools.output import json_option, print_json, printable, whole_file

_DEFAULT_OUTPUT = Path("SANGLE-A.BAS")


@click.command()
@click.argument("source", metavar="FILE", type=EXISTING_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, help=f"The program to write.  [default: {_DEFAULT_OUTPUT}]")
@click.option("--errata", "show_errata", is_flag=True, help="List each misprint that was mended.")
@json_option
@click.pass_context
def command(ctx: click.Context, source: Path, output: Path | None, show_errata: bool, as_json: bool) -> None:
    """Make a runnable GW-BASIC program from FILE: the Recommendation as text, or a .BAS file.

    Names the lines that differ from the certified listing, and then exits with 1.
    """
    listing = sangle_basic.read_listing(source)
    program = listing.to_bytes()
    if output is None and _DEFAULT_OUTPUT.exists() and _DEFAULT_OUTPUT.read_bytes() != program:
        outcome = f"Nothing was written, because another {_DEFAULT_OUTPUT} is here. Name a file with -o."
    else:
        output = output or _DEFAULT_OUTPUT
        if not (output.is_file() and output.read_bytes() == program):
            with whole_file(output, inputs=[source]) as scratch:
                scratch.write_bytes(program)
        outcome = f"The runnable program is in {output}: {len(listing.lines)} lines, code page 437."
    if as_json:
        print_json(
            {
                "format": "sangle-restore",
                "format_version": 1,
                "output": output and str(output),
                "lines": len(listing.lines),
                "digest": listing.digest,
                "certified_digest": sangle_basic.certified_digest(),
                "errata": [asdict(erratum) for erratum in listing.errata],
                "differences": [asdict(difference) for difference in listing.differences],
            }
        )
    else:
        click.echo(outcome)
        _print_findings(listing, show_errata)
    ctx.exit(1 if listing.differences else 0)


def _print_findings(listing: sangle_basic.Listing, show_errata: bool) -> None:
    choices = sum(not erratum.certain for erratum in listing.errata)
    if listing.errata:
        click.echo(
            f"Errata applied: {len(listing.errata) - choices} certain, and {choices} choices of layout."
        )
    else:
        click.echo("No errata applied: this is not the printed text, so it is taken as it stands.")
    for erratum in listing.errata if show_errata else ():
        kind = "certain" if erratum.certain else "choice"
        click.echo(
            f"  {erratum.line}  {kind:<7}  [{erratum.misprint}] -> [{erratum.reading}]  {erratum.reason}"
        )
    click.echo(f"Digest: {listing.digest}")
    if not listing.differences:
        click.echo("It is the certified listing, apart from any spacing, case and comments.")
        return
    click.echo(f"Lines that differ from the certified listing: {len(listing.differences)}")
    for difference in listing.differences:
        click.echo(f"  {difference.line}  {difference.kind:<7}  {printable(difference.text)}".rstrip())
