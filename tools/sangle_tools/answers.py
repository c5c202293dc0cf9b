"""Answers of the program and of the exact implementations, in one form, and the gap between two."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import sangle
import sangle_reference
from sangle_tools.cases import Case


class Variables(Protocol):
    """What a run of the original, the port or a candidate leaves."""

    @property
    def zone(self) -> str: ...
    @property
    def kf(self) -> int: ...
    @property
    def sa_rad(self) -> float: ...
    @property
    def eirp_dbw(self) -> float: ...
    @property
    def error(self) -> str: ...


@dataclass(frozen=True)
class Answer:
    separation_deg: float | None  # None where no orbit is seen, and after an error
    eirp_dbw: float | None
    at_least: bool = False  # the separation is only a bound
    error: str = ""
    zone: str = ""
    kf: int | None = None  # the program's flag, which is its verdict even where SA rounds across B

    def is_clear(self, case: Case) -> bool | None:
        """The verdict: at least B from the orbit. None after an error."""
        if self.error:
            return None
        if self.kf is not None:
            return self.kf > 0
        return self.separation_deg is None or self.separation_deg >= case.required_deg

    def __str__(self) -> str:
        if self.error:
            return self.error
        if self.separation_deg is None:
            return f"no orbit, {self.eirp_dbw:.2f} dBW"
        return f"{'at least ' if self.at_least else ''}{self.separation_deg:.5f}°, {self.eirp_dbw:.2f} dBW"


@dataclass(frozen=True)
class Gap:
    """An answer less the exact one. Positive is the unsafe side: too far from the orbit, too much power."""

    deg: float | None  # None where either has no angle; 0 for a bound that holds
    db: float | None
    verdict: str  # "", "wrongly clear" or "wrongly flagged"


def program_answer(variables: Variables) -> Answer:
    if variables.error:
        return Answer(None, None, error=variables.error)
    separation_deg = None if variables.kf == 3 else math.degrees(variables.sa_rad)
    return Answer(separation_deg, variables.eirp_dbw, variables.kf == 2, zone=variables.zone, kf=variables.kf)


def gap(case: Case, answer: Answer, exact: Answer) -> Gap:
    if answer.eirp_dbw is None or exact.eirp_dbw is None:
        return Gap(None, None, "")
    deg = None
    if answer.separation_deg is not None and exact.separation_deg is not None:
        deg = answer.separation_deg - exact.separation_deg
        deg = 0.0 if answer.at_least and not exact.at_least and deg < 0 else deg
    clear = answer.is_clear(case)
    verdict = "" if clear == exact.is_clear(case) else "wrongly clear" if clear else "wrongly flagged"
    return Gap(deg, answer.eirp_dbw - exact.eirp_dbw, verdict)


def reference_separation(case: Case) -> sangle_reference.Separation:
    return sangle_reference.separation(
        latitude_deg=case.latitude_deg,
        a_deg=case.a_deg,
        elevation_deg=case.e0_deg,
        height_m=case.h0_m,
        horizon_m=case.h1_m,
        required_deg=case.required_deg,
    )


def reference_answer(case: Case, found: sangle_reference.Separation | None = None) -> Answer:
    found = found or reference_separation(case)
    eirp_dbw = sangle_reference.max_eirp_dbw(freq_ghz=case.f_ghz, separation_deg=found.separation_deg)
    separation_deg = None if found.separation_deg is None else float(found.separation_deg)
    return Answer(separation_deg, float(eirp_dbw), zone=found.zone)


def engine_separation(cases: Sequence[Case]) -> sangle.Separation:
    """For sites in the north that look east of south."""
    return sangle.separation(
        latitude_deg=[case.latitude_deg for case in cases],
        azimuth_deg=[180 - case.a_deg for case in cases],
        elevation_deg=[float(case.e0_deg) for case in cases],
        height_m=[float(case.h0_m) for case in cases],
        horizon_m=[float(case.h1_m) for case in cases],
    )


def engine_answers(cases: Sequence[Case]) -> list[Answer]:
    separation_deg = engine_separation(cases).separation_deg
    limits = sangle.assess(freq_ghz=[float(case.f_ghz) for case in cases], separation_deg=separation_deg)
    return [
        Answer(None if math.isnan(angle_deg) else angle_deg, eirp_dbw)
        for angle_deg, eirp_dbw in zip(separation_deg.tolist(), limits.max_eirp_dbw.tolist(), strict=True)
    ]
