"""The answers for a batch of rows, as the columns that are added to the register."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

import sangle
from sangle_tools.harness.itu import itu_answer, itu_differences
from sangle_tools.screen.register import Batch
from sangle_tools.screen.roles import Floats
from sangle_tools.screen.stations import Mask, Stations

Rules = Literal["sf406", "fcc"]
Column = Floats | list[str] | list[bool | None]

_ITU_COLUMNS = ("itu_separation_deg", "itu_max_eirp_dbw", "itu_disagrees", "itu_note")


@dataclass(frozen=True)
class Results:
    """Every array and list is as long as the batch. A row with an error has NaN for each number."""

    stations: Stations
    separation_deg: Floats
    max_eirp_dbw: Floats
    margin_db: Floats
    too_close: Mask  # nearer than the rule asks at that frequency
    verdict: list[str]
    columns: dict[str, Column]


def column_names(*, with_beam: bool, compare_itu: bool) -> list[str]:
    return [
        *(("beam_azimuth_deg", "beam_elevation_deg") if with_beam else ()),
        *("separation_deg", "max_eirp_dbw", "margin_db", "verdict"),
        *(_ITU_COLUMNS if compare_itu else ()),
        *("warning", "error"),
    ]


def judge(batch: Batch, stations: Stations, *, rules: Rules, compare_itu: bool) -> Results:
    good, size = stations.good, len(batch.rows)
    separation_deg, max_eirp_dbw, margin_db = np.full((3, size), np.nan)
    verdicts, too_close = np.full(size, "error", dtype=object), np.zeros(size, bool)
    separation_deg[good] = sangle.separation(
        latitude_deg=stations.latitude_deg[good],
        azimuth_deg=stations.azimuth_deg[good],
        elevation_deg=stations.elevation_deg[good],
        height_m=stations.height_m[good],
        horizon_m=stations.horizon_m[good],
    ).separation_deg
    ruling = sangle.assess(
        freq_ghz=stations.freq_ghz[good],
        separation_deg=separation_deg[good],
        eirp_dbw=stations.eirp_dbw[good],
        rules=rules,
    )
    max_eirp_dbw[good], margin_db[good] = ruling.max_eirp_dbw, ruling.margin_db
    too_close[good], verdicts[good] = ruling.too_close, ruling.verdict

    verdict, warning, error = verdicts.tolist(), [""] * size, [""] * size
    for i, remarks in batch.warnings.items():
        warning[i] = "; ".join(remarks)
    for i, causes in batch.errors.items():
        error[i] = f"{batch.place(i)}{', ' if causes[0].startswith('column') else ': '}{'; '.join(causes)}"
    columns: dict[str, Column] = {
        "beam_azimuth_deg": np.where(good, stations.azimuth_deg, np.nan),
        "beam_elevation_deg": np.where(good, stations.elevation_deg, np.nan),
        "separation_deg": separation_deg,
        "max_eirp_dbw": max_eirp_dbw,
        "margin_db": margin_db,
        "verdict": verdict,
        "warning": warning,
        "error": error,
    }
    if compare_itu:
        columns |= _itu_columns(stations, ruling)
    return Results(stations, separation_deg, max_eirp_dbw, margin_db, too_close, verdict, columns)


def _itu_columns(stations: Stations, ruling: sangle.Assessment) -> dict[str, Column]:
    """The 1992 program's answer, set against ours as `check` does. `ruling` covers only the good rows."""
    size = len(stations.good)
    itu_deg, itu_dbw = np.full((2, size), np.nan)
    disagrees: list[bool | None] = [None] * size
    notes = [""] * size
    inputs = ("freq_ghz", "latitude_deg", "azimuth_deg", "elevation_deg", "height_m", "horizon_m")
    for good, i in enumerate(np.flatnonzero(stations.good).tolist()):
        answer = itu_answer(**{name: float(getattr(stations, name)[i]) for name in inputs})
        if answer.eirp_dbw is None:
            notes[i] = f"No answer: {answer.error}."
            continue
        ours = sangle.Assessment(**{name: values[good] for name, values in vars(ruling).items()})
        eirp_dbw = None if np.isnan(stations.eirp_dbw[i]) else float(stations.eirp_dbw[i])
        remarks = itu_differences(answer, ours, eirp_dbw=eirp_dbw)
        disagrees[i], itu_dbw[i] = bool(remarks), answer.eirp_dbw
        if answer.separation_deg is None:
            remarks.append("It sees no orbit.")
        else:
            itu_deg[i] = answer.separation_deg
        if answer.at_least:
            remarks.append("Its angle is only a lower bound.")
        notes[i] = " ".join(remarks)
    return dict(zip(_ITU_COLUMNS, (itu_deg, itu_dbw, disagrees, notes), strict=True))
