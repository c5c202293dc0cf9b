"""Each row as a station: where it stands, how high, and where it points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import sangle
from sangle_tools.screen.layout import Layout
from sangle_tools.screen.register import Batch, Register
from sangle_tools.screen.roles import ROLES, Floats
from sangle_tools.screen.values import ValueReader, Values

Mask = NDArray[np.bool_]

_FITTED_TOP_M = 4_000  # Note 1's bending formulas were fitted from sea level to here
_LONGEST_PATH_KM = 500
_SAME_PLACE_DEG = 1e-6
# A filed angle may differ from the coordinates' by this, plus what such an error in position would turn it.
_TOLERANCE_DEG = 1.0
_POSITION_ERROR_KM = 0.03


@dataclass(frozen=True)
class Stations:
    """Arrays as long as the batch. Only the rows that are `good` hold values that can be used."""

    good: Mask
    latitude_deg: Floats
    azimuth_deg: Floats
    elevation_deg: Floats
    height_m: Floats
    horizon_m: Floats
    freq_ghz: Floats
    eirp_dbw: Floats  # NaN where none is stated


def _where(mask: Mask) -> list[int]:
    indices: list[int] = np.flatnonzero(mask).tolist()
    return indices


class StationReader:
    def __init__(self, register: Register) -> None:
        self._layout = register.layout
        self._readers = {
            role: ValueReader(role, register.layout, register.number_style)
            for role in register.layout.fields
            if role != "name"
        }

    def read(self, batch: Batch) -> Stations:
        """The stations of a batch. What is wrong with its rows goes into its errors and warnings."""
        values = {role: reader.read(batch.rows) for role, reader in self._readers.items()}
        return _Reading(batch, self._layout, values).stations()


class _Reading:
    def __init__(self, batch: Batch, layout: Layout, values: dict[str, Values]) -> None:
        self._batch = batch
        self._layout = layout
        self._values = values
        self._unread = set(batch.errors)

    def _array(self, role: str) -> Floats:
        return self._values[role].array if role in self._values else np.full(len(self._batch.rows), np.nan)

    def _cause(self, role: str, index: int) -> str:
        return f"{self._layout.label(role)}: {self._values[role].cause(index)}"

    def _fail(self, index: int, cause: str) -> None:
        if index not in self._unread:
            self._batch.errors[index].append(cause)

    def _required(self, role: str) -> Floats:
        array = self._array(role)
        for i in _where(np.isnan(array)):
            self._fail(i, self._cause(role, i))
        return array

    def _optional(self, role: str) -> Floats:
        for i in self._values[role].faults if role in self._values else ():
            self._fail(i, self._cause(role, i))
        return self._array(role)

    def _height_roles(self, end: str) -> list[str]:
        return [end + part for part in ("height", "ground", "mast") if end + part in self._values]

    def stations(self) -> Stations:
        latitude_deg = self._required("lat")
        height_m = np.sum([self._required(role) for role in self._height_roles("")], axis=0)
        for i in _where(height_m > ROLES["height"].high):
            self._fail(
                i, f"ground and mast make {height_m[i]:g} m, above the limit of {ROLES['height'].high:g} m"
            )
            height_m[i] = np.nan
        horizon_m = self._optional("horizon")
        for i in _where(horizon_m > height_m):
            self._fail(i, f"the horizon, {horizon_m[i]:g} m, is above the antenna, {height_m[i]:g} m")
        horizon_m = np.where(np.isnan(horizon_m), np.minimum(height_m, 0), horizon_m)
        if "far_lat" in self._values:
            azimuth_deg, elevation_deg = self._towards_far_end(latitude_deg, height_m)
        else:
            azimuth_deg, elevation_deg = self._required("azimuth"), self._required("elevation")
        freq_ghz, eirp_dbw = self._required("freq"), self._optional("eirp")

        good = np.ones(len(height_m), bool)
        good[list(self._batch.errors)] = False
        for i in _where(good & ((horizon_m < 0) | (height_m > _FITTED_TOP_M))):
            height = height_m[i] if height_m[i] > _FITTED_TOP_M else horizon_m[i]
            self._batch.warnings[i].append(
                f"{height:g} m is outside the 0 to 4 km that the bending was fitted for"
            )
        return Stations(
            good, latitude_deg, azimuth_deg, elevation_deg, height_m, horizon_m, freq_ghz, eirp_dbw
        )

    def _towards_far_end(self, latitude_deg: Floats, height_m: Floats) -> tuple[Floats, Floats]:
        """The far end sets the direction. A filed angle is checked against it, or stands in for it."""
        lon, far_lat, far_lon = map(self._array, ("lon", "far_lat", "far_lon"))
        parts = [self._array(role) for role in self._height_roles("far_")] or [self._array("far_height")]
        far_height_m = np.sum(parts, axis=0)
        has_height = far_height_m <= ROLES["height"].high
        east_deg = ((far_lon - lon + 180) % 360 - 180) * np.cos(np.radians(latitude_deg))
        apart = (np.hypot(east_deg, far_lat - latitude_deg) > _SAME_PLACE_DEG) & ~np.isnan(height_m)
        azimuth_deg, elevation_deg, distance_km = np.full((3, len(lon)), np.nan)
        if apart.any():
            beam = sangle.beam_towards(
                latitude_deg=latitude_deg[apart],
                longitude_deg=lon[apart],
                height_m=height_m[apart],
                far_latitude_deg=far_lat[apart],
                far_longitude_deg=far_lon[apart],
                far_height_m=np.where(has_height, far_height_m, 0)[apart],
            )
            azimuth_deg[apart], elevation_deg[apart] = beam.azimuth_deg, beam.elevation_deg
            distance_km[apart] = beam.distance_km
        usable = distance_km <= _LONGEST_PATH_KM
        azimuth_deg[~usable] = elevation_deg[~(usable & has_height)] = np.nan

        allowed_deg = _TOLERANCE_DEG + np.degrees(np.arctan2(_POSITION_ERROR_KM, distance_km))
        self._check_filed("azimuth", azimuth_deg, allowed_deg)
        self._check_filed("elevation", elevation_deg, allowed_deg)
        lacking = np.isnan(elevation_deg) & ~np.isnan(latitude_deg + height_m)
        azimuth_deg = np.where(np.isnan(azimuth_deg), self._array("azimuth"), azimuth_deg)
        elevation_deg = np.where(np.isnan(elevation_deg), self._array("elevation"), elevation_deg)
        for i in _where(lacking):
            causes = list(self._far_end_faults(i, distance_km[i], far_height_m[i]))
            unset = [r for r, a in (("azimuth", azimuth_deg), ("elevation", elevation_deg)) if np.isnan(a[i])]
            if unset:
                for cause in causes + [self._cause(role, i) for role in unset if role in self._values]:
                    self._fail(i, cause)
            elif causes and not all(i in self._values[role].blank for role in ("far_lat", "far_lon")):
                used = "elevation" if usable[i] else "direction"
                self._batch.warnings[i].append(f"the filed {used} was used ({'; '.join(causes)})")
        return azimuth_deg, elevation_deg

    def _far_end_faults(self, i: int, distance_km: float, far_height_m: float) -> Iterator[str]:
        position = [role for role in ("lon", "far_lat", "far_lon") if np.isnan(self._array(role)[i])]
        heights = [role for role in self._height_roles("far_") if np.isnan(self._array(role)[i])]
        yield from (self._cause(role, i) for role in position or heights)
        if not position and np.isnan(distance_km):
            yield "the far end is at the station's own position"
        if distance_km > _LONGEST_PATH_KM:
            yield f"the far end is {distance_km:,.0f} km away, so a coordinate or its sign must be wrong"
        if far_height_m > ROLES["height"].high:
            yield f"the far end's ground and mast make {far_height_m:g} m"

    def _check_filed(self, role: str, computed_deg: Floats, allowed_deg: Floats) -> None:
        if role not in self._values:
            return
        filed_deg = self._array(role)
        differs = np.abs((filed_deg - computed_deg + 180) % 360 - 180) > allowed_deg
        for i in _where(differs):
            self._batch.warnings[i].append(
                f"the filed {role} is {filed_deg[i]:g}°, but the far end lies at {computed_deg[i]:.1f}°, "
                "which was used"
            )
        for i in self._values[role].faults:
            if not np.isnan(computed_deg[i]):
                self._batch.warnings[i].append(f"the far end's {role} was used ({self._cause(role, i)})")
