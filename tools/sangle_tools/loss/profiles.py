"""Profile files: distance, height and optional zone, plain or in the layouts of ITU-R Study Group 3."""

import math
from array import array
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sangle import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M
from sangle.terrain import TerrainProfile, bridge_voids, inland_note
from sangle_tools.loss.profile_bank import point_rows, starts_at_receiver, stated_path
from sangle_tools.loss.profile_zones import ZoneColumns
from sangle_tools.tables.names import fold, quoted
from sangle_tools.tables.quantities import Quantity, find_pair, is_header_of
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table

MAX_POINTS = 1_000_000
# Past this, distances with no stated unit are more likely to be metres than kilometres.
_LONGEST_WITHOUT_UNIT_KM = 2000
_VOID_NUMBERS = (-32768, -32767, -9999)
_VOID_WORDS = ("", "nan", "na", "n a", "null", "none", "void", "nodata", "no data", "vide")
# The data bank's measurements follow its profile.
_ROWS_BESIDE_POINTS = 10_000

_DISTANCE = Quantity(
    name="distance",
    usual_header="distance_km",
    keywords="d distance",
    weak_keywords="range pk km x",
    other_things="coast cote step pas partielle",
    units="km, m, mi, ft",
)
_HEIGHT = Quantity(
    name="height",
    usual_header="height_m",
    keywords="h z height altitude elevation",
    weak_keywords="cote ground",
    other_things="cover clutter sursol couvert vegetation tree trees building buildings antenna mast "
    "fresnel ray bulge curvature zone code type",
    units="m, ft",
)


def _is_header(cells: Sequence[str]) -> bool:
    return is_header_of(cells, _DISTANCE, _HEIGHT)


def _too_many(name: str) -> ValueError:
    return ValueError(f"{name} has more than the limit of {MAX_POINTS:,} points.")


def _refuse_long_file(path: Path, options: ReadOptions | None) -> None:
    """Counting rows is much quicker than reading their numbers."""
    if path.is_file() and path.stat().st_size > 4 * MAX_POINTS:
        with open_table(path, is_header=_is_header, options=options) as table:
            marked = any(row.cells[0].lstrip().startswith("{") for row in table.sample[:1])
            if next(islice(table.records(), MAX_POINTS + (_ROWS_BESIDE_POINTS if marked else 0), None), None):
                raise _too_many(table.name)


def _height_m(table: Table, row: Row, column: int, unit_m: float, *, fill_voids: bool) -> float:
    """NaN for a void that may be filled."""
    text = table.text(row, column)
    value = math.nan if not text[-1:].isdigit() and fold(text) in _VOID_WORDS else table.number(row, column)
    if math.isnan(value) or value in _VOID_NUMBERS:
        if fill_voids:
            return math.nan
        raise table.error(
            row,
            column,
            f"the height is void ({quoted(text) if text else 'empty'}), and a void may hide a ridge. "
            "Give the height, or use --fill-voids to bridge it",
        )
    if not LOWEST_HEIGHT_M <= value * unit_m <= HIGHEST_HEIGHT_M:
        raise table.error(
            row,
            column,
            f"{value * unit_m:,g} m is outside the limits of "
            f"{LOWEST_HEIGHT_M:g} m to {HIGHEST_HEIGHT_M:,g} m",
        )
    return value * unit_m


def _points(
    table: Table, *, fill_voids: bool
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.str_], list[str]]:
    """Distances in km, heights in m and zones as the file has them, and what was assumed of the units."""
    (distance, distance_unit_m), (height, height_unit_m) = find_pair(table, _DISTANCE, _HEIGHT)
    zone_columns = ZoneColumns(table)
    distances, heights_m, zones = array("d"), array("d"), []
    for row in point_rows(table):
        if len(distances) == MAX_POINTS:
            raise _too_many(table.name)
        value = table.number(row, distance)
        if distances and value <= distances[-1]:
            raise table.error(
                row, distance, f"distances must rise, but {value:.12g} follows {distances[-1]:.12g}"
            )
        distances.append(value)
        heights_m.append(_height_m(table, row, height, height_unit_m or 1, fill_voids=fill_voids))
        zones.append(zone_columns.read(row))
    if len(distances) < 3:
        raise ValueError(
            f"{table.name} has {len(distances)} of the 3 points that a profile needs at least: "
            "both ends, and the ground between them."
        )
    if distance_unit_m is None and distances[-1] - distances[0] > _LONGEST_WITHOUT_UNIT_KM:
        raise ValueError(
            f"{table.name} runs to a distance of {distances[-1]:,.0f} and states no unit. "
            "Give it the header distance_m,height_m or distance_km,height_m."
        )
    unstated = {"distances were taken as km": distance_unit_m, "heights were taken as m": height_unit_m}
    assumed = " and ".join(text for text, unit in unstated.items() if unit is None)
    distance_km = np.array(distances)
    if distance_unit_m not in (None, 1000):
        distance_km = distance_km * distance_unit_m / 1000
    notes = [f"For lack of units in the file, {assumed}."] if assumed else []
    return distance_km, np.array(heights_m), np.array(zones, dtype="U2"), notes


def read_profile(
    path: str | Path, fill_voids: bool = False, *, options: ReadOptions | None = None
) -> TerrainProfile:
    """The profile in a file, from the transmitter, with its points as they stand."""
    _refuse_long_file(Path(path), options)
    with open_table(path, is_header=_is_header, options=options) as table:
        circle, backwards = stated_path(table), starts_at_receiver(table)
        distance_km, height_m, zone, notes = _points(table, fill_voids=fill_voids)

    if distance_km[0] != 0:
        notes.append(f"Distances in the file start at {distance_km[0]:g} km, and were counted from there.")
        distance_km = distance_km - distance_km[0]
    length_km = float(distance_km[-1])
    if circle and abs(circle.length_km - length_km) > 0.05 * length_km + 0.1:
        notes.append(
            f"The profile was taken as it stands, {length_km:.1f} km long, although the stations in the "
            f"file are {circle.length_km:.1f} km apart."
        )
    if backwards:
        distance_km, height_m, zone = length_km - distance_km[::-1], height_m[::-1].copy(), zone[::-1].copy()
        notes.append("The file starts at the receiver, so it was read from its end.")
    unknown = zone == ""
    zone_notes = [inland_note(unknown, height_m)] if unknown.any() else []
    zone[unknown] = "A2"
    if np.isnan(height_m).all():
        raise ValueError(f"Every height in {table.name} is void, so there is nothing to fill the voids from.")
    if np.isnan(height_m).any():
        height_m, note = bridge_voids(distance_km, height_m)
        notes.append(note)
    step_km = length_km / (distance_km.size - 1)
    return TerrainProfile(
        distance_km=distance_km,
        height_m=height_m,
        zone=zone,
        latitude_deg=circle.mid_latitude_deg if circle else None,
        # Distances are often rounded in the file.
        step_km=step_km if np.abs(np.diff(distance_km) - step_km).max() <= 0.01 * step_km else None,
        assumptions=(*notes, *zone_notes),
        files=(table.name,),
    )
