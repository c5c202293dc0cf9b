"""What a program is held to: the 1992 original, or the exact answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

import sangle_basic
import sangle_port
from sangle import ArgumentError
from sangle_tools.candidate.judging.differences import Difference, differences
from sangle_tools.candidate.reading.replies import Reply
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import Route, routes_of
from sangle_tools.harness.implementations import engine_answers, program_answers, run_ports
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.harness.rounding import TOLERANCE_DEG
from sangle_tools.support.messages import tracked

Against = Literal["original", "exact"]


@dataclass
class Standard:
    """The port stands in for the original, and the library gives the exact answer."""

    against: Against
    tolerance_deg: float
    listing: sangle_basic.Listing | None = None
    most_live: int = (
        0  # of the cases that were not recorded, so many run under PC-BASIC if there is a listing
    )
    ran_live: int = field(default=0, init=False)

    @classmethod
    def checked(
        cls,
        against: Against,
        tolerance_deg: float,
        listing: sangle_basic.Listing | None,
        *,
        most_live: int,
        is_used: bool,
    ) -> "Standard":
        """From a user's arguments, which mean nothing unless there is a program to hold to it."""
        if against not in get_args(Against):
            raise ValueError(f"against must be 'original' or 'exact', but it is {against!r}.")
        if not tolerance_deg >= 0:
            raise ArgumentError(f"{{0}} must not be negative, but it is {tolerance_deg:g}.", "tolerance_deg")
        if not is_used and (against != "original" or tolerance_deg != TOLERANCE_DEG):
            names = "against", "tolerance_deg", "candidate", "command", "function"
            raise ArgumentError("{0} and {1} are for {2} or {3} or {4}.", *names)
        return cls(against, tolerance_deg, listing, most_live)

    @property
    def name(self) -> str:
        return "the exact answer" if self.against == "exact" else "the 1992 program"

    @cached_property
    def recorded(self) -> frozenset[Case]:
        """The exported cases, on which every faithful arithmetic agrees."""
        return frozenset(exported_cases())

    def answers(self, cases: Sequence[Case]) -> list[tuple[Answer, Route]]:
        """An exact answer gets the flag that it deserves, and the original's zone."""
        results = run_ports(cases, step_limit=sangle_port.STEP_LIMIT)
        answers = list(map(program_answer, results))
        if self.against == "exact":
            answers = [
                replace(one, zone=port.zone) for one, port in zip(exact_answers(cases), answers, strict=True)
            ]
        elif live := self._live(cases):
            answers = [live.get(case, one) for case, one in zip(cases, answers, strict=True)]
        return list(zip(answers, routes_of(results), strict=True))

    def _live(self, cases: Sequence[Case]) -> dict[Case, Answer]:
        new = [case for case in dict.fromkeys(cases) if case not in self.recorded] if self.listing else []
        if not (new := new[: self.most_live - self.ran_live]):
            return {}
        self.ran_live += len(new)
        answers = tracked(
            "Running the original", program_answers("basic", new, listing=self.listing), len(new)
        )
        return dict(zip(new, answers, strict=True))

    def differences(self, reply: Reply, case: Case, expected: Answer) -> list[Difference]:
        return differences(reply, case, expected, self.tolerance_deg, is_exact=self.against == "exact")


def exact_answers(cases: Sequence[Case]) -> list[Answer]:
    """With a flag, or with the reason why the case has none."""
    faults = [case.fault for case in cases]
    sound = [case for case, fault in zip(cases, faults, strict=True) if not fault]
    found = iter(map(_flagged, sound, engine_answers(sound) if sound else ()))
    return [Answer(error=fault) if fault else next(found) for fault in faults]


def _flagged(case: Case, exact: Answer) -> Answer:
    angle_deg = exact.separation_deg
    flag = 3 if angle_deg is None else 1 if angle_deg >= case.required_deg else -2 if angle_deg else 0
    return Answer(angle_deg, exact.eirp_dbw, kf=flag)
