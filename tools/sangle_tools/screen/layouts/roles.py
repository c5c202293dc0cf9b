"""The roles that a register's columns can play, with their units and ranges."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle_tools.tables.cells.names import fold, quoted

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NEAR, FAR = 0, 1  # the ends of a link. The near one transmits
MOST_TRANSMITTER_DBW = 20  # of a link. More is a radiated power
DIPOLE_DB = 2.15  # the gain of a half-wave dipole, by which e.r.p. is under e.i.r.p.


@dataclass(frozen=True)
class Measure:
    """`low` and `high` are in the `BASE_UNITS`."""

    title: str
    kind: str
    low: float = 0
    high: float = 0
    owner: str = ""  # the role whose unit, sign or kind it gives


_OF_EITHER_END = {
    "lat": Measure("latitude", "coordinate", -90, 90),
    "lon": Measure("longitude", "coordinate", -180, 180),
    "position": Measure("latitude and longitude", "position"),
    "height": Measure("antenna above sea level", "length", -500, 9_000),
    "ground": Measure("ground above sea level", "length", -500, 9_000),
    "mast": Measure("antenna above ground", "length", 0, 900),  # none is as high; 999 is a placeholder
    "azimuth": Measure("azimuth", "angle", 0, 360),
    "elevation": Measure("elevation angle", "angle", -90, 90),
    "downtilt": Measure("tilt below the horizontal", "angle", -90, 90),
    "freq": Measure("frequency", "frequency", 0.001, 900),
    "eirp": Measure("e.i.r.p.", "power", -90, 120),
    "erp": Measure("e.r.p.", "power", -90, 117),
    "tx_power": Measure("transmitter's power", "power", -90, 60),
    "antenna_power": Measure("power into the antenna", "power", -90, 60),
    "gain": Measure("antenna's gain", "gain", -10, 75),
    "loss": Measure("loss before the antenna", "loss", 0, 60),
}
_MAIN_ROLES = {
    "name": Measure("name", "text"),
    **_OF_EITHER_END,
    "horizon": Measure("horizon above sea level", "length", -500, 9_000),
    "declination": Measure("magnetic declination", "angle", -180, 180),
    "upper_freq": Measure("top of the band", "frequency", 0.001, 900),
    "bandwidth": Measure("bandwidth", "frequency", 1e-9, 20),
    "distance": Measure("path's length", "distance", 0, 20_000),
    "status": Measure("status or type", "text"),
    "ignore": Measure("ignored", "text"),
}
# A column that says how to read another, such as eirp_unit, and the roles or kinds that can have one.
_COMPANIONS = {
    "unit": ("length", "angle", "frequency", "power", "gain"),
    "sign": ("lat", "lon", "elevation"),
    "kind": ("eirp", "erp"),
}
ROLES: dict[str, Measure] = {}
for _key, _role in _MAIN_ROLES.items():
    ROLES[_key] = _role
    for _companion, _owners in _COMPANIONS.items():
        if _role.kind in _owners or _key in _owners:
            ROLES[f"{_key}_{_companion}"] = Measure(f"{_companion} of the {_role.title}", "text", owner=_key)

PLACE = ("lat", "lon", "height", "ground", "mast")
POWERS = ("eirp", "erp", "tx_power")  # in the order of trust
# Coordinates whose minutes pass for decimal digits: 49.595, 49.5930, 4959.5 and 495930 are all 49°59'30".
NOTATIONS = ("degmin", "degminsec", "ddmm", "ddmmss")

Conversion = Callable[[Floats], Floats]
_SAME: Conversion = np.positive
_ANGLES: dict[str, Conversion] = {"deg": _SAME, "gon": lambda x: x * 0.9, "rad": np.degrees}
# To the unit of each kind that the library takes. Dividing keeps 5925 MHz exactly 5.925 GHz.
UNITS: dict[str, dict[str, Conversion]] = {
    "text": {},
    "position": dict.fromkeys(("latlon", "lonlat"), _SAME),
    "coordinate": _ANGLES | dict.fromkeys(NOTATIONS, _SAME) | {"deg360": lambda x: x - 360 * (x > 180)},
    "angle": _ANGLES
    | {"mrad": lambda x: np.degrees(x / 1e3), "percent": lambda x: np.degrees(np.arctan(x / 100))},
    "length": {"m": _SAME, "ft": lambda x: x * 0.3048, "km": lambda x: x * 1e3},
    "distance": {"km": _SAME, "mi": lambda x: x * 1.609344},
    "frequency": {"GHz": _SAME, "MHz": lambda x: x / 1e3, "kHz": lambda x: x / 1e6, "Hz": lambda x: x / 1e9},
    "power": {
        "dBW": _SAME,
        "dBm": lambda x: np.round(x - 30, 10),  # 77.3 dBm is 47.3 dBW to the last bit
        "W": lambda x: 10 * np.log10(x),
        "kW": lambda x: 10 * np.log10(x) + 30,
        "mW": lambda x: 10 * np.log10(x) - 30,
    },
    "gain": {"dBi": _SAME, "dBd": lambda x: x + DIPOLE_DB, "dB": _SAME},
    "loss": {"dB": np.abs},  # a loss is written with either sign
}
BASE_UNITS = {
    "coordinate": "°",
    "angle": "°",
    "length": " m",
    "distance": " km",
    "frequency": " GHz",
    "power": " dBW",
    "gain": " dBi",
    "loss": " dB",
}
USUAL_UNITS = {"coordinate": "deg", "angle": "deg", "gain": "dBi", "loss": "dB"}  # which go without saying
UNIT_FLAGS = {"length": "--height-unit", "frequency": "--freq-unit", "power": "--power-unit"}

_LONG_NAMES = {"latitude": "lat", "longitude": "lon", "frequency": "freq", "antenna": "mast"}


def is_of_either_end(role: str) -> bool:
    return (ROLES[role].owner or role) in _OF_EITHER_END


def title_of(end: int, role: str) -> str:
    return f"far end's {ROLES[role].title}" if end == FAR else ROLES[role].title


def key_for(end: int, role: str, unit: str | None = None) -> str:
    """A role as a flag or a layout file gives it."""
    return "_".join(filter(None, ["far" * end, role, unit and unit.lower()]))


def parse_role(text: str, flag: str) -> tuple[int, str, str | None]:
    """The end, role and unit in a flag's "freq_mhz" or "far-lat"."""
    words = fold(text).split()
    words = words if "power" in words else [_LONG_NAMES.get(word, word) for word in words]
    end = FAR if words[:1] == ["far"] else NEAR
    words = ["eirp", *words[1:]] if words[:1] == ["power"] else words[end:]
    for role, suffix in (("_".join(words), None), ("_".join(words[:-1]), "".join(words[-1:]))):
        if role in ROLES and (end == NEAR or is_of_either_end(role)):
            units = {unit.lower(): unit for unit in UNITS[ROLES[role].kind]}
            if suffix is None or suffix in units:
                return end, role, suffix and units[suffix]
    raise ValueError(
        f"{flag}: {quoted(text)} is not a role. The roles are {', '.join(_MAIN_ROLES)}. "
        "One may start with far_, and may end in its unit, as in freq_mhz, mast_ft or eirp_dbm."
    )
