"""What a whole register comes to. It keeps a bounded amount, however many rows go by."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.layouts.roles import Floats
from sangle_tools.screen.rows.article21 import UNCHECKED
from sangle_tools.screen.rows.results import NEAR_DEG, Results
from sangle_tools.screen.sources.register import Batch
from sangle_tools.station.site import climate_words
from sangle_tools.support.notes import Counted, Gravity, NoteTally, fault

KEPT_ROWS = 50
_KEPT_POINTS = 40_000
_ANGLES_DEG = (NEAR_DEG, 1.5, 0.5)

RULE_TITLES = {
    "sf406": "ITU-R SF.406, assuming a band shared with satellite uplinks",
    "rr": "Article 21 of the Radio Regulations, assuming a shared band of its Table 21-2",
    "fcc": "47 CFR 101.145 and 101.113",
}
VERDICTS = {
    "over_limit": "the stated power is over its limit",
    "waiver_needed": "too near the orbit for its power, unless the FCC grants a waiver",
    "restricted": "near the orbit, with no power stated",
    "avoid_advised": "a receiver near the orbit, which very sensitive ones should avoid (SF.765, Note 1)",
    "error": "could not be screened",
    "within_limit": "near the orbit, within the limit for links that cannot avoid it",
    "below_threshold": "near the orbit, at a power too low for the rule to ask more",
    "clear": "far enough from the orbit",
    "no_orbit": "the orbit is not visible",
    "not_applicable": "outside the bands whose limits we hold, so not judged",
    "skipped": "not a beam to screen",
}
ACTIONS = {
    "over_limit": "Over the limit",
    "waiver_needed": "Needing a waiver",
    "restricted": "Too close, with no power stated",
    "avoid_advised": "Receivers near the orbit",
}
_RR_VERDICTS = {
    "restricted": "near the orbit, without the power or the bandwidth that the rule needs",
    "clear": "far enough from the orbit, or in a band with no angle to keep",
}
_UNCHECKED_ROLES = dict(zip(UNCHECKED, ("eirp", "bandwidth", "antenna_power"), strict=True))


@dataclass(frozen=True)
class Link:
    place: str
    name: str
    latitude_deg: float
    azimuth_deg: float
    elevation_deg: float
    height_m: float
    freq_ghz: float
    separation_deg: float
    flat_horizon_separation_deg: float
    eirp_dbw: float
    max_eirp_dbw: float
    margin_db: float
    antenna_margin_db: float
    least_margin_db: float
    verdict: str


class Cloud:
    """Points of azimuth and latitude on a grid, which grows coarser when too many of its cells are taken."""

    def __init__(self) -> None:
        self._step_deg = 0.001
        self._keys: NDArray[np.int64] = np.empty(0, np.int64)

    def _grid(self, azimuth_deg: Floats, latitude_deg: Floats) -> NDArray[np.int64]:
        columns, rows = (
            np.floor(a / self._step_deg).astype(np.int64) for a in (azimuth_deg, latitude_deg + 90)
        )
        return columns << 32 | rows

    def points(self) -> tuple[Floats, Floats]:
        return ((self._keys >> 32) + 0.5) * self._step_deg, (
            (self._keys & 0xFFFFFFFF) + 0.5
        ) * self._step_deg - 90

    def add(self, azimuth_deg: Floats, latitude_deg: Floats) -> None:
        self._keys = np.union1d(self._keys, self._grid(azimuth_deg, latitude_deg))
        while len(self._keys) > _KEPT_POINTS:
            points = self.points()
            self._step_deg *= 2
            self._keys = np.unique(self._grid(*points))


@dataclass
class Summary:
    basis: Basis
    name_column: int | None
    is_national: bool = False  # then the warnings of the many rows outside the bands would drown the rest
    clouds: dict[str, Cloud] | None = None  # by "over", "close" and "other", if a plot is wanted
    is_strict: bool = False
    rows: int = 0
    verdicts: Counter[str] = field(default_factory=Counter)
    within: dict[float, int] = field(default_factory=lambda: dict.fromkeys(_ANGLES_DEG, 0))
    on_orbit: int = 0
    warned: int = 0
    doubted: int = 0
    powers_stated: int = 0
    itu_disagrees: int | None = None
    in_band: int = 0
    near_in_band: int = 0
    cleared_by_skyline: int = 0
    nearest: list[Link] = field(default_factory=list)
    hidden: list[Link] = field(default_factory=list)
    actions: dict[str, list[Link]] = field(default_factory=lambda: {verdict: [] for verdict in ACTIONS})
    errors: NoteTally = field(default_factory=NoteTally)
    warnings: NoteTally = field(default_factory=NoteTally)
    unchecked: Counter[str] = field(default_factory=Counter)  # rows, by the limit that lacks its figure
    skipped: Counter[str] = field(default_factory=Counter)
    rivals: list[Counted] = field(default_factory=list)  # those among the doubts, with the rows they reach
    doubts: list[str] = field(default_factory=list)  # about the register as a whole
    notes: list[str] = field(default_factory=list)

    def add(self, batch: Batch, results: Results) -> None:
        separation_deg, stations = results.separation_deg, results.stations
        self.rows += len(batch.rows)
        counts = Counter(results.verdict)
        self.verdicts.update(counts)
        self.in_band += int(results.in_band.sum())
        self.near_in_band += int(np.sum(results.in_band & (separation_deg < NEAR_DEG)))
        for angle_deg in self.within:
            self.within[angle_deg] += int(np.sum(separation_deg < angle_deg))
        self.on_orbit += int(np.sum(separation_deg == 0))
        self.warned += len(batch.warnings)
        powers_dbw = np.fmin(stations.eirp_dbw, stations.antenna_power_dbw)
        self.powers_stated += int(np.sum(stations.good & ~np.isnan(powers_dbw)))
        for listed, count in Counter(results.columns.get("not_checked", ())).items():
            self.unchecked.update(dict.fromkeys(filter(None, str(listed).split("; ")), count))
        if "itu_disagrees" in results.columns:
            self.itu_disagrees = (self.itu_disagrees or 0) + sum(map(bool, results.columns["itu_disagrees"]))

        for i, causes in sorted(batch.errors.items()):
            self.errors.add(
                fault("{text}", about=tuple(one.kind for one in causes), text=results.columns["error"][i])
            )
        for i, notes in sorted(batch.warnings.items()):
            self.doubted += any(note.gravity > Gravity.ASSUMPTION for note in notes)
            for note in notes if results.is_judged[i] or not self.is_national else ():
                if note.kind not in results.rivals:  # those are told once, for the whole register
                    gravity = Gravity.DOUBT if results.is_judged[i] else Gravity.ASSUMPTION
                    self.warnings.add(replace(note, gravity=gravity), batch.place(i))
        self.skipped.update(str(note.figures["reason"]) for note in batch.skipped.values())
        verdicts = np.fromiter(results.verdict, object, len(batch.rows))
        over = verdicts == "over_limit"
        for verdict in ACTIONS.keys() & counts.keys():
            key = "least_margin_db" if verdict == "over_limit" else "separation_deg"
            values = np.where(verdicts == verdict, getattr(results, key), np.nan)
            self._keep_least(self.actions[verdict], key, values, batch, results)
        near_deg = np.where(results.in_band, separation_deg, np.nan)
        self._keep_least(self.nearest, "separation_deg", near_deg, batch, results)
        flat_deg = np.where(results.cleared_by_skyline, results.flat_horizon_separation_deg, np.nan)
        self.cleared_by_skyline += int(results.cleared_by_skyline.sum())
        self._keep_least(self.hidden, "flat_horizon_separation_deg", flat_deg, batch, results)
        if self.clouds is not None:
            close = results.too_close & ~over
            for key, mask in (("over", over), ("close", close), ("other", stations.good & ~over & ~close)):
                self.clouds.setdefault(key, Cloud()).add(
                    stations.azimuth_deg[mask], stations.latitude_deg[mask]
                )

    def _keep_least(self, kept: list[Link], key: str, values: Floats, batch: Batch, results: Results) -> None:
        """An FCC segment has a row for each frequency: the one with the least margin stands for them all."""
        bar = getattr(kept[-1], key) if len(kept) == KEPT_ROWS else np.inf
        better = np.flatnonzero(values < bar)
        links = {link.place: link for link in kept}
        for i in better[np.lexsort((results.margin_db[better], values[better]))].tolist():
            if len(links) == len(kept) + KEPT_ROWS:
                break
            if batch.place(i) not in links:
                links[batch.place(i)] = self._link(i, batch, results)
        kept[:] = sorted(links.values(), key=lambda link: getattr(link, key))[:KEPT_ROWS]

    def _link(self, i: int, batch: Batch, results: Results) -> Link:
        of_station = ("latitude_deg", "azimuth_deg", "elevation_deg", "height_m", "freq_ghz", "eirp_dbw")
        of_result = ("separation_deg", "flat_horizon_separation_deg", "max_eirp_dbw", "margin_db")
        name = "" if self.name_column is None else batch.rows[i][self.name_column]
        return Link(
            place=batch.place(i),
            name=" ".join(name[:200].split()),
            verdict=results.verdict[i],
            **{key: float(getattr(results.stations, key)[i]) for key in of_station},
            **{key: float(getattr(results, key)[i]) for key in of_result},
            antenna_margin_db=float(results.antenna_margin_db[i]),
            least_margin_db=float(np.fmin(results.margin_db[i], results.antenna_margin_db[i])),
        )

    @property
    def exit_code(self) -> int:
        is_bad = self.verdicts["error"] or not self.rows or (self.is_strict and self.doubted)
        return 2 if is_bad else 1 if self.verdicts["over_limit"] else 0

    def doubts_with_rows(self) -> list[tuple[str, str]]:
        """Each doubt, and a sentence on the rows that it reaches, or nothing."""
        reach = {
            str(one.note): f"It could change {one.count:,} rows, such as {one.where}."
            if one.count > 1
            else f"It could change {one.where}."
            for one in self.rivals
            if one.count
        }
        return [(doubt, reach.get(doubt, "")) for doubt in self.doubts]

    def counts(self) -> list[tuple[int, str, str]]:
        """For each verdict that occurs, the gravest first: how often, its code and its meaning."""
        meanings = VERDICTS | (_RR_VERDICTS if self.basis.rules == "rr" else {})
        return [(self.verdicts[code], code, text) for code, text in meanings.items() if self.verdicts[code]]

    def basis_notes(self) -> list[str]:
        """What was not checked, and what the rules and the climate add to the usual assumptions."""
        notes = [
            f"In {count:,} row{'s' * (count > 1)} the limit on the {limit} was not checked, for want of a "
            f"figure with the role {_UNCHECKED_ROLES[limit]}."
            for limit, count in self.unchecked.items()
        ]
        if self.basis.rules == "rr":
            notes.append(
                "Only each beam's axis is judged, though No. 21.4 binds on the skirt of the main lobe too. "
                "Table 21-2 seems to end at 29.5 GHz, and No. 21.7 exempts some trans-horizon systems."
            )
        if self.basis.is_local:
            notes.append(f"The climate is local. {climate_words(*self.basis.climate().values())}.")
        return notes

    def as_json(self) -> dict[str, object]:
        return {
            "rules": self.basis.rules,
            "receivers": self.basis.receivers,
            **self.basis.climate(),
            "rows": self.rows,
            "errors": self.verdicts["error"],
            "warnings": self.warned,
            "doubted": self.doubted,
            "verdicts": {code: count for count, code, _ in self.counts()},
            **{f"within_{angle:g}_deg".replace(".", "_"): count for angle, count in self.within.items()},
            "at_0_deg": self.on_orbit,
            "itu_disagrees": self.itu_disagrees,
            "not_checked": dict(self.unchecked),
            "skipped": dict(self.skipped),
            "doubts": self.doubts,
            "notes": self.notes,
        }
