"""The bending integral of Annex 1 beside the formulas of Note 1."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sangle
from sangle_tools.station.site import warn_of_height
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.output import Report

_TITLES = {"given": "Your atmosphere", "max": "Maximum bending", "min": "Minimum bending"}
_FATES = {"ground": "meets the ground", "trapped": "trapped in the duct"}
_USUAL_ELEVATIONS_DEG = (0.0, 0.5, 1.0, 2.0, 4.0, 8.0)


def bending(
    *,
    elevation_deg: tuple[float, ...],
    height_m: float,
    horizon_m: float | None,
    n0: float | None,
    delta_n: float | None,
    plot: Path | None,
) -> Report:
    if plot:
        check_plot_path(plot)
    atmospheres = {"max": sangle.MOST_BENDING, "min": sangle.LEAST_BENDING}
    if n0 is not None and delta_n is not None:
        atmospheres = {"given": (n0, delta_n), **atmospheres}
    elif n0 is not None or delta_n is not None:
        raise ValueError("An atmosphere needs both --n0 and --delta-n.")
    tables = [_table(name, *air, elevation_deg, height_m, horizon_m) for name, air in atmospheres.items()]
    warn_of_height(height_m)
    if plot:
        from sangle_tools.check.bending_picture import draw_bending

        titled = {_title(table): table for table in tables}
        draw_bending(plot, tables=titled, height_m=height_m, horizon_m=horizon_m, mark=bool(elevation_deg))
    lines = [f"From {height_m:g} m above sea level", *(line for table in tables for line in _lines(table))]
    document = {"format": "sangle-bending", "format_version": 1, "height_m": height_m, "atmospheres": tables}
    return Report(text="\n".join(lines), document=document)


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
    air = {"name": name, "n0": n0, "delta_n": delta_n, "ducting": ducting}
    return air | {"horizon_deg": horizon_deg, "rays": rays}


def _title(table: dict[str, Any]) -> str:
    title = f"{_TITLES[table['name']]}: N0 = {table['n0']:g}, ΔN = {table['delta_n']:g}"
    return title + (", a ducting atmosphere" if table["ducting"] else "")


def _lines(table: dict[str, Any]) -> Iterator[str]:
    horizon = "" if table["horizon_deg"] is None else f", horizon at {table['horizon_deg']:z.4f}°"
    yield f"\n{_title(table)}{horizon}"
    columns = {"Elevation": "elevation_deg", "Integral": "bending_deg", "Note 1": "note1_bending_deg"}
    if table["name"] == "given":
        del columns["Note 1"]
    columns["Leaves at"] = "geometric_elevation_deg"
    yield "".join(f"{title:>11}" for title in columns)
    for ray in table["rays"]:
        if ray["fate"] in _FATES:
            yield f"{ray['elevation_deg']:>z10.4f}°   {_FATES[ray['fate']]}"
            continue
        cells = "".join(
            f"{'-':>11}" if math.isnan(ray[key]) else f"{ray[key]:>z10.4f}°" for key in columns.values()
        )
        dips = f"   dips to {ray['lowest_height_m']:z.0f} m" if ray["elevation_deg"] < 0 else ""
        yield cells + dips
