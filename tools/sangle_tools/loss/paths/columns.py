"""The columns of a table of paths. It may hold anything else too, so a name with a word more is not ours."""

from collections.abc import Sequence

from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column, describe
from sangle_tools.tables.columns.sole import header_error, sole_column, unit_size
from sangle_tools.tables.columns.vocabulary import Vocabulary
from sangle_tools.tables.reader import Table

_WORDS = Vocabulary(
    words={"en": {"tx": "transmitter emetteur", "rx": "receiver recepteur", "asl": "amsl msl"}},
    phrases={"above (the )?ground( level)?": "agl", "above (mean )?sea( level)?": "asl"},
)
_SIZES = {"freq_ghz": 1e9}  # of our own unit, where that is not the first of its kind
ENDS = ("tx_lat", "tx_lon", "rx_lat", "rx_lon")


def _role(key: str, names: Sequence[str], units: Sequence[str] = ()) -> Role:
    role: Role = Role(key, key, names, units, lambda column: not role.unexplained(column))
    return role


def _antenna(end: str, symbol: str) -> list[Role]:
    masts = [f"{end} height|mast {{}} [height antenna agl]", f"h{symbol}g {{}}"]
    tops = [f"{end} height asl {{}} [antenna]", f"h{symbol}s {{}}"]
    return [
        *(
            _role(key, [name.format(unit) for unit in ("m", "ft") for name in names], ("m", "ft"))
            for key, names in ((f"{end}_height_m", masts), (f"{end}_height_asl_m", tops))
        ),
        _role(f"{end}_gain_dbi", [f"{end} gain dbi [antenna]", f"{end} gain", f"g{symbol} [dbi]"]),
    ]


_PLACES = [
    _role("profile", ["profile [file]"]),
    *(_role(key, [key.replace("_", " ") + " [deg]"]) for key in ("lat", *ENDS)),
]
_SETTINGS = [
    _role("freq_ghz", ["freq ghz", "freq mhz|khz"], ("GHz", "MHz", "kHz")),
    *_antenna("tx", "t"),
    *_antenna("rx", "r"),
    _role("time_percent", ["time percent", "p percent"]),
    _role("delta_n", ["delta n", "δn|dn|deltan"]),
    _role("n0", ["n0"]),
    _role("pressure_hpa", ["pressure hpa", "press hpa"]),
    _role("temperature_c", ["temperature c [deg]", "temp c [deg]"]),
]


def is_header(cells: Sequence[str]) -> bool:
    columns = describe([cell for cell in cells if any(map(str.isalpha, cell))], _WORDS)
    return any(role.candidates(columns) for role in (_PLACES[0], _PLACES[2]))


class PathColumns:
    """`index` has the column of each name that has one, and `scale` what turns its numbers into our unit."""

    def __init__(self, table: Table) -> None:
        if table.header is None:
            raise ValueError(
                f"{table.name} has no header with the column 'profile', or with 'tx_lat', 'tx_lon', 'rx_lat' "
                "and 'rx_lon'."
            )
        columns = describe(table.header, _WORDS)
        found: dict[Role, Column] = {
            role: column for role in (*_PLACES, *_SETTINGS) if (column := sole_column(table, role, columns))
        }
        self.index = {role.key: column.index for role, column in found.items()}
        self.scale = {
            role.key: (unit_size(table, column, role.key, [*role.units]) or 1) / _SIZES.get(role.key, 1)
            for role, column in found.items()
            if role.units
        }
        if 0 < len(lacking := [key for key in ENDS if key not in self.index]) < len(ENDS):
            raise header_error(table, None, f"the header has no column {lacking[0]!r}")
