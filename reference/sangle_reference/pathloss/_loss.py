"""The procedure from end to end, with line of sight, troposcatter and the final blend."""

from collections.abc import Iterable

from sangle_reference._numbers import D, Number, mp, number, positive, precision, rounded
from sangle_reference.pathloss._diffraction import diffraction
from sangle_reference.pathloss._ducting import ducting
from sangle_reference.pathloss._gases import dry_air_db_per_km, water_vapour_db_per_km
from sangle_reference.pathloss._link import Link, checked_profile
from sangle_reference.pathloss._profile import climate, horizons, smooth_earth
from sangle_reference.pathloss._terms import PathLoss, Worksheet


def path_loss(
    *,
    distance_km: Iterable[Number],
    height_m: Iterable[Number],
    zone: Iterable[str] | None = None,
    latitude_deg: Number,
    freq_ghz: Number,
    tx_height_m: Number,
    rx_height_m: Number,
    tx_gain_dbi: Number = 0,
    rx_gain_dbi: Number = 0,
    time_percent: Number = 20,
    delta_n: Number = 45,
    n0: Number = 325,
    pressure_hpa: Number = 1013,
    temperature_c: Number = 15,
    digits: int = 50,
) -> PathLoss:
    """The loss not exceeded for `time_percent` of the year over one profile, with every term on the way.

    The profile runs from the transmitter, at distance 0; its heights are above sea level, and its zones
    are "A1", "A2" (the default) or "B". The latitude is at mid-path. Masts are measured from the ground.
    """
    with precision(digits):
        link = Link(
            *checked_profile(distance_km, height_m, zone),
            phi=abs(number("latitude_deg", latitude_deg, -90, 90)),
            f=number("freq_ghz", freq_ghz, 0.7, 50),
            htg=positive("tx_height_m", tx_height_m, 9000),
            hrg=positive("rx_height_m", rx_height_m, 9000),
            gt=number("tx_gain_dbi", tx_gain_dbi, -100, 100),
            gr=number("rx_gain_dbi", rx_gain_dbi, -100, 100),
            p=number("time_percent", time_percent, "0.001", 50),
            delta_n=number("delta_n", delta_n, 0, 150),
            n0=number("n0", n0, 150, 500),
            pressure_hpa=number("pressure_hpa", pressure_hpa, 200, 1200),
            temperature_c=number("temperature_c", temperature_c, -90, 60),
        )
        t = Worksheet()
        climate(link, t)
        diffraction(link, t)  # before the horizons: on a line-of-sight path the principal edge is both
        smooth_earth(link, t, horizons(link, t))
        _line_of_sight(link, t)
        _troposcatter(link, t)
        ducting(link, t)
        _blend(link, t)
        return PathLoss(
            **{name: rounded(x, digits) if isinstance(x, mp.mpf) else x for name, x in vars(t).items()}
        )


def _line_of_sight(link: Link, t: Worksheet) -> None:
    t.rho_g_per_m3 = D("7.5") + D("2.5") * t.omega  # (22)
    t.gamma_o_db_per_km = dry_air_db_per_km(link)  # (23)
    t.gamma_w_db_per_km = water_vapour_db_per_km(link, t.rho_g_per_m3)  # (24)
    t.ag_db = (t.gamma_o_db_per_km + t.gamma_w_db_per_km) * t.d_km  # (21)
    t.lbfsg_db = D("92.5") + 20 * mp.log10(link.f) + 20 * mp.log10(t.d_km) + t.ag_db  # (20)

    focusing = D("2.6") * (1 - mp.exp(-(t.dlt_km + t.dlr_km) / 10))
    t.esp_db = focusing * mp.log10(link.p / 50)  # (25)
    t.esb_db = focusing * mp.log10(t.beta0_percent / 50)  # (26)
    t.lb0p_db = t.lbfsg_db + t.esp_db  # (27)
    t.lb0b_db = t.lbfsg_db + t.esb_db  # (28)


def _troposcatter(link: Link, t: Worksheet) -> None:
    t.lf_db = 25 * mp.log10(link.f) - D("2.5") * mp.log10(link.f / 2) ** 2  # (69)
    t.lc_db = D("0.051") * mp.exp(D("0.055") * (link.gt + link.gr))  # (70)
    t.ag3_db = (t.gamma_o_db_per_km + water_vapour_db_per_km(link, 3)) * t.d_km  # (21) with ρ = 3
    geometry = 20 * mp.log10(t.d_km) + D("0.573") * t.theta_mrad
    time = D("10.1") * (-mp.log10(link.p / 50)) ** D("0.7")
    t.lbs_db = 190 + t.lf_db + geometry - D("0.15") * link.n0 + t.lc_db + t.ag3_db - time  # (68)


def _blend(link: Link, t: Worksheet) -> None:
    t.lbd50_db = t.lbfsg_db + t.ld50_db  # (57)
    t.lbd_db = t.lb0p_db + t.ldp_db  # (58)
    t.fj = 1 - (1 + mp.tanh(3 * D("0.8") * (t.theta_mrad - D("0.3")) / D("0.3"))) / 2  # (88)
    t.fk = 1 - (1 + mp.tanh(3 * D("0.5") * (t.d_km - 20) / 20)) / 2  # (89)

    over_land = (1 - t.omega) * t.ldp_db
    if link.p < t.beta0_percent:
        t.lminb0p_db = t.lb0p_db + over_land  # (90)
    else:
        t.lminb0p_db = t.lbd50_db + (t.lb0b_db + over_land - t.lbd50_db) * t.fi  # (90)
    eta = D("2.5")
    t.lminbap_db = eta * mp.log(mp.exp(t.lba_db / eta) + mp.exp(t.lb0p_db / eta))  # (91)
    if t.lminbap_db > t.lbd_db:
        t.lbda_db = t.lbd_db  # (92)
    else:
        t.lbda_db = t.lminbap_db + (t.lbd_db - t.lminbap_db) * t.fk  # (92)
    t.lbam_db = t.lbda_db + (t.lminb0p_db - t.lbda_db) * t.fj  # (93)
    t.lb_db = -5 * mp.log10(10 ** (-t.lbs_db / 5) + 10 ** (-t.lbam_db / 5))  # (94)
