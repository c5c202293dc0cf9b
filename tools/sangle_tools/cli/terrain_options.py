"""The options by which commands take terrain files.

@terrain_options    # gives terrain_paths, fill_voids, missing_as_sea
@skyline_options    # gives terrain_radius_km, terrain_sectors_deg
def command(...):
    terrain = open_terrain(terrain_paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea)
    found = terrain.skyline(..., radius_km=terrain_radius_km, sectors_deg=terrain_sectors_deg)
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from sangle.terrain import Terrain

_Command = TypeVar("_Command", bound=Callable[..., Any])


def terrain_options(command: _Command) -> _Command:
    """Add --terrain (as `terrain_paths`, empty if not given), --fill-voids and --missing-as-sea."""
    command = click.option(
        "--missing-as-sea", is_flag=True, help="Take what the terrain files do not cover as sea."
    )(command)
    command = click.option(
        "--fill-voids", is_flag=True, help="Bridge voids in the heights instead of stopping at them."
    )(command)
    return click.option(
        "--terrain",
        "terrain_paths",
        type=click.Path(exists=True, path_type=Path),
        multiple=True,
        help="A file or folder of SRTM, GeoTIFF or HCM terrain. May be repeated.",
    )(command)


def _sectors(
    _ctx: click.Context, _param: click.Parameter, texts: tuple[str, ...]
) -> list[tuple[float, float]] | None:
    sectors = []
    for text in texts:
        try:
            first, last = map(float, text.split(","))
        except ValueError:
            raise click.BadParameter(f"{text!r} is not two azimuths, as in 90,120.") from None
        sectors.append((first, last))
    return sectors or None


def skyline_options(command: _Command) -> _Command:
    """Add --terrain-radius-km and --terrain-sector (as `terrain_sectors_deg`, None if not given)."""
    command = click.option(
        "--terrain-sector",
        "terrain_sectors_deg",
        metavar="FROM,TO",
        multiple=True,
        callback=_sectors,
        help="Search for the skyline only in these azimuths, clockwise. May be repeated.",
    )(command)
    return click.option(
        "--terrain-radius-km",
        type=float,
        default=100.0,
        show_default=True,
        metavar="KM",
        help="How far to search for the skyline.",
    )(command)


def open_terrain(paths: Sequence[Path], *, fill_voids: bool, missing_as_sea: bool) -> "Terrain":
    from sangle.terrain import Terrain

    return Terrain(paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea)
