"""Audits in words."""

from collections.abc import Sequence
from typing import Any

import click

from sangle_tools.audit import trace
from sangle_tools.audit.causes import TOLERANCE_DEG, Audit, Share
from sangle_tools.audit.experiment import Cause
from sangle_tools.audit.inquiry import Inquiry
from sangle_tools.display import echo_labelled, echo_table, echo_wrapped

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
    elif gap.deg is None and program.separation_deg is not exact.separation_deg:
        size = (
            "The program sees no orbit, but there is one."
            if exact.separation_deg is not None
            else "No orbit is visible."
        )
    elif gap.deg is None:
        size = "No orbit is visible, as the program says."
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


def print_inquiry(inquiry: Inquiry) -> None:
    one = inquiry.audit
    click.echo(f"{one.case}\n")
    echo_table(
        [
            {
                "implementation": name,
                "zone": answer.zone,
                "answer": str(answer),
                "nearest point (A, ε)": "{:.4f}°, {:.4f}°".format(*point)
                if (point := inquiry.points[name])
                else "none",
            }
            for name, answer in inquiry.answers.items()
        ]
    )
    if inquiry.original_is_port is False:
        click.echo(
            "Your listing does NOT give the port's result. What follows explains the certified program."
        )
    click.echo("\nLines taken, in single precision")
    echo_labelled(trace.abridged(inquiry.steps), "  ")
    for message in dict.fromkeys(inquiry.messages):
        click.echo(f"  On the way it prints '{message}'.")
    if parting := inquiry.parting:
        click.echo(f"\nSingle and double precision part at line {parting.line}: {_PARTINGS[parting.kind]}.")
        echo_labelled([("single", parting.single), ("double", parting.double)], "  ")
    else:
        click.echo(
            f"\nSingle and double precision take the same lines, with all angles within {TOLERANCE_DEG}°."
        )
    click.echo(f"\n{'Program less exact':<24}{'degrees':>10}{'dB':>8}  lines")
    shares: list[tuple[str, Share]] = [*one.shares.items(), ("unexplained", one.unexplained)]
    for cause, share in shares:
        counts = share.size_deg > TOLERANCE_DEG
        if cause is not Cause.LATITUDE_SIGN or counts:
            lines = one.lines(cause) if counts and isinstance(cause, Cause) else ""
            click.echo(f"  {cause:<22}{_signed(share.deg, 5):>10}{_signed(share.db, 3):>8}  {lines}".rstrip())
    click.echo(f"  {'whole gap':<22}{_signed(one.gap.deg, 5):>10}{_signed(one.gap.db, 3):>8}\n")
    echo_wrapped(finding(one))


def print_audits(titled: Sequence[tuple[str, Audit]]) -> None:
    for title, one in titled:
        click.echo(f"{title}: {one.case}")
        echo_wrapped(f"Program: {one.program}. Exact: {one.exact}.", "  ")
        echo_wrapped(finding(one), "  ")


def print_summary(summary: dict[str, Any]) -> None:
    if rows := [row for row in summary["by_cause"] if row["cases"]]:
        echo_table(rows)
    echo_wrapped(
        "Cases: {cases:,}. With a gap above {tolerance_deg}°: {with_a_gap:,}. Changed verdicts: "
        "{changed_verdicts:,}. Worst gap within B of the orbit: {worst_gap_within_b_deg:.4f}°. "
        "Most excess power: {worst_excess_db:.2f} dB. Unexplained: {unexplained:,}.".format(**summary)
    )
