"""The two ends of a link, found by structure: names that differ only in a mark, whatever that mark is."""

from collections.abc import Sequence
from dataclasses import replace

from sangle_tools.tables.columns.description import Column

Marks = tuple[frozenset[str], frozenset[str]]  # the words that mark the first end, and the second


def marks_between(first: Column, second: Column, neutral: frozenset[str]) -> Marks:
    return first.all_words - second.all_words - neutral, second.all_words - first.all_words - neutral


def with_ends(columns: Sequence[Column], pairs: Sequence[Marks]) -> list[Column]:
    """Each column with its end, by the first pair of which it has a mark.

    An empty pair stands for names that are simply repeated, the first end's before the second's.
    """
    marked = []
    for column in columns:
        for pair in pairs:
            if (end := _end_by(column, pair) if any(pair) else _end_by_order(column, columns)) is not None:
                column = replace(
                    column, end=end, marks=column.all_words & {*pair[0], *pair[1], *_joined(pair)}
                )
                break
        marked.append(column)
    return marked


def _joined(pair: Marks) -> dict[str, int]:
    """AB is A's, and BA is B's."""
    return {one + other: end for end in (0, 1) for one in pair[end] for other in pair[1 - end]}


def _end_by(column: Column, pair: Marks) -> int | None:
    """The mark that comes first counts, so "A to B" is A's. So is "to B"."""
    ends = {mark: end for end in (0, 1) for mark in pair[end]} | _joined(pair)
    words = column.vocabulary.words(column.name) + column.vocabulary.words(column.heading)
    for before, word in zip(("", *words), words, strict=False):
        if word in ends:
            return 1 - ends[word] if before == "to" else ends[word]
    return None


def _end_by_order(column: Column, columns: Sequence[Column]) -> int | None:
    same = [other for other in columns if other.all_words == column.all_words]
    return same.index(column) if len(same) == 2 and column.all_words else None


def twins(columns: Sequence[Column]) -> dict[Column, Column]:
    """For each column that has one, the column that says the same of the other end."""
    seconds = {column.all_words - column.marks: column for column in reversed(columns) if column.end == 1}
    pairs: dict[Column, Column] = {}
    for column in sorted(columns, key=lambda column: column.end is None):
        if column.end != 1 and (twin := seconds.pop(column.all_words - column.marks, None)):
            pairs |= {column: twin, twin: column}
    return pairs
