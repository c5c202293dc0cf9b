"""`sangle exposure`: the share of time that a beam has a non-geostationary satellite in it."""

from typing import Any

import click

from sangle_tools.check.exposure import exposure
from sangle_tools.cli.options import LATITUDE, NUMBER, finish, json_option


@click.command()
@click.option("--beamwidth-deg", type=NUMBER, required=True, help="Whole width of the beam, in degrees.")
@click.option(
    "--satellites",
    "satellites_per_orbit",
    type=int,
    required=True,
    help="Number of satellites in each orbit.",
)
@click.option("--orbits", type=int, default=1, show_default=True, help="Number of orbits.")
@click.option(
    "--inclination",
    "inclination_deg",
    type=NUMBER,
    default=0,
    show_default=True,
    help="Inclination of the orbits to the equator, in degrees.",
)
@click.option(
    "--beam-lat",
    "beam_latitude_deg",
    type=LATITUDE,
    help="Latitude at which the beam meets the orbits' sphere.",
)
@click.option(
    "--lat",
    "latitude_deg",
    type=LATITUDE,
    help="Latitude of the station. With --azimuth, --elevation and --orbit-height-km it replaces --beam-lat.",
)
@click.option(
    "--azimuth", "azimuth_deg", type=NUMBER, help="Azimuth of the beam, in degrees from true north."
)
@click.option(
    "--elevation", "elevation_deg", type=NUMBER, help="Elevation of the beam less its bending, in degrees."
)
@click.option("--orbit-height-km", type=NUMBER, help="Height of the satellites above the Earth.")
@json_option
def command(as_json: bool, **options: Any) -> None:
    """The share of time that a beam has a non-geostationary satellite in it: SF.765, (4) to (7).

    With no --beam-lat and no station, the beam is taken to point at an equatorial orbit.

    \b
      sangle exposure --beamwidth-deg 2 --satellites 12
      sangle exposure --beamwidth-deg 2 --satellites 8 --orbits 6 --inclination 52 --beam-lat 30
    """
    finish(exposure(**options), as_json)
