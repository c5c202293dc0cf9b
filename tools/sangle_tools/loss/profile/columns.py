"""Which columns of a profile file say where each point is, and in what units."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sangle_tools.tables.cells.names import quoted
from sangle_tools.tables.cells.numbers import is_number
from sangle_tools.tables.columns.chooser import Role, choose
from sangle_tools.tables.columns.description import Column, describe
from sangle_tools.tables.columns.sole import check_unnamed, header_error, sole_column, unit_size
from sangle_tools.tables.columns.vocabulary import UNITS, Vocabulary
from sangle_tools.tables.reader import Table

DISTANCE_UNITS, HEIGHT_UNITS = ("km", "m", "mi", "ft"), ("m", "ft")
ROLES = ("distance", "height", "lat", "lon", "easting", "northing", "zone", "skip")

_WORDS = Vocabulary(
    words={"en": {"ground": "dem dtm mnt srtm", "cote": "ele"}},
    phrases={"(above|over) (the )?(ground|terrain)": "agl", "line of sight": "los"},
    harmless="above over mean sea amsl asl msl a s profile profil",
    other_things="cover clutter sursol couvert vegetation tree trees building buildings obstacle obstruction "
    "fresnel ray beam los sight faisceau visee clearance bulge curvature agl zone code type slope range "
    "coast step pas partielle",
)
_LENGTHS = (*DISTANCE_UNITS, "other")  # one that we do not read is refused, not passed over
_OF_THE_GROUND = "height altitude elevation h z cote level site"
_HEIGHT = Role(
    "height_m",
    "height",
    [f"ground [{_OF_THE_GROUND}]", f"h|z|height|altitude|elevation [{_OF_THE_GROUND}]", "cote"],
    _LENGTHS,
)
_FROM_AN_END = "ground site antenna range"
_DISTANCE = Role(
    "distance_km",
    "distance",
    [f"distance [{_FROM_AN_END}]", "d", f"range|pk|km [{_FROM_AN_END}]"],
    _LENGTHS,
    accepts=lambda column: "distance" in column.words or not _HEIGHT.fit(column),
)
# Each is a recipe for a position.
_PAIRS = [
    [Role(key, key, [key], units, lambda column: not column.words & {"tx", "rx"}) for key in pair]
    for pair, units in (
        (("lat", "lon"), ("deg",)),
        (("northing", "easting"), _LENGTHS),
        (("y", "x"), (*_LENGTHS, "deg")),
    )
]
_X = _PAIRS[2][1]
_STRAIGHT = 0.05  # of its length: how far from a line the points may lie, for a guess that they are positions
_ENOUGH_FOR_A_RAY, _RAY_WITHIN_M = 8, 0.6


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
        pairs = [sum(role.key in named for role in pair) for pair in _PAIRS]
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
    plane_unit_m: float | None = None
    """Of the eastings and northings."""


def _position(columns: Sequence[Column]) -> dict[str, Column]:
    """The two columns that are named as a position, if any are."""
    for pair in _PAIRS:
        if (readings := choose([pair], columns)) and not any(one.is_tied for one in readings):
            return dict(readings[0].columns)
    return {}


def is_header(cells: Sequence[str]) -> bool:
    return bool(choose([(_HEIGHT, *rest) for rest in ([_DISTANCE], [_X], *_PAIRS)], describe(cells, _WORDS)))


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


def _roughness(column: Column, along: Column) -> float:
    """How far a column's values lie from the nearest parabola, which is what a ray is over a flat chart."""
    known = np.isfinite(column.numbers + along.numbers)
    x, y = along.numbers[known], column.numbers[known]
    if x.size < _ENOUGH_FOR_A_RAY or not np.ptp(x):
        return np.nan
    powers = np.vander((x - x.mean()) / np.ptp(x), 3)
    return float(np.abs(powers @ np.linalg.lstsq(powers, y)[0] - y).max())


