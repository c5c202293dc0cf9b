"""Profiles that the user brings, judged by the same rules as those sampled from terrain."""

import os
import threading
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, common_shape, numbers, within
from sangle.pathloss._climate import ZONES
from sangle.pathloss._profile import zone_codes
from sangle.pathloss._types import Codes
from sangle.terrain._circle import Arcs
from sangle.terrain._grid import Flags, Floats, GridCache
from sangle.terrain._notes import Assumption, HeightError, Notes, as_notes
from sangle.terrain._track import IMPOSSIBLE, LEVELLED, UNKNOWN, VOID, Track
from sangle.terrain.formats._declared import COARSE_M, are_markers
from sangle.terrain.formats._vrt import reached_from
from sangle.terrain.sampling._finish import (
    ALL_VOID,
    bridge,
    finish,
    finish_notes,
    levelled_note,
    mark_heights,
    void_note,
)
from sangle.terrain.sampling._profile import TerrainProfile
from sangle.terrain.sea._mask import INSHORE, SHORE
from sangle.terrain.sea._water import LOWEST_POLDER_M, sea_voids
from sangle.terrain.sea._zones import Zoning, zone_notes

_SAMPLED_POINTS = 20  # fewer, or at uneven steps, were chosen by hand for the hills that matter
_DOUBTFUL_STEP_M = 1500  # the profiles that ITU-R Study Group 3 publishes have steps of up to about 1 km


class Zones:
    """Zones and checks for a profile of your own, by the rules that `Terrain` has for its profiles.

    `zones` is "auto" for the land mask, "inland" to use no mask, or a raster file with 1 for sea, 3 for
    coastal land and 4 for inland. The methods take one value of each argument for each point of the profile.
    """

    def __init__(self, zones: str | os.PathLike[str] = "auto") -> None:
        self._given, self._zoning, self._lock = zones, Zoning(zones, GridCache()), threading.Lock()

    @property
    def raster(self) -> Path | None:
        """The file, if the zones come from one."""
        return self._zoning.path

    @property
    def files(self) -> tuple[Path, ...]:
        """Internal: every file that it may read, however reached."""
        return tuple(reached_from([self.raster] if self.raster else []))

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
        self._level(track, given_m)
        count = int(track.marked(LEVELLED).sum())
        return given_m, as_notes([levelled_note(count, given_m.size)] if count else [])

    def _level(self, track: Track, height_m: Floats) -> None:
        if self._zoning.derives:
            sea = (track.places >= INSHORE) & (height_m < 0)
            sea |= (track.places == SHORE) & (height_m < LOWEST_POLDER_M)
            sea |= sea_voids(track, np.isnan(height_m))
            height_m[sea] = 0
            track.mark(sea, LEVELLED)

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
        with self._lock:
            codes = self._zoning.codes(track, heights_m, _stated(zone, heights_m.size))
        return np.array(ZONES)[codes], as_notes(
            zone_notes(track, heights_m, self._zoning.path), self._zoning.files(track)
        )

    def finish(
        self,
        *,
        distance_km: ArrayLike,
        height: ArrayLike,
        height_unit_m: float = 1.0,
        latitude_deg: ArrayLike | None = None,
        longitude_deg: ArrayLike | None = None,
        zone: ArrayLike = "",
        fill_voids: bool = False,
    ) -> TerrainProfile:
        """Internal: all that `Terrain` does to its sampled heights: the sea, voids, zones and warnings.

        `height` is as stored, with NaN or a marker such as -9999 for a void. Without positions, a point that
        has no `zone` is inland. An impossible height is a `HeightError`, as is a void without `fill_voids`.
        """
        track, stored = _checked(distance_km, height, latitude_deg, longitude_deg)
        height_m = stored * height_unit_m
        height_m[are_markers(stored, height_m)] = np.nan
        self._level(track, height_m)
        mark_heights(track, height_m)
        if (bad := track.marked(IMPOSSIBLE)).any():
            limits = f"{LOWEST_HEIGHT_M:g} m to {HIGHEST_HEIGHT_M:,g} m"
            raise _refusal(f"{height_m[bad][0]:,g} m is outside the limits of {limits}", bad)
        if (void := track.marked(VOID)).any():
            if not fill_voids:
                raise _refusal(
                    "the height is void, and a void may hide a ridge. Give it, or use {0} to bridge it", void
                )
            if void.all():
                raise _refusal("every height is void, so there is nothing to fill the voids from", void)
            bridge(track, height_m, void)
        with self._lock:
            codes = finish(track, height_m, self._zoning, _stated(zone, height_m.size))
        notes = list(finish_notes(track, height_m, self._zoning))
        steps_km = np.diff(track.distance_km)
        step_km = float(np.ptp(track.distance_km) / steps_km.size)
        is_even = np.abs(steps_km - step_km).max() <= 0.01 * step_km  # distances are often rounded
        if is_even and height_m.size >= _SAMPLED_POINTS and 1000 * step_km > COARSE_M:
            wording = "Its steps of {step_m:,.0f} m are coarser than the annex's 100 m, and may miss ridges."
            notes.append(Assumption(wording, {"step_m": 1000 * step_km}, 1000 * step_km > _DOUBTFUL_STEP_M))
        ends = np.array([track.latitude_deg, track.longitude_deg])
        return TerrainProfile(
            distance_km=track.distance_km,
            height_m=height_m,
            zone=np.array(ZONES)[codes],
            latitude_deg=float(Arcs(ends[:, :1], ends[:, -1:]).mid_latitude_deg[0])
            if track.is_placed
            else None,
            step_km=step_km if is_even else None,
            **as_notes(notes, self._zoning.files(track))._asdict(),
        )


def bridge_voids(distance_km: Floats, height_m: Floats) -> tuple[Floats, str]:
    """Replace NaN by straight lines along the path, level at its ends, and say what was done, if anything."""
    track, filled_m = _checked(distance_km, height_m, None, None)
    if (void := np.isnan(filled_m)).all():
        raise ValueError(ALL_VOID)
    if not void.any():
        return filled_m, ""
    bridge(track, filled_m, void)
    return filled_m, void_note(track, void)


def _refusal(template: str, points: Flags) -> HeightError:
    error = HeightError(template, "fill_voids")
    error.point = int(points.argmax())
    return error


def _stated(zone: ArrayLike, points: int) -> Codes:
    names = np.broadcast_to(np.asarray(zone, np.str_), points)
    return np.where(names == "", np.int8(UNKNOWN), zone_codes(np.where(names == "", "A2", names)))


def _checked(
    distance_km: ArrayLike,
    height_m: ArrayLike,
    latitude_deg: ArrayLike | None,
    longitude_deg: ArrayLike | None,
) -> tuple[Track, Floats]:
    columns = dict.fromkeys(("latitude_deg", "longitude_deg"), np.array(np.nan))
    if latitude_deg is not None or longitude_deg is not None:
        columns = {
            "latitude_deg": within("latitude_deg", np.nan if latitude_deg is None else latitude_deg, -90, 90),
            "longitude_deg": within(
                "longitude_deg", np.nan if longitude_deg is None else longitude_deg, -180, 180
            ),
        }
    columns |= {"distance_km": numbers("distance_km", distance_km), "height_m": numbers("height_m", height_m)}
    if len(shape := common_shape(columns)) != 1 or shape[0] < 2:
        raise ValueError(f"A profile must be one list of at least 2 points, but has the shape {shape}.")
    latitude, longitude, distance, height = np.array(np.broadcast_arrays(*columns.values()), float)
    return Track(latitude, longitude, distance), height
