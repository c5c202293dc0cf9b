"""A register that is open for screening: its columns, and its rows in batches."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from sangle_tools.screen.choices import Choices, header_test
from sangle_tools.screen.layout import Layout
from sangle_tools.screen.matching import find_layout
from sangle_tools.tables.numbers import NumberStyle, is_number
from sangle_tools.tables.reader import Columns, ReadOptions, Table, open_table

# Enough rows for NumPy to pay, but fewer if they are long.
BATCH_ROWS = 8_192
_BATCH_BYTES = 4_000_000

Remarks = dict[int, list[str]]  # by the index of a row in its batch


@dataclass
class Batch:
    """Rows that are all as wide as the header. A row's `errors` here keep it from being read at all."""

    lines: list[int] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    errors: Remarks = field(default_factory=lambda: defaultdict(list))
    warnings: Remarks = field(default_factory=lambda: defaultdict(list))
    files: dict[int, str] = field(default_factory=dict)  # where a register has several
    done: int = 0  # how much of the register's size has been read by now

    def place(self, index: int) -> str:
        return f"{self.files.get(index, '')} line {self.lines[index]}".lstrip()


@dataclass(frozen=True)
class Register:
    name: str
    header: list[str]
    layout: Layout
    batches: Iterator[Batch]
    size: int | None
    number_style: Callable[[int | None], NumberStyle]
    notes: Callable[[], list[str]]  # to be asked after the last row
    inputs: list[Path]
    from_workbook: bool = False
    wants_mark: bool = False  # it was saved on Windows, where Excel needs a byte-order mark to see UTF-8


@contextmanager
def open_register(path: Path | Columns, choices: Choices, options: ReadOptions) -> Iterator[Register]:
    with open_table(
        path, is_header=header_test(choices), options=options, spaces=False, comments=False
    ) as table:
        if table.header is None:
            table.guess_header()
        above = table.preamble[-1] if table.preamble else None
        is_group_row = above and above.line + 1 == table.header_line and sum(map(bool, above.cells)) > 1
        layout = find_layout(
            name=table.name,
            header=table.header and _without_results(table.header),
            width=table.width,
            groups=above.cells if above and is_group_row else (),
            choices=choices,
        )
        _check_merged_names(table, layout)
        text = table.source.text
        yield Register(
            name=table.name,
            header=table.header or [f"column_{i + 1}" for i in range(table.width)],
            layout=layout,
            batches=_batches(table),
            size=table.source.size,
            number_style=table.number_style,
            notes=lambda: [*_left_above(table), *table.notes],
            inputs=[path] if isinstance(path, Path) and str(path) != "-" else [],
            from_workbook=text is None,
            wants_mark=text is not None and (text.marked or text.guessed),
        )


def _without_results(header: list[str]) -> list[str]:
    """The header of a register that was screened before, less the results that could pass for inputs."""
    if not {"separation_deg", "verdict"} <= {name.strip().lower() for name in header}:
        return header
    results = ("max_eirp_dbw", "beam_azimuth_deg", "beam_elevation_deg")
    return [f"input_{name}" if name.strip().lower() in results else name for name in header]


def _check_merged_names(table: Table, layout: Layout) -> None:
    """A name that is merged over degrees, minutes and seconds would stand for the degrees alone."""
    names = table.header or []
    for role, place in layout.fields.items():
        if role.endswith(("lat", "lon")) and len(place.columns) == 1 and not place.chosen:
            first = last = place.columns[0]
            while last + 1 < len(names) and last < first + 3 and not names[last + 1].strip():
                last += 1
            spans = [row.cells[first : last + 1] for row in table.sample]
            if any(len(s) > 1 and s[0].strip("-+ ").isdigit() and is_number(s[1]) for s in spans):
                raise ValueError(
                    f"{table.name}: {layout.label(role)} is followed by numbers with no name. Add "
                    f"--column {role}={first + 1}-{last + 1} if they are its minutes and seconds, or else "
                    f"--column {role}={first + 1}."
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
    batch, start_bytes = Batch(), 0
    for line, cells in table.records():
        if len(cells) != width:
            cells = _fit(table, cells, batch)
        batch.lines.append(line)
        batch.rows.append(cells)
        if len(batch.rows) >= BATCH_ROWS or (text and text.bytes_read - start_bytes > _BATCH_BYTES):
            batch.done = start_bytes = text.bytes_read if text else line
            yield batch
            batch = Batch()
    if batch.rows:
        batch.done = table.source.size or 0
        yield batch


def _fit(table: Table, cells: list[str], batch: Batch) -> list[str]:
    """Bring a row to the table's width. The cells that are cut off live on in its error."""
    index, width = len(batch.rows), table.width
    if cause := table.overflow(cells):
        batch.errors[index].append(f"{cause} (beyond the last column: {', '.join(map(repr, cells[width:]))})")
    elif cause := table.shortfall(cells):
        if table.often_ends_early:
            batch.warnings[index].append(f"{cause}; the last were taken as empty")
        else:
            batch.errors[index].append(f"{cause}, so they may have shifted; give each column a cell")
    return cells[:width] + [""] * (width - len(cells))
