"""The two ends of a link: two positions whose names differ by a mark, which then marks other columns too."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from sangle_tools.screen.columns import direction, position
from sangle_tools.screen.columns.header import Header
from sangle_tools.screen.columns.notation import NOTATION_WORDS
from sangle_tools.screen.columns.words import WORDS, has
from sangle_tools.screen.layouts.choices import Choices, stated_fields
from sangle_tools.tables.columns.description import Column, describe
from sangle_tools.tables.columns.ends import Marks, marks_between, twins, with_ends
from sangle_tools.tables.table import Table

# These mark an end in any register, even one that gives a single position.
_USUAL = [(frozenset([near]), frozenset([far])) for near, far in (("a", "b"), ("near", "far"), ("tx", "rx"))]
_SENDS, _RECEIVES = frozenset(["near", "tx", "ne"]), frozenset(["far", "rx", "fe", "to"])
_MOST_POSITIONS = 8
_SAME_SITE_DEG = 1e-3


def marked_columns(table: Table, choices: Choices) -> list[Column]:
    """The table's columns, each with its end."""
    columns = describe(table, WORDS)
    near, far = (
        next(iter(place.columns), None) if (place := stated.get("lat") or stated.get("position")) else None
        for stated in stated_fields(choices, columns)
    )
    if near and far:
        return _marked(table, columns, _marks(near, far))
    for first, second in _pairs(columns, near, far):
        header = Header(table, _marked(table, columns, pair := _marks(first, second)), choices)
        if (bearing_deg := _bearings(header)) is None:
            continue
        is_told = (pair[0] | pair[1]) & (_SENDS | _RECEIVES)
        if is_told or far or not direction.points_back(header.near, bearing_deg):
            return list(header.columns)
        if not near:  # else the user has chosen the site, and its beam does not go to the other
            return _marked(table, columns, _marks(second, first))
    return with_ends(columns, _USUAL)


def _pairs(columns: Sequence[Column], near: Column | None, far: Column | None) -> Iterator[Sequence[Column]]:
    """Columns that may hold the latitudes of two ends, the near one first, and the most alike names first."""
    latitudes = [column for column in columns if position.may_start(column, columns)][:_MOST_POSITIONS]
    for two in sorted(combinations(latitudes, 2), key=_unlikeness):
        marks = {one: one.all_words - other.all_words for one, other in (two, two[::-1])}
        are_counted = all(re.fullmatch(r"\D*\d+|[abz]", " ".join(mark)) for mark in marks.values())
        yield sorted(
            two,
            key=lambda column: (
                (column is far) - (column is near),
                bool(marks[column] & _RECEIVES) - bool(marks[column] & _SENDS),
                sorted(marks[column]) if are_counted else [],
                bool(marks[column] - WORDS.harmless),
            ),
        )


def _unlikeness(two: Sequence[Column]) -> tuple[int, int]:
    words = two[0].all_words ^ two[1].all_words
    return -min(len(two[0].filled), len(two[1].filled)), sum(len(word) for word in words - _SENDS - _RECEIVES)


def _marks(first: Column, second: Column) -> Marks:
    """A word such as "site" or "end" is a mark only if there is no other."""
    plain = marks_between(first, second, WORDS.harmless - _SENDS - _RECEIVES | NOTATION_WORDS)
    return plain[0], plain[1] or marks_between(first, second, NOTATION_WORDS)[1]


def _marked(table: Table, columns: Sequence[Column], pair: Marks) -> list[Column]:
    marked = with_ends(columns, [pair, *_USUAL])
    first, second = initials = frozenset(word[0] for word in pair[0]), frozenset(word[0] for word in pair[1])
    if first and second and first.isdisjoint(second):  # West and East, and then "Frequency W-E"
        marked = [
            with_ends([c], [initials])[0] if c.end is None and c.words >= first | second else c
            for c in marked
        ]
    paired = twins(marked)

    def has_run_on(column: Column) -> bool:
        """Without merged cells, nothing tells where the far end's heading stops."""
        is_by_heading = column.end == 1 and column.marks.isdisjoint(WORDS.words(column.name))
        is_of_site = has(column, "lat lon position height altitude ground mast amsl agl gain loss")
        return is_by_heading and not (table.groups_are_merged or is_of_site or column in paired)

    return [replace(c, heading="", end=None, marks=frozenset()) if has_run_on(c) else c for c in marked]


def _bearings(header: Header) -> np.ndarray | None:
    """Roughly, from the near end to the far one. None unless they are two places."""
    for end in header.ends:
        position.find(end)
    if not all({"lat", "lon"} <= end.fields.keys() for end in header.ends):
        return None
    (lat, lon), (far_lat, far_lon) = ((end.values("lat"), end.values("lon")) for end in header.ends)
    north, east = far_lat - lat, ((far_lon - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    apart_deg = np.hypot(north, east)
    is_one_place = (apart_deg <= _SAME_SITE_DEG).any() and not (apart_deg > _SAME_SITE_DEG).any()
    return None if is_one_place else np.degrees(np.arctan2(east, north))
