"""A layout in the making: the fields so far, the first rows, and what is still to be asked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from sangle_tools.screen.choices import Choices, chosen_fields
from sangle_tools.screen.headers import Meaning, meanings_of
from sangle_tools.screen.layout import Field, Watch, column_name
from sangle_tools.screen.roles import ROLES, UNITS, Floats
from sangle_tools.screen.words import language_of, tokens
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.cells.numbers import NO_THOUSANDS, is_number
from sangle_tools.tables.table import Table

_RESULTS = re.compile(
    r"(input_)*(max_eirp_dbw|margin_db|beam(_\w+)?|(flat_horizon_)?separation_deg|terrain_ground_m|itu_\w+)"
)
_ANGLE_MARK = re.compile(r"(?i)(?<=[0-9]) ?(?:[°º'′’″]+|deg|min|sec)$")
_PLACEHOLDERS = ("", "n/a", "na", "null", "none", "nan", "?")


class Draft:
    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices, self.names = table, choices, table.header
        chosen = chosen_fields(choices, self.names, table.width)
        self.ignored = set(ignore.columns if (ignore := chosen.pop("ignore", None)) else ())
        self.fields = {role: place for role, place in chosen.items() if place}
        self.flagged = set(self.fields)
        self.off = chosen.keys() - self.flagged
        self.checked = bool(choices.layout and choices.layout.checked)
        self.questions: list[str] = []
        self.asked: set[str] = set()  # roles that a question already covers
        self.warnings: list[str] = []
        self.notes = list(choices.layout.notes if choices.layout else ())
        self.watches: list[Watch] = []
        self.letters: dict[str, str] = {}
        self.language = language_of(self.names or ())
        self._cells: dict[int, list[str]] = {}
        plain = [name.strip().lower() for name in self.names or ()]
        # The results of an earlier screening could pass for inputs.
        self.explained = {
            i for i, name in enumerate(plain) if "verdict" in plain and _RESULTS.fullmatch(name)
        }
        """Unused columns that need no more said of them."""

    @cached_property
    def meanings(self) -> list[Meaning | None]:
        return meanings_of(self.names, self.table.groups) if self.names else [None] * self.table.width

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""

    def heading(self, column: int) -> str:
        return self.table.groups[column] if column < len(self.table.groups) else ""

    def words(self, column: int) -> set[str]:
        return set(tokens(self.name(column)))

    def label(self, column: int) -> str:
        return column_name(self.names, column)

    def unused(self) -> list[int]:
        taken = {column for place in self.fields.values() for column in place.columns}
        taken |= self.ignored | self.explained
        return [column for column in range(self.table.width) if column not in taken]

    def placed(self, *kinds: str) -> dict[str, Field]:
        """The fields of these kinds that stand in columns."""
        return {
            role: place for role, place in self.fields.items() if ROLES[role].kind in kinds and place.columns
        }

    def cells(self, column: int) -> list[str]:
        """What a column holds in the first rows, less the empty cells."""
        if column not in self._cells:
            rows = (row.cells for row in self.table.sample if len(row.cells) > column)
            cells = (row[column].strip(' "\xa0') for row in rows)
            self._cells[column] = [cell for cell in cells if cell.lower() not in _PLACEHOLDERS]
        return self._cells[column]

    def numbers(self, column: int, kind: str = "", unit: str | None = None) -> Floats:
        """Those cells as numbers, if most are numbers. A unit converts them to the library's."""
        cells, values = self.cells(column), []
        for cell in filter(is_number, (_ANGLE_MARK.sub("", cell) for cell in cells)):
            with suppress(ValueError):
                values.append(NO_THOUSANDS.parse(cell))
        array = np.array(values if 2 * len(values) >= len(cells) else [], float)
        with np.errstate(all="ignore"):
            array = UNITS[kind][unit](array) if unit and unit in UNITS[kind] else array
        return array[np.isfinite(array)]

    def reference(self, columns: Sequence[int]) -> str:
        """Columns as a flag gives them: by a name that any shell passes, or else by position."""
        name = self.name(columns[0]).strip()
        twins = sum(fold(other) == fold(name) for other in self.names or ())
        if len(columns) > 1 or twins != 1 or not re.fullmatch(r"[^\W\d][\w ()\[\]./°-]*", name):
            return ",".join(str(column + 1) for column in columns)
        return name if re.fullmatch(r"\w+", name) else f'"{name}"'

    def flag(self, role: str, *columns: int) -> str:
        return f"--column {role}={self.reference(columns)}"

    def doubt(self, column: int, text: str, *, refuse: bool = False) -> None:
        """Ask or warn of an unused column. `text` goes on from its name."""
        self.explained.add(column)
        (self.questions if refuse else self.warnings).append(
            f"Column {self.label(column)} {text} If it means nothing here, add {self.flag('ignore', column)}."
        )
