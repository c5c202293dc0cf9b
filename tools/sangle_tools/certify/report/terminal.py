"""A certificate's JSON in words. The page uses the same sentences."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sangle_tools.candidate.groups.wording import group_lines
from sangle_tools.candidate.reservations import program_facts
from sangle_tools.certify.claims.candidate import SHOWN_GROUPS
from sangle_tools.certify.claims.claim import Claim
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
_OF_A_PROGRAM = {
    "pass": "Your program gives the 1992 program's answers on the cases tried. That is evidence, not proof.",
    "fail": "Your program does not give the 1992 program's answers.",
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


def verdict_line(verdict: str, claims: Sequence[Claim]) -> str:
    """It is never wrapped, so that the verdict cannot be quoted without its conditions."""
    statuses = {claim.key: claim.status for claim in claims}
    if conditions := [one for claim in claims for one in claim.conditions]:
        return " ".join(
            [f"{verdict.upper()}{', WITH CONDITIONS' if verdict == 'pass' else ''}.", *conditions]
        )
    if verdict in _OF_A_PROGRAM and statuses.get("candidate") == verdict:
        return f"{verdict.upper()}. {_OF_A_PROGRAM[verdict]}"
    if verdict == "pass" and "proof" in statuses:
        return "PASS. The port is proved to be the program. Any other claim holds on the cases tried."
    return f"{verdict.upper()}. {_VERDICTS[verdict]}"


def program_of(certificate: dict[str, Any]) -> list[tuple[str, str]]:
    figures = candidate_figures(certificate)
    return program_facts(certificate["program"], figures.get("read_as", {})) if certificate["program"] else []


def candidate_figures(certificate: dict[str, Any]) -> dict[str, Any]:
    """Empty if no program was judged to the end."""
    return next((claim["figures"] for claim in certificate["claims"] if claim["key"] == "candidate"), {})


def on_links(certificate: dict[str, Any]) -> list[str]:
    """How the user's program does on ordinary links, and how rare a fault could have been missed."""
    links = candidate_figures(certificate).get("ordinary_links")
    if not links or not links["tried"]:
        return (
            ["No new ordinary link was tried, so nothing can be said of how rare a fault may be."]
            if links
            else []
        )
    gap = "" if links["largest_gap_deg"] is None else ", and its angle is within {largest_gap_deg:.4f}°"
    aside = " The other {set_aside:,} were set aside." if links["set_aside"] else ""
    sentences = [
        (
            "Of {tried:,} new ordinary links near the orbit, it "
            + (
                "differs on {differing:,}."
                if links["differing"]
                else "agrees on {agreeing:,}" + gap + "." + aside
            )
        ).format(**links)
    ]
    if (one_in := links["rarest_fault_one_in"]) and one_in > 1 and certificate["verdict"] == "pass":
        drawn = (
            ""
            if certificate["program"]["kind"] != "table"
            else ", if the links were drawn at random and none left out"
        )
        sentences.append(
            f"A fault that spoils one such link in {one_in:,} would have shown 19 times in 20{drawn}. A "
            "rarer one may have been missed."
        )
    return sentences


def seed_of(certificate: dict[str, Any]) -> str:
    drawn = "drawn for this trial" if certificate["trial"]["seed_was_drawn"] else "given, not drawn"
    is_live = certificate["program"] and certificate["program"]["kind"] != "table"
    return f"{certificate['seed']} ({drawn})" if is_live else str(certificate["seed"])


def rest_of_groups(certificate: dict[str, Any]) -> str:
    more = len(candidate_figures(certificate)["groups"][SHOWN_GROUPS:])
    lead = f"For {more} more group{'s' * (more > 1)}, and" if more else "For"
    how = certificate["audit_command"] or "sangle_tools.audit.audit(function=...)"
    return f"{lead} a test of each on new cases: {printable(how)}"


def _of_a_program(certificate: dict[str, Any]) -> Iterator[str]:
    figures = candidate_figures(certificate)
    yield from ("", *labelled([*program_of(certificate), ("Seed", seed_of(certificate))], tab=_TAB + 4))
    if sentences := on_links(certificate):
        yield from ("", *wrap(" ".join(sentences)))
    if groups := figures.get("groups"):
        yield from group_lines(groups[:SHOWN_GROUPS], against_of(certificate))
        yield from ("", rest_of_groups(certificate))


def against_of(certificate: dict[str, Any]) -> str:
    return "exact" if candidate_figures(certificate).get("compared_with") == "exact" else "original"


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
        if name != "candidate"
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
        is_odd = claim["status"] == "fail" or claim["figures"].get("unexplained")
        if is_odd and not claim["figures"].get("groups"):
            yield from _worst_case(claim, " " * _TAB)
    if certificate["program"]:
        yield from _of_a_program(certificate)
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
    if certificate["program"]:
        yield from _of_a_program(certificate)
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
