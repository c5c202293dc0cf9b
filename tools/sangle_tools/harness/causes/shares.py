"""Split the gap between the program and the exact answer into its causes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sangle_port
from sangle_tools.harness.answer import Answer, Gap, gap, program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.causes.experiment import SWITCHES, Cause, Experiment
from sangle_tools.harness.implementations import engine_answers, port_answers, run_port

TOLERANCE_DEG = 0.001
_BATCH = 2_000

_LINES = {
    Cause.PRECISION: "all",
    Cause.STEP_SIZE: "2980, 3230",
    Cause.FLAT_DISTANCE: "2760, 2890, 2930, 3010-3420",
    Cause.WRONG_CURVE: "2480-2550",
    Cause.UNREFINED_ESTIMATE: "2980, 3230",
    Cause.FALSE_BOUND: "2390, 2400",
    Cause.VISIBILITY: "2350",
    Cause.LATITUDE_SIGN: "1370",
}


@dataclass(frozen=True)
class Share:
    """How much of the gap went when one cause was mended. None: an answer came, or went, altogether."""

    deg: float | None = 0.0
    db: float | None = 0.0

    @property
    def size_deg(self) -> float:
        """For ranking. A decibel counts as the eighth of a degree that it is in the power rule."""
        if self.deg is None or self.db is None or math.isnan(self.deg + self.db):
            return math.inf
        return max(abs(self.deg), abs(self.db) / 8)


@dataclass(frozen=True)
class Audit:
    """One case: both answers, the gap between them, and each cause's share of it."""

    case: Case
    program: Answer
    exact: Answer
    gap: Gap
    shares: dict[Cause, Share]
    unexplained: Share

    @property
    def explained(self) -> bool:
        """Whether the causes account for the whole gap, within 0.001°."""
        return self.unexplained.size_deg <= TOLERANCE_DEG

    @property
    def main_cause(self) -> Cause | None:
        """The largest share, if any is above the tolerance."""
        cause = max(self.shares, key=lambda cause: self.shares[cause].size_deg)
        return cause if self.shares[cause].size_deg > TOLERANCE_DEG else None

    @property
    def is_within_b(self) -> bool:
        """Whether either answer is within the angle to keep, beyond which an error changes nothing."""
        return False in (self.program.is_clear(self.case), self.exact.is_clear(self.case))

    def lines(self, cause: Cause) -> str:
        """The BASIC lines at fault."""
        return _LINES.get(cause) or self.program.error.rpartition(" ")[2]

    def to_json(self) -> dict[str, Any]:
        """This case as it stands in the JSON of `sangle audit`."""
        return {
            "case": self.case._asdict(),
            "program": self.program.to_json(),
            "exact": self.exact.to_json(),
            "gap_deg": self.gap.deg,
            "gap_db": self.gap.db,
            "changed_verdict": self.gap.verdict or None,
            "main_cause": self.main_cause,
            "shares": {
                cause: {"share_deg": share.deg, "share_db": share.db, "lines": self.lines(cause)}
                for cause, share in self.shares.items()
            },
            "unexplained_deg": self.unexplained.deg,
            "unexplained_db": self.unexplained.db,
            "explained": self.explained,
        }


def _share(case: Case, before: Answer, after: Answer, exact: Answer) -> Share:
    """The change in the error, in which a bound that holds counts as no error."""
    if before.eirp_dbw is None or after.eirp_dbw is None:
        return Share(None, None)
    db = before.eirp_dbw - after.eirp_dbw
    if before.separation_deg is None or after.separation_deg is None:
        return Share(0.0 if before.separation_deg is after.separation_deg else None, db)
    errors = gap(case, before, exact).deg, gap(case, after, exact).deg
    if errors[0] is None or errors[1] is None:
        return Share(before.separation_deg - after.separation_deg, db)
    return Share(errors[0] - errors[1], db)


def audit_case(
    case: Case, exact: Answer, arithmetic: str = "single", *, step_limit: int = sangle_port.STEP_LIMIT
) -> Audit:
    single, double = (run_port(case, name, step_limit=step_limit) for name in (arithmetic, "float64"))
    return explain(case, program_answer(single), program_answer(double), exact)


def audit_cases(cases: Sequence[Case], arithmetic: str = "single") -> Iterator[Audit]:
    """Each must have an exact answer."""
    for start in range(0, len(cases), _BATCH):
        batch = cases[start : start + _BATCH]
        ports = (
            port_answers(batch, name, step_limit=sangle_port.STEP_LIMIT) for name in (arithmetic, "float64")
        )
        yield from map(explain, batch, *ports, engine_answers(batch))


def explain(case: Case, program: Answer, double: Answer, exact: Answer) -> Audit:
    """Mend one cause after another, and give each the change that its mending made."""
    experiment = Experiment(case)
    answer = experiment.answer(())
    # The experiment has no run-time errors, so it stands in for a `port64` that stops.
    replica = Share() if double.error else _share(case, double, answer, exact)
    shares = dict.fromkeys(Cause, Share())
    first = answer if double.error or replica.size_deg <= TOLERANCE_DEG else double
    shares[Cause.RUN_TIME_ERROR if program.error else Cause.PRECISION] = _share(case, program, first, exact)
    for count, cause in enumerate(SWITCHES, 1):
        before, answer = answer, experiment.answer(SWITCHES[:count])
        shares[cause] = _share(case, before, answer, exact)
    # What is left at the two ends must not cancel, so the larger stands for both.
    unexplained = max(replica, _share(case, answer, exact, exact), key=lambda share: share.size_deg)
    return Audit(case, program, exact, gap(case, program, exact), shares, unexplained)
