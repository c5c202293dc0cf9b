"""A program as a graph of statements, with its line numbers and GOTOs gone, and its talk set apart.

Talk is what asks and prints. It sets no variable of the calculation, and always comes to the same next
statement of the calculation, so that leaving it out changes no number.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

Expression = tuple[Any, ...]
Statement = tuple[Any, ...]
Block = tuple[Statement, ...]
Guard = frozenset[tuple[Expression, bool]]

_COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_NEVER_STOP = ("+", "-", "*", "/", "NEG", "ABS", "SQUARE")
_FIELD = re.compile(r"_.|(?P<text>[!&]|\\ *\\)|(?P<number>(?:\*\*|\$\$|#)[#,$]*(?:\.#*)?|\.#+)")
_WIDEST_FIELD = 24


@dataclass(eq=False)
class Node:
    """After an IF come its two ways. After a GOSUB come the subroutine, and what follows the return."""

    line: int
    statement: Statement
    after: list["Node"] = field(default_factory=list, repr=False)

    @property
    def kind(self) -> str:
        return str(self.statement[0])


def leaves(statement: Any, kind: str) -> Iterator[Any]:
    """The names of the variables in a statement, or its numbers, or its texts."""
    if isinstance(statement, tuple) and len(statement) == 2 and statement[0] == kind:
        yield statement[1]
    elif isinstance(statement, tuple):
        for part in statement:
            yield from leaves(part, kind)


def type_of(expression: Expression) -> str | None:
    """It is "text", "number" or "truth", or None if working it out might stop the program."""
    name, *parts = expression
    if name in ("TEXT", "NUMBER", "VARIABLE"):
        return "text" if name == "TEXT" or parts[0].endswith("$") else "number"
    if name not in (*_COMPARISONS, *_NEVER_STOP, "AND", "OR"):
        return None
    operands = set(map(type_of, parts))
    if name in _COMPARISONS:
        return "truth" if operands in ({"text"}, {"number"}) else None
    if name == "+" and operands == {"text"}:
        return "text"
    wanted = "number" if name in _NEVER_STOP else "truth"
    return wanted if operands == {wanted} else None


def _is_printable(template: str | None, items: tuple[Expression, ...]) -> bool:
    types = list(map(type_of, items))
    if template is None:
        return None not in types
    fields = [one for one in _FIELD.finditer(template) if one.lastgroup]
    in_turn = [one.lastgroup if len(one[0]) <= _WIDEST_FIELD or one["text"] else "" for one in fields] * len(
        items
    )
    return bool(types) and types == in_turn[: len(types)]


class Flow:
    """`calculated` has the names of the calculation's variables and functions."""

    def __init__(self, model: Mapping[int, Block], calculated: frozenset[str]) -> None:
        self.calculated = calculated
        self.nodes: list[Node] = []
        self._entries = {line: Node(line, ("GOTO",)) for line in model}
        for line, block in model.items():
            self.nodes.append(entry := self._entries[line])
            entry.after.append(self._link(line, block))
        self.start = Node(0, ("START",), [self._entries[min(model)] if model else Node(0, ("STOP",))])
        self._places = {node: place for place, node in enumerate(self.nodes)}
        self._assigned = {node.statement[1] for node in self.nodes if node.kind == "LET"}
        self._onward: dict[Node, Node] = {}  # from each statement of talk
        self._set_talk_apart()

    def _link(self, line: int, block: Block) -> Node:
        first, *rest = block
        if first[0] == "GOTO":
            return self._entries[first[1]]
        if first[0] == "INPUT" and len(first) > 3:
            first, rest = first[:3], [("INPUT", "", *first[3:]), *rest]
        self.nodes.append(node := Node(line, first[:2] if first[0] == "IF" else first))
        if first[0] == "IF":
            node.after += (self._link(line, way) for way in first[2:])
        elif first[0] == "GOSUB":
            node.statement, node.after = ("GOSUB",), [self._entries[first[1]]]
        if rest:
            node.after.append(self._link(line, tuple(rest)))
        return node

    def _through_talk(self, node: Node) -> Iterator[Node]:
        yield node
        while node in self._onward:
            yield (node := self._onward[node])

    def next_calculated(self, node: Node) -> Node:
        """The node itself, unless it is talk."""
        *_, last = self._through_talk(node)
        return last

    def _set_talk_apart(self) -> None:
        known = -1
        while known < (known := len(self._onward)):
            for node in reversed(self.nodes):
                onward = None if node in self._onward else self._skipping(node)
                if onward and self.next_calculated(onward) is not node:  # an endless loop is no talk
                    self._onward[node] = onward

    def _skipping(self, node: Node) -> Node | None:
        """Where the program goes on, if the statement is talk."""
        match node.statement:
            case ("GOTO",) | ("DEVICE", _):
                is_talk = True
            case ("PRINT", _, template, items, _):
                is_talk = _is_printable(template, items)
            case ("INPUT", _, name) | ("KEY" | "POLL", name) | ("DEF", name, _, _):
                is_talk = name not in self.calculated
            case ("LET", name, value):  # a whole number may overflow, and that stops the program
                fits = not name.endswith("%") and type_of(value) == type_of(("VARIABLE", name))
                is_talk = fits and name not in self.calculated
            case ("GOSUB",):
                is_talk = self.next_calculated(node.after[0]).kind == "RETURN"
            case ("IF", condition) if type_of(condition) == "truth":
                for way, other in (node.after, node.after[::-1]):
                    *passed, end = self._through_talk(other)
                    asks = any(one.kind in ("INPUT", "KEY", "POLL") for one in passed)
                    if end is self.next_calculated(way) or (
                        end is node and asks and self._is_answer(condition)
                    ):
                        return way
                return None
            case _:
                return None
        return node.after[-1] if is_talk else None

    def _is_answer(self, condition: Expression) -> bool:
        """Whether it rests only on what was typed at questions that are talk."""
        names = set(leaves(condition, "VARIABLE"))
        return (
            bool(names) and not names & (self.calculated | self._assigned) and type_of(condition) == "truth"
        )

    def calculation(self) -> list[Node]:
        """In the order of the listing, whether they can be reached or not."""
        return [node for node in self.nodes if node not in self._onward]

    def meaning(self, node: Node) -> Statement:
        """The statement, less its prompt. All ways to ask "Do you continue?" mean the same."""
        if node.kind == "IF" and self._is_answer(node.statement[1]):
            return ("ANSWER",)
        return ("INPUT", node.statement[2]) if node.kind == "INPUT" else node.statement

    def ways(self, node: Node) -> list[Node]:
        """The nodes after one. After an answer, the way that ends the program is first."""
        if self.meaning(node) == ("ANSWER",):
            return sorted(node.after, key=lambda way: self.next_calculated(way).kind != "STOP")
        return node.after

    def _talk_from(self, *starts: Node) -> set[Node]:
        found, waiting = set(), list(starts)
        for node in waiting:
            if node in self._onward and node not in found:
                found.add(node)
                waiting += node.after
        return found

    def talk(self, start: Node) -> list[tuple[Node, Guard]]:
        """The talk up to the next statement of the calculation, each with the IFs that it depends on."""
        guards: dict[Node, set[tuple[Expression, bool]]] = {node: set() for node in self._talk_from(start)}
        for test in (node for node in guards if node.kind == "IF"):
            then, otherwise = map(self._talk_from, test.after)
            for node in then ^ otherwise:
                guards[node].add((test.statement[1], node in then))
        in_order = sorted((node for node in guards if node.kind != "GOTO"), key=self._places.__getitem__)
        return [(node, frozenset(guards[node])) for node in in_order]

    def as_model(self) -> dict[int, Block]:
        """The calculation alone, one statement to a line, for a user who does not continue."""
        numbers = {node: number for number, node in enumerate([self.start, *self.calculation()])}
        model: dict[int, Block] = {}
        for node, number in numbers.items():
            jumps = [("GOTO", numbers.get(self.next_calculated(way), 0)) for way in self.ways(node)]
            match self.meaning(node):
                case ("START" | "ANSWER" | "GOTO",):
                    model[number] = (jumps[0],)
                case ("IF", condition):
                    model[number] = (("IF", condition, (jumps[0],), (jumps[1],)),)
                case ("GOSUB",):
                    model[number] = (("GOSUB", jumps[0][1]), jumps[1])
                case ("INPUT", name):
                    model[number] = (("INPUT", name, name), *jumps)
                case statement:
                    model[number] = (statement, *jumps)
        return model
