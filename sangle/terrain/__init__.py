"""Path profiles, their zones, and skylines, from terrain files on disk."""

from sangle.terrain._circle import GreatCircle, great_circle_km
from sangle.terrain._notes import Assumption, MissingTerrain, Notes
from sangle.terrain._terrain import Terrain
from sangle.terrain.sampling._given import Zones, bridge_voids
from sangle.terrain.sampling._profile import TerrainProfile
from sangle.terrain.sampling._profiles import TerrainProfiles
from sangle.terrain.sampling._skyline import TerrainSkyline
from sangle.terrain.sea._zones import inland_note

__all__ = [
    "Assumption",
    "GreatCircle",
    "MissingTerrain",
    "Notes",
    "Terrain",
    "TerrainProfile",
    "TerrainProfiles",
    "TerrainSkyline",
    "Zones",
    "bridge_voids",
    "great_circle_km",
    "inland_note",
]
