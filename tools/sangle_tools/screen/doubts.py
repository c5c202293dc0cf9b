"""What the first rows and the unused columns suggest against a layout that is otherwise complete."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sangle_tools.screen.draft import Draft
from sangle_tools.screen.headers import is_far
from sangle_tools.screen.layout import Watch
from sangle_tools.screen.positions import sign_of
from sangle_tools.screen.roles import DIPOLE_DB, ROLES, UNITS, near
from sangle_tools.screen.words import KNOWN, OTHER_THINGS, VALUES, key_of, tokens, unit_of, units_in
from sangle_tools.tables.cells.names import fold, quoted

_HEIGHT_WORDS = {"height", "altitude", "mast", "support", "agl", "ground", "amsl"}
_LARGEST_DISH_M = 5
_USUAL_MAST_M = 100
_REMARKS = {"erp": r"\be\.?r\.?p\b", "magnetic": r"\bmagn[eé]t", "down": r"\bdown.?tilt"}


def raise_doubts(draft: Draft) -> None:
    for role, place in draft.placed("coordinate").items():
        if not place.idle and len(place.columns) == 1 and place.unit is None:
            (_doubt_notation if place.pair is None else _doubt_order)(draft, role)
    _doubt_angles(draft)
    _doubt_marks(draft)
    _doubt_low_heights(draft)
    _doubt_titles(draft)
    for column in draft.unused():
        if draft.numbers(column).size:
            for doubt in (_second_height, _second_angle, _second_power, _second_frequency):
                if column not in draft.explained:
                    doubt(draft, column)
        elif draft.cells(column):
            _watch_reference(draft, column)
            _watch(draft, column, _remark_test(draft))
        else:
            _watch_unseen(draft, column)


def _doubt_notation(draft: Draft, role: str) -> None:
    """Minutes that pass for decimal digits."""
    place = draft.fields[role]
    column = place.columns[0]
    values, name = draft.numbers(column), f"{draft.heading(column)} {draft.name(column)}"
    if not values.size:
        return
    words = set(tokens(name))
    says_minutes = bool({"dms", "gms", "dm"} & set(fold(name).split()) or words & {"min", "minutes"})
    says_minutes = says_minutes or {"d", "m", "s"} <= words or bool(re.search(r"°\s*['′]", name))
    digits = 6 if near(role) == "lat" else 7
    is_notice = any(re.fullmatch(rf"\+[0-9]{{{digits}}}", cell) for cell in draft.cells(column))
    is_packed = bool(np.median(abs(values)) > ROLES[role].high)
    if is_notice or (is_packed and says_minutes and np.median(abs(values)) >= 10_000):
        draft.fields[role] = replace(place, unit="ddmmss")
        return
    flags = {unit: draft.flag(f"{role}_{unit}", column) for unit in UNITS["coordinate"]}
    hundredths = np.unique(np.round(abs(values) % 1 * 100, 6))
    if is_packed:
        draft.warnings.append(
            f"Column {draft.label(column)} is not in degrees. If 453000 means 45°30'00\", add "
            f"{flags['ddmmss']}; if 4530.0 does, add {flags['ddmm']}. A national grid must be converted."
        )
    elif hundredths.any() and hundredths.max() < 60:
        # By chance, 12 fractions are all under 0.6 once in 450 times.
        is_odd = len(hundredths) >= 12 and len(np.unique(values // 1)) >= 4
        if says_minutes or is_odd:
            cause = (
                "speaks of minutes, but holds decimal numbers" if says_minutes else "has no fraction over .59"
            )
            (draft.questions if says_minutes else draft.warnings).append(
                f"Column {draft.label(column)} {cause}. If 49.59 means 49°59', add {flags['degmin']}, or "
                f"{flags['degminsec']} if seconds follow. If it is decimal, add {flags['deg']}."
            )


def _doubt_order(draft: Draft, role: str) -> None:
    """Two bare numbers in a cell are read latitude first, which only a longitude past 90° can confirm."""
    place = draft.fields[role]
    cells = draft.cells(place.columns[0])
    if near(role) != "lat" or place.pair or any(re.search("[A-Za-z]", cell) for cell in cells):
        return
    if not any(re.search(r"[\s,;/]-?(?:9[1-9]|1[0-8][0-9])[.,][0-9]+\W*$", cell) for cell in cells):
        position = role.replace("lat", "position")
        draft.warnings.append(
            f"Column {draft.label(place.columns[0])} was read with the latitude first. Add "
            f"{draft.flag(position + '_latlon', *place.columns)} to confirm that, or "
            f"{draft.flag(position + '_lonlat', *place.columns)}."
        )


def _doubt_angles(draft: Draft) -> None:
    for role, place in draft.placed("angle").items():
        if place.unit is not None or f"{role}_unit" in draft.fields or "far_lat" in draft.fields:
            continue
        column = place.columns[0]
        values, unit = np.unique(draft.numbers(column)), ""
        if role == "azimuth" and ((values > 360) & (values < 400)).any() and values.max() <= 400:
            cause, unit = "has azimuths between 360 and 400", "gon"
        elif role == "azimuth" and len(values) >= 4 and abs(values).max() <= 2 * np.pi:
            cause, unit = "has no azimuth over 6.28", "rad"
        if unit:
            draft.warnings.append(
                f"Column {draft.label(column)} {cause}, and was read in degrees. If it is in {unit}, add "
                f"{draft.flag(f'{role}_{unit}', column)}."
            )
    if (tilt := draft.placed("angle").get("elevation")) and tilt.unit in (None, "deg"):
        values = draft.numbers(tilt.columns[0])
        if values.size and (values > 80).mean() > 0.5:
            draft.warnings.append(
                f"Column {draft.label(tilt.columns[0])} has most beams pointing straight up. If it is the "
                "angle from the zenith, or the ground's height, it is not the elevation angle."
            )


def _doubt_marks(draft: Draft) -> None:
    """A point or a comma that the reader takes as decimal, for want of anything in the file against it."""
    table = draft.table
    for role, place in draft.placed("length", "frequency", "power").items():
        column = place.columns[0]
        cells = [cell for cell in draft.cells(column) if re.search("[.,]", cell)]
        if table.decimal_mark or not cells or place.unit not in ("m", "ft", "W", "kW", "mW", "kHz", "MHz"):
            continue
        style = table.number_style(column)
        if style.comma == style.point == "decimal" and "." in cells[0]:
            cause = "was read with a decimal point. Add --decimal point if so, or else --decimal comma"
        elif role == "freq" and all(re.fullmatch(r"[1-9]\d{3,},[1-9]\d{3,}", cell) for cell in cells):
            cause = "was read with a decimal comma. If it is a list, put a space after each comma"
        else:
            continue
        draft.warnings.append(f"{quoted(cells[0])} in column {draft.label(column)} {cause}.")


def _doubt_low_heights(draft: Draft) -> None:
    """A column named only Height, with nothing higher than a mast."""
    place = draft.placed("length").get("height")
    if not place or place.chosen or draft.name(column := place.columns[0]).startswith("height_"):
        return
    meaning, values_m = draft.meanings[column], np.unique(draft.numbers(column, "length", place.unit))
    if meaning and meaning.role == "height?" and len(values_m) >= 4 and values_m.max() < _USUAL_MAST_M:
        draft.warnings.append(
            f"Column {draft.label(column)} was read as above sea level, but has nothing higher than a mast. "
            f"Add {draft.flag('height', column)} if that is right, or else {draft.flag('mast', column)}."
        )


def _unapplied(draft: Draft) -> list[str]:
    """The words that would change a used column if they were said of it."""
    fields = draft.fields
    units = {place.unit for place in fields.values()}
    applied = {
        "magnetic": "azimuth" not in fields or fields["azimuth"].magnetic or "far_lat" in fields,
        "down": "elevation" not in fields or fields["elevation"].downwards or "far_lat" in fields,
        "erp": "eirp" not in fields or "erp" in fields or "eirp_kind" in fields,
        "agl": "mast" in fields,
        **{unit: unit in units for unit in ("gon", "rad", "ft")},
    }
    return [word for word, done in applied.items() if not done]


def _remark_test(draft: Draft) -> Callable[[str], bool]:
    """Whether a cell says something that would change a used column, such as "value is ERP"."""
    patterns = [re.compile(_REMARKS[word], re.IGNORECASE) for word in _unapplied(draft) if word in _REMARKS]
    return lambda cell: any(pattern.search(cell) for pattern in patterns)


def _watch(draft: Draft, column: int, is_telling: Callable[[str], bool]) -> None:
    """Warn of each telling cell, unless the column is a name."""
    label = draft.label(column)

    def warning_for(cell: str) -> str | None:
        if not is_telling(cell):
            return None
        return f"the unused column {label} says {quoted(cell)}, which was not applied"

    if "name" not in draft.words(column):
        draft.watches.append(Watch(column, warning_for))


def _watch_unseen(draft: Draft, column: int) -> None:
    """A column that is empty in the first rows could not be judged by its values."""
    is_remark, letters = _remark_test(draft), draft.letters

    def is_telling(cell: str) -> bool:
        is_south = cell.strip().isalpha() and sign_of(cell, "lat", letters) == -1
        is_unit = any(
            unit_of(cell, kind) in UNITS[kind] for kind in ("length", "angle", "frequency", "power")
        )
        return is_south or is_unit or is_remark(cell)

    _watch(draft, column, is_remark if _is_about_something_else(draft, column) else is_telling)


def _doubt_titles(draft: Draft) -> None:
    """A line above the header may say what no name does: "Bearings are magnetic"."""
    for row in draft.table.preamble:
        cells = [cell for cell in row.cells if cell.strip() and cell not in draft.table.groups]
        parts = [part for cell in cells for part in re.split(r"[;:]|\. ", cell)]
        words = {word for part in parts for word in (*tokens(part), *units_in(part))}
        if unapplied := [word for word in _unapplied(draft) if word in words]:
            draft.warnings.append(
                f"Line {row.line}, above the header, was not applied: {quoted(' '.join(cells))}. If "
                f"{quoted(unapplied[0])} holds for a column, put it in that column's name."
            )


def _is_about_something_else(draft: Draft, column: int) -> bool:
    is_far_end = is_far(draft.name(column)) or is_far(draft.heading(column))
    return bool(draft.words(column) & OTHER_THINGS) or is_far_end


def _second_height(draft: Draft, column: int) -> None:
    words, fields = draft.words(column), draft.placed("length")
    units = units_in(draft.name(column))
    is_height = bool(words & _HEIGHT_WORDS) and units <= {"m", "ft"}
    is_unknown = bool(units & {"m", "ft"}) and not words & KNOWN - {"antenna", "site", "centre", "elevation"}
    is_under_merged_name = (
        bool(draft.names) and not words and any(place.columns == (column - 1,) for place in fields.values())
    )
    if not (is_height or is_unknown or is_under_merged_name) or _is_about_something_else(draft, column):
        return
    values_m = draft.numbers(column, "length", "ft" if "ft" in units else "m")
    if values_m.max() > 9_000 or values_m.max() <= (0 if is_height else _LARGEST_DISH_M):
        return
    role = "height" if "height" in fields else "mast"
    if role not in fields:
        return
    used = fields[role].columns[0]
    own = draft.words(used)
    taken = (
        f"is not used, but may be a second height. Column {draft.label(used)} was taken for the antenna's "
        "height above"
    )
    if role == "height" and not ("antenna" in own and own & {"amsl", "altitude"}) and "total" not in own:
        if fields[role].chosen and draft.meanings[column]:
            return  # the user was asked between them
        pair = ("ground", "mast") if np.median(values_m) < 300 else ("mast", "ground")
        draft.doubt(
            column,
            f"{taken} sea level. If it is the {pair[0]}'s, and this is the {pair[1]}'s, add "
            f"{draft.flag(pair[0], used)} {draft.flag(pair[1], column)}.",
        )
    elif role == "mast" and "building" in words and "agl" not in own:
        draft.doubt(column, f"{taken} the ground. If the mast stands on the building, add the two up.")
    elif role == "mast" and "antenna" not in own and not words & {"support", "mast", "ground", "amsl"}:
        may_be_tower = not fields[role].chosen or own & {"mast", "support"}
        if may_be_tower:
            draft.doubt(column, f"{taken} the ground. If this is that, add {draft.flag('mast', column)}.")


def _second_angle(draft: Draft, column: int) -> None:
    words, values, fields = draft.words(column), draft.numbers(column), draft.placed("angle")
    if "far_lat" in draft.fields or not values.any() or _is_about_something_else(draft, column):
        return
    adjusts = bool(words & {"offset", "correction"})
    if words & {"tilt", "down"} or (adjusts and "elevation" in words):
        role = "elevation"
    elif adjusts and "azimuth" in words:
        role = "azimuth"
    else:
        return
    if role in draft.fields:
        used = draft.numbers(fields[role].columns[0]) if role in fields else np.empty(0)
        if not np.array_equal(abs(used), abs(values)):
            draft.doubt(
                column, f"is not used, but may change the {ROLES[role].title}. If so, add the two up."
            )


def _second_power(draft: Draft, column: int) -> None:
    words, units, fields = draft.words(column), units_in(draft.name(column)), draft.placed("power")
    if _is_about_something_else(draft, column) or not fields:
        return
    role = min(fields, key=list(ROLES).index)
    if role == "tx_power" and units & {"dBi", "dBd", "dB"} and draft.numbers(column).any():
        losses = draft.fields["loss"].columns if "loss" in draft.fields else ()
        draft.doubt(
            column,
            "is not used, but may be a gain or a loss. If it is a loss before the antenna, add "
            f"{draft.flag('loss', *losses, column)}.",
        )
    elif (unit := min(units & UNITS["power"].keys(), default=None)) and fields[role].unit:
        used_dbw = draft.numbers(fields[role].columns[0], "power", fields[role].unit)
        other_dbw = draft.numbers(column, "power", unit)
        slack_db = DIPOLE_DB if role == "erp" else 0
        if not (used_dbw.size and other_dbw.size) or "level" in words:
            return
        gap_db = other_dbw - used_dbw if other_dbw.size == used_dbw.size else other_dbw.max() - used_dbw.max()
        if np.any(gap_db > slack_db + 0.1):
            draft.doubt(
                column,
                f"is not used, but holds more power than column {draft.label(fields[role].columns[0])}. "
                "If it is the power to check, give it the role eirp or erp with --column.",
            )


def _second_frequency(draft: Draft, column: int) -> None:
    unit = min(units_in(draft.name(column)) & UNITS["frequency"].keys(), default=None)
    place = draft.placed("frequency").get("freq")
    if not unit or not place or _is_about_something_else(draft, column) or "band" in draft.words(column):
        return
    if place.chosen and draft.meanings[column]:
        return
    other_ghz = draft.numbers(column, "frequency", unit)
    used_ghz = draft.numbers(place.columns[0], "frequency", place.unit)
    # A channel's width or its duplex partner changes no verdict; a frequency in another band may.
    if (
        other_ghz.size == used_ghz.size
        and ((other_ghz > 1.1) & (abs(other_ghz / (used_ghz + 1e-9) - 1) > 0.15)).any()
    ):
        draft.doubt(
            column,
            f"is not used, but holds frequencies far from those of column {draft.label(place.columns[0])}. "
            f"If they are sent too, screen again with {draft.flag('freq', column)}.",
        )


def _watch_reference(draft: Draft, column: int) -> None:
    """A column that says of each row whether its azimuth is magnetic, or its height above the ground."""
    meanings = {cell: _reference(cell) for cell in set(draft.cells(column)) - {"-"}}
    if len(meanings) > 6 or not any(meanings.values()) or _is_about_something_else(draft, column):
        return
    words, against = draft.words(column), {}
    is_spelled = any(
        meaning and len(cell) > 2 and cell.lower() != "true" for cell, meaning in meanings.items()
    )
    if (
        (place := draft.placed("angle").get("azimuth"))
        and not place.magnetic
        and "far_lat" not in draft.fields
    ):
        is_near = column == place.columns[0] + 1 or words & {"azimuth", "north", "magnetic"}
        if is_spelled or (is_near and all(meanings.values())):
            against["magnetic"] = "the azimuth was read as from true north"
    if is_spelled and "height" in draft.fields:
        against["agl"] = "the height was read as above sea level"
    if is_spelled and "mast" in draft.fields and "ground" not in words:
        against["amsl"] = "the antenna's height was read as above the ground"
    label = draft.label(column)

    def warning_for(cell: str) -> str | None:
        text = against.get(_reference(cell) or "")
        return text and f"the unused column {label} says {quoted(cell)}, but {text}"

    if against:
        draft.watches.append(Watch(column, warning_for))


def _reference(cell: str) -> str | None:
    words = [word for word in tokens(cell) if word != "north"]
    return VALUES["reference"].get(words[0] if len(words) == 1 else key_of(cell))
