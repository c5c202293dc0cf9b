"""The account of one profile or one skyline: what stops it, what was assumed, and which files were read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, ArgumentError
from sangle.terrain._circle import place
from sangle.terrain._grid import Floats, Origin
from sangle.terrain._notes import Assumption, MissingTerrain, assumed, doubted, missing_terrain
from sangle.terrain._track import DEEP, FLOODED, IMPOSSIBLE, LEVELLED, MISSING, VOID, Track
from sangle.terrain.formats._copernicus import tiles_at
from sangle.terrain.sampling._ground import NOWHERE, Ground, Origins

_NAMES_SHOWN = 12
_SRTM_REACH_DEG = (-56, 60)


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = len(ordered) - _NAMES_SHOWN
    return ", ".join(ordered[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")


@dataclass
class _Found:
    """The points with one mark: how many, and the one nearest the start."""

    points: int = 0
    distance_km: float = np.inf
    position: tuple[float, float] = (np.nan, np.nan)
    height_m: float = np.nan
    origin: int = NOWHERE

    @property
    def place(self) -> str:
        return place(*self.position)


class Survey:
    """The readings behind one profile or one skyline. Call `check` before using them."""

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self.points = 0
        self._found = {mark: _Found() for mark in (IMPOSSIBLE, MISSING, VOID, FLOODED, LEVELLED, DEEP)}
        self.void, self.levelled, self.deep = (self._found[mark] for mark in (VOID, LEVELLED, DEEP))
        self._missing_names: set[str] = set()
        self._missing_tiles: set[str] = set()
        self.lowest_m = 0.0
        self._flooded_km = 0.0
        self._origins: set[int] = set()

    def read(self, track: Track) -> Floats:
        """Heights: NaN for a void, 0 outside the files."""
        height_m, origins = self._ground.read(track)
        self.add(track, height_m, origins[None])
        return height_m

    def add(self, track: Track, height_m: Floats, origins: Origins) -> None:
        """`origins` has a row for the heights, and may have one for the morphology."""
        present = np.bitwise_or.reduce(track.marks)
        for mark, found in self._found.items():
            if present & mark:
                points = np.flatnonzero(track.marked(mark))
                found.points += points.size
                at = points[track.distance_km[points].argmin()]
                if track.distance_km[at] < found.distance_km:
                    found.distance_km, found.height_m = track.distance_km[at], height_m[at]
                    found.position = track.latitude_deg[at], track.longitude_deg[at]
                    found.origin = origins[0, at]
        if present & MISSING:
            missing = track.marked(MISSING)
            latitude_deg, longitude_deg = track.latitude_deg[missing], track.longitude_deg[missing]
            names = (layer.file_names(latitude_deg, longitude_deg) for layer in self._ground.layers)
            self._missing_names |= next(filter(None, names), set())
            if missing.all() or not self._ground.missing_as_sea:
                self._missing_tiles.update(tiles_at(latitude_deg=latitude_deg, longitude_deg=longitude_deg))
            self._flooded_km = max(self._flooded_km, track.longest_km(FLOODED))
        self.points += height_m.size
        self.lowest_m = float(np.fmin.reduce(height_m, initial=self.lowest_m))
        self._origins.update((np.flatnonzero(np.bincount(origins.ravel() - NOWHERE)) + NOWHERE).tolist())

    def check(self, *, start: str, or_else: str = "") -> None:
        """Refuse the gaps that the user has not allowed. `start` is where distances count from."""
        ground, impossible, missing = self._ground, self._found[IMPOSSIBLE], self._found[MISSING]
        if impossible.points:
            raise ValueError(
                f"{ground.origins[impossible.origin][1].path} gives a height of {impossible.height_m:,.0f} m "
                f"at {impossible.place}, outside the limits of {LOWEST_HEIGHT_M:g} m to "
                f"{HIGHEST_HEIGHT_M:,g} m. It may hold the sea floor, or values that are not heights."
            )
        if missing.points and (missing.points == self.points or not ground.missing_as_sea):
            raise self._lack(missing, start, or_else)
        if self.void.points and not ground.fill_voids:
            raise ArgumentError(
                f"{{path}} has a void at {self.void.place}, {self.void.distance_km:.1f} km from {start} "
                f"(voids at {self.void.points:,} of {self.points:,} points). A void may hide a ridge. Use "
                f"void-filled data{or_else}, or accept the voids with {{0}}.",
                "fill_voids",
                path=ground.origins[self.void.origin][1].path,
            )

    def _lack(self, missing: _Found, start: str, or_else: str) -> MissingTerrain:
        latitude, longitude = missing.position
        lack = f"lacks {_listed(self._missing_names)}" if self._missing_names else "does not reach far enough"
        gap = [
            f"The terrain in {self._ground.where} {lack}: there is no height at {missing.place}, "
            f"{missing.distance_km:.1f} km from {start}.",
            *self._passed_over(),
        ]
        if ".hgt" in lack and not _SRTM_REACH_DEG[0] <= latitude < _SRTM_REACH_DEG[1]:
            gap.append("SRTM itself reaches only from 56° S to 60° N.")
        if missing.points < self.points:
            advice = f"Add the data{or_else}, or use {{0}} if all that is missing is open sea."
            return missing_terrain(
                "{gap} " + advice,
                "missing_as_sea",
                gap=" ".join(gap),
                tiles=self._missing_tiles,
                is_partial=True,
            )
        advice = "No file covers any of the ground that is needed"
        advice += ", so not even {0} takes it for sea." if self._ground.missing_as_sea else "."
        slips = [
            (north * a, east * b)
            for a, b in ((latitude, longitude), (longitude, latitude))
            for north in (1, -1)
            for east in (1, -1)
        ]
        if self._ground.covers(*np.array([slip for slip in slips[1:] if abs(slip[0]) <= 90]).T):
            advice += " Are the latitude and the longitude swapped, or is a sign lost?"
        return missing_terrain(
            "{gap} " + advice, "missing_as_sea", gap=" ".join(gap), tiles=self._missing_tiles
        )

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(str(file) for origin in self._used() for file in origin.files))

    @property
    def heights(self) -> str:
        """How they were taken."""
        return " ".join(dict.fromkeys(origin.taken for origin in self._used() if origin.taken))

    def assumptions(self) -> Iterator[Assumption]:
        """What was assumed of the files. What became of the heights only the caller knows."""
        missing, flooded = self._found[MISSING], self._found[FLOODED]
        if missing.points:
            yield assumed(
                "Sea at 0 m was assumed at {count:,} of {points:,} points, "
                + ("for lack of {names}." if self._missing_names else "outside the files."),
                count=missing.points,
                points=self.points,
                names=_listed(self._missing_names),
            )
        if flooded.points:
            yield doubted(
                "The land mask has land on {km:,.1f} km of the way that was taken as sea, first at {where}. "
                "Its hills are missing from the result: add the terrain.",
                km=self._flooded_km,
                where=flooded.place,
            )
        if len(labels := dict.fromkeys(origin.label for origin in self._used() if origin.label)) > 1:
            yield assumed(f"Heights come from more than one kind of data: {', then '.join(labels)}.")
        yield from dict.fromkeys(note for origin in self._used() for note in origin.notes)
        yield from self._passed_over()

    def _used(self) -> list[Origin]:
        return [origin for _, origin in sorted(self._ground.origins[k] for k in self._origins - {NOWHERE})]

    def _passed_over(self) -> Iterator[Assumption]:
        if reasons := self._ground.passed_over:
            more = f" So {'was' if len(reasons) == 2 else 'were'} {len(reasons) - 1:,} more." * (
                len(reasons) > 1
            )
            yield assumed("{reason} It was passed over." + more, reason=reasons[0])
