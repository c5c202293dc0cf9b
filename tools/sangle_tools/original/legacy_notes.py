"""What someone at the 1992 prompts should be told, and the program does not say."""

from collections.abc import Iterator, Sequence

from sangle_tools.candidate.reading.screen import stations_in
from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.implementations import engine_answers
from sangle_tools.harness.itu import SAME_LIMIT_DB


def _case_typed(answers: Sequence[str]) -> Case | None:
    """From the six answers that INPUT took, in which nothing is 0. None if they are no plain numbers."""
    texts = [
        text.replace(" ", "").upper().replace("D", "E").rstrip("!#%") for text in ",".join(answers).split(",")
    ]
    try:
        return Case(*(typed(float(text or 0)) for text in texts))
    except (ValueError, TypeError):
        return None


def notes_on(answers: Sequence[str], screen: str) -> Iterator[str]:
    """For one station: what was typed at each prompt, and the screen that followed."""
    case, shown = _case_typed(answers), next(stations_in(screen.splitlines()), None)
    if case is None or shown is None or shown.flaw:
        return
    allowed_dbw, is_cleared = float(shown.cells["eirp_dbw"]), int(shown.cells["kf"]) > 0
    yield from _misunderstandings(case)
    if case.fault:
        yield f"This answer means nothing: {case.fault}."
    elif is_cleared or allowed_dbw > 47:
        (exact,) = engine_answers([case])
        assert exact.eirp_dbw is not None
        is_too_close = is_cleared and not exact.is_clear(case)
        if is_too_close or allowed_dbw - exact.eirp_dbw > SAME_LIMIT_DB:
            yield (
                "The exact angle is "
                f"{exact.separation_deg or 0:.3f}°{', which is too close' * is_too_close}, and the limit is "
                f"{exact.eirp_dbw:.1f} dBW. `sangle audit` says why the program differs."
            )


def _misunderstandings(case: Case) -> Iterator[str]:
    a0_deg, minutes, seconds = float(case.a0_deg), float(case.lat_m), float(case.lat_s)
    if not 0 <= a0_deg <= 180:
        note = f"A0 runs from 0 to 180, from the equator's side, and {a0_deg:g} is not understood."
        north, south = (case._replace(a0_deg=typed(one, 6)) for one in (180 - case.a_deg, case.a_deg))
        if 180 < a0_deg <= 360 and not case.fault:
            north_dbw, south_dbw = (one.eirp_dbw for one in engine_answers([north, south]))
            note += (
                f" If it is from true north, type {north.a0_deg} in the northern hemisphere, where the "
                f"limit is {north_dbw:.1f} dBW, or {south.a0_deg} in the southern, where it is "
                f"{south_dbw:.1f} dBW."
            )
        yield note
    if abs(case.latitude_deg - case.typed_latitude_deg) > 1e-9:
        yield (
            f"The minutes were added to negative degrees, which gives {case.typed_latitude_deg:.4g}°, not "
            f"{case.latitude_deg:.4g}°. Type the latitude with no sign."
        )
    elif not (0 <= minutes < 60 and 0 <= seconds < 60):
        yield f"Minutes and seconds run from 0 to 59. The latitude became {case.typed_latitude_deg:.4g}°."
    if not case.fault and not 0 <= float(case.h1_m) <= float(case.h0_m) <= 4000:
        yield "The program's bending formulas were fitted for heights of 0 to 4,000 m."
