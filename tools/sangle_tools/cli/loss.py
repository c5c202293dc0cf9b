"""`sangle loss`: the basic transmission loss of HCM Annex 10, for one path or a table of them."""

from functools import partial
from pathlib import Path

import click

from sangle.terrain import Zones
from sangle_tools.cli.ground_options import no_terrain, terrain_options
from sangle_tools.cli.loss_options import check_settings, setting_options, zones_option
from sangle_tools.cli.options import (
    LATITUDE,
    POSITION,
    TABLE_FILE,
    finish,
    json_option,
    typed_flags,
)
from sangle_tools.loss.paths.results import run_table
from sangle_tools.loss.prediction import Predictor
from sangle_tools.loss.profile.columns import DISTANCE_UNITS, HEIGHT_UNITS, Stated
from sangle_tools.loss.profile.reader import read_profile
from sangle_tools.loss.request import DEFAULTS, FromFile, FromTerrain, Position, Request
from sangle_tools.loss.terminal import report_path
from sangle_tools.station.terrain import terrain_of
from sangle_tools.support.inputs import may_read
from sangle_tools.support.output import check_writable
from sangle_tools.support.workers import usable_cores
from sangle_tools.tables.reader import ReadOptions
from sangle_tools.tables.write.writer import kind_of

_OUTPUT = click.Path(path_type=Path)
_ONE_PATH_CACHE_MB = 30  # the largest tile; one path does not come back to a tile that it has left
_EXCLUDES = {
    "--profile": ("--paths", "--tx", "--rx", "--terrain", "--missing-as-sea"),
    "--paths": ("--tx", "--rx", "--plot"),
    "--tx": (
        "--lat",
        "--sheet",
        "--encoding",
        "--decimal",
        "--distance-unit",
        "--height-unit",
        "--profile-columns",
        "--from-receiver",
    ),
}
_NEEDS = {
    "--tx": ("--rx", "--terrain"),
    "--rx": ("--tx",),
    "--missing-as-sea": ("--terrain",),
    "--output": ("--paths",),
    "--jobs": ("--paths",),
}


@click.command()
@click.option(
    "--profile", type=TABLE_FILE, help="A file of heights, by distance or by position, and optional zones."
)
@click.option("--lat", type=LATITUDE, help="Latitude of mid-path, for a profile file with no positions.")
@click.option(
    "--distance-unit",
    type=click.Choice(DISTANCE_UNITS),
    help="The unit of distance in a profile file that states none.",
)
@click.option(
    "--height-unit",
    type=click.Choice(HEIGHT_UNITS),
    help="The unit of the ground's height in a profile file that states none.",
)
@click.option(
    "--profile-columns",
    metavar="NAMES",
    help="What the columns of a profile file hold, in order, as in lon,lat,height. "
    "The names are distance, height, lat, lon, easting, northing, zone and skip.",
)
@click.option(
    "--from-receiver", is_flag=True, help="The profile file starts at the receiver, as those of SPLAT! do."
)
@click.option("--tx", type=POSITION, help="The transmitter, which is the interfering station.")
@click.option("--rx", type=POSITION, help="The position of the receiver, which suffers the interference.")
@terrain_options
@zones_option
@setting_options
@click.option("--plot", type=_OUTPUT, metavar="FILE", help="Draw the path, as PNG, SVG or PDF.")
@click.option("--paths", type=TABLE_FILE, help="A table of paths, one in each row.")
@click.option(
    "--output", "-o", type=_OUTPUT, metavar="FILE", help="For --paths: a CSV, TSV, xlsx or JSON file."
)
@click.option("--jobs", type=click.IntRange(1), help="For --paths: how many cores.  [default: all]")
@click.option("--sheet", metavar="NAME", help="For --profile or --paths: the sheet of a workbook.")
@click.option(
    "--encoding",
    metavar="NAME",
    help="For --profile or --paths: the encoding of a text file, such as cp1250.",
)
@click.option(
    "--decimal", type=click.Choice(["point", "comma"]), help="For --profile or --paths: the decimal mark."
)
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    /,
    *,
    profile: Path | None,
    lat: float | None,
    distance_unit: str | None,
    height_unit: str | None,
    profile_columns: str | None,
    from_receiver: bool,
    tx: Position | None,
    rx: Position | None,
    terrain_paths: tuple[Path, ...],
    fill_voids: bool,
    missing_as_sea: bool,
    zones: str,
    plot: Path | None,
    paths: Path | None,
    output: Path | None,
    jobs: int | None,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    as_json: bool,
    **settings: float | None,
) -> None:
    """Basic transmission loss between two fixed stations, by Annex 10 of the HCM Agreement.

    Give the frequency, both antennas, and the path in one of three ways:

    \b
      --profile FILE [--lat DEG]
      --tx LAT,LON --rx LAT,LON --terrain PATH
      --paths FILE

    The table for --paths has the columns profile and lat, or tx_lat, tx_lon, rx_lat and rx_lon, and any of
    the numbers below as freq_ghz, tx_height_m and so on. An option stands in for an absent column or an empty
    cell. A bad row gets an error in place of its result, and the exit code is then 2.
    """
    _check_flags(ctx)
    options = ReadOptions(sheet, encoding, decimal)
    flags = check_settings(settings, all_needed=not paths)
    terrain = None
    if terrain_paths:
        cache_mb = None if paths else _ONE_PATH_CACHE_MB
        terrain = terrain_of(
            terrain_paths,
            fill_voids=fill_voids,
            missing_as_sea=missing_as_sea,
            zones=zones,
            cache_mb=cache_mb,
        )
    columns = tuple(profile_columns.lower().replace(",", " ").split()) if profile_columns else ()
    stated = Stated(distance_unit, height_unit, columns)
    zoning = Zones(zones)
    read = partial(
        read_profile, fill_voids=fill_voids, zones=zoning, from_receiver=from_receiver, **vars(stated)
    )
    predictor = Predictor(terrain, read)
    may_read(lambda: zoning.files)
    if not paths:
        route = FromTerrain(tx, rx) if tx and rx else FromFile(profile or Path(), lat, options)
        request = Request(route, DEFAULTS | flags)
        return finish(report_path(request, predictor, plot=plot), as_json)
    output = None if str(output) == "-" else output
    if output:
        check_writable(output)
    if as_json and output and kind_of(output) != "json":
        ctx.fail(f"--json cannot be used with --output {output}. End the name with .json.")
    kind, jobs = "json" if as_json else kind_of(output), jobs or usable_cores()
    errors = run_table(
        paths,
        options,
        predictor,
        flags,
        latitude_deg=lat,
        output=output,
        kind=kind,
        jobs=jobs,
        terrain_paths=terrain_paths,
    )
    ctx.exit(2 if errors else 0)


def _check_flags(ctx: click.Context) -> None:
    given = set(typed_flags())
    for flag, others in _EXCLUDES.items():
        if flag in given and (clash := [other for other in others if other in given]):
            ctx.fail(f"{flag} cannot be used with {' or '.join(clash)}.")
    if {"--tx", "--rx"} <= given and "--terrain" not in given:
        raise no_terrain("--tx needs --terrain.")
    for flag, others in _NEEDS.items():
        if flag in given and (lacking := [other for other in others if other not in given]):
            ctx.fail(f"{flag} needs {' and '.join(lacking)}.")
    if not given & {"--profile", "--tx", "--paths"}:
        ctx.fail("Give --profile FILE, or --tx and --rx with --terrain, or --paths FILE.")
