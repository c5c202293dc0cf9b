"""The fixed cases that every recording and every live certificate starts with."""

from importlib.resources import files

from sangle_tools.harness.case import Case


def _stored(name: str) -> list[Case]:
    text = files("sangle_tools.certify").joinpath(f"data/{name}_cases.csv").read_text(encoding="utf-8")
    return [Case(*line.split(",")) for line in text.splitlines()[1:]]


def branch_cases() -> list[Case]:
    """A compact set that takes every branch of the calculation, and that `sangle cases` exports."""
    return _stored("branch")


def defect_cases() -> list[Case]:
    """Inputs that show the program's known defects."""
    return _stored("defect")


def landmarks() -> list[Case]:
    """Those two, and the cases that catch planted faults which generated ones let through."""
    return list(dict.fromkeys(defect_cases() + branch_cases() + _stored("edge")))
