"""Each row's power into the antenna, and the limits that lack a figure."""

import numpy as np

import sangle
from sangle_tools.screen.columns.values import Values
from sangle_tools.screen.layouts.roles import ROLES, Floats, Mask
from sangle_tools.screen.rows.power import Remark

UNCHECKED = ("e.i.r.p.", "e.i.r.p. in 1 MHz", "power into the antenna")
_LISTS = np.array(
    ["; ".join(name for bit, name in enumerate(UNCHECKED) if code >> bit & 1) for code in range(8)], object
)


def both_powers_dbw(
    values: dict[str, Values], eirp_dbw: Floats, *, is_derived: bool, fail: Remark, warn: Remark
) -> tuple[Floats, Floats]:
    """The e.i.r.p., and the power into the antenna. If `is_derived`, the gain gives one from the other."""
    nothing = np.full_like(eirp_dbw, np.nan)
    stated_dbw, gain_dbi, tx_dbw = (
        values[role].array if role in values else nothing for role in ("antenna_power", "gain", "tx_power")
    )
    if stated := values.get("antenna_power"):
        for i in stated.faults:
            fail(i, stated.cause(i))
        for i, warning in stated.warnings.items():
            warn(i, warning)
    if not is_derived:
        return eirp_dbw, stated_dbw
    gain_dbi = np.where(gain_dbi > 0, gain_dbi, np.nan)  # 0 stands for unknown
    found_dbw = eirp_dbw - gain_dbi
    if "loss" in values:
        found_dbw = np.fmax(found_dbw, tx_dbw - values["loss"].array)
    found_dbw = _either(stated_dbw, np.round(_either(found_dbw, tx_dbw), 10))
    eirp_dbw = _either(eirp_dbw, np.round(stated_dbw + gain_dbi, 10))
    return eirp_dbw, np.maximum(found_dbw, ROLES["antenna_power"].low)


def _either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)


def unchecked_limits(ruling: sangle.Assessment, lacks_bandwidth: Mask) -> list[str]:
    """For each row, a list of the `UNCHECKED`. Only a beam that is too close needs its width."""
    flags = (
        ~np.isnan(ruling.max_eirp_dbw) & np.isnan(ruling.margin_db),
        lacks_bandwidth & ruling.too_close & (ruling.verdict != "below_threshold"),
        ~np.isnan(ruling.max_antenna_power_dbw) & np.isnan(ruling.antenna_margin_db),
    )
    return list(_LISTS[sum(flag.astype(int) << bit for bit, flag in enumerate(flags))])
