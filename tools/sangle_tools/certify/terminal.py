"""A certificate's JSON in words. The page uses the same sentences."""

from collections.abc import Callable, Iterator
from typing import Any

from sangle_tools.support.display import columns, facts, labelled, wrap
from sangle_tools.support.output import printable

TITLE = "Certificate: ITU-R SF.765 (1992), program SANGLE-A.BAS"
_COLOURS = {"pass": "green", "fail": "red", "incomplete": "yellow", "measured": "cyan"}
_MOST_ROWS = {"changed_verdicts": 3, "mismatches": 10}
_MOST_OTHER_ROWS = 40
_LEFT_TO_THE_REPORT = {("port", "mismatches"), ("engine", "regions"), ("pathloss", "kinds")}
VERDICTS = {
    "pass": "PASS. Every claim that has a tolerance holds on the cases tried. That is evidence, not proof.",
    "fail": "FAIL. At least one claim does not hold.",
    "incomplete": "INCOMPLETE. Not everything was compared, so this is not a pass.",
    "measured": "MEASURED. The claims asked for give sizes, and have nothing to pass.",
}


def provenance(certificate: dict[str, Any]) -> list[tuple[str, str]]:
    lines = [("Made", certificate["made_utc"].replace("T", " ").replace("+00:00", " UTC"))]
    if original := certificate["original"]:
        how = {
            "live": "Your listing, run live under {interpreter}.",
            "recorded": "No listing was given: recorded runs under {interpreter} stand in for it.",
        }[original["kind"]]
        certified = original["listing_digest"] == original["certified_digest"]
        lines += [
            ("Original", how.format(**original)),
            ("Listing", f"{original['listing_digest']} ({'certified' if certified else 'NOT certified'})"),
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


def certificate_lines(
    certificate: dict[str, Any], style: Callable[..., str] = lambda text, **_: text
) -> Iterator[str]:
    """`style` may colour a text, as click's does."""
    yield style(TITLE, bold=True)
    yield from labelled(provenance(certificate))
    for number, claim in enumerate(certificate["claims"], 1):
        status = style(claim["status"].upper(), fg=_COLOURS[claim["status"]], bold=True)
        yield f"\n{number}. {claim['title']}: {status}"
        yield from wrap(claim["summary"], "   ") + labelled(extent(claim), "   ")
        if pairs := facts(claim["worst_case"] or {}):
            yield "   Worst case" if claim["key"] != "port" else "   An input that shows it"
            yield from (
                labelled(pairs, "     ")
                if len(pairs) <= 5
                else wrap("; ".join(map(" ".join, pairs)), "     ")
            )
        for key, table in claim["tables"].items():
            rows, most = table["rows"], _MOST_ROWS.get(key, _MOST_OTHER_ROWS)
            if rows and (claim["key"], key) not in _LEFT_TO_THE_REPORT:
                yield from (f"   {table['title']}", *columns(rows[:most], "     "))
                if len(rows) > most:
                    yield f"     and {len(rows) - most:,} more, in --json and --report"
    yield f"\nTo repeat it: {printable(certificate['command'])}"
    yield style(VERDICTS[certificate["verdict"]], fg=_COLOURS[certificate["verdict"]], bold=True)
