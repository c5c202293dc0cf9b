"""The program's variables, and the record of where it has been."""

from collections.abc import Callable
from dataclasses import dataclass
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


_literals = cast(Callable[[type[Number]], _Literals], lru_cache(maxsize=256)(_Literals))


class Machine:
    """All variables are global, as in BASIC, and have its names: `c` is C$, and `as_` is AS."""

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
    iprt: int; kf: int; c: str
    # fmt: on

    def __init__(self, kind: type[Number], step_limit: int) -> None:
        self.n = _literals(kind).__getitem__  # a literal, as this arithmetic reads it
        self.step_limit = step_limit
        self.path: list[int] = []
        self.decisions: list[tuple[int, bool]] = []
        self.known_fnf: dict[Number, Number] = {}
        # Only these can be read before they are set.
        self.sa = self.pt = kind(0)
        self.kf = 0
        self.c = ""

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


@dataclass(frozen=True)
class Step:
    """One line as it ran: the variables that it changed, and which way its IF went, if it has one."""

    line: int
    changed: dict[str, float | str]
    decision: bool | None


class TracingMachine(Machine):
    """A machine that also keeps the values, for audits."""

    def __init__(self, kind: type[Number], step_limit: int) -> None:
        super().__init__(kind, step_limit)
        self.steps: list[Step] = []
        self._before = self._variables()
        self._decided = 0

    def _variables(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name in Machine.__annotations__}

    def close_step(self) -> None:
        now = self._variables()
        changed: dict[str, float | str] = {
            {"c": "C$", "as_": "AS"}.get(name, name.upper()): value
            if isinstance(value, str)
            else float(value)
            for name, value in now.items()
            if isinstance(value, str | int | float) and value is not self._before.get(name)
        }
        decision = self.decisions[-1][1] if len(self.decisions) > self._decided else None
        self.steps.append(Step(self.path[-1], changed, decision))
        self._before, self._decided = now, len(self.decisions)

    def at(self, line: int) -> Self:
        if self.path:
            self.close_step()
        return super().at(line)
