"""A site: where an antenna stands, and what it can see."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sangle
from sangle_tools.support.display import labelled, tied
from sangle_tools.support.messages import warn

_FITTED_HEIGHTS_M = (0, 4000)
_USUAL_MAST_M, _TALL_MAST_M = 100, 150


@dataclass(frozen=True)
class Site:
    latitude_deg: float
    longitude_deg: float | None
    height_m: float
    horizon_m: float
    skyline: sangle.Skyline | None = None
    skyline_source: str = ""
    assumptions: tuple[str, ...] = ()
    mast_m: float | None = None  # if the height was found from it and the terrain
    ground_m: float | None = None  # of the terrain under the antenna
    terrain_files: tuple[str, ...] = ()
    # The terrain's skyline from another height above sea level, searched in these sectors of azimuth.
    skyline_from: Callable[[float, list[tuple[float, float]] | None], sangle.Skyline] | None = None
    most_bending: tuple[float, float] | None = None  # N0 and ΔN of a local climate
    least_bending: tuple[float, float] | None = None

    @property
    def is_local(self) -> bool:
        return bool(self.most_bending or self.least_bending)

    def climate(self) -> dict[str, Any]:
        return {"most_bending": self.most_bending, "least_bending": self.least_bending}

    def under_its_sky(self) -> dict[str, Any]:
        """Keyword arguments for `sangle.separation`."""
        return self.over_flat_horizon() | self.climate() | {"skyline": self.skyline}

    def climate_words(self) -> str:
        return climate_words(self.most_bending, self.least_bending)

    def over_flat_horizon(self) -> dict[str, Any]:
        """All that the 1992 program knows of a site."""
        return {"latitude_deg": self.latitude_deg, "height_m": self.height_m, "horizon_m": self.horizon_m}

    def as_json(self) -> dict[str, Any]:
        return {
            **self.over_flat_horizon(),
            "longitude_deg": self.longitude_deg,
            "mast_m": self.mast_m,
            "skyline": self.skyline_source or None,
            "assumptions": self.assumptions,
            "terrain_files": self.terrain_files,
            **self.climate(),
        }

    def rows(self) -> list[tuple[str, str]]:
        place = lettered(self.latitude_deg, "NS")
        if self.longitude_deg is not None:
            place += " " + lettered(self.longitude_deg, "EW")
        rows = [
            ("Site", f"{place}, antenna {self.height_m:g} m and horizon {self.horizon_m:g} m above sea level")
        ]
        if self.mast_m is not None:
            rows.append(
                (
                    "Mast",
                    f"{self.mast_m:g} m, on terrain at {self.height_m - self.mast_m:.1f} m",
                )
            )
        if self.skyline:
            rows.append(("Skyline", " ".join([f"From {self.skyline_source}.", *self.assumptions])))
        if self.is_local:
            rows.append(("Climate", self.climate_words()))
        return rows


def climate_words(most: tuple[float, float] | None, least: tuple[float, float] | None) -> str:
    def words(given: tuple[float, float] | None, usual: tuple[float, float]) -> str:
        return "N0 = {:g}, ΔN = {:g}".format(*given or usual) + ("" if given else " (SF.765's own)")

    return (
        f"Most bending {words(most, sangle.MOST_BENDING)}; least {words(least, sangle.LEAST_BENDING)}; "
        "both by the integral of equation (10)"
    )


def lettered(angle_deg: float, letters: str) -> str:
    return f"{abs(angle_deg):.6f}".rstrip("0").rstrip(".") + f"° {letters[angle_deg < 0]}"


def station_text(rows: Sequence[tuple[str, str]]) -> str:
    return "\n".join(labelled([(label, tied(text)) for label, text in rows], tab=15, width=91))


def mast_doubt(mast_m: float, ground_m: float) -> str:
    """A warning if a mast is unusually tall, and would be a usual one were it a height above sea level."""
    if mast_m > _TALL_MAST_M and 0 < mast_m - ground_m <= _USUAL_MAST_M:
        return (
            f"An antenna was taken to stand {mast_m:g} m above ground that is itself at {ground_m:.0f} m. "
            "That may be its height above sea level."
        )
    return ""


def warn_of_height(height_m: float) -> None:
    low_m, high_m = _FITTED_HEIGHTS_M
    if not low_m <= height_m <= high_m:
        warn(
            f"SF.765 fitted its bending formulas for {low_m} to {high_m:,} m. "
            f"At {height_m:g} m they are extrapolated."
        )
