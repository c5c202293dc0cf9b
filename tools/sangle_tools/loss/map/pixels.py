"""The loss from one station to every pixel within a radius, as a GeoTIFF."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss import path_loss
from sangle.terrain import Terrain, TerrainProfiles, great_circle_km
from sangle_tools.loss.map.file import FORMAT, check_map_path, writing_map
from sangle_tools.loss.map.grid import Block, Floats, MapGrid
from sangle_tools.loss.masts import against_datum, mast_doubts, mast_m
from sangle_tools.loss.prediction import check_flags, parts_by_points, results_or_errors
from sangle_tools.loss.request import ABOVE_SEA, Position
from sangle_tools.loss.words import some_files
from sangle_tools.station.terrain import as_note, fetch_advice, with_flags
from sangle_tools.support.display import labelled
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.messages import progress
from sangle_tools.support.notes import Gravity, NoteTally
from sangle_tools.support.output import Report
from sangle_tools.support.workers import map_in_order

_CAUSES = {
    "undefined": "at the transmitter itself",
    "missing": "for lack of terrain",
    "void": "for a void in the terrain",
    "impossible": "for an impossible height",
    "buried": "with the receiving antenna at or below the ground",
    "refused": "refused by the model",
}
_TRIAL_RAYS = 150  # to each side of the map
_WORTH_WORKERS_KM = 1_000_000  # of path; less is done before a second process has started


@dataclass
class _Tally:
    answered: int = 0
    least_db: float = np.inf
    most_db: float = -np.inf
    unanswered: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    files: set[str] = field(default_factory=set)
    heights: set[str] = field(default_factory=set)
    missing_tiles: set[str] = field(default_factory=set)
    notes: NoteTally = field(default_factory=NoteTally)

    def lacks(self, cause: str, count: int, example: str) -> None:
        self.unanswered[cause] += count
        self.examples.setdefault(cause, example)

    def update(self, other: "_Tally") -> None:
        self.answered += other.answered
        self.least_db, self.most_db = min(self.least_db, other.least_db), max(self.most_db, other.most_db)
        self.unanswered += other.unanswered
        self.examples = other.examples | self.examples
        self.files |= other.files
        self.heights |= other.heights
        self.missing_tiles |= other.missing_tiles
        self.notes.update(other.notes)


def _at(latitude_deg: float, longitude_deg: float) -> str:
    return f"{latitude_deg:.6f},{longitude_deg:.6f}"


@dataclass(frozen=True)
class _Pixels:
    """Turns a block of the grid into its losses, with NaN for a pixel that has none."""

    terrain: Terrain
    grid: MapGrid
    settings: dict[str, float]

    def __call__(self, block: Block) -> tuple[NDArray[np.float32], _Tally]:
        grid, tally = self.grid, _Tally()
        places = np.array(grid.centres(np.array(block[0], float), np.array(block[1], float))).reshape(2, -1)
        length_km = great_circle_km(*grid.centre, *places)
        within = np.flatnonzero(length_km <= grid.radius_km)
        loss_db = np.full(length_km.size, np.nan, np.float32)
        for part in parts_by_points(length_km[within]):
            loss_db[within[part]] = self._losses(places[:, within[part]], tally)
        if (known_db := loss_db[~np.isnan(loss_db)]).size:
            tally.answered, tally.least_db, tally.most_db = (
                known_db.size,
                float(known_db.min()),
                float(known_db.max()),
            )
        return loss_db.reshape(len(block[0]), -1), tally

    def profiles(self, latitude_deg: Floats, longitude_deg: Floats) -> TerrainProfiles:
        return self.terrain.profiles(
            tx_latitude_deg=self.grid.centre[0],
            tx_longitude_deg=self.grid.centre[1],
            rx_latitude_deg=latitude_deg,
            rx_longitude_deg=longitude_deg,
        )

    def _losses(self, places: Floats, tally: _Tally) -> Floats:
        batch = self.profiles(*places)
        self._take_notes(batch, places, tally)
        loss_db = np.full(len(batch), np.nan)
        pixels, profiles = np.flatnonzero(batch.found), batch.profiles
        masts_m = {
            mast: np.broadcast_to(mast_m(self.settings, mast, ground_m), pixels.size)
            for mast, ground_m in zip(ABOVE_SEA, (profiles.tx_ground_m, profiles.rx_ground_m), strict=True)
        }
        radio = {name: value for name, value in self.settings.items() if name not in ABOVE_SEA.values()}
        buried = np.minimum(*masts_m.values()) <= 0
        if buried.any():
            tally.lacks("buried", int(buried.sum()), f"at {_at(*places[:, pixels[buried][0]])}.")

        def work_out(chosen: Sequence[int]) -> list[str]:
            which = np.array(chosen)
            masts = {mast: height_m[which] for mast, height_m in masts_m.items()}
            loss_db[pixels[which]] = path_loss(profile=profiles[which], **radio | masts).lb_db
            return []

        for refusal in results_or_errors(work_out, np.flatnonzero(~buried).tolist()):
            tally.lacks("refused", 1, refusal)
        return loss_db

    def _take_notes(self, batch: TerrainProfiles, places: Floats, tally: _Tally) -> None:
        tally.missing_tiles |= batch.missing_tiles
        for group in batch.alike():
            first = int(group[0])
            try:
                notes = batch.notes(first)
            except ValueError as error:
                tally.lacks(batch.cause(first), group.size, with_flags(error))
                continue
            tally.files.update(notes.files)
            tally.heights.add(batch.heights(first))
            for note in against_datum(self.settings, notes.assumptions):
                varies = any(isinstance(figure, int | float) for figure in note.figures.values())
                tally.notes.add(
                    as_note(note), f"the one at {_at(*places[:, first])}" if varies else "", group.size
                )


def _describe(
    work: _Pixels, asked: dict[str, Any], doubts: Sequence[str], tally: _Tally, terrain_paths: Sequence[Path]
) -> dict[str, Any]:
    """What the file's tags and the JSON hold."""
    lacking = [
        f"{count:,} pixel{'s have' if count > 1 else ' has'} no answer, {_CAUSES[cause]}. "
        f"The first: {tally.examples[cause]}"
        for cause, count in tally.unanswered.most_common()
        if cause != "undefined"
    ]
    if tally.missing_tiles:
        lacking.append(f"The map lacks terrain. {fetch_advice(sorted(tally.missing_tiles), terrain_paths)}")
    if not tally.answered:
        raise ValueError(" ".join(["No map was written, since it would be empty.", *lacking]))
    ways = sorted(tally.heights)  # a path over two kinds of data has the words of both
    warnings = [*lacking, *doubts, *tally.notes.sentences("pixel", Gravity.DOUBT)]
    return {
        **FORMAT,
        "sangle_version": version("sangle"),
        **asked,
        **work.settings,
        "rows": work.grid.rows,
        "columns": work.grid.columns,
        "pixels": tally.answered + tally.unanswered.total(),
        "answered_pixels": tally.answered,
        "nodata_pixels": tally.unanswered.total(),
        "nodata_pixels_by_cause": dict(tally.unanswered.most_common()),
        "least_lb_db": tally.least_db,
        "most_lb_db": tally.most_db,
        "sampling": "Each pixel is what sangle loss gives for its centre.",
        "heights": " ".join(one for one in ways if not any(one in other for other in ways if other != one)),
        "assumptions": [*tally.notes.sentences("pixel", Gravity.ASSUMPTION), *warnings],
        "warnings": warnings,
        "files": sorted(tally.files),
    }


