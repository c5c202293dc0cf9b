"""The one chooser of columns. A reader lists the recipes for a quantity, and gets each way to read it.

GROUND = Role("ground", "ground", ["ground [height level]"], units=["m", "ft"])
MAST = Role("mast", "mast", ["mast|antenna [height]"], units=["m", "ft"])
HEIGHT = Role("height", "height above the sea", ["altitude", "height amsl"], units=["m", "ft"])
best, *rivals = choose([(GROUND, MAST), (HEIGHT,)], describe(table))
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.columns.vocabulary import UNITS, Vocabulary


class Fit(NamedTuple):
    """How well a column plays a role: the less, the better."""

    holds_only_words: bool
    is_empty: bool
    name: int  # which of the role's names it has
    unknown_words: int


@dataclass(frozen=True, eq=False)
class Role:
    """A part that a column can play.

    `names` are listed best first. "antenna|mast height [centre]" needs the word antenna or mast, needs
    height, and may have centre. A name may also have harmless words, one of the `units`, the mark of an end,
    and words that the vocabulary does not know. Any other word makes it the name of something else.
    """

    key: str
    title: str
    names: Sequence[str] = ()
    units: Collection[str] = ()  # their symbols. A role that has any holds numbers
    accepts: Callable[[Column], object] | None = None  # a further test, as of its values

    def fit(self, column: Column) -> Fit | None:
        vocabulary, is_wordy = column.vocabulary, bool(self.units) and column.holds_only_words
        for rank, name in enumerate(self.names):
            needed, allowed = _terms(name, vocabulary)
            if any(column.all_words.isdisjoint(term) for term in needed):
                continue
            rest = self._left_over(column, allowed)
            if rest & vocabulary.known or rest & UNITS.keys() or (rest and is_wordy):
                continue
            if self.accepts is None or self.accepts(column):
                return Fit(is_wordy, not column.filled, rank, len(rest))
        return None

    def candidates(self, columns: Iterable[Column]) -> list[Column]:
        """The columns that could play it, best first."""
        fits = {column: fit for column in columns if (fit := self.fit(column)) is not None}
        return sorted(fits, key=lambda column: (fits[column], column.end is None))

    def unexplained(self, column: Column) -> frozenset[str]:
        """The words of a column's name that none of the role's names has."""
        allowed = (_terms(name, column.vocabulary)[1] for name in self.names)
        return self._left_over(column, frozenset[str]().union(*allowed))

    def _left_over(self, column: Column, allowed: frozenset[str]) -> frozenset[str]:
        rest = column.words - allowed - column.vocabulary.harmless
        return frozenset(word for word in rest if word not in UNITS or UNITS[word].symbol not in self.units)


@cache
def _terms(name: str, vocabulary: Vocabulary) -> tuple[list[frozenset[str]], frozenset[str]]:
    """The sets of words of which a name needs one each, and all the words that it may have."""
    needed, _, optional = name.rstrip("]").partition("[")
    terms = [frozenset(map(vocabulary.standard, term.split("|"))) for term in needed.split()]
    return terms, frozenset(" ".join(map(vocabulary.standard, optional.split())).split()).union(*terms)


Recipe = Sequence[Role]


@dataclass(frozen=True)
class Reading:
    """A recipe, and the column of each of its roles by key."""

    recipe: Recipe
    columns: Mapping[str, Column]
    is_tied: bool = False  # the names give no reason to prefer the recipe's first reading to this one


def choose(
    recipes: Sequence[Recipe], columns: Iterable[Column], stated: Mapping[str, Column | None] | None = None
) -> list[Reading]:
    """Every way to read a quantity, best first. The first is the choice, and the others are its rivals.

    Recipes count in their order, from the first whose leading role the user has `stated`. Each gives its best
    reading, and then those that differ from that in one column. A role stated as None needs no column.
    """
    stated = stated or {}
    free = [column for column in columns if column not in stated.values()]
    start = next((i for i, recipe in enumerate(recipes) if recipe[0].key in stated), 0)
    readings = []
    for recipe in recipes[start:]:
        best = {role.key: column for role in recipe if (column := stated.get(role.key))}
        options = {role: role.candidates(free) for role in recipe if role.key not in stated}
        for role, candidates in options.items():
            if not (left := [column for column in candidates if column not in best.values()]):
                break
            best[role.key] = left[0]
        else:
            readings.append(Reading(recipe, best))
            readings += [
                Reading(recipe, best | {role.key: column}, _is_tie(role, column, best[role.key]))
                for role, candidates in options.items()
                for column in candidates
                if column not in best.values()
            ]
    return readings


def _is_tie(role: Role, one: Column, other: Column) -> bool:
    return role.fit(one) == role.fit(other) and one.end == other.end
