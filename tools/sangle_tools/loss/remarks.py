"""The remarks on many paths, counted by kind."""

import re
from collections import Counter
from collections.abc import Iterator

_FIGURES = re.compile(r"[-\d.,]+(° [NSEW])?")
_TELLING_CHARS = 48  # a list of files may follow
_MOST_SHOWN = 12


class Remarks:
    """Sentences that differ only in their figures count as one, and the first of them stands for all."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, tuple[str, str]] = {}

    def add(self, sentence: str, where: str, count: int = 1) -> None:
        """`where` may be empty for a sentence that needs no example."""
        kind = _FIGURES.sub("", sentence)[:_TELLING_CHARS]
        self._counts[kind] += count
        self._examples.setdefault(kind, (where, sentence))

    def update(self, other: "Remarks") -> None:
        self._counts += other._counts
        self._examples = other._examples | self._examples

    def sentences(self, noun: str) -> Iterator[str]:
        """`noun` is what was counted, such as "path"."""
        for kind, count in self._counts.most_common(_MOST_SHOWN):
            where, sentence = self._examples[kind]
            counted = f"{count:,} {noun}{'s' if count > 1 else ''}"
            which = counted if not where else f"{counted}, such as {where}" if count > 1 else where
            yield f"For {which}: {sentence}"
        if (more := len(self._counts) - _MOST_SHOWN) > 0:
            yield f"There are {more:,} more kinds of remark."
