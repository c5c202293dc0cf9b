"""What a user is told of the ground: assumptions, which are data as well as sentences, and errors."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Self

from sangle._checks import ArgumentError


class Assumption(str):
    """A sentence that keeps what it was made of, so that a program can count it without reading it."""

    wording: str
    """The sentence with a blank for each figure. It is the same for all of one kind."""
    figures: Mapping[str, object]
    is_doubt: bool
    """Whether it may well make the result wrong."""

    def __new__(cls, wording: str, figures: Mapping[str, object], is_doubt: bool) -> Self:
        sentence = super().__new__(cls, wording.format_map(figures))
        sentence.wording, sentence.figures, sentence.is_doubt = wording, figures, is_doubt
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.wording, self.figures, self.is_doubt)


def assumed(wording: str, /, **figures: object) -> Assumption:
    return Assumption(wording, figures, False)


def doubted(wording: str, /, **figures: object) -> Assumption:
    return Assumption(wording, figures, True)


def as_doubt(note: Assumption) -> Assumption:
    return Assumption(note.wording, note.figures, True)


class Notes(NamedTuple):
    """What a user should know of how some ground was obtained."""

    assumptions: tuple[Assumption, ...]
    """A sentence for each thing that was assumed for lack of data."""
    warnings: tuple[Assumption, ...]
    """Those of the assumptions that may well make the result wrong."""
    files: tuple[str, ...]
    """The files that were read."""


def as_notes(assumptions: Iterable[Assumption], files: Iterable[str] = ()) -> Notes:
    listed = tuple(assumptions)
    return Notes(listed, tuple(one for one in listed if one.is_doubt), tuple(files))


class MissingTerrain(ArgumentError):
    """The files do not cover the ground that is needed."""

    tiles: tuple[str, ...] = ()
    """The squares of one degree that would, as in "N49E011". Empty if there are no files at all."""
    is_partial: bool = False
    """Whether the files cover some of that ground."""


class HeightError(ArgumentError):
    """A height of a profile is void or impossible."""

    point: int = 0
    """Its index."""


def missing_terrain(
    template: str, *names: str, tiles: Iterable[str] = (), is_partial: bool = False, **values: object
) -> MissingTerrain:
    error = MissingTerrain(template, *names or ["paths"], **values)
    error.tiles, error.is_partial = tuple(sorted(tiles)), is_partial
    return error
