"""The rows that a program printed, and which question each of them answers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangle_tools.candidate.questions import Question
from sangle_tools.candidate.reading.cells import Resolution, number, numeral
from sangle_tools.tables.cells.names import fold

Array = NDArray[np.float64]

_SINGLE_PRECISION = 3e-7  # relative: an input may have been held in it before it was printed
_MOST = 0.8
_ONE_MISMATCH = 1_000  # it costs more than any number of near misses


class Printed(NamedTuple):
    """A program's row for one case."""

    cells: Mapping[str, str]  # by heading
    line: int | None = None
    refusal: str = ""  # what it raised, or how it ended, in place of a row
    flaw: str = ""  # why the row may have been cut short


Exchange = tuple[Question, Printed]


class Echo(NamedTuple):
    """An input, as a column of the output repeats it."""

    values: Array  # NaN where a cell has no number
    slack: Array

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Echo":
        values, resolution = np.array(list(map(number, cells))), Resolution().including(cells)
        values[np.isinf(values)] = np.nan
        halves = [
            0.5 * 10.0 ** -min(max(one.decimals, -300), 300)
            if (one := numeral(cell)) and one.is_scientific
            else resolution.half_unit(value)
            for cell, value in zip(cells, values.tolist(), strict=True)
        ]
        return cls(values, 1.01 * np.array(halves) + _SINGLE_PRECISION * np.nan_to_num(abs(values)) + 1e-30)

    def likeness(self, asked: Array) -> float:
        """The share of its values that are the asked ones, row by row or else in any order."""
        order = np.argsort(self.values)
        in_place = abs(self.values - asked) <= self.slack
        in_any_order = abs(self.values[order] - np.sort(asked)) <= self.slack[order]
        return float(max(in_place.mean(), in_any_order.mean()))


def as_numbers(cells: Sequence[Sequence[str]]) -> Array:
    """A row for each input, with a column for each question."""
    return np.array([list(map(float, one)) for one in cells]).T


def echoes_in(rows: Sequence[Printed], names: Sequence[str], asked: Array) -> dict[str, int]:
    """The headings that repeat an input, each with that input's place: by its name, or by its values."""
    places, found = {fold(name): place for place, name in enumerate(names)}, {}
    for heading in dict.fromkeys(heading for row in rows for heading in row.cells):
        if fold(heading) in places:
            found[heading] = places[fold(heading)]
            continue
        echo = Echo.of([row.cells.get(heading, "") for row in rows])
        if len(np.unique(echo.values[np.isfinite(echo.values)])) > 2:
            likeness, place = max((echo.likeness(one), place) for place, one in enumerate(asked))
            if likeness > _MOST:
                found[heading] = place
    return found


def pairing(echoes: Sequence[Echo], asked: Array, *, most_mismatches: int) -> dict[int, int]:
    """For each row that has one, its question. The best fits go first, and then rows that are in their place.

    `asked` has a row for each of the echoes.
    """
    values, slack = (np.array(part) for part in zip(*echoes, strict=True))
    options = []
    for row in range(values.shape[1]):
        misses = np.nan_to_num(abs(asked - values[:, row, None]) / slack[:, row, None])
        costs = np.where(misses > 1, _ONE_MISMATCH, misses).sum(axis=0)
        fitting = np.flatnonzero(costs < (most_mismatches + 1) * _ONE_MISMATCH)
        mismatches = costs[fitting] // _ONE_MISMATCH
        is_blank = np.isnan(values[:, row]).all()  # such a row takes what is left
        for place in fitting[
            np.lexsort((costs[fitting], fitting != row, mismatches))[: None if is_blank else 20]
        ]:
            options.append(
                (is_blank, costs[place] // _ONE_MISMATCH, place != row, costs[place], row, int(place))
            )
    pairs: dict[int, int] = {}
    taken = set()
    for *_, row, place in sorted(options):
        if row not in pairs and place not in taken:
            pairs[row] = place
            taken.add(place)
    return pairs


def in_order(rows: Sequence[Printed], echoes: Mapping[str, int], asked: Array, source: str) -> list[Printed]:
    """A row for each question, in their order. Rows that repeat no input must be in it already."""
    if not echoes:
        return list(rows)
    repeated = [Echo.of([row.cells.get(heading, "") for row in rows]) for heading in echoes]
    asked = asked[list(echoes.values())]
    if not any(
        (abs(one.values - values) > one.slack).any() for one, values in zip(repeated, asked, strict=True)
    ):
        return list(rows)
    pairs = pairing(repeated, asked, most_mismatches=len(echoes) // 2)
    if stray := next((row for place, row in enumerate(rows) if place not in pairs), None):
        raise ValueError(f"{source}, line {stray.line}: this case was not asked for, or comes twice.")
    return [rows[row] for row in sorted(pairs, key=pairs.__getitem__)]
