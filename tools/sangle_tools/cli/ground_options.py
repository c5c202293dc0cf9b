"""The options that describe terrain and a site."""

from collections.abc import Callable, Iterator
from functools import wraps
from pathlib import Path
from typing import Any

import click

import sangle
from sangle_tools.cli.options import EXISTING_FILE, LATITUDE, LONGITUDE, NUMBER, together, typed_flags
from sangle_tools.station.terrain import fetch_advice, with_flags

_PLACING = (
    "--tx",
    "--rx",
    "--radius-km",
    "--paths",
    "--lat",
    "--lon",
    "--azimuth",
    "--elevation",
    "--far",
    "--angle",
    "--terrain-radius-km",
    "--terrain-sector",
)
_TERRAIN_ONLY = ("--fill-voids", "--missing-as-sea", "--terrain-radius-km", "--terrain-sector")


def refuse_idle_terrain_flags() -> None:
    flags = typed_flags()
    if "--terrain" not in flags and (idle := [flag for flag in flags if flag in _TERRAIN_ONLY]):
        raise ValueError(f"{idle[0]} has no effect without --terrain.")


def _job() -> Iterator[object]:
    """The arguments that say to `sangle tiles` where this command needs terrain."""
    ctx = click.get_current_context()
    typed = typed_flags()
    for option in ctx.command.params:
        if (flag := option.opts[0]) in _PLACING and flag in typed:
            value = ctx.params[option.name or ""]
            for one in value if getattr(option, "multiple", False) else [value]:
                numbers = one if isinstance(one, tuple) else [one]
                yield from (flag, one if isinstance(one, Path) else ",".join(f"{n:.12g}" for n in numbers))


def no_terrain(cause: str, tiles: tuple[str, ...] = ()) -> ValueError:
    """An error that gives the command to fetch these tiles, or else all that this command needs."""
    arguments = list(tiles or _job())
    terrain_paths = click.get_current_context().params["terrain_paths"]
    return ValueError(f"{cause} {fetch_advice(arguments, terrain_paths)}" if arguments else cause)


def _advising(command: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(command)
    def run(*arguments: Any, **options: Any) -> Any:
        try:
            return command(*arguments, **options)
        except sangle.ArgumentError as error:
            if options["terrain_paths"] and isinstance(error, sangle.terrain.MissingTerrain):
                raise no_terrain(with_flags(error), error.tiles if error.is_partial else ()) from None
            raise

    return run


def _sectors(_ctx: object, _param: object, texts: tuple[str, ...]) -> list[tuple[float, float]] | None:
    sectors = []
    for text in texts:
        try:
            first, last = map(float, text.split(","))
        except ValueError:
            raise click.BadParameter(f"{text!r} is not two azimuths, as in 90,120.") from None
        sectors.append((first, last))
    return sectors or None


horizon_option = click.option(
    "--horizon-m",
    type=NUMBER,
    help="Height of the horizon above sea level.  [default: 0, or the antenna's if lower]",
)
terrain_options = together(
    _advising,
    click.option(
        "--terrain",
        "terrain_paths",
        type=click.Path(path_type=Path),
        multiple=True,
        help="A file or folder of heights: SRTM, GeoTIFF, DTED, ASCII grid, VRT or HCM. May be repeated.",
    ),
    click.option(
        "--fill-voids", is_flag=True, help="Bridge voids in the heights instead of stopping at them."
    ),
    click.option("--missing-as-sea", is_flag=True, help="Take what the terrain files do not cover as sea."),
)
search_options = together(
    click.option(
        "--terrain-radius-km",
        "radius_km",
        type=float,
        default=100.0,
        show_default=True,
        metavar="KM",
        help="How far to search for the skyline.",
    ),
    click.option(
        "--terrain-sector",
        "sectors_deg",
        metavar="FROM,TO",
        multiple=True,
        callback=_sectors,
        help="Search for the skyline only in these azimuths, clockwise. May be repeated.",
    ),
)
site_options = together(
    click.option(
        "--lat",
        "latitude_deg",
        type=LATITUDE,
        required=True,
        help='The latitude of the site, as 45.5, -33.9 or "33 54 0 S".',
    ),
    click.option(
        "--lon",
        "longitude_deg",
        type=LONGITUDE,
        help="The longitude of the site, needed only with --terrain or --far.",
    ),
    click.option("--height-m", type=NUMBER, help="Height of the antenna above sea level."),
    click.option(
        "--mast-m",
        type=NUMBER,
        help="Height of the antenna above the ground of --terrain, in place of --height-m.",
    ),
    horizon_option,
    click.option(
        "--skyline",
        "skyline_path",
        type=EXISTING_FILE,
        help="A table of azimuth and elevation. It hides the orbit behind it.",
    ),
    terrain_options,
    search_options,
)
