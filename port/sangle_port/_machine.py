"""The program's variables, and the record of where it has been."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self, cast

from sangle_port._number import Number, Stop
from sangle_port._text import read_number


class _Literals(dict[str, Number]):
    """The listing's literals in one arithmetic, each read once."""

    def __init__(self, kind: type[Number]) -> None:
        self._kind = kind

    def __missing__(self, text: str) -> Number:
        value = read_number(text, self._kind)
        assert value is not None
        return self.setdefault(text, value)


literals = cast(Callable[[type[Number]], _Literals], lru_cache(maxsize=256)(_Literals))


class Machine:
    """All variables are global, as in BASIC, and have its names: `a` is A$, `c` is C$, and `as_` is AS."""

    # fmt: off
    pi: Number; rd: Number; dr: Number; f: Number; bd: Number; b: Number; pt: Number
    ld: Number; lm: Number; ls: Number; l: Number; sinl: Number; cosl: Number; tanl: Number
    a0d: Number; a0: Number; e0d: Number; e0: Number; h0: Number; h1: Number
    r: Number; k: Number; t6: Number; n0: Number; dn: Number; emh: Number; em: Number
    em1: Number; em2: Number; eem1: Number; eem2: Number; am1: Number; am2: Number
    al: Number; be: Number; dem: Number; dam: Number
    emax: Number; smax: Number; emin: Number; smin: Number
    e1: Number; a1: Number; ee1: Number; s1: Number
    e3: Number; a3: Number; ee3: Number; s3: Number; a31: Number; s31: Number
    a5: Number; s5: Number; e51: Number; a51: Number; ee51: Number; s51: Number
    es: Number; es1: Number; ees: Number; as_: Number; de: Number
    sa: Number; sa0: Number; sa1: Number
    iprt: int; kf: int; a: str; c: str
    # fmt: on

    def __init__(self, kind: type[Number], step_limit: int) -> None:
        self.n = literals(kind).__getitem__  # a literal, as this arithmetic reads it
        self.step_limit = step_limit
        self.path: list[int] = []
        self.decisions: list[tuple[int, bool]] = []
        vars(self).update(_cleared(cast(Hashable, kind)))

    def at(self, line: int) -> Self:
        """Enter a line of the listing. That is one step."""
        self.path.append(line)
        if len(self.path) > self.step_limit:
            raise Stop("Step limit")
        return self

    def holds(self, condition: bool) -> bool:
        """Note which way the IF of the current line goes."""
        self.decisions.append((self.path[-1], condition))
        return condition

    def define(self, function: Callable[..., Number]) -> None:
        """DEF FN. Python knows the function already, so this only tells which line it is."""

    def gosub(self, subroutine: Callable[["Machine"], None]) -> None:
        subroutine(self)


# The type of each variable, and its name in BASIC.
TYPES: dict[str, type] = Machine.__annotations__
NAMES = {name: name.upper().rstrip("_") + "$" * (kind is str) for name, kind in TYPES.items()}


@lru_cache(maxsize=256)
def _cleared(kind: Hashable) -> dict[str, object]:
    """As in BASIC, a variable that was never set is zero or empty."""
    return {name: (cast(type, kind) if own is Number else own)() for name, own in TYPES.items()}


@dataclass(frozen=True)
class Step:
    """One line as it ran: the variables that it set, and which way its IF went, if it has one.

    A line with a GOSUB stands before the lines of the subroutine, and has also what it set after the return.
    """

    line: int
    changed: dict[str, float | str]
    decision: bool | None


class TracingMachine(Machine):
    """A machine that also keeps the values, for audits."""

    def __init__(self, kind: type[Number], step_limit: int) -> None:
        super().__init__(kind, step_limit)
        self.steps: list[Step] = []
        self._running = 0  # the place in `steps` of the line whose statements are running

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        if name in NAMES:
            shown = value if isinstance(value, str) else float(cast(float, value))
            self.steps[self._running].changed[NAMES[name]] = shown

    def at(self, line: int) -> Self:
        self._running = len(self.steps)
        self.steps.append(Step(line, {}, None))
        return super().at(line)

    def holds(self, condition: bool) -> bool:
        self.steps[self._running] = replace(self.steps[self._running], decision=condition)
        return super().holds(condition)

    def gosub(self, subroutine: Callable[[Machine], None]) -> None:
        caller = self._running
        subroutine(self)
        self._running = caller
