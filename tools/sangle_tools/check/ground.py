"""A site as the user gives it, with its skyline from a file or from terrain."""

from pathlib import Path

import sangle
from sangle_tools.station.site import Site, warn_of_height


def read_site(
    *,
    latitude_deg: float,
    longitude_deg: float | None,
    height_m: float,
    horizon_m: float | None,
    skyline_path: Path | None,
    terrain_paths: tuple[Path, ...],
    fill_voids: bool,
    missing_as_sea: bool,
    radius_km: float,
    sectors_deg: list[tuple[float, float]] | None,
) -> Site:
    sangle.bending_limits(elevation_deg=0, height_m=height_m, horizon_m=horizon_m)  # checks the heights
    if terrain_paths and skyline_path:
        raise ValueError("Give --skyline or --terrain, not both: each is a skyline.")
    if terrain_paths and longitude_deg is None:
        raise ValueError("--terrain needs the site's longitude: give --lon.")

    skyline, source = None, ""
    assumptions: tuple[str, ...] = ()
    if skyline_path:
        from sangle_tools.check.skyline import read_skyline

        skyline, source = read_skyline(skyline_path), skyline_path.name
        if skyline.elevation_at(azimuth_deg=range(360)).min() == -90:
            assumptions = ("It does not go all round, and hides nothing at the azimuths that it leaves out.",)
    elif terrain_paths and longitude_deg is not None:
        from sangle.terrain import Terrain

        found = Terrain(terrain_paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea).skyline(
            latitude_deg=latitude_deg,
            longitude_deg=longitude_deg,
            height_m=height_m,
            radius_km=radius_km,
            sectors_deg=sectors_deg,
        )
        skyline = sangle.Skyline(azimuth_deg=found.azimuth_deg, elevation_deg=found.elevation_deg)
        source, assumptions = "terrain", found.assumptions
    warn_of_height(height_m)
    horizon_m = min(height_m, 0.0) if horizon_m is None else horizon_m
    inputs = (skyline_path,) if skyline_path else terrain_paths
    return Site(latitude_deg, longitude_deg, height_m, horizon_m, skyline, source, assumptions, inputs)
