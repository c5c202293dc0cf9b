"""Path profiles, their zones, and skylines, from terrain files on disk."""

from sangle.terrain._circle import GreatCircle, great_circle_km
from sangle.terrain._terrain import Terrain
from sangle.terrain.sampling._profile import TerrainProfile, bridge_voids
from sangle.terrain.sampling._profiles import TerrainProfiles
from sangle.terrain.sampling._skyline import TerrainSkyline
from sangle.terrain.sampling._survey import Notes
from sangle.terrain.sea._zones import Zones, inland_note

__all__ = [
    "GreatCircle",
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
