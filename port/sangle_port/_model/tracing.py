"""Run the port on symbols, both ways at every IF, and note what each line does."""

import sys
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from types import FrameType, FunctionType
from typing import Any, Self

from sangle_port._machine import NAMES, TYPES
from sangle_port._model.symbols import Log, Symbol, Unseen
from sangle_port._number import Number

Statement = tuple[Any, ...]
Block = tuple[Statement, ...]

_MOST_STATEMENTS = 200  # in one pass through one line


class _Explored(Exception):
    """The run has come to a place from which all ways have been taken, or will be."""


def trace(main: FunctionType) -> dict[int, Block]:
    """The model of each line that any run of `main` could enter."""
    tracer = _Tracer()
    first = tracer.explore(tracer.linked(main), ("STOP",))
    if first != min(tracer.routes):
        raise Unseen(f"line {first}: the port starts there, and not at its lowest line")
    return {line: _merged(line, routes) for line, routes in sorted(tracer.routes.items())}


def _merged(line: int, routes: Collection[Block]) -> Block:
    """One block from all passes through a line. They may part only at an IF."""
    common: list[Statement] = []
    for place, column in enumerate(zip(*routes, strict=False)):
        if len(set(column)) == 1:
            common.append(column[0])
        elif set(column) == {("IF", *column[0][1:2], way) for way in (True, False)}:
            ways = ([one[place + 1 :] for one in routes if one[place][2] is way] for way in (True, False))
            return (*common, ("IF", column[0][1], *(_merged(line, rests) for rests in ways)))
        else:
            raise Unseen(f"line {line}: what it does depends on how the port came to it")
    return tuple(common)


class _Tracer:
    def __init__(self) -> None:
        self.routes: dict[int, set[Block]] = defaultdict(set)
        self.defined: dict[object, str] = {}
        self._linked: dict[FunctionType, Callable[..., Any]] = {}
        self._entries: dict[object, int] = {}
        self.originals: dict[object, FunctionType] = {}

    def linked(self, function: FunctionType) -> Callable[..., Any]:
        """The same code, but a call of a DEF FN function is noted and not followed."""
        if function not in self._linked:
            scope = dict(function.__globals__)
            copy = FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
            self._linked[function] = call = partial(self._call, copy)
            self.originals[call] = copy
            for name in function.__code__.co_names:
                if isinstance(scope.get(name), FunctionType):
                    scope[name] = self.linked(scope[name])
        return self._linked[function]

    def _call(self, function: FunctionType, *arguments: Any) -> Any:
        if function not in self.defined:
            return function(*arguments)
        takes_machine = _takes_machine(function)
        if len(arguments) != function.__code__.co_argcount or takes_machine != (type(arguments[0]) is _Run):
            raise Unseen(f"{function.__name__} is given other arguments than it takes")
        log = arguments[-1].log
        values = (log.operand(one, Number) for one in arguments[takes_machine:])
        return log.apply(self.defined[function], Number, *values)

    def explore(self, procedure: Callable[..., Any], ending: Statement) -> int:
        """Take every way through the main program or a subroutine, and give its first line."""
        if (procedure, ending) not in self._entries:
            waiting: list[list[bool]] = [[]]
            seen: set[object] = set()
            while waiting:
                run = _Run(self, waiting.pop(), waiting, seen)
                with suppress(_Explored):
                    run.follow(procedure, ending)
                self._entries[procedure, ending] = run.lines[0]
        return self._entries[procedure, ending]


def _takes_machine(function: FunctionType) -> bool:
    return function.__code__.co_varnames[:1] == ("v",)


