"""Each way in which a reply is not the expected answer. Only a number within tolerance passes."""

from typing import Literal, NamedTuple

from sangle_tools.candidate.reading.replies import CLEAR, FAR, NO_ORBIT, TOO_CLOSE, Figure, Flags, Reply
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.rounding import DB_PER_DEG

Kind = Literal["refusal", "answer", "zone", "verdict", "sa", "eirp", "required"]
_UNITS = {"sa": "°", "eirp": " dBW", "required": "°"}
_FLAG_WORDS = {3: "no orbit", 2: "far from the orbit", 1: "clear", 0: "on the orbit", -2: "too close"}


class Difference(NamedTuple):
    kind: Kind
    heading: str
    given: float | str
    expected: float | str

    def __str__(self) -> str:
        if self.kind == "refusal":
            return f"no answer, where there is one: {self.given}"
        if self.kind == "answer":
            return f"an answer, where there is none: {self.expected}"
        given, expected = (
            one if isinstance(one, str) else f"{one:.5f}{_UNITS[self.kind]}" if one == one else "no number"
            for one in (self.given, self.expected)
        )
        return f"{self.heading} gives {given}, not {expected}"


def differences(
    reply: Reply, case: Case, expected: Answer, tolerance_deg: float, *, is_exact: bool = False
) -> list[Difference]:
    if expected.error:
        return [] if reply.declines else [Difference("answer", "", "", expected.error)]
    if reply.refusal:
        return [Difference("refusal", "", reply.refusal, "")]
    found = []
    if not is_exact and reply.zone not in (None, expected.zone):
        found.append(Difference("zone", "zone", reply.zone or "", expected.zone))
    flags = _exact_flags(case, expected, tolerance_deg) if is_exact else Flags({expected.kf or 0})
    for heading, allowed in reply.verdicts:
        if flags.isdisjoint(allowed):
            given, wanted = reply.cells[heading] or "empty", _FLAG_WORDS.get(expected.kf or 0, "")
            found.append(
                Difference("verdict", heading, given, wanted + ("" if is_exact else f" (kf {expected.kf})"))
            )
    for figure in reply.figures:
        if (unmet := _unmet(figure, reply, case, expected, tolerance_deg, is_exact)) is not None:
            found.append(Difference(figure.quantity, figure.heading, figure.value, unmet))
    return found


def _exact_flags(case: Case, exact: Answer, tolerance_deg: float) -> Flags:
    if exact.separation_deg is None:
        return NO_ORBIT
    spare_deg = exact.separation_deg - case.required_deg
    return Flags().union(
        CLEAR - NO_ORBIT if spare_deg >= -tolerance_deg else (),
        TOO_CLOSE if spare_deg <= tolerance_deg else (),
    )


def _unmet(
    figure: Figure, reply: Reply, case: Case, expected: Answer, tolerance_deg: float, is_exact: bool
) -> float | str | None:
    """What the figure should have been, or None if it will do."""
    value, angle_deg = figure.value, expected.separation_deg
    if figure.quantity == "required":
        return None if value == case.required_deg else case.required_deg
    if angle_deg is None and not is_exact:
        return None  # the original's angle and power are then left over from the station before
    if figure.quantity == "eirp":
        power_dbw = expected.eirp_dbw or 0.0
        return None if abs(value - power_dbw) <= DB_PER_DEG * tolerance_deg + figure.slack else power_dbw
    if angle_deg is None:
        return "no orbit" if not reply.verdicts and 0 < value < 90 else None
    room_deg = tolerance_deg + figure.slack
    # A bound will do if it is true, and clears the beam.
    is_bound = figure.is_bound or (is_exact and reply.flags == FAR)
    lowest_deg = (
        min(case.required_deg - tolerance_deg, angle_deg - room_deg) if is_bound else angle_deg - room_deg
    )
    return None if lowest_deg <= value <= angle_deg + room_deg else angle_deg
