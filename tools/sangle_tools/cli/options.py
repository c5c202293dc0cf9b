"""The options that several commands share, and the end that most of them have."""

import json
import os
from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from sangle_tools.support.inputs import will_read
from sangle_tools.support.messages import warn
from sangle_tools.support.output import Report, printable_lines
from sangle_tools.tables.cells.coordinates import parse_latitude, parse_longitude, parse_position
from sangle_tools.tables.cells.numbers import NumberStyle


class _Parsed(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # generic only in recent click
    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name = name
        self._parse = parse

    def convert(self, value: object, param: click.Parameter | None, ctx: click.Context | None) -> object:
        if isinstance(value, int | float):  # a default
            return float(value)
        if not isinstance(value, str):
            return value
        if not value.strip():
            self.fail("it is empty.", param, ctx)
        try:
            return self._parse(value)
        except ValueError as error:
            self.fail(f"{error}.", param, ctx)


class _InputFile(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value != "-" or not self.allow_dash:
            will_read(value)
        return super().convert(value, param, ctx)


LATITUDE = _Parsed("latitude", parse_latitude)
LONGITUDE = _Parsed("longitude", parse_longitude)
POSITION = _Parsed("lat,lon", parse_position)  # gives (latitude_deg, longitude_deg)
NUMBER = _Parsed("number", NumberStyle().parse)
EXISTING_FILE = _InputFile(exists=True, dir_okay=False, path_type=Path)
TABLE_FILE = _InputFile(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)

listing_option = click.option(
    "--listing",
    type=EXISTING_FILE,
    envvar="SANGLE_LISTING",
    show_envvar=True,
    help="Recommendation SF.765 (1992) as text, or your SANGLE-A.BAS, to run live under PC-BASIC.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    help="Seed of the generated cases. The same seed gives the same ones.",
)
arithmetic_option = click.option(
    "--arithmetic",
    type=click.Choice(["single", "gwbasic"]),
    default="single",
    show_default=True,
    help="Round as the PC-BASIC emulator does (single), or as genuine GW-BASIC does (gwbasic).",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, at full precision.")
plot_option = click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Draw a picture: .png, .svg or .pdf."
)
output_option = click.option(
    "-o", "--output", type=OUTPUT_FILE, help="Write to this .csv, .xlsx or .json file, not to the screen."
)


def together(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """One decorator for several options, which keep their order."""
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def typed_flags() -> list[str]:
    """The options that were typed on this command line, each by its first spelling."""
    ctx = click.get_current_context()
    source = ParameterSource.COMMANDLINE
    return [one.opts[0] for one in ctx.command.params if ctx.get_parameter_source(one.name or "") is source]


def finish(report: Report, as_json: bool, text: str | None = None) -> None:
    if as_json and os.name == "nt":  # PowerShell's > reads us in the console's code page, which spoils UTF-8
        click.echo(json.dumps(report.to_json(), indent=2, allow_nan=False))
    else:
        click.echo(report.json_text() if as_json else text or printable_lines(report.text))
    for warning in report.warnings:
        warn(warning)
    click.get_current_context().exit(report.exit_code)
