"""`sangle certify`: the equivalence certificate."""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from sangle_tools.certify import wording
from sangle_tools.certify.certificate import DEFAULT_EXAMPLES, DEFAULT_TOLERANCE_DEG, TITLES, Request, certify
from sangle_tools.cli.harness_options import (
    EXISTING_FILE,
    OUTPUT_FILE,
    TABLE_FILE,
    listing_option,
    seed_option,
)
from sangle_tools.cli.params import NUMBER
from sangle_tools.display import echo_labelled, echo_table, echo_wrapped, facts
from sangle_tools.extras import require_extra
from sangle_tools.output import check_writable, json_option, print_json, printable

_COLOURS = {"pass": "green", "fail": "red", "incomplete": "yellow", "measured": "cyan"}
_MOST_ROWS = {"changed_verdicts": 3, "mismatches": 10}
_MOST_OTHER_ROWS = 40
_LEFT_TO_THE_REPORT = {("port", "mismatches"), ("engine", "regions"), ("pathloss", "kinds")}


@click.command()
@listing_option
@click.option(
    "--recording", type=EXISTING_FILE, help="Runs from `sangle record`, in place of the shipped ones."
)
@click.option(
    "--examples",
    type=click.IntRange(min=1),
    default=DEFAULT_EXAMPLES,
    show_default=True,
    help="Cases to generate for each claim.",
)
@seed_option
@click.option(
    "--claim",
    "claims",
    type=click.Choice(list(TITLES)),
    multiple=True,
    help="Only this claim; may be repeated.  [default: all; with --candidate, port]",
)
@click.option("--candidate", type=TABLE_FILE, help="Another program's results, as `sangle run` prints them.")
@click.option(
    "--tolerance-deg",
    "--tolerance",
    type=NUMBER,
    default=DEFAULT_TOLERANCE_DEG,
    show_default=True,
    help="For the candidate's SA; its power may be off by 8 dB a degree of this.",
)
@click.option("--report", type=OUTPUT_FILE, help="Also write the certificate as one HTML page.")
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    listing_path: Path | None,
    recording: Path | None,
    examples: int,
    seed: int,
    claims: tuple[str, ...],
    candidate: Path | None,
    tolerance_deg: float,
    report: Path | None,
    as_json: bool,
) -> None:
    """Certify that the port is the ITU's program, and measure how far that is from the exact answer.

    Exits with 1 if a claim fails or is incomplete, and with 130 if it is interrupted.
    """
    if tolerance_deg < 0:
        raise ValueError(f"--tolerance-deg must not be negative, but it is {tolerance_deg:g}.")
    if not candidate and ctx.get_parameter_source("tolerance_deg") is not ParameterSource.DEFAULT:
        raise click.UsageError("--tolerance-deg is for --candidate. The port must be identical.")
    if recording and listing_path:
        if ctx.get_parameter_source("listing_path") is not ParameterSource.ENVIRONMENT:
            raise click.UsageError("Give --listing or --recording, not both.")
        listing_path = None
    # A candidate is judged through the port or by the listing, so that claim always goes with it.
    asked = {*claims, "port"} if candidate else set(claims or TITLES)
    keys = tuple(key for key in TITLES if key in asked)
    request = Request(keys, examples, seed, listing_path, recording, candidate, tolerance_deg)
    if report:
        require_extra("plot", "An HTML report")
        check_writable(report, inputs=request.files.values())
    certificate = certify(request)
    document = certificate.to_json()
    if as_json:
        print_json(document)
    else:
        _print(document)
    if report:
        from sangle_tools.plots.certificate import write_report

        write_report(report, certificate, document)
        click.echo(f"The report is in {report}.", err=True)
    ctx.exit(130 if certificate.interrupted else 0 if certificate.verdict in ("pass", "measured") else 1)


def _print(certificate: dict[str, Any]) -> None:
    click.secho("Certificate: ITU-R SF.765 (1992), program SANGLE-A.BAS", bold=True)
    echo_labelled(wording.provenance(certificate))
    for number, claim in enumerate(certificate["claims"], 1):
        status = click.style(claim["status"].upper(), fg=_COLOURS[claim["status"]], bold=True)
        click.echo(f"\n{number}. {claim['title']}: {status}")
        echo_wrapped(claim["summary"], "   ")
        echo_labelled(wording.extent(claim), "   ")
        if claim["worst_case"]:
            click.echo("   Worst case" if claim["key"] != "port" else "   An input that shows it")
            _print_case(facts(claim["worst_case"]))
        for key, table in claim["tables"].items():
            rows, most = table["rows"], _MOST_ROWS.get(key, _MOST_OTHER_ROWS)
            if rows and (claim["key"], key) not in _LEFT_TO_THE_REPORT:
                click.echo(f"   {table['title']}")
                echo_table(rows[:most], "     ")
                if len(rows) > most:
                    click.echo(f"     and {len(rows) - most:,} more, in --json and --report")
    click.echo(f"\nTo repeat it: {printable(certificate['command'])}")
    click.secho(wording.VERDICTS[certificate["verdict"]], fg=_COLOURS[certificate["verdict"]], bold=True)


def _print_case(pairs: list[tuple[str, str]]) -> None:
    if len(pairs) <= 5:
        echo_labelled(pairs, "     ")
    else:
        echo_wrapped("; ".join(f"{name} {text}" for name, text in pairs), "     ")
