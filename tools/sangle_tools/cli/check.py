"""`sangle check`: one station against the geostationary orbit."""

from typing import Any

import click

from sangle_tools.check.beam import check
from sangle_tools.cli.ground_options import refuse_idle_terrain_flags, site_options
from sangle_tools.cli.options import NUMBER, OUTPUT_FILE, POSITION, finish, json_option, plot_option
from sangle_tools.cli.rule_options import bandwidth_option, climate_options, eirp_option, rules_option


@click.command()
@site_options
@click.option("--freq-ghz", type=NUMBER, required=True, help="The frequency on which the station works.")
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
@click.option(
    "--far", type=POSITION, help="The far end, in place of the angles. Add --elevation for a tilted dish."
)
@click.option("--far-height-m", type=NUMBER, help="Height of the far antenna above sea level.")
@click.option("--far-mast-m", type=NUMBER, help="Height of the far antenna above the ground of --terrain.")
@eirp_option
@bandwidth_option
@click.option(
    "--antenna-power-dbw", type=NUMBER, help="The power into the antenna, to hold against its limit."
)
@rules_option
@click.option("--receiver", is_flag=True, help="A receiving station: SF.765's advice, and no limit on power.")
@climate_options
@click.option("--report", type=OUTPUT_FILE, metavar="FILE.html", help="Write a page to attach to a filing.")
@click.option("--name", help="The name of the link, for the title of that page.")
@plot_option
@json_option
def command(as_json: bool, **options: Any) -> None:
    """How far one station's beam is from the geostationary orbit, and its power limit.

    Exits 1 if a stated power is over its limit, and gives the remedies.

    \b
      sangle check --freq-ghz 6 --lat 45 --azimuth 100 --elevation 0 --height-m 100
      sangle check --freq-ghz 6 --lat 45.4548 --lon -122.5506 --height-m 345 \
--far 45.389,-123.0504 --far-height-m 478 --rules fcc --eirp-dbw 40
    """
    refuse_idle_terrain_flags()
    finish(check(**options), as_json)
