"""`sangle restore`: the runnable listing, and how it differs from the certified one."""

from pathlib import Path

import click

from sangle_tools.cli.options import EXISTING_FILE, OUTPUT_FILE, finish, json_option
from sangle_tools.original.restoring import DEFAULT_OUTPUT, restore


@click.command()
@click.argument("source", metavar="FILE", type=EXISTING_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, help=f"The program to write.  [default: {DEFAULT_OUTPUT}]")
@click.option("--errata", "show_errata", is_flag=True, help="List each misprint that was mended.")
@json_option
def command(source: Path, output: Path | None, show_errata: bool, as_json: bool) -> None:
    """Make a runnable GW-BASIC program from FILE: the Recommendation as text, or a .BAS file.

    Names the lines that differ from the certified listing, and then exits with 1.
    """
    finish(restore(source, output, show_errata), as_json)
