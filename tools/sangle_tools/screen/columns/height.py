"""How high an antenna is: above the sea, or else as the ground's height and its own above the ground."""

from functools import partial

import numpy as np

from sangle_tools.screen.columns.header import End, agree, shows
from sangle_tools.screen.columns.words import has, is_nameless, units_in, unknown_words
from sangle_tools.screen.layouts.layout import NEAR_ORBIT_DEG, Field
from sangle_tools.screen.layouts.roles import ROLES, key_for
from sangle_tools.tables.columns.chooser import Role
from sangle_tools.tables.columns.description import Column

_LARGEST_DISH_M = 5
_USUAL_MAST_M = 100
_STEEPEST_DEG = 20
_HIGH = "height altitude elevation level amsl"


def _is_length(column: Column) -> bool:
    """Whether a name that may mean other things too has the unit or the values of a height."""
    if has(column, "height altitude amsl agl ground"):
        return True
    if has(column, "elevation"):
        return bool(column.units or has(column, "site") or (column.values > _STEEPEST_DEG).any())
    if unknown_words(column) or (column.filled and not column.values.size):
        return False
    largest_dish = _LARGEST_DISH_M / (0.3 if "ft" in column.units else 1)
    return has(column, "mast") or bool(column.units and (column.values > largest_dish).any())


def _role(key: str, *names: str) -> Role:
    return Role(key, ROLES[key].title, names, ["m", "ft", "km"], _is_length)


_ANTENNA = _role("height", f"antenna|total amsl [antenna {_HIGH}]", "antenna altitude|elevation [height]")
_HEIGHT = _role("height", "height amsl", "altitude [amsl height]", "amsl [elevation]", "height")
_GROUND = _role(
    "ground",
    f"ground|base [ground base mast support {_HIGH}]",
    f"site elevation|altitude|amsl [{_HIGH}]",
    "elevation|altitude [amsl height]",
    "amsl",
    "site height|level",
    "height amsl",
)
_MAST = _role(
    "mast",
    "antenna agl [height elevation altitude mast]",
    "antenna height ground",
    "agl [height elevation altitude]",
    "antenna height [mast support]",
    "antenna",
    "mast [height agl]",
    "support [height agl building mast]",
    "height",
)
_HORIZON = _role("horizon", f"horizon [{_HIGH}]")


def find(end: End) -> None:
    fields, is_free = end.fields, not end.stated & {"height", "ground", "mast"}
    is_sure = "height" in end.stated or (is_free and end.find([_ANTENNA]))
    if "height" not in end.stated and end.find([_GROUND, _MAST], asks=not is_sure):
        question = _question(end)
        ground, mast = end.column("ground"), end.column("mast")
        is_lesser = (
            ground
            and mast
            and is_free
            and has(mast, "support")
            and _HEIGHT.fit(ground)
            and has(ground, "height")
        )
        if is_lesser or (is_sure and (question or not (ground and ground.units and mast and mast.units))):
            end.drop("ground", "mast")
        elif question:
            end.ask(question)
    if is_free and not is_sure:
        _find_whole(end)
    if "height" not in fields:
        end.find([_GROUND])
        end.find([_MAST])
    elif not {"ground", "mast"} <= fields.keys():
        end.drop("ground", "mast")
    if end.header.choices.terrain and "mast" in fields and "height" not in fields:
        fields.setdefault("ground", Field(unit="m"))
    if not end.index:
        end.find([_HORIZON])


def _find_whole(end: End) -> None:
    """A height that does not say whose it is. Beside ground and mast, it serves for rows that lack those."""
    if "mast" not in end.fields:
        end.find([_HEIGHT])
    elif (
        column := next(
            (c for c in _HEIGHT.candidates(end.spare) if c.units and has(c, "amsl altitude")), None
        )
    ) and agree(end.values("height", column), end.values("ground") + end.values("mast"), "height"):
        end.fields["height"] = Field((column,))


def _question(end: End) -> str:
    """What neither the names nor the first rows settle, about a ground and a mast."""
    ground, mast = end.column("ground"), end.column("mast")
    if not ground or not mast:
        return ""
    sea = "if it is the antenna's height above sea level"
    ground_m, mast_m = end.values("ground"), end.values("mast")
    is_parallel = (
        _HEIGHT.fit(ground) and has(ground, "height") and not has(ground, "site") and not has(mast, "antenna")
    )
    if is_parallel and not end.stated & {"ground"} and not has(mast, "support"):
        return (
            f"Column {ground.label} is ambiguous. Add {end.flag('height', ground)} {sea}, "
            f"or {end.flag('ground', ground)} if it is the ground's."
        )
    if "mast" in end.stated or has(mast, "agl ground"):
        return ""
    is_under_ground = shows(mast_m >= 0, ground_m, mast_m) and (mast_m < ground_m).any()
    if not (has(mast, "antenna mast support") or has(ground, "altitude") or is_under_ground):
        return (
            f"Column {mast.label} is ambiguous. Add {end.flag('height', mast)} {sea}, "
            f"or {end.flag('mast', mast)} if it is its height above the ground."
        )
    for tower in (column for column in _MAST.candidates(end.spare) if has(column, "mast") and column.filled):
        tower_m = end.values("mast", tower)
        if (
            not has(tower, "antenna")
            and not agree(mast_m, tower_m, "mast")
            and not shows(mast_m <= tower_m + 3, mast_m, tower_m)
        ):
            return (
                "Several columns could be the antenna's height above the ground. "
                f"Add {end.flag('mast', mast)} or {end.flag('mast', tower)}."
            )
    return ""


