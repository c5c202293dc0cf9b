"""Hypothesis strategies for cases. Blind ones would nearly all be eliminated in line 2390, so these aim."""

import math
from dataclasses import dataclass, replace

from hypothesis import strategies as st

from sangle_tools.harness.case import Case, typed
from sangle_tools.harness.sky import Sky

Span = tuple[float, float]
Direction = tuple[float, float]  # A0 and E0, in degrees


@dataclass(frozen=True)
class Domain:
    """Ranges of the inputs, ends included. The horizon is also never above the station."""

    latitude_deg: Span = (0, 90)
    azimuth_deg: Span = (0, 180)
    elevation_deg: Span = (-90, 90)
    height_m: Span = (-500, 9000)
    horizon_m: Span = (-500, 9000)
    freq_ghz: Span = (1, 15)

    def horizons_m(self, height_m: float) -> Span:
        return self.horizon_m[0], min(self.horizon_m[1], height_m)

    def contains(self, case: Case) -> bool:
        latitude_deg = -case.latitude_deg if case.lat_d.startswith("-") else case.latitude_deg
        values = (latitude_deg, *map(float, case[4:]), float(case.f_ghz))
        spans = vars(self).values()
        return not case.fault and all(low <= x <= high for x, (low, high) in zip(values, spans, strict=True))

    def __str__(self) -> str:
        names = (("latitude", "°"), ("A0", "°"), ("E0", "°"), ("H0", " m"), ("H1", " m"), ("F", " GHz"))
        return ", ".join(
            f"{name} {low:g}{unit}" if low == high else f"{name} {low:g} to {high:g}{unit}"
            for (name, unit), (low, high) in zip(names, vars(self).values(), strict=True)
        )


EVERYWHERE = Domain()
_STEPS = 100_000
_FRACTIONS = st.integers(0, _STEPS)  # whole numbers, because floats crowd towards zero and the extremes
_DECIMALS = st.sampled_from((2, 3, 1, 4, 4, 5, 7))


def _narrowed(span: Span, aim: Span) -> Span:
    """The part of the span within the aim, or all of it if the two do not overlap."""
    low, high = max(span[0], aim[0]), min(span[1], aim[1])
    return (low, high) if low <= high else span


def _between(draw: st.DrawFn, span: Span, aim: Span | None = None) -> float:
    """A value in the span, and within the aim if the two overlap."""
    low, high = _narrowed(span, aim or span)
    # Hypothesis favours small whole numbers; the multiplier spreads them, and leaves 0 the simplest.
    return low + (high - low) * (draw(_FRACTIONS) * 61_803 % (_STEPS + 1)) / _STEPS


def _typed_within(value: float, decimals: int, span: Span) -> str:
    return typed(min(max(round(value, decimals), span[0]), span[1]))


_LATITUDE_AIMS = st.sampled_from(
    [None] * 8
    + [(20, 70)] * 3
    + [(0, 0), (0, 0.01), (0, 3), (0, 15), (65, 81), (75, 81.3), (81, 85), (81, 83)]
)
_HEIGHT_AIMS = st.sampled_from([(0, 500)] * 3 + [(0, 4000)] * 5 + [(0, 0), (2000, 4000), None])
_FREQUENCY_AIMS = st.sampled_from([(6, 6)] * 5 + [(12, 12), (10, 10), None])
_NUDGES_DEG = st.sampled_from((0, 1e-6, -1e-6, 1e-5, -1e-5, 1e-4, -1e-4, 1e-2, -1e-2))


