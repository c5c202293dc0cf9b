"""Where a program's groups of differences lie, among the cases on which it agrees."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from textwrap import shorten
from typing import TYPE_CHECKING

from sangle_tools.audit.program import ProgramAudit
from sangle_tools.candidate.groups import wording
from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.support.figure import BLUE, GREEN, INK, ORANGE, PURPLE, RED, SKY, drawing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = (RED, BLUE, GREEN, ORANGE, PURPLE, SKY, INK)
_MARKERS = "o^sDvP<X>*"
_MOST_POINTS = 3_000


def _some(rulings: Sequence[Ruling], measure: Callable[[Ruling], float | None]) -> list[float]:
    values = map(measure, rulings[:: len(rulings) // _MOST_POINTS + 1])
    return [float("nan") if value is None else value for value in values]


@contextmanager
def groups_picture(audit: ProgramAudit) -> Iterator["Figure"]:
    agreeing = audit.trial.with_outcome("agreeing")
    panels: list[tuple[str, Callable[[Ruling], float | None], str, Callable[[Ruling], float | None]]] = [
        (
            "Latitude (°)",
            lambda one: one.case.signed_latitude_deg,
            "Beam elevation (°)",
            lambda one: float(one.case.e0_deg),
        ),
        (
            "Frequency (GHz)",
            lambda one: float(one.case.f_ghz),
            "Antenna height (m)",
            lambda one: float(one.case.h0_m),
        ),
        (
            "Expected angle (°)",
            lambda one: one.expected.separation_deg,
            "Your angle less that (°)",
            lambda one: one.gap_deg,
        ),
    ]
    with drawing(width_in=10, height_in=3.9 + 0.2 * len(audit.groups)) as figure:
        every = figure.subplots(1, 3, width_ratios=(3, 2, 2))
        for axes, (x_label, x_of, y_label, y_of) in zip(every, panels, strict=True):
            axes.plot(
                _some(agreeing, x_of), _some(agreeing, y_of), ".", ms=2, color="#c8c8c8", label="Agrees"
            )
            for place, (group, entry) in enumerate(zip(audit.groups, audit.document["groups"], strict=True)):
                axes.plot(
                    _some(group.members, x_of),
                    _some(group.members, y_of),
                    _MARKERS[place % len(_MARKERS)],
                    ms=3.2 if len(group.members) < 500 else 1.8,
                    mew=0,
                    color=_COLOURS[place % len(_COLOURS)],
                    zorder=3 + 1 / len(group.members),  # the small groups on top
                    label=shorten(f"{place + 1}. {wording.title(entry)}", 150, placeholder=" ..."),
                )
            axes.set(xlabel=x_label, ylabel=y_label)
        where, _, size = every
        where.set_yscale("symlog", linthresh=5, linscale=1.5)
        where.set(xlim=(-90, 90), ylim=(-90, 90), xticks=range(-90, 91, 30))
        size.set_xscale("symlog", linthresh=1, linscale=0.6)
        size.set_yscale("symlog", linthresh=0.01, linscale=0.5)
        size.set_xlim(0, 180)
        where.set_yticks([-90, -20, -5, 0, 5, 20, 90])
        for axis in (where.yaxis, size.xaxis, size.yaxis):
            axis.set_major_formatter("{x:g}")
        figure.suptitle(
            f"Where {shorten(audit.document['program']['run_as'], 80)} differs", x=0.01, ha="left"
        )
        figure.legend(
            *where.get_legend_handles_labels(), loc="outside lower left", markerscale=2.2, fontsize=8
        )
        yield figure
