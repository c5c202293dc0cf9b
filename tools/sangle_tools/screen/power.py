"""Each row's e.i.r.p.: as stated, or else from its e.r.p., or else from its power, gain and loss."""

from collections.abc import Callable, Sequence

import numpy as np

from sangle_tools.screen.layout import Field
from sangle_tools.screen.roles import DIPOLE_DB, POWERS, ROLES, Floats, Mask
from sangle_tools.screen.values import Values
from sangle_tools.screen.words import VALUES, key_of
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.text.grid import cells_of

Remark = Callable[[int, str], None]

_DISAGREEMENT_DB = 3


def is_derived(fields: dict[str, Field]) -> bool:
    """Whether the e.i.r.p. is more than a column's number in another unit."""
    roles = {role.removeprefix("far_") for role in fields}
    return bool(roles & {"erp", "tx_power", "eirp_kind", "eirp_unit", "bandwidth"})


def indices(mask: Mask) -> list[int]:
    found: list[int] = np.flatnonzero(mask).tolist()
    return found


def eirp_dbw(
    values: dict[str, Values],
    fields: dict[str, Field],
    rows: Sequence[list[str]],
    *,
    fail: Remark,
    warn: Remark,
    is_national: bool,
) -> Floats:
    """NaN where no power is stated. A cell that cannot be read matters only if no better one can."""
    result, is_open = np.full(len(rows), np.nan), np.ones(len(rows), bool)
    for role in (role for role in POWERS if role in values):
        power = values[role]
        found, parts = power.array.copy(), [power]
        needs = [values["bandwidth"]] if fields[role].per_hz else []
        if per_hz := fields[role].per_hz:
            found += 10 * np.log10(values["bandwidth"].array * 1e9 / per_hz)
        if role == "tx_power":
            needs.append(values["gain"])
            parts += [values["loss"]] if "loss" in values else []
            found += values["gain"].array - (parts[-1].array if "loss" in values else 0)
        elif kind := fields.get(f"{role}_kind"):
            cells = cells_of(rows, *kind.columns)
            kinds = {cell: VALUES["power"].get(key_of(cell)) if key_of(cell) else role for cell in set(cells)}
            found += [0 if kinds[cell] == "eirp" else DIPOLE_DB for cell in cells]
            for i in (
                indices(is_open & ~np.isnan(found)) if None in kinds.values() and not is_national else ()
            ):
                if not kinds[cells[i]]:
                    warn(i, f"the kind of power, {quoted(cells[i])}, is not known, so it was taken as e.r.p.")
        elif role == "erp":
            found += DIPOLE_DB
        found = np.round(found, 10) if role != "eirp" or needs else found
        for part in (*parts, *needs):
            for i in [i for i in part.faults if is_open[i] and not power.is_blank(i)]:
                fail(i, part.cause(i))
                is_open[i] = False
        for part in needs:
            for i in indices(is_open & ~np.isnan(power.array) & np.isnan(part.array)):
                warn(i, f"no power is checked ({part.cause(i)})")
        for i in indices(is_open & ((found > ROLES["eirp"].high) | (found < ROLES["eirp"].low))):
            fail(i, f"{power.label}: it makes an e.i.r.p. of {found[i]:.1f} dBW")
        for i in indices(found > result + _DISAGREEMENT_DB):
            warn(
                i,
                f"the stated power, {result[i]:.1f} dBW, was used, "
                f"but {power.label} makes it {found[i]:.1f} dBW",
            )
        for i, warning in power.warnings.items():
            if is_open[i]:
                warn(i, warning)
        result[is_open] = found[is_open]
        is_open &= np.isnan(found)
    return result
