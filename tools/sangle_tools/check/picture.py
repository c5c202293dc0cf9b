"""The pictures of `sangle check` and `sangle avoid`."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import sangle
from sangle_tools.station import sky_chart as chart
from sangle_tools.station.site import Site
from sangle_tools.station.sky_chart import FARTHEST_CLOSE_UP_DEG, CloseUp, draw_chart, plot_around
from sangle_tools.station.verdicts import show_separation
from sangle_tools.support.figure import GREEN, INK, ORANGE, PURPLE, RED

_RANGE_COLOURS = (ORANGE, RED, PURPLE, GREEN, INK)


def draw_check(
    path: Path | None,
    *,
    site: Site,
    beam: sangle.Beam,
    found: sangle.Separation,
    assessed: sangle.Assessment,
    rows: list[tuple[str, str]],
) -> str:
    """The beam with its circle, and the nearest point of the orbit. The rest is as for `draw_chart`."""
    x_deg, elevation_deg = (
        float(chart.unwrap_about(chart.equator_side_deg(site), beam.azimuth_deg)),
        beam.elevation_deg,
    )
    radius_deg = assessed.required_separation_deg
    has_rule = not math.isnan(radius_deg)
    circle = chart.circle_about(x_deg, elevation_deg, radius_deg if has_rule else 2.0)
    way = chart.way_to_nearest(x_deg, elevation_deg, found) if found.visible else None

    def mark(axes: Axes, close_up: bool) -> None:
        size = 1 if close_up or not close_ups else 0.6
        plot_around(
            axes, [x_deg], [elevation_deg], "+", color=RED, ms=11 * size, mew=1.8, zorder=7, label="Beam"
        )
        if has_rule:
            plot_around(axes, *circle, color=RED, lw=1.2, zorder=5, label=f"{radius_deg:g}° around the beam")
        if way is not None:
            label = f"Nearest point, {show_separation(found.separation_deg, assessed)} away"
            plot_around(axes, *way, color=INK, lw=1, zorder=5)
            plot_around(axes, way[0][-1:], way[1][-1:], "o", color=INK, ms=5 * size, zorder=6, label=label)

    close_ups: list[CloseUp] = []
    if way is not None and found.separation_deg <= FARTHEST_CLOSE_UP_DEG:
        close_ups = [CloseUp("Around the beam", np.append(circle[0], way[0]), np.append(circle[1], way[1]))]
    shown_deg = np.append(circle[1], [] if way is None else way[1])
    return draw_chart(path, site, "Separation from the geostationary orbit", rows, mark, shown_deg, close_ups)


def draw_avoid(
    path: Path,
    *,
    site: Site,
    elevation_deg: float,
    ranges: dict[float, tuple[sangle.AzimuthRange, ...]],
    rows: list[tuple[str, str]],
) -> None:
    """The ranges as bars, with the circle that fixes each edge of the widest."""
    centre_deg = chart.equator_side_deg(site)
    spans: dict[float, list[tuple[float, float]]] = {}
    for angle_deg in sorted(ranges, reverse=True):
        starts_deg = [float(chart.unwrap_about(centre_deg, found.start_deg)) for found in ranges[angle_deg]]
        spans[angle_deg] = [
            (x, x + found.width_deg) for x, found in zip(starts_deg, ranges[angle_deg], strict=True)
        ]
    widest_deg, widest = next(iter(spans.items()), (0.0, []))
    edges_deg = [x for span in widest for x in span if span[1] - span[0] < 360]
    circles = {x: chart.circle_about(x, elevation_deg, widest_deg) for x in edges_deg}
    ways = [
        chart.way_to_nearest(
            x,
            elevation_deg,
            sangle.separation(
                **site.under_its_sky(),
                azimuth_deg=x % 360,
                elevation_deg=elevation_deg,
            ),
        )
        for x in edges_deg
    ]

    def mark(axes: Axes, close_up: bool) -> None:
        axes.axhline(elevation_deg, color=INK, lw=0.6, zorder=4, label="Beam elevation")
        for number, (angle_deg, found) in enumerate(spans.items()):
            style = {
                "color": _RANGE_COLOURS[number % len(_RANGE_COLOURS)],
                "solid_capstyle": "butt",
                "zorder": 5,
            }
            label = f"Within {angle_deg:g}°"
            for span in found:
                if not close_up:
                    thickness = 6 * (1 - number / (len(spans) + 0.5))
                    plot_around(axes, span, [elevation_deg] * 2, lw=thickness, label=label, **style)
                    continue
                # Along the bottom, where the bars hide none of the band.
                style["transform"] = axes.get_xaxis_transform()
                level = 0.035 + 0.045 * number
                plot_around(axes, span, [level] * 2, lw=6, label=label, **style)
                for x_deg in span if span[1] - span[0] < 360 else ():
                    plot_around(axes, [x_deg] * 2, [0, 1], lw=0.8, ls=":", **style)
        if close_up:
            for circle, way in zip(circles.values(), ways, strict=True):
                plot_around(
                    axes, *circle, color=ORANGE, lw=1, zorder=4, label=f"{widest_deg:g}° around an edge"
                )
                plot_around(axes, *way, color=INK, lw=0.8, zorder=6)
                plot_around(
                    axes, way[0][-1:], way[1][-1:], "o", color=INK, ms=4, zorder=6, label="Nearest point"
                )

    sides = {
        "East": [x for x in edges_deg if x % 360 < 180],
        "West": [x for x in edges_deg if x % 360 >= 180],
    }
    if any(start < centre_deg < end or end > centre_deg + 180 for start, end in widest):
        sides = {"Around the beam": edges_deg}
    close_ups = [
        CloseUp(title, *np.concatenate([circles[x] for x in side], axis=1))
        for title, side in sorted(sides.items(), key=lambda item: item[1])
        if side and widest_deg <= FARTHEST_CLOSE_UP_DEG
    ]
    draw_chart(path, site, "Azimuths to avoid", rows, mark, np.array([elevation_deg]), close_ups)
