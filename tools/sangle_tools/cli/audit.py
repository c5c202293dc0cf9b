"""`sangle audit`: why the 1992 program and the exact answer differ, for a case, a table or a search."""

from typing import Any

import click

from sangle_tools.audit import audit
from sangle_tools.cli.options import (
    OUTPUT_FILE,
    TABLE_FILE,
    arithmetic_option,
    finish,
    json_option,
    listing_option,
    seed_option,
    typed_flags,
)


@click.command()
@click.argument("table", metavar="[CASES]", type=TABLE_FILE, required=False)
@click.option("--freq-ghz", "--f-ghz", metavar="F", help="Frequency in GHz.  [default: 6; in a search, 1:15]")
@click.option(
    "--lat",
    "lat_deg",
    metavar="L",
    help="Latitude of the station: degrees, or degrees,minutes,seconds.  [in a search, 0:90]",
)
@click.option(
    "--a0",
    "--a0-deg",
    "a0_deg",
    metavar="A0",
    help="Azimuth of the beam, in degrees from the equator's side.  [in a search, 0:180]",
)
@click.option(
    "--e0",
    "--e0-deg",
    "e0_deg",
    metavar="E0",
    help="Elevation of the beam, in degrees.  [in a search, -90:90]",
)
@click.option(
    "--h0",
    "--h0-m",
    "h0_m",
    metavar="H0",
    help="Height of the antenna above sea level, in metres.  [in a search, 0:4000]",
)
@click.option(
    "--h1",
    "--h1-m",
    "h1_m",
    metavar="H1",
    help="Height of the horizon above sea level, in metres.  [default: 0; in a search, 0 up to H0]",
)
@click.option("--plot", type=OUTPUT_FILE, help="Draw one case: .png, .svg or .pdf.")
@click.option(
    "--search", is_flag=True, help="Hunt for the worst cases. The inputs are then ranges, LOW:HIGH."
)
@click.option(
    "--examples",
    type=click.IntRange(min=1),
    default=3000,
    show_default=True,
    help="How many cases --search tries.",
)
@arithmetic_option
@seed_option
@listing_option
@json_option
def command(as_json: bool, **options: Any) -> None:
    """Split the gap between the 1992 program and the exact answer into its causes.

    Give one case as at the program's prompts, a table of CASES as for `sangle run`, or --search. With a
    listing, the results are confirmed under PC-BASIC. Exits with 1 if a gap is left unexplained.

    \b
    sangle audit --lat 77.752 --a0 0.13 --e0 3.91 --h0 9 --h1 3
    sangle audit --search --lat 40:60 --e0 -2:5 --h0 0:2000 --freq-ghz 1:10
    """
    if not options["search"] and {"--examples", "--seed"} & set(typed_flags()):
        raise click.UsageError("--examples and --seed are for --search.")
    finish(audit(**options), as_json)
