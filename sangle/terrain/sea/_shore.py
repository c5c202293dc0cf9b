"""Which voids on the mask's shore are sea, in a file that has nodata for the sea.

The mask's coast is a kilometre or two out, so such a file has voids on a strip of the mask's land. But a void
there may also be a cliff that a radar missed, or an island that the file leaves out.
"""

from collections.abc import Callable

import numpy as np

from sangle.terrain._grid import Flags, Floats, groups
from sangle.terrain.sea._mask import INSHORE, PER_DEGREE, SHORE, places

_PROBES = 4  # along the side of a cell of the mask
_CELLS_AROUND = 3
_KEY_ROW = 100_000

Probe = Callable[[Floats, Floats], tuple[Flags, Flags]]
"""For some places: which are void, and which have a height."""


def _grown(flags: Flags) -> Flags:
    padded, side = np.pad(flags, 1), len(flags)
    grown: Flags = np.any([padded[i : i + side, j : j + side] for i in range(3) for j in range(3)], axis=0)
    return grown


class ShoreVoids:
    """A void is sea if voids join it to the mask's sea, that sea is void too, and known ground lies near.

    The verdict is for a place, whichever path meets it.
    """

    def __init__(self, probe: Probe) -> None:
        self._probe = probe
        self._cells: dict[int, Flags] = {}

    def are_sea(self, latitude_deg: Floats, longitude_deg: Floats) -> Flags:
        (row, row_in), (column, column_in) = (
            np.divmod((axis * PER_DEGREE * _PROBES).astype(np.intp), _PROBES)
            for axis in (latitude_deg + 90, longitude_deg + 180)
        )
        sea = np.empty(row.size, bool)
        for key, members in groups(row * _KEY_ROW + column):
            if key not in self._cells:
                self._cells[key] = self._judge(*divmod(key, _KEY_ROW))
            sea[members] = self._cells[key][row_in[members], column_in[members]]
        return sea

    def _judge(self, row: int, column: int) -> Flags:
        margin = _CELLS_AROUND * _PROBES
        cells = (np.arange(-margin, _PROBES + margin) + 0.5) / _PROBES
        longitude, latitude = np.meshgrid(
            (column + cells) / PER_DEGREE % 360 - 180, (row + cells) / PER_DEGREE - 90
        )
        at = np.clip(latitude, -90, 90).ravel(), longitude.ravel()
        void, known, place = (found.reshape(latitude.shape) for found in (*self._probe(*at), places(*at)))
        sea = void & (place >= INSHORE)
        if not known.any() or sea.sum() <= (known & (place >= INSHORE)).sum():
            return np.zeros((_PROBES, _PROBES), bool)
        while ((wider := _grown(sea) & void & (place >= SHORE)) != sea).any():
            sea = wider
        return _grown(sea)[margin:-margin, margin:-margin].copy()  # the water's edge lies between two probes
