"""Climatic zones and radio meteorology: HCM Annex 10, eqs. (1) to (8)."""

import numpy as np

from sangle.pathloss._types import EARTH_RADIUS_KM, Codes, Floats, Indices, Terms

ZONES = ("A1", "A2", "B")
COASTAL, INLAND, SEA = range(len(ZONES))

BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM  # (7)


def measure_zones(distance_km: Floats, codes: Codes, first: Indices, d_km: Floats) -> Terms:
    """Measure the stretches of land and sea on paths laid end to end, which begin at the points `first`.

    A border lies midway between two points of different zones.
    """
    opens = np.empty(codes.size, bool)
    np.not_equal(codes[1:], codes[:-1], out=opens[1:])
    opens[first] = True
    (begin,) = opens.nonzero()
    head = begin.searchsorted(first)  # each path's first stretch
    start_km = (distance_km[begin - 1] + distance_km[begin]) / 2
    start_km[head] = 0
    end_km = np.append(start_km[1:], d_km[-1])
    end_km[head[1:] - 1] = d_km[:-1]
    length_km, sea = end_km - start_km, codes[begin] == SEA

    landfall = np.append(True, sea[:-1])
    landfall[head] = True
    shore_km = start_km[np.maximum.accumulate(landfall * np.arange(begin.size))]
    return {
        "omega": np.add.reduceat(length_km * sea, head) / d_km,  # (8)
        "dtm_km": np.maximum.reduceat((end_km - shore_km) * ~sea, head),
        "dlm_km": np.maximum.reduceat(length_km * (codes[begin] == INLAND), head),
        "dct_km": np.minimum(np.minimum.reduceat(np.where(sea, start_km, np.inf), head), d_km),
        "dcr_km": d_km - np.maximum.reduceat(end_km * sea, head),
    }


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
