"""`sangle cases`: the table that other people's programs are judged on."""

from pathlib import Path

import click

from sangle_tools.cli.options import json_option, output_option
from sangle_tools.harness.case import Case
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.tables.write.writer import open_writer


@click.command()
@output_option
@json_option
def command(output: Path | None, as_json: bool) -> None:
    """Export the cases on which another program is judged, chosen for the faults that they catch.

    Run your program on it, add the columns zone, kf, sa_rad, eirp_dbw and error, and give the result to
    `sangle certify --candidate`.
    """
    with open_writer(
        output, Case._fields, kind="json" if as_json else None, json_format="sangle-cases"
    ) as writer:
        writer.write_rows(exported_cases())
