import math

import numpy as np
import pytest

import sangle
import sangle_reference

NAN = math.nan


@pytest.mark.parametrize(
    ("rules", "freq", "separation", "eirp", "limit", "verdict"),
    [
        ("sf406", 6, 0.2, None, 47, "restricted"),
        ("sf406", 6, 1, 35, 51, "below_threshold"),
        ("sf406", 6, 1, 35.01, 51, "within_limit"),
        ("sf406", 6, 1 - 1e-14, 51, 51, "within_limit"),
        ("sf406", 6, 1, 51.001, 51, "over_limit"),
        ("sf406", 6, 1.999, 55, 55, "within_limit"),
        ("sf406", 6, 2 - 1e-14, 55, 55, "clear"),
        ("sf406", 6, 30, 56, 55, "over_limit"),
        ("sf406", 6, NAN, 50, 55, "no_orbit"),
        ("sf406", 6, NAN, 56, 55, "over_limit"),
        ("sf406", 1, 0, None, 47, "restricted"),
        ("sf406", 10, 0, 45, 47, "within_limit"),
        ("sf406", 10.001, 0, 45, 55, "below_threshold"),
        ("sf406", 15, 1.4, 55, 55, "within_limit"),
        ("sf406", 15, 1.5, None, 55, "clear"),
        ("sf406", 0.999, 0, 60, NAN, "not_applicable"),
        ("sf406", 15.001, NAN, None, NAN, "not_applicable"),
        ("fcc", 2655 * 0.001, 0, 35, 47, "below_threshold"),
        ("fcc", 2690 * 0.001, 0, 36, 45, "waiver_needed"),
        ("fcc", 5925 * 0.001, 1.25, 53, 53, "waiver_needed"),
        ("fcc", 7075 * 0.001, 1.25, 53.1, 53, "over_limit"),
        ("fcc", 6, 1.9, None, 55, "restricted"),
        ("fcc", 6, 2, 50, 55, "clear"),
        ("fcc", 12.7, 1.49, 45, 45, "below_threshold"),
        ("fcc", 13.25, 1.49, 45.1, 45, "over_limit"),
        ("fcc", 6.6, 2, 56, 55, "over_limit"),
        ("fcc", 2.685, 0, 46, 47, "waiver_needed"),
        ("fcc", 6.5, 2, 60, NAN, "clear"),
        ("fcc", 7.1, 0, 55, 55, "clear"),
        ("rr", 6, 0.5, 47, 47, "within_limit"),
        ("rr", 6, 0.49, 47.01, 47, "over_limit"),
        ("rr", 6, 0.51, 47.08, 47.08, "within_limit"),
        ("rr", 6, 1.49, 55, 54.92, "over_limit"),
        ("rr", 6, 1.5, 55, 55, "within_limit"),
        ("rr", 6, NAN, 55, 55, "no_orbit"),
        ("rr", 23, 0, 55, 55, "clear"),
        ("rr", 23, 0, None, 55, "clear"),
        ("rr", 23, 0, 55.01, 55, "over_limit"),
        ("rr", 0.999, 0, 60, NAN, "not_applicable"),
        *[
            ("fcc", freq, 0, 60, NAN, "not_applicable")
            for freq in (2.654, 2.691, 5.924, 7.126, 11, 12.699, 13.251)
        ],
    ],
)
def test_verdicts(rules, freq, separation, eirp, limit, verdict):
    found = sangle.assess(freq_ghz=freq, separation_deg=separation, eirp_dbw=eirp, rules=rules)
    assert found.verdict == verdict
    assert found.max_eirp_dbw == pytest.approx(limit, nan_ok=True)
    assert found.margin_db == pytest.approx(NAN if eirp is None else limit - eirp, nan_ok=True)
    assert found.over_limit is (verdict == "over_limit")


KHZ = 1e-6


