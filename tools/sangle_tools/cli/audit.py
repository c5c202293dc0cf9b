"""`sangle audit`: why the 1992 program and the exact answer differ, and where a user's program does."""

from pathlib import Path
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
from sangle_tools.cli.program_options import program_options, standard_options
from sangle_tools.support.extras import require_extra
from sangle_tools.support.messages import tell
from sangle_tools.support.output import check_writable


@click.command()
@click.argument("table", metavar="[FILE]", type=TABLE_FILE, required=False)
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
    "--azimuth",
    "azimuth_deg",
    metavar="DEG",
    help="Azimuth from true north, in place of --a0. The latitude then has its sign, or N or S.",
)
@click.option(
    "--e0",
    "--e0-deg",
    "--elevation",
    "e0_deg",
    metavar="E0",
    help="Elevation of the beam, in degrees.  [in a search, -90:90]",
)
@click.option(
    "--h0",
    "--h0-m",
    "--height-m",
    "h0_m",
    metavar="H0",
    help="Height of the antenna above sea level, in metres.  [in a search, 0:4000]",
)
@click.option(
    "--h1",
    "--h1-m",
    "--horizon-m",
    "h1_m",
    metavar="H1",
    help="Height of the horizon above sea level, in metres.  [default: 0; in a search, 0 up to H0]",
)
@program_options
@standard_options
@click.option("--plot", type=OUTPUT_FILE, help="Draw one case, or a program's groups: .png, .svg or .pdf.")
@click.option("--report", type=OUTPUT_FILE, help="Also write the findings as one HTML page.")
@click.option(
    "--search", is_flag=True, help="Hunt for the worst cases. The inputs are then ranges, LOW:HIGH."
)
@click.option(
    "--examples",
    type=click.IntRange(min=1),
    default=3000,
    show_default=True,
    help="How many cases --search tries, or on how many new ones a program's groups are tested.",
)
@arithmetic_option
@seed_option
@listing_option
@json_option
def command(report: Path | None, as_json: bool, **options: Any) -> None:
    """Find where and why answers differ: your program's from the 1992 program's, or that one's from exact.

    Give your program as for `sangle certify`, or a FILE that is an old printout or a table of cases, or one
    case, or --search. With a listing, the results are confirmed under PC-BASIC. Exits with 1 if your program
    differs, a printout is altered or unsafe, or a gap is left unexplained.

    \b
    sangle audit --command ./mine --report audit.html
    sangle audit PRINTOUT.TXT
    sangle audit --lat 45N --azimuth 262.6 --elevation 0 --height-m 100
    sangle audit --search --lat 40:60 --e0 -2:5 --h0 0:2000 --freq-ghz 1:10
    """
    if {"--examples", "--seed"} & set(typed_flags()) and not any(
        map(options.get, ("search", "command", "function"))
    ):
        raise click.UsageError("--examples and --seed are for --search, --command and --function.")
    if report:
        require_extra("plot", "An HTML report")
        check_writable(report)
    findings = audit(**options)
    try:
        finish(findings, as_json)
    finally:
        if report:
            findings.write_page(report)
            tell(f"The report is in {report}.")
