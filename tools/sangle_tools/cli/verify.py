"""`sangle verify`: whether a certificate is true of a program."""

from typing import Any

import click

from sangle_tools.certify.verification import verify
from sangle_tools.cli.options import EXISTING_FILE, finish, json_option, listing_option
from sangle_tools.cli.program_options import program_options


@click.command()
@click.argument("certificate", type=EXISTING_FILE)
@program_options
@listing_option
@click.option("--recording", type=EXISTING_FILE, help="The recording that the certificate was made with.")
@json_option
def command(as_json: bool, **options: Any) -> None:
    """Run the trial of a CERTIFICATE, as `sangle certify --json` printed it, again on your program.

    Exits with 0 if the certificate is true of that program, and with 1 if the program or the verdict has
    changed. It runs only what you name here, and never a command from the certificate.

    \b
      sangle verify certificate.json --command ./mine
    """
    finish(verify(**options), as_json)