def _rival_ground(height: Column, along: Column, others: Sequence[Column]) -> list[Column]:
    """Columns that may be the ground instead: as plainly named for it, or rough where ours is like a ray."""
    named = [
        one
        for one in _HEIGHT.candidates(others)
        if not _HEIGHT.unexplained(one) and one.units == height.units and one.values.size
        if not np.array_equal(one.numbers, height.numbers, equal_nan=True)
    ]
    if named or not _roughness(height, along) <= _RAY_WITHIN_M:
        return named
    return [
        one
        for one in others
        if one.units <= {*HEIGHT_UNITS} and not one.words & _WORDS.other_things
        if _roughness(one, along) > 10 * _RAY_WITHIN_M
    ]


def _with_units(table: Table, roles: dict[str, Column], guesses: Sequence[str] = ()) -> ProfileColumns:
    def unit_m(role: str, symbols: Sequence[str]) -> float | None:
        return unit_size(table, roles[role], role, symbols) if role in roles else None

    plane_unit_m = unit_m("easting", DISTANCE_UNITS)
    return ProfileColumns(
        {role: column.index for role, column in roles.items()},
        unit_m("distance", DISTANCE_UNITS) if "distance" in roles else plane_unit_m,
        unit_m("height", HEIGHT_UNITS),
        [*guesses],
        plane_unit_m=plane_unit_m,
    )


def _by_header(table: Table) -> ProfileColumns:
    columns, guesses = describe(table, _WORDS), []
    roles = _position(columns)
    free = [column for column in columns if column not in roles.values()]
    distance = sole_column(table, _DISTANCE, free) or (None if roles else sole_column(table, _X, free))
    heights = _HEIGHT.candidates(column for column in free if column is not distance)
    # "Elevation" is likelier to be the ground than "Ground roughness" is.
    height = sole_column(table, _HEIGHT, [one for one in heights if not _HEIGHT.unexplained(one)] or heights)
    if height is None or not (distance or roles):
        role = _DISTANCE if height else _HEIGHT
        raise header_error(table, None, f"no column could be the {role.title}. Name one {role.key}")
    if "x" in roles:
        y, x = _sample(table, ((row := roles.pop("y")).index, (column := roles.pop("x")).index))
        is_local = bool(column.units - {"deg"}) or not x[:1].all()
        if not distance and x.size and is_local and (np.ptp(y) == 0 or not _are_straight(x, y)):
            distance = column  # x runs along the path, and y is something else
        elif _are_degrees(y, x) and not is_local:
            roles = {"lat": row, "lon": column}
            if not distance:
                guesses.append(
                    f"column {column.label} was taken as longitude and column {row.label} as latitude"
                )
        else:
            roles = {"northing": row, "easting": column}
    others = [column for column in free if column not in (height, distance)]
    for rival in _rival_ground(height, distance or next(iter(roles.values())), others)[:1]:
        guesses.append(f"column {height.label} was taken as the ground, and not column {rival.label}")
    return _with_units(
        table, roles | ({"distance": distance} if distance else {}) | {"height": height}, guesses
    )


def _by_content(table: Table) -> ProfileColumns:
    """With no header: distance and height, unless three columns of numbers lie as only positions would."""
    check_unnamed(table, _DISTANCE, _HEIGHT)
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


def _by_user(table: Table, roles: Sequence[str]) -> ProfileColumns:
    if table.header is None and table.sample and not any(map(is_number, table.sample[0].cells)):
        table.header_line, table.header = table.sample.pop(0)  # in words that we do not know
    if len(roles) > table.width:
        raise ValueError(f"{table.name} has {table.width} columns, but --profile-columns names {len(roles)}.")
    named = zip(roles, describe(table, _WORDS), strict=False)
    return _with_units(table, {role: column for role, column in named if role not in ("zone", "skip")})


def find_columns(table: Table, stated: Stated, *, standard: bool) -> ProfileColumns:
    """`standard`: the file has a layout that is always in km and m."""
    if stated.columns:
        found = _by_user(table, stated.columns)
    elif standard:
        found = ProfileColumns({"distance": 0, "height": 1}, 1000, 1)
    else:
        found = _by_content(table) if table.header is None else _by_header(table)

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
