"""The radio-climatic zones of HCM Annex 10, Table 2, for points whose positions and heights are known."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from sangle.pathloss._climate import COASTAL, INLAND, SEA
from sangle.pathloss._types import Codes
from sangle.terrain._grid import Flags, Floats, Grid, GridCache
from sangle.terrain._notes import Assumption, assumed, doubted
from sangle.terrain._track import (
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
from sangle.terrain.formats._gdal import Entry
from sangle.terrain.formats._raster import Raster
from sangle.terrain.sea._mask import INSHORE, NEAR_SEA, OPEN_SEA, SHORE
from sangle.terrain.sea._water import OPEN_SEA_SURFACE_M, lakes, sea_points

_MASK_ERROR_KM = 3  # an islet or a new harbour that the mask lacks is shorter
_HIGHEST_COASTAL_M = 100  # Table 2
_RASTER_CODES = {1: SEA, 3: COASTAL, 4: INLAND}  # as in the data bank of ITU-R Study Group 3


class _ZoneRaster(Raster):
    def _decode(self, grid: Grid, top: int, left: int) -> Grid:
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
        self._raster = _ZoneRaster(Entry(self.path), cache) if self.path else None

    def codes(self, track: Track, height_m: Floats, stated: Codes | None) -> Codes:
        """The zone of each point. Those that are `stated`, and not UNKNOWN, stand."""
        codes = np.full(height_m.size, UNKNOWN, np.int8) if stated is None else stated.copy()
        if track.marks.any():
            codes[track.marked(MISSING)] = SEA
        if self._raster and track.is_placed:
            self._look_up(self._raster, track, height_m, codes)
        unknown = codes == UNKNOWN
        if not (self.derives and track.is_placed):
            track.mark(unknown, UNZONED)
            codes[unknown] = INLAND
        elif unknown.all():
            return _derive(track, height_m, unknown)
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
    if places.min() == OPEN_SEA and height_m.max() <= OPEN_SEA_SURFACE_M:
        track.mark(unknown, DERIVED | NOT_INLAND)
        return np.full_like(codes, SEA)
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


def inland_note(unknown: Flags, height_m: Floats) -> Assumption:
    """The sentence for the points that are `unknown`, and so taken as inland."""
    zeros = int((unknown & (height_m == 0)).sum())
    return assumed(
        ("Every point was" if unknown.all() else "{count:,} of {points:,} points were")
        + " taken as inland (zone A2), for lack of zone data."
        + (" That includes {zeros:,} at 0 m, which may be sea." if zeros else ""),
        **({} if unknown.all() else {"count": int(unknown.sum()), "points": unknown.size}),
        **({"zeros": zeros} if zeros else {}),
    )


# By the mark of the points whose length they give.
_CONFLICTS = {
    LAKE: "Level ground on {km:,.1f} km was taken for {lakes} (zone B), which the land mask lacks, and the "
    "shores as inland. A raster of zones settles it.",
    HIGH_SEA: "On {km:,.1f} km the land mask has open sea, but the heights are over "
    f"{OPEN_SEA_SURFACE_M} m, so it was taken as land. Are the positions right, and the heights "
    "above sea level?",
    ZERO_LAND: "On {km:,.1f} km the heights are exactly 0 m where the land mask has land, and were taken as "
    "land. They may be water or unmarked voids, or the positions may be wrong.",
    DISPUTED: "On {km:,.1f} km {raster} has land for the open sea, or sea for hills. Its codes were taken as "
    "1 for sea, 3 for coastal land and 4 for inland.",
}


def zone_notes(track: Track, height_m: Floats, raster: Path | None) -> Iterator[Assumption]:
    """Where the zones of one path came from, and what is doubtful about them."""
    present = np.bitwise_or.reduce(track.marks)
    if present & UNZONED:
        yield inland_note(track.marked(UNZONED), height_m)
    if present & ZONE_RASTER:
        yield assumed("Zones come from {raster}.", raster=raster)
    elif raster and present & DERIVED:
        yield doubted("{raster} gives no zone anywhere on this path.", raster=raster)
    elif raster and present & UNZONED:
        yield doubted(
            "The profile has no positions by which to look up its zones in {raster}.", raster=raster
        )
    if present & DERIVED:
        which = "Zones" if track.marked(DERIVED | MISSING).all() else "The other zones"
        found = "" if present & NOT_INLAND else ": all inland (zone A2)"
        yield assumed(f"{which} come from the land mask and the heights{found}.")
    for mark, wording in _CONFLICTS.items():
        if present & mark:
            names = " and ".join(name for name, _ in lakes(track, height_m))
            yield doubted(wording, km=track.longest_km(mark), lakes=names, raster=raster)
