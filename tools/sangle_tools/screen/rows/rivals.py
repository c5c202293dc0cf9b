"""Judging a batch, and again under each rival layout, so that a doubt reaches the rows it could change."""

from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np

import sangle
from sangle_tools.screen.columns.values import Values
from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.layouts.layout import ANY_BAND_DEG, Rival
from sangle_tools.screen.layouts.roles import MOST_TRANSMITTER_DBW, Mask
from sangle_tools.screen.layouts.skipping import reasons
from sangle_tools.screen.rows.power import indices
from sangle_tools.screen.rows.receivers import Receivers
from sangle_tools.screen.rows.results import (
    NEAR_DEG,
    Results,
    assess,
    flat_separation_deg,
    judge,
    take_strictest,
)
from sangle_tools.screen.rows.stations import StationReader, Stations
from sangle_tools.screen.sources.register import Batch, Register
from sangle_tools.support.notes import Counted
from sangle_tools.tables.text.grid import cells_of

if TYPE_CHECKING:
    from sangle_tools.screen.rows.terrain import SiteTerrain

_SAME_DB = 0.06
_GRAVITY = {
    "below_threshold": 1,
    "within_limit": 2,
    "avoid_advised": 2,
    "restricted": 3,
    "waiver_needed": 3,
    "over_limit": 4,
}
_BEAM = ("latitude_deg", "azimuth_deg", "elevation_deg", "height_m", "horizon_m")


class Judge:
    def __init__(self, register: Register, *, compare_itu: bool, terrain: "SiteTerrain | None") -> None:
        self._layout, self._basis = register.layout, register.choices.basis
        is_national = self._layout.conventions.is_national
        self._judge = partial(
            judge, basis=self._basis, compare_itu=compare_itu, terrain=terrain, is_national=is_national
        )
        self._skips = Receivers(self._layout).skips if self._basis.receivers else self._layout.skips
        self._reader = StationReader(register, register.layout, terrain)
        self._rivals = [
            (one, one.layout and StationReader(register, one.layout, terrain)) for one in self._layout.rivals
        ]
        self._told = {
            one.note.kind: Counted(one.note, "", 0) for one in self._layout.rivals if not one.layout
        }

    def judge(self, batch: Batch) -> list[tuple[Batch, Results]]:
        """The batch with its results, and then the same for the beams back if they are wanted."""
        skipped = reasons(self._skips, batch.rows)
        batch.skipped = {i: skipped[i] for i in skipped.keys() - batch.shifted} | batch.skipped
        unread, known = batch.afresh(), dict[object, Values]()
        ways = [(beams, self._judge(beams, stations)) for beams, stations in self._reader.read(batch, known)]
        self._watch(batch, ways[0][1].stations)
        for rival, reader in self._rivals:
            others = (
                [stations for _, stations in reader.read(unread.afresh(), known)]
                if reader
                else [None] * len(ways)
            )
            for (beams, results), other in zip(ways, others[-len(ways) :], strict=True):
                self._tell(rival, beams, results, other)
        return ways

    def told(self) -> list[Counted]:
        """The rivals that there is cause to tell of, with the rows that each has reached."""
        return list(self._told.values())

    def _watch(self, batch: Batch, stations: Stations) -> None:
        """Give each cell of an unused column the first doubt that a watch on it has."""
        told: set[tuple[int, str]] = set()
        for column, doubt_of in self._layout.watches:
            cells = cells_of(batch.rows, column)
            if notes := {
                cell: note for cell in set(cells) if (column, cell) not in told and (note := doubt_of(cell))
            }:
                told.update((column, cell) for cell in notes)
                for i in [i for i, cell in enumerate(cells) if cell in notes and stations.good[i]]:
                    dbw = cast("float | None", notes[cells[i]].figures.get("dbw"))
                    own_dbw = stations.tx_power_dbw[i] if (dbw or 0) <= MOST_TRANSMITTER_DBW else np.nan
                    if dbw is None or dbw > np.fmin(own_dbw, stations.eirp_dbw[i]) + _SAME_DB:
                        batch.warnings[i].append(notes[cells[i]])

    def _tell(self, rival: Rival, batch: Batch, results: Results, other: Stations | None) -> None:
        if other and rival.layout and rival.layout.both_ways != self._layout.both_ways:
            reached = other.good.copy()
            back_deg = flat_separation_deg(other, reached, self._basis)
            take_strictest(other, back_deg, self._basis)
            reached[other.good] = assess(other, back_deg, other.good, self._basis).verdict == "over_limit"
            is_telling = bool(reached.any())
        elif other:
            reached, is_telling = _compare(results, other, self._basis, is_likely=rival.is_likely)
        else:
            is_within = results.within(rival.reach_deg)
            reached = (
                results.stations.good
                if rival.reach_deg == ANY_BAND_DEG
                else is_within & (rival.reach_deg > 0)
            )
            is_telling = True
        rows, note = indices(reached), rival.note
        for i in rows:
            batch.warnings[i].append(note)
        if is_telling:
            results.rivals.add(note.kind)
            before = self._told.get(note.kind, Counted(note, "", 0))
            self._told[note.kind] = Counted(
                note, before.where or "".join(map(batch.place, rows[:1])), before.count + len(rows)
            )


def _compare(results: Results, other: Stations, basis: Basis, *, is_likely: bool) -> tuple[Mask, bool]:
    """The rows that a rival reading reaches, and whether it is worth telling of. The skyline is left out."""
    own, own_deg = results.stations, results.flat_horizon_separation_deg
    # What the file states twice rules out a reading that it contradicts.
    wanted = own.good & other.good & ~(other.is_contradicted & ~own.is_contradicted)
    moved = wanted & np.any([getattr(own, name) != getattr(other, name) for name in _BEAM], axis=0)
    other_deg = np.where(moved, flat_separation_deg(other, moved, basis), own_deg)
    take_strictest(other, other_deg, basis)
    ours, theirs = assess(own, own_deg, wanted, basis), assess(other, other_deg, wanted, basis)
    graver = _gravity(theirs) - _gravity(ours)
    tighter_db = np.where(
        np.isnan(ours.margin_db), ours.max_eirp_dbw - theirs.max_eirp_dbw, ours.margin_db - theirs.margin_db
    )
    reached = wanted.copy()
    reached[wanted] = (graver > 0) | (tighter_db > _SAME_DB) | (is_likely & (graver != 0))
    is_near = np.fmin(own_deg, other_deg) < NEAR_DEG
    return reached, bool(reached.any() or (is_likely and (is_near & moved).any()))


def _gravity(ruling: sangle.Assessment) -> np.ndarray:
    return np.select([ruling.verdict == verdict for verdict in _GRAVITY], list(_GRAVITY.values()), 0)
