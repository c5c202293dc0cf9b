"""Line of sight, troposcatter, ducting and the blend of all mechanisms: HCM Annex 10.

Each function reads the terms found so far, `t`, and returns those that it adds.
"""

import numpy as np

from sangle.pathloss._gases import dry_air_db_per_km, vapour_db_per_km
from sangle.pathloss._types import TIE, Floats, Terms

_MECHANISMS = np.array(["line_of_sight", "diffraction", "ducting", "troposcatter"])
_LN10 = np.log(10)


def _air(t: Terms) -> Terms:
    return {name: t[name] for name in ("freq_ghz", "pressure_hpa", "temperature_c")}


def line_of_sight(t: Terms) -> Terms:
    """Eqs. (20) to (28)."""
    rho = 7.5 + 2.5 * t["omega"]  # (22)
    gamma_o, gamma_w = dry_air_db_per_km(**_air(t)), vapour_db_per_km(rho_g_per_m3=rho, **_air(t))
    ag = (gamma_o + gamma_w) * t["d_km"]  # (21)
    lbfsg = 92.5 + 20 * np.log10(t["freq_ghz"] * t["d_km"]) + ag  # (20)
    focusing = -2.6 * np.expm1(-0.1 * (t["dlt_km"] + t["dlr_km"]))
    esp = focusing * np.log10(t["time_percent"] / 50)  # (25)
    esb = focusing * np.log10(t["beta0_percent"] / 50)  # (26)
    return {
        "rho_g_per_m3": rho,
        "gamma_o_db_per_km": gamma_o,
        "gamma_w_db_per_km": gamma_w,
        "ag_db": ag,
        "lbfsg_db": lbfsg,
        "esp_db": esp,
        "esb_db": esb,
        "lb0p_db": lbfsg + esp,  # (27)
        "lb0b_db": lbfsg + esb,  # (28)
    }


def troposcatter(t: Terms) -> Terms:
    """Eqs. (68) to (70)."""
    f, d = t["freq_ghz"], t["d_km"]
    lf = 25 * np.log10(f) - 2.5 * np.log10(f / 2) ** 2  # (69)
    lc = 0.051 * np.exp(0.055 * (t["tx_gain_dbi"] + t["rx_gain_dbi"]))  # (70)
    ag3 = (t["gamma_o_db_per_km"] + vapour_db_per_km(rho_g_per_m3=3.0, **_air(t))) * d
    median = 190 + lf + 20 * np.log10(d) + 0.573 * t["theta_mrad"] - 0.15 * t["n0"] + lc + ag3
    lbs = median - 10.1 * np.log10(50 / t["time_percent"]) ** 0.7  # (68)
    return {"lf_db": lf, "lc_db": lc, "ag3_db": ag3, "lbs_db": lbs}


def _site_shielding_db(f: Floats, theta_mrad: Floats, dl_km: Floats) -> Floats:
    excess = np.maximum(theta_mrad - 0.1 * dl_km, 0)  # (74)
    shielding: Floats = 20 * np.log10(1 + 0.361 * excess * np.sqrt(f * dl_km)) + 0.264 * excess * np.cbrt(f)
    return shielding  # (73)


def _sea_coupling_db(omega: Floats, dc_km: Floats, dl_km: Floats, hs_m: Floats) -> Floats:
    """(75), (76). The limits are inclusive, and rounding must not decide a path that lies on one."""
    applies = (omega >= 0.75 - TIE) & (dc_km <= np.minimum(dl_km, 5) + TIE)
    return np.where(applies, -3 * np.exp(-0.25 * dc_km**2) * (1 + np.tanh(0.07 * (50 - hs_m))), 0.0)


