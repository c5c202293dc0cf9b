"""A register that is open for screening: its columns, and its rows in batches."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from sangle_tools.screen.columns.finding import find_layout
from sangle_tools.screen.layouts.choices import Choices
from sangle_tools.screen.layouts.layout import Layout
from sangle_tools.support.notes import Note, assumption, doubt, fault
from sangle_tools.tables.table import Table

# Enough rows for NumPy to pay, but fewer if they are long.
BATCH_ROWS = 8_192

Remarks = dict[int, list[Note]]  # by the index of a row in its batch


@dataclass
class Batch:
    """Rows that are all as wide as the header. A row's `errors` here keep it from being read at all."""

    lines: list[int] = field(default_factory=list)
    rows: Sequence[list[str]] = field(default_factory=list)
    errors: Remarks = field(default_factory=lambda: defaultdict(list))
    warnings: Remarks = field(default_factory=lambda: defaultdict(list))
    skipped: dict[int, Note] = field(default_factory=dict)  # with the figure `reason`
    shifted: set[int] = field(default_factory=set)  # rows in which no cell can be trusted
    files: dict[int, str] = field(default_factory=dict)  # where a register has several
    done: int = 0  # how much of the register's size has been read by now
    is_back: bool = False  # it stands for the beams from the far ends

    def place(self, index: int) -> str:
        line = f"{self.files.get(index, '')} line {self.lines[index]}".lstrip()
        return f"{line} back" if self.is_back else line

    def afresh(self, *, is_back: bool = False) -> "Batch":
        """The same rows, to be read in another way."""
        errors = defaultdict(list, {i: list(causes) for i, causes in self.errors.items()})
        return replace(
            self, errors=errors, warnings=defaultdict(list), skipped=dict(self.skipped), is_back=is_back
        )


@dataclass(frozen=True)
class Register:
    name: str
    header: list[str]
    layout: Layout
    batches: Iterator[Batch]
    size: int | None
    doubts: Sequence[str] = ()
    notes: Callable[[], list[str]] = list  # to be asked after the last row
    choices: Choices = field(default_factory=Choices)
    can_skip: bool = False
    from_workbook: bool = False
    wants_mark: bool = False  # it was saved on Windows, where Excel needs a byte-order mark to see UTF-8


def register_of(table: Table, choices: Choices) -> Register:
    layout, text = find_layout(table, choices), table.source.text
    return Register(
        name=table.name,
        header=table.header or [f"column_{i + 1}" for i in range(table.width)],
        layout=layout,
        batches=_batches(table),
        size=table.source.size,
        doubts=_left_above(table),
        notes=lambda: table.notes,
        choices=choices,
        can_skip=bool(layout.skips or table.footnotes) or layout.conventions.is_national or choices.both_ways,
        from_workbook=text is None,
        wants_mark=text is not None and (text.marked or text.guessed),
    )


def _left_above(table: Table) -> list[str]:
    """A warning if what stands above the header looks like rows, not like a title."""
    rows = [row for row in table.preamble if table.looks_like_data(row.cells)]
    if table.preamble and not table.header:
        lines = ", ".join(str(row.line) for row in table.preamble)
        return [f"{table.name}: taken for a title, and not screened: line {lines}."]
    if not rows:
        return []
    return [
        f"{table.name}: the header is on line {table.header_line}. {len(rows)} above it, from line "
        f"{rows[0].line}, may be data but were not screened. Move the header to the top."
    ]


def _batches(table: Table) -> Iterator[Batch]:
    text, width = table.source.text, table.width
    for lines, rows in table.blocks(BATCH_ROWS):
        batch = Batch(lines, rows, done=text.bytes_read if text else lines[-1])
        if isinstance(rows, list) and set(map(len, rows)) != {width}:
            for i in [i for i, cells in enumerate(rows) if len(cells) != width]:
                rows[i] = _fit(table, batch, i)
        for i in [lines.index(row.line) for row in table.footnotes if row.line in lines]:
            batch.skipped[i] = assumption("{reason}", reason="a note under the table")
        yield batch


def _fit(table: Table, batch: Batch, index: int) -> list[str]:
    """Bring a row to the table's width. The cells that are cut off live on in its error."""
    cells, width = batch.rows[index], table.width
    if cause := table.overflow(cells):
        batch.errors[index].append(
            fault(
                "{cause} (beyond the last column: {rest})",
                cause=cause,
                rest=", ".join(map(repr, cells[width:])),
            )
        )
    elif cause := table.shortfall(cells):
        if table.often_ends_early and table.source.delimiter != " ":
            batch.warnings[index].append(doubt("{cause}; the last were taken as empty", cause=cause))
        else:
            batch.errors[index].append(
                fault("{cause}, so they may have shifted; give each column a cell", cause=cause)
            )
    if index in batch.errors:
        batch.shifted.add(index)
    return cells[:width] + [""] * (width - len(cells))
