"""`sangle avoid`: the azimuths at which a beam would come too close to the orbit."""

from typing import Any

import click

from sangle_tools.check.avoid import avoid
from sangle_tools.cli.ground_options import refuse_idle_terrain_flags, site_options
from sangle_tools.cli.options import NUMBER, finish, json_option, plot_option
from sangle_tools.cli.rule_options import bandwidth_option, climate_options, eirp_option, rules_option


@click.command()
@site_options
@click.option(
    "--elevation",
    "elevation_deg",
    type=NUMBER,
    required=True,
    help="The angle of the beam above the horizontal, in degrees.",
)
@click.option(
    "--angle",
    "separation_deg",
    type=NUMBER,
    multiple=True,
    help="The separation to keep, in degrees. May be repeated.  [default: those of the rules]",
)
@rules_option
@click.option("--freq-ghz", type=NUMBER, help="The frequency, for only the angles of its band.")
@eirp_option
@bandwidth_option
@climate_options
@plot_option
@json_option
def command(as_json: bool, **options: Any) -> None:
    """The true azimuths at which a beam would come too close to the geostationary orbit.

    \b
      sangle avoid --lat 45 --elevation 0 --height-m 100
    """
    refuse_idle_terrain_flags()
    finish(avoid(**options), as_json)
