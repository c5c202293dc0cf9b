"""The prediction from end to end: check the arguments, then take the annex's steps in order."""

from collections.abc import Iterable
from dataclasses import fields

import numpy as np
from numpy.typing import ArrayLike

from sangle._checks import (
    HIGHEST_HEIGHT_M,
    ArgumentError,
    common_shape,
    first_and_count,
    numbers,
    show,
    within,
)
from sangle.pathloss._climate import anomaly_incidence, earth_radius
from sangle.pathloss._diffraction import diffraction
from sangle.pathloss._geometry import analyse
from sangle.pathloss._mechanisms import blend, ducting, line_of_sight, troposcatter
from sangle.pathloss._profile import Profile
from sangle.pathloss._profiles import Listed, Profiles
from sangle.pathloss._result import PathLoss
from sangle.pathloss._types import Floats, Indices, Terms

_STEEPEST_MRAD = 100_000  # a slope of 100 to 1
_TERM_NAMES = tuple(field.name for field in fields(PathLoss))


def path_loss(
    *,
    profile: Profile | Iterable[Profile],
    freq_ghz: ArrayLike,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
    tx_gain_dbi: ArrayLike = 0,
    rx_gain_dbi: ArrayLike = 0,
    time_percent: ArrayLike = 20,
    delta_n: ArrayLike = 45,
    n0: ArrayLike = 325,
    pressure_hpa: ArrayLike = 1013,
    temperature_c: ArrayLike = 15,
) -> PathLoss:
    """The basic transmission loss of HCM Annex 10, with every term. The defaults are the annex's.

    All arguments broadcast together, and a list of profiles counts as an array. So 100 profiles with 100
    frequencies give 100 losses, and with frequencies of shape (5, 1) a 5 × 100 table. A profile is searched
    once for each pair of masts and ΔN, however many frequencies, gains and percentages go with it.

    Args:
        profile: One `Profile`, or many of any lengths: a list, or a `Profiles`.
        freq_ghz: 0.7 to 50.
        tx_height_m: The transmitting (interfering) antenna above the ground; more than 0.
        rx_height_m: The receiving antenna above the ground; more than 0.
        tx_gain_dbi: Gain towards the horizon. It enters only troposcatter's coupling loss.
        rx_gain_dbi: Likewise.
        time_percent: The loss is not exceeded for this share of an average year; 0.001 to 50.
        delta_n: Fall of refractivity through the lowest kilometre, in N-units; 0 to 150.
        n0: Refractivity at sea level, in N-units.
        pressure_hpa: For the absorption by gases.
        temperature_c: Likewise.

    Raises:
        ValueError: If an argument is out of range, the shapes do not broadcast, or an antenna sees its
            horizon at a slope steeper than 100 to 1.
    """
    profiles, which = _distinct(profile)
    terms: Terms = {
        "freq_ghz": _checked("freq_ghz", freq_ghz, 0.7, 50),
        "tx_height_m": _mast("tx_height_m", tx_height_m),
        "rx_height_m": _mast("rx_height_m", rx_height_m),
        "tx_gain_dbi": _checked("tx_gain_dbi", tx_gain_dbi, -100, 100),
        "rx_gain_dbi": _checked("rx_gain_dbi", rx_gain_dbi, -100, 100),
        "time_percent": _checked("time_percent", time_percent, 0.001, 50),
        "delta_n": _checked("delta_n", delta_n, 0, 150),
        "n0": _checked("n0", n0, 150, 500),
        "pressure_hpa": _checked("pressure_hpa", pressure_hpa, 200, 1200),
        "temperature_c": _checked("temperature_c", temperature_c, -90, 60),
    }
    shape = common_shape({"profile": which, **terms})
    if 0 in shape:
        return PathLoss(**{name: np.empty(shape) for name in _TERM_NAMES})

    terms |= earth_radius(delta_n=terms["delta_n"])
    terms |= analyse(
        profiles,
        which,
        htg_m=terms["tx_height_m"],
        hrg_m=terms["rx_height_m"],
        ae_km=terms["ae_km"],
        freq_ghz=terms["freq_ghz"],
    )
    _refuse_cliffs(terms)
    terms |= anomaly_incidence(
        latitude_deg=profiles.latitude_deg[which], dtm_km=terms["dtm_km"], dlm_km=terms["dlm_km"]
    )
    for step in (line_of_sight, diffraction, troposcatter, ducting, blend):
        terms |= step(terms)
    if not shape:
        return PathLoss(**{name: terms[name].item() for name in _TERM_NAMES})
    return PathLoss(**{name: _spread(terms[name], shape) for name in _TERM_NAMES})


def _spread(term: Floats, shape: tuple[int, ...]) -> Floats:
    """A read-only view of that shape. Most terms have it already, and broadcasting is slow to see so."""
    if term.shape != shape:
        return np.broadcast_to(term, shape)
    view = term.view()
    view.flags.writeable = False
    return view


def _refuse_cliffs(terms: Terms) -> None:
    """(12), (13) and (17) take a slope for an angle. At such slopes they give millions of decibels."""
    for end, name in (("transmitter", "theta_t_mrad"), ("receiver", "theta_r_mrad")):
        angle_mrad = np.abs(terms[name])
        if (steep := np.asarray(angle_mrad > _STEEPEST_MRAD)).any():
            index, place, count = first_and_count(steep)
            raise ValueError(
                f"The {end} sees its horizon at a slope of {angle_mrad[index] / 1000:,.0f} to 1{place}"
                f"{count}, and the limit is 100 to 1. Are the distances in km and the heights in m?"
            )


def _distinct(profile: Profile | Iterable[Profile]) -> tuple[Profiles | Listed, Indices]:
    """Each profile once, and in the shape of the argument which of them stands where."""
    if isinstance(profile, Profiles):
        return profile, np.arange(len(profile))
    if isinstance(profile, np.ndarray) or not isinstance(profile, Iterable):
        profiles = np.asarray(profile, dtype=object)
    else:
        profiles = np.fromiter(profile, dtype=object)
    for item in profiles.flat:
        if not isinstance(item, Profile):
            raise ValueError(
                f"profile must be a sangle.pathloss.Profile or a list of them, not {type(item).__name__}."
            )
    places: dict[Profile, int] = {}
    which = [places.setdefault(item, len(places)) for item in profiles.flat]
    return Listed(np.fromiter(places, object)), np.array(which, np.intp).reshape(profiles.shape)


def _checked(name: str, value: ArrayLike, low: float, high: float) -> Floats:
    return within(name, value, low, high).astype(np.float64, copy=False)


def _mast(name: str, height_m: ArrayLike) -> Floats:
    heights = numbers(name, height_m)
    if (buried := np.asarray(heights <= 0)).any():
        index, place, count = first_and_count(buried)
        raise ArgumentError(
            f"{{0}} must be above 0, but it is {show(heights[index])}{place}{count}. "
            "That puts the antenna at or below the ground.",
            name,
        )
    return _checked(name, heights, 0, HIGHEST_HEIGHT_M)
