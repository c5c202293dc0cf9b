"""Which column plays which role at each end of a link, in what unit, and how else it could be read."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sangle_tools.screen.layouts.roles import FAR, NEAR, ROLES, title_of
from sangle_tools.screen.layouts.skipping import Skip
from sangle_tools.support.notes import Note
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import NumberStyle
from sangle_tools.tables.columns.description import Column

# How far from the orbit a beam may be, for a doubt that cannot be worked out to bear on it.
NEAR_ORBIT_DEG, IN_BAND_DEG, ANY_BAND_DEG = 5.0, 180.0, math.inf

_UNIT_TITLES = {
    "degmin": "degrees.minutes",
    "degminsec": "degrees.minutes and seconds",
    "deg360": "degrees east, to 360",
    "percent": "per cent",
}


@dataclass(frozen=True)
class Field:
    """Where a role's value stands: in `columns`, in `assumed`, or with neither in the terrain."""

    columns: tuple[Column, ...] = ()
    unit: str | None = None
    letter: str = ""  # the hemisphere or sign of a cell that gives none
    turned: str = ""  # a letter that means the opposite in the file's language
    assumed: str | None = None
    chosen: bool = False  # by a flag or a layout file
    unit_is_default: bool = False  # a row may state another
    downwards: bool = False
    magnetic: bool = False
    per_hz: float | None = None  # the power is a density, in each so many Hz
    pair: str | None = None  # "latlon" or "lonlat", if the cell holds both coordinates; "" if unsaid
    idle: bool = False  # a longitude that no beam needs

    @property
    def indices(self) -> list[int]:
        return [column.index for column in self.columns]

    @property
    def label(self) -> str:
        """As messages name it."""
        if not self.columns:
            return "the terrain" if self.assumed is None else "--assume"
        return f"column{'s' * (len(self.columns) > 1)} {', '.join(column.label for column in self.columns)}"


Fields = dict[str, Field]  # of one end, by role


class Conventions(NamedTuple):
    """How a register writes its cells."""

    number_style: Callable[[int | None], NumberStyle]
    no_value: frozenset[str] = frozenset()
    is_national: bool = False


class Watch(NamedTuple):
    """An unused column, and the doubt that a cell of it may raise about its row."""

    column: int
    doubt_of: Callable[[str], Note | None]


@dataclass(frozen=True)
class Rival:
    """Another way to read the register: that of the flags which its `note` offers.

    It is told where it makes a margin or a verdict worse. One that `is_likely` is also told if it moves
    any beam near the orbit. One with no `layout` cannot be worked out, and bears on all within `reach_deg`.
    """

    note: Note
    layout: "Layout | None" = None
    is_likely: bool = False
    reach_deg: float = IN_BAND_DEG


@dataclass(frozen=True)
class Layout:
    ends: tuple[Fields, Fields]
    conventions: Conventions
    title: str = ""
    both_ways: bool = False
    notes: Sequence[str] = ()
    skips: Sequence[Skip] = ()
    watches: Sequence[Watch] = ()
    rivals: Sequence[Rival] = field(default=(), repr=False)

    @property
    def near(self) -> Fields:
        return self.ends[NEAR]

    @property
    def far(self) -> Fields:
        return self.ends[FAR]

    def fields(self) -> Iterator[tuple[int, str, Field]]:
        """Each with its end and its role."""
        for end, fields in enumerate(self.ends):
            yield from ((end, role, fields[role]) for role in ROLES if role in fields)

    def describe(self) -> list[tuple[str, str]]:
        """For each role in use, what it is and where it was found."""
        lines = [("layout", self.title)] if self.title else []
        for end, role, place in self.fields():
            where = place.label if place.assumed is None else f"{quoted(place.assumed)[1:-1]} for every row"
            remarks = {
                f"in {_UNIT_TITLES.get(place.unit or '', place.unit)}": place.unit not in (None, "deg"),
                place.letter: place.letter and ROLES[role].kind == "coordinate",
                "positive downwards": place.downwards,
                "positive upwards": role == "elevation" and place.columns and not place.downwards,
                "magnetic": place.magnetic,
                f"in each {place.per_hz or 0:,.0f} Hz": place.per_hz,
                "plus 2.15 dB": role == "erp",
            }
            if not place.idle:
                lines.append((title_of(end, role), ", ".join([where, *filter(remarks.get, remarks)])))
        return lines
