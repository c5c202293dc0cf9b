"""Draw the glossary's picture. The zones are the port's own, found on a grid of beams.

python -m scripts.draw_geometry docs/img/geometry.png
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

import sangle
import sangle_port
from sangle_tools.support.figure import BLUE, GREY, GROUND, INK, RED, SKY, drawing, save

_LATITUDE_DEG, _HEIGHT_M = 45, 3000  # high up, where the band is wide enough to see
_TINTS = ("#ffffff", "#fdf0d5", SKY, "#dff3ec", "#f7e3ee", "#e8dcc3", "#d3e3d0", "#e0d5ea", "#f3d6c5")


def _zone(azimuth_deg: float, elevation_deg: float) -> int:
    case = {"f_ghz": 6, "lat_d": _LATITUDE_DEG, "a0_deg": 180 - azimuth_deg, "e0_deg": elevation_deg}
    zone = sangle_port.run(**case, h0_m=_HEIGHT_M, h1_m=0, arithmetic="float64").zone  # type: ignore[arg-type]
    return 0 if zone == "PRELIM" else int(zone[-1])


def _whole_sky(axes: Axes, orbit: sangle.ApparentOrbit) -> None:
    axes.axhspan(-8, orbit.horizon_deg, color=GROUND, lw=0)
    axes.plot(orbit.azimuth_deg, orbit.elevation_deg, color=BLUE, lw=2)
    axes.text(180, 20, "The geostationary orbit", ha="center", color=BLUE)
    axes.annotate("The picture below", (97, -1), (48, 22), arrowprops={"arrowstyle": "->", "color": GREY})
    axes.set_xticks([90, 135, 180, 225, 270], ["90° E", "135°", "180° S", "225°", "270° W"])
    axes.set(xlim=(45, 315), ylim=(-8, 44), title=f"The sky at {_LATITUDE_DEG}° N, from {_HEIGHT_M:,} m")


def _close_up(axes: Axes, band: sangle.OrbitBand) -> None:
    across, up = np.linspace(91.5, 99.5, 321), np.linspace(-4, 1, 201)
    zones = np.array([[_zone(float(x), float(y)) for x in across] for y in up])
    axes.pcolormesh(across, up, zones, cmap=ListedColormap(_TINTS), vmin=-0.5, vmax=8.5)
    for zone in range(1, 9):
        rows, columns = np.nonzero(zones == zone)
        middle = np.argmin(np.hypot(rows - rows.mean(), columns - columns.mean()))
        x, y = (96.3, -1.25) if zone == 2 else (across[columns[middle]], up[rows[middle]])
        axes.text(x, y, str(zone), size=14, ha="center", va="center")
    axes.text(91.6, -3.85, "PRELIM", color=GREY)
    for orbit, name, style in ((band.max_bending, "GSOmax", "-"), (band.min_bending, "GSOmin", "--")):
        axes.plot(orbit.azimuth_deg, orbit.elevation_deg, style, color=BLUE, label=name)
        axes.plot(orbit.azimuth_deg.min(), orbit.horizon_deg, "o", color=INK, ms=4)
    axes.plot([], [], "o", color=INK, ms=4, label="Their feet, on the horizon")
    beam = (99.0, -0.6)
    found = sangle.separation(
        latitude_deg=_LATITUDE_DEG, height_m=_HEIGHT_M, azimuth_deg=beam[0], elevation_deg=beam[1]
    )
    way = [beam[0], found.nearest_azimuth_deg], [beam[1], found.nearest_elevation_deg]
    axes.plot(*way, "+-", color=RED, ms=11, markevery=[0], label="A beam, and its separation")
    axes.set(
        xlim=(across[0], across[-1]),
        ylim=(up[0], up[-1]),
        aspect=1,
        title="Where the orbit meets the horizon",
    )
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=4)


def main(path: str) -> None:
    band = sangle.orbit_band(latitude_deg=_LATITUDE_DEG, height_m=_HEIGHT_M)
    with drawing(width_in=7, height_in=7.2) as figure:
        whole, near = figure.subplots(2, height_ratios=(1, 2.6))
        _whole_sky(whole, band.max_bending)
        _close_up(near, band)
        for axes in (whole, near):
            axes.set(xlabel="True azimuth (°)", ylabel="Apparent elevation (°)")
        save(figure, Path(path))


if __name__ == "__main__":
    main(sys.argv[1])
