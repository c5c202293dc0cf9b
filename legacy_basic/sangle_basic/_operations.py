"""Single operations under PC-BASIC, with no listing."""

import math
from collections.abc import Iterable, Sequence

from sangle_basic._child import Child

_TEMPLATES = {name: f"{{}}{name}{{}}" for name in "+-*/^"}
_TEMPLATES |= {name: f"{name}({{}})" for name in ("SIN", "COS", "TAN", "ATN", "SQR")}
_PER_PROGRAM = 400
_TIME_LIMIT_S = 120


def spelled(value: float) -> str:
    """An expression for exactly this single, from the bytes of Microsoft Binary Format."""
    if value == 0:
        return "0!"
    fraction, exponent = math.frexp(abs(value))
    if not ((fraction * 2**24).is_integer() and -128 < exponent < 128):
        raise ValueError(f"{value!r} is no single-precision number.")
    mantissa = int(fraction * 2**24) - 2**23 + (2**23 if value < 0 else 0)
    low, high = mantissa & 0xFFFF, (mantissa >> 16) + ((exponent + 128) << 8)
    return f"CVS(MKI$(&H{low:X})+MKI$(&H{high:X}))"


def operate_all(operations: Iterable[tuple[str, Sequence[float]]]) -> list[float]:
    """PC-BASIC's result for each name and operands: + - * / ^ of two singles, SIN COS TAN ATN SQR of one."""
    sums = [_TEMPLATES[name].format(*map(spelled, operands)) for name, operands in operations]
    results: list[float] = []
    with Child() as child:
        for start in range(0, len(sums), _PER_PROGRAM):
            part = dict(enumerate(sums[start : start + _PER_PROGRAM], 1))
            program = "".join(f"{line} V{line}={text}\r\n" for line, text in part.items())
            request = {"do": "run", "program": program.encode("ascii").hex(), "keys": "", "keep": False}
            request |= {
                "code_lines": list(part),
                "once_only": [],
                "variables": [f"V{line}!" for line in part],
            }
            reply = child.ask(
                request | {"step_limit": None, "time_limit_s": _TIME_LIMIT_S}, time_limit_s=_TIME_LIMIT_S
            )
            if reply["halt"] or " in " in reply["screen"]:
                raise ValueError(f"PC-BASIC stopped: {reply['halt'] or reply['screen'].splitlines()[-1]}.")
            results += reply["variables"].values()
    return results
