"""Types for options: coordinates as people write them, and numbers that are finite."""

from collections.abc import Callable

import click

from sangle_tools.tables.coordinates import parse_latitude, parse_longitude, parse_position
from sangle_tools.tables.numbers import NumberStyle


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


LATITUDE = _Parsed("latitude", parse_latitude)
LONGITUDE = _Parsed("longitude", parse_longitude)
POSITION = _Parsed("lat,lon", parse_position)  # gives (latitude_deg, longitude_deg)
NUMBER = _Parsed("number", NumberStyle().parse)
