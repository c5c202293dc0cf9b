"""Every word and unit in the name of a used column is applied, known to be harmless, or asked about."""

import math
import re
from dataclasses import replace

from sangle_tools.screen import headers
from sangle_tools.screen.choices import POSITIONS
from sangle_tools.screen.draft import Draft
from sangle_tools.screen.layout import Field
from sangle_tools.screen.recognising import is_radiated
from sangle_tools.screen.roles import ROLES, UNITS, near, parse_role
from sangle_tools.screen.words import ENDS, FILLER, HARMLESS, KNOWN, UNIT_WORDS, tokens, units_in, word_set
from sangle_tools.tables.cells.names import fold, quoted

_HEIGHT = "height altitude elevation level"
_ALSO = {
    "height": f"{_HEIGHT} amsl",
    "ground": _HEIGHT,
    "mast": "height support",
    "horizon": _HEIGHT,
    "azimuth": "magnetic",
    "elevation": "down up",
    "freq": "min band",
    "upper_freq": "band",
    "eirp": "density",
    "erp": "density",
    "tx_power": "density",
    "lat": " ".join(["lat", *headers.PARTS, *headers.LETTERS["lat"]]),
    "lon": " ".join(["lon s", *headers.PARTS, *headers.LETTERS["lon"]]),
}
_ALLOWED = {
    role: word_set(_ALSO.get(role, "")).union(*(words for key, _, words in headers.NAMES if key == role))
    for role in ROLES
}


def account_for_names(draft: Draft) -> None:
    unknown: list[str] = []
    for role, place in list(draft.fields.items()):
        if ROLES[role].kind == "text" or not place.columns:
            continue
        name = _Name(draft, role)
        name.apply()
        if place.chosen and not place.idle and not draft.checked and (words := name.left_over()):
            unknown.append(
                f"{', '.join(map(quoted, words))} in column {draft.label(place.columns[0])}, "
                f"read as the {_plainly(role, draft.fields.get(role, place))}"
            )
    if unknown:
        draft.warnings.append(
            f"Check that these words change nothing, because they were not applied: {'; '.join(unknown)}."
        )
    _settle_magnetic(draft)
    if not any(place.per_hz for place in draft.fields.values()):
        draft.explained.update(draft.fields.pop("bandwidth", Field()).columns)


def _plainly(role: str, place: Field) -> str:
    sense = {"azimuth": " from true north", "elevation": " downwards" if place.downwards else " upwards"}
    return ROLES[role].title + sense.get(near(role), "")


def _settle_magnetic(draft: Draft) -> None:
    fields = draft.fields
    azimuths = [role for role in ("azimuth", "far_azimuth") if role in fields]
    if "declination" in draft.flagged and not any(fields[role].magnetic for role in azimuths):
        fields |= {role: replace(fields[role], magnetic=True) for role in azimuths}
    magnetic = [fields[role] for role in azimuths if fields[role].magnetic]
    if magnetic and "declination" not in fields:
        draft.questions.append(
            f"No column gives the azimuth from true north: column {draft.label(magnetic[0].columns[0])} is "
            "magnetic. Give the declination, positive to the east, with --column declination=NAME or "
            "--assume declination=DEGREES."
        )
    elif not magnetic and (place := fields.pop("declination", None)):
        columns = fields["azimuth"].columns if "azimuth" in fields else ()
        draft.explained.update(place.columns)
        if columns and place.columns and "true" not in draft.words(columns[0]) and "far_lat" not in fields:
            draft.doubt(
                place.columns[0],
                f"gives a declination, but column {draft.label(columns[0])} was taken as true. If that is "
                f"magnetic, add {draft.flag('declination', *place.columns)}.",
            )


