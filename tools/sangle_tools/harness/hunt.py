"""Drive Hypothesis towards the largest gap, and shrink any case that is out of tolerance."""

import contextlib
import importlib
import math
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Generic, Literal, TypeVar
from unittest import mock

from hypothesis import HealthCheck, Phase, Verbosity, configuration, given, settings, target
from hypothesis import seed as seeded
from hypothesis.strategies import SearchStrategy

from sangle_tools.support.interruption import Interruption
from sangle_tools.support.messages import Advance, progress

T = TypeVar("T")
# "measured" is for a claim that reports a size and has no tolerance to pass.
Status = Literal["pass", "fail", "measured", "incomplete"]


@dataclass
class Hunt(Generic[T]):
    """What a hunt found. A gap of NaN counts as infinite."""

    count: int = 0
    worst: T | None = None
    worst_gap: float = -math.inf
    shrunk_failure: T | None = None
    interrupted: bool = False

    @property
    def status(self) -> Status:
        if self.shrunk_failure is not None:
            return "fail"
        return "incomplete" if self.interrupted or not self.count else "pass"


class _OutOfTolerance(Exception):
    pass


@contextlib.contextmanager
def _isolated() -> Iterator[None]:
    """Make the cases depend on the seed alone, and leave no cache in the user's folder.

    Hypothesis also draws from the literals of whatever local modules are loaded, and has no setting for it.
    """
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ImportError, AttributeError):  # its internals may move in a later version
            providers = importlib.import_module("hypothesis.internal.conjecture.providers")
            stack.enter_context(mock.patch.object(providers, "_get_local_constants", providers.Constants))
            providers.CONSTANTS_CACHE.cache.clear()
        folder = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        configuration.set_hypothesis_home_dir(folder)
        stack.callback(configuration.set_hypothesis_home_dir, None)
        yield


def hunt(
    cases: SearchStrategy[T],
    gap_of: Callable[[T], float],
    *,
    tolerance: float,
    examples: int,
    seed: int,
    advance: Advance = lambda _amount: None,
    aim: bool = True,
) -> Hunt[T]:
    """Try `examples` cases, with `target()` on the gap unless `aim` is off. Ctrl-C gives what is done."""
    found: Hunt[T] = Hunt()

    @seeded(seed)
    @settings(
        max_examples=examples,
        deadline=None,
        database=None,
        derandomize=False,
        phases=(Phase.generate, Phase.target, Phase.shrink),
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
        report_multiple_bugs=False,
    )
    @given(cases)
    def attempt(case: T) -> None:
        gap = gap_of(case)
        if found.shrunk_failure is None:
            found.count += 1
            advance(1)
        size = math.inf if math.isnan(gap) else gap
        if size > found.worst_gap:
            found.worst, found.worst_gap = case, size
        if not gap <= tolerance:
            found.shrunk_failure = case  # Hypothesis replays the smallest failure last
            raise _OutOfTolerance
        if aim and math.isfinite(gap):
            target(gap)

    with Interruption() as interruption, _isolated(), contextlib.suppress(_OutOfTolerance):
        attempt()
    found.interrupted = interruption.happened
    return found


def hunt_each(
    kinds: Mapping[str, SearchStrategy[T]],
    gap_of: Callable[[T], float],
    *,
    tolerance: float,
    examples: int,
    seed: int,
    label: str,
) -> tuple[Hunt[T], dict[str, Hunt[T]]]:
    """The sum of a hunt for each kind, and those hunts. Left to itself, a short one misses whole kinds."""
    hunts: dict[str, Hunt[T]] = {}
    with progress(label, examples) as advance:
        for place, (kind, cases) in enumerate(list(kinds.items())[:examples]):
            share, own_seed = len(range(place, examples, len(kinds))), seed * len(kinds) + place
            hunts[kind] = hunt(
                cases, gap_of, tolerance=tolerance, examples=share, seed=own_seed, advance=advance
            )
            if hunts[kind].status != "pass":
                break
    parts = hunts.values()
    worst = max(parts, key=lambda one: one.worst_gap, default=Hunt[T]())
    count, interrupted = sum(one.count for one in parts), any(one.interrupted for one in parts)
    return replace(worst, count=count, interrupted=interrupted), hunts
