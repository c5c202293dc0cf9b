"""The options that describe a site, shared by `check` and `avoid`, and how reports are laid out."""

import functools
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import sangle
from sangle_tools.cli.params import LATITUDE, LONGITUDE, NUMBER
from sangle_tools.cli.terrain_options import open_terrain, skyline_options, terrain_options
from sangle_tools.output import warn
from sangle_tools.verdicts import wrap

_FITTED_HEIGHTS_M = (0, 4000)
_LABEL_WIDTH = 15
_TEXT_WIDTH = 76

plot_option = click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Draw a picture: .png, .svg or .pdf."
)
horizon_option = click.option(
    "--horizon-m",
    type=NUMBER,
    help="Height of the horizon above sea level.  [default: 0, or the antenna's if lower]",
)


@dataclass(frozen=True)
class Site:
    latitude_deg: float
    longitude_deg: float | None
    height_m: float
    horizon_m: float
    skyline: sangle.Skyline | None
    skyline_source: str
    assumptions: tuple[str, ...]
    inputs: tuple[Path, ...]

    def over_flat_horizon(self) -> dict[str, Any]:
        """Keyword arguments for the library."""
        return {"latitude_deg": self.latitude_deg, "height_m": self.height_m, "horizon_m": self.horizon_m}

    def as_json(self) -> dict[str, Any]:
        return {
            **self.over_flat_horizon(),
            "longitude_deg": self.longitude_deg,
            "skyline": self.skyline_source or None,
            "assumptions": self.assumptions,
        }

    def describe(self) -> str:
        place = lettered(self.latitude_deg, "NS")
        if self.longitude_deg is not None:
            place += " " + lettered(self.longitude_deg, "EW")
        return f"{place}, antenna {self.height_m:g} m and horizon {self.horizon_m:g} m above sea level"

    def rows(self) -> list[tuple[str, str]]:
        skyline = [("Skyline", " ".join([f"From {self.skyline_source}.", *self.assumptions]))]
        return [("Site", self.describe()), *(skyline if self.skyline else [])]


def lettered(angle_deg: float, letters: str) -> str:
    return f"{abs(angle_deg):.6f}".rstrip("0").rstrip(".") + f"° {letters[angle_deg < 0]}"


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    for label, text in rows:
        click.echo(
            f"{label:<{_LABEL_WIDTH - 1}} " + ("\n" + " " * _LABEL_WIDTH).join(wrap(text, _TEXT_WIDTH))
        )


@contextmanager
def naming_options(**options: str) -> Iterator[None]:
    """Let the library's range errors name the running command's options instead of its own arguments."""
    command = click.get_current_context().command
    names = {param.name: param.opts[0] for param in command.params} | options
    try:
        yield
    except ValueError as error:
        message = re.sub(r"\b(\w+_\w+|n0|orbits)\b", lambda word: names.get(word[0], word[0]), str(error))
        raise ValueError(message) from None


def warn_of_height(height_m: float) -> None:
    low_m, high_m = _FITTED_HEIGHTS_M
    if not low_m <= height_m <= high_m:
        warn(
            f"SF.765 fitted its bending formulas for {low_m} to {high_m:,} m. "
            f"At {height_m:g} m they are extrapolated."
        )


def site_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of a site. The command gets `read_site`, to call once its own options are checked."""

    @click.option(
        "--lat", "latitude_deg", type=LATITUDE, required=True, help='As 45.5, -33.9 or "33 54 0 S".'
    )
    @click.option("--lon", "longitude_deg", type=LONGITUDE, help="Needed only to find terrain or a bearing.")
    @click.option("--height-m", type=NUMBER, required=True, help="Height of the antenna above sea level.")
    @horizon_option
    @click.option(
        "--skyline",
        "skyline_path",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="A table of azimuth and elevation. It hides the orbit behind it.",
    )
    @terrain_options
    @skyline_options
    @functools.wraps(command)
    def with_site(**options: Any) -> None:
        own = {name: options.pop(name) for name in _read_site.__annotations__ if name != "return"}
        command(read_site=functools.partial(_read_site, **own), **options)

    return with_site


def _read_site(
    *,
    latitude_deg: float,
    longitude_deg: float | None,
    height_m: float,
    horizon_m: float | None,
    skyline_path: Path | None,
    terrain_paths: tuple[Path, ...],
    fill_voids: bool,
    missing_as_sea: bool,
    terrain_radius_km: float,
    terrain_sectors_deg: list[tuple[float, float]] | None,
) -> Site:
    with naming_options():
        sangle.bending_limits(elevation_deg=0, height_m=height_m, horizon_m=horizon_m)  # checks the heights
    if terrain_paths and skyline_path:
        raise ValueError("Give --skyline or --terrain, not both: each is a skyline.")
    if terrain_paths and longitude_deg is None:
        raise ValueError("--terrain needs the site's longitude: give --lon.")
    if not terrain_paths:
        _refuse_given("fill_voids", "missing_as_sea", "terrain_radius_km", "terrain_sectors_deg")

    skyline, source = None, ""
    assumptions: tuple[str, ...] = ()
    if skyline_path:
        from sangle_tools.tables.skyline import read_skyline

        skyline, source = read_skyline(skyline_path), skyline_path.name
        if skyline.elevation_at(azimuth_deg=range(360)).min() == -90:
            assumptions = ("It does not go all round, and hides nothing at the azimuths that it leaves out.",)
    elif terrain_paths and longitude_deg is not None:
        terrain = open_terrain(terrain_paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea)
        with naming_options(radius_km="--terrain-radius-km", sectors_deg="--terrain-sector"):
            found = terrain.skyline(
                latitude_deg=latitude_deg,
                longitude_deg=longitude_deg,
                height_m=height_m,
                radius_km=terrain_radius_km,
                sectors_deg=terrain_sectors_deg,
            )
        skyline = sangle.Skyline(azimuth_deg=found.azimuth_deg, elevation_deg=found.elevation_deg)
        source, assumptions = "terrain", found.assumptions
    warn_of_height(height_m)
    horizon_m = min(height_m, 0.0) if horizon_m is None else horizon_m
    inputs = (skyline_path,) if skyline_path else terrain_paths
    return Site(latitude_deg, longitude_deg, height_m, horizon_m, skyline, source, assumptions, inputs)


def _refuse_given(*names: str) -> None:
    context = click.get_current_context()
    for param in context.command.params:
        if param.name in names and context.get_parameter_source(param.name) is ParameterSource.COMMANDLINE:
            raise ValueError(f"{param.opts[0]} has no effect without --terrain.")
