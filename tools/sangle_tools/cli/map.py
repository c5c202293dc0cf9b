"""`sangle map`: the loss of HCM Annex 10 from one station to every pixel within a radius."""

from pathlib import Path

import click

from sangle_tools.cli.ground_options import no_terrain, terrain_options
from sangle_tools.cli.loss_options import check_settings, setting_options, zones_option
from sangle_tools.cli.options import NUMBER, OUTPUT_FILE, POSITION, finish, json_option, plot_option
from sangle_tools.loss.map.grid import MAX_PIXELS, MAX_RADIUS_KM
from sangle_tools.loss.map.pixels import make_map
from sangle_tools.loss.request import DEFAULTS, Position
from sangle_tools.support.workers import usable_cores


@click.command()
@click.option("--tx", type=POSITION, required=True, help="The transmitter, at the centre of the map.")
@click.option(
    "--radius-km", type=NUMBER, required=True, help=f"How far the map reaches, up to {MAX_RADIUS_KM} km."
)
@click.option(
    "--pixel-m",
    type=NUMBER,
    required=True,
    help=f"The side of a pixel. A map has at most {MAX_PIXELS:,} pixels.",
)
@click.option("--output", "-o", type=OUTPUT_FILE, required=True, help="The GeoTIFF to write, ending in .tif.")
@terrain_options
@zones_option
@setting_options
@plot_option
@click.option("--jobs", type=click.IntRange(1), help="How many cores to use.  [default: all]")
@json_option
def command(
    *,
    tx: Position,
    radius_km: float,
    pixel_m: float,
    output: Path,
    terrain_paths: tuple[Path, ...],
    fill_voids: bool,
    missing_as_sea: bool,
    zones: str,
    plot: Path | None,
    jobs: int | None,
    as_json: bool,
    **settings: float | None,
) -> None:
    """Basic transmission loss from one station to every pixel within a radius, by HCM Annex 10.

    Each pixel is what `sangle loss` gives for a receiver at its centre. A pixel with no answer, behind a void
    or a missing tile, is nodata, and is counted.

    \b
      sangle map --tx 49.9,11.5 --terrain srtm --radius-km 30 --pixel-m 250 -o loss.tif \
--freq-ghz 7.5 --tx-height-m 40 --rx-height-m 10 --plot loss.png
    """
    if not terrain_paths:
        raise no_terrain("Missing option '--terrain'.")
    report = make_map(
        terrain_paths,
        {"fill_voids": fill_voids, "missing_as_sea": missing_as_sea, "zones": zones},
        DEFAULTS | check_settings(settings, all_needed=True),
        tx=tx,
        radius_km=radius_km,
        pixel_m=pixel_m,
        output=output,
        plot=plot,
        jobs=jobs or usable_cores(),
    )
    finish(report, as_json)
