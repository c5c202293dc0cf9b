"""`sangle check`: one station against the geostationary orbit."""

from typing import Any

import click

from sangle_tools.check.beam import check
from sangle_tools.cli.ground_options import refuse_idle_terrain_flags, site_options
from sangle_tools.cli.options import NUMBER, POSITION, finish, json_option, plot_option
from sangle_tools.station import verdicts


@click.command()
@site_options
@click.option("--freq-ghz", type=NUMBER, required=True, help="The frequency on which the station transmits.")
@click.option(
    "--azimuth",
    "azimuth_deg",
    type=NUMBER,
    help="The direction of the beam, in degrees clockwise from true north.",
)
@click.option(
    "--elevation",
    "elevation_deg",
    type=NUMBER,
    help="The angle of the beam above the horizontal, in degrees.",
)
@click.option("--far", type=POSITION, help="The far end, in place of --azimuth and --elevation.")
@click.option("--far-height-m", type=NUMBER, help="Height of the far antenna above sea level.")
@click.option("--far-mast-m", type=NUMBER, help="Height of the far antenna above the ground of --terrain.")
@click.option("--eirp-dbw", type=NUMBER, help="The station's e.i.r.p., to hold against the limit.")
@click.option(
    "--rules",
    type=click.Choice(list(verdicts.RULE_NAMES), case_sensitive=False),
    default="sf406",
    show_default=True,
    help="ITU-R SF.406, or 47 CFR 101.145.",
)
@plot_option
@json_option
def command(as_json: bool, **options: Any) -> None:
    """How far one station's beam is from the geostationary orbit, and its power limit.

    Exits 1 if --eirp-dbw is over the limit.

    \b
      sangle check --freq-ghz 6 --lat 45 --azimuth 100 --elevation 0 --height-m 100
      sangle check --freq-ghz 6 --lat 45.4548 --lon -122.5506 --height-m 345 \\
          --far 45.389,-123.0504 --far-height-m 478 --rules fcc --eirp-dbw 40
    """
    refuse_idle_terrain_flags()
    finish(check(**options), as_json)
