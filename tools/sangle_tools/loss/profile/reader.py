"""Profile files: heights by distance or by position, plain or in the layouts of ITU-R Study Group 3."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from sangle.terrain import Assumption, TerrainProfile, Zones
from sangle.terrain.internal import HeightError
from sangle_tools.loss.profile.bank import point_rows, starts_at_receiver, stated_path, take_p2001_preamble
from sangle_tools.loss.profile.columns import ProfileColumns, Stated, find_columns, is_header
from sangle_tools.loss.profile.points import FilePoints, same_length
from sangle_tools.loss.profile.zones import DATA_BANK_CODES, ZoneColumns
from sangle_tools.station.terrain import with_flags
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table

MAX_POINTS = 1_000_000
# The data bank's measurements follow its profile.
_ROWS_BESIDE_POINTS = 10_000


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


def _guesses(columns: ProfileColumns, distance_unit: str | None) -> Iterator[Assumption]:
    for guess in columns.guesses:
        wording = "The names in the file leave it open, so {guess}. --profile-columns settles it."
        yield Assumption(wording, {"guess": guess}, True)
    units = [f"distances were taken as {distance_unit}"] if distance_unit else []
    if columns.height_unit_m is None:
        units.append("heights were taken as m")
    if units:
        yield Assumption(f"For lack of units in the file, {' and '.join(units)}.", {}, True)


def _direction(path: Path, stated: bool | None, *, from_receiver: bool) -> list[Assumption]:
    if from_receiver and stated is False:
        raise ValueError(f"{path} says that it starts at the transmitter. Leave out --from-receiver.")
    if from_receiver or stated:
        return [Assumption("The file starts at the receiver, so it was read from its end.", {}, False)]
    if path.suffix.lower() == ".gp" and stated is None:
        wording = (
            "The file was taken to start at the transmitter, but SPLAT! starts its .gp files at the "
            "receiver. --from-receiver turns it round."
        )
        return [Assumption(wording, {}, True)]
    return []


def read_profile(
    path: str | Path,
    fill_voids: bool = False,
    *,
    options: ReadOptions | None = None,
    zones: Zones | None = None,
    distance_unit: str | None = None,
    height_unit: str | None = None,
    columns: Sequence[str] = (),
    from_receiver: bool = False,
) -> TerrainProfile:
    """The profile in a file, from the transmitter, with its points as they stand.

    Where the file has positions, the zones that it does not state come from `zones` or the land mask.
    `distance_unit` ("km", "m", "mi" or "ft"), `height_unit` ("m" or "ft") and `columns` (such as
    `["lon", "lat", "height"]`) say what the file does not, and `from_receiver` that it starts at that end.
    Any guess is among the result's `warnings`.
    """
    stated = Stated(distance_unit, height_unit, tuple(columns))
    _refuse_long_file(Path(path), options)
    with open_table(path, is_header=is_header, options=options) as table:
        is_p2001 = take_p2001_preamble(table)
        circle, stated_end = stated_path(table), starts_at_receiver(table)
        found = find_columns(table, stated, standard=is_p2001)
        zone_columns = _zone_columns(table, found, stated, is_p2001=is_p2001)
        points = FilePoints(table, _limited(table, point_rows(table)), found, zone_columns)

    backwards = from_receiver or stated_end
    distance_km, guessed_unit = points.distance_km(circle.length_km if circle else None)
    notes = [*_guesses(found, guessed_unit), *points.warnings]
    if distance_km[0] != 0:
        wording = "Distances in the file start at {start_km:g} km, and were counted from there."
        notes.append(Assumption(wording, {"start_km": float(distance_km[0])}, False))
        distance_km = distance_km - distance_km[0]
    length_km, positions = float(distance_km[-1]), points.positions
    if positions is None and circle and same_length(length_km, circle.length_km):
        positions = np.array(circle.at(1 - distance_km / length_km if backwards else distance_km / length_km))
    try:
        profile = (zones or Zones()).finish(
            distance_km=distance_km,
            height=points.height,
            height_unit_m=found.height_unit_m or 1,
            latitude_deg=None if positions is None else positions[0],
            longitude_deg=None if positions is None else positions[1],
            zone=points.zone,
            fill_voids=fill_voids,
        )
    except HeightError as error:
        if fill_voids and np.isnan(points.height).all():
            raise ValueError(
                f"Every height in {table.name} is void, so there is nothing to fill from."
            ) from None
        raise points.error(error.point, "height", with_flags(error)) from None
    if backwards:
        profile = replace(
            profile,
            distance_km=length_km - distance_km[::-1],
            height_m=profile.height_m[::-1].copy(),
            zone=profile.zone[::-1].copy(),
        )
    notes += [*profile.assumptions, *_direction(Path(path), stated_end, from_receiver=from_receiver)]
    unit = "metres" if found.height_unit_m in (None, 1) else "feet"
    return replace(
        profile,
        latitude_deg=circle.mid_latitude_deg if circle else profile.latitude_deg,
        assumptions=tuple(notes),
        warnings=tuple(note for note in notes if note.is_doubt),
        files=(table.name, *profile.files),
        heights=f"The file's {table.label(found.roles['height'])}, in {unit}, taken as above sea level.",
    )
