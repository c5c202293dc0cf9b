"""What every command writes: strict JSON, and files that appear whole."""

import errno
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sangle_tools.support.inputs import one_run, will_read, will_write

StrPath = str | os.PathLike[str]

NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


def strict(value: object) -> Any:
    """The value in JSON's own types. NaN and the infinities become None."""
    if isinstance(value, Mapping):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if hasattr(value, "tolist"):  # NumPy arrays and scalars
        return strict(value.tolist())
    return value


def printable(text: str) -> str:
    """A user's text with its control characters spelled out, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode("ascii") for c in text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def check_writable(path: Path) -> None:
    """Refuse an output that cannot be made, is read-only, or is an input. Call it before long work."""
    if path.is_dir():
        raise ValueError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    will_write(path)
    # The permission bits count too, because the superuser may write anything.
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise ValueError(f"Cannot write {path}: it is read-only.")
    if os.name == "nt" and path.is_file():
        try:
            path.open("r+b").close()
        except PermissionError:  # as Excel keeps what it shows
            raise ValueError(f"Cannot write {path}: another program has it open. Close it there.") from None
    if path.is_file() or not path.exists():
        probe = _scratch(path)
        try:
            probe.touch()
            probe.unlink()
        except OSError as error:
            raise ValueError(
                f"Cannot write {path}: no file can be made in its folder ({error.strerror})."
            ) from None


def _scratch(path: Path) -> Path:
    return path.resolve().with_name(f".sangle-{os.urandom(6).hex()}{path.suffix}")


@contextmanager
def whole_file(path: Path, *, inputs: Iterable[Path | None] = ()) -> Iterator[Path]:
    """Give a scratch path with the same suffix, which takes the place of `path` if the block succeeds.

    `inputs` are those of a run that has ended.
    """
    with one_run():
        will_read(*inputs)
        check_writable(path)
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        yield path
        return
    scratch = _scratch(path)
    try:
        if path.exists():  # its text must not lie open to more readers, even for a moment
            scratch.touch(0o600)
        yield scratch
        will_write(path)  # the block may have read it
        if path.exists():
            scratch.chmod(path.stat().st_mode & 0o777)
        scratch.replace(path.resolve())
    except OSError as error:
        if str(error.filename) == str(scratch) or (error.filename is None and error.errno in NO_ROOM):
            error.filename = str(path)
        raise
    finally:
        scratch.unlink(missing_ok=True)


@dataclass(frozen=True, kw_only=True)
class Report:
    """What a job found. `str` gives the text that its command prints, and `exit_code` is that command's."""

    text: str = field(repr=False)
    document: dict[str, Any] = field(repr=False)
    warnings: Sequence[str] = ()
    exit_code: int = 0
    inputs: Sequence[Path | None] = field(default=(), repr=False)  # never to be written over

    def __str__(self) -> str:
        return self.text

    def to_json(self) -> dict[str, Any]:
        """What the command prints with --json, as plain dictionaries and lists."""
        return dict(strict(self.document))

    def json_text(self) -> str:
        """The same as text."""
        text = json.dumps(self.to_json(), indent=2, ensure_ascii=False, allow_nan=False)
        return text.translate(
            {code: f"\\u{code:04x}" for code in range(0x7F, 0xA0)}
        )  # more control characters

    def write_json(self, path: StrPath) -> None:
        """Write it to a file, whole or not at all."""
        with whole_file(Path(path), inputs=self.inputs) as scratch:
            scratch.write_text(self.json_text() + "\n", encoding="utf-8", errors="backslashreplace")
