"""Equal edges and horizons, and the same loss from either end."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sangle.pathloss import Profile, path_loss

AE_KM = 6371 * 157 / 112


def twin_peaks(*, heights=(), distances=(), zone=None):
    """Peaks at 2 and 6 km of 8 km, with changes at other points that leave the two equal."""
    distance_km, height_m = np.arange(9.0), np.array([0, 0, 90, 0, 0, 0, 90, 0, 0.0])
    for column, changes in ((height_m, heights), (distance_km, distances)):
        for index, value in dict(changes).items():
            column[index] = value
    return Profile(distance_km=distance_km, height_m=height_m, zone=zone, latitude_deg=50)


@pytest.mark.parametrize(
    ("changes", "masts", "im50"),
    [
        ({}, (10, 10), 2),
        ({"heights": {0: 5}}, (10, 15), 2),
        ({"heights": {8: 5}}, (15, 10), 6),
        ({"heights": {1: 30}}, (10, 10), 6),
        ({"heights": {7: 30, 3: 60}}, (10, 10), 2),
        ({"distances": {1: 1.5}}, (10, 10), 6),
        ({"distances": {1: 0.5}}, (10, 10), 2),
        ({"zone": ["B"] + ["A2"] * 8}, (10, 10), 6),
        ({"zone": ["A1"] + ["A2"] * 8}, (10, 10), 2),
    ],
)
def test_of_two_equal_edges_the_side_that_reads_smaller_wins(changes, masts, im50):
    result = path_loss(
        profile=twin_peaks(**changes), freq_ghz=7.5, tx_height_m=masts[0], rx_height_m=masts[1]
    )
    assert result.im50 == im50


def level_in_nu(distance_km, over_m):
    """Heights that give every point between two 10 m masts on level ground the same ν."""
    d = distance_km[-1]
    product = distance_km * (d - distance_km)
    height_m = 10 + over_m * np.sqrt(product) - 500 * product / AE_KM
    height_m[[0, -1]] = 0
    return height_m


def test_the_tied_edge_nearest_mid_path_is_the_principal():
    distance_km = np.array([0, 1, 2, 5.5, 7, 9, 10])
    profile = Profile(distance_km=distance_km, height_m=level_in_nu(distance_km, 8), latitude_deg=50)
    assert path_loss(profile=profile, freq_ghz=7.5, tx_height_m=10, rx_height_m=10).im50 == 3


def test_tied_horizons_are_nearest_their_station_and_tied_side_edges_nearest_the_principal():
    distance_km = np.arange(11.0)
    from_end = np.minimum(distance_km, 10 - distance_km)
    height_m = np.where(from_end > 0, 10 + 30 * from_end + 500 * from_end**2 / AE_KM, 0)
    profile = Profile(distance_km=distance_km, height_m=height_m, latitude_deg=50)
    result = path_loss(profile=profile, freq_ghz=7.5, tx_height_m=10, rx_height_m=10)
    assert (result.dlt_km, result.dlr_km, result.it50, result.im50, result.ir50) == (1, 1, 4, 5, 6)


def test_a_near_tie_is_judged_at_each_frequency():
    """The outer edge leads by 2e-9 m: 4e-10 in ν at 0.7 GHz, a tie, but 3e-9 at 50 GHz."""
    distance_km = np.array([0, 0.1, 1, 2])
    height_m = level_in_nu(distance_km, 8) + np.array([0, 2e-9, 0, 0])
    near_tie = Profile(distance_km=distance_km, height_m=height_m, latitude_deg=50)
    result = path_loss(
        profile=[near_tie, twin_peaks()], freq_ghz=[[0.7], [50]], tx_height_m=10, rx_height_m=10
    )
    assert result.im50.tolist() == [[2, 2], [1, 2]]


def test_a_ray_that_only_grazes_a_summit_is_line_of_sight():
    for at_km in np.arange(1, 30) * 0.1:
        grazing_m = 30 - 500 * at_km * (3 - at_km) / AE_KM
        profiles = [
            Profile(distance_km=[0, at_km, 3], height_m=[0, grazing_m + more_m, 0], latitude_deg=50)
            for more_m in (0, 1e-6)
        ]
        result = path_loss(profile=profiles, freq_ghz=7.5, tx_height_m=30, rx_height_m=30)
        assert result.trans_horizon.tolist() == [False, True]


def test_a_path_exactly_three_quarters_over_sea_couples_into_ducts_from_either_end(reverse):
    for land in range(1, 45):
        steps = 4 * land - 2
        zone = ["A1"] * land + ["B"] * (steps + 1 - land)
        profile = Profile(
            distance_km=np.arange(steps + 1) * 0.1, height_m=np.zeros(steps + 1), zone=zone, latitude_deg=50
        )
        both = path_loss(profile=[profile, reverse(profile)], freq_ghz=7.5, tx_height_m=10, rx_height_m=10)
        assert both.acr_db[0] == both.act_db[1] < -5


@settings(max_examples=300)
@given(
    points=st.lists(
        st.tuples(
            st.sampled_from([0.1, 0.1, 0.3, 7]),
            st.sampled_from([0, 0, 40, 300]),
            st.sampled_from(["A2", "B"]),
        ),
        min_size=3,
        max_size=12,
    ),
    mirrored=st.booleans(),
    dent=st.integers(0, 30),
    masts=st.lists(st.sampled_from([5, 40]), min_size=2, max_size=2),
    freq_ghz=st.floats(0.7, 50),
    time_percent=st.floats(0.001, 50),
)
def test_the_loss_is_the_same_from_either_end(reverse, points, mirrored, dent, masts, freq_ghz, time_percent):
    steps, heights, zones = (list(column) for column in zip(*points, strict=True))
    if mirrored:
        steps, heights, zones = [*steps, 0.2, *steps[:0:-1]], heights + heights[::-1], zones + zones[::-1]
    if dent < len(heights):
        heights[dent] -= 3
    profile = Profile(distance_km=np.cumsum([0, *steps[1:]]), height_m=heights, zone=zones, latitude_deg=45)
    both = path_loss(
        profile=[profile, reverse(profile)],
        freq_ghz=freq_ghz,
        tx_height_m=masts,
        rx_height_m=masts[::-1],
        time_percent=time_percent,
    )
    for name in ("lb_db", "lbd_db", "lba_db", "lbs_db", "lb0p_db"):
        forwards, backwards = getattr(both, name)
        assert forwards == pytest.approx(backwards, abs=1e-8), name
