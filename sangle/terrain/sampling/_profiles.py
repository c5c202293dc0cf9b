"""The terrain along many great circles, by the fixed sampling rule. One path is a batch of one."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sangle.pathloss._climate import ZONES
from sangle.pathloss._profiles import Points, Profiles
from sangle.pathloss._survey import blocks
from sangle.terrain._circle import Arcs
from sangle.terrain._grid import Flags, Floats, Indices, groups
from sangle.terrain._notes import Notes, as_doubt, as_notes
from sangle.terrain._track import DERIVED, IMPOSSIBLE, MISSING, NOT_INLAND, VOID, ZONE_RASTER, Track
from sangle.terrain.formats._copernicus import tiles_at
from sangle.terrain.formats._declared import ABOVE_ELLIPSOID
from sangle.terrain.sampling._finish import ALL_VOID, bridge, finish, finish_notes
from sangle.terrain.sampling._ground import NOWHERE, Ground
from sangle.terrain.sampling._profile import TerrainProfile, steps_for
from sangle.terrain.sampling._survey import Survey
from sangle.terrain.sea._zones import Zoning

MAX_POINTS = 100_000_000
_BLOCK_POINTS = 128_000
# The notes of a path with no other marks than these have no figures in them.
_PLAIN = DERIVED | NOT_INLAND | ZONE_RASTER


class TerrainProfiles:
    """The ground of many paths, as `Terrain.profiles` gives it, in the order in which they were asked for.

    `path_loss(profile=batch.profiles, ...)` gives the losses of the paths that are `found`. An index gives
    the `TerrainProfile` that `Terrain.profile` would, or raises the same ValueError.
    """

    found: Flags
    """Whether each path has a profile. One with a void or a missing tile has none, unless allowed."""
    profiles: Profiles
    """Those of the paths that are `found`."""
    missing_tiles: set[str]
    """The squares of one degree, as in "N49E011", for lack of which some paths are not found."""

    def __init__(self, ground: Ground, zoning: Zoning, arcs: Arcs) -> None:
        self._ground, self._zoning, self._arcs = ground, zoning, arcs
        self._sizes = np.where(arcs.undefined, 0, steps_for(arcs.length_km) + 1)
        self._first = self._sizes.cumsum() - self._sizes
        if (total := int(self._sizes.sum())) > MAX_POINTS:
            raise ValueError(
                f"These paths have {total:,} points, past the limit of {MAX_POINTS:,} for one call. "
                "Ask for them in parts."
            )
        distance_km, height_m = np.empty((2, total))  # one large allocation is the likeliest to be reused
        self._points = Points(distance_km, height_m, np.empty(total, np.int8))
        self._marks = np.empty(total, np.uint16)
        self._origins = np.empty((2 if ground.morphology else 1, total), np.int32)
        self._path_marks = np.zeros(len(self), np.uint16)
        self._plain: dict[int, tuple[Notes, str]] = {}
        self._heights: dict[int, str] = {}
        self.missing_tiles = set()
        self.found = ~arcs.undefined
        defined = np.flatnonzero(self.found)
        for part in blocks(self._sizes[defined], _BLOCK_POINTS) if total else ():
            self._read(defined[part])
        for array in (*self._points, self.found):
            array.setflags(write=False)
        self.profiles = Profiles(self._points, self._first, self._sizes, arcs.mid_latitude_deg)[self.found]

    def __len__(self) -> int:
        return self._sizes.size

    def __repr__(self) -> str:
        return f"<TerrainProfiles of {len(self):,} paths, {len(self.profiles):,} found>"

    def __getitem__(self, index: int) -> TerrainProfile:
        notes, own = self.notes(index), self._own(index)
        distance_km, height_m, codes = self._points
        return TerrainProfile(
            distance_km=distance_km[own].copy(),
            height_m=height_m[own].copy(),
            zone=np.array(ZONES)[codes[own]],
            latitude_deg=float(self._arcs.mid_latitude_deg[index]),
            step_km=float(self._arcs.length_km[index] / (self._sizes[index] - 1)),
            heights=self.heights(index),
            **notes._asdict(),
        )

    def notes(self, index: int) -> Notes:
        """The assumptions, warnings and files of one path. If it is not found, a ValueError says why."""
        return self._told(range(len(self))[index])[0]

    def heights(self, index: int) -> str:
        """How the heights of a path that is found were taken: their format, grid, unit and datum."""
        kind = self._kinds.item(index)
        if kind not in self._heights:
            self._heights[kind] = self._told(range(len(self))[index])[1]
        return self._heights[kind]

    def _told(self, index: int) -> tuple[Notes, str]:
        if not self._sizes.item(index):
            raise ValueError(self._arcs.why_undefined(index))
        if self._path_marks.item(index) & ~_PLAIN:
            return self._account(index)
        if (kind := self._kinds.item(index)) not in self._plain:
            self._plain[kind] = self._account(index)
        return self._plain[kind]

    def cause(self, index: int) -> str:
        """Why a path is not found: "missing" terrain, "void", "impossible" height, or "undefined" ends."""
        if self.found[index] or not self._sizes[index]:
            return "" if self.found[index] else "undefined"
        marks = self._marks[self._own(index)]
        if (marks & IMPOSSIBLE).any():
            return "impossible"
        missing = marks & MISSING > 0
        return "missing" if missing.all() or (missing.any() and not self._ground.missing_as_sea) else "void"

    def alike(self) -> Iterator[Indices]:
        """The paths in groups that read the same files and met the same things, such as a void or a lake."""
        return (np.arange(len(self))[members] for _, members in groups(self._kinds))

    def _own(self, index: int) -> slice:
        return slice(self._first[index], self._first[index] + self._sizes[index])

    def _track(self, paths: Indices, out: Floats | None = None) -> Track:
        sizes = self._sizes[paths]
        first, steps, length_km = sizes.cumsum() - sizes, sizes - 1.0, self._arcs.length_km[paths]
        last = first + sizes - 1
        past_middle = np.arange(last[-1] + 1.0)
        past_middle -= (first + steps / 2).repeat(sizes)
        latitude_deg, longitude_deg = self._arcs.evenly(paths, sizes, past_middle)
        latitude_deg[first], longitude_deg[first] = self._arcs.start[:, paths]
        latitude_deg[last], longitude_deg[last] = self._arcs.end[:, paths]
        past_middle += (steps / 2).repeat(sizes)
        distance_km = np.multiply(past_middle, (length_km / steps).repeat(sizes), out=out)
        distance_km[last] = length_km
        return Track(latitude_deg, longitude_deg, distance_km, first)

    def _read(self, paths: Indices) -> None:
        own = slice(self._first[paths[0]], self._own(paths[-1]).stop)
        ground, track = self._ground, self._track(paths, out=self._points.distance_km[own])
        height_m, self._origins[0, own] = ground.read(track)
        if track.marks.any():
            self._judge_gaps(paths, track, height_m)
        stated = None
        if ground.morphology:
            stated, self._origins[1, own] = ground.read_morphology(track)
        codes = finish(track, height_m, self._zoning, stated)
        self._points.height_m[own] = height_m
        self._points.zone_codes[own], self._marks[own] = codes, track.marks
        is_uniform = track.marks.min() == track.marks.max()
        self._path_marks[paths] = (
            track.marks[0] if is_uniform else np.bitwise_or.reduceat(track.marks, track.first)
        )

    def _judge_gaps(self, paths: Indices, track: Track, height_m: Floats) -> None:
        ground, sizes = self._ground, self._sizes[paths]
        marks, everywhere = (
            both.reduceat(track.marks, track.first) for both in (np.bitwise_or, np.bitwise_and)
        )
        refused = IMPOSSIBLE | (0 if ground.missing_as_sea else MISSING) | (0 if ground.fill_voids else VOID)
        self.found[paths] = found = (marks & refused == 0) & (everywhere & (MISSING | VOID) == 0)
        if (gapped := found & (marks & VOID > 0)).any():
            bridge(track, height_m, np.isnan(height_m) & gapped.repeat(sizes), is_even=True)
        if (lacking := ~found & (marks & MISSING > 0)).any():
            points = track.marked(MISSING) & lacking.repeat(sizes)
            self.missing_tiles.update(
                tiles_at(latitude_deg=track.latitude_deg[points], longitude_deg=track.longitude_deg[points])
            )

    def _account(self, index: int) -> tuple[Notes, str]:
        own, survey = self._own(index), Survey(self._ground)
        track, height_m = self._track(np.array([index])), self._points.height_m[own]
        track.marks = self._marks[own]
        survey.add(track, height_m, self._origins[:, own])
        survey.check(start="the transmitter")
        if not self.found[index]:
            raise ValueError(ALL_VOID)
        notes = [*survey.assumptions(), *finish_notes(track, height_m, self._zoning)]
        if track.marked(NOT_INLAND).any():  # where the sea is found by its height
            notes = [as_doubt(note) if note.wording == ABOVE_ELLIPSOID else note for note in notes]
        return as_notes(notes, survey.files + self._zoning.files(track)), survey.heights

    @cached_property
    def _kinds(self) -> Indices:
        """A number for each path that stands for its marks and the set of its origins."""
        keys = self._path_marks.astype(np.int64) + ~self.found * 2**16
        defined, count = np.flatnonzero(self._sizes), len(self._ground.origins) - NOWHERE
        tokens = np.random.default_rng(0).integers(2**63, size=count)
        for origins in self._origins:
            if not origins.size or origins.min() == origins.max():
                continue
            begin = np.append(np.flatnonzero(origins[1:] != origins[:-1]) + 1, self._first[defined])
            path = defined[self._first[defined].searchsorted(begin, side="right") - 1]
            path, origin = np.divmod(np.unique(path * count + origins[begin] - NOWHERE), count)
            np.bitwise_xor.at(keys, path, tokens[origin])
        return np.unique(keys, return_inverse=True)[1]
