"""The audit of many cases: a table, an old printout, or a search."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import sangle_basic
from sangle_tools.audit import terminal
from sangle_tools.audit.findings import Findings
from sangle_tools.audit.inputs import spans_of
from sangle_tools.audit.printouts import examined
from sangle_tools.audit.summary import summary
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.harness.case import Case
from sangle_tools.harness.causes.shares import Audit, audit_cases
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT, as_run, is_same_outcome, run_port
from sangle_tools.support.display import wrap
from sangle_tools.support.interruption import Interruption
from sangle_tools.support.messages import tell, tracked
from sangle_tools.tables.typed import read_typed

MOST_ROWS = 100_000
_MOST_LISTED = 20


def of_table(path: Path, arithmetic: str) -> Findings:
    table = read_typed(path, Case._fields, MOST_ROWS)
    errors, cases = {}, {}
    for i, ((line, _), case) in enumerate(zip(table.records, map(Case._make, table.typed), strict=True)):
        if i in table.errors or case.fault:
            errors[line] = table.errors.get(i) or f"{table.source.name}, line {line}: {case.fault}."
        else:
            cases[line] = case
    return replace(_of_lines(cases, errors, arithmetic), warnings=table.source.notes)


def _of_lines(cases: Mapping[int, Case], errors: Mapping[int, str], arithmetic: str) -> Findings:
    records: dict[int, dict[str, Any]] = {
        line: {"line": line, "error": error} for line, error in errors.items()
    }
    for error in errors.values():
        tell(f"Error: {error}")
    audits: dict[int, Audit] = {}
    with Interruption() as interruption:
        found = tracked("Auditing", audit_cases(list(cases.values()), arithmetic), len(cases))
        for line, one in zip(cases, found, strict=True):
            audits[line], records[line] = one, {"line": line, "error": None} | one.to_json()
    notable = [
        (f"Line {n}", one)
        for n, one in audits.items()
        if one.main_cause or one.gap.verdict or not one.explained
    ]
    notable.sort(key=lambda item: (item[1].explained, not item[1].gap.verdict, -abs(item[1].gap.deg or 0.0)))
    lines = list(terminal.audit_lines(notable[:_MOST_LISTED]))
    if len(notable) > _MOST_LISTED:
        lines.append(f"and {len(notable) - _MOST_LISTED:,} lesser gaps, in --json")
    return Findings(
        text="\n".join([*lines, ""]),
        document={"kind": "table", "rows": [records[line] for line in sorted(records)]},
        exit_code=130 if interruption.happened else 2 if errors else 0,
        audits=list(audits.values()),
    )


def of_printout(path: Path, rows: Sequence[Printed], arithmetic: str) -> Findings:
    errors = {row.line or 0: f"{path}, line {row.line}: {row.flaw}." for row in rows if row.flaw}
    whole = tracked("Reading", examined(rows, arithmetic), len(rows) - len(errors))
    stations = {one.row.line or 0: one for one in whole}
    found = _of_lines({n: one.case for n, one in stations.items() if not one.case.fault}, errors, arithmetic)
    records = {one["line"]: one for one in found.document["rows"]}
    lines = []
    for line, one in stations.items():
        records[line] = records.get(line, {"line": line, "error": None}) | {"printout": one.to_json()}
        printed = Case(*(one.row.cells[name] for name in Case._fields))
        cause = records[line].get("main_cause") if one.safety != "safe" or one.is_wrongly_clear else None
        blame = f" Main cause: {cause}." if cause and not one.doubt else ""
        lines += [f"Line {line}: {printed}", *wrap(one.finding() + blame, "  ")]
    counts = Counter(one.safety for one in stations.values())
    figures = {
        "stations": len(stations),
        "not_the_programs": sum(bool(one.doubt) for one in stations.values()),
        "need_a_fraction": sum(one.needs_fraction for one in stations.values()),
        "unsafe": counts["unsafe"],
        "uncertain": counts["uncertain"] + counts["unknown"],
        "wrongly_clear": sum(one.is_wrongly_clear for one in stations.values()),
    }
    tally = (
        "Stations: {stations:,}. Not the program's result: {not_the_programs:,}. Power unsafe: {unsafe:,}. "
        "Power uncertain: {uncertain:,}. Wrongly cleared: {wrongly_clear:,}."
    ).format(**figures)
    is_finding = any(figures[key] for key in ("not_the_programs", "unsafe", "wrongly_clear"))
    return replace(
        found,
        text="\n".join([*lines, "", *wrap(tally), ""]),
        document={
            "kind": "printout",
            "printout": figures,
            "rows": [records[line] for line in sorted(records)],
        },
        exit_code=found.exit_code or int(is_finding),
    )


def of_search(given: dict[str, str], examples: int, seed: int, arithmetic: str) -> Findings:
    from sangle_tools.audit.search import GOALS, search
    from sangle_tools.harness.strategies import Domain

    domain, interruption = Domain(*spans_of(given)), Interruption()
    audits, finds = search(domain, examples, seed, arithmetic, interruption)
    lines = [*wrap(f"Searched {domain}; seed {seed}. The worst seen, which is no bound:"), ""]
    lines += terminal.audit_lines([(goal[0].upper() + goal[1:], one) for goal, one in finds.items()])
    if absent := [goal for goal in GOALS if goal not in finds]:
        lines += wrap(f"Not found: {', '.join(absent)}.")
    found = {goal: one.to_json() for goal, one in finds.items()}
    document = {"kind": "search", "domain": vars(domain), "seed": seed, "finds": found}
    code = 130 if interruption.happened else 0
    return Findings(
        text="\n".join([*lines, ""]), document=document, exit_code=code, audits=audits, finds=finds
    )


def summed_up(survey: Findings, listing: sangle_basic.Listing | None) -> Findings:
    """Add the summary and, if there is a listing, run it live on the cases that are shown."""
    figures, interrupted, unconfirmed = summary(survey.audits), survey.exit_code == 130, None
    lines = [survey.text, *terminal.summary_lines(figures)]
    if interrupted:
        lines.append("INCOMPLETE: the audit was interrupted, and this is what it had finished.")
    elif listing:
        shown = survey.finds.values() if survey.document["kind"] == "search" else survey.audits
        cases = list(dict.fromkeys(one.case for one in shown))
        with sangle_basic.Original(listing, step_limit=HARNESS_STEP_LIMIT) as original:
            runs = zip(
                cases, tracked("Confirming under PC-BASIC", original.run_all(cases), len(cases)), strict=True
            )
            unconfirmed = [
                str(case) for case, run in runs if not is_same_outcome(run, as_run(case, run_port(case)))
            ]
        lines.append(f"Confirmed under PC-BASIC: {len(cases) - len(unconfirmed):,} of {len(cases):,}.")
        lines += [
            f"  Your listing does not give the port's result for {case}"
            for case in unconfirmed[:_MOST_LISTED]
        ]
    document = {"complete": not interrupted, "summary": figures, "unconfirmed": unconfirmed}
    code = survey.exit_code or (1 if figures["unexplained"] or unconfirmed else 0)
    return replace(survey, text="\n".join(lines), document=document | survey.document, exit_code=code)
