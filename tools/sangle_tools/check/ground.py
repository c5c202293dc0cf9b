"""A site as the user gives it, with its skyline from a file or from terrain."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sangle
from sangle_tools.station.site import Site, mast_doubt, warn_of_height
from sangle_tools.station.terrain import REACH_DEG, needed_by_beam, terrain_of
from sangle_tools.support.messages import warn

if TYPE_CHECKING:
    from sangle.terrain import Terrain


def open_terrain(paths: tuple[Path, ...], *, fill_voids: bool, missing_as_sea: bool) -> "Terrain | None":
    return terrain_of(paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea) if paths else None


def above_sea_m(
    terrain: "Terrain | None", site: tuple[float, float], mast_m: float, *, flags: tuple[str, str]
) -> float:
    """The height of an antenna on a mast. `flags` are the options for the mast and for that height."""
    if terrain is None:
        raise ValueError(f"{flags[0]} needs --terrain, for the ground under the mast. Or give {flags[1]}.")
    if not mast_m >= 0:
        raise ValueError(f"{flags[0]} must not be below 0, but it is {mast_m:g}.")
    ground_m = terrain.ground_m(latitude_deg=site[0], longitude_deg=site[1])
    if doubt := mast_doubt(mast_m, ground_m):
        warn(f"{doubt} If so, give it as {flags[1]}.")
    return ground_m + mast_m


def read_site(
    *,
    latitude_deg: float,
    longitude_deg: float | None,
    height_m: float | None,
    mast_m: float | None,
    horizon_m: float | None,
    skyline_path: Path | None,
    terrain_paths: tuple[Path, ...],
    fill_voids: bool,
    missing_as_sea: bool,
    radius_km: float,
    sectors_deg: list[tuple[float, float]] | None,
    most_bending: tuple[float, float] | None = None,
    least_bending: tuple[float, float] | None = None,
    beam_deg: tuple[float | None, float | None] = (None, None),
    reach_deg: float = REACH_DEG,
) -> Site:
    """The terrain may have gaps further than `reach_deg` from `beam_deg`, an azimuth and an elevation."""
    if (height_m is None) == (mast_m is None):
        raise ValueError(
            "Give the antenna either above sea level, with --height-m, or above the terrain, with --mast-m."
        )
    if terrain_paths and skyline_path:
        raise ValueError("Give --skyline or --terrain, not both: each is a skyline.")
    if terrain_paths and longitude_deg is None:
        raise ValueError("--terrain needs the site's longitude: give --lon.")
    terrain = open_terrain(terrain_paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea)
    if height_m is None:
        assert mast_m is not None
        height_m = above_sea_m(
            terrain, (latitude_deg, longitude_deg or 0.0), mast_m, flags=("--mast-m", "--height-m")
        )
    horizon_m = min(height_m, 0.0) if horizon_m is None else horizon_m
    site = Site(
        latitude_deg,
        longitude_deg,
        height_m,
        horizon_m,
        mast_m=mast_m,
        most_bending=most_bending,
        least_bending=least_bending,
    )
    # This checks the heights and the atmospheres.
    sangle.bending_limits(elevation_deg=0, height_m=height_m, horizon_m=horizon_m, **site.climate())
    if skyline_path:
        site = _under_skyline_file(site, skyline_path)
    elif terrain:
        site = _on_terrain(
            site,
            terrain,
            radius_km,
            sectors_deg,
            needed_by_beam(latitude_deg, *beam_deg, max(reach_deg, REACH_DEG)),
        )
    if not site.is_local:
        warn_of_height(height_m)
    return site


def _under_skyline_file(site: Site, path: Path) -> Site:
    from sangle_tools.check.skyline import read_skyline

    skyline = read_skyline(path)
    has_gap = skyline.elevation_at(azimuth_deg=range(360)).min() == -90
    gap = "It does not go all round, and hides nothing at the azimuths that it leaves out."
    return replace(site, skyline=skyline, skyline_source=path.name, assumptions=(gap,) if has_gap else ())


def _on_terrain(
    site: Site,
    terrain: "Terrain",
    radius_km: float,
    sectors_deg: list[tuple[float, float]] | None,
    needed: dict[str, Any],
) -> Site:
    place: dict[str, Any] = {"latitude_deg": site.latitude_deg, "longitude_deg": site.longitude_deg}
    survey = partial(
        terrain.skyline, **place, **needed, radius_km=radius_km, least_bending=site.least_bending
    )

    def skyline_from(height_m: float, wanted_deg: list[tuple[float, float]] | None) -> sangle.Skyline:
        seen = survey(height_m=height_m, sectors_deg=sectors_deg or wanted_deg)
        return sangle.Skyline(azimuth_deg=seen.azimuth_deg, elevation_deg=seen.elevation_deg)

    found = survey(height_m=site.height_m, sectors_deg=sectors_deg)
    for warning in found.warnings:
        warn(warning)
    try:
        ground_m = terrain.ground_m(**place)
    except ValueError:  # a void, of which the skyline's assumptions tell
        ground_m = None
    return replace(
        site,
        skyline=sangle.Skyline(azimuth_deg=found.azimuth_deg, elevation_deg=found.elevation_deg),
        skyline_source="terrain",
        assumptions=(found.heights, *found.assumptions),
        ground_m=ground_m,
        terrain_files=found.files,
        skyline_from=skyline_from,
    )
