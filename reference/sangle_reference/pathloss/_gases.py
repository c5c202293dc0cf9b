"""Absorption by dry air and water vapour: eqs. (23) and (24), after ITU-R P.676-7."""

from sangle_reference._numbers import D, Real, mp
from sangle_reference.pathloss._link import Link

# The terms of (24): strength, which η, temperature exponent, line (GHz), width, and the fi of g(f, fi).
WATER_LINES = (
    ("3.98", 1, "2.23", "22.235", "9.42", 22),
    ("11.96", 1, "0.7", "183.31", "11.14", None),
    ("0.081", 1, "6.44", "321.226", "6.29", None),
    ("3.66", 1, "1.6", "325.153", "9.22", None),
    ("25.37", 1, "1.09", "380", "0", None),
    ("17.4", 1, "1.46", "448", "0", None),
    ("844.6", 1, "0.17", "557", "0", 557),
    ("290", 1, "0.41", "752", "0", 752),
    ("8.3328e4", 2, "0.99", "1780", "0", 1780),
)


def _ratios(link: Link) -> tuple[Real, Real]:
    """rp and rt."""
    return link.pressure_hpa / 1013, 288 / (273 + link.temperature_c)


def dry_air_db_per_km(link: Link) -> Real:
    """γo: eq. (23)."""
    f, (rp, rt) = link.f, _ratios(link)

    def phi(a: str, b: str, c: str, d: str) -> Real:
        return rp ** D(a) * rt ** D(b) * mp.exp(D(c) * (1 - rp) + D(d) * (1 - rt))

    xi1 = phi("0.0717", "-1.8132", "0.0156", "-1.6515")
    xi2 = phi("0.5146", "-4.6368", "-0.1921", "-5.7416")
    xi3 = phi("0.3414", "-6.5851", "0.2130", "-8.5854")
    continuum = D("7.2") * rt ** D("2.8") / (f**2 + D("0.34") * rp**2 * rt ** D("1.6"))
    oxygen_band = D("0.62") * xi3 / ((54 - f) ** (D("1.16") * xi1) + D("0.83") * xi2)
    return (continuum + oxygen_band) * f**2 * rp**2 / 1000


def water_vapour_db_per_km(link: Link, rho: Real) -> Real:
    """γw at a density of ρ g/m³: eq. (24)."""
    f, (rp, rt) = link.f, _ratios(link)
    eta = {
        1: D("0.955") * rp * rt ** D("0.68") + D("0.006") * rho,
        2: D("0.735") * rp * mp.sqrt(rt) + D("0.0353") * rt**4 * rho,
    }
    total = mp.zero
    for strength, which, exponent, line, width, fi in WATER_LINES:
        g = 1 if fi is None else 1 + ((f - fi) / (f + fi)) ** 2
        shape = g / ((f - D(line)) ** 2 + D(width) * eta[which] ** 2)
        total += D(strength) * eta[which] * mp.exp(D(exponent) * (1 - rt)) * shape
    return total * f**2 * rt ** D("2.5") * rho / 10_000
