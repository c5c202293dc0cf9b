"""Screening a register from its first row to its last, a batch at a time."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sangle_tools.screen.register import Register
from sangle_tools.screen.results import Column, Rules, column_names, judge
from sangle_tools.screen.stations import StationReader
from sangle_tools.screen.summary import Summary
from sangle_tools.support.messages import progress
from sangle_tools.tables.cells import Typed
from sangle_tools.tables.writer import Cell, CsvWriter, JsonWriter, open_writer

# Not 007, nor more digits than a spreadsheet keeps.
_PLAIN_NUMBER = re.compile(r"(?=.{1,15}\Z)(?!-0[0.]*\Z)-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")


def screen_rows(
    register: Register,
    output: Path | list[list[Cell]] | None,
    kind: str,
    *,
    rules: Rules,
    compare_itu: bool,
    keep_points: bool,
) -> Summary:
    """Write every row with its results: to a file, to standard output, or to a list, header first."""
    fields = register.layout.fields
    added = column_names(with_beam="far_lat" in fields, compare_itu=compare_itu)
    name_columns = fields["name"].columns if "name" in fields else ()
    summary = Summary(rules, name_columns[0] if name_columns else None, {} if keep_points else None)
    reader = StationReader(register)
    as_numbers = (
        kind == "xlsx" and not register.from_workbook and register.number_style(None).point == "decimal"
    )
    done = 0
    header = [*_apart_from(added, register.header), *added]
    options: dict[str, Any] = {
        "kind": kind,
        "inputs": register.inputs,
        "byte_order_mark": register.wants_mark,
    }
    with (
        progress("Screening", register.size, beside_rows=output is None) as advance,
        open_writer(output, header, json_format="sangle-screen", **options) as writer,
    ):
        for batch in register.batches:
            results = judge(batch, reader.read(batch), rules=rules, compare_itu=compare_itu)
            summary.add(batch, results)
            columns = [results.columns[name] for name in added]
            if isinstance(writer, CsvWriter):
                texts = map(list, zip(*map(_texts, columns), strict=True))
                writer.write_text_rows(list(map(list.__add__, batch.rows, texts)))
            else:
                rows = map(_with_numbers, batch.rows) if as_numbers else batch.rows
                values = zip(*map(_values, columns), strict=True)
                writer.write_rows([*row, *more] for row, more in zip(rows, values, strict=True))
            advance(batch.done - done)
            done = batch.done
        if isinstance(writer, JsonWriter):
            writer.extra["summary"] = summary.as_json()
    return summary


def _apart_from(added: Sequence[str], header: Sequence[str]) -> list[str]:
    """The input's names, with input_ before any that a result is about to take."""
    taken = {name.strip().lower() for name in (*added, *header)}
    names = []
    for name in header:
        if name.strip().lower() in added:
            while name.strip().lower() in taken:
                name = f"input_{name.strip()}"
            taken.add(name.lower())
        names.append(name)
    return names


def _texts(column: Column) -> list[str]:
    if isinstance(column, np.ndarray):
        return ("%.6f," * len(column) % tuple(column.tolist())).replace("nan", "").split(",")[:-1]
    if isinstance(column[0], str):
        return column
    return ["" if cell is None else str(cell).lower() for cell in column]


def _values(column: Column) -> Sequence[Cell]:
    values: Sequence[Cell] = column.tolist() if isinstance(column, np.ndarray) else column
    return values


def _with_numbers(row: list[str]) -> list[str]:
    """A text row for a workbook, where a number stored as text would neither sort nor add up."""
    return [Typed.of(cell, float(cell)) if _PLAIN_NUMBER.fullmatch(cell) else cell for cell in row]
