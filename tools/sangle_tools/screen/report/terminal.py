"""What the terminal is told: how the columns were understood, and what the register comes to."""

import math
from collections.abc import Sequence

from sangle_tools.screen.report.summary import ACTIONS, RULE_TITLES, Link, Summary
from sangle_tools.screen.sources.register import Register
from sangle_tools.station.verdicts import show_limit
from sangle_tools.support.display import labelled
from sangle_tools.support.notes import Counted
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


def tally_text(tally: Counted) -> str:
    """The first of a kind of remark, and how many more there are."""
    more = f" (and {tally.count - 1:,} more like it)" if tally.count > 1 else ""
    text = f"{tally.where}: {tally.note}" if tally.where else str(tally.note)
    return printable(text if len(text) <= 300 else text[:297] + "...") + more


def summary_text(summary: Summary) -> str:
    """What needs action comes first: the doubts, on which every verdict rests, and then the gravest rows."""
    doubts = [f"Warning: {printable(doubt)}\n  {rows}".rstrip() for doubt, rows in summary.doubts_with_rows()]
    lines = ["", *doubts, ""] if doubts else [""]
    if not summary.rows:
        return "\n".join([*lines, "Error: the register has a header, but no rows."])
    lines += [
        f"{rows_text(summary.rows)}: {angles_text(summary)}.",
        f"Under {RULE_TITLES[summary.basis.rules]}:",
    ]
    width = len(f"{summary.rows:,}")
    lines += [f"  {count:>{width},}  {code:<15}  {meaning}" for count, code, meaning in summary.counts()]
    if summary.itu_disagrees is not None:
        lines.append(f"The 1992 program disagrees on {rows_text(summary.itu_disagrees)}.")
    for verdict, title in ACTIONS.items():
        lines += _links(title, summary.actions[verdict], summary.verdicts[verdict])
    lines += _tallies("Errors", list(summary.errors))
    lines += _tallies("Warnings", list(summary.warnings))
    lines += _links("Cleared only by the skyline", summary.hidden, summary.cleared_by_skyline)
    near = [link for link in summary.nearest if link.separation_deg < max(summary.within)]
    lines += _links("Nearest the orbit", near, summary.near_in_band)
    if summary.skipped:
        reasons = summary.skipped.most_common(_SHOWN_ROWS)
        lines += ["", "Skipped:", *(f"  {count:>{width},}  {printable(reason)}" for reason, count in reasons)]
    if summary.is_strict and summary.doubted:
        lines += ["", f"Under --strict, the doubts about {rows_text(summary.doubted)} make the exit code 2."]
    notes = [f"Note: {note}" for note in summary.notes]
    return "\n".join([*lines, "", *notes] if notes else lines)


def _links(title: str, links: Sequence[Link], total: int) -> list[str]:
    shown = [f"  {printable(_link_text(link))}" for link in links[:_SHOWN_ROWS]]
    heading = f"{title} ({len(shown)} of {total:,}):" if total > len(shown) else f"{title}:"
    return ["", heading, *shown] if shown else []


def _tallies(title: str, tallies: Sequence[Counted]) -> list[str]:
    most = 2 * _SHOWN_ROWS
    heading = f"{title} ({most} of {len(tallies)} kinds):" if len(tallies) > most else f"{title}:"
    return ["", heading, *(f"  {tally_text(tally)}" for tally in tallies[:most])] if tallies else []


def _link_text(link: Link) -> str:
    angle = "no orbit" if math.isnan(link.separation_deg) else f"{link.separation_deg:.3f}°"
    flat_deg = link.flat_horizon_separation_deg
    is_hidden = not math.isnan(flat_deg) and f"{flat_deg:.3f}°" != angle
    parts = [f"{angle} ({flat_deg:.3f}° without the skyline)" if is_hidden else angle]
    if not math.isnan(link.max_eirp_dbw):
        parts.append(f"limit {show_limit(link.max_eirp_dbw)}")
    if not math.isnan(link.margin_db):
        parts.append(f"{abs(link.margin_db):.2f} dB {'over' if link.margin_db < 0 else 'to spare'}")
    if link.antenna_margin_db < 0:
        parts.append(f"{-link.antenna_margin_db:.2f} dB too much into the antenna")
    place = f"{link.place}, {link.name[:60]}" if link.name else link.place
    return f"{place}: {', '.join(parts)}"
