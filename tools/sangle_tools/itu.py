"""The 1992 program's answer for a station given in today's conventions."""

import math
from dataclasses import dataclass

import sangle_port


@dataclass(frozen=True)
class ItuAnswer:
    zone: str
    kf: int | None
    separation_deg: float | None  # None where it sees no orbit, or stops
    at_least: bool  # the separation is only a bound
    max_eirp_dbw: float | None
    clear: bool | None  # its verdict: at least B away, or no orbit
    error: str


def itu_answer(
    *,
    freq_ghz: float,
    latitude_deg: float,
    azimuth_deg: float,
    elevation_deg: float,
    height_m: float,
    horizon_m: float,
) -> ItuAnswer:
    """Type the station into the single-precision port. The azimuth is from true north."""
    from_north_deg = abs((azimuth_deg + 180) % 360 - 180)
    a0_deg = from_north_deg if latitude_deg < 0 else 180 - from_north_deg
    result = sangle_port.run(
        f_ghz=_typed(freq_ghz),
        lat_d=_typed(abs(latitude_deg)),
        a0_deg=_typed(a0_deg),
        e0_deg=_typed(elevation_deg),
        h0_m=_typed(height_m),
        h1_m=_typed(horizon_m),
    )
    if result.error:
        error = "it takes only 1 to 15 GHz" if result.error == "Input refused in 1320" else result.error
        return ItuAnswer("", None, None, False, None, None, error)
    separation_deg = None if result.kf == 3 else math.degrees(result.sa_rad)
    return ItuAnswer(
        result.zone, result.kf, separation_deg, result.kf == 2, result.eirp_dbw, result.kf > 0, ""
    )


def _typed(value: float) -> str:
    """The number as a person would type it, without the rounding noise of a conversion."""
    return f"{value:.12g}"
