"""The flags of `sangle audit`, read as one case or as the ranges of a search."""

from typing import TYPE_CHECKING

import click

from sangle_tools.cases import Case
from sangle_tools.tables.cases import as_typed
from sangle_tools.tables.numbers import NumberStyle

if TYPE_CHECKING:
    from sangle_tools.certify.strategies import Domain

# For each flag: the range that a search takes by default, and the widest that it accepts.
_RANGES = {
    "lat": ((0, 90), (-90, 90)),
    "a0": ((0, 180), (-360, 360)),
    "e0": ((-90, 90), (-90, 90)),
    "h0": ((0, 4000), (-500, 9000)),
    "h1": ((0, 4000), (-500, 9000)),
    "freq_ghz": ((1, 15), (1, 15)),
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _number(name: str, text: str) -> str:
    try:
        return as_typed(text, NumberStyle().parse(text))
    except ValueError as error:
        raise ValueError(f"{_flag(name)}: {error}.") from None


def case_of(given: dict[str, str]) -> Case:
    if missing := [_flag(name) for name in ("lat", "a0", "e0", "h0") if name not in given]:
        raise click.UsageError(f"One case needs {', '.join(missing)}. Or give a table of cases, or --search.")
    latitude = [_number("lat", part) for part in given["lat"].split(",")]
    if len(latitude) not in (1, 3):
        raise ValueError(
            f"--lat: give degrees, as in 45.5, or degrees,minutes,seconds, not {given['lat']!r}."
        )
    numbers = {name: _number(name, text) for name, text in given.items() if name != "lat"}
    h1_m = numbers.get("h1", min("0", numbers["h0"], key=float))
    lat_d, lat_m, lat_s = (*latitude, "0", "0")[:3]
    case = Case(
        numbers.get("freq_ghz", "6"), lat_d, lat_m, lat_s, numbers["a0"], numbers["e0"], numbers["h0"], h1_m
    )
    if case.fault:
        raise ValueError(f"{case.fault}.")
    return case


def domain_of(given: dict[str, str]) -> "Domain":
    from sangle_tools.certify.strategies import Domain

    spans: dict[str, tuple[float, float]] = {}
    for name, (default, (least, most)) in _RANGES.items():
        ends = [float(_number(name, part)) for part in given[name].split(":")] if name in given else default
        if len(ends) > 2 or not least <= ends[0] <= ends[-1] <= most:
            raise ValueError(
                f"{_flag(name)} must be one value, or LOW:HIGH, between {least} and {most}, "
                f"but it is {given[name]}."
            )
        spans[name] = ends[0], ends[-1]
    lowest_m, highest_m = spans["h0"]
    if "h1" not in given:
        spans["h1"] = min(lowest_m, 0), highest_m
    elif spans["h1"][0] > lowest_m:
        raise ValueError(f"--h1 must start no higher than --h0, at {lowest_m:g}, but it is {given['h1']}.")
    return Domain(*spans.values())
