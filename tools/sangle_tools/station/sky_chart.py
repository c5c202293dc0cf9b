"""A chart of the sky as the antenna sees it: the orbit's band, the horizons, and close-ups.

Azimuth runs along x, unwrapped about the equator's side so that the orbit is in one piece. Everything
is drawn again a turn to each side, so a panel may look across the seam.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator
from numpy.typing import ArrayLike, NDArray

import sangle
from sangle_tools.station.site import Site
from sangle_tools.support.display import tied, wrap
from sangle_tools.support.figure import BLUE, GREY, GROUND, SKY, drawing, inline_png, save

Floats = NDArray[np.float64]

FARTHEST_CLOSE_UP_DEG = 15.0
_TURNS_DEG = (0, -360, 360)
_COMPASS = {0: "N", 90: "E", 180: "S", 270: "W"}
_WIDTH_IN = 8.0
_PLOT_WIDTH_IN = 7.1
_CLOSE_UP_IN = 3.3
_LINE_IN = 0.168
_MOST_STRETCH = 2.5  # a close-up keeps to scale unless that would leave it this many times too tall


@dataclass(frozen=True)
class CloseUp:
    title: str
    x_deg: ArrayLike  # the points that it must show
    elevation_deg: ArrayLike


def draw_chart(
    path: Path | None,
    site: Site,
    title: str,
    rows: list[tuple[str, str]],
    mark: Callable[[Axes, bool], None],
    shown_deg: Floats,
    close_ups: Sequence[CloseUp],
    *,
    from_equator: bool = False,
) -> str:
    """Save the chart. Without a path, give it for a page: as a data URI, with no title and no rows.

    `from_equator` labels azimuths as the Recommendation's A, in place of true ones.
    """
    band = sangle.orbit_band(**site.over_flat_horizon(), **site.climate())
    wrapped = [(label, wrap(tied(text), width=92)) for label, text in rows]
    labels = [label if not number else "" for label, lines in wrapped for number in range(len(lines))]
    texts = [line for _, lines in wrapped for line in lines]
    heights_in = [0.5 + _LINE_IN * len(texts)] if path else []
    heights_in += [*([2.3, _CLOSE_UP_IN + 0.7] if close_ups else [3.6]), 0.75]
    with drawing(width_in=_WIDTH_IN, height_in=sum(heights_in)) as figure:
        figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.05)
        parts = figure.subfigures(len(heights_in), height_ratios=heights_in, squeeze=False)
        whole, *lower, key = parts[1 if path else 0 :, 0]
        if path:
            heading = parts[0, 0]
            heading.text(
                0.02, 1 - 0.14 / heights_in[0], f"{title} (ITU-R SF.765)", va="top", size=12, weight="bold"
            )
            for number, (label, text) in enumerate(zip(labels, texts, strict=True)):
                y = 1 - (0.56 + _LINE_IN * number) / heights_in[0]
                heading.text(0.02, y, label, size=9, color=GREY)
                heading.text(0.15, y, text, size=9)

        panels = [whole.subplots()]
        if close_ups:
            panels += list(lower[0].subplots(1, len(close_ups), squeeze=False)[0])
        for axes in panels:
            _scenery(axes, site, band)
            mark(axes, axes is not panels[0])
            axes.set(xlabel="True azimuth (°)", ylabel="Apparent elevation (°)")
        _frame_whole_sky(panels[0], site, band, shown_deg)
        for axes, close_up in zip(panels[1:], close_ups, strict=True):
            _frame_close_up(axes, close_up, (_PLOT_WIDTH_IN + 0.7) / len(close_ups) - 0.7)
            (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
            panels[0].add_patch(
                Rectangle((left, bottom), right - left, top - bottom, fill=False, ec=GREY, lw=0.7, zorder=4)
            )
        for axes in panels if from_equator else ():
            axes.set_xlabel("Azimuth A, from the equator's side (°)")
            axes.xaxis.set_major_formatter(lambda x, _: f"{abs(round(x, 6) - equator_side_deg(site)):g}")
        handles, names = panels[-1].get_legend_handles_labels()
        once = dict(zip(names, handles, strict=True))
        key.legend(once.values(), once.keys(), loc="center", ncols=4, fontsize=8, columnspacing=1.2)
        if path is None:
            return inline_png(figure)
        save(figure, path)
        return ""


def _scenery(axes: Axes, site: Site, band: sangle.OrbitBand) -> None:
    """The band, its two edges, the two horizons and the skyline."""
    centre_deg = equator_side_deg(site)
    most, least = (_orbit_points(site, orbit) for orbit in (band.max_bending, band.min_bending))
    if band.max_bending.azimuth_deg.size:
        outline = np.concatenate([most, least[:, ::-1]], axis=1)
        for turn_deg in _TURNS_DEG:
            axes.fill(
                outline[0] + turn_deg,
                outline[1],
                color=SKY,
                alpha=0.55,
                lw=0,
                zorder=2,
                label="Band of the orbit",
            )
        plot_around(axes, *most, color=BLUE, lw=1.3, label="Orbit, most bending")
    if band.min_bending.azimuth_deg.size:
        plot_around(axes, *least, color=BLUE, lw=1.3, ls="--", label="Orbit, least bending")
    axes.axhspan(-90, band.min_bending.horizon_deg, color=GROUND, lw=0, zorder=0)
    axes.axhline(band.max_bending.horizon_deg, color=GREY, lw=0.9, label="Horizon, most bending")
    axes.axhline(band.min_bending.horizon_deg, color=GREY, lw=0.9, ls="--", label="Horizon, least bending")
    if site.skyline:
        corners_deg = unwrap_about(centre_deg, site.skyline.azimuth_deg)
        x_deg = np.sort(
            np.concatenate([corners_deg - 1e-6, corners_deg + 1e-6, centre_deg + np.array([-180, 180])])
        )
        sky_deg = site.skyline.elevation_at(azimuth_deg=x_deg % 360)
        for turn_deg in _TURNS_DEG:
            axes.fill_between(
                x_deg + turn_deg,
                -90,
                sky_deg,
                color="#b8ab91",
                alpha=0.75,
                lw=0,
                zorder=3,
                label="Under the skyline",
            )
        plot_around(axes, x_deg, sky_deg, color="#6b5d43", lw=0.9, zorder=3)


def _orbit_points(site: Site, orbit: sangle.ApparentOrbit) -> Floats:
    """x and elevation. An orbit that never rises is the one point H2, where the band's floor starts."""
    centre_deg = equator_side_deg(site)
    if not orbit.azimuth_deg.size:
        return np.array([[centre_deg], [orbit.horizon_deg]])
    eastwards = 1 if site.latitude_deg < 0 else -1
    from_centre_deg = np.abs(unwrap_about(centre_deg, orbit.azimuth_deg) - centre_deg)
    x_deg = centre_deg + eastwards * np.copysign(from_centre_deg, orbit.longitude_offset_deg)
    # Near a pole the orbit may never set, and then the band reaches down to the horizon at the seam.
    return np.array(
        [np.pad(x_deg, 1, mode="edge"), np.pad(orbit.elevation_deg, 1, constant_values=orbit.horizon_deg)]
    )


