"""Runs of the original, live or recorded, each beside the port's run of the same case."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import sangle_basic
from sangle_basic import Listing, Run
from sangle_tools.certify.claims.judged import Judged
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import Branch, Coverage
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT, as_run, engine_answers, run_port
from sangle_tools.harness.landmarks import landmarks
from sangle_tools.harness.shrink import shrink
from sangle_tools.harness.strategies import EVERYWHERE, anything_typed
from sangle_tools.support.messages import progress, tracked
from sangle_tools.support.workers import map_in_order

T = TypeVar("T")

_CHUNK = 500
_CHUNKS_FOR_A_POOL = 10
_ENOUGH_MISMATCHES = 10  # a live run stops there: the claim has failed, and each run may be slow
_MORE_FOR_AN_ALTERED_LISTING = 400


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

    def add(self, original: Run, ported: "_Ported") -> None:
        compared = Compared(Case(*original.inputs), original, ported.single)
        self.runs.append(compared)
        self.coverage.add(ported.lines, ported.branches)
        if compared.port != original:
            self.mismatches.append(compared)

    @cached_property
    def against_library(self) -> list[Judged]:
        """Every known run that has an exact answer, beside the library's: fast enough to rank them all."""
        runs = {case: run for run in self.known if EVERYWHERE.contains(case := Case(*run.inputs))}
        exacts = zip(runs, engine_answers(list(runs)), strict=True)
        return [Judged(case, program_answer(runs[case]), exact) for case, exact in exacts]


class _Ported(NamedTuple):
    single: Run
    lines: set[int]
    branches: set[Branch]


def _port(case: Case, step_limit: int = HARNESS_STEP_LIMIT) -> _Ported:
    single = run_port(case, step_limit=step_limit)
    return _Ported(as_run(case, single), set(single.path), set(single.decisions))


def _port_chunk(work: tuple[Sequence[Run], int]) -> list[_Ported]:
    return [_port(Case(*run.inputs), work[1]) for run in work[0]]


def _source(kind: str, interpreter: str, digest: str, listing: Listing | None = None) -> dict[str, Any]:
    return {
        "kind": kind,
        "interpreter": interpreter,
        "listing_digest": digest,
        "certified_digest": sangle_basic.certified_digest(),
        "differences": [vars(difference) for difference in listing.differences] if listing else [],
    }


_DOMAIN = f"{EVERYWHERE}, aimed at the orbit and the borders of the zones; some values far out of range"


def sample(runs: Sequence[T], seed: int) -> list[T]:
    """The fixed cases, which take every branch, and one in twenty of the others, by the seed."""
    fixed = len(landmarks())
    return [*runs[:fixed], *runs[fixed + seed % 20 :: 20]]


def recorded_evidence(path: Path | None, *, all_runs: bool, seed: int, jobs: int) -> Evidence:
    """A recording that is not ours is replayed whole."""
    shipped = sangle_basic.read_recording()
    recording = sangle_basic.read_recording(path) if path else shipped
    is_ours = recording == shipped
    runs = sample(recording.runs, seed) if is_ours and not all_runs else recording.runs
    source = _source("recorded", recording.interpreter, recording.listing_digest) | {
        "own_recording": not is_ours
    }
    domain = _DOMAIN if is_ours else "The cases of your recording"
    evidence = Evidence(source, domain, recording.seed, recording.step_limit, known=recording.runs)
    chunks = [(runs[start : start + _CHUNK], recording.step_limit) for start in range(0, len(runs), _CHUNK)]
    try:
        with progress("Port against the recorded runs", len(runs)) as advance:
            done = map_in_order(_port_chunk, chunks, jobs=jobs if len(chunks) > _CHUNKS_FOR_A_POOL else 1)
            for (originals, _), ported in zip(chunks, done, strict=True):
                for original, one in zip(originals, ported, strict=True):
                    evidence.add(original, one)
                advance(len(originals))
    except KeyboardInterrupt:
        evidence.interrupted = True
    return evidence


def live_evidence(listing: Listing, examples: int, seed: int) -> Evidence:
    source = _source("live", sangle_basic.interpreter_version(), listing.digest, listing)
    evidence = Evidence(source, _DOMAIN, seed)
    try:
        cases = generate(anything_typed(), examples, seed, known=landmarks())
        with sangle_basic.Original(listing, step_limit=HARNESS_STEP_LIMIT) as original:
            _run_live(evidence, original, landmarks() + cases)
            if listing.differences and not evidence.mismatches:
                _run_live(evidence, original, _through_altered_lines(listing, evidence))
            if evidence.mismatches:
                _shrink_mismatch(evidence, original)
    except KeyboardInterrupt:
        evidence.interrupted = True
    evidence.known = [compared.original for compared in evidence.runs]
    return evidence


def _run_live(evidence: Evidence, original: sangle_basic.Original, cases: Sequence[Case]) -> None:
    for run in tracked("Port against the original", original.run_all(cases), len(cases)):
        evidence.add(run, _port(Case(*run.inputs)))
        if len(evidence.mismatches) >= _ENOUGH_MISMATCHES or run.error.startswith("Time limit"):
            break


def _through_altered_lines(listing: Listing, evidence: Evidence) -> list[Case]:
    """Recorded cases that enter a line which differs, or the last line before one that was added."""
    lines = sangle_basic.certified_lines()
    altered = {
        max((line for line in lines if line <= difference.line), default=lines[0])
        for difference in listing.differences
    }
    tried = {compared.case for compared in evidence.runs}
    recorded = (Case(*run.inputs) for run in sangle_basic.read_recording().runs)
    through = (
        case for case in recorded if case not in tried and altered & set(run_port(case, "float64").path)
    )
    return list(islice(through, _MORE_FOR_AN_ALTERED_LISTING))


def _shrink_mismatch(evidence: Evidence, original: sangle_basic.Original) -> None:
    """Prefer a mismatch in the answer to one in the path alone, and keep it one."""

    def answers_differ(one: Run, other: Run) -> bool:
        return replace(one, path_digest="") != replace(other, path_digest="")

    first = max(evidence.mismatches, key=lambda compared: answers_differ(compared.original, compared.port))
    differ = answers_differ if answers_differ(first.original, first.port) else operator.ne
    evidence.shrunk = first
    if first.original.error.startswith("Time limit"):
        return

    def still_differs(case: Case) -> bool:
        run, ported = original.run(case), _port(case)
        if found := differ(run, ported.single):
            evidence.shrunk = Compared(case, run, ported.single)
        return bool(found)

    with progress("Shrinking the first mismatch"):
        shrink(first.case, still_differs)
