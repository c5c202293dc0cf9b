"""What a reader must be told with the outcome of a trial: what it lacks, its conditions, and how it read."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.questions import LINKS, PROMPTS
from sangle_tools.candidate.ranges import SIGNED
from sangle_tools.candidate.reading.replies import CLEAR, NO_ORBIT
from sangle_tools.candidate.reading.roles import NUMBERS
from sangle_tools.harness import links, rounding
from sangle_tools.harness.coverage import Coverage
from sangle_tools.harness.landmarks import branch_cases
from sangle_tools.support.output import printable
from sangle_tools.tables.cells.names import quoted

ENOUGH_LINKS = 3_000  # a fault on one link in 1,000 then shows 19 times in 20
_WIDEST_TOLERANCE_DEG = 0.1  # 0.8 dB of power
_FOR_EACH_ZONE = 50
_MOST_NAMED = 12
_MOST_FILES_SHOWN = 8
_BEAMS = {0: "on the orbit", 1: "clear", 2: "far from the orbit"}
_VERDICTS = {"kf", "verdict", "clear", "too_close"}


def _listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)}{',' if first[1:] else ''} and {last}" if first else last


def lacks_of(trial: Trial) -> list[str]:
    """Why agreement on these rows would be no pass."""
    reader, tolerance_deg, lacks = trial.referee.reader, trial.referee.standard.tolerance_deg, []
    if not reader.has("sa"):
        lacks.append(
            "The angle was not compared: add a column sa_rad or sa_deg, or name yours with --column."
        )
    if tolerance_deg > _WIDEST_TOLERANCE_DEG:
        lacks.append(
            f"A tolerance above {_WIDEST_TOLERANCE_DEG}° is too wide to tell a right angle from a wrong one."
        )
    room = {
        "sa": max(tolerance_deg, 1e-6),
        "eirp": rounding.DB_PER_DEG * max(tolerance_deg, 1e-6),
        "required": 1,
    }
    coarse = {
        figure.heading
        for one in trial.with_outcome("agreeing")
        if one.expected.kf == -2
        for figure in one.reply.figures
        if figure.slack > room[figure.quantity]
    }
    lacks += [
        f"Column {quoted(one)} has too few digits to be held to the tolerance." for one in sorted(coarse)
    ]
    if count := trial.outcomes["unexplained"]:
        lacks.append(f"Rows that rounding decides, but with an answer that no rounding gave: {count:,}.")
    if {tuple(map(float, one.case)) for one in trial.rulings} == {
        tuple(map(float, one)) for one in branch_cases()
    }:
        lacks.append(
            "These are the 25 cases of the first release, on which many a wrong program agrees. Run your "
            "program on today's `sangle cases`."
        )
    elif trial.missing:
        reason = (
            "Left unasked, because it kept ending early" if trial.program else "Missing from the exported set"
        )
        lacks.append(f"{reason}: {len(trial.missing):,}.")
    elif trial.is_own and (spots := list(_thin_spots(trial.with_outcome("agreeing")))):
        lacks += [*spots, "`sangle cases` exports a set that has them all."]
    return lacks


def _thin_spots(agreeing: Iterable[Ruling]) -> Iterator[str]:
    """What a table of the user's own cases lacks. Only distinct rows that could have convicted count."""
    coverage, zones, seen = Coverage(), Counter[str](), set()
    for one in agreeing:
        case, zone = one.case, one.expected.zone
        is_wanted = zones[zone] < _FOR_EACH_ZONE or not all(coverage.branches[b] for b in one.route.branches)
        faithful = rounding.faithful_answers(case, rounding.FEW)
        if is_wanted and not case.fault and rounding.is_well_conditioned(faithful, rounding.TOLERANCE_DEG):
            beam = tuple(round(x, 1) for x in (case.latitude_deg, case.a_deg, float(case.e0_deg)))
            coverage.add(*one.route)
            zones[zone] += beam not in seen
            seen.add(beam)
    if missed := coverage.branches_missed:
        named = ", ".join(missed[:_MOST_NAMED]) + (", ..." if missed[_MOST_NAMED:] else "")
        yield f"Branches that no well-conditioned row takes: {len(missed)} ({named})."
    if thin := [str(number) for number in range(1, 9) if zones[f"ZONE {number}"] < _FOR_EACH_ZONE]:
        yield f"Zones with fewer than {_FOR_EACH_ZONE} distinct, well-conditioned beams: {', '.join(thin)}."


