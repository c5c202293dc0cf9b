"""`sangle cases`: the table that other people's programs are judged on."""

from pathlib import Path

import click

from sangle_tools.candidate.questions import LINKS, PROMPTS
from sangle_tools.cli.options import json_option, output_option
from sangle_tools.harness.links import new_seed
from sangle_tools.support.messages import tell
from sangle_tools.tables.write.writer import open_writer


@click.command()
@click.option(
    "--new",
    type=click.IntRange(0, 190_000),
    default=0,
    help="Add so many new ordinary links, whose answers are not published. 10000 is a good number.",
)
@click.option("--seed", type=click.IntRange(min=0), help="Seed of the new links.  [default: a new one]")
@click.option(
    "--as-links", is_flag=True, help="Write MHz, a signed decimal latitude and a true-north azimuth."
)
@output_option
@json_option
def command(new: int, seed: int | None, as_links: bool, output: Path | None, as_json: bool) -> None:
    """Export the cases on which another program is judged, chosen for the faults that they catch.

    Run your program on it, add its results as further columns, and give the table to
    `sangle certify --candidate`.
    """
    if seed is not None and not new:
        raise click.UsageError("--seed is for --new.")
    form, seed = LINKS if as_links else PROMPTS, new_seed() if seed is None else seed
    with open_writer(
        output, form.names, kind="json" if as_json else None, json_format="sangle-cases"
    ) as writer:
        writer.write_rows([form.cells(one) for one in form.exported() + form.links(new, seed)])
    if new:
        tell(f"The new links have the seed {seed}.")
