"""The power: an e.i.r.p., an e.r.p., or a transmitter's with the antenna's gain and the losses between."""

import re

import numpy as np

from sangle_tools.screen.columns.frequency import BANDWIDTH
from sangle_tools.screen.columns.header import End, shows
from sangle_tools.screen.columns.units import holds_units
from sangle_tools.screen.columns.values import split_unit
from sangle_tools.screen.columns.words import (
    OTHER_THINGS,
    VALUES,
    has,
    is_nameless,
    key_of,
    units_in,
    unknown_words,
)
from sangle_tools.screen.layouts.layout import IN_BAND_DEG, NEAR_ORBIT_DEG, Field
from sangle_tools.screen.layouts.roles import MOST_TRANSMITTER_DBW, POWERS, ROLES, UNITS, parse_role
from sangle_tools.tables.columns import vocabulary
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column

_MOST_RECEIVED_DBW, _LEAST_TRANSMITTER_DBW = -55, -30
_USUAL_LOSS_DB, _MOST_LOSS_DB = 6, 30  # more is a loss of the path
_MOST_BOOST_DB = 15  # more is a margin or a discrimination
_UNITS = list(UNITS["power"])
_PER = re.compile(r"(?i)(?:/|(?<![a-z])(?:per|pro|par|por|na))[ _]*([0-9]*[.,]?[0-9]+)?[ _]*([kmg]?hz)")


def _per_hz(column: Column) -> float | None:
    """The width of a density such as dBW/4kHz, or NaN if it is unsaid. None for a whole power."""
    if per := _PER.search(column.name) or _PER.search(column.heading):
        return float((per[1] or "1").replace(",", ".")) * vocabulary.UNITS[per[2].lower()].size or np.nan
    has_width = column.units & UNITS["frequency"].keys() and not re.search(r"\d", column.name)
    return np.nan if has_width or "density" in column.words else None


def median_dbw(column: Column, unit: str | None = None) -> float:
    """NaN if its unit is unknown."""
    unit = min(units_in(column) & {*_UNITS}, default=unit)
    with np.errstate(all="ignore"):
        return (
            float(UNITS["power"][unit](np.array(np.median(column.values))))
            if unit and column.values.size
            else np.nan
        )


def _is_received(column: Column) -> bool:
    is_named = has(column, "rx") and not has(column, "tx eirp erp")
    return is_named or -np.inf < median_dbw(column) < _MOST_RECEIVED_DBW


def _is_transmitters(column: Column) -> bool:
    is_named = has(column, "power") or (bool(column.units) and not unknown_words(column))
    return is_named and not _is_received(column) and not median_dbw(column) > MOST_TRANSMITTER_DBW


def _names(needed: str, also: str) -> list[str]:
    """Under automatic power control, the limit holds for the most that it may give."""
    return [f"{needed} atpc max [{also}]", f"{needed} [{also}]", f"{needed} max [{also}]"]


def _radiated(key: str) -> list[list[Role]]:
    also, title = "power antenna radiated output total carrier", ROLES[key].title
    units = [*_UNITS, *UNITS["frequency"]]
    density = Role(
        key, title, [f"{key} [{also} max density]"], units, lambda column: (_per_hz(column) or 0) > 0
    )
    return [[Role(key, title, _names(key, also), _UNITS)], [density, BANDWIDTH]]


TX_POWER = Role(
    "tx_power",
    "transmitter's power",
    [*_names("power|output|tx", "power output level antenna licensed"), "atpc max", "boost output [power]"],
    _UNITS,
    _is_transmitters,
)
GAIN = Role(
    "gain", "antenna's gain", ["gain antenna [max]", "gain [max]", "dbi|dbd [antenna]"], ["dBi", "dBd", "dB"]
)
_LOSS = Role(
    "loss",
    "loss",
    ["loss|attenuation|attenuator [loss attenuation feeder antenna total misc both system]"],
    ["dB"],
    lambda c: not (c.holds_only_words or (c.values.size and np.median(abs(c.values)) > _MOST_LOSS_DB)),
)
_ANY_POWER = Role("eirp", "e.i.r.p.", ["power [max radiated]"], _UNITS)  # if another column says which it is
_RECIPES = {"eirp": _radiated("eirp"), "erp": _radiated("erp"), "tx_power": [[TX_POWER, GAIN]]}


def find(end: End) -> None:
    """Each power that the row has, since a lesser one stands in where a better one is empty."""
    fields = end.fields
    if "eirp" in end.stated:
        _correct_stated_eirp(end)
    kinds = [column for column in end.spare if _says_kind(column)]
    first = next((role for role in POWERS if role in fields), "eirp")
    for role in POWERS[POWERS.index(first) :]:
        if role == "tx_power" and kinds and not fields.keys() & {*POWERS}:
            end.find([_ANY_POWER], asks=False)
        if role in fields or "eirp" not in end.off:
            end.find(*_RECIPES[role], asks=False)
    for role in fields.keys() & {"eirp", "erp"} if kinds else ():
        if f"{role}_kind" not in end.off:
            fields.setdefault(f"{role}_kind", Field((kinds[0],)))
    if "tx_power" not in fields or ("gain" not in fields and fields.keys() & {"eirp", "erp"}):
        end.drop("tx_power", "gain", "loss")
    else:
        end.need("gain", ", or one value for every row, as in --assume gain_dbi=VALUE")
        find_losses(end)
    for role in POWERS:
        if (column := end.column(role)) and (per_hz := _per_hz(column)) is not None:
            _take_density(end, role, per_hz)


