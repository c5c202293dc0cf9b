"""What is given about a path, checked, and the rule for ties."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from sangle_reference._numbers import D, Number, Real, number

COAST, INLAND, SEA = ZONES = ("A1", "A2", "B")
MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class Link:
    """The inputs in the annex's symbols. Points run from 0, the transmitter, to n, the receiver."""

    d: list[Real]  # km
    h: list[Real]  # m above sea level
    zone: list[str]
    phi: Real  # degrees, without sign
    f: Real  # GHz
    htg: Real  # m above the ground
    hrg: Real
    gt: Real  # dBi
    gr: Real
    p: Real  # % of the time
    delta_n: Real
    n0: Real
    pressure_hpa: Real
    temperature_c: Real

    @property
    def n(self) -> int:
        return len(self.d) - 1


def checked_profile(
    distance_km: Iterable[Number], height_m: Iterable[Number], zone: Iterable[str] | None
) -> tuple[list[Real], list[Real], list[str]]:
    distances, heights = _column("distance_km", distance_km), _column("height_m", height_m)
    zones = [INLAND] * len(distances) if zone is None else _column("zone", zone)
    if not 3 <= len(distances) <= MOST_POINTS:
        raise ValueError(f"A profile needs 3 to {MOST_POINTS:,} points, but has {len(distances):,}.")
    for name, column in (("height_m", heights), ("zone", zones)):
        if len(column) != len(distances):
            raise ValueError(f"{name} has {len(column)} points, but distance_km has {len(distances)}.")
    d = [number(f"distance_km[{i}]", value) for i, value in enumerate(distances)]
    h = [number(f"height_m[{i}]", value, -500, 9000) for i, value in enumerate(heights)]
    if d[0] != 0:
        raise ValueError(f"distance_km must start at 0, but starts at {distances[0]}.")
    for i, (before, here) in enumerate(pairwise(d), 1):
        if here <= before:
            raise ValueError(
                f"distance_km must rise, but point {i} has {distances[i]} after {distances[i - 1]}."
            )
    for i, code in enumerate(zones):
        if code not in ZONES:
            raise ValueError(f"zone[{i}] must be A1, A2 or B, but is {code!r}.")
    return d, h, [str(code) for code in zones]


def _column(name: str, values: Iterable[Number]) -> list[Number]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"{name} must hold one value for each point, but is {values!r}.")
    return list(values)


def at_most(value: Real, limit: Real) -> bool:
    """value ≤ limit, where numbers within 1e-9 count as equal.

    Steps such as 0.1 km have no exact float, so what a user means as equal arrives unequal. Without this
    margin the rounding of the input would choose the edge, or the side of a threshold.
    """
    return bool(value <= limit + D("1e-9"))


def tied_for_most(values: Mapping[int, Real]) -> list[int]:
    """The points, in rising order, at which the greatest value is reached."""
    floor = max(values.values()) - D("1e-9")
    return sorted(i for i, value in values.items() if value >= floor)
