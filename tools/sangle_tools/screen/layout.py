"""Which column plays which role, and in what unit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from sangle_tools.screen.roles import ROLES, near
from sangle_tools.screen.skipping import Skip
from sangle_tools.tables.cells.names import quoted

_NOTATIONS = {"degmin": "degrees.minutes", "degminsec": "degrees.minutes and seconds", "percent": "per cent"}


@dataclass(frozen=True)
class Field:
    """Where a role's value stands: in `columns`, in `assumed`, or with neither in the terrain."""

    columns: tuple[int, ...] = ()
    unit: str | None = None
    letter: str = ""  # the hemisphere or sign of a cell that gives none
    assumed: str | None = None
    chosen: bool = False  # by --column or a layout file
    unit_is_default: bool = False  # a row may state another
    downwards: bool = False
    magnetic: bool = False
    per_hz: float | None = None  # the power is a density, in each so many Hz
    pair: str | None = None  # "latlon" or "lonlat", if the cell holds both coordinates
    idle: bool = False  # a longitude that no beam needs


@dataclass(frozen=True)
class Watch:
    """An unused column, and the warning that a cell of it may earn its row."""

    column: int
    warning_for: Callable[[str], str | None]


@dataclass(frozen=True)
class Layout:
    names: list[str] | None
    fields: dict[str, Field]
    warnings: list[str]
    notes: list[str] = field(default_factory=list)
    title: str = ""
    skips: Sequence[Skip] = ()
    watches: Sequence[Watch] = ()
    no_value: frozenset[str] = frozenset()
    letters: dict[str, str] = field(default_factory=dict)  # those that the file's language reads otherwise
    checked: bool = False

    def label(self, role: str) -> str:
        """The columns of a role, as messages name them."""
        place = self.fields[role]
        if place.assumed is not None:
            return f"--assume {role}"
        names = [column_name(self.names, column) for column in place.columns]
        return f"column{'s' if len(names) > 1 else ''} {', '.join(names)}" if names else "the terrain"

    def describe(self) -> list[tuple[str, str]]:
        """For each role in use, what it is and where it was found."""
        lines = [("layout", self.title)] if self.title else []
        for role in (role for role in ROLES if role in self.fields and not self.fields[role].idle):
            place = self.fields[role]
            parts = [
                self.label(role) if place.assumed is None else f"{quoted(place.assumed)[1:-1]} for every row"
            ]
            if place.unit and place.unit != "deg":
                parts.append(f"in {_NOTATIONS.get(place.unit, place.unit)}")
            remarks = {
                place.letter: place.letter and ROLES[role].kind == "coordinate",
                "positive downwards": place.downwards,
                "positive upwards": near(role) == "elevation" and place.columns and not place.downwards,
                "magnetic": place.magnetic,
                f"in each {place.per_hz or 0:,.0f} Hz": place.per_hz,
                "plus 2.15 dB": near(role) == "erp",
            }
            lines.append((ROLES[role].title, ", ".join([*parts, *(key for key in remarks if remarks[key])])))
        return lines


def column_name(names: Sequence[str] | None, column: int) -> str:
    return quoted(names[column]) if names and names[column].strip() else str(column + 1)