def _distinct_links(rulings: Iterable[Ruling]) -> list[Ruling]:
    """One beam that is filled down a sheet counts once. If any of its rows differs, it is that one."""
    beams = {}
    for one in sorted((one for one in rulings if one.is_link), key=lambda one: one.outcome == "differing"):
        case = one.case
        beams[round(case.latitude_deg, 2), round(case.a_deg, 2), round(float(case.e0_deg), 2)] = one
    return list(beams.values())


def link_figures(trial: Trial) -> dict[str, Any]:
    """Had a fault spoilt one link in `rarest_fault_one_in`, 19 such trials in 20 would have shown it."""
    found = _distinct_links(trial.rulings)
    outcomes = Counter(one.outcome for one in found)
    judged = [one for one in found if one.outcome in ("agreeing", "differing")]
    gaps_deg = [abs(one.gap_deg) for one in judged if one.gap_deg is not None]
    close_gaps_deg = [
        abs(one.gap_deg) for one in judged if one.gap_deg is not None and not one.expected.is_clear(one.case)
    ]
    agreeing, differing = outcomes["agreeing"], outcomes["differing"]
    one_in = int(-1 / math.expm1(math.log(0.05) / agreeing)) if agreeing and not differing else None
    return {
        "domain": links.DOMAIN,
        "tried": len(found),
        "agreeing": agreeing,
        "differing": differing,
        "set_aside": len(found) - agreeing - differing,
        "largest_gap_deg": max(gaps_deg, default=None),
        "largest_gap_too_close_deg": max(close_gaps_deg, default=None),
        "changed_verdicts": sum(bool(one.changed_verdict) for one in judged),
        "rarest_fault_one_in": one_in,
    }


def conditions_of(trial: Trial, *, is_brief: bool) -> Iterator[str]:
    """A brief list, as for a failure, leaves out those that only limit a pass."""
    standard = trial.referee.standard
    if standard.against == "exact":
        yield "It is a verdict against the exact answer, not the 1992 program."
    if standard.tolerance_deg != rounding.TOLERANCE_DEG:
        yield f"The tolerance was {standard.tolerance_deg:g}°, not the usual {rounding.TOLERANCE_DEG}°."
    if not is_brief:
        yield from (*_on_cases(trial), *_on_ranges(trial), *_on_columns(trial), *guessed_words(trial))


def _on_cases(trial: Trial) -> Iterator[str]:
    tried = [one.case for one in _distinct_links(trial.with_outcome("agreeing"))]
    more = "Raise --examples." if trial.program else "`sangle cases --new 10000` adds enough."
    if trial.is_own:
        yield "The cases are your own, not the exported set."
    elif not tried:
        yield f"Only the published cases were tried, whose answers anyone can look up. {more}"
    elif len(tried) < ENOUGH_LINKS:
        yield f"Only {len(tried):,} new ordinary links were tried. {more}"
    else:
        bands = Counter(min(int(float(case.f_ghz)), 14) for case in tried)
        belts = Counter(min(int(case.latitude_deg / 10), 6) for case in tried)
        south = sum(float(case.lat_d) < 0 for case in tried)
        refuses_signs = any(SIGNED in one.outside for one in trial.with_outcome("refused"))
        is_one_sided = min(len(tried) - south, len(tried) if refuses_signs else south) < ENOUGH_LINKS / 10
        if (
            is_one_sided
            or min(*(bands[one] for one in range(1, 15)), *(belts[one] for one in range(7)))
            < ENOUGH_LINKS / 100
        ):
            yield f"The new links do not cover every latitude and band. {more}"


def _kinds(rulings: Iterable[Ruling]) -> list[str]:
    """The fewest kinds of input that account for these rows."""
    kinds: list[str] = []
    for outside in sorted({one.outside for one in rulings}, key=lambda one: (len(one), one)):
        kinds += [] if set(outside) & set(kinds) else outside[:1]
    return kinds


def _on_ranges(trial: Trial) -> Iterator[str]:
    if trial.referee.form.has("b"):
        yield "It was given the angle to keep, and not the frequency."
    if kinds := _kinds(one for one in trial.with_outcome("refused") if not one.case.fault):
        yield f"It refuses {_listed(kinds)}, which the Recommendation does not provide for."
    if kinds := _kinds(trial.with_outcome("reread")):
        yield f"Unlike the original, it reads {_listed(kinds)} as the nearest input that is in range."


