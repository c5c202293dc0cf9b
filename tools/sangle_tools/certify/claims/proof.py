"""The claim that the port is the listing for every input, because each line has the same model in both."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import sangle_basic
from sangle_basic.internal import uncertified_lines
from sangle_port.internal import model
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.evidence import Evidence
from sangle_tools.certify.claims.port import change_rows, mismatch
from sangle_tools.certify.meaning.comparison import Change, compare
from sangle_tools.support.extras import has_extra

TITLE = "Proof that the port is the listing"
ASSUMPTIONS = (
    "The parser reads these lines as BASIC does, and the tracer reads the port as Python does.",
    "X^2 is X*X, and a whole number is the same as the single of its value.",
    "A variable that was never set is zero or empty.",
    "Each operator and function, INPUT and PRINT USING work as the interpreter's do. That is tested.",
    "The port's machine enters lines and keeps variables as it was tested to. Its source is sealed.",
)
_MOST_NAMED = 12
_VERBS = {
    "changed": "Changed",
    "added": "Added",
    "missing": "Missing, by the ITU's numbers",
    "unknown": "BASIC that the proof cannot follow",
    "reworded": "Reworded",
}


def proof_claim(listing: sangle_basic.Listing | None, live: Callable[[], Evidence]) -> Claim:
    """`live` gives runs of the listing. It is called only if that has changes."""
    port = model()
    count = len(sangle_basic.certified_lines())
    of = "your listing" if listing else "the ITU's listing, by their digests"
    claim = Claim(
        key="proof",
        title=TITLE,
        status="pass",
        summary=f"All {count} lines of the port have the same conditions, operations and jumps as those of "
        f"{of}. So for every input the two do the same operations in the same order.",
        count=count,
        domain="Lines of code, from the typed numbers to the power, for every input",
        seed=None,
        figures={"compared_with": "listing" if listing else "digests"},
        tables={"assumptions": Exhibit("What it assumes", [{"assumption": one} for one in ASSUMPTIONS])},
        headline=f"Proved for every input: the port's {count} lines do what "
        f"{'your listing does' if listing else 'those of the ITU do'}.",
    )
    differing = uncertified_lines(port.lines) if port.lines else []
    if differing or port.unseen:
        faults = [f"The port is not the ITU's listing in {_lines(differing)}."] * bool(differing)
        faults += [f"The proof cannot see all that the port does: {one}." for one in port.unseen[:3]]
        figures = claim.figures | {"port_lines": differing, "unseen": list(port.unseen)}
        return replace(claim, status="fail", summary=" ".join(faults), figures=figures, headline="")
    if listing and uncertified_lines(listing.model):
        changes = compare(port.lines, listing.model, listing.lines).changes
        return _of_own_listing(claim, listing, changes, live() if changes and has_extra("basic") else None)
    return claim


def _of_own_listing(
    claim: Claim, listing: sangle_basic.Listing, changes: Sequence[Change], runs: Evidence | None
) -> Claim:
    faults = [change for change in changes if not change.is_harmless]
    table = Exhibit("Lines that are not the ITU's", change_rows(listing, changes))
    claim = replace(claim, tables={"changes": table} | claim.tables)
    shown = runs and (runs.shrunk or next(iter(runs.mismatches), None))
    if not (faults or shown):
        same = "Your listing has the port's calculation, statement for statement, for every input."
        talk = (
            f"It asks or prints in its own way, which changes no number and is not judged. {_named(changes)}"
        )
        return replace(
            claim,
            status="incomplete" if runs and runs.interrupted else "pass",
            summary=f"{same} {talk if changes else 'Only its line numbers or their layout differ.'}",
            headline="Proved for every input: your listing calculates as the port and the ITU's do.",
            conditions=(f"Your listing's own prompts and output are not judged. {_named(changes)}",)
            * bool(changes),
        )
    if shown:
        outcome = "An input was found that shows it."
    elif runs:
        outcome = "No input was found on which its variables differ, but that proves nothing."
    else:
        outcome = 'To look for an input that shows it: pip install ".[basic]"'
    fault = (
        "is not the ITU's program" if faults else "has the ITU's calculation, but does not run as that does"
    )
    summary = f"Your listing {fault}. {_named(faults or changes)} {outcome}"
    return replace(
        claim, status="fail", summary=summary, worst_case=mismatch(shown) if shown else None, headline=""
    )


def _named(changes: Sequence[Change]) -> str:
    by_kind = {verb: [one.line for one in changes if one.kind == kind] for kind, verb in _VERBS.items()}
    return " ".join(f"{verb}: {_lines(lines)}." for verb, lines in by_kind.items() if lines)


def _lines(numbers: Iterable[int]) -> str:
    lines = list(map(str, numbers))
    more = f" and {len(lines) - _MOST_NAMED:,} more" if len(lines) > _MOST_NAMED else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(lines[:_MOST_NAMED])}{more}"
