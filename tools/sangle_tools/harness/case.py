"""A case: one station as it is typed at the program's prompts."""

from collections.abc import Collection
from operator import itemgetter
from typing import Any, NamedTuple

# Within these a case has an exact answer, if its horizon is no higher than its station.
LIMITS: dict[str, tuple[float, float]] = {
    "f_ghz": (1, 15),
    "the latitude": (-90, 90),
    "a0_deg": (-360, 360),
    "e0_deg": (-90, 90),
    "h0_m": (-500, 9000),
    "h1_m": (-500, 9000),
}


class Case(NamedTuple):
    """The digits are kept as text, because BASIC's rounding depends on them."""

    f_ghz: str
    lat_d: str
    lat_m: str
    lat_s: str
    a0_deg: str
    e0_deg: str
    h0_m: str
    h1_m: str

    def __str__(self) -> str:
        latitude = f"{self.lat_d},{self.lat_m},{self.lat_s}"
        return f"F={self.f_ghz} L={latitude} A0={self.a0_deg} E0={self.e0_deg} H0={self.h0_m} H1={self.h1_m}"

    @property
    def typed_latitude_deg(self) -> float:
        """The latitude as line 1370 adds it up."""
        return abs(float(self.lat_d) + float(self.lat_m) / 60 + float(self.lat_s) / 3600)

    @property
    def latitude_deg(self) -> float:
        """The size of the latitude that is meant: the sign of -33,30,0 belongs to its minutes too."""
        degrees, minutes, seconds = float(self.lat_d), float(self.lat_m), float(self.lat_s)
        if minutes < 0 or seconds < 0:
            return self.typed_latitude_deg
        return abs(degrees) + minutes / 60 + seconds / 3600

    @property
    def signed_latitude_deg(self) -> float:
        return -self.latitude_deg if float(self.lat_d) < 0 else self.latitude_deg

    @property
    def a_deg(self) -> float:
        """The azimuth within 0° to 180°. The sky is the same on both sides of the meridian."""
        a0_deg = float(self.a0_deg)
        return a0_deg if 0 <= a0_deg <= 180 else abs((a0_deg + 180) % 360 - 180)

    @property
    def required_deg(self) -> float:
        """B, the angle to keep."""
        return 2.0 if float(self.f_ghz) <= 10 else 1.5

    @property
    def fault(self) -> str:
        """Why the case has no exact answer, or "" if it has one."""
        values = float(self.f_ghz), self.latitude_deg, *map(float, self[4:])
        limits = LIMITS | {"h1_m": (LIMITS["h1_m"][0], float(self.h0_m))}
        for (name, (low, high)), value in zip(limits.items(), values, strict=True):
            if not low <= value <= high:
                return f"{name} must lie between {low:g} and {high:g}, but it is {value:.10g}"
        return ""


def columns_of(cases: Collection[Case]) -> dict[str, Any]:
    """The keyword arguments that give these cases to `sangle_port.run_many`."""
    return {name: [*map(itemgetter(i), cases)] for i, name in enumerate(Case._fields)}


def typed(value: float, decimals: int = 12) -> str:
    """A number in plain digits, with no zeros at the end."""
    text = f"{value:.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals > 0 else text
    return "0" if text == "-0" else text
