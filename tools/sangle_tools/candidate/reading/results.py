"""Which columns hold a program's results. Where headings do not say, values do: we know the answers."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from sangle_tools.candidate.reading.cells import kind_of_word, number, numeral, word
from sangle_tools.candidate.reading.roles import (
    NUMBERS,
    RESULT_ROLES,
    RESULTS,
    VOCABULARY,
    WORDS,
    StatedRoles,
    column_for,
    quantity_of,
    unit_in,
)
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.harness.answer import Answer
from sangle_tools.tables.cells.names import fold
from sangle_tools.tables.columns.description import Column, describe, reference

_SENSES = ["clear", "too_close", "verdict"]
_RIVALS = {"verdict": _SENSES}
_RECOGNISED = 0.6  # the share of right values by which a column is known
_RECOGNISED_VERDICT = 0.9  # half would be right by chance
_SUSPECTED = 0.3  # a power that is always 55 dBW is right on one kind of answer in three
_MOST_VERDICT_WORDS = 8
_BORDER_DEG = (1.0, 2.5)  # a verdict with the wrong angle to keep is right outside this


class Sample(NamedTuple):
    """A row whose case is in range and has an answer."""

    row: Printed
    expected: Answer  # with its flag, and the original's zone
    required_deg: float


class Meaning(NamedTuple):
    role: str
    known_by: str  # "--column", "its heading" or "its values"

    @property
    def quantity(self) -> str:
        return quantity_of(self.role)

    def in_our_unit(self, value: float, own_unit: str) -> float:
        """A unit in the cell counts before the column's."""
        convert = NUMBERS[self.quantity].get(own_unit or self.role.rpartition("_")[2])
        return convert(value) if convert else math.nan


def zone_in(text: str) -> str:
    """As the original names it. Whatever has no number from 1 to 8 is its preliminary elimination."""
    found = re.fullmatch(r"[a-z ]*0?([1-8])(?: 0+)?", fold(text)) if not text.startswith("-") else None
    return f"ZONE {found[1]}" if found else "PRELIM"


def meanings_of(
    headings: Sequence[str], free: Iterable[str], samples: Sequence[Sample], stated: StatedRoles, source: str
) -> dict[str, Meaning]:
    """A heading that we know wholly is always compared, so that wrong values cannot hide a column."""
    columns = describe(headings, VOCABULARY)
    found = {
        column_for(role, name, columns).name: Meaning(role, "--column")
        for role, name in stated.results
        if name
    }
    left = [column for column in columns if column.name in set(free) - found.keys()]
    for column in left:
        if (role := _by_heading(column, samples, source)) and not _is_overruled(column, role, stated):
            found[column.name] = Meaning(role, "its heading")
    for quantity in ("sa", "eirp", "required", "zone", "kf", "verdict"):
        if _is_settled(quantity, found, stated):
            continue
        roles = [role for role in RESULT_ROLES if quantity_of(role) == quantity]
        options = [
            (_share_right(role, column.name, samples), column.name, role)
            for column in left
            if column.name not in found
            for role in roles
        ]
        share, heading, role = max(options, default=(0, "", ""))
        if share >= (_RECOGNISED_VERDICT if quantity in ("verdict", "required") else _RECOGNISED):
            if quantity in NUMBERS:
                role = f"{quantity}_{_likeliest(_shares_by_unit(quantity, heading, samples))}"
            found[heading] = Meaning(_leaning(heading) if role == "verdict" else role, "its values")
    return {heading: found[heading] for heading in headings if heading in found}


def _is_overruled(column: Column, role: str, stated: StatedRoles) -> bool:
    """A flag for a quantity does not displace a column whose heading states another unit of it."""
    quantity = quantity_of(role)
    has_unit = unit_in(column, NUMBERS.get(quantity, {})) is not None
    return any(
        quantity_of(given) == quantity and (name is None or given == role or not has_unit)
        for given, name in stated.results
    )


def _is_settled(quantity: str, found: Mapping[str, Meaning], stated: StatedRoles) -> bool:
    taken = {quantity_of(role) for role, _ in stated.results} | {one.quantity for one in found.values()}
    return not taken.isdisjoint(_RIVALS.get(quantity, [quantity]))


def questions_on(
    headings: Sequence[str],
    free: Collection[str],
    samples: Sequence[Sample],
    stated: StatedRoles,
    found: Mapping[str, Meaning],
) -> Iterator[str]:
    """What right values cannot settle: which way a yes runs, and whether a column is a result gone wrong."""
    plain = [
        one for one in samples if not _BORDER_DEG[0] < (one.expected.separation_deg or 0) < _BORDER_DEG[1]
    ]
    lacks_verdict, lacks_power = (not _is_settled(one, found, stated) for one in ("verdict", "eirp"))
    for column in (column for column in describe(headings, VOCABULARY) if column.name in free):
        name, meaning, is_of_power = column.name, found.get(column.name), "eirp" in column.words
        is_yes_or_no = {"yes", "no"} <= {kind_of_word(one.row.cells.get(name, "")) for one in samples}
        clear, close, verdict = (f"--column {role}={reference(column)}" for role in _SENSES)
        senses = f"{clear} if yes means that the beam is clear, or {close} if it means too close"
        if meaning:
            if meaning.role == "verdict" and is_yes_or_no:
                yield f"Column {column.label} is a verdict of yes or no. Add {senses}."
        elif (
            lacks_verdict and not is_of_power and _share_right("verdict", name, plain) >= _RECOGNISED_VERDICT
        ):
            yield (
                f"Column {column.label} tells near beams from far ones, but not as the verdict does. If it "
                f"is meant to, add {senses if is_yes_or_no else verdict}. If not, add --column verdict=none."
            )
        elif lacks_power:
            shares = _shares_by_unit("eirp", name, samples)
            role = f"eirp_{unit_in(column, shares) or _likeliest(shares)}"
            role = "eirp_reduction" if "dB" in column.units else role
            is_often_right = max(shares["dbw"], shares[unit_in(column, shares) or "dbm"]) >= _SUSPECTED
            if is_of_power or is_often_right or _follows_power(name, samples):
                yield (
                    f"Column {column.label} looks like the power that is allowed, but has other values. If "
                    f"it is that, add --column {role}={reference(column)}. If not, add --column {role}=none."
                )


