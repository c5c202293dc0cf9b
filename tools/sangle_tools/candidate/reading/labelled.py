"""Output in which each value comes with its name: JSON, or a line such as "sa = 1.2, eirp = 52"."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress

from sangle_tools.candidate.asking.calls import cells_of
from sangle_tools.candidate.reading.rows import Printed

_LONGEST_LINE = 2_000
_LABELLED_NUMBER = re.compile(r"[^\W\d][\w.)\]°]* *[=:] *[-+]?[.,]?[0-9]")
# A piece ends at a separator that is no decimal comma, and after a title such as "Link 7:".
_BETWEEN = re.compile(r"[;|\t]|,(?![0-9])|(?<![0-9]),|(?<=[0-9]): ")
_PAIR = re.compile(r"([^=:]+?) *[=:] *(.*?)(?= +[^\W\d][\w.]* *[=:]|$)")


def labelled_rows(lines: Sequence[str], count: int) -> list[Printed]:
    """No rows, unless most lines are of that kind. Those before the first and after the last are a banner."""
    with suppress(ValueError, RecursionError):
        whole = json.loads("\n".join(lines))
        if isinstance(whole, list) and all(isinstance(one, dict | None) for one in whole):
            return [Printed(cells_of(one)) for one in whole]
    filled = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    places = [place for place, (_, line) in enumerate(filled) if _is_labelled(line)]
    if 2 * len(places) <= sum(any(map(str.isdigit, line)) for _, line in filled):
        return []
    rows = filled if len(filled) == count else filled[places[0] : places[-1] + 1]
    return [Printed(_cells(line), number) for number, line in rows]


def _is_labelled(line: str) -> bool:
    return line.startswith("{") or bool(_LABELLED_NUMBER.search(line[:_LONGEST_LINE]))


def _cells(line: str) -> dict[str, str]:
    """A piece with no name is known by its place among such pieces."""
    with suppress(ValueError, RecursionError):
        if isinstance(parsed := json.loads(line), dict):
            return cells_of(parsed)
    cells: dict[str, str] = {}
    bare = []
    for piece in filter(None, map(str.strip, _BETWEEN.split(line[:_LONGEST_LINE]))):
        pairs = _PAIR.findall(piece)
        cells |= {name.strip(): value for name, value in pairs}
        bare += [] if pairs else [piece]
    return cells | {f"text {place}": piece for place, piece in enumerate(bare, 1)}
