"""Assumptions, doubts and faults as data, and their tally by kind. Nothing reads a sentence back."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

_KEPT_KINDS = 200
_MOST_SHOWN = 12


class Gravity(IntEnum):
    ASSUMPTION = 0  # how an input was taken
    DOUBT = 1  # it may well make the result wrong
    FAULT = 2  # there is no result


@dataclass(frozen=True)
class Note:
    """`wording` has a blank for each figure, as in "{gap_km:.1f} km". A user's text is always a figure.

    Notes are of one kind if they have the same wording and are `about` the same thing, such as a column.
    """

    wording: str
    figures: Mapping[str, object] = field(default_factory=dict, hash=False)
    gravity: Gravity = Gravity.ASSUMPTION
    about: Hashable = None

    @property
    def kind(self) -> Hashable:
        return self.wording, self.about

    def __str__(self) -> str:
        return self.wording.format_map(self.figures)


def assumption(wording: str, /, *, about: Hashable = None, **figures: object) -> Note:
    return Note(wording, figures, Gravity.ASSUMPTION, about)


def doubt(wording: str, /, *, about: Hashable = None, **figures: object) -> Note:
    return Note(wording, figures, Gravity.DOUBT, about)


def fault(wording: str, /, *, about: Hashable = None, **figures: object) -> Note:
    return Note(wording, figures, Gravity.FAULT, about)


@dataclass(frozen=True)
class Counted:
    """One kind of note. The first of the gravest stands for them all."""

    note: Note
    where: str
    count: int

    def sentence(self, noun: str) -> str:
        """`noun` is what was counted, such as "path"."""
        which = f"{self.count:,} {noun}{'s' if self.count > 1 else ''}"
        if self.where:
            which = f"{which}, such as {self.where}" if self.count > 1 else self.where
        return f"For {which}: {self.note}"


class NoteTally:
    """Notes counted by kind, so that a rare one is not lost among thousands of another. It stays small."""

    def __init__(self) -> None:
        self._kinds: dict[Hashable, Counted] = {}

    def __len__(self) -> int:
        return len(self._kinds)

    def __iter__(self) -> Iterator[Counted]:
        """The gravest first, and among equals the commonest."""
        return iter(sorted(self._kinds.values(), key=lambda one: (-one.note.gravity, -one.count)))

    def add(self, note: Note, where: str = "", count: int = 1) -> None:
        kind = note.kind if note.kind in self._kinds or len(self._kinds) < _KEPT_KINDS else None
        known = self._kinds.get(kind)
        if known is None or note.gravity > known.note.gravity:
            self._kinds[kind] = Counted(note, where, count + (known.count if known else 0))
        else:
            self._kinds[kind] = replace(known, count=known.count + count)

    def update(self, later: "NoteTally") -> None:
        for one in later._kinds.values():
            self.add(one.note, one.where, one.count)

    def sentences(self, noun: str, gravity: Gravity | None = None) -> list[str]:
        """A sentence for each of the first few kinds, of one gravity or of all."""
        kinds = [one for one in self if gravity in (None, one.note.gravity)]
        more = [f"There are {len(kinds) - _MOST_SHOWN:,} more kinds of remark."] * (len(kinds) > _MOST_SHOWN)
        return [one.sentence(noun) for one in kinds[:_MOST_SHOWN]] + more