class _Run:
    """Stands in for the machine `v`. It takes the `ways` at its first IFs, and leaves others `waiting`."""

    __slots__ = ("_fresh", "_seen", "_tracer", "_waiting", "_ways", "lines", "log", "route")

    def __init__(
        self, tracer: _Tracer, ways: list[bool], waiting: list[list[bool]], seen: set[object]
    ) -> None:
        self._tracer, self._ways, self._waiting, self._seen = tracer, ways, waiting, seen
        self._fresh = -len(ways)  # from 0 up, no earlier run came this way
        self.log = Log()
        self.lines: list[int] = []
        self.route: list[Statement] = []

    def follow(self, procedure: Callable[..., Any], ending: Statement) -> None:
        try:
            procedure(*((self, _Statements(self)) if ending == ("STOP",) else (self,)))
            self._leave(ending)
        except _Explored:
            raise
        except Exception as error:
            if str(error).startswith("line ") or not self.lines:
                raise Unseen(str(error)) from None
            raise Unseen(f"line {self.lines[-1]}: {error}") from None

    def note(self, *statement: Any) -> None:
        self.log.use()
        if not self.lines or len(self.route) > _MOST_STATEMENTS:
            raise Unseen("a statement belongs to no line")
        self.route.append(statement)

    def _leave(self, jump: Statement) -> None:
        self.note(*jump)
        self._tracer.routes[self.lines[-1]].add(tuple(self.route))
        self.route = []

    def at(self, line: int) -> Self:
        if self.lines:
            self._leave(("GOTO", line))
        self.lines.append(line)
        if self._fresh >= 0:
            # The port has no variables but BASIC's, so Python's stack is all else that its future rests on.
            place: list[object] = []
            frame: FrameType | None = sys._getframe(1)
            while frame and frame.f_code is not _Run.follow.__code__:
                place += id(frame.f_code), frame.f_lasti
                frame = frame.f_back
            if tuple(place) in self._seen:
                raise _Explored
            if len(place) > 200:
                raise Unseen("the port calls itself without end")
            self._seen.add(tuple(place))
        return self

    def holds(self, condition: object) -> bool:
        if self._fresh >= 0:
            self._waiting.append([*self._ways, False])
            self._ways = [*self._ways, True]
        way = self._ways[min(self._fresh, -1)]
        self._fresh += 1
        self.note("IF", *self.log.use(self.log.operand(condition, bool)), way)
        return way

    def gosub(self, subroutine: Callable[..., Any]) -> None:
        self.note("GOSUB", self._tracer.explore(subroutine, ("RETURN",)))

    def define(self, linked: Callable[..., Any]) -> None:
        function = self._tracer.originals[linked]
        machine = [self] * _takes_machine(function)
        count = function.__code__.co_argcount - len(machine)
        value = function(*machine, *(Symbol(self.log, ("ARGUMENT", i), Number) for i in range(count)))
        name = self._tracer.defined[function] = function.__name__.upper()
        self.note("DEF", name, count, *self.log.use(self.log.operand(value, Number)))

    def n(self, text: str) -> Symbol:
        return Symbol(self.log, ("NUMBER", text), Number)

    def __getattr__(self, name: str) -> Symbol:
        if name not in NAMES:
            raise Unseen(f"{name} is no variable of the program")
        return Symbol(self.log, ("VARIABLE", NAMES[name]), TYPES[name])

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__slots__:
            return object.__setattr__(self, name, value)
        variable = self.__getattr__(name)
        symbol = self.log.operand(value, variable.kind)
        (expression,) = self.log.use(symbol, more=symbol.expression == ("INPUT",))
        if expression == ("INPUT",):
            self.route[-1] = (*self.route[-1], NAMES[name])
        elif expression == ("KEY",):
            self.note("KEY", NAMES[name])
        else:
            self.note("LET", NAMES[name], expression)


class _Statements:
    """Stands in for `io`."""

    def __init__(self, run: _Run) -> None:
        self._run, self._log = run, run.log

    def device(self, setting: str) -> None:
        self._run.note("DEVICE", setting)

    def cls(self) -> None:
        self.device("CLS")

    def _print(self, device: str, template: str | None, items: tuple[object, ...], end: str = "\n") -> None:
        symbols = (self._log.operand(one, getattr(one, "kind", str)) for one in items)
        self._run.note("PRINT", device, template, self._log.use(*symbols), end)

    def print(self, *items: object, end: str = "\n") -> None:
        self._print("screen", None, items, end)

    def print_using(self, template: str, *values: object) -> None:
        self._print("screen", template, values)

    def lprint(self, text: str) -> None:
        self._print("#1", None, (text,))

    def lprint_using(self, template: str, *values: object) -> None:
        self._print("#1", template, values)

    def inkey(self) -> Symbol:
        return self._log.apply("KEY", str)

    def input(self, prompt: str, count: int = 1) -> list[Symbol]:
        self._run.note("INPUT", prompt + "? ")
        return [self._log.apply("INPUT", Number) for _ in range(count)]
