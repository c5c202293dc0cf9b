"""A register in several tables, as a layout's [archive] describes it. The lesser tables wait in SQLite."""

import json
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import lru_cache

from sangle_tools.screen.layouts.files import Join, LayoutFile
from sangle_tools.tables.archive import Member
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.reader import ReadOptions, Table, has_column, open_table
from sangle_tools.tables.text.delimited import Record


@contextmanager
def scratch_database() -> Iterator[sqlite3.Connection]:
    """A database in a temporary file, which SQLite itself removes however the program ends."""
    try:
        with closing(sqlite3.connect("")) as database:
            database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -50000")
            yield database
    except sqlite3.OperationalError as error:
        raise ValueError(f"Cannot join the register's tables in the temporary folder: {error}.") from None


@contextmanager
def joined(
    main: Table, members: dict[str, Member], layout: LayoutFile, options: ReadOptions, name: str
) -> Iterator[Table]:
    """The main table, with the columns that the others add. A key that is not found leaves them empty."""
    with scratch_database() as database:
        database.execute("CREATE TABLE rows (part, key, cells, PRIMARY KEY (part, key)) WITHOUT ROWID")
        header, lookups = list(main.header or ()), []
        for part, join in enumerate(layout.joins):
            if join.optional and (join.table not in members or main.find(join.on) is None):
                continue
            if join.table not in members:
                raise ValueError(f"{name} has {quoted(layout.main_table)}, but lacks {quoted(join.table)}.")
            names, lookup = _load(database, part, join, members[join.table], options)
            header += names
            lookups.append((main.column(join.on), lookup))

        def records() -> Iterator[Record]:
            for line, cells in main.records():
                if len(cells) == main.width:
                    cells = cells + [cell for key, lookup in lookups for cell in lookup(cells[key].strip())]
                else:  # a cell past the last column makes it an error
                    cells = [
                        *cells,
                        *[""] * (len(header) - len(cells)),
                        f"{len(cells)} of {main.width} cells",
                    ]
                yield line, cells

        source = replace(main.source, records=records(), header=header)
        yield Table(source, is_header=None, comments=False, decimal_mark=main.decimal_mark, has_flags=True)


def _load(
    database: sqlite3.Connection, part: int, join: Join, member: Member, options: ReadOptions
) -> tuple[list[str], Callable[[str], list[str]]]:
    with open_table(member, is_header=has_column(join.on), options=options, spaces=False) as table:
        key = table.column(join.on)
        found = {name: column for name in join.take if (column := table.find(name)) is not None}
        database.executemany(
            # Two rows with one key must agree. If they do not, neither is used.
            "INSERT INTO rows VALUES (?, ?, ?) ON CONFLICT (part, key) DO UPDATE SET cells = NULL "
            "WHERE cells != excluded.cells",
            (
                (part, cells[key].strip(), json.dumps([cells[column] for column in found.values()]))
                for _, cells in table.records()
                if len(cells) == table.width and cells[key].strip()
            ),
        )

    @lru_cache(maxsize=4_096)
    def lookup(value: str) -> list[str]:
        row = database.execute("SELECT cells FROM rows WHERE part = ? AND key = ?", (part, value)).fetchone()
        cells: list[str] = json.loads(row[0]) if row and row[0] else [""] * len(found)
        return cells

    return list(found), lookup
