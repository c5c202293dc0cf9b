"""Each row as a station: where it stands, how high, and where it points."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

import sangle
from sangle_tools.screen.columns.values import Band, ValueReader, Values
from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.layouts.layout import IN_BAND_DEG, NEAR_ORBIT_DEG, Fields, Layout
from sangle_tools.screen.layouts.roles import FAR, NEAR, ROLES, Floats, Mask
from sangle_tools.screen.rows.article21 import both_powers_dbw
from sangle_tools.screen.rows.power import eirp_dbw, indices
from sangle_tools.screen.rows.receivers import Receivers
from sangle_tools.screen.sources.register import Batch, Register
from sangle_tools.support.notes import Note, assumption, doubt, fault

if TYPE_CHECKING:
    from sangle_tools.screen.rows.terrain import SiteTerrain

_FITTED_TOP_M = 4_000  # Note 1's bending formulas were fitted from sea level to here
_LONGEST_PATH_KM = 500
_SAME_PLACE_DEG = 1e-6
_LOWEST_LINK_GHZ = 0.03
# A filed angle may differ from the coordinates' by this, plus what such an error in position would turn it.
_TOLERANCE_DEG = 1.0
_POSITION_ERROR_KM = 0.03
_LENGTH_SHARE, _LENGTH_SLACK_KM = 0.1, 0.6  # the same for a filed length, which may be rounded to a whole km
_SAME_AZIMUTH_DEG = 0.1
_INLAND_M = 100

EndValues = dict[str, Values]  # by role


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
    tx_power_dbw: Floats
    is_contradicted: Mask  # by the filed azimuth or length
    doubts: list[tuple[int, Note, float]]  # each for its row, if that is in band and so near the orbit
    antenna_power_dbw: Floats
    bandwidth_mhz: Floats
    is_receiver: Mask


class StationReader:
    def __init__(self, register: Register, layout: Layout, terrain: "SiteTerrain | None") -> None:
        self._receivers = Receivers(register.layout) if register.choices.basis.receivers else None
        self._register, self._layout, self._terrain = register, layout, terrain
        self._readers = [
            {
                role: ValueReader(role, fields, layout.conventions)
                for role in fields
                if ROLES[role].kind != "text"
            }
            for fields in layout.ends
        ]
        is_idle = "lon" in layout.near and layout.near["lon"].idle
        self._idle = self._readers[NEAR].pop("lon") if is_idle else None

    def read(self, batch: Batch, known: dict[object, Values]) -> list[tuple[Batch, Stations]]:
        """A batch and its stations, and then the same for the beams back if they are wanted.

        What is wrong with the rows goes into the batch's errors and warnings. `known` keeps the columns that
        have been read, for the readers of rival layouts.
        """
        ends = near, far = [self._values(batch, end, known) for end in (NEAR, FAR)]
        filled = [self._fill_ground(batch, values) for values in ends]
        for fields, values in zip(self._layout.ends, ends, strict=True):
            if "azimuth" in fields and fields["azimuth"].magnetic:
                values["azimuth"] = _made_true(values["azimuth"], near["declination"])
        way = partial(
            _Way, is_national=self._layout.conventions.is_national, basis=self._register.choices.basis
        )
        ways = [way(batch, self._layout.near, near, far)]
        if self._layout.both_ways:
            ways.append(way(_back(batch, far), self._layout.far, _with_shared(far, near), near))
        self._warn_of_no_position(batch, near)
        return [
            (one.batch, one.stations(is_filled, self._receivers))
            for one, is_filled in zip(ways, filled, strict=False)
        ]

    def _values(self, batch: Batch, end: int, known: dict[object, Values]) -> EndValues:
        fields, values = self._layout.ends[end], {}
        for role, reader in self._readers[end].items():
            key = role, fields[role], fields.get(f"{role}_unit"), fields.get(f"{role}_sign")
            if key not in known:
                known[key] = reader.read(batch.rows, typed=self._register.from_workbook)
            values[role] = known[key]
        return values

    def _fill_ground(self, batch: Batch, values: EndValues) -> Mask:
        filled = np.zeros(len(batch.rows), bool)
        if self._terrain and "ground" in values:
            ground = values["ground"] = values["ground"].copy()
            is_wanted = np.isnan(ground.array) & (
                np.isnan(values["height"].array) if "height" in values else True
            )
            wanted = [i for i in indices(is_wanted) if i not in batch.skipped]
            filled[self._terrain.fill(ground, values["lat"], values["lon"], wanted)] = True
        return filled

    def _warn_of_no_position(self, batch: Batch, values: EndValues) -> None:
        if not (rows := indices(values["lat"].array == 0)):
            return
        if self._idle:
            longitude_deg = self._idle.read([batch.rows[i] for i in rows]).array
        else:
            longitude_deg = values["lon"].array[rows] if "lon" in values else np.ones(len(rows))
        for k in indices(~(abs(longitude_deg) > 0)):
            both = "and the longitude are 0" if longitude_deg[k] == 0 else "is 0, with no longitude"
            batch.warnings[rows[k]].append(
                doubt("the latitude {both}, which may stand for an unknown position", both=both)
            )


def _made_true(azimuth: Values, declination: Values) -> Values:
    true = azimuth.copy()
    for i in indices(~np.isnan(azimuth.array) & np.isnan(declination.array)):
        true.fail(i, f"it is magnetic, and needs the declination ({declination.cause(i)})")
    true.array[:] = (true.array + declination.array) % 360
    return true


def _back(batch: Batch, far: EndValues) -> Batch:
    back = batch.afresh(is_back=True)
    for i in indices(np.isnan(far["lat"].array)):
        if far["lat"].is_blank(i) and far["lon"].is_blank(i) and i not in back.errors:
            back.skipped.setdefault(i, assumption("{reason}", reason="the row has no far end"))
    return back


def _with_shared(far: EndValues, near: EndValues) -> EndValues:
    """The far end may borrow the near end's frequency, but never its power."""
    shared = ("bandwidth",) if "freq" in far else ("bandwidth", "freq", "upper_freq")
    values = far | {role: near[role] for role in shared if role in near}
    if "freq" in far:
        own = values["freq"] = far["freq"].copy()
        blank = [i for i in indices(np.isnan(own.array)) if own.is_blank(i)]
        own.bands.update({i: near["freq"].bands[i] for i in blank if i in near["freq"].bands})
        own.array[blank] = near["freq"].array[blank]
    return values


