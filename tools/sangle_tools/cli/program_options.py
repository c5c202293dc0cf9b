"""The options that say which of the user's programs is meant, and what it is held to."""

import click

from sangle_tools.candidate.entrant import TIME_LIMIT_S
from sangle_tools.cli.options import NUMBER, TABLE_FILE, together
from sangle_tools.harness.rounding import TOLERANCE_DEG


def _by_role(_ctx: click.Context, _param: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for role, _, name in (pair.partition("=") for pair in pairs):
        if not name.strip() or role.strip() in columns:
            raise click.BadParameter(f"give each role once, as ROLE=NAME, and not as {role!r}.")
        columns[role.strip()] = name.strip()
    return columns


program_options = together(
    click.option(
        "--command",
        metavar="COMMAND",
        help="Your program, live. It reads a CSV table of cases, and prints a row of results for each.",
    ),
    click.option("--dialogue", is_flag=True, help="The command has the 1992 prompts and screen instead."),
    click.option("--function", metavar="MODULE:NAME", help="Your Python function. MODULE may be a .py file."),
    click.option(
        "--candidate", type=TABLE_FILE, help="A table of your program's results for `sangle cases`."
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of that table, if a workbook has several."),
    click.option(
        "--as-links",
        is_flag=True,
        help="Give the cases as links are written: MHz, a signed decimal latitude, a true-north azimuth.",
    ),
    click.option(
        "--column",
        "columns",
        metavar="ROLE=NAME",
        multiple=True,
        callback=_by_role,
        help="Give a role, such as sa_deg, eirp_dbw, verdict or freq_mhz, to a column or an argument. "
        "ROLE=none leaves a result out.",
    ),
    click.option(
        "--program-file",
        "program_files",
        type=click.Path(exists=True),
        multiple=True,
        help="A further file or folder of your program, whose digest is to be recorded.",
    ),
    click.option(
        "--time-limit-s",
        type=NUMBER,
        default=TIME_LIMIT_S,
        show_default=True,
        help="How long your program may take over up to 1,000 cases.",
    ),
)
standard_options = together(
    click.option(
        "--against",
        type=click.Choice(["original", "exact"]),
        default="original",
        show_default=True,
        help="What your program must agree with: the 1992 program, or the exact answer.",
    ),
    click.option(
        "--tolerance-deg",
        "--tolerance",
        type=NUMBER,
        default=TOLERANCE_DEG,
        show_default=True,
        help="How far your program's angle may be off. Its power may be off by 8 dB for each degree of this.",
    ),
)
