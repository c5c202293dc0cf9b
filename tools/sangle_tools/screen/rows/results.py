"""The answers for a batch of rows, as the columns that are added to the register."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

import sangle
from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.screen.layouts.layout import IN_BAND_DEG
from sangle_tools.screen.layouts.roles import Floats, Mask
from sangle_tools.screen.rows.article21 import unchecked_limits
from sangle_tools.screen.rows.power import indices, is_derived
from sangle_tools.screen.rows.stations import Stations
from sangle_tools.screen.sources.register import Batch, Register
from sangle_tools.station.verdicts import LEAST_UNCHECKED_DBW, ceiling_doubt
from sangle_tools.support.notes import Note, doubt

if TYPE_CHECKING:
    from sangle_tools.screen.rows.terrain import SiteTerrain

Column = Floats | list[str] | list[bool | None]

NEAR_DEG = 2.0
_ITU_COLUMNS = ("itu_separation_deg", "itu_max_eirp_dbw", "itu_disagrees", "itu_note")


@dataclass(frozen=True)
class Results:
    """Every array and list is as long as the batch. A row with an error has NaN for each number."""

    stations: Stations
    separation_deg: Floats
    flat_horizon_separation_deg: Floats
    max_eirp_dbw: Floats
    margin_db: Floats
    antenna_margin_db: Floats
    too_close: Mask  # nearer than the rule asks at that frequency
    in_band: Mask  # one that has an angle to keep
    is_judged: Mask  # that, or a band that has only limits on power
    cleared_by_skyline: Mask
    verdict: list[str]
    columns: dict[str, Column]  # but for the warnings, which rivals may add to
    rivals: set[object] = field(default_factory=set)  # the kinds of their notes

    @property
    def least_margin_db(self) -> Floats:
        return np.fmin(self.margin_db, self.antenna_margin_db)

    def within(self, reach_deg: float) -> Mask:
        """The rows that a doubt of this reach bears on."""
        if reach_deg >= IN_BAND_DEG:
            return self.is_judged
        return self.in_band & ~(self.flat_horizon_separation_deg > reach_deg)


def column_names(register: Register, *, compare_itu: bool) -> list[str]:
    layout, choices = register.layout, register.choices
    has_beam = "lat" in layout.far or layout.near["azimuth"].magnetic or choices.mapped
    has_antenna_power = choices.basis.rules == "rr" or "antenna_power" in layout.near
    groups = {
        ("beam",): choices.both_ways,
        ("beam_azimuth_deg", "beam_elevation_deg"): has_beam,
        ("beam_eirp_dbw",): is_derived(layout) or choices.both_ways,
        ("terrain_ground_m", "flat_horizon_separation_deg"): choices.terrain,
        ("beam_antenna_power_dbw",): has_antenna_power,
        ("separation_deg", "max_eirp_dbw", "margin_db"): True,
        ("antenna_margin_db",): has_antenna_power,
        ("verdict",): True,
        ("not_checked",): choices.basis.rules == "rr",
        _ITU_COLUMNS: compare_itu,
        ("warning", "error"): True,
        ("reason",): register.can_skip,
    }
    return [name for names, wanted in groups.items() if wanted for name in names]


def judge(
    batch: Batch,
    stations: Stations,
    *,
    basis: Basis,
    compare_itu: bool,
    terrain: "SiteTerrain | None",
    is_national: bool,
) -> Results:
    good, size = stations.good, len(batch.rows)
    max_eirp_dbw, margin_db, antenna_margin_db = np.full((3, size), np.nan)
    verdicts = np.array(["error"], object).repeat(size)
    too_close, in_band, is_judged, cleared = np.zeros((4, size), bool)
    flat_deg = flat_separation_deg(stations, good, basis)
    separation_deg = _over_skylines(batch, stations, flat_deg, terrain) if terrain else flat_deg
    take_strictest(stations, separation_deg, basis)
    ruling = assess(stations, separation_deg, good, basis)
    max_eirp_dbw[good], margin_db[good] = ruling.max_eirp_dbw, ruling.margin_db
    too_close[good], in_band[good] = ruling.too_close, ~np.isnan(ruling.required_separation_deg)
    antenna_margin_db[good] = ruling.antenna_margin_db
    is_judged[good] = in_band[good] | ~np.isnan(ruling.max_eirp_dbw)
    cleared[good] = (flat_deg[good] < ruling.required_separation_deg - 1e-9) & ~ruling.too_close
    verdicts[good] = _as_objects(ruling.verdict)
    for i in indices(in_band & np.isnan(max_eirp_dbw) & (stations.eirp_dbw > LEAST_UNCHECKED_DBW)):
        if text := ceiling_doubt(stations.freq_ghz[i], stations.eirp_dbw[i]):
            batch.warnings[i].append(doubt("{ceiling}", ceiling=text))
    for i, note, reach_deg in stations.doubts:
        if is_judged[i] if reach_deg >= IN_BAND_DEG else in_band[i] and not separation_deg[i] > reach_deg:
            batch.warnings[i].append(note)

    verdict, error, reason = verdicts.tolist(), [""] * size, [""] * size
    for i, cause in batch.skipped.items():
        verdict[i], reason[i] = "skipped", str(cause)
        batch.errors.pop(i, None)
        batch.warnings.pop(i, None)
    for i in _outside_the_bands(batch, stations, basis) if is_national else ():
        verdict[i], reason[i] = "not_applicable", f"it has no angle ({joined(batch.errors.pop(i))})"
    for i, causes in batch.errors.items():
        error[i] = f"{batch.place(i)}{', ' if 'column' in causes[0].figures else ': '}{joined(causes)}"
    columns: dict[str, Column] = {
        "beam": ["back" if batch.is_back else "out"] * size,
        "beam_azimuth_deg": np.where(good, stations.azimuth_deg, np.nan),
        "beam_elevation_deg": np.where(good, stations.elevation_deg, np.nan),
        "beam_eirp_dbw": np.where(good, stations.eirp_dbw, np.nan),
        "terrain_ground_m": np.where(stations.ground_is_filled, stations.ground_m, np.nan),
        "flat_horizon_separation_deg": flat_deg,
        "separation_deg": separation_deg,
        "max_eirp_dbw": max_eirp_dbw,
        "margin_db": margin_db,
        "beam_antenna_power_dbw": np.where(good, stations.antenna_power_dbw, np.nan),
        "antenna_margin_db": antenna_margin_db,
        "verdict": verdict,
        "error": error,
        "reason": reason,
    }
    if basis.rules == "rr":
        unchecked = np.full(size, "", object)
        unchecked[good] = unchecked_limits(ruling, _lacks_bandwidth(stations)[good])
        columns["not_checked"] = unchecked.tolist()
    if compare_itu:  # the program knows no skyline
        flat = sangle.assess(
            freq_ghz=stations.freq_ghz[good],
            separation_deg=flat_deg[good],
            eirp_dbw=stations.eirp_dbw[good],
            rules=basis.rules,
            receiver=stations.is_receiver[good],
        )
        columns |= _itu_columns(stations, flat)
    return Results(
        stations,
        separation_deg,
        flat_deg,
        max_eirp_dbw,
        margin_db,
        antenna_margin_db,
        too_close,
        in_band,
        is_judged,
        cleared,
        verdict,
        columns,
    )


def _as_objects(verdicts: np.ndarray) -> np.ndarray:
    """With one string for each verdict. One for each row would be slow to make, and again to count."""
    shared, left = np.empty(len(verdicts), object), np.arange(len(verdicts))
    while left.size:
        is_same = verdicts[left] == (verdict := str(verdicts[left[0]]))
        shared[left[is_same]], left = np.array(verdict, object), left[~is_same]
    return shared


def joined(notes: list[Note]) -> str:
    return "; ".join(dict.fromkeys(map(str, notes)))


def flat_separation_deg(stations: Stations, wanted: Mask, basis: Basis) -> Floats:
    """Without the skyline. It is NaN in the other rows."""
    angle_deg = np.full(len(wanted), np.nan)
    angle_deg[wanted] = sangle.separation(
        latitude_deg=stations.latitude_deg[wanted],
        azimuth_deg=stations.azimuth_deg[wanted],
        elevation_deg=stations.elevation_deg[wanted],
        height_m=stations.height_m[wanted],
        horizon_m=stations.horizon_m[wanted],
        **basis.climate(),
    ).separation_deg
    return angle_deg


def assess(
    stations: Stations,
    separation_deg: Floats,
    wanted: Mask | NDArray[np.intp],
    basis: Basis,
    band_ghz: tuple[Floats, Floats] | None = None,
) -> sangle.Assessment:
    """It covers only the wanted rows. `band_ghz` gives each of them other frequencies than its own."""
    low_ghz, high_ghz = band_ghz or (stations.freq_ghz[wanted], stations.upper_freq_ghz[wanted])
    return sangle.assess(
        freq_ghz=low_ghz,
        upper_freq_ghz=high_ghz,
        separation_deg=separation_deg[wanted],
        eirp_dbw=stations.eirp_dbw[wanted],
        bandwidth_mhz=stations.bandwidth_mhz[wanted],
        antenna_power_dbw=stations.antenna_power_dbw[wanted],
        receiver=stations.is_receiver[wanted],
        rules=basis.rules,
    )


def _lacks_bandwidth(stations: Stations) -> Mask:
    """The transmitters that state none, in a band that is limited per MHz."""
    in_such_a_band = [
        (stations.upper_freq_ghz >= one.low_ghz) & (stations.freq_ghz <= one.high_ghz)
        for one in sangle.provisions(rules="rr")
        if one.kind == "threshold_per_mhz"
    ]
    lacks: Mask = np.any(in_such_a_band, axis=0) & np.isnan(stations.bandwidth_mhz) & ~stations.is_receiver
    return lacks


def _over_skylines(batch: Batch, stations: Stations, flat_deg: Floats, terrain: "SiteTerrain") -> Floats:
    """A skyline can only hide the orbit, so the flat horizon's angle is safe where there is none."""
    separation_deg = flat_deg.copy()
    for i in indices(flat_deg < NEAR_DEG):
        site = (stations.latitude_deg[i], stations.longitude_deg[i], stations.height_m[i])
        if np.isnan(site[1]):
            batch.warnings[i].append(doubt("the skyline was not applied (the longitude cannot be read)"))
            continue
        known = (None if np.isnan(a[i]) else float(a[i]) for a in (stations.ground_m, stations.distance_km))
        angle_deg, doubts = terrain.separation(
            site, stations.azimuth_deg[i], stations.elevation_deg[i], stations.horizon_m[i], *known
        )
        if angle_deg is not None:
            separation_deg[i] = angle_deg
        if doubts and not (angle_deg is not None and angle_deg < flat_deg[i] + 0.001):
            batch.warnings[i] += doubts
    return separation_deg


