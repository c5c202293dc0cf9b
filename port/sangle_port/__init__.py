"""SANGLE-A.BAS of Recommendation ITU-R SF.765 (1992) in Python, line by line, every quirk kept.

The `_lines_*` modules are the program. In them `v` holds BASIC's variables, and `v.at(n)` enters line n:
the statements from there to the next `v.at` are that line's. `v.holds(...)` is its IF, and `v.n("...")` is a
literal. A GOTO is the call of the function that starts at its target. BASIC evaluates every operand, so
& and | stand for AND and OR. `_model/grammar.py` says how little else of Python they may use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sangle_port._ieee import Perturbed
from sangle_port._machine import Step
from sangle_port._operations import operate
from sangle_port._run import ARITHMETICS, STEP_LIMIT, Result, converse, run
from sangle_port._statements import Console

__all__ = [
    "ARITHMETICS",
    "STEP_LIMIT",
    "Console",
    "Perturbed",
    "Result",
    "Results",
    "Step",
    "converse",
    "operate",
    "run",
    "run_many",
]

# These load NumPy and the tracer, which a single run does not need.
if TYPE_CHECKING:
    from sangle_port._arrays import Results, run_many
else:

    def __getattr__(name: str) -> object:
        if name not in ("Results", "run_many"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}._arrays"), name)
