"""Annex 10 against figures from outside this package."""

import csv
import math
from dataclasses import asdict

import pytest

from sangle_reference.pathloss import path_loss
from sangle_tools.loss.profile.reader import read_profile

SHARED_TERMS = [
    "ae_km",
    "dlt_km",
    "dlr_km",
    "hts_m",
    "hrs_m",
    "hte_m",
    "hre_m",
    "hm_m",
    "dtm_km",
    "dlm_km",
    "omega",
]


def flat(length_km, summits=None, **radio):
    heights = [(summits or {}).get(i, 0) for i in range(10 * length_km + 1)]
    distances = [i / 10 for i in range(len(heights))]
    return path_loss(distance_km=distances, height_m=heights, latitude_deg=50, freq_ghz=7.5, **radio)


def masts(tx_m, rx_m=None):
    return {"tx_height_m": tx_m, "rx_height_m": rx_m or tx_m}


def small(**changes):
    ground = {"distance_km": [0, 5, 10], "height_m": [0, 0, 0], "latitude_deg": 50}
    return path_loss(**ground | masts(10) | {"freq_ghz": 7.5} | changes)


def columns(shared, name):
    profile = read_profile(shared / "data" / "profiles" / name)
    return {key: list(getattr(profile, key)) for key in ("distance_km", "height_m", "zone")}


def test_clear_line_of_sight():
    result = flat(10, **masts(50))
    assert not result.trans_horizon
    assert abs(result.lb_db - 129.299) <= 0.5e-3
    assert abs(result.lb0p_db - 129.46) <= 0.5e-2
    assert abs(result.fj - 0.991837) <= 0.5e-6
    assert abs(result.ae_km - 8930.777) <= 0.5e-3
    assert result.theta_mrad == result.ld50_db == result.ldb_db == 0
    assert result.it50 is result.nu_mb is None


@pytest.mark.parametrize(
    ("length_km", "summits", "mast_m", "lb_db"),
    [(10, {1: 28, 2: 45}, 10, 187.900), (40, {200: 200}, 30, 188.350), (40, {}, 30, 147.195)],
)
def test_field_paths(length_km, summits, mast_m, lb_db):
    assert abs(flat(length_km, summits, **masts(mast_m)).lb_db - lb_db) <= 0.5e-3


def test_zone_borders_lie_midway_between_uneven_points():
    result = small(distance_km=[0, 1, 2, 12, 13], height_m=[0] * 5, zone=["B", "A2", "A2", "A2", "B"])
    assert (result.dtm_km, result.dlm_km, result.dct_km, result.dcr_km) == (12, 12, 0, 0)
    assert abs(result.omega - 1 / 13) <= 1e-16


def test_sea_coupling_applies_at_exactly_three_quarters_of_sea():
    zones = ["A1"] * 8 + ["B"] * 23  # the coast is at 0.75 km of 3 km
    result = small(distance_km=[i * 0.1 for i in range(31)], height_m=[0] * 31, zone=zones, **masts(50))
    assert abs(result.act_db + 3 * math.exp(-0.25 * 0.75**2)) <= 1e-12
    assert result.acr_db == -3


@pytest.mark.parametrize(
    ("name", "latitude_deg", "lb_db"),
    [
        ("test_profile_rburg_rural_no_clutter.csv", 48.59, 208.839),
        ("test_profile_mixed_109km.csv", 50.965, 201.027),
        ("test_profile_b2iseac_eqdist_no_clutter.csv", 53.68, 206.167),
        ("test_profile_cebreros_3995_no_clutter.csv", 40.45, 122.687),
        ("profile5.dat", 47, 158.154),
        ("profile6.dat", 47, 141.129),
    ],
)
def test_real_profiles_both_ways(shared, name, latitude_deg, lb_db):
    there = columns(shared, name)
    back = {key: column[::-1] for key, column in there.items()}
    back["distance_km"] = [there["distance_km"][-1] - distance for distance in back["distance_km"]]
    common = {"latitude_deg": latitude_deg, "freq_ghz": 7.5}
    forwards = path_loss(**there, **common, **masts(40, 25), tx_gain_dbi=20, rx_gain_dbi=5)
    backwards = path_loss(**back, **common, **masts(25, 40), tx_gain_dbi=5, rx_gain_dbi=20)
    assert abs(forwards.lb_db - lb_db) <= 0.5e-3
    assert abs(forwards.lb_db - backwards.lb_db) <= 1e-10


