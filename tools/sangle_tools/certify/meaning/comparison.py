"""Compare a user's listing with the port: its calculation statement for statement, and then its talk."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import chain, groupby
from operator import attrgetter
from typing import Any, Literal, NamedTuple

from sangle_tools.certify.meaning.flow import Block, Expression, Flow, Guard, Node, Statement, leaves, type_of

_MOST_LINES = 1_000
_MOST_CHARACTERS = 40_000  # GW-BASIC has 64 kB for a program and its variables
_RESULTS = {"C$", "KF", "SA", "PT"}
_OF_THE_DIALOGUE = {"A$", "IPRT"}

_Talk = list[tuple[Node, Guard]]


class Change(NamedTuple):
    """`line` is the user's, unless it is missing. Only a change to the talk can be harmless."""

    line: int
    kind: Literal["changed", "added", "missing", "unknown", "reworded"]
    is_harmless: bool = False


@dataclass(frozen=True)
class Comparison:
    changes: list[Change]
    theirs: Flow

    @property
    def faults(self) -> list[Change]:
        return [change for change in self.changes if not change.is_harmless]


def compare(port: Mapping[int, Block], model: Mapping[int, Block], lines: Mapping[int, str]) -> Comparison:
    """`model` is that of the user's `lines`."""
    if len(model) > _MOST_LINES or sum(map(len, lines.values())) > _MOST_CHARACTERS:
        raise ValueError(
            f"The listing is past the proof's limit of {_MOST_LINES:,} lines of code and "
            f"{_MOST_CHARACTERS:,} characters."
        )
    calculated = frozenset(_names_set(Flow(port, frozenset()))) - _OF_THE_DIALOGUE
    ours, theirs = Flow(port, calculated), Flow(model, calculated)
    if pairs := _in_step(ours, theirs):
        changes = set(_talk_changes(ours, theirs, pairs))
    else:
        changes = set(_calculation_changes(ours, theirs))
    gravest = {(one.line, one.kind == "missing"): one for one in sorted(changes, key=_gravity)}
    return Comparison(sorted(gravest.values()), theirs)


def _gravity(change: Change) -> tuple[bool, int]:
    return not change.is_harmless, ["reworded", "missing", "added", "changed", "unknown"].index(change.kind)


def _names_set(flow: Flow) -> Iterator[str]:
    for node in flow.nodes:
        if node.kind in ("LET", "DEF", "INPUT"):
            yield node.statement[2 if node.kind == "INPUT" else 1]


def _next_pairs(ours: Flow, theirs: Flow, mine: Node, yours: Node) -> Iterator[tuple[Node, Node]]:
    ways = zip(ours.ways(mine), theirs.ways(yours), strict=False)
    return ((ours.next_calculated(a), theirs.next_calculated(b)) for a, b in ways)


def _are_alike(ours: Flow, theirs: Flow, mine: Node, yours: Node) -> bool:
    """A program may end where the original asks whether to continue."""
    meanings = ours.meaning(mine), theirs.meaning(yours)
    return meanings[0] == meanings[1] or meanings == (("ANSWER",), ("STOP",))


def _walk(ours: Flow, theirs: Flow) -> Iterator[tuple[Node, Node, Node]]:
    """The statements that the two programs come to side by side, and the user's one before."""
    waiting, seen = [(ours.start, theirs.start, theirs.start)], set()
    for mine, yours, before in waiting:
        if (mine, yours) not in seen:
            seen.add((mine, yours))
            yield mine, yours, before
            waiting += ((a, b, yours) for a, b in _next_pairs(ours, theirs, mine, yours))


def _in_step(ours: Flow, theirs: Flow) -> list[tuple[Node, Node]]:
    """The proof: whichever way each IF goes, the next statements are the same. If not, it is empty."""
    pairs = []
    for mine, yours, _ in _walk(ours, theirs):
        if not _are_alike(ours, theirs, mine, yours):
            return []
        pairs.append((mine, yours))
    return pairs


def _aligned(ours: Flow, theirs: Flow) -> Iterator[tuple[str, list[Node], list[Node]]]:
    """Stretches of the calculation, with `difflib`'s tags. Whole lines are matched first."""

    def stretches(
        mine: list[list[Node]], yours: list[list[Node]]
    ) -> Iterator[tuple[str, list[Node], list[Node]]]:
        a, b = (
            [tuple(map(flow.meaning, one)) for one in parts]
            for flow, parts in ((ours, mine), (theirs, yours))
        )
        for tag, i, i_end, j, j_end in SequenceMatcher(None, a, b, autojunk=False).get_opcodes():
            yield tag, [*chain(*mine[i:i_end])], [*chain(*yours[j:j_end])]

    lines = (
        [[*line] for _, line in groupby(one.calculation(), attrgetter("line"))] for one in (ours, theirs)
    )
    for _, mine, yours in stretches(*lines):
        yield from stretches([[node] for node in mine], [[node] for node in yours])


