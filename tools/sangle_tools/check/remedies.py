"""The least change in each of power, azimuth, elevation and height that brings a link within its limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import sangle
from sangle_tools.check.aim import Aim
from sangle_tools.station.emission import Emission
from sangle_tools.station.verdicts import excess_db, show_limit

Floats = NDArray[np.float64]
Cures = Callable[[Floats], NDArray[np.bool_]]

_TALLEST_MAST_M = 300


@dataclass(frozen=True)
class _Scan:
    """Values are tried outwards on both sides, in steps that grow with the change."""

    first_step: float
    growth: float
    resolution: float
    at_once: int


_ANGLE_SCAN = _Scan(first_step=0.002, growth=0.002, resolution=1e-7, at_once=500)
_HEIGHT_SCAN = _Scan(first_step=0.1, growth=0.01, resolution=1e-5, at_once=400)
_SKYLINE_HEIGHT_SCAN = _Scan(first_step=1, growth=0.15, resolution=0.01, at_once=1)  # each is a new view


@dataclass(frozen=True)
class Remedies:
    """The nearest value of each that complies while the others stay, or None.

    Where both powers are over their limits, both must come down.
    """

    eirp_dbw: float | None = None
    azimuth_deg: float | None = None
    elevation_deg: float | None = None
    height_m: float | None = None
    antenna_power_dbw: float | None = None


def find_remedies(aim: Aim, emission: Emission, found: sangle.Assessment, *, has_horizon: bool) -> Remedies:
    """`has_horizon`: the site's horizon was given, and so does not follow an antenna below sea level."""
    powers = Remedies(
        eirp_dbw=found.max_eirp_dbw if excess_db(found.margin_db) else None,
        antenna_power_dbw=found.max_antenna_power_dbw if excess_db(found.antenna_margin_db) else None,
    )
    needed_deg = emission.needed_separation_deg()
    if math.isinf(needed_deg):
        return powers
    site, beam = aim.site, aim.beam()
    station = site.under_its_sky() | {"azimuth_deg": beam.azimuth_deg, "elevation_deg": beam.elevation_deg}

    def keeps_away(**change: Any) -> NDArray[np.bool_]:
        angle_deg = np.atleast_1d(sangle.separation(**station | change).separation_deg)
        return ~(angle_deg < needed_deg)  # NaN is no orbit in sight

    def from_heights(height_m: Floats) -> NDArray[np.bool_]:
        change = {"height_m": height_m, "elevation_deg": aim.beam(height_m).elevation_deg}
        change |= {} if has_horizon else {"horizon_m": None}
        if site.skyline_from is None:
            return keeps_away(**change)
        sectors_deg = _sector(beam.azimuth_deg, float(np.max(np.abs(change["elevation_deg"]))), needed_deg)
        return keeps_away(**change, skyline=site.skyline_from(height_m.item(), sectors_deg))

    lowest_m = site.horizon_m if site.ground_m is None else site.ground_m
    heights_m = max(lowest_m, site.horizon_m if has_horizon else lowest_m), sangle.HIGHEST_HEIGHT_M
    turns_deg = beam.azimuth_deg - 180, beam.azimuth_deg + 180
    turned_deg = _nearest(lambda x: keeps_away(azimuth_deg=x % 360), beam.azimuth_deg, turns_deg, _ANGLE_SCAN)
    return replace(
        powers,
        azimuth_deg=None if turned_deg is None else turned_deg % 360,
        elevation_deg=_nearest(
            lambda x: keeps_away(elevation_deg=x), beam.elevation_deg, (-90, 90), _ANGLE_SCAN
        ),
        height_m=_nearest(
            from_heights, site.height_m, heights_m, _SKYLINE_HEIGHT_SCAN if site.skyline else _HEIGHT_SCAN
        ),
    )


def _sector(azimuth_deg: float, elevation_deg: float, angle_deg: float) -> list[tuple[float, float]] | None:
    """The azimuths within an angle of a beam, with a degree to spare. No other part of a skyline matters."""
    if elevation_deg > 80:
        return None
    half_deg = angle_deg / math.cos(math.radians(elevation_deg + angle_deg)) + 1
    return [(math.floor(azimuth_deg - half_deg) % 360, math.ceil(azimuth_deg + half_deg) % 360)]


