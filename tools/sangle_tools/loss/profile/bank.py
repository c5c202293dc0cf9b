"""What ITU-R Study Group 3 puts around a profile, in its data bank and for P.2001: ends and markers."""

from collections.abc import Callable, Iterator
from itertools import chain, takewhile

from sangle.terrain import GreatCircle
from sangle_tools.tables.cells.coordinates import parse_latitude, parse_longitude
from sangle_tools.tables.cells.names import fold, quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.table import Row, Table


def take_p2001_preamble(table: Table) -> bool:
    """That layout has no header, but lines such as "Data,DHZ" above its distances, heights and zones."""
    above = list(takewhile(lambda row: not is_number(row.cells[0]), table.sample))
    if table.header or ["data", "dhz"] not in ([*map(fold, row.cells[:2])] for row in above):
        return False
    table.preamble, table.sample = above, table.sample[len(above) :]
    if (row := _stated(table, "coords")) and fold(row.cells[1]) != "llatdeg":
        table.preamble = [row for row in above if "coord" not in fold(row.cells[0])]
    return True


def _stated(table: Table, *keys: str) -> Row | None:
    """The line "key:,value" above the header, unless its value is empty."""
    rows = (row for row in table.preamble if fold(row.cells[0]) in keys and "".join(row.cells[1:2]).strip())
    return next(rows, None)


def _value(table: Table, row: Row, parser: Callable[[str], float]) -> float:
    try:
        if "".join(row.cells[2:]).strip():
            raise ValueError("has more than one value")
        return parser(row.cells[1])
    except ValueError as error:
        raise table.error(row, None, f"{quoted(row.cells[0])} {error}") from None


def stated_path(table: Table) -> GreatCircle | None:
    """The path between the stations, if the file gives both."""
    parsers = {("lat", "n"): parse_latitude, ("lon", "e"): parse_longitude}
    values = [
        _value(table, row, parser)
        for end in ("tx", "rx")
        for (axis, letter), parser in parsers.items()
        if (row := _stated(table, f"{end} {axis}", f"{end}coord{letter}"))
    ]
    if len(values) < 4 or not any(values):  # all zero stands for unknown
        return None
    try:
        return GreatCircle((values[0], values[1]), (values[2], values[3]))
    except ValueError as error:
        raise ValueError(f"{table.name}: {error}") from None


def starts_at_receiver(table: Table) -> bool | None:
    """None if the file does not say."""
    row = _stated(table, "first point tx or rx")
    if row is None:
        return None
    if (end := fold(row.cells[1])) not in ("t", "tx", "r", "rx"):
        raise table.error(row, None, f"the first point must be T or R, not {quoted(row.cells[1])}")
    return end.startswith("r")


def point_rows(table: Table) -> Iterator[Row]:
    """The rows between the markers of the profile, or all of them if it has no markers."""
    rows = iter(table)
    first = next(rows, None)
    if first is None:
        return
    marked = [fold(row.cells[0]) == "begin of profile" for row in (first, *table.preamble)]
    if any(marked):
        yield from _between_markers(table, rows if marked[0] else chain([first], rows))
    else:
        points = 0
        for row in chain([first], rows):
            points += 1
            yield row
        _check_count(table, None if table.header else _stated(table, "points"), points)


def _between_markers(table: Table, rows: Iterator[Row]) -> Iterator[Row]:
    count_row, points = None, 0
    for row in rows:
        key = "" if row.cells[0][:1].isdigit() else fold(row.cells[0])
        if key == "end of profile":
            break
        if key == "number of points":
            count_row = row
        else:
            points += 1
            yield row
    else:
        raise ValueError(f"{table.name} has no line {{End of Profile}}, so it may have been cut short.")
    _check_count(table, count_row, points)


def _check_count(table: Table, count_row: Row | None, points: int) -> None:
    if count_row and table.text(count_row, 1) and (stated := table.number(count_row, 1)) != points:
        raise table.error(count_row, None, f"{stated:,.0f} points are announced, but {points:,} follow")
