"""Run a model over arrays of cases. Those that stand at the same place in the program move on together."""

import operator
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangle_port._arrays.arithmetic import Float64, Floats, Rows, is_out_of_range
from sangle_port._machine import literals
from sangle_port._model.symbols import Expression
from sangle_port._model.tracing import Block
from sangle_port._number import LARGEST, Number, Stop, notify
from sangle_port._operations import OPERATIONS
from sangle_port._run import INPUTS
from sangle_port._statements import read_entry

ROUNDED = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "^": "power"}
ROUNDED |= {name: name.lower() for name in ("SQR", "SIN", "COS", "TAN", "ATN")}
_EXACT: dict[str, Callable[..., Any]] = {"NEG": operator.neg, "ABS": operator.abs}
_EXACT |= {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_EXACT |= {"=": operator.eq, "<>": operator.ne, "AND": operator.and_, "OR": operator.or_}
_DEEPEST_GOSUB = 20

# The lines that wait for a RETURN, each with the rest of its statements; and the number of entries typed.
_Context = tuple[tuple[tuple[int, Block], ...], int]


class Batch:
    """The cases of one run, as `OneCase` types them: N for each key, and no prompt answered twice."""

    def __init__(
        self,
        program: Mapping[int, Block],
        typed: Sequence[Sequence[str]],
        arithmetic: Float64,
        kinds: Sequence[type[Number]],
        chosen: Rows,
        *,
        step_limit: int,
        keep_order: bool,
    ) -> None:
        """`typed` has a column for each of INPUTS. `chosen` tells which of `kinds` is each case's."""
        self._program, self._typed, self._step_limit = program, typed, step_limit
        self._arithmetic, self._kinds, self._chosen = arithmetic, kinds, chosen
        count = self._count = len(chosen)
        self._variables: dict[str, NDArray[Any]] = {}
        self._functions: dict[str, Expression] = {}
        self._read_by_functions: set[str] = set()
        # For each function, each case's last argument and value.
        self._last_calls: dict[str, Floats] = defaultdict(lambda: np.full((2, count), np.nan))
        self._printed = 0
        self._literals: dict[str, Floats] = {}
        self._steps = np.zeros(count, np.int64)
        self._asked: dict[object, NDArray[np.bool_]] = defaultdict(lambda: np.zeros(count, np.bool_))
        self._waiting: dict[tuple[int, _Context], list[Rows]] = defaultdict(list)
        self._has_stopped = np.zeros(count, np.bool_)
        self.errors: dict[int, str] = {}
        self.messages: dict[int, list[str]] = defaultdict(list)
        # By line, or by line and way: the cases that came there; and with `keep_order`, each such event.
        self.reached: dict[Any, NDArray[np.bool_]] = defaultdict(lambda: np.zeros(count, np.bool_))
        self.events: list[tuple[Any, Rows]] | None = [] if keep_order else None
        # The statement that is running.
        self._line, self._rows, self._own = 0, np.arange(count), arithmetic

    def variable(self, name: str) -> NDArray[Any]:
        if name not in self._variables:
            self._variables[name] = np.full(self._count, *(("", object) if "$" in name else (0.0, float)))
        return self._variables[name]

    def run(self, *, fewest: int) -> list[int]:
        """Give back, unfinished, any cases that go round a loop in a group of under `fewest`."""
        self._waiting[min(self._program), ((), 0)].append(np.arange(self._count))
        unfinished: list[int] = []
        passes: dict[object, int] = defaultdict(int)
        with np.errstate(all="ignore"):
            while self._waiting:
                # Subroutines first and then the lowest line, so that those ahead wait for those behind.
                line, context = min(self._waiting, key=lambda place: (-len(place[1][0]), place[0]))
                rows = np.concatenate(self._waiting.pop((line, context)))
                passes[line] += 1
                if len(rows) < fewest and passes[line] > 4 * len(rows) + 2:
                    unfinished += rows.tolist()
                    continue
                self._line = line
                self._note(line, rows)
                self._steps[rows] += 1
                self._stop(rows[self._steps[rows] > self._step_limit], "Step limit")
                self._block(line, self._program[line], rows, context)
        return unfinished

    def _note(self, place: object, rows: Rows) -> None:
        if len(rows):
            self.reached[place][rows] = True
            if self.events is not None:
                self.events.append((place, rows))

    def _stop(self, rows: Rows, error: str) -> None:
        self._has_stopped[rows] = True
        self.errors |= dict.fromkeys(rows.tolist(), f"{error} in {self._line}")

    def _block(self, line: int, block: Block, rows: Rows, context: _Context) -> None:
        callers, entries = context
        for place, statement in enumerate(block):
            rows = rows[~self._has_stopped[rows]] if self.errors else rows
            if not len(rows):
                return
            self._line, self._rows, self._own = line, rows, self._arithmetic.of(rows)
            match statement:
                case ("LET", name, expression):
                    self._assign(name, self._value(expression))
                case ("IF", condition, then, otherwise):
                    holds, goes_on = self._value(condition).astype(np.bool_), ~self._has_stopped[rows]
                    for way, branch in ((True, then), (False, otherwise)):
                        self._note((line, way), taking := rows[(holds == way) & goes_on])
                        self._block(line, branch, taking, (callers, entries))
                case ("GOTO", target):
                    self._waiting[target, (callers, entries)].append(rows)
                case ("GOSUB", target) if len(callers) < _DEEPEST_GOSUB:
                    self._waiting[target, ((*callers, (line, block[place + 1 :])), entries)].append(rows)
                    return
                case ("RETURN",) if callers:
                    self._block(*callers[-1], rows, (callers[:-1], entries))
                case ("INPUT", _, *names):
                    self._input(statement, names, entries)
                    entries += len(names)
                case ("KEY", name):
                    self.variable(name)[rows] = "N"
                case ("PRINT", _, _, items, _):
                    for item in items:
                        self._value(item)  # it may overflow
                case ("DEF", name, _, expression):
                    self._functions[name] = expression
                    self._read_by_functions |= _variables_in(expression)
                    self._last_calls.clear()
                case ("DEVICE", _) | ("STOP",):
                    pass
                case _:
                    raise ValueError(f"Line {line} cannot be run on arrays.")

    def _assign(self, name: str, values: NDArray[Any]) -> None:
        goes_on = ~self._has_stopped[self._rows] if self.errors else slice(None)
        self.variable(name)[self._rows[goes_on]] = values[goes_on]
        if name in self._read_by_functions:
            self._last_calls.clear()

    def _input(self, statement: object, names: Sequence[str], first: int) -> None:
        asked = self._asked[statement]
        self._stop(self._rows[asked[self._rows]], "Input refused")
        rows = self._rows = self._rows[~asked[self._rows]]
        asked[rows] = True
        if len(rows) and first + len(names) > len(INPUTS):
            raise ValueError(f"Line {self._line} asks for more than a case has.")
        for place, name in enumerate(names if len(rows) else (), first):
            texts = list(map(self._typed[place].__getitem__, rows.tolist()))
            values = self._arithmetic.of(rows).read(texts)
            for odd in np.flatnonzero(is_out_of_range(values, LARGEST)).tolist():
                values[odd] = self._scalar(partial(read_entry, INPUTS[place], texts[odd]), int(rows[odd]))
            self._assign(name, values)

    def _value(self, expression: Expression, arguments: Sequence[Floats] = ()) -> NDArray[Any]:
        name, first = expression[:2]
        if name == "VARIABLE":
            return self.variable(first)[self._rows]
        if name == "ARGUMENT":
            return arguments[first]
        if name == "NUMBER":
            if first not in self._literals:
                self._literals[first] = np.array([literals(kind)[first] for kind in self._kinds], np.float64)
            values = self._literals[first]
            return values.repeat(len(self._rows)) if len(values) == 1 else values[self._chosen[self._rows]]
        if name == "TEXT":
            return np.full(len(self._rows), first, object)
        operands = [self._value(one, arguments) for one in expression[1:]]
        if name == "SQUARE":
            return self._rounded("*", operands * 2)
        if name in ROUNDED:
            return self._rounded(name, operands)
        if name in _EXACT:
            return np.asarray(_EXACT[name](*operands))
        if name not in self._functions:
            raise ValueError(f"Line {self._line} cannot be run on arrays.")
        return self._call(name, operands)

    def _call(self, name: str, arguments: Sequence[Floats]) -> Floats:
        """The program often calls FNF twice with one argument. Only a call that printed nothing is kept."""
        if len(arguments) > 1:
            return self._value(self._functions[name], arguments)
        rows, before = self._rows, self._printed
        known_arguments, known_values = self._last_calls[name]
        if known_arguments[rows].tobytes() == arguments[0].tobytes():
            return np.asarray(known_values[rows])
        values = self._value(self._functions[name], arguments)
        known_arguments[rows], known_values[rows] = (
            arguments[0] if self._printed == before else np.nan,
            values,
        )
        return values

    def _rounded(self, name: str, operands: Sequence[Floats]) -> Floats:
        result: Floats = getattr(self._own, ROUNDED[name])(*operands)
        for place in is_out_of_range(result, LARGEST).nonzero()[0].tolist():
            operation = partial(_operate, name, [one[place] for one in operands])
            result[place] = self._scalar(operation, int(self._rows[place]))
        return result

    def _scalar(self, operation: Callable[[type[Number]], float], row: int) -> float:
        """A case that has stopped goes on with zeros to the end of the statement, and nothing is kept."""
        if self._has_stopped[row]:
            return 0.0
        token = notify.set(partial(self._print, row))
        try:
            return operation(self._kinds[self._chosen[row]])
        except Stop as stop:
            self._stop(np.array([row]), str(stop))
            return 0.0
        finally:
            notify.reset(token)

    def _print(self, row: int, message: str) -> None:
        self.messages[row].append(message)
        self._printed += 1


def _operate(name: str, operands: Sequence[float], kind: type[Number]) -> float:
    return OPERATIONS[name](*map(kind, operands))


def _variables_in(expression: Expression) -> set[str]:
    if expression[0] == "VARIABLE":
        return {expression[1]}
    return {name for part in expression if isinstance(part, tuple) for name in _variables_in(part)}