class _Way:
    """The beams from one end, towards the other if there is one."""

    def __init__(
        self,
        batch: Batch,
        fields: Fields,
        own: EndValues,
        other: EndValues,
        *,
        is_national: bool,
        basis: Basis,
    ) -> None:
        self.batch, self._fields, self._own, self._other = batch, fields, own, other
        self._is_national, self._basis = is_national, basis
        self._unread = batch.errors.keys() | batch.skipped.keys()
        self._nothing = np.full(len(batch.rows), np.nan)
        self._distance_km, self._is_contradicted = self._nothing, np.zeros(len(batch.rows), bool)
        self._doubts: list[tuple[int, Note, float]] = []

    def _array(self, role: str, end: EndValues | None = None) -> Floats:
        values = (self._own if end is None else end).get(role)
        return values.array if values else self._nothing

    def _fail(self, index: int, cause: Note) -> None:
        if index not in self._unread:
            self.batch.errors[index].append(cause)

    def _warn(self, index: int, warning: Note) -> None:
        self.batch.warnings[index].append(warning)

    def _required(self, role: str) -> Floats:
        for i in indices(np.isnan(self._array(role))):
            self._fail(i, self._own[role].cause(i))
        return self._array(role)

    def _optional(self, role: str) -> Floats:
        for i in self._own[role].faults if role in self._own else ():
            self._fail(i, self._own[role].cause(i))
        return self._array(role)

    def _height_m(self, end: EndValues) -> Floats:
        """Above the sea as stated, or else the ground's and the mast's."""
        stated_m = self._array("height", end)
        height_m = np.where(
            np.isnan(stated_m), self._array("ground", end) + self._array("mast", end), stated_m
        )
        height_m[list(end["height"].faults if "height" in end else ())] = np.nan
        return np.where(height_m <= ROLES["height"].high, height_m, np.nan)

    def _height_faults(self, end: EndValues, i: int) -> list[Note]:
        roles = [
            role for role in ("height", "ground", "mast") if role in end and np.isnan(end[role].array[i])
        ]
        if roles or "mast" not in end:
            return [end[role].cause(i) for role in roles]
        return [
            fault(
                "ground and mast make {m:g} m, above the limit of 9000 m",
                m=end["ground"].array[i] + end["mast"].array[i],
            )
        ]

    def stations(self, ground_is_filled: Mask, receivers: Receivers | None) -> Stations:
        latitude_deg, height_m = self._required("lat"), self._height_m(self._own)
        for i in indices(np.isnan(height_m)):
            for cause in self._height_faults(self._own, i):
                self._fail(i, cause)
        horizon_m = self._optional("horizon")
        for i in indices(horizon_m > height_m):
            self._fail(
                i,
                fault(
                    "the horizon, {horizon:g} m, is above the antenna, {antenna:g} m",
                    horizon=horizon_m[i],
                    antenna=height_m[i],
                ),
            )
        horizon_m = np.where(np.isnan(horizon_m), np.minimum(height_m, 0), horizon_m)
        if "lat" in self._other:
            azimuth_deg, elevation_deg = self._towards_other_end(latitude_deg, height_m)
        else:
            azimuth_deg, elevation_deg = self._required("azimuth"), self._required("elevation")
        freq_ghz, upper_ghz, bands = self._frequencies()
        is_receiver = receivers.among(self.batch) if receivers else np.zeros(len(height_m), bool)
        power_dbw, antenna_dbw = self._powers_dbw(is_receiver)
        for i in indices(horizon_m < self._basis.lowest_horizon_m) if self._basis.is_local else ():
            self._fail(i, fault("the local climate ducts at {m:g} m, so there is no horizon", m=horizon_m[i]))
        good = np.ones(len(height_m), bool)
        good[[*self.batch.errors, *self.batch.skipped]] = False
        for values in (
            end[role] for end in (self._own, self._other) for role in ("lat", "lon") if role in end
        ):
            for i, warning in values.warnings.items():
                self._warn(i, warning)
        for i in indices(good & ((horizon_m < 0) | (height_m > _FITTED_TOP_M)) & (not self._basis.is_local)):
            height = height_m[i] if height_m[i] > _FITTED_TOP_M else horizon_m[i]
            self._warn(
                i, assumption("{m:g} m is outside the 0 to 4 km that the bending was fitted for", m=height)
            )
        if not self._is_national:
            self._doubt_zeros()
            for i in indices(good & (freq_ghz < _LOWEST_LINK_GHZ)):
                wording = "{mhz:g} MHz is too low for a link, so its unit or its decimal mark may be wrong"
                self._warn(i, doubt(wording, mhz=freq_ghz[i] * 1e3))
        has_line = self._distance_km <= _LONGEST_PATH_KM
        line = self._array("lat", self._other), self._array("lon", self._other), self._distance_km
        far_lat, far_lon, distance_km = (np.where(has_line, array, np.nan) for array in line)
        return Stations(
            good=good,
            latitude_deg=latitude_deg,
            azimuth_deg=azimuth_deg,
            elevation_deg=elevation_deg,
            height_m=height_m,
            horizon_m=horizon_m,
            freq_ghz=freq_ghz,
            upper_freq_ghz=upper_ghz,
            bands=bands,
            eirp_dbw=power_dbw,
            longitude_deg=self._array("lon"),
            ground_m=self._array("ground"),
            ground_is_filled=ground_is_filled,
            far_latitude_deg=far_lat,
            far_longitude_deg=far_lon,
            distance_km=distance_km,
            tx_power_dbw=self._array("tx_power"),
            is_contradicted=self._is_contradicted,
            doubts=self._doubts,
            antenna_power_dbw=antenna_dbw,
            bandwidth_mhz=self._array("bandwidth") * 1e3,
            is_receiver=is_receiver,
        )

    def _powers_dbw(self, is_receiver: Mask) -> tuple[Floats, Floats]:
        """The e.i.r.p. and the power into the antenna. What a receiver's row says of them does not count."""

        def fail(index: int, cause: Note) -> None:
            if not is_receiver[index]:
                self._fail(index, cause)

        def warn(index: int, note: Note) -> None:
            if not is_receiver[index]:
                self._doubts.append((index, note, IN_BAND_DEG))

        radiated_dbw = eirp_dbw(
            self._own, self._fields, self.batch.rows, fail=fail, warn=warn, is_national=self._is_national
        )
        radiated_dbw, fed_dbw = both_powers_dbw(
            self._own, radiated_dbw, is_derived=self._basis.rules == "rr", fail=fail, warn=warn
        )
        return np.where(is_receiver, np.nan, radiated_dbw), np.where(is_receiver, np.nan, fed_dbw)

    def _frequencies(self) -> tuple[Floats, Floats, dict[int, list[Band]]]:
        """The lowest and the highest, and the bands of a cell that has several."""
        freq_ghz, edge_ghz = self._required("freq"), self._optional("upper_freq")
        upper_ghz = np.fmax(edge_ghz, freq_ghz)
        upper_ghz[list(self._own["upper_freq"].faults if "upper_freq" in self._own else ())] = np.nan
        bands = {
            i: [(np.fmin(low, edge_ghz[i]), np.fmax(high, edge_ghz[i])) for low, high in listed]
            for i, listed in self._own["freq"].bands.items()
        }
        return np.where(edge_ghz < freq_ghz, edge_ghz, freq_ghz), upper_ghz, bands

    def _doubt_zeros(self) -> None:
        """Heights set the elevation towards a far end. A beam due north may have no known direction."""
        zeros = []
        for end, other in (
            ((self._own, self._other), (self._other, self._own)) if "lat" in self._other else ()
        ):
            for role in {"height", "ground", "mast"} & end.keys():
                is_odd = True if role == "mast" else self._array(role, other) > _INLAND_M
                zeros.append((end[role], is_odd, NEAR_ORBIT_DEG if role == "mast" else IN_BAND_DEG))
        if "lat" not in self._other:
            is_odd = (self._array("elevation") == 0) | (not self._fields["azimuth"].chosen)
            zeros.append((self._own["azimuth"], is_odd, IN_BAND_DEG))
        for values, is_odd, reach_deg in zeros:
            note = doubt(
                "{column}: 0 was taken as it stands, but may mean unknown",
                about=values.label,
                column=values.label,
            )
            if values.label.startswith("column"):
                self._doubts += [(i, note, reach_deg) for i in indices((values.array == 0) & is_odd)]

    def _towards_other_end(self, latitude_deg: Floats, height_m: Floats) -> tuple[Floats, Floats]:
        """The other end sets the direction. A filed angle is checked against it, or stands in for it."""
        lon, far_lat, far_lon = self._array("lon"), self._other["lat"].array, self._other["lon"].array
        far_height_m = self._height_m(self._other)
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
                far_height_m=np.nan_to_num(far_height_m[apart]),
            )
            azimuth_deg[apart], elevation_deg[apart] = beam.azimuth_deg, beam.elevation_deg
            distance_km[apart] = beam.distance_km
        self._distance_km = distance_km
        usable = distance_km <= _LONGEST_PATH_KM
        azimuth_deg[~usable] = elevation_deg[~usable | np.isnan(far_height_m)] = np.nan

        self._is_contradicted = self._check_filed("azimuth", azimuth_deg) | self._check_length(usable)
        self._check_filed("elevation", elevation_deg)
        lacking = np.isnan(elevation_deg) & ~np.isnan(latitude_deg + height_m)
        # Where the far end can give no elevation, it only confirms the filed direction.
        is_confirmed = abs(azimuth_deg - self._array("azimuth")) < _SAME_AZIMUTH_DEG
        is_filed = np.isnan(azimuth_deg) | (is_confirmed & self._other.keys().isdisjoint(("height", "mast")))
        azimuth_deg = np.where(is_filed, self._array("azimuth"), azimuth_deg)
        elevation_deg = np.where(np.isnan(elevation_deg), self._array("elevation"), elevation_deg)
        lacking[list(self.batch.skipped)] = False
        for i in indices(lacking):
            causes = list(self._other_end_faults(i, far_height_m[i]))
            unset = [r for r, a in (("azimuth", azimuth_deg), ("elevation", elevation_deg)) if np.isnan(a[i])]
            if unset:
                for cause in causes + [self._own[role].cause(i) for role in unset if role in self._own]:
                    self._fail(i, cause)
            elif causes and not all(self._other[role].is_blank(i) for role in ("lat", "lon")):
                used, text = "elevation" if usable[i] else "direction", "; ".join(map(str, causes))
                self._warn(
                    i, doubt("the filed {used} was used ({text})", about=causes[0].kind, used=used, text=text)
                )
        return azimuth_deg, elevation_deg

    def _other_end_faults(self, i: int, far_height_m: float) -> Iterator[Note]:
        position = [
            v for v in (self._own["lon"], self._other["lat"], self._other["lon"]) if np.isnan(v.array[i])
        ]
        yield from (values.cause(i) for values in position)
        if not position and np.isnan(far_height_m):
            yield from self._height_faults(self._other, i)
        if not position and np.isnan(self._distance_km[i]):
            yield fault("the far end is at the station's own position")
        if (km := self._distance_km[i]) > _LONGEST_PATH_KM:
            yield fault("the far end is {km:,.0f} km away, so a coordinate or its sign must be wrong", km=km)

    def _check_filed(self, role: str, found_deg: Floats) -> Mask:
        filed_deg = self._array(role)
        allowed_deg = _TOLERANCE_DEG + np.degrees(np.arctan2(_POSITION_ERROR_KM, self._distance_km))
        differs: Mask = np.abs((filed_deg - found_deg + 180) % 360 - 180) > allowed_deg
        for i in indices(differs):
            wording = "the filed {role} is {filed:g}°, but the far end lies at {found:.1f}°, which was used"
            self._warn(i, doubt(wording, about=role, role=role, filed=filed_deg[i], found=found_deg[i]))
        for i in self._own[role].faults if role in self._own else ():
            if not np.isnan(found_deg[i]):
                cause = self._own[role].cause(i)
                self._warn(
                    i,
                    assumption("the far end's {role} was used ({cause})", about=role, role=role, cause=cause),
                )
        return differs

    def _check_length(self, usable: Mask) -> Mask:
        filed_km, found_km = self._array("distance"), self._distance_km
        differs: Mask = (
            usable & (filed_km > 0) & (abs(filed_km - found_km) > _LENGTH_SHARE * found_km + _LENGTH_SLACK_KM)
        )
        for i in indices(differs):
            wording = (
                "the filed length is {filed:.1f} km, but the ends are {found:.1f} km apart, so a "
                "coordinate may be wrong"
            )
            self._warn(i, doubt(wording, filed=filed_km[i], found=found_km[i]))
        return differs
