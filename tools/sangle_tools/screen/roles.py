"""The roles that a register's columns can play, with their units and ranges."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle_tools.tables.names import fold, quoted

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Role:
    """`low` and `high` are in degrees, metres, GHz or dBW."""

    title: str
    kind: str
    low: float = 0
    high: float = 0


_END = {
    "lat": Role("latitude", "coordinate", -90, 90),
    "lon": Role("longitude", "coordinate", -180, 180),
    "height": Role("antenna above sea level", "length", -500, 9_000),
    "ground": Role("ground above sea level", "length", -500, 9_000),
    "mast": Role("antenna above ground", "length", 0, 900),  # no structure is as tall; 999 is a placeholder
}
ROLES = {
    "name": Role("name", "text"),
    **_END,
    "horizon": Role("horizon above sea level", "length", -500, 9_000),
    "azimuth": Role("azimuth", "angle", 0, 360),
    "elevation": Role("elevation angle", "angle", -90, 90),
    **{f"far_{key}": Role(f"far end's {r.title}", r.kind, r.low, r.high) for key, r in _END.items()},
    "freq": Role("frequency", "frequency", 0.001, 900),
    "eirp": Role("e.i.r.p.", "power", -90, 120),
}

# To the unit of each kind that the library takes. Dividing keeps 5925 MHz exactly 5.925 GHz.
UNITS: dict[str, dict[str, Callable[[Floats], Floats]]] = {
    "text": {},
    "coordinate": {},
    "angle": {"deg": lambda x: x},
    "length": {"m": lambda x: x, "ft": lambda x: x * 0.3048, "km": lambda x: x * 1e3},
    "frequency": {
        "GHz": lambda x: x,
        "MHz": lambda x: x / 1e3,
        "kHz": lambda x: x / 1e6,
        "Hz": lambda x: x / 1e9,
    },
    "power": {
        "dBW": lambda x: x,
        "dBm": lambda x: np.round(x - 30, 10),  # 77.3 dBm is 47.3 dBW to the last bit
        "W": lambda x: 10 * np.log10(x),
        "kW": lambda x: 10 * np.log10(x) + 30,
        "mW": lambda x: 10 * np.log10(x) - 30,
    },
}
BASE_UNITS = {"coordinate": "°", "angle": "°", "length": " m", "frequency": " GHz", "power": " dBW"}
UNIT_FLAGS = {"length": "--height-unit", "frequency": "--freq-unit", "power": "--power-unit"}

_LONG_NAMES = {"latitude": "lat", "longitude": "lon", "frequency": "freq", "power": "eirp", "antenna": "mast"}


def parse_role(text: str, flag: str) -> tuple[str, str | None]:
    """The role and unit in a flag's "freq_mhz" or "far-lat"."""
    words = [_LONG_NAMES.get(word, word) for word in fold(text).split()]
    if "_".join(words) in ROLES:
        return "_".join(words), None
    if (role := "_".join(words[:-1])) in ROLES:
        kind = ROLES[role].kind
        units = {unit.lower(): unit for unit in UNITS[kind]}
        if words[-1] in units or (kind == "coordinate" and words[-1] == "deg"):
            return role, units.get(words[-1])
    raise ValueError(
        f"{flag}: {quoted(text)} is not a role. The roles are {', '.join(ROLES)}; "
        "one may end in its unit, as in freq_mhz, mast_ft or eirp_dbm."
    )
