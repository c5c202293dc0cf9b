"""The job of `sangle audit`, as one call: for one case, a table of cases, or a search."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import sangle_basic
from sangle_tools.audit import terminal
from sangle_tools.audit.causes import Audit, audit_case
from sangle_tools.audit.inputs import case_of, spans_of
from sangle_tools.audit.inquiry import inquire
from sangle_tools.audit.summary import summary
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import HARNESS_STEP_LIMIT, as_run, engine_answers, run_port
from sangle_tools.support.display import wrap
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.interruption import Interruption
from sangle_tools.support.messages import tell, tracked
from sangle_tools.support.output import Report, StrPath
from sangle_tools.support.page import write_page
from sangle_tools.tables.typed import read_typed

Input = float | str | tuple[float, ...] | None

_FORMAT = {"format": "sangle-audit", "format_version": 1}
_MOST_LISTED = 20


@dataclass(frozen=True, kw_only=True)
class Findings(Report):
    """The audit of each case, in order. A search also has its worst case for each goal in `finds`."""

    audits: Sequence[Audit] = field(repr=False)
    finds: dict[str, Audit] = field(default_factory=dict, repr=False)

    def write_page(self, path: StrPath) -> None:
        """Write the text as one HTML page."""
        text = "\n".join([self.text, *(f"Warning: {warning}" for warning in self.warnings)])
        write_page(path, "audit/audit.html", title="Audit of the 1992 program", inputs=self.inputs, text=text)


def audit(
    table: StrPath | None = None,
    *,
    freq_ghz: Input = None,
    lat_deg: Input = None,
    a0_deg: Input = None,
    e0_deg: Input = None,
    h0_m: Input = None,
    h1_m: Input = None,
    plot: StrPath | None = None,
    search: bool = False,
    examples: int = 3000,
    seed: int = 0,
    listing: StrPath | None = None,
    arithmetic: Literal["single", "gwbasic"] = "single",
) -> Findings:
    """Split the gap between the 1992 program and the exact answer into its causes.

    Give a `table` of cases, or one case as at the program's prompts, or `search`. In a search an input may be
    a range, (low, high); in one case the latitude may be (degrees, minutes, seconds).
    """
    inputs = {"freq_ghz": freq_ghz, "lat_deg": lat_deg, "a0_deg": a0_deg, "e0_deg": e0_deg, "h0_m": h0_m}
    given = {
        name: (":" if search else ",").join(map(str, value)) if isinstance(value, tuple) else str(value)
        for name, value in (inputs | {"h1_m": h1_m}).items()
        if value is not None
    }
    if arithmetic not in ("single", "gwbasic"):
        raise ValueError(f"arithmetic must be 'single' or 'gwbasic', but it is {arithmetic!r}.")
    if table and (given or search):
        raise ValueError("Give a table, or one case, or --search, but only one of them.")
    if plot and (table or search):
        raise ValueError("--plot draws one case, not a table or a search.")
    files = [Path(path) for path in (table, listing) if path]
    if listing:
        sangle_basic.interpreter_version()
    program = sangle_basic.read_listing(listing) if listing else None
    if table or search:
        survey = _table(Path(table), arithmetic) if table else _search(given, examples, seed, arithmetic)
        found = _summed_up(survey, program)
    else:
        if plot:
            check_plot_path(Path(plot), inputs=files)
        found = _one(case_of(given), program, arithmetic, plot)
    heading = "In the arithmetic of genuine GW-BASIC.\n" if arithmetic == "gwbasic" else ""
    document = _FORMAT | {"arithmetic": arithmetic} | found.document
    return replace(found, text=heading + found.text, document=document, inputs=files)


def _one(case: Case, listing: sangle_basic.Listing | None, arithmetic: str, plot: StrPath | None) -> Findings:
    inquiry = inquire(case, listing, arithmetic)
    if plot:
        from sangle_tools.audit.picture import draw_audit

        draw_audit(Path(plot), inquiry)
    text, document = (
        "\n".join(terminal.inquiry_lines(inquiry)),
        {"kind": "case"} | inquiry.to_json(),
    )
    code = 0 if inquiry.audit.explained and inquiry.original_is_port is not False else 1
    return Findings(text=text, document=document, exit_code=code, audits=[inquiry.audit])


def _table(path: Path, arithmetic: str) -> Findings:
    table = read_typed(path, Case._fields)
    source, records, cases, audits = table.source, dict[int, dict[str, Any]](), {}, {}
    for i, ((line, _), case) in enumerate(zip(table.records, map(Case._make, table.typed), strict=True)):
        if i in table.errors or case.fault:
            error = table.errors.get(i) or f"{source.name}, line {line}: {case.fault}."
            records[line] = {"line": line, "error": error}
            tell(f"Error: {error}")
        else:
            cases[line] = case
    code = 2 if records else 0
    with Interruption() as interruption:
        for line, exact in tracked(
            "Auditing", zip(cases, engine_answers([*cases.values()]), strict=True), len(cases)
        ):
            audits[line] = audit_case(cases[line], exact, arithmetic)
            records[line] = {"line": line, "error": None} | audits[line].to_json()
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
        warnings=source.notes,
        exit_code=130 if interruption.happened else code,
        audits=list(audits.values()),
    )


def _search(given: dict[str, str], examples: int, seed: int, arithmetic: str) -> Findings:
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


def _summed_up(survey: Findings, listing: sangle_basic.Listing | None) -> Findings:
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
            unconfirmed = [str(case) for case, run in runs if run != as_run(case, run_port(case))]
        lines.append(f"Confirmed under PC-BASIC: {len(cases) - len(unconfirmed):,} of {len(cases):,}.")
        lines += [
            f"  Your listing does not give the port's result for {case}"
            for case in unconfirmed[:_MOST_LISTED]
        ]
    document = {"complete": not interrupted, "summary": figures, "unconfirmed": unconfirmed}
    code = survey.exit_code or (1 if figures["unexplained"] or unconfirmed else 0)
    return replace(survey, text="\n".join(lines), document=document | survey.document, exit_code=code)
