"""The model of the port: what each line does, found by running the port on symbols.

Its form, plain tuples, is described in docs/certify.md. `sangle_basic` parses a listing into the same form.
"""

from dataclasses import dataclass
from functools import lru_cache
from types import FunctionType
from typing import cast

from sangle_port import _run
from sangle_port._model import grammar, seal, source
from sangle_port._model.symbols import Unseen
from sangle_port._model.tracing import Block, trace


@dataclass(frozen=True)
class Model:
    """The statements of each line of the port. They are all that it does only if nothing is `unseen`."""

    lines: dict[int, Block]
    unseen: tuple[str, ...]


def model() -> Model:
    """Examine the port as it is loaded now."""
    lines, unseen = _examined(_fingerprint())
    return Model(dict(lines), (*unseen, *seal.breaches()))


def program() -> dict[int, Block] | None:
    """The lines of the model, if they are all that the program does."""
    lines, unseen = _examined(_fingerprint())
    return None if unseen else lines


def _main() -> FunctionType:
    return cast(FunctionType, vars(_run)["main"])


def _fingerprint() -> tuple[object, ...]:
    """All code that the program can reach and all that it names, so that a change is never overlooked."""
    parts: list[object] = []
    reached = {_main()}
    waiting = list(reached)
    for function in waiting:
        code = getattr(function, "__code__", None)
        parts += function, code, id(code), id(getattr(function, "__defaults__", None))
        for name in code.co_names if code else ():
            named = source.global_of(function, name)
            parts.append(named if isinstance(named, FunctionType | str) else id(named))
            if isinstance(named, FunctionType) and named not in reached:
                reached.add(named)
                waiting.append(named)
    return tuple(parts)


@lru_cache(maxsize=2)
def _examined(_fingerprint: object) -> tuple[dict[int, Block], tuple[str, ...]]:
    if not isinstance(main := _main(), FunctionType):
        return {}, ("the main program is not a plain function",)
    outside, unread = grammar.breaches(main)
    if outside:
        return {}, (*outside, *unread)
    try:
        return trace(main), tuple(unread)
    except Unseen as error:
        return {}, (str(error), *unread)
