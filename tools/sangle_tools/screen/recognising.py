"""The roles that the header gives by itself, where one column's meaning may rest on the others."""

from dataclasses import replace

from sangle_tools.screen.companions import holds_units, says_kind_of_power
from sangle_tools.screen.draft import Draft
from sangle_tools.screen.headers import Meaning, density_in, meaning_of
from sangle_tools.screen.layout import Field
from sangle_tools.screen.roles import POWERS, ROLES, UNITS, near
from sangle_tools.screen.values import split_unit
from sangle_tools.screen.words import OTHER_THINGS, units_in

_PART_ORDER = ("degrees", "minutes", "seconds", "letter")
_ANTENNA, _GROUND = "the antenna's height above sea level", "the ground's height above sea level"
MOST_TRANSMITTER_DBW = 20  # of a link. More is a radiated power


def recognise(draft: Draft) -> dict[str, list[int]]:
    """Add the fields to the draft, and give the rival columns of each role that several could play."""
    header = _Header(draft)
    if draft.names and not draft.checked:
        header.take_names()
    for end in ("", "far_"):
        header.settle_position(end)
        header.settle_angles(end)
        header.settle_heights(end)
        header.settle_power(end)
    header.settle_frequency()
    return header.rivals


class _Header:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._fields = draft.fields
        self._vague: dict[str, Field] = {}
        self.rivals: dict[str, list[int]] = {}

    def _is_open(self, *roles: str) -> bool:
        return not (self._fields.keys() | self._draft.off) & {*roles}

    def take_names(self) -> None:
        draft = self._draft
        found: dict[str, list[tuple[int, Meaning]]] = {}
        for column in draft.unused():
            if meaning := draft.meanings[column]:
                role = meaning.role
                found.setdefault(f"far_{role}" if self._is_far(column, meaning) else role, []).append(
                    (column, meaning)
                )
        for role, candidates in found.items():
            columns = [column for column, _ in candidates]
            if not self._is_open(role) or not (role in ROLES or role.endswith("?")):
                is_second_height = near(role) in ("height", "ground", "mast") and role not in draft.off
                draft.explained.update(columns if role in draft.off or is_second_height else ())
                continue
            parts = [meaning.part for _, meaning in candidates]
            if role.endswith(("lat", "lon")) and len(set(parts)) == len(parts):
                if "degrees" in parts and ("minutes" in parts or "seconds" not in parts):
                    candidates.sort(key=lambda candidate: _PART_ORDER.index(candidate[1].part))
                    first = candidates[0][1]
                    self._fields[role] = Field(tuple(c for c, _ in candidates), letter=first.letter)
            elif near(role) == "loss":
                totals = [column for column in columns if "total" in draft.words(column)]
                self._fields[role] = Field(tuple(totals[:1] or columns))
                draft.explained.update(columns)
            elif near(role) != "position" or any(c.isdigit() for c in "".join(draft.cells(columns[0]))):
                (self._fields if role in ROLES else self._vague)[role] = Field(
                    (columns[0],), candidates[0][1].unit
                )
                if len(columns) > 1 and role != "name":
                    self.rivals[role] = columns

    def _is_far(self, column: int, meaning: Meaning) -> bool:
        """Without merged cells, nothing tells where the far end's heading stops."""
        draft, own = self._draft, meaning_of(self._draft.name(column))
        if not meaning.far or not own or own.far or draft.table.groups_are_merged:
            return meaning.far
        twins = sum(bool(other and other.role == meaning.role) for other in draft.meanings)
        if twins > 1 or meaning.role in ("lat", "lon", "position", "name") or "height" in meaning.role:
            return True
        if meaning.role in ("ground", "mast", "altitude?", "elevation?", "gain", "loss"):
            return True
        draft.warnings.append(
            f"Column {draft.label(column)} stands after the far end's heading, but was taken for the near "
            f"end's. If that is wrong, add {draft.flag('ignore', column)}."
        )
        return False

    def _ask_between(self, place: Field, options: dict[str, str]) -> None:
        draft = self._draft
        answers = [f"{draft.flag(role, *place.columns)} if it is {text}" for role, text in options.items()]
        draft.questions.append(
            f"Column {draft.label(place.columns[0])} is ambiguous. Add {', or '.join(answers)}."
        )
        draft.asked |= options.keys()

    def _settle(self, vague: str, role: str) -> None:
        self._fields[role] = self._vague.pop(vague)
        if vague in self.rivals:
            self.rivals[role] = self.rivals[vague]

    def settle_position(self, end: str) -> None:
        place = self._fields.pop(end + "position", None)
        if place and (place.chosen or self._is_open(end + "lat")):
            for axis in ("lat", "lon"):
                if end + axis in self._draft.flagged:
                    raise ValueError(f"--column {end}position gives the {ROLES[axis].title} a second time.")
                self._fields[end + axis] = replace(place, unit=None, pair=place.unit or "")
            self.rivals[end + "lat"] = self.rivals.pop(end + "position", [])
            if not self.rivals[end + "lat"]:
                del self.rivals[end + "lat"]

    def settle_angles(self, end: str) -> None:
        azimuth, elevation, flagged = end + "azimuth", end + "elevation", self._draft.flagged
        aimed = {"far_lat", "far_lon"} <= self._fields.keys()
        if self._is_open(azimuth) and end + "azimuth?" in self._vague:
            self._settle(end + "azimuth?", azimuth)
        elif self._is_open(azimuth) and end + "magnetic?" in self._vague and not aimed:
            self._settle(end + "magnetic?", azimuth)
        if down := self._fields.pop(end + "downtilt", None):
            given = down.chosen or down.assumed is not None
            if given and elevation in flagged:
                raise ValueError("The elevation angle is given twice: leave out elevation or downtilt.")
            if given or self._is_open(elevation):
                self._fields[elevation] = replace(down, downwards=True)
                self.rivals.pop(elevation, None)
                if others := self.rivals.get(end + "downtilt"):
                    self._ask_between(
                        down, {end + "downtilt": f"the whole tilt, and not column {others[1] + 1}"}
                    )

    def settle_frequency(self) -> None:
        if self._is_open("freq") and "lower freq?" in self._vague:
            self._settle("lower freq?", "freq")
        elif "upper_freq" not in self._draft.flagged and "lower freq?" in self._vague:
            # Beside a centre frequency, the two may be the edges of the channel or of the radio's range.
            self._draft.explained.update(self._vague["lower freq?"].columns)
            self._draft.explained.update(self._fields.pop("upper_freq", Field()).columns)

    def settle_heights(self, end: str) -> None:
        fields, vague, draft = self._fields, self._vague, self._draft
        height, ground, mast = end + "height", end + "ground", end + "mast"
        elevation, altitude, amsl = end + "elevation?", end + "altitude?", end + "height amsl?"
        heights = [end + role for role in ("antenna height?", "height?") if end + role in vague]
        if end and not {"far_lat", "far_lon"} <= fields.keys():
            return
        is_grounded = ground in fields or altitude in vague
        if end + "support?" in vague and is_grounded and not heights and self._is_open(mast, height):
            self._settle(end + "support?", mast)
            draft.warnings.append(
                f"Column {draft.label(fields[mast].columns[0])} is the height of the structure, and the "
                "antenna was taken to be at its top. If it is not, add --column mast=NAME."
            )

        under_mast = False
        known = {ground, mast} <= fields.keys() or height in fields
        may_be_ground = ground not in fields and (mast in fields or bool(heights))
        if amsl in vague and not known:
            if may_be_ground:
                self._ask_between(vague[amsl], {height: _ANTENNA, ground: _GROUND})
                return
            self._settle(amsl, height)
        elif altitude in vague and not known:
            under_mast = may_be_ground
            self._settle(altitude, ground if under_mast else height)
        if elevation in vague:
            if end or not self._is_open("elevation"):
                if self._is_open(ground) and height not in fields and (mast in fields or heights):
                    self._ask_between(vague[elevation], {ground: _GROUND})
            elif not self._is_open(ground):
                self._settle(elevation, "elevation")
            else:
                self._ask_between(vague[elevation], {"elevation": "the beam's angle", ground: _GROUND})
        if not heights or height in fields:
            return
        of_antenna = heights[0].endswith("antenna height?")
        if {ground, mast} <= fields.keys():
            # An antenna need not be at the top of its tower.
            is_sure = mast in draft.flagged or {"agl", "antenna"} <= draft.words(*fields[mast].columns)
            if of_antenna and not is_sure:
                self.rivals[mast] = [*fields[mast].columns, *vague[heights[0]].columns]
        elif ground in fields and (of_antenna or under_mast):
            self._settle(heights[0], mast)
        elif not of_antenna and not fields.keys() & {ground, mast}:
            self._settle(heights[0], height)
        else:
            other = {ground: _GROUND} if mast in fields else {mast: "its height above the ground"}
            self._ask_between(vague[heights[0]], {height: _ANTENNA, **other})

    def settle_power(self, end: str) -> None:
        fields, vague, draft = self._fields, self._vague, self._draft
        eirp, erp, tx_power, gain = (end + role for role in (*POWERS, "gain"))
        if eirp in draft.off:
            for role in {erp, tx_power} - draft.flagged:
                fields.pop(role, None)
            return
        if {erp, tx_power} & draft.flagged and not draft.checked:  # the user's choice counts first
            for role in {eirp, erp} - draft.flagged:
                draft.explained.update(fields.pop(role, Field()).columns)
        if self._is_open(eirp, erp) and (place := vague.get(end + "density?")):
            words, per_hz = draft.words(place.columns[0]), density_in(draft.name(place.columns[0]))[0] or 0
            if "bandwidth" in fields and per_hz > 0 and words & {"eirp", "erp"}:
                self._settle(end + "density?", eirp if "eirp" in words else erp)
        if self._is_open(eirp, erp, tx_power) and (place := vague.get(end + "power?")):
            column = place.columns[0]
            if any(says_kind_of_power(draft, other) for other in draft.unused()):
                self._settle(end + "power?", eirp)
            elif gain in fields and "radiated" not in draft.words(column) and not is_radiated(draft, column):
                self._settle(end + "power?", tx_power)
                draft.warnings.append(
                    f"Column {draft.label(column)} was taken for the transmitter's power, and the antenna's "
                    f"gain was added. To confirm that, add {draft.flag(tx_power, column)}."
                )
        if tx_power in fields.keys() - draft.flagged:
            place = fields[tx_power]
            if gain not in fields or is_radiated(draft, place.columns[0]):
                del fields[tx_power]
        if not end and not fields.keys() & {*POWERS} and not draft.checked:
            _warn_of_unused_power(draft)


