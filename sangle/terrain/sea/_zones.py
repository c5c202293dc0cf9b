"""The radio-climatic zones of HCM Annex 10, Table 2, for points whose positions and heights are known."""

import os
import threading
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, common_shape, numbers, within
from sangle.pathloss._climate import COASTAL, INLAND, SEA, ZONES
from sangle.pathloss._profile import zone_codes
from sangle.pathloss._types import Codes
from sangle.terrain._grid import Flags, Floats, Grid, GridCache
from sangle.terrain.formats._raster import Raster
from sangle.terrain.sampling._survey import Doubt, Notes, as_notes, count, levelled_note
from sangle.terrain.sampling._track import (
    DERIVED,
    DISPUTED,
    HIGH_SEA,
    LAKE,
    MISSING,
    NOT_INLAND,
    UNKNOWN,
    UNZONED,
    ZERO_LAND,
    ZONE_RASTER,
    Track,
)
from sangle.terrain.sea._mask import INSHORE, NEAR_SEA, OPEN_SEA, SHORE
from sangle.terrain.sea._water import LOWEST_POLDER_M, OPEN_SEA_SURFACE_M, lakes, sea_points, sea_voids

_MASK_ERROR_KM = 3  # an islet or a new harbour that the mask lacks is shorter
_HIGHEST_COASTAL_M = 100  # Table 2
_RASTER_CODES = {1: SEA, 3: COASTAL, 4: INLAND}  # as in the data bank of ITU-R Study Group 3


class _ZoneRaster(Raster):
    def _decode(self, grid: Grid) -> Grid:
        codes = np.full(grid.shape, UNKNOWN, np.int8)
        for stored, code in _RASTER_CODES.items():
            codes[grid == stored] = code
        if (strange := (codes == UNKNOWN) & (np.abs(grid) > 0)).any():
            raise ValueError(
                f"{self.path} holds the value {grid[strange][0]:g}, but a raster of zones has 1 for sea, "
                "3 for coastal land, 4 for inland, and 0 or nodata where it does not know."
            )
        return codes


class Zoning:
    """Where zones come from: "auto", "inland", or a raster file."""

    def __init__(self, zones: str | os.PathLike[str], cache: GridCache) -> None:
        self.derives = zones != "inland"
        self.path = None if zones in ("auto", "inland") else Path(zones)
        if self.path and not self.path.is_file():
            raise ValueError(
                f'The zones must be "auto", "inland" or a raster file, but there is no file {self.path}.'
            )
        self._raster = _ZoneRaster(self.path, cache) if self.path else None

    def codes(self, track: Track, height_m: Floats, stated: Codes | None) -> Codes:
        """The zone of each point. Those that are `stated`, and not UNKNOWN, stand."""
        codes = np.full(height_m.size, UNKNOWN, np.int8) if stated is None else stated.copy()
        codes[track.marked(MISSING)] = SEA
        if self._raster:
            self._look_up(self._raster, track, height_m, codes)
        unknown = codes == UNKNOWN
        if not self.derives:
            track.mark(unknown, UNZONED)
            codes[unknown] = INLAND
        elif unknown.any():
            np.copyto(codes, _derive(track, height_m, unknown), where=unknown)
        return codes

    def files(self, track: Track) -> list[str]:
        return [str(self.path)] if track.marked(ZONE_RASTER).any() else []

    def _look_up(self, raster: Raster, track: Track, height_m: Floats, codes: Codes) -> None:
        found = np.nan_to_num(raster.nearest(track.latitude_deg, track.longitude_deg), nan=UNKNOWN).astype(
            np.int8
        )
        used = (codes == UNKNOWN) & (found != UNKNOWN)
        codes[used] = found[used]
        track.mark(used, ZONE_RASTER)
        uneven = np.append(False, np.diff(height_m) != 0)
        uneven[track.first] = False
        dry = (track.places < SHORE) & (height_m > _HIGHEST_COASTAL_M) & uneven
        wet = (track.places == OPEN_SEA) & (height_m <= OPEN_SEA_SURFACE_M)
        track.mark_if_over(_MASK_ERROR_KM, used & np.where(found == SEA, dry, wet), DISPUTED)


def _derive(track: Track, height_m: Floats, unknown: Flags) -> Codes:
    codes, places = np.full(height_m.size, INLAND, np.int8), track.places
    if (wettest := places.max()) >= NEAR_SEA:
        np.copyto(codes, COASTAL, where=(places >= NEAR_SEA) & (height_m <= _HIGHEST_COASTAL_M))
    if wettest >= INSHORE:
        np.copyto(codes, SEA, where=sea_points(track, height_m))
        track.mark_if_over(
            _MASK_ERROR_KM, unknown & (places == OPEN_SEA) & (height_m > OPEN_SEA_SURFACE_M), HIGH_SEA
        )
    for _, points in lakes(track, height_m):
        codes[points] = SEA
        track.marks[points[unknown[points]]] |= LAKE
    if (zero := height_m == 0).any():
        track.mark_if_over(_MASK_ERROR_KM, unknown & zero & (places < SHORE) & (codes != SEA), ZERO_LAND)
    track.mark(unknown, DERIVED)
    track.mark(unknown & (codes != INLAND), NOT_INLAND)
    return codes


def inland_note(unknown: Flags, height_m: Floats) -> str:
    """The sentence for the points that are `unknown`, and so taken as inland."""
    which = "Every point was" if unknown.all() else f"{count(int(unknown.sum()), unknown.size)} were"
    note = f"{which} taken as inland (zone A2), for lack of zone data."
    if at_sea_level := int((unknown & (height_m == 0)).sum()):
        note += f" That includes {at_sea_level:,} at 0 m, which may be sea."
    return note


