"""A path over the curved Earth: ground, ray, Fresnel zone, horizons, edges and climatic zones."""

import textwrap
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from sangle.pathloss import Profile
from sangle_tools.loss.prediction import Prediction
from sangle_tools.loss.words import in_words
from sangle_tools.support.figure import (
    BLUE,
    GREEN,
    GREY,
    GROUND,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    drawing,
    save,
)

_Floats = NDArray[np.float64]
_ZONES = {"A2": ("Inland (A2)", "#a39579"), "A1": ("Coastal land (A1)", GREEN), "B": ("Sea (B)", SKY)}
_FEW_POINTS = 60
_COLUMNS = 2000  # about one for each pixel


def plot_profile(prediction: Prediction, path: Path) -> None:
    with drawing(width_in=9.5, height_in=6) as figure:
        _draw(figure, prediction)
        save(figure, path)


def _draw(figure: "Figure", prediction: Prediction) -> None:
    terms, settings, ground = prediction.terms, prediction.settings, prediction.ground
    curved, level = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    profile = ground.profile
    distance_km, height_m = _outline(profile)
    _draw_path(curved, profile, terms, distance_km, height_m)
    _draw_zones(level, profile, distance_km, height_m)
    curved.set_title(
        f"{in_words(prediction.path_type).capitalize()} path of {terms['d_km']:,.2f} km: "
        f"{terms['lb_db']:.1f} dB at {settings['freq_ghz']:g} GHz for {settings['time_percent']:g} % "
        f"of the time, mainly by {in_words(terms['mechanism'])}",
        fontweight="bold",
    )
    notes = textwrap.fill(" ".join([ground.sampling, *ground.notes.assumptions]), 160)
    figure.supxlabel(notes, x=0.01, ha="left", fontsize=8, color=GREY)


def _outline(profile: Profile) -> tuple[_Floats, _Floats]:
    """Enough points to show the curvature, and few enough to draw: thinning keeps each peak and valley."""
    distance_km, height_m = profile.distance_km, profile.height_m
    grid_km = np.linspace(0, distance_km[-1], _COLUMNS + 1)
    kept_km = distance_km
    if distance_km.size > 2 * _COLUMNS:
        bounds = np.unique(distance_km.searchsorted(grid_km)).tolist()
        kept_km = distance_km[
            [
                start + pick(height_m[start:end])
                for start, end in pairwise(bounds)
                for pick in (np.argmin, np.argmax)
            ]
        ]
    shown_km = np.union1d(grid_km, kept_km)
    return shown_km, np.interp(shown_km, distance_km, height_m)


def _draw_path(axes: "Axes", profile: Profile, terms: dict[str, Any], x: _Floats, height_m: _Floats) -> None:
    """The Earth has its median effective radius, so that rays are straight."""
    d, hts, hrs = terms["d_km"], terms["hts_m"], terms["hrs_m"]

    def bulge_m(at_km: Any) -> Any:
        return 500 * at_km * (d - at_km) / terms["ae_km"]

    def on_ground(at_km: Any) -> tuple[Any, Any]:
        return at_km, np.interp(at_km, profile.distance_km, profile.height_m) + bulge_m(at_km)

    surface = height_m + bulge_m(x)
    ray = hts + (hrs - hts) * x / d
    fresnel = np.sqrt(1000 * terms["wavelength_m"] * x * (d - x) / d)
    low, high = min(surface.min(), (ray - fresnel).min()), max(surface.max(), (ray + fresnel).max())
    floor, ceiling = low - 0.08 * (high - low), high + 0.15 * (high - low)

    axes.fill_between(x, floor, surface, color=GROUND, linewidth=0)
    axes.plot(x, surface, color=INK, linewidth=0.7)
    if profile.distance_km.size <= _FEW_POINTS:  # the model sees only these, not the lines between them
        axes.plot(*on_ground(profile.distance_km), ".", color=INK, markersize=4, label="Profile points")
    if (bulge_m(x) > floor).any():
        axes.plot(x, bulge_m(x), color=GREY, linewidth=0.7, linestyle=":", label="Sea level")
    axes.plot(x, ray, color=BLUE, linestyle="--" if terms["trans_horizon"] else "-", label="Direct ray")
    axes.fill_between(x, ray - fresnel, ray + fresnel, color=SKY, alpha=0.4, lw=0, label="First Fresnel zone")

    if terms["trans_horizon"]:
        rise_t, rise_r = (terms[name] + 500 * d / terms["ae_km"] for name in ("theta_t_mrad", "theta_r_mrad"))
        meet_km = np.clip((hrs - hts + rise_r * d) / max(rise_t + rise_r, 1e-12), 0, d)
        meet_m = hts + rise_t * meet_km
        ceiling = max(ceiling, min(meet_m + 0.08 * (meet_m - low), high + 1.2 * (high - low)))
        axes.plot([0, meet_km, d], [hts, meet_m, hrs], color=ORANGE, linewidth=1.2, label="Horizon rays")
        horizons = on_ground(np.array([terms["dlt_km"], d - terms["dlr_km"]]))
        axes.plot(*horizons, "o", color=ORANGE, markersize=13, markerfacecolor="none", label="Horizons")

    principal = on_ground(profile.distance_km[terms["im50"]])
    sides = [terms[edge] for edge, loss in (("it50", "lt50_db"), ("ir50", "lr50_db")) if terms[loss] > 0]
    if sides:
        axes.plot(
            *on_ground(profile.distance_km[sides]), "v", color=PURPLE, markersize=6, label="Secondary edges"
        )
    role = "Principal edge" if terms["lm50_db"] > 0 else "Least clearance"
    axes.plot(*principal, "^", color=RED, markersize=7, label=f"{role}, ν = {terms['nu_m50']:,.2f}")

    for name, at_km, top_m, side in (("Tx", 0, hts, -1), ("Rx", d, hrs, 1)):
        axes.plot([at_km] * 2, [on_ground(at_km)[1], top_m], "o-", color=INK, markevery=[1], markersize=4)
        axes.annotate(
            name, (at_km, top_m), (12 * side, 0), textcoords="offset points", ha="center", va="center"
        )
    axes.set(xlim=(-0.045 * d, 1.045 * d), ylim=(floor, ceiling))
    axes.set_ylabel(f"Height (m) on an Earth of radius {terms['ae_km']:,.0f} km")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.01), ncols=4)


def _draw_zones(axes: "Axes", profile: Profile, x: _Floats, height_m: _Floats) -> None:
    """The ground without the curvature, which on a long path dwarfs it, coloured by zone."""
    relief_m = max(np.ptp(height_m), 10)
    floor = height_m.min() - 0.3 * relief_m
    borders_km = (profile.distance_km[1:] + profile.distance_km[:-1]) / 2
    zones = np.full(x.size, "A2") if profile.zone is None else profile.zone[borders_km.searchsorted(x)]
    for zone, (label, colour) in _ZONES.items():
        if (inside := zones == zone).any():
            inside[1:] |= inside[:-1].copy()  # reach the next zone, so as to leave no gap
            axes.fill_between(
                x, floor, height_m, where=inside.tolist(), color=colour, linewidth=0, label=label
            )
    axes.set(ylim=(floor, height_m.min() + 1.7 * relief_m), ylabel="Ground (m)")
    axes.set_xlabel("Distance from the transmitter (km)")
    axes.legend(loc="upper right", ncols=3, borderaxespad=0.1)
