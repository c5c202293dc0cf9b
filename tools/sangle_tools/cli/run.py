"""`sangle run`: one implementation over a table of cases."""

from pathlib import Path

import click

import sangle_basic
from sangle_tools.cases import Case
from sangle_tools.cli.harness_options import OUTPUT_FILE, TABLE_FILE, listing_option
from sangle_tools.cli.params import NUMBER
from sangle_tools.implementations import NAMES, Outcome, outcomes
from sangle_tools.output import json_option, progress, warn
from sangle_tools.tables.cases import RESULT_COLUMNS, CaseRow, read_cases
from sangle_tools.tables.writer import Cell, open_writer


@click.command()
@click.argument("path", metavar="CASES", type=TABLE_FILE)
@click.option("--with", "name", type=click.Choice(NAMES), default="port", show_default=True)
@listing_option
@click.option(
    "--time-limit-s",
    type=NUMBER,
    default=sangle_basic.TIME_LIMIT_S,
    show_default=True,
    help="For each run of the original.",
)
@click.option("-o", "--output", type=OUTPUT_FILE, help="A .csv, .xlsx or .json file, in place of the screen.")
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    path: Path,
    name: str,
    listing_path: Path | None,
    time_limit_s: float,
    output: Path | None,
    as_json: bool,
) -> None:
    """Run one implementation over CASES, each row in a fresh program.

    The columns are f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m and h1_m, as typed at the 1992 prompts.
    They are printed with zone, kf, sa_rad, eirp_dbw and error, and then any other columns that you have.
    """
    if not 0 < time_limit_s <= 86_400:
        raise ValueError(f"--time-limit-s must be above 0 and at most 86400, but it is {time_limit_s:g}.")
    table = read_cases(path)
    listing = _listing(listing_path) if name == "basic" else None
    source = table.source
    inputs = [source.column(column) for column in Case._fields]
    replaced = [source.find(column) for column in RESULT_COLUMNS]
    titles = source.header or []
    others = [index for index in range(len(titles)) if index not in inputs + replaced]
    header = [*Case._fields, *RESULT_COLUMNS, *(titles[index] for index in others)]
    cases = [row.case for row in table.rows if row.case is not None]
    results = outcomes(name, cases, listing=listing, time_limit_s=time_limit_s)
    rows: list[list[Cell]] = []
    bad_rows = 0
    with open_writer(
        output,
        header,
        kind="json" if as_json else None,
        inputs=[path, listing_path],
        json_format="sangle-run",
    ) as writer:
        with progress(f"Running {name}", len(table.rows)) as advance:
            for row in table.rows:
                found = Outcome(error=row.error, bad_input=True) if row.case is None else next(results)
                _tell(source.name, row, found)
                bad_rows += found.bad_input
                cells = row.cells + [""] * len(titles)
                rows.append(
                    [
                        *(row.case or (cells[index] for index in inputs)),
                        *(getattr(found, column) for column in RESULT_COLUMNS),
                        *(cells[index] for index in others),
                    ]
                )
                advance(1)
        writer.write_rows(rows)
    ctx.exit(2 if bad_rows else 0)


def _listing(path: Path | None) -> sangle_basic.Listing | None:
    if path is None:
        click.echo("No listing was given, so the recorded runs stand in for the original.", err=True)
        return None
    sangle_basic.interpreter_version()
    listing = sangle_basic.read_listing(path)
    if lines := [str(difference.line) for difference in listing.differences]:
        warn(f"{path} differs from the certified listing in line {', '.join(lines)}.")
    return listing


def _tell(table_name: str, row: CaseRow, found: Outcome) -> None:
    place = f"{table_name}, line {row.line}"
    if row.case is None:
        click.echo(f"Error: {row.error}", err=True)
    elif found.bad_input:
        cause = f": {row.case.fault}" if row.case.fault not in ("", found.error) else ""
        click.echo(f"Error: {place}: {found.error}{cause}.", err=True)
    for message in dict.fromkeys(found.messages):
        warn(f"{place}: the program prints '{message}' and goes on.")
