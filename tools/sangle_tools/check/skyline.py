"""Skyline files: true azimuth and apparent elevation."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from sangle import Skyline
from sangle_tools.tables.cells.numbers import NO_THOUSANDS
from sangle_tools.tables.columns.chooser import Role, choose
from sangle_tools.tables.columns.description import describe
from sangle_tools.tables.columns.sole import check_unnamed, header_error, sole_column, unit_size
from sangle_tools.tables.columns.vocabulary import UNITS, Vocabulary
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table

_MAX_POINTS = 100_000
_WORDS = Vocabulary(other_things="id")
_UNITS = ("deg", "gon", "rad", "mrad")
_SEEN = "angle ground site antenna level horizon skyline height altitude"
_AZIMUTH = Role("azimuth_deg", "true azimuth", [f"azimuth [{_SEEN}]"], (*_UNITS, "other"))
_ELEVATION = Role(
    "elevation_deg",
    "angle of elevation",
    [f"elevation [{_SEEN}]", f"site|horizon|skyline|height|altitude [{_SEEN}]"],
    (*_UNITS, "%", "other"),
)

Located = tuple[int, float | None]  # a column, and the size of its unit if the header states one


def _is_header(cells: Sequence[str]) -> bool:
    return bool(choose([(_AZIMUTH, _ELEVATION)], describe(cells, _WORDS)))


def _locate(table: Table) -> Iterator[Located]:
    if table.header is None:
        check_unnamed(table, _AZIMUTH, _ELEVATION)
        yield from ((0, None), (1, None))
        return
    columns = describe(table, _WORDS)
    for role in (_AZIMUTH, _ELEVATION):
        if (column := sole_column(table, role, columns)) is None:
            raise header_error(table, None, f"no column could be the {role.title}. Name one {role.key}")
        yield column.index, unit_size(table, column, role.title, [*role.units][:-1])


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
        azimuth, elevation = _locate(table)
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
