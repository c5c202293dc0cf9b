"""Profile files: heights by distance or by position, plain or in the layouts of ITU-R Study Group 3."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sangle import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M
from sangle.terrain import GreatCircle, Notes, TerrainProfile, Zones, bridge_voids, inland_note
from sangle_tools.loss.profile.bank import point_rows, starts_at_receiver, stated_path, take_p2001_preamble
from sangle_tools.loss.profile.columns import ProfileColumns, Stated, find_columns, is_header
from sangle_tools.loss.profile.points import FilePoints, Floats, same_length
from sangle_tools.loss.profile.zones import DATA_BANK_CODES, ZoneColumns
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table

MAX_POINTS = 1_000_000
# The data bank's measurements follow its profile.
_ROWS_BESIDE_POINTS = 10_000
_LOWEST_SEA_M = -35  # the Caspian lies a little above this


def _too_many(name: str) -> ValueError:
    return ValueError(f"{name} has more than the limit of {MAX_POINTS:,} points.")


def _refuse_long_file(path: Path, options: ReadOptions | None) -> None:
    """Counting rows is much quicker than reading their numbers."""
    if path.is_file() and path.stat().st_size > 4 * MAX_POINTS:
        with open_table(path, is_header=is_header, options=options) as table:
            marked = take_p2001_preamble(table) or any(
                row.cells[0].lstrip().startswith("{") for row in table.sample[:1]
            )
            if next(islice(table.records(), MAX_POINTS + (_ROWS_BESIDE_POINTS if marked else 0), None), None):
                raise _too_many(table.name)


def _limited(table: Table, rows: Iterable[Row]) -> Iterator[Row]:
    for count, row in enumerate(rows):
        if count == MAX_POINTS:
            raise _too_many(table.name)
        yield row


def _zone_columns(table: Table, columns: ProfileColumns, stated: Stated, *, is_p2001: bool) -> ZoneColumns:
    if stated.columns:
        return ZoneColumns(table, {k: {} for k, role in enumerate(stated.columns) if role == "zone"})
    if is_p2001:
        return ZoneColumns(table, {2: DATA_BANK_CODES})
    return ZoneColumns(table, {} if table.header is None and "lat" in columns.roles else None)


def _guesses(columns: ProfileColumns, distance_unit: str | None) -> Iterator[str]:
    for guess in columns.guesses:
        yield f"For lack of names in the file, {guess}. --profile-columns settles it."
    units = [f"distances were taken as {distance_unit}"] if distance_unit else []
    if columns.height_unit_m is None:
        units.append("heights were taken as m")
    if units:
        yield f"For lack of units in the file, {' and '.join(units)}."


class _Account:
    def __init__(self, name: str) -> None:
        self.assumptions: list[str] = []
        self.warnings: list[str] = []
        self.files = [name]

    def add(self, notes: Notes) -> None:
        self.assumptions += notes.assumptions
        self.warnings += notes.warnings
        self.files += notes.files

    def warn(self, *sentences: str) -> None:
        self.add(Notes(sentences, sentences, ()))


def _whole_heights(
    points: FilePoints, distance_km: Floats, height_m: Floats, account: _Account, *, fill_voids: bool
) -> Floats:
    if (bad := (height_m < LOWEST_HEIGHT_M) | (height_m > HIGHEST_HEIGHT_M)).any():
        limits = f"{LOWEST_HEIGHT_M:g} m to {HIGHEST_HEIGHT_M:,g} m"
        raise points.error(
            int(bad.argmax()), "height", f"{height_m[bad][0]:,g} m is outside the limits of {limits}"
        )
    if not (void := np.isnan(height_m)).any():
        return height_m
    if not fill_voids:
        cause = "the height is void, and a void may hide a ridge. Give it, or use --fill-voids to bridge it"
        raise points.error(int(void.argmax()), "height", cause)
    if void.all():
        raise ValueError(
            f"Every height in {account.files[0]} is void, so there is nothing to fill the voids from."
        )
    height_m, note = bridge_voids(distance_km, height_m)
    account.assumptions.append(note)
    return height_m


def _ground(
    points: FilePoints, distance_km: Floats, zones: Zones, account: _Account, *, fill_voids: bool
) -> tuple[Floats, NDArray[np.str_]]:
    """The heights with no void, and a zone for every point, in the file's order."""
    if points.positions is None:
        height_m = _whole_heights(points, distance_km, points.height_m, account, fill_voids=fill_voids)
        if (unknown := points.zone == "").any():
            note = inland_note(unknown, height_m)
            if zones.raster:
                account.warn(f"{note} The file has no positions by which to look them up in {zones.raster}.")
            else:
                account.assumptions.append(note)
        zone = np.where(unknown, "A2", points.zone)
    else:
        along = {
            "distance_km": distance_km,
            "latitude_deg": points.positions[0],
            "longitude_deg": points.positions[1],
        }
        height_m, notes = zones.level_sea(height_m=points.height_m, **along)
        account.add(notes)
        height_m = _whole_heights(points, distance_km, height_m, account, fill_voids=fill_voids)
        zone, notes = zones.classify(height_m=height_m, zone=points.zone, **along)
        account.add(notes)
    if (lowest_m := height_m.min()) < _LOWEST_SEA_M:
        account.warn(
            f"The profile goes down to {lowest_m:.0f} m, which was taken as the surface, not the sea floor."
        )
    return height_m, zone


