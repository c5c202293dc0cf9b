"""The 1992 program's answer for a station given in today's conventions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import sangle_port
from sangle import Assessment
from sangle_tools.harness.answer import Answer, program_answer

_SAME_LIMIT_DB = 0.05  # the program's own steps move its limit by less than this


def itu_answers(
    *,
    freq_ghz: Sequence[float],
    latitude_deg: Sequence[float],
    azimuth_deg: Sequence[float],
    elevation_deg: Sequence[float],
    height_m: Sequence[float],
    horizon_m: Sequence[float],
) -> list[Answer]:
    """Type each station into the single-precision port. The azimuth is from true north."""
    from_north_deg = (abs((one + 180) % 360 - 180) for one in azimuth_deg)
    a0_deg = [a if lat < 0 else 180 - a for a, lat in zip(from_north_deg, latitude_deg, strict=True)]
    given = {"f_ghz": freq_ghz, "lat_d": list(map(abs, latitude_deg)), "a0_deg": a0_deg}
    given |= {"e0_deg": elevation_deg, "h0_m": height_m, "h1_m": horizon_m}
    # Twelve digits are the number as a person would type it, without the noise of a conversion.
    typed: dict[str, Any] = {name: [f"{x:.12g}" for x in column] for name, column in given.items()}
    runs: Iterable[sangle_port.Result]
    if len(freq_ghz) == 1:  # `check` must not wait for the array port to load
        runs = [sangle_port.run(**{name: column[0] for name, column in typed.items()})]
    else:
        runs = sangle_port.run_many(**typed)
    return [
        replace(one, error="it takes only 1 to 15 GHz") if one.error == "Input refused in 1320" else one
        for one in map(program_answer, runs)
    ]


def itu_answer(**station: float) -> Answer:
    """`itu_answers` for one station."""
    return itu_answers(**{name: [value] for name, value in station.items()})[0]


def itu_differences(itu: Answer, found: Assessment, *, eirp_dbw: float | None) -> list[str]:
    """A sentence for its verdict and one for its limit, where they are not ours."""
    if found.verdict == "not_applicable" or itu.eirp_dbw is None or itu.kf is None:
        return []
    differences = []
    if (itu.kf > 0) == found.too_close:
        theirs, ours = ("clear", "too close") if found.too_close else ("too close", "clear")
        differences.append(
            f"The 1992 program's verdict differs: it finds the beam {theirs}, but it is {ours}."
        )
    gap_db = itu.eirp_dbw - found.max_eirp_dbw
    decides = eirp_dbw is not None and (eirp_dbw > itu.eirp_dbw) != found.over_limit
    if abs(gap_db) > _SAME_LIMIT_DB or decides:
        size = f"{abs(gap_db):.2f} dB" if abs(gap_db) >= 0.01 else "slightly"
        differences.append(
            f"The 1992 program's limit differs: it allows {size} {'more' if gap_db > 0 else 'less'} power."
        )
    return differences
