"""Where a beam points: as filed, or towards the far end. Then the filed angles and length check the ends."""

import re
from dataclasses import replace

import numpy as np

from sangle_tools.screen.columns import signs
from sangle_tools.screen.columns.header import End, agree, shows
from sangle_tools.screen.columns.words import has, units_in, unknown_words
from sangle_tools.screen.layouts.layout import IN_BAND_DEG, NEAR_ORBIT_DEG
from sangle_tools.screen.layouts.roles import Floats
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column

_UNITS = ["deg", "gon", "rad", "mrad", "%"]
_UPWARDS = re.compile(
    r"(?:\+|\bpos\w*)\W*(?:is )?up|(?:[(,/ ][-−]|\bneg\w*)\W*(?:is )?down|up\w*\W*(?:\+|pos)"
)
_LEVEL_DEG = 10


def _says_upwards(column: Column) -> bool:
    """Whether a name that speaks of "down" does so only to explain the minus sign: "Tilt (+up, -down)"."""
    return bool(_UPWARDS.search(f"{column.heading} {column.name}".lower()))


def _is_elevation(column: Column) -> bool:
    is_angle = bool(column.units) or has(column, "angle tilt beam")
    is_french = column.words == {"site", "deg"}
    is_named = is_french or has(column, "elevation tilt vertical") or column.words >= {"angle", "site"}
    return is_angle and is_named and (not has(column, "down") or _says_upwards(column))


_BEARING = "antenna angle true north direction horizontal"
_AZIMUTH = Role(
    "azimuth",
    "azimuth",
    [f"azimuth true [{_BEARING}]", f"azimuth [{_BEARING}]", f"direction [{_BEARING}]"],
    _UNITS,
    lambda column: has(column, "azimuth") or column.values.size,
)
_MAGNETIC = Role("azimuth", "azimuth", [f"azimuth|direction magnetic [{_BEARING}]"], _UNITS)
_DECLINATION = Role("declination", "declination", ["declination [magnetic]", "variation [magnetic]"], _UNITS)
_SLOPE = "antenna angle vertical elevation tilt up down"
_ELEVATION = Role(
    "elevation",
    "elevation angle",
    [f"elevation|vertical|tilt|site [{_SLOPE}]", f"tilt mechanical [{_SLOPE}]"],
    _UNITS,
    _is_elevation,
)
_DOWNTILT = Role(
    "downtilt",
    "tilt",
    [f"down [{_SLOPE}]", f"down mechanical [{_SLOPE}]"],
    _UNITS,
    lambda c: not c.holds_only_words,
)
_BARE_ELEVATION = Role(
    "elevation", "elevation angle", ["elevation [antenna]"], _UNITS, lambda c: not has(c, "site")
)
_DISTANCE = Role(
    "distance",
    "path's length",
    ["distance|length|range [distance length total]", "lon"],
    ["km", "mi"],
    lambda column: column.units and not unknown_words(column),
)


def is_filed(end: End) -> bool:
    return bool(end.readings([_AZIMUTH], [_MAGNETIC]) and end.readings([_ELEVATION], [_DOWNTILT]))


def points_back(end: End, bearing_deg: Floats) -> bool:
    """Whether an azimuth that is marked as of neither end shows that the other one transmits."""
    columns = _AZIMUTH.candidates(end.header.spare)
    if len(columns) != 1 or columns[0].end is not None:
        return False
    off_deg = abs((end.values("azimuth", columns[0]) - bearing_deg) % 360 - 180)
    return bool((off_deg < 3).sum() > 4 * (off_deg >= 3).sum())


def find(end: End) -> None:
    fields, is_check = end.fields, end.header.is_two_ended
    end.find([_AZIMUTH], [_MAGNETIC], asks=not is_check)
    if "azimuth" in fields:
        _settle_north(end)
    if {"elevation", "downtilt"} <= end.stated:
        raise ValueError("The elevation angle is given twice: leave out elevation or downtilt.")
    if not end.find([_ELEVATION], [_DOWNTILT], asks=not is_check) and end.readings([_BARE_ELEVATION]):
        _take_bare_elevation(end, end.readings([_BARE_ELEVATION])[0].columns["elevation"])
    if down := fields.pop("downtilt", None):
        fields["elevation"] = replace(down, downwards=True)
    if column := end.column("elevation"):
        if has(column, "down") and not (_says_upwards(column) or has(column, "up")):
            end.change("elevation", downwards=True)
        if is_check and "elevation" not in end.stated and "percent" in units_in(column):
            end.change("elevation", unit="percent")
        signs.find(end, "elevation")
    if not is_check:
        end.drop("distance")
        end.need("azimuth", ", or the far end with --column far_lat=NAME --column far_lon=NAME")
        end.need("elevation", ", or one value for every row, as in --assume elevation=0")
    elif not end.index and (reading := end.readings([_DISTANCE])):
        end.find(reading[0].recipe, asks=False)


