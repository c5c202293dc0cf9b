"""How a beam is aimed: by its two angles, or at the far end."""

import math
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

import sangle
from sangle_tools.station.site import Site, lettered

_WAYS = "Aim the beam with --azimuth and --elevation, or with --lon, --far and --far-height-m."


@dataclass(frozen=True, kw_only=True)
class Aim:
    """With a far end, an elevation is that of a dish that is tilted."""

    site: Site
    azimuth_deg: float | None = None
    elevation_deg: float | None = None
    far: tuple[float, float] | None = None
    far_height_m: float | None = None
    far_mast_m: float | None = None  # if that height was found from it and the terrain

    def __post_init__(self) -> None:
        needed: dict[str, object] = {"--azimuth": self.azimuth_deg, "--elevation": self.elevation_deg}
        if self.far is not None or self.far_height_m is not None:
            if self.azimuth_deg is not None:
                raise ValueError(f"--azimuth conflicts with --far{'' if self.far else '-height-m'}. {_WAYS}")
            needed = {"--far": self.far, "--lon": self.site.longitude_deg}
            needed |= {"--far-height-m": self.far_height_m} if self.elevation_deg is None else {}
        if missing := [flag for flag, value in needed.items() if value is None]:
            raise ValueError(f"Missing {' and '.join(missing)}. {_WAYS}")

    def beam(self, height_m: ArrayLike | None = None) -> sangle.Beam:
        """From the site's antenna, or from other heights above the same place."""
        if self.far is None or self.site.longitude_deg is None:
            return sangle.Beam(self.azimuth_deg, self.elevation_deg, math.nan)
        beam = sangle.beam_towards(
            latitude_deg=self.site.latitude_deg,
            longitude_deg=self.site.longitude_deg,
            height_m=self.site.height_m if height_m is None else height_m,
            far_latitude_deg=self.far[0],
            far_longitude_deg=self.far[1],
            far_height_m=self.far_height_m or 0.0,
        )
        return beam if self.elevation_deg is None else replace(beam, elevation_deg=self.elevation_deg)

    def words(self) -> str:
        beam = self.beam()
        azimuth, elevation = f"Azimuth {beam.azimuth_deg:z.3f}°", f"elevation {beam.elevation_deg:z.3f}°"
        if self.far is None:
            return f"{azimuth}, {elevation}"
        far_end = f"to the far end at {beam.distance_km:.2f} km"
        if self.elevation_deg is None:
            return f"{azimuth}, {elevation} {far_end}"
        words = f"{azimuth} {far_end}, tilted to {elevation}"
        if self.far_height_m is None:
            return words
        return f"{words} (the far end is at {replace(self, elevation_deg=None).beam().elevation_deg:z.3f}°)"

    def far_words(self) -> str:
        if self.far is None:
            return "Not given: the beam was aimed by its angles"
        words = f"{lettered(self.far[0], 'NS')} {lettered((self.far[1] + 180) % 360 - 180, 'EW')}"
        if self.far_height_m is not None:
            words += f", antenna {self.far_height_m:g} m above sea level"
        return words + ("" if self.far_mast_m is None else f", on a mast of {self.far_mast_m:g} m")
