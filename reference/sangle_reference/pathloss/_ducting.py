"""Ducting and layer reflection: eqs. (71) to (87)."""

from sangle_reference._numbers import D, Real, mp
from sangle_reference.pathloss._link import Link, at_most
from sangle_reference.pathloss._terms import Worksheet


def _shielding_db(f: Real, theta_mrad: Real, dl_km: Real) -> Real:
    """Ast or Asr."""
    theta = theta_mrad - dl_km / 10  # (74)
    if theta <= 0:
        return mp.zero
    return 20 * mp.log10(1 + D("0.361") * theta * mp.sqrt(f * dl_km)) + D("0.264") * theta * mp.cbrt(
        f
    )  # (73)


def _sea_coupling_db(omega: Real, dc_km: Real, dl_km: Real, hs_m: Real) -> Real:
    """Act or Acr."""
    if at_most(D("0.75"), omega) and at_most(dc_km, dl_km) and at_most(dc_km, 5):
        return -3 * mp.exp(-(dc_km**2) / 4) * (1 + mp.tanh(D("0.07") * (50 - hs_m)))  # (75)
    return mp.zero  # (76)


def ducting(link: Link, t: Worksheet) -> None:
    f, d = link.f, t.d_km

    t.ast_db = _shielding_db(f, t.theta_t_mrad, t.dlt_km)
    t.asr_db = _shielding_db(f, t.theta_r_mrad, t.dlr_km)
    t.act_db = _sea_coupling_db(t.omega, t.dct_km, t.dlt_km, t.hts_m)
    t.acr_db = _sea_coupling_db(t.omega, t.dcr_km, t.dlr_km, t.hrs_m)
    sites = t.ast_db + t.asr_db + t.act_db + t.acr_db
    t.af_db = D("102.45") + 20 * mp.log10(f) + 20 * mp.log10(t.dlt_km + t.dlr_km) + sites  # (72)

    t.di_km = min(d - t.dlt_km - t.dlr_km, mp.mpf(40))  # (87)
    t.mu3 = mp.one if t.hm_m <= 10 else mp.exp(D("-4.6e-5") * (t.hm_m - 10) * (43 + 6 * t.di_km))  # (86)
    t.alpha = max(D("-3.4"), D("-0.6") - D("3.5e-9") * d ** D("3.1") * t.tau)  # (85)
    t.mu2 = min(
        mp.one, (500 * d**2 / (t.ae_km * (mp.sqrt(t.hte_m) + mp.sqrt(t.hre_m)) ** 2)) ** t.alpha
    )  # (84)
    t.beta_percent = t.beta0_percent * t.mu2 * t.mu3  # (83)

    log_beta = mp.log10(t.beta_percent)
    decay = (D("9.51") - D("4.8") * log_beta + D("0.198") * log_beta**2) * d ** D("1.13") / 10**6
    t.gamma = D("1.076") / (D("2.0058") - log_beta) ** D("1.012") * mp.exp(-decay)  # (82)
    share = link.p / t.beta_percent
    t.ap_db = -12 + (D("1.2") + D("3.7e-3") * d) * mp.log10(share) + 12 * share**t.gamma  # (81)

    capped = min(t.theta_t_mrad, t.dlt_km / 10) + min(t.theta_r_mrad, t.dlr_km / 10)  # (80)
    t.theta_prime_mrad = 1000 * d / t.ae_km + capped  # (79)
    t.gamma_d_db_per_mrad = D("5e-5") * t.ae_km * mp.cbrt(f)  # (78)
    t.ad_db = t.gamma_d_db_per_mrad * t.theta_prime_mrad + t.ap_db  # (77)
    t.lba_db = t.af_db + t.ad_db + t.ag_db  # (71)
