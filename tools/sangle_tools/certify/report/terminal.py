"""A certificate's JSON in words. The page uses the same sentences."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sangle_tools.support.display import columns, facts, labelled, wrap
from sangle_tools.support.output import printable

TITLE = "Certificate: ITU-R SF.765 (1992), program SANGLE-A.BAS"
_COLOURS = {"pass": "green", "fail": "red", "incomplete": "yellow", "measured": "cyan"}
_MOST_ROWS = {"changed_verdicts": 3, "mismatches": 10}
_MOST_OTHER_ROWS = 20
_TAB = 12
_LEFT_TO_THE_REPORT = {
    ("port", "mismatches"),
    ("gwbasic", "mismatches"),
    ("engine", "regions"),
    ("pathloss", "kinds"),
}
_VERDICTS = {
    "pass": "Every claim that has a tolerance holds on the cases tried. That is evidence, not proof.",
    "fail": "At least one claim does not hold.",
    "incomplete": "Not everything was compared, so this is not a pass.",
    "measured": "The claims asked for give sizes, and have nothing to pass.",
}
# The order in which a reader wants them.
_ORDER = (
    "candidate proof live port gwbasic operations engine pathloss ordinary accuracy interpreters "
    "precision candidate-accuracy"
)
_FOR_A_PLANNER = {"ordinary": "Ordinary links", "accuracy": "Extreme cases"}

Style = Callable[..., str]  # may colour a text, as click's does


def _plain(text: str, **_style: object) -> str:
    return text


def verdict_line(verdict: str, conditions: Sequence[str], *, is_proved: bool = False) -> str:
    """It is never wrapped, so that the verdict cannot be quoted without its conditions."""
    if conditions:
        return " ".join(
            [f"{verdict.upper()}{', WITH CONDITIONS' if verdict == 'pass' else ''}.", *conditions]
        )
    if verdict == "pass" and is_proved:
        return "PASS. The port is proved to be the program. Any other claim holds on the cases tried."
    return f"{verdict.upper()}. {_VERDICTS[verdict]}"


def _original(original: dict[str, Any]) -> str:
    if original["kind"] == "live":
        return f"Your listing, run live under {original['interpreter']}."
    if original["own_recording"]:
        return (
            "Your own recording, which says that it was made under "
            f"{printable(str(original['interpreter']))}."
        )
    return f"No listing was given: recorded runs under {original['interpreter']} stand in for it."


def provenance(certificate: dict[str, Any]) -> list[tuple[str, str]]:
    lines = [("Made", certificate["made_utc"].replace("T", " ").replace("+00:00", " UTC"))]
    if original := certificate["original"]:
        standing = (
            "certified" if original["listing_digest"] == original["certified_digest"] else "NOT certified"
        )
        if standing != "certified" and original.get("same_meaning"):
            standing = "not the certified text, but the same calculation"
        if original.get("own_recording"):
            standing = "as your recording says; not checked"
        lines += [
            ("Original", _original(original)),
            ("Listing", f"{original['listing_digest']} ({standing})"),
        ]
    lines += [
        (f"{name.capitalize()} file", f"SHA-256 {digest}")
        for name, digest in certificate["file_sha256"].items()
    ]
    versions = ", ".join(f"{name} {number}" for name, number in certificate["versions"].items())
    return [*lines, ("Versions", versions)]


def extent(claim: dict[str, Any]) -> list[tuple[str, str]]:
    """What a claim rests on."""
    if not claim["domain"]:
        return []
    seed = "" if claim["seed"] is None else f", seed {claim['seed']}"
    lines = [("Cases", f"{claim['count']:,}{seed}"), ("Domain", claim["domain"])]
    if coverage := claim["figures"].get("coverage"):
        reached = "{lines_reached} of {lines} lines and {branches_reached} of {branches} branches"
        missed = ", ".join(coverage["branches_missed"])
        but = f"; not {missed}" if missed else ""
        lines.append(("Reached", f"{reached.format(**coverage)} of the calculation{but}"))
    return lines


def _worst_case(claim: dict[str, Any], indent: str) -> list[str]:
    pairs = facts(claim["worst_case"] or {})
    if len(pairs) <= 6:
        return labelled(pairs, indent)
    return wrap("; ".join(map(" ".join, pairs)), indent)


def in_order(certificate: dict[str, Any]) -> list[dict[str, Any]]:
    return sorted(certificate["claims"], key=lambda claim: _ORDER.split().index(claim["key"]))


def brief_lines(certificate: dict[str, Any], style: Style = _plain) -> Iterator[str]:
    """The verdict, a line for each claim, and what a planner needs."""
    claims = {claim["key"]: claim for claim in certificate["claims"]}
    yield style(TITLE, bold=True)
    yield style(certificate["verdict_text"], fg=_COLOURS[certificate["verdict"]], bold=True) + "\n"
    for claim in in_order(certificate):
        status, is_fine = claim["status"].upper(), claim["status"] in ("pass", "measured")
        words = claim["headline"] if is_fine else f"{claim['title']}. {claim['summary']}"
        first, *others = labelled([(status, words)], tab=_TAB)
        yield from (style(status, fg=_COLOURS[claim["status"]]) + first.removeprefix(status), *others)
        if changed := claim["tables"].get("differences"):
            yield from wrap(
                f"Changed lines: {', '.join(str(row['line']) for row in changed['rows'])}.", " " * _TAB
            )
        if claim["status"] == "fail" or claim["figures"].get("unexplained"):
            yield from _worst_case(claim, " " * _TAB)
    if "operations" in certificate["not_run"]:
        yield from labelled(
            [("NOT RUN", 'New cases and operations under PC-BASIC, live. They need: pip install ".[basic]"')],
            tab=_TAB,
        )
    if planner := [(label, claims[key]["summary"]) for key, label in _FOR_A_PLANNER.items() if key in claims]:
        yield from ("", style("Can the 1992 program be trusted?", bold=True), *labelled(planner))
    yield ""
    if certificate["original"]:
        yield from wrap(_original(certificate["original"]))
    yield "The evidence for each claim is in --verbose, --report FILE.html and --json."


def full_lines(certificate: dict[str, Any], style: Style = _plain) -> Iterator[str]:
    yield style(TITLE, bold=True)
    yield from labelled(provenance(certificate))
    for number, claim in enumerate(in_order(certificate), 1):
        status = style(claim["status"].upper(), fg=_COLOURS[claim["status"]], bold=True)
        yield f"\n{number}. {claim['title']}: {status}"
        yield from wrap(claim["summary"], "   ") + labelled(extent(claim), "   ")
        if claim["worst_case"]:
            yield "   An input that shows it" if claim["status"] == "fail" else "   Worst case"
            yield from _worst_case(claim, "     ")
        for key, table in claim["tables"].items():
            rows, most = table["rows"], _MOST_ROWS.get(key, _MOST_OTHER_ROWS)
            if rows and (claim["key"], key) not in _LEFT_TO_THE_REPORT:
                yield from (f"   {table['title']}", *columns(rows[:most], "     "))
                if len(rows) > most:
                    yield f"     and {len(rows) - most:,} more, in --json and --report"
    yield f"\nTo repeat it: {printable(certificate['command'])}" if certificate["command"] else ""
    yield style(certificate["verdict_text"], fg=_COLOURS[certificate["verdict"]], bold=True)
