"""The power rules: ITU-R SF.406 as SF.765 applies it, and 47 CFR 101.145 with the ceiling of 101.113."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import within
from sangle.orbit._arrays import Array, Values, in_chunks

_CEILING_DBW = 55.0
# A beam at just the required angle, or a power at just its limit, must not fail by rounding.
_ROUNDING_DEG = 1e-9
_ROUNDING_DB = 1e-8


class _Band(NamedTuple):
    low_ghz: float
    high_ghz: float
    threshold_dbw: float
    required_deg: float
    on_orbit_dbw: float  # the limit up to 0.5° from the orbit
    db_per_deg: float  # how it rises from there to the ceiling
    by_waiver: bool = False


# Edges belong to their band, and where two bands meet the first one counts.
_BANDS = {
    "sf406": (_Band(1, 10, 35, 2, 47, 8), _Band(10, 15, 45, 1.5, 55, 0)),
    "fcc": (
        _Band(2.655, 2.690, 35, 2, 47, 8, by_waiver=True),
        _Band(5.925, 7.075, 35, 2, 47, 8, by_waiver=True),
        _Band(12.7, 13.25, 45, 1.5, 45, 0),
    ),
}
# Where we know the ceiling for a beam that keeps the angle. 47 CFR 101.145 sets none, and what 101.113 and
# Parts 74 and 78 allow in the rule's other bands depends on the service.
_CEILING_BANDS_GHZ = {"sf406": ((1, 15),), "fcc": ((5.925, 6.425), (6.525, 7.075))}


@dataclass(frozen=True)
class Assessment:
    """Plain values for one station, arrays for many. The numbers are NaN outside the rule's bands.

    Attributes:
        required_separation_deg: How far the rule asks the beam to keep from the orbit.
        threshold_dbw: It asks that only of stations with more e.i.r.p. than this.
        max_eirp_dbw: The greatest e.i.r.p. allowed at this separation, with a waiver if one is offered.
            Under "fcc" a beam that keeps the angle has one only at 5925-6425 and 6525-7075 MHz.
        margin_db: `max_eirp_dbw` less the stated e.i.r.p.; NaN if none is stated.
        too_close: Whether the beam is within the required separation, whatever its power.
        over_limit: Whether the stated e.i.r.p. exceeds `max_eirp_dbw`.
        verdict: The first of these that holds.
            "not_applicable": the frequency is outside the bands whose limits we hold. SF.406 goes on
                above 15 GHz, so this is no clearance there.
            "over_limit": the stated e.i.r.p. exceeds `max_eirp_dbw`.
            "no_orbit": no orbit is visible.
            "clear": the beam keeps the required separation.
            "restricted": it does not, and no e.i.r.p. is stated.
            "below_threshold": it does not, but the e.i.r.p. is too low for that to be asked.
            "waiver_needed": it does not, and the e.i.r.p. is one that the FCC may allow by waiver.
            "within_limit": it does not, and the e.i.r.p. is one that SF.406 allows where it cannot.
    """

    required_separation_deg: Values
    threshold_dbw: Values
    max_eirp_dbw: Values
    margin_db: Values
    too_close: Values
    over_limit: Values
    verdict: Values


def assess(
    *,
    freq_ghz: ArrayLike,
    separation_deg: ArrayLike,
    eirp_dbw: ArrayLike | None = None,
    rules: Literal["sf406", "fcc"] = "sf406",
    upper_freq_ghz: ArrayLike | None = None,
) -> Assessment:
    """The power limit and the verdict for each station. Arguments broadcast together.

    Args:
        freq_ghz: Above 0 and up to 1,000. SF.406 covers only the bands shared with satellite
            uplinks; every frequency from 1 to 15 GHz is assumed to be in one.
        separation_deg: As from `separation`: NaN means that no orbit is visible.
        eirp_dbw: From -100 to 150; None or NaN if it is not stated.
        rules: "sf406", or "fcc" for 47 CFR 101.145.
        upper_freq_ghz: The other edge of a band that starts at `freq_ghz`. It is judged by the strictest
            of the rule's bands that any part of it lies in.
    """
    if rules not in _BANDS:
        raise ValueError(f"rules must be 'sf406' or 'fcc', but it is {rules!r}.")
    arguments = {
        "freq_ghz": within("freq_ghz", freq_ghz, 0, 1000, above_low=True),
        "separation_deg": within("separation_deg", separation_deg, 0, 180, allow_nan=True),
        "eirp_dbw": within("eirp_dbw", np.nan if eirp_dbw is None else eirp_dbw, -100, 150, allow_nan=True),
    }
    if upper_freq_ghz is not None:
        arguments["upper_freq_ghz"] = within("upper_freq_ghz", upper_freq_ghz, 0, 1000, above_low=True)
    return Assessment(*in_chunks(partial(_chunk, rules), arguments, [*[float] * 4, bool, bool, "U15"]))


def _chunk(
    rules: str,
    *,
    freq_ghz: Array,
    separation_deg: Array,
    eirp_dbw: Array,
    upper_freq_ghz: Array | None = None,
) -> list[NDArray[Any]]:
    # To the nearest kHz, so that an edge converted from MHz or from float32 stays in its band.
    low_ghz = high_ghz = np.round(freq_ghz, 6)
    if upper_freq_ghz is not None:
        other_ghz = np.round(upper_freq_ghz, 6)
        low_ghz, high_ghz = np.minimum(low_ghz, other_ghz), np.maximum(low_ghz, other_ghz)
    bands = _BANDS[rules]
    within_band = [(high_ghz >= band.low_ghz) & (low_ghz <= band.high_ghz) for band in bands]
    capped = np.any(
        [(high_ghz >= low) & (low_ghz <= high) for low, high in _CEILING_BANDS_GHZ[rules]], axis=0
    )
    number = np.select(within_band, list(range(len(bands))), len(bands))
    table = np.array([*bands, [np.nan] * len(_Band._fields)])
    _, _, threshold_dbw, required_deg, on_orbit_dbw, db_per_deg, by_waiver = table[number].T

    outside = number == len(bands)
    close = separation_deg < required_deg - _ROUNDING_DEG
    reduced_dbw = np.minimum(on_orbit_dbw + db_per_deg * np.maximum(separation_deg - 0.5, 0), _CEILING_DBW)
    max_eirp_dbw = np.select([close, capped], [reduced_dbw, _CEILING_DBW], np.nan)
    over_limit = eirp_dbw > max_eirp_dbw + _ROUNDING_DB
    verdicts = {
        "not_applicable": outside,
        "over_limit": over_limit,
        "no_orbit": np.isnan(separation_deg),
        "clear": ~close,
        "restricted": np.isnan(eirp_dbw),
        "below_threshold": eirp_dbw <= threshold_dbw,
        "waiver_needed": by_waiver == 1,
        "within_limit": close,
    }
    verdict = np.array(list(verdicts))[np.argmax(list(verdicts.values()), axis=0)]
    return [required_deg, threshold_dbw, max_eirp_dbw, max_eirp_dbw - eirp_dbw, close, over_limit, verdict]
