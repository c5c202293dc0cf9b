"""The ranges of the arguments that several functions of the orbit package share."""

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, not_above, within
from sangle.orbit._arrays import Array

_RANGES = {
    "latitude_deg": (-90, 90),
    "longitude_deg": (-180, 360),
    "longitude_offset_deg": (-360, 360),
    "orbit_radius_earths": (1.001, 1000),
    "azimuth_deg": (0, 360),
    "elevation_deg": (-90, 90),
    "height_m": (LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M),
    "horizon_m": (LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M),
}


def checked(**arguments: ArrayLike | None) -> dict[str, Array]:
    """The arguments as arrays, each within its range. A horizon of None is left out."""
    arrays = {
        name: within(name, value, *_RANGES[name.removeprefix("far_")])  # type: ignore[arg-type]
        for name, value in arguments.items()
        if value is not None or name != "horizon_m"
    }
    if "horizon_m" in arrays:
        not_above("horizon_m", arrays["horizon_m"], "height_m", arrays["height_m"])
    return arrays


def checked_scalars(**arguments: float | None) -> dict[str, Array]:
    """As `checked`, for a function of one site. Each array has one element."""
    arrays = checked(**arguments)
    for name, array in arrays.items():
        if array.ndim:
            raise ValueError(f"{name} must be one number, but it is an array of shape {array.shape}.")
    return {name: array.astype(np.float64).reshape(1) for name, array in arrays.items()}


def horizon_or_default(height_m: Array, horizon_m: Array | None) -> Array:
    """The horizon is at sea level unless given, or level with an antenna that is lower."""
    return np.minimum(height_m, 0) if horizon_m is None else horizon_m
