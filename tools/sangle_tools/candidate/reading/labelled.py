"""Output in which each value comes with its name: JSON, or lines such as "sa = 1.2, eirp = 52"."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from sangle_tools.candidate.asking.calls import cells_of
from sangle_tools.candidate.reading.rows import Printed

_LONGEST_LINE = 2_000
_LABELLED_NUMBER = re.compile(r"[^\W\d][\w.)\]°]* *[=:] *[-+]?[.,]?[0-9]")
# A piece ends at a separator that is no decimal comma, after a title such as "Link 7:", and at a gap.
_BETWEEN = re.compile(r"[;|]|,(?![0-9])|(?<![0-9]),|(?<=[0-9]): |(?<![=:\s])(?:\t|  )(?!\s*[=:])")
_PAIR = re.compile(r"([^=:]+?) *[=:] *(.*?)(?= +[^\W\d][\w.]* *[=:]|$)")
_BARE = "text"  # the start of the heading of a piece that has no name


def labelled_rows(lines: Sequence[str], count: int) -> list[Printed]:
    """No rows, unless most lines are of that kind. A case has one line, or else a block of them."""
    if rows := _json_rows("\n".join(lines), count):
        return rows
    filled = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    places = [place for place, (_, line) in enumerate(filled) if _is_labelled(line)]
    if 2 * len(places) <= sum(any(map(str.isdigit, line)) for _, line in filled):
        return []
    within = filled if len(filled) == count else filled[places[0] : places[-1] + 1]
    if len(within) <= count:
        return [Printed(_cells(line), number) for number, line in within]
    rows = list(_blocks(lines))
    # A banner and closing words have names that no case has.
    usual = rows[len(rows) // 2].cells.keys()
    for end in (0, -1):
        while len(rows) > count and all(name.startswith(_BARE) for name in usual & rows[end].cells.keys()):
            del rows[end]
    return rows


def _json_rows(text: str, count: int) -> list[Printed]:
    """A list with an object for each case, by itself or within an object."""
    with suppress(ValueError, RecursionError):
        whole = json.loads(text)
        for part in whole.values() if isinstance(whole, dict) else [whole]:
            is_of_cases = isinstance(part, list) and (part is whole or len(part) == count)
            if is_of_cases and all(isinstance(one, dict | None) for one in part):
                return [Printed(cells_of(one)) for one in part]
    return []


def _is_labelled(line: str) -> bool:
    return line.startswith("{") or bool(_LABELLED_NUMBER.search(line[:_LONGEST_LINE]))


def _blocks(lines: Sequence[str]) -> Iterator[Printed]:
    """One ends at a line with neither letters nor digits, or where a name comes again."""
    block: dict[str, str] = {}
    start, last_name = 0, ""
    for number, line in enumerate([*lines, ""], 1):
        cells = _cells(line.strip()) if any(map(str.isalnum, line)) else {}
        named = [name for name in cells if not name.startswith(_BARE)]
        if block and (not cells or block.keys() & named):
            yield Printed(block, start)
            block, last_name = {}, ""
        for name, text in cells.items():
            place = name if named or not last_name else f"{name} after {last_name}"
            place = f"{place}, line {number - start + 1}" if place in block else place
            start, block[place] = start if block else number, text
        last_name = named[-1] if named else last_name


def _cells(line: str) -> dict[str, str]:
    """A piece with no name is known by its place among such pieces."""
    with suppress(ValueError, RecursionError):
        if isinstance(parsed := json.loads(line), dict):
            return cells_of(parsed)
    cells: dict[str, str] = {}
    bare = []
    for piece in filter(None, map(str.strip, _BETWEEN.split(line[:_LONGEST_LINE]))):
        pairs = _PAIR.findall(piece)
        cells |= {name.strip(): value.strip() for name, value in pairs}
        bare += [] if pairs else [piece]
    return cells | {f"{_BARE} {place}": piece for place, piece in enumerate(bare, 1)}
