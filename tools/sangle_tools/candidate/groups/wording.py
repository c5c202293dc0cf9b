"""A group's JSON in words, the same in a certificate and in an audit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sangle_tools.support.display import facts, labelled, wrap
from sangle_tools.support.output import printable

_ENOUGH_TO_DOUBT = 20
_SYMPTOMS = {
    "angle": "The angle or the zone differs",
    "verdict": "The verdict differs",
    "power": "The power differs",
    "orbit": "Only one of the two sees the orbit",
    "refusal": "It gives no answer",
    "answer": "It answers where there is no answer",
    "reading": "It reads the input otherwise than the original",
}


def title(group: Mapping[str, Any]) -> str:
    is_general = group["cases"] > 4 * group["meeting_conditions"]["agreeing"]
    where = ", ".join(group["where"]) or ("nearly everywhere" if is_general else "in no one region")
    return f"{'UNSAFE. ' if group['unsafe'] else ''}{_SYMPTOMS[group['symptom']]} {where}."


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _extent(group: Mapping[str, Any]) -> str:
    links = group["ordinary_links"]
    text = (
        f"{group['cases']:,}, with {_counted(links, 'ordinary link')} among them."
        if links
        else f"{group['cases']:,}, and no ordinary link."
    )
    if group["where"]:
        text += " The conditions hold for {differing:,} of them, and for {agreeing:,} that agree.".format(
            **group["meeting_conditions"]
        )
    if new := group["on_new_cases"]:
        text += " Of {tried:,} new cases that meet them, {differing:,} differ.".format(**new)
        if new["tried"] >= _ENOUGH_TO_DOUBT and not new["differing"]:
            text += " So they are not confirmed, and may not be the cause."
    return text


def _size(group: Mapping[str, Any]) -> Iterator[str]:
    if (group["largest_gap_deg"] or 0) >= 0.0005:
        yield "The angle is off by up to {largest_gap_deg:.3f}°, typically by {median_gap_deg:.3f}°.".format(
            **group
        )
    for key, word in (("more_power_db", "more"), ("less_power_db", "less")):
        if (group[key] or 0) >= 0.005:
            yield f"It allows up to {group[key]:.2f} dB {word}."
    if group["cleared"]:
        yield f"It clears {_counted(group['cleared'], 'flagged beam')}."
    if group["flagged"]:
        yield f"It flags {_counted(group['flagged'], 'clear beam')}."
    if group["unsafe"]:
        yield f"In {_counted(group['unsafe'], 'case')} it allows more than the exact answer does."


def _nearer(group: Mapping[str, Any]) -> str:
    counts = "Yours is nearer in {program_nearer:,}, and the original in {original_nearer:,}.".format(**group)
    if group["mends"]:
        return f"{counts} Your program mends a known defect of the original: {group['mends']}."
    return counts if group["program_nearer"] or group["original_nearer"] else "Neither is nearer."


def findings(group: Mapping[str, Any], against: str) -> list[tuple[str, str]]:
    rows = [
        ("Cases", _extent(group)),
        ("Results", printable(", ".join(group["columns"]))),
        ("Size", " ".join(_size(group))),
    ]
    rows += [("Exact answer", _nearer(group))] if against == "original" else []
    rows += [("BASIC lines", ", ".join(map(str, group["lines"])) or "None sets it apart.")]
    return [row for row in rows if row[1]]


def example(group: Mapping[str, Any]) -> list[tuple[str, str]]:
    return facts({key: value for key, value in (group["shown"] or {}).items() if key != "gap_deg"})


def group_lines(groups: Sequence[Mapping[str, Any]], against: str) -> Iterator[str]:
    for number, group in enumerate(groups, 1):
        first, *others = wrap(title(group), "   ")
        yield from ("", f"{number}. {first.lstrip()}", *others)
        yield from labelled(findings(group, against), "   ", tab=14)
        if group["shown"]:
            yield from ("   Example", *labelled(example(group), "     ", tab=0))
