"""A map of the loss: bands and contours over the shaded relief, with the coast."""

import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from sangle.terrain import Terrain, great_circle_km
from sangle_tools.loss.map.file import open_map
from sangle_tools.loss.map.grid import Floats, MapGrid
from sangle_tools.station.site import lettered
from sangle_tools.support.figure import GREY, INK, drawing, save

_SIDE = 700  # about one sample for each pixel of the picture
_SEA, _COAST, _NO_ANSWER = "#dcebf5", "#00426b", "#8a8a8a"


def plot_map(map_path: Path, grid: MapGrid, terrain: Terrain, document: dict[str, Any], path: Path) -> None:
    with open_map(map_path) as file:
        loss_db = file.read(1, out_shape=(min(grid.rows, _SIDE), min(grid.columns, _SIDE)))
    with drawing(width_in=8.6, height_in=8) as figure:
        axes = figure.subplots()
        legend = _draw_loss(axes, grid, loss_db) + _draw_ground(axes, grid, terrain)
        legend += axes.plot(
            *grid.centre[::-1],
            "^",
            color="white",
            markeredgecolor=INK,
            markersize=9,
            label="Transmitter",
            zorder=6,
        )
        axes.legend(handles=legend, loc="upper center", bbox_to_anchor=(0.5, -0.045), ncols=len(legend))
        axes.set(xlim=grid.edges_deg[:2], ylim=grid.edges_deg[2:], aspect=grid.column_deg / grid.row_deg)
        axes.grid(False)
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5]))
        axes.xaxis.set_major_formatter(
            FuncFormatter(lambda x, _: lettered(round(float(x + 180) % 360 - 180, 9), "EW"))
        )
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: lettered(round(float(y), 9), "NS")))
        axes.set_title(
            "Loss at {freq_ghz:g} GHz for {time_percent:g} % of the time, within {radius_km:g} km".format(
                **document
            ),
            fontweight="bold",
        )
        figure.supxlabel(textwrap.fill(_caption(document), 140), x=0.01, ha="left", fontsize=8, color=GREY)
        save(figure, path)


def _caption(document: dict[str, Any]) -> str:
    tx, rx = (
        f"{document[f'{end}_height_m']:g} m above the ground"
        if f"{end}_height_m" in document
        else f"{document[f'{end}_height_asl_m']:g} m above sea level"
        for end in ("tx", "rx")
    )
    warned = " The map has warnings, which its tags hold." if document["warnings"] else ""
    return (
        f"HCM Annex 10, from an antenna {tx} to one {rx} at the centre of each pixel of "
        f"{document['pixel_m']:g} m. "
        f"Pixels with a loss: {document['answered_pixels']:,} of {document['pixels']:,}.{warned}"
    )


def _places(grid: MapGrid, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The centres of a coarser or finer grid over the same area."""
    rows, columns = (
        (np.arange(count) + 0.5) * whole / count - 0.5
        for count, whole in zip(shape, (grid.rows, grid.columns), strict=True)
    )
    return grid.centres(rows, columns)


def _draw_loss(axes: Axes, grid: MapGrid, loss_db: Floats) -> list[Any]:
    known_db = loss_db[~np.isnan(loss_db)]
    low_db, high_db = np.percentile(known_db, (0.5, 99)) if known_db.size else (100, 200)
    levels = MaxNLocator(10, steps=[1, 2, 5]).tick_values(math.floor(low_db), math.floor(high_db) + 1)
    colours = colormaps["inferno_r"](np.linspace(0.02, 0.85, len(levels) + 1))
    norm = BoundaryNorm(levels, len(colours), extend="both")
    placed: dict[str, Any] = {"extent": grid.edges_deg, "origin": "upper"}
    image = axes.imshow(loss_db, ListedColormap(colours), norm, interpolation="nearest", zorder=2, **placed)
    bar = axes.figure.colorbar(
        image, ax=axes, label="Basic transmission loss (dB)", shrink=0.75, ticks=levels
    )
    lines = [level for level in levels[1::2] if known_db.size and known_db.min() < level < known_db.max()]
    legend: list[Any] = []
    if lines:
        bar.add_lines(axes.contour(loss_db, lines, colors=INK, linewidths=0.3, zorder=4, **placed))
        legend.append(
            Line2D(
                [], [], color=INK, linewidth=0.6, label=f"Contours, every {2 * (levels[1] - levels[0]):g} dB"
            )
        )
    away_km = great_circle_km(*grid.centre, *_places(grid, loss_db.shape))
    coarse_km = 2 * grid.radius_km / min(loss_db.shape)  # so near the rim, the pixel shown may lie outside it
    lacking = np.isnan(loss_db) & (away_km > coarse_km / 2) & (away_km < grid.radius_km - coarse_km)
    if lacking.any():
        axes.imshow(
            np.where(lacking, 1, np.nan),
            ListedColormap([_NO_ANSWER]),
            interpolation="nearest",
            zorder=2,
            **placed,
        )
        legend.append(Patch(color=_NO_ANSWER, label="No answer"))
    return legend


def _draw_ground(axes: Axes, grid: MapGrid, terrain: Terrain) -> list[Any]:
    latitude_deg, longitude_deg = _places(grid, (_SIDE, _SIDE))
    height_m, sea = terrain.relief(latitude_deg=latitude_deg, longitude_deg=longitude_deg)
    placed: dict[str, Any] = {"extent": grid.edges_deg, "origin": "upper"}
    axes.imshow(
        sea, ListedColormap(["#f4f1ea", _SEA]), vmin=0, vmax=1, interpolation="nearest", zorder=1, **placed
    )
    # Light from the north-west: a slope that faces it is paler, and one that faces away darker.
    facing = np.nan_to_num(np.add(*np.gradient(height_m)))
    facing = np.clip(facing / max(np.percentile(np.abs(facing), 98), 1), -1, 1)
    shade = np.stack([facing > 0] * 3 + [np.abs(facing) * np.where(facing > 0, 0.25, 0.4)], axis=-1)
    axes.imshow(shade, zorder=3, **placed)
    if sea.all() or not sea.any():
        return []
    axes.contour(sea, [0.5], colors=_COAST, linewidths=1.1, zorder=5, **placed)
    return [Line2D([], [], color=_COAST, linewidth=1.1, label="Coast")]
