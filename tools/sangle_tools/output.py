"""What every command writes: strict JSON, warnings, progress, and files that appear whole."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import click

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, at full precision.")


def _strict(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if hasattr(value, "tolist"):  # NumPy arrays and scalars
        return _strict(value.tolist())
    return value


def to_json(value: object) -> str:
    """Strict JSON: NaN and the infinities become null."""
    return json.dumps(_strict(value), indent=2, ensure_ascii=False, allow_nan=False)


def print_json(value: object) -> None:
    click.echo(to_json(value))


def printable(text: str) -> str:
    """A user's text with its control characters spelled out, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode("ascii") for c in text)


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Show a bar on standard error if that is a terminal, and give the function that advances it."""
    if not sys.stderr.isatty():
        yield lambda _amount: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(label), total=total)
        yield lambda amount: bar.advance(task, amount)


def check_writable(path: Path, *, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse an output that has no folder, is a folder, or is one of the inputs. Call it before long work."""
    if path.is_dir():
        raise ValueError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    for source in inputs:
        if source is not None and source.exists() and path.exists() and path.samefile(source):
            raise ValueError(f"Cannot write {path}: it is an input of this command. Choose another name.")


@contextmanager
def whole_file(path: Path, *, inputs: Iterable[Path | None] = ()) -> Iterator[Path]:
    """Give a scratch path with the same suffix, which takes the place of `path` if the block succeeds."""
    check_writable(path, inputs=inputs)
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        yield path
        return
    target = path.resolve()
    scratch = target.with_name(f".sangle-{os.urandom(6).hex()}{path.suffix}")
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        if str(error.filename) == str(scratch):
            error.filename = str(path)
        raise
    finally:
        scratch.unlink(missing_ok=True)
