"""Skyline files: true azimuth and apparent elevation."""

import math
from collections.abc import Sequence
from pathlib import Path

from sangle import Skyline
from sangle_tools.tables.cells.numbers import NO_THOUSANDS
from sangle_tools.tables.columns.quantities import Located, Quantity, find_pair, is_header_of
from sangle_tools.tables.columns.vocabulary import UNITS
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table

_MAX_POINTS = 100_000
_UNITS = "deg, gon, rad, mrad"
_AZIMUTH = Quantity(
    name="true azimuth",
    usual_header="azimuth_deg",
    keywords="azimuth",
    other_things="magnetic",
    units=_UNITS,
)
_ELEVATION = Quantity(
    name="angle of elevation",
    usual_header="elevation_deg",
    keywords="elevation",
    weak_keywords="site horizon skyline height altitude",
    other_things="azimuth distance name id m km ft",
    units=f"{_UNITS}, %",
)


def _is_header(cells: Sequence[str]) -> bool:
    return is_header_of(cells, _AZIMUTH, _ELEVATION)


def _angle_deg(table: Table, row: Row, found: Located, least_deg: float, most_deg: float) -> float:
    column, unit_deg = found
    if unit_deg == UNITS["percent"].size:
        return math.degrees(math.atan(table.number(row, column) / 100))
    style = table.number_style(column) if unit_deg == UNITS["mrad"].size else NO_THOUSANDS
    value_deg = table.parse(row, column, lambda cell: style.parse(cell.strip().rstrip("°º")))
    value_deg *= unit_deg or 1
    if not least_deg <= value_deg <= most_deg:
        raise table.error(row, column, f"{value_deg:g}° is not between {least_deg}° and {most_deg}°")
    return value_deg


def read_skyline(path: str | Path, *, options: ReadOptions | None = None) -> Skyline:
    """The skyline in a file, whose points `Skyline` joins."""
    azimuths_deg, elevations_deg = [], []
    with open_table(path, is_header=_is_header, options=options) as table:
        azimuth, elevation = find_pair(table, _AZIMUTH, _ELEVATION)
        for count, row in enumerate(table, start=1):
            if count > _MAX_POINTS:
                raise ValueError(f"{table.name} has more than the limit of {_MAX_POINTS:,} points.")
            if table.header is None and "".join(row.cells[2:]).strip():
                raise table.error(
                    row, None, "more than two columns, and no header that names azimuth_deg and elevation_deg"
                )
            azimuths_deg.append(_angle_deg(table, row, azimuth, 0, 360))
            elevations_deg.append(_angle_deg(table, row, elevation, -90, 90))
    if len(azimuths_deg) < 2:
        raise ValueError(
            f"{table.name} has {len(azimuths_deg)} of the 2 points that a skyline needs at least."
        )
    try:
        return Skyline(azimuth_deg=azimuths_deg, elevation_deg=elevations_deg)
    except ValueError as error:
        raise ValueError(f"{table.name}: {error}") from None
