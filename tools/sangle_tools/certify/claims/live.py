"""New cases three ways, live and with no listing: under the interpreter, the port and the reference."""

import sangle_basic
from sangle_tools.certify.claims.claim import Claim, Exhibit
from sangle_tools.certify.claims.evidence import DOMAIN, Compared
from sangle_tools.certify.claims.judged import Judged, error_figures, worst_of
from sangle_tools.certify.claims.port import mismatch
from sangle_tools.harness.answer import program_answer
from sangle_tools.harness.case import Case
from sangle_tools.harness.generate import generate
from sangle_tools.harness.implementations import (
    HARNESS_STEP_LIMIT,
    as_run,
    reference_answer,
    run_port,
    written_out,
)
from sangle_tools.harness.strategies import EVERYWHERE, anything_typed
from sangle_tools.support.messages import tracked

TITLE = "Interpreter, port and reference on new cases"
EXAMPLES = 25


def live_claim(*, examples: int, seed: int) -> Claim:
    interpreter = sangle_basic.interpreter_version()
    try:
        program = written_out()
    except ValueError as error:
        return Claim("live", TITLE, "fail", f"Nothing was run. {error}", 0, "", None)
    cases = generate(anything_typed(), examples, seed, scores=[None])
    with sangle_basic.Original(
        program, processes=1 if examples <= EXAMPLES else None, step_limit=HARNESS_STEP_LIMIT
    ) as original:
        runs = list(tracked("Running the program", original.run_all(cases), len(cases)))
    compared = [Compared(case := Case(*run.inputs), run, as_run(case, run_port(case))) for run in runs]
    mismatches = [mismatch(one) for one in compared if one.original != one.port]
    judged = [
        Judged(case, program_answer(run), reference_answer(case))
        for case, run, _ in compared
        if EVERYWHERE.contains(case)
    ]
    figures = error_figures(judged)
    wrong = figures["wrongly_clear"] + figures["wrongly_flagged"]
    outcome = f"differs from it on {len(mismatches):,} of" if mismatches else "is identical, bit for bit, on"
    return Claim(
        key="live",
        title=TITLE,
        status="fail" if mismatches else "pass" if runs else "incomplete",
        summary=f"{interpreter} ran a BASIC program written out from the port. That is not the ITU's text, "
        f"but each of its lines has the model of the ITU's. The port {outcome} {len(runs):,} new cases. "
        f"Of the {len(judged):,} that are in range, the reference gives {wrong:,} another verdict, and "
        f"allows up to {figures['excess_db']:.2f} dB less power.",
        count=len(runs),
        domain=DOMAIN,
        seed=seed,
        worst_case=mismatches[0] if mismatches else worst_of(judged, ("original", "exact")),
        figures={
            "interpreter": interpreter,
            "program": "written out from the port",
            "program_digest": program.digest,
        }
        | {"mismatches": len(mismatches), "against_reference": figures},
        tables={"mismatches": Exhibit("Mismatches", mismatches[:100])},
        headline=f"On {len(runs):,} new cases the port is identical to BASIC written out from it "
        f"and run live under {interpreter}. The reference gives {wrong:,} of them another verdict.",
    )
