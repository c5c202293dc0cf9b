"""The job of `sangle screen`, as one call."""

import gc
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sangle_tools.screen.choices import Choices
from sangle_tools.screen.fcc import open_fcc_folder
from sangle_tools.screen.register import Register, open_register
from sangle_tools.screen.results import Rules
from sangle_tools.screen.rows import screen_rows
from sangle_tools.screen.summary import Summary
from sangle_tools.screen.terminal import columns_text, summary_text
from sangle_tools.support.extras import require_extra
from sangle_tools.support.messages import tell
from sangle_tools.support.output import Report, StrPath, check_writable, strict
from sangle_tools.tables.reader import Columns, ReadOptions
from sangle_tools.tables.writer import Cell, kind_of, unique_names

Roles = Mapping[str, object] | Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Screening(Report):
    """A screened register. Its rows are kept here unless they went to an `output`."""

    _summary: Summary = field(repr=False)
    _register: Register = field(repr=False)
    _table: list[list[Cell]] | None = field(repr=False)

    @property
    def summary(self) -> dict[str, Any]:
        """The counts of rows, verdicts, errors and warnings, as in the JSON."""
        return self._summary.as_json()

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Each row's cells as text, and its results. `pandas.DataFrame` makes a table of them."""
        if self._table is None:
            raise ValueError(
                "The rows went to the output, and were not kept. Screen with no output to keep them."
            )
        names = unique_names(map(str, self._table[0]))
        return [dict(zip(names, strict(row), strict=True)) for row in self._table[1:]]

    def to_json(self) -> dict[str, Any]:
        return self.document | {"rows": self.rows, "summary": self.summary}

    def write_page(self, path: StrPath) -> None:
        """Write the report as one HTML page. After an `output`, it has its picture only through `report`."""
        require_extra("plot", "An HTML report")
        from sangle_tools.screen.page import write_report

        write_report(path, self._register, self._summary, self.warnings)


def screen(
    register: StrPath | Columns,
    *,
    output: StrPath | None = None,
    as_json: bool = False,
    report: StrPath | None = None,
    rules: Rules = "sf406",
    compare_itu: bool = False,
    columns: Roles = (),
    assume: Roles = (),
    freq_unit: str | None = None,
    height_unit: str | None = None,
    power_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Screening:
    """Check every row of a register: a file, a folder of FCC tables, or columns such as a pandas DataFrame.

    The arguments are the options of `sangle screen`; `columns` and `assume` map each role to its column or
    its value. With an `output` the rows stream to that file, or to standard output for "-".
    """
    out = None if output is None or str(output) == "-" else Path(output)
    if as_json and out and out.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise ValueError(f"--json conflicts with the name {out}. Leave it out, or end the name with .json.")
    kind = kind_of(out, "json" if as_json else None)
    if report:
        require_extra("plot", "--report")
        if out and Path(report).resolve() == out.resolve():
            raise ValueError(f"-o and --report both name {out}. Give each its own file.")
    units = {"frequency": freq_unit, "length": height_unit, "power": power_unit}
    choices, options = (
        Choices(_as_flags(columns), _as_flags(assume), units),
        ReadOptions(sheet, encoding, decimal),
    )
    source = Path(register) if isinstance(register, str | os.PathLike) else register
    table: list[list[Cell]] | None = [] if output is None else None
    with ExitStack() as stack:
        # A batch's lists all die with it. Looking among them for cycles would take a tenth of the time.
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(100_000)
        if isinstance(source, Path) and str(source) != "-" and source.is_dir():
            if columns or assume or sheet or decimal or any(units.values()):
                raise ValueError(
                    "The FCC's tables have fixed columns and units. Leave out the flags for those."
                )
            opened = open_fcc_folder(source, options)
        else:
            opened = stack.enter_context(open_register(source, choices, options))
        for path in map(Path, filter(None, (out, report))):
            check_writable(path, inputs=opened.inputs)
            if opened.name == "standard input" and _is_standard_input(path):
                raise ValueError(f"Cannot write {path}: it is an input of this command. Choose another name.")
        tell(columns_text(opened))
        target, pictured = out if table is None else table, bool(report) or table is not None
        summary = screen_rows(
            opened, target, kind, rules=rules, compare_itu=compare_itu, keep_points=pictured
        )
    screening = Screening(
        text=summary_text(summary),
        document={"format": "sangle-screen", "format_version": 1},
        warnings=[*opened.layout.warnings, *opened.notes()],
        exit_code=summary.exit_code,
        inputs=opened.inputs,
        _summary=summary,
        _register=opened,
        _table=table,
    )
    if report:
        screening.write_page(report)
    return screening


def _as_flags(roles: Roles) -> Sequence[str]:
    return [f"{role}={value}" for role, value in roles.items()] if isinstance(roles, Mapping) else roles


def _is_standard_input(path: Path) -> bool:
    try:
        return path.is_file() and os.path.samestat(os.fstat(sys.stdin.fileno()), path.stat())
    except OSError:  # standard input is no file
        return False
