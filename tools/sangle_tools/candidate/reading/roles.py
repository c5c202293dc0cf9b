"""The parts that a program's columns and arguments can play, and what `--column` says of them."""

import math
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.candidate.questions import UNIT_SIZES, Input
from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column, columns_named
from sangle_tools.tables.columns.vocabulary import Vocabulary

WORDS = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
VOCABULARY = Vocabulary(**{key: WORDS[key] for key in ("words", "phrases", "harmless", "other_things")})

# Each result that is a number, with the way from each of its units to degrees or dBW.
NUMBERS: dict[str, dict[str, Callable[[float], float]]] = {
    "sa": {
        "deg": float,
        "rad": math.degrees,
        "mrad": lambda mrad: math.degrees(mrad / 1000),
        "arcmin": lambda minutes: minutes / 60,
    },
    "eirp": {
        "dbw": float,
        "dbm": lambda dbm: dbm - 30,
        "w": lambda watts: 10 * math.log10(watts) if watts > 0 else math.nan,
        "kw": lambda kilowatts: 10 * math.log10(kilowatts) + 30 if kilowatts > 0 else math.nan,
        "reduction": lambda db: 55 - abs(db),
    },
    "required": {"deg": float},
}
_SYMBOLS = {
    "dbw": "dBW",
    "dbm": "dBm",
    "w": "W",
    "kw": "kW",
    "ghz": "GHz",
    "mhz": "MHz",
    "khz": "kHz",
    "hz": "Hz",
}


def symbol(unit: str) -> str:
    return _SYMBOLS.get(unit, unit)


def _roles(names: Mapping[str, list[str]], units: Mapping[str, Mapping[str, object]]) -> dict[str, Role]:
    return {key: Role(key, key, one, list(map(symbol, units.get(key, ())))) for key, one in names.items()}


INPUTS, RESULTS = _roles(WORDS["inputs"], UNIT_SIZES), _roles(WORDS["results"], NUMBERS)
RESULT_ROLES = [
    role for key in RESULTS for role in ([f"{key}_{unit}" for unit in NUMBERS.get(key, ())] or [key])
]


def quantity_of(role: str) -> str:
    return role if role in RESULTS else role.rpartition("_")[0]


def unit_in(column: Column, units: Mapping[str, object]) -> str | None:
    """Which of these units its name states."""
    return next((unit for unit in units if symbol(unit) in column.units), None)


@dataclass(frozen=True)
class StatedRoles:
    """The values of `--column`. A result's name is None where it is to be left out."""

    inputs: Sequence[Input] = ()
    results: Sequence[tuple[str, str | None]] = ()

    @classmethod
    def of(cls, columns: Mapping[str, str | int]) -> "StatedRoles":
        inputs, results = list[Input](), list[tuple[str, str | None]]()
        for role, name in ((role, str(name)) for role, name in columns.items()):
            if role in RESULT_ROLES:
                results.append((role, None if name.lower() == "none" else name))
            elif (one := Input.of(role, name)) is None:
                raise ValueError(
                    f"--column: there is no role {quoted(role)}. The results are {', '.join(RESULT_ROLES)}. "
                    "An input is named as in `sangle cases`, or with another unit, as in freq_mhz or h0_km."
                )
            elif rival := next(filter(one.displaces, inputs), None):
                raise ValueError(f"--column: give {rival.role} or {one.role}, not both.")
            else:
                inputs.append(one)
        if 0 < sum(one.quantity == "lat" for one in inputs) < 3:
            raise ValueError("--column: give all of lat_d, lat_m and lat_s, or latitude_deg alone.")
        return cls(inputs, results)


def column_for(role: str, name: str, columns: Sequence[Column]) -> Column:
    try:
        column, *more = columns_named(name, columns)
    except ValueError as error:
        raise ValueError(f"--column {role}: {error}.") from None
    if more:
        raise ValueError(f"--column {role} takes one column.")
    return column
