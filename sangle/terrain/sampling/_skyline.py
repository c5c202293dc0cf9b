"""The real local horizon that SF.765 Annex 1 §5.2 asks for, from the terrain around a site."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M
from sangle.pathloss._types import EARTH_RADIUS_KM
from sangle.terrain._circle import Position, place
from sangle.terrain._grid import Flags, Floats
from sangle.terrain.sampling._ground import Ground
from sangle.terrain.sampling._survey import Survey, as_notes, count
from sangle.terrain.sampling._track import Track

# The atmosphere of minimum bending (Annex 1 §5.1.2). It shows the terrain lowest, so it hides least.
_N0 = 250.0
_DELTA_N = -30.0
_DECAY_PER_KM = float(np.log(_N0 / (_N0 + _DELTA_N)))
# Bending at a fraction t of the way counts by 1 − t. These are Gauss's two points and weights for that.
_RAY_QUADRATURE = (((4 - 6**0.5) / 10, (9 + 6**0.5) / 18), ((4 + 6**0.5) / 10, (9 - 6**0.5) / 18))

# Nearer than this, about one cell of SRTM, a metre of error in the data is worth more than half a degree.
NEAREST_KM = 0.1
_NEARBY_KM = 1.0
_POINTS_AT_ONCE = 100_000
_SAME_AZIMUTH_DECIMALS = 9


@dataclass(frozen=True, kw_only=True, eq=False)
class TerrainSkyline:
    """The apparent elevation of the terrain all round a site."""

    azimuth_deg: Floats
    """From true north, rising from 0 to under 360."""
    elevation_deg: Floats
    distance_km: Floats
    """To the terrain that forms the skyline; NaN where a level horizon stands in for it."""
    assumptions: tuple[str, ...] = ()
    """What was searched, and a sentence for each thing that was assumed for lack of data."""
    files: tuple[str, ...] = ()
    """The files that were read."""
    warnings: tuple[str, ...] = ()
    """Those of the assumptions that may well make the skyline wrong."""


def _refractivity(height_km: Floats | float) -> Floats:
    """n − 1 in the exponential atmosphere of Annex 1, eq. (11)."""
    excess: Floats = _N0 * 1e-6 * np.exp(-_DECAY_PER_KM * np.asarray(height_km))
    return excess


def _apparent_elevation_deg(antenna_km: float, distance_km: Floats, terrain_km: Floats) -> Floats:
    """The elevation of the straight line to a point, plus the angle by which the ray leaves above it."""
    angle = distance_km / EARTH_RADIUS_KM
    ahead_km = (EARTH_RADIUS_KM + terrain_km) * np.sin(angle)
    up_km = terrain_km - antenna_km - (EARTH_RADIUS_KM + terrain_km) * 2 * np.sin(angle / 2) ** 2

    def curvature_per_km(part: float, mean_per_km: Floats) -> Floats:
        """At a fraction of the way along a ray that sags as one of the given curvature would."""
        sag_km = part * (1 - part) * distance_km**2 / 2 * (1 / EARTH_RADIUS_KM - mean_per_km)
        return _DECAY_PER_KM * _refractivity(antenna_km + part * (terrain_km - antenna_km) - sag_km)

    # The sag at a fraction t comes from the curvature all along the ray, centred on (1 + t) / 3.
    at_antenna_per_km = _DECAY_PER_KM * _refractivity(antenna_km)
    mean_per_km = sum(
        weight * curvature_per_km(part, curvature_per_km((1 + part) / 3, at_antenna_per_km))
        for part, weight in _RAY_QUADRATURE
    )
    elevation_deg: Floats = np.degrees(np.arctan2(up_km, ahead_km) + mean_per_km * ahead_km / 2)
    return elevation_deg


def _level_horizon_deg(antenna_km: float, level_km: Floats) -> Floats:
    """Annex 2, Note 2: the horizon of a smooth Earth at a level no higher than the antenna."""
    ratio = (EARTH_RADIUS_KM + level_km) * (1 + _refractivity(level_km))
    ratio /= (EARTH_RADIUS_KM + antenna_km) * (1 + _refractivity(antenna_km))
    return -np.degrees(np.arccos(np.minimum(ratio, 1)))


def _ranges_km(radius_km: float) -> Floats:
    """Steps of 1/200 of the distance, but from 10 m to 100 m."""
    ranges = [NEAREST_KM]
    while ranges[-1] < radius_km:
        ranges.append(min(round(ranges[-1] + min(max(ranges[-1] / 200, 0.01), 0.1), 6), radius_km))
    return np.array(ranges)


def _azimuths_deg(step_deg: float, sectors_deg: Sequence[tuple[float, float]] | None) -> tuple[Floats, Flags]:
    """Every step round the circle and the edges of the sectors, and which of them to search."""
    candidates = np.concatenate((np.arange(0, 360, step_deg), np.ravel(sectors_deg or [])))
    azimuth_deg = np.unique(candidates.round(_SAME_AZIMUTH_DECIMALS) % 360)
    searched = np.full(azimuth_deg.size, sectors_deg is None)
    for first, last in np.round(sectors_deg or [], _SAME_AZIMUTH_DECIMALS):
        searched |= (azimuth_deg - first) % 360 <= (last - first if last >= first else last - first + 360)
        searched |= azimuth_deg == last % 360
    return azimuth_deg, searched


def ground_at_m(survey: Survey, site: Position) -> float:
    return float(survey.read(Track(np.array(site[:1]), np.array(site[1:]), np.zeros(1)))[0])


def _ground_under_antenna_m(survey: Survey, site: Position, height_m: float) -> float:
    ground_m = ground_at_m(survey, site)
    if height_m < ground_m - 1e-6 and ground_m <= HIGHEST_HEIGHT_M:
        raise ValueError(
            f"The antenna, at {height_m:g} m above sea level, is below the ground, which the terrain puts "
            f"at {ground_m:.1f} m at {place(*site)}. Give the height of the ground plus that of the mast, "
            "or the mast alone with --mast-m."
        )
    return ground_m


def _method_note(radius_km: float, step_deg: float, sectors_deg: Sequence[tuple[float, float]] | None) -> str:
    sectors = " and ".join(f"{first:g}° to {last:g}°" for first, last in sectors_deg or [])
    return (
        f"The ground was searched from {NEAREST_KM:g} km to {radius_km:g} km away, every "
        f"{step_deg:g}° {f'over azimuths {sectors}' if sectors else 'all round'}, under minimum bending. "
        "Elsewhere it was taken to hide no more than the sea would."
    )


def take_skyline(
    ground: Ground,
    site: Position,
    *,
    height_m: float,
    radius_km: float,
    azimuth_step_deg: float,
    sectors_deg: Sequence[tuple[float, float]] | None,
) -> TerrainSkyline:
    from pyproj import Geod

    survey = Survey(ground)
    site_m = _ground_under_antenna_m(survey, site, height_m)
    antenna_km = height_m / 1000
    range_km = _ranges_km(radius_km)
    azimuth_deg, searched = _azimuths_deg(azimuth_step_deg, sectors_deg)
    terrain_deg = np.full(azimuth_deg.size, -np.inf)
    distance_km = np.full(azimuth_deg.size, np.nan)
    level_m = np.full(azimuth_deg.size, np.nanmin([0, site_m, height_m]))

    # True azimuths are those of the ellipsoid; a sphere's differ from them by up to 0.19°.
    wgs84 = Geod(ellps="WGS84")
    rays = np.flatnonzero(searched)
    for batch in np.array_split(rays, 1 + rays.size * range_km.size // _POINTS_AT_ONCE):
        along_km = np.tile(range_km, batch.size)
        longitude_deg, latitude_deg, _ = wgs84.fwd(
            np.full(along_km.size, site[1]),
            np.full(along_km.size, site[0]),
            np.repeat(azimuth_deg[batch], range_km.size),
            along_km * 1000,
        )
        track = Track(latitude_deg, longitude_deg, along_km, np.arange(batch.size) * range_km.size)
        terrain_m = survey.read(track).reshape(batch.size, -1)
        seen_deg = _apparent_elevation_deg(
            antenna_km, range_km, np.clip(terrain_m, LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M) / 1000
        )
        seen_deg[np.isnan(seen_deg)] = -np.inf
        terrain_deg[batch], distance_km[batch] = seen_deg.max(axis=1), range_km[seen_deg.argmax(axis=1)]
        level_m[batch] = np.fmin(level_m[batch], np.fmin.reduce(terrain_m, axis=1))
    survey.check(start="the site", or_else=", search a smaller radius or fewer azimuths")

    level_deg = _level_horizon_deg(antenna_km, level_m / 1000)
    distance_km[level_deg > terrain_deg] = np.nan
    notes = [_method_note(radius_km, azimuth_step_deg, sectors_deg), *survey.assumptions()]
    if survey.void.points:
        notes.append(
            f"Voids at {count(survey.void.points, survey.points)} were taken to hide nothing. "
            f"The nearest is at {survey.void.place}."
        )
    if np.isnan(site_m):
        notes.append("The site is on a void, so the antenna was not checked against the ground.")
    if nearby := int((distance_km < _NEARBY_KM).sum()):
        notes.append(
            f"At {nearby:,} of {rays.size:,} azimuths the skyline is less than {_NEARBY_KM:g} km away, "
            "where 10 m of error in a height moves it by more than 0.5°."
        )
    return TerrainSkyline(
        azimuth_deg=azimuth_deg,
        elevation_deg=np.maximum(terrain_deg, level_deg),
        distance_km=distance_km,
        **as_notes(notes, survey.files)._asdict(),
    )
