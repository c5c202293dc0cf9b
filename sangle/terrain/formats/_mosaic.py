"""Raster files, in any coordinate systems, as one surface."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from sangle.terrain._grid import EVERY, Box, Floats, GridCache, Indices, Mend, Piece, bilinear
from sangle.terrain.formats._gdal import GEOTIFF, Entry, NotHeights
from sangle.terrain.formats._heights import Heights


class Mosaic:
    """Where files overlap, an earlier path of the user's comes first, then GeoTIFF, then the finer grid.

    The files are opened when they are first needed. `alone` are the paths that hold no other kind of terrain.
    """

    def __init__(self, files: list[tuple[int, Entry]], alone: set[int], cache: GridCache) -> None:
        self._entries, self._alone, self._cache = files, alone, cache
        self.passed_over: list[str] = []

    @cached_property
    def sources(self) -> Sequence[Heights]:
        files, refusals = [], []
        for rank, entry in self._entries:
            try:
                files.append(Heights(entry, rank, self._cache))
            except NotHeights as refusal:
                refusals.append((rank, str(refusal)))
        useless = self._alone - {file.rank for file in files}
        for rank, reason in refusals:
            if rank in useless:
                raise ValueError(reason)
        self.passed_over = [reason for _, reason in refusals]
        return sorted(files, key=lambda file: (file.rank, file.driver != GEOTIFF, round(file.spacing_m, 3)))

    def sample(
        self, latitude_deg: Floats, longitude_deg: Floats, mend: Mend | None = None, box: Box | None = None
    ) -> Iterator[Piece]:
        return self._sample(latitude_deg, longitude_deg, mend, across_seams=True)

    def file_names(self, latitude_deg: Floats, longitude_deg: Floats) -> set[str]:
        return set()

    def _sample(
        self, latitude_deg: Floats, longitude_deg: Floats, mend: Mend | None, *, across_seams: bool
    ) -> Iterator[Piece]:
        wanted = np.ones(latitude_deg.size, dtype=bool)
        for file, x, y in self._files_near(latitude_deg, longitude_deg):
            row, column = file.index(x, y)
            inside = wanted & file.covers(row, column)
            if inside.any():
                points = EVERY if inside.all() else np.flatnonzero(inside)
                row, column = row[points], column[points]
                values, left = file.quickly(row, column)
                if left.size:
                    read = partial(self._pixels_across_seams, file) if across_seams else file.pixels
                    values[left] = bilinear(row[left], column[left], read, mend)
                wanted[points] = np.isnan(values)
                yield Piece(file, points, values, left)
                if not wanted.any():
                    return

    def _files_near(
        self, latitude_deg: Floats, longitude_deg: Floats
    ) -> Iterator[tuple[Heights, Floats, Floats]]:
        """The files whose bounds meet those of the points, with the points in each one's coordinates."""
        converted = {}
        for file in self.sources:
            system = file.system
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

    def _pixels_across_seams(self, file: Heights, rows: Indices, columns: Indices) -> Floats:
        """A pixel past the file's edge, or void in it, takes another file's height at its centre."""
        heights_m = file.pixels(rows, columns)
        outside = (rows < 0) | (rows >= file.rows) | (columns < 0) | (columns >= file.columns)
        lacking = np.flatnonzero(outside | np.isnan(heights_m) if len(self.sources) > 1 else outside)
        if lacking.size:
            x, y = file.place(rows[lacking].astype(float), columns[lacking].astype(float))
            longitude_deg, latitude_deg = file.system.convert(x, y, "INVERSE")
            for piece in self._sample(latitude_deg, longitude_deg, None, across_seams=False):
                if file.doubt or not piece.source.doubt:  # a doubtful file must answer in its own name
                    heights_m[lacking[piece.points]] = piece.values
        return heights_m