def _frame_whole_sky(axes: Axes, site: Site, band: sangle.OrbitBand, shown_deg: Floats) -> None:
    skyline_deg = site.skyline.elevation_deg if site.skyline else np.empty(0)
    wanted_deg = np.concatenate(
        [shown_deg, band.max_bending.elevation_deg, skyline_deg, [band.min_bending.horizon_deg, 10]]
    )
    margin_deg = 0.1 * np.ptp(wanted_deg)
    axes.set_xlim(equator_side_deg(site) - 180, equator_side_deg(site) + 180)
    axes.set_ylim(max(wanted_deg.min() - margin_deg, -90), min(wanted_deg.max() + margin_deg, 90))
    axes.xaxis.set_major_locator(MultipleLocator(30))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{x % 360:g} {_COMPASS.get(x % 360, '')}".strip())
    )
    axes.set_title("All round")


def _frame_close_up(axes: Axes, close_up: CloseUp, width_in: float) -> None:
    (left, right), (bottom, top) = ((np.min(v), np.max(v)) for v in (close_up.x_deg, close_up.elevation_deg))
    middle_x, middle_y = (left + right) / 2, (bottom + top) / 2
    across_deg, up_deg = 1.15 * (right - left), 1.25 * (top - bottom)
    shape = _CLOSE_UP_IN / width_in
    up_per_across = shape * math.cos(math.radians(middle_y))  # at which a circle looks round
    to_scale = across_deg * up_per_across <= _MOST_STRETCH * up_deg and up_deg <= 120 * up_per_across
    if to_scale:
        up_deg = max(up_deg, across_deg * up_per_across)
        across_deg = up_deg / up_per_across
    across_deg = min(across_deg, 360)
    bottom = min(max(middle_y - up_deg / 2, -90), 90 - up_deg)
    axes.set(xlim=(middle_x - across_deg / 2, middle_x + across_deg / 2), ylim=(bottom, bottom + up_deg))
    axes.set_box_aspect(shape)
    axes.xaxis.set_major_locator(
        MaxNLocator("auto", steps=[1, 2, 5, 10] if across_deg < 100 else [1, 3, 6, 10])
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{round(x, 6) % 360:g}"))
    axes.set_title(close_up.title + ("" if to_scale else " (the two axes differ in scale)"))


def plot_around(axes: Axes, x_deg: ArrayLike, elevation_deg: ArrayLike, *marker: str, **style: Any) -> None:
    for turn_deg in _TURNS_DEG:
        axes.plot(np.add(x_deg, turn_deg), elevation_deg, *marker, **style)


def equator_side_deg(site: Site) -> float:
    return 0.0 if site.latitude_deg < 0 else 180.0


def unwrap_about(centre_deg: float, azimuth_deg: ArrayLike) -> Floats:
    """The same azimuth within half a turn of the centre."""
    return (np.asarray(azimuth_deg, dtype=np.float64) - centre_deg + 180) % 360 - 180 + centre_deg


def _travel(
    x_deg: float, elevation_deg: float, heading_rad: Floats | float, angle_rad: Floats | float
) -> Floats:
    """x and elevation after going through an angle from a direction. A heading of 0 is straight up."""
    sin_el, cos_el = math.sin(math.radians(elevation_deg)), math.cos(math.radians(elevation_deg))
    rise, right = np.sin(angle_rad) * np.cos(heading_rad), np.sin(angle_rad) * np.sin(heading_rad)
    ahead, up = np.cos(angle_rad) * cos_el - rise * sin_el, np.cos(angle_rad) * sin_el + rise * cos_el
    turn_deg, height_deg = np.degrees(
        [np.unwrap(np.arctan2(right, ahead)), np.arctan2(up, np.hypot(ahead, right))]
    )
    return np.array([x_deg + turn_deg, height_deg])


def circle_about(x_deg: float, elevation_deg: float, radius_deg: float) -> Floats:
    """It starts on the side nearest a pole, so that a circle around the pole is centred on the beam."""
    headings_rad = np.linspace(1e-9, 2 * np.pi - 1e-9, 721) + (np.pi if elevation_deg < 0 else 0)
    return _travel(x_deg, elevation_deg, headings_rad, math.radians(radius_deg))


def way_to_nearest(x_deg: float, elevation_deg: float, found: sangle.Separation) -> Floats:
    """The great circle from a beam to its nearest point."""
    start, end, turn = np.radians(
        [elevation_deg, found.nearest_elevation_deg, found.nearest_azimuth_deg - x_deg]
    )
    heading_rad = math.atan2(
        np.cos(end) * np.sin(turn), np.cos(start) * np.sin(end) - np.sin(start) * np.cos(end) * np.cos(turn)
    )
    return _travel(x_deg, elevation_deg, heading_rad, np.radians(np.linspace(0, found.separation_deg, 200)))
