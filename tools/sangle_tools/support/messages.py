"""Remarks, warnings and progress on standard error. They show only under the command line."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from sangle_tools.support.output import printable_lines

T = TypeVar("T")
Advance = Callable[[float], None]

shown = ContextVar("shown", default=False)
_kept: ContextVar[list[str] | None] = ContextVar("kept", default=None)


def tell(text: str) -> None:
    if shown.get():
        print(printable_lines(text), file=sys.stderr, flush=True)


def warn(message: str) -> None:
    tell(f"Warning: {message}")
    if (kept := _kept.get()) is not None:
        kept.append(message)


@contextmanager
def kept_warnings() -> Iterator[list[str]]:
    """The warnings that are given within the block, for a page or a picture to repeat."""
    kept: list[str] = []
    before = _kept.set(kept)
    try:
        yield kept
    finally:
        _kept.reset(before)


def can_show_bar(*, beside_rows: bool = False) -> bool:
    """`beside_rows`: results stream to standard output meanwhile, and on one terminal they are the bar."""
    return shown.get() and sys.stderr.isatty() and not (beside_rows and sys.stdout.isatty())


@contextmanager
def progress(label: str, total: float | None = None, *, beside_rows: bool = False) -> Iterator[Advance]:
    """Show a bar on a terminal, and give the function that advances it."""
    if not can_show_bar(beside_rows=beside_rows):
        yield lambda _amount: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(printable_lines(label)), total=total)
        yield lambda amount: bar.advance(task, amount)


def tracked(label: str, items: Iterable[T], total: int) -> Iterator[T]:
    """The items, under a bar that counts them."""
    with progress(label, total) as advance:
        for item in items:
            yield item
            advance(1)