@pytest.mark.parametrize(
    "name", ["flat_land_5km", "flat_land_100km", "flat_land_1000km", "land_70km", "mixed_109km"]
)
def test_terms_that_p452_17_still_shares(shared, name):
    """ITU-R Study Group 3's tables, printed to six decimals."""
    with (shared / "data/profiles/p452-17-results" / f"test_result_{name}.csv").open(
        encoding="utf-8"
    ) as file:
        rows = [row for row in csv.DictReader(file) if float(row["f (GHz)"]) >= 0.7]
    ground = columns(shared, f"test_profile_{name}.csv")
    assert rows
    for row in rows[:: len(rows) // 3]:
        result = path_loss(
            **ground,
            **masts(row["htg (m)"], row["hrg (m)"]),
            latitude_deg=row["phi_path (deg)"],
            freq_ghz=row["f (GHz)"],
            time_percent=row["p (%)"],
            delta_n=row["DN (N-units/km)"],
        )
        for term in SHARED_TERMS:
            assert abs(getattr(result, term) - float(row[term.partition("_")[0]])) <= 1e-6, term
        assert abs(result.beta0_percent - float(row["b0"])) <= 1e-6
        assert result.trans_horizon == (row["path"] == "Trans-Horizon")
        for end in "tr":  # that edition takes the arctangent of eqs. (12), (13) and (17)
            angle_mrad = 1000 * math.tan(float(row[f"theta_{end}"]) / 1000)
            assert abs(getattr(result, f"theta_{end}_mrad") - angle_mrad) <= 1e-6
        # The gases, which that edition models differently, cancel in Lba − Lb0p. Its free space starts from
        # 92.4 dB, not 92.5. The arctangent is left: 0.0016 mrad at most here, at under 2 dB a mrad.
        theirs_db = float(row["Lba"]) - (float(row["Lb0p"]) + 0.1)
        assert abs(result.lba_db - result.lb0p_db - theirs_db) <= 0.003


TWINS = {"distance_km": list(range(8)), "height_m": [7, 7, 90, 7, 7, 90, 7, 7]}


@pytest.mark.parametrize(
    ("changes", "edge"),
    [
        ({}, 2),
        ({"height_m": [0, 7, 90, 7, 7, 90, 7, 7], "tx_height_m": 17}, 5),
        ({"height_m": [7, 7, 90, 7, 7, 90, 7, 0], "rx_height_m": 17}, 2),
        ({"height_m": [7, 7, 90, 7, 7, 90, 6, 7]}, 5),
        ({"distance_km": [0, 1, 2, 3, 4, 5, 6.5, 7]}, 5),
        ({"zone": ["A2"] * 7 + ["A1"]}, 5),
    ],
)
def test_of_twin_edges_the_principal_is_on_the_side_that_reads_smaller(changes, edge):
    assert small(**TWINS | changes).im50 == edge


def test_of_tied_horizons_the_nearest_is_taken():
    on_ray = [10 + 20 * d + 500 * d * d / 6371 for d in (1, 2)]
    heights = [0, *on_ray, 0, *reversed(on_ray), 0]
    result = small(distance_km=range(7), height_m=heights, delta_n=0)
    assert (result.dlt_km, result.dlr_km) == (1, 1)


def test_doubling_the_precision_changes_nothing():
    once, twice = (asdict(small(**TWINS, time_percent=30, digits=digits)) for digits in (50, 100))
    assert all(abs(once[name] - twice[name]) <= 1e-45 for name in once)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"freq_ghz": 0.69}, "freq_ghz must lie between 0.7 and 50"),
        ({"freq_ghz": 51}, "freq_ghz must lie between"),
        ({"tx_height_m": 0}, "tx_height_m must be above 0"),
        ({"time_percent": 51}, "time_percent must lie between"),
        ({"distance_km": [0, 5, 5]}, "must rise, but point 2 has 5 after 5"),
        ({"distance_km": [1, 5, 10]}, "must start at 0"),
        ({"distance_km": [0, 5], "height_m": [0, 0]}, "needs 3 to"),
        ({"height_m": [0, 0]}, "height_m has 2 points, but distance_km has 3"),
        ({"height_m": [0, math.nan, 0]}, r"height_m\[1\] must be a finite number"),
        ({"height_m": [0, -32768, 0]}, r"height_m\[1\] must lie between"),
        ({"height_m": 0}, "height_m must hold one value for each point"),
        ({"zone": ["A2", "C", "B"]}, r"zone\[1\] must be A1, A2 or B"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        small(**changes)


@pytest.mark.parametrize("changes", [{"freq_ghz": 0.7}, {"freq_ghz": "0.7"}, {"time_percent": "0.001"}])
def test_the_limits_themselves_are_taken(changes):
    assert small(**changes).lb_db > 0
