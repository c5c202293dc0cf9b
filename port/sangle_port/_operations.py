"""One operation of an arithmetic by itself, for comparing with an interpreter."""

import operator
from collections.abc import Callable

from sangle_port._ieee import Perturbed
from sangle_port._number import Number, Stop, atn, cos, power, sin, sqr, tan
from sangle_port._run import kind_of

OPERATIONS: dict[str, Callable[..., Number]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": power},
    **{"SIN": sin, "COS": cos, "TAN": tan, "ATN": atn, "SQR": sqr},
}


def operate(name: str, *operands: float, arithmetic: str | Perturbed = "single") -> float:
    """+, -, *, / or ^ of two singles, or SIN, COS, TAN, ATN or SQR of one. The base of ^ must be positive."""
    if name not in OPERATIONS:
        raise ValueError(f"name must be one of {' '.join(OPERATIONS)}, but is {name!r}.")
    try:
        return float(OPERATIONS[name](*map(kind_of(arithmetic), operands)))
    except Stop as stop:
        raise ValueError(f"{stop}: {name} of {operands}.") from None
