"""What the port's trace tells: the lines that mattered, its nearest point, and where two precisions part."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from sangle_port import Result, Step
from sangle_tools.harness.causes.shares import TOLERANCE_DEG

_NOT_ANGLES = {"EMH", "AL", "BE", "KF", "PT"}
_SET_ON_RETURN = {"EM1", "EM2"}  # copies of EM, in steps that stand before those which work it out
_CONSTANTS = {"R", "K", "T6", "N0", "DN"}
_WALKS = (
    range(2990, 3001),
    range(3080, 3111),
    range(3140, 3181),
    range(3240, 3251),
    range(3330, 3361),
    range(3390, 3431),
)


def calculation(result: Result) -> list[Step]:
    """The steps of the subroutine, and of the power limit."""
    return [step for step in result.steps if step.line >= 2270 or 1670 <= step.line <= 1700]


def values(step: Step) -> dict[str, float | str]:
    """What the line set, with angles in degrees."""
    return {
        name: value if isinstance(value, str) or name in _NOT_ANGLES else math.degrees(value)
        for name, value in step.changed.items()
        if name not in _CONSTANTS
    }


def _show(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return f'{name}="{value}"'
    return (
        f"{name}={value:.9g}" if name == "EMH" else f"{name}={value:.6g}{'' if name in _NOT_ANGLES else '°'}"
    )


def describe(step: Step) -> str:
    decision = [] if step.decision is None else [f"IF {'true' if step.decision else 'false'}"]
    return "  ".join([*decision, *(_show(name, value) for name, value in values(step).items())])


def abridged(steps: Sequence[Step]) -> Iterator[tuple[str, str]]:
    """Each line with what it did. Of a loop, only the last two passes are shown."""
    for walk, grouped in groupby(steps, key=lambda step: next((w for w in _WALKS if step.line in w), None)):
        run = list(grouped)
        passes = [index for index, step in enumerate(run) if walk and step.line == walk.start]
        if walk and len(passes) > 3:
            yield "...", f"{len(passes) - 2:,} passes through {walk.start} to {walk.stop - 1}"
            run = run[passes[-2] :]
        yield from ((str(step.line), text) for step in run if (text := describe(step)))


def nearest_point_deg(result: Result) -> tuple[float, float] | None:
    """The (A, ε) to which the program's SA was measured. An estimate or a bound has none."""
    if result.error:
        return None
    v: dict[str, Any] = {}
    point = start = None
    for step in result.steps:
        v |= step.changed
        if step.line in (3010, 3260):
            start = v["AS"], v["ES"]
        elif step.line in (3030, 3050, 3280, 3300) and step.decision:
            point = start
        elif step.line in (3040, 3290) or (step.line in (3110, 3180, 3360, 3430) and step.decision):
            point = v["AS"], v["ES1"]
        elif step.line == 2640:
            point = v["A0"], v["E0"]
        elif step.line in (2760, 2930):
            point = v["AM1"], v["EM1"]
        elif step.line == 2860:
            point = v["AM2"], v["EM2"]
        elif step.line == 2900:
            reach = v["SA"] / (math.hypot(v["DEM"], v["DAM"]) or 1)
            point = v["A0"] - reach * v["DEM"], v["E0"] + reach * v["DAM"]
    return None if point is None else (math.degrees(point[0]), math.degrees(point[1]))


@dataclass(frozen=True)
class Parting:
    line: int
    kind: str  # "error", "branch" or "value"
    single: str
    double: str


def _outcome(result: Result, steps: list[Step], index: int) -> str:
    return f"stops: {result.error}" if result.error and index == len(steps) - 1 else describe(steps[index])


def first_parting(single: Result, double: Result) -> Parting | None:
    """The first line where only one stops, an IF goes another way, or an angle is over the tolerance apart.

    The last bits differ from line 1240 on, which tells nothing.
    """
    ours, theirs = calculation(single), calculation(double)
    for index, (one, other) in enumerate(zip(ours, theirs, strict=False)):
        outcomes = _outcome(single, ours, index), _outcome(double, theirs, index)
        angles, other_angles = values(one), values(other)
        apart = any(
            abs(float(value) - float(other_angles.get(name, value))) > TOLERANCE_DEG
            for name, value in angles.items()
            if name not in _NOT_ANGLES | _SET_ON_RETURN and not isinstance(value, str)
        )
        if outcomes[0].startswith("stops") != outcomes[1].startswith("stops"):
            return Parting(one.line, "error", *outcomes)
        if one.decision != other.decision or apart:
            return Parting(one.line, "branch" if one.decision != other.decision else "value", *outcomes)
    return None
