"""Each row as a station: where it stands, how high, and where it points."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

import sangle
from sangle_tools.screen.layout import Field
from sangle_tools.screen.power import eirp_dbw, indices
from sangle_tools.screen.register import Batch, Register
from sangle_tools.screen.roles import ROLES, Floats, Mask, near
from sangle_tools.screen.skipping import reasons
from sangle_tools.screen.values import Band, ValueReader, Values
from sangle_tools.tables.text.grid import cells_of

if TYPE_CHECKING:
    from sangle_tools.screen.ground import SiteTerrain

_FITTED_TOP_M = 4_000  # Note 1's bending formulas were fitted from sea level to here
_LONGEST_PATH_KM = 500
_SAME_PLACE_DEG = 1e-6
_LOWEST_LINK_GHZ = 0.03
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
    upper_freq_ghz: Floats
    bands: dict[int, list[Band]]  # of the rows that have several frequencies
    eirp_dbw: Floats  # NaN where none is stated
    longitude_deg: Floats
    ground_m: Floats
    ground_is_filled: Mask  # from the terrain
    far_latitude_deg: Floats
    far_longitude_deg: Floats
    distance_km: Floats


class StationReader:
    def __init__(self, register: Register, terrain: "SiteTerrain | None") -> None:
        self._register, self._layout, self._terrain = register, register.layout, terrain
        self._readers = {
            role: ValueReader(role, register.layout, register.number_style)
            for role in register.layout.fields
            if ROLES[role].kind != "text"
        }
        fields = self._layout.fields
        self._idle = self._readers.pop("lon") if "lon" in fields and fields["lon"].idle else None

    def read(self, batch: Batch) -> list[tuple[Batch, Stations]]:
        """A batch and its stations, and then the same for the beams back if they are wanted.

        What is wrong with the rows goes into the batch's errors and warnings.
        """
        layout, typed = self._layout, self._register.from_workbook
        skipped = reasons(layout.skips, batch.rows)
        batch.skipped = {i: skipped[i] for i in skipped.keys() - batch.shifted} | batch.skipped
        values = {role: reader.read(batch.rows, typed=typed) for role, reader in self._readers.items()}
        for role in ("azimuth", "far_azimuth"):
            if role in values and layout.fields[role].magnetic:
                _make_true(values[role], values["declination"])
        filled = {end: self._fill_ground(batch, values, end) for end in ("", "far_")}
        self._watch(batch)
        ways = [(batch, layout.fields, values, filled[""])]
        if self._register.choices.both_ways:
            ways.append((*_turned_round(batch, layout.fields, values), filled["far_"]))
        self._warn_of_no_position(batch, values)
        return [(way[0], _Way(*way[:3], layout.checked).stations(way[3])) for way in ways]

    def _watch(self, batch: Batch) -> None:
        """Give each cell of an unused column the first warning that a watch on it has."""
        told: set[tuple[int, str]] = set()
        for watch in self._layout.watches:
            cells = cells_of(batch.rows, watch.column)
            texts = {cell: text for cell in set(cells) if (text := watch.warning_for(cell))}
            if texts := {cell: text for cell, text in texts.items() if (watch.column, cell) not in told}:
                told.update((watch.column, cell) for cell in texts)
                for i in [i for i, cell in enumerate(cells) if cell in texts]:
                    batch.warnings[i].append(texts[cells[i]])

    def _fill_ground(self, batch: Batch, values: dict[str, Values], end: str) -> Mask:
        filled = np.zeros(len(batch.rows), bool)
        if self._terrain and end + "ground" in values:
            wanted = [i for i in indices(np.isnan(values[end + "ground"].array)) if i not in batch.skipped]
            ground, latitude, longitude = (values[end + role] for role in ("ground", "lat", "lon"))
            filled[self._terrain.fill(ground, latitude, longitude, wanted)] = True
        return filled

    def _warn_of_no_position(self, batch: Batch, values: dict[str, Values]) -> None:
        if not (rows := indices(values["lat"].array == 0)):
            return
        if self._idle:
            longitude_deg = self._idle.read([batch.rows[i] for i in rows]).array
        else:
            longitude_deg = values["lon"].array[rows] if "lon" in values else np.ones(len(rows))
        for k in indices(~(abs(longitude_deg) > 0)):
            both = "and the longitude are 0" if longitude_deg[k] == 0 else "is 0, with no longitude"
            batch.warnings[rows[k]].append(f"the latitude {both}, which may stand for an unknown position")


def _make_true(azimuth: Values, declination: Values) -> None:
    for i in indices(~np.isnan(azimuth.array) & np.isnan(declination.array)):
        azimuth.fail(i, f"it is magnetic, and needs the declination ({declination.cause(i)})")
    azimuth.array[:] = (azimuth.array + declination.array) % 360


def _turned_round(
    batch: Batch, fields: dict[str, Field], values: dict[str, Values]
) -> tuple[Batch, dict[str, Field], dict[str, Values]]:
    """The far end as the station. It may borrow the near end's frequency, but never its power."""
    back = batch.back()
    roles = {near(role): role for role in fields if role != near(role)}
    roles |= {f"far_{role}": role for role in ("lat", "lon", "height", "ground", "mast") if role in fields}
    shared = ("bandwidth",) if "freq" in roles else ("bandwidth", "freq", "upper_freq")
    roles |= {role: role for role in shared if role in fields}
    turned = {role: values[source] for role, source in roles.items() if source in values}
    if "far_freq" in values:
        own, other = values["far_freq"], values["freq"]
        blank = [i for i in indices(np.isnan(own.array)) if own.is_blank(i)]
        turned["freq"] = replace(
            own, bands=own.bands | {i: other.bands[i] for i in blank if i in other.bands}
        )
        own.array[blank] = other.array[blank]
    for i in indices(np.isnan(turned["lat"].array)):
        if turned["lat"].is_blank(i) and turned["lon"].is_blank(i) and i not in back.errors:
            back.skipped.setdefault(i, "the row has no far end")
    return back, {role: fields[source] for role, source in roles.items()}, turned


