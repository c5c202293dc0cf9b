"""The files that a run reads, so that none of its outputs takes the place of one.

A reader says `will_read`, a writer says `will_write`, and whichever comes second is refused. A file is known
by its place on the disk, so another name for it, a link or a redirection makes no difference. The command
line is one run, and so is each call of a job from Python.
"""

import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

File = Path | IO[Any]
_Place = tuple[int, int] | str


class OutputIsInput(ValueError):
    def __init__(self, output: File, name: Path | None) -> None:
        if isinstance(output, Path):
            text = f"Cannot write {output}: it is an input of this command. Choose another name."
        else:
            text = f"The output is redirected to {name or 'the file on standard input'}, but it is an input "
            text += "of this command. Choose another name."
            if not os.fstat(output.fileno()).st_size:
                text += " The file is empty now: with >, the shell empties it before sangle starts."
        super().__init__(text)


@dataclass
class _Run:
    read: dict[_Place, File] = field(default_factory=dict)
    written: dict[_Place, File] = field(default_factory=dict)
    unlisted: list[Callable[[], Iterable[Path]]] = field(default_factory=list)

    def list_all(self) -> None:
        while self.unlisted:
            will_read(*self.unlisted.pop()())


_run: ContextVar[_Run | None] = ContextVar("run", default=None)


@contextmanager
def one_run() -> Iterator[None]:
    """As a block or a decorator. Within another run it is part of that one."""
    before = _run.set(_run.get() or _Run())
    try:
        yield
    finally:
        _run.reset(before)


def will_read(*files: str | os.PathLike[str] | IO[Any] | None) -> None:
    if run := _run.get():
        for given in filter(None, files):
            file = Path(given) if isinstance(given, str | os.PathLike) else given
            if place := _place(file):
                if not _holds(run.read, place):
                    run.read[place] = file
                _refuse_clash(run, place)


def may_read(files: Callable[[], Iterable[Path]]) -> None:
    """For files that take time to list, such as the world's terrain. New outputs need no such list."""
    if run := _run.get():
        run.unlisted.append(files)
        if run.written:
            run.list_all()


def will_write(file: File | None) -> None:
    if file and (run := _run.get()) and (place := _place(file)):
        run.written[place] = file
        run.list_all()
        _refuse_clash(run, place)


def is_input(file: File | None) -> bool:
    return bool(file and (run := _run.get()) and (place := _place(file)) and _holds(run.read, place))


def files_read() -> list[Path]:
    """For a report to keep, since it may be written after its run."""
    run = _run.get() or _Run()
    run.list_all()
    return [file for place, file in run.read.items() if isinstance(file, Path) and _holds(run.read, place)]


def _refuse_clash(run: _Run, place: _Place) -> None:
    if _holds(run.written, place) and _holds(run.read, place):
        source = run.read[place]
        raise OutputIsInput(run.written[place], source if isinstance(source, Path) else None)


def _holds(files: dict[_Place, File], place: _Place) -> bool:
    """A file that has gone may have left its place to another."""
    return place in files and _place(files[place]) == place


def _place(file: File) -> _Place | None:
    """None for what holds nothing to lose: a new file, a terminal or a pipe."""
    with suppress(OSError, ValueError):
        found = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
        if stat.S_ISREG(found.st_mode):
            if found.st_ino:
                return found.st_dev, found.st_ino
            if isinstance(file, Path):  # some network drives number no files
                return os.path.normcase(file.resolve())
    return None
