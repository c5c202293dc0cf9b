"""Conditions on a case: the branches that the original takes for it, and plain ones on its inputs."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.harness.coverage import Branch, in_calculation

Mask = NDArray[np.bool_]

# Each measure of a case, with its words for a range that has a lower end, an upper one, or both.
_MEASURES: dict[str, tuple[Callable[[Ruling], float], str, str, str]] = {
    "latitude_size_deg": (
        lambda one: one.case.latitude_deg,
        *("above {}° of latitude", "below {}° of latitude", "at {}° to {}° of latitude"),
    ),
    "latitude_deg": (
        lambda one: math.copysign(one.case.latitude_deg, float(one.case.lat_d)),
        *("north of {}", "south of {}", "between {} and {}"),
    ),
    "f_ghz": (lambda one: float(one.case.f_ghz), "above {} GHz", "below {} GHz", "at {} to {} GHz"),
    "e0_deg": (
        lambda one: float(one.case.e0_deg),
        *("with the beam above {}°", "with the beam below {}°", "with the beam at {}° to {}°"),
    ),
    "separation_deg": (
        lambda one: math.inf if one.expected.separation_deg is None else one.expected.separation_deg,
        *("over {}° from the orbit", "within {}° of the orbit", "at {}° to {}° from the orbit"),
    ),
    "h0_m": (
        lambda one: float(one.case.h0_m),
        *("with the antenna above {} m", "with the antenna below {} m", "with the antenna at {} m to {} m"),
    ),
    "h1_m": (
        lambda one: float(one.case.h1_m),
        *("with the horizon above {} m", "with the horizon below {} m", "with the horizon at {} m to {} m"),
    ),
    "drop_m": (
        lambda one: float(one.case.h0_m) - float(one.case.h1_m),
        "with the horizon over {} m below the antenna",
        "with the horizon under {} m below the antenna",
        "with the horizon {} m to {} m below the antenna",
    ),
    "a0_deg": (
        lambda one: float(one.case.a0_deg),
        "with A0 above {}°",
        "with A0 below {}°",
        "with A0 at {}° to {}°",
    ),
    "lat_m": (
        lambda one: float(one.case.lat_m),
        *(
            "with over {}′ in the latitude",
            "with under {}′ in the latitude",
            "with {}′ to {}′ in the latitude",
        ),
    ),
    "lat_s": (
        lambda one: float(one.case.lat_s),
        *(
            "with over {}″ in the latitude",
            "with under {}″ in the latitude",
            "with {}″ to {}″ in the latitude",
        ),
    ),
    "is_west": (lambda one: one.question.is_west, "looking west", "looking east", "looking east or west"),
}


@dataclass(frozen=True)
class Between:
    measure: str
    low: float = -math.inf
    high: float = math.inf

    @property
    def ends(self) -> list[float]:
        return [end for end in (self.low, self.high) if math.isfinite(end)]

    def __str__(self) -> str:
        _, above, below, between = _MEASURES[self.measure]
        if self.measure == "drop_m" and self.high == 0:
            return "with the horizon as high as the antenna"
        if self.measure == "separation_deg" and 180 <= self.high < math.inf:
            return f"over {max(self.low, 0):g}° from an orbit that is in sight"
        words = between if self.ends[1:] else above if math.isfinite(self.low) else below
        if self.low == self.high:
            words = re.sub(r"\{\}\S*(?: m)? (?:to|and) ", "", words).replace("between", "at")
        if self.measure == "latitude_deg":
            return words.format(
                *(f"{abs(x):g}° {'S' if x < 0 else 'N'}" if x else "the equator" for x in self.ends)
            )
        return words.format(*(f"{end + 0.0:g}" for end in self.ends))


@dataclass(frozen=True)
class InZones:
    zones: frozenset[str]

    def __str__(self) -> str:
        *first, last = sorted(zone[-1] for zone in self.zones if zone.startswith("ZONE")) or [""]
        numbered = (
            [f"in zone{'s' * bool(first)} {', '.join(first)}{' and ' * bool(first)}{last}"] if last else []
        )
        return " or ".join(numbered + ["where the preliminary tests decide"] * ("PRELIM" in self.zones))


Term = Between | InZones | Branch
Rule = tuple[Term, ...]


class Population:
    """Some rulings, with each term as a mask over them."""

    def __init__(self, rulings: Sequence[Ruling]) -> None:
        self.rulings = rulings
        self.measures = {name: np.array(list(map(one[0], rulings)), float) for name, one in _MEASURES.items()}
        self.zones = np.array([one.expected.zone for one in rulings])
        self.are_links = np.array([one.question.origin == "link" for one in rulings], bool)
        places = {route: place for place, route in enumerate({one.route: None for one in rulings})}
        self._routes, self._route_of = list(places), np.array([places[one.route] for one in rulings], int)

    @cached_property
    def branches(self) -> dict[Branch, Mask]:
        every = sorted({one for route in self._routes for one in route.branches if in_calculation(one[0])})
        return {
            one: np.array([one in route.branches for route in self._routes])[self._route_of] for one in every
        }

    @cached_property
    def lines(self) -> dict[int, Mask]:
        every = sorted({one for route in self._routes for one in route.lines if in_calculation(one)})
        return {
            one: np.array([one in route.lines for route in self._routes])[self._route_of] for one in every
        }

    def meeting(self, rule: Iterable[Term]) -> Mask:
        mask = np.ones(len(self.rulings), bool)
        for term in rule:
            if isinstance(term, Between):
                values = self.measures[term.measure]
                mask &= (term.low <= values) & (values <= term.high)
            else:
                mask &= (
                    np.isin(self.zones, list(term.zones))
                    if isinstance(term, InZones)
                    else self.branches[term]
                )
        return mask

    def ranges_around(self, chosen: Mask, cuts: Sequence[float]) -> Iterator[Between]:
        """For each measure, the ranges that leave out these shares of the chosen cases at one end or both."""
        for name, values in self.measures.items():
            own = np.sort(values[chosen])
            steps = [int(cut * len(own)) for cut in cuts]
            lows = {-math.inf, *(float(own[step]) for step in steps)} - {math.inf}
            highs = {math.inf, *(float(own[-1 - step]) for step in steps)}
            for low, high in product(sorted(lows), sorted(highs)):
                if low <= high and (one := Between(name, low, high)).ends and self._is_fair(one, chosen):
                    yield one

    def _is_fair(self, term: Between, chosen: Mask) -> bool:
        """Nearly all exported cases are northern, so only ordinary links can show that the north matters."""
        if term.measure != "latitude_deg" or term.high <= 0:
            return True
        return bool(self.are_links[chosen].mean() > 0.5)

    def rounded(self, term: Between, others: Mask) -> Between:
        """Each end moved outwards to the roundest number that lets in few of the other cases."""
        values = self.measures[term.measure][others]
        room = 1 + 0.1 * np.count_nonzero((term.low <= values) & (values <= term.high))
        for side, sign in (("low", -1), ("high", 1)):
            if math.isfinite(end := getattr(term, side)):
                outwards = (round(math.ceil(sign * end / step - 1e-9) * step, 6) for step in _STEPS)
                beyond = sign * values[sign * values > sign * end]
                fits = (x for x in outwards if x >= sign * end and np.count_nonzero(beyond <= x) < room)
                outer = next(fits, sign * end)
                is_a_bound = (sign * self.measures[term.measure] > outer).any()
                moved: dict[str, Any] = {side: sign * (outer if is_a_bound else math.inf)}
                term = replace(term, **moved)
        return term


_STEPS = [size * 10.0**power for power in range(2, -5, -1) for size in (5, 1)]
