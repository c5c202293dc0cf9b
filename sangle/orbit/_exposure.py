"""How much of the time a beam has a non-geostationary satellite in it (ITU-R SF.765, Annex 1 §3 and §4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sangle._checks import ArgumentError, first_and_count, show, within
from sangle.orbit._arrays import Array, Values, in_chunks

_NODES = 200


@dataclass(frozen=True)
class Exposure:
    """Plain values for one case, arrays for many.

    Attributes:
        probability: The fraction of the time with a satellite in the beam: `mean_satellites`, up to 1.
        mean_satellites: The P of the equations, which is the mean number of satellites in the beam.
        equation: What gave it. "4": an equatorial orbit. "5": inclined orbits. "7": polar orbits.
            "edge": the beam straddles the highest latitude of the orbits, where no equation holds,
            so the model behind (5) is integrated. "none": no satellite reaches the beam.
        approximation: Equation (6), where (5) or (7) applies; NaN elsewhere.
    """

    probability: Values
    mean_satellites: Values
    equation: Values
    approximation: Values


def exposure(
    *,
    beamwidth_deg: ArrayLike,
    satellites_per_orbit: ArrayLike,
    orbits: ArrayLike = 1,
    inclination_deg: ArrayLike = 0,
    beam_latitude_deg: ArrayLike = 0,
) -> Exposure:
    """Equations (4) to (7), for circular orbits of one height and inclination. Arguments broadcast.

    Args:
        beamwidth_deg: θ, the whole width of the beam within which interference counts; 0.001 to 90.
        satellites_per_orbit: m.
        orbits: n.
        inclination_deg: i, from 0 to 180. A retrograde orbit counts as its supplement.
        beam_latitude_deg: ψ, as from the function `beam_latitude_deg`.
    """
    arguments = {
        "beamwidth_deg": within("beamwidth_deg", beamwidth_deg, 0.001, 90),
        "satellites_per_orbit": _count("satellites_per_orbit", satellites_per_orbit),
        "orbits": _count("orbits", orbits),
        "inclination_deg": within("inclination_deg", inclination_deg, 0, 180),
        "beam_latitude_deg": within("beam_latitude_deg", beam_latitude_deg, -90, 90),
    }
    return Exposure(*in_chunks(_chunk, arguments, [float, float, "U4", float]))


def _count(name: str, value: ArrayLike) -> Array:
    array = within(name, value, 1, 1_000_000)
    broken = np.asarray(array % 1 != 0)
    if broken.any():
        index, place, count = first_and_count(broken)
        raise ArgumentError(
            f"{{0}} must be a whole number, but it is {show(array[index])}{place}{count}.", name
        )
    return array


def _chunk(
    *,
    beamwidth_deg: Array,
    satellites_per_orbit: Array,
    orbits: Array,
    inclination_deg: Array,
    beam_latitude_deg: Array,
) -> list[NDArray[Any]]:
    highest_deg, psi_deg = np.minimum(inclination_deg, 180 - inclination_deg), np.abs(beam_latitude_deg)
    missed = psi_deg > highest_deg + beamwidth_deg / 2
    covered = psi_deg <= highest_deg - beamwidth_deg / 2
    equation = np.select(
        [missed, highest_deg == 0, ~covered, highest_deg == 90], ["none", "4", "edge", "7"], "5"
    )
    angles = np.radians([beamwidth_deg, highest_deg, psi_deg])
    each, approximation = np.zeros(equation.size), np.full(equation.size, np.nan)
    for name, formula in {"4": equatorial, "5": inclined, "7": polar, "edge": integrated}.items():
        rows = equation == name
        if rows.any():
            each[rows] = formula(*angles[:, rows])
    approximation[covered] = inclined_approximation(*angles[:, covered])
    satellites = satellites_per_orbit * orbits
    return [np.minimum(satellites * each, 1), satellites * each, equation, satellites * approximation]


# Each formula is for one satellite, with θ, i and ψ in radians.


def equatorial(theta: Array, _i: Array, _psi: Array) -> Array:
    """Equation (4)."""
    return theta / (2 * np.pi)


def inclined(theta: Array, i: Array, psi: Array) -> Array:
    """Equation (5)."""
    enters, leaves = _phases(theta, i, psi)
    share: Array = theta / (8 * np.pi * np.cos(psi)) * (leaves - enters)
    return share


def inclined_approximation(theta: Array, i: Array, psi: Array) -> Array:
    """Equation (6)."""
    root: Array = np.sqrt(np.sin(i - psi) * np.sin(i + psi))
    return theta**2 / (8 * np.pi * root)


def polar(theta: Array, _i: Array, psi: Array) -> Array:
    """Equation (7)."""
    return theta**2 / (8 * np.pi * np.cos(psi))


def integrated(theta: Array, i: Array, psi: Array) -> Array:
    """The share of a parallel that lies in the beam, averaged over the satellite's phase in its orbit."""
    enters, leaves = _phases(theta, i, psi)
    total = np.zeros_like(theta)
    # The substitution smooths the square-root edges of the beam's circle.
    for angle in (np.arange(_NODES) + 0.5) * np.pi / _NODES:
        phase = enters + (leaves - enters) * np.sin(angle / 2) ** 2
        latitude = np.arcsin(np.sin(i) * np.sin(phase))
        spare = np.sin(theta / 4) ** 2 - np.sin((latitude - psi) / 2) ** 2
        half_width = 2 * np.arcsin(np.sqrt(np.clip(spare / (np.cos(latitude) * np.cos(psi)), 0, 1)))
        total += half_width * np.sin(angle)
    return total * (leaves - enters) / (2 * np.pi * _NODES)


def _phases(theta: Array, i: Array, psi: Array) -> tuple[Array, Array]:
    """The angles from its node at which a rising satellite enters and leaves the beam's latitudes."""
    enters, leaves = (
        np.arcsin(np.clip(np.sin(np.clip(psi + side * theta / 2, -i, i)) / np.sin(i), -1, 1))
        for side in (-1, 1)
    )
    return enters, leaves
