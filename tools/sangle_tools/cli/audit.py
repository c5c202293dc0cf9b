"""`sangle audit`: why the 1992 program and the exact answer differ, for a case, a table or a search."""

from collections.abc import Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import sangle_basic
from sangle_tools.answers import engine_answers
from sangle_tools.audit import terminal
from sangle_tools.audit.causes import Audit, audit
from sangle_tools.audit.inquiry import inquire
from sangle_tools.audit.summary import summary
from sangle_tools.cases import HARNESS_STEP_LIMIT, Case, as_run, run_port
from sangle_tools.cli.audit_inputs import case_of, domain_of
from sangle_tools.cli.harness_options import OUTPUT_FILE, TABLE_FILE, listing_option, seed_option
from sangle_tools.display import echo_wrapped
from sangle_tools.interruption import Interruption
from sangle_tools.output import json_option, print_json, progress
from sangle_tools.plots.figure import check_plot_path
from sangle_tools.tables.cases import read_cases

_FORMAT = {"format": "sangle-audit", "format_version": 1}
_MOST_LISTED = 20


@click.command()
@click.argument("table", metavar="[CASES]", type=TABLE_FILE, required=False)
@click.option("--freq-ghz", "--f-ghz", metavar="F", help="Frequency.  [default: 6; in a search, 1:15]")
@click.option(
    "--lat", metavar="L", help="Latitude: degrees, or degrees,minutes,seconds.  [in a search, 0:90]"
)
@click.option("--a0", "--a0-deg", metavar="A0", help="Azimuth from the equator's side.  [in a search, 0:180]")
@click.option("--e0", "--e0-deg", metavar="E0", help="Elevation.  [in a search, -90:90]")
@click.option("--h0", "--h0-m", metavar="H0", help="Station's height above sea level.  [in a search, 0:4000]")
@click.option("--h1", "--h1-m", metavar="H1", help="Horizon's height.  [default: 0; in a search, 0 up to H0]")
@click.option("--plot", type=OUTPUT_FILE, help="Draw one case: .png, .svg or .pdf.")
@click.option(
    "--search", is_flag=True, help="Hunt for the worst cases. The inputs are then ranges, LOW:HIGH."
)
@click.option(
    "--examples", type=click.IntRange(min=1), default=3000, show_default=True, help="Cases to search."
)
@seed_option
@listing_option
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    /,
    table: Path | None,
    plot: Path | None,
    search: bool,
    examples: int,
    seed: int,
    listing_path: Path | None,
    as_json: bool,
    **inputs: str | None,
) -> None:
    """Split the gap between the 1992 program and the exact answer into its causes.

    Give one case as at the program's prompts, a table of CASES as for `sangle run`, or --search. With a
    listing, the results are confirmed under PC-BASIC. Exits with 1 if a gap is left unexplained.

    \b
    sangle audit --lat 77.752 --a0 0.13 --e0 3.91 --h0 9 --h1 3
    sangle audit --search --lat 40:60 --e0 -2:5 --h0 0:2000 --freq-ghz 1:10
    """
    given = {name: text for name, text in inputs.items() if text is not None}
    if table and (given or search):
        raise click.UsageError("Give a table, or one case, or --search, but only one of them.")
    if plot and (table or search):
        raise click.UsageError("--plot draws one case, not a table or a search.")
    if not search and any(
        ctx.get_parameter_source(name) is not ParameterSource.DEFAULT for name in ("examples", "seed")
    ):
        raise click.UsageError("--examples and --seed are for --search.")
    if listing_path:
        sangle_basic.interpreter_version()
    listing = sangle_basic.read_listing(listing_path) if listing_path else None
    if search:
        ctx.exit(_search(given, examples, seed, listing, as_json))
    if table:
        ctx.exit(_table(table, listing, as_json))
    inputs_read = (listing_path,) if listing_path else ()
    if plot:
        check_plot_path(plot, inputs=inputs_read)
    inquiry = inquire(case_of(given), listing)
    if as_json:
        print_json(_FORMAT | {"kind": "case"} | inquiry.to_json())
    else:
        terminal.print_inquiry(inquiry)
    if plot:
        from sangle_tools.plots.audit import draw_audit

        draw_audit(plot, inquiry, inputs=inputs_read)
    ctx.exit(0 if inquiry.audit.explained and inquiry.original_is_port is not False else 1)


