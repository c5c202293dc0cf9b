"""Which column plays which role, and in what unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from sangle_tools.screen.roles import ROLES
from sangle_tools.tables.names import quoted


@dataclass(frozen=True)
class Field:
    """Where a role's value stands: in one column, in several for a coordinate, or in `assumed`."""

    columns: tuple[int, ...] = ()
    unit: str | None = None
    letter: str = ""
    assumed: str | None = None
    chosen: bool = False  # by --column


@dataclass(frozen=True)
class Layout:
    names: list[str] | None
    fields: dict[str, Field]
    warnings: list[str]

    def label(self, role: str) -> str:
        """The columns of a role, as messages name them."""
        place = self.fields[role]
        if place.assumed is not None:
            return f"--assume {role}"
        names = [column_name(self.names, column) for column in place.columns]
        return f"column{'s' if len(names) > 1 else ''} {', '.join(names)}"

    def describe(self) -> list[tuple[str, str]]:
        """For each role in use, what it is and where it was found."""
        lines = []
        for role in (role for role in ROLES if role in self.fields):
            place = self.fields[role]
            where = self.label(role) if place.assumed is None else f"{place.assumed} for every row"
            unit = f", in {place.unit}" if place.unit and place.unit != "deg" else ""
            lines.append((ROLES[role].title, where + unit + (f", {place.letter}" if place.letter else "")))
        return lines


def column_name(names: Sequence[str] | None, column: int) -> str:
    return quoted(names[column]) if names and names[column].strip() else str(column + 1)