def _take_bare_elevation(end: End, column: Column) -> None:
    is_level = shows(abs(column.numbers) < _LEVEL_DEG, column.numbers)
    if is_level or "ground" in end.fields or not end.header.is_two_ended:
        end.find([_BARE_ELEVATION])
    if not (is_level or "ground" in end.fields or end.header.is_two_ended):
        end.ask(
            f"Column {column.label} is ambiguous. Add {end.flag('elevation', column)} if it is the beam's "
            f"angle, or {end.flag('ground', column)} if it is the ground's height above sea level."
        )


def _settle_north(end: End) -> None:
    column, near = end.column("azimuth"), end.header.near
    if not ((column and has(column, "magnetic")) or "declination" in near.stated):
        return
    end.change("azimuth", magnetic=True)
    if near.find([_DECLINATION]):
        return
    if end.header.is_two_ended and "azimuth" not in end.stated:
        end.drop("azimuth")
    else:
        end.ask(
            f"No column gives the azimuth from true north: {end.fields['azimuth'].label} is magnetic. Give "
            "the "
            "declination, positive to the east, with --column declination=NAME or --assume "
            "declination=DEGREES."
        )


def doubt_azimuth(end: End) -> None:
    if not (azimuth := end.column("azimuth")):
        return
    end.doubt_words(
        "azimuth", "south grid relative offset", strict="azimuth" in end.stated, reach_deg=IN_BAND_DEG
    )
    values, place = np.unique(azimuth.values), end.fields["azimuth"]
    for unit, cause, holds in (
        ("gon", "azimuths between 360 and 400", 360 < values.max(initial=0) <= 400),
        ("rad", "no azimuth over 6.28", len(values) >= 4 and abs(values).max() <= 2 * np.pi),
    ):
        if holds and not place.unit and "azimuth_unit" not in end.fields:
            bare = [
                role for role in ("azimuth", "elevation") if end.column(role) and not end.fields[role].unit
            ]
            end.doubt(
                azimuth,
                "Column {column} has {cause}, and was read in degrees. If it is in {unit}, add {flags}.",
                *(
                    end.flag("downtilt" if end.fields[r].downwards else r, *end.fields[r].columns, unit=unit)
                    for r in bare
                ),
                is_likely=True,
                cause=cause,
                unit=unit,
            )
    for column in _DECLINATION.candidates(end.spare) if not (place.magnetic or has(azimuth, "true")) else ():
        what = f"may mean that column {azimuth.label} is magnetic"
        end.doubt_unused(column, what, end.flag("declination", column), is_likely=True)
    for column in _AZIMUTH.candidates(end.header.far.spare):
        end.doubt_unused(column, "may be the azimuth of the beam to screen", end.flag("azimuth", column))
    for column in (column for column in end.spare_numbers() if has(column, "azimuth")):
        if has(column, "offset correction") and column.values.any():
            end.doubt_unused(column, "may change the azimuth. If so, add the two up")
        elif not has(column, "magnetic grid offset correction") and "azimuth" not in end.stated:
            end.doubt_unused(column, "may be the azimuth of the beam to screen", end.flag("azimuth", column))


def doubt_elevation(end: End) -> None:
    if not (tilt := end.column("elevation")):
        return
    place = end.fields["elevation"]
    end.doubt_words(
        "elevation", "zenith relative offset", strict="elevation" in end.stated, reach_deg=IN_BAND_DEG
    )
    signs.doubt(end, "elevation")
    if has(tilt, "down") and not place.downwards and not _says_upwards(tilt):
        wording = "Column {column} speaks of up and down. If it is positive downwards, use {flags}."
        end.doubt(tilt, wording, end.flag("downtilt", tilt), is_likely=True)
    if place.unit in (None, "deg") and tilt.values.size and (tilt.values > 80).mean() > 0.5:
        end.doubt(
            tilt, "Column {column} has most beams pointing straight up. It may be the angle from the zenith."
        )
    for column in end.spare_numbers():
        is_angle = has(column, "tilt down") or (has(column, "offset correction") and has(column, "elevation"))
        if (
            is_angle
            and column.values.any()
            and not agree(abs(column.numbers), abs(tilt.numbers), "elevation")
        ):
            what = "may change the elevation angle. If so, add the two up"
            end.doubt_unused(column, what, reach_deg=NEAR_ORBIT_DEG + abs(column.values).max())
