"""The little of Python that the program may be written in.

Symbols show what the port does with BASIC's variables. They cannot show a counter of its own, a look at the
clock or a test of a value's type. This grammar has no room for any such thing: it has no variable but those
of `v`, no branch but `v.holds`, and no call but of `v`, of `io` and of functions that are checked too.
"""

import ast
from collections.abc import Iterator
from types import BuiltinFunctionType, FunctionType

from sangle_port._machine import NAMES
from sangle_port._model.source import definition, global_of

_METHODS = ("sqr", "sin", "cos", "tan", "atn", "power")
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.BitAnd, ast.BitOr)
_COMPARISONS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)
_OUTPUT = ("device", "cls", "print", "print_using", "lprint", "lprint_using")


def breaches(main: FunctionType) -> tuple[list[str], list[str]]:
    """What is outside the grammar, and the functions that could not be checked for lack of their source."""
    outside, unread = [], []
    reached = [(main, True)]
    for function, is_procedure in reached:
        tree, place = definition(function), f"{function.__module__}.{function.__name__}"
        if tree is None:
            unread.append(f"{place} is not a plain function as its source has it")
            continue
        reader = _Reader(function, tree, reached)
        for node in reader.procedure() if is_procedure else reader.formula():
            text = ast.unparse(node).splitlines()[0]
            outside.append(f"{place} has Python that the model cannot see: {text[:80]}")
    return outside, unread


class _Reader:
    """Each method gives the nodes that it cannot accept, and adds the functions that it meets to `reached`.

    A procedure has statements, and takes and gives no value. A formula is one expression.
    """

    def __init__(
        self, function: FunctionType, tree: ast.FunctionDef, reached: list[tuple[FunctionType, bool]]
    ) -> None:
        self._function, self._tree, self._reached = function, tree, reached
        self._parameters = [one.arg for one in tree.args.args]
        self._body = tree.body[ast.get_docstring(tree) is not None :]
        self._is_plain = not (tree.args.defaults or function.__defaults__ or tree.decorator_list) and (
            function.__code__.co_varnames == tuple(self._parameters)
        )

    def procedure(self) -> Iterator[ast.AST]:
        if not self._is_plain or self._parameters not in (["v"], ["v", "io"]):
            yield self._tree
        yield from self._block(self._body)

    def formula(self) -> Iterator[ast.AST]:
        match self._body:
            case [ast.Return(ast.expr() as value)] if self._is_plain:
                yield from self._expressions(value)
            case _:
                yield self._tree

    def _global(self, name: str) -> object:
        if name in self._parameters:
            return None
        return global_of(self._function, name)

    def _reach(self, name: str, *, is_procedure: bool) -> bool:
        function = self._global(name)
        if isinstance(function, FunctionType) and (function, is_procedure) not in self._reached:
            self._reached.append((function, is_procedure))
        return isinstance(function, FunctionType)

    def _is(self, node: ast.AST, parameter: str) -> bool:
        return isinstance(node, ast.Name) and node.id == parameter and parameter in self._parameters

    def _is_machine(self, node: ast.AST, *, entering: bool = False) -> bool:
        match node:
            case ast.Call(ast.Attribute(v, "at"), [ast.Constant(line)], []):
                return self._is(v, "v") and type(line) is int
        return not entering and self._is(node, "v")

    def _is_variable(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Attribute) and self._is(node.value, "v") and node.attr in NAMES

    def _block(self, block: list[ast.stmt]) -> Iterator[ast.AST]:
        for node in block:
            match node:
                case ast.Pass() | ast.Break() | ast.Continue() | ast.Return(None | ast.Constant(None)):
                    pass
                case ast.Expr(ast.Call() as call) | ast.Return(ast.Call() as call):
                    yield from self._call(call)
                case ast.Assign([target], ast.Call(ast.Attribute(io, "input" | "inkey"), given, [])):
                    targets = target.elts if isinstance(target, ast.Tuple) else [target]
                    if not (self._is(io, "io") and all(map(self._is_variable, targets))):
                        yield node
                    yield from self._expressions(*given)
                case ast.Assign([target], value) if self._is_variable(target):
                    yield from self._expressions(value)
                case ast.If(test, body, otherwise):
                    yield from self._test(test)
                    yield from self._block(body + otherwise)
                case ast.While(ast.Constant(True), body, []) if self._enters_a_line(body[0]):
                    yield from self._block(body)
                case _:
                    yield node

    def _enters_a_line(self, first: ast.stmt) -> bool:
        """A loop begins with a line or a call, so that the tracer meets it on each pass."""
        own = first.test if isinstance(first, ast.If) else first
        return isinstance(first, ast.Expr | ast.If) and any(
            isinstance(one, ast.Call) for one in ast.walk(own)
        )

    def _test(self, node: ast.expr) -> Iterator[ast.AST]:
        match node:
            case ast.UnaryOp(ast.Not(), test):
                yield from self._test(test)
            case ast.Call(ast.Attribute(v, "holds"), [condition], []) if self._is_machine(v):
                yield from self._expressions(condition)
            case _:
                yield node

    def _call(self, node: ast.Call) -> Iterator[ast.AST]:
        match node:
            case ast.Call(ast.Name(name), given, []):
                passed_on = len(given) <= 2 and all(map(self._is, given, ("v", "io")))
                if not (passed_on and self._reach(name, is_procedure=True)):
                    yield node
            case ast.Call(ast.Attribute(v, "gosub" | "define" as verb), [ast.Name(name)], []):
                if not (self._is_machine(v) and self._reach(name, is_procedure=verb == "gosub")):
                    yield node
            case ast.Call(ast.Attribute(io, verb), given, named) if self._is(io, "io") and verb in _OUTPUT:
                yield from self._expressions(*given, *(one.value for one in named))
            case _ if not self._is_machine(node, entering=True):
                yield node

    def _expressions(self, *nodes: ast.expr) -> Iterator[ast.AST]:
        for node in nodes:
            match node:
                case ast.Constant(value) if type(value) in (int, str):
                    pass
                case ast.Name(name) if name in self._parameters or type(self._global(name)) is str:
                    pass
                case ast.Attribute() if self._is_variable(node):
                    pass
                case ast.Call(ast.Attribute(v, "n"), [ast.Constant(str())], []) if self._is(v, "v"):
                    pass
                case ast.UnaryOp(ast.USub(), operand):
                    yield from self._expressions(operand)
                case ast.BinOp(left, operator, right) if isinstance(operator, _OPERATORS):
                    yield from self._expressions(left, right)
                case ast.Compare(left, [comparison], [right]) if isinstance(comparison, _COMPARISONS):
                    yield from self._expressions(left, right)
                case ast.Call(ast.Attribute(operand, method), given, []) if method in _METHODS:
                    yield from self._expressions(operand, *given)
                case ast.Call(ast.Name(name), given, []) if self._is_formula(name):
                    yield from self._expressions(*given)
                case _:
                    yield node

    def _is_formula(self, name: str) -> bool:
        found = self._global(name)
        is_abs = isinstance(found, BuiltinFunctionType) and found.__qualname__ == "abs"
        return is_abs or self._reach(name, is_procedure=False)
