"""Self-contained HTML pages, fit for the screen and for print.

A page is a template in its job's folder that extends support/base.html and fills the block `content` (and
`style`, if it needs more). Values are escaped. The base styles <table>, <figure>, <code> and <pre>, and has
the classes `verdict` (a banner), `good`, `warn` and `bad` (colours), `facts` (a two-column <dl>), `number` (a
right-aligned cell) and `note` (small print).
"""

from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from sangle_tools.support.extras import require_extra
from sangle_tools.support.output import StrPath, whole_file


def write_page(
    path: StrPath, template: str, *, title: str, inputs: Iterable[Path | None] = (), **values: object
) -> None:
    """Write the page whole, and never over one of the `inputs`."""
    require_extra("plot", "An HTML report")
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[1]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = environment.get_template(template).render(title=title, sangle_version=version("sangle"), **values)
    with whole_file(Path(path), inputs=inputs) as scratch:
        scratch.write_text(html, encoding="utf-8", errors="backslashreplace", newline="\n")
