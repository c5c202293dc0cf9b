"""The claims that the port is the 1992 program: under PC-BASIC, under GW-BASIC, and in each operation."""

import math
from collections.abc import Iterable
from typing import Any

from hypothesis import strategies as st

import sangle_basic
import sangle_port
from sangle_basic import Run
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.evidence import Compared, Evidence, sample
from sangle_tools.certify.meaning.comparison import Change
from sangle_tools.harness.case import Case
from sangle_tools.harness.coverage import Coverage
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import run_ports

TITLES = {
    "port": "Port against the original under PC-BASIC",
    "gwbasic": "Port against the original under GW-BASIC",
    "operations": "Port's arithmetic against PC-BASIC",
}
_FUNCTIONS = ("SIN", "COS", "TAN", "ATN", "SQR")


def _variables(run: Run | sangle_basic.GwBasicRun | sangle_port.Result) -> str:
    ending = "".join(
        f", {text}" for text in (*dict.fromkeys(getattr(run, "messages", ())), run.error) if text
    )
    path = f" (path {run.path_digest})" if isinstance(run, Run) else ""
    return f"C$={run.zone!r} KF={run.kf} SA={run.sa_rad!r} PT={run.eirp_dbw!r}{ending}{path}"


def mismatch(compared: Compared) -> dict[str, Any]:
    return {
        "case": str(compared.case),
        "original": _variables(compared.original),
        "port": _variables(compared.port),
    }


def change_rows(listing: sangle_basic.Listing, changes: Iterable[Change]) -> list[dict[str, Any]]:
    return [
        {"line": line, "kind": kind, "text": "" if kind == "missing" else listing.lines[line]}
        for line, kind, _ in changes
    ]


def port_claim(evidence: Evidence) -> Claim:
    count, source, mismatches = len(evidence.runs), evidence.source, evidence.mismatches
    listing = evidence.listing
    altered = bool(evidence.faults) if listing else source["listing_digest"] != source["certified_digest"]
    errors = sum(bool(compared.original.error) for compared in evidence.runs)
    rest = "messages and the lines taken" if evidence.has_same_lines else "errors and messages"
    if mismatches:
        summary = f"The port differs from this program on {len(mismatches):,} of the {count:,} runs made."
    elif altered:
        summary = f"No input was found that shows a difference in {count:,} runs, but that proves nothing."
    else:
        summary = (
            f"Zone, flag, SA, power, {rest} are identical, bit for bit, on {count:,} "
            f"{source['kind']} runs under {source['interpreter']}; {errors:,} of them end in an error."
        )
    tables = {}
    if altered:
        summary = f"The listing is not the certified one. {summary}"
        rows = change_rows(listing, evidence.faults) if listing else []
        tables["differences"] = Exhibit("Lines that differ from the certified listing", rows)
    tables["mismatches"] = Exhibit("Mismatches", [mismatch(compared) for compared in mismatches[:100]])
    missed = evidence.coverage.branches_missed
    if missed and not (mismatches or altered):
        summary += f" But they miss {len(missed)} branches of the calculation."
    finished = not (missed or evidence.interrupted)
    own = source.get("own_recording")
    shown = evidence.shrunk or next(iter(mismatches), None)
    return Claim(
        key="port",
        title=TITLES["port"],
        status="fail" if mismatches or altered else "pass" if finished else "incomplete",
        summary=summary,
        count=count,
        domain=evidence.domain,
        seed=evidence.seed,
        worst_case=shown and mismatch(shown),
        figures={
            "mismatches": len(mismatches),
            "ending_in_error": errors,
            "coverage": evidence.coverage.figures(),
        },
        tables=tables,
        headline=f"The port is identical to the program under {source['interpreter']} on {count:,} runs.",
        conditions=("It rests on your own recording, for which sangle cannot vouch.",) if own else (),
    )


