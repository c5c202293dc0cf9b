"""From what the user names, be it a table, a zip archive or a folder, to an open register."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from sangle_tools.screen.columns.finding import header_test
from sangle_tools.screen.layouts.choices import Choices
from sangle_tools.screen.layouts.files import LayoutFile, shipped
from sangle_tools.screen.sources import fcc
from sangle_tools.screen.sources.joining import joined
from sangle_tools.screen.sources.register import Register, register_of
from sangle_tools.support.output import printable
from sangle_tools.tables.archive import Member, open_members
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.reader import Columns, ReadOptions, Table, open_table

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods"), (".txt", ".dat")  # the latter are often notes


@contextmanager
def open_register(source: Path | Columns, choices: Choices, options: ReadOptions) -> Iterator[Register]:
    with ExitStack() as stack:
        if isinstance(source, Path) and (members := stack.enter_context(open_members(source))) is not None:
            yield _from_members(stack, source, members, choices, options)
        else:
            yield _register(stack, source, choices, options)


def _from_members(
    stack: ExitStack, path: Path, members: dict[str, Member], choices: Choices, options: ReadOptions
) -> Register:
    name = printable(str(path))
    layouts = [choices.layout] if choices.layout else shipped().values() if choices.recognise else ()
    for layout in layouts:
        if layout.main_table in members:
            choices = replace(choices, layout=layout)
            table = _table(stack, members[layout.main_table], choices, options)
            return register_of(stack.enter_context(joined(table, members, layout, options, name)), choices)
    if fcc.is_fcc(members) or path.is_dir():
        return stack.enter_context(fcc.open_fcc(name, members, choices, options))
    tables: list[str] = []
    for suffixes in _SUFFIXES:
        tables = tables or [key for key in members if key.endswith(suffixes)]
    if options.sheet and options.sheet.lower() in members:
        tables, options = [options.sheet.lower()], replace(options, sheet=None)
    if not tables:
        raise ValueError(f"{name} is a zip archive with no table in it.")
    if len(tables) > 1:
        raise ValueError(
            f"{name} holds several tables: {', '.join(map(quoted, tables[:20]))}. "
            f'Add --sheet "{printable(tables[0])}", or another of them.'
        )
    return _register(stack, members[tables[0]], choices, options)


def _table(stack: ExitStack, source: Member | Columns, choices: Choices, options: ReadOptions) -> Table:
    return stack.enter_context(
        open_table(source, is_header=header_test(choices), options=options, spaces=False, comments=False)
    )


def _register(stack: ExitStack, source: Member | Columns, choices: Choices, options: ReadOptions) -> Register:
    table = _table(stack, source, choices, options)
    if table.header is None:
        table.guess_header()
    if choices.recognise and not choices.layout:
        choices = replace(choices, layout=_recognised(table))
    try:
        return register_of(table, choices)
    except ValueError:
        if not choices.layout or not choices.recognise or choices.layout not in shipped().values():
            raise
        # An extract may lack a column of the national layout, and be read well enough without it.
        try:
            return register_of(table, replace(choices, layout=None))
        except ValueError:
            pass
        raise


def _recognised(table: Table) -> LayoutFile | None:
    rows = [row.cells for row in table.sample]
    return next((layout for layout in shipped().values() if layout.fits(table.header, rows)), None)
