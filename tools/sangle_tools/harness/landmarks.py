"""The fixed cases: those that are exported, and those that a recording or live certificate starts with."""

from functools import cache
from importlib.resources import files

from sangle_tools.harness.case import Case


def _stored(name: str) -> list[Case]:
    text = files("sangle_tools.harness").joinpath(f"data/{name}_cases.csv").read_text(encoding="utf-8")
    return [Case(*line.split(",")) for line in text.splitlines()[1:]]


def branch_cases() -> list[Case]:
    """A compact set that takes every branch of the calculation. The first release exported it."""
    return _stored("branch")


@cache
def exported_cases() -> list[Case]:
    """What other programs are judged on: well conditioned, and chosen by scripts/choose_cases.py."""
    return _stored("exported")


def defect_cases() -> list[Case]:
    """Inputs that show the program's known defects."""
    return _stored("defect")


def landmarks() -> list[Case]:
    """Those two, and the cases that catch planted faults which generated ones let through."""
    return list(dict.fromkeys(defect_cases() + branch_cases() + _stored("edge")))
