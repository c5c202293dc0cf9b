"""What the tools need from this package beyond its public names. Any release may change it."""

from sangle.terrain._notes import HeightError
from sangle.terrain._terrain import skyline_tiles
from sangle.terrain.formats._copernicus import Square, tiles_at
from sangle.terrain.formats._declared import ABOVE_ELLIPSOID

__all__ = ["ABOVE_ELLIPSOID", "HeightError", "Square", "skyline_tiles", "tiles_at"]
