"""Test the harness: plant faults in the port's calculation, and see whether the recorded runs catch them.

Every comparison, constant, operator and jump is changed in turn. A fault is caught when some recorded run
no longer equals the port's, as the certificate compares them. Exits 1 if one survives that is not harmless,
or if the proof does not see one.
The slips of a translator, which `slips=True` adds, are for scripts/choose_cases.py.
"""

import ast
import copy
import inspect
import linecache
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from types import FunctionType

import sangle_basic
from sangle_basic.internal import uncertified_lines
from sangle_port import _lines_1080_functions, _lines_1240_dialogue, _lines_2260_zones, _lines_2980_search
from sangle_port._machine import Machine
from sangle_port.internal import model
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import in_calculation
from sangle_tools.harness.implementations import as_run, run_port

_MODULES = (_lines_1080_functions, _lines_1240_dialogue, _lines_2260_zones, _lines_2980_search)
_INPUT_CHECKS = (1330, 1430)

# Faults that cannot change a result, by name, each with the proof.
_SAME_VALUE = "at equality the line only assigns the value that the variable has"
HARMLESS = {
    "2690: es < em1 -> es <= em1": _SAME_VALUE,
    "3150: es1 < em2 -> es1 <= em2": _SAME_VALUE,
    "3400: es1 < em1 -> es1 <= em1": _SAME_VALUE,
}

# Each comparison is reversed, and also moved across its boundary.
_OPERATORS: dict[type[ast.AST], tuple[type[ast.AST], ...]] = {
    ast.Lt: (ast.GtE, ast.LtE),
    ast.LtE: (ast.Gt, ast.Lt),
    ast.Gt: (ast.LtE, ast.GtE),
    ast.GtE: (ast.Lt, ast.Gt),
    ast.Eq: (ast.NotEq, ast.GtE, ast.LtE),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div,),
    ast.Div: (ast.Mult,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
}
_TWINS = {
    **{"sin": "cos", "cos": "sin", "tan": "sin", "fntmax": "fntmin", "fntmin": "fntmax"},
    **{"abs": "", "sqr": "", "square": "", "atn": "", "fnasin": ""},  # these are left out
}
_VARIABLES = [name for name, kind in Machine.__annotations__.items() if kind not in (int, str)]
_PAIRS = [{"rd", "dr"}, {"al", "be"}, {"sinl", "cosl"}, {"sinl", "tanl"}, {"smax", "smin"}, {"emax", "emin"}]


@dataclass(frozen=True)
class Fault:
    line: int
    kind: str
    name: str
    function: FunctionType
    tree: ast.FunctionDef  # the function with the fault in it