def find_losses(end: End) -> None:
    losses = [c for c in _LOSS.candidates(end.spare) if has(c, "feeder") or not unknown_words(c)]
    if any(column.end is not None for column in losses):  # then one of neither end is the whole link's
        losses = [column for column in losses if column.end is not None or not has(column, "total")]
    totals = [column for column in losses if has(column, "total")]
    if losses and "loss" not in end.fields.keys() | end.off:
        end.fields["loss"] = Field(tuple(totals[:1] or sorted(losses, key=lambda column: column.index)))


def _take_density(end: End, role: str, per_hz: float) -> None:
    end.change(role, per_hz=per_hz)
    subject = f"The {ROLES[role].title} in {end.fields[role].label} is a density"
    if np.isnan(per_hz):
        end.ask(f"{subject}, but not in how wide a band. Name it as in 'EIRP (dBW/MHz)'.")
    elif not end.find([BANDWIDTH]) and "bandwidth" not in end.header.near.fields:
        end.ask(f"{subject}. Add --column bandwidth=NAME or --assume bandwidth_mhz=VALUE.")


def _says_kind(column: Column) -> bool:
    """Whether a column says of each row's power if it is e.i.r.p. or e.r.p."""
    keys = [key_of(cell) for cell in set(column.filled) if cell != "-"]
    least = 1 if column.words & {"power", "eirp", "erp"} else 3
    known = sum(key in VALUES["power"] and len(key) >= least for key in keys)
    return known > 0 and 3 * known >= 2 * len(keys)


def _correct_stated_eirp(end: End) -> None:
    """A column given as the e.i.r.p. whose name, neighbours or layout say that it is another power."""
    column, layout = end.column("eirp"), end.header.choices.layout
    if not column or has(column, "eirp"):
        return
    listed = layout.columns.items() if layout else ()
    if has(column, "erp") or any(
        parse_role(key, "")[1] == "erp" and str(column.index + 1) in at for key, at in listed
    ):
        end.fields["erp"] = end.fields.pop("eirp")
        wording = "Column {column} is e.r.p., so 2.15 dB was added. To confirm that, give it as {confirm}."
        end.doubt(column, wording, reach_deg=0, confirm=end.flag("erp", column))
        return
    level_dbw = median_dbw(column, end.fields["eirp"].unit or end.header.choices.units.get("power"))
    has_gain = any(has(other, "gain dbi dbd") for other in end.header.columns)
    is_named = has(column, "power") and has(column, "tx output") and not level_dbw > MOST_TRANSMITTER_DBW
    wording = (
        "Column {column} looks like the transmitter's power, which lacks the antenna's gain. If so, give "
        "it as {flag}."
    )
    if is_named and has_gain:
        end.ask(wording.format(column=column.label, flag=end.flag("tx_power", column)))
    elif is_named or (has_gain and level_dbw <= MOST_TRANSMITTER_DBW):
        end.doubt(column, wording, flag=end.flag("tx_power", column))


def doubt(end: End) -> None:
    used = next((role for role in POWERS if role in end.fields), None)
    if used and not end.fields[used].per_hz:
        end.doubt_words(used, "min", reach_deg=IN_BAND_DEG)
    spare = end.spare if used or end.index else end.header.spare
    for column in (column for column in spare if _is_power(end, column)) if "eirp" not in end.off else ():
        if used:
            _doubt_higher(end, column, used)
        else:
            end.doubt(column, "No power is checked: column {column} {hint}.", hint=_hint(end, column))
    if used == "tx_power":
        _doubt_budget(end)
    if used and (own := end.column(used)):
        _doubt_too_low(end, own, used)


def _doubt_too_low(end: End, own: Column, used: str) -> None:
    for column in (column for column in end.spare if units_in(column) == {"dB"} and column.values.any()):
        # A bare range of automatic power control lies under the stated power, unless that is the least.
        is_above = has(own, "nominal min") or column.words - {"atpc", "db", "range", "min", "down", "max"}
        if (has(column, "boost") and not has(column, "gain")) or (has(column, "atpc") and is_above):
            end.doubt_unused(column, "may raise the power. If so, add the two up")
    for column in end.spare if has(own, "per") else ():
        if (
            column.words & own.words & {"carrier", "channel"}
            and not column.units
            and (column.values > 1).any()
        ):
            end.doubt_unused(column, "may count the carriers whose powers add up")
    for gain in GAIN.candidates(end.spare)[:1] if used == "eirp" and used not in end.stated else ():
        fed_dbw = end.values(used) - gain.numbers
        if shows(fed_dbw < _LEAST_TRANSMITTER_DBW, fed_dbw):
            wording = "Column {column} is too low to include the antenna's gain. If it does not, use {flags}."
            end.doubt(own, wording, end.flag("tx_power", own))


