"""Answers of the program and of the exact implementations, in one form, and the gap between two."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sangle_tools.harness.case import Case

if TYPE_CHECKING:
    import sangle_basic
    import sangle_port

RESULT_COLUMNS = ("zone", "kf", "sa_rad", "eirp_dbw", "error")


@dataclass(frozen=True)
class Answer:
    """What any implementation says of one case."""

    separation_deg: float | None = None  # None where no orbit is seen, and after an error
    eirp_dbw: float | None = None
    at_least: bool = False  # the separation is only a bound
    error: str = ""
    zone: str = ""
    kf: int | None = None  # the program's flag, which is its verdict even where SA rounds across B
    sa_rad: float | None = None  # the program's SA, to the last bit
    messages: tuple[str, ...] = ()  # what the program printed on the way, such as "Overflow"
    bad_input: bool = False  # the error is the case's fault, not a result of the program

    def to_json(self) -> dict[str, Any]:
        return {
            key: getattr(self, key)
            for key in ("separation_deg", "eirp_dbw", "at_least", "error", "zone", "kf")
        }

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


def program_answer(run: "sangle_basic.Run | sangle_basic.GwBasicRun | sangle_port.Result") -> Answer:
    messages = getattr(run, "messages", ())  # those of GW-BASIC were not recorded
    if run.error or run.sa_rad is None:
        return Answer(error=run.error, messages=messages, bad_input=run.error.startswith("Input refused"))
    separation_deg = None if run.kf == 3 else math.degrees(run.sa_rad)
    return Answer(separation_deg, run.eirp_dbw, run.kf == 2, "", run.zone or "", run.kf, run.sa_rad, messages)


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
