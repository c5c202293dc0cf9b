"""`sangle exposure`: the share of time that a beam has a non-geostationary satellite in it."""

import math
from dataclasses import asdict

import click

import sangle
from sangle._checks import one_number
from sangle.orbit._geometry import EARTH_RADIUS_KM
from sangle_tools.cli.params import LATITUDE, NUMBER
from sangle_tools.cli.site import lettered, naming_options, print_rows
from sangle_tools.output import json_option, print_json, warn

_WHY = {
    "4": "(4): an equatorial orbit that passes through the beam",
    "5": "(5): inclined orbits whose latitudes take in the whole beam",
    "7": "(7): polar orbits",
    "edge": "None of (4) to (7) applies, because the beam straddles the highest latitude of the orbits. "
    "The figure is the integral that (5) approximates.",
    "none": "None is needed: the beam meets the orbits' sphere at a latitude that they never reach",
}
_GEOSTATIONARY_HEIGHTS_KM = (35_700, 35_900)


@click.command()
@click.option("--beamwidth-deg", type=NUMBER, required=True, help="Whole width of the beam, θ.")
@click.option("--satellites", "satellites_per_orbit", type=int, required=True, help="In each orbit, m.")
@click.option("--orbits", type=int, default=1, show_default=True, help="Number of orbits, n.")
@click.option(
    "--inclination", "inclination_deg", type=NUMBER, default=0, show_default=True, help="In degrees, i."
)
@click.option(
    "--beam-lat", "beam_latitude_deg", type=LATITUDE, help="Where the beam meets the orbits' sphere, ψ."
)
@click.option("--lat", "latitude_deg", type=LATITUDE, help="Of the station. With the next three it gives ψ.")
@click.option("--azimuth", "azimuth_deg", type=NUMBER, help="Of the beam, in degrees from true north.")
@click.option("--elevation", "elevation_deg", type=NUMBER, help="Of the beam less its bending, in degrees.")
@click.option("--orbit-height-km", type=NUMBER, help="Of the satellites above the Earth.")
@json_option
def command(
    *,
    beamwidth_deg: float,
    satellites_per_orbit: int,
    orbits: int,
    inclination_deg: float,
    beam_latitude_deg: float | None,
    as_json: bool,
    **station: float | None,
) -> None:
    """The share of time that a beam has a non-geostationary satellite in it: SF.765, (4) to (7).

    With no --beam-lat and no station, the beam is taken to point at an equatorial orbit.

    \b
      sangle exposure --beamwidth-deg 2 --satellites 12
      sangle exposure --beamwidth-deg 2 --satellites 8 --orbits 6 --inclination 52 --beam-lat 30
    """
    with naming_options():
        given = {
            "beamwidth_deg": beamwidth_deg,
            "satellites_per_orbit": satellites_per_orbit,
            "orbits": orbits,
            "inclination_deg": inclination_deg,
            "beam_latitude_deg": _beam_latitude_deg(beam_latitude_deg, station, inclination_deg),
        }
        found = sangle.exposure(**given)
    low_km, high_km = _GEOSTATIONARY_HEIGHTS_KM
    if low_km <= (station["orbit_height_km"] or 0) <= high_km and inclination_deg == 0:
        warn("That is the geostationary orbit, where exposure is either none or constant. Use sangle check.")
    if as_json:
        print_json({"format": "sangle-exposure", "format_version": 1, **given, **asdict(found)})
        return

    place = lettered(round(given["beam_latitude_deg"], 3), "NS")
    share = f"{100 * found.probability:.4g} % of the time, or {1440 * found.probability:.4g} minutes a day"
    if found.mean_satellites > 1:
        share = f"All of the time: on average {found.mean_satellites:.3g} satellites are in the beam"
    rows = [
        ("Satellites", f"{orbits} × {satellites_per_orbit}, inclined at {inclination_deg:g}°"),
        ("Beam", f"{beamwidth_deg:g}° wide, meeting the orbits' sphere at {place}"),
        ("Exposure", share),
        ("Equation", _WHY[found.equation]),
    ]
    if found.equation == "5" and not math.isnan(found.approximation) and found.mean_satellites:
        error = found.approximation / found.mean_satellites - 1
        rows.append(
            ("Approximation", f"(6) gives P = {found.approximation:.4g}, {100 * error:+z.2f} % from (5)")
        )
    print_rows(rows)


def _beam_latitude_deg(
    stated_deg: float | None, station: dict[str, float | None], inclination_deg: float
) -> float:
    given = {name: value for name, value in station.items() if value is not None}
    ways = "Give --beam-lat, or all of --lat, --azimuth, --elevation and --orbit-height-km."
    if given and stated_deg is not None:
        raise ValueError(f"--beam-lat conflicts with {next(iter(given))}. {ways}")
    if stated_deg is not None:
        return stated_deg
    if not given and inclination_deg in (0, 180):
        return 0.0
    if not given:
        raise ValueError(f"For inclined satellites it matters where the beam points. {ways}")
    if len(given) < len(station):
        raise ValueError(f"Missing {' and '.join(name for name in station if name not in given)}. {ways}")
    height_km = one_number("orbit_height_km", given.pop("orbit_height_km"), 100, 1_000_000)
    return float(sangle.beam_latitude_deg(**given, orbit_radius_earths=1 + height_km / EARTH_RADIUS_KM))
