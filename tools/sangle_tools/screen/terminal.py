"""What the terminal is told: how the columns were understood, and what the register comes to."""

import math

from sangle_tools.screen.register import Register
from sangle_tools.screen.summary import RULE_TITLES, Link, Summary
from sangle_tools.station.verdicts import show_limit
from sangle_tools.support.display import labelled
from sangle_tools.support.output import printable

_SHOWN_ROWS = 5


def columns_text(register: Register) -> str:
    return "\n".join([f"Reading {register.name}", *labelled(register.layout.describe(), "  ")])


def angles_text(summary: Summary) -> str:
    (first_deg, first), *others = summary.within.items()
    rest = "".join(f"{count:,} within {angle_deg:g}°, " for angle_deg, count in others)
    return f"{first:,} within {first_deg:g}° of the orbit, {rest}{summary.on_orbit:,} at 0°"


def rows_text(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"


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
    shown = [
        f"  {printable(line if len(line) <= 300 else line[:297] + '...')}" for line in lines[:_SHOWN_ROWS]
    ]
    return ["", f"{title} ({len(shown)} of {total:,}):" if total > len(shown) else f"{title}:", *shown]


def _link_text(link: Link) -> str:
    parts = ["no orbit" if math.isnan(link.separation_deg) else f"{link.separation_deg:.3f}°"]
    if not math.isnan(link.max_eirp_dbw):
        parts.append(f"limit {show_limit(link.max_eirp_dbw)}")
    if not math.isnan(link.margin_db):
        parts.append(f"{abs(link.margin_db):.2f} dB {'over' if link.margin_db < 0 else 'to spare'}")
    place = f"{link.place}, {link.name[:60]}" if link.name else link.place
    return f"{place}: {', '.join(parts)}"
