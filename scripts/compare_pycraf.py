"""Compare the Annex 10 model with pycraf's P.452-14 on real terrain. Exit 1 if a difference is unexplained.

pycraf departs from the annex in three ways. Each is applied to our own terms, first alone to show its size
and then all together, after which every compared term must agree within 1e-9.

It also has a fault: where the principal edge is the last point before the receiver, it leaves the secondary
edges unset. Such a path is compared from its other end, where pycraf is sound and our loss must be unchanged.
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks import pycraf_peer as peer
from sangle.pathloss import Profile, path_loss
from sangle.pathloss._diffraction import knife_edge_db, three_edges_db
from sangle.pathloss._mechanisms import blend, ducting, troposcatter
from sangle.pathloss._types import Mask, Terms
from sangle.terrain import TerrainProfile
from scripts.real_paths import parse_arguments, random_paths

_TOLERANCE = 1e-9


def _exact_speed_of_light(t: Terms) -> Terms:
    return {name: t[name] * np.sqrt(0.3 / 0.299792458) for name in t if name.startswith("nu_")}


def _arctangent(t: Terms) -> Terms:
    theta_t, theta_r = (1000 * np.arctan(t[name] / 1000) for name in ("theta_t_mrad", "theta_r_mrad"))
    theta = 1000 * t["d_km"] / t["ae_km"] + theta_t + theta_r
    return {"theta_t_mrad": theta_t, "theta_r_mrad": theta_r, "theta_mrad": theta}


def _median_earth(t: Terms) -> Terms:
    return {"nu_rb": t["nu_r50"]}


_DEPARTURES = {
    "the median radius in (50), for the larger one": _median_earth,
    "an arctangent in (12), (13) and (17)": _arctangent,
    "the exact speed of light, for λ = 0.3/f": _exact_speed_of_light,
}


def _redo(terms: Terms, departures: Iterable[Callable[[Terms], Terms]]) -> Terms:
    """Change some angles and values of ν, and work out again what follows from them."""
    t = dict(terms)
    for departure in departures:
        t |= departure(t)
    median = [knife_edge_db(t[f"nu_{edge}50"]) for edge in "mtr"]
    larger = [knife_edge_db(t[f"nu_{edge}b"]) * (loss > 0) for edge, loss in zip("mtr", median, strict=True)]
    ld50, ldb = (three_edges_db(lm, lt, lr, t["d_km"]) for lm, lt, lr in (median, larger))
    ldp = ld50 + t["fi"] * (ldb - ld50)
    t |= {"ld50_db": ld50, "ldp_db": ldp, "lbd50_db": t["lbfsg_db"] + ld50, "lbd_db": t["lb0p_db"] + ldp}
    for step in (troposcatter, ducting, blend):
        t |= step(t)
    return t


def _with_zones(ground: TerrainProfile) -> Profile:
    """SRTM has no zones. To bring in the sea's terms, take 0 m as sea and low land on such paths as coast."""
    height_m = ground.height_m
    land = np.where((height_m <= 100) & (height_m == 0).any(), "A1", "A2")
    assert ground.latitude_deg is not None
    return Profile(
        distance_km=ground.distance_km,
        height_m=height_m,
        zone=np.where(height_m == 0, "B", land),
        latitude_deg=ground.latitude_deg,
    )


def _links(count: int, rng: np.random.Generator) -> dict[str, Any]:
    """Every other path has the annex's own climate and percentage."""

    def spread(low: float, high: float) -> Any:
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    varied = np.arange(count) % 2 == 1
    return {
        "freq_ghz": spread(0.7, 50),
        "tx_height_m": spread(3, 300),
        "rx_height_m": spread(3, 300),
        "tx_gain_dbi": rng.uniform(-10, 45, count),
        "rx_gain_dbi": rng.uniform(-10, 45, count),
        "time_percent": np.where(varied, spread(0.001, 50), 20),
        "delta_n": np.where(varied, spread(25, 80), 45),
        "n0": np.where(varied, spread(290, 390), 325),
        "pressure_hpa": np.where(varied, spread(800, 1050), 1013),
        "temperature_c": np.where(varied, rng.uniform(-20, 40, count), 15),
    }


