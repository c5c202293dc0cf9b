"""Write a model out as BASIC."""

from collections.abc import Mapping
from itertools import pairwise

from sangle_basic._parser import RANKS, Block, Expression, Statement

_PARAMETER = "Z{}".format


def write(model: Mapping[int, Block]) -> dict[int, str]:
    numbers = sorted(model)
    onward = dict(pairwise(numbers))
    return {number: _block(model[number], number, onward.get(number)) for number in numbers}


def _block(block: Block, line: int, onward: int | None) -> str:
    """A line goes on to the next by itself."""
    needed = block[:-1] if len(block) > 1 and block[-1] == ("GOTO", onward) else block
    return ": ".join(_statement(statement, line, onward) for statement in needed)


def _statement(statement: Statement, line: int, onward: int | None) -> str:
    match statement:
        case ("LET", name, value):
            return f"{name}={_expression(value)}"
        case ("IF", condition, then, otherwise):
            text = f"IF {_expression(condition)} THEN {_block(then, line, onward)}"
            return (
                text if otherwise == (("GOTO", onward),) else f"{text} ELSE {_block(otherwise, line, onward)}"
            )
        case ("DEF", name, count, value):
            return f"DEF {name}({','.join(map(_PARAMETER, range(count)))})={_expression(value)}"
        case ("KEY", name):
            return f'{name}=INKEY$: IF {name}="" THEN {line}'
        case ("INPUT", prompt, *names):
            return f'INPUT "{prompt.removesuffix("? ")}"; {",".join(names)}'
        case ("PRINT", device, template, items, end):
            start = "PRINT " if device == "screen" else f"PRINT {device}, "
            start += "" if template is None else f'USING "{template}"; '
            return start + "; ".join(map(_expression, items)) + ("" if end else ";")
        case ("DEVICE", setting):
            return str(setting)
    return " ".join(map(str, statement))


def _expression(expression: Expression, above: int = 0) -> str:
    """In brackets, unless it binds more tightly than `above`."""
    name, first, *others = expression
    if name in ("VARIABLE", "NUMBER", "ARGUMENT", "TEXT"):
        return _PARAMETER(first) if name == "ARGUMENT" else f'"{first}"' if name == "TEXT" else str(first)
    if name == "SQUARE":
        name, others = "^", [("NUMBER", "2")]
    if name not in RANKS:
        return f"{name}({','.join(map(_expression, expression[1:]))})"
    if name == "NEG":
        text = "-" + _expression(first, RANKS[name])
    else:
        sign = f" {name} " if name.isalpha() else name
        text = _expression(first, RANKS[name] - 1) + sign + _expression(others[0], RANKS[name])
    return text if RANKS[name] > above else f"({text})"
