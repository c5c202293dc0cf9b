"""A raster as terrain: whether it holds heights at all, and in what unit."""

import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sangle.terrain._grid import Box, Floats, Grid, GridCache, Indices, among, groups, quick_bilinear
from sangle.terrain.formats._gdal import LABELS, NotHeights
from sangle.terrain.formats._raster import Raster

# Files often use these for a void without saying so.
_USUAL_VOIDS = (-32768, -32767, -9999)
_METRES_PER_UNIT = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "international foot"), 0.3048),
    **dict.fromkeys(("us survey foot", "us survey feet", "us-ft", "ftus", "foot_us"), 1200 / 3937),
    **dict.fromkeys(("dm", "decimetre", "decimeter"), 0.1),
    **dict.fromkeys(("cm", "centimetre", "centimeter"), 0.01),
}
# The items of a header that say what a band holds, and what they may say.
_TELLING_TAGS = (
    *("datatype", "representationtype", "layer_type", "bandname", "long_name", "standard_name"),
    *("description", "title", "tifftag_imagedescription"),
)
_UNIT_TAGS = ("units", "unit", "unittype")
_HEIGHT_WORDS = re.compile(r"\b(elevations?|heights?|altitudes?|dem|dtm|dsm|mnt|terrain)\b")
_OTHER_WORDS = re.compile(
    r"\b(thematic|land ?cover|land ?use|clutter|class(es|ification)?|categor\w+|mask|quality|hillshade|"
    r"shaded relief|slope|aspect|amplitude|coherence|errors?|uncertainty|canopy|population|geoid)\b"
)
_MOST_CLASSES = 50
_FEWEST_PIXELS_FOR_CLASSES = 1000


def _other_content(dataset: Any, tags: dict[str, str], *, has_unit: bool) -> str:
    """What the header gives as a sign that the values are not heights."""
    said = [dataset.descriptions[0] or "", *(tags.get(name, "") for name in _TELLING_TAGS)]
    phrases = [re.sub(r"[\W_]+", " ", text.lower()) for text in said]
    kinds = [(bool(_HEIGHT_WORDS.search(phrase)), _OTHER_WORDS.search(phrase)) for phrase in phrases]
    # Some programs mark any grid of whole numbers as thematic, so a sign of heights counts for more.
    if has_unit or any(heights and not other for heights, other in kinds):
        return ""
    if words := [other[0] for heights, other in kinds if other and not heights]:
        return f"describes itself as {words[0]!r}"
    if int(dataset.tags(1, "IMAGE_STRUCTURE").get("NBITS", 8)) < 8:
        return "has fewer than 8 bits to a pixel"
    with suppress(ValueError):
        if dataset.colormap(1) and dataset.dtypes[0] == "uint8":
            return "has a table of colours"
    return ""


def _looks_like_classes(grid: Grid) -> bool:
    """Ground passes through the values between two heights. Codes jump from one to another."""
    values = np.unique(grid[~np.isnan(grid)])
    if 1 in values and np.isin(values, (0, 1, 255)).all():  # a mask
        return True
    if not 3 <= values.size <= _MOST_CLASSES or grid.size < _FEWEST_PIXELS_FOR_CLASSES or (values % 1).any():
        return False
    ranks = np.where(np.isnan(grid), np.nan, values.searchsorted(grid))
    jumps = np.abs(np.concatenate([np.diff(ranks, axis=axis).ravel() for axis in (0, 1)]))
    return bool(np.count_nonzero(jumps > 1) > 0.3 * np.count_nonzero(jumps > 0))


class Heights(Raster):
    """Raises `NotHeights` for a file that says that it holds something else."""

    def __init__(self, path: Path, rank: int, grids: GridCache) -> None:
        super().__init__(path, grids)
        self.rank, self.label = rank, LABELS[self.driver]
        self.spacing_m: float = self.pixel_size * self.system.unit_m
        self.box: Box = self.system.box(*self.bounds)

    def _inspect(self, dataset: Any) -> None:
        tags = {key.lower(): value for key, value in (dataset.tags() | dataset.tags(1)).items()}
        unit = (dataset.units[0] or "").strip()
        if unit and unit.lower() not in _METRES_PER_UNIT:
            raise NotHeights(f"{self.path} gives its values in {unit!r}, not in metres or feet.")
        stated = (
            _METRES_PER_UNIT.get(name.strip().lower())
            for name in (unit, *(tags.get(tag, "") for tag in _UNIT_TAGS))
        )
        unit_m = next(filter(None, stated), self.system.height_unit_m)
        if sign := _other_content(dataset, tags, has_unit=unit_m is not None):
            raise NotHeights(f"{self.path} {sign}, so it does not hold heights.")
        self._has_unit = unit_m is not None
        self._scale_m: float = dataset.scales[0] * (unit_m or 1)
        self._offset_m: float = dataset.offsets[0] * (unit_m or 1)
        self._in_bytes = dataset.dtypes[0] in ("uint8", "int8") and (self._scale_m, self._offset_m) == (1, 0)

    def _decode(self, grid: Grid) -> Grid:
        if self._scale_m > 0.3:  # in finer units they could be heights
            grid[np.isin(grid, _USUAL_VOIDS)] = np.nan
        if (self._scale_m, self._offset_m) == (1, 0):
            return grid
        return grid.astype(np.float64) * self._scale_m + self._offset_m

    @cached_property
    def doubt(self) -> str:
        if self._has_unit:
            return ""
        if self._in_bytes:
            return f"{self.path.name} has 8 bits to a pixel, like a mask, but was taken as heights."
        rows, columns = self.window
        middles = {(self.rows * part // 4 // rows, self.columns * part // 4 // columns) for part in (1, 2, 3)}
        with self.windows() as window:
            if any(_looks_like_classes(window(*at)[:512, :512]) for at in middles):
                return f"{self.path.name} has few values, like land cover, but was taken as heights."
        if self.system.full_turn is None and self.system.unit_m != 1:
            return f"{self.path.name} has a grid in other units, but its heights were taken as metres."
        return ""

    def heights_at(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        return self.nearest(latitude_deg, longitude_deg)

    def quickly(self, row: Floats, column: Floats) -> tuple[Floats, Indices]:
        """As `quick_bilinear`, which here also leaves the points between two windows and at the edges."""
        rows, columns = self.window
        window_row = np.floor(np.clip(row, 0, self.rows - 1) / rows)
        window_column = np.floor(np.clip(column, 0, self.columns - 1) / columns)
        row_in, column_in = row - window_row * rows, column - window_column * columns
        left = (row_in < 0) | (row_in >= rows - 1) | (row >= self.rows - 1)
        left |= (column_in < 0) | (column_in >= columns - 1) | (column >= self.columns - 1)
        values = np.empty(row.size)
        with self.windows() as window:
            for key, members in groups(window_row * self.columns + window_column):
                grid = window(*divmod(key, self.columns))
                values[members], odd = quick_bilinear(grid, row_in[members], column_in[members])
                left[among(members, odd)] = True
        return values, np.flatnonzero(left)
