"""The certificate as one page, with maps of the program's error."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import BoundaryNorm, ListedColormap

from sangle_tools.candidate.groups import wording as group_wording
from sangle_tools.certify.claims.evidence import Evidence
from sangle_tools.certify.claims.judged import Judged
from sangle_tools.certify.report import terminal
from sangle_tools.support import display
from sangle_tools.support.figure import INK, drawing, inline_png
from sangle_tools.support.output import Report, StrPath
from sangle_tools.support.page import write_page

_NEAR_DEG = 3.0
_LEVELS_DEG = (0, 0.001, 0.01, 0.1, 1, 180)
_COLOURS = ("#cfe3f0", "#8fc1e3", "#f5d98b", "#e69f00", "#b3202c")
_PANELS = (("All elevations", -6, 90, 3.0), ("Low beams", -6, 10, 0.5))
_LATITUDE_CELL_DEG = 2.5


def _error_maps(near: Sequence[Judged]) -> str:
    """The worst error in each cell. An orbit that the program does not see counts as the worst kind."""
    latitude_deg = np.array([one.case.latitude_deg for one in near])
    elevation_deg = np.array([float(one.case.e0_deg) for one in near])
    error_deg = np.array([_LEVELS_DEG[-2] if one.gap.deg is None else one.size_deg for one in near])
    cleared = np.array([one.gap.verdict == "wrongly clear" for one in near])
    with drawing(width_in=9, height_in=4.2) as figure:
        panels = figure.subplots(1, 2)
        for axes, (title, low_deg, high_deg, cell_deg) in zip(panels, _PANELS, strict=True):
            across = np.arange(0, 90.1, _LATITUDE_CELL_DEG)
            up = np.arange(low_deg, high_deg + 0.1, cell_deg)
            shown = (low_deg <= elevation_deg) & (elevation_deg <= high_deg)
            row, column = (
                np.digitize(elevation_deg[shown], up[1:-1]),
                np.digitize(latitude_deg[shown], across[1:-1]),
            )
            worst_deg = np.full((len(up) - 1, len(across) - 1), np.nan)
            np.fmax.at(worst_deg, (row, column), error_deg[shown])
            mesh = axes.pcolormesh(
                across,
                up,
                worst_deg,
                cmap=ListedColormap(_COLOURS),
                norm=BoundaryNorm(_LEVELS_DEG, len(_COLOURS)),
            )
            axes.plot(
                latitude_deg[cleared], elevation_deg[cleared], ".", ms=2.5, color=INK, label="Wrongly cleared"
            )
            axes.set(title=title, xlabel="Latitude (°)", ylabel="Beam elevation (°)")
            axes.set(xlim=(0, 90), ylim=(low_deg, high_deg))
        panels[0].legend(loc="upper right", markerscale=2.5)
        bar = figure.colorbar(mesh, ax=panels, label="Worst error in the cell (°)", ticks=_LEVELS_DEG[:-1])
        bar.set_ticklabels([f"{level:g}" for level in _LEVELS_DEG[:-1]])
        return inline_png(figure)


def write_report(path: StrPath, certificate: Report, evidence: Evidence | None) -> None:
    near = [
        one
        for one in (evidence.against_library if evidence else ())
        if not one.answer.error
        and one.better.separation_deg is not None
        and one.better.separation_deg < _NEAR_DEG
        and float(one.case.h1_m) >= 0
        and float(one.case.h0_m) <= 4000
    ]
    write_page(
        path,
        "certify/report/certificate.html",
        title=terminal.TITLE,
        inputs=certificate.inputs,
        certificate=certificate.document,
        wording=terminal,
        display=display,
        group_wording=group_wording,
        maps=_error_maps(near) if near else None,
        mapped=len(near),
    )
