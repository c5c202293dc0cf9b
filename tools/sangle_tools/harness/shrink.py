"""Shrink a case to round numbers. Hypothesis shrinks its choices, and what they give need not be round."""

from collections.abc import Callable, Iterator, Sequence

from sangle_tools.harness.case import Case, typed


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


def _simpler(case: Case, field: str) -> Iterator[Case]:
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


def shrink(
    case: Case,
    still_shows: Callable[[Case], bool],
    announce: Callable[[Sequence[Case]], None] = lambda _: None,
) -> Case:
    """Round one input after another for as long as the case still shows what it was kept for.

    `announce` is told which cases may be tried next, for a test that is quicker on many at once.
    """
    while True:
        before = case
        for field in ("f_ghz", "h1_m", "h0_m", "lat_d", "lat_s", "lat_m", "e0_deg", "a0_deg"):
            announce(simpler := list(_simpler(case, field)))
            case = next(filter(still_shows, simpler), case)
        if case == before:
            return case
