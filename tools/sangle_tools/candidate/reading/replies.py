"""A program's reply to one case, in our terms."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

# A verdict in any words is the set of the original's flags that it may stand for.
Flags = frozenset[int]
NO_ORBIT, FAR, CLEAR, TOO_CLOSE = Flags({3}), Flags({2}), Flags({1, 2, 3}), Flags({0, -1, -2})
EVERY_FLAG = CLEAR | TOO_CLOSE
_LONG_NUMBER = re.compile(r"[0-9]+\.[0-9]{10,}$")


Quantity = Literal["sa", "eirp", "required"]


class Figure(NamedTuple):
    """A number of the reply, in degrees or dBW. It is NaN where the program has none."""

    heading: str
    quantity: Quantity
    value: float
    slack: float = 0.0  # how far printing may have moved it
    is_bound: bool = False


@dataclass(frozen=True, slots=True)
class Reply:
    figures: tuple[Figure, ...] = ()
    verdicts: tuple[tuple[str, Flags], ...] = ()  # each with its heading
    zone: str | None = None
    refusal: str = ""
    declines: bool = False  # it gives no answer, whether or not it says why
    cells: Mapping[str, str] = field(default_factory=dict)  # those that were read, as it printed them

    def figure(self, quantity: str, *, among: Collection[str] | None = None) -> Figure | None:
        """The first that is a number, unless the program refused the case."""
        found = (one for one in self.figures if one.quantity == quantity and math.isfinite(one.value))
        return None if self.refusal else next((x for x in found if among is None or x.heading in among), None)

    @property
    def flags(self) -> Flags:
        """Those that all its verdicts allow."""
        return EVERY_FLAG.intersection(*(flags for _, flags in self.verdicts))

    def is_clear(self, required_deg: float) -> bool | None:
        """By its own verdicts, of which one is enough to clear the beam, or else by its angle."""
        said = [
            flags <= CLEAR for _, flags in self.verdicts if flags and (flags <= CLEAR or flags <= TOO_CLOSE)
        ]
        if said and not self.refusal:
            return any(said)
        return angle.value >= required_deg if (angle := self.figure("sa")) else None

    def __str__(self) -> str:
        angle = f"{found.value:.5f}°: " if (found := self.figure("sa")) and self.flags != NO_ORBIT else ""
        shown = ", ".join(
            f"{heading} {_LONG_NUMBER.sub(_shorter, text[:60]) or 'empty'}"
            for heading, text in self.cells.items()
        )
        return self.refusal or angle + shown


def _shorter(number: re.Match[str]) -> str:
    return f"{float(number[0]):.7g}"