class _Name:
    """The name of a field's first column, with the heading over it."""

    def __init__(self, draft: Draft, role: str) -> None:
        self._draft, self._role, self._kind = draft, role, ROLES[role].kind
        self._column = draft.fields[role].columns[0]
        self._own, self._heading = draft.name(self._column), draft.heading(self._column)
        self._label = draft.label(self._column)
        self._words = {*tokens(self._own), *tokens(self._heading)}
        self._unit_is_given = draft.fields[role].chosen and draft.fields[role].unit is not None

    @property
    def _place(self) -> Field:
        return self._draft.fields[self._role]

    def _set(self, **changes: object) -> None:
        self._draft.fields[self._role] = replace(self._place, **changes)  # type: ignore[arg-type]

    def _ask(self, text: str) -> None:
        if not self._place.idle:
            self._draft.questions.append(f"Column {self._label} {text}.")

    def _flag(self, role: str) -> str:
        return self._draft.flag(role, *self._place.columns)

    def apply(self) -> None:
        if self._kind == "coordinate":
            self._coordinate()
        else:
            if self._kind == "power":
                self._density()
            self._unit()
        if self._kind in ("angle", "coordinate"):
            self._grad()
        if near(self._role) == "azimuth" and "magnetic" in self._words:
            self._set(magnetic=True)
        elif near(self._role) == "elevation":
            self._direction()
        elif near(self._role) == "eirp":
            self._radiated()

    def left_over(self) -> list[str]:
        """The words that nothing applied. A lone unknown word is the user's own for the role."""
        words = [word for word in tokens(self._own) if word not in {*UNIT_WORDS, *FILLER, *ENDS}]
        allowed = _ALLOWED[near(self._role)] | HARMLESS
        if self._draft.fields.get(self._role, Field()).pair is not None:
            allowed |= {"lat", "lon"}
        if headers.says_upwards(self._own):
            allowed |= word_set("positive negative pos neg is")
        rest = [word for word in dict.fromkeys(words) if word not in allowed]
        is_lone = len([word for word in words if word not in {*HARMLESS, "magnetic", "down"}]) == 1
        is_lone = is_lone and not any(
            0 < len(stem) - 3 < len(word) - 4 and stem in word for word in rest for stem in KNOWN
        )
        is_bracketed = bool(rest and re.search(rf"[(\[][^)\]]*{re.escape(rest[0][:3])}", self._own.lower()))
        return [] if is_lone and not is_bracketed and not KNOWN & {*rest} else rest

    def _unit(self) -> None:
        known = UNITS[self._kind].keys()
        units = units_in(self._own) or units_in(self._heading) & known
        units -= {"dB"} if len(units) > 1 else set()
        if self._unit_is_given:
            is_grad = bool({"grad", "gr"} & set(fold(self._own).split()))
            if units and self._place.unit not in units and not (self._draft.checked or is_grad):
                self._draft.warnings.append(
                    f"Column {self._label} was read in {self._place.unit}, as given, "
                    "though its name says otherwise."
                )
        elif "percent" in units and near(self._role) == "elevation":
            role = self._role.replace("elevation", "downtilt") if self._place.downwards else self._role
            self._ask(
                "is in per cent, not in degrees. If that is the rise in 100 of the horizontal distance, add "
                + self._flag(f"{role}_percent")
            )
        elif len(units) == 1 and units <= known - {"percent"}:
            self._set(unit=units.pop())
        elif units:
            self._ask(
                f"names a unit that the {ROLES[self._role].title} cannot have. "
                f"Convert it to {' or '.join(list(known)[:3])}, and rename it"
            )

    def _grad(self) -> None:
        """A Grad is a degree in German, and a gon in most other languages."""
        if self._unit_is_given or not {"grad", "gr"} & set(fold(self._own).split()):
            return
        is_split = len(self._place.columns) > 1
        if self._draft.language in ("de", "nl") or "Grad" in self._own or is_split:
            self._set(unit="deg")
        else:
            self._ask(
                f"may be in degrees or in gons. Add {self._flag(self._role + '_deg')} if a circle has 360, "
                f"or {self._flag(self._role + '_gon')} if it has 400"
            )

    def _coordinate(self) -> None:
        axis, place = near(self._role), self._place
        notation, self._own = headers.notation_in(self._own)
        notation = notation or headers.notation_in(self._heading)[0]
        words = set(tokens(self._own))
        units = {UNIT_WORDS[word] for word in words - headers.PARTS.keys() - {"w"} if word in UNIT_WORDS}
        if len(place.columns) == 1 and not self._unit_is_given:
            if notation or (len(units) == 1 and units <= UNITS["coordinate"].keys()):
                self._set(unit=notation or units.pop())
            elif units:
                self._ask(f"names a unit that the {ROLES[self._role].title} cannot have")
        letters = {headers.LETTERS[axis][word] for word in words & headers.LETTERS[axis].keys()}
        is_sexagesimal = {"d", "m", "s"} <= words or {"min", "s"} <= words
        if place.chosen and len(letters) == 1 and not is_sexagesimal and place.pair is None:
            self._set(letter=letters.pop())
        if is_sexagesimal or (self._draft.language == "cs" and "s" in words):
            self._set(letter="")
        elif "o" in words and axis == "lon" and self._draft.language in ("de", "nl"):
            self._set(letter="E")

    def _direction(self) -> None:
        title = f"{self._heading} {self._own}"
        if "down" not in self._words or self._place.downwards or headers.says_upwards(title):
            return
        if "up" in self._words or re.search(r"(?i)neg|minus", title):
            self._draft.warnings.append(
                f"Column {self._label} speaks of up and down, and was read as positive upwards. If it is "
                f"positive downwards, add {self._flag(self._role.replace('elevation', 'downtilt'))}."
            )
        else:
            self._set(downwards=True)

    def _density(self) -> None:
        per_hz, self._own = headers.density_in(self._own)
        per_hz = per_hz or headers.density_in(self._heading)[0]
        if per_hz is None:
            return
        self._set(per_hz=per_hz)
        if math.isnan(per_hz):
            self._own = re.sub("(?i)[kmg]?hz", "", self._own)
            self._ask("is a density of power, but not in how wide a band. Name it as in 'EIRP (dBW/MHz)'")
        elif "bandwidth" not in self._draft.fields:
            self._ask(
                "is a density, and the rule needs the whole power. Add --column bandwidth=NAME or "
                "--assume bandwidth_mhz=VALUE"
            )

    def _radiated(self) -> None:
        """A column given as the e.i.r.p. whose name, neighbours or layout say that it is another power."""
        draft, end = self._draft, self._role.removesuffix("eirp")
        if "eirp" in self._words:
            return
        if "erp" in self._words or self._is_layouts_erp():
            draft.fields[end + "erp"] = draft.fields.pop(self._role)
            self._role = end + "erp"
            draft.warnings.append(
                f"Column {self._label} is e.r.p., so 2.15 dB was added to make the e.i.r.p. "
                f"To confirm that, give it as {self._flag(self._role)}."
            )
            return
        has_gain = any(
            units_in(name) & {"dBi", "dBd"} or "gain" in tokens(name) for name in draft.names or ()
        )
        radiated = is_radiated(draft, self._column)
        named = "power" in self._words and bool(self._words & {"tx", "output"})
        if self._place.chosen and not radiated and (named or (has_gain and radiated is False)):
            text = (
                f"Column {self._label} looks like the transmitter's power, which is less than the "
                f"e.i.r.p. by the antenna's gain. If so, add {self._flag(end + 'tx_power')} instead."
            )
            (draft.questions if named and has_gain else draft.warnings).append(text)

    def _is_layouts_erp(self) -> bool:
        layout = self._draft.choices.layout
        return any(
            parse_role(key, "")[0] == "erp" and POSITIONS.fullmatch(value) and value == str(self._column + 1)
            for key, values in (layout.columns.items() if layout else ())
            for value in values
        )
