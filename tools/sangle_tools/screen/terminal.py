"""What the terminal is told: how the columns were understood, and what the register comes to."""

import math

from sangle_tools.verdicts import show_limit

from .register import Register
from .summary import RULE_TITLES, Link, Summary

_SHOWN_ROWS = 5


def columns_text(register: Register) -> str:
    lines = register.layout.describe()
    width = max(len(title) for title, _ in lines)
    return "\n".join(
        [f"Reading {register.name}", *(f"  {title:<{width}}  {where}" for title, where in lines)]
    )


def angles_text(summary: Summary) -> str:
    (first_deg, first), *others = summary.within.items()
    rest = "".join(f"{count:,} within {angle_deg:g}°, " for angle_deg, count in others)
    return f"{first:,} within {first_deg:g}° of the orbit, {rest}{summary.on_orbit:,} at 0°"


def rows_text(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"


def summary_text(summary: Summary) -> str:
    if not summary.rows:
        return "\nThe register has a header, but no rows."
    lines = [
        "",
        f"{rows_text(summary.rows)}: {angles_text(summary)}.",
        f"Under {RULE_TITLES[summary.rules]}:",
    ]
    width = len(f"{summary.rows:,}")
    lines += [f"  {count:>{width},}  {code:<15}  {meaning}" for count, code, meaning in summary.counts()]
    if summary.itu_disagrees is not None:
        lines.append(f"The 1992 program disagrees on {rows_text(summary.itu_disagrees)}.")
    near = [link for link in summary.nearest if link.separation_deg < max(summary.within)]
    lines += _section(
        "Over the limit", list(map(_link_text, summary.over_limit)), summary.verdicts["over_limit"]
    )
    lines += _section("Nearest the orbit", list(map(_link_text, near)), max(summary.within.values()))
    lines += _section("Warnings", summary.warnings, summary.warned)
    lines += _section("Errors", summary.errors, summary.verdicts["error"])
    return "\n".join(lines)


def _section(title: str, lines: list[str], total: int) -> list[str]:
    if not lines:
        return []
    shown = [f"  {_printable(line)}" for line in lines[:_SHOWN_ROWS]]
    return ["", f"{title}{f' ({len(shown)} of {total:,})' * (total > len(shown))}:", *shown]


def _link_text(link: Link) -> str:
    parts = ["no orbit" if math.isnan(link.separation_deg) else f"{link.separation_deg:.3f}°"]
    if not math.isnan(link.max_eirp_dbw):
        parts.append(f"limit {show_limit(link.max_eirp_dbw)}")
    if not math.isnan(link.margin_db):
        parts.append(f"{abs(link.margin_db):.2f} dB {'over' if link.margin_db < 0 else 'to spare'}")
    return f"{link.place}{f', {link.name[:60]}' * bool(link.name)}: {', '.join(parts)}"


def _printable(text: str) -> str:
    """A register's text must not drive the terminal."""
    text = text if len(text) <= 300 else text[:297] + "..."
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
