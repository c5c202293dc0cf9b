"""The source of the code that is really loaded."""

import ast
import linecache
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType


def _within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _within(constant)


@lru_cache(maxsize=64)
def compiled(text: str) -> tuple[ast.Module, list[CodeType]]:
    try:
        return ast.parse(text), list(_within(compile(text, "", "exec", dont_inherit=True)))
    except SyntaxError:
        return ast.Module([], []), []


def definition(function: FunctionType) -> ast.FunctionDef | None:
    """The function's `def`, if compiling that gives the very code that the function has."""
    code = function.__code__
    tree, codes = compiled("".join(linecache.getlines(code.co_filename, function.__globals__)))
    if code not in codes:
        return None
    definitions = (node for node in tree.body if isinstance(node, ast.FunctionDef))
    return next((node for node in definitions if node.lineno == code.co_firstlineno), None)


def global_of(function: FunctionType, name: str) -> object:
    """What a name that is not its own means to the function."""
    return function.__globals__.get(name, function.__builtins__.get(name))  # type: ignore[attr-defined, unused-ignore]


def text_of(module: ModuleType) -> str:
    return "".join(linecache.getlines(module.__file__ or "", vars(module)))
