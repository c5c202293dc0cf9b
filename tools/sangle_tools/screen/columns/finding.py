"""From a table to its layout. What the header and the flags leave open is asked, with the flag to add.

Each quantity's file lists its recipes, and names its rivals by the flags that would choose them. A rival is
worked out by reading the header again with those flags, so the hint that is given is one that works.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sangle_tools.screen.columns import (
    article21,
    direction,
    frequency,
    height,
    position,
    power,
    remarks,
    status,
    units,
)
from sangle_tools.screen.columns.ends import marked_columns
from sangle_tools.screen.columns.header import Header
from sangle_tools.screen.columns.words import WORDS
from sangle_tools.screen.layouts.choices import Choices, chosen_skips, named_columns
from sangle_tools.screen.layouts.layout import Layout, Rival
from sangle_tools.screen.layouts.roles import PLACE, POWERS
from sangle_tools.support.notes import doubt
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.vocabulary import UNITS, by_spelling
from sangle_tools.tables.table import Table
from sangle_tools.tables.text.delimited import HeaderTest

_MOST_RIVALS = 24  # that are worked out, since each costs a reading of every row
_QUANTITIES = by_spelling(
    {
        "lat": "lat position",
        "lon": "lon",
        "height": "height altitude ground mast amsl agl",
        "azimuth": "azimuth",
        "elevation": "elevation tilt",
        "freq": "freq ghz mhz",
        "power": "eirp erp power",
        "gain": "gain",
    }
)


def header_test(choices: Choices) -> HeaderTest:
    """A header has a name that a flag gives, or names more quantities than it has numbers."""
    named = set(map(fold, named_columns(choices))) - {""}

    def is_header(cells: Sequence[str]) -> bool:
        names = [WORDS.words(cell) for cell in cells if not re.match(r"[-+ ]*[0-9](?!_)", cell)]
        plain = [words for words in names if len({*words} - WORDS.known - WORDS.harmless - UNITS.keys()) < 3]
        found = {next(filter(None, map(_QUANTITIES.get, words)), None) for words in plain} - {None}
        return len(found) > max(1, sum(map(is_number, cells))) or not named.isdisjoint(map(fold, cells))

    return is_header


def find_layout(table: Table, choices: Choices) -> Layout:
    """The layout of a table, or a ValueError with every question that stands in the way."""
    header = Header(table, marked_columns(table, choices), choices)
    if not table.header and not any(place.columns for place in header.near.fields.values()):
        raise ValueError(
            f"{table.name} has no header. Give the columns by position, as in\n"
            "  --column lat=1 --column azimuth=2 --column elevation=3 --column height_m=4 --column freq_ghz=5"
        )
    layout = _read(header)
    skips = [*chosen_skips(choices, header.columns), *status.find(header.near)]
    if header.questions:
        named = [f"{i} {quoted(cell)}" for i, cell in enumerate((table.header or [])[:40], 1) if cell.strip()]
        lines = [
            f"{table.name} cannot be screened yet.",
            *(f"- {one}" for one in dict.fromkeys(header.questions)),
        ]
        raise ValueError("\n".join([*lines, f"Its columns are: {', '.join(named)}."] if named else lines))
    if not header.is_checked:
        _doubt(header)
    return replace(
        layout,
        title=choices.layout.title if choices.layout else "",
        notes=header.notes,
        skips=skips,
        watches=[*header.watches, *remarks.in_cells(header)],
        rivals=[*_rivals(header), *_beams_back(header), *remarks.in_titles(header)],
    )


def _read(header: Header) -> Layout:
    near, far, both_ways = header.near, header.far, header.choices.both_ways
    has_article_21 = header.choices.basis.rules == "rr"
    position.find(near)
    position.find(far)
    position.settle(header, is_aimed=direction.is_filed(near))
    height.find(near)
    height.need(near)
    for end in header.ends if both_ways and header.is_two_ended else [near]:
        if end is far:
            height.find(far)
            height.need(far)
        direction.find(end)
        frequency.find(end)
        (article21 if has_article_21 else power).find(end)
    if header.is_two_ended and not both_ways:
        far.drop(*(role for role in far.fields if role.partition("_")[0] not in PLACE))
        height.find(far)
        if "elevation" not in near.fields or far.stated & {"ground", "mast"}:
            height.need(far)
        elif not height.is_given(far):
            far.drop("ground", "mast")
    if not has_article_21 and not any(place.per_hz for end in header.ends for place in end.fields.values()):
        near.drop("bandwidth")
    units.settle(header)
    return Layout((near.fields, far.fields), header.conventions, both_ways=both_ways)


def _doubt(header: Header) -> None:
    near, far = header.ends
    for end in header.ends if header.is_two_ended else [near]:
        for quantity in (
            position,
            height,
            units,
            *((frequency, power) if end is near or header.choices.both_ways else ()),
        ):
            quantity.doubt(end)
    if not header.is_two_ended:
        direction.doubt_azimuth(near)
    if not height.is_given(far):
        direction.doubt_elevation(near)


def _rivals(header: Header) -> Iterator[Rival]:
    """A doubt of the far end is left out if the flags for the near end's have said the same."""
    seen: list[object] = []
    for rival, flags in header.suspicions:
        if not flags or len(seen) == _MOST_RIVALS:
            yield rival
            continue
        other = Header(header.table, header.columns, header.choices, *flags)
        layout = _read(other)
        if layout.ends not in seen:
            seen.append(layout.ends)
            yield rival if other.questions else replace(rival, layout=layout)


def _beams_back(header: Header) -> Iterator[Rival]:
    """The far end transmits too, if it has a power of its own."""
    if header.is_two_ended and not (header.choices.both_ways or header.is_checked):
        both = Header(header.table, header.columns, replace(header.choices, both_ways=True))
        layout = _read(both)
        if not both.questions and (role := next((role for role in POWERS if role in layout.far), None)):
            wording = (
                "The beam back, whose power is in {power}, is over its limit. To screen it, add --both-ways."
            )
            yield Rival(doubt(wording, power=layout.far[role].label), layout)