def zone_notes(track: Track, height_m: Floats, raster: Path | None) -> list[str]:
    """Where the zones of one path came from, and what is doubtful about them."""
    present, notes = np.bitwise_or.reduce(track.marks), []
    if present & UNZONED:
        notes.append(inland_note(track.marked(UNZONED), height_m))
    if present & ZONE_RASTER:
        notes.append(f"Zones come from {raster}.")
    elif raster and present & DERIVED:
        notes.append(Doubt(f"{raster} gives no zone anywhere on this path."))
    if present & DERIVED:
        which = "Zones" if track.marked(DERIVED | MISSING).all() else "The other zones"
        found = "" if present & NOT_INLAND else ": all inland (zone A2)"
        notes.append(f"{which} come from the land mask and the heights{found}.")
    if present & LAKE:
        names = " and ".join(name for name, _ in lakes(track, height_m))
        notes.append(
            Doubt(
                f"Level ground on {track.longest_km(LAKE):,.1f} km was taken for {names} (zone B), which "
                "the land mask lacks, and the shores as inland. A raster given with --zones settles it."
            )
        )
    if present & HIGH_SEA:
        high_km = track.longest_km(HIGH_SEA)
        notes.append(
            Doubt(
                f"On {high_km:,.1f} km the land mask has open sea, but the heights are over "
                f"{OPEN_SEA_SURFACE_M} m, so it was taken as land. Are the positions right, and the heights "
                "above sea level?"
            )
        )
    if present & ZERO_LAND:
        zero_km = track.longest_km(ZERO_LAND)
        notes.append(
            Doubt(
                f"On {zero_km:,.1f} km the heights are exactly 0 m where the land mask has land, and were "
                "taken as land. They may be water or unmarked voids, or the positions may be wrong."
            )
        )
    if present & DISPUTED:
        disputed_km = track.longest_km(DISPUTED)
        notes.append(
            Doubt(
                f"On {disputed_km:,.1f} km {raster} has land for the open sea, or sea for hills. Its "
                "codes were taken as 1 for sea, 3 for coastal land and 4 for inland."
            )
        )
    return notes


class Zones:
    """Zones for a profile of your own, by the same rules as `Terrain` has for the profiles that it makes.

    `zones` is "auto" for the land mask, "inland" to use no mask, or a raster file with 1 for sea, 3 for
    coastal land and 4 for inland. The methods take one value of each argument for each point of the profile.
    """

    def __init__(self, zones: str | os.PathLike[str] = "auto") -> None:
        self._given, self._zoning, self._lock = zones, Zoning(zones, GridCache()), threading.Lock()

    @property
    def raster(self) -> Path | None:
        """The file, if the zones come from one."""
        return self._zoning.path

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._given,)

    def level_sea(
        self,
        *,
        distance_km: ArrayLike,
        height_m: ArrayLike,
        latitude_deg: ArrayLike,
        longitude_deg: ArrayLike,
    ) -> tuple[Floats, Notes]:
        """The heights with 0 m for a sea floor and for a void (NaN) at sea. Voids on land stay."""
        track, given_m = _checked(distance_km, height_m, latitude_deg, longitude_deg)
        if not self._zoning.derives:
            return given_m, as_notes([], [])
        floor = (track.places >= INSHORE) & (given_m < 0) | (track.places == SHORE) & (
            given_m < LOWEST_POLDER_M
        )
        levelled = floor | sea_voids(track, np.isnan(given_m))
        notes = [levelled_note(int(levelled.sum()), levelled.size)] if levelled.any() else []
        return np.where(levelled, 0, given_m), as_notes(notes, [])

    def classify(
        self,
        *,
        distance_km: ArrayLike,
        height_m: ArrayLike,
        latitude_deg: ArrayLike,
        longitude_deg: ArrayLike,
        zone: ArrayLike = "",
    ) -> tuple[NDArray[np.str_], Notes]:
        """Each point's zone, "A1", "A2" or "B". One that `zone` names stands; "" there is to be found."""
        track, heights_m = _checked(distance_km, height_m, latitude_deg, longitude_deg)
        within("height_m", heights_m, LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M)
        names = np.broadcast_to(np.asarray(zone, np.str_), heights_m.shape)
        stated = np.where(names == "", np.int8(UNKNOWN), zone_codes(np.where(names == "", "A2", names)))
        with self._lock:
            codes = self._zoning.codes(track, heights_m, stated)
        return np.array(ZONES)[codes], as_notes(
            zone_notes(track, heights_m, self._zoning.path), self._zoning.files(track)
        )


def _checked(
    distance_km: ArrayLike, height_m: ArrayLike, latitude_deg: ArrayLike, longitude_deg: ArrayLike
) -> tuple[Track, Floats]:
    columns = {
        "latitude_deg": within("latitude_deg", latitude_deg, -90, 90),
        "longitude_deg": within("longitude_deg", longitude_deg, -180, 180),
        "distance_km": numbers("distance_km", distance_km),
        "height_m": numbers("height_m", height_m),
    }
    if len(shape := common_shape(columns)) != 1 or shape[0] < 2:
        raise ValueError(f"A profile must be one list of at least 2 points, but has the shape {shape}.")
    latitude, longitude, distance, height = np.array(np.broadcast_arrays(*columns.values()), float)
    return Track(latitude, longitude, distance), height
