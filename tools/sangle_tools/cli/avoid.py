"""`sangle avoid`: the azimuths at which a beam would come too close to the orbit."""

import math
from collections.abc import Callable
from pathlib import Path

import click

import sangle
from sangle_tools.cli.params import NUMBER
from sangle_tools.cli.site import Site, naming_options, plot_option, print_rows, site_options
from sangle_tools.output import json_option, print_json
from sangle_tools.plots.figure import check_plot_path


@click.command()
@site_options
@click.option("--elevation", "elevation_deg", type=NUMBER, required=True, help="Of the beam, in degrees.")
@click.option(
    "--angle",
    "separation_deg",
    type=NUMBER,
    multiple=True,
    default=(2.0, 1.5, 0.5),
    help="The separation to keep, in degrees. May be repeated.  [default: 2, 1.5 and 0.5]",
)
@plot_option
@json_option
def command(
    *,
    read_site: Callable[[], Site],
    elevation_deg: float,
    separation_deg: tuple[float, ...],
    plot: Path | None,
    as_json: bool,
) -> None:
    """The true azimuths at which a beam would come too close to the geostationary orbit.

    \b
      sangle avoid --lat 45 --elevation 0 --height-m 100
    """
    if plot:
        check_plot_path(plot)
    site = read_site()
    with naming_options():
        ranges = {
            angle_deg: sangle.azimuths_to_avoid(
                **site.over_flat_horizon(),
                skyline=site.skyline,
                elevation_deg=elevation_deg,
                separation_deg=angle_deg,
            )
            for angle_deg in separation_deg
        }
    visible = sangle.separation(
        **site.over_flat_horizon(), skyline=site.skyline, azimuth_deg=0, elevation_deg=elevation_deg
    ).visible

    rows = [*site.rows(), ("Beam", f"Elevation {elevation_deg:z.3f}°")]
    if not visible:
        rows.append(("Orbit", "No part of it is visible"))
    rows += [(f"To keep {angle_deg:g}°", _words(found)) for angle_deg, found in ranges.items()]
    if plot:
        from sangle_tools.plots.sky import draw_avoid

        draw_avoid(plot, site=site, elevation_deg=elevation_deg, ranges=ranges, rows=rows)
    if as_json:
        print_json(
            {
                "format": "sangle-avoid",
                "format_version": 1,
                **site.as_json(),
                "elevation_deg": elevation_deg,
                "visible": visible,
                "avoid": [
                    {
                        "separation_deg": angle_deg,
                        "ranges": [
                            {"start_deg": r.start_deg, "end_deg": r.end_deg, "side": _side(r)} for r in found
                        ],
                    }
                    for angle_deg, found in ranges.items()
                ],
            }
        )
    else:
        print_rows(rows)


def _side(found: sangle.AzimuthRange) -> str:
    through_north = found.end_deg < found.start_deg
    through_south = (180 - found.start_deg) % 360 < found.width_deg
    if found.width_deg == 360:
        return "all round"
    if through_north or through_south:
        return "through " + " and ".join(["north"] * through_north + ["south"] * through_south)
    return "east" if found.start_deg < 180 else "west"


def _words(ranges: tuple[sangle.AzimuthRange, ...]) -> str:
    if not ranges:
        return "Any azimuth will do"
    if ranges[0].width_deg == 360:
        return "Avoid every azimuth"
    return "Avoid " + ", ".join(map(_range_words, ranges))


def _range_words(found: sangle.AzimuthRange) -> str:
    """The edges are rounded outwards, so that a beam at an azimuth shown keeps the angle."""
    start_deg = math.floor(round(found.start_deg * 1000, 6)) / 1000
    end_deg = math.ceil(round(found.end_deg * 1000, 6)) / 1000
    return f"{start_deg:.3f}° to {end_deg:.3f}° ({_side(found)})"