def _nearest(cures: Cures, start: float, bounds: tuple[float, float], scan: _Scan) -> float | None:
    """The value nearest to `start` that cures. A cure that lies wholly within one step may be passed over."""
    changes = [0.0]
    while changes[-1] < max(start - bounds[0], bounds[1] - start):
        changes.append(changes[-1] + max(scan.first_step, scan.growth * changes[-1]))
    for first in range(0, len(changes) - 1, scan.at_once):
        block = np.array(changes[first : first + scan.at_once + 1])
        sides = [np.clip(start + sign * block, *bounds) for sign in (-1, 1)]
        edges = [_first_cure(cures, side, scan, start) for side in sides if side[0] != side[-1]]
        if found := [edge for edge in edges if edge is not None]:
            return min(found, key=lambda edge: abs(edge - start))
    return None


def _first_cure(cures: Cures, values: Floats, scan: _Scan, start: float) -> float | None:
    """Where the values begin to cure, from the side that does. The first of them is known not to."""
    cured = cures(values[1:])
    if not cured.any():
        return None
    while True:
        before, past = values[np.argmax(cured) :][:2].tolist()
        if abs(past - before) <= max(min(scan.resolution, abs(past - start) / 100), 1e-11):
            return float(past)
        values = np.linspace(before, past, min(scan.at_once, 100) + 2)
        cured = np.append(cures(values[1:-1]), True)


def remedy_rows(remedies: Remedies, aim: Aim, emission: Emission) -> list[tuple[str, str]]:
    """Each value is rounded away from the present one, so that it still complies."""
    powers = [
        f"the {name} to {show_limit(value)}"
        for name, value in (
            ("e.i.r.p.", remedies.eirp_dbw),
            ("power into the antenna", remedies.antenna_power_dbw),
        )
        if value is not None
    ]
    power = f"Lower {' and '.join(powers)}"
    needed_deg = emission.needed_separation_deg()
    if math.isinf(needed_deg):
        return [("Remedies", f"{power}. No change of direction or height would do.")]

    beam = aim.beam()
    turn, tilt, height = "No turn would do", "No tilt would do", "No height would do"
    if remedies.azimuth_deg is not None:
        change_deg = (remedies.azimuth_deg - beam.azimuth_deg + 180) % 360 - 180
        to_deg = _rounded(remedies.azimuth_deg, change_deg, 3) % 360
        way = "clockwise" if change_deg > 0 else "anticlockwise"
        turn = f"Turn {_rounded(abs(change_deg), 1, 3):.3f}° {way}, to {to_deg:.3f}°"
    if remedies.elevation_deg is not None:
        change_deg = remedies.elevation_deg - beam.elevation_deg
        to_deg, way = _rounded(remedies.elevation_deg, change_deg, 3), "up" if change_deg > 0 else "down"
        tilt = f"Tilt {_rounded(abs(change_deg), 1, 3):.3f}° {way}, to {to_deg:z.3f}°"
    if remedies.height_m is not None:
        height = _height_words(remedies.height_m, aim)
    costs = "Turning or tilting a dish off its path costs gain, and a lower mast may lose its clearance."
    if emission.assess(needed_deg).verdict == "waiver_needed":
        costs += " A waiver would still be needed."
    rows = [("Power", power), ("Azimuth", turn), ("Elevation", tilt), ("Height", height)]
    return [
        ("Remedies", f"Any one of these would do. {costs}"),
        *((f"  {name}", text) for name, text in rows),
    ]


def _height_words(height_m: float, aim: Aim) -> str:
    site = aim.site
    change_m = height_m - site.height_m
    size_m, to_m = _rounded(abs(change_m), 1, 1), _rounded(height_m, change_m, 1)
    verb = "Raise" if change_m > 0 else "Lower"
    words = f"{verb} the antenna by {size_m:.1f} m, to {to_m:z.1f} m above sea level"
    if site.ground_m is not None:
        words += f" (a mast of {max(_rounded(height_m - site.ground_m, change_m, 1), 0):.1f} m)"
    if aim.elevation_deg is None:
        words += ", still aimed at the far end"
    if size_m > _TALLEST_MAST_M:
        return f"{words}. That takes another site"
    if site.ground_m is None and change_m < 0:
        words += ", if the ground is that low"
    if site.skyline and site.skyline_from is None:
        words += ". The skyline is taken to stay as it is"
    return words


def _rounded(value: float, direction: float, decimals: int) -> float:
    return (math.ceil if direction > 0 else math.floor)(value * 10.0**decimals) / 10.0**decimals
