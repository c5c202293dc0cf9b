"""A table of paths in, a table of results out: every row, in its order, with its loss or its error."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sangle_tools.loss.paths.columns import is_header
from sangle_tools.loss.paths.table import PathTable, count_rows
from sangle_tools.loss.prediction import Prediction, Predictor, check_flags
from sangle_tools.loss.request import Request
from sangle_tools.loss.terminal import RECORD_KEYS, record
from sangle_tools.station.terrain import as_note, fetch_advice
from sangle_tools.support.batches import tuned_for_batches
from sangle_tools.support.messages import can_show_bar, progress, tell, warn
from sangle_tools.support.notes import NoteTally
from sangle_tools.support.workers import map_in_order
from sangle_tools.tables.reader import ReadOptions, Row, open_table
from sangle_tools.tables.write.writer import CsvWriter, Writer, open_writer, unique_names

_SUMMARY = ("lb_db", "path_type", "mechanism", "d_km", "lb0p_db", "lbd_db", "lbs_db", "lba_db")
_ADDED = (*_SUMMARY, "sampling", "assumptions", "error")
_TERMS = ("trans_horizon", *(name for name in _SUMMARY if name != "path_type"))
_CHUNK_ROWS = 1000

_Chunk = list[tuple[Row, Request | str]]


@dataclass(frozen=True)
class _Work:
    """Turns a chunk of requests into rows of output, each ending with its error, and their warnings."""

    predictor: Predictor
    table_name: str
    names: list[str]
    as_json: bool

    def header(self) -> list[str]:
        if self.as_json:
            return ["line", "cells", *RECORD_KEYS, "error"]
        return [*(f"input_{name}" if name in _ADDED else name for name in self.names), *_ADDED]

    def __call__(self, chunk: _Chunk) -> tuple[list[list[Any]], NoteTally, set[str]]:
        outcomes = self.predictor.many([request for _, request in chunk], None if self.as_json else _TERMS)
        rows, warnings = [], NoteTally()
        for (row, request), outcome in zip(chunk, outcomes, strict=True):
            if isinstance(outcome, Prediction):
                rows.append([*self._given(row), *self._results(outcome), None])
                for doubt in outcome.ground.notes.warnings:
                    warnings.add(as_note(doubt), f"line {row.line}")
            else:  # the reader's own errors name their place already
                place = "" if isinstance(request, str) else f"{self.table_name}, line {row.line}: "
                blank = [None] * (len(RECORD_KEYS) if self.as_json else len(_ADDED) - 1)
                rows.append([*self._given(row), *blank, place + outcome])
        return rows, warnings, self.predictor.missing_tiles

    def _given(self, row: Row) -> list[Any]:
        cells = self._fitted(row.cells)
        return [row.line, dict(zip(unique_names(self.names), cells, strict=True))] if self.as_json else cells

    def _results(self, prediction: Prediction) -> Iterable[Any]:
        if self.as_json:
            return record(prediction).values()
        terms, ground = prediction.terms | {"path_type": prediction.path_type}, prediction.ground
        return (
            *map(terms.get, _SUMMARY),
            f"{ground.sampling} {ground.heights}",
            " ".join(ground.notes.assumptions),
        )

    def _fitted(self, cells: Sequence[str]) -> list[str]:
        """One cell for each name. Surplus cells join the last, so that none is lost."""
        width = len(self.names)
        if len(cells) > width and any(cell.strip(' "') for cell in cells[width:]):
            return [*cells[: width - 1], ",".join(cells[width - 1 :])]
        return [*cells[:width], *[""] * (width - len(cells))]


def _write(writer: Writer, rows: list[list[Any]]) -> None:
    if not isinstance(writer, CsvWriter):
        return writer.write_rows(rows)
    # The last three cells are prose, whose commas would send each whole row the slow way.
    columns = [["" if cell is None else str(cell) for cell in column] for column in zip(*rows, strict=True)]
    return writer.write_text_rows(list(zip(*columns[:-3], strict=True)), columns[-3:])


def run_table(
    path: Path,
    options: ReadOptions,
    predictor: Predictor,
    flags: dict[str, float],
    *,
    latitude_deg: float | None,
    output: Path | None,
    kind: str,
    jobs: int,
    terrain_paths: Sequence[Path],
) -> int:
    """Write every row with its result, and give the number of those that have an error in its place."""
    check_flags(flags)
    count, errors, first_error, warnings = 0, 0, "", NoteTally()
    missing: set[str] = set()
    with tuned_for_batches(), open_table(path, is_header=is_header, options=options) as table:
        paths = PathTable(table, folder=path.parent, flags=flags, latitude_deg=latitude_deg)
        if paths.needs_terrain and not predictor.has_terrain:
            advice = fetch_advice(["--paths", path], [])
            raise ValueError(f"{table.name} gives its paths by coordinates, which needs --terrain. {advice}")
        if not table.sample:
            raise ValueError(f"{table.name} has a header, but no paths under it.")
        for message in paths.warnings():
            warn(message)
        work = _Work(predictor, paths.name, paths.header, kind == "json")
        total = count_rows(path, options) if can_show_bar(beside_rows=not output) else None
        with (
            progress("Paths", total, beside_rows=not output) as advance,
            open_writer(output, work.header(), kind=kind, json_format="sangle-loss-paths") as writer,
        ):
            chunks = table.batches(iter(paths), _CHUNK_ROWS)
            for rows, remarks, tiles in map_in_order(work, chunks, jobs=jobs):
                warnings.update(remarks)
                missing |= tiles
                _write(writer, rows)
                causes = [row[-1] for row in rows if row[-1]]
                count, errors = count + len(rows), errors + len(causes)
                first_error = first_error or next(iter(causes), "")
                advance(len(rows))
    for note in (*table.notes, *warnings.sentences("path")):
        warn(note)
    tell(f"{count - errors:,} of {count:,} paths have a result.")
    if errors:
        tell(f"The column 'error' explains the rest. The first: {first_error}")
    if missing:
        tell(f"The terrain does not cover every path. {fetch_advice(sorted(missing), terrain_paths)}")
    return errors