def _text(document: dict[str, Any], output: Path) -> str:
    causes = ", ".join(
        f"{count:,} {_CAUSES[cause]}" for cause, count in document["nodata_pixels_by_cause"].items()
    )
    rows = [
        ("Map", "{output}, {columns:,} × {rows:,} pixels of {pixel_m:g} m".format(output=output, **document)),
        (
            "Pixels",
            "{answered_pixels:,} of the {pixels:,} within {radius_km:g} km have a loss".format(**document),
        ),
        ("No answer", causes),
        ("Ground", some_files(document["files"])),
        ("Heights", document["heights"]),
        ("Sampling", document["sampling"]),
        *(("Assumed", note) for note in document["assumptions"] if note not in document["warnings"]),
    ]
    title = (
        "Basic transmission loss from {least_lb_db:.1f} dB to {most_lb_db:.1f} dB at {freq_ghz:g} GHz, "
        "not exceeded for {time_percent:g} % of the time"
    )
    return "\n".join([title.format(**document), "", *labelled(rows)])


def _transmitter_doubts(work: _Pixels, *, has_leave: bool) -> Sequence[str]:
    """Refuse at once a transmitter that would leave every pixel without an answer."""
    latitude_deg, longitude_deg = work.grid.centre
    try:
        ground_m = work.terrain.ground_m(latitude_deg=latitude_deg, longitude_deg=longitude_deg)
    except ValueError:  # it may stand on a void that is filled, or at sea beside the files
        if has_leave and work.profiles(*work.grid.rim(_TRIAL_RAYS)).found.any():
            return []
        raise
    return mast_doubts(work.settings, "tx_height_m", ground_m)


def make_map(
    terrain_paths: Sequence[Path],
    ground: dict[str, Any],
    settings: dict[str, float],
    *,
    tx: Position,
    radius_km: float,
    pixel_m: float,
    output: Path,
    plot: Path | None,
    jobs: int,
) -> Report:
    """`ground` holds the options of `Terrain`."""
    grid = MapGrid.around(tx, radius_km=radius_km, pixel_m=pixel_m)
    check_flags(settings)
    work = _Pixels(Terrain(terrain_paths, **ground), grid, settings)
    check_map_path(output, named=[*terrain_paths, Path(ground["zones"])], reached=work.terrain.files)
    if plot:
        check_plot_path(plot)
    doubts = _transmitter_doubts(work, has_leave=ground["fill_voids"] or ground["missing_as_sea"])
    asked = {"tx_latitude_deg": tx[0], "tx_longitude_deg": tx[1], "radius_km": radius_km, "pixel_m": pixel_m}
    jobs = jobs if grid.rows * grid.columns * radius_km / 2 > _WORTH_WORKERS_KM else 1
    tally = _Tally()
    with writing_map(output, grid) as writer, progress("Pixels", grid.rows * grid.columns) as advance:
        for block, (loss_db, found) in zip(
            grid.blocks(), map_in_order(work, grid.blocks(), jobs=jobs), strict=True
        ):
            writer.write(block, loss_db)
            tally.update(found)
            advance(loss_db.size)
        writer.describe(document := _describe(work, asked | ground, doubts, tally, terrain_paths))
    if plot:
        from sangle_tools.loss.map.picture import plot_map

        plot_map(output, grid, work.terrain, document, plot)
    return Report(
        text=_text(document, output),
        document=document | {"output": str(output)},
        warnings=document["warnings"],
    )
