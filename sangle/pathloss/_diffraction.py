"""Deygout diffraction over three edges: HCM Annex 10, eqs. (29) to (67)."""

import numpy as np

from sangle.pathloss._climate import BETA_RADIUS_KM
from sangle.pathloss._types import Floats, Mask, Terms

Point = tuple[Floats | float, Floats]  # distance from the transmitter (km), height above sea level (m)


def diffraction(t: Terms) -> Terms:
    """The median loss, the loss for β0 % of time over the same edges, and the loss between them for p %."""
    wavelength_m = 0.3 / t["freq_ghz"]
    tx, principal, rx = (0.0, t["hts_m"]), (t["dm_km"], t["hp_m"]), (t["d_km"], t["hrs_m"])

    def edge(start: Point, top: Point, end: Point, present: Mask | bool) -> tuple[Floats, Floats, Floats]:
        """ζ, then ν on the median Earth and on the larger one. All are NaN for an edge that plays no part."""
        (start_km, start_m), (top_km, top_m), (end_km, end_m) = start, top, end
        span = np.where(present, end_km - start_km, np.nan)
        near, far = top_km - start_km, end_km - top_km
        zeta = 1 / np.hypot(1, 1e-3 * (end_m - start_m) / span)  # (30), (34), (38)
        scale = zeta * np.sqrt(2e-3 * span / (wavelength_m * near * far))  # (31), (35), (39)
        # (32), (36), (40), and (44), (47), (50). The annex misprints the last factor of (50).
        over_chord_m = ((top_m - start_m) * far + (top_m - end_m) * near) / span
        median, larger = (over_chord_m + 500 * near * far / a for a in (t["ae_km"], BETA_RADIUS_KM))
        return zeta, scale * median, scale * larger

    zeta_m, nu_m50, nu_mb = edge(tx, principal, rx, True)
    lm50 = knife_edge_db(nu_m50)  # (33)
    obstructed = lm50 > 0
    tx_edge, rx_edge = obstructed & t["has_tx_edge"], obstructed & t["has_rx_edge"]
    zeta_t, nu_t50, nu_tb = edge(tx, (t["dt_km"], t["ht_m"]), principal, tx_edge)
    zeta_r, nu_r50, nu_rb = edge(principal, (t["dr_km"], t["hr_m"]), rx, rx_edge)
    nu_mb = np.where(obstructed, nu_mb, np.nan)

    lt50, lr50 = knife_edge_db(nu_t50), knife_edge_db(nu_r50)  # (37), (41)
    lmb = knife_edge_db(nu_mb)  # (45)
    ltb = np.where(lt50 > 0, knife_edge_db(nu_tb), 0.0)  # (48)
    lrb = np.where(lr50 > 0, knife_edge_db(nu_rb), 0.0)  # (51)
    ld50 = three_edges_db(lm50, lt50, lr50, t["d_km"])  # (42)
    ldb = three_edges_db(lmb, ltb, lrb, t["d_km"])  # (52)

    p, beta0 = t["time_percent"], t["beta0_percent"]
    between = _inverse_normal(p / 100) / _inverse_normal(beta0 / 100)  # (54)
    fi = np.where(p == 50, 0.0, np.where(p > beta0, between, 1.0))  # (53), (55)
    ldp = ld50 + fi * (ldb - ld50)  # (56)
    return {
        "wavelength_m": wavelength_m,
        "it50": np.where(tx_edge, t["it50"], -1),
        "ir50": np.where(rx_edge, t["ir50"], -1),
        "zeta_m": zeta_m,
        "zeta_t": zeta_t,
        "zeta_r": zeta_r,
        "nu_m50": nu_m50,
        "nu_t50": nu_t50,
        "nu_r50": nu_r50,
        "nu_mb": nu_mb,
        "nu_tb": nu_tb,
        "nu_rb": nu_rb,
        "lm50_db": lm50,
        "lt50_db": lt50,
        "lr50_db": lr50,
        "ld50_db": ld50,
        "lmb_db": lmb,
        "ltb_db": ltb,
        "lrb_db": lrb,
        "ldb_db": ldb,
        "fi": fi,
        "ldp_db": ldp,
        "lbd50_db": t["lbfsg_db"] + ld50,  # (57)
        "lbd_db": t["lb0p_db"] + ldp,  # (58)
    }


def knife_edge_db(nu: Floats) -> Floats:
    """J(ν), eq. (29), where log(√(x² + 1) + x) is written as arsinh x. An absent edge costs nothing."""
    return np.where(nu >= -0.78, 6.9 + 20 / np.log(10) * np.arcsinh(nu - 0.1), 0.0)


def three_edges_db(principal_db: Floats, tx_side_db: Floats, rx_side_db: Floats, d_km: Floats) -> Floats:
    return principal_db - np.expm1(-principal_db / 6) * (tx_side_db + rx_side_db + 10 + 0.04 * d_km)


def _inverse_normal(x: Floats) -> Floats:
    """I(x), eqs. (59) to (67)."""
    t = np.sqrt(-2 * np.log(np.maximum(x, 1e-6)))  # (60)
    xi = ((0.010328 * t + 0.802853) * t + 2.515516698) / (((0.001308 * t + 0.189269) * t + 1.432788) * t + 1)
    result: Floats = xi - t
    return result
