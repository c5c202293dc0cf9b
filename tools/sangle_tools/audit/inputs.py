"""The inputs of an audit, read as one case or as the ranges of a search."""

from sangle import ArgumentError
from sangle_tools.harness.case import Case
from sangle_tools.station.prompts import as_typed as as_at_the_prompts
from sangle_tools.tables.cells.coordinates import parse_latitude
from sangle_tools.tables.cells.numbers import NumberStyle
from sangle_tools.tables.typed import as_typed

# For each input: the range that a search takes by default, and the widest that it accepts.
_RANGES = {
    "lat_deg": ((0, 90), (-90, 90)),
    "a0_deg": ((0, 180), (-360, 360)),
    "e0_deg": ((-90, 90), (-90, 90)),
    "h0_m": ((0, 4000), (-500, 9000)),
    "h1_m": ((0, 4000), (-500, 9000)),
    "freq_ghz": ((1, 15), (1, 15)),
}


def _number(name: str, text: str) -> str:
    try:
        return as_typed(text, NumberStyle().parse(text))
    except ValueError as error:
        raise ArgumentError("{0}: {cause}.", name, cause=str(error)) from None


def case_of(given: dict[str, str]) -> Case:
    """With `azimuth_deg` it is a link, whose latitude is read as `sangle check` reads it."""
    if "azimuth_deg" in given:
        return _link(given)
    if missing := [name for name in ("lat_deg", "a0_deg", "e0_deg", "h0_m") if name not in given]:
        places = ", ".join("{}" for _ in missing)
        raise ArgumentError(
            f"One case needs {places}. Or give a table of cases, or {{}}.", *missing, "search"
        )
    latitude = [_number("lat_deg", part) for part in given["lat_deg"].split(",")]
    if len(latitude) not in (1, 3):
        advice = "{0}: give degrees, as in 45.5, or degrees,minutes,seconds, not {text!r}."
        raise ArgumentError(advice, "lat_deg", text=given["lat_deg"])
    numbers = {name: _number(name, text) for name, text in given.items() if name != "lat_deg"}
    h1_m = numbers.get("h1_m", min("0", numbers["h0_m"], key=float))
    lat_d, lat_m, lat_s = (*latitude, "0", "0")[:3]
    case = Case(
        numbers.get("freq_ghz", "6"),
        lat_d,
        lat_m,
        lat_s,
        numbers["a0_deg"],
        numbers["e0_deg"],
        numbers["h0_m"],
        h1_m,
    )
    if case.fault:
        raise ValueError(f"{case.fault}.")
    return case


def _link(given: dict[str, str]) -> Case:
    if "a0_deg" in given:
        raise ArgumentError("Give {0} or {1}, not both.", "a0_deg", "azimuth_deg")
    if not 0 <= (azimuth_deg := float(_number("azimuth_deg", given["azimuth_deg"]))) <= 360:
        raise ArgumentError(f"{{0}} must lie between 0 and 360, but it is {azimuth_deg:g}.", "azimuth_deg")
    others = {name: text for name, text in given.items() if name != "azimuth_deg"} | {"a0_deg": "0"}
    if "lat_deg" in given:
        try:
            others["lat_deg"] = repr(
                parse_latitude(
                    given["lat_deg"].replace(",", " " if given["lat_deg"].count(",") == 2 else ",")
                )
            )
        except ValueError as error:
            raise ArgumentError("{0}: {cause}.", "lat_deg", cause=str(error)) from None
    freq_ghz, latitude_deg, _, _, _, elevation_deg, height_m, horizon_m = map(float, case_of(others))
    return Case(
        *as_at_the_prompts(
            freq_ghz=freq_ghz,
            latitude_deg=latitude_deg,
            azimuth_deg=azimuth_deg,
            elevation_deg=elevation_deg,
            height_m=height_m,
            horizon_m=horizon_m,
        )
    )


def spans_of(given: dict[str, str]) -> list[tuple[float, float]]:
    """The ranges of a search, in the order of `Domain`."""
    if "azimuth_deg" in given:
        raise ArgumentError("A search takes {0}, not {1}.", "a0_deg", "azimuth_deg")
    spans: dict[str, tuple[float, float]] = {}
    for name, (default, (least, most)) in _RANGES.items():
        ends = [float(_number(name, part)) for part in given[name].split(":")] if name in given else default
        if len(ends) > 2 or not least <= ends[0] <= ends[-1] <= most:
            advice = f"{{0}} must be one value, or LOW:HIGH, between {least} and {most}, but it is {{text}}."
            raise ArgumentError(advice, name, text=given[name])
        spans[name] = ends[0], ends[-1]
    lowest_m, highest_m = spans["h0_m"]
    if "h1_m" not in given:
        spans["h1_m"] = min(lowest_m, 0), highest_m
    elif spans["h1_m"][0] > lowest_m:
        advice = "{0} must start no higher than {1}, at {low:g}, but it is {text}."
        raise ArgumentError(advice, "h1_m", "h0_m", low=lowest_m, text=given["h1_m"])
    return list(spans.values())
