"""Options shared by the commands that run the original program."""

from pathlib import Path

import click

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
TABLE_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)

listing_option = click.option(
    "--listing",
    "listing_path",
    type=EXISTING_FILE,
    envvar="SANGLE_LISTING",
    show_envvar=True,
    help="The Recommendation as text, or your SANGLE-A.BAS, to run live under PC-BASIC.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="The same seed gives the same cases.",
)
