"""The account of one profile or one skyline: what stops it, what was assumed, and which files were read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M
from sangle.terrain._circle import place
from sangle.terrain._grid import Floats
from sangle.terrain.sampling._ground import NOWHERE, Ground, Origin, Origins
from sangle.terrain.sampling._track import DEEP, FLOODED, IMPOSSIBLE, LEVELLED, MISSING, VOID, Track

_NAMES_SHOWN = 12


class Notes(NamedTuple):
    """What a user should know of how some ground was obtained."""

    assumptions: tuple[str, ...]
    """A sentence for each thing that was assumed for lack of data."""
    warnings: tuple[str, ...]
    """Those of the assumptions that may well make the result wrong."""
    files: tuple[str, ...]
    """The files that were read."""


class Doubt(str):
    """An assumption that is also a warning."""


def as_notes(sentences: Iterable[str], files: Iterable[str]) -> Notes:
    listed = list(sentences)
    warnings = (sentence for sentence in listed if isinstance(sentence, Doubt))
    return Notes(tuple(map(str, listed)), tuple(map(str, warnings)), tuple(files))


def count(number: int, total: int) -> str:
    return f"{number:,} of {total:,} points"


def levelled_note(number: int, total: int) -> str:
    return f"The sea was put at 0 m at {count(number, total)}, for a sea floor or a void in the heights."


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = len(ordered) - _NAMES_SHOWN
    return ", ".join(ordered[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")


def _refusal(message: str, *, keyword: str) -> ValueError:
    error = ValueError(message)
    error.add_note(f"In Python, that option is Terrain(..., {keyword}=True).")  # shown only in a traceback
    return error


@dataclass
class _Found:
    """The points with one mark: how many, and the one nearest the start."""

    points: int = 0
    distance_km: float = np.inf
    place: str = ""
    height_m: float = np.nan
    origin: int = NOWHERE


class Survey:
    """The readings behind one profile or one skyline. Call `check` before using them."""

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self.points = 0
        self._found = {mark: _Found() for mark in (IMPOSSIBLE, MISSING, VOID, FLOODED, LEVELLED, DEEP)}
        self.void = self._found[VOID]
        self._missing_names: set[str] = set()
        self._lowest_m = 0.0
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
                    found.place, found.origin = (
                        place(track.latitude_deg[at], track.longitude_deg[at]),
                        origins[0, at],
                    )
        if present & MISSING:
            missing = track.marked(MISSING)
            names = (
                layer.file_names(track.latitude_deg[missing], track.longitude_deg[missing])
                for layer in self._ground.layers
            )
            self._missing_names |= next(filter(None, names), set())
            self._flooded_km = max(self._flooded_km, track.longest_km(FLOODED))
        self.points += height_m.size
        self._lowest_m = float(np.fmin.reduce(height_m, initial=self._lowest_m))
        self._origins.update((np.flatnonzero(np.bincount(origins.ravel() - NOWHERE)) + NOWHERE).tolist())

    def check(self, *, start: str, or_else: str = "") -> None:
        """Refuse the gaps that the user has not allowed. `start` is where distances count from."""
        ground, impossible, missing, void = (
            self._ground,
            self._found[IMPOSSIBLE],
            self._found[MISSING],
            self.void,
        )
        if impossible.points:
            raise ValueError(
                f"{ground.origins[impossible.origin].path} gives a height of {impossible.height_m:,.0f} m "
                f"at {impossible.place}, outside the limits of {LOWEST_HEIGHT_M:g} m to "
                f"{HIGHEST_HEIGHT_M:,g} m. It may hold the sea floor, or values that are not heights."
            )
        if missing.points and (missing.points == self.points or not ground.missing_as_sea):
            lack = (
                f"lacks {_listed(self._missing_names)}"
                if self._missing_names
                else "does not reach far enough"
            )
            gap = (
                f"The terrain in {ground.where} {lack}: there is no height at {missing.place}, "
                f"{missing.distance_km:.1f} km from {start}."
            )
            gap = " ".join([gap, *self._passed_over()])
            if missing.points == self.points:
                raise ValueError(
                    f"{gap} No file covers any of the ground that is needed, so not even --missing-as-sea "
                    "takes it for sea. Are the latitude and the longitude swapped, or is a sign lost?"
                )
            raise _refusal(
                f"{gap} Add the data{or_else}, or use --missing-as-sea if all that is missing is open sea.",
                keyword="missing_as_sea",
            )
        if void.points and not ground.fill_voids:
            raise _refusal(
                f"{ground.origins[void.origin].path} has a void at {void.place}, {void.distance_km:.1f} km "
                f"from {start} (voids at {count(void.points, self.points)}). A void may hide a ridge. Use "
                f"void-filled data{or_else}, or accept the voids with --fill-voids.",
                keyword="fill_voids",
            )

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(str(origin.path) for origin in self._used()))

    def assumptions(self) -> list[str]:
        """All but what became of the voids, which only the caller knows."""
        missing, flooded, levelled = (self._found[mark] for mark in (MISSING, FLOODED, LEVELLED))
        notes: list[str] = []
        if missing.points:
            cause = (
                f"for lack of {_listed(self._missing_names)}" if self._missing_names else "outside the files"
            )
            notes.append(f"Sea at 0 m was assumed at {count(missing.points, self.points)}, {cause}.")
        if flooded.points:
            notes.append(
                Doubt(
                    f"The land mask has land on {self._flooded_km:,.1f} km of the way that was taken as sea, "
                    f"first at {flooded.place}. Its hills are missing from the result: add the terrain."
                )
            )
        if levelled.points:
            notes.append(levelled_note(levelled.points, self.points))
        labels = dict.fromkeys(origin.label for origin in self._used() if origin.label)
        if len(labels) > 1:
            notes.append(f"Heights come from more than one kind of data: {', then '.join(labels)}.")
        notes += dict.fromkeys(Doubt(words) for origin in self._used() for words in origin.warnings)
        if self._found[DEEP].points:
            notes.append(
                Doubt(
                    f"The terrain goes down to {self._lowest_m:.0f} m, which was taken as the surface, "
                    "not the floor of a sea or a lake."
                )
            )
        return notes + self._passed_over()

    def _used(self) -> list[Origin]:
        return sorted(self._ground.origins[number] for number in self._origins - {NOWHERE})

    def _passed_over(self) -> list[str]:
        first, *others = self._ground.passed_over or [""]
        more = f" So {'was' if len(others) == 1 else 'were'} {len(others):,} more." if others else ""
        return [f"{first} It was passed over.{more}"] if first else []
