"""SANGLE-A.BAS of Recommendation ITU-R SF.765 (1992) in Python, line by line, every quirk kept.

The `_lines_*` modules are the program. In them `v` holds BASIC's variables, `v.at(n)` enters line n,
`v.holds(...)` is that line's IF, and `v.n("...")` is a literal.
"""

from sangle_port._machine import Step
from sangle_port._run import STEP_LIMIT, Result, converse, run
from sangle_port._statements import Console

__all__ = ["STEP_LIMIT", "Console", "Result", "Step", "converse", "run"]