def ducting(t: Terms) -> Terms:
    """Eqs. (71) to (87). β is carried as a logarithm, since it can be too small for a float."""
    f, d, ae, dlt, dlr = t["freq_ghz"], t["d_km"], t["ae_km"], t["dlt_km"], t["dlr_km"]
    ast, asr = _site_shielding_db(f, t["theta_t_mrad"], dlt), _site_shielding_db(f, t["theta_r_mrad"], dlr)
    act = _sea_coupling_db(t["omega"], t["dct_km"], dlt, t["hts_m"])
    acr = _sea_coupling_db(t["omega"], t["dcr_km"], dlr, t["hrs_m"])
    af = 102.45 + 20 * np.log10(f * (dlt + dlr)) + ast + asr + act + acr  # (72)

    alpha = np.maximum(-3.4, -0.6 - 3.5e-9 * d**3.1 * t["tau"])  # (85)
    log_geometry = np.log10(500 * d**2 / ae) - 2 * np.log10(np.sqrt(t["hte_m"]) + np.sqrt(t["hre_m"]))
    log_mu2 = np.minimum(0, alpha * log_geometry)  # (84)
    di = np.minimum(d - dlt - dlr, 40)  # (87)
    log_mu3 = -4.6e-5 / _LN10 * np.maximum(t["hm_m"] - 10, 0) * (43 + 6 * di)  # (86)
    log_beta = np.log10(t["beta0_percent"]) + log_mu2 + log_mu3  # (83)

    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * d**1.13
    gamma = 1.076 / (2.0058 - log_beta) ** 1.012 * np.exp(-decay)  # (82)
    log_ratio = np.log10(t["time_percent"]) - log_beta
    ap = -12 + (1.2 + 3.7e-3 * d) * log_ratio + 12 * 10 ** (gamma * log_ratio)  # (81)
    gamma_d = 5e-5 * ae * np.cbrt(f)  # (78)
    capped = np.minimum(t["theta_t_mrad"], 0.1 * dlt) + np.minimum(t["theta_r_mrad"], 0.1 * dlr)  # (80)
    theta_prime = 1000 * d / ae + capped  # (79)
    ad = gamma_d * theta_prime + ap  # (77)
    return {
        "ast_db": ast,
        "asr_db": asr,
        "act_db": act,
        "acr_db": acr,
        "af_db": af,
        "alpha": alpha,
        "mu2": 10**log_mu2,
        "di_km": di,
        "mu3": 10**log_mu3,
        "beta_percent": 10**log_beta,
        "gamma": gamma,
        "ap_db": ap,
        "gamma_d_db_per_mrad": gamma_d,
        "theta_prime_mrad": theta_prime,
        "ad_db": ad,
        "lba_db": af + ad + t["ag_db"],  # (71)
    }


def blend(t: Terms) -> Terms:
    """Eqs. (88) to (94). The sums in (91) and (94) are taken in a form that cannot overflow."""
    lbd, lbd50, lbs = t["lbd_db"], t["lbd50_db"], t["lbs_db"]
    fj = 1 - 0.5 * (1 + np.tanh(3 * 0.8 * (t["theta_mrad"] - 0.3) / 0.3))  # (88)
    fk = 1 - 0.5 * (1 + np.tanh(3 * 0.5 * (t["d_km"] - 20) / 20))  # (89)
    over_land = (1 - t["omega"]) * t["ldp_db"]
    lminb0p = np.where(  # (90)
        t["time_percent"] < t["beta0_percent"],
        t["lb0p_db"] + over_land,
        lbd50 + (t["lb0b_db"] + over_land - lbd50) * t["fi"],
    )
    lminbap = 2.5 * np.logaddexp(t["lba_db"] / 2.5, t["lb0p_db"] / 2.5)  # (91)
    lbda = np.where(lminbap > lbd, lbd, lminbap + (lbd - lminbap) * fk)  # (92)
    lbam = lbda + (lminb0p - lbda) * fj  # (93)
    lb = -5 / _LN10 * np.logaddexp(-0.2 * _LN10 * lbs, -0.2 * _LN10 * lbam)  # (94)

    # The annex names no dominant mechanism. Ours follows the blend: the lesser loss in (94), then
    # ducting where (92) and (93) give it more than half the weight.
    ducted = (lminbap < lbd) & ((1 - fk) * (1 - fj) > 0.5)
    leader = np.select([lbs < lbam, ducted, t["ld50_db"] > 0], [3, 2, 1], 0)
    return {
        "fj": fj,
        "fk": fk,
        "lminb0p_db": lminb0p,
        "lminbap_db": lminbap,
        "lbda_db": lbda,
        "lbam_db": lbam,
        "lb_db": lb,
        "mechanism": _MECHANISMS[leader],
    }
