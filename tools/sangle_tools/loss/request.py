"""What the user asks about one path."""

from dataclasses import dataclass
from pathlib import Path

from sangle_tools.tables.reader import ReadOptions

Position = tuple[float, float]  # latitude and longitude, in degrees


@dataclass(frozen=True)
class Setting:
    """A number that `path_loss` takes. `name` is its argument, its column and, with hyphens, its flag."""

    name: str
    default: float | None
    help: str

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


SETTINGS = (
    Setting("freq_ghz", None, "Frequency, 0.7 to 50 GHz."),
    Setting("tx_height_m", None, "Transmitting antenna above the ground."),
    Setting("rx_height_m", None, "Receiving antenna above the ground."),
    Setting("tx_gain_dbi", 0, "Transmitting antenna's gain towards the horizon."),
    Setting("rx_gain_dbi", 0, "Receiving antenna's gain towards the horizon."),
    Setting("time_percent", 20, "The loss is not exceeded for this share of the time."),
    Setting("delta_n", 45, "Fall of refractivity through the lowest km, in N-units."),
    Setting("n0", 325, "Refractivity at sea level, in N-units."),
    Setting("pressure_hpa", 1013, "Air pressure."),
    Setting("temperature_c", 15, "Air temperature."),
)
DEFAULTS = {setting.name: float(setting.default) for setting in SETTINGS if setting.default is not None}
# Each antenna may be given above sea level instead. Its mast is then found from the ground of the profile.
ABOVE_SEA_SETTINGS = {
    "tx_height_m": Setting(
        "tx_height_asl_m", None, "Transmitting antenna above sea level, in place of --tx-height-m."
    ),
    "rx_height_m": Setting(
        "rx_height_asl_m", None, "Receiving antenna above sea level, in place of --rx-height-m."
    ),
}
# For each setting, the ways to give it: its own, and then any other.
WAYS = [[way for way in (one, ABOVE_SEA_SETTINGS.get(one.name)) if way] for one in SETTINGS]
ABOVE_SEA = {mast: setting.name for mast, setting in ABOVE_SEA_SETTINGS.items()}


@dataclass(frozen=True)
class FromFile:
    path: Path
    latitude_deg: float | None
    options: ReadOptions | None = None


@dataclass(frozen=True)
class FromTerrain:
    tx: Position
    rx: Position


@dataclass(frozen=True)
class Request:
    route: FromFile | FromTerrain
    settings: dict[str, float]
