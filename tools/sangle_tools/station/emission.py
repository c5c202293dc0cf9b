"""What a station sends, and the provisions that bind it."""

import math
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

import sangle

Rules = Literal["sf406", "rr", "fcc"]
RULE_NAMES = {"sf406": "ITU-R SF.406", "rr": "Article 21 of the Radio Regulations", "fcc": "47 CFR 101.145"}

_PARTS, _ROUNDS = 256, 5  # which find an angle to 1e-11°
_SPARE_DEG = 2e-9  # more than `assess` forgives as rounding


@dataclass(frozen=True, kw_only=True)
class Emission:
    """The arguments of `sangle.assess` for one station, but for its angle."""

    freq_ghz: float
    eirp_dbw: float | None = None
    rules: Rules = "sf406"
    bandwidth_mhz: float | None = None
    antenna_power_dbw: float | None = None
    receiver: bool = False

    def assess(self, separation_deg: ArrayLike) -> sangle.Assessment:
        return sangle.assess(separation_deg=separation_deg, **asdict(self))

    def provisions(self) -> dict[str, sangle.Provision]:
        """Those of its band, by kind."""
        held = sangle.provisions(rules=self.rules, freq_ghz=self.freq_ghz, receiver=self.receiver)
        return {one.kind: one for one in held}

    def limiting(self, found: sangle.Assessment) -> sangle.Provision | None:
        """The provision that gives `max_eirp_dbw`."""
        held = self.provisions()
        if "ceiling" in held and held["ceiling"].value == found.max_eirp_dbw:
            return held["ceiling"]
        return held.get("near_orbit", held.get("waiver")) if found.too_close else None

    def needed_separation_deg(self) -> float:
        """The least angle at which no power is over its limit. It is infinite if there is none."""
        over_at_0, over_at_most = self.assess([0, 180]).over_limit
        if over_at_most or not over_at_0:
            return math.inf if over_at_most else 0.0
        low_deg, high_deg = 0.0, self.provisions()["separation"].value
        for _ in range(_ROUNDS):
            angles_deg = np.linspace(low_deg, high_deg, _PARTS + 1)
            first = np.argmin(self.assess(angles_deg).over_limit)
            low_deg, high_deg = angles_deg[first - 1 : first + 1].tolist()
        return high_deg + _SPARE_DEG

    def words(self) -> str:
        """As in "26 GHz, 28 MHz wide, 40 dBW"."""
        figures = {
            "GHz": self.freq_ghz,
            "MHz wide": self.bandwidth_mhz,
            "dBW": self.eirp_dbw,
            "dBW into the antenna": self.antenna_power_dbw,
        }
        stated = [f"{value:.10g} {unit}" for unit, value in figures.items() if value is not None]
        return ", ".join(stated + ["receiving"] * self.receiver)


def provision_words(provision: sangle.Provision) -> str:
    """What it lays down, without its band and its clause."""
    words = {
        "separation": "Keep {}° from the geostationary orbit",
        "threshold": "That is asked above an e.i.r.p. of {} dBW",
        "threshold_per_mhz": "That is asked above an e.i.r.p. of {} dBW in any 1 MHz",
        "near_orbit": "A beam that is nearer may have {} dBW",
        "waiver": "By waiver, a beam that is nearer may have {} dBW",
        "ceiling": "The e.i.r.p. is at most {} dBW in any direction",
        "antenna_power": "The power into the antenna is at most {} dBW",
    }[provision.kind].format(f"{provision.value:g}")
    if provision.ramp:
        words += " up to {:g}° from the orbit, then {:g} dB more for each degree, up to {:g} dBW".format(
            *provision.ramp
        )
    return words
