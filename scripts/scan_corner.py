"""Scan the corner of the trusted range in which rounding moves the 1992 program's answer most.

    python -m scripts.scan_corner

A low antenna has a near horizon, whose elevation single precision misplaces in line 2290, and at a high
latitude that moves the foot of the orbit farthest. The error jumps from one height to the next, so a search
cannot climb towards it, and every centimetre is tried.
"""

from sangle_tools.certify.claims.judged import Judged
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import engine_answers, run_port
from sangle_tools.support.display import columns

_HEIGHTS_M = [f"{cm / 100:g}" for cm in range(1_000, 3_001)]
_AZIMUTHS_DEG = [f"{tenths / 10:g}" for tenths in range(690, 721)]
_WORST = {
    "angle too large": lambda one: one.gap.deg,
    "angle too small": lambda one: -one.gap.deg,
    "too much power": lambda one: one.gap.db,
    "too little power": lambda one: -one.gap.db,
    "wrong verdict": lambda one: (
        bool(one.gap.verdict) * abs(one.better.separation_deg - one.case.required_deg)
    ),
}


def main() -> None:
    cases = [Case("6", "70", "0", "0", a0, "0", h0, "0") for a0 in _AZIMUTHS_DEG for h0 in _HEIGHTS_M]
    exacts = engine_answers(cases)
    for arithmetic in ("single", "gwbasic"):
        judged = [
            Judged(case, program_answer(run_port(case, arithmetic)), exact)
            for case, exact in zip(cases, exacts, strict=True)
        ]
        near = [
            one for one in judged if not (one.answer.is_clear(one.case) and one.better.is_clear(one.case))
        ]
        print(f"{arithmetic}: {len(near):,} of {len(cases):,} beams are too close by either answer")
        worst = {name: max(near, key=size) for name, size in _WORST.items()}
        rows = [
            {"worst": name, "by": _WORST[name](one)} | one.row(("program", "exact"))
            for name, one in worst.items()
        ]
        print(*columns(rows), "", sep="\n")


if __name__ == "__main__":
    main()
