"""The result of a prediction, with every term on the way to it."""

from dataclasses import dataclass
from typing import Any, TypeAlias

# A read-only array in the shape of the broadcast arguments, or a plain Python value if all were scalars.
Term: TypeAlias = Any


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PathLoss:
    """The basic transmission loss `lb_db`, and the annex's symbols in lower case, each with its unit.

    The numbers in brackets are equations of HCM Annex 10. `t` is the transmitter (the interfering station),
    `r` the receiver, and `b` stands for β. An edge that plays no part has the index -1, NaN for ζ and ν,
    and no loss.
    """

    lb_db: Term  # (94) the loss not exceeded for the percentage of time
    mechanism: Term  # "line_of_sight", "diffraction", "troposcatter" or "ducting"

    # Radio meteorology
    omega: Term  # (8) fraction of the path over sea
    dtm_km: Term  # longest stretch of land
    dlm_km: Term  # longest inland stretch
    dct_km: Term  # over land from each station to the coast; the whole path if it meets no sea
    dcr_km: Term
    tau: Term  # (3)
    mu1: Term  # (2)
    mu4: Term  # (4)
    beta0_percent: Term  # (1) incidence of anomalous propagation
    k50: Term  # (5)
    ae_km: Term  # (6) median effective radius of the Earth
    abeta_km: Term  # (7) the radius exceeded for β0 % of time

    # Profile analysis
    d_km: Term
    hts_m: Term  # antennas above sea level
    hrs_m: Term
    trans_horizon: Term  # (10)
    theta_max_mrad: Term  # (11)
    theta_td_mrad: Term  # (13)
    theta_t_mrad: Term  # (14) elevation of the horizon, or in line of sight of the other antenna
    theta_r_mrad: Term  # (16)
    theta_mrad: Term  # (18) angular distance
    dlt_km: Term  # (15) to the horizon, or in line of sight to the principal edge
    dlr_km: Term  # (19)
    hst_m: Term  # the smooth Earth under each station
    hsr_m: Term
    hte_m: Term  # antennas above the smooth Earth
    hre_m: Term
    hm_m: Term  # roughness between the horizons

    # Line of sight
    rho_g_per_m3: Term  # (22)
    gamma_o_db_per_km: Term  # (23)
    gamma_w_db_per_km: Term  # (24)
    ag_db: Term  # (21) gases
    lbfsg_db: Term  # (20) free space with gases
    esp_db: Term  # (25) multipath and focusing
    esb_db: Term  # (26)
    lb0p_db: Term  # (27) loss by line of sight
    lb0b_db: Term  # (28)

    # Diffraction: the principal edge (m), and the edges on its two sides (t, r)
    wavelength_m: Term
    im50: Term  # indices into the profile
    it50: Term
    ir50: Term
    zeta_m: Term  # (30)
    zeta_t: Term  # (34)
    zeta_r: Term  # (38)
    nu_m50: Term  # (31)
    nu_t50: Term  # (35)
    nu_r50: Term  # (39)
    lm50_db: Term  # (33)
    lt50_db: Term  # (37)
    lr50_db: Term  # (41)
    ld50_db: Term  # (42)
    nu_mb: Term  # (43)
    nu_tb: Term  # (46)
    nu_rb: Term  # (49)
    lmb_db: Term  # (45)
    ltb_db: Term  # (48)
    lrb_db: Term  # (51)
    ldb_db: Term  # (52)
    fi: Term  # (53) to (55)
    ldp_db: Term  # (56)
    lbd50_db: Term  # (57)
    lbd_db: Term  # (58) loss by diffraction

    # Troposcatter
    lf_db: Term  # (69)
    lc_db: Term  # (70)
    ag3_db: Term  # (21) with 3 g/m³ of vapour
    lbs_db: Term  # (68) loss by troposcatter

    # Ducting and layer reflection
    ast_db: Term  # (73) site shielding
    asr_db: Term
    act_db: Term  # (75), (76) coupling into ducts over the sea
    acr_db: Term
    af_db: Term  # (72)
    alpha: Term  # (85)
    mu2: Term  # (84)
    di_km: Term  # (87)
    mu3: Term  # (86)
    beta_percent: Term  # (83)
    gamma: Term  # (82) Γ
    ap_db: Term  # (81) A(p)
    gamma_d_db_per_mrad: Term  # (78)
    theta_prime_mrad: Term  # (79)
    ad_db: Term  # (77)
    lba_db: Term  # (71) loss by ducting

    # The blend
    fj: Term  # (88)
    fk: Term  # (89)
    lminb0p_db: Term  # (90)
    lminbap_db: Term  # (91)
    lbda_db: Term  # (92)
    lbam_db: Term  # (93)

    def __repr__(self) -> str:
        return f"PathLoss(lb_db={self.lb_db!r}, mechanism={self.mechanism!r}, ...)"
