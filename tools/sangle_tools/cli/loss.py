"""`sangle loss`: the basic transmission loss of HCM Annex 10, for one path or a table of them."""

import sys
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from sangle_tools.cli.params import LATITUDE, NUMBER, POSITION
from sangle_tools.cli.terrain_options import open_terrain, terrain_options
from sangle_tools.loss.request import SETTINGS, FromFile, FromTerrain, Position, Request
from sangle_tools.output import check_writable, json_option, print_json, progress, warn
from sangle_tools.tables.reader import ReadOptions, open_table

if TYPE_CHECKING:
    from sangle_tools.loss.prediction import Predictor

_INPUT = click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
_OUTPUT = click.Path(path_type=Path)

_EXCLUDES = {
    "--profile": ("--paths", "--tx", "--rx", "--terrain", "--missing-as-sea"),
    "--paths": ("--tx", "--rx", "--plot"),
    "--tx": ("--lat", "--sheet", "--encoding", "--decimal"),
}
_NEEDS = {
    "--tx": ("--rx", "--terrain"),
    "--rx": ("--tx",),
    "--missing-as-sea": ("--terrain",),
    "--output": ("--paths",),
    "--jobs": ("--paths",),
}


def _setting_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for setting in reversed(SETTINGS):
        default = "" if setting.default is None else f"  [default: {setting.default:g}]"
        command = click.option(setting.flag, type=NUMBER, help=setting.help + default)(command)
    return command


