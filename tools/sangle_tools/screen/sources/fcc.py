"""The FCC's Universal Licensing System tables, in a zip archive or a folder, as one register.

They are joined by fcc.sql in a temporary database, so that the whole country needs little memory.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from sangle_tools.screen.layouts.choices import Choices, chosen_skips
from sangle_tools.screen.layouts.layout import Conventions, Field, Fields, Layout
from sangle_tools.screen.layouts.roles import parse_role
from sangle_tools.screen.sources.fcc_records import KINDS, records
from sangle_tools.screen.sources.joining import scratch_database
from sangle_tools.screen.sources.register import BATCH_ROWS, Batch, Register
from sangle_tools.support.messages import tracked
from sangle_tools.support.notes import Note, assumption, doubt, fault
from sangle_tools.tables.archive import Member
from sangle_tools.tables.cells.numbers import NumberStyle
from sangle_tools.tables.columns.description import describe
from sangle_tools.tables.reader import ReadOptions

TITLE = "the FCC's Universal Licensing System (United States)"
_NEEDED = ("LO", "AN", "FR", "PA")
_ENDED = {"C": "cancelled", "E": "expired", "T": "terminated"}
# The joined table: each column, with its role and unit if it has one.
_COLUMNS: dict[str, str | None] = {
    "licence": None,
    "call_sign": "name",
    "path": None,
    "segment": None,
    "latitude": "lat",
    "longitude": "lon",
    "ground_m": "ground_m",
    "mast_m": "mast_m",
    "azimuth_deg": "azimuth_deg",
    "tilt_deg": "elevation_deg",
    "far_latitude": "far_lat",
    "far_longitude": "far_lon",
    "far_ground_m": "far_ground_m",
    "far_mast_m": "far_mast_m",
    "freq_mhz": "freq_mhz",
    "upper_freq_mhz": "upper_freq_mhz",
    "eirp_dbm": "eirp_dbm",
    "filed_separation_deg": None,
    "source_lines": None,
    "licence_status": None,
    "station_class": None,
}


def is_fcc(members: dict[str, Member]) -> bool:
    return any(f"{table.lower()}.dat" in members for table in KINDS)


@contextmanager
def open_fcc(
    name: str, members: dict[str, Member], choices: Choices, options: ReadOptions
) -> Iterator[Register]:
    files = {table: members[key] for table in KINDS if (key := f"{table.lower()}.dat") in members}
    if missing := [f"{table}.dat" for table in _NEEDED if table not in files]:
        raise ValueError(f"{name} should hold the FCC's ULS tables, but it lacks {', '.join(missing)}.")
    flags = choices.columns, choices.assumed, choices.layout, options.sheet, options.decimal
    if any((*flags, *choices.units.values())):
        raise ValueError("The FCC's tables have fixed columns and units. Leave out the flags for those.")
    columns, ends = describe(list(_COLUMNS)), (Fields(), Fields())
    for column, given in zip(columns, _COLUMNS.values(), strict=True):
        if given:
            end, role, unit = parse_role(given, "")
            ends[end][role] = Field((column,), unit)
    lacks = {
        "SG": "paths through passive repeaters are errors",
        "HD": "cancelled and expired licences are screened like the others",
    }
    conventions = Conventions(lambda _column: NumberStyle.stated("."), is_national=True)
    layout = Layout(ends, conventions, TITLE, choices.both_ways, skips=chosen_skips(choices, columns))
    with scratch_database() as database:
        _load(database, files, options.encoding)
        yield Register(
            name=name,
            header=list(_COLUMNS),
            layout=layout,
            batches=_batches(database),
            size=database.execute("SELECT count(*) FROM link").fetchone()[0],
            doubts=[
                f"{name} has no {table}.dat, so {effect}."
                for table, effect in lacks.items()
                if table not in files
            ],
            choices=choices,
            can_skip=True,
        )


def _load(database: sqlite3.Connection, files: dict[str, Member], encoding: str | None) -> None:
    database.execute("CREATE TABLE broken (source, line, licence, text)")

    def whole(table: str) -> Iterator[tuple[object, ...]]:
        for line, text, values in records(table, files[table], encoding) if table in files else ():
            if values:
                yield line, *values
            else:
                licence = re.match(rf"{table}\|([0-9]+)\|", text)
                database.execute(
                    "INSERT INTO broken VALUES (?, ?, ?, ?)", (table, line, licence and licence[1], text)
                )

    for table, kind in tracked("Reading the FCC's tables", KINDS.items(), len(KINDS)):
        columns = ["licence", "call_sign", *kind.fields]
        database.execute(f"CREATE TABLE {table} (line INTEGER PRIMARY KEY, {', '.join(columns)})")
        database.executemany(f"INSERT INTO {table} VALUES (?{', ?' * len(columns)})", whole(table))
    database.executescript(Path(__file__).with_suffix(".sql").read_text(encoding="utf-8"))
    database.row_factory = sqlite3.Row


def _batches(database: sqlite3.Connection) -> Iterator[Batch]:
    batch, done = Batch(), 0
    for done, beam in enumerate(database.execute("SELECT * FROM beam"), 1):
        if beam["source"] == "FR":
            frequencies = database.execute("SELECT * FROM FR WHERE line = ?", (beam["line"],))
        else:
            frequencies = database.execute(
                "SELECT * FROM FR WHERE licence = ? AND location = ? AND antenna = ? ORDER BY line",
                (beam["licence"], beam["start_location"], beam["start_antenna"]),
            )
        _add_beam(batch, beam, frequencies.fetchall())
        if len(batch.rows) >= BATCH_ROWS:
            batch.done = done
            yield batch
            batch = Batch()
    statuses = "SELECT *, (SELECT status FROM HD WHERE licence = broken.licence) AS status FROM broken"
    for record in database.execute(statuses):
        cells = {"licence": record["licence"], "licence_status": record["status"]}
        index = _add_row(batch, record, [cells.get(name) or "" for name in _COLUMNS])
        batch.shifted.add(index)
        batch.errors[index].append(
            fault("not a whole {table} record: {text!r}", table=record["source"], text=record["text"])
        )
        if len(batch.rows) >= BATCH_ROWS:
            yield batch
            batch = Batch(done=done)
    if batch.rows:
        batch.done = done
        yield batch


def _add_row(batch: Batch, record: sqlite3.Row, cells: list[str]) -> int:
    index = len(batch.rows)
    batch.lines.append(record["line"])
    batch.files[index] = f"{record['source']}.dat"
    cast("list[list[str]]", batch.rows).append(cells)
    if ended := _ENDED.get(record["status"]):
        batch.skipped[index] = assumption(
            "{reason} (its status is {code})", reason=f"the licence is {ended}", code=record["status"]
        )
    return index


def _add_beam(batch: Batch, beam: sqlite3.Row, frequencies: list[sqlite3.Row]) -> None:
    reflected = (beam["location"], beam["antenna"]) != (beam["start_location"], beam["start_antenna"])
    errors, warnings = _remarks(beam, reflected=reflected)
    names = ["licence", "call_sign", "path", "segment", "lat", "lon", "ground", "mast"]
    # A reflector's filed azimuth is where it faces, which is not where its beam goes.
    aim = ["", ""] if reflected else [beam["azimuth"], beam["tilt"]]
    far = [beam[f"far_{name}"] for name in ("lat", "lon", "ground", "mast")]
    start = [cell or "" for cell in (*map(beam.__getitem__, names), *aim, *far)]
    lines = [(beam["source"], beam["line"])]
    lines += [(table.upper(), beam[f"{end}{table}_line"]) for end in ("", "far_") for table in ("lo", "an")]
    sources = " ".join(f"{table}:{line}" for table, line in lines if line)
    filed, status = "" if reflected else beam["filed"] or "", beam["status"] or ""
    if not frequencies:
        index = _add_row(batch, beam, [*start, "", "", "", filed, sources, status, ""])
        place = f"antenna {beam['start_antenna']} at location {beam['start_location']}"
        batch.errors[index] = [*errors, fault("FR.dat has no frequency for {place}", place=place)]
        if not beam["listed"]:
            batch.skipped.setdefault(
                index, assumption("{reason}", reason="a segment that is on no path and has no frequency")
            )
        elif beam["lo_type"] == "M":
            batch.skipped.setdefault(index, assumption("{reason}", reason="a mobile station"))
    for one in frequencies:
        own = sources if beam["source"] == "FR" else f"{sources} FR:{one['line']}"
        radio = [one["mhz"], one["upper_mhz"], "" if reflected else one["eirp"]]
        index = _add_row(batch, beam, [*start, *radio, filed, own, status, one["class"]])
        if beam["lo_type"] == "M" or one["class"].startswith("MO"):
            batch.skipped.setdefault(index, assumption("{reason}", reason="a mobile station"))
        if errors:
            batch.errors[index] = list(errors)
        if warnings:
            batch.warnings[index] = list(warnings)


def _remarks(beam: sqlite3.Row, *, reflected: bool) -> tuple[list[Note], list[Note]]:
    errors: list[Note] = []
    warnings: list[Note] = []
    for end in ("", "far_") if beam["source"] != "FR" else ("",):
        lacks = warnings if end else errors  # without a far end, the filed direction may do
        at = beam[end + "location"]
        if not beam[end + "lo_line"]:
            lacks.append(doubt("LO.dat has no location {at}", at=at or "for the receiver"))
        elif not beam[end + "an_line"]:
            lacks.append(
                doubt(
                    "AN.dat has no antenna {antenna} at location {at}", antenna=beam[end + "antenna"], at=at
                )
            )
    if reflected:
        warnings.append(doubt("the beam of a passive repeater, whose e.i.r.p. is not filed"))
    if beam["source"] == "FR":
        warnings.append(doubt("this frequency is on no path, so only the filed direction is known"))
    elif not beam["listed"]:
        warnings.append(doubt("PA.dat does not list this path"))
    if beam["passive"] == "Y":
        errors.append(fault("the path has a passive repeater, but SG.dat does not list its segments"))
    return errors, warnings
