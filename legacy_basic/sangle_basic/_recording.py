"""Recorded runs of the original, which stand in for it when there is no listing.

The file is xz-compressed JSON Lines: a header, then one array for each run, in the order of `Run`'s fields.
"""

import json
import lzma
import os
from dataclasses import astuple, dataclass
from importlib.resources import files
from pathlib import Path

from sangle_basic._original import Run

_FORMAT = "sangle-recording"
_FORMAT_VERSION = 1


@dataclass(frozen=True)
class Recording:
    interpreter: str
    listing_digest: str
    seed: int
    step_limit: int
    runs: tuple[Run, ...]

    def to_bytes(self) -> bytes:
        header = {"format": _FORMAT, "format_version": _FORMAT_VERSION, **vars(self), "runs": len(self.runs)}
        rows = (json.dumps(row, separators=(",", ":")) + "\n" for row in (header, *map(astuple, self.runs)))
        return lzma.compress("".join(rows).encode("ascii"))


def read_recording(path: str | os.PathLike[str] | None = None) -> Recording:
    """Read a file that `sangle record` wrote; by default the one in this package."""
    source = files("sangle_basic").joinpath("data/recording.jsonl.xz") if path is None else Path(path)
    try:
        header, *rows = map(json.loads, lzma.decompress(source.read_bytes()).splitlines())
        known = (header["format"], header["format_version"]) == (_FORMAT, _FORMAT_VERSION)
        if known and header["runs"] == len(rows):
            runs = tuple(
                Run(tuple(inputs), zone, kf, sa_rad, eirp_dbw, error, tuple(messages), digest)
                for inputs, zone, kf, sa_rad, eirp_dbw, error, messages, digest in rows
            )
            return Recording(
                header["interpreter"], header["listing_digest"], header["seed"], header["step_limit"], runs
            )
    except (lzma.LZMAError, ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{source} is not a recording, or is damaged.") from error
    raise ValueError(f"{source} is not a whole recording of format version {_FORMAT_VERSION}.")