def _leaning(heading: str) -> str:
    """A yes under "meets clearance" cannot mean too close, whatever the values say."""
    words = set(VOCABULARY.words(heading))
    roles = [role for role, some in WORDS["leanings"].items() if words.intersection(some.split())]
    return roles[0] if len(roles) == 1 else "verdict"


def _shares_by_unit(quantity: str, heading: str, samples: Sequence[Sample]) -> dict[str, float]:
    """A unit that the cells state comes first."""
    in_cells = {found.unit for one in samples[:20] if (found := numeral(one.row.cells.get(heading, "")))}
    units = sorted(NUMBERS[quantity], key=lambda unit: unit not in in_cells)
    return {unit: _share_right(f"{quantity}_{unit}", heading, samples) for unit in units}


def _follows_power(heading: str, samples: Sequence[Sample]) -> bool:
    """In any unit and with any offset: one value at the floor, another at the cap, and many between."""
    floor, between, cap = parts = Counter[float](), Counter[float](), Counter[float]()
    for row, expected, _ in samples:
        if expected.kf != 3 and expected.eirp_dbw and (found := numeral(row.cells.get(heading, ""))):
            parts[(expected.eirp_dbw > 47) + (expected.eirp_dbw >= 55)][found.value] += 1
    usual = {
        x for one in (floor, cap) for x, count in one.most_common(1) if count >= _RECOGNISED * one.total()
    }
    return len(usual) == 2 and len(between) > min(_MOST_VERDICT_WORDS, between.total() / 2)


def _likeliest(shares: Mapping[str, float]) -> str:
    """The first unit, unless another fits better than by chance: 55 kW is near 47 dBW."""
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > 1 - _RECOGNISED else next(iter(shares))


def _by_heading(column: Column, samples: Sequence[Sample], source: str) -> str | None:
    (inner,) = describe([re.sub(r"^(?:\w+\.)+(?=\w)", "", column.name)], VOCABULARY)  # of limits.eirp
    fits = ((key, role.fit(one)) for one in (column, inner) for key, role in RESULTS.items())
    quantity = next((key for key, fit in fits if fit and not fit.unknown_words), None)
    if quantity not in NUMBERS:
        return quantity
    shares = _shares_by_unit(quantity, column.name, samples)
    best, named = _likeliest(shares), unit_in(column, shares)
    if named and shares[named] < 1 - _RECOGNISED and shares[best] >= _RECOGNISED:
        raise ValueError(
            f"{source}: the values of column {column.label} are not in the unit that it names. They fit "
            f"{quantity}_{best}. Rename the column, or add --column {quantity}_{best}={reference(column)}."
        )
    return f"{quantity}_{named or best}"


def _share_right(role: str, heading: str, samples: Sequence[Sample]) -> float:
    """Each kind of answer weighs the same, so that always saying the usual thing does not score well."""
    quantity, meaning = quantity_of(role), Meaning(role, "")
    if quantity == "verdict":
        return _share_of_verdicts([(one.row.cells.get(heading, ""), one.expected.kf or 0) for one in samples])
    rights: dict[Hashable, list[bool]] = defaultdict(list)
    for row, expected, required_deg in samples:
        text = row.cells.get(heading, "")
        if quantity == "zone":
            rights[expected.zone].append(zone_in(text) == expected.zone)
        elif quantity == "kf":
            rights[expected.kf].append(number(text) == expected.kf)
        elif quantity == "required":
            rights[required_deg].append(number(text) == required_deg)
        elif expected.separation_deg is not None and expected.eirp_dbw is not None:
            value = meaning.in_our_unit(found.value, found.unit) if (found := numeral(text)) else math.nan
            if quantity == "eirp":
                power_dbw = expected.eirp_dbw
                rights[power_dbw > 47, power_dbw < 55].append(abs(value - power_dbw) <= 0.6)
            elif expected.separation_deg > 0.2 and not expected.at_least and math.isfinite(value):
                rights[None].append(math.isclose(value, expected.separation_deg, rel_tol=0.05, abs_tol=0.06))
    return fmean(map(fmean, rights.values())) if rights else 0.0


def _share_of_verdicts(pairs: Sequence[tuple[str, int]]) -> float:
    """Words for both verdicts settle it. Other words must part the clear beams from the close ones."""
    if {"clear", "too_close"} <= {kind_of_word(text) for text, _ in pairs}:
        return 1.0
    counts = Counter((word(text), flag > 0) for text, flag in pairs)
    words, sides = {one for one, _ in counts}, Counter(flag > 0 for _, flag in pairs)
    if len(words) > _MOST_VERDICT_WORDS or len(sides) < 2:
        return 0.0
    return sum(max(counts[one, side] / count for side, count in sides.items()) for one in words) / 2
