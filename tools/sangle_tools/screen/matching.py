"""Giving each role a column. What the header and the flags leave open is asked, with the flag to add."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sangle_tools.screen.choices import Choices, chosen_fields
from sangle_tools.screen.headers import Meaning, meanings_of
from sangle_tools.screen.layout import Field, Layout, column_name
from sangle_tools.screen.roles import ROLES, UNIT_FLAGS, UNITS
from sangle_tools.tables.names import fold, quoted

_PART_ORDER = ("degrees", "minutes", "seconds", "letter")
_ANTENNA, _GROUND = "the antenna's height above sea level", "the ground's height above sea level"


def find_layout(
    *, name: str, header: list[str] | None, width: int, groups: Sequence[str], choices: Choices
) -> Layout:
    """The layout of a table, or a ValueError with every question that stands in the way."""
    builder = _Builder(header, width, choices)
    if header:
        builder.take_header(meanings_of(header, groups))
    elif not choices.columns:
        raise ValueError(
            f"{name} has no header. Give the columns by position, as in\n"
            "  --column lat=1 --column azimuth=2 --column elevation=3 --column height_m=4 --column freq_ghz=5"
        )
    builder.settle_vague()
    builder.drop_unused()
    builder.check_complete()
    builder.settle_units()
    if builder.questions:
        seen = ", ".join(
            f"{i} {quoted(cell)}" for i, cell in enumerate((header or [])[:40], 1) if cell.strip()
        )
        lines = [f"{name} cannot be screened yet.", *(f"- {question}" for question in builder.questions)]
        raise ValueError("\n".join([*lines, f"Its columns are: {seen}."] if seen else lines))
    return Layout(header, builder.fields, builder.warnings)


class _Builder:
    def __init__(self, names: list[str] | None, width: int, choices: Choices) -> None:
        self._chosen = chosen_fields(choices, names, width)
        self.fields = {role: place for role, place in self._chosen.items() if place}
        self.questions: list[str] = []
        self.warnings: list[str] = []
        self._names = names
        self._units = choices.units
        self._vague: dict[str, Field] = {}
        self._rivals: dict[str, list[Field]] = {}
        self._off = self._chosen.keys() - self.fields.keys()
        self._asked: set[str] = set()  # roles that a question already covers

    def take_header(self, meanings: list[Meaning | None]) -> None:
        taken = {column for place in self.fields.values() for column in place.columns}
        found: dict[str, list[tuple[int, Meaning]]] = {}
        for column, meaning in enumerate(meanings):
            if meaning and column not in taken:
                found.setdefault(f"far_{meaning.role}" if meaning.far else meaning.role, []).append(
                    (column, meaning)
                )
        for role, candidates in found.items():
            if role in ("far_freq", "far_eirp"):
                names = " and ".join(column_name(self._names, column) for column, _ in candidates)
                self.warnings.append(f"Not screened, because it belongs to the far end: column {names}.")
            if role in self.fields or role in self._off or not (role in ROLES or role.endswith("?")):
                continue
            parts = [meaning.part for _, meaning in candidates]
            if role.endswith(("lat", "lon")) and len(set(parts)) == len(parts):
                if "degrees" in parts and ("minutes" in parts or "seconds" not in parts):
                    candidates.sort(key=lambda candidate: _PART_ORDER.index(candidate[1].part))
                    columns = tuple(column for column, _ in candidates)
                    self.fields[role] = Field(columns, letter=candidates[0][1].letter)
                continue
            places = [Field((column,), meaning.unit) for column, meaning in candidates]
            (self.fields if role in ROLES else self._vague)[role] = places[0]
            if len(places) > 1 and role != "name":
                self._rivals[role] = places

    def _flag(self, role: str, place: Field) -> str:
        """The flag that gives a column a role, fit to paste into any shell."""
        column = place.columns[0]
        name = self._names[column].strip() if self._names else ""
        twins = sum(fold(other) == fold(name) for other in self._names or ())
        if twins != 1 or not re.fullmatch(r"[^\W\d][\w ()\[\]./°-]*", name):
            return f"--column {role}={column + 1}"
        return f"--column {role}={name}" if re.fullmatch(r"\w+", name) else f'--column {role}="{name}"'

    def _ask_between(self, place: Field, options: dict[str, str]) -> None:
        answers = ", or ".join(f"{self._flag(role, place)} if it is {text}" for role, text in options.items())
        self.questions.append(
            f"Column {column_name(self._names, place.columns[0])} is ambiguous. Add {answers}."
        )
        self._asked |= options.keys()

    def _settle(self, vague: str, role: str) -> None:
        self.fields[role] = self._vague.pop(vague)
        if vague in self._rivals:
            self._rivals[role] = self._rivals[vague]

    def settle_vague(self) -> None:
        for end in ("", "far_"):
            self._settle_end(end)
        if "power?" in self._vague and "eirp" not in self.fields.keys() | self._off:
            place = self._vague["power?"]
            name = column_name(self._names, place.columns[0])
            self.warnings.append(
                f"No power is checked: column {name} may not be the e.i.r.p. "
                f"If it is, add {self._flag('eirp', place)}."
            )

    def _settle_end(self, end: str) -> None:
        height, ground, mast = end + "height", end + "ground", end + "mast"
        elevation, altitude, amsl = end + "elevation?", end + "altitude?", end + "height amsl?"
        heights = [end + vague for vague in ("antenna height?", "height?") if end + vague in self._vague]
        if end and not {"far_lat", "far_lon"} <= self.fields.keys():
            return

        under_mast = False
        known = {ground, mast} <= self.fields.keys() or height in self.fields
        may_be_ground = ground not in self.fields and (mast in self.fields or bool(heights))
        if amsl in self._vague and not known:
            if may_be_ground:
                self._ask_between(self._vague[amsl], {height: _ANTENNA, ground: _GROUND})
                return
            self._settle(amsl, height)
        elif altitude in self._vague and not known:
            under_mast = may_be_ground
            self._settle(altitude, ground if under_mast else height)
        if elevation in self._vague:
            has_ground = ground in self.fields or ground in self._off
            if end or "elevation" in self.fields.keys() | self._off:
                if not has_ground and height not in self.fields and (mast in self.fields or heights):
                    self._ask_between(self._vague[elevation], {ground: _GROUND})
            elif has_ground:
                self._settle(elevation, "elevation")
            else:
                options = {"elevation": "the beam's angle", ground: _GROUND}
                self._ask_between(self._vague[elevation], options)
        if not heights or height in self.fields:
            return
        of_antenna = heights[0].endswith("antenna height?")
        if {ground, mast} <= self.fields.keys():
            if of_antenna and mast not in self._chosen:  # an antenna need not be at the top of its tower
                self._rivals[mast] = [self.fields[mast], self._vague[heights[0]]]
        elif ground in self.fields and (of_antenna or under_mast):
            self._settle(heights[0], mast)
        elif not of_antenna and not self.fields.keys() & {ground, mast}:
            self._settle(heights[0], height)
        else:
            other = {ground: _GROUND} if mast in self.fields else {mast: "its height above the ground"}
            self._ask_between(self._vague[heights[0]], {height: _ANTENNA, **other})

    def drop_unused(self) -> None:
        """Keep one way of giving each height, the flags' first, and a far end only if it has a position."""
        flagged = self._chosen.keys() - self._off
        unused = []
        for end in ("", "far_"):
            height, parts = end + "height", {end + "ground", end + "mast"}
            if parts <= self.fields.keys() and parts & flagged and height not in flagged:
                unused.append(height)
            elif height in self.fields:
                unused += parts
        far = {role for role in self.fields if role.startswith("far_")}
        aimed = {"azimuth", "elevation"} <= self.fields.keys()
        if (
            not {"far_lat", "far_lon", "lon"} <= self.fields.keys()
            and (not far or aimed)
            and not far & flagged
        ):
            unused += [*far, "lon"]
        for role in unused:
            self.fields.pop(role, None)
        for role, places in self._rivals.items():
            if role in self.fields:
                flags = " or ".join(self._flag(role, place) for place in places)
                self.questions.append(f"Several columns could be the {ROLES[role].title}. Add {flags}.")

    def check_complete(self) -> None:
        have = self.fields.keys() | self._asked
        needed = ["lat", "freq"]
        for end in ("", "far_"):
            if end + "height" not in have and {end + "ground", end + "mast"} & have:
                needed += [end + "ground", end + "mast"]
            elif not end or (have & {"far_lat", "far_lon"} and "elevation" not in have):
                needed.append(end + "height")
        needed += ["lon", "far_lat", "far_lon"] if have & {"far_lat", "far_lon"} else ["azimuth", "elevation"]
        for role in (role for role in ROLES if role in needed and role not in have):
            self.questions.append(f"No column gives the {ROLES[role].title}. Add {self._ways_to_give(role)}.")

    def _ways_to_give(self, role: str) -> str:
        ways = f"--column {role}=NAME (or a position)"
        if role.endswith("height"):
            return f"{ways}, or --column {role[:-6]}ground=NAME --column {role[:-6]}mast=NAME"
        if role.endswith("mast") and self.fields.get(role[:-4] + "ground", Field()).columns:
            flag = self._flag(role[:-4] + "height", self.fields[role[:-4] + "ground"])
            return f"{ways}, or {flag} if that column includes the mast"
        if role == "azimuth":
            return f"{ways}, or the far end with --column far_lat=NAME --column far_lon=NAME"
        example = {"freq": "freq_ghz=6", "elevation": "elevation=0"}.get(role)
        return f"{ways}, or one value for every row, as in --assume {example}" if example else ways

    def settle_units(self) -> None:
        for kind, flag in UNIT_FLAGS.items():
            given = self._units.get(kind)
            of_kind = {role: place for role, place in self.fields.items() if ROLES[role].kind == kind}
            bare = {role: place for role, place in of_kind.items() if place.unit is None}
            if given and of_kind and not bare and all(place.unit != given for place in of_kind.values()):
                role, place = next(iter(of_kind.items()))
                advice = f", or add {self._flag(f'{role}_{given.lower()}', place)}" if place.columns else ""
                self.questions.append(
                    f"The {ROLES[role].title} is stated in {place.unit}. Leave out {flag} {given}{advice}."
                )
            elif given:
                self.fields |= {role: replace(place, unit=given) for role, place in bare.items()}
            elif bare:
                layout = Layout(self._names, self.fields, [])
                flags = " or ".join(f"{flag} {unit}" for unit in list(UNITS[kind])[:3] if unit != "km")
                self.questions.append(
                    f"No unit is stated for {' or '.join(map(layout.label, bare))}. Add {flags}."
                )
