"""Evidence as text, the same on a terminal and on a page."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from sangle_tools.support.output import printable

WIDTH = 100
_UNITS = dict(deg="°", db="dB", dbw="dBW", m="m", km="km", ghz="GHz", dbi="dBi", hpa="hPa", c="°C")  # noqa: C408
_TIE = "\ue000"  # stands for a space at which no line may break
_MOST_ITEMS = 4


def heading(key: str) -> str:
    """A key such as "gap_deg" as a column's title."""
    name, _, unit = key.rpartition("_")
    return (f"{name} ({_UNITS[unit]})" if name and unit in _UNITS else key).replace("_", " ")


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
            more = f", ... ({len(value):,} values, all in the JSON)" if len(value) > _MOST_ITEMS else ""
            shown.append((heading(key), ", ".join(map(str, value[:_MOST_ITEMS])) + more))
        elif value is not None:
            exact = isinstance(value, float) and "gap" not in key
            shown.append((heading(key), repr(value).removesuffix(".0") if exact else cell(value, key=key)))
    return shown


def tied(text: str) -> str:
    """Text for `wrap`, in which each number stays on the same line as its unit."""
    return re.sub(r"(?<=\d) (?=dB|GHz|MHz|km|m\b|%)|(?<=°) (?=to \d|\()|(?<=° to) ", _TIE, text)


def wrap(text: str, indent: str = "", width: int = WIDTH) -> list[str]:
    lines = textwrap.wrap(text, width - len(indent), break_long_words=False, break_on_hyphens=False)
    return [indent + printable(line.replace(_TIE, " ")) for line in lines]


def labelled(
    rows: Sequence[tuple[str, str]], indent: str = "", *, tab: int = 0, width: int = WIDTH
) -> list[str]:
    """Each text beside its label, wrapped. The texts start `tab` places in, or after the longest label."""
    tab = tab or max((len(label) for label, _ in rows), default=0) + 2
    return [
        f"{indent}{'' if number else label:<{tab - 1}} {line}"
        for label, text in rows
        for number, line in enumerate(wrap(text, width=width - len(indent) - tab))
    ]


def columns(rows: Sequence[Mapping[str, Any]], indent: str = "") -> list[str]:
    """Columns, with numbers to the right. If they are too wide, titles wrap, or each row becomes a block."""
    keys, lines = list(rows[0]), []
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
            lines += [indent + first, *wrap("; ".join(others), indent + "  ")]
        return lines
    wrapped = [textwrap.wrap(title, width)[::-1] for title, width in zip(titles, widths, strict=True)]
    right = [all(is_number(row[key]) for row in rows) for key in keys]
    for cells in (*reversed(list(zip_longest(*wrapped, fillvalue=""))), *texts):
        padded = (
            text.rjust(w) if r else text.ljust(w) for text, w, r in zip(cells, widths, right, strict=True)
        )
        lines.append((indent + "  ".join(padded)).rstrip())
    return lines
