"""Test the audit: does it put two planted faults in separate groups?

    python -m scripts.audit_planted [SEED]

Each of 50 programs is the port in double precision with two faults, drawn at random. They are unrelated: they
lie in different functions, and each spoils at least three exported cases that the other leaves right. The two
are separate if most of the cases that only one of them spoils are not in the same group for both.
"""

import random
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from sangle_tools.candidate.groups.group import Group, groups_of
from sangle_tools.candidate.judging.rulings import Referee
from sangle_tools.candidate.judging.standard import Standard
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.questions import PROMPTS, Form, Question
from sangle_tools.candidate.reading.reader import Reader
from sangle_tools.candidate.reading.roles import StatedRoles
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.harness.answer import RESULT_COLUMNS
from sangle_tools.harness.case import Case
from sangle_tools.harness.implementations import port_answers
from sangle_tools.harness.landmarks import exported_cases
from sangle_tools.harness.rounding import TOLERANCE_DEG, is_near
from scripts.choose_cases import answers_with
from scripts.plant_faults import Fault, faults

_PROGRAMS, _SEED, _FEWEST = 50, 1992, 3


@dataclass
class Faulty:
    """The port with faults in it, as a user's program."""

    chosen: Sequence[Fault]
    form: Form = PROMPTS
    echoes: dict[str, int] = field(default_factory=dict)
    source: str = "The port"

    def ask(self, questions: Sequence[Question]) -> list[Printed]:
        return [
            Printed({name: str(getattr(one, name)) for name in RESULT_COLUMNS})
            for one in answers_with(self.chosen, [question.case for question in questions])
        ]

    def trial(self, examples: int, seed: int) -> Trial:
        referee = Referee(Standard("original", TOLERANCE_DEG), self.form, Reader(self.source, StatedRoles()))
        trial = Trial(referee, self)
        trial.run(examples, seed)
        return trial


def own_cases(pair: Sequence[Fault], cases: Sequence[Case]) -> list[set[Case]]:
    """For each of the two, the cases that it spoils and the other does not."""
    sound = port_answers(cases, "float64")
    first, second = (
        {
            case
            for case, right, given in zip(cases, sound, answers_with([fault], cases), strict=True)
            if not is_near(given, right, TOLERANCE_DEG)
        }
        for fault in pair
    )
    return [first - second, second - first]


def pairs(seed: int) -> Iterator[list[Fault]]:
    draw, every = random.Random(seed), faults(slips=True)
    while True:
        pair = draw.sample(every, 2)
        if (
            pair[0].function is not pair[1].function
            and min(map(len, own_cases(pair, exported_cases()))) >= _FEWEST
        ):
            yield pair


def are_separate(groups: Sequence[Group], own: Sequence[set[Case]]) -> bool:
    homes = [
        Counter(place for place, group in enumerate(groups) for one in group.members if one.case in cases)
        for cases in own
    ]
    return all(homes) and len({counts.most_common(1)[0][0] for counts in homes}) == 2


def main() -> int:
    seed = int(sys.argv[1]) if sys.argv[1:] else _SEED
    separate, by_example, sizes = 0, 0, list[int]()
    for number, pair in zip(range(_PROGRAMS), pairs(seed), strict=False):
        groups = groups_of(Faulty(pair).trial(300, seed + number), ["differing", "reread"], with_examples=0)
        own = own_cases(pair, [one.case for group in groups for one in group.members])
        is_separate = are_separate(groups, own)
        separate, sizes = separate + is_separate, [*sizes, len(groups)]
        by_example += all(any(group.members[0].case in cases for group in groups) for cases in own)
        print(
            "separate" if is_separate else "TOGETHER",
            len(groups),
            *(one.name[:60] for one in pair),
            sep="  ",
            flush=True,
        )
    print(f"Separate: {separate} of {_PROGRAMS}. Each fault has an example of its own: {by_example}.")
    print(f"Groups: {sorted(sizes)[_PROGRAMS // 2]} at the median, and at most {max(sizes)}.")
    return 0 if separate >= 0.8 * _PROGRAMS else 1


if __name__ == "__main__":
    sys.exit(main())