@click.command()
@click.option("--profile", type=_INPUT, help="A file of distances, heights and optional zones.")
@click.option("--lat", type=LATITUDE, help="Latitude of mid-path, for a profile file.")
@click.option("--tx", type=POSITION, help="The transmitter, which is the interfering station.")
@click.option("--rx", type=POSITION, help="The receiver.")
@terrain_options
@_setting_options
@click.option("--plot", type=_OUTPUT, metavar="FILE", help="Draw the path, as PNG, SVG or PDF.")
@click.option("--paths", type=_INPUT, help="A table of paths, one in each row.")
@click.option(
    "--output", "-o", type=_OUTPUT, metavar="FILE", help="For --paths: a CSV, TSV, xlsx or JSON file."
)
@click.option("--jobs", type=click.IntRange(1), help="For --paths: how many cores.  [default: all]")
@click.option("--sheet", metavar="NAME", help="For --profile or --paths: the sheet of a workbook.")
@click.option("--encoding", metavar="NAME", help="Likewise, the encoding of a text file, such as cp1250.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="Likewise, the decimal mark.")
@json_option
@click.pass_context
def command(
    ctx: click.Context,
    /,
    *,
    profile: Path | None,
    lat: float | None,
    tx: Position | None,
    rx: Position | None,
    terrain_paths: tuple[Path, ...],
    fill_voids: bool,
    missing_as_sea: bool,
    plot: Path | None,
    paths: Path | None,
    output: Path | None,
    jobs: int | None,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    as_json: bool,
    **settings: float | None,
) -> None:
    """Basic transmission loss between two fixed stations, by Annex 10 of the HCM Agreement.

    Give the frequency, both masts, and the path in one of three ways:

    \b
      --profile FILE --lat DEG
      --tx LAT,LON --rx LAT,LON --terrain PATH
      --paths FILE

    The table for --paths has the columns profile and lat, or tx_lat, tx_lon, rx_lat and rx_lon, and any of
    the numbers below as freq_ghz, tx_height_m and so on. An option stands in for an absent column or an empty
    cell. A bad row gets an error in place of its result, and the exit code is then 2.
    """
    _check_flags(ctx)
    from sangle_tools.loss.prediction import Predictor

    options = ReadOptions(sheet, encoding, decimal and ("." if decimal == "point" else ","))
    flags = {name: value for name, value in settings.items() if value is not None}
    terrain = None
    if terrain_paths:
        terrain = open_terrain(terrain_paths, fill_voids=fill_voids, missing_as_sea=missing_as_sea)
    predictor = Predictor(terrain, fill_voids=fill_voids)
    if paths:
        output = None if str(output) == "-" else output
        if output:
            check_writable(output, inputs=[paths, *terrain_paths])
        ctx.exit(_table(paths, options, predictor, flags, lat, output=output, jobs=jobs, as_json=as_json))
    route = FromTerrain(tx, rx) if tx and rx else FromFile(profile or Path(), lat, options)
    defaults = {setting.name: float(setting.default) for setting in SETTINGS if setting.default is not None}
    _one(
        Request(route, defaults | flags),
        predictor,
        plot=plot,
        inputs=[profile, *terrain_paths],
        as_json=as_json,
    )


def _check_flags(ctx: click.Context) -> None:
    given = {
        param.opts[0]
        for param in ctx.command.params
        if ctx.get_parameter_source(param.name or "") is click.core.ParameterSource.COMMANDLINE
    }
    for flag, others in _EXCLUDES.items():
        if flag in given and (clash := [other for other in others if other in given]):
            ctx.fail(f"{flag} cannot be used with {' or '.join(clash)}.")
    for flag, others in _NEEDS.items():
        if flag in given and (lacking := [other for other in others if other not in given]):
            ctx.fail(f"{flag} needs {' and '.join(lacking)}.")
    if not given & {"--profile", "--tx", "--paths"}:
        ctx.fail("Give --profile FILE, or --tx and --rx with --terrain, or --paths FILE.")
    lacking = [setting.flag for setting in SETTINGS if setting.default is None and setting.flag not in given]
    if lacking and "--paths" not in given:
        ctx.fail(f"Missing {', '.join(lacking)}.")


def _one(
    request: Request, predictor: "Predictor", *, plot: Path | None, inputs: list[Path | None], as_json: bool
) -> None:
    from sangle_tools.loss import report
    from sangle_tools.loss.prediction import check_flags
    from sangle_tools.plots.figure import check_plot_path
    from sangle_tools.plots.profile import plot_profile

    check_flags(request.settings)
    if plot:
        check_plot_path(plot, inputs=inputs)
    prediction = predictor.one(request)
    if plot:
        plot_profile(prediction, plot, inputs=inputs)
    if as_json:
        print_json({"format": "sangle-loss", "format_version": 1} | report.record(prediction))
    else:
        click.echo(report.text(prediction))


def _table(
    path: Path,
    options: ReadOptions,
    predictor: "Predictor",
    flags: dict[str, float],
    lat: float | None,
    *,
    output: Path | None,
    jobs: int | None,
    as_json: bool,
) -> int:
    from sangle_tools.loss.batch import run_table
    from sangle_tools.loss.prediction import check_flags
    from sangle_tools.tables.paths import PathTable, count_rows, is_header
    from sangle_tools.tables.writer import kind_of
    from sangle_tools.workers import usable_cores

    check_flags(flags)
    kind = kind_of(output)
    if as_json and output and kind != "json":
        raise click.UsageError(f"--json cannot be used with --output {output}. End the name with .json.")
    # On one terminal, a bar would be drawn through the rows.
    watched = sys.stderr.isatty() and (output or not sys.stdout.isatty())
    with open_table(path, is_header=is_header, options=options) as table:
        paths = PathTable(table, folder=path.parent, flags=flags, latitude_deg=lat, output=output)
        if paths.needs_terrain and not predictor.has_terrain:
            raise click.UsageError(f"{table.name} gives its paths by coordinates, which needs --terrain.")
        for message in paths.warnings():
            warn(message)
        with (
            progress("Paths", count_rows(path, options))
            if watched
            else nullcontext(lambda _rows: None) as advance
        ):
            kind = "json" if as_json else kind
            tally = run_table(
                paths,
                predictor,
                output=output,
                kind=kind,
                jobs=jobs or usable_cores(),
                advance=advance,
            )
        for note in table.notes:
            warn(note)
    click.echo(f"{tally.rows - tally.errors:,} of {tally.rows:,} paths have a result.", err=True)
    if tally.errors:
        click.echo(f"The column 'error' explains the rest. The first: {tally.first_error}", err=True)
    return 2 if tally.errors else 0
