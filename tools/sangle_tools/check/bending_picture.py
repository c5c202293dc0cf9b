"""Bending against elevation, a curve for each height: figure 1 of ITU-R SF.765, for any atmosphere."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import sangle
from sangle_tools.support.figure import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, drawing, save

_HEIGHTS_M = {0.0: BLUE, 1000.0: SKY, 2000.0: GREEN, 3000.0: ORANGE, 4000.0: PURPLE}
_HIGHEST_SHOWN_DEG = 5.0  # next to a duct the bending grows without bound


def draw_bending(
    path: Path, *, tables: dict[str, dict[str, Any]], height_m: float, horizon_m: float | None, mark: bool
) -> None:
    """A panel for each titled table of `sangle bending`. With `mark`, its rays are shown as points."""
    colours = dict(sorted((_HEIGHTS_M | {height_m: _HEIGHTS_M.get(height_m, RED)}).items()))
    rays = [ray for table in tables.values() for ray in table["rays"] if ray["fate"] == "escapes"]
    top_deg = min(1.05 * max([8 / 1.05, *(ray["elevation_deg"] for ray in rays)]), 90)
    with drawing(width_in=3.0 + 2.9 * len(tables), height_in=4.8) as figure:
        panels = figure.subplots(1, len(tables), sharex=True, sharey=True)
        for axes, (title, table) in zip(panels, tables.items(), strict=True):
            for height, colour in colours.items():
                _curve(axes, table, height, horizon_m if height == height_m else None, top_deg, colour)
            if mark:
                points = [(ray["elevation_deg"], ray["bending_deg"]) for ray in table["rays"]]
                axes.plot(*zip(*points, strict=True), "o", color=INK, markersize=4.5)
            axes.set_title(title.replace(": ", "\n").replace("-", "−"))
            axes.set_xlabel("Elevation at the station (°)")
        tallest_deg = max([_HIGHEST_SHOWN_DEG, *(1.1 * ray["bending_deg"] for ray in rays)])
        panels[0].set(ylabel="Bending (°)", ylim=(0, min(panels[0].get_ylim()[1], tallest_deg)))
        handles = [Line2D([], [], color=colour, label=f"{height:,g} m") for height, colour in colours.items()]
        handles += [
            Line2D([], [], color=GREY, label="Integral (10)"),
            Line2D([], [], color=INK, linestyle=":", linewidth=1, label="Note 1 formula"),
        ]
        if mark:
            handles.append(
                Line2D([], [], color=INK, marker="o", markersize=4.5, linestyle="", label="Your rays")
            )
        figure.legend(handles=handles, loc="outside right center", title="Station height", alignment="left")
        figure.suptitle("Atmospheric bending, ITU-R SF.765", x=0.01, ha="left", fontweight="bold")
        save(figure, path)


def _curve(
    axes: Axes, table: dict[str, Any], height_m: float, horizon_m: float | None, top_deg: float, colour: str
) -> None:
    site: dict[str, Any] = {"height_m": height_m, "horizon_m": horizon_m}
    elevation_deg = np.concatenate([np.arange(-320, 100) / 100, np.geomspace(1, top_deg, 80)])
    found = sangle.bending(elevation_deg=elevation_deg, n0=table["n0"], delta_n=table["delta_n"], **site)
    axes.plot(elevation_deg, found.bending_deg, color=colour, linewidth=1.8)
    if table["name"] != "given":
        limits = sangle.bending_limits(elevation_deg=elevation_deg, **site)
        formula_deg = limits.max_bending_deg if table["name"] == "max" else limits.min_bending_deg
        axes.plot(elevation_deg, formula_deg, color=INK, linestyle=":", linewidth=1)
