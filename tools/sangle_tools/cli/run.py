"""`sangle run`: one implementation over a table of cases."""

from typing import Any

import click

import sangle_basic
from sangle_tools.cli.options import NUMBER, TABLE_FILE, json_option, listing_option, output_option
from sangle_tools.harness.implementations import NAMES
from sangle_tools.original.running import run


@click.command()
@click.argument("path", metavar="CASES", type=TABLE_FILE)
@click.option(
    "--with",
    "name",
    type=click.Choice(NAMES),
    default="port",
    show_default=True,
    help="The original (basic); the port as under PC-BASIC (port), under GW-BASIC (gwbasic) or in double "
    "precision (port64); or the exact answer from mpmath (reference) or from the library (engine).",
)
@listing_option
@click.option(
    "--time-limit-s",
    type=NUMBER,
    default=sangle_basic.TIME_LIMIT_S,
    show_default=True,
    help="How long one run of the original may take.",
)
@output_option
@json_option
@click.pass_context
def command(ctx: click.Context, /, **options: Any) -> None:
    """Run one implementation over CASES, each row in a fresh program.

    The columns are f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m and h1_m, as typed at the 1992 prompts.
    They are printed with zone, kf, sa_rad, eirp_dbw and error, and then any other columns that you have.
    """
    ctx.exit(2 if run(**options) else 0)
