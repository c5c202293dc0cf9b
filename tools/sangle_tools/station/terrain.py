"""For the commands that read terrain: its notes and errors in their words, and where a beam needs it."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import sangle
from sangle_tools.support.inputs import may_read
from sangle_tools.support.notes import Gravity, Note
from sangle_tools.support.shell import command_line

if TYPE_CHECKING:
    from sangle.terrain import Assumption, Terrain

# No verdict turns on the orbit further from a beam than this, so the terrain there may have gaps.
REACH_DEG = 5.0


def terrain_of(paths: Sequence[Path], **options: Any) -> "Terrain":
    """A `Terrain` whose files no output of this run may replace."""
    terrain = sangle.terrain.Terrain(paths, **options)
    may_read(lambda: terrain.files)
    return terrain


_FLAGS = {"fill_voids": "--fill-voids", "missing_as_sea": "--missing-as-sea", "mast_m": "--mast-m"}
_STEEPEST_LINK_DEG = 30
_NEW_FOLDER = "terrain"
_HEIGHTS_M = (sangle.LOWEST_HEIGHT_M, sangle.HIGHEST_HEIGHT_M)


def as_note(assumption: "Assumption") -> Note:
    return Note(assumption.wording, assumption.figures, Gravity(assumption.is_doubt))


def with_flags(error: Exception) -> str:
    """An error's text, which calls the options of the terrain by their flags."""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return error.naming(_FLAGS) if isinstance(error, sangle.ArgumentError) else str(error)


def fetch_advice(arguments: Iterable[object], terrain_paths: Sequence[Path]) -> str:
    """The command that fetches some tiles, into the terrain's folder if it has one."""
    folders = [path for path in terrain_paths if path.is_dir() or not (path.exists() or path.suffix)]
    words = [
        "sangle",
        "tiles",
        *map(str, arguments),
        "--download",
        str(folders[0]) if folders else _NEW_FOLDER,
    ]
    command = command_line(words)
    then = "" if folders else f", to add as --terrain {_NEW_FOLDER}"
    return f"This fetches open terrain for it{then}:\n  {command}"


def rough_beam_deg(
    latitude_deg: float, longitude_deg: float | None, far: tuple[float, float] | None
) -> tuple[float, None] | None:
    """The azimuth to a far end, if there is one. The elevation is not known until the terrain is read."""
    if far is None or longitude_deg is None:
        return None
    site = {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg, "height_m": 0}
    return float(
        sangle.beam_towards(
            **site, far_latitude_deg=far[0], far_longitude_deg=far[1], far_height_m=0
        ).azimuth_deg
    ), None


def needed_by_beam(
    latitude_deg: float, azimuth_deg: float | None, elevation_deg: float | None, reach_deg: float = REACH_DEG
) -> dict[str, Any]:
    """The ground that could hide the orbit within `reach_deg` of a beam, as arguments of `Terrain.skyline`.

    An azimuth of None stands for any, and an elevation of None for that of any link over the ground. It holds
    for an antenna at any height, so `sangle tiles` needs none.
    """
    if elevation_deg is None:
        if azimuth_deg is None:
            return {}
        return {"needed_sectors_deg": _around(azimuth_deg, _STEEPEST_LINK_DEG, reach_deg)}
    beam: dict[str, Any] = {"latitude_deg": latitude_deg, "elevation_deg": elevation_deg}
    if azimuth_deg is None:
        sectors_deg = [
            (0, 360) if one.width_deg == 360 else (one.start_deg, one.end_deg)
            for height_m in _HEIGHTS_M
            for one in sangle.azimuths_to_avoid(**beam, height_m=height_m, separation_deg=reach_deg)
        ]
    else:
        apart_deg = sangle.separation(**beam, azimuth_deg=azimuth_deg, height_m=_HEIGHTS_M).separation_deg
        sectors_deg = _around(azimuth_deg, elevation_deg, reach_deg) if np.any(apart_deg < reach_deg) else []
    radius_km = math.inf
    if elevation_deg > reach_deg:  # further away, no mountain is high enough
        radius_km = (_HEIGHTS_M[1] - _HEIGHTS_M[0]) / 1000 / math.tan(math.radians(elevation_deg - reach_deg))
    return {"needed_sectors_deg": sectors_deg, "needed_radius_km": radius_km}


def _around(azimuth_deg: float, elevation_deg: float, reach_deg: float) -> list[tuple[float, float]]:
    if abs(elevation_deg) + reach_deg >= 90:
        return [(0, 360)]
    aside_deg = math.degrees(
        math.asin(math.sin(math.radians(reach_deg)) / math.cos(math.radians(elevation_deg)))
    )
    return [((azimuth_deg - aside_deg) % 360, (azimuth_deg + aside_deg) % 360)]
