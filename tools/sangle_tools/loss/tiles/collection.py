"""Copernicus GLO-90 as the Registry of Open Data on AWS holds it, and a folder of its tiles."""

from pathlib import Path

import numpy as np

from sangle.terrain import Terrain
from sangle.terrain.internal import Square

ADDRESS = "https://copernicus-dem-90m.s3.amazonaws.com"
TERMS = "https://registry.opendata.aws/copernicus-dem/"
CREDIT = (
    "produced using Copernicus WorldDEM-90 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH "
    "2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved"
)
_CHECKED = np.linspace(0.001, 0.999, 12)  # of a degree: the first and the last block of a file are read


def _stem(square: Square) -> str:
    """The 30 is the spacing, in tenths of a second."""
    return f"Copernicus_DSM_COG_30_{square.name[:3]}_00_{square.name[3:]}_00_DEM"


def url(square: Square, mirror: str) -> str:
    return f"{mirror.rstrip('/')}/{_stem(square)}/{_stem(square)}.tif"


def tile_path(square: Square, folder: Path) -> Path:
    return folder / f"{_stem(square)}.tif"


def sea_path(square: Square, folder: Path) -> Path:
    return folder / f"open-sea-{square.name}.tif"


def check_tile(square: Square, path: Path) -> None:
    """Raise a ValueError unless the file reads as heights all over its square."""
    longitude_deg, latitude_deg = np.meshgrid(square.west_deg + _CHECKED, square.south_deg + _CHECKED)
    height_m, _ = Terrain(path, zones="inland").relief(latitude_deg=latitude_deg, longitude_deg=longitude_deg)
    if np.isnan(height_m).all():
        raise ValueError(f"{path} has no heights in {square.name}.")


def sea_tile(square: Square) -> bytes:
    """The collection has no tile for open sea, and says to take it as 0 m. This is one, on the same grid."""
    from rasterio import Affine, MemoryFile

    rows, columns = square.shape
    grid = Affine(
        1 / columns, 0, square.west_deg - 0.5 / columns, 0, -1 / rows, square.south_deg + 1 + 0.5 / rows
    )
    with MemoryFile() as memory:
        with memory.open(
            "GTiff", columns, rows, 1, "EPSG:4326", grid, "int16", compress="deflate", tiled=True
        ) as file:
            file.write(np.zeros((rows, columns), np.int16), 1)
            file.set_band_unit(1, "m")
            file.set_band_description(1, "Height of the open sea, written by sangle tiles")
        return bytes(memory.read())
