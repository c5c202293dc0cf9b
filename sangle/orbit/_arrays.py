"""Array plumbing: types, chunking, and the trigonometry that the inner loops lean on."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from sangle._checks import common_shape

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
# A field of a result: a plain float, bool or str if every argument was a scalar, else an array of them.
Values: TypeAlias = Any

# Small enough for the temporaries to stay in the cache, large enough to hide the cost of each NumPy call.
CHUNK = 8192

Columns = TypeVar("Columns", bound=tuple[Any, ...])


def take(columns: Columns, index: Index | slice) -> Columns:
    """The same rows of every array of a named tuple, and of the named tuples within it."""
    return type(columns)(*(take(c, index) if isinstance(c, tuple) else c[index] for c in columns))


def in_chunks(
    work: Callable[..., Sequence[NDArray[Any]]], arguments: Mapping[str, Array], dtypes: Sequence[DTypeLike]
) -> list[Values]:
    """Call `work` on flat float64 chunks of the broadcast arguments, which are never expanded whole."""
    shape = common_shape(arguments)
    results = [np.empty(shape, dtype) for dtype in dtypes]
    views = [np.broadcast_to(array, shape) for array in arguments.values()]
    flat = [view.reshape(-1) if view.ndim < 2 or view.flags.c_contiguous else view.flat for view in views]
    for start in range(0, results[0].size, CHUNK):
        rows = slice(start, start + CHUNK)
        chunks = (np.ascontiguousarray(values[rows], dtype=np.float64) for values in flat)
        for result, part in zip(results, work(**dict(zip(arguments, chunks, strict=True))), strict=True):
            result.reshape(-1)[rows] = part
    return results if shape else [result.item() for result in results]


def sin_cos(angle_rad: Array) -> tuple[Array, Array]:
    """Both from one tangent, which NumPy computes several times faster than a sine and a cosine."""
    half = np.tan(0.5 * angle_rad)
    scale = 2 / (1 + half * half)
    return half * scale, scale - 1


def bisect(is_past: Callable[[Array], Mask], before: Array, past: Array) -> Array:
    """Where `is_past` turns true between each `before` and its `past`, to the last bit."""
    for _ in range(60):
        middle = 0.5 * (before + past)
        turned = is_past(middle)
        before, past = np.where(turned, before, middle), np.where(turned, middle, past)
    return past


def multisect(is_past: Callable[[Array], Mask], before: Array, past: Array) -> Array:
    """As `bisect`, in fewer calls where the brackets are few. `is_past` gets a row for each cut."""
    bits = int(np.clip(np.log2(512 / before.size), 1, 6))
    parts, columns = np.arange(1, 2**bits)[:, None] / 2**bits, np.arange(before.size)
    for _ in range(-(-60 // bits)):
        at = np.vstack([before, before + parts * (past - before), past])
        first = np.argmax(np.vstack([is_past(at[1:-1]), np.ones(before.size, bool)]), axis=0)
        before, past = at[first, columns], at[first + 1, columns]
    return past
