"""What terrain adds to a register: the ground heights that it lacks, and skylines near the orbit."""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

import sangle
from sangle.terrain import MissingTerrain, TerrainSkyline
from sangle_tools.screen.columns.values import Values
from sangle_tools.screen.layouts.basis import Basis
from sangle_tools.station.terrain import as_note, fetch_advice, terrain_of, with_flags
from sangle_tools.support.notes import Note, doubt
from sangle_tools.support.output import printable

_SECTOR_DEG = 10  # to each side of the beam. Only if the orbit is hidden all over it is the rest searched
_GROUND_TOLERANCE_M = 50
_NEAR_KM = 1.0


class SiteTerrain:
    def __init__(
        self, paths: Sequence[Path], *, fill_voids: bool, missing_as_sea: bool, radius_km: float, basis: Basis
    ) -> None:
        if not 0.1 <= radius_km <= 500:
            raise ValueError(f"--terrain-radius-km must lie between 0.1 and 500, but it is {radius_km:g}.")
        self._terrain = terrain_of(paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea)
        self._paths, self._radius_km, self._basis = paths, radius_km, basis
        self._missing: set[str] = set()
        self._note = (
            f"Beams within 2° of the orbit were screened over the skyline out to {radius_km:g} km, "
            "without trees or buildings."
        )
        if missing_as_sea:
            self._note += " What the terrain files do not cover was taken as sea."
        if fill_voids:
            self._note += " Voids were taken to hide nothing."
        self._ground_m = lru_cache(maxsize=65_536)(self._look_up)
        self._skyline = lru_cache(maxsize=256)(self._survey)
        self.separation = lru_cache(maxsize=4_096)(self._separation)

    def _look_up(self, latitude_deg: float, longitude_deg: float) -> float | str:
        """The height, or the cause of there being none."""
        try:
            return self._terrain.ground_m(latitude_deg=latitude_deg, longitude_deg=longitude_deg)
        except ValueError as error:
            return self._cause(error, latitude_deg, longitude_deg)

    def fill(self, ground: Values, latitude: Values, longitude: Values, wanted: Sequence[int]) -> list[int]:
        """Fill the empty heights of these rows, and give the rows that were filled."""
        filled = []
        for i in (i for i in wanted if ground.is_blank(i) and not np.isnan(latitude.array[i])):
            if np.isnan(longitude.array[i]):
                ground.fail(i, f"the terrain needs the longitude ({longitude.cause(i)})")
            elif isinstance(
                found := self._ground_m(float(latitude.array[i]), float(longitude.array[i])), str
            ):
                ground.fail(i, f"no ground height is given, and none was found ({found})")
            else:
                ground.array[i] = found
                filled.append(i)
        return filled

    def _survey(self, site: tuple[float, float, float], centre_deg: int | None) -> TerrainSkyline:
        sectors = None
        if centre_deg is not None:
            sectors = [((centre_deg - _SECTOR_DEG) % 360, (centre_deg + _SECTOR_DEG) % 360)]
        return self._terrain.skyline(
            latitude_deg=site[0],
            longitude_deg=site[1],
            height_m=site[2],
            radius_km=self._radius_km,
            least_bending=self._basis.least_bending,
            sectors_deg=sectors,
        )

    def _separation(
        self,
        site: tuple[float, float, float],
        azimuth_deg: float,
        elevation_deg: float,
        horizon_m: float,
        ground_m: float | None,
        distance_km: float | None,
    ) -> tuple[float | None, list[Note]]:
        """The angle over the skyline, or None if that could not be found, and the doubts about it.

        `site` is the latitude, the longitude and the antenna's height above sea level.
        """
        angle_deg, skyline = None, None
        for centre_deg in (round(azimuth_deg), None):
            try:
                skyline = self._skyline(site, centre_deg)
            except ValueError as error:
                if skyline:  # the sector's answer stands, as a lower bound
                    break
                return None, [
                    doubt("the skyline was not applied ({cause})", cause=self._cause(error, *site[:2]))
                ]
            found = sangle.separation(
                latitude_deg=site[0],
                azimuth_deg=azimuth_deg,
                elevation_deg=elevation_deg,
                height_m=site[2],
                horizon_m=horizon_m,
                **self._basis.climate(),
                skyline=sangle.Skyline(azimuth_deg=skyline.azimuth_deg, elevation_deg=skyline.elevation_deg),
            )
            angle_deg = found.separation_deg
            if not angle_deg > _SECTOR_DEG - 1:
                break
        doubts = [as_note(warning) for warning in skyline.warnings] if skyline else []
        terrain_m = self._ground_m(*site[:2])
        if (
            ground_m is not None
            and isinstance(terrain_m, float)
            and abs(terrain_m - ground_m) > _GROUND_TOLERANCE_M
        ):
            wording = (
                "the ground is given as {given:g} m, but the terrain has {found:.0f} m, so the skyline may"
                " be that of another place"
            )
            doubts.append(doubt(wording, given=ground_m, found=terrain_m))
        if skyline:
            ahead = int(np.argmin(abs((skyline.azimuth_deg - azimuth_deg + 180) % 360 - 180)))
            reach_km = skyline.distance_km[ahead]
            if skyline.elevation_deg[ahead] > elevation_deg and reach_km < 0.9 * (distance_km or _NEAR_KM):
                wording = (
                    "the beam meets the terrain within {km:.1f} km, so a height or the position may be wrong"
                )
                doubts.append(doubt(wording, km=reach_km))
            elif reach_km < _NEAR_KM:
                wording = (
                    "the skyline is only {km:.1f} km away, where a few metres of height change the angle"
                )
                doubts.append(doubt(wording, km=reach_km))
        return angle_deg, doubts

    def _cause(self, error: ValueError, latitude_deg: float, longitude_deg: float) -> str:
        north, east = math.floor(latitude_deg), math.floor(longitude_deg)
        own = f"{'NS'[north < 0]}{abs(north):02}{'EW'[east < 0]}{abs(east):03}"
        self._missing.update((error.tiles or [own]) if isinstance(error, MissingTerrain) else ())
        text = printable(with_flags(error).split(". ")[0].rstrip("."))
        return text[0].lower() + text[1:] if text.startswith(("The ", "Every ")) else text

    def notes(self) -> list[str]:
        """To be asked after the last row."""
        advice = fetch_advice(sorted(self._missing), self._paths)
        return [self._note, *([f"The terrain does not cover every row. {advice}"] if self._missing else [])]
