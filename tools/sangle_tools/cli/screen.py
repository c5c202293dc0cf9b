"""`sangle screen`: every row of a licence register against the orbit."""

from pathlib import Path
from typing import Any

import click

from sangle_tools.cli.options import json_option
from sangle_tools.screen import screen
from sangle_tools.screen.roles import UNITS
from sangle_tools.support.messages import tell, warn


def _unit(kind: str) -> "click.Choice[str]":
    return click.Choice(list(UNITS[kind]), case_sensitive=False)


@click.command("screen")
@click.argument("file", type=click.Path(allow_dash=True, path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, path_type=Path),
    help="Write a .csv, .tsv, .xlsx or .json file. By default CSV goes to standard output.",
)
@json_option
@click.option("--report", type=click.Path(path_type=Path), metavar="FILE.html", help="Also write a report.")
@click.option(
    "--rules",
    type=click.Choice(["sf406", "fcc"], case_sensitive=False),
    default="sf406",
    help="ITU-R SF.406 (the default) or 47 CFR 101.145.",
)
@click.option(
    "--compare-itu", is_flag=True, help="Add the 1992 program's answer, and mark where it disagrees."
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=COLUMN",
    help="Give a role to a column, by its name or its position from 1. ROLE=none ignores a column.",
)
@click.option("--assume", multiple=True, metavar="ROLE=VALUE", help="Use one value for every row.")
@click.option(
    "--freq-unit", type=_unit("frequency"), metavar="GHz|MHz|kHz", help="For a column that has none."
)
@click.option("--height-unit", type=_unit("length"), metavar="m|ft", help="For columns that have none.")
@click.option("--power-unit", type=_unit("power"), metavar="dBW|dBm|W", help="For a column that has none.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if it is in doubt.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook that has several.")
@click.option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250.")
@click.pass_context
def command(ctx: click.Context, /, file: Path, output: Path | None, **options: Any) -> None:
    """Check every row of a licence register against the geostationary orbit.

    FILE is CSV, TSV, xlsx, xls or ods, - for standard input, or a folder of FCC ULS tables. Columns are found
    by their usual English and French names. Every row comes out with its cells unchanged and its results.

    \b
    Roles for --column and --assume:
      lat, freq, and optionally eirp, horizon and name
      height (above sea level), or ground and mast
      azimuth and elevation, or lon, far_lat, far_lon and far_height (or far_ground and far_mast)
    A role may end in its unit, and a coordinate may span columns:
      --column freq_mhz=20 --column mast_ft="Tower" --column lat=3-6

    Exit codes: 2 if any row is bad, or else 1 if any stated power is over its limit.
    """
    screening = screen(file, output=output or "-", **options)
    tell(screening.text)
    for warning in screening.warnings:
        warn(warning)
    ctx.exit(screening.exit_code)
