"""Which columns of a profile file say where each point is, and in what units."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.quantities import Quantity, find_pair, is_header_of
from sangle_tools.tables.columns.vocabulary import UNITS, words
from sangle_tools.tables.reader import Row, Table

DISTANCE_UNITS, HEIGHT_UNITS = ("km", "m", "mi", "ft"), ("m", "ft")
ROLES = ("distance", "height", "lat", "lon", "easting", "northing", "zone", "skip")

_DISTANCE = Quantity(
    name="distance",
    usual_header="distance_km",
    keywords="d distance",
    weak_keywords="range pk km x",
    other_things="coast cote step pas partielle",
    units=", ".join(DISTANCE_UNITS),
)
_HEIGHT = Quantity(
    name="height",
    usual_header="height_m",
    keywords="h z height altitude elevation",
    weak_keywords="cote ground ele",
    other_things="cover clutter sursol couvert vegetation tree trees building buildings antenna mast "
    "fresnel ray bulge curvature zone code type",
    units=", ".join(HEIGHT_UNITS),
)
_PAIRS = (("lat", "lon"), ("northing", "easting"), ("y", "x"))
_STRAIGHT = 0.05  # of its length: how far from a line the points may lie, for a guess that they are positions


@dataclass(frozen=True)
class Stated:
    """What the user says of a profile file, so that nothing is left to a guess."""

    distance_unit: str | None = None
    height_unit: str | None = None
    columns: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for unit, known in ((self.distance_unit, DISTANCE_UNITS), (self.height_unit, HEIGHT_UNITS)):
            if unit not in (None, *known):
                raise ValueError(f"{unit!r} is not one of the units {', '.join(known)}.")
        named = [role for role in self.columns if role != "skip"]
        pairs = [len({*pair} & {*named}) for pair in _PAIRS]
        whole = "height" in named and ("distance" in named or 2 in pairs) and 1 not in pairs
        if self.columns and not (whole and {*named} <= {*ROLES} and len({*named}) == len(named)):
            raise ValueError(
                f"The columns {quoted(','.join(self.columns))} must name height, and distance or "
                "lat and lon or easting and northing, each once. The others may be zone and skip."
            )


@dataclass(frozen=True)
class ProfileColumns:
    """The column of each role but the zone. A unit is in metres, and None if nothing states it."""

    roles: dict[str, int]
    distance_unit_m: float | None = None
    height_unit_m: float | None = None
    guesses: list[str] = field(default_factory=list)
    confirmed: bool = False
    """Whether the user has given the unit of distance."""


def _pair(cells: Sequence[str]) -> dict[str, int]:
    """The two columns that are named as a position, if any are."""
    names = [words(cell) for cell in cells]
    for pair in _PAIRS:
        found = [
            [k for k, name in enumerate(names) if role in name and {"tx", "rx"}.isdisjoint(name)]
            for role in pair
        ]
        if [len(columns) for columns in found] == [1, 1] and found[0] != found[1]:
            return {role: column for role, (column,) in zip(pair, found, strict=True)}
    return {}


def is_header(cells: Sequence[str]) -> bool:
    return is_header_of(cells, _DISTANCE, _HEIGHT) or bool(_HEIGHT.columns(cells) and _pair(cells))


def _sample(table: Table, columns: Sequence[int]) -> np.ndarray:
    """The numbers in the first rows, a row of the array for each column; empty if any is not a number."""
    try:
        return np.array([[table.number(row, column) for row in table.sample] for column in columns])
    except ValueError:
        return np.empty((len(columns), 0))


def _are_degrees(latitude: np.ndarray, longitude: np.ndarray) -> bool:
    return bool(latitude.size and np.abs(latitude).max() <= 90 and np.abs(longitude).max() <= 180)


def _are_straight(first: np.ndarray, second: np.ndarray) -> bool:
    ahead, aside = first - first[0], second - second[0]
    return bool(
        np.abs(ahead * aside[-1] - aside * ahead[-1]).max() <= _STRAIGHT * (ahead[-1] ** 2 + aside[-1] ** 2)
    )


def _by_header(table: Table, header: Row) -> ProfileColumns:
    height, height_unit_m = _HEIGHT.find(table, header)
    roles, guesses = _pair(header.cells), []
    others = _DISTANCE.columns(["" if k in roles.values() else cell for k, cell in enumerate(header.cells)])
    distance = replace(_DISTANCE, weak_keywords="range pk km") if roles else _DISTANCE
    if "x" in roles:
        y, x = _sample(table, (row := roles.pop("y"), column := roles.pop("x")))
        in_lengths = any(
            word in UNITS and UNITS[word].kind == "length" for word in words(header.cells[column])
        )
        is_local = in_lengths or not x[:1].all()
        if not others and x.size and is_local and (np.ptp(y) == 0 or not _are_straight(x, y)):
            distance = _DISTANCE  # x runs along the path, and y is something else
        elif _are_degrees(y, x) and not is_local:
            roles = {"lat": row, "lon": column}
            guesses = (
                []
                if others
                else [f"{table.label(column)} was taken as longitude and {table.label(row)} as latitude"]
            )
        else:
            roles = {"northing": row, "easting": column}
    if "easting" in roles and not others:
        unit_m = replace(_DISTANCE, keywords="easting x").find(table, header)[1]
        return ProfileColumns(roles | {"height": height}, unit_m, height_unit_m)
    if roles and not others:
        return ProfileColumns(roles | {"height": height}, None, height_unit_m, guesses)
    along, unit_m = distance.find(table, header)
    roles = roles if "lat" in roles else {}
    return ProfileColumns(roles | {"distance": along, "height": height}, unit_m, height_unit_m)


def _by_content(table: Table) -> ProfileColumns:
    """With no header: distance and height, unless three columns of numbers lie as only positions would."""
    find_pair(table, _DISTANCE, _HEIGHT)
    first, second = _sample(table, range(2))
    third, *rest = (
        {row.cells[k].strip() for row in table.sample if k < len(row.cells)} - {""}
        for k in range(2, table.width + 2)
    )
    numbers = {cell for cell in third if is_number(cell)}
    if first.size > 2 and first[0] != 0 and numbers - {*"1234"} and not any(rest):
        for latitude, longitude in ((0, 1), (1, 0)):
            if _are_straight(first, second) and _are_degrees(
                *np.array([first, second])[[latitude, longitude]]
            ):
                guess = f"column {latitude + 1} was taken as latitude and column {longitude + 1} as longitude"
                return ProfileColumns({"lat": latitude, "lon": longitude, "height": 2}, guesses=[guess])
    return ProfileColumns({"distance": 0, "height": 1})


def _by_user(table: Table, columns: Sequence[str]) -> ProfileColumns:
    if table.header is None and table.sample and not any(map(is_number, table.sample[0].cells)):
        table.header_line, table.header = table.sample.pop(0)  # in words that we do not know
    if len(columns) > table.width:
        raise ValueError(
            f"{table.name} has {table.width} columns, but --profile-columns names {len(columns)}."
        )
    roles = {role: column for column, role in enumerate(columns) if role not in ("zone", "skip")}

    def unit_m(column: int | None) -> float | None:
        said = words(table.header[column]) if table.header and column is not None else []
        return next(
            (UNITS[word].size for word in said if word in UNITS and UNITS[word].symbol in DISTANCE_UNITS),
            None,
        )

    return ProfileColumns(roles, unit_m(roles.get("distance", roles.get("easting"))), unit_m(roles["height"]))


def find_columns(table: Table, stated: Stated, *, standard: bool) -> ProfileColumns:
    """`standard`: the file has a layout that is always in km and m."""
    if stated.columns:
        found = _by_user(table, stated.columns)
    elif standard:
        found = ProfileColumns({"distance": 0, "height": 1}, 1000, 1)
    elif table.header is not None and table.header_line is not None:
        found = _by_header(table, Row(table.header_line, table.header))
    else:
        found = _by_content(table)

    def settled(own_m: float | None, unit: str | None, flag: str) -> float | None:
        if unit and own_m not in (None, UNITS[unit].size):
            raise ValueError(f"{table.name} states another unit than {flag} {unit}. Leave that option out.")
        return UNITS[unit].size if unit else own_m

    return replace(
        found,
        confirmed=stated.distance_unit is not None,
        distance_unit_m=settled(found.distance_unit_m, stated.distance_unit, "--distance-unit"),
        height_unit_m=settled(found.height_unit_m, stated.height_unit, "--height-unit"),
    )
