"""A folder of the FCC's Universal Licensing System tables, joined into one register.

There is a row for each frequency on each segment of each path. The transmitter of a path through a passive
repeater points at the repeater, which only the segments tell, and each repeater sends a beam of its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.screen.layout import Field, Layout
from sangle_tools.screen.register import BATCH_ROWS, Batch, Register
from sangle_tools.tables.numbers import NumberStyle
from sangle_tools.tables.reader import ReadOptions, open_table

# The fields in use, counted from 1. Field 2 is always the licence, and field 5 its call sign.
_FIELDS: dict[str, dict[str, int | tuple[int, int]]] = {
    "LO": {"location": 9, "ground": 19, "lat": (20, 23), "lon": (24, 27)},
    "AN": {"antenna": 7, "location": 8, "type": 10, "mast": 12, "tilt": 15, "azimuth": 19, "path": 33},
    "FR": {"location": 7, "antenna": 8, "mhz": 11, "upper_mhz": 12, "eirp": 21},
    "PA": {
        "path": 7,
        "location": 8,
        "antenna": 9,
        "far_location": 10,
        "far_antenna": 11,
        "passive": 14,
        "filed": 18,
    },
    "SG": {"path": 7, "location": 8, "antenna": 9, "far_location": 10, "far_antenna": 11, "segment": 12},
}
_LEAST_FIELDS = {"LO": 27, "AN": 19, "FR": 21, "PA": 11, "SG": 12}

# The joined table: each column, with its role and unit if it has one.
_COLUMNS: dict[str, tuple[str, str | None] | None] = {
    "licence": None,
    "call_sign": ("name", None),
    "path": None,
    "segment": None,
    "latitude": ("lat", None),
    "longitude": ("lon", None),
    "ground_m": ("ground", "m"),
    "mast_m": ("mast", "m"),
    "azimuth_deg": ("azimuth", "deg"),
    "tilt_deg": ("elevation", "deg"),
    "far_latitude": ("far_lat", None),
    "far_longitude": ("far_lon", None),
    "far_ground_m": ("far_ground", "m"),
    "far_mast_m": ("far_mast", "m"),
    "freq_mhz": ("freq", "MHz"),
    "upper_freq_mhz": None,
    "eirp_dbm": ("eirp", "dBm"),
    "filed_separation_deg": None,
    "source_lines": None,
}


@dataclass(frozen=True, slots=True)
class _Record:
    table: str
    line: int
    licence: str
    call_sign: str
    values: tuple[str, ...]

    def __getitem__(self, name: str) -> str:
        return self.values[_INDEX[self.table][name]]

    def key(self, *names: str) -> tuple[str, ...]:
        return self.licence, *(self[name] for name in names)


_INDEX = {table: {name: i for i, name in enumerate(fields)} for table, fields in _FIELDS.items()}
_Index = dict[tuple[str, ...], list[_Record]]


@dataclass(frozen=True)
class _Joined:
    record: _Record  # the one that the row's place names
    cells: dict[str, str]
    errors: list[str]
    warnings: list[str]


def open_fcc_folder(folder: Path, options: ReadOptions) -> Register:
    found = {path.name.upper(): path for path in folder.iterdir()}
    files = {table: found[f"{table}.DAT"] for table in _FIELDS if f"{table}.DAT" in found}
    if missing := [f"{table}.dat" for table in _FIELDS if table not in files and table != "SG"]:
        raise ValueError(
            f"{folder} is a folder, so it should hold FCC ULS tables, but it lacks {', '.join(missing)}."
        )
    join = _Join(files, options)
    fields = {role[0]: Field((i,), role[1]) for i, role in enumerate(_COLUMNS.values()) if role}
    warnings = (
        [] if "SG" in files else [f"{folder} has no SG.dat, so paths through passive repeaters are errors."]
    )
    return Register(
        name=str(folder),
        header=list(_COLUMNS),
        layout=Layout(list(_COLUMNS), fields, warnings),
        batches=_batches(join),
        size=len(join.paths),
        number_style=lambda _column: NumberStyle.stated("."),
        notes=lambda: [],
        inputs=[path for name, path in found.items() if name.endswith(".DAT")],
    )


def _batches(join: "_Join") -> Iterator[Batch]:
    batch = Batch()
    for row in join.rows():
        index = len(batch.rows)
        batch.lines.append(row.record.line)
        batch.files[index] = f"{row.record.table}.dat"
        batch.rows.append([row.cells.get(name, "") for name in _COLUMNS])
        if row.errors:
            batch.errors[index] = list(row.errors)
        if row.warnings:
            batch.warnings[index] = list(row.warnings)
        batch.done = join.paths_done
        if len(batch.rows) == BATCH_ROWS:
            yield batch
            batch = Batch()
    if batch.rows:
        yield batch


class _Join:
    def __init__(self, files: dict[str, Path], options: ReadOptions) -> None:
        self._files = files
        self._options = options
        self._broken: list[_Joined] = []
        self._locations = self._read("LO", "location")
        self._antennas = self._read("AN", "location", "antenna")
        self._frequencies = self._read("FR", "location", "antenna")
        self._filings = self._read("PA", "path")
        self._segments = self._read("SG", "path")
        self.paths = list(self._filings | self._segments)
        self.paths_done = 0

    def _read(self, table: str, *key: str) -> _Index:
        index: _Index = defaultdict(list)
        if table not in self._files or not self._files[table].stat().st_size:
            return index
        with open_table(self._files[table], delimiter="|", options=self._options, comments=False) as source:
            for line, cells in source.records():
                whole = cells[0].strip() == table and _LEAST_FIELDS[table] <= len(cells)
                if not whole or source.overflow(cells):
                    cause = f"not a whole {table} record: {'|'.join(cells)!r}"
                    self._broken.append(_Joined(_Record(table, line, "", "", ()), {}, [cause], []))
                    continue
                values = tuple(_value(cells, place) for place in _FIELDS[table].values())
                record = _Record(table, line, cells[1].strip(), cells[4].strip(), values)
                index[record.key(*key)].append(record)
        return index

    def rows(self) -> Iterator[_Joined]:
        """Paths in the order filed, then the frequencies that are on no path, then unreadable lines."""
        used = set()
        for key in self.paths:
            filings = self._filings.get(key, [])
            segments = sorted(self._segments.get(key, []), key=lambda s: (len(s["segment"]), s["segment"]))
            for link in segments or filings:
                start = (filings or segments)[0] if segments else link
                used.add(start.key("location", "antenna"))
                yield from self._link_rows(link, start)
            self.paths_done += 1
        for key, frequencies in self._frequencies.items():
            for frequency in frequencies if key not in used else ():
                row = self._row(frequency, frequency, reflected=False)
                row.warnings.append("this frequency is on no path, so only the filed direction is known")
                yield row
        yield from self._broken

    def _link_rows(self, link: _Record, start: _Record) -> Iterator[_Joined]:
        """`start` is the record that names the path's own transmitter."""
        reflected = link.key("location", "antenna") != start.key("location", "antenna")
        frequencies: Sequence[_Record | None] = self._frequencies.get(start.key("location", "antenna"), [])
        for frequency in frequencies or [None]:
            row = self._row(link, frequency, reflected=reflected)
            row.cells.update(path=link["path"], segment=link["segment"] if link.table == "SG" else "")
            if start.table == "PA" and not reflected:
                row.cells["filed_separation_deg"] = start["filed"]
            if start.table != "PA":
                row.warnings.append("PA.dat does not list this path")
            if link.table == "PA" and link["passive"] == "Y":
                row.errors.append("the path has a passive repeater, but SG.dat does not list its segments")
            if frequency is None:
                row.errors.append(
                    f"FR.dat has no frequency for antenna {start['antenna']} at location {start['location']}"
                )
            yield row

    def _row(self, link: _Record, frequency: _Record | None, *, reflected: bool) -> _Joined:
        row = _Joined(link, {"licence": link.licence, "call_sign": link.call_sign}, [], [])
        sources = [link]
        for end in ("", "far_") if link.table != "FR" else ("",):
            lacks = row.warnings if end else row.errors  # without a far end, the filed direction may do
            location = next(iter(self._locations.get(link.key(end + "location"), [])), None)
            antenna = self._antenna(link, end)
            if location:
                row.cells.update({end + "latitude": location["lat"], end + "longitude": location["lon"]})
                row.cells[end + "ground_m"] = location["ground"]
                sources.append(location)
            else:
                lacks.append(f"LO.dat has no location {link[end + 'location'] or 'for the receiver'}")
            if antenna:
                row.cells[end + "mast_m"] = antenna["mast"]
                sources.append(antenna)
            elif location:
                lacks.append(
                    f"AN.dat has no antenna {link[end + 'antenna']} at location {link[end + 'location']}"
                )
            # A reflector's filed azimuth is where it faces, which is not where its beam goes.
            if antenna and not end and not reflected:
                row.cells.update(azimuth_deg=antenna["azimuth"], tilt_deg=antenna["tilt"])
        if frequency:
            row.cells.update(freq_mhz=frequency["mhz"], upper_freq_mhz=frequency["upper_mhz"])
            row.cells["eirp_dbm"] = "" if reflected else frequency["eirp"]
            sources += [frequency] if frequency is not link else []
        if reflected:
            row.warnings.append("the beam of a passive repeater, whose e.i.r.p. is not filed")
        row.cells["source_lines"] = " ".join(f"{record.table}:{record.line}" for record in sources)
        return row

    def _antenna(self, link: _Record, end: str) -> _Record | None:
        """One number may serve two antennas at a location: take this path's, of the right type."""
        path = link["path"] if link.table != "FR" else ""
        antennas = self._antennas.get(link.key(end + "location", end + "antenna"), [])
        return max(antennas, key=lambda a: (a["path"] == path, (a["type"] == "R") == bool(end)), default=None)


def _value(cells: list[str], place: int | tuple[int, int]) -> str:
    first, last = place if isinstance(place, tuple) else (place, place)
    parts = [cell.strip() for cell in cells[first - 1 : last]]
    # A part that is missing must not let the next one take its place.
    return " ".join(part or "?" for part in parts) if any(parts) else ""
