"""Range checks for the whole library. An error names the argument, its value and the range."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

LOWEST_HEIGHT_M = -500.0
HIGHEST_HEIGHT_M = 9000.0
VOID_MARKERS = (-32768, -32767, -9999, -999, 9999, 32767, 65535)  # what files put for an unknown height


class ArgumentError(ValueError):
    """A refused argument. `naming` words the message again for a caller that has other names for it."""

    def __init__(self, template: str, *names: str, **values: object) -> None:
        """In the template, {0}, {1} and so on stand for the arguments' names."""
        self._template, self._names, self._values = template, names, values
        super().__init__(self.naming({}) if names else template)

    def naming(self, new_names: Mapping[str, str]) -> str:
        """The message, with each argument called what `new_names` calls it."""
        return self._template.format(*(new_names.get(name, name) for name in self._names), **self._values)


def show(number: float) -> str:
    """A number with every digit that tells it from its neighbours, and no trailing ".0"."""
    return repr(float(number)).removesuffix(".0")


def first_and_count(bad: NDArray[np.bool_]) -> tuple[tuple[int, ...], str, str]:
    """The first true index, and the words for it and for the count. A scalar needs no words."""
    index = tuple(int(i) for i in np.unravel_index(np.argmax(bad), bad.shape))
    if not index:
        return index, "", ""
    count = np.count_nonzero(bad)
    return (
        index,
        f" at index {index[0] if len(index) == 1 else index}",
        f" ({count:,} of {bad.size:,} values {'is' if count == 1 else 'are'} out of range)",
    )


def numbers(name: str, value: ArrayLike) -> NDArray[np.float64]:
    """`value` as an array of real numbers. Integers and float32 keep their type, to spare a copy."""
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values. Leave those rows out.")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a number or an array of numbers: {error}") from None
    if array.dtype.kind not in "fiu":
        found = repr(value) if array.ndim == 0 else f"an array of {array.dtype.name}"
        raise ValueError(f"{name} must be a number or an array of numbers, but it is {found}.")
    return array


def within(
    name: str,
    value: ArrayLike,
    low: float,
    high: float,
    *,
    above_low: bool = False,
    allow_nan: bool = False,
) -> NDArray[np.float64]:
    """`value` as an array, once all of it lies from `low` (or above it) to `high`. Nothing is copied."""
    array = numbers(name, value)
    if not array.size:
        return array
    least, most = float(array.min()), float(array.max())
    if (least > low if above_low else least >= low) and most <= high:
        return array
    exact = array.astype(np.float64, copy=False)
    bad = ~((exact > low if above_low else exact >= low) & (exact <= high))
    if allow_nan:
        bad &= ~np.isnan(exact)
    if not bad.any():
        return array
    index, place, count = first_and_count(np.asarray(bad))
    span = (
        f"be above {show(low)} and at most {show(high)}"
        if above_low
        else f"lie between {show(low)} and {show(high)}"
    )
    raise ArgumentError(f"{{0}} must {span}, but it is {show(array[index])}{place}{count}.", name)


def one_number(name: str, value: ArrayLike, low: float, high: float, *, above_low: bool = False) -> float:
    """As `within`, for an argument that takes no array."""
    array = within(name, value, low, high, above_low=above_low)
    if array.ndim:
        raise ValueError(f"{name} must be one number, but it is an array of shape {array.shape}.")
    return float(array)


def common_shape(arrays: Mapping[str, NDArray[Any]]) -> tuple[int, ...]:
    """The shape that the named arrays broadcast to."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"These shapes do not broadcast together: {shapes}.") from None


def not_above(name: str, value: NDArray[np.float64], limit_name: str, limit: NDArray[np.float64]) -> None:
    """Refuse any `value` that is greater than its `limit`."""
    common_shape({name: value, limit_name: limit})
    bad = np.asarray(value > limit)
    if bad.any():
        index, place, count = first_and_count(bad)
        found, most = (show(np.broadcast_to(array, bad.shape)[index]) for array in (value, limit))
        raise ArgumentError(
            f"{{0}} must not exceed {{1}}, but it is {found} where {{1}} is {most}{place}{count}.",
            name,
            limit_name,
        )