def _on_columns(trial: Trial) -> Iterator[str]:
    reader = trial.referee.reader
    has = {one.quantity for one in reader.meanings.values()}
    wanted = {"zone": {"zone"}, "kf": _VERDICTS, "sa_rad": {"sa"}, "eirp_dbw": {"eirp"}}
    if trial.referee.standard.against == "exact":
        del wanted["zone"]
    if absent := [name for name, quantities in wanted.items() if not quantities & has]:
        yield f"Not compared: {', '.join(absent)}."
    if reader.unread:
        names = _listed(map(quoted, reader.unread[:_MOST_NAMED])) + (
            " and more" if reader.unread[_MOST_NAMED:] else ""
        )
        yield f"It also gives {names}, which {'were' if reader.unread[1:] else 'was'} left out."
    for (heading, _), (_, flags) in reader.learned.items():
        meaning = reader.meanings.get(heading)
        if meaning and meaning.quantity in NUMBERS and flags != NO_ORBIT:
            beams = _listed(words for flag, words in _BEAMS.items() if flag in flags)
            yield f"Column {quoted(heading)} has no number to compare for beams that are {beams}."
    bounds = sum(
        (angle := one.reply.figure("sa")) is not None
        and angle.is_bound
        and one.expected.kf == 1
        and angle.value < 90
        for one in trial.with_outcome("agreeing")
    )
    if bounds:
        yield f"For {bounds:,} clear beam{'s' * (bounds > 1)} it gives only a lower bound of the angle."


def guessed_words(trial: Trial) -> Iterator[str]:
    reader, guessed = trial.referee.reader, defaultdict(list)
    for (heading, key), (text, flags) in reader.learned.items():
        meaning = reader.meanings.get(heading)
        if (key or flags != NO_ORBIT) and not (meaning and meaning.quantity in NUMBERS):
            sense = "no orbit" if flags == NO_ORBIT else "clear" if flags == CLEAR else "too close"
            guessed[heading].append(f"{quoted(text)} to mean {sense}")
    for heading, words in guessed.items():
        yield f"In {quoted(heading)} we took {_listed(words[:_MOST_NAMED])}. Check that this is so."


def how_read(trial: Trial) -> dict[str, dict[str, str]]:
    """The role of each column or argument, by its name."""
    form, meanings = trial.referee.form, trial.referee.reader.meanings
    is_usual = form in (PROMPTS, LINKS)
    return {
        "inputs": {one.name: one.name if is_usual else one.role for one in form.inputs},
        "results": {heading: one.role for heading, one in meanings.items()},
        "known_by": {heading: one.known_by for heading, one in meanings.items()},
    }


def program_facts(
    program: Mapping[str, Any], read_as: Mapping[str, Mapping[str, str]]
) -> list[tuple[str, str]]:
    """Which program it is, from the JSON of its identity, and how it was asked and read."""
    stated = [(key.capitalize(), program[key]) for key in ("name", "version", "owner") if program.get(key)]
    way = {"table": "Table", "function": "Function", "command": "Command", "dialogue": "At its prompts"}
    files = [
        (
            f"{'Run by' if one['is_runner'] else 'File'} {one['name'].rpartition('/')[2]}",
            f"SHA-256 {one['sha256']}",
        )
        for one in program["files"][:_MOST_FILES_SHOWN]
    ]
    if more := program["files"][_MOST_FILES_SHOWN:]:
        files.append(("Other files", f"{len(more):,}, with their digests in the JSON"))
    if libraries := program.get("unrecorded_imports"):
        files.append(("Not recorded", f"What it imports as {_listed(libraries[:_MOST_NAMED])}"))
    roles = [
        (
            title,
            ", ".join(name if name == role else f"{name} as {role}" for name, role in read_as[key].items()),
        )
        for title, key in (("Inputs", "inputs"), ("Results", "results"))
        if read_as.get(key)
    ]
    facts = [
        *stated,
        (way[program["kind"]], program["run_as"]),
        *(files or [("Files", "None was found")]),
        *roles,
    ]
    return [(printable(name), printable(text)) for name, text in facts]
