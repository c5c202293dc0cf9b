"""Specific attenuation by dry air and water vapour: HCM Annex 10, eqs. (23) and (24)."""

import numpy as np

from sangle.pathloss._types import Floats

# The lines of (24) that use η1: strength, temperature exponent, centre (GHz), width, and fi of g(f, fi).
_VAPOUR_LINES = (
    (3.98, 2.23, 22.235, 9.42, 22.0),
    (11.96, 0.7, 183.31, 11.14, None),
    (0.081, 6.44, 321.226, 6.29, None),
    (3.66, 1.6, 325.153, 9.22, None),
    (25.37, 1.09, 380.0, 0.0, None),
    (17.4, 1.46, 448.0, 0.0, None),
    (844.6, 0.17, 557.0, 0.0, 557.0),
    (290.0, 0.41, 752.0, 0.0, 752.0),
)


def _ratios(pressure_hpa: Floats, temperature_c: Floats) -> tuple[Floats, Floats]:
    return pressure_hpa / 1013, 288 / (273 + temperature_c)


def dry_air_db_per_km(*, freq_ghz: Floats, pressure_hpa: Floats, temperature_c: Floats) -> Floats:
    """γo, eq. (23)."""
    f, (rp, rt) = freq_ghz, _ratios(pressure_hpa, temperature_c)

    def phi(a: float, b: float, c: float, e: float) -> Floats:
        return rp**a * rt**b * np.exp(c * (1 - rp) + e * (1 - rt))

    xi1 = phi(0.0717, -1.8132, 0.0156, -1.6515)
    xi2 = phi(0.5146, -4.6368, -0.1921, -5.7416)
    xi3 = phi(0.3414, -6.5851, 0.2130, -8.5854)
    continuum = 7.2 * rt**2.8 / (f**2 + 0.34 * rp**2 * rt**1.6)
    oxygen_wing = 0.62 * xi3 / ((54 - f) ** (1.16 * xi1) + 0.83 * xi2)
    return (continuum + oxygen_wing) * f**2 * rp**2 * 1e-3


def vapour_db_per_km(
    *, freq_ghz: Floats, rho_g_per_m3: Floats | float, pressure_hpa: Floats, temperature_c: Floats
) -> Floats:
    """γw, eq. (24)."""
    f, rho, (rp, rt) = freq_ghz, rho_g_per_m3, _ratios(pressure_hpa, temperature_c)

    def line(
        eta: Floats, strength: float, exponent: float, centre: float, width: float, fi: float | None
    ) -> Floats:
        g = 1.0 if fi is None else 1 + ((f - fi) / (f + fi)) ** 2
        return strength * eta * np.exp(exponent * (1 - rt)) * g / ((f - centre) ** 2 + width * eta**2)

    eta1 = 0.955 * rp * rt**0.68 + 0.006 * rho
    eta2 = 0.735 * rp * rt**0.5 + 0.0353 * rt**4 * rho
    lines = sum((line(eta1, *row) for row in _VAPOUR_LINES), line(eta2, 8.3328e4, 0.99, 1780.0, 0.0, 1780.0))
    return lines * f**2 * rt**2.5 * rho * 1e-4
