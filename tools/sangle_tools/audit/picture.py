"""The picture of `sangle audit`: the band, the beam, and the nearest point that each implementation found."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from sangle_tools.audit.inquiry import Inquiry
from sangle_tools.audit.terminal import finding
from sangle_tools.station.site import Site
from sangle_tools.station.sky_chart import (
    FARTHEST_CLOSE_UP_DEG,
    CloseUp,
    circle_about,
    draw_chart,
    plot_around,
)
from sangle_tools.support.figure import GREEN, INK, ORANGE, PURPLE, RED

_MARKS = {
    "original": ("x", INK, 7),
    "port": ("s", ORANGE, 10),
    "gwbasic": ("s", ORANGE, 10),
    "port64": ("D", PURPLE, 5),
    "reference": ("o", GREEN, 11),
    "engine": ("o", INK, 4),
}


def draw_audit(path: Path, inquiry: Inquiry) -> None:
    case = inquiry.audit.case
    # South of the equator, true azimuth is the program's A.
    site = Site(-max(case.latitude_deg, 1e-12), None, float(case.h0_m), float(case.h1_m))
    a0_deg, e0_deg = case.a_deg, float(case.e0_deg)
    circle = circle_about(a0_deg, e0_deg, case.required_deg)
    points = {name: point for name, point in inquiry.points.items() if point}

    def mark(axes: Axes, close_up: bool) -> None:
        scale = 1 if close_up else 0.6
        plot_around(axes, [a0_deg], [e0_deg], "+", color=RED, ms=12 * scale, mew=1.8, zorder=8, label="Beam")
        plot_around(
            axes, *circle, color=RED, lw=1.2, zorder=5, label=f"{case.required_deg:g}° around the beam"
        )
        for name, (a_deg, elevation_deg) in points.items():
            marker, colour, size = _MARKS[name]
            style = {"color": colour, "mfc": "none" if size >= 10 else colour, "mew": 1.5, "zorder": 7}
            plot_around(
                axes, [a_deg], [elevation_deg], marker, ms=size * scale, label=f"Nearest: {name}", **style
            )

    shown = np.concatenate([circle, np.reshape(list(points.values()), (-1, 2)).T], axis=1)
    exact_deg = inquiry.audit.exact.separation_deg
    near = exact_deg is not None and exact_deg <= FARTHEST_CLOSE_UP_DEG
    rows = [("Case", str(case))]
    for name, answer in inquiry.answers.items():
        pointless = name not in points and answer.separation_deg is not None
        rows.append((name, f"{answer} (measured to no point)" if pointless else str(answer)))
    rows.append(("Finding", finding(inquiry.audit)))
    close_ups = [CloseUp("Around the beam", *shown)] if near else []
    draw_chart(path, site, "Audit of the 1992 program", rows, mark, shown[1], close_ups, from_equator=True)
