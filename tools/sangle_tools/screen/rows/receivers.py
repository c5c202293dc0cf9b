"""Which beams are receivers', for Note 1 of SF.765. Without --receivers, they are skipped."""

from dataclasses import replace

import numpy as np

from sangle_tools.screen.columns.words import key_of
from sangle_tools.screen.layouts.layout import Layout
from sangle_tools.screen.layouts.roles import FAR, NEAR, POWERS, Mask
from sangle_tools.screen.layouts.skipping import Skip, reasons
from sangle_tools.screen.sources.register import Batch

_RECEIVER = "a receiver"  # the reason of a skip, in a layout file too
_MARKS = ("RX", "R")
_TRANSMITS = {"tx", "t", "transmit", "transmitter"}


class Receivers:
    """The rows that a column marks. If none does, each end for which no column gives a power."""

    def __init__(self, layout: Layout) -> None:
        self.skips = [_only(skip, receivers=False) for skip in layout.skips]
        self._marks = [_only(skip, receivers=True) for skip in layout.skips]
        self._is_marked = any(map(_tells_them_apart, self._marks))
        self._receives = [
            not self._is_marked and fields.keys().isdisjoint((*POWERS, "antenna_power"))
            for fields in layout.ends
        ]
        self._is_two_ended = "lat" in layout.far

    def among(self, batch: Batch) -> Mask:
        found = np.full(len(batch.rows), self._receives[FAR if batch.is_back else NEAR])
        if not batch.is_back:
            found[list(reasons(self._marks, batch.rows))] = True
        return found

    def remarks(self, *, both_ways: bool) -> list[str]:
        """How the receivers were told, where no column marks them."""
        if self._is_marked:
            return []
        if self._receives[NEAR]:
            return ["No column marks the receivers or gives a power, so every row was taken as a receiver."]
        if both_ways and self._receives[FAR]:
            return ["No column marks the receivers, so the beams back, with no power, were taken as such."]
        far_ends = " For those at the far ends, add --both-ways." * (self._is_two_ended and not both_ways)
        return [
            "No column marks the receivers, and the rows have a power, so they were judged as transmitters. "
            f"To take them all as receivers, add --column eirp=none.{far_ends}"
        ]


def _only(skip: Skip, *, receivers: bool) -> Skip:
    def reason_for(cell: str) -> str | None:
        reason = skip.reason_for(cell)
        return reason if (reason == _RECEIVER) == receivers else None

    return replace(skip, reason_for=reason_for)


def _tells_them_apart(mark: Skip) -> bool:
    cells = set(mark.column.filled)
    has_transmitters = not _TRANSMITS.isdisjoint(map(key_of, cells))
    return any(map(mark.reason_for, [*cells, *(_MARKS if has_transmitters else ())]))
