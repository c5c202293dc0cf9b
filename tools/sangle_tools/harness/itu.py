"""The 1992 program's answer for a station given in today's conventions."""

from collections.abc import Sequence
from dataclasses import replace

import sangle_port
from sangle import Assessment
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case, columns_of

SAME_LIMIT_DB = 0.05  # the program's own steps move its limit by less than this


def itu_cases(
    *,
    freq_ghz: Sequence[float],
    latitude_deg: Sequence[float],
    azimuth_deg: Sequence[float],
    elevation_deg: Sequence[float],
    height_m: Sequence[float],
    horizon_m: Sequence[float],
) -> list[Case]:
    """Each station as the program takes it. The azimuth is from true north."""
    from_north_deg = (abs((one + 180) % 360 - 180) for one in azimuth_deg)
    a0_deg = [a if lat < 0 else 180 - a for a, lat in zip(from_north_deg, latitude_deg, strict=True)]
    zeros = [0] * len(a0_deg)
    columns = freq_ghz, map(abs, latitude_deg), zeros, zeros, a0_deg, elevation_deg, height_m, horizon_m
    # Twelve digits are the number as a person would type it, without the noise of a conversion.
    return [Case(*(f"{x:.12g}" for x in row)) for row in zip(*columns, strict=True)]


def itu_answers(cases: Sequence[Case]) -> list[Answer]:
    """From the single-precision port."""
    return list(map(_answer, sangle_port.run_many(**columns_of(cases))))


def itu_answer(**station: float) -> Answer:
    """The same for one station, given as for `itu_cases`. It does not wait for the array port to load."""
    (case,) = itu_cases(**{name: [value] for name, value in station.items()})
    return _answer(sangle_port.run(**case._asdict()))


def _answer(run: sangle_port.Result) -> Answer:
    answer = program_answer(run)
    return (
        replace(answer, error="it takes only 1 to 15 GHz") if run.error == "Input refused in 1320" else answer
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
    if abs(gap_db) > SAME_LIMIT_DB or decides:
        size = f"{abs(gap_db):.2f} dB" if abs(gap_db) >= 0.01 else "slightly"
        differences.append(
            f"The 1992 program's limit differs: it allows {size} {'more' if gap_db > 0 else 'less'} power."
        )
    return differences
