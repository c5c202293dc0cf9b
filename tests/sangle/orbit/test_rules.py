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
        ("fcc", 2690 * 0.001, 0, 36, 47, "waiver_needed"),
        ("fcc", 5925 * 0.001, 1.25, 53, 53, "waiver_needed"),
        ("fcc", 7075 * 0.001, 1.25, 53.1, 53, "over_limit"),
        ("fcc", 6, 1.9, None, 55, "restricted"),
        ("fcc", 6, 2, 50, 55, "clear"),
        ("fcc", 12.7, 1.49, 45, 45, "below_threshold"),
        ("fcc", 13.25, 1.49, 45.1, 45, "over_limit"),
        ("fcc", 6.6, 2, 56, 55, "over_limit"),
        *[("fcc", freq, 2, 48, NAN, "clear") for freq in (2.688, 6.5, 12.9)],
        *[
            ("fcc", freq, 0, 60, NAN, "not_applicable")
            for freq in (2.654, 2.691, 5.924, 7.076, 11, 12.699, 13.251)
        ],
    ],
)
def test_verdicts(rules, freq, separation, eirp, limit, verdict):
    found = sangle.assess(freq_ghz=freq, separation_deg=separation, eirp_dbw=eirp, rules=rules)
    assert found.verdict == verdict
    assert found.max_eirp_dbw == pytest.approx(limit, nan_ok=True)
    assert found.margin_db == pytest.approx(NAN if eirp is None else limit - eirp, nan_ok=True)
    assert found.over_limit is (verdict == "over_limit")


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
        freq_ghz=[5.9, 5.0, 7.1, 7.1], upper_freq_ghz=[5.95, 8.0, 7.0, 7.2], separation_deg=0, rules="fcc"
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
        ({"rules": "ofcom"}, "rules must be 'sf406' or 'fcc'"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sangle.assess(**{"freq_ghz": 6, "separation_deg": 1} | change)
