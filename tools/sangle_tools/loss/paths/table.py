"""A table of paths for `sangle loss --paths`. A row names a profile file, or gives the two stations."""

import difflib
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from operator import itemgetter
from pathlib import Path

from sangle_tools.loss.degrees import latitude, longitude
from sangle_tools.loss.paths.columns import ENDS, PathColumns, is_header
from sangle_tools.loss.request import (
    ABOVE_SEA,
    DEFAULTS,
    WAYS,
    FromFile,
    FromTerrain,
    Request,
)
from sangle_tools.support.inputs import will_read
from sangle_tools.tables.cells.coordinates import parse_latitude
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.reader import ReadOptions, Row, Table, open_table

_OTHER_WAY = ABOVE_SEA | {above_sea: mast for mast, above_sea in ABOVE_SEA.items()}


def count_rows(path: Path, options: ReadOptions) -> int | None:
    """None for a pipe, which can be read only once."""
    if str(path) == "-" or not path.is_file():
        return None
    with open_table(path, is_header=is_header, options=options) as table:
        return sum(1 for _ in table.records())


class Routes:
    """Where each row's ground comes from."""

    def __init__(
        self,
        table: Table,
        columns: PathColumns,
        *,
        folder: Path,
        latitude_deg: float | None,
    ) -> None:
        self._table, self._folder, self._latitude_deg = table, folder, latitude_deg
        self._profile, self._latitude = columns.index.get("profile"), columns.index.get("lat")
        self._ends = [columns.index[key] for key in ENDS if key in columns.index]
        self._end_cells = itemgetter(*self._ends or [0])

    def _filled(self, row: Row, column: int | None) -> bool:
        return column is not None and bool(self._table.text(row, column))

    def of(self, row: Row) -> FromFile | FromTerrain:
        table = self._table
        if self._profile is None and table.source.text and len(row.cells) == table.width:
            with suppress(ValueError):  # the quick way, for text; a bad row is read again to name its place
                tx_lat, tx_lon, rx_lat, rx_lon = self._end_cells(row.cells)
                return FromTerrain(
                    (latitude(tx_lat), longitude(tx_lon)), (latitude(rx_lat), longitude(rx_lon))
                )
        has_ends = any(self._filled(row, column) for column in self._ends)
        if self._profile is not None and self._filled(row, self._profile):
            if has_ends:
                raise table.error(row, None, "it has both a profile and coordinates. Keep one of them")
            latitude_deg = self._latitude_deg
            if self._latitude is not None and self._filled(row, self._latitude):
                latitude_deg = table.parse(row, self._latitude, parse_latitude)
            return FromFile(table.parse(row, self._profile, self._file), latitude_deg)
        if not has_ends:
            raise table.error(row, None, "it has neither a profile nor coordinates")
        parsers = (latitude, longitude) * 2
        ends = [table.parse(row, column, parser) for column, parser in zip(self._ends, parsers, strict=True)]
        return FromTerrain((ends[0], ends[1]), (ends[2], ends[3]))

    def named_profile(self, row: Row) -> Path | None:
        """Also of a row that cannot be read."""
        if self._profile is None or self._profile >= len(row.cells):
            return None
        return self._path(row.cells[self._profile])

    def _path(self, cell: str) -> Path:
        """A file named from the table's folder, with either kind of slash."""
        return self._folder / cell.strip().replace("\\", "/")

    def _file(self, cell: str) -> Path:
        path = self._path(cell)
        if not os.path.isfile(path):
            raise ValueError(f"there is no file {quoted(str(path))}")
        return path.absolute() if str(path) == "-" else path


class PathTable:
    """`flags` are the settings on the command line, which stand in for absent columns and empty cells."""

    def __init__(
        self,
        table: Table,
        *,
        folder: Path,
        flags: Mapping[str, float],
        latitude_deg: float | None,
    ) -> None:
        self._table, self._flags, self._found = table, flags, PathColumns(table)
        self._routes = Routes(table, self._found, folder=folder, latitude_deg=latitude_deg)
        self.name, self.header = table.name, table.header or []
        self._columns = {way: self._found.index.get(way.name) for ways in WAYS for way in ways}
        self._fixed = DEFAULTS | dict(flags)
        self._varying: list[list[tuple[str, int]]] = []  # for each number, the columns that may hold it
        for ways in WAYS:
            if columns := [(way.name, column) for way in ways if (column := self._columns[way]) is not None]:
                self._varying.append(columns)
            elif not any(way.name in self._fixed for way in ways):
                raise ValueError(
                    f"{table.name} has no column {quoted(ways[0].name)}. Add one, or give {ways[0].flag} "
                    "for all rows."
                )

    @property
    def needs_terrain(self) -> bool:
        return "profile" not in self._found.index

    def warnings(self) -> Iterator[str]:
        """Flags and columns that the user may wrongly believe to be in use."""
        used = self._found.index.values()
        unused = {fold(name): name for index, name in enumerate(self.header) if index not in used}
        for setting, column in self._columns.items():
            if column is not None and (
                given := {setting.name, _OTHER_WAY.get(setting.name, "")} & self._flags.keys()
            ):
                flag = "--" + given.pop().replace("_", "-")
                yield f"{flag} only fills the empty cells of {self._table.label(column)}."
            elif column is None and setting.name not in ABOVE_SEA.values():
                wanted = fold(setting.name)
                alike = difflib.get_close_matches(wanted, unused, n=1, cutoff=0.8)
                stems = [name for name in unused if name.split()[:1] == wanted.split()[:1] != [name[:2]]]
                symbols = [
                    name for name in unused if name == "p" and setting.name == "time_percent"
                ]  # or a power
                for name in (alike or stems or symbols)[:1]:
                    yield f"Column {quoted(unused[name])} is not used. Should it be {setting.name}?"

    def __iter__(self) -> Iterator[tuple[Row, Request | str]]:
        """Each row with its request, or with the reason why it makes none."""
        for row in self._table:
            if profile := self._routes.named_profile(row):
                will_read(profile)  # a worker may be the one to open it
            try:
                yield row, Request(self._routes.of(row), self._settings(row))
            except ValueError as error:
                yield row, str(error)

    def _settings(self, row: Row) -> dict[str, float]:
        settings = dict(self._fixed)
        for columns in self._varying:
            filled = [(name, column) for name, column in columns if self._table.text(row, column)]
            if len(filled) > 1:
                raise self._table.error(
                    row, None, f"it has both {filled[0][0]} and {filled[1][0]}. Keep one of them"
                )
            name, column = (filled or columns)[0]
            other = _OTHER_WAY.get(name, name)
            if filled or not (name in self._flags or other in self._flags):
                settings.pop(other, None)
                settings[name] = self._table.number(row, column) * self._found.scale.get(name, 1)
        return settings
