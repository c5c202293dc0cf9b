"""Climatic zones and radio meteorology: HCM Annex 10, eqs. (1) to (8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sangle.pathloss._types import EARTH_RADIUS_KM, Floats, Terms

ZONES = ("A1", "A2", "B")
COASTAL, INLAND, SEA = range(len(ZONES))

BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM  # (7)


class Stretches(NamedTuple):
    """What the model needs to know of a path's zones."""

    omega: float
    dtm_km: float
    dlm_km: float
    dct_km: float
    dcr_km: float


def all_inland(d_km: float) -> Stretches:
    return Stretches(0.0, d_km, d_km, d_km, d_km)


def measure_zones(distance_km: Floats, codes: NDArray[np.int8]) -> Stretches:
    """Measure the stretches of land and sea. A border lies midway between two points of different zones."""
    d_km = float(distance_km[-1])
    (before,) = (codes[1:] != codes[:-1]).nonzero()
    borders_km = ((distance_km[before] + distance_km[before + 1]) / 2).tolist()
    zones = [int(codes[0]), *codes[before + 1].tolist()]

    sea_km = dtm_km = dlm_km = shore_km = 0.0
    dct_km = d_km
    for zone, start_km, end_km in zip(zones, [0.0, *borders_km], [*borders_km, d_km], strict=True):
        if zone == SEA:
            sea_km += end_km - start_km
            dct_km, shore_km = min(dct_km, start_km), end_km
        else:
            dtm_km = max(dtm_km, end_km - shore_km)
            if zone == INLAND:
                dlm_km = max(dlm_km, end_km - start_km)
    return Stretches(sea_km / d_km, dtm_km, dlm_km, dct_km, d_km - shore_km)  # (8)


def earth_radius(*, delta_n: Floats) -> Terms:
    """The median effective radius of the Earth. The annex misprints the sign in (5)."""
    k50 = 157 / (157 - delta_n)  # (5)
    return {"k50": k50, "ae_km": EARTH_RADIUS_KM * k50, "abeta_km": np.asarray(BETA_RADIUS_KM)}  # (6), (7)


def anomaly_incidence(*, latitude_deg: Floats, dtm_km: Floats, dlm_km: Floats) -> Terms:
    """β0, the percentage of time for which the lowest 100 m of air lapse by over 100 N-units/km."""
    phi = np.abs(latitude_deg)
    tau = -np.expm1(-4.12e-4 * dlm_km**2.41)  # (3)
    mu1 = np.minimum(
        1, (10 ** (-dtm_km / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2
    )  # (2)
    mu4 = mu1 ** np.where(phi <= 70, -0.935 + 0.0176 * phi, 0.3)  # (4)
    beta0 = np.where(phi <= 70, 10 ** (1.67 - 0.015 * phi), 4.17) * mu1 * mu4  # (1)
    return {"tau": tau, "mu1": mu1, "mu4": mu4, "beta0_percent": beta0}
