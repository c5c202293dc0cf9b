"""Measuring and reporting, the same way in every benchmark."""

import time
from collections.abc import Callable


def cpu_seconds(work: Callable[[], object], *, repeats: int = 3) -> float:
    """The least processor time that `work` takes in this process, all its threads added up."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def cpu_seconds_in_turns(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """The least processor time of each job. They take turns, so that a busy machine slows them alike."""
    times = [[cpu_seconds(work, repeats=1) for work in jobs] for _ in range(rounds)]
    return [min(own) for own in zip(*times, strict=True)]


def report(
    name: str, value: float, unit: str, *, least: float | None = None, most: float | None = None
) -> bool:
    """Print one figure beside its target, and say whether it meets it."""
    met = (least is None or value >= least) and (most is None or value <= most)
    bounds = [
        f"{word} {bound:,g}" for word, bound in (("at least", least), ("at most", most)) if bound is not None
    ]
    verdict = f"  ({', '.join(bounds)}: {'met' if met else 'MISSED'})" if bounds else ""
    print(f"{name:<62}{value:>14,.1f} {unit}{verdict}", flush=True)
    return met