class _Way:
    def __init__(
        self, batch: Batch, fields: dict[str, Field], values: dict[str, Values], is_national: bool
    ) -> None:
        self._batch, self._fields, self._values, self._is_national = batch, fields, values, is_national
        self._unread = batch.errors.keys() | batch.skipped.keys()
        self._distance_km = self._array("")

    def _array(self, role: str) -> Floats:
        return self._values[role].array if role in self._values else np.full(len(self._batch.rows), np.nan)

    def _cause(self, role: str, index: int) -> str:
        return self._values[role].cause(index)

    def _fail(self, index: int, cause: str) -> None:
        if index not in self._unread:
            self._batch.errors[index].append(cause)

    def _warn(self, index: int, warning: str) -> None:
        self._batch.warnings[index].append(warning)

    def _required(self, role: str) -> Floats:
        array = self._array(role)
        for i in indices(np.isnan(array)):
            self._fail(i, self._cause(role, i))
        return array

    def _optional(self, role: str) -> Floats:
        for i in self._values[role].faults if role in self._values else ():
            self._fail(i, self._cause(role, i))
        return self._array(role)

    def _height_roles(self, end: str) -> list[str]:
        return [end + part for part in ("height", "ground", "mast") if end + part in self._values]

    def stations(self, ground_is_filled: Mask) -> Stations:
        latitude_deg = self._required("lat")
        height_m = np.sum([self._required(role) for role in self._height_roles("")], axis=0)
        for i in indices(height_m > ROLES["height"].high):
            self._fail(
                i, f"ground and mast make {height_m[i]:g} m, above the limit of {ROLES['height'].high:g} m"
            )
            height_m[i] = np.nan
        horizon_m = self._optional("horizon")
        for i in indices(horizon_m > height_m):
            self._fail(i, f"the horizon, {horizon_m[i]:g} m, is above the antenna, {height_m[i]:g} m")
        horizon_m = np.where(np.isnan(horizon_m), np.minimum(height_m, 0), horizon_m)
        if "far_lat" in self._values:
            azimuth_deg, elevation_deg = self._towards_far_end(latitude_deg, height_m)
        else:
            azimuth_deg, elevation_deg = self._required("azimuth"), self._required("elevation")
        freq_ghz = self._required("freq").copy()
        upper_ghz = np.fmax(self._optional("upper_freq"), freq_ghz)
        upper_ghz[list(self._values["upper_freq"].faults if "upper_freq" in self._values else ())] = np.nan
        freq_ghz = np.where(self._array("upper_freq") < freq_ghz, self._array("upper_freq"), freq_ghz)
        power_dbw = eirp_dbw(
            self._values,
            self._fields,
            self._batch.rows,
            fail=self._fail,
            warn=self._warn,
            is_national=self._is_national,
        )

        good = np.ones(len(height_m), bool)
        good[[*self._batch.errors, *self._batch.skipped]] = False
        for role in ("lat", "lon", "far_lat", "far_lon"):
            for i, warning in self._values[role].warnings.items() if role in self._values else ():
                self._warn(i, f"{self._values[role].label}: {warning}")
        for i in indices(good & (freq_ghz < _LOWEST_LINK_GHZ)) if not self._is_national else ():
            self._warn(
                i,
                f"{freq_ghz[i] * 1e3:g} MHz is too low for a link, "
                "so its unit or its decimal mark may be wrong",
            )
        for i in indices(good & ((horizon_m < 0) | (height_m > _FITTED_TOP_M))):
            height = height_m[i] if height_m[i] > _FITTED_TOP_M else horizon_m[i]
            self._batch.warnings[i].append(
                f"{height:g} m is outside the 0 to 4 km that the bending was fitted for"
            )
        has_line = self._distance_km <= _LONGEST_PATH_KM
        return Stations(
            good,
            latitude_deg,
            azimuth_deg,
            elevation_deg,
            height_m,
            horizon_m,
            freq_ghz,
            upper_ghz,
            self._values["freq"].bands,
            power_dbw,
            self._array("lon"),
            self._array("ground"),
            ground_is_filled,
            *(
                np.where(has_line, array, np.nan)
                for array in (*map(self._array, ("far_lat", "far_lon")), self._distance_km)
            ),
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
        self._distance_km = distance_km
        usable = distance_km <= _LONGEST_PATH_KM
        azimuth_deg[~usable] = elevation_deg[~(usable & has_height)] = np.nan

        allowed_deg = _TOLERANCE_DEG + np.degrees(np.arctan2(_POSITION_ERROR_KM, distance_km))
        self._check_filed("azimuth", azimuth_deg, allowed_deg)
        self._check_filed("elevation", elevation_deg, allowed_deg)
        lacking = np.isnan(elevation_deg) & ~np.isnan(latitude_deg + height_m)
        azimuth_deg = np.where(np.isnan(azimuth_deg), self._array("azimuth"), azimuth_deg)
        elevation_deg = np.where(np.isnan(elevation_deg), self._array("elevation"), elevation_deg)
        lacking[list(self._batch.skipped)] = False
        for i in indices(lacking):
            causes = list(self._far_end_faults(i, distance_km[i], far_height_m[i]))
            unset = [r for r, a in (("azimuth", azimuth_deg), ("elevation", elevation_deg)) if np.isnan(a[i])]
            if unset:
                for cause in causes + [self._cause(role, i) for role in unset if role in self._values]:
                    self._fail(i, cause)
            elif causes and not all(self._values[role].is_blank(i) for role in ("far_lat", "far_lon")):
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
        for i in indices(differs):
            self._batch.warnings[i].append(
                f"the filed {role} is {filed_deg[i]:g}°, but the far end lies at {computed_deg[i]:.1f}°, "
                "which was used"
            )
        for i in self._values[role].faults:
            if not np.isnan(computed_deg[i]):
                self._batch.warnings[i].append(f"the far end's {role} was used ({self._cause(role, i)})")