def read_profile(
    path: str | Path,
    fill_voids: bool = False,
    *,
    options: ReadOptions | None = None,
    zones: Zones | None = None,
    distance_unit: str | None = None,
    height_unit: str | None = None,
    columns: Sequence[str] = (),
) -> TerrainProfile:
    """The profile in a file, from the transmitter, with its points as they stand.

    Where the file has positions, the zones that it does not state come from `zones` or the land mask.
    `distance_unit` ("km", "m", "mi" or "ft"), `height_unit` ("m" or "ft") and `columns` (such as
    `["lon", "lat", "height"]`) say what the file does not. Any guess is among the result's `warnings`.
    """
    stated = Stated(distance_unit, height_unit, tuple(columns))
    _refuse_long_file(Path(path), options)
    with open_table(path, is_header=is_header, options=options) as table:
        is_p2001 = take_p2001_preamble(table)
        circle, backwards = stated_path(table), starts_at_receiver(table)
        found = find_columns(table, stated, standard=is_p2001)
        zone_columns = _zone_columns(table, found, stated, is_p2001=is_p2001)
        points = FilePoints(table, _limited(table, point_rows(table)), found, zone_columns)

    account = _Account(table.name)
    distance_km, guessed_unit = points.distance_km(circle.length_km if circle else None)
    account.warn(*_guesses(found, guessed_unit), *points.warnings)
    if distance_km[0] != 0:
        account.assumptions.append(
            f"Distances in the file start at {distance_km[0]:g} km, and were counted from there."
        )
        distance_km = distance_km - distance_km[0]
    length_km = float(distance_km[-1])
    if points.positions is not None:
        circle = circle or GreatCircle(*map(tuple, points.positions.T[[0, -1]]))
    elif circle and same_length(length_km, circle.length_km):
        points.positions = np.array(
            circle.at(1 - distance_km / length_km if backwards else distance_km / length_km)
        )
    height_m, zone = _ground(points, distance_km, zones or Zones(), account, fill_voids=fill_voids)
    if backwards:
        distance_km, height_m, zone = length_km - distance_km[::-1], height_m[::-1].copy(), zone[::-1].copy()
        account.assumptions.append("The file starts at the receiver, so it was read from its end.")
    step_km = length_km / (distance_km.size - 1)
    return TerrainProfile(
        distance_km=distance_km,
        height_m=height_m,
        zone=zone,
        latitude_deg=circle.mid_latitude_deg if circle else None,
        # Distances are often rounded in the file.
        step_km=step_km if np.abs(np.diff(distance_km) - step_km).max() <= 0.01 * step_km else None,
        assumptions=tuple(account.assumptions),
        warnings=tuple(account.warnings),
        files=tuple(account.files),
    )
