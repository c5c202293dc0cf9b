"""The limits on each station's power, and its verdict."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import within
from sangle.orbit._arrays import Array, Values, in_chunks
from sangle.orbit._provisions import RECEIVER_PROVISIONS, Provision, RuleSet, binds, provisions_of, to_khz

# A beam at just the required angle, or a power at just its limit, must not fail by rounding.
_ROUNDING_DEG = 1e-9
_ROUNDING_DB = 1e-8


@dataclass(frozen=True)
class Assessment:
    """Plain values for one station, arrays for many. A number is NaN where the rules hold no such figure.

    Attributes:
        required_separation_deg: How far the rule asks the beam to keep from the orbit.
        threshold_dbw: It asks that only of stations with more e.i.r.p. than this. A threshold for
            each MHz is multiplied by the bandwidth, or by 1 MHz if that is more or none is stated.
        max_eirp_dbw: The greatest e.i.r.p. allowed at this separation, with a waiver if one is offered.
        margin_db: `max_eirp_dbw` less the stated e.i.r.p.; NaN if none is stated.
        too_close: Whether the beam is within the required separation, whatever its power.
        over_limit: Whether the stated e.i.r.p., or the power into the antenna, exceeds its limit.
        verdict: The first of these that holds.
            "not_applicable": the frequency is outside the bands whose limits we hold. SF.406 goes on
                above 15 GHz, so this is no clearance there.
            "over_limit": a stated power exceeds its limit.
            "no_orbit": the band has an angle to keep, and no orbit is visible.
            "clear": the beam keeps the required separation, or the band has none.
            "avoid_advised": it does not, and the station is a receiver.
            "below_threshold": it does not, but the e.i.r.p. is too low for that to be asked.
            "restricted": it does not, and the e.i.r.p. is not stated, or the bandwidth that it needs.
            "waiver_needed": it does not, and the e.i.r.p. is one that the FCC may allow by waiver.
            "within_limit": it does not, and the e.i.r.p. is one that is allowed where it cannot.
        max_antenna_power_dbw: The greatest power allowed into the antenna.
        antenna_margin_db: That less the stated power into the antenna; NaN if none is stated.
    """

    required_separation_deg: Values
    threshold_dbw: Values
    max_eirp_dbw: Values
    margin_db: Values
    too_close: Values
    over_limit: Values
    verdict: Values
    max_antenna_power_dbw: Values = math.nan
    antenna_margin_db: Values = math.nan


def assess(
    *,
    freq_ghz: ArrayLike,
    separation_deg: ArrayLike,
    eirp_dbw: ArrayLike | None = None,
    rules: RuleSet = "sf406",
    upper_freq_ghz: ArrayLike | None = None,
    bandwidth_mhz: ArrayLike | None = None,
    antenna_power_dbw: ArrayLike | None = None,
    receiver: ArrayLike = False,
) -> Assessment:
    """The power limits and the verdict for each station. Arguments broadcast together.

    A power or a bandwidth that is None or NaN is not stated, and its limit is not checked.

    Args:
        freq_ghz: Above 0 and up to 1,000. SF.406 and Article 21 cover only the bands shared with
            satellite uplinks; every frequency is assumed to be in one.
        separation_deg: As from `separation`: NaN means that no orbit is visible.
        eirp_dbw: From -100 to 150.
        rules: "sf406", "rr" for Article 21 of the Radio Regulations, or "fcc" for 47 CFR 101.145
            and 101.113. `provisions` lists their figures.
        upper_freq_ghz: The other edge of a band that starts at `freq_ghz`. It is judged by the strictest
            of the rule's bands that any part of it lies in.
        bandwidth_mhz: Over which the e.i.r.p. is spread evenly; above 0 and up to 100,000. It serves
            a threshold for each MHz, and does not widen the band.
        antenna_power_dbw: The power delivered to the antenna, from -100 to 150.
        receiver: True for a receiving station. Whatever the rules, it has no limit on power, and gets the
            advice of SF.765's Note 1 if it is nearer than a transmitter should be, from 1 to 15 GHz.
    """
    held = provisions_of(rules)

    def stated(name: str, value: ArrayLike | None, low: float, high: float, above_low: bool = False) -> Array:
        return within(
            name, np.nan if value is None else value, low, high, above_low=above_low, allow_nan=True
        )

    arguments = {
        "freq_ghz": within("freq_ghz", freq_ghz, 0, 1000, above_low=True),
        "separation_deg": within("separation_deg", separation_deg, 0, 180, allow_nan=True),
        "eirp_dbw": stated("eirp_dbw", eirp_dbw, -100, 150),
        "bandwidth_mhz": stated("bandwidth_mhz", bandwidth_mhz, 0, 100_000, above_low=True),
        "antenna_power_dbw": stated("antenna_power_dbw", antenna_power_dbw, -100, 150),
        "receiver": np.asarray(receiver),
    }
    if arguments["receiver"].size and arguments["receiver"].dtype.kind != "b":
        raise ValueError(f"receiver must be True, False or an array of those, but it is {receiver!r}.")
    if upper_freq_ghz is not None:
        arguments["upper_freq_ghz"] = within("upper_freq_ghz", upper_freq_ghz, 0, 1000, above_low=True)
    dtypes = [*[float] * 4, bool, bool, "U15", float, float]
    return Assessment(*in_chunks(partial(_chunk, held), arguments, dtypes))  # type: ignore[arg-type]


def _chunk(
    held: tuple[Provision, ...],
    *,
    freq_ghz: Array,
    separation_deg: Array,
    eirp_dbw: Array,
    bandwidth_mhz: Array,
    antenna_power_dbw: Array,
    receiver: Array,
    upper_freq_ghz: Array | None = None,
) -> list[NDArray[Any]]:
    low_ghz = high_ghz = to_khz(freq_ghz)
    if upper_freq_ghz is not None:
        other_ghz = to_khz(upper_freq_ghz)
        low_ghz, high_ghz = np.minimum(low_ghz, other_ghz), np.maximum(low_ghz, other_ghz)
    receives = receiver == 1
    binding = [(one, binds(one, low_ghz, high_ghz) & ~receives) for one in held]
    binding += [(one, binds(one, low_ghz, high_ghz) & receives) for one in RECEIVER_PROVISIONS]

    def strictest(kind: str, of_two: np.ufunc = np.fmin) -> Array:
        figure = np.full_like(freq_ghz, np.nan)
        for one, rows in binding:
            if one.kind == kind and rows.any():
                of_two(figure, _value_at(one, separation_deg), out=figure, where=rows)
        return figure

    required_deg = strictest("separation", np.fmax)
    close = separation_deg < required_deg - _ROUNDING_DEG
    per_mhz_dbw, waiver_dbw = strictest("threshold_per_mhz"), strictest("waiver")
    threshold_dbw = np.fmin(strictest("threshold"), per_mhz_dbw + 10 * np.log10(np.fmax(bandwidth_mhz, 1)))
    near_dbw = np.where(close, np.fmin(strictest("near_orbit"), waiver_dbw), np.nan)
    max_eirp_dbw = np.fmin(strictest("ceiling"), near_dbw)
    max_antenna_dbw = strictest("antenna_power")
    margin_db, antenna_margin_db = max_eirp_dbw - eirp_dbw, max_antenna_dbw - antenna_power_dbw
    over_limit = (margin_db < -_ROUNDING_DB) | (antenna_margin_db < -_ROUNDING_DB)
    verdicts = {
        "not_applicable": np.isnan(required_deg) & np.isnan(max_eirp_dbw),
        "over_limit": over_limit,
        "no_orbit": np.isnan(separation_deg) & ~np.isnan(required_deg),
        "clear": ~close,
        "avoid_advised": receives,
        "below_threshold": eirp_dbw <= threshold_dbw + _ROUNDING_DB,
        "restricted": np.isnan(eirp_dbw) | (np.isnan(bandwidth_mhz) & ~np.isnan(per_mhz_dbw)),
        "waiver_needed": ~np.isnan(waiver_dbw),
        "within_limit": close,
    }
    verdict = np.array(list(verdicts))[np.argmax(list(verdicts.values()), axis=0)]
    limits = [required_deg, threshold_dbw, max_eirp_dbw, margin_db]
    return [*limits, close, over_limit, verdict, max_antenna_dbw, antenna_margin_db]


def _value_at(provision: Provision, separation_deg: Array) -> Array | float:
    if provision.ramp is None:
        return provision.value
    from_deg, db_per_deg, most_dbw = provision.ramp
    return np.minimum(provision.value + db_per_deg * np.maximum(separation_deg - from_deg, 0), most_dbw)
