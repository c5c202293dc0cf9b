"""Recorded runs of the original, which stand in for it when there is no listing.

The file is xz-compressed JSON Lines: a header, then one array for each run, in the order of `Run`'s fields.
"""

import io
import json
import lzma
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, dataclass
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from sangle_basic._original import INPUTS, Run

_FORMAT = "sangle-recording"
_FORMAT_VERSION = 1
# A run takes about 150 bytes, and packs to a fifth of that.
_MOST_TIMES_LARGER, _ANY_FILE_MAY_HOLD_BYTES, _LARGEST_BYTES = 100, 1_000_000, 200_000_000
_LONGEST_LINE_BYTES, _DICTIONARY_BYTES = 1_000_000, 2**27


@dataclass(frozen=True)
class Recording:
    """Runs of the original under PC-BASIC, with what ran them."""

    interpreter: str
    listing_digest: str
    seed: int
    step_limit: int
    runs: tuple[Run, ...]

    def to_bytes(self) -> bytes:
        """The file that `read_recording` reads."""
        return pack(_FORMAT, _FORMAT_VERSION, vars(self), list(map(astuple, self.runs)))


def pack(name: str, version: int, fields: Mapping[str, object], rows: Sequence[object]) -> bytes:
    """A file of that format. In the header, the number of runs takes the place of the runs."""
    header = {"format": name, "format_version": version, **fields, "runs": len(rows)}
    lines = (json.dumps(row, separators=(",", ":")) + "\n" for row in (header, *rows))
    return lzma.compress("".join(lines).encode("ascii"))


def _unpacked(packed: bytes, most_bytes: int) -> bytes:
    """At most one byte past the limit, and nothing if the data is damaged."""
    unpacker = lzma.LZMADecompressor(memlimit=_DICTIONARY_BYTES)
    try:
        text = unpacker.decompress(packed, most_bytes + 1)
    except lzma.LZMAError:
        return b""
    return text if unpacker.eof or len(text) > most_bytes else b""


@contextmanager
def unpack(
    path: str | os.PathLike[str] | None, shipped: str, name: str, version: int
) -> Iterator[tuple[Any, Iterator[Any]]]:
    """The header and rows of a file. If the block cannot make runs of them, the file counts as damaged."""
    source = files("sangle_basic").joinpath(f"data/{shipped}") if path is None else Path(path)
    with source.open("rb") as file:
        packed = file.read(_LARGEST_BYTES)
    most_bytes = min(_ANY_FILE_MAY_HOLD_BYTES + _MOST_TIMES_LARGER * len(packed), _LARGEST_BYTES)
    text = _unpacked(packed, most_bytes)
    if len(text) > most_bytes:
        raise ValueError(
            f"{source} unpacks past the limit for a recording: {_MOST_TIMES_LARGER} times its size, "
            f"or {_LARGEST_BYTES // 10**6} MB."
        )
    try:
        # A line at a time, so that the first one that is no run ends the reading.
        rows = map(json.loads, iter(partial(io.BytesIO(text).readline, _LONGEST_LINE_BYTES), b""))
        header: Any = next(rows, {})
        found, is_later = header["format"], header["format_version"] > version
        if (found, header["format_version"]) == (name, version) and header["runs"] == text.rstrip().count(
            b"\n"
        ):
            yield header, rows
            return
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"{source} is not a recording, or is damaged.") from error
    if found != name:
        raise ValueError(f"{source} has the format {found!r}, but {name!r} is needed here.")
    if is_later:
        raise ValueError(
            f"{source} has format version {header['format_version']}, from a later release of "
            f"sangle. This one reads up to version {version}: upgrade it."
        )
    raise ValueError(f"{source} is not a whole recording of format version {version}.")


def read_recording(path: str | os.PathLike[str] | None = None) -> Recording:
    """Read a file that `sangle record` wrote; by default the one in this package."""
    return _shipped() if path is None else _read(path)


@cache
def _shipped() -> Recording:
    return _read(None)


def _is_sound(run: Run) -> bool:
    texts, numbers = (*run.inputs, run.zone, run.error, *run.messages), (run.kf, run.sa_rad, run.eirp_dbw)
    return (
        len(run.inputs) == len(INPUTS)
        and all(isinstance(one, str) for one in texts)
        and all(isinstance(one, int | float) for one in numbers)
    )


def _read(path: str | os.PathLike[str] | None) -> Recording:
    with unpack(path, "recording.jsonl.xz", _FORMAT, _FORMAT_VERSION) as (header, rows):
        runs = tuple(
            Run(tuple(inputs), zone, kf, sa_rad, eirp_dbw, error, tuple(messages), digest)
            for inputs, zone, kf, sa_rad, eirp_dbw, error, messages, digest in rows
        )
        if path is not None and not (isinstance(header["step_limit"], int) and all(map(_is_sound, runs))):
            raise TypeError
        return Recording(
            header["interpreter"], header["listing_digest"], header["seed"], header["step_limit"], runs
        )