def gwbasic_claim(*, all_runs: bool, seed: int, is_of_listing: bool = True) -> Claim:
    """`is_of_listing` is false if the user gave a listing that is not the program which was recorded."""
    if not is_of_listing:
        summary = "The runs under GW-BASIC were recorded from the ITU's listing, and say nothing of yours."
        return Claim("gwbasic", TITLES["gwbasic"], "incomplete", summary, 0, "", None)
    recording, coverage, mismatches = sangle_basic.read_gwbasic_recording(), Coverage(), []
    runs = recording.runs if all_runs else sample(recording.runs, seed)
    cases = [Case(*run.inputs) for run in runs]
    results = run_ports(cases, "gwbasic", step_limit=sangle_port.STEP_LIMIT)
    coverage.lines.update({line: int(reached.sum()) for line, reached in results.lines.items()})
    coverage.branches.update({branch: int(reached.sum()) for branch, reached in results.branches.items()})
    for case, run, ported in zip(cases, runs, results, strict=True):
        if not run.matches(ported):
            mismatches.append({"case": str(case), "original": _variables(run), "port": _variables(ported)})
    outcome = f"differ on {len(mismatches):,} of" if mismatches else "are identical, bit for bit, on"
    return Claim(
        key="gwbasic",
        title=TITLES["gwbasic"],
        status="fail" if mismatches else "incomplete" if coverage.branches_missed else "pass",
        summary=f"Zone, flag, SA, power and error {outcome} {len(runs):,} recorded runs under "
        f"{recording.interpreter}. "
        f"{recording.method} Not recorded: {', '.join(recording.not_recorded)}.",
        count=len(runs),
        domain="The cases recorded under PC-BASIC, the known defects, and real Canadian stations",
        seed=seed,
        worst_case=next(iter(mismatches), None),
        figures={
            "interpreter": recording.interpreter,
            "mismatches": len(mismatches),
            "coverage": coverage.figures(),
        },
        tables={"mismatches": Exhibit("Mismatches", mismatches[:100])},
        headline="The port is identical to the program under genuine GW-BASIC (1983 source) on "
        f"{len(runs):,} runs.",
    )


@st.composite
def _operands(draw: st.DrawFn) -> tuple[float, float]:
    """Two singles whose sizes are near enough for both to count in a sum."""

    def single(exponent: int) -> float:
        bits = draw(st.integers(0, 2**23 - 1)) * draw(st.sampled_from((1, -1, 5_184_443, 2_654_435))) % 2**23
        return draw(st.sampled_from((1, -1))) * math.ldexp(2**23 + bits, exponent - 24)

    exponent = draw(st.integers(-12, 8))
    return single(exponent), single(exponent - draw(st.integers(-2, 26)))


def operations_claim(*, examples: int, seed: int) -> Claim:
    interpreter = sangle_basic.interpreter_version()
    operations: list[tuple[str, tuple[float, ...]]] = []
    for a, b in generate(_operands(), examples, seed, scores=[None]):
        operations += [(name, (abs(a) if name == "^" else a, b)) for name in "+-*/^"]
        operations += [(name, (abs(a) if name == "SQR" else a,)) for name in _FUNCTIONS]
    mismatches = [
        {
            "operation": name,
            "operands": " ".join(map(repr, operands)),
            "original": repr(live),
            "port": repr(ours),
        }
        for (name, operands), live in zip(operations, sangle_basic.operate_all(operations), strict=True)
        if (ours := sangle_port.operate(name, *operands)) != live
    ]
    outcome = f"differ on {len(mismatches):,} of" if mismatches else "are identical, bit for bit, on"
    return Claim(
        key="operations",
        title=TITLES["operations"],
        status="fail" if mismatches else "pass" if operations else "incomplete",
        summary=f"The port and {interpreter}, run live, {outcome} {len(operations):,} new operations.",
        count=len(operations),
        domain=f"+ - * / ^ and {', '.join(_FUNCTIONS)}, on numbers of either sign from 1e-12 to "
        "1,000 in size",
        seed=seed,
        worst_case=next(iter(mismatches), None),
        figures={"mismatches": len(mismatches)},
        tables={"mismatches": Exhibit("Mismatches", mismatches[:100])},
        headline=f"The port rounds as PC-BASIC does, run live, on {len(operations):,} new operations.",
    )
