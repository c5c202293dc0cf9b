"""Each row's e.i.r.p.: as stated, or else from its e.r.p., or else from its power, gain and loss."""

from collections.abc import Callable, Sequence

import numpy as np

from sangle_tools.screen.columns.values import Values
from sangle_tools.screen.columns.words import VALUES, key_of
from sangle_tools.screen.layouts.layout import Fields, Layout
from sangle_tools.screen.layouts.roles import DIPOLE_DB, POWERS, ROLES, Floats, Mask
from sangle_tools.support.notes import Note, doubt, fault
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.text.grid import cells_of

Remark = Callable[[int, Note], None]

_DISAGREEMENT_DB = 3


def is_derived(layout: Layout) -> bool:
    """Whether the e.i.r.p. is more than a column's number in another unit."""
    roles = {role for _, role, _ in layout.fields()}
    return bool(roles & {"erp", "tx_power", "eirp_kind", "eirp_unit", "bandwidth"})


def indices(mask: Mask) -> list[int]:
    found: list[int] = np.flatnonzero(mask).tolist()
    return found


def eirp_dbw(
    values: dict[str, Values],
    fields: Fields,
    rows: Sequence[list[str]],
    *,
    fail: Remark,
    warn: Remark,
    is_national: bool,
) -> Floats:
    """NaN where no power is stated. A cell that cannot be read matters only if no better one can."""
    result, is_open = np.full(len(rows), np.nan), np.ones(len(rows), bool)
    for role in (role for role in POWERS if role in values and (role != "tx_power" or "gain" in values)):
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
            cells = cells_of(rows, *kind.indices)
            kinds = {cell: VALUES["power"].get(key_of(cell)) if key_of(cell) else role for cell in set(cells)}
            found += [0 if kinds[cell] == "eirp" else DIPOLE_DB for cell in cells]
            for i in (
                indices(is_open & ~np.isnan(found)) if None in kinds.values() and not is_national else ()
            ):
                if not kinds[cells[i]]:
                    warn(
                        i,
                        doubt(
                            "the kind of power, {kind}, is not known, so it was taken as e.r.p.",
                            kind=quoted(cells[i]),
                        ),
                    )
        elif role == "erp":
            found += DIPOLE_DB
        found = np.round(found, 10) if role != "eirp" or needs else found
        for part in (*parts, *needs):
            for i in [i for i in part.faults if is_open[i] and not power.is_blank(i)]:
                fail(i, part.cause(i))
                is_open[i] = False
        for part in needs:
            for i in indices(is_open & ~np.isnan(power.array) & np.isnan(part.array)):
                warn(i, doubt("no power is checked ({cause})", about=part.label, cause=part.cause(i)))
        for i in indices(is_open & ((found > ROLES["eirp"].high) | (found < ROLES["eirp"].low))):
            fail(
                i, fault("{column}: it makes an e.i.r.p. of {dbw:.1f} dBW", column=power.label, dbw=found[i])
            )
        for i in indices(found > result + _DISAGREEMENT_DB):
            wording = "the stated power, {used:.1f} dBW, was used, but {column} makes it {found:.1f} dBW"
            warn(i, doubt(wording, used=result[i], column=power.label, found=found[i]))
        for part in (power, *needs):
            for i in [i for i in part.warnings if is_open[i] and not np.isnan(found[i])]:
                warn(i, part.warnings[i])
        result[is_open] = found[is_open]
        is_open &= np.isnan(found)
    return result
