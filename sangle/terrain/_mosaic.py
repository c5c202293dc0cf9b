"""GeoTIFF files, in any coordinate systems, as one surface."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from sangle.terrain._geotiff import GeoTiff
from sangle.terrain._grid import ON_LINE_CELLS, Floats, GridCache, Indices, Piece, bilinear

_METRES_PER_RADIAN = 6_371_000


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ fetches datum grids if the user's settings allow it."""
    from pyproj import network

    allowed = network.is_network_enabled()  # type: ignore[attr-defined]
    if allowed:
        network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        if allowed:
            network.set_network_enabled(True)  # type: ignore[attr-defined]


class _System:
    """A coordinate system, to and from WGS 84."""

    def __init__(self, file: GeoTiff) -> None:
        from pyproj import CRS, Transformer
        from pyproj.exceptions import ProjError

        try:
            with _offline():
                crs = CRS.from_wkt(file.crs_wkt).to_2d()
                self._transformer = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
        except ProjError as error:
            raise ValueError(
                f"The coordinate system of {file.path} cannot be related to latitude and longitude."
            ) from error
        unit = crs.axis_info[0].unit_conversion_factor
        self.full_turn = round(2 * math.pi / unit, 6) if crs.is_geographic else None
        self.unit_m = unit * _METRES_PER_RADIAN if crs.is_geographic else unit

    def convert(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        """From longitude and latitude (FORWARD) or back to them (INVERSE); NaN where that has no answer."""
        with _offline():
            # pyproj takes an array of one element for a scalar, so there is always one more.
            x, y = self._transformer.transform(np.append(x, x[0]), np.append(y, y[0]), direction=direction)
        valid = np.isfinite(x) & np.isfinite(y)
        return np.where(valid, x, np.nan)[:-1], np.where(valid, y, np.nan)[:-1]


_Reader = Callable[[GeoTiff, Indices, Indices], Floats]


class Mosaic:
    """Where files overlap, an earlier batch comes first, and within a batch the finer grid."""

    label = "GeoTIFF"

    def __init__(self, batches: list[list[Path]], cache: GridCache) -> None:
        self._batches = batches
        self._cache = cache
        self._systems: dict[str, _System] = {}

    @cached_property
    def _files(self) -> list[GeoTiff]:
        files = []
        for batch in self._batches:
            opened = [GeoTiff(path, self._cache) for path in batch]
            for file in opened:
                if file.crs_wkt not in self._systems:
                    self._systems[file.crs_wkt] = _System(file)
            files += sorted(opened, key=lambda f: round(f.pixel_size * self._systems[f.crs_wkt].unit_m, 3))
        return files

    def sample(self, latitude_deg: Floats, longitude_deg: Floats) -> Iterator[Piece]:
        return self._sample(latitude_deg, longitude_deg, self._pixels_across_seams)

    def file_names(self, latitude_deg: Floats, longitude_deg: Floats) -> set[str]:
        return set()

    def _sample(self, latitude_deg: Floats, longitude_deg: Floats, read: _Reader) -> Iterator[Piece]:
        wanted = np.ones(latitude_deg.size, dtype=bool)
        for file, x, y in self._files_near(latitude_deg, longitude_deg):
            row, column = file.index(x, y)
            inside = np.abs(row - (file.rows - 1) / 2) <= file.rows / 2 + ON_LINE_CELLS
            inside &= np.abs(column - (file.columns - 1) / 2) <= file.columns / 2 + ON_LINE_CELLS
            points = np.flatnonzero(wanted & inside)
            if points.size:
                values = bilinear(row[points], column[points], partial(read, file))
                wanted[points] = np.isnan(values)
                yield Piece(file.path, points, values, self._caveat(file))
                if not wanted.any():
                    return

    def _files_near(
        self, latitude_deg: Floats, longitude_deg: Floats
    ) -> Iterator[tuple[GeoTiff, Floats, Floats]]:
        """The files whose bounds meet those of the points, with the points in each one's coordinates."""
        converted = {}
        for file in self._files:
            system = self._systems[file.crs_wkt]
            if system not in converted:
                x, y = system.convert(longitude_deg, latitude_deg, "FORWARD")
                spans = [float(end.reduce(axis)) for axis in (x, y) for end in (np.fmin, np.fmax)]
                converted[system] = x, y, spans
            x, y, (least_x, most_x, least_y, most_y) = converted[system]
            left, right, bottom, top = file.bounds
            margin = file.pixel_size
            if not (least_y <= top + margin and most_y >= bottom - margin):
                continue
            # A file may count longitude from 0° to 360°, or run on past the antimeridian.
            for shift in (0, system.full_turn, -system.full_turn) if system.full_turn else (0,):
                if least_x + shift <= right + margin and most_x + shift >= left - margin:
                    yield file, x + shift, y

    def _pixels_across_seams(self, file: GeoTiff, rows: Indices, columns: Indices) -> Floats:
        """A pixel past the file's edge, or void in it, takes another file's height at its centre."""
        heights_m = file.heights_m(rows, columns)
        outside = (rows < 0) | (rows >= file.rows) | (columns < 0) | (columns >= file.columns)
        lacking = np.flatnonzero(outside | np.isnan(heights_m))
        if lacking.size:
            x, y = file.place(rows[lacking].astype(float), columns[lacking].astype(float))
            longitude_deg, latitude_deg = self._systems[file.crs_wkt].convert(x, y, "INVERSE")
            for piece in self._sample(latitude_deg, longitude_deg, GeoTiff.heights_m):
                heights_m[lacking[piece.points]] = piece.values
        return heights_m

    def _caveat(self, file: GeoTiff) -> str:
        system = self._systems[file.crs_wkt]
        if not file.stated_unit and system.full_turn is None and system.unit_m != 1:
            return f"{file.path.name} has a grid in other units, but its heights were taken as metres."
        return ""
