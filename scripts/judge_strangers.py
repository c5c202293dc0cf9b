"""Test the trial of a user's program on 20 seeds: do right programs pass, and is a rare fault caught?

    python -m scripts.judge_strangers

The programs were written from the listing without sight of the port. The fault adds 0.6° on one ordinary
link in 1,000, and on no exported case, so that only the new links can show it.
"""

import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

from sangle_tools.candidate.entrant import Entrant
from sangle_tools.candidate.judging.standard import Standard
from sangle_tools.candidate.reservations import lacks_of
from sangle_tools.certify.certificate import HUNTED_EXAMPLES
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.harness.rounding import TOLERANCE_DEG

_PROGRAMS = Path(__file__).parents[1] / "tests" / "tools" / "candidate" / "programs"
_SEEDS = range(1, 21)


def passes(entrant: Entrant, seed: int, *, hunts: bool = True) -> bool:
    standard = Standard("original", TOLERANCE_DEG)
    trial = entrant.stand_trial(standard, examples=HUNTED_EXAMPLES, seed=seed, hunts=hunts)
    print(f"  seed {seed}: {dict(trial.outcomes)}", flush=True)
    return not trial.outcomes["differing"] and not lacks_of(trial)


def main() -> int:
    sys.path.insert(0, str(_PROGRAMS))
    solve, exported = import_module("descendant").solve, {tuple(map(float, one)) for one in exported_cases()}

    def rarely_wrong(**case: float) -> Any:
        found, inputs = solve(**case), tuple(case.values())
        is_spoilt = inputs not in exported and Random(str(inputs)).random() < 0.001
        return found._replace(sa_rad=found.sa_rad + 0.01) if is_spoilt else found

    caught = sum(not passes(Entrant(function=rarely_wrong), seed, hunts=False) for seed in _SEEDS)
    print(f"A fault on one link in 1,000 is caught on {caught} of {len(_SEEDS)} seeds.")
    counts = []
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["cc", "-O2", "-o", f"{folder}/gso_check", _PROGRAMS / "gso_check.c", "-lm"], check=True
        )
        for name, entrant in {
            "The program in C": Entrant(command=[f"{folder}/gso_check"], as_links=True),
            "The Python function": Entrant(function=import_module("orbit_clearance").assess_link),
        }.items():
            counts.append(sum(passes(entrant, seed) for seed in _SEEDS))
            print(f"{name} passes on {counts[-1]} of {len(_SEEDS)} seeds.")
    return 0 if caught >= len(_SEEDS) - 1 and min(counts) == len(_SEEDS) else 1


if __name__ == "__main__":
    sys.exit(main())
