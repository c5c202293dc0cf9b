"""The share of time that a beam has a non-geostationary satellite in it."""

import math
from dataclasses import asdict

import sangle
from sangle_tools.station.site import lettered, station_text
from sangle_tools.support.messages import warn
from sangle_tools.support.output import Report

_WHY = {
    "4": "(4): an equatorial orbit that passes through the beam",
    "5": "(5): inclined orbits whose latitudes take in the whole beam",
    "7": "(7): polar orbits",
    "edge": "None of (4) to (7) applies, because the beam straddles the highest latitude of the orbits. "
    "The figure is the integral that (5) approximates.",
    "none": "None is needed: the beam meets the orbits' sphere at a latitude that they never reach",
}
_GEOSTATIONARY_HEIGHTS_KM = (35_700, 35_900)


def exposure(
    *,
    beamwidth_deg: float,
    satellites_per_orbit: int,
    orbits: int,
    inclination_deg: float,
    beam_latitude_deg: float | None,
    **station: float | None,
) -> Report:
    given = {
        "beamwidth_deg": beamwidth_deg,
        "satellites_per_orbit": satellites_per_orbit,
        "orbits": orbits,
        "inclination_deg": inclination_deg,
        "beam_latitude_deg": _beam_latitude_deg(beam_latitude_deg, station, inclination_deg),
    }
    found = sangle.exposure(**given)
    low_km, high_km = _GEOSTATIONARY_HEIGHTS_KM
    if low_km <= (station["orbit_height_km"] or 0) <= high_km and inclination_deg == 0:
        warn("That is the geostationary orbit, where exposure is either none or constant. Use sangle check.")

    place = lettered(round(given["beam_latitude_deg"], 3), "NS")
    share = f"{100 * found.probability:.4g} % of the time, or {1440 * found.probability:.4g} minutes a day"
    if found.mean_satellites > 1:
        share = f"All of the time: on average {found.mean_satellites:.3g} satellites are in the beam"
    rows = [
        ("Satellites", f"{orbits} × {satellites_per_orbit}, inclined at {inclination_deg:g}°"),
        ("Beam", f"{beamwidth_deg:g}° wide, meeting the orbits' sphere at {place}"),
        ("Exposure", share),
        ("Equation", _WHY[found.equation]),
    ]
    if found.equation == "5" and not math.isnan(found.approximation) and found.mean_satellites:
        error = found.approximation / found.mean_satellites - 1
        rows.append(
            ("Approximation", f"(6) gives P = {found.approximation:.4g}, {100 * error:+z.2f} % from (5)")
        )
    document = {"format": "sangle-exposure", "format_version": 1, **given, **asdict(found)}
    return Report(text=station_text(rows), document=document)


def _beam_latitude_deg(
    stated_deg: float | None, station: dict[str, float | None], inclination_deg: float
) -> float:
    given = {name: value for name, value in station.items() if value is not None}
    ways = "Give --beam-lat, or all of --lat, --azimuth, --elevation and --orbit-height-km."
    if given and stated_deg is not None:
        raise sangle.ArgumentError(f"--beam-lat conflicts with {{0}}. {ways}", *given)
    if stated_deg is not None:
        return stated_deg
    if not given and inclination_deg in (0, 180):
        return 0.0
    if not given:
        raise ValueError(f"For inclined satellites it matters where the beam points. {ways}")
    if len(given) < len(station):
        missing = [name for name in station if name not in given]
        raise sangle.ArgumentError(f"Missing {' and '.join('{}' for _ in missing)}. {ways}", *missing)
    if not 100 <= (height_km := given.pop("orbit_height_km")) <= 1_000_000:
        raise ValueError(f"--orbit-height-km must lie between 100 and 1000000, but it is {height_km:.12g}.")
    return float(
        sangle.beam_latitude_deg(**given, orbit_radius_earths=1 + height_km / sangle.EARTH_RADIUS_KM)
    )
