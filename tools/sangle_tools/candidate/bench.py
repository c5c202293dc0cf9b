"""Rule on each row of a candidate: it agrees, it shows a fault, or it can show nothing."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import sangle_basic
import sangle_port
from sangle_tools.candidate.table import CandidateRow
from sangle_tools.harness import rounding
from sangle_tools.harness.answer import Answer, program_answer
from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.coverage import Branch
from sangle_tools.harness.implementations import engine_answers, program_answers, run_port
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.support.messages import tracked

Against = Literal["original", "exact"]
# Rounding decides a row on a knife edge. An unexplained row is one too, with an answer that no rounding gave.
Fate = Literal["agreeing", "differing", "knife_edge", "unexplained"]

_FATES: dict[str, Fate] = {"fault": "differing", "rounding": "knife_edge", "unknown": "unexplained"}
_ENOUGH_FAULTS = 10  # the verdict is settled by then, and the other rows get a shorter look
_HIGHEST_DEFINED_M = 8000  # higher up, the exact separation rests on our own reading: docs/reference.md
_NUDGE_DEG = 1e-4


@cache
def exported() -> frozenset[Case]:
    return frozenset(exported_cases())


@dataclass(frozen=True)
class Ruling:
    row: CandidateRow
    expected: Answer
    fate: Fate
    differences: list[str]
    lines: frozenset[int]  # that the port takes for this case
    branches: frozenset[Branch]
    zone: str  # the port's


def inexact(
    given: Answer, columns: Sequence[str], exact: Answer, case: Case, tolerance_deg: float
) -> list[str]:
    """Each way in which an answer is not exact. A bound will do if it is true, and clears the beam."""
    if given.error:
        return [f"an error, where there is an exact answer: {given.error}"]
    found, exact_deg = [], exact.separation_deg
    given_deg = math.nan if given.sa_rad is None or given.kf == 3 else math.degrees(given.sa_rad)
    if exact_deg is None:
        if given.kf != 3 if "kf" in columns else not math.isnan(given_deg):
            found.append("an orbit, where none is visible")
    else:
        low_deg = case.required_deg if given.kf == 2 else exact_deg
        if "sa_rad" in columns and not low_deg - tolerance_deg <= given_deg <= exact_deg + tolerance_deg:
            found.append(
                f"{'no angle' if math.isnan(given_deg) else f'{given_deg:.5f}°'}, not {exact_deg:.5f}°"
            )
        clear = {1, 2} if exact_deg >= case.required_deg - tolerance_deg else set()
        close = {0, -1, -2} if exact_deg <= case.required_deg + tolerance_deg else set()
        if "kf" in columns and given.kf not in clear | close:
            found.append(f"kf {given.kf:g} for a beam {exact_deg:.5f}° away")
    return found + rounding.differences(given, {"eirp_dbw"} & set(columns), exact, tolerance_deg)


@dataclass
class Bench:
    """The standard that a candidate is held to, and the rulings so far."""

    against: Against
    tolerance_deg: float
    listing: sangle_basic.Listing | None = None
    columns: Sequence[str] = ()
    rulings: list[Ruling] = field(default_factory=list)
    fates: Counter[str] = field(default_factory=Counter)

    def add(self, ruling: Ruling) -> None:
        self.rulings.append(ruling)
        self.fates[ruling.fate] += 1

    def rule(self, rows: Sequence[CandidateRow]) -> Iterator[Ruling]:
        """With a listing, the cases that are not among the exported ones, which were recorded, run live."""
        exact, live = {}, {}
        if self.against == "exact":
            sound = [row.case for row in rows if not row.case.fault]
            exact = dict(zip(sound, engine_answers(sound), strict=True))
        elif self.listing and (
            new := list(dict.fromkeys(row.case for row in rows if row.case not in exported()))
        ):
            answers = program_answers("basic", new, listing=self.listing)
            live = dict(zip(new, tracked("Running the original", answers, len(new)), strict=True))
        for row in rows:
            run = run_port(row.case, step_limit=sangle_port.STEP_LIMIT)
            if self.against == "exact":
                expected = exact.get(row.case) or Answer(error=row.case.fault)
                found = [expected.error] if expected.error else self._inexact(row, expected)
            else:
                expected = live.get(row.case) or program_answer(run)
                found = rounding.differences(row.answer, self.columns, expected, self.tolerance_deg)
            fate = self._blame(row) if found else "agreeing"
            yield Ruling(row, expected, fate, found, frozenset(run.path), frozenset(run.decisions), run.zone)

    def _inexact(self, row: CandidateRow, exact: Answer) -> list[str]:
        return inexact(row.answer, self.columns, exact, row.case, self.tolerance_deg)

    def _blame(self, row: CandidateRow) -> Fate:
        case = row.case
        if self.against == "exact":
            if case.fault or float(case.h0_m) > _HIGHEST_DEFINED_M:
                return "knife_edge"
            latitudes = (
                typed(min(abs(case.latitude_deg + nudge), 90)) for nudge in (_NUDGE_DEG, -_NUDGE_DEG)
            )
            nudged = engine_answers([case._replace(lat_d=one, lat_m="0", lat_s="0") for one in latitudes])
            # Only where the orbit sinks out of sight does the exact answer jump.
            jumps = (nudged[0].separation_deg is None) != (nudged[1].separation_deg is None)
            return "knife_edge" if jumps else "differing"
        if case in exported() and self.tolerance_deg >= rounding.TOLERANCE_DEG:
            return "differing"
        count = rounding.MANY if self.fates["differing"] < _ENOUGH_FAULTS else rounding.FEW
        return _FATES[rounding.blame(case, row.answer, self.columns, self.tolerance_deg, count)]