def _calculation_changes(ours: Flow, theirs: Flow) -> list[Change]:
    """The lines to blame, once the proof has failed. There is always one."""
    aligned = list(_aligned(ours, theirs))
    pairs = {b: a for tag, mine, yours in aligned if tag == "equal" for a, b in zip(mine, yours, strict=True)}
    kept, numbering = {*pairs, *pairs.values()}, {a.line: b.line for b, a in pairs.items()}
    changes = []
    for tag, mine, yours in aligned:
        for node in yours if tag != "equal" else ():
            is_new = tag == "insert" and node.line not in numbering.values()
            changes.append(
                Change(node.line, "unknown" if node.kind == "UNKNOWN" else "added" if is_new else "changed")
            )
        for line in {node.line for node in mine} if tag == "delete" else ():
            changes.append(
                Change(numbering[line], "changed") if line in numbering else Change(line, "missing")
            )
    for node, twin in pairs.items():
        if any(
            a in kept and b in kept and pairs[b] is not a for a, b in _next_pairs(ours, theirs, twin, node)
        ):
            changes.append(Change(node.line, "changed"))
    if changes:
        return changes
    first = next(one for one in _walk(ours, theirs) if not _are_alike(ours, theirs, *one[:2]))
    return [Change(first[2].line or first[1].line, "changed")]


def _talk_changes(ours: Flow, theirs: Flow, pairs: list[tuple[Node, Node]]) -> Iterator[Change]:
    for mine, yours in pairs:
        if mine.kind == "INPUT" and mine.statement != yours.statement:
            yield Change(yours.line, "reworded", is_harmless=True)
        for a, b in zip(ours.ways(mine), theirs.ways(yours), strict=False):
            said, heard = ours.talk(a), theirs.talk(b)
            yield from _differences(said, heard)
            yield from _wrong_reports(said, heard)


def _wordless(part: Any) -> Any:
    if not isinstance(part, tuple):
        return part
    return ("TEXT",) if part[:1] == ("TEXT",) else tuple(map(_wordless, part))


def _values(items: Iterable[Expression]) -> Iterator[Expression]:
    """What is printed between the words."""
    for item in items:
        if item[0] == "+" and type_of(item) == "text":
            yield from _values(item[1:])
        elif item[0] != "TEXT":
            yield item


def _gist(statement: Statement) -> Statement:
    """What is left of a statement when its words and its layout do not count."""
    if statement[0] == "PRINT":
        return "PRINT", statement[1] == "screen", *_values(statement[3])
    return (statement[1].split()[0],) if statement[0] == "DEVICE" else _wordless(statement)


def _differences(said: _Talk, heard: _Talk) -> Iterator[Change]:
    mine, yours = ([node.statement for node, _ in talk] for talk in (said, heard))
    for tag, i, i_end, j, j_end in SequenceMatcher(None, mine, yours, autojunk=False).get_opcodes():
        if tag == "equal":
            continue
        left = [node for node, _ in said[i:i_end]]
        for node, _ in heard[j:j_end]:
            if twin := next((one for one in left if _gist(one.statement) == _gist(node.statement)), None):
                left.remove(twin)
            elif any(_fills_the_same_form(one.statement, node.statement) for one in left):
                yield Change(node.line, "changed")
            yield Change(node.line, "reworded" if twin else "added", is_harmless=True)
        yield from (Change(node.line, "missing", is_harmless=True) for node in left)


def _fills_the_same_form(one: Statement, other: Statement) -> bool:
    return bool(one[0] == "PRINT" and one[2]) and one[:3] == other[:3]


class _Shown(NamedTuple):
    """A value that is printed, or with no value some words, and the conditions under which that happens."""

    on_screen: bool
    value: Statement
    guard: frozenset[Any]


def _shown(talk: _Talk) -> dict[_Shown, Node]:
    shown = {}
    for node, guard in talk:
        if node.kind == "PRINT":
            _, on_screen, *values = _gist(node.statement)
            for value in values or [()]:
                shown[_Shown(on_screen, value, frozenset(map(_wordless, guard)))] = node
    return shown


def _wrong_reports(said: _Talk, heard: _Talk) -> Iterator[Change]:
    """Each result must come on the screen as before, and no value may give way to another."""
    mine, yours = _shown(said), _shown(heard)
    values_before, values_now = ({(one.on_screen, one.value) for one in shown} for shown in (mine, yours))
    new = {one: node for one, node in yours.items() if one not in mine}
    for one, node in mine.items():
        if one in yours:
            continue
        rivals = [
            rival.line
            for other, rival in new.items()
            if other.on_screen == one.on_screen
            and other.value
            and type_of(other.value) != "text"
            and (other.on_screen, other.value) not in values_before
        ]
        if rivals and one.value and (one.on_screen, one.value) not in values_now:
            yield from (Change(line, "changed") for line in rivals)
        elif one.on_screen and _RESULTS & set(leaves((one.value, tuple(one.guard)), "VARIABLE")):
            moved = [rival.line for other, rival in new.items() if other[:2] == one[:2]]
            yield (
                Change(min(moved, key=lambda line: abs(line - node.line)), "changed")
                if moved
                else Change(node.line, "missing")
            )