def _changes(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """Each kind of fault that fits the node, and what would stand in its place."""
    match node:
        case ast.Compare(left, [operator], rights):
            for other in _OPERATORS[type(operator)]:
                yield "comparison", ast.Compare(left, [other()], rights)  # type: ignore[list-item]
        case ast.BinOp(op=operator):
            for other in _OPERATORS[type(operator)]:
                changed = copy.copy(node)
                changed.op = other()  # type: ignore[assignment]
                yield "operator", changed
        case ast.UnaryOp(ast.USub(), operand):
            yield "operator", operand
        case ast.Call(ast.Name(name), arguments) if name in _TWINS:
            twin = _TWINS[name]
            yield "operator", ast.Call(ast.Name(twin, ast.Load()), arguments, []) if twin else arguments[0]
        case ast.Constant(bool(value)):
            yield "jump", ast.Constant(not value)
        case ast.Constant(int(value)):
            yield "constant", ast.Constant(value + 1)
        case ast.Constant(str(text)) if re.fullmatch(r"[0-9.]+", text):
            last_digit = Decimal(1).scaleb(-len(text.partition(".")[2]))
            yield "constant", ast.Constant(f"{Decimal(text) + last_digit:f}")
        case ast.Constant(str(text)) if re.fullmatch(r"PRELIM|ZONE \d", text):
            yield "constant", ast.Constant("ZONE 9")
        case (
            ast.Expr(ast.Call(ast.Name() | ast.Attribute(ast.Name(), "gosub")))
            | ast.Break()
            | ast.Return(None)
        ):
            yield "jump", ast.Pass()
        case ast.Expr(ast.Call(ast.Attribute(ast.Call() as entry, "gosub"))):
            yield "jump", ast.Expr(entry)
        case ast.Return(ast.Call(ast.Name(name)) as goto) if name == "judgment" or "_step_" in name:
            yield "jump", ast.Return(None)
            if name != "judgment":  # the walk goes the other way
                other_step = name[:-1] + {"2": "3", "3": "2"}[name[-1]]
                yield "jump", ast.Return(ast.Call(ast.Name(other_step, ast.Load()), goto.args, []))


def _look_alike(name: str, other: str) -> bool:
    """Whether one letter or digit, changed, added or left out, turns one name into the other."""
    short, long = sorted((name, other), key=len)
    if len(short) == len(long):
        return sum(a != b for a, b in zip(short, long, strict=True)) == 1 < len(short)
    return any(long[:place] + long[place + 1 :] == short for place in range(len(long)))


def _slips(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """As `_changes`, for a wrong variable, two digits changed round, and a missing statement."""
    match node:
        case ast.Attribute(ast.Name("v") as v, name, context) if name in _VARIABLES:
            for other in _VARIABLES:
                if _look_alike(name.rstrip("_"), other.rstrip("_")) or {name, other} in _PAIRS:
                    yield "variable", ast.Attribute(v, other, context)
        case ast.Constant(str() | int() as value) if re.fullmatch(r"[0-9.]+", text := str(value)):
            for place in range(len(text) - 1):
                swapped = text[:place] + text[place + 1] + text[place] + text[place + 2 :]
                if float(swapped) != float(text):
                    yield "digits", ast.Constant(type(value)(swapped))
        case ast.Assign([ast.Attribute()]) if not _entered(node):
            yield "statement", ast.Pass()


def _entered(node: ast.AST) -> list[int]:
    """The lines that `v.at` enters within the node."""
    return [int(line) for line in re.findall(r"\bv\.at\((\d+)\)", ast.unparse(node))]


def _parts(node: ast.AST) -> Iterator[ast.AST]:
    """The node and all within it, leaving out the port's own bookkeeping and its input and output."""
    match node:
        case ast.Call(ast.Attribute(attr="at") | ast.Attribute(ast.Name("io"))):
            return
    yield node
    for child in ast.iter_child_nodes(node):
        yield from _parts(child)


def _nodes(block: list[ast.stmt], line: int) -> Iterator[tuple[ast.AST, int]]:
    """Each node with its BASIC line: the one entered last."""
    for statement in block:
        own = statement.test if isinstance(statement, ast.If | ast.While) else statement
        entered = _entered(statement if isinstance(statement, ast.While) else own)
        line = entered[0] if entered else line
        yield from ((node, line) for node in _parts(own))
        if isinstance(statement, ast.If | ast.While):
            yield from _nodes(statement.body, line)
            yield from _nodes(statement.orelse, line)


def located(function: FunctionType) -> tuple[ast.FunctionDef, list[tuple[ast.AST, int]]]:
    """A function of the port as a tree, and its nodes in order, each with its BASIC line."""
    (tree,) = ast.parse(inspect.getsource(function)).body
    assert isinstance(tree, ast.FunctionDef)
    definitions = inspect.getsource(_lines_1080_functions.define_functions)
    defined = re.search(rf"(\d+)\)\.define\({function.__name__}\)", definitions)
    return tree, list(_nodes(tree.body, int(defined[1]) if defined else 0))


class _Replace(ast.NodeTransformer):
    def __init__(self, old: ast.AST, new: ast.AST) -> None:
        self._old, self._new = old, new

    def visit(self, node: ast.AST) -> ast.AST:
        return self._new if node is self._old else self.generic_visit(node)


def _faults_in(function: FunctionType, slips: bool) -> Iterator[Fault]:
    tree, nodes = located(function)
    for node, line in nodes:
        if in_calculation(line) or line in _INPUT_CHECKS:
            for kind, change in (*_changes(node), *(_slips(node) if slips else ())):
                twin, old, new = copy.deepcopy((tree, node, change))
                _Replace(old, new).visit(twin)
                name = f"{line}: {ast.unparse(node)} -> {ast.unparse(change)}".replace("v.", "")
                yield Fault(line, kind, name, function, ast.fix_missing_locations(twin))


def functions() -> list[FunctionType]:
    return [
        function
        for module in _MODULES
        for function in vars(module).values()
        if isinstance(function, FunctionType) and function.__module__ == module.__name__
    ]


def faults(*, slips: bool = False) -> list[Fault]:
    return [fault for function in functions() for fault in _faults_in(function, slips)]


@contextmanager
def planted(fault: Fault) -> Iterator[None]:
    """The port has the fault within this block."""
    scope = dict(fault.function.__globals__)
    source, name = ast.unparse(fault.tree), "<planted fault>"
    linecache.cache[name] = (0, None, source.splitlines(keepends=True), name)  # for the proof to read
    exec(compile(source, name, "exec"), scope)
    sound, fault.function.__code__ = fault.function.__code__, scope[fault.tree.name].__code__
    try:
        yield
    finally:
        fault.function.__code__ = sound


def _differs(run: sangle_basic.Run) -> bool:
    case = Case(*run.inputs)
    try:
        return as_run(case, run_port(case)) != run
    except ValueError:  # it asked for too much
        return True


def is_caught(fault: Fault, runs: Sequence[sangle_basic.Run]) -> bool:
    with planted(fault):
        return any(map(_differs, runs))


def seen_by_proof(fault: Fault) -> str:
    """How the proof fails: "changed" if some line has another model, or "unseen" if the port has none."""
    with planted(fault):
        traced = model()
    if not traced.lines:
        return "unseen"
    return "changed" if uncertified_lines(traced.lines) else ""


def main() -> int:
    runs = sangle_basic.read_recording().runs
    if any(map(_differs, runs)):
        sys.exit("The port differs from the recording before any fault is planted.")
    counts: Counter[tuple[str, str]] = Counter()
    for fault in faults():
        fate = "caught" if is_caught(fault, runs) else "harmless" if fault.name in HARMLESS else "SURVIVED"
        counts[fault.kind, fate] += 1
        counts["all", fate] += 1
        counts["proof", how := seen_by_proof(fault)] += 1
        if how != "changed":
            print(f"{how or 'PROVED'}  {fault.name}", flush=True)
        if fate != "caught":
            print(f"{fate}  {fault.name}  {HARMLESS.get(fault.name, '')}", flush=True)
    for kind in ("comparison", "constant", "operator", "jump", "all"):
        caught, harmless, survived = (counts[kind, fate] for fate in ("caught", "harmless", "SURVIVED"))
        print(f"{kind:<11}{caught + harmless + survived:>5} planted{caught:>5} caught{harmless:>3} harmless")
    changed, unseen = counts["proof", "changed"], counts["proof", "unseen"]
    print(f"The proof names the line of {changed}, and finds no model of the port with {unseen}.")
    return 1 if counts["all", "SURVIVED"] or counts["proof", ""] else 0


if __name__ == "__main__":
    sys.exit(main())
