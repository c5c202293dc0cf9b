"""What a whole register comes to. It keeps a bounded amount, however many rows go by."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sangle_tools.screen.register import Batch
from sangle_tools.screen.results import Results, Rules
from sangle_tools.screen.roles import Floats

KEPT_ROWS = 50
_KEPT_POINTS = 40_000
_ANGLES_DEG = (2.0, 1.5, 0.5)

RULE_TITLES = {
    "sf406": "ITU-R SF.406, assuming a band shared with satellite uplinks",
    "fcc": "47 CFR 101.145",
}
VERDICTS = {
    "over_limit": "the stated power is over its limit",
    "waiver_needed": "too near the orbit for its power, unless the FCC grants a waiver",
    "restricted": "near the orbit, with no power stated",
    "within_limit": "near the orbit, within the limit for links that cannot avoid it",
    "below_threshold": "near the orbit, at a power too low for the rule to ask more",
    "clear": "far enough from the orbit",
    "no_orbit": "the orbit is not visible",
    "not_applicable": "outside the rule's bands",
    "error": "could not be screened",
}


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
    eirp_dbw: float
    max_eirp_dbw: float
    margin_db: float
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
    rules: Rules
    name_column: int | None
    clouds: dict[str, Cloud] | None = None  # by "over", "close" and "other", if a plot is wanted
    rows: int = 0
    verdicts: Counter[str] = field(default_factory=Counter)
    within: dict[float, int] = field(default_factory=lambda: dict.fromkeys(_ANGLES_DEG, 0))
    on_orbit: int = 0
    warned: int = 0
    powers_stated: int = 0
    itu_disagrees: int | None = None
    nearest: list[Link] = field(default_factory=list)
    over_limit: list[Link] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, batch: Batch, results: Results) -> None:
        separation_deg, stations = results.separation_deg, results.stations
        self.rows += len(batch.rows)
        self.verdicts.update(results.verdict)
        for angle_deg in self.within:
            self.within[angle_deg] += int(np.sum(separation_deg < angle_deg))
        self.on_orbit += int(np.sum(separation_deg == 0))
        self.warned += len(batch.warnings)
        self.powers_stated += int(np.sum(stations.good & ~np.isnan(stations.eirp_dbw)))
        if "itu_disagrees" in results.columns:
            self.itu_disagrees = (self.itu_disagrees or 0) + sum(map(bool, results.columns["itu_disagrees"]))

        for i in sorted(batch.errors)[: KEPT_ROWS - len(self.errors)]:
            self.errors.append(str(results.columns["error"][i]))
        for i in sorted(batch.warnings)[: KEPT_ROWS - len(self.warnings)]:
            self.warnings.append(f"{batch.place(i)}: {results.columns['warning'][i]}")
        over = results.margin_db < 0
        self._keep_least(self.nearest, "separation_deg", separation_deg, batch, results)
        self._keep_least(
            self.over_limit, "margin_db", np.where(over, results.margin_db, np.nan), batch, results
        )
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
        of_result = ("separation_deg", "max_eirp_dbw", "margin_db")
        name = "" if self.name_column is None else batch.rows[i][self.name_column]
        return Link(
            place=batch.place(i),
            name=" ".join(name[:200].split()),
            verdict=results.verdict[i],
            **{key: float(getattr(results.stations, key)[i]) for key in of_station},
            **{key: float(getattr(results, key)[i]) for key in of_result},
        )

    @property
    def exit_code(self) -> int:
        return 2 if self.verdicts["error"] else 1 if self.verdicts["over_limit"] else 0

    def counts(self) -> list[tuple[int, str, str]]:
        """For each verdict that occurs, the gravest first: how often, its code and its meaning."""
        return [
            (self.verdicts[code], code, meaning) for code, meaning in VERDICTS.items() if self.verdicts[code]
        ]

    def as_json(self) -> dict[str, object]:
        return {
            "rules": self.rules,
            "rows": self.rows,
            "errors": self.verdicts["error"],
            "warnings": self.warned,
            "verdicts": {code: count for count, code, _ in self.counts()},
            **{f"within_{angle:g}_deg".replace(".", "_"): count for angle, count in self.within.items()},
            "at_0_deg": self.on_orbit,
            "itu_disagrees": self.itu_disagrees,
        }
