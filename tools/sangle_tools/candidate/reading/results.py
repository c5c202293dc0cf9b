"""Which columns hold a program's results: by a flag, a heading or the values. What stays open is asked."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from sangle_tools.candidate.reading.cells import kind_of_word
from sangle_tools.candidate.reading.likeness import (
    RECOGNISED,
    Meaning,
    Sample,
    follows_power,
    likeliest,
    share_right,
    shares_by_unit,
)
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
from sangle_tools.tables.columns.description import Column, describe, reference

_SENSES = ["clear", "too_close", "verdict"]
_RIVALS = {"verdict": _SENSES}
_RECOGNISED_VERDICT = 0.9  # half would be right by chance
_SUSPECTED = 0.3  # a power that is always 55 dBW is right on one kind of answer in three
_BORDER_DEG = (1.0, 2.5)  # a verdict with the wrong angle to keep is right outside this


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
            (share_right(role, column.name, samples), column.name, role)
            for column in left
            if column.name not in found
            for role in roles
        ]
        share, heading, role = max(options, default=(0, "", ""))
        if share >= (_RECOGNISED_VERDICT if quantity in ("verdict", "required") else RECOGNISED):
            if quantity in NUMBERS:
                role = f"{quantity}_{likeliest(shares_by_unit(quantity, heading, samples))}"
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
        elif lacks_verdict and not is_of_power and share_right("verdict", name, plain) >= _RECOGNISED_VERDICT:
            yield (
                f"Column {column.label} tells near beams from far ones, but not as the verdict does. If it "
                f"is meant to, add {senses if is_yes_or_no else verdict}. If not, add --column verdict=none."
            )
        elif lacks_power:
            shares = shares_by_unit("eirp", name, samples)
            role = f"eirp_{unit_in(column, shares) or likeliest(shares)}"
            role = "eirp_reduction" if "dB" in column.units else role
            is_often_right = max(shares["dbw"], shares[unit_in(column, shares) or "dbm"]) >= _SUSPECTED
            if is_of_power or is_often_right or follows_power(name, samples):
                yield (
                    f"Column {column.label} looks like the power that is allowed, but has other values. If "
                    f"it is that, add --column {role}={reference(column)}. If not, add --column {role}=none."
                )


def _leaning(heading: str) -> str:
    """A yes under "meets clearance" cannot mean too close, whatever the values say."""
    words = set(VOCABULARY.words(heading))
    roles = [role for role, some in WORDS["leanings"].items() if words.intersection(some.split())]
    return roles[0] if len(roles) == 1 else "verdict"


def _by_heading(column: Column, samples: Sequence[Sample], source: str) -> str | None:
    (inner,) = describe([re.sub(r"^(?:\w+\.)+(?=\w)", "", column.name)], VOCABULARY)  # of limits.eirp
    fits = ((key, role.fit(one)) for one in (column, inner) for key, role in RESULTS.items())
    quantity = next((key for key, fit in fits if fit and not fit.unknown_words), None)
    if quantity not in NUMBERS:
        return quantity
    shares = shares_by_unit(quantity, column.name, samples)
    best, named = likeliest(shares), unit_in(column, shares)
    if named and shares[named] < 1 - RECOGNISED and shares[best] >= RECOGNISED:
        raise ValueError(
            f"{source}: the values of column {column.label} are not in the unit that it names. They fit "
            f"{quantity}_{best}. Rename the column, or add --column {quantity}_{best}={reference(column)}."
        )
    return f"{quantity}_{named or best}"