def take_strictest(stations: Stations, separation_deg: Floats, basis: Basis) -> None:
    """Of the frequencies in one cell, keep that with the lowest limit, and then the widest angle to keep."""
    owners = np.array([i for i, bands in stations.bands.items() for _ in bands], int)
    if not owners.size:
        return
    low_ghz, high_ghz = np.array([band for bands in stations.bands.values() for band in bands]).T
    ruling = assess(stations, separation_deg, owners, basis, (low_ghz, high_ghz))
    # NaN sorts last. Going from the mildest to the strictest leaves the strictest in place.
    keys = ruling.max_antenna_power_dbw, ruling.threshold_dbw, ruling.max_eirp_dbw, ~ruling.too_close
    for k in np.lexsort((-ruling.required_separation_deg, *keys, ~ruling.over_limit))[::-1].tolist():
        stations.freq_ghz[owners[k]], stations.upper_freq_ghz[owners[k]] = low_ghz[k], high_ghz[k]


def _outside_the_bands(batch: Batch, stations: Stations, basis: Basis) -> list[int]:
    """The bad rows that the rule would leave alone in any case, such as the whips of a national register."""
    bad = np.array(sorted(batch.errors.keys() - batch.shifted), int)
    bad = bad[~np.isnan(stations.freq_ghz[bad] + stations.upper_freq_ghz[bad])]
    ruling = sangle.assess(
        freq_ghz=stations.freq_ghz[bad],
        upper_freq_ghz=stations.upper_freq_ghz[bad],
        separation_deg=0,
        eirp_dbw=np.clip(stations.eirp_dbw[bad], -100, 150),
        antenna_power_dbw=np.clip(stations.antenna_power_dbw[bad], -100, 150),
        rules=basis.rules,
        receiver=stations.is_receiver[bad],
    )
    outside: list[int] = bad[np.isnan(ruling.required_separation_deg) & ~ruling.over_limit].tolist()
    return outside


