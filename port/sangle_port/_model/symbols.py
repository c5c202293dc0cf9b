"""Stand-ins for numbers, which note what is done to them and have no value that Python could look at."""

from collections.abc import Callable
from typing import Any, NoReturn

from sangle_port._number import Number

Expression = tuple[Any, ...]


class Unseen(Exception):
    """The port does something that no model of a BASIC line can show."""


def _arithmetic(name: str, *, reflected: bool = False) -> Callable[..., "Symbol"]:
    def method(self: "Symbol", other: object) -> "Symbol":
        if self.kind is not Number:
            raise Unseen(f"{name} is done in Python's own arithmetic")
        operand = self.log.operand(other, Number, whole=True)
        if name == "*" and operand is self:
            return self.log.apply("SQUARE", Number, self)
        return self.log.apply(name, Number, *((operand, self) if reflected else (self, operand)))

    return method


def _function(name: str) -> Callable[..., "Symbol"]:
    def method(self: "Symbol", *others: object) -> "Symbol":
        return self.log.apply(name, Number, *(self.log.operand(one, Number) for one in (self, *others)))

    return method


def _comparison(name: str) -> Callable[..., Any]:
    def method(self: "Symbol", other: object) -> "Symbol":
        return self.log.apply(name, bool, self, self.log.operand(other, self.kind, whole=True))

    return method


def _logic(name: str) -> Callable[..., "Symbol"]:
    def method(self: "Symbol", other: object) -> "Symbol":
        return self.log.apply(name, bool, self.log.operand(self, bool), self.log.operand(other, bool))

    return method


class Symbol:
    """An expression, the type of its value in a real run, and the operations that made it, in order."""

    def __init__(self, log: "Log", expression: Expression, kind: type, made_by: tuple[int, ...] = ()) -> None:
        self.log, self.expression, self.kind, self.made_by = log, expression, kind, made_by

    def __bool__(self) -> NoReturn:
        raise Unseen("Python branches on a value without v.holds")

    __add__, __sub__, __mul__, __truediv__ = map(_arithmetic, "+-*/")
    __radd__, __rsub__, __rmul__, __rtruediv__ = (_arithmetic(name, reflected=True) for name in "+-*/")
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = map(_comparison, ("<", "<=", ">", ">=", "=", "<>"))
    __and__, __or__ = map(_logic, ("AND", "OR"))
    __neg__, __abs__, power = map(_function, ("NEG", "ABS", "^"))
    sqr, sin, cos, tan, atn = map(_function, ("SQR", "SIN", "COS", "TAN", "ATN"))


class Log:
    """The operations done since the last statement.

    An operation can overflow or stop the program, so one that is left unused, used twice or done out of
    turn is a difference, even where the value is the same.
    """

    def __init__(self) -> None:
        self._done = self._used = 0

    def apply(self, name: str, kind: type, *operands: Symbol) -> Symbol:
        self._done += 1
        made_by = (*(number for one in operands for number in one.made_by), self._done)
        return Symbol(self, (name, *(one.expression for one in operands)), kind, made_by)

    def operand(self, value: object, kind: type, *, whole: bool = False) -> Symbol:
        """`whole` lets a Python int pass for a Number. That is sound beside a Number, which converts it."""
        if isinstance(value, Symbol) and value.log is self and value.kind is kind:
            return value
        if type(value) is str and kind is str:
            return Symbol(self, ("TEXT", value), kind)
        if type(value) is int and (kind is int or (whole and kind is Number)):
            size = ("NUMBER", str(abs(value)))
            return Symbol(self, ("NEG", size) if value < 0 else size, kind)
        found = value.kind if isinstance(value, Symbol) else type(value)
        raise Unseen(f"a value of type {found.__name__} stands where BASIC has one of type {kind.__name__}")

    def use(self, *symbols: Symbol, more: bool = False) -> tuple[Expression, ...]:
        """The expressions of one statement. They must account for all that was done, unless `more` come."""
        made_by = [number for one in symbols for number in one.made_by]
        last = self._used + len(made_by) if more else self._done
        if made_by != list(range(self._used + 1, last + 1)):
            raise Unseen("an operation is left unused, used twice or done out of turn")
        self._used = last
        return tuple(one.expression for one in symbols)
