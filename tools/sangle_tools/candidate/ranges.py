"""The ranges for which the Recommendation defines its program, and how input outside them may be read."""

from itertools import product

from sangle_tools.candidate.questions import Form
from sangle_tools.harness.case import Case, typed

SIGNED = "latitudes with a sign"
_HEIGHTS_M = (0, 4000)  # Annex 2, Note 1


def outside(case: Case, form: Form) -> tuple[str, ...]:
    """Each kind of input in this case that a program may refuse. The original takes most of them."""
    degrees, minutes, seconds = map(float, case[1:4])
    is_odd = not (0 <= minutes < 60 and 0 <= seconds < 60) or (degrees % 1 != 0 and minutes + seconds > 0)
    kinds = {
        "input that has no meaning": bool(case.fault),
        "azimuths outside 0° to 180°": not 0 <= float(case.a0_deg) <= 180,
        "minutes or seconds outside 0 to 59 or after a fraction": is_odd,
        "heights below sea level": float(case.h1_m) < _HEIGHTS_M[0],
        "heights above 4,000 m": float(case.h0_m) > _HEIGHTS_M[1],
        SIGNED: degrees < 0 and not form.has("azimuth"),  # with A0 the sign says nothing
    }
    return tuple(kind for kind, applies in kinds.items() if applies)


def other_readings(case: Case, form: Form) -> list[Case]:
    """What a careful program may take the case to mean, where the original would not."""
    degrees, minutes, seconds = (abs(float(one)) for one in case[1:4])
    sizes_deg = {case.latitude_deg, degrees + minutes / 60 + seconds / 3600}
    latitudes = [case[1:4]]
    latitudes += [(typed(one), "0", "0") for one in sorted(sizes_deg) if one != case.typed_latitude_deg]
    azimuths = [case.a0_deg]
    if case.a_deg != float(case.a0_deg):
        azimuths.append(typed(case.a_deg))
    if form.has("azimuth") and case.latitude_deg == 0:  # either side is the equator's
        azimuths.append(typed(180 - case.a_deg))
    heights = [case[6:]]
    for highest_m in (float("inf"), _HEIGHTS_M[1]):
        held_m = [min(max(float(one), _HEIGHTS_M[0]), highest_m) for one in case[6:]]
        if held_m != list(map(float, heights[-1])):
            heights.append((typed(held_m[0]), typed(held_m[1])))
    _, *others = product(latitudes, azimuths, heights)
    return [Case._make((case.f_ghz, *latitude, a0, case.e0_deg, *pair)) for latitude, a0, pair in others]
