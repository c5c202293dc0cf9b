"""`sangle certify`: the equivalence certificate."""

from pathlib import Path
from typing import Any

import click

from sangle_tools.certify.certificate import DEFAULT_EXAMPLES, DEFAULT_TOLERANCE_DEG, TITLES, certify
from sangle_tools.certify.terminal import certificate_lines
from sangle_tools.cli import options as shared
from sangle_tools.cli.options import EXISTING_FILE, NUMBER, OUTPUT_FILE, TABLE_FILE, finish, typed_flags
from sangle_tools.support.extras import require_extra
from sangle_tools.support.messages import tell
from sangle_tools.support.output import check_writable
from sangle_tools.support.workers import usable_cores


@click.command()
@shared.listing_option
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
@shared.seed_option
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
@shared.json_option
def command(report: Path | None, as_json: bool, **options: Any) -> None:
    """Certify that the port is the ITU's program, and measure how far that is from the exact answer.

    Exits with 1 if a claim fails or is incomplete, and with 130 if it is interrupted.
    """
    if not options["candidate"] and "--tolerance-deg" in typed_flags():
        raise click.UsageError("--tolerance-deg is for --candidate. The port must be identical.")
    if options["recording"] and "--listing" not in typed_flags():
        options["listing"] = None  # it came from the environment
    if report:
        require_extra("plot", "An HTML report")
        check_writable(report, inputs=[options[name] for name in ("listing", "recording", "candidate")])
    certificate = certify(**options, jobs=usable_cores())
    try:
        finish(certificate, as_json, "\n".join(certificate_lines(certificate.document, click.style)))
    finally:
        if report:
            certificate.write_page(report)
            tell(f"The report is in {report}.")
