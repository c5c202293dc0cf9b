"""`sangle screen`: every row of a licence register against the orbit."""

from pathlib import Path
from typing import Any

import click

from sangle_tools.cli.ground_options import refuse_idle_terrain_flags, terrain_options
from sangle_tools.cli.options import json_option
from sangle_tools.cli.rule_options import climate_options, rules_option
from sangle_tools.screen import screen
from sangle_tools.screen.layouts.roles import UNITS
from sangle_tools.support.messages import tell


def _unit(kind: str) -> "click.Choice[str]":
    return click.Choice(list(UNITS[kind]), case_sensitive=False)


@click.command("screen")
@click.argument("file", type=click.Path(allow_dash=True, path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, path_type=Path),
    help="Write a .csv, .tsv, .xlsx, .json or .geojson file. By default CSV goes to standard output.",
)
@json_option
@click.option(
    "--report",
    type=click.Path(path_type=Path),
    metavar="FILE.html",
    help="Also write a report as one web page.",
)
@rules_option
@click.option("--receivers", is_flag=True, help="Give receivers their angle and SF.765's advice, not a skip.")
@climate_options
@click.option(
    "--compare-itu", is_flag=True, help="Add the 1992 program's answer, and mark where it disagrees."
)
@click.option("--strict", is_flag=True, help="Exit with 2 if a doubt could change any row's result.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=COLUMN",
    help="Give a role to a column, by its name or its position from 1. ROLE=none leaves a role empty.",
)
@click.option("--assume", multiple=True, metavar="ROLE=VALUE", help="Give a role one value for every row.")
@click.option(
    "--freq-unit",
    type=_unit("frequency"),
    metavar="GHz|MHz|kHz",
    help="The unit of a frequency whose column states none.",
)
@click.option(
    "--height-unit",
    type=_unit("length"),
    metavar="m|ft",
    help="The unit of heights whose columns state none.",
)
@click.option(
    "--power-unit",
    type=_unit("power"),
    metavar="dBW|dBm|W",
    help="The unit of a power whose column states none.",
)
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if it is in doubt.")
@click.option(
    "--sheet",
    metavar="NAME",
    help="The sheet of a workbook, or the table of a zip archive, that has several.",
)
@click.option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250.")
@click.option(
    "--layout",
    metavar="FILE",
    help="Take the columns from a layout file, or from one that ships: acma, ised, ofcom or uke. "
    "Those are recognised unaided, unless this is none.",
)
@click.option(
    "--save-layout",
    type=click.Path(path_type=Path),
    metavar="FILE.toml",
    help="Write the columns and flags that were used as a layout file.",
)
@click.option(
    "--where",
    multiple=True,
    metavar="COLUMN=VALUE",
    help="Screen only the rows with this value, or with != those without it. The others are skipped. "
    "May be repeated.",
)
@click.option("--both-ways", is_flag=True, help="Add a row for the beam back from each far end.")
@terrain_options
@click.option(
    "--terrain-radius-km",
    type=float,
    default=100.0,
    show_default=True,
    metavar="KM",
    help="How far to search the terrain for a skyline.",
)
@click.pass_context
def command(
    ctx: click.Context, /, file: Path, output: Path | None, terrain_paths: tuple[Path, ...], **options: Any
) -> None:
    """Check every row of a licence register against the geostationary orbit.

    FILE is CSV, TSV, xlsx, xls or ods, a zip archive, - for standard input, or a folder of the FCC's tables.
    Columns are found by their usual names in nine languages. Every row comes out with its cells unchanged
    and its results. --terrain fills in missing ground heights, and applies the skyline near the orbit.

    \b
    Roles for --column and --assume:
      lat (or position), freq, and optionally horizon, name and status
      height (above sea level), or ground and mast
      azimuth and elevation (or downtilt),
        or lon, far_lat, far_lon and far_height (or far_ground and far_mast)
      optionally eirp, or erp, or tx_power with gain and loss
      for --rules rr, optionally bandwidth and antenna_power
    A role may end in its unit, and a coordinate may span columns:
      --column freq_mhz=20 --column mast_ft="Tower" --column lat=3-6
    Other columns may give a role's unit or sign, or mean nothing:
      --column eirp_unit=7 --column lat_sign=NS --column ignore=Notes

    Exit codes: 2 if any row is bad, or else 1 if any stated power is over its limit.
    """
    refuse_idle_terrain_flags()
    screening = screen(file, output=output or "-", terrain=terrain_paths, **options)
    tell(screening.text)
    ctx.exit(screening.exit_code)
