"""A terrain profile, checked once when it is made."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, VOID_MARKERS
from sangle.pathloss._climate import ZONES
from sangle.pathloss._types import TIE, Codes, Floats

MAX_POINTS = 1_000_000
_MAX_LENGTH_KM = 20_016  # half way round the Earth


@dataclass(frozen=True, init=False, eq=False, repr=False, slots=True)
class Profile:
    """The ground along the great circle from the transmitter (point 0) to the receiver, used as it stands.

    The arrays are copied, and cannot be changed afterwards.

    Args:
        distance_km: From the transmitter: 0 first, then rising in any steps. 3 to 1,000,000 points.
        height_m: Ground above sea level, -500 to 9,000 m, without the Earth's curvature.
        zone: "A1" (coastal land), "A2" (inland) or "B" (sea), for each point or one for all.
            None means that nobody has classified the land, which the annex takes as inland.
        latitude_deg: Latitude of the middle of the path.
    """

    distance_km: Floats
    height_m: Floats
    zone: NDArray[np.str_] | None
    latitude_deg: float
    _zone_codes: Codes | None = field(init=False)

    def __init__(
        self,
        *,
        distance_km: ArrayLike,
        height_m: ArrayLike,
        latitude_deg: float,
        zone: ArrayLike | None = None,
    ) -> None:
        distances, heights = _column("distance_km", distance_km), _column("height_m", height_m)
        if distances.size != heights.size:
            raise ValueError(f"distance_km has {distances.size:,} points but height_m has {heights.size:,}.")
        _check_distances(distances)
        _check_heights(distances, heights)
        zones = None if zone is None else _zone_column(zone, distances.size)
        codes = None if zones is None else zone_codes(zones)
        keep = object.__setattr__
        keep(self, "distance_km", distances)
        keep(self, "height_m", heights)
        keep(self, "zone", zones)
        keep(self, "latitude_deg", _latitude(latitude_deg))
        keep(self, "_zone_codes", codes)

    def __repr__(self) -> str:
        return (
            f"<Profile of {self.distance_km.size:,} points over {self.distance_km[-1]:g} km "
            f"at latitude {self.latitude_deg:g}°>"
        )


def zone_codes(zones: NDArray[np.str_]) -> Codes:
    """The place of each zone in ZONES. Names are compared only where they change, which is far quicker."""
    letters = zones.view(np.uint64) if zones.itemsize == 8 else zones
    starts = [0, *((letters[1:] != letters[:-1]).nonzero()[0] + 1).tolist()]
    codes = np.empty(zones.size, np.int8)
    for start, end in zip(starts, [*starts[1:], zones.size], strict=True):
        name = zones.item(start)
        if name not in ZONES:
            raise ValueError(
                'zone must be "A1" (coastal land), "A2" (inland) or "B" (sea), '
                f"but point {start} has {name!r}."
            )
        codes[start:end] = ZONES.index(name)
    return codes


def _column(name: str, values: ArrayLike) -> Floats:
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ValueError(f"{name} is masked at point {np.ma.getmaskarray(values).argmax()}. Fill that void.")
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a list of numbers: {error}.") from None
    if column.ndim != 1:
        raise ValueError(
            f"{name} must be one list of numbers, but has the shape {column.shape}. "
            "For many paths, make one Profile each and pass them as a list."
        )
    if not 3 <= column.size <= MAX_POINTS:
        raise ValueError(
            f"A profile needs 3 to {MAX_POINTS:,} points (both ends, and the ground between them), "
            f"but {name} has {column.size:,}."
        )
    column.setflags(write=False)
    return column


def _check_distances(distance_km: Floats) -> None:
    # argmin is the quickest reduction on a short array, and it stops at a NaN.
    first_km, last_km = distance_km.item(0), distance_km.item(-1)
    rising = distance_km[1:] > distance_km[:-1] + TIE
    if first_km == 0 and last_km <= _MAX_LENGTH_KM and rising.item(rising.argmin()):
        return
    if not (finite := np.isfinite(distance_km)).all():
        point = finite.argmin()
        raise ValueError(
            f"distance_km must be a number at every point, but point {point} has {distance_km[point]}."
        )
    if not distance_km.any():
        raise ValueError("The two ends of the path are at the same place: distance_km is 0 at every point.")
    if not rising.all():
        point = rising.argmin() + 1
        raise ValueError(
            f"distance_km must rise from point to point, but point {point} has {distance_km[point]:.12g} km "
            f"after {distance_km[point - 1]:.12g} km."
        )
    if first_km != 0:
        raise ValueError(f"distance_km must start at 0, at the transmitter, but starts at {first_km:g} km.")
    raise ValueError(
        f"distance_km must end within {_MAX_LENGTH_KM:,} km, half way round the Earth, but ends at "
        f"{last_km:,g}. Are the distances in metres?"
    )


def _check_heights(distance_km: Floats, height_m: Floats) -> None:
    if (
        height_m.item(height_m.argmin()) >= LOWEST_HEIGHT_M
        and height_m.item(height_m.argmax()) <= HIGHEST_HEIGHT_M
    ):
        return
    (bad,) = (~((height_m >= LOWEST_HEIGHT_M) & (height_m <= HIGHEST_HEIGHT_M))).nonzero()
    value = height_m[bad[0]]
    void = np.isnan(value) or value in VOID_MARKERS
    raise ValueError(
        f"height_m must lie between {LOWEST_HEIGHT_M:g} and {HIGHEST_HEIGHT_M:g}, but point {bad[0]}, at "
        f"{distance_km[bad[0]]:g} km, has {value:g} "
        f"({bad.size:,} of {height_m.size:,} points are out of range)."
        + (" That marks a void, which may hide a ridge: give the real height." if void else "")
    )


def _zone_column(zone: ArrayLike, points: int) -> NDArray[np.str_]:
    zones = np.array(zone, dtype=np.str_)
    if zones.ndim == 0:
        zones = np.full(points, zones)
    if zones.shape != (points,):
        raise ValueError(
            f"zone must have one name for each of the {points:,} points, but has {zones.size:,}."
        )
    zones.setflags(write=False)
    return zones


def _latitude(latitude_deg: float) -> float:
    try:
        if -90 <= (value := float(latitude_deg)) <= 90:
            return value
    except (TypeError, ValueError):
        pass
    raise ValueError(f"latitude_deg must be one number between -90 and 90, but is {latitude_deg}.")
