"""The three sets of power rules as data: each figure with its band and its clause."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sangle._checks import one_number
from sangle.orbit._arrays import Array, Mask

RuleSet = Literal["sf406", "rr", "fcc"]


@dataclass(frozen=True)
class Provision:
    """One figure of a set of rules. Both edges belong to its band, and of two figures the stricter counts.

    Attributes:
        kind: What `value` is.
            "separation": the angle to keep from the orbit, in degrees.
            "threshold": the e.i.r.p. above which that is asked, in dBW.
            "threshold_per_mhz": the same, in dBW in any 1 MHz.
            "near_orbit": the most e.i.r.p. of a beam that does not keep the angle, in dBW.
            "waiver": the same, where it takes a waiver.
            "ceiling": the most e.i.r.p. in any direction, in dBW.
            "antenna_power": the most power into the antenna, in dBW.
        low_ghz: The lower edge of the band.
        high_ghz: Its upper edge; infinite if it has none.
        value: The figure.
        clause: Where it is laid down.
        ramp: For a limit that rises away from the orbit: from what angle, by how many dB a degree, and
            to what e.i.r.p.
    """

    kind: str
    low_ghz: float
    high_ghz: float
    value: float
    clause: str
    ramp: tuple[float, float, float] | None = None


_OVER_10_GHZ = 10.000001  # frequencies are taken to the nearest kHz
_RAMP = (0.5, 8.0, 55.0)
_SF406 = "ITU-R SF.406"
_SF765 = "ITU-R SF.406, as SF.765 applies it"
_TABLE_21_1 = "RR No. 21.2 (Table 21-1)"
_AVOIDANCE, _POWER = "47 CFR 101.145", "47 CFR 101.113"

PROVISIONS: dict[str, tuple[Provision, ...]] = {
    "sf406": (
        Provision("separation", 1, 10, 2, _SF406),
        Provision("threshold", 1, 10, 35, _SF406),
        Provision("near_orbit", 1, 10, 47, _SF406, _RAMP),
        Provision("ceiling", 1, 10, 55, _SF406),
        Provision("antenna_power", 1, 10, 13, _SF406),
        # We have not seen SF.406's own clauses for this band.
        Provision("separation", _OVER_10_GHZ, 15, 1.5, _SF765),
        Provision("threshold", _OVER_10_GHZ, 15, 45, _TABLE_21_1),
        Provision("ceiling", _OVER_10_GHZ, 15, 55, _SF765),
    ),
    # Article 21 of the Radio Regulations, edition of 2024.
    "rr": (
        Provision("separation", 1, 10, 2, _TABLE_21_1),
        Provision("threshold", 1, 10, 35, _TABLE_21_1),
        Provision("separation", _OVER_10_GHZ, 15, 1.5, _TABLE_21_1),
        Provision("threshold", _OVER_10_GHZ, 15, 45, _TABLE_21_1),
        Provision("separation", 25.25, 27.5, 1.5, _TABLE_21_1),
        Provision("threshold_per_mhz", 25.25, 27.5, 24, _TABLE_21_1),
        Provision("near_orbit", 1, 10, 47, "RR No. 21.4", _RAMP),
        Provision("ceiling", 1, math.inf, 55, "RR No. 21.3"),
        Provision("antenna_power", 1, 10, 13, "RR No. 21.5"),
        Provision("antenna_power", _OVER_10_GHZ, math.inf, 10, "RR No. 21.5"),
        Provision("antenna_power", 18.6, 18.8, -3, "RR No. 21.5A (for each carrier)"),
    ),
    "fcc": (
        Provision("separation", 2.655, 2.690, 2, _AVOIDANCE),
        Provision("threshold", 2.655, 2.690, 35, _AVOIDANCE),
        Provision("waiver", 2.655, 2.690, 47, _AVOIDANCE, _RAMP),
        Provision("separation", 5.925, 7.075, 2, _AVOIDANCE),
        Provision("threshold", 5.925, 7.075, 35, _AVOIDANCE),
        Provision("waiver", 5.925, 7.075, 47, _AVOIDANCE, _RAMP),
        Provision("separation", 12.7, 13.25, 1.5, _AVOIDANCE),
        Provision("threshold", 12.7, 13.25, 45, _AVOIDANCE),
        Provision("near_orbit", 12.7, 13.25, 45, _AVOIDANCE),  # it states no exception
        Provision("ceiling", 2.686, 2.690, 45, _POWER),
        Provision("ceiling", 5.925, 6.425, 55, _POWER),
        Provision("ceiling", 6.525, 7.125, 55, _POWER),
        Provision("ceiling", 12.7, 13.2, 50, _POWER),
        Provision("ceiling", 13.2, 13.25, 55, _POWER),
    ),
}
# Note 1 of SF.765 names no angle for a receiver. These are the ones that its Annex 2 keeps for a transmitter.
RECEIVER_PROVISIONS = (
    Provision("separation", 1, 10, 2, "ITU-R SF.765, Annex 2"),
    Provision("separation", _OVER_10_GHZ, 15, 1.5, "ITU-R SF.765, Annex 2"),
)


def provisions_of(rules: str) -> tuple[Provision, ...]:
    if rules not in PROVISIONS:
        raise ValueError(f"rules must be 'sf406', 'rr' or 'fcc', but it is {rules!r}.")
    return PROVISIONS[rules]


def to_khz(freq_ghz: Array) -> Array:
    """Rounded, so that an edge converted from MHz or from float32 stays in its band."""
    return np.round(freq_ghz, 6)


def binds(provision: Provision, low_ghz: Array, high_ghz: Array) -> Mask:
    """Whether any part of each range of frequencies lies in the provision's band."""
    return (high_ghz >= provision.low_ghz) & (low_ghz <= provision.high_ghz)


def provisions(
    *, rules: RuleSet = "sf406", freq_ghz: float | None = None, receiver: bool = False
) -> tuple[Provision, ...]:
    """The figures that `assess` applies: all of a set of rules, or the one of each kind at a frequency."""
    held = provisions_of(rules)
    if receiver:
        held = RECEIVER_PROVISIONS
    if freq_ghz is None:
        return held
    at_ghz = to_khz(np.array(one_number("freq_ghz", freq_ghz, 0, 1000, above_low=True)))
    binding = [one for one in held if binds(one, at_ghz, at_ghz)]
    return tuple(
        (max if kind == "separation" else min)(
            (one for one in binding if one.kind == kind), key=lambda one: one.value
        )
        for kind in dict.fromkeys(one.kind for one in binding)
    )
