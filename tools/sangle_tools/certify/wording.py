"""The sentences that the terminal and the page both make of a certificate's JSON."""

from typing import Any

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
        lines.append(
            ("Reached", f"{reached.format(**coverage)} of the calculation" + f"; not {missed}" * bool(missed))
        )
    return lines
