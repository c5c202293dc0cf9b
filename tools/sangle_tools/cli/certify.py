"""`sangle certify`: the equivalence certificate."""

from pathlib import Path
from typing import Any

import click

from sangle_tools.certify.certificate import CLAIMS, EXAMPLES, HUNTED_EXAMPLES, certify
from sangle_tools.certify.report.terminal import brief_lines, full_lines
from sangle_tools.cli import options as shared
from sangle_tools.cli.options import EXISTING_FILE, OUTPUT_FILE, finish, typed_flags
from sangle_tools.cli.program_options import program_options, standard_options
from sangle_tools.support.extras import require_extra
from sangle_tools.support.messages import tell
from sangle_tools.support.output import check_writable
from sangle_tools.support.workers import usable_cores


@click.command()
@shared.listing_option
@click.option(
    "--recording", type=EXISTING_FILE, help="Use these runs from `sangle record`, not the shipped ones."
)
@click.option(
    "--all-runs", is_flag=True, help="Replay all of the shipped runs, not a sample that takes every branch."
)
@click.option(
    "--examples",
    type=click.IntRange(min=1),
    help=f"New cases to generate for each claim.  [default: {EXAMPLES}; for your program, "
    f"{HUNTED_EXAMPLES}, and ten times as many ordinary links]",
)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    help="Seed of the generated cases.  [default: 0; for --command and --function, a new one]",
)
@click.option(
    "--claim",
    "claims",
    type=click.Choice(CLAIMS),
    metavar="NAME",
    multiple=True,
    help=f"Make only this claim: {', '.join(CLAIMS)}. May be repeated.",
)
@program_options
@click.option("--program-name", metavar="TEXT", help="Your program's name, for the certificate.")
@click.option("--program-version", metavar="TEXT", help="Its version, for the certificate.")
@click.option("--program-owner", metavar="TEXT", help="Its owner, for the certificate.")
@standard_options
@click.option("--verbose", "-v", is_flag=True, help="Print the evidence for each claim.")
@click.option("--report", type=OUTPUT_FILE, help="Also write the certificate as one HTML page.")
@shared.json_option
def command(report: Path | None, verbose: bool, as_json: bool, **options: Any) -> None:
    """Certify that our port, or your own program, is the ITU's 1992 program.

    Also measures how far that program is from the exact answer. Exits with 1 if a claim fails or is
    incomplete, and with 130 if it is interrupted.

    \b
      sangle certify
      sangle certify --command "python mine.py" --report certificate.html
      sangle certify --function mine.py:separation
    """
    if options["recording"] and "--listing" not in typed_flags():
        options["listing"] = None  # it came from the environment
    if report:
        require_extra("plot", "An HTML report")
        check_writable(report)
    if options["seed"] is None and options["command"] is None and options["function"] is None:
        options["seed"] = 0
    lines = full_lines if verbose else brief_lines
    certificate = certify(**options, jobs=usable_cores())
    try:
        finish(certificate, as_json, "\n".join(lines(certificate.document, click.style)))
    finally:
        if report:
            certificate.write_page(report)
            tell(f"The report is in {report}.")
