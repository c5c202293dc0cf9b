"""Screening a register from its first row to its last, a batch at a time."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from sangle_tools.screen.layouts.roles import POWERS, ROLES, Floats
from sangle_tools.screen.report.geojson import GeoJsonWriter, geometries, open_geojson
from sangle_tools.screen.report.summary import Summary
from sangle_tools.screen.rows.receivers import Receivers
from sangle_tools.screen.rows.results import Column, column_names, joined
from sangle_tools.screen.rows.rivals import Judge
from sangle_tools.screen.sources.register import Register
from sangle_tools.support.messages import progress
from sangle_tools.tables.cells.kinds import Typed
from sangle_tools.tables.write.writer import Cell, CsvWriter, JsonWriter, Writer, open_writer

if TYPE_CHECKING:
    from sangle_tools.screen.rows.terrain import SiteTerrain

T = TypeVar("T")

# Not 007, nor more digits than a spreadsheet keeps.
_PLAIN_NUMBER = re.compile(r"(?=.{1,15}\Z)(?!-0[0.]*\Z)-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_SAME_AS_SHORTER = re.compile(r"\.[0-9]*[1-9]0+\Z")


def screen_rows(
    register: Register,
    output: Path | list[list[Cell]] | None,
    kind: str,
    *,
    compare_itu: bool,
    strict: bool,
    keep_points: bool,
    terrain: "SiteTerrain | None",
) -> Summary:
    """Write every row with its results: to a file, to standard output, or to a list, header first."""
    layout = register.layout
    added = column_names(register, compare_itu=compare_itu)
    name = next(iter(layout.near["name"].indices), None) if "name" in layout.near else None
    summary = Summary(
        register.choices.basis,
        name,
        layout.conventions.is_national,
        {} if keep_points else None,
        is_strict=strict,
    )
    judge = Judge(register, compare_itu=compare_itu, terrain=terrain)
    as_numbers = (
        kind == "xlsx"
        and not register.from_workbook
        and layout.conventions.number_style(None).point == "decimal"
    )
    measured = {i for _, role, place in layout.fields() if ROLES[role].kind != "text" for i in place.indices}
    done = 0
    with (
        progress("Screening", register.size, beside_rows=output is None) as advance,
        _open(register, output, kind, [*_apart_from(added, register.header), *added]) as writer,
    ):
        for batch in register.batches:
            ways = []
            for beams, results in judge.judge(batch):
                warnings = [""] * len(batch.rows)
                for i, notes in beams.warnings.items():
                    warnings[i] = joined(notes)
                results.columns["warning"] = warnings
                summary.add(beams, results)
                ways.append(results)
            rows = _in_turn([batch.rows] * len(ways))
            columns = [_column([results.columns[name] for results in ways]) for name in added]
            if isinstance(writer, CsvWriter):
                writer.write_text_rows(rows, list(map(_texts, columns)))
            else:
                values = zip(*map(_values, columns), strict=True)
                whole = (
                    [*(_with_numbers(row, measured, name) if as_numbers else row), *more]
                    for row, more in zip(rows, values, strict=True)
                )
                if isinstance(writer, GeoJsonWriter):
                    writer.write_features(whole, _in_turn([geometries(results.stations) for results in ways]))
                else:
                    writer.write_rows(whole)
            advance(batch.done - done)
            done = batch.done
        summary.rivals = judge.told()
        _close(summary, register, terrain)
        if isinstance(writer, JsonWriter):
            writer.extra["summary"] = summary.as_json()
    return summary


def _open(
    register: Register, output: Path | list[list[Cell]] | None, kind: str, header: list[str]
) -> AbstractContextManager[Writer]:
    if kind == "geojson" and isinstance(output, Path):
        return open_geojson(output, header)
    return open_writer(
        output,
        header,
        kind=kind,
        byte_order_mark=register.wants_mark,
        json_format="sangle-screen",
    )


def _close(summary: Summary, register: Register, terrain: "SiteTerrain | None") -> None:
    """Add what holds for the register as a whole."""
    layout = register.layout
    summary.doubts += [*register.doubts, *(str(one.note) for one in summary.rivals)]
    if summary.rows and summary.verdicts["skipped"] == summary.rows:
        summary.doubts.append("Every row was skipped, so nothing was screened.")
    summary.notes += [*layout.notes, *register.notes(), *(terrain.notes() if terrain else [])]
    summary.notes += summary.basis_notes()
    if register.choices.basis.receivers:
        summary.doubts += Receivers(layout).remarks(both_ways=register.choices.both_ways)
    if not register.choices.both_ways and "lat" in layout.far:
        summary.notes.append(
            "Each row has two ends, and only the beam from the first was screened. "
            "If the beam back has no row of its own, add --both-ways."
        )
    elif register.choices.both_ways and layout.far.keys().isdisjoint(POWERS):
        summary.notes.append(
            "No column gives the far end's power, so none was checked for the beams back. "
            "Its role is far_eirp."
        )


def _in_turn(ways: Sequence[Sequence[T]]) -> Sequence[T]:
    """Each beam back follows its row's own beam."""
    return ways[0] if len(ways) == 1 else list(chain.from_iterable(zip(*ways, strict=True)))


def _column(ways: Sequence[Column]) -> Column:
    if len(ways) == 1:
        return ways[0]
    if isinstance(ways[0], np.ndarray):
        return np.column_stack([np.asarray(way, float) for way in ways]).ravel()
    return list(_in_turn(cast("Sequence[list[str]]", ways)))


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


def _texts(column: Column) -> list[str] | Floats:
    if isinstance(column, np.ndarray):
        return column
    if isinstance(column[0], str):
        return column
    return ["" if cell is None else str(cell).lower() for cell in column]


def _values(column: Column) -> Sequence[Cell]:
    values: Sequence[Cell] = column.tolist() if isinstance(column, np.ndarray) else column
    return values


def _with_numbers(row: list[str], measured: set[int], name: int | None) -> list[str]:
    """A text row for a workbook, where a number stored as text would neither sort nor add up.

    The name stays text. So does 1.10 in a column that may be another name.
    """
    return [
        Typed.of(cell, float(cell))
        if i != name
        and _PLAIN_NUMBER.fullmatch(cell)
        and (i in measured or not _SAME_AS_SHORTER.search(cell))
        else cell
        for i, cell in enumerate(row)
    ]
