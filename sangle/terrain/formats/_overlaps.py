"""Where two files cover one place, they must agree as two surveys of the same ground would.

They are compared on a lattice in each quarter of a degree that a path enters. So the verdict belongs to the
place, and a path that happens to meet only the heights that agree gets the same one as any other.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from sangle.terrain._circle import place
from sangle.terrain._grid import Box, Floats, Indices, Layer, Source, groups
from sangle.terrain._notes import Assumption, doubted
from sangle.terrain.formats._tiles import Tile

_CELLS_PER_DEGREE = 4
_KEY_ROW = 10_000
_LATTICE = (np.arange(12) + 0.5) / 12
_FEWEST_POINTS = 8
_SLIVER_DEG = 0.002  # neighbouring files often share their edges
# Forests and buildings lift one survey over another by up to this,
_COVER_M = 30
# and the ellipsoid lies up to about this far from sea level.
_DATUM_M = 110
_NOISE_M = 15
_USUAL_SLOPE = 0.15  # times the spacing: what a coarse grid misses between its samples
_CLOSE_M = 5


def _spread_m(heights_m: Floats) -> float:
    return float(np.percentile(np.abs(heights_m - np.median(heights_m)), 75))


def _overlap(first: Box, second: Box) -> Box:
    """Counted in the longitudes of the first."""
    shift = 360 * round((first.west + first.east - second.west - second.east) / 720)
    west, east = (
        (first.west, first.east)
        if second.east - second.west >= 360
        else (second.west + shift, second.east + shift)
    )
    return Box(
        max(first.south, second.south),
        min(first.north, second.north),
        max(first.west, west),
        min(first.east, east),
    )


def _compare(used: Source, other: Source, cell: Box) -> Assumption | None:
    """A warning, or None if the files agree. Where nothing says which of them to believe, an error."""
    south, north, west, east = _overlap(_overlap(cell, used.box), other.box)
    if south >= north or west >= east:
        return None
    latitude, longitude = (
        axis.ravel()
        for axis in np.meshgrid(south + _LATTICE * (north - south), west + _LATTICE * (east - west))
    )
    ours = used.heights_at(latitude, longitude)
    try:
        theirs = other.heights_at(latitude, longitude)
    except (ValueError, OSError):  # its fault is reported if it is ever needed
        return None
    telling = (np.maximum(ours, theirs) > 0).nonzero()[0]  # neither void, and not sea in both
    if telling.size < _FEWEST_POINTS:
        return None
    ours, theirs = np.maximum(ours[telling], 0), np.maximum(theirs[telling], 0)
    coarseness_m = _USUAL_SLOPE * max(used.spacing_m, other.spacing_m)
    offset_m, misfit_m = abs(float(np.median(ours - theirs))), _spread_m(ours - theirs)
    relief_m = max(_spread_m(ours), _spread_m(theirs))
    unlike = offset_m > _DATUM_M + coarseness_m or misfit_m > max(_NOISE_M + coarseness_m, relief_m / 2)
    if used.doubt and not other.doubt:
        unlike |= offset_m + misfit_m > _CLOSE_M + min(coarseness_m, relief_m / 4)
    if not unlike and offset_m <= _COVER_M + min(coarseness_m, relief_m / 2):
        return None
    worst = int(np.abs(ours - theirs).argmax())
    where = place(latitude[telling[worst]], longitude[telling[worst]])
    settled = used.rank != other.rank or (other.doubt and not used.doubt)
    if unlike and not settled and (isinstance(other, Tile) or not isinstance(used, Tile)):
        raise ValueError(
            f"{used.path} and {other.path} cover the same ground and disagree: at {where} one gives "
            f"{ours[worst]:,.0f} m and the other {theirs[worst]:,.0f} m. One may hold land cover, a mask "
            "or feet. Which holds the heights? Give that file by its name, or keep only it in the folder."
        )
    how = (
        "more than two surveys could"
        if unlike or other.doubt
        else f"over {_COVER_M} m, as heights above the ellipsoid would"
    )
    return doubted(
        f"{{used}} was used where {{other}} differs from it by {how}.",
        used=used.path.name,
        other=other.path.name,
    )


class Overlaps:
    """The verdicts so far on the files of some layers."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._layers = layers
        self._of: dict[Source, list[tuple[Source, Box]]] = {}
        self._verdicts: dict[tuple[Source, Source, int], Assumption | None] = {}

    @cached_property
    def _sources(self) -> tuple[list[Source], Floats]:
        sources: list[Source] = []
        for layer in self._layers:
            with suppress(ValueError, OSError):  # as in `_compare`
                sources += layer.sources
        return sources, np.array([source.box for source in sources]).T

    def of(self, used: Source) -> list[tuple[Source, Box]]:
        """The files that share more than an edge with this one, each with what it covers."""
        if used not in self._of:
            sources, (south, north, west, east) = self._sources
            box = used.box
            meets = np.minimum(north, box.north) - np.maximum(south, box.south) > _SLIVER_DEG
            apart = np.abs(((west + east - box.west - box.east) / 2 + 180) % 360 - 180)
            meets &= (east - west + box.east - box.west) / 2 - apart > _SLIVER_DEG
            self._of[used] = [
                (sources[k], sources[k].box) for k in np.flatnonzero(meets) if sources[k] is not used
            ]
        return self._of[used]

    def warnings(
        self, used: Source, latitude_deg: Floats, longitude_deg: Floats
    ) -> Iterator[tuple[Indices, Assumption]]:
        """The points at which a rival casts doubt on the file that gave their heights, and in what words."""
        for other, box in self.of(used):
            points = np.flatnonzero(box.holds(latitude_deg, longitude_deg))
            row = np.floor((latitude_deg[points] + 90) * _CELLS_PER_DEGREE)
            column = np.floor((longitude_deg[points] + 180) * _CELLS_PER_DEGREE)
            for key, members in groups(row * _KEY_ROW + column):
                if (used, other, key) not in self._verdicts:
                    south, west = np.array(divmod(key, _KEY_ROW)) / _CELLS_PER_DEGREE - (90, 180)
                    cell = Box(south, south + 1 / _CELLS_PER_DEGREE, west, west + 1 / _CELLS_PER_DEGREE)
                    self._verdicts[used, other, key] = _compare(used, other, cell)
                if warning := self._verdicts[used, other, key]:
                    yield points[members], warning
