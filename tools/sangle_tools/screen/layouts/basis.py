"""What a register is judged by: the rules and the climate, and whether its receivers count."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sangle
from sangle_tools.station.emission import Rules


@dataclass(frozen=True)
class Basis:
    rules: Rules = "sf406"
    receivers: bool = False
    most_bending: tuple[float, float] | None = None
    least_bending: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        sangle.provisions(rules=self.rules)
        if self.is_local:
            sangle.bending_limits(elevation_deg=0, height_m=0, **self.climate())

    @property
    def is_local(self) -> bool:
        return self.most_bending is not None or self.least_bending is not None

    def climate(self) -> dict[str, Any]:
        """Keyword arguments for the library."""
        return {"most_bending": self.most_bending, "least_bending": self.least_bending}

    @cached_property
    def lowest_horizon_m(self) -> float:
        """An atmosphere that nearly ducts at sea level does so further down. This is safe to 10 m."""
        for height_m in range(int(sangle.LOWEST_HEIGHT_M), 0, 10):
            try:
                sangle.bending_limits(elevation_deg=0, height_m=height_m, **self.climate())
            except sangle.ArgumentError:
                continue
            return height_m
        return 0
