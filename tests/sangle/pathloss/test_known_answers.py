"""Answers that come from elsewhere: worked paths, and ITU-R Study Group 3's tables for P.452-17."""

import csv

import numpy as np
import pytest

from sangle.pathloss import Profile, path_loss


def loss(profile, mast_m, **more):
    return path_loss(profile=profile, freq_ghz=7.5, tx_height_m=mast_m, rx_height_m=mast_m, **more)


def test_a_clear_path_is_line_of_sight_and_a_little_under_lb0p(flat):
    result = loss(flat(10), 50)
    assert result.trans_horizon is False
    assert result.mechanism == "line_of_sight"
    assert result.lb_db == pytest.approx(129.299, abs=5e-4)
    assert result.lb0p_db == pytest.approx(129.46, abs=5e-3)
    assert (result.theta_mrad, result.ld50_db, result.ldb_db, result.it50, result.ir50) == (0, 0, 0, -1, -1)
    assert result.fj == pytest.approx(0.991837, abs=5e-7)
    assert (result.k50, result.ae_km) == pytest.approx((1.401786, 8930.777), rel=5e-7)


def test_an_edge_beside_a_station_counts(flat):
    result = loss(flat(10, {1: 28, 2: 45}), 10)
    assert (result.im50, result.it50) == (2, 1)
    assert result.lb_db == pytest.approx(187.900, abs=5e-4)


def test_a_ridge_and_the_same_path_without_it(flat):
    assert loss(flat(40, {200: 200}), 30).lb_db == pytest.approx(188.350, abs=5e-4)
    assert loss(flat(40), 30).lb_db == pytest.approx(147.195, abs=5e-4)


@pytest.mark.parametrize("void", [np.nan, -32768, -9999])
def test_a_void_cannot_hide_the_ridge(flat, void):
    with pytest.raises(ValueError, match=r"point 200, at 20 km.*void"):
        flat(40, {200: void})


def test_zone_borders_lie_midway_between_uneven_points():
    zone = ["B", "A2", "A2", "A2", "B"]
    result = loss(Profile(distance_km=[0, 1, 2, 12, 13], height_m=[0] * 5, zone=zone, latitude_deg=50), 10)
    assert (result.dtm_km, result.dlm_km, result.dct_km, result.dcr_km) == (12, 12, 0, 0)
    assert result.omega == pytest.approx(1 / 13)


def test_coastal_land_joins_a_stretch_of_land_but_breaks_an_inland_one():
    zone = ["A2", "A1", "A2", "A2", "B", "B", "A1"]
    result = loss(Profile(distance_km=np.arange(7), height_m=[0] * 7, zone=zone, latitude_deg=50), 10)
    assert (result.dtm_km, result.dlm_km, result.dct_km, result.dcr_km) == (3.5, 2, 3.5, 0.5)


def test_the_time_term_of_troposcatter(flat):
    median, usual = loss(flat(100), 10, time_percent=[50, 20]).lbs_db
    assert usual - median == pytest.approx(-5.30, abs=5e-3)


def test_each_mechanism_leads_where_it_should(flat):
    assert loss(flat(40, {200: 200}), 30).mechanism == "diffraction"
    assert loss(flat(400), 10).mechanism == "troposcatter"
    assert loss(flat(150, zone="B"), 10, time_percent=0.01).mechanism == "ducting"


def study_group_profile(path, latitude_deg):
    if path.suffix == ".dat":
        distance_km, height_m = np.loadtxt(path, unpack=True)
        return Profile(distance_km=distance_km, height_m=height_m, latitude_deg=latitude_deg)
    cells = np.char.strip(np.loadtxt(path, dtype=str, delimiter=",", skiprows=1, usecols=(0, 1, 3)))
    return Profile(distance_km=cells[:, 0], height_m=cells[:, 1], zone=cells[:, 2], latitude_deg=latitude_deg)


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
def test_real_profiles_from_either_end(shared, reverse, name, latitude_deg, lb_db):
    profile = study_group_profile(shared / "data/profiles" / name, latitude_deg)
    forwards, backwards = path_loss(
        profile=[profile, reverse(profile)],
        freq_ghz=7.5,
        tx_height_m=[40, 25],
        rx_height_m=[25, 40],
        tx_gain_dbi=[20, 5],
        rx_gain_dbi=[5, 20],
    ).lb_db
    assert forwards == pytest.approx(lb_db, abs=5e-4)
    assert backwards == pytest.approx(forwards, abs=1e-8)


