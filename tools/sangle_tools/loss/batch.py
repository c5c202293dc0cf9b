"""A table of paths in, a table of results out: every row, in its order, with its loss or its error."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from sangle_tools.tables.paths import PathTable
from sangle_tools.tables.reader import Row
from sangle_tools.tables.writer import open_writer, unique_names
from sangle_tools.workers import map_in_order

from .prediction import Prediction, Predictor
from .report import RECORD_KEYS, record
from .request import Request

_SUMMARY = ("lb_db", "path_type", "mechanism", "d_km", "lb0p_db", "lbd_db", "lbs_db", "lba_db")
_ADDED = (*_SUMMARY, "sampling", "assumptions", "error")
_CHUNK_ROWS = 250

_Chunk = list[tuple[Row, Request | str]]


@dataclass
class Tally:
    rows: int = 0
    errors: int = 0
    first_error: str = ""


@dataclass(frozen=True)
class _Work:
    """Turns a chunk of requests into rows of output, each ending with its error."""

    predictor: Predictor
    table_name: str
    names: list[str]
    as_json: bool

    def header(self) -> list[str]:
        if self.as_json:
            return ["line", "cells", *RECORD_KEYS, "error"]
        return [*(f"input_{name}" if name in _ADDED else name for name in self.names), *_ADDED]

    def __call__(self, chunk: _Chunk) -> list[list[Any]]:
        outcomes = self.predictor.many(request for _, request in chunk)
        rows = []
        for (row, request), outcome in zip(chunk, outcomes, strict=True):
            if isinstance(outcome, Prediction):
                rows.append(self._row(row, record(outcome), None))
            else:  # the reader's own errors name their place already
                place = "" if isinstance(request, str) else f"{self.table_name}, line {row.line}: "
                rows.append(self._row(row, {}, place + outcome))
        return rows

    def _row(self, row: Row, values: dict[str, Any], error: str | None) -> list[Any]:
        cells = self._fitted(row.cells)
        if self.as_json:
            named = dict(zip(unique_names(self.names), cells, strict=True))
            return [row.line, named, *map(values.get, RECORD_KEYS), error]
        assumed = " ".join(values.get("assumptions", ()))
        return [*cells, *map(values.get, _SUMMARY), values.get("sampling"), assumed, error]

    def _fitted(self, cells: Sequence[str]) -> list[str]:
        """One cell for each name. Surplus cells join the last, so that none is lost."""
        width = len(self.names)
        if any(cell.strip(' "') for cell in cells[width:]):
            return [*cells[: width - 1], ",".join(cells[width - 1 :])]
        return [*cells[:width], *[""] * (width - len(cells))]


def _chunks(paths: PathTable) -> Iterator[_Chunk]:
    rows = iter(paths)
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        yield chunk


def run_table(
    paths: PathTable,
    predictor: Predictor,
    *,
    output: Path | None,
    kind: str,
    jobs: int,
    advance: Callable[[float], None],
) -> Tally:
    work, tally = _Work(predictor, paths.name, paths.header, kind == "json"), Tally()
    with open_writer(output, work.header(), kind=kind, json_format="sangle-loss-paths") as writer:
        for rows in map_in_order(work, _chunks(paths), jobs=jobs):
            writer.write_rows(rows)
            errors = [row[-1] for row in rows if row[-1]]
            tally.rows += len(rows)
            tally.errors += len(errors)
            tally.first_error = tally.first_error or next(iter(errors), "")
            advance(len(rows))
    return tally
