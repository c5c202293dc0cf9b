"""The condition that goes with a pass on fewer cases than a claim usually gets."""

from typing import Any

from sangle_tools.harness.hunt import Hunt

ENOUGH_CASES = 100  # the default, which tries every region several times


def thin_evidence(found: Hunt[Any], subject: str, noun: str, untried: int, kinds: str) -> tuple[str, ...]:
    """`untried` counts those of the claim's `kinds` of case that had no turn."""
    if found.status != "pass" or found.count >= ENOUGH_CASES:
        return ()
    cases = f"{found.count} {noun}{'s' * (found.count > 1)}"
    missed = f", and in {untried} of the {kinds} on none" if untried else ""
    return (f"{subject} was tried on only {cases}{missed}: use --examples {ENOUGH_CASES} or more.",)
