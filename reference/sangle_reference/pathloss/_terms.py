"""The terms of the annex: its symbols in lower case, each with its unit."""

from dataclasses import dataclass
from types import SimpleNamespace

from sangle_reference._numbers import Real


class Worksheet(SimpleNamespace):
    """The terms found so far. Each step reads those of the steps before it and adds its own."""


@dataclass(frozen=True)
class PathLoss:
    """`lb_db` is the loss. Numbers are `mpmath.mpf`; an edge that the method does not use is None."""

    # Radio meteorology, eqs. (1) to (8). With no sea on the path, dct and dcr are its whole length
    d_km: Real
    dtm_km: Real
    dlm_km: Real
    omega: Real
    dct_km: Real
    dcr_km: Real
    tau: Real
    mu1: Real
    mu4: Real
    beta0_percent: Real
    k50: Real
    ae_km: Real
    abeta_km: Real

    # Profile, eqs. (10) to (19)
    hts_m: Real
    hrs_m: Real
    theta_max_mrad: Real
    theta_td_mrad: Real
    trans_horizon: bool
    theta_t_mrad: Real
    theta_r_mrad: Real
    theta_mrad: Real
    dlt_km: Real
    dlr_km: Real
    hst_m: Real
    hsr_m: Real
    hte_m: Real
    hre_m: Real
    hm_m: Real

    # Line of sight, eqs. (20) to (28)
    rho_g_per_m3: Real
    gamma_o_db_per_km: Real
    gamma_w_db_per_km: Real
    ag_db: Real
    lbfsg_db: Real
    esp_db: Real
    esb_db: Real
    lb0p_db: Real
    lb0b_db: Real

    # Diffraction, eqs. (29) to (67)
    wavelength_m: Real
    im50: int
    it50: int | None
    ir50: int | None
    zeta_m: Real
    zeta_t: Real | None
    zeta_r: Real | None
    nu_m50: Real
    nu_t50: Real | None
    nu_r50: Real | None
    lm50_db: Real
    lt50_db: Real
    lr50_db: Real
    ld50_db: Real
    nu_mb: Real | None
    nu_tb: Real | None
    nu_rb: Real | None
    lmb_db: Real
    ltb_db: Real
    lrb_db: Real
    ldb_db: Real
    fi: Real
    ldp_db: Real
    lbd50_db: Real
    lbd_db: Real

    # Troposcatter, eqs. (68) to (70)
    lf_db: Real
    lc_db: Real
    ag3_db: Real
    lbs_db: Real

    # Ducting, eqs. (71) to (87)
    ast_db: Real
    asr_db: Real
    act_db: Real
    acr_db: Real
    af_db: Real
    di_km: Real
    mu3: Real
    alpha: Real
    mu2: Real
    beta_percent: Real
    gamma: Real
    ap_db: Real
    theta_prime_mrad: Real
    gamma_d_db_per_mrad: Real
    ad_db: Real
    lba_db: Real

    # Overall, eqs. (88) to (94)
    fj: Real
    fk: Real
    lminb0p_db: Real
    lminbap_db: Real
    lbda_db: Real
    lbam_db: Real
    lb_db: Real
