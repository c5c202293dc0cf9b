"""A block of rows that stay lines of text until a cell is wanted.

Making a Python string of every cell takes longer than all the rest of a large job, so plain numbers are read
from the bytes, a column at a time, and a row is written back as the line that it was.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress, repeat
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangle_tools.tables.cells.numbers import NumberStyle

_MOST_DIGITS = 15  # so that the digits and a power of ten are exact, and their quotient is what float() gives
_POWERS_OF_TEN = np.array([float(10**power) for power in range(_MOST_DIGITS + 3)])


class Grid(Sequence[list[str]]):
    """Each item is a line without quotes, or a row's cells. Use it only if it `is_regular`."""

    def __init__(self, items: list[Any], delimiter: str, width: int) -> None:
        self.delimiter, self._width = delimiter, width
        self.split_rows: dict[int, list[str]] = dict(
            compress(enumerate(items), map(isinstance, items, repeat(list)))
        )
        self.lines: list[str] = items.copy()
        """For one of the `split_rows`, this is only a stand-in that has its numbers."""
        for i, cells in self.split_rows.items():
            self.lines[i] = (
                "\0".join(cells).replace(delimiter, "?").replace("\n", "?").replace("\0", delimiter)
            )
        text = "\n".join(["", *self.lines, "\0" * (_MOST_DIGITS + 2)])  # with room to look past the last cell
        self._bytes = np.frombuffer(text.encode("utf-8", "replace"), np.uint8)
        self._breaks = np.flatnonzero((self._bytes == ord(delimiter)) | (self._bytes == ord("\n")))
        self.is_regular = (
            len(self._breaks) == len(items) * width + 1
            and bool((self._bytes[self._breaks[::width]] == ord("\n")).all())
            and all(len(cells) == width for cells in self.split_rows.values())
        )

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: Any) -> Any:
        return self.split_rows.get(index) or self.lines[index].split(self.delimiter)

    @cached_property
    def rows(self) -> list[list[str]]:
        return list(map(self.__getitem__, range(len(self))))

    def unusual_rows(self) -> list[list[str]]:
        """Those that start with neither a letter nor a number, and so may be blank or a comment."""
        first = self._bytes[self._breaks[: -1 : self._width] + 1]
        return [
            self[i]
            for i in np.flatnonzero(
                (first < ord("-")) | (first == ord(self.delimiter)) | (first == ord("`")) | (first > 127)
            ).tolist()
        ]

    def numbers(self, column: int, style: NumberStyle) -> NDArray[np.float64]:
        """The cells such as -12.5 and 12,5 that can be read in only one way, and NaN for the others."""
        starts = self._breaks[column : -1 : self._width] + 1
        lengths = self._breaks[column + 1 :: self._width] - starts
        width = int(min(max(lengths.max(), 1), _MOST_DIGITS + 2))
        windows = np.ndarray(len(self._bytes) - width, f"V{width}", self._bytes, strides=(1,))
        chars = windows[starts].view(np.uint8).reshape(-1, width).T.copy()
        chars *= np.arange(width, dtype=np.uint8)[:, None] < np.minimum(lengths, width).astype(np.uint8)
        digits = chars - np.uint8(ord("0"))  # anything under "0" wraps round
        is_digit, is_point, is_comma = digits < 10, chars == ord("."), chars == ord(",")
        value, count, decimals = np.zeros(len(starts)), *np.zeros((2, len(starts)), np.int8)
        is_past_mark = np.zeros(len(starts), bool)
        factors, terms = is_digit * np.uint8(9) + np.uint8(1), digits * is_digit
        for factor, term, counts, is_mark in zip(factors, terms, is_digit, is_point | is_comma, strict=True):
            value *= factor
            value += term
            count += counts
            decimals += counts & is_past_mark
            is_past_mark |= is_mark
        negative, whole = chars[0] == ord("-"), count - decimals
        is_plain = (count + negative + is_past_mark == lengths) & (count > 0) & (count <= _MOST_DIGITS)
        is_plain &= (whole < 4) | (value >= _POWERS_OF_TEN[count - 1])  # 0045.00 may be packed
        for is_mark, meaning in ((is_point, style.point), (is_comma, style.comma)):
            if meaning != "decimal":
                is_plain &= ~(is_mark.any(axis=0) & (decimals == 3) & (whole <= 3))
        value /= _POWERS_OF_TEN[decimals]
        return np.where(is_plain, np.where(negative, -value, value), np.nan)


class ColumnView(Sequence[str]):
    """A column whose cells are taken out only as they are wanted."""

    def __init__(self, grid: Grid, column: int) -> None:
        self._grid, self._column = grid, column

    def __len__(self) -> int:
        return len(self._grid)

    def __getitem__(self, index: Any) -> Any:
        return self._grid[index][self._column]


def six_decimals(table: NDArray[np.float64], delimiter: str) -> list[str]:
    """Each row of numbers as a line, as "%.6f" writes them. NaN is left empty."""
    is_known = ~np.isnan(table)
    scaled = np.where(is_known, abs(table), 0) * 1e6
    # Near a half, the product's own rounding could turn the last digit.
    odd = ((scaled >= 2e9) | (abs(np.minimum(scaled, 2e9) % 1 - 0.5) < 1e-5)).any(axis=1)
    rest = np.rint(np.minimum(scaled, 2e9)).astype(np.uint32)
    chars = np.zeros((13, *table.shape), np.uint8)  # sign, 4 digits, point, 6 digits, delimiter; 0 is none
    for place in (11, 10, 9, 8, 7, 6, 4, 3, 2, 1):
        is_shown = is_known if place >= 4 else rest > 0
        rest, last = rest // 10, rest
        chars[place] = (last - 10 * rest + ord("0")) * is_shown
    chars[0], chars[5] = (is_known & np.signbit(table)) * ord("-"), is_known * ord(".")
    chars[12], chars[12, :, -1] = ord(delimiter), ord("\n")
    lines = chars.transpose(1, 2, 0).tobytes().translate(None, b"\0").decode("ascii").split("\n")[:-1]
    for i in np.flatnonzero(odd).tolist():
        lines[i] = delimiter.join(f"{value:.6f}".replace("nan", "") for value in table[i])
    return lines


def cells_of(rows: Sequence[list[str]], *columns: int) -> list[Any]:
    """One column's cells, or a tuple of several columns' for each row."""
    return list(map(itemgetter(*columns), rows.rows if isinstance(rows, Grid) else rows))
