"""The look of every picture, and the ways to keep one: a file, or a PNG for a page.

    with drawing(width_in=8, height_in=5) as figure:
        figure.subplots().plot(x, y, color=BLUE)
        save(figure, path)

Draw and save inside the block, because matplotlib reads the style at both times.
"""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sangle_tools.support.extras import require_extra
from sangle_tools.support.output import check_writable, printable_lines, whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The Okabe-Ito colours, which stay apart for colour-blind readers.
BLUE = "#0072b2"
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
RED = "#d55e00"
PURPLE = "#cc79a7"
INK = "#222222"
GREY = "#777777"
GROUND = "#d9d2c5"

# Without dates, the same picture is the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": "sangle"},
    "svg": {"Date": None, "Creator": "sangle"},
    "pdf": {"CreationDate": None, "Creator": "sangle"},
}
_STYLE = {
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,  # a $ in a user's text is a dollar sign
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e3e3",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "savefig.dpi": 150,
    "svg.hashsalt": "sangle",
    "pdf.fonttype": 42,
}


def check_plot_path(path: Path) -> None:
    """Refuse a picture that could not be saved. Call it before any work or output."""
    if path.suffix.lower().removeprefix(".") not in _METADATA:
        raise ValueError(f"Cannot draw {path}: the name must end in .png, .svg or .pdf.")
    check_writable(path)
    require_extra("plot", "Drawing a picture")


@contextmanager
def drawing(*, width_in: float, height_in: float) -> Iterator["Figure"]:
    """A new figure in our style, whatever the user's matplotlibrc says. It needs no display."""
    require_extra("plot", "Drawing a picture")
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]):
        yield Figure(figsize=(width_in, height_in), layout="constrained")


def save(figure: "Figure", path: Path) -> None:
    """Write a PNG, SVG or PDF by the path's suffix. The file appears whole or not at all."""
    check_plot_path(path)
    picture = _render(figure, path.suffix.lower().removeprefix("."))
    with whole_file(path) as scratch:
        scratch.write_bytes(picture)


def inline_png(figure: "Figure") -> str:
    """A data URI for an <img>. It is smaller than SVG where there are many points."""
    return "data:image/png;base64," + base64.b64encode(_render(figure, "png")).decode("ascii")


def _render(figure: "Figure", kind: str) -> bytes:
    from matplotlib.text import Text

    # A file's name may hold control characters, which SVG forbids, or bytes that are no text at all.
    for text in figure.findobj(Text):
        text.set_text(printable_lines(text.get_text()))
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, metadata=_METADATA[kind])
    return buffer.getvalue()
