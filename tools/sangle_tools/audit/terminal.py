"""Audits in words."""

from collections.abc import Iterator, Sequence
from typing import Any

from sangle_tools.audit import trace
from sangle_tools.audit.inquiry import Inquiry
from sangle_tools.harness.causes.experiment import Cause
from sangle_tools.harness.causes.shares import TOLERANCE_DEG, Audit, Share
from sangle_tools.support.display import columns, labelled, wrap

_PARTINGS = {
    "error": "only one of them stops",
    "branch": "the IF goes different ways",
    "value": f"an angle differs by more than {TOLERANCE_DEG}°",
}


def _signed(value: float | None, decimals: int) -> str:
    return "n/a" if value is None else f"{round(value, decimals) + 0.0:+.{decimals}f}"


def finding(one: Audit) -> str:
    """What is wrong with the program's answer, and on which side."""
    program, exact, gap = one.program, one.exact, one.gap
    if program.error:
        size = f"The program gives no answer: {program.error}."
    elif gap.deg is None and program.separation_deg is exact.separation_deg:
        size = "No orbit is visible, as the program says."
    elif gap.deg is None and exact.separation_deg is None:
        size = "No orbit is visible."
    elif gap.deg is None:
        size = "The program sees no orbit, but there is one."
    elif abs(gap.deg) <= TOLERANCE_DEG:
        size = (
            "The program's bound holds."
            if program.at_least
            else f"The program is right within {TOLERANCE_DEG}°."
        )
    else:
        side = "too far: the unsafe side" if gap.deg > 0 else "too near: the safe side"
        size = f"The program puts the orbit {abs(gap.deg):.4f}° {side}."
    sentences = [size]
    if gap.db and abs(gap.db) >= 0.005:
        sentences.append(f"It allows {abs(gap.db):.2f} dB too {'much' if gap.db > 0 else 'little'} power.")
    if gap.verdict:
        sentences.append(f"The verdict changes: {gap.verdict}.")
    if one.main_cause:
        sentences.append(f"Main cause: {one.main_cause}.")
    if not one.explained:
        sentences.append("Part of the gap is UNEXPLAINED, so the audit fails.")
    return " ".join(sentences)


def inquiry_lines(inquiry: Inquiry) -> Iterator[str]:
    one = inquiry.audit
    yield f"{one.case}\n"
    rows = []
    for name, answer in inquiry.answers.items():
        point = "{:.4f}°, {:.4f}°".format(*found) if (found := inquiry.points[name]) else "none"
        rows.append(
            {"implementation": name, "zone": answer.zone, "answer": answer, "nearest point (A, ε)": point}
        )
    yield from columns(rows)
    if inquiry.original_is_port is False:
        yield "Your listing does NOT give the port's result. What follows explains the certified program."
    yield "\nLines taken, in single precision"
    yield from labelled(list(trace.abridged(inquiry.steps)), "  ")
    yield from (f"  On the way it prints '{message}'." for message in dict.fromkeys(one.program.messages))
    if parting := inquiry.parting:
        yield f"\nSingle and double precision part at line {parting.line}: {_PARTINGS[parting.kind]}."
        yield from labelled([("single", parting.single), ("double", parting.double)], "  ")
    else:
        yield f"\nSingle and double precision take the same lines, with all angles within {TOLERANCE_DEG}°."
    yield f"\n{'Program less exact':<24}{'degrees':>10}{'dB':>8}  lines"
    shares: list[tuple[str, Share]] = [*one.shares.items(), ("unexplained", one.unexplained)]
    for cause, share in shares:
        counts = share.size_deg > TOLERANCE_DEG
        if cause is not Cause.LATITUDE_SIGN or counts:
            lines = one.lines(cause) if counts and isinstance(cause, Cause) else ""
            yield f"  {cause:<22}{_signed(share.deg, 5):>10}{_signed(share.db, 3):>8}  {lines}".rstrip()
    yield f"  {'whole gap':<22}{_signed(one.gap.deg, 5):>10}{_signed(one.gap.db, 3):>8}\n"
    yield from wrap(finding(one))


def audit_lines(titled: Sequence[tuple[str, Audit]]) -> Iterator[str]:
    for title, one in titled:
        yield f"{title}: {one.case}"
        yield from wrap(f"Program: {one.program}. Exact: {one.exact}.", "  ")
        yield from wrap(finding(one), "  ")


def summary_lines(summary: dict[str, Any]) -> Iterator[str]:
    if rows := [row for row in summary["by_cause"] if row["cases"]]:
        yield from columns(rows)
    yield from wrap(
        "Cases: {cases:,}. With a gap above {tolerance_deg}°: {with_a_gap:,}. Changed verdicts: "
        "{changed_verdicts:,}. Worst gap within B of the orbit: {worst_gap_within_b_deg:.4f}°. "
        "Most excess power: {worst_excess_db:.2f} dB. Unexplained: {unexplained:,}.".format(**summary)
    )
