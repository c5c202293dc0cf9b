"""A prediction as text for people, and as a record for programs."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from sangle.pathloss import PathLoss
from sangle_tools.loss.prediction import Prediction, Predictor, check_flags
from sangle_tools.loss.request import SETTINGS, Request
from sangle_tools.loss.words import in_words, some_files
from sangle_tools.support.display import labelled
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.output import Report

_LOSSES = (
    ("line_of_sight", "Line of sight, if unobstructed", "lb0p_db"),
    ("diffraction", "Diffraction", "lbd_db"),
    ("troposcatter", "Troposcatter", "lbs_db"),
    ("ducting", "Ducting and layer reflection", "lba_db"),
)

RECORD_KEYS = tuple(
    dict.fromkeys(
        [
            *("lb_db", "path_type", "mechanism"),
            *(setting.name for setting in SETTINGS),
            *("latitude_deg", "points", "step_km", "sampling", "heights", "assumptions", "warnings", "files"),
            *(field.name for field in fields(PathLoss)),
        ]
    )
)


def record(prediction: Prediction) -> dict[str, Any]:
    """The answer, the question, how the ground was obtained, and every term."""
    ground = prediction.ground
    values = prediction.terms | prediction.settings
    values |= {
        "path_type": prediction.path_type,
        "latitude_deg": ground.latitude_deg,
        "points": ground.points,
        "step_km": ground.step_km,
        "sampling": ground.sampling,
        "heights": ground.heights,
        "assumptions": list(ground.notes.assumptions),
        "warnings": list(ground.notes.warnings),
        "files": list(ground.notes.files),
    }
    return {key: values[key] for key in RECORD_KEYS}


def text(prediction: Prediction) -> str:
    terms, settings, ground = prediction.terms, prediction.settings, prediction.ground
    path = f"{terms['d_km']:,.2f} km, {in_words(prediction.path_type)}"
    if terms["trans_horizon"]:
        path += f", horizons {terms['dlt_km']:,.2f} km from Tx and {terms['dlr_km']:,.2f} km from Rx"
    if terms["omega"]:
        path += f"; {100 * terms['omega']:.3g} % over sea"
    air = "ΔN {delta_n:g}, N0 {n0:g}, {pressure_hpa:g} hPa, {temperature_c:g} °C".format(**settings)
    lines = [
        f"Basic transmission loss {terms['lb_db']:.2f} dB at {settings['freq_ghz']:g} GHz, "
        f"not exceeded for {settings['time_percent']:g} % of the time\n"
    ]
    for code, label, name in _LOSSES:
        lines.append(
            f"  {label:<32}{terms[name]:8.2f} dB{'  dominant' if code == terms['mechanism'] else ''}"
        )
    rows = [
        ("Path", path),
        ("Antennas", f"{terms['hts_m']:,.1f} m and {terms['hrs_m']:,.1f} m above sea level"),
        ("Climate", f"latitude {ground.latitude_deg:.2f}°, β0 {terms['beta0_percent']:.2f} %, {air}"),
        ("Ground", some_files(ground.notes.files)),
        ("Heights", ground.heights),
        ("Sampling", ground.sampling),
        *(("Assumed", note) for note in ground.notes.assumptions),
    ]
    return "\n".join([*lines, "", *labelled(rows)])


def report_path(request: Request, predictor: Predictor, *, plot: Path | None) -> Report:
    check_flags(request.settings)
    if plot:
        check_plot_path(plot)
    prediction = predictor.one(request)
    if plot:
        from sangle_tools.loss.picture import plot_profile

        plot_profile(prediction, plot)
    return Report(
        text=text(prediction),
        document={"format": "sangle-loss", "format_version": 1} | record(prediction),
        warnings=prediction.ground.notes.warnings,
    )
