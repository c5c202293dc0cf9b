"""Calling a user's function. As a program, it does that for MODULE:NAME in a process of its own."""

import enum
import importlib
import inspect
import json
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from functools import reduce
from pathlib import Path
from typing import Any

_FEWEST_INPUTS = 6
_DEEPEST = 4
_ONLY_RESULT = "angle"  # the heading of a result that is one number, in whichever unit fits


def interface_of(function: Callable[..., object]) -> dict[str, Any]:
    """Its arguments by kind, and the file of its source."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = [inspect.Parameter("case", inspect.Parameter.VAR_KEYWORD)]
    named = [one for one in parameters if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)]
    needed = [one.name for one in named if one.default is one.empty]
    takes_any_name = any(one.kind is one.VAR_KEYWORD for one in parameters)
    plain = inspect.unwrap(getattr(function, "func", function))
    return {
        "names": [one.name for one in named],
        "needed": needed,
        "positional": [one.name for one in named if one.kind is one.POSITIONAL_ONLY],
        "takes_one_case": len(needed) == 1 and len(named) < _FEWEST_INPUTS and not takes_any_name,
        "takes_any_name": takes_any_name,
        "name": f"{getattr(plain, '__module__', '')}:{getattr(plain, '__qualname__', type(plain).__name__)}",
        "file": getattr(inspect.getmodule(plain), "__file__", None),
    }


def call(function: Callable[..., object], interface: Mapping[str, Any], given: Mapping[str, float]) -> Any:
    """The cells of its result by heading, or the text of what it raised."""
    positional = interface["positional"]
    named = {name: value for name, value in given.items() if name not in positional}
    try:
        if interface["takes_one_case"]:
            return cells_of(function(dict(given)))
        return cells_of(function(*(given[name] for name in positional if name in given), **named))
    except (Exception, SystemExit) as error:
        return f"{type(error).__name__}: {error}"[:300]


def cells_of(result: object, depth: int = _DEEPEST) -> dict[str, str]:
    """A result within a result has a heading such as limits.eirp."""
    cells = {}
    for name, value in _parts(result).items():
        if (text := _text(value)) is not None:
            cells[str(name)] = text
        elif depth and (isinstance(value, Mapping) or hasattr(value, "_asdict") or is_dataclass(value)):
            cells |= {f"{name}.{inner}": text for inner, text in cells_of(value, depth - 1).items()}
    return cells


def _parts(result: Any) -> Mapping[Any, object]:
    if _text(result) is not None:
        return {_ONLY_RESULT: result} if result is not None else {}
    if hasattr(result, "items"):
        return dict(result.items())
    if hasattr(result, "_asdict"):
        return dict(result._asdict())
    if hasattr(result, "__iter__"):
        return dict(enumerate(result, 1))
    names = [*getattr(result, "__dict__", ()), *dir(result)]
    return {name: getattr(result, name, ()) for name in names if not name.startswith("_")}


def _text(value: Any) -> str | None:
    """None for what is no single value."""
    if isinstance(value, enum.Enum):
        return value.name
    if value is None or isinstance(value, str | int):
        return "" if value is None else str(value)[:300]
    if getattr(value, "size", 1) != 1 or not hasattr(value, "__float__"):
        return None
    return _text(value.item()) if hasattr(value, "item") else repr(float(value))


def _load(target: str) -> Callable[..., object]:
    module, _, name = target.rpartition(":")
    if module.endswith(".py"):
        path = Path(module).resolve(strict=True)
        sys.path.insert(0, str(path.parent))
        module = path.stem
    else:
        sys.path.insert(0, os.getcwd())
    *path_to_it, last = name.split(".")
    owner: object = reduce(getattr, path_to_it, importlib.import_module(module))
    if inspect.isclass(owner) and inspect.isfunction(inspect.getattr_static(owner, last, None)):
        owner = owner()  # a method needs an instance
    function: object = getattr(owner, last)
    if not callable(function):
        raise TypeError(f"{name} is no function")
    return function


def _serve(target: str) -> None:
    """Standard input lists the arguments of each call. What the function prints goes with the errors."""
    calls = json.load(sys.stdin)
    with os.fdopen(os.dup(1), "w", encoding="ascii") as output:
        os.dup2(2, 1)
        del sys.argv[1:]
        try:
            function = _load(target)
        except Exception as error:
            sys.exit(f"{type(error).__name__}: {error}")
        interface = interface_of(function)
        results = [call(function, interface, given) for given in calls]
        json.dump({"interface": interface, "results": results}, output)


if __name__ == "__main__":
    _serve(sys.argv[1])
