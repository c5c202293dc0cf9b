"""The original program, run from its first line under PC-BASIC, with a station typed at its prompts."""

import os
import queue
import re
import zlib
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from sangle_basic._child import Child
from sangle_basic._listing import Listing
from sangle_basic._parser import statements

INPUTS = ("f_ghz", "lat_d", "lat_m", "lat_s", "a0_deg", "e0_deg", "h0_m", "h1_m")
TIME_LIMIT_S = 60.0

_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[EeDd][+-]?[0-9]{1,3})?")
_LONGEST_NUMBER = 60
_GRACE_S = 2.0  # the child stops itself between two lines; within one line it has to be killed
_TRIES = 3
_VARIABLES = ("F", "LD", "LM", "LS", "A0D", "E0D", "H0", "H1")  # those that take the INPUTS
_RESULTS = ("KF", "SA", "PT")
_TYPED_AHEAD = "N{0}\r{1},{2},{3}\r{4}\r{5}\r{6}\r{7}\rN"
_ASKED_ONCE = [1320, 1420]  # the prompts that the program goes back to when it refuses a value
_MESSAGES = ("Division by zero", "Overflow")
_ENDING = re.compile(r"(.+) in [0-9]+")


@dataclass(frozen=True)
class Run:
    """One station, and the program's variables when it ended. After an error they are no answer."""

    inputs: tuple[str, ...]  # as typed, in the order of INPUTS
    zone: str  # C$
    kf: int
    sa_rad: float
    eirp_dbw: float  # PT
    error: str  # such as "Illegal function call in 2300"; empty if none
    messages: tuple[str, ...]  # "Division by zero" and "Overflow", after which the program goes on
    path_digest: str  # of the lines entered, in order


@dataclass(frozen=True)
class Transcript:
    """What the screen and the printer showed in a dialogue."""

    screen: str
    printer: str


def path_digest(path: Iterable[int]) -> str:
    """CRC-32 of a sequence of line numbers."""
    return f"{zlib.crc32(' '.join(map(str, path)).encode('ascii')):08x}"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _check(inputs: Sequence[str]) -> None:
    """Only numbers are ever typed, and only at the program's own prompts."""
    for name, text in zip(INPUTS, inputs, strict=True):
        if len(text) > _LONGEST_NUMBER or not _NUMBER.fullmatch(text):
            raise ValueError(f"{name} must be a number, but is {text[:_LONGEST_NUMBER]!r}.")


def _answers(listing: Listing) -> dict[int, str]:
    """What to type on entering each line that asks, with a field for each of INPUTS.

    A question of the user's own gets N, or 1. It is empty if the station's prompts cannot all be found.
    """
    fields = {name: f"{{{place}}}" for place, name in enumerate(_VARIABLES)}
    answers: dict[int, str] = defaultdict(str)
    for line, block in listing.model.items():
        for kind, *parts in statements(block):
            if kind in ("KEY", "POLL"):
                answers[line] += "N"
            elif kind == "INPUT":
                answers[line] += (
                    ",".join(fields.get(one, "N" if "$" in one else "1") for one in parts[1:]) + "\r"
                )
            elif kind == "UNKNOWN" and re.search("INKEY|INPUT", parts[0], re.IGNORECASE):
                return {}
    return dict(answers) if all(one in "".join(answers.values()) for one in fields.values()) else {}


class Original:
    """A pool of interpreters with one listing loaded, by default one for each core. Use it in `with`.

    A run that passes the time limit, or enters more lines than the step limit, has that as its error. An
    interpreter that dies is started again, and if it keeps dying the run raises ChildProcessError.
    """

    def __init__(
        self,
        listing: Listing,
        *,
        processes: int | None = None,
        time_limit_s: float = TIME_LIMIT_S,
        step_limit: int | None = None,
    ) -> None:
        self._children = [Child() for _ in range(processes or _cores())]
        self._idle: queue.LifoQueue[Child] = queue.LifoQueue()
        for child in self._children:
            self._idle.put(child)
        self._threads = ThreadPoolExecutor(len(self._children))
        self._time_limit_s = time_limit_s
        self._request = {
            "do": "run",
            "program": listing.to_bytes().hex(),
            "code_lines": list(listing.line_digests),
            "step_limit": step_limit,
            "time_limit_s": time_limit_s,
        }
        self._answers = _answers(listing)
        has_own_types = re.search("DEFINT|DEFDBL", " ".join(listing.lines.values()), re.IGNORECASE)
        self._suffixes = "!#%" if has_own_types else "!"
        self._cpu_s: list[float] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for child in self._children:
            child.close()

    @property
    def cpu_s(self) -> float:
        """The processor time that the interpreters have spent on runs."""
        return sum(self._cpu_s)

    def _ask(self, **request: object) -> dict[str, Any]:
        """An interpreter that dies has given no answer, so a fresh one is asked again."""
        child = self._idle.get()
        try:
            for _ in range(_TRIES):
                with suppress(ChildProcessError):
                    reply = child.ask(self._request | request, time_limit_s=self._time_limit_s + _GRACE_S)
                    self._cpu_s.append(reply["cpu_s"])
                    return reply
        finally:
            self._idle.put(child)
        raise ChildProcessError(
            f"PC-BASIC ended {_TRIES} times with no answer. It was killed, or the listing crashes it."
        )

    def run(self, inputs: Sequence[str]) -> Run:
        """One station in a fresh program."""
        _check(inputs)
        try:
            reply = self._ask(
                keys="" if self._answers else _TYPED_AHEAD.format(*inputs),
                answers=[(line, keys.format(*inputs)) for line, keys in self._answers.items()],
                once_only=[line for line, keys in self._answers.items() if "\r" in keys] or _ASKED_ONCE,
                variables=["C$", *(name + suffix for name in _RESULTS for suffix in self._suffixes)],
                keep="".join(self._answers.values()) == _TYPED_AHEAD,
            )
        except TimeoutError:
            return Run(tuple(inputs), "", 0, 0.0, 0.0, "Time limit", (), "")
        screen = reply["screen"].splitlines()
        ending = _ENDING.fullmatch(screen[-1]) if screen else None
        error = reply["halt"] or (ending[0] if ending and ending[1] != "Break" else "")
        zone, values = reply["variables"]["C$"], reply["variables"]
        kf, sa_rad, eirp_dbw = (
            float(max((values[name + one] for one in self._suffixes), key=abs)) for name in _RESULTS
        )
        messages = tuple(message for line in screen for message in _MESSAGES if line.endswith(message))
        return Run(
            tuple(inputs), zone, round(kf), sa_rad, eirp_dbw, error, messages, path_digest(reply["path"])
        )

    def run_all(self, cases: Iterable[Sequence[str]]) -> Iterator[Run]:
        """Many stations on all the interpreters, in order."""
        waiting: deque[Future[Run]] = deque()
        try:
            for inputs in cases:
                waiting.append(self._threads.submit(self.run, inputs))
                if len(waiting) > 32 * len(self._children):
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()

    def converse(self, keys: str) -> Transcript:
        """Type a whole dialogue, Enter as "\\r", and give what the screen and the printer showed."""
        reply = self._ask(keys=keys, once_only=[], variables=[], keep=False)
        return Transcript(reply["screen"] + reply["halt"], reply["printer"])