def _latitude(draw: st.DrawFn, span: Span) -> tuple[str, str, str]:
    aim: Span | None = draw(_LATITUDE_AIMS)
    if aim is not None and span[0] < 0 and (span[1] <= 0 or draw(st.booleans())):
        aim = (-aim[1], -aim[0])
    value = _between(draw, span, aim)
    seconds = round(abs(value) * 3600)
    if draw(st.integers(0, 3)) == 3 and span[0] <= math.copysign(seconds / 3600, value) <= span[1]:
        return f"{'-' if value < 0 else ''}{seconds // 3600}", str(seconds // 60 % 60), str(seconds % 60)
    return _typed_within(value, draw(_DECIMALS), span), "0", "0"


def _heights(draw: st.DrawFn, domain: Domain) -> tuple[str, str]:
    span = domain.height_m
    height = _typed_within(_between(draw, span, draw(_HEIGHT_AIMS)), draw(st.integers(0, 1)), span)
    h0 = float(height)
    aims = [(0, 0)] * 4 + [(0, h0)] * 3 + [(h0, h0), (h0 - 1, h0), (h0 - 30, h0), None]
    below = domain.horizons_m(h0)
    return height, _typed_within(_between(draw, below, draw(st.sampled_from(aims))), 2, below)


def _around(draw: st.DrawFn, centre: Direction, reach_deg: float) -> Direction:
    radius_deg, turn_rad = _between(draw, (0, reach_deg)), _between(draw, (0, 2 * math.pi))
    widening = 1 / max(math.cos(math.radians(centre[1])), 0.02)
    return centre[0] + radius_deg * math.cos(turn_rad) * widening, centre[1] + radius_deg * math.sin(turn_rad)


def _on_curve(draw: st.DrawFn, site: Sky, span: Span, aim: Span | None = None) -> Direction:
    curve = site.gso_max if draw(st.booleans()) else site.gso_min
    visible = math.degrees(curve.horizon_rad), math.degrees(curve.top_rad)
    elevation_deg = _between(draw, _narrowed(visible, span), aim)
    return math.degrees(curve.azimuth_rad(math.radians(elevation_deg))), elevation_deg


def _on_border(draw: st.DrawFn, site: Sky, b_deg: float, span: Span) -> Direction:
    """On, or a hair beside, a line where the zone, the flag or the power changes."""
    (a1, e1), (a2, e2) = (
        (math.degrees(a), math.degrees(e)) for a, e in (site.gso_max.foot, site.gso_min.foot)
    )
    alpha, beta = min(site.alpha, 1), site.beta
    along, part = _between(draw, (0, 4)), _between(draw, (0, 1))
    a, e = _on_curve(draw, site, span, (-3, 5))
    away = draw(st.sampled_from((0.5, 1.5, b_deg, 1.5 * b_deg))) * draw(st.sampled_from((1, -1)))
    borders = (
        (a, e),  # zones 1, 2 and 3
        (a + beta * away, e + alpha * away),  # the thresholds
        (a1 + b_deg, e1 + along - 2),  # line 2390
        (a2 + along - 2, e2 - b_deg),  # line 2400
        (a1 + along / 2, e1),  # the three pieces of the horizon
        (a2 + (a1 - a2) * part, e2 + (e1 - e2) * part),
        (a2 - along, e2),
        (a1 + beta * along / 2, e1 + alpha * along / 2),  # zones 3 and 4
        (a2 - beta * along / 2, e2 - alpha * along / 2),  # zones 5 and 6
        (a2 + (e1 - e2) * along, e2 - (a1 - a2) * along),  # zones 6 and 7
        (a1 + (e1 - e2) * along, e1 - (a1 - a2) * along),  # zones 7 and 8
    )
    a, e = borders[draw(st.integers(0, len(borders) - 1))]
    return a + draw(_NUDGES_DEG), e + draw(_NUDGES_DEG)


_BEAM_AIMS = st.sampled_from(
    ["low"] * 3
    + ["horizon"] * 4
    + ["border"] * 4
    + ["orbit"] * 2
    + ["top"] * 2
    + ["steep", "ground", "anywhere"]
)


def _beam(draw: st.DrawFn, site: Sky, b_deg: float, domain: Domain) -> tuple[str, str]:
    azimuths, elevations = domain.azimuth_deg, domain.elevation_deg
    aim, decimals = draw(_BEAM_AIMS), draw(_DECIMALS)
    if aim == "border":
        (a, e), decimals = _on_border(draw, site, b_deg, elevations), 6
    elif aim in ("low", "orbit"):
        a, e = _around(draw, _on_curve(draw, site, elevations, (-3, 5) if aim == "low" else None), 4)
    elif aim == "horizon":
        a, e = (site.gso_max if draw(st.booleans()) else site.gso_min).foot
        a, e = _around(draw, (math.degrees(a), math.degrees(e)), 3)
    elif aim == "top":
        a, e = _around(draw, (0, math.degrees(site.gso_max.top_rad)), 3)
    else:
        rough = {"steep": (50, 90), "ground": (-4, 4), "anywhere": None}[aim]
        a, e = _between(draw, azimuths), _between(draw, elevations, rough)
    mirrors = [mirror for mirror in (abs(a), 360 - abs(a), -abs(a)) if azimuths[0] <= mirror <= azimuths[1]]
    a = draw(st.sampled_from(mirrors)) if mirrors else a
    return _typed_within(a, decimals, azimuths), _typed_within(e, decimals, elevations)


@st.composite
def cases(draw: st.DrawFn, domain: Domain = EVERYWHERE) -> Case:
    """Stations within the domain, most of them near the orbit, the horizon or a border between zones."""
    freq = _typed_within(_between(draw, domain.freq_ghz, draw(_FREQUENCY_AIMS)), 2, domain.freq_ghz)
    case = Case(freq, *_latitude(draw, domain.latitude_deg), "0", "0", *_heights(draw, domain))
    site = Sky.at(case.latitude_deg, float(case.h0_m), float(case.h1_m))
    a0_deg, e0_deg = _beam(draw, site, case.required_deg, domain)
    return case._replace(a0_deg=a0_deg, e0_deg=e0_deg)


def cases_and_corners(domain: Domain) -> st.SearchStrategy[Case]:
    """As `cases`, with more weight on two corners that a short search would miss."""
    grazing = replace(
        domain,
        latitude_deg=_narrowed(domain.latitude_deg, (-15, 15)),
        elevation_deg=_narrowed(domain.elevation_deg, (-3, 0)),
    )

    def horizon_just_below(case: Case, centimetres: int) -> Case:
        height_m = float(case.h0_m)
        return case._replace(h1_m=_typed_within(height_m - centimetres / 100, 2, domain.horizons_m(height_m)))

    corners = cases(grazing), st.builds(horizon_just_below, cases(domain), st.integers(1, 50))
    return st.sampled_from((cases(domain), cases(domain), *corners)).flatmap(lambda strategy: strategy)


_ODD_NUMBERS = st.one_of(
    st.builds("{}E{}".format, st.integers(-9999, 9999), st.integers(-42, 38)),
    st.builds(lambda micro: typed(micro / 1e6), st.integers(-400_000_000, 400_000_000)),
)


@st.composite
def anything_typed(draw: st.DrawFn) -> Case:
    """As `cases`, but about one in twenty has a value that the program refuses, or should refuse."""
    case = draw(cases())
    if draw(st.integers(0, 29)) != 17:
        return case
    return case._replace(**{draw(st.sampled_from(Case._fields)): draw(_ODD_NUMBERS)})
