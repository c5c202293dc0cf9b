"""Shrink a case to round numbers. Hypothesis shrinks its choices, and what they give need not be round."""

from collections.abc import Callable, Iterator

from sangle_tools.harness.case import Case, typed

FIELDS = ("f_ghz", "h1_m", "h0_m", "lat_d", "lat_s", "lat_m", "e0_deg", "a0_deg")  # in the order of rounding


def _length(text: str) -> tuple[int, int]:
    return len(text.lstrip("-").replace(".", "").strip("0")), len(text)


def _rounder(text: str) -> list[str]:
    """Shorter numbers nearby, the roundest first."""
    value = float(text)
    near = {"0"}
    for decimals in range(-3, 8):
        step = 10.0**-decimals
        near |= {typed(round(value, decimals) + steps * step, max(decimals, 0)) for steps in (0, 1, -1)}
    shorter = (number for number in near if _length(number) < _length(text))
    return sorted(shorter, key=lambda number: (_length(number)[0], abs(float(number) - value), number))


def simpler_cases(case: Case, field: str) -> Iterator[Case]:
    if field == "f_ghz":
        usual = "6" if float(case.f_ghz) <= 10 else "12"
        if case.f_ghz == usual:
            return
        yield case._replace(f_ghz=usual)
    if field == "lat_d" and (case.lat_m, case.lat_s) != ("0", "0"):
        yield case._replace(lat_d=typed(case.typed_latitude_deg, 6), lat_m="0", lat_s="0")
    for number in _rounder(getattr(case, field)):
        if field == "h0_m" and case.h1_m == case.h0_m:
            yield case._replace(h0_m=number, h1_m=number)
        yield case._replace(**{field: number})


def digits_in(case: Case) -> int:
    return sum(_length(text)[0] for text in case)


def shrink(case: Case, still_shows: Callable[[Case], bool]) -> Case:
    """Round one input after another for as long as the case still shows what it was kept for."""
    while True:
        before = case
        for field in FIELDS:
            case = next(filter(still_shows, simpler_cases(case, field)), case)
        if case == before:
            return case
