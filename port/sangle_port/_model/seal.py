"""The seal on all that is not the program: its machine, its arithmetics, and the tracer itself.

No model of a line can show what these do. They are tested, and the seal shows that the code which is loaded
is the code which was tested. `python -m scripts.seal_proof` renews it.
"""

import ast
import hashlib
import json
import re
from collections.abc import Iterator
from importlib import import_module
from importlib.resources import files
from pkgutil import walk_packages
from types import CodeType, FunctionType, ModuleType

import sangle_port
from sangle_port._model.source import compiled, text_of

FILE = files("sangle_port").joinpath("seal.json")
_PROGRAM = "sangle_port._lines_"


def breaches() -> Iterator[str]:
    sealed, found = json.loads(FILE.read_text(encoding="utf-8")), digests()
    for name in sorted(sealed.keys() | found.keys()):
        if sealed.get(name) != found.get(name):
            yield f"{name} has changed since it was tested and sealed"
    for module in _modules():
        if module.__name__.startswith(_PROGRAM):
            yield from (
                f"{module.__name__} runs code as it is loaded: {one}" for one in _run_on_loading(module)
            )
        elif not module.__name__.startswith("sangle_port._model"):
            yield from (f"{module.__name__}.{one} is not as its source has it" for one in _replaced(module))


def digests() -> dict[str, str]:
    """Empty lines, and lines that hold only a comment, do not count."""
    return {
        module.__name__: hashlib.sha256(re.sub(r"(?m)^ *(#.*)?\n", "", text_of(module)).encode()).hexdigest()[
            :16
        ]
        for module in _modules()
        if not module.__name__.startswith(_PROGRAM)
    }


def _modules() -> list[ModuleType]:
    return [
        sangle_port,
        *(import_module(one.name) for one in walk_packages(sangle_port.__path__, "sangle_port.")),
    ]


def _run_on_loading(module: ModuleType) -> Iterator[str]:
    """A file of the program may import from the port, and define functions and texts."""
    for node in compiled(text_of(module))[0].body:
        parts: list[ast.AST] | None
        match node:
            case ast.ImportFrom(str(origin)) if origin.startswith("sangle_port."):
                parts = []
            case ast.FunctionDef(decorator_list=[]):
                parts = [node.args, node.returns or ast.Constant(None)]
            case ast.Expr(value) | ast.Assign([ast.Name()], value):
                parts = [value]
            case _:
                parts = None
        inert = ast.Constant | ast.BinOp | ast.operator | ast.Name | ast.Load | ast.arguments | ast.arg
        if parts is None or not all(isinstance(one, inert) for part in parts for one in ast.walk(part)):
            yield ast.unparse(node).splitlines()[0][:80]


def _replaced(module: ModuleType) -> Iterator[str]:
    """The functions, methods and imported names that are no longer as the source has them."""
    tree, codes = compiled(text_of(module))
    expected = {code.co_qualname: code for code in codes}
    for node in tree.body:
        match node:
            case ast.ImportFrom(str(origin), names) if origin.startswith("sangle_port"):
                for one in names:
                    if getattr(module, one.asname or one.name, None) is not getattr(
                        import_module(origin), one.name
                    ):
                        yield one.name
            case ast.FunctionDef(name) if _code(getattr(module, name, None), node) != expected[name]:
                yield name
            case ast.ClassDef(name) if not {"Protocol", "NamedTuple"} & set(map(ast.unparse, node.bases)):
                members = vars(getattr(module, name, object))
                written = {one.name: one for one in node.body if isinstance(one, ast.FunctionDef)}
                for key, method in written.items():
                    if _code(members.get(key), method) != expected[f"{name}.{key}"]:
                        yield f"{name}.{key}"
                if not node.decorator_list:  # a dataclass is given methods
                    active = {key for key, one in members.items() if callable(one) or hasattr(one, "__get__")}
                    added = active - {*written, "__dict__", "__weakref__", "__annotate_func__"}
                    yield from (f"{name}.{key}" for key in sorted(added))


def _code(function: object, definition: ast.FunctionDef) -> CodeType | None:
    if definition.decorator_list:
        function = getattr(function, "__wrapped__", None)
    return function.__code__ if isinstance(function, FunctionType) else None