def _itu_columns(stations: Stations, ruling: sangle.Assessment) -> dict[str, Column]:
    """The 1992 program's answer, set against ours as `check` does. `ruling` covers only the good rows."""
    from sangle_tools.harness.causes.shares import audit_cases
    from sangle_tools.harness.itu import itu_answers, itu_cases, itu_differences

    size = len(stations.good)
    itu_deg, itu_dbw, limits_dbw = np.full((3, size), np.nan)
    disagrees: list[bool | None] = [None] * size
    notes = [""] * size
    inputs = ("freq_ghz", "latitude_deg", "azimuth_deg", "elevation_deg", "height_m", "horizon_m")
    cases = itu_cases(**{name: getattr(stations, name)[stations.good].tolist() for name in inputs})
    answers, disputed = itu_answers(cases), {}
    for good, (i, answer) in enumerate(zip(np.flatnonzero(stations.good).tolist(), answers, strict=True)):
        if answer.eirp_dbw is None:
            notes[i] = f"No answer: {answer.error}."
            continue
        ours = sangle.Assessment(**{name: values[good] for name, values in vars(ruling).items()})
        eirp_dbw = None if np.isnan(stations.eirp_dbw[i]) else float(stations.eirp_dbw[i])
        remarks = itu_differences(answer, ours, eirp_dbw=eirp_dbw)
        disagrees[i], itu_dbw[i] = bool(remarks), answer.eirp_dbw
        if remarks:
            disputed[i], limits_dbw[i] = cases[good], ours.max_eirp_dbw
        if answer.separation_deg is None:
            remarks.append("It sees no orbit.")
        else:
            itu_deg[i] = answer.separation_deg
        if answer.at_least:
            remarks.append("Its angle is only a lower bound.")
        notes[i] = " ".join(remarks)
    for i, audit in zip(disputed, audit_cases(list(disputed.values())), strict=True):
        is_its_error = audit.gap.verdict or abs(audit.gap.db or 0) > abs(itu_dbw[i] - limits_dbw[i]) / 2
        cause = max(audit.shares, key=lambda one: audit.shares[one].size_deg)
        notes[i] += f" Main cause: {cause if is_its_error else 'other rules or another climate'}."
    return dict(zip(_ITU_COLUMNS, (itu_deg, itu_dbw, disagrees, notes), strict=True))
