"""Heights from the layers, with an account of what was missing, void or doubtful."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M
from sangle.terrain._grid import Flags, Floats, Layer

# Polders and the noise of SRTM along coasts stay above this.
_DEEP_M = -20
_NAMES_SHOWN = 12


@dataclass(frozen=True)
class Ground:
    """The files to read, and what the user allows to be assumed."""

    layers: Sequence[Layer]
    where: str
    fill_voids: bool
    missing_as_sea: bool


def place(latitude_deg: float, longitude_deg: float) -> str:
    north, east = round(latitude_deg, 6), round(longitude_deg, 6)
    return f"{abs(north):.6f}° {'S' if north < 0 else 'N'}, {abs(east):.6f}° {'W' if east < 0 else 'E'}"


def count(number: int, total: int) -> str:
    return f"{number:,} of {total:,} points"


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = len(ordered) - _NAMES_SHOWN
    return ", ".join(ordered[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")


def _refusal(message: str, *, keyword: str) -> ValueError:
    error = ValueError(message)
    error.add_note(f"In Python, that option is Terrain(..., {keyword}=True).")  # shown only in a traceback
    return error


@dataclass
class _Gap:
    """Points without a height: how many, and the one nearest the start."""

    points: int = 0
    distance_km: float = np.inf
    place: str = ""
    path: Path | None = None


class Survey:
    """The readings behind one profile or one skyline. Call `check` before using them."""

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self.points = 0
        self.void = _Gap()
        self._missing = _Gap()
        self._missing_names: set[str] = set()
        self._lowest_m = 0.0
        self._labels: dict[str, None] = {}
        self._caveats: dict[str, None] = {}
        self.files: dict[str, None] = {}

    def read(self, latitude_deg: Floats, longitude_deg: Floats, distance_km: Floats) -> tuple[Floats, Flags]:
        """Heights (NaN for a void, 0 outside the files), and which points are outside the files."""
        height_m = np.full(latitude_deg.size, np.nan)
        source = np.full(latitude_deg.size, -1)
        paths: list[Path] = []
        for layer in self._ground.layers:
            wanted = np.flatnonzero(np.isnan(height_m))
            if not wanted.size:
                break
            for piece in layer.sample(latitude_deg[wanted], longitude_deg[wanted]):
                points = wanted[piece.points]
                height_m[points], source[points] = piece.values, len(paths)
                paths.append(piece.path)
                self.files[str(piece.path)] = self._labels[layer.label] = self._caveats[piece.caveat] = None

        missing = source < 0
        height_m[missing] = 0
        if (impossible := (height_m < LOWEST_HEIGHT_M) | (height_m > HIGHEST_HEIGHT_M)).any():
            at = int(impossible.argmax())
            raise ValueError(
                f"{paths[source[at]]} gives a height of {height_m[at]:,.0f} m at "
                f"{place(latitude_deg[at], longitude_deg[at])}, outside the limits of "
                f"{LOWEST_HEIGHT_M:g} m to {HIGHEST_HEIGHT_M:,g} m. "
                "It may hold the sea floor, or values that are not heights."
            )
        for gap, flags in ((self._missing, missing), (self.void, np.isnan(height_m))):
            if flags.any():
                gap.points += int(flags.sum())
                at = int(np.where(flags, distance_km, np.inf).argmin())
                if distance_km[at] < gap.distance_km:
                    gap.distance_km = distance_km[at]
                    gap.place = place(latitude_deg[at], longitude_deg[at])
                    gap.path = None if missing[at] else paths[source[at]]
        if missing.any():
            names = (
                layer.file_names(latitude_deg[missing], longitude_deg[missing])
                for layer in self._ground.layers
            )
            self._missing_names |= next(filter(None, names), set())
        self.points += height_m.size
        self._lowest_m = float(np.fmin.reduce(height_m, initial=self._lowest_m))
        return height_m, missing

    def check(self, *, start: str, or_else: str = "") -> None:
        """Refuse the gaps that the user has not allowed. `start` is where distances count from."""
        missing, void = self._missing, self.void
        if missing.points and not self._ground.missing_as_sea:
            lack = (
                f"lacks {_listed(self._missing_names)}"
                if self._missing_names
                else "does not reach far enough"
            )
            raise _refusal(
                f"The terrain in {self._ground.where} {lack}: there is no height at {missing.place}, "
                f"{missing.distance_km:.1f} km from {start}. Add the data{or_else}, or use --missing-as-sea "
                "if all that is missing is open sea.",
                keyword="missing_as_sea",
            )
        if void.points and not self._ground.fill_voids:
            raise _refusal(
                f"{void.path} has a void at {void.place}, {void.distance_km:.1f} km from {start} (voids at "
                f"{count(void.points, self.points)}). A void may hide a ridge. Use void-filled "
                f"data{or_else}, or accept the voids with --fill-voids.",
                keyword="fill_voids",
            )

    def assumptions(self) -> list[str]:
        """All but what became of the voids, which only the caller knows."""
        notes = [caveat for caveat in self._caveats if caveat]
        if self._missing.points:
            cause = (
                f"for lack of {_listed(self._missing_names)}" if self._missing_names else "outside the files"
            )
            notes.append(f"Sea at 0 m was assumed at {count(self._missing.points, self.points)}, {cause}.")
        if len(self._labels) > 1:
            notes.append(f"Heights come from more than one kind of data: {', then '.join(self._labels)}.")
        if self._lowest_m < _DEEP_M:
            notes.append(
                f"The terrain goes down to {self._lowest_m:.0f} m, which was taken as the surface, "
                "not the sea floor."
            )
        return notes
