"""The frequency: one, a list, or the two edges of a band."""

import re

import numpy as np

from sangle_tools.screen.columns.header import End, shows
from sangle_tools.screen.columns.words import has, units_in, unknown_words
from sangle_tools.screen.layouts.layout import ANY_BAND_DEG, Field
from sangle_tools.screen.layouts.roles import UNITS
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column

_UNITS = list(UNITS["frequency"])
_LINKS_GHZ = (0.3, 100)


def _has_links(column: Column) -> bool:
    """Whether a column that is named by little more than its unit holds frequencies of links."""
    unit = min(units_in(column) & {*_UNITS}, default=None)
    if unit is None:
        return any(re.search("(?i)ghz", cell) for cell in column.filled)
    return not column.values.size or bool(np.median(UNITS["frequency"][unit](column.values)) > _LINKS_GHZ[0])


def _is_frequency(column: Column) -> bool:
    return "freq" in column.words or (_has_links(column) and not unknown_words(column))


_FREQ = Role(
    "freq", "frequency", ["freq [carrier channel]", "ghz|mhz|khz|hz [carrier channel]"], _UNITS, _is_frequency
)
_LOWER = Role("freq", "frequency", ["freq|ghz|mhz min [band carrier channel]"], _UNITS, _is_frequency)
_UPPER = Role(
    "upper_freq", "top of the band", ["freq|ghz|mhz max [band carrier channel]"], _UNITS, _is_frequency
)
_BAND = Role("freq", "frequency", ["band [freq]"], _UNITS, _has_links)
BANDWIDTH = Role("bandwidth", "bandwidth", ["bandwidth [channel]"], _UNITS)


def find(end: End) -> None:
    # Beside a centre frequency, two edges may be the radio's range.
    recipe = (
        end.find([_FREQ], [_LOWER, _UPPER], [_LOWER], [_BAND], asks=False)
        if not end.index
        else end.find([_FREQ], asks=False)
    )
    if "freq" in end.stated and (column := end.column("freq")) and has(column, "min") and not end.index:
        end.find([_UPPER])
    if recipe and _BAND in recipe:
        end.header.notes.append(
            f"No column gives the frequency, so that of {end.fields['freq'].label} was used."
        )
    if not end.index:
        end.need("freq", ", or one value for every row, as in --assume freq_ghz=6")


def evident_unit(place: Field) -> str | None:
    """The one unit in which all of the first rows are links. In any other, none would be judged."""
    values = place.columns[0].numbers if place.columns else np.empty(0)
    low, high = _LINKS_GHZ
    units = UNITS["frequency"].items()
    return next(
        (unit for unit, ghz in units if shows((ghz(values) > low) & (ghz(values) < high), values)), None
    )


def doubt(end: End) -> None:
    if not (freq := end.column("freq")):
        return
    end.doubt_words("freq", "", reach_deg=ANY_BAND_DEG)
    cells = [cell for cell in freq.filled if "," in cell and not end.header.table.decimal_mark]
    if cells and all(re.fullmatch(r"[1-9]\d{3,},[1-9]\d{3,}", cell) for cell in cells):
        wording = "{cell} in column {column} was read as one number. In a list, put a space after each comma."
        end.doubt(freq, wording, reach_deg=ANY_BAND_DEG, cell=repr(cells[0]))
    for column in end.spare_numbers() if "freq" not in end.stated else ():
        if _has_links(column) and not has(column, "band min max"):
            end.doubt_unused(column, "may be the frequency to screen", end.flag("freq", column))
