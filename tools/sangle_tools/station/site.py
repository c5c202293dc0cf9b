"""A site: where an antenna stands, and what it can see."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sangle
from sangle_tools.support.display import labelled, tied
from sangle_tools.support.messages import warn

_FITTED_HEIGHTS_M = (0, 4000)


@dataclass(frozen=True)
class Site:
    latitude_deg: float
    longitude_deg: float | None
    height_m: float
    horizon_m: float
    skyline: sangle.Skyline | None = None
    skyline_source: str = ""
    assumptions: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()

    def over_flat_horizon(self) -> dict[str, Any]:
        """Keyword arguments for the library."""
        return {"latitude_deg": self.latitude_deg, "height_m": self.height_m, "horizon_m": self.horizon_m}

    def as_json(self) -> dict[str, Any]:
        return {
            **self.over_flat_horizon(),
            "longitude_deg": self.longitude_deg,
            "skyline": self.skyline_source or None,
            "assumptions": self.assumptions,
        }

    def rows(self) -> list[tuple[str, str]]:
        place = lettered(self.latitude_deg, "NS")
        if self.longitude_deg is not None:
            place += " " + lettered(self.longitude_deg, "EW")
        rows = [
            ("Site", f"{place}, antenna {self.height_m:g} m and horizon {self.horizon_m:g} m above sea level")
        ]
        if self.skyline:
            rows.append(("Skyline", " ".join([f"From {self.skyline_source}.", *self.assumptions])))
        return rows


def lettered(angle_deg: float, letters: str) -> str:
    return f"{abs(angle_deg):.6f}".rstrip("0").rstrip(".") + f"° {letters[angle_deg < 0]}"


def station_text(rows: Sequence[tuple[str, str]]) -> str:
    return "\n".join(labelled([(label, tied(text)) for label, text in rows], tab=15, width=91))


def warn_of_height(height_m: float) -> None:
    low_m, high_m = _FITTED_HEIGHTS_M
    if not low_m <= height_m <= high_m:
        warn(
            f"SF.765 fitted its bending formulas for {low_m} to {high_m:,} m. "
            f"At {height_m:g} m they are extrapolated."
        )
