"""Terrain files written from formulas, by code that shares nothing with the readers."""

from types import SimpleNamespace

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

SPHERE = Geodesic(6_371_000, 0)


def write_srtm(folder, south, west, surface, *, side=1201, name=None):
    """`surface(latitude, longitude)` takes arrays and gives metres."""
    latitude = (south + 1 - np.arange(side) / (side - 1))[:, None]
    longitude = (west + np.arange(side) / (side - 1))[None, :]
    heights = np.broadcast_to(np.rint(surface(latitude, longitude)), (side, side))
    usual = f"{'NS'[south < 0]}{abs(south):02}{'EW'[west < 0]}{abs(west):03}.hgt"
    path = folder / (name or usual)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(heights.astype(">i2").tobytes())
    return path


def write_geotiff(path, pixels, transform, crs="EPSG:4326", *, tags=None, band=None, **options):
    rasterio = pytest.importorskip("rasterio")
    bands = pixels.reshape(-1, *pixels.shape[-2:])
    count, height, width = bands.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, rasterio.Affine(*transform), bands.dtype, **options
    ) as file:
        file.update_tags(**(tags or {}))
        for name, value in (band or {}).items():
            setattr(file, name, (value,))
        file.write(bands)
    return path


def path_points(tx, rx):
    """Distances, latitudes and longitudes by the sampling rule, from GeographicLib on the sphere."""
    line = SPHERE.InverseLine(*tx, *rx)
    metres = np.linspace(0, line.s13, max(2, round(line.s13 / 100)) + 1)
    places = [line.Position(along) for along in metres]
    return metres / 1000, np.array([p["lat2"] for p in places]), np.array([p["lon2"] for p in places])


def profiles(terrain, ends):
    """`ends` has a row for each path: the latitude and longitude of one end, and of the other."""
    names = ("tx_latitude_deg", "tx_longitude_deg", "rx_latitude_deg", "rx_longitude_deg")
    return terrain.profiles(**dict(zip(names, np.reshape(ends, (-1, 4)).T, strict=True)))


def profile(terrain, tx, rx):
    return terrain.profile(
        tx_latitude_deg=tx[0], tx_longitude_deg=tx[1], rx_latitude_deg=rx[0], rx_longitude_deg=rx[1]
    )


@pytest.fixture(scope="session")
def kit():
    return SimpleNamespace(
        srtm=write_srtm, geotiff=write_geotiff, points=path_points, profile=profile, profiles=profiles
    )