def _turn(
    profiles: list[Profile], links: dict[str, Any], which: Mask
) -> tuple[list[Profile], dict[str, Any]]:
    """Swap the two ends of some paths."""
    profiles, swapped = list(profiles), dict(links)
    for k in np.flatnonzero(which).tolist():
        old = profiles[k]
        assert old.zone is not None
        distance_km = old.distance_km[-1] - old.distance_km[::-1]
        profiles[k] = replace(old, distance_km=distance_km, height_m=old.height_m[::-1], zone=old.zone[::-1])
    for name in ("height_m", "gain_dbi"):
        tx, rx = links[f"tx_{name}"], links[f"rx_{name}"]
        swapped |= {f"tx_{name}": np.where(which, rx, tx), f"rx_{name}": np.where(which, tx, rx)}
    return profiles, swapped


def _both(profiles: list[Profile], links: dict[str, Any]) -> tuple[Terms, Terms]:
    """Our terms with the inputs, and pycraf's terms."""
    ours = vars(path_loss(profile=profiles, **links)) | links
    rows = []
    for k, profile in enumerate(profiles):
        case = {name: values[k] for name, values in ours.items()}
        path = peer.arguments(profile, case) | peer.zone_arguments(case)
        rows.append(peer.one_path(path, case["tx_gain_dbi"], case["rx_gain_dbi"]))
    return ours, {name: np.array([row[name] for row in rows]) for name in rows[0]}


def main() -> int:
    arguments = parse_arguments(__doc__)
    rng = np.random.default_rng(arguments.seed)
    profiles = [_with_zones(ground) for _, ground in random_paths(arguments.tiles, arguments.paths, rng)]
    links = _links(len(profiles), rng)
    asked, answered = _both(profiles, links)
    last_point = np.array([profile.distance_km.size - 2 for profile in profiles])
    turned = (asked["im50"] == last_point) & (asked["lm50_db"] > 0)
    ours, theirs = _both(*_turn(profiles, links, turned))

    print(
        f"{len(profiles):,} paths of {ours['d_km'].min():.1f} to {ours['d_km'].max():.1f} km, "
        f"seed {arguments.seed}: "
        f"{ours['trans_horizon'].sum():,} trans-horizon, {(ours['omega'] > 0).sum():,} with sea, "
        f"{(ours['act_db'] + ours['acr_db'] < 0).sum():,} coupled into sea ducts."
    )
    print(f"\n{'Difference in Lb (dB)':<56}{'median':>10}{'largest':>10}")
    sizes = {"pycraf, apart from its fault": theirs["lb_db"]}
    sizes |= {f"  from {name}": _redo(ours, [change])["lb_db"] for name, change in _DEPARTURES.items()}
    for name, lb_db in sizes.items():
        gap = np.abs(lb_db - ours["lb_db"])
        print(f"{name:<56}{np.median(gap):>10.4f}{gap.max():>10.4f}")

    if turned.any():
        fault_db = np.abs(answered["lb_db"] - theirs["lb_db"])[turned]
        name = f"its fault, on {turned.sum():,} paths, against its own reverse"
        print(f"{name:<56}{np.median(fault_db):>10.4f}{fault_db.max():>10.4f}")

    print(f"\n{'With all three allowed for':<30}{'largest':>10}{'unexplained':>14}")
    allowed, unexplained = _redo(ours, _DEPARTURES.values()), 0
    gaps = {name: np.abs(values - allowed[name]) for name, values in theirs.items()}
    gaps["our lb_db, turned round"] = np.abs(ours["lb_db"] - asked["lb_db"])
    for name, gap in gaps.items():
        failing = np.flatnonzero(~(gap <= _TOLERANCE))
        unexplained += failing.size
        first = f"  the first is path {failing[0]}" if failing.size else ""
        print(f"{name:<30}{gap.max():>10.1e}{failing.size:>14,}{first}")
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())
