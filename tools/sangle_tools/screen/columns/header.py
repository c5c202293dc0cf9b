"""A header as it is being read: its two ends, each with its fields, and what is to be asked or doubted."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sangle_tools.screen.columns.values import ValueReader
from sangle_tools.screen.columns.words import OTHER_THINGS, WORDS, units_in, unknown_words
from sangle_tools.screen.layouts.choices import Choices, Flag, from_flags, is_displaced, stated_fields
from sangle_tools.screen.layouts.layout import IN_BAND_DEG, Conventions, Field, Fields, Rival, Watch
from sangle_tools.screen.layouts.roles import FAR, NEAR, PLACE, ROLES, UNITS, Floats, Mask, key_for, title_of
from sangle_tools.support.notes import doubt
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.columns.chooser import Reading, Recipe, choose
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.table import Table

_RESULTS = re.compile(
    r"(input_)*(max_eirp_dbw|(antenna_)?margin_db|beam(_\w+)?|(flat_horizon_)?separation_deg|terrain_ground_m|itu_\w+"
    r"|verdict|not_checked|warning|error|reason)"
)
_ENOUGH_ROWS = 3  # for the values to settle what the names leave open
_SAME_WITHIN = {"coordinate": 1e-3, "length": 0.6, "frequency": 1e-3}  # else 0.06, of a degree or a dB


class Suspicion(NamedTuple):
    """A rival that is not yet worked out."""

    rival: Rival
    flags: Sequence[Flag]


class Header:
    def __init__(self, table: Table, columns: Sequence[Column], choices: Choices, *flags: Flag) -> None:
        self.table, self.columns, self.choices = table, columns, choices
        layout = choices.layout
        self.is_checked = bool(layout and layout.checked)
        no_value = layout.no_value if layout else frozenset()
        self.conventions = Conventions(table.number_style, no_value, self.is_checked)
        self.language = WORDS.language_of(column.name for column in columns)
        stated = stated_fields(choices, columns, flags)
        self.ends = self.near, self.far = End(self, NEAR, stated[NEAR]), End(self, FAR, stated[FAR])
        self.questions: list[str] = []
        self.notes = list(layout.notes if layout else ())
        self.suspicions: list[Suspicion] = []
        self.watches: list[Watch] = []
        names = {column: column.name.strip().lower() for column in columns}
        is_screened = "verdict" in names.values()  # then the earlier results could pass for inputs
        self._results = {column for column in columns if is_screened and _RESULTS.fullmatch(names[column])}

    @property
    def spare(self) -> list[Column]:
        """The columns that have no role, and might have one."""
        taken = {column for end in self.ends for place in end.fields.values() for column in place.columns}
        return (
            [] if self.is_checked else [c for c in self.columns if c not in taken and c not in self._results]
        )

    @property
    def is_two_ended(self) -> bool:
        return "lat" in self.far.fields

    def beside(self, place: Field) -> list[Column]:
        """The column before a field's, those among them, and the one after."""
        return list(self.columns[max(min(place.indices) - 1, 0) : max(place.indices) + 2])


def shows(holds: Mask, *values: Floats) -> bool:
    """Whether enough of the first rows have all these values, and something holds in each of those."""
    known = np.isfinite(np.sum(values, axis=0))
    return bool(known.sum() >= _ENOUGH_ROWS and holds[known].all())


def agree(one: Floats, other: Floats, role: str) -> bool:
    """Whether two readings of a role are the same, in each row that has both."""
    return not (abs(one - other) > _SAME_WITHIN.get(ROLES[role].kind, 0.06)).any()


