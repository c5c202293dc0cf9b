"""For tables that need one column in each role, such as a profile: the chooser's pick, with ties refused."""

from collections.abc import Iterable, Sequence

from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.chooser import Role, choose
from sangle_tools.tables.columns.description import Column
from sangle_tools.tables.columns.vocabulary import UNITS
from sangle_tools.tables.table import Row, Table

_SIZES = {unit.symbol: unit.size for unit in UNITS.values()}


def header_error(table: Table, column: Column | None, cause: str) -> ValueError:
    return table.error(Row(table.header_line or 1, []), column.index if column else None, cause)


def sole_column(table: Table, role: Role, columns: Iterable[Column]) -> Column | None:
    """The best column for a role, whose key is the name that we would give it."""
    readings = choose([(role,)], columns)
    if tied := [one.columns[role.key].label for one in readings[1:] if one.is_tied]:
        which = " and ".join([readings[0].columns[role.key].label, *tied])
        raise header_error(table, None, f"{which} could be the {role.title}. Keep one, named {role.key}")
    return readings[0].columns[role.key] if readings else None


def unit_size(table: Table, column: Column, title: str, symbols: Sequence[str]) -> float | None:
    """Of the unit in a column's name, if it has one."""
    if len(column.units) > 1 or not column.units <= {*symbols}:
        raise header_error(table, column, f"the {title} must be in one of these units: {', '.join(symbols)}")
    return next((_SIZES[symbol] for symbol in column.units), None)


def check_unnamed(table: Table, first: Role, second: Role) -> None:
    """A table with no header must start with two columns of numbers, for these roles."""
    if table.sample and not is_number((row := table.sample[0]).cells[0]):
        raise table.error(
            row,
            None,
            f"{quoted(row.cells[0])} is not a number, and no header names the {first.title} and the "
            f"{second.title}. Name the columns {first.key} and {second.key}",
        )
    if table.width < 2:
        raise ValueError(f"{table.name} needs two columns: the {first.title} and the {second.title}.")