def is_radiated(draft: Draft, column: int) -> bool | None:
    """Whether most of a column's powers are more than a transmitter gives. None if its unit is unknown."""
    unit = min(units_in(draft.name(column)) & UNITS["power"].keys(), default=draft.choices.units.get("power"))
    power_dbw = draft.numbers(column, "power", unit)
    return bool((power_dbw > MOST_TRANSMITTER_DBW).mean() > 0.5) if unit and power_dbw.size else None


def _warn_of_unused_power(draft: Draft) -> None:
    unused = draft.unused()
    for column in unused:
        words, cells, meaning = draft.words(column), draft.cells(column), draft.meanings[column]
        has_unit = (
            units_in(f"{draft.heading(column)} {draft.name(column)}") & UNITS["power"].keys()
            or any(split_unit(cell, "power")[1] not in (None, "W") for cell in cells[:20])
            or (column + 1 in unused and holds_units(draft, column + 1, "power"))
        )
        is_power = words & {"eirp", "erp", "power"} or (has_unit and not words & {*OTHER_THINGS, "level"})
        is_other = words & {"rx", "unit", "type"} or (meaning and meaning.far)
        if is_power and not is_other and any(cell.lstrip("+-−")[:1].isdigit() for cell in cells):
            hint = _hint(draft, column)
            draft.warnings.append(f"No power is checked: column {draft.label(column)} {hint}.")
            draft.explained.add(column)


def _hint(draft: Draft, column: int) -> str:
    """It must not offer the role eirp for a power that may well be something else."""
    words, radiated = draft.words(column), is_radiated(draft, column)
    if density_in(f"{draft.heading(column)} {draft.name(column)}")[0] is not None:
        return "is a density, and the rule needs the whole power. Give the role bandwidth to a column"
    if "erp" in words:
        return f"may not be the e.r.p. If it is, add {draft.flag('erp', column)}"
    if "eirp" in words:
        return f"may not be the e.i.r.p. If it is, add {draft.flag('eirp', column)}"
    if radiated and "radiated" not in words:
        return f"may be an e.r.p., whose role is erp. If it is the e.i.r.p., add {draft.flag('eirp', column)}"
    if radiated or "radiated" in words or (radiated is None and not words & {"tx", "output"}):
        return (
            "could be the e.i.r.p., the e.r.p. or the transmitter's power. "
            "Give it the role eirp, erp or tx_power with --column"
        )
    return (
        "looks like the transmitter's power, which needs the antenna's gain. If it is, add "
        f"{draft.flag('tx_power', column)} with --column gain=NAME or --assume gain_dbi=VALUE"
    )
