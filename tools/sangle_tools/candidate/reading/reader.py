"""From a program's rows to its replies. It learns the columns from the first rows, and words as they come."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import cast

from sangle_tools.candidate.reading.cells import Resolution, kind_of_word, number, numeral, word
from sangle_tools.candidate.reading.likeness import Meaning, Sample, zone_in
from sangle_tools.candidate.reading.replies import (
    CLEAR,
    EVERY_FLAG,
    NO_ORBIT,
    TOO_CLOSE,
    Figure,
    Flags,
    Quantity,
    Reply,
)
from sangle_tools.candidate.reading.results import meanings_of, questions_on
from sangle_tools.candidate.reading.roles import NUMBERS, StatedRoles
from sangle_tools.candidate.reading.rows import Printed
from sangle_tools.harness.answer import Answer
from sangle_tools.tables.cells.names import quoted

_WORDS = {"no_orbit": NO_ORBIT, "too_close": TOO_CLOSE, "clear": CLEAR}
_YES_AND_NO = {
    "clear": {"yes": CLEAR, "no": TOO_CLOSE},
    "too_close": {"yes": TOO_CLOSE, "no": CLEAR},
    "visible": {"yes": EVERY_FLAG - NO_ORBIT, "no": NO_ORBIT},
}
_VERDICTS = ("verdict", *_YES_AND_NO)
_NO_ERROR = ("", "0", "false", "ok")
_RAISED = "its exception"  # the heading of what a function raised
_HABIT = 0.9  # of the rows with one flag


@dataclass
class Reader:
    source: str  # as errors name it
    stated: StatedRoles
    meanings: dict[str, Meaning] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)  # headings that may be results, and are not compared
    questions: list[str] = field(default_factory=list)  # that stand in the way of a pass
    learned: dict[tuple[str, str], tuple[str, Flags]] = field(default_factory=dict)  # by heading and word
    resolutions: dict[str, Resolution] = field(default_factory=lambda: defaultdict(Resolution))
    _resting: dict[str, str] = field(default_factory=dict)  # what a column says while nothing is wrong
    _headings: list[str] = field(default_factory=list)

    def learn(self, rows: Sequence[Printed], samples: Sequence[Sample], echoes: Collection[str]) -> None:
        new = [
            one for one in dict.fromkeys(h for row in rows for h in row.cells) if one not in self._headings
        ]
        free = [heading for heading in new if heading not in echoes]
        if new and not self._headings:
            self._learn_columns(new, free, samples)
            for heading, meaning in self.meanings.items():
                if meaning.role in _VERDICTS:
                    self._learn_verdicts(heading, samples, is_first=True)
            self._learn_habits(samples)
        self._headings += new
        self.unread += [h for h in free if h not in self.meanings and _may_be_a_result(h, rows)]
        for heading, meaning in self.meanings.items():
            if meaning.quantity in NUMBERS:
                cells = (row.cells.get(heading, "") for row in rows)
                self.resolutions[heading] = self.resolutions[heading].including(cells)
            elif meaning.role in ("kf", *_VERDICTS):
                self._learn_verdicts(heading, samples)

    def _learn_columns(self, headings: list[str], free: list[str], samples: Sequence[Sample]) -> None:
        self.meanings = meanings_of(headings, free, samples, self.stated, self.source)
        if not {one.role for one in self.meanings.values()} - {"error", "required_deg"}:
            seen = f"It has {', '.join(map(quoted, free[:20]))}. " if free else ""
            raise ValueError(
                f"{self.source} has no results to judge. {seen}Add the angle as a column sa_rad or sa_deg, "
                "or name yours with --column sa_deg=NAME."
            )
        self.questions = list(questions_on(headings, free, samples, self.stated, self.meanings))
        numbers = [heading for heading, one in self.meanings.items() if one.quantity in NUMBERS]
        answered = [one for one in samples if all(numeral(one.row.cells.get(h, "")) for h in numbers)]
        for heading in free:
            words = Counter(word(one.row.cells.get(heading, "")) for one in answered).most_common(1)
            if words and words[0][1] >= _HABIT * len(answered):
                self._resting[heading] = words[0][0]

    def _strange_words(self, heading: str, samples: Sequence[Sample]) -> Iterable[tuple[str, Counter[int]]]:
        """Each word of a column that we do not know yet, with the flags of the rows that have it."""
        meaning = self.meanings[heading]
        cells = ((row.cells.get(heading, ""), expected) for row, expected, _ in samples if not row.refusal)
        return _flags_by_word(
            (text, expected)
            for text, expected in cells
            if not self._is_plain(heading, meaning, text) and self._known(heading, meaning, text) is None
        )

    def _learn_habits(self, samples: Sequence[Sample]) -> None:
        """A word in place of an answer means the flags with which it always comes, if they need none."""
        totals = Counter(one.expected.kf or 0 for one in samples)
        words = {heading: self._strange_words(heading, samples) for heading in self.meanings}
        words[_RAISED] = _flags_by_word(
            (row.refusal, expected) for row, expected, _ in samples if row.refusal
        )
        for heading, strange in words.items():
            quantity = self.meanings[heading].quantity if heading in self.meanings else "error"
            for text, counts in strange:
                may_lack = _may_lack(quantity, text) if 2 * counts[-2] <= totals[-2] else Flags()
                if flags := Flags(one for one in may_lack if counts[one] >= _HABIT * totals[one] > 0):
                    self.learned[heading, word(text)] = text, flags

    def _learn_verdicts(self, heading: str, samples: Sequence[Sample], *, is_first: bool = False) -> None:
        """A new word for a verdict means what most of its rows do. So does a blank, if it is common.

        A word such as "rejected" means too close if it is common, and is otherwise a refusal.
        """
        for text, counts in self._strange_words(heading, samples):
            is_common = is_first and 5 * counts.total() > len(samples)
            is_refusal = kind_of_word(text) == "refusal"
            if is_common or (word(text) and not is_refusal):
                is_clear = 2 * sum(counts[flag] for flag in CLEAR) > counts.total() and not is_refusal
                self.learned[heading, word(text)] = text, CLEAR if is_clear else TOO_CLOSE
        if is_first:
            self._learn_opposite(heading, samples)

    def _learn_opposite(self, heading: str, samples: Sequence[Sample]) -> None:
        """Of two words, a new one is the opposite of one that we know, on whichever rows it stands."""
        texts = {word(text): text for one in samples for text in [one.row.cells.get(heading, "")]}
        senses = {key: self._known(heading, self.meanings[heading], text) for key, text in texts.items()}
        keys = [key for key, flags in senses.items() if flags in (CLEAR, TOO_CLOSE)]
        new = [
            key for key in keys if (heading, key) in self.learned and kind_of_word(texts[key]) != "refusal"
        ]
        if len(keys) == 2 and len(new) == 1 and senses[keys[0]] == senses[keys[1]]:
            self.learned[heading, new[0]] = texts[new[0]], CLEAR if senses[new[0]] == TOO_CLOSE else TOO_CLOSE

    def _is_plain(self, heading: str, meaning: Meaning, text: str) -> bool:
        """Whether a cell is a number where one belongs, or says that there is no error."""
        if meaning.role == "error":
            return word(text) in (*_NO_ERROR, self._resting.get(heading))
        return meaning.quantity in NUMBERS and numeral(text) is not None

    def _known(self, heading: str, meaning: Meaning, text: str) -> Flags | None:
        if self._is_plain(heading, meaning, text):
            return None
        if meaning.role == "kf" and math.isfinite(flag := number(text)):
            return Flags({int(flag)} if flag % 1 == 0 else ())
        kind = kind_of_word(text)
        if meaning.quantity in NUMBERS or meaning.role == "error":
            known = NO_ORBIT if kind == "no_orbit" else None
        else:
            known = _YES_AND_NO.get(meaning.role, {}).get(kind) or _WORDS.get(kind)
        return known or self.learned.get((heading, word(text)), ("", None))[1]

    def reply(self, row: Printed, *, may_refuse: bool) -> Reply:
        """With `may_refuse`, any text will do in place of a number."""
        if row.refusal:
            if kind_of_word(row.refusal) == "no_orbit" or (_RAISED, word(row.refusal)) in self.learned:
                return Reply(verdicts=((_RAISED, NO_ORBIT),), cells={_RAISED: row.refusal})
            return Reply(refusal=row.refusal, declines=True)
        if not self.meanings:
            return Reply(refusal="no result", declines=True)
        figures, verdicts, zone, refusal, is_worded, odd = [], [], None, "", False, None
        cells = {heading: row.cells.get(heading, "") for heading in self.meanings}
        for heading, meaning in self.meanings.items():
            text = cells[heading]
            if meaning.role == "zone":
                zone = zone_in(text)
            elif (flags := self._known(heading, meaning, text)) is not None:
                verdicts.append((heading, flags))
                is_worded |= bool(word(text)) and (flags == NO_ORBIT or meaning.quantity == "sa")
            elif meaning.role == "error":
                refusal = refusal if self._is_plain(heading, meaning, text) else _labelled(heading, text)
                del cells[heading]
            elif meaning.quantity in NUMBERS:
                figures.append(self._figure(heading, meaning, text))
                odd = odd or (heading if word(text) and not numeral(text) else None)
            else:
                verdicts.append((heading, Flags()))
        angles = [one.value for one in figures if one.quantity == "sa"]
        # An absurd angle marks a refusal, unless the program clears the beam by it.
        is_cleared = any(flags and flags <= CLEAR for _, flags in verdicts)
        has_angle = any(-0.5 < angle < (math.inf if is_cleared else 360) for angle in angles)
        if not (refusal or has_angle or is_worded):
            refusal = next((text for text in row.cells.values() if kind_of_word(text) == "refusal"), "")
        if odd and not (refusal or may_refuse or is_worded):
            raise ValueError(
                f"{self.place(row)}, column {quoted(odd)}: {quoted(cells[odd])} is not a number."
            )
        declines = (
            bool(refusal)
            or (self.has("sa") and not has_angle and not is_worded)
            or any(flags.isdisjoint(EVERY_FLAG) for _, flags in verdicts)
            or any(self._alarms(row))
        )
        return Reply(tuple(figures), tuple(verdicts), zone, refusal, declines, cells)

    def _alarms(self, row: Printed) -> Iterator[str]:
        """The columns that we do not read, which have left their usual value: a status under any heading."""
        for heading, usual in self._resting.items():
            if heading not in self.meanings and word(row.cells.get(heading, "")) != usual:
                yield heading

    def _figure(self, heading: str, meaning: Meaning, text: str) -> Figure:
        quantity = cast(Quantity, meaning.quantity)
        if not (found := numeral(text)):
            return Figure(heading, quantity, math.nan)
        half = self.resolutions[heading].half_unit(found.value)
        middle, half = (found.value / 2, abs(found.value) / 2) if found.is_ceiling else (found.value, half)
        value, highest = (meaning.in_our_unit(one, found.unit) for one in (middle, middle + half))
        slack = 0.0 if quantity == "required" else abs(highest - value)
        return Figure(heading, quantity, value, slack, found.is_bound)

    def has(self, quantity: str) -> bool:
        return any(one.quantity == quantity for one in self.meanings.values())

    def place(self, row: Printed) -> str:
        return self.source if row.line is None else f"{self.source}, line {row.line}"


def _flags_by_word(cells: Iterable[tuple[str, Answer]]) -> Iterable[tuple[str, Counter[int]]]:
    texts: dict[str, str] = {}
    flags_of: dict[str, Counter[int]] = defaultdict(Counter)
    for text, expected in cells:
        flags_of[texts.setdefault(word(text), text)][expected.kf or 0] += 1
    return flags_of.items()


def _may_lack(quantity: str, text: str) -> Flags:
    """The flags for which this text may stand. NaN is a sum that went wrong, and a blank cannot say zero."""
    if quantity not in NUMBERS:
        return NO_ORBIT if quantity == "error" or (quantity != "zone" and not word(text)) else Flags()
    if word(text):  # with digits it states something, which we cannot check
        return Flags() if "#" in word(text) else _WORDS.get(kind_of_word(text), CLEAR | {0}) & (CLEAR | {0})
    return NO_ORBIT if re.search("nan|inf|#", text, re.IGNORECASE) else CLEAR


def _labelled(heading: str, text: str) -> str:
    return f"{heading} {text}" if numeral(text) else text


def _may_be_a_result(heading: str, rows: Sequence[Printed]) -> bool:
    """Anything but a column that mostly says nothing, or that counts or names the rows."""
    cells = [row.cells.get(heading, "") for row in rows]
    if sum(word(cell) not in _NO_ERROR for cell in cells) <= len(cells) // 50:
        return False
    names = {cell for cell in cells if not numeral(cell) and not re.search(r"[0-9][.,][0-9]", cell)}
    if 2 * len(names) > len(cells) > 20:
        return False
    numbers = [number(re.sub(r"^[^\W\d]+[ #]*", "", cell)) for cell in cells]
    steps = Counter(after - before for before, after in pairwise(numbers))
    return steps[1] < _HABIT * len(cells) - 1
