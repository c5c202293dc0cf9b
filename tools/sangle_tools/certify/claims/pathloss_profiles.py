"""Hypothesis strategies for Annex 10: profiles of every awkward kind, with their radio inputs."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate

from hypothesis import strategies as st

ZONES = ("A2", "A1", "B")


@dataclass(frozen=True)
class PathGround:
    distance_km: list[float]
    height_m: list[float]
    zone: list[str]
    latitude_deg: float


@dataclass(frozen=True)
class Radio:
    freq_ghz: float
    tx_height_m: float
    rx_height_m: float
    tx_gain_dbi: float
    rx_gain_dbi: float
    time_percent: float
    delta_n: float
    n0: float
    pressure_hpa: float
    temperature_c: float


@dataclass(frozen=True)
class PathCase:
    kind: str
    ground: PathGround
    radio: Radio


Shape = Callable[[st.DrawFn, Radio], tuple[PathGround, Radio]]


def _between(low: float, high: float, *usual: float) -> st.SearchStrategy[float]:
    """Evenly from `low` to `high`, and often one of the ends or of the usual values."""
    spread = st.sampled_from(range(10_007)).map(lambda step: low + (high - low) * step / 10_007)
    return st.one_of(st.sampled_from([*usual, low, high]), spread, st.floats(low, high))


def _decades(low: float, high: float, *usual: float) -> st.SearchStrategy[float]:
    """Likewise, but evenly in the logarithm."""
    spread = _between(0, 1).map(lambda share: min(high, low * (high / low) ** share))
    return st.one_of(st.sampled_from([*usual, low, high]), spread, spread.map(lambda x: float(f"{x:.2g}")))


_MASTS = _decades(0.5, 1000, 30, 10)
_STEPS_KM = _decades(0.01, 5, 0.1, 1)
_HEIGHTS_M = st.one_of(_between(0, 300), _between(-500, 9000))
_LATITUDES = _between(-90, 90, 50, 70, -70, 70.001)

_RADIOS = st.builds(
    Radio,
    freq_ghz=_decades(0.7, 50, 7.5, 22.235),
    tx_height_m=_MASTS,
    rx_height_m=_MASTS,
    tx_gain_dbi=_between(-20, 60, 0),
    rx_gain_dbi=_between(-20, 60, 0),
    time_percent=_decades(0.001, 50, 20),
    delta_n=_between(0, 150, 45),
    n0=_between(150, 500, 325),
    pressure_hpa=_between(200, 1200, 1013),
    temperature_c=_between(-90, 60, 15),
)


def _zones(draw: st.DrawFn, points: int) -> list[str]:
    """A few unbroken stretches."""
    zones = [draw(st.sampled_from(ZONES))] * points
    for start in sorted(draw(st.lists(st.sampled_from(range(points)), max_size=4))):
        zones[start:] = [draw(st.sampled_from(ZONES))] * (points - start)
    return zones


def _even_km(draw: st.DrawFn, most_steps: int = 150) -> list[float]:
    step = draw(_STEPS_KM)
    return [i * step for i in range(draw(st.sampled_from(range(2, most_steps + 1))) + 1)]


def _hills_m(draw: st.DrawFn, distances: list[float]) -> list[float]:
    """A plain with up to four ridges, and roughness, in whole metres like real tiles or in full."""
    base, rough = draw(_between(-400, 3000, 0)), draw(_between(0, 40))
    noise = random.Random(draw(st.integers(0, 2**16)))
    heights = [base + noise.uniform(-rough, rough) for _ in distances]
    ridge = st.tuples(_between(0, 1), _decades(0.005, 0.5), _decades(1, 1400, 100))
    for place, width, top in draw(st.lists(ridge, max_size=4)):
        for i, distance in enumerate(distances):
            heights[i] += top * max(0, 1 - abs(distance / distances[-1] - place) / width)
    return [float(round(height)) for height in heights] if draw(st.booleans()) else heights


def _ground(draw: st.DrawFn, distances: list[float], heights: list[float]) -> PathGround:
    return PathGround(distances, heights, _zones(draw, len(distances)), draw(_LATITUDES))


def _flat(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    distances = _even_km(draw)
    return _ground(draw, distances, [draw(_between(-500, 9000, 0))] * len(distances)), radio


def _ridges(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    distances = _even_km(draw)
    return _ground(draw, distances, _hills_m(draw, distances)), radio


def _sea_and_coast(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    """Land at the ends and sea between, often with exactly the 75 % and the 5 km of eq. (75)."""
    step = draw(st.sampled_from([0.1, 0.4, 2.0, 0.3, 2 / 3]))
    near, far = (draw(st.sampled_from([1, 0, 2, 3, 8, 13])) for _ in range(2))
    land_steps = max(near - 0.5, 0) + max(far - 0.5, 0)
    steps = max(near + far + 2, round(4 * land_steps) + draw(st.sampled_from([0, -1, 1, 20, 80])))
    shore_m, land = draw(_between(0, 100)), draw(st.sampled_from(["A1", "A2"]))
    sea = steps + 1 - near - far
    heights = [shore_m] * near + [0.0] * sea + [shore_m] * far
    zones = [land] * near + ["B"] * sea + [land] * far
    return PathGround([i * step for i in range(steps + 1)], heights, zones, draw(_LATITUDES)), radio


def _uneven_steps(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    distances = [0.0, *accumulate(draw(st.lists(_decades(0.001, 30), min_size=3, max_size=30)))]
    return _ground(draw, distances, _hills_m(draw, distances)), radio


def _three_points(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    distances = [0.0, *accumulate(draw(_decades(0.001, 500, 5)) for _ in range(2))]
    return _ground(draw, distances, [draw(_HEIGHTS_M) for _ in distances]), radio


def _thousand_km(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    steps = draw(st.sampled_from([10, 33, 100, 250, 1000]))
    distances = [1000 * i / steps for i in range(steps + 1)]
    return _ground(draw, distances, _hills_m(draw, distances)), radio


def _symmetric_ties(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    """Twin edges, and at most one small asymmetry that leaves them tied, so that it must choose."""
    half = _even_km(draw, 40) if draw(st.booleans()) else _uneven_steps(draw, radio)[0].distance_km
    heights, zones = _hills_m(draw, half), _zones(draw, len(half))
    length = 2 * half[-1] + draw(_STEPS_KM)
    distances = half + [length - distance for distance in reversed(half)]
    heights, zones = heights + heights[::-1], zones + zones[::-1]
    radio = replace(radio, rx_height_m=radio.tx_height_m)

    end, beside = draw(st.sampled_from([(0, 1), (-1, -2)]))
    match draw(st.sampled_from(["none", "mast", "height", "step", "zone"])):
        case "mast":  # a taller mast on lower ground, with its antenna where it was
            heights[end] -= 7
            taller = radio.tx_height_m + 7
            radio = replace(radio, tx_height_m=taller) if end == 0 else replace(radio, rx_height_m=taller)
        case "height":
            heights[beside] -= 7
        case "step":
            distances[beside] = (distances[beside] + distances[end]) / 2
        case "zone":
            zones[end] = draw(st.sampled_from(ZONES))
    return PathGround(distances, heights, zones, draw(_LATITUDES)), radio


def _points_in_line(draw: st.DrawFn, radio: Radio) -> tuple[PathGround, Radio]:
    """Several summits on one ray from an antenna: tied horizons, tied secondary edges, or a grazed path."""
    distances = [i * 0.3 for i in range(draw(st.sampled_from(range(5, 60))))]
    radius_km = 6371 * 157 / (157 - radio.delta_n)
    slope_mrad = draw(_between(0, 30))

    def ray_m(distance_km: float) -> float:
        return radio.tx_height_m + slope_mrad * distance_km + 500 * distance_km**2 / radius_km

    heights = [0.0] * len(distances)
    for i in draw(st.lists(st.sampled_from(range(1, len(distances) - 1)), min_size=2, max_size=5)):
        heights[i] = ray_m(distances[i])
    if draw(st.booleans()):  # the other antenna is on the ray too
        radio = replace(radio, rx_height_m=ray_m(distances[-1]))
    if draw(st.booleans()):
        heights.reverse()
        radio = replace(radio, tx_height_m=radio.rx_height_m, rx_height_m=radio.tx_height_m)
    return _ground(draw, distances, heights), radio


KINDS: dict[str, Shape] = {
    "three points": _three_points,
    "flat": _flat,
    "ridges": _ridges,
    "sea and coast": _sea_and_coast,
    "uneven steps": _uneven_steps,
    "symmetric ties": _symmetric_ties,
    "points in line": _points_in_line,
    "1,000 km": _thousand_km,
}


@st.composite
def path_cases(draw: st.DrawFn, kind: str) -> PathCase:
    return PathCase(kind, *KINDS[kind](draw, draw(_RADIOS)))
