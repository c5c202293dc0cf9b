"""The rows of a profile file as numbers, and how far along the path each point is."""

import math
import re
from array import array
from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from sangle.terrain import Assumption, great_circle_km
from sangle_tools.loss.degrees import PLAIN_LATITUDE, PLAIN_LONGITUDE, latitude, longitude
from sangle_tools.loss.profile.columns import ProfileColumns
from sangle_tools.loss.profile.zones import ZoneColumns
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.reader import Row, Table

Floats = NDArray[np.float64]

_VOID_WORDS = ("", "nan", "na", "n a", "null", "none", "void", "nodata", "no data", "vide")
_PARSERS: dict[str, Callable[[str], float]] = {"lat": latitude, "lon": longitude}
# Most cells are plain decimals, which need no closer look.
_DECIMAL, _PLAIN = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]+)?"), {"lat": PLAIN_LATITUDE, "lon": PLAIN_LONGITUDE}
# A path that is longer than this, or both long and coarse, is likelier to be in metres than in km.
_LONGEST_GUESS_KM = 2000
_LONG_KM, _COARSE_KM2 = 300, 5000  # the second is its length times its step
_COARSEST_KM = 20  # a long profile with longer steps is doubted, whatever its header says
_ENOUGH_FOR_A_SLOPE = 8
_ROUND_THE_EARTH_KM = 40_000
_UNITS_M = (1000, 1, 1609.344, 0.3048)
_STRAY_SHARE, _STRAY_KM = 0.02, 0.1  # how far from the straight path a point may lie without a warning


def same_length(first_km: float, second_km: float) -> bool:
    return abs(first_km - second_km) <= 0.05 * first_km + 0.1


def _has_decimal_points(table: Table, columns: Iterable[int]) -> bool:
    """Whether these are columns of text in which a point cannot mark thousands."""
    with suppress(ValueError):
        return bool(table.source.text) and all(table.number_style(k).parse("1.125") == 1.125 for k in columns)
    return False