@pytest.fixture(params=["flat_land_5km", "flat_land_100km", "flat_land_1000km", "land_70km", "mixed_109km"])
def edition_17(request, shared):
    """One table's rows within our band, by column, and our result for them."""
    folder = shared / "data/profiles"
    with (folder / f"p452-17-results/test_result_{request.param}.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if 0.7 <= float(row["f (GHz)"]) <= 50]
    assert len(rows) >= 5
    table = {name.split()[0]: np.array([row[name] for row in rows]) for name in rows[0]}
    table |= {name: cells.astype(float) for name, cells in table.items() if name not in ("profile", "path")}
    return table, path_loss(
        profile=study_group_profile(folder / f"test_profile_{request.param}.csv", table["phi_path"][0]),
        freq_ghz=table["f"],
        time_percent=table["p"],
        tx_height_m=table["htg"],
        rx_height_m=table["hrg"],
        delta_n=table["DN"],
    )


def test_profile_analysis_matches_edition_17(edition_17):
    table, ours = edition_17
    names = {"ae": "ae_km", "dtot": "d_km", "b0": "beta0_percent", "omega": "omega"}
    names |= {name: f"{name}_km" for name in ("dlt", "dlr", "dtm", "dlm")}
    names |= {name: f"{name}_m" for name in ("hts", "hrs", "hte", "hre", "hm")}
    for theirs, name in names.items():
        assert getattr(ours, name) == pytest.approx(table[theirs], abs=1e-6), name
    assert (ours.trans_horizon == (table["path"] == "Trans-Horizon")).all()


def test_angles_match_edition_17_once_its_arctangent_is_undone(edition_17):
    table, ours = edition_17
    theta_t, theta_r = (1000 * np.tan(table[name] / 1000) for name in ("theta_t", "theta_r"))
    assert ours.theta_t_mrad == pytest.approx(theta_t, abs=1e-6)
    assert ours.theta_r_mrad == pytest.approx(theta_r, abs=1e-6)
    assert ours.theta_mrad == pytest.approx(1000 * table["dtot"] / table["ae"] + theta_t + theta_r, abs=2e-6)


def test_ducting_matches_edition_17_apart_from_the_gases(edition_17):
    """Both Lba and Lb0p hold the gases, whose model changed. Edition 17 also has 92.4 for 92.5 in Lb0p."""
    table, ours = edition_17
    assert ours.lba_db - ours.lb0p_db + 0.1 == pytest.approx(table["Lba"] - table["Lb0p"], abs=0.005)


def test_the_worked_example_of_the_itus_spreadsheet(shared):
    """The spreadsheet for P.452-14 shows each of these to one decimal."""
    profile = study_group_profile(shared / "data/profiles/test_profile_mixed_109km.csv", 50.965)
    ours = loss(profile, 10, delta_n=53)
    shown = {"ae_km": 9617.8, "hts_m": 50.0, "hrs_m": 193.0, "hst_m": 5.4, "hsr_m": 71.1, "hm_m": 119.5}
    shown |= {"theta_t_mrad": -0.6, "theta_r_mrad": -1.4, "theta_mrad": 9.3, "hte_m": 44.6, "hre_m": 121.9}
    shown |= {"dlt_km": 28, "dlr_km": 11, "dtm_km": 34.5, "dlm_km": 6}
    assert {name: getattr(ours, name) for name in shown} == pytest.approx(shown, abs=0.05)
