"""`sangle screen`: every row of a licence register against the orbit."""

import gc
import os
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import click

from sangle_tools import output
from sangle_tools.extras import require_extra
from sangle_tools.screen.choices import Choices
from sangle_tools.screen.fcc import open_fcc_folder
from sangle_tools.screen.register import open_register
from sangle_tools.screen.results import Rules
from sangle_tools.screen.roles import UNITS
from sangle_tools.screen.run import screen
from sangle_tools.screen.terminal import columns_text, summary_text
from sangle_tools.tables.reader import ReadOptions
from sangle_tools.tables.writer import kind_of

_DECIMAL_MARKS = {"point": ".", "comma": ","}


def _unit(kind: str) -> "click.Choice[str]":
    return click.Choice(list(UNITS[kind]), case_sensitive=False)


def _is_standard_input(path: Path) -> bool:
    try:
        return path.is_file() and os.path.samestat(os.fstat(sys.stdin.fileno()), path.stat())
    except OSError:  # standard input is no file
        return False


@click.command("screen")
@click.argument("file", type=click.Path(allow_dash=True, path_type=Path))
@click.option(
    "-o",
    "--output",
    "out",
    type=click.Path(allow_dash=True, path_type=Path),
    help="Write a .csv, .tsv, .xlsx or .json file. By default CSV goes to standard output.",
)
@output.json_option
@click.option("--report", type=click.Path(path_type=Path), metavar="FILE.html", help="Also write a report.")
@click.option(
    "--rules",
    type=click.Choice(["sf406", "fcc"], case_sensitive=False),
    default="sf406",
    help="ITU-R SF.406 (the default) or 47 CFR 101.145.",
)
@click.option(
    "--compare-itu", is_flag=True, help="Add the 1992 program's answer, and mark where it disagrees."
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=COLUMN",
    help="Give a role to a column, by its name or its position from 1. ROLE=none ignores a column.",
)
@click.option("--assume", "assumed", multiple=True, metavar="ROLE=VALUE", help="Use one value for every row.")
@click.option(
    "--freq-unit", type=_unit("frequency"), metavar="GHz|MHz|kHz", help="For a column that has none."
)
@click.option("--height-unit", type=_unit("length"), metavar="m|ft", help="For columns that have none.")
@click.option("--power-unit", type=_unit("power"), metavar="dBW|dBm|W", help="For a column that has none.")
@click.option(
    "--decimal", type=click.Choice(list(_DECIMAL_MARKS)), help="The decimal mark, if it is in doubt."
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook that has several.")
@click.option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250.")
@click.pass_context
def command(
    ctx: click.Context,
    *,
    file: Path,
    out: Path | None,
    as_json: bool,
    report: Path | None,
    rules: Rules,
    compare_itu: bool,
    columns: tuple[str, ...],
    assumed: tuple[str, ...],
    freq_unit: str | None,
    height_unit: str | None,
    power_unit: str | None,
    decimal: str | None,
    sheet: str | None,
    encoding: str | None,
) -> None:
    """Check every row of a licence register against the geostationary orbit.

    FILE is CSV, TSV, xlsx, xls or ods, - for standard input, or a folder of FCC ULS tables. Columns are found
    by their usual English and French names. Every row comes out with its cells unchanged and its results.

    \b
    Roles for --column and --assume:
      lat, freq, and optionally eirp, horizon and name
      height (above sea level), or ground and mast
      azimuth and elevation, or lon, far_lat, far_lon and far_height (or far_ground and far_mast)
    A role may end in its unit, and a coordinate may span columns:
      --column freq_mhz=20 --column mast_ft="Tower" --column lat=3-6

    Exit codes: 2 if any row is bad, or else 1 if any stated power is over its limit.
    """
    out = None if str(out) == "-" else out
    kind = kind_of(out)
    if as_json and out and out.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise ValueError(f"--json conflicts with the name {out}. Leave it out, or end the name with .json.")
    if report:
        require_extra("plot", "--report")
        if out and report.resolve() == out.resolve():
            raise ValueError(f"-o and --report both name {out}. Give each its own file.")
    choices = Choices(columns, assumed, {"frequency": freq_unit, "length": height_unit, "power": power_unit})
    options = ReadOptions(sheet, encoding, _DECIMAL_MARKS.get(decimal or ""))

    # A batch's lists all die with it. Looking among them for cycles would take a tenth of the time.
    ctx.call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(100_000)
    with ExitStack() as stack:
        if str(file) != "-" and file.is_dir():
            if columns or assumed or sheet or decimal or any(choices.units.values()):
                raise ValueError(
                    "The FCC's tables have fixed columns and units. Leave out the flags for those."
                )
            register = open_fcc_folder(file, options)
        else:
            register = stack.enter_context(open_register(file, choices, options))
        for path in filter(None, (out, report)):
            output.check_writable(path, inputs=register.inputs)
            if str(file) == "-" and _is_standard_input(path):
                raise ValueError(f"Cannot write {path}: it is an input of this command. Choose another name.")
        click.echo(columns_text(register), err=True)
        # Rows that scroll by on the terminal are their own progress bar.
        shows_bar = out is not None or not sys.stdout.isatty()
        summary = screen(
            register,
            output=out,
            kind="json" if as_json else kind,
            rules=rules,
            compare_itu=compare_itu,
            keep_points=report is not None,
            advance=stack.enter_context(output.progress("Screening", register.size)) if shows_bar else None,
        )
    click.echo(summary_text(summary), err=True)
    notes = [*register.layout.warnings, *register.notes()]
    for note in notes:
        output.warn(note)
    if report:
        from sangle_tools.plots.register import write_report

        write_report(report, register, summary, notes)
    ctx.exit(summary.exit_code)
