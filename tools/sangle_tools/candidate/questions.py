"""A case as a question to a program, and the form in which that program takes it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.harness.links import ordinary_links

Origin = Literal["exported", "link", "other"]

# The sizes of units, in GHz, degrees or metres.
_FREQUENCY = {"ghz": 1.0, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9}
_ANGLE = {"deg": 1.0, "rad": 180 / math.pi}
_LENGTH = {"m": 1.0, "km": 1000.0, "ft": 0.3048}
UNIT_SIZES: dict[str, Mapping[str, float]] = {
    "freq": _FREQUENCY,
    "b": _ANGLE,  # the angle to keep, which the listing's subroutine takes in place of the frequency
    "latitude": _ANGLE,  # signed, and in one number
    "lat": {"d": 1.0, "m": 1.0, "s": 1.0},  # the three numbers of the 1992 prompt
    "azimuth": _ANGLE,  # from true north
    "a0": _ANGLE,  # from the equator's side
    "elevation": _ANGLE,
    "height": _LENGTH,
    "horizon": _LENGTH,
}
_1992_NAMES = {"f": "freq", "e0": "elevation", "h0": "height", "h1": "horizon"}
_ONE_OR_OTHER = {
    "latitude": "lat",
    "lat": "latitude",
    "azimuth": "a0",
    "a0": "azimuth",
    "b": "freq",
    "freq": "b",
}


class Question(NamedTuple):
    case: Case
    origin: Origin = "other"
    is_west: bool = False  # of the meridian. Only an azimuth from true north shows it


class Input(NamedTuple):
    """A column that a program reads, or an argument that it takes."""

    name: str
    quantity: str
    unit: str

    @classmethod
    def of(cls, role: str, name: str) -> "Input | None":
        """From a role such as freq_mhz or h0_m. None if it is the role of no input."""
        quantity, _, unit = role.rpartition("_")
        quantity = _1992_NAMES.get(quantity, quantity)
        return cls(name, quantity, unit) if unit in UNIT_SIZES.get(quantity, ()) else None

    @property
    def role(self) -> str:
        return f"{self.quantity}_{self.unit}"

    @property
    def key(self) -> str:
        """No two inputs of a form have the same."""
        return self.role if self.quantity == "lat" else self.quantity

    def displaces(self, other: "Input") -> bool:
        return self.key == other.key or _ONE_OR_OTHER.get(self.quantity) == other.quantity

    def converted(self, digits: str, power: int) -> str:
        """From its own unit with a power of 1, and to it with -1. Our own units keep their digits."""
        size = UNIT_SIZES[self.quantity][self.unit]
        return digits if size == 1 else f"{float(digits) * size**power:.13g}"


@dataclass(frozen=True)
class Form:
    inputs: tuple[Input, ...]

    @classmethod
    def named(cls, roles: Sequence[str]) -> "Form":
        return cls(tuple(filter(None, map(Input.of, roles, roles))))

    @property
    def names(self) -> list[str]:
        return [one.name for one in self.inputs]

    def has(self, quantity: str) -> bool:
        return any(one.quantity == quantity for one in self.inputs)

    def with_inputs(self, stated: Sequence[Input]) -> "Form":
        """Each of the stated inputs stands where those that it displaces stood."""
        places = ([new for new in stated if new.displaces(old)] or [old] for old in self.inputs)
        return Form(tuple(dict.fromkeys(one for place in places for one in place)))

    def cells(self, question: Question) -> list[str]:
        case = question.case
        values = dict(zip(_KEYS_1992, case, strict=True))
        is_south = float(case.lat_d) < 0
        if self.has("b"):
            values["b"] = typed(case.required_deg)
        if self.has("latitude"):
            values["latitude"] = typed(case.signed_latitude_deg, 9)
            is_south = values["latitude"].startswith("-")
        if self.has("azimuth"):
            east_deg = case.a_deg if is_south else 180 - case.a_deg
            values["azimuth"] = typed(round(-east_deg if question.is_west else east_deg, 9) % 360, 9)
        return [one.converted(values[one.key], -1) for one in self.inputs]

    def question(self, cells: Sequence[str], origin: Origin = "other") -> Question:
        """The case that these cells stand for."""
        values = {one.key: one.converted(cell, 1) for one, cell in zip(self.inputs, cells, strict=True)}
        if "b" in values:  # line 1340
            values["freq"] = "6" if float(values["b"]) > 1.75 else "12"
        if "latitude" in values:
            values |= {"lat_d": values["latitude"], "lat_m": "0", "lat_s": "0"}
        turn_deg = (float(values.get("azimuth", 0)) + 180) % 360 - 180
        if "azimuth" in values:
            values["a0"] = typed(abs(turn_deg) if float(values["lat_d"]) < 0 else 180 - abs(turn_deg), 9)
        return Question(Case(*(values[key] for key in _KEYS_1992)), origin, turn_deg < 0)

    def settled(self, question: Question) -> Question:
        """As the program will understand it: a form may not be able to say an A0 of -2°, or 61 minutes."""
        if self == PROMPTS:
            return question
        asked = self.question(self.cells(question), question.origin)
        return asked._replace(case=asked.case._replace(f_ghz=question.case.f_ghz)) if self.has("b") else asked

    def questions(self, cases: Sequence[Case], origin: Origin) -> list[Question]:
        """Every other one looks west."""
        asked = (self.settled(Question(case, origin, place % 2 == 1)) for place, case in enumerate(cases))
        return list(dict.fromkeys(asked))

    def exported(self) -> list[Question]:
        return self.questions(exported_cases(), "exported")

    def links(self, count: int, seed: int) -> list[Question]:
        return self.questions(ordinary_links(count, seed), "link")

    def shown(self, question: Question) -> str:
        """As the program was given it."""
        return str(question.case) if self == PROMPTS else self.by_name(question)

    def by_name(self, question: Question) -> str:
        return " ".join(map("=".join, zip(self.names, self.cells(question), strict=True)))


PROMPTS = Form.named(Case._fields)
LINKS = Form.named(["freq_mhz", "latitude_deg", "azimuth_deg", "elevation_deg", "height_m", "horizon_m"])
_KEYS_1992 = [one.key for one in PROMPTS.inputs]
