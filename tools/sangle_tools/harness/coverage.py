"""Which lines and branches of the calculation a set of runs has reached."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

import sangle_basic
import sangle_port

Branch = tuple[int, bool]


class Route(NamedTuple):
    """What one run reached."""

    lines: frozenset[int]
    branches: frozenset[Branch]


# The calculation is everything from the inputs to SA, KF and PT. The rest asks and prints, and is compared
# by whole dialogues. Both ways of every IF here can be reached.
_CALCULATION = (range(1080, 1241), range(1340, 1421), range(1450, 1451), range(1670, 1701), range(2000, 3461))
IF_LINES = (
    *(1340, 1670, 1680, 1690, 2300, 2350, 2390, 2400, 2430, 2480, 2490, 2500, 2530, 2540, 2550),
    *(2610, 2670, 2690, 2720, 2820, 2980, 3000, 3030, 3050, 3090, 3110, 3140, 3150, 3180),
    *(3230, 3250, 3280, 3300, 3340, 3360, 3390, 3400, 3430, 3460),
)


def in_calculation(line: int) -> bool:
    return any(line in lines for lines in _CALCULATION)


def routes_of(results: sangle_port.Results) -> list[Route]:
    """Cases that go the same way share one route."""
    known: dict[bytes, Route] = {}
    count = len(results.lines)
    reached = np.array([*results.lines.values(), *results.branches.values()]).T
    for row in reached:
        if row.tobytes() not in known:
            lines, branches = compress(results.lines, row[:count]), compress(results.branches, row[count:])
            known[row.tobytes()] = Route(frozenset(lines), frozenset(branches))
    return [known[row.tobytes()] for row in reached]


@dataclass
class Coverage:
    """The number of runs that reached each."""

    lines: Counter[int] = field(default_factory=Counter)
    branches: Counter[Branch] = field(default_factory=Counter)

    def add(self, path: Iterable[int], decisions: Iterable[Branch]) -> None:
        self.lines.update(set(path))
        self.branches.update(set(decisions))

    @property
    def branches_missed(self) -> list[str]:
        ways = {True: "true", False: "false"}
        return [f"{line} {ways[way]}" for line in IF_LINES for way in ways if not self.branches[line, way]]

    def figures(self) -> dict[str, Any]:
        lines = list(filter(in_calculation, sangle_basic.certified_lines()))
        lines_missed = [line for line in lines if not self.lines[line]]
        branches_missed = self.branches_missed
        return {
            "lines": len(lines),
            "lines_reached": len(lines) - len(lines_missed),
            "lines_missed": lines_missed,
            "branches": 2 * len(IF_LINES),
            "branches_reached": 2 * len(IF_LINES) - len(branches_missed),
            "branches_missed": branches_missed,
            "runs_by_branch": [
                {"line": line, "true": self.branches[line, True], "false": self.branches[line, False]}
                for line in IF_LINES
            ],
        }
