"""Telling water from land by the mask and the heights together.

The mask's coast is a kilometre or two out, and it is the heights that know a cliff from the sea under it.
The heights alone would drown every polder.
"""

from collections.abc import Iterator

import numpy as np

from sangle.terrain._grid import Box, Flags, Floats, Indices, points_of, runs
from sangle.terrain._track import Track
from sangle.terrain.sea._mask import INSHORE, OPEN_SEA, SHORE

LOWEST_POLDER_M = -10
_SEA_SURFACE_M = 1  # a survey may put the sea a little above 0 m,
OPEN_SEA_SURFACE_M = 10  # and away from any shore, tide and noise are likelier than land

# The waters of 7,800 km² and more that Table 2 puts in zone B and the mask lacks, with their usual levels.
_LAKES = {
    "the Caspian Sea": (Box(36.5, 47.2, 46.6, 54.8), -28),
    "Lake Superior": (Box(46.4, 49.1, -92.2, -84.3), 183),
    "Lakes Michigan and Huron": (Box(41.6, 46.4, -88.1, -79.6), 176),
    "Lake Erie": (Box(41.3, 42.95, -83.5, -78.8), 174),
    "Lake Ontario": (Box(43.15, 44.3, -79.9, -76.0), 75),
    "Lake Winnipeg": (Box(50.3, 53.9, -99.3, -96.2), 217),
    "Lake Athabasca": (Box(58.5, 59.7, -111.3, -106.0), 213),
    "Great Slave Lake": (Box(60.8, 63.0, -117.0, -108.8), 156),
    "Great Bear Lake": (Box(64.7, 67.1, -125.2, -117.4), 156),
    "Lake Nicaragua": (Box(11.0, 12.2, -86.0, -84.7), 32),
    "Lake Titicaca": (Box(-16.6, -15.2, -70.1, -68.5), 3812),
    "Lake Ladoga": (Box(59.9, 61.8, 29.8, 33.0), 5),
    "Lake Onega": (Box(60.85, 62.95, 34.2, 36.5), 33),
    "Lake Balkhash": (Box(44.9, 46.9, 73.4, 79.3), 341),
    "Lake Baikal": (Box(51.4, 55.9, 103.6, 110.0), 456),
    "Lake Victoria": (Box(-3.1, 0.6, 31.5, 34.9), 1134),
    "Lake Tanganyika": (Box(-8.9, -3.3, 29.0, 31.3), 773),
    "Lake Malawi": (Box(-14.5, -9.4, 33.8, 35.4), 474),
}
_LAKE_LEVEL_WITHIN_M = 10
_LEVEL_M = 0.01
_SHORTEST_LAKE_KM = 3


def _joined(flags: Flags, anchors: Flags, first: Indices) -> Flags:
    """The flagged points that a run of such points joins to an anchor, which must be flagged itself."""
    if np.count_nonzero(flags) == np.count_nonzero(anchors):
        return flags
    begin, end = runs(flags, first)
    adrift = ~np.logical_or.reduceat(anchors, begin)
    joined = flags.copy()
    joined[points_of(begin[adrift], end[adrift])] = False
    return joined


def sea_points(track: Track, height_m: Floats) -> Flags:
    """The mask's sea where the heights agree, and its shore as far as they stay at exactly 0 m."""
    places = track.places
    sea = (places >= INSHORE) & (height_m <= _SEA_SURFACE_M)
    sea |= (places == OPEN_SEA) & (height_m <= OPEN_SEA_SURFACE_M)
    return _joined(sea | ((places == SHORE) & (height_m == 0)), sea, track.first)


def sea_voids(track: Track, void: Flags) -> Flags:
    """The voids of a profile that are sea: in the mask's sea, or leading from its open sea to known ground.

    Any other void on the shore may be a cliff, or an island that the file leaves out.
    """
    sea = void & (track.places >= INSHORE)
    coastal = void & (track.places >= SHORE)
    from_open_sea = _joined(coastal, void & (track.places == OPEN_SEA), track.first)
    begin, end = runs(from_open_sea & ~sea, track.first)
    opens = np.zeros(void.size + 1, bool)
    opens[track.first] = opens[-1] = True
    known = np.append(~void, False)
    landing = (known[begin - 1] & ~opens[begin]) | (known[end] & ~opens[end])
    sea[points_of(begin[landing], end[landing])] = True
    return sea


def lakes(track: Track, height_m: Floats) -> Iterator[tuple[str, Indices]]:
    """The points on each large lake: stretches in its box that are as level as water, at about its height."""
    latitude_deg, longitude_deg = track.latitude_deg, track.longitude_deg
    south, north, west, east = track.box
    for name, (box, level_m) in _LAKES.items():
        if south < box.north and north > box.south and west < box.east and east > box.west:
            near = box.holds(latitude_deg, longitude_deg) & (
                np.abs(height_m - level_m) <= _LAKE_LEVEL_WITHIN_M
            )
            steps = np.flatnonzero(np.abs(np.diff(height_m)) > _LEVEL_M) + 1
            begin, end = runs(near, np.append(track.first, steps))
            long = track.distance_km[end - 1] - track.distance_km[begin] >= _SHORTEST_LAKE_KM
            if long.any():
                yield name, points_of(begin[long], end[long])