class End:
    """One end of the link. A column whose name has no mark of an end is the near end's."""

    def __init__(self, header: Header, index: int, stated: dict[str, Field | None]) -> None:
        self.header, self.index = header, index
        self.fields: Fields = {role: place for role, place in stated.items() if place}
        self.stated = frozenset(self.fields)
        self.off = stated.keys() - self.stated

    @property
    def spare(self) -> list[Column]:
        return [column for column in self.header.spare if (column.end or NEAR) == self.index]

    def spare_numbers(self) -> list[Column]:
        """The spare columns of numbers whose names do not tell them to be something else."""
        return [column for column in self.spare if column.values.size and not column.words & OTHER_THINGS]

    def column(self, role: str) -> Column | None:
        """The first column of a role, if it has one."""
        return next(iter(self.fields[role].columns), None) if role in self.fields else None

    def readings(self, *recipes: Recipe) -> list[Reading]:
        possible = [recipe for recipe in recipes if self.off.isdisjoint(role.key for role in recipe)]
        return choose(possible, self.spare, {role: self.column(role) for role in self.fields})

    def find(
        self, *recipes: Recipe, asks: bool = True, build: Callable[[Column], Field] | None = None
    ) -> Recipe | None:
        """Take the best reading. Another column with as good a name and other values is a rival.

        If nothing speaks for either, and it `asks`, that is a question.
        """
        build = build or (lambda column: Field((column,)))
        best, *others = self.readings(*recipes) or [Reading((), {})]
        for role in [role for role in best.recipe if role.key not in self.fields]:
            place, fit = build(column := best.columns[role.key]), role.fit(column)
            for other in others:
                rival = other.columns[role.key] if other.recipe is best.recipe else column
                if rival is column or (role.fit(rival) or ())[:3] != (fit or ())[:3]:
                    continue
                if rival.end != column.end and unknown_words(rival) and role.key in PLACE:
                    continue  # it is of a third place, such as a reflector
                if agree(self.values(role.key, place), self.values(role.key, build(rival)), role.key):
                    continue
                flags = [self.flag(role.key, *one.columns) for one in (place, build(rival))]
                if other.is_tied and asks:
                    title = title_of(self.index, role.key)
                    self.ask(f"Several columns could be the {title}. Add {flags[0]} or {flags[1]}.")
                else:
                    self.doubt_unused(rival, f"may be the {role.title}", flags[1])
            self.fields[role.key] = place
        return best.recipe or None

    def values(self, role: str, place: Field | Column | None = None) -> Floats:
        """A role's values in the first rows, in the library's unit, as far as its unit is known yet."""
        place = Field((place,)) if isinstance(place, Column) else place or self.fields[role]
        kind = ROLES[role].kind
        named = units_in(place.columns[0]) & UNITS[kind].keys() if place.columns else set()
        unit = place.unit or min(named, default=None) or self.header.choices.units.get(kind)
        place = replace(place, unit=unit or next(iter(UNITS[kind])), unit_is_default=True)
        table = self.header.table
        rows = [row.cells + [""] * (table.width - len(row.cells)) for row in table.sample]
        return ValueReader(role, {role: place}, self.header.conventions).read(rows).array

    def change(self, role: str, **changes: object) -> None:
        self.fields[role] = replace(self.fields[role], **changes)  # type: ignore[arg-type]

    def drop(self, *roles: str) -> None:
        """Leave out roles, with the columns that give their unit, sign or kind."""
        for role in [role for role in self.fields if role in roles or ROLES[role].owner in roles]:
            del self.fields[role]

    def flag(self, role: str, *columns: Column, unit: str | None = None) -> Flag:
        return Flag(self.index, role, unit, columns)

    def ask(self, question: str) -> None:
        self.header.questions.append(question)

    def need(self, role: str, otherwise: str = "") -> None:
        """Ask for a role, unless it has a field."""
        if role not in self.fields:
            self.ask(
                f"No column gives the {title_of(self.index, role)}. "
                f"Add --column {key_for(self.index, role)}=NAME (or a position){otherwise}."
            )

    def doubt(
        self,
        column: Column,
        wording: str,
        *flags: Flag,
        is_likely: bool = False,
        reach_deg: float = IN_BAND_DEG,
        **figures: object,
    ) -> None:
        """The `wording` may have the blanks {column} and {flags}. The flags give the rival reading."""
        given = from_flags(self.header.choices, self.header.columns)
        displaced = [key_for(*key) for key, place in given.items() if is_displaced(key, place, flags)]
        offer = " ".join(map(str, flags)) + (
            f" in place of your flag for {' and '.join(displaced)}" * bool(displaced)
        )
        note = doubt(wording, about=column.index, column=column.label, flags=offer, **figures)
        self.header.suspicions.append(Suspicion(Rival(note, None, is_likely, reach_deg), flags))

    def doubt_unused(
        self, column: Column, what: str, *flags: Flag, is_likely: bool = False, reach_deg: float = IN_BAND_DEG
    ) -> None:
        """Each unused column is doubted once."""
        if all(one.rival.note.about != column.index for one in self.header.suspicions):
            advice = "If so, add {flags}. If not" if flags else "If it means nothing here"
            self.doubt(
                column,
                f"Column {{column}} is not used, but {{what}}. {advice}, add {{ignore}}.",
                *flags,
                is_likely=is_likely,
                reach_deg=reach_deg,
                what=what,
                ignore=Flag(NEAR, "ignore", None, (column,)),
            )

    def doubt_words(self, role: str, contrary: str, *, strict: bool = False, reach_deg: float) -> None:
        """Doubt a used column whose name has `contrary` words, or unknown ones in brackets.

        If `strict`, so are other unknown words, unless many names share them or one is the whole name.
        """
        if not (column := self.column(role)):
            return
        counts = Counter(word for other in self.header.columns for word in other.words)
        unknown = {word for word in unknown_words(column) if counts[word] < 3}
        bracketed = WORDS.words(" ".join(re.findall(r"[(\[]([^)\]]*)", column.name)))
        is_whole = len(unknown) == 1 and column.words & WORDS.known <= {
            *WORDS.harmless,
            "magnetic",
            "down",
            "deg",
        }
        is_whole = is_whole and not re.search("tilt|azim|height", min(unknown))
        words = column.words & {*contrary.split()} | unknown & {*bracketed}
        if words := words | unknown if strict and not is_whole else words:
            self.doubt(
                column,
                "Column {column} was read as the {title}, and {words} in its name was not applied. "
                "If that changes nothing, take it out of the name.",
                reach_deg=reach_deg,
                title=title_of(self.index, role),
                words=", ".join(map(quoted, sorted(words))),
            )
