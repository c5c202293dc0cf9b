"""What Article 21 of the Radio Regulations needs beyond the e.i.r.p.: the power into the antenna, and the
bandwidth. Neither is ever asked for, since a limit that lacks its figure is only left unchecked.
"""

from dataclasses import replace

from sangle_tools.screen.columns import power
from sangle_tools.screen.columns.frequency import BANDWIDTH
from sangle_tools.screen.columns.header import End
from sangle_tools.screen.columns.words import has
from sangle_tools.screen.layouts.roles import ROLES, UNITS
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column

_BUDGET = ("tx_power", "gain", "loss")
_MOST_ANTENNA_DBW = 30  # more is a power out of the antenna


def _states_hertz(column: Column) -> bool:
    """The unit of the frequency is no guide to that of the bandwidth."""
    return bool(column.units) or any("hz" in cell.lower() for cell in column.filled)


_ANTENNA_POWER = Role(
    "antenna_power",
    ROLES["antenna_power"].title,
    ["power antenna max [feeder carrier level total]", "power antenna [feeder carrier level total]"],
    list(UNITS["power"]),
    lambda column: not has(column, "rx") and not power.median_dbw(column) > _MOST_ANTENNA_DBW,
)
_BANDWIDTH = replace(BANDWIDTH, accepts=_states_hertz)


def find(end: End) -> None:
    """It includes `power.find`, and keeps the parts of a budget that the e.i.r.p. can do without."""
    end.find([_ANTENNA_POWER], asks=False)
    stated = {role: place for role, place in end.fields.items() if role.startswith(_BUDGET)}
    power.find(end)
    if end.fields.keys() & {"eirp", "erp", "antenna_power"}:
        end.fields = stated | end.fields
    is_radiated, is_fed = bool(end.fields.keys() & {"eirp", "erp"}), "antenna_power" in end.fields
    if is_radiated != is_fed:  # the gain gives the one from the other
        end.find([power.GAIN], asks=False)
    if is_radiated and not is_fed and "gain" not in end.fields and end.find([power.TX_POWER], asks=False):
        power.find_losses(end)
    if end is end.header.near:
        end.find([_BANDWIDTH], asks=False)