def need(end: End) -> None:
    if "height" in end.fields:
        return
    ground, mast, key = end.column("ground"), end.column("mast"), partial(key_for, end.index)
    if "ground" in end.fields:
        end.need(
            "mast", f", or {end.flag('height', ground)} if that column includes the mast" if ground else ""
        )
    elif "mast" in end.fields:
        whole = f", or {end.flag('height', mast)} if that column is above sea level" if mast else ""
        end.need("ground", f", or --terrain with a folder of terrain heights{whole}")
    else:
        end.need("height", f", or --column {key('ground')}=NAME --column {key('mast')}=NAME")


def is_given(end: End) -> bool:
    return "height" in end.fields or {"ground", "mast"} <= end.fields.keys()


def doubt(end: End) -> None:
    for role, contrary in (("height", "agl ground mast"), ("ground", "agl"), ("mast", "amsl")):
        end.doubt_words(
            role, contrary, strict=role == "height" and role not in end.stated, reach_deg=NEAR_ORBIT_DEG
        )
    if height := end.column("height"):
        _doubt_whole(end, height)
    elif (mast := end.column("mast")) and "ground" in end.fields:
        _doubt_parts(end, mast)


def _others(end: End, used: Column) -> list[Column]:
    """The spare columns that may be heights, though their names do not say of what."""
    return [
        column
        for column in end.spare_numbers()
        if (is_nameless(column) or has(column, "height"))
        and not has(column, "amsl agl ground horizon")
        and (has(column, "antenna") or not has(column, "mast support"))
        if units_in(column) & {"m", "ft"} or (column.index == used.index + 1 and not column.name.strip())
        if np.nanmax(end.values("height", column), initial=0) > _LARGEST_DISH_M
    ]


def _doubt_whole(end: End, height: Column) -> None:
    height_m, flag = end.values("height"), end.flag
    ground, mast = end.column("ground"), end.column("mast")
    if ground and mast:
        is_tower = has(mast, "mast support") and not has(mast, "antenna")
        if is_tower or agree(height_m, end.values("ground") + end.values("mast"), "height"):
            return
        wording = (
            "Column {column} was used, but the ground and the mast make another height. To use them, add "
            "{flags}."
        )
        end.doubt(height, wording, flag("ground", ground), flag("mast", mast), is_likely=True)
    for ground in _GROUND.candidates(end.spare)[:1] if "height" not in end.stated else ():
        if ground.end == height.end and (height_m < end.values("ground", ground) - 1).any():
            wording = "Column {column} was read as above sea level, yet is under the ground. Add {flags}."
            end.doubt(height, wording, flag("ground", ground), flag("mast", height), is_likely=True)
    if _ANTENNA.fit(height) or ("height" in end.stated and has(height, _HIGH)):
        return
    for column in _others(end, height):
        is_mast = np.nanmedian(end.values("height", column)) < np.nanmedian(np.append(height_m, 0)) * 2
        parts = (height, column) if is_mast else (column, height)
        what = f"may be the {'mast on' if is_mast else 'ground under'} column {height.label}"
        end.doubt_unused(column, what, *map(flag, ("ground", "mast"), parts), is_likely=True)
    is_bare = (
        not has(height, "amsl altitude")
        and not height.name.startswith("height_")
        and "height" not in end.stated
    )
    if is_bare and len(np.unique(height.values)) >= 4 and np.nanmax(height_m, initial=0) < _USUAL_MAST_M:
        end.doubt(
            height,
            "Column {column} was read as above sea level, but has nothing higher than a mast. Add "
            "{confirm} if "
            "that is right, or else {mast} with the ground's column or --terrain.",
            reach_deg=NEAR_ORBIT_DEG,
            confirm=flag("height", height),
            mast=flag("mast", height),
        )


def _doubt_parts(end: End, mast: Column) -> None:
    if "mast" in end.stated:
        return
    ground_m, mast_m, flag = end.values("ground"), end.values("mast"), end.flag
    if not has(mast, "antenna") and has(mast, "support"):
        wording = "Column {column} is the structure's height. If the antenna is at its top, add {confirm}."
        end.doubt(mast, wording, reach_deg=NEAR_ORBIT_DEG, confirm=flag("mast", mast))
    if (
        (mast_m > _USUAL_MAST_M).any()
        and not ((mast_m < ground_m) | (mast_m > ground_m + 2 * _USUAL_MAST_M)).any()
        and not has(mast, "agl mast support")
        and np.nanmedian(ground_m) > _USUAL_MAST_M / 2
    ):
        wording = "Column {column} was added to the ground, but seems to include it. If so, add {flags}."
        end.doubt(mast, wording, flag("height", mast), is_likely=True, confirm=flag("mast", mast))
    for column in end.spare_numbers():
        if has(column, "building") and _MAST.fit(column) and not has(mast, "agl"):
            end.doubt_unused(
                column, "may be what the mast stands on", flag("mast", mast, column), is_likely=True
            )
        is_above_sea = _HEIGHT.fit(column) and has(column, "amsl altitude") and column.units
        if is_above_sea and not agree(end.values("height", column), ground_m, "ground"):
            end.doubt_unused(column, "may be the antenna's height above sea level", flag("height", column))
    for column in _others(end, mast) if not has(mast, "antenna agl") else ():
        end.doubt_unused(
            column, "may be the antenna's height above the ground", flag("mast", column), is_likely=True
        )
