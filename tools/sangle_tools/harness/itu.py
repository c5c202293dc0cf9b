"""The 1992 program's answer for a station given in today's conventions."""

from dataclasses import replace
from typing import Any

import sangle_port
from sangle import Assessment
from sangle_tools.harness.answer import Answer, program_answer

_SAME_LIMIT_DB = 0.05  # the program's own steps move its limit by less than this


def itu_answer(
    *,
    freq_ghz: float,
    latitude_deg: float,
    azimuth_deg: float,
    elevation_deg: float,
    height_m: float,
    horizon_m: float,
) -> Answer:
    """Type the station into the single-precision port. The azimuth is from true north."""
    from_north_deg = abs((azimuth_deg + 180) % 360 - 180)
    a0_deg = from_north_deg if latitude_deg < 0 else 180 - from_north_deg
    given = {"f_ghz": freq_ghz, "lat_d": abs(latitude_deg), "a0_deg": a0_deg, "e0_deg": elevation_deg}
    # Twelve digits are the number as a person would type it, without the noise of a conversion.
    typed: dict[str, Any] = {
        name: f"{x:.12g}" for name, x in (given | {"h0_m": height_m, "h1_m": horizon_m}).items()
    }
    answer = program_answer(sangle_port.run(**typed))
    return (
        replace(answer, error="it takes only 1 to 15 GHz")
        if answer.error == "Input refused in 1320"
        else answer
    )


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
