"""Which inputs a function's arguments or a table's columns stand for."""

from collections.abc import Sequence
from itertools import product

from sangle_tools.candidate.questions import LINKS, PROMPTS, UNIT_SIZES, Form, Input
from sangle_tools.candidate.reading.roles import INPUTS, column_for, symbol, unit_in
from sangle_tools.tables.columns.chooser import choose
from sangle_tools.tables.columns.description import Column, reference

# For each thing that a program needs, its ways of taking it.
_RECIPES: dict[str, list[tuple[str, ...]]] = {
    "frequency": [("freq",), ("b",)],
    "latitude": [("lat_m", "lat_s", "latitude"), ("latitude",)],
    "azimuth": [("a0",), ("azimuth",)],
    "elevation": [("elevation",)],
    "height of the horizon": [("horizon",)],
    "height of the antenna": [("height",)],
}


class MissingInputs(ValueError):
    """Its text lacks a subject: "... no column for the frequency"."""


def forms_for(columns: Sequence[Column], stated: Sequence[Input], *, as_links: bool) -> list[Form]:
    """Each way to read them, likeliest first. A name may not say its unit, or where an azimuth starts."""
    chosen = {column_for(one.role, one.name, columns): one for one in stated}
    for column, one in chosen.items():
        unit = unit_in(column, UNIT_SIZES[one.quantity]) or one.unit
        if unit != one.unit and one.quantity != "lat":
            raise ValueError(
                f"--column gives {column.label} in {symbol(one.unit)}, but its name says {symbol(unit)}. "
                f"Give it as --column {one.quantity}_{unit}={reference(column)}, or rename it."
            )
    known = [one._replace(name=column.name) for column, one in chosen.items()]
    found: dict[str, Column] = {}
    missing = []
    for title, recipes in _RECIPES.items():
        keys = {key for recipe in recipes for key in recipe}
        if any(one.key in keys for one in known):
            continue
        free = [column for column in columns if column not in chosen and column not in found.values()]
        readings = choose([[INPUTS[key] for key in recipe] for recipe in recipes], free)
        if readings and not any(one.is_tied for one in readings):
            found |= readings[0].columns
        else:
            missing.append((title, recipes[-1][0]))
    if missing:
        usual = LINKS if as_links else PROMPTS
        flags = [f"--column {_usual_role(key, usual)}=NAME" for _, key in missing]
        titles = ", ".join(title for title, _ in missing)
        raise MissingInputs(f"for the {titles}. Name {'them' if missing[1:] else 'it'}: {' '.join(flags)}")
    return _forms(known, found, as_links)


def _usual_role(quantity: str, form: Form) -> str:
    wanted = Input("", quantity, "")
    return "latitude_deg" if quantity == "latitude" else next(filter(wanted.displaces, form.inputs)).name


def _forms(known: list[Input], found: dict[str, Column], as_links: bool) -> list[Form]:
    if "lat_m" in found:
        parts = map(found.pop, ("latitude", "lat_m", "lat_s"))
        known = known + [Input(column.name, "lat", part) for column, part in zip(parts, "dms", strict=True)]
    # Angles with no unit are all in the same one, and so are heights.
    open_units = {tuple(UNIT_SIZES[key]) for key, one in found.items() if not unit_in(one, UNIT_SIZES[key])}
    origins = ["azimuth", "a0"] if "azimuth" in found else ["a0"]
    if not as_links and any(one.quantity == "lat" for one in known):
        origins.reverse()
    forms = []
    for origin, units in product(origins, product(*sorted(open_units))):
        inputs = [
            Input(
                column.name,
                origin if key == "azimuth" else key,
                unit_in(column, UNIT_SIZES[key]) or next(unit for unit in units if unit in UNIT_SIZES[key]),
            )
            for key, column in found.items()
        ]
        forms.append(PROMPTS.with_inputs(known + inputs))
    return forms
