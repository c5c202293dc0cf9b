"""The source of the code that is really loaded, and the seal on the part of it that drives the program."""

import ast
import hashlib
import linecache
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType


def _within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _within(constant)


@lru_cache(maxsize=16)
def _compiled(text: str) -> tuple[ast.Module, list[CodeType]]:
    try:
        return ast.parse(text), list(_within(compile(text, "", "exec", dont_inherit=True)))
    except SyntaxError:
        return ast.Module([], []), []


def definition(function: FunctionType) -> ast.FunctionDef | None:
    """The function's `def`, if compiling that gives the very code that the function has."""
    code = function.__code__
    tree, codes = _compiled("".join(linecache.getlines(code.co_filename, function.__globals__)))
    if code not in codes:
        return None
    definitions = (node for node in tree.body if isinstance(node, ast.FunctionDef))
    return next((node for node in definitions if node.lineno == code.co_firstlineno), None)


def global_of(function: FunctionType, name: str) -> object:
    """What a name that is not its own means to the function."""
    return function.__globals__.get(name, function.__builtins__.get(name))  # type: ignore[attr-defined, unused-ignore]


def replaced(module: ModuleType) -> Iterator[str]:
    """The functions, methods and imported names of a module that are no longer as its source has them."""
    tree, codes = _compiled(_text(module))
    expected = {code.co_qualname: code for code in codes}
    for node in tree.body:
        found: dict[str, object] = {}
        match node:
            case ast.ImportFrom(str(origin), names):
                source = __import__(origin, fromlist=[one.name for one in names])
                for one in names:
                    if getattr(module, one.asname or one.name, None) is not getattr(source, one.name):
                        yield f"{module.__name__}.{one.name}"
            case ast.FunctionDef(name):
                function = getattr(module, name, None)
                found = {name: getattr(function, "__wrapped__", None) if node.decorator_list else function}
            case ast.ClassDef(name) if not (
                node.decorator_list or "Protocol" in map(ast.unparse, node.bases)
            ):
                members = vars(getattr(module, name))
                written = {one.name for one in node.body if isinstance(one, ast.FunctionDef)}
                added = {key for key, one in members.items() if callable(one) or hasattr(one, "__set__")}
                keys = written | (added - {"__dict__", "__weakref__", "__annotate_func__"})
                found = {f"{name}.{key}": members.get(key) for key in sorted(keys)}
        for name, function in found.items():
            if not (isinstance(function, FunctionType) and function.__code__ == expected.get(name)):
                yield f"{module.__name__}.{name}"


def digest(*modules: ModuleType) -> str:
    return hashlib.sha256("".join(map(_text, modules)).encode("utf-8")).hexdigest()[:16]


def _text(module: ModuleType) -> str:
    return "".join(linecache.getlines(module.__file__ or "", vars(module)))