@pytest.mark.parametrize(
    ("rules", "field", "separation", "steps"),
    [
        # Each edge in GHz, with the figure just under it, on it and just over it.
        (
            "rr",
            "required_separation_deg",
            0,
            {
                1: (NAN, 2, 2),
                10: (2, 2, 1.5),
                15: (1.5, 1.5, NAN),
                25.25: (NAN, 1.5, 1.5),
                27.5: (1.5, 1.5, NAN),
            },
        ),
        (
            "rr",
            "threshold_dbw",
            0,
            {
                1: (NAN, 35, 35),
                10: (35, 35, 45),
                15: (45, 45, NAN),
                25.25: (NAN, 24, 24),
                27.5: (24, 24, NAN),
            },
        ),
        ("rr", "max_eirp_dbw", 0, {1: (NAN, 47, 47), 10: (47, 47, 55), 15: (55, 55, 55), 29.5: (55, 55, 55)}),
        ("rr", "max_eirp_dbw", 5, {1: (NAN, 55, 55), 10: (55, 55, 55)}),
        (
            "rr",
            "max_antenna_power_dbw",
            5,
            {1: (NAN, 13, 13), 10: (13, 13, 10), 18.6: (10, -3, -3), 18.8: (-3, -3, 10)},
        ),
        ("sf406", "max_antenna_power_dbw", 5, {1: (NAN, 13, 13), 10: (13, 13, NAN)}),
        (
            "fcc",
            "max_eirp_dbw",
            5,
            {
                2.686: (NAN, 45, 45),
                2.690: (45, 45, NAN),
                5.925: (NAN, 55, 55),
                6.425: (55, 55, NAN),
                6.525: (NAN, 55, 55),
                7.125: (55, 55, NAN),
                12.7: (NAN, 50, 50),
                13.2: (50, 50, 55),
                13.25: (55, 55, NAN),
            },
        ),
    ],
)
def test_each_figure_on_both_sides_of_its_band_edges(rules, field, separation, steps):
    freqs = np.array(list(steps))[:, None] + [-KHZ, 0, KHZ]
    found = sangle.assess(freq_ghz=freqs, separation_deg=separation, rules=rules)
    np.testing.assert_array_equal(getattr(found, field), list(steps.values()))


@pytest.mark.parametrize(
    ("freq", "bandwidth", "angle", "threshold"),
    [
        (6, None, 2, 35),
        (6, 100, 2, 35),
        (12, None, 1.5, 45),
        (26, 100, 1.5, 44),
        (26, 1, 1.5, 24),
        (26, 0.1, 1.5, 24),
    ],
)
def test_table_21_1_on_both_sides_of_its_angles_and_powers(freq, bandwidth, angle, threshold):
    found = sangle.assess(
        freq_ghz=freq,
        bandwidth_mhz=bandwidth,
        separation_deg=[angle, angle - 0.001, angle - 0.001],
        eirp_dbw=[threshold + 0.001, threshold + 0.001, threshold],
        rules="rr",
    )
    assert found.verdict.tolist() == ["clear", "within_limit", "below_threshold"]


def test_without_a_bandwidth_only_a_power_that_fits_in_one_mhz_is_below_the_threshold():
    found = sangle.assess(freq_ghz=26, separation_deg=1, eirp_dbw=[24, 24.1, 55.1], rules="rr")
    assert found.verdict.tolist() == ["below_threshold", "restricted", "over_limit"]


@pytest.mark.parametrize(("freq", "limit"), [(6, 13), (11, 10), (18.7, -3), (38, 10)])
def test_the_power_into_the_antenna(freq, limit):
    powers = [limit, limit + 0.001, NAN]
    found = sangle.assess(freq_ghz=freq, separation_deg=40, antenna_power_dbw=powers, rules="rr")
    assert found.verdict.tolist() == ["clear", "over_limit", "clear"]
    assert found.antenna_margin_db == pytest.approx([0, -0.001, NAN], nan_ok=True)


