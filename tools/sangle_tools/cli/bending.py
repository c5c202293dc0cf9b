"""`sangle bending`: the integral of Annex 1 beside the formulas of Note 1."""

import math
from pathlib import Path
from typing import Any

import click

import sangle
from sangle.orbit._refraction import LEAST_BENDING, MOST_BENDING
from sangle_tools.cli.params import NUMBER
from sangle_tools.cli.site import horizon_option, naming_options, plot_option, warn_of_height
from sangle_tools.output import json_option, print_json
from sangle_tools.plots.figure import check_plot_path

_TITLES = {"given": "Your atmosphere", "max": "Maximum bending", "min": "Minimum bending"}
_FATES = {"ground": "meets the ground", "trapped": "trapped in the duct"}
_USUAL_ELEVATIONS_DEG = (0.0, 0.5, 1.0, 2.0, 4.0, 8.0)


@click.command()
@click.option(
    "--elevation",
    "elevation_deg",
    type=NUMBER,
    multiple=True,
    help="Of the ray, in degrees. May be repeated.  [default: from the horizon to 8]",
)
@click.option("--height-m", type=NUMBER, default=0, show_default=True, help="Of the station above sea level.")
@horizon_option
@click.option("--n0", type=NUMBER, help="Refractivity at sea level, in N units.")
@click.option("--delta-n", type=NUMBER, help="Its change over the first kilometre, such as -40.")
@plot_option
@json_option
def command(
    *,
    elevation_deg: tuple[float, ...],
    height_m: float,
    horizon_m: float | None,
    n0: float | None,
    delta_n: float | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """How far the atmosphere bends a ray: SF.765's integral (10), beside the formulas of its Note 1.

    It gives the Recommendation's two extreme atmospheres, and yours if you state one.

    \b
      sangle bending --height-m 1000
      sangle bending --height-m 1000 --elevation -0.5 --n0 315 --delta-n -40
    """
    if plot:
        check_plot_path(plot)
    atmospheres = {"max": MOST_BENDING, "min": LEAST_BENDING}
    if n0 is not None and delta_n is not None:
        atmospheres = {"given": (n0, delta_n), **atmospheres}
    elif n0 is not None or delta_n is not None:
        raise ValueError("An atmosphere needs both --n0 and --delta-n.")
    with naming_options():
        tables = [_table(name, *air, elevation_deg, height_m, horizon_m) for name, air in atmospheres.items()]
    warn_of_height(height_m)
    if plot:
        from sangle_tools.plots.bending import draw_bending

        titled = {_title(table): table for table in tables}
        draw_bending(plot, tables=titled, height_m=height_m, horizon_m=horizon_m, mark=bool(elevation_deg))
    if as_json:
        print_json(
            {"format": "sangle-bending", "format_version": 1, "height_m": height_m, "atmospheres": tables}
        )
    else:
        click.echo(f"From {height_m:g} m above sea level")
        for table in tables:
            _print(table)


def _table(
    name: str,
    n0: float,
    delta_n: float,
    asked_deg: tuple[float, ...],
    height_m: float,
    horizon_m: float | None,
) -> dict[str, Any]:
    site: dict[str, Any] = {"height_m": height_m, "horizon_m": horizon_m}
    horizon_deg = getattr(sangle.bending_limits(elevation_deg=0, **site), f"{name}_bending_horizon_deg", None)
    rays, ducting = [], False
    for elevation_deg in asked_deg or ((horizon_deg,) if horizon_deg else ()) + _USUAL_ELEVATIONS_DEG:
        ray = sangle.bending(elevation_deg=elevation_deg, n0=n0, delta_n=delta_n, **site)
        limits = sangle.bending_limits(elevation_deg=elevation_deg, **site)
        ducting = ray.ducting
        rays.append(
            {
                "elevation_deg": elevation_deg,
                "bending_deg": ray.bending_deg,
                "note1_bending_deg": getattr(limits, f"{name}_bending_deg", math.nan),
                "geometric_elevation_deg": ray.geometric_elevation_deg,
                "lowest_height_m": ray.lowest_height_m,
                "fate": ray.fate,
            }
        )
    return {
        "name": name,
        "n0": n0,
        "delta_n": delta_n,
        "ducting": ducting,
        "horizon_deg": horizon_deg,
        "rays": rays,
    }


def _title(table: dict[str, Any]) -> str:
    title = f"{_TITLES[table['name']]}: N0 = {table['n0']:g}, ΔN = {table['delta_n']:g}"
    return title + (", a ducting atmosphere" if table["ducting"] else "")


def _print(table: dict[str, Any]) -> None:
    horizon = "" if table["horizon_deg"] is None else f", horizon at {table['horizon_deg']:z.4f}°"
    click.echo(f"\n{_title(table)}{horizon}")
    columns = {"Elevation": "elevation_deg", "Integral": "bending_deg", "Note 1": "note1_bending_deg"}
    if table["name"] == "given":
        del columns["Note 1"]
    columns["Leaves at"] = "geometric_elevation_deg"
    click.echo("".join(f"{title:>11}" for title in columns))
    for ray in table["rays"]:
        if ray["fate"] in _FATES:
            click.echo(f"{ray['elevation_deg']:>z10.4f}°   {_FATES[ray['fate']]}")
            continue
        cells = "".join(
            f"{'-':>11}" if math.isnan(ray[key]) else f"{ray[key]:>z10.4f}°" for key in columns.values()
        )
        dips = f"   dips to {ray['lowest_height_m']:z.0f} m" if ray["elevation_deg"] < 0 else ""
        click.echo(cells + dips)
