"""BASIC's input and output statements, over a user's console or over one case typed in advance."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Protocol

from sangle_port._number import Number, Stop
from sangle_port._text import print_using, read_number

_LONGEST_LINE = 255


class Console(Protocol):
    """The screen, keyboard and printer. What reading raises, such as EOFError, passes through."""

    def clear(self) -> None:
        """Clear the screen."""

    def write(self, text: str) -> None:
        """Show text, with no line end added."""

    def read_key(self) -> str:
        """Wait for one key."""

    def read_line(self, prompt: str) -> str:
        """Show the prompt, and give the line that is typed."""

    def print_line(self, text: str) -> None:
        """Send one line to the printer."""


class Statements(Protocol):
    def device(self, setting: str) -> None: ...
    def cls(self) -> None: ...
    def print(self, *items: float | str, end: str = "\n") -> None: ...
    def print_using(self, template: str, *values: float | str) -> None: ...
    def lprint(self, text: str) -> None: ...
    def lprint_using(self, template: str, *values: float | str) -> None: ...
    def inkey(self) -> str: ...
    def input(self, prompt: str, count: int = 1) -> Sequence[Number]: ...


class OnConsole:
    def __init__(self, console: Console, kind: type[Number]) -> None:
        self._console = console
        self._kind = kind

    def device(self, setting: str) -> None:
        """The console looks after its own screen mode, and opens the printer at its first line."""

    def cls(self) -> None:
        self._console.clear()

    def print(self, *items: float | str, end: str = "\n") -> None:
        self._console.write("".join(one if isinstance(one, str) else f"{one: g} " for one in items) + end)

    def print_using(self, template: str, *values: float | str) -> None:
        self.print(print_using(template, *values))

    def lprint_using(self, template: str, *values: float | str) -> None:
        self.lprint(print_using(template, *values))

    def lprint(self, text: str) -> None:
        # The printer breaks a line after 80 characters, at once again, and then after every 79.
        breaks = [end for end in (80, *range(81, len(text) + 1, 79)) if end <= len(text)]
        for start, end in pairwise([0, *breaks, len(text)]):
            self._console.print_line(text[start:end])

    def inkey(self) -> str:
        return self._console.read_key()

    def input(self, prompt: str, count: int = 1) -> Sequence[Number]:
        while True:
            entries = self._console.read_line(prompt + "? ")[:_LONGEST_LINE].split(",")
            read = [read_number(entry, self._kind) for entry in entries[:count]]
            numbers = [number for number in read if number is not None]
            if len(entries) == len(numbers) == count:
                return numbers
            self.print("?Redo from start")


class OneCase:
    """Answers N to both questions, gives each entry once, and prints nothing."""

    def __init__(self, entries: dict[str, str], kind: type[Number]) -> None:
        self._entries = iter(entries.items())
        self._kind = kind
        self._asked: set[str] = set()

    def device(self, setting: str) -> None:
        pass

    def cls(self) -> None:
        pass

    def print(self, *items: float | str, end: str = "\n") -> None:
        pass

    def print_using(self, template: str, *values: float | str) -> None:
        pass

    def lprint(self, text: str) -> None:
        pass

    def lprint_using(self, template: str, *values: float | str) -> None:
        pass

    def inkey(self) -> str:
        return "N"

    def input(self, prompt: str, count: int = 1) -> Sequence[Number]:
        if prompt in self._asked:
            raise Stop("Input refused")
        self._asked.add(prompt)
        return [read_entry(*next(self._entries), self._kind) for _ in range(count)]


def read_entry(name: str, text: str, kind: type[Number]) -> Number:
    """A number that was typed in advance, so that it cannot be asked for again."""
    number = read_number(text, kind) if text.strip() and len(text) <= _LONGEST_LINE else None
    if number is None:
        raise ValueError(f"{name} must be a number, but is {text[:40]!r}.")
    return number