@pytest.mark.parametrize("rules", ["sf406", "rr", "fcc"])
def test_a_receiver_gets_advice_and_no_limit(rules):
    found = sangle.assess(
        freq_ghz=[0.999, 1, 4, 4, 11, 15, 15.001, 4],
        separation_deg=[0, 0, 1.999, 2, 1.5, 1.499, 0, NAN],
        eirp_dbw=70,
        antenna_power_dbw=30,
        rules=rules,
        receiver=True,
    )
    expected = "not_applicable avoid_advised avoid_advised clear clear avoid_advised not_applicable no_orbit"
    assert found.verdict.tolist() == expected.split()
    assert np.isnan([found.max_eirp_dbw, found.threshold_dbw, found.max_antenna_power_dbw]).all()


def test_the_provisions_at_a_frequency_are_the_strictest_of_each_kind():
    found = {one.kind: (one.value, one.clause) for one in sangle.provisions(rules="rr", freq_ghz=18.7)}
    assert found == {"ceiling": (55, "RR No. 21.3"), "antenna_power": (-3, "RR No. 21.5A (for each carrier)")}
    assert sangle.provisions(rules="fcc", freq_ghz=11) == ()


def test_the_limit_agrees_with_the_reference():
    freqs, separations = [1, 6, 10, 10.5, 15], np.linspace(0, 3, 31)
    exact = [
        [float(sangle_reference.max_eirp_dbw(freq_ghz=f, separation_deg=s)) for f in freqs]
        for s in separations
    ]
    found = sangle.assess(freq_ghz=freqs, separation_deg=separations[:, None])
    np.testing.assert_allclose(found.max_eirp_dbw, exact, rtol=1e-14)
    assert found.required_separation_deg[0].tolist() == [2, 2, 2, 1.5, 1.5]
    assert found.threshold_dbw[0].tolist() == [35, 35, 35, 45, 45]
    assert found.too_close.sum(axis=0).tolist() == [20, 20, 20, 15, 15]


def test_a_band_counts_if_any_part_of_it_does():
    found = sangle.assess(
        freq_ghz=[5.9, 5.0, 7.1, 7.2], upper_freq_ghz=[5.95, 8.0, 7.0, 7.3], separation_deg=0, rules="fcc"
    )
    assert found.verdict.tolist() == [*["restricted"] * 3, "not_applicable"]
    assert sangle.assess(freq_ghz=9.9, upper_freq_ghz=10.5, separation_deg=0).max_eirp_dbw == 47


def test_nan_in_an_array_of_powers_is_not_stated():
    found = sangle.assess(freq_ghz=6, separation_deg=0, eirp_dbw=[NAN, 30, 50])
    assert found.verdict.tolist() == ["restricted", "below_threshold", "over_limit"]


def test_a_band_edge_in_single_precision_stays_in_its_band():
    edges = np.array([2.655, 2.69, 5.925, 7.075, 12.7, 13.25], dtype=np.float32)
    assert set(sangle.assess(freq_ghz=edges, separation_deg=0, rules="fcc").verdict) == {"restricted"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"freq_ghz": 6175}, "freq_ghz must be above 0 and at most 1000, but it is 6175"),
        ({"freq_ghz": 0}, "freq_ghz must be above 0"),
        ({"freq_ghz": NAN}, "freq_ghz"),
        ({"separation_deg": -1}, "separation_deg must lie between 0 and 180"),
        ({"eirp_dbw": [NAN, math.inf]}, "eirp_dbw .* at index 1"),
        ({"rules": "ofcom"}, "rules must be 'sf406', 'rr' or 'fcc'"),
        ({"bandwidth_mhz": 0}, "bandwidth_mhz must be above 0"),
        ({"antenna_power_dbw": 200}, "antenna_power_dbw must lie between"),
        ({"receiver": "no"}, "receiver must be True, False"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sangle.assess(**{"freq_ghz": 6, "separation_deg": 1} | change)
