"""Put Canada's 6 GHz stations within 3° of the orbit through the original, the port and the reference.

python -m scripts.real_stations ised-6ghz.csv LISTING
"""

import sys
from contextlib import suppress
from pathlib import Path

import sangle_basic
from sangle_tools.certify.claims.judged import Judged, error_figures
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.implementations import as_run, engine_answers, reference_answer, run_port
from sangle_tools.support.display import columns
from sangle_tools.tables.reader import open_table

_NEAR_DEG = 3
_FIELDS = (10, 12, 14, 15, 16, 20)  # latitude, ground, mast, azimuth, elevation, MHz


def near_orbit(path: Path) -> list[Case]:
    """Every readable row within 3°, repeats included, over a horizon at sea level."""
    cases = []
    with open_table(path) as table:
        for row in table:
            with suppress(ValueError):  # `sangle screen` names the rows that cannot be read
                latitude, ground, mast, azimuth, elevation, mhz = (table.number(row, n - 1) for n in _FIELDS)
                height = ground + mast
                numbers = (mhz / 1000, latitude, 0, 0, abs(180 - azimuth), elevation, height, min(height, 0))
                cases.append(Case(*map(typed, numbers)))
    cases = [case for case in cases if not case.fault]
    return [
        case
        for case, exact in zip(cases, engine_answers(cases), strict=True)
        if exact.separation_deg is not None and exact.separation_deg < _NEAR_DEG
    ]


def main(register: str, listing: str) -> int:
    cases = near_orbit(Path(register))
    with sangle_basic.Original(sangle_basic.read_listing(listing)) as original:
        runs = list(original.run_all(cases))
    identical = sum(run == as_run(case, run_port(case)) for case, run in zip(cases, runs, strict=True))
    print(f"The port is identical to the original on {identical} of {len(cases)} stations.")
    judged = [
        Judged(case, program_answer(run), reference_answer(case))
        for case, run in zip(cases, runs, strict=True)
    ]
    lines = columns(
        [
            {"exact": f"{low}° to {high}°"}
            | error_figures([one for one in judged if low <= (one.better.separation_deg or 0) < high])
            for low, high in ((0, 2), (2, _NEAR_DEG))
        ]
    )
    print(*lines, sep="\n")
    return 0 if identical == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
