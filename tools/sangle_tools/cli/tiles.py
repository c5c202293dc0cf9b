"""`sangle tiles`: the terrain tiles that a path, a map or a skyline needs, and their download."""

from pathlib import Path
from typing import Any

import click

from sangle_tools.cli.ground_options import search_options
from sangle_tools.cli.options import (
    LATITUDE,
    LONGITUDE,
    NUMBER,
    POSITION,
    TABLE_FILE,
    finish,
    json_option,
    typed_flags,
)
from sangle_tools.loss.map.grid import MAX_RADIUS_KM
from sangle_tools.loss.request import Position
from sangle_tools.loss.tiles import needed
from sangle_tools.loss.tiles.collection import ADDRESS
from sangle_tools.loss.tiles.report import report_tiles

_NEEDS = {
    **dict.fromkeys(("--rx", "--radius-km"), "--tx"),
    **dict.fromkeys(
        ("--lon", "--azimuth", "--elevation", "--far", "--terrain-radius-km", "--terrain-sector"), "--lat"
    ),
    "--lat": "--lon",
    "--angle": "--elevation",
}


@click.command()
@click.argument("names", nargs=-1)
@click.option("--tx", type=POSITION, help="One end of a path, or the centre of a map.")
@click.option("--rx", type=POSITION, help="The other end of the path.")
@click.option("--radius-km", "map_radius_km", type=NUMBER, help="How far the map reaches.")
@click.option("--paths", type=TABLE_FILE, help="A table of paths, as for sangle loss.")
@click.option("--lat", "latitude_deg", type=LATITUDE, help="The latitude of the site of a skyline.")
@click.option("--lon", "longitude_deg", type=LONGITUDE, help="The longitude of that site.")
@click.option("--azimuth", "azimuth_deg", type=NUMBER, help="The direction of its beam, as for sangle check.")
@click.option(
    "--elevation",
    "elevation_deg",
    type=NUMBER,
    help="The elevation of its beam, as for sangle check or avoid.",
)
@click.option("--far", type=POSITION, help="The far end, in place of --azimuth and --elevation.")
@click.option(
    "--angle", "angles_deg", type=NUMBER, multiple=True, help="The separation to keep, as for sangle avoid."
)
@search_options
@click.option(
    "--download",
    "folder",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Fetch the tiles into this folder.",
)
@click.option(
    "--mirror",
    default=ADDRESS,
    show_default=True,
    envvar="SANGLE_MIRROR",
    show_envvar=True,
    metavar="URL",
    help="A server with the same folders and files.",
)
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    /,
    *,
    names: tuple[str, ...],
    tx: Position | None,
    rx: Position | None,
    map_radius_km: float | None,
    paths: Path | None,
    latitude_deg: float | None,
    longitude_deg: float | None,
    folder: Path | None,
    mirror: str,
    as_json: bool,
    **skyline: Any,
) -> None:
    """List the terrain tiles that a job needs, and with --download fetch them from Copernicus GLO-90.

    Give the job as you would to its own command, or NAMES of tiles such as N49E011. Tiles that are in the
    folder already are kept. The exit code is 2 if one could not be fetched.

    \b
      sangle tiles --tx 49.7,11.3 --rx 50.3,11.7 --download terrain     # for loss
      sangle tiles --tx 49.7,11.3 --radius-km 30                        # for map
      sangle tiles --lat 49.95 --lon 11.58 --azimuth 105 --elevation 0  # for check
    """
    given = typed_flags()
    for flag, other in _NEEDS.items():
        if flag in given and other not in given:
            ctx.fail(f"{flag} needs {other}.")
    if tx and rx is None and map_radius_km is None:
        ctx.fail("--tx needs --rx for a path, or --radius-km for a map.")
    if not (names or tx or paths or "--lat" in given):
        ctx.fail(
            "Give --tx with --rx or --radius-km, or --paths FILE, or --lat and --lon, or names of tiles."
        )
    wanted = [*names]
    if tx and rx:
        wanted += needed.for_path(tx, rx)
    if tx and map_radius_km is not None:
        if not 0 < map_radius_km <= MAX_RADIUS_KM:
            ctx.fail(f"--radius-km must be above 0 and within the limit of {MAX_RADIUS_KM} km.")
        wanted += needed.for_map(tx, map_radius_km)
    if paths:
        wanted += needed.for_table(paths)
    if latitude_deg is not None and longitude_deg is not None:
        wanted += needed.for_skyline((latitude_deg, longitude_deg), **skyline)
    finish(report_tiles(wanted, folder=folder, mirror=mirror), as_json)
