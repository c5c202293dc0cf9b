"""The classification of a beam into zones: SF.765 Annex 2, §2. The exact separation does not use it."""

from sangle_reference._atmosphere import orbit_ratio
from sangle_reference._band import ApparentOrbit, Band
from sangle_reference._numbers import Real, arccos, arcsin, cos, mp, sin
from sangle_reference._sky import Direction


def _above_orbit_deg(curve: ApparentOrbit, beam: Direction) -> Real:
    """Smax or Smin: eq. (13). Positive when the beam passes above the orbit."""
    e = curve.bending.geometric_deg(beam.elevation_deg)
    f = arccos(cos(e) / orbit_ratio())  # (12)
    return arcsin(curve.sin_l * cos(f - e) - curve.cos_l * sin(f - e) * cos(beam.a_deg))


def _normal(latitude_deg: Real) -> tuple[Real, Real]:
    """α and β: eqs. (15) and (16). Past 81.33° only refraction shows the orbit, and α stays at 1."""
    k, sin_l = orbit_ratio(), sin(latitude_deg)
    alpha = min(mp.one, sin_l / mp.hypot(1 - k**-2, sin_l / k))
    return alpha, mp.sqrt(1 - alpha**2)


def zone(band: Band, beam: Direction, required_deg: Real) -> str:
    """The beam's zone, or PRELIM where §2.1 sets it aside or there is no orbit to see."""
    (a0, e0), (am1, em1), (am2, em2) = beam, band.h1, band.h2
    if not band.visible or a0 >= am1 + required_deg or e0 <= em2 - required_deg:
        return "PRELIM"

    if a0 >= am1:
        above_horizon = e0 >= em1
    elif a0 >= am2:
        above_horizon = (em1 - em2) * (a0 - am1) <= (e0 - em1) * (am1 - am2)
    else:
        above_horizon = e0 >= em2

    alpha, beta = _normal(band.latitude_deg)
    if above_horizon:
        if _above_orbit_deg(band.gso_min, beam) < 0:
            return "ZONE 1"
        # Under εm1, where τmax does not apply, a beam above the horizon is short of H1 and so of GSOmax.
        if e0 < em1 or _above_orbit_deg(band.gso_max, beam) <= 0:
            return "ZONE 2"
        return "ZONE 3" if alpha * (a0 - am1) < beta * (e0 - em1) else "ZONE 4"

    if alpha * (a0 - am2) < beta * (e0 - em2):
        return "ZONE 5"
    if (em1 - em2) * (e0 - em2) + (am1 - am2) * (a0 - am2) < 0:
        return "ZONE 6"
    if (em1 - em2) * (e0 - em1) + (am1 - am2) * (a0 - am1) < 0:
        return "ZONE 7"
    return "ZONE 8"