def _is_power(end: End, column: Column) -> bool:
    has_unit = (
        units_in(column) & {*_UNITS}
        or any(split_unit(cell, "power")[1] not in (None, "W") for cell in column.filled[:20])
        or any(holds_units(unit, "power") for unit in end.spare if unit.index == column.index + 1)
    )
    is_sent = has(column, "eirp erp") or {"tx", "power"} <= column.all_words
    others = {"limit", "range", "step", "tolerance"} if is_sent else OTHER_THINGS
    is_other = column.words & {*others, "unit", "type", "dbi"} or _is_received(column)
    is_named = has(column, "eirp erp") or (has(column, "power") and column.units != {"dB"})
    return (
        bool(has_unit or is_named)
        and not is_other
        and any(cell.lstrip("+-−")[:1].isdigit() for cell in column.filled)
    )


def _doubt_higher(end: End, column: Column, used: str) -> None:
    if _per_hz(column) is not None:
        return
    is_radiated = has(column, "eirp erp radiated") or median_dbw(column) > MOST_TRANSMITTER_DBW
    role = "erp" if has(column, "erp") and not has(column, "eirp") else "eirp" if is_radiated else "tx_power"
    what = f"holds more power than {end.fields[used].label}"
    if role == "tx_power":
        own = end.fields.get("tx_power") or next(iter(TX_POWER.candidates(end.spare)), None)
        if own is not None and not (end.values(role, column) > end.values(role, own) + 0.05).any():
            return
        if "gain" not in end.fields:
            if own is not None:
                end.doubt_unused(
                    column, "holds more power than the transmitter's usual one, so the e.i.r.p. may rise"
                )
            return
    unit = None if column.units else end.fields.get(role, end.fields[used]).unit
    end.doubt_unused(column, f"{what}, and may be the power to check", end.flag(role, column, unit=unit))


def _doubt_budget(end: End) -> None:
    """A loss that may not all lie before the antenna, and a second gain."""
    losses = end.fields["loss"].columns if "loss" in end.fields else ()
    sure = [column for column in losses if _is_before_antenna(column, is_two_ended=end.header.is_two_ended)]
    if len(sure) < len(losses) and "loss" not in end.stated:
        end.doubt(
            next(column for column in losses if column not in sure),
            "Column {column} was subtracted whole, but may not all lie before the antenna. If it does, add "
            "{confirm}. To leave it out, add {flags}.",
            end.flag("loss", *sure),
            confirm=end.flag("loss", *losses),
        )
    gains = end.fields["gain"].columns
    for column in end.spare_numbers():
        if has(column, "loss attenuation"):
            if has(column, "feeder") and "loss" not in end.stated | end.off and column.values.any():
                end.doubt_unused(
                    column,
                    "may be a loss before the antenna, if it is given in dB for the whole feeder",
                    reach_deg=NEAR_ORBIT_DEG,
                )
            elif _LOSS.fit(column):
                end.header.notes.append(f"Column {column.label} was not taken for a loss before the antenna.")
        elif units_in(column) & {"dBi", "dBd"}:
            end.doubt_unused(column, "may be the gain that forms the beam", end.flag("gain", column))
        elif gains and units_in(column) == {"dB"}:
            is_unknown = is_nameless(column) and np.median(abs(column.values)) <= _MOST_BOOST_DB
            if has(column, "gain boost") or is_unknown:
                end.doubt_unused(column, "may be a further gain", end.flag("gain", *gains, column))


def _is_before_antenna(column: Column, *, is_two_ended: bool) -> bool:
    if len(column.marks) > 1 or has(column, "both"):
        return False
    if column.end is not None or has(column, "tx"):
        return True
    if has(column, "total") and is_two_ended:
        return False
    is_usual = not has(column, "attenuation misc") and not (abs(column.values) > _USUAL_LOSS_DB).any()
    return is_usual or has(column, "feeder attenuator")


def _hint(end: End, column: Column) -> str:
    """It must not offer the role eirp for a power that may well be something else."""
    level_dbw = median_dbw(column, end.header.choices.units.get("power"))
    if _per_hz(column) is not None:
        return "is a density, and the rule needs the whole power. Give the role bandwidth to a column"
    for role in ("erp", "eirp"):
        if has(column, role):
            return f"may not be this beam's {ROLES[role].title} If it is, add {end.flag(role, column)}"
    if level_dbw > MOST_TRANSMITTER_DBW and not has(column, "radiated"):
        return f"may be an e.r.p., whose role is erp. If it is the e.i.r.p., add {end.flag('eirp', column)}"
    if has(column, "radiated") or (np.isnan(level_dbw) and not has(column, "tx output")):
        return "could be the e.i.r.p., the e.r.p. or the transmitter's power. Give it its role with --column"
    return (
        "looks like the transmitter's power, which needs the antenna's gain. If it is, add "
        f"{end.flag('tx_power', column)} with --column gain=NAME or --assume gain_dbi=VALUE"
    )
