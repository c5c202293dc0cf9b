"""Evidence as text, the same on a terminal and on a page."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import click

from sangle_tools.output import printable

WIDTH = 100
_UNITS = {
    "_deg": " (°)",
    "_db": " (dB)",
    "_dbw": " (dBW)",
    "_m": " (m)",
    "_km": " (km)",
    "_ghz": " (GHz)",
    "_dbi": " (dBi)",
    "_hpa": " (hPa)",
    "_c": " (°C)",
}
_MOST_ITEMS = 4


def heading(key: str) -> str:
    """A key such as "gap_deg" as a column's title."""
    for suffix, unit in _UNITS.items():
        if key.endswith(suffix):
            return key.removesuffix(suffix).replace("_", " ") + unit
    return key.replace("_", " ")


def is_number(value: object) -> bool:
    return value is None or (isinstance(value, int | float) and not isinstance(value, bool))


def cell(value: object, *, key: str = "") -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    if isinstance(value, float):
        return "0" if not value else f"{value:.4f}" if 1e-4 <= abs(value) < 1e6 else f"{value:.1e}"
    if isinstance(value, int) and not key.endswith("line"):
        return f"{value:,}"
    return printable(str(value))


def facts(values: Mapping[str, object]) -> list[tuple[str, str]]:
    """A worst case as names and values. Inputs keep their digits, so that they can be typed again."""
    shown = []
    for key, value in values.items():
        if isinstance(value, list | tuple):
            more = f", ... ({len(value):,} values, all in the JSON)" * (len(value) > _MOST_ITEMS)
            shown.append((heading(key), ", ".join(map(str, value[:_MOST_ITEMS])) + more))
        else:
            exact = isinstance(value, float) and "gap" not in key
            shown.append((heading(key), repr(value).removesuffix(".0") if exact else cell(value, key=key)))
    return shown


def echo_wrapped(text: str, indent: str = "", hanging: str | None = None) -> None:
    rest = indent if hanging is None else hanging
    click.echo(
        textwrap.fill(text, WIDTH, initial_indent=indent, subsequent_indent=rest, break_on_hyphens=False)
    )


def echo_labelled(pairs: Iterable[tuple[str, str]], indent: str = "") -> None:
    pairs = list(pairs)
    width = max((len(label) for label, _ in pairs), default=0) + 2
    for label, text in pairs:
        echo_wrapped(text or " ", indent + label.ljust(width), indent + " " * width)


def echo_table(rows: Sequence[Mapping[str, Any]], indent: str = "") -> None:
    """Columns, with numbers to the right. If they are too wide, titles wrap, or each row becomes a block."""
    keys = list(rows[0])
    texts = [[cell(row[key], key=key) for key in keys] for row in rows]
    titles = [heading(key) for key in keys]
    for pieces in ([[title] for title in titles], [title.split() for title in titles]):
        widths = [max(map(len, [*words, *column])) for words, *column in zip(pieces, *texts, strict=True)]
        if len(indent) + sum(widths) + 2 * (len(widths) - 1) <= WIDTH:
            break
    else:
        for line in texts:
            first, *others = (
                text if title == "case" else f"{title} {text}"
                for title, text in zip(titles, line, strict=True)
            )
            click.echo(indent + first)
            echo_wrapped("; ".join(others), indent + "  ")
        return
    wrapped = [textwrap.wrap(title, width)[::-1] for title, width in zip(titles, widths, strict=True)]
    right = [all(is_number(row[key]) for row in rows) for key in keys]
    for cells in (*reversed(list(zip_longest(*wrapped, fillvalue=""))), *texts):
        padded = (
            text.rjust(w) if r else text.ljust(w) for text, w, r in zip(cells, widths, right, strict=True)
        )
        click.echo((indent + "  ".join(padded)).rstrip())
