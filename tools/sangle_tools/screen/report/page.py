"""The report on a screened register, with its plot of azimuth against latitude."""

import datetime
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import sangle
from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.report.summary import ACTIONS, RULE_TITLES, Cloud, Summary
from sangle_tools.screen.report.terminal import angles_text, rows_text, tally_text
from sangle_tools.screen.sources.register import Register
from sangle_tools.station.verdicts import rounded_limit_dbw
from sangle_tools.support.figure import GREY, INK, ORANGE, RED, SKY, drawing, inline_png
from sangle_tools.support.output import StrPath, printable
from sangle_tools.support.page import write_page

_ZONE_DEG = 2.0
_TILTS_DEG = (-2.0, -1.0, 0.0, 1.0, 2.0, 3.0)
_ZONE_COLOURS = ("#dcecf7", SKY)
# In the order drawn: the label, marker, colour and size.
_MARKS = {
    "other": ("Other links", "o", GREY, 2.5),
    "close": ("Nearer than the rule asks", "o", ORANGE, 5.0),
    "over": ("Power over its limit", "^", RED, 7.0),
}


def write_report(path: StrPath, register: Register, summary: Summary, inputs: Iterable[Path | None]) -> None:
    clouds = {key: cloud for key, cloud in (summary.clouds or {}).items() if len(cloud.points()[0])}
    write_page(
        path,
        "screen/report/register.html",
        title=f"Orbit screening of {Path(register.name).name or register.name}",
        inputs=inputs,
        register=register,
        summary=summary,
        actions=ACTIONS,
        tally_text=tally_text,
        printable=printable,
        rounded_limit_dbw=rounded_limit_dbw,
        date=datetime.date.today().isoformat(),
        rule=RULE_TITLES[summary.basis.rules],
        angles=angles_text(summary),
        rows_text=rows_text,
        plot=_plot(clouds, summary.basis) if clouds else None,
    )


def _plot(clouds: dict[str, Cloud], basis: Basis) -> str:
    latitudes_deg = np.concatenate([cloud.points()[1] for cloud in clouds.values()])
    pad_deg = max(2.0, 0.05 * float(np.ptp(latitudes_deg)))
    south_deg, north_deg = max(latitudes_deg.min() - pad_deg, -90), min(latitudes_deg.max() + pad_deg, 90)
    with drawing(width_in=9.5, height_in=5.4) as figure:
        axes = figure.subplots()
        _draw_zones(axes, south_deg, north_deg, basis)
        for key, (label, marker, colour, size) in _MARKS.items():
            if key in clouds:
                azimuth_deg, latitude_deg = clouds[key].points()
                scale = 1.6 if len(azimuth_deg) < 100 else 1 if len(azimuth_deg) < 10_000 else 0.5
                edge = 0 if key == "other" else 0.4
                style: dict[str, Any] = {
                    "color": colour,
                    "ms": size * scale,
                    "mec": INK,
                    "mew": edge,
                    "alpha": 1 if edge else 0.6,
                }
                axes.plot(azimuth_deg, latitude_deg, marker, label=label, clip_on=False, **style)
        axes.set(xlim=(0, 360), ylim=(south_deg, north_deg))
        axes.set(xlabel="Azimuth of the beam, from true north", ylabel="Latitude (north is positive)")
        names = {0: " N", 90: " E", 180: " S", 270: " W", 360: " N"}
        axes.set_xticks(range(0, 361, 30), [f"{angle}°{names.get(angle, '')}" for angle in range(0, 361, 30)])
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}°".replace("-", "−"))
        figure.legend(loc="outside lower center", ncols=3)
        return inline_png(figure)


def _draw_zones(axes: "Axes", south_deg: float, north_deg: float, basis: Basis) -> None:
    """The beams within 2° of the orbit, from sea level: level ones, and any of a range of elevations."""
    azimuth_deg, latitude_deg = np.linspace(0, 180, 361), np.linspace(south_deg, north_deg, 160)
    polar_deg = np.arange(79, 84, 0.1)  # where the zone runs level, and then ends
    latitude_deg = np.union1d(latitude_deg, np.clip([*polar_deg, *-polar_deg], south_deg, north_deg))
    east_deg = sangle.separation(
        latitude_deg=latitude_deg[:, None],
        azimuth_deg=azimuth_deg,
        elevation_deg=np.array(_TILTS_DEG)[:, None, None],
        height_m=0,
        **basis.climate(),
    ).separation_deg
    east_deg = np.nan_to_num(east_deg, nan=2 * _ZONE_DEG)
    zones = (
        (
            east_deg.min(axis=0),
            f"To avoid at some elevation from −{-_TILTS_DEG[0]:g}° to {_TILTS_DEG[-1]:g}°",
        ),
        (east_deg[_TILTS_DEG.index(0)], "To avoid with a level beam"),
    )
    for (angle_deg, label), colour in zip(zones, _ZONE_COLOURS, strict=True):
        if angle_deg.min() < _ZONE_DEG:
            for side_deg in (azimuth_deg, 360 - azimuth_deg):  # west mirrors east
                axes.contourf(side_deg, latitude_deg, angle_deg, levels=[-1, _ZONE_DEG], colors=[colour])
        axes.fill([], [], color=colour, label=label)
