"""`sangle bending`: the integral of Annex 1 beside the formulas of Note 1."""

from typing import Any

import click

from sangle_tools.check.bending import bending
from sangle_tools.cli.ground_options import horizon_option
from sangle_tools.cli.options import NUMBER, finish, json_option, plot_option


@click.command()
@click.option(
    "--elevation",
    "elevation_deg",
    type=NUMBER,
    multiple=True,
    help="Elevation of the ray, in degrees. May be repeated.  [default: from the horizon to 8]",
)
@click.option(
    "--height-m", type=NUMBER, default=0, show_default=True, help="Height of the station above sea level."
)
@horizon_option
@click.option("--n0", type=NUMBER, help="Your own atmosphere's refractivity at sea level, in N units.")
@click.option(
    "--delta-n", type=NUMBER, help="The change of that refractivity over the first kilometre, such as -40."
)
@plot_option
@json_option
def command(as_json: bool, **options: Any) -> None:
    """How far the atmosphere bends a ray: SF.765's integral (10), beside the formulas of its Note 1.

    It gives the Recommendation's two extreme atmospheres, and yours if you state one.

    \b
      sangle bending --height-m 1000
      sangle bending --height-m 1000 --elevation -0.5 --n0 315 --delta-n -40
    """
    finish(bending(**options), as_json)
