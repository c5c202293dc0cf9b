"""An antenna's height above the ground, from a height that is given above the ground or above sea level."""

from collections.abc import Iterator, Mapping
from typing import Any

from sangle import ArgumentError
from sangle.terrain import Assumption
from sangle.terrain.internal import ABOVE_ELLIPSOID
from sangle_tools.loss.request import ABOVE_SEA, ABOVE_SEA_SETTINGS
from sangle_tools.station.site import mast_doubt


def mast_m(settings: Mapping[str, float], mast: str, ground_m: Any) -> Any:
    """For one height of the ground, or an array. `mast` is the setting for a height above the ground."""
    return settings[mast] if mast in settings else settings[ABOVE_SEA[mast]] - ground_m


def mast_doubts(settings: Mapping[str, float], mast: str, ground_m: float) -> list[Assumption]:
    """Any doubt of the height as it is given. An antenna in the ground is refused."""
    if mast in settings:
        if not (doubt := mast_doubt(settings[mast], ground_m)):
            return []
        wording = f"{{doubt}} If so, give it as {ABOVE_SEA_SETTINGS[mast].flag}."
        return [Assumption(wording, {"doubt": doubt}, True)]
    if mast_m(settings, mast, ground_m) <= 0:
        raise ArgumentError(
            f"{{0}} puts the antenna at {settings[ABOVE_SEA[mast]]:g} m above sea level, but the ground "
            f"there is at {ground_m:.1f} m. For a height above the ground, use {{1}}.",
            ABOVE_SEA[mast],
            mast,
        )
    return []


def against_datum(settings: Mapping[str, float], notes: tuple[Assumption, ...]) -> Iterator[Assumption]:
    """The terrain's notes. Its datum is a doubt once an antenna is given above sea level."""
    for note in notes:
        if note.wording == ABOVE_ELLIPSOID and not all(mast in settings for mast in ABOVE_SEA):
            advice = (
                " So an antenna given above sea level may be that far out. Give its height above the ground."
            )
            note = Assumption(note.wording + advice, note.figures, True)
        yield note
