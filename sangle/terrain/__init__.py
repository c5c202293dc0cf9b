"""Path profiles and skylines from terrain files on disk: SRTM tiles, GeoTIFF and HCM tiles."""

from sangle.terrain._profile import GreatCircle, TerrainProfile, bridge_voids, inland_note
from sangle.terrain._skyline import TerrainSkyline
from sangle.terrain._terrain import Terrain

__all__ = ["GreatCircle", "Terrain", "TerrainProfile", "TerrainSkyline", "bridge_voids", "inland_note"]
