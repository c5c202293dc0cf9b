"""One root in a bracket, and all the roots of a smooth function."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise

from sangle_reference._numbers import Real, mp

Function = Callable[[Real], Real]


def root_between(f: Function, a: Real, b: Real, *, tolerance: Real | None = None) -> Real:
    """The root of `f`, which changes sign once from `a` to `b`."""
    tolerance = mp.eps if tolerance is None else tolerance
    return mp.findroot(f, (a, b), solver="pegasus", tol=tolerance, maxsteps=mp.prec)


def falling_roots(f: Function, knots: Sequence[Real], noise: float = 0) -> Iterator[Real]:
    """Every place between the first knot and the last where `f` passes from positive to negative.

    Signs at the knots alone would miss two roots that share a cell. So each cell is halved until `f`
    bends so little over it that it plainly keeps clear of zero, or plainly runs one way only.
    A root is found no more closely than `noise`, the error of `f`.
    """
    f = cache(f)
    negligible = mp.eps ** mp.mpf(0.75)  # well above the rounding noise, well below the digits returned
    cells = list(pairwise(knots))
    while cells:
        a, b = cells.pop()
        middle = (a + b) / 2
        values = f(a), f(middle), f(b)
        doubt = 4 * abs(f(a) - 2 * f(middle) + f(b))
        if min(values) > doubt or max(values) < -doubt:
            continue
        if max(map(abs, values)) * (b - a) < negligible:
            yield middle
        elif abs(f(b) - f(a)) < doubt:
            cells += [(a, middle), (middle, b)]
        elif f(a) >= 0 >= f(b):
            yield root_between(f, a, b, tolerance=max(negligible, noise))