def _unconfirmed(cases: Sequence[Case], listing: sangle_basic.Listing) -> list[str]:
    """The cases on which the listing, run live, does not give the port's result."""
    found = []
    with (
        sangle_basic.Original(listing, step_limit=HARNESS_STEP_LIMIT) as original,
        progress("Confirming under PC-BASIC", len(cases)) as advance,
    ):
        for case, run in zip(cases, original.run_all(cases), strict=True):
            found += [str(case)] * (run != as_run(case, run_port(case)))
            advance(1)
    return found


def _finish(
    document: dict[str, Any],
    audits: Sequence[Audit],
    shown: Sequence[Audit],
    listing: sangle_basic.Listing | None,
    *,
    interrupted: bool,
    as_json: bool,
) -> int:
    """Sum up, confirm the cases shown if there is a listing, and give the exit code."""
    figures = summary(audits)
    cases = list(dict.fromkeys(one.case for one in shown))
    unconfirmed = _unconfirmed(cases, listing) if listing and not interrupted else None
    if as_json:
        print_json(
            _FORMAT | {"complete": not interrupted, "summary": figures, "unconfirmed": unconfirmed} | document
        )
    else:
        terminal.print_summary(figures)
        if unconfirmed is not None:
            click.echo(f"Confirmed under PC-BASIC: {len(cases) - len(unconfirmed):,} of {len(cases):,}.")
            for case in unconfirmed[:_MOST_LISTED]:
                click.echo(f"  Your listing does not give the port's result for {case}")
        if interrupted:
            click.echo("INCOMPLETE: the audit was interrupted, and this is what it had finished.")
    return 130 if interrupted else 1 if figures["unexplained"] or unconfirmed else 0


def _table(path: Path, listing: sangle_basic.Listing | None, as_json: bool) -> int:
    table = read_cases(path)
    errors, cases = {}, {}
    for row in table.rows:
        if row.case is None or row.case.fault:
            errors[row.line] = (
                row.error if row.case is None else f"{table.source.name}, line {row.line}: {row.case.fault}."
            )
            click.echo(f"Error: {errors[row.line]}", err=True)
        else:
            cases[row.line] = row.case
    audits = {}
    with Interruption() as interruption, progress("Auditing", len(cases)) as advance:
        for (line, case), exact in zip(cases.items(), engine_answers(list(cases.values())), strict=True):
            audits[line] = audit(case, exact)
            advance(1)
    if not as_json:
        notable = [
            (line, one)
            for line, one in audits.items()
            if one.main_cause or one.gap.verdict or not one.explained
        ]
        notable.sort(
            key=lambda item: (item[1].explained, not item[1].gap.verdict, -abs(item[1].gap.deg or 0.0))
        )
        terminal.print_audits([(f"Line {line}", one) for line, one in notable[:_MOST_LISTED]])
        if len(notable) > _MOST_LISTED:
            click.echo(f"and {len(notable) - _MOST_LISTED:,} lesser gaps, in --json")
        click.echo()
    rows = [{"line": line, "error": error} for line, error in errors.items()]
    rows += [{"line": line, "error": None} | one.to_json() for line, one in audits.items()]
    document = {"kind": "table", "rows": sorted(rows, key=itemgetter("line"))}
    done = list(audits.values())
    code = _finish(document, done, done, listing, interrupted=interruption.happened, as_json=as_json)
    return 2 if errors and not interruption.happened else code


def _search(
    given: dict[str, str], examples: int, seed: int, listing: sangle_basic.Listing | None, as_json: bool
) -> int:
    from sangle_tools.audit.search import GOALS, search

    domain = domain_of(given)
    found = search(domain, examples, seed)
    if not as_json:
        echo_wrapped(f"Searched {domain}; seed {seed}. The worst seen, which is no bound:")
        click.echo()
        terminal.print_audits([(goal[0].upper() + goal[1:], one) for goal, one in found.finds.items()])
        if absent := [goal for goal in GOALS if goal not in found.finds]:
            echo_wrapped(f"Not found: {', '.join(absent)}.")
        click.echo()
    finds = {goal: one.to_json() for goal, one in found.finds.items()}
    document = {"kind": "search", "domain": vars(domain), "seed": seed, "finds": finds}
    shown = list(found.finds.values())
    return _finish(document, found.audits, shown, listing, interrupted=found.interrupted, as_json=as_json)
