"""The real local horizon that SF.765 Annex 1 §5.2 asks for, from the terrain around a site."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sangle._checks import HIGHEST_HEIGHT_M, LOWEST_HEIGHT_M, ArgumentError
from sangle.pathloss._types import EARTH_RADIUS_KM
from sangle.terrain._circle import Position, place
from sangle.terrain._grid import Flags, Floats, Indices
from sangle.terrain._notes import Assumption, as_doubt, as_notes, assumed, doubted
from sangle.terrain._track import MISSING, VOID, Track
from sangle.terrain.formats._copernicus import tiles_at
from sangle.terrain.formats._declared import ABOVE_ELLIPSOID
from sangle.terrain.sampling._finish import deep_note, levelled_note
from sangle.terrain.sampling._ground import Ground
from sangle.terrain.sampling._survey import Survey
from sangle.terrain.sea._mask import INTERIOR, places

# The atmosphere of minimum bending (Annex 1 §5.1.2). It shows the terrain lowest, so it hides least.
LEAST_BENDING = (250.0, -30.0)  # N0 and ΔN
# Bending at a fraction t of the way counts by 1 − t. These are Gauss's two points and weights for that.
_RAY_QUADRATURE = (((4 - 6**0.5) / 10, (9 + 6**0.5) / 18), ((4 + 6**0.5) / 10, (9 - 6**0.5) / 18))

# Nearer than this, about one cell of SRTM, a metre of error in the data is worth more than half a degree.
NEAREST_KM = 0.1
_NEARBY_KM = 1.0
_POINTS_AT_ONCE = 100_000
_SAME_AZIMUTH_DECIMALS = 9

Sectors = (
    Sequence[tuple[float, float]] | None
)  # each from one azimuth clockwise to another. None is all round


@dataclass(frozen=True, kw_only=True, eq=False)
class TerrainSkyline:
    """The apparent elevation of the terrain all round a site."""

    azimuth_deg: Floats
    """From true north, rising from 0 to under 360."""
    elevation_deg: Floats
    distance_km: Floats
    """To the terrain that forms the skyline; NaN where a level horizon stands in for it."""
    assumptions: tuple[Assumption, ...] = ()
    """What was searched, and a sentence for each thing that was assumed for lack of data."""
    files: tuple[str, ...] = ()
    """The files that were read."""
    warnings: tuple[Assumption, ...] = ()
    """Those of the assumptions that may well make the skyline wrong."""
    heights: str = ""
    """How the heights were taken: their format, grid, unit and datum."""


class Air(NamedTuple):
    """The exponential atmosphere of Annex 1, eq. (11)."""

    n0: float
    delta_n: float

    @property
    def decay_per_km(self) -> float:
        return float(np.log(self.n0 / (self.n0 + self.delta_n)))

    def refractivity(self, height_km: Floats | float) -> Floats:
        """n − 1."""
        excess: Floats = self.n0 * 1e-6 * np.exp(-self.decay_per_km * np.asarray(height_km))
        return excess


def _apparent_elevation_deg(air: Air, antenna_km: float, distance_km: Floats, terrain_km: Floats) -> Floats:
    """The elevation of the straight line to a point, plus the angle by which the ray leaves above it."""
    angle = distance_km / EARTH_RADIUS_KM
    ahead_km = (EARTH_RADIUS_KM + terrain_km) * np.sin(angle)
    up_km = terrain_km - antenna_km - (EARTH_RADIUS_KM + terrain_km) * 2 * np.sin(angle / 2) ** 2

    def curvature_per_km(part: float, mean_per_km: Floats) -> Floats:
        """At a fraction of the way along a ray that sags as one of the given curvature would."""
        sag_km = part * (1 - part) * distance_km**2 / 2 * (1 / EARTH_RADIUS_KM - mean_per_km)
        return air.decay_per_km * air.refractivity(antenna_km + part * (terrain_km - antenna_km) - sag_km)

    # The sag at a fraction t comes from the curvature all along the ray, centred on (1 + t) / 3.
    at_antenna_per_km = air.decay_per_km * air.refractivity(antenna_km)
    mean_per_km = sum(
        weight * curvature_per_km(part, curvature_per_km((1 + part) / 3, at_antenna_per_km))
        for part, weight in _RAY_QUADRATURE
    )
    elevation_deg: Floats = np.degrees(np.arctan2(up_km, ahead_km) + mean_per_km * ahead_km / 2)
    return elevation_deg


def _level_horizon_deg(air: Air, antenna_km: float, level_km: Floats) -> Floats:
    """Annex 2, Note 2: the horizon of a smooth Earth at a level no higher than the antenna."""
    ratio = (EARTH_RADIUS_KM + level_km) * (1 + air.refractivity(level_km))
    ratio /= (EARTH_RADIUS_KM + antenna_km) * (1 + air.refractivity(antenna_km))
    return -np.degrees(np.arccos(np.minimum(ratio, 1)))


def _ranges_km(radius_km: float) -> Floats:
    """Steps of 1/200 of the distance, but from 10 m to 100 m."""
    ranges = [NEAREST_KM]
    while ranges[-1] < radius_km:
        ranges.append(min(round(ranges[-1] + min(max(ranges[-1] / 200, 0.01), 0.1), 6), radius_km))
    return np.array(ranges)


def _within(azimuth_deg: Floats, sectors_deg: Sectors) -> Flags:
    inside = np.full(azimuth_deg.size, sectors_deg is None)
    for first, last in np.round(sectors_deg or [], _SAME_AZIMUTH_DECIMALS):
        inside |= (azimuth_deg - first) % 360 <= (last - first if last >= first else last - first + 360)
        inside |= azimuth_deg == last % 360
    return inside


@dataclass(frozen=True, kw_only=True)
class Search:
    """Where to look for a skyline, and the part of that in which a gap in the terrain is an error."""

    site: Position
    radius_km: float
    step_deg: float
    sectors_deg: Sectors
    needed_radius_km: float
    needed_sectors_deg: Sectors

    @cached_property
    def range_km(self) -> Floats:
        return _ranges_km(self.radius_km)

    @cached_property
    def azimuth_deg(self) -> Floats:
        """Every step round the circle, and the edges of the sectors."""
        candidates = np.concatenate((np.arange(0, 360, self.step_deg), np.ravel(self.sectors_deg or [])))
        return np.unique(candidates.round(_SAME_AZIMUTH_DECIMALS) % 360)

    def tracks(self, *, only_needed: bool = False) -> Iterator[tuple[Indices, Track, Flags]]:
        """A few azimuths at a time: their indices, the points along them, and which of those are needed."""
        from pyproj import Geod

        wgs84 = Geod(
            ellps="WGS84"
        )  # true azimuths are those of the ellipsoid; a sphere's are up to 0.19° out
        range_km, is_needed = self.range_km, _within(self.azimuth_deg, self.needed_sectors_deg)
        rays = np.flatnonzero(_within(self.azimuth_deg, self.sectors_deg) & (is_needed | (not only_needed)))
        for batch in (
            np.array_split(rays, 1 + rays.size * range_km.size // _POINTS_AT_ONCE) if rays.size else ()
        ):
            along_km = np.tile(range_km, batch.size)
            longitude_deg, latitude_deg, _ = wgs84.fwd(
                np.full(along_km.size, self.site[1]),
                np.full(along_km.size, self.site[0]),
                np.repeat(self.azimuth_deg[batch], range_km.size),
                along_km * 1000,
            )
            track = Track(latitude_deg, longitude_deg, along_km, np.arange(batch.size) * range_km.size)
            yield batch, track, is_needed[batch].repeat(range_km.size) & (along_km <= self.needed_radius_km)

    def tiles(self) -> list[str]:
        names = set(tiles_at(latitude_deg=self.site[0], longitude_deg=self.site[1]))
        for _, track, needed in self.tracks(only_needed=True):
            names.update(
                tiles_at(latitude_deg=track.latitude_deg[needed], longitude_deg=track.longitude_deg[needed])
            )
        return sorted(names)

    def in_words(self) -> Assumption:
        sectors = " and ".join(f"{first:g}° to {last:g}°" for first, last in self.sectors_deg or [])
        return assumed(
            f"The ground was searched from {NEAREST_KM:g} km to {self.radius_km:g} km away, every "
            f"{self.step_deg:g}° {'over azimuths {sectors}' if sectors else 'all round'}, under minimum "
            "bending. Elsewhere it was taken to hide no more than the sea would.",
            sectors=sectors,
        )


def ground_at_m(survey: Survey, site: Position) -> float:
    return float(survey.read(Track(np.array(site[:1]), np.array(site[1:]), np.zeros(1)))[0])


def _ground_under_antenna_m(survey: Survey, site: Position, height_m: float) -> float:
    ground_m = ground_at_m(survey, site)
    if height_m < ground_m - 1e-6 and ground_m <= HIGHEST_HEIGHT_M:
        raise ArgumentError(
            f"The antenna, at {height_m:g} m above sea level, is below the ground, which the terrain puts "
            f"at {ground_m:.1f} m at {place(*site)}. Give the height of the ground plus that of the mast, "
            "or the mast alone with {0}.",
            "mast_m",
        )
    return ground_m


def _height_notes(survey: Survey, site: Position, site_m: float) -> Iterator[Assumption]:
    # The antenna is given above sea level, so the datum matters.
    yield from (as_doubt(note) if note.wording == ABOVE_ELLIPSOID else note for note in survey.assumptions())
    if survey.levelled.points:
        yield levelled_note(survey.levelled.points, survey.points)
    if survey.deep.points:
        yield deep_note(survey.lowest_m)
    if survey.void.points:
        yield assumed(
            "Voids at {count:,} of {points:,} points were taken to hide nothing. The nearest is at {where}.",
            count=survey.void.points,
            points=survey.points,
            where=survey.void.place,
        )
    if np.isnan(site_m):
        yield assumed("The site is on a void, so the antenna was not checked against the ground.")
    if site_m == 0 and places(np.array(site[:1]), np.array(site[1:]))[0] == INTERIOR:
        yield doubted("The ground at the site is exactly 0 m, far from the sea. It may be an unmarked void.")


def take_skyline(ground: Ground, search: Search, height_m: float, air: Air) -> TerrainSkyline:
    survey, azimuth_deg, range_km = Survey(ground), search.azimuth_deg, search.range_km
    site_m = _ground_under_antenna_m(survey, search.site, height_m)
    antenna_km = height_m / 1000
    terrain_deg = np.full(azimuth_deg.size, -np.inf)
    distance_km = np.full(azimuth_deg.size, np.nan)
    level_m = np.full(azimuth_deg.size, np.nanmin([0, site_m, height_m]))
    rays = incomplete = 0
    for batch, track, needed in search.tracks():
        terrain_m, origins = ground.read(track)
        spared = ~needed & track.marked(
            (0 if ground.missing_as_sea else MISSING) | (0 if ground.fill_voids else VOID)
        )
        survey.points -= int((spared & track.marked(MISSING)).sum())
        terrain_m[spared], track.marks[spared] = np.nan, 0
        survey.add(track, terrain_m, origins[None])
        rays, incomplete = (
            rays + batch.size,
            incomplete + int(spared.reshape(batch.size, -1).any(axis=1).sum()),
        )
        terrain_m = terrain_m.reshape(batch.size, -1)
        seen_deg = _apparent_elevation_deg(
            air, antenna_km, range_km, np.clip(terrain_m, LOWEST_HEIGHT_M, HIGHEST_HEIGHT_M) / 1000
        )
        seen_deg[np.isnan(seen_deg)] = -np.inf
        terrain_deg[batch], distance_km[batch] = seen_deg.max(axis=1), range_km[seen_deg.argmax(axis=1)]
        level_m[batch] = np.fmin(level_m[batch], np.fmin.reduce(terrain_m, axis=1))
    survey.check(start="the site", or_else=", search a smaller radius or fewer azimuths")

    level_deg = _level_horizon_deg(air, antenna_km, level_m / 1000)
    distance_km[level_deg > terrain_deg] = np.nan
    notes = [search.in_words(), *_height_notes(survey, search.site, site_m)]
    if incomplete:
        wording = (
            "At {count:,} of {rays:,} azimuths the terrain has gaps where it was not needed. They were "
            "taken to hide nothing, so more of the orbit may be hidden there than is shown."
        )
        notes.append(assumed(wording, count=incomplete, rays=rays))
    if nearby := int((distance_km < _NEARBY_KM).sum()):
        wording = (
            f"At {{count:,}} of {{rays:,}} azimuths the skyline is less than {_NEARBY_KM:g} km away, "
            "where 10 m of error in a height moves it by more than 0.5°."
        )
        notes.append(assumed(wording, count=nearby, rays=rays))
    return TerrainSkyline(
        azimuth_deg=azimuth_deg,
        elevation_deg=np.maximum(terrain_deg, level_deg),
        distance_km=distance_km,
        heights=survey.heights,
        **as_notes(notes, survey.files)._asdict(),
    )
