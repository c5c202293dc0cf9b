"""`sangle certify`: the equivalence certificate."""

from pathlib import Path
from typing import Any

import click

from sangle_tools.certify.certificate import CLAIMS, EXAMPLES, HUNTED_EXAMPLES, TIME_LIMIT_S, certify
from sangle_tools.certify.report.terminal import brief_lines, full_lines
from sangle_tools.cli import options as shared
from sangle_tools.cli.options import EXISTING_FILE, NUMBER, OUTPUT_FILE, TABLE_FILE, finish, typed_flags
from sangle_tools.harness.rounding import TOLERANCE_DEG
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
    help=f"New cases to generate for each claim.  [default: {EXAMPLES}; for --command, {HUNTED_EXAMPLES}]",
)
@shared.seed_option
@click.option(
    "--claim",
    "claims",
    type=click.Choice(CLAIMS),
    metavar="NAME",
    multiple=True,
    help=f"Make only this claim: {', '.join(CLAIMS)}. May be repeated.",
)
@click.option(
    "--candidate", type=TABLE_FILE, help="Judge a table of your program's results for `sangle cases`."
)
@click.option(
    "--command",
    metavar="COMMAND",
    help="Judge your program live. It reads a CSV table of cases, and prints it with the results.",
)
@click.option(
    "--against",
    type=click.Choice(["original", "exact"]),
    default="original",
    show_default=True,
    help="What your program must agree with: the 1992 program, or the exact answer.",
)
@click.option(
    "--tolerance-deg",
    "--tolerance",
    type=NUMBER,
    default=TOLERANCE_DEG,
    show_default=True,
    help="How far your program's angle may be off. Its power may be off by 8 dB for each degree of this.",
)
@click.option(
    "--time-limit-s",
    type=NUMBER,
    default=TIME_LIMIT_S,
    show_default=True,
    help="How long --command may take over one table of up to 1,000 cases.",
)
@click.option("--verbose", "-v", is_flag=True, help="Print the evidence for each claim.")
@click.option("--report", type=OUTPUT_FILE, help="Also write the certificate as one HTML page.")
@shared.json_option
def command(report: Path | None, verbose: bool, as_json: bool, **options: Any) -> None:
    """Certify that our port, or your own program, is the ITU's 1992 program.

    Also measures how far that program is from the exact answer. Exits with 1 if a claim fails or is
    incomplete, and with 130 if it is interrupted.

    \b
      sangle certify
      sangle certify --command 'python mine.py'
    """
    if options["recording"] and "--listing" not in typed_flags():
        options["listing"] = None  # it came from the environment
    if report:
        require_extra("plot", "An HTML report")
        check_writable(report, inputs=[options[name] for name in ("listing", "recording", "candidate")])
    lines = full_lines if verbose else brief_lines
    certificate = certify(**options, jobs=usable_cores())
    try:
        finish(certificate, as_json, "\n".join(lines(certificate.document, click.style)))
    finally:
        if report:
            certificate.write_page(report)
            tell(f"The report is in {report}.")
