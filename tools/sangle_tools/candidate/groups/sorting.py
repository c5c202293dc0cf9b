"""Sort failures by cause. Cases with one cause show one symptom, and go one way through the listing.

For each symptom, the rule that best tells failures from agreeing cases takes its failures away, and the next
rule is sought among the rest. Then a group that is only the fringe of another joins it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sangle_tools.candidate.groups.terms import Between, InZones, Mask, Population, Rule, Term
from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.candidate.reading.replies import NO_ORBIT

MOST_GROUPS = 10
_MOST_RULES = 12  # for one symptom
_MOST_TERMS = 4
_CUTS = (0, 0.02, 0.1, 0.3, 0.49)
# What a term must add to the logarithm of the likelihood. A range can be cut anywhere, and so fits by chance.
_COST_OF_A_BRANCH, _COST_OF_AN_END = 2.0, 6.0
_MOST = 0.8
_MOST_BETTER = 0.75
_STRAYS = 3
_FEWEST = 10
_ALIKE = 3  # the ratio of two sizes
_APART = 1.5  # the distance between two medians, in interquartile ranges
_CLASSIFYING = range(2390, 2551)  # the lines that decide the zone
_NARROW = 0.3  # of all cases

Gaps = NDArray[np.float64]


def symptom_of(one: Ruling) -> str:
    """The earliest thing to go wrong, since the rest follows from it."""
    kinds = {difference.kind for difference in one.differences}
    if one.outcome == "reread":
        return one.outside[0]
    if "refusal" in kinds or ("sa" in kinds and one.reply.declines):
        return "refusal"
    if "answer" in kinds:
        return "answer"
    if (one.reply.flags == NO_ORBIT) != (one.expected.kf == 3) and "verdict" in kinds:
        return "orbit"
    return "angle" if kinds & {"sa", "zone"} else "verdict" if kinds & {"verdict", "required"} else "power"


@dataclass
class Cluster:
    symptom: str
    rule: Rule
    members: Mask

    @property
    def branches(self) -> Rule:
        return tuple(term for term in self.rule if isinstance(term, tuple))

    def __len__(self) -> int:
        return int(np.count_nonzero(self.members))


def clusters_of(population: Population, is_nearer: Mask, is_unsafe: Mask) -> list[Cluster]:
    """`is_nearer` marks the failures in which the program is nearer to the exact answer than the original."""
    rulings = population.rulings
    symptoms = np.array([symptom_of(one) if one.differences else "" for one in rulings], object)
    is_reread, agreeing = np.array([one.outcome == "reread" for one in rulings]), symptoms == ""
    gaps_deg = np.array([(one.gap_deg or 0.0) if one.differences else 0.0 for one in rulings])
    readings = []
    for kind in sorted(set(symptoms[is_reread])):
        # Among real failures, a few fit another reading by chance.
        if np.count_nonzero(members := symptoms == kind) <= _STRAYS and (~agreeing & ~is_reread).any():
            symptoms[members], is_reread[members] = "angle", False
        else:
            readings.append(Cluster(kind, (), members))
    found: list[Cluster] = []
    for symptom in sorted(set(symptoms[~agreeing & ~is_reread])):
        found += _covering(population, symptom, symptoms == symptom, agreeing)
    joined = _joined(population, found, gaps_deg)
    parted = [part for one in joined for part in _parted(population, one, gaps_deg, agreeing)]
    # What is unsafe must not hide in a group of improvements.
    hidden = np.zeros_like(agreeing)
    for one in parted:
        if is_nearer[one.members].mean() > _MOST_BETTER:
            hidden |= one.members & is_unsafe & ~is_nearer
            one.members = one.members & ~hidden
    apart = [Cluster("angle", (), hidden)] if hidden.any() else []
    if np.count_nonzero(hidden) > _FEWEST:
        apart = _fewer(
            population, _joined(population, _covering(population, "angle", hidden, agreeing), gaps_deg), 3
        )
    return apart + _fewer(population, parted, MOST_GROUPS - len(readings) - len(apart)) + readings


def _covering(population: Population, symptom: str, failing: Mask, agreeing: Mask) -> list[Cluster]:
    found: list[Cluster] = []
    while failing.any():
        rule = _best_rule(population, failing, agreeing) if len(found) < _MOST_RULES else ()
        inside = population.meeting(rule)
        found.append(Cluster(symptom, rule, failing & inside))
        failing, agreeing = failing & ~inside, agreeing & ~inside
    return found


def _log_likelihood(failures: int, cases: int) -> float:
    return sum(count * math.log(count / cases) for count in (failures, cases - failures) if count)


def _gain(inside: Mask, failing: Mask, agreeing: Mask) -> float:
    """How much better two rates of failure fit than one, if the higher is inside."""
    bad, good = int(np.count_nonzero(inside & failing)), int(np.count_nonzero(inside & agreeing))
    all_bad, all_good = int(np.count_nonzero(failing)), int(np.count_nonzero(agreeing))
    if bad * all_good <= good * all_bad:
        return 0.0
    outside = _log_likelihood(all_bad - bad, all_bad + all_good - bad - good)
    return _log_likelihood(bad, bad + good) + outside - _log_likelihood(all_bad, all_bad + all_good)


def _cost(term: Term) -> float:
    return _COST_OF_AN_END * len(term.ends) if isinstance(term, Between) else _COST_OF_A_BRANCH


def _best_rule(population: Population, failing: Mask, agreeing: Mask) -> Rule:
    rule: Rule = ()
    inside, gain = population.meeting(rule), 0.0
    while len(rule) < _MOST_TERMS:
        terms: list[Term] = [*population.branches, *population.ranges_around(failing & inside, _CUTS)]
        gains = {term: _gain(inside & population.meeting([term]), failing, agreeing) for term in terms}
        best = max(terms, key=lambda term: gains[term] - _cost(term))
        if gains[best] - _cost(best) <= gain:
            break
        rule, inside, gain = (*rule, best), inside & population.meeting([best]), gains[best]
    return rule


def _share(population: Population, of: Cluster, meeting: Rule) -> float:
    return float(population.meeting(meeting)[of.members].mean())


def _joined(population: Population, clusters: list[Cluster], gaps_deg: Gaps) -> list[Cluster]:
    def is_fringe(fringe: Cluster, core: Cluster) -> bool:
        goes_the_same_way = _share(population, fringe, core.branches) >= _MOST
        if len(fringe) <= _STRAYS and 20 * len(fringe) < len(core):
            return goes_the_same_way or (
                fringe.symptom == core.symptom and _share_a_zone(population, fringe, core)
            )
        if fringe.symptom != core.symptom:
            return _have_one_range(population, fringe, core)
        small, large = sorted(float(np.median(abs(gaps_deg[one.members]))) for one in (fringe, core))
        surrounds = _share(population, core, fringe.rule) >= _MOST
        if not large:  # there is no size to tell them by
            return (goes_the_same_way and bool(core.branches)) or surrounds
        return (surrounds and (goes_the_same_way or large <= _ALIKE * small)) or (
            goes_the_same_way and bool(core.branches) and large <= _ALIKE * small
        )

    kept: list[Cluster] = []
    for cluster in sorted(clusters, key=lambda one: len(one) <= _STRAYS):
        if core := next((core for core in kept if is_fringe(cluster, core)), None):
            _join(core, cluster, population)
        else:
            kept.append(cluster)
    return kept


def _share_a_zone(population: Population, one: Cluster, other: Cluster) -> bool:
    return set(population.zones[one.members]) <= set(population.zones[other.members])


def _have_one_range(population: Population, one: Cluster, other: Cluster) -> bool:
    """Whether one narrow range of an input holds both, as when a band is wrong in its angle and its power."""
    ranges = (term for term in (*one.rule[:1], *other.rule[:1]) if isinstance(term, Between))
    return any(
        term.measure != "separation_deg"
        and population.meeting([term]).mean() < _NARROW
        and min(_share(population, one, (term,)), _share(population, other, (term,))) > 0.95
        for term in ranges
    )


def _parted(population: Population, cluster: Cluster, gaps_deg: Gaps, agreeing: Mask) -> list[Cluster]:
    """Two causes may lie under one rule. One zone then has errors of another size, or always fails."""
    sizes = np.sign(gaps_deg) * np.log1p(abs(gaps_deg) / 0.01)
    inside, best, most = population.meeting(cluster.rule) & agreeing, None, _APART
    for branch in (one for one in population.branches if one[0] in _CLASSIFYING):
        mask = population.branches[branch]
        taken, left = cluster.members & mask, cluster.members & ~mask
        counts = int(np.count_nonzero(taken)), int(np.count_nonzero(left))
        if min(counts) < max(_FEWEST, 0.02 * len(cluster)):
            continue
        rates = [
            n / (n + np.count_nonzero(inside & side)) for n, side in zip(counts, (mask, ~mask), strict=True)
        ]
        (low, middle, high), (other_low, other_middle, other_high) = (
            np.percentile(abs(sizes[side]), (25, 50, 75)) for side in (taken, left)
        )
        apart = abs(middle - other_middle) / max((high - low + other_high - other_low) / 2, 0.5)
        apart += 1 if rates[0] >= 0.9 and rates[1] <= 0.6 else 0
        if apart > most:
            best, most = branch, apart
    if best is None:
        return [cluster]
    mask = population.branches[best]
    return [
        Cluster(cluster.symptom, (*cluster.rule, best), cluster.members & mask),
        Cluster(cluster.symptom, cluster.rule, cluster.members & ~mask),
    ]


def _fewer(population: Population, kept: list[Cluster], most: int) -> list[Cluster]:
    """The smallest joins the one with its symptom whose way it goes most."""
    while len(kept) > most:
        pairs = [
            (a, b) for a in kept for b in kept if a is not b and a.symptom == b.symptom and len(a) <= len(b)
        ]
        if not pairs:
            break
        small, large = min(
            pairs, key=lambda pair: (len(pair[0]), -_share(population, pair[0], pair[1].branches))
        )
        _join(large, small, population)
        kept = [one for one in kept if one is not small]
    return kept


def _join(core: Cluster, fringe: Cluster, population: Population) -> None:
    core.members = core.members | fringe.members
    core.rule = tuple(term for term in core.rule if population.meeting([term])[core.members].mean() >= _MOST)


def plain_conditions(population: Population, members: Mask, agreeing: Mask) -> Sequence[Between | InZones]:
    """A few conditions on the input that nearly all the members meet, and few agreeing cases."""
    chosen: list[Between | InZones] = []
    inside, gain = population.meeting(()), 0.0
    while len(chosen) < _MOST_TERMS:
        zones, counts = np.unique(population.zones[members & inside], return_counts=True)
        terms: list[Between | InZones] = [InZones(frozenset(zones[counts >= 0.02 * counts.sum()].tolist()))]
        terms += population.ranges_around(members & inside, (0, 0.02))
        taken = {getattr(term, "measure", "") for term in chosen}
        gains = {
            term: _gain(inside & population.meeting([term]), members, agreeing)
            for term in terms
            if getattr(term, "measure", "") not in taken
        }
        # A condition must also be worth reading: it adds a fair part to what the others say.
        worth = {
            term: one - (_cost(term) / _COST_OF_AN_END) * max(4, 0.04 * one) for term, one in gains.items()
        }
        best = max(worth, key=worth.__getitem__)
        if worth[best] <= 1.02 * gain:
            break
        gain = gains[best]
        best = population.rounded(best, inside & agreeing) if isinstance(best, Between) else best
        chosen.append(best)
        inside &= population.meeting([best])
    return [term for term in chosen if not population.meeting([term]).all()]
