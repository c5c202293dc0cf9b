"""How like a result a column's values are. We know the right answers, so they can tell what it holds."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from sangle_tools.candidate.reading.cells import kind_of_word, number, numeral, word
from sangle_tools.candidate.reading.roles import (
    NUMBERS,
    quantity_of,
)
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.harness.answer import Answer
from sangle_tools.tables.cells.names import fold

RECOGNISED = 0.6  # the share of right values by which a column is known
_MOST_VERDICT_WORDS = 8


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


def share_right(role: str, heading: str, samples: Sequence[Sample]) -> float:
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


def shares_by_unit(quantity: str, heading: str, samples: Sequence[Sample]) -> dict[str, float]:
    """A unit that the cells state comes first."""
    in_cells = {found.unit for one in samples[:20] if (found := numeral(one.row.cells.get(heading, "")))}
    units = sorted(NUMBERS[quantity], key=lambda unit: unit not in in_cells)
    return {unit: share_right(f"{quantity}_{unit}", heading, samples) for unit in units}


def likeliest(shares: Mapping[str, float]) -> str:
    """The first unit, unless another fits better than by chance: 55 kW is near 47 dBW."""
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > 1 - RECOGNISED else next(iter(shares))


def follows_power(heading: str, samples: Sequence[Sample]) -> bool:
    """In any unit and with any offset: one value at the floor, another at the cap, and many between."""
    floor, between, cap = parts = Counter[float](), Counter[float](), Counter[float]()
    for row, expected, _ in samples:
        if expected.kf != 3 and expected.eirp_dbw and (found := numeral(row.cells.get(heading, ""))):
            parts[(expected.eirp_dbw > 47) + (expected.eirp_dbw >= 55)][found.value] += 1
    usual = {
        x for one in (floor, cap) for x, count in one.most_common(1) if count >= RECOGNISED * one.total()
    }
    return len(usual) == 2 and len(between) > min(_MOST_VERDICT_WORDS, between.total() / 2)
