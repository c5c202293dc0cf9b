"""Annex 10 path loss on one core: the rate against pycraf's, and how time and memory grow.

Our times include making each `Profile` from plain arrays, with its checks and its copy. pycraf's arguments
are given their units beforehand, outside its times.
"""

import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks import loss_terrain
from benchmarks import pycraf_peer as peer
from benchmarks.timing import cpu_seconds_in_turns, report
from sangle.pathloss import PathLoss, Profile, Profiles, path_loss

Ground = tuple[NDArray[np.float64], NDArray[np.float64]]

_LINK: dict[str, Any] = {"freq_ghz": 7.5, "tx_height_m": 30.0, "rx_height_m": 20.0}
_ROUNDS = 5


def _grounds(paths: int, points: int) -> list[Ground]:
    """Distinct rolling terrain, 20 to 150 km long."""
    rng = np.random.default_rng(10)
    return [
        (
            np.linspace(0, rng.uniform(20, 150), points),
            np.abs(rng.normal(0, 150 / points**0.5, points).cumsum()),
        )
        for _ in range(paths)
    ]


def _profiles(grounds: list[Ground], zone: NDArray[np.str_] | None = None) -> list[Profile]:
    return [Profile(distance_km=x, height_m=h, zone=zone, latitude_deg=50) for x, h in grounds]


def _ours(grounds: list[Ground], zone: NDArray[np.str_] | None = None, **changes: Any) -> PathLoss:
    return path_loss(profile=_profiles(grounds, zone), **_LINK | changes)


def _rates(*jobs: tuple[int, Callable[[], object]]) -> list[float]:
    """Items a second for each job."""
    counts, works = zip(*jobs, strict=True)
    seconds = cpu_seconds_in_turns(*works, rounds=_ROUNDS)
    return [count / time for count, time in zip(counts, seconds, strict=True)]


def _distinct_paths() -> bool:
    grounds = _grounds(5000, 1000)
    theirs = [peer.arguments(profile, _LINK) for profile in _profiles(grounds[:300])]
    coast = np.repeat(["A2", "A1", "B", "A1"], 250)
    rate, zoned, singly, peer_rate = _rates(
        (len(grounds), lambda: _ours(grounds)),
        (len(grounds), lambda: _ours(grounds, coast)),
        (300, lambda: [path_loss(profile=profile, **_LINK) for profile in _profiles(grounds[:300])]),
        (len(theirs), lambda: [peer.complete_loss(path) for path in theirs]),
    )
    report("Distinct 1,000-point paths: pycraf PathProp + loss_complete", peer_rate, "paths/s")
    report("  sangle, in one call", rate, "paths/s")
    report("  sangle, also measuring a zone at each point", zoned, "paths/s")
    report("  sangle, one call for each path", singly, "paths/s")
    met = report("  sangle in one call against pycraf", rate / peer_rate, "times", least=20)
    return report("  sangle path by path against pycraf", singly / peer_rate, "times", least=1) and met


def _batch_routes() -> bool:
    grounds = _grounds(1, 1000)
    (profile,) = _profiles(grounds)
    grid = {"freq_ghz": np.geomspace(0.7, 50, 100)[:, None], "time_percent": np.geomspace(0.001, 50, 100)}
    sweep, radial = peer.arguments(profile, _LINK | grid), peer.radial_arguments(profile, _LINK)
    receivers = Profiles.along(profile)
    rates = _rates(
        (10_000, lambda: peer.broadcast_losses(sweep)),
        (10_000, lambda: _ours(grounds, None, **grid)),
        (len(receivers), lambda: peer.radial_losses(radial)),
        (len(receivers), lambda: path_loss(profile=Profiles.along(_profiles(grounds)[0]), **_LINK)),
    )
    names = (
        "100 frequencies × 100 percentages: pycraf losses_complete",
        "  sangle",
        "A receiver at each of 1,000 points: pycraf atten_path_fast",
        "  sangle",
    )
    for name, rate in zip(names, rates, strict=True):
        report(name, rate, "losses/s")
    ratios = {"the table": rates[1] / rates[0], "the radial": rates[3] / rates[2]}
    met = [report(f"  sangle against pycraf, {name}", ratios[name], "times", least=1) for name in ratios]
    return all(met)


def _growth(name: str, small: list[Ground], large: list[Ground]) -> bool:
    slow, quick = _rates((1, partial(_ours, large)), (1, partial(_ours, small)))
    return report(name, quick / slow, "times", most=20)


def _working_megabytes(paths: int, points: int) -> float:
    """The most that one call holds beyond the profiles that it is given and the result that it returns."""
    profiles = _profiles(_grounds(paths, points))
    tracemalloc.start()
    result = path_loss(profile=profiles, **_LINK)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del result
    return (peak - kept) / 1e6


def main() -> bool:
    met = [_distinct_paths(), _batch_routes()]
    met += [
        _growth(
            "Time for 10 times the paths (2,000 to 20,000)", _grounds(2000, 1000), _grounds(20_000, 1000)
        ),
        _growth(
            "Time for 10 times the points (1,000 to 10,000)", _grounds(1000, 1000), _grounds(1000, 10_000)
        ),
        _growth(
            "Time for 10 times the points (100,000 to 1,000,000)", _grounds(10, 10**5), _grounds(10, 10**6)
        ),
        report("Working memory, 2,000 paths of 1,000 points", _working_megabytes(2000, 1000), "MB", most=20),
        report(
            "Working memory, 20,000 paths of 1,000 points", _working_megabytes(20_000, 1000), "MB", most=20
        ),
        report("Working memory, 10 paths of 1,000,000 points", _working_megabytes(10, 10**6), "MB", most=100),
    ]
    return all([*met, loss_terrain.main()])
