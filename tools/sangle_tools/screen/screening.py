"""The job of `sangle screen`, as one call."""

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any

from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.layouts.choices import Choices
from sangle_tools.screen.layouts.files import load_layout
from sangle_tools.screen.layouts.saving import write_layout
from sangle_tools.screen.report.output import screen_rows
from sangle_tools.screen.report.summary import Summary
from sangle_tools.screen.report.terminal import columns_text, summary_text
from sangle_tools.screen.sources.fcc import TITLE as FCC_TITLE
from sangle_tools.screen.sources.opening import open_register
from sangle_tools.screen.sources.register import Register
from sangle_tools.station.emission import Rules
from sangle_tools.support.batches import tuned_for_batches
from sangle_tools.support.extras import require_extra
from sangle_tools.support.inputs import files_read, one_run
from sangle_tools.support.messages import tell
from sangle_tools.support.output import Report, StrPath, check_writable, printable
from sangle_tools.support.output import strict as strict_json
from sangle_tools.tables.reader import Columns, ReadOptions
from sangle_tools.tables.write.writer import Cell, kind_of, unique_names

Roles = Mapping[str, object] | Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Screening(Report):
    """A screened register. Its rows are kept here unless they went to an `output`."""

    _summary: Summary = field(repr=False)
    _register: Register = field(repr=False)
    _table: list[list[Cell]] | None = field(repr=False)

    @property
    def summary(self) -> dict[str, Any]:
        """The counts of rows, verdicts, errors and warnings, and the doubts and notes, as in the JSON."""
        return self._summary.as_json()

    @property
    def rows(self) -> list[dict[str, Any]]:
        """Each row's cells as text, and its results. `pandas.DataFrame` makes a table of them."""
        if self._table is None:
            raise ValueError(
                "The rows went to the output, and were not kept. Screen with no output to keep them."
            )
        names = unique_names(map(str, self._table[0]))
        return [dict(zip(names, strict_json(row), strict=True)) for row in self._table[1:]]

    def to_json(self) -> dict[str, Any]:
        return self.document | {"rows": self.rows, "summary": self.summary}

    def write_page(self, path: StrPath) -> None:
        """Write the report as one HTML page. After an `output`, it has its picture only through `report`."""
        require_extra("plot", "An HTML report")
        from sangle_tools.screen.report.page import write_report

        write_report(path, self._register, self._summary, self.inputs)


@one_run()
def screen(
    register: StrPath | Columns,
    *,
    output: StrPath | None = None,
    as_json: bool = False,
    report: StrPath | None = None,
    rules: Rules = "sf406",
    compare_itu: bool = False,
    strict: bool = False,
    columns: Roles = (),
    assume: Roles = (),
    freq_unit: str | None = None,
    height_unit: str | None = None,
    power_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    layout: StrPath | None = None,
    save_layout: StrPath | None = None,
    where: Roles = (),
    both_ways: bool = False,
    terrain: StrPath | Sequence[StrPath] = (),
    fill_voids: bool = False,
    missing_as_sea: bool = False,
    terrain_radius_km: float = 100.0,
    receivers: bool = False,
    most_bending: tuple[float, float] | None = None,
    least_bending: tuple[float, float] | None = None,
) -> Screening:
    """Check every row of a register: a file, a zip archive, a folder, or columns such as a pandas DataFrame.

    The arguments are the options of `sangle screen`. `columns` and `assume` map each role to its column or
    its value, and `where` each column to the value, or list of values, of the rows to screen. With an
    `output` the rows stream to that file, or to standard output for "-".
    """
    out = None if output is None or str(output) == "-" else Path(output)
    kind = _kind(out, as_json=as_json)
    targets = {
        flag: Path(path)
        for flag, path in (("-o", out), ("--report", report), ("--save-layout", save_layout))
        if path
    }
    for (flag, path), (other_flag, other) in combinations(targets.items(), 2):
        if path.resolve() == other.resolve():
            raise ValueError(
                f"{flag} and {other_flag} both name {printable(str(path))}. Give each its own file."
            )
    if report:
        require_extra("plot", "--report")
    terrain_paths = [
        Path(path) for path in ([terrain] if isinstance(terrain, str | os.PathLike) else terrain)
    ]
    if not terrain_paths and (fill_voids or missing_as_sea):
        raise ValueError(
            f"{'--fill-voids' if fill_voids else '--missing-as-sea'} has no effect without --terrain."
        )
    choices = Choices(
        _as_flags(columns),
        _as_flags(assume),
        {"frequency": freq_unit, "length": height_unit, "power": power_unit},
        where=_as_flags(where),
        layout=None if layout in (None, "none") else load_layout(str(layout)),
        recognise=layout is None,
        both_ways=both_ways,
        terrain=bool(terrain_paths),
        mapped=kind == "geojson",
        basis=Basis(rules, receivers, most_bending, least_bending),
    )
    given = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    stored = choices.layout.read if choices.layout else {}
    options = ReadOptions(**{key: value or stored.get(key) for key, value in given.items()})
    source = Path(register) if isinstance(register, str | os.PathLike) else register
    table: list[list[Cell]] | None = [] if output is None else None
    ground = None
    if terrain_paths:
        from sangle_tools.screen.rows.terrain import SiteTerrain

        ground = SiteTerrain(
            terrain_paths,
            fill_voids=fill_voids,
            missing_as_sea=missing_as_sea,
            radius_km=terrain_radius_km,
            basis=choices.basis,
        )
    for path in targets.values():
        check_writable(path)
    with ExitStack() as stack:
        stack.enter_context(tuned_for_batches())
        opened = stack.enter_context(open_register(source, choices, options))
        if save_layout and opened.layout.title == FCC_TITLE:
            raise ValueError("The FCC's tables need no layout. Leave out --save-layout.")
        tell(columns_text(opened))
        target, pictured = out if table is None else table, bool(report) or table is not None
        summary = screen_rows(
            opened,
            target,
            kind,
            compare_itu=compare_itu,
            strict=strict,
            keep_points=pictured,
            terrain=ground,
        )
    screening = Screening(
        text=summary_text(summary),
        document={"format": "sangle-screen", "format_version": 1},
        warnings=summary.doubts,
        exit_code=summary.exit_code,
        inputs=files_read(),
        _summary=summary,
        _register=opened,
        _table=table,
    )
    if save_layout:
        write_layout(Path(save_layout), opened.layout, opened.choices, options)
    if report:
        screening.write_page(report)
    return screening


def _kind(out: Path | None, *, as_json: bool) -> str:
    suffix = out.suffix.lower() if out else ""
    if as_json and suffix in (".csv", ".tsv", ".xlsx"):
        raise ValueError(
            f"--json conflicts with the name {printable(str(out))}. Leave it out, or end the name with .json."
        )
    if suffix in (".shp", ".kml", ".kmz", ".gpkg"):
        raise ValueError(f"Cannot write {printable(str(out))}: for a map, end its name with .geojson.")
    return "geojson" if suffix == ".geojson" else kind_of(out, "json" if as_json else None)


def _as_flags(roles: Roles) -> Sequence[str]:
    if not isinstance(roles, Mapping):
        return [roles] if isinstance(roles, str) else roles
    return [
        f"{role}={one}"
        for role, value in roles.items()
        for one in (value if isinstance(value, list | tuple | set) else [value])
    ]