class FilePoints:
    """The points as the file has them. An empty height is NaN, and a zone that is not stated is ""."""

    def __init__(
        self, table: Table, rows: Iterable[Row], columns: ProfileColumns, zones: ZoneColumns
    ) -> None:
        self._table, self._columns = table, columns
        self.warnings: list[Assumption] = []
        self._lines, names = array("q"), []
        self._values = {role: array("d") for role in columns.roles}
        has_points = _has_decimal_points(table, columns.roles.values())
        for row in rows:
            self._lines.append(row.line)
            is_usual = has_points and len(row.cells) == table.width
            for role, column in columns.roles.items():
                if role not in self._values:
                    continue
                if is_usual and _PLAIN.get(role, _DECIMAL).fullmatch(row.cells[column]):
                    self._values[role].append(float(row.cells[column]))
                else:
                    self._take(row, role)
            names.append(zones.read(row))
        if len(names) < 3:
            raise ValueError(
                f"{table.name} has {len(names)} of the 3 points that a profile needs at least: "
                "both ends, and the ground between them."
            )
        self.zone = np.array(names, dtype="U2")
        self.height: Floats = np.array(self._values["height"])  # in the file's unit
        self.positions: Floats | None = None  # a row of latitudes over a row of longitudes
        if "lat" in self._values:
            self.positions = np.array([self._values["lat"], self._values["lon"]])

    def error(self, point: int, role: str | None, cause: str) -> ValueError:
        return self._table.error(Row(self._lines[point], []), self._columns.roles.get(role or ""), cause)

    def _take(self, row: Row, role: str) -> None:
        table, column = self._table, self._columns.roles[role]
        if role == "height":
            text = table.text(row, column)
            void = not text[-1:].isdigit() and fold(text) in _VOID_WORDS
            self._values[role].append(math.nan if void else table.number(row, column))
        elif role == "distance":
            self._values[role].append(table.number(row, column))
        else:
            try:
                parser = _PARSERS.get(role)
                self._values[role].append(
                    table.parse(row, column, parser) if parser else table.number(row, column)
                )
            except ValueError as error:
                if "distance" not in self._values:
                    raise
                self._values = {role: self._values[role] for role in ("distance", "height")}
                if role in _PARSERS:
                    self._doubt("{error} So the positions were not used.", error=str(error))

    def _doubt(self, wording: str, **figures: object) -> None:
        self.warnings.append(Assumption(wording, figures, True))

    def _plane(self) -> NDArray[np.complex128]:
        return np.array(list(map(complex, self._values["easting"], self._values["northing"])))

    def _plane_km(self) -> float | None:
        """The length by the eastings and northings, if they have a unit or are too large to be in km."""
        if "easting" not in self._values:
            return None
        plane = self._plane()
        unit_m = self._columns.plane_unit_m or (1 if np.abs(plane).max() > _ROUND_THE_EARTH_KM else 0)
        return float(abs(plane[-1] - plane[0]) * unit_m / 1000)

    def distance_km(self, stated_km: float | None) -> tuple[Floats, str | None]:
        """With the unit that had to be guessed, if any. `stated_km` is the length by the file's stations."""
        unit_m = self._columns.distance_unit_m
        if "distance" in self._values:
            return self._listed_km(unit_m, stated_km)
        if self.positions is not None:
            from_first, from_last = (
                great_circle_km(*self.positions[:, end], *self.positions) for end in (0, -1)
            )
            return self._along_km(from_first, from_last), None
        plane = self._plane() * (unit_m or 1) / 1000
        along_km = self._along_km(np.abs(plane - plane[0]), np.abs(plane - plane[-1]))
        if unit_m is None:
            self._refuse_implausible(along_km, "m")
        return along_km, None if unit_m else "m"

    def _listed_km(self, unit_m: float | None, stated_km: float | None) -> tuple[Floats, str | None]:
        listed = np.array(self._values["distance"])
        if (back := np.diff(listed) <= 0).any():
            at = int(back.argmax()) + 1
            raise self.error(
                at, "distance", f"distances must rise, but {listed[at]:.12g} follows {listed[at - 1]:.12g}"
            )
        if self.positions is not None:
            stated_km = float(great_circle_km(*self.positions[:, 0], *self.positions[:, -1]))
        length = float(listed[-1] - listed[0])
        if unit_m is None and (known_km := stated_km or self._plane_km()):  # the positions tell the unit
            unit_m = next((size for size in _UNITS_M if same_length(length * size / 1000, known_km)), None)
        distance_km = listed if unit_m in (None, 1000) else listed * unit_m / 1000
        if unit_m is None:
            self._refuse_implausible(distance_km, "km")
        length_km = float(distance_km[-1] - distance_km[0])
        if stated_km is not None and not (stated_km and same_length(length_km, stated_km)):
            self.positions = None
            self._doubt(
                "The profile was taken as it stands, {length_km:.1f} km long, although the stations in the "
                "file are {stated_km:.1f} km apart.",
                length_km=length_km,
                stated_km=stated_km,
            )
        elif (
            stated_km is None
            and not self._columns.confirmed
            and length_km > _LONG_KM
            and np.median(np.diff(distance_km)) > _COARSEST_KM
        ):
            self._doubt(
                "The profile was taken as it stands, {length_km:,.0f} km long in {steps:,} steps. "
                "If its distances are metres, correct its header.",
                length_km=length_km,
                steps=listed.size - 1,
            )
        return distance_km, None if unit_m else "km"

    def _along_km(self, from_first_km: Floats, from_last_km: Floats) -> Floats:
        """Each point's distance from the first, once they are known to lie in order along one line."""
        if (back := np.diff(from_first_km) <= 0).any():
            raise self.error(
                int(back.argmax()) + 1, None, "this point is no further from the first than the one before it"
            )
        length_km = float(from_first_km[-1])
        longer = from_first_km + from_last_km - length_km
        # To first order, a point at c from the line adds c² (1/a + 1/b) / 2 to the way.
        aside_km = np.sqrt(np.maximum(2 * longer * from_first_km * from_last_km / length_km, 0)).max()
        if aside_km > _STRAY_SHARE * length_km + _STRAY_KM:
            self._doubt(
                "The points stray about {aside_km:,.1f} km from the straight path between the ends, "
                "but were taken to lie on it.",
                aside_km=aside_km,
            )
        return from_first_km

    def _refuse_implausible(self, distance_km: Floats, unit: str) -> None:
        length_km, steps_km = distance_km[-1] - distance_km[0], np.diff(distance_km)
        step_km, rises_m = np.median(steps_km), np.nan_to_num(np.abs(np.diff(self.height)))
        rises_m *= self._columns.height_unit_m or 1
        if length_km > _LONGEST_GUESS_KM or (length_km > _LONG_KM and length_km * step_km > _COARSE_KM2):
            sign = f"it would be {length_km:,.0f} km long, in steps of {step_km:,.3g} km"
        elif steps_km.size >= _ENOUGH_FOR_A_SLOPE and np.median(rises_m / steps_km) > 1000:
            sign = "most of its ground would be steeper than 45°"
        else:
            return
        raise ValueError(
            f"{self._table.name} states no unit of distance, and in {unit} {sign}. "
            "Give --distance-unit, or a header such as distance_m,height_m."
        )
