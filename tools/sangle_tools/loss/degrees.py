"""Latitudes and longitudes by the thousand. Most are plain decimals, which need no closer look."""

import re

from sangle_tools.tables.cells.coordinates import parse_latitude, parse_longitude

PLAIN_LATITUDE = re.compile(r"-?[0-8]?[0-9]\.[0-9]+")
PLAIN_LONGITUDE = re.compile(r"-?(?:1[0-7][0-9]|[0-9]?[0-9])\.[0-9]+")


def latitude(cell: str) -> float:
    return float(cell) if PLAIN_LATITUDE.fullmatch(cell) else parse_latitude(cell)


def longitude(cell: str) -> float:
    return float(cell) if PLAIN_LONGITUDE.fullmatch(cell) else parse_longitude(cell)
