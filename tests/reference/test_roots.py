from sangle_reference._numbers import mp, precision
from sangle_reference._roots import falling_roots


def test_roots_that_share_a_cell_are_all_found():
    with precision(30):
        roots = [mp.mpf(text) for text in ("0.3", "0.3001", "0.3002", "0.7", "0.700001")]
        found = sorted(
            falling_roots(lambda t: -mp.fprod(t - root for root in roots), [mp.zero, mp.one / 2, mp.one])
        )
        assert len(found) == 3
        assert all(abs(a - b) < 1e-20 for a, b in zip(found, roots[::2], strict=True))


def test_a_function_that_is_only_rounding_noise_ends_the_search():
    with precision(30):
        found = list(falling_roots(lambda t: mp.sin(t) ** 2 + mp.cos(t) ** 2 - 1, [mp.zero, mp.one]))
    assert len(found) <= 1
