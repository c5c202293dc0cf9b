"""Runs of the original, live or recorded, each beside the port's run of the same case."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import sangle_basic
import sangle_port
from sangle_basic import Listing, Run
from sangle_basic.internal import uncertified_lines
from sangle_port.internal import model
from sangle_tools.certify.claims.judged import Judged
from sangle_tools.certify.meaning.comparison import Change, compare
from sangle_tools.certify.meaning.search import suspects
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import Coverage
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import (
    HARNESS_STEP_LIMIT,
    as_run,
    engine_answers,
    is_same_outcome,
    run_port,
    run_ports,
)
from sangle_tools.harness.landmarks import landmarks
from sangle_tools.harness.shrink import shrink
from sangle_tools.harness.strategies import EVERYWHERE, anything_typed
from sangle_tools.support.messages import progress, tracked

T = TypeVar("T")

_CHUNK = 10_500
_ENOUGH_MISMATCHES = 10  # a live run stops there: the claim has failed, and each run may be slow
_MOST_SUSPECTS = 20


class Compared(NamedTuple):
    case: Case
    original: Run
    port: Run


@dataclass
class Evidence:
    source: dict[str, Any]  # what the original was, for the certificate
    domain: str
    seed: int
    step_limit: int = HARNESS_STEP_LIMIT
    runs: list[Compared] = field(default_factory=list)
    mismatches: list[Compared] = field(default_factory=list)
    coverage: Coverage = field(default_factory=Coverage)
    known: Sequence[Run] = ()  # all runs of the original at hand, of which `runs` may be a sample
    shrunk: Compared | None = None
    interrupted: bool = False
    listing: Listing | None = None
    faults: Sequence[Change] = ()  # the lines in which the listing means something else than the ITU's
    has_same_lines: bool = True  # as the port, so that the lines taken can be compared

    def add(self, original: Run, ported: sangle_port.Result) -> None:
        case = Case(*original.inputs)
        self.runs.append(compared := Compared(case, original, as_run(case, ported)))
        self.coverage.add(ported.path, ported.decisions)
        if self.differs(compared):
            self.mismatches.append(compared)

    def differs(self, compared: Compared) -> bool:
        return compared.original != compared.port if self.has_same_lines else _outcomes_differ(compared)

    @cached_property
    def against_library(self) -> list[Judged]:
        """Every known run that has an exact answer, beside the library's: fast enough to rank them all."""
        runs = {case: run for run in self.known if EVERYWHERE.contains(case := Case(*run.inputs))}
        exacts = zip(runs, engine_answers(list(runs)), strict=True)
        return [Judged(case, program_answer(runs[case]), exact) for case, exact in exacts]


def _outcomes_differ(compared: Compared) -> bool:
    return not is_same_outcome(compared.original, compared.port)


def _source(kind: str, interpreter: str, digest: str, listing: Listing | None = None) -> dict[str, Any]:
    return {
        "kind": kind,
        "interpreter": interpreter,
        "listing_digest": digest,
        "certified_digest": sangle_basic.certified_digest(),
        "differences": [vars(difference) for difference in listing.differences] if listing else [],
    }


DOMAIN = f"{EVERYWHERE}, aimed at the orbit and the borders of the zones; some values far out of range"


def sample(runs: Sequence[T], seed: int) -> list[T]:
    """The fixed cases, which take every branch, and one in twenty of the others, by the seed."""
    fixed = len(landmarks())
    return [*runs[:fixed], *runs[fixed + seed % 20 :: 20]]


def recorded_evidence(path: Path | None, *, all_runs: bool, seed: int) -> Evidence:
    """A recording that is not ours is replayed whole."""
    shipped = sangle_basic.read_recording()
    recording = sangle_basic.read_recording(path) if path else shipped
    is_ours = recording == shipped
    runs = sample(recording.runs, seed) if is_ours and not all_runs else recording.runs
    source = _source("recorded", recording.interpreter, recording.listing_digest) | {
        "own_recording": not is_ours
    }
    domain = DOMAIN if is_ours else "The cases of your recording"
    evidence = Evidence(source, domain, recording.seed, recording.step_limit, known=recording.runs)
    try:
        with progress("Port against the recorded runs", len(runs)) as advance:
            for part in (runs[start : start + _CHUNK] for start in range(0, len(runs), _CHUNK)):
                ported = run_ports(
                    [Case(*run.inputs) for run in part], step_limit=recording.step_limit, paths=True
                )
                for original, one in zip(part, ported, strict=True):
                    evidence.add(original, one)
                advance(len(part))
    except KeyboardInterrupt:
        evidence.interrupted = True
    return evidence


def live_evidence(listing: Listing, examples: int, seed: int) -> Evidence:
    source = _source("live", sangle_basic.interpreter_version(), listing.digest, listing)
    evidence, comparison = Evidence(source, DOMAIN, seed, listing=listing), None
    if uncertified_lines(listing.model):
        comparison = compare(model().lines, listing.model, listing.lines)
        evidence.faults = comparison.faults
        evidence.has_same_lines = (
            bool(evidence.faults) and tuple(listing.model) == sangle_basic.certified_lines()
        )
    source["same_meaning"] = not evidence.faults
    try:
        cases = generate(anything_typed(), examples, seed, known=landmarks())
        with sangle_basic.Original(listing, step_limit=HARNESS_STEP_LIMIT) as original:
            _run_live(evidence, original, landmarks() + cases)
            if comparison and evidence.faults and not any(map(_outcomes_differ, evidence.mismatches)):
                with progress("Looking for an input that shows the change"):
                    more = suspects(comparison)[:_MOST_SUSPECTS]
                _run_live(evidence, original, more)
            if evidence.mismatches:
                _shrink_mismatch(evidence, original)
    except KeyboardInterrupt:
        evidence.interrupted = True
    evidence.known = [compared.original for compared in evidence.runs]
    return evidence


def _run_live(evidence: Evidence, original: sangle_basic.Original, cases: Sequence[Case]) -> None:
    enough = len(evidence.mismatches) + _ENOUGH_MISMATCHES
    for run in tracked("Port against the original", original.run_all(cases), len(cases)):
        evidence.add(run, run_port(Case(*run.inputs)))
        if len(evidence.mismatches) >= enough or run.error.startswith("Time limit"):
            break


def _shrink_mismatch(evidence: Evidence, original: sangle_basic.Original) -> None:
    """Prefer a mismatch in the outcome to one in the path alone, and keep it one."""
    first = evidence.shrunk = max(evidence.mismatches, key=_outcomes_differ)
    differs = _outcomes_differ if _outcomes_differ(first) else evidence.differs
    if first.original.error.startswith("Time limit"):
        return

    def still_differs(case: Case) -> bool:
        compared = Compared(case, original.run(case), as_run(case, run_port(case)))
        if found := differs(compared):
            evidence.shrunk = compared
        return found

    with progress("Shrinking the first mismatch"):
        shrink(first.case, still_differs)
