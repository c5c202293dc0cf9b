"""The exact separation of a beam from the geostationary orbit, and the power that it allows."""

from dataclasses import dataclass

from sangle_reference._atmosphere import HIGHEST_M, LOWEST_M, fitted_least_bending, fitted_most_bending
from sangle_reference._band import Band
from sangle_reference._climate import CLIMATE_DIGITS, Pair, local_bendings
from sangle_reference._numbers import D, Number, Real, mp, number, precision, rounded
from sangle_reference._sky import Direction, angle_deg
from sangle_reference._zones import zone


@dataclass(frozen=True)
class Separation:
    """Angles are `mpmath.mpf`, or None where no orbit is visible. Inside the band the beam is nearest."""

    visible: bool
    separation_deg: Real | None
    nearest_a_deg: Real | None
    nearest_elevation_deg: Real | None
    zone: str


def separation(
    *,
    latitude_deg: Number,
    a_deg: Number,
    elevation_deg: Number,
    height_m: Number,
    horizon_m: Number,
    required_deg: Number = 2,
    digits: int = 50,
    most_bending: Pair | None = None,
    least_bending: Pair | None = None,
) -> Separation:
    """The least angle from a beam to the band in which refraction can show the orbit.

    `a_deg` is the Recommendation's A, 0° to 180° from the equator's side, so the latitude's sign has no
    effect. Heights are above sea level. `required_deg` is B: it decides only which beams are "PRELIM".

    `most_bending` and `least_bending` are N0 and ΔN of a local climate. With either, both bendings come
    from integral (10), and the angles are good to 1e-6° whatever `digits` says.
    """
    is_local = most_bending is not None or least_bending is not None
    digits = CLIMATE_DIGITS if is_local else digits
    with precision(digits, factor=1 if is_local else 2):  # an arc cosine near 1 loses half its digits
        latitude = abs(number("latitude_deg", latitude_deg, -90, 90))
        beam = Direction(number("a_deg", a_deg, 0, 180), number("elevation_deg", elevation_deg, -90, 90))
        height = number("height_m", height_m, LOWEST_M, HIGHEST_M)
        horizon = number("horizon_m", horizon_m, LOWEST_M, HIGHEST_M)
        if horizon > height:
            raise ValueError(f"horizon_m must not be above height_m ({height_m}), but is {horizon_m}.")
        required = number("required_deg", required_deg, 0, 180)

        heights_km = height / 1000, horizon / 1000
        if is_local:
            band = Band(latitude, *local_bendings(most_bending, least_bending, *heights_km))
        else:
            band = Band(latitude, fitted_most_bending(*heights_km), fitted_least_bending(*heights_km))
        beam_zone = zone(band, beam, required)
        if not band.visible:
            return Separation(False, None, None, None, beam_zone)
        nearest = band.nearest(beam)
        noise = mp.mpf(10) ** -digits
        angle, a, elevation = (
            rounded(mp.chop(x, noise), digits) for x in (angle_deg(nearest, beam), *nearest)
        )
        return Separation(True, angle, a, elevation, beam_zone)


def max_eirp_dbw(*, freq_ghz: Number, separation_deg: Number | None, digits: int = 50) -> Real:
    """The limit of SF.406 as SF.765 applies it. A separation of None means that no orbit is visible.

    Up to 10 GHz it is 47 dBW to 0.5°, then 8 dB more a degree, up to 55 dBW. Above 10 GHz it is 55 dBW.
    """
    with precision(digits):
        frequency = number("freq_ghz", freq_ghz, 1, 15)
        angle = None if separation_deg is None else number("separation_deg", separation_deg, 0, 180)
        if angle is None or frequency > 10:
            return rounded(55, digits)
        return rounded(min(55, max(47, 47 + 8 * (angle - D("0.5")))), digits)
