"""Cells of a workbook that are more than their text."""

from typing import Self


class Typed(str):
    """The text of a cell that holds a number, date or truth value, and that `value`."""

    value: object
    label = ""
    """What its format shows beside the number, such as "ft" or "S"."""

    @classmethod
    def of(cls, text: str, value: object) -> Self:
        cell = cls(text)
        cell.value = value
        return cell


class Unreadable(str):
    """A cell that is not empty, yet has no value to trust. Reading it gives the `cause` as an error."""

    cause: str

    @classmethod
    def of(cls, text: str, cause: str) -> Self:
        cell = cls(text)
        cell.cause = cause
        return cell


class Covered(Unreadable):
    """A cell under one that is merged from its left, whose text is `origin`."""

    cause = "the cell is merged with the one on its left. Give each column its own value"
    origin: str


class Repeated(str):
    """Text that is merged down from the row above."""


def spanning(cell: str) -> str:
    """The text that the author sees over a cell."""
    return cell.origin if isinstance(cell, Covered) else cell
